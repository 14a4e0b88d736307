//! The `cfg` options that every crate of a build gets: the platform's, and those in `RUSTFLAGS`.

use crate::fatal::Fatal;
use cargo_config2::Config;
use std::collections::BTreeSet;
use std::error::Error;
use std::process::Command;

/// Each option is as `rustc --print cfg` writes it.
pub fn of_platform(target: Option<&str>) -> Result<BTreeSet<String>, Fatal> {
    let options = ask_rustc(target)
        .map_err(|error| Fatal::new(format!("could not find the `cfg` options: {error}")))?;
    if !options.contains(r#"target_pointer_width="64""#) {
        return Err(Fatal::new("the target's `usize` does not have 64 bits, as the proof would assume")
            .help("verify for a 64-bit `--target`"));
    }
    Ok(options)
}

fn ask_rustc(target: Option<&str>) -> Result<BTreeSet<String>, Box<dyn Error>> {
    let config = Config::load()?;
    let [triple] = &config.build_target_for_config(target)?[..] else {
        return Err("cargo is set to build for several targets; choose one with `--target`".into());
    };
    let mut rustc = Command::from(config.rustc());
    rustc.args(["--print=cfg", "--target", triple.triple()]);
    let output = rustc.args(config.rustflags(triple)?.unwrap_or_default().flags).output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).trim().into());
    }
    Ok(String::from_utf8(output.stdout)?.lines().map(str::to_owned).collect())
}
