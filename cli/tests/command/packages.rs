//! Packages and workspaces.

use crate::support::*;

/// All of these tests share one target directory, so the macros are built once.
pub const TARGET_DIR: &str = concat!("--target-dir=", env!("CARGO_TARGET_TMPDIR"), "/packages");

pub fn verify(sandbox: &Sandbox, flags: &[&str]) -> Run {
    sandbox.json(&[&[TARGET_DIR, "--offline", "--engine=boogie"], flags].concat())
}

fn named(name: &str) -> String {
    COUNTER.replace("Counter", name)
}

#[test]
fn modules_features_and_targets_are_cargos() {
    let sandbox = Sandbox::with("src/lib.rs", "pub mod good;\n#[cfg(feature = \"racy\")]\npub mod racy;\n");
    sandbox.package(".", "targets", "[features]\nracy = []\n");
    sandbox.write("src/good/mod.rs", COUNTER);
    sandbox.write("src/racy.rs", racy_counter().replace("Counter", "Racy"));
    sandbox.write("examples/demo.rs", named("Demo") + "fn main() {}\n");

    assert_eq!(verify(&sandbox, &[]).exits(0).verdicts(), ["Counter: proved"]);
    assert_eq!(verify(&sandbox, &["--example=demo"]).exits(0).verdicts(), ["Demo: proved"]);
    assert_eq!(verify(&sandbox, &["--all-targets"]).exits(0).verdicts(), ["Demo: proved", "Counter: proved"]);
    let run = verify(&sandbox, &["--features=racy"]).exits(1);
    assert_eq!(run.verdicts(), ["Counter: proved", "Racy: refuted"]);
    let message = run.messages("compiler-message").pop().unwrap();
    assert_eq!(
        message["message"]["spans"][0]["file_name"].as_str().unwrap().replace('\\', "/"),
        "src/racy.rs"
    );
    assert_eq!(message["target"]["name"], "targets");
}

#[test]
fn members_are_selected_as_cargo_selects_them() {
    let sandbox =
        Sandbox::with("Cargo.toml", "[workspace]\nresolver = \"3\"\nmembers = [\"base\", \"top\"]\n");
    sandbox.package("base", "base", "");
    sandbox.package("top", "top", "base = { path = \"../base\" }\n");
    sandbox.write("base/src/lib.rs", named("Base"));
    sandbox.write("top/src/lib.rs", named("Top"));

    assert_eq!(verify(&sandbox, &[]).exits(0).verdicts(), ["Base: proved", "Top: proved"]);
    for flags in [&["-p", "top"][..], &["--workspace", "--exclude=b*"], &["--manifest-path=top/Cargo.toml"]] {
        assert_eq!(verify(&sandbox, flags).exits(0).verdicts(), ["Top: proved"], "{flags:?}");
    }
    verify(&sandbox, &["-p", "vislin"]).exits(2).says("not a member");
}

#[test]
fn cfg_options_come_from_build_scripts_and_cargos_configuration() {
    let source = "#![allow(unexpected_cfgs)]\n#[cfg(all(scripted, configured))]\npub mod counter;\n";
    let sandbox = Sandbox::with("src/lib.rs", source);
    sandbox.package(".", "options", "");
    sandbox.write("src/counter.rs", COUNTER);
    sandbox.write("build.rs", "fn main() { println!(\"cargo::rustc-cfg=scripted\"); }");
    verify(&sandbox, &[]).exits(2).says("no `#[object]`");

    sandbox.write(".cargo/config.toml", "[build]\nrustflags = [\"--cfg\", \"configured\"]\n");
    // With a target named, the flags do not apply to the macros, which need not be built again.
    let run = verify(&sandbox, &["--target", cargo_config2::Config::load().unwrap().host_triple().unwrap()]);
    assert_eq!(run.exits(0).verdicts(), ["Counter: proved"]);
}

#[test]
fn rustcs_errors_come_first() {
    let sandbox = Sandbox::with("src/lib.rs", format!("{COUNTER}pub fn wrong() -> u8 {{ \"text\" }}\n"));
    sandbox.package(".", "mistyped", "");
    let run = verify(&sandbox, &[]).exits(2);
    assert_eq!(run.messages("compiler-message")[0]["message"]["code"]["code"], "E0308");
    assert!(run.verdicts().is_empty(), "{run}");
}
