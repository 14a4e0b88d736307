//! One package that cargo builds in several ways. Each build is read with its own options.

use crate::packages::{TARGET_DIR, verify};
use crate::support::*;
use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

fn sorted(run: Run) -> Vec<String> {
    let mut verdicts = run.verdicts();
    verdicts.sort();
    verdicts
}

/// Writes a library in `dir` that has `Racy` if `condition` holds, and else `Counter`.
fn racy_if(sandbox: &Sandbox, dir: &str, condition: &str) {
    let modules = format!("#[cfg({condition})] pub mod racy;\n#[cfg(not({condition}))] pub mod good;\n");
    sandbox.write(&format!("{dir}/src/lib.rs"), format!("#![allow(unexpected_cfgs)]\n{modules}"));
    sandbox.write(&format!("{dir}/src/good.rs"), COUNTER);
    sandbox.write(&format!("{dir}/src/racy.rs"), racy_counter().replace("Counter", "Racy"));
}

/// A workspace in which `user` takes `base` with `features` at run time, and with `host_features` in
/// its build script. `base` has the features `fast` and `slow`, and the given build script.
fn built_twice(features: &str, host_features: &str, script: &str) -> Sandbox {
    let sandbox =
        Sandbox::with("Cargo.toml", "[workspace]\nresolver = \"3\"\nmembers = [\"base\", \"user\"]\n");
    sandbox.package("base", "base", "[features]\nfast = []\nslow = []\n");
    // Cargo would take the `base` of another sandbox for this one, in the shared target directory.
    static VERSION: AtomicUsize = AtomicUsize::new(0);
    let version = format!("0.2.{}", VERSION.fetch_add(1, SeqCst));
    sandbox.write("base/Cargo.toml", replaced(&sandbox.read("base/Cargo.toml"), "0.1.0", &version));
    sandbox.write("base/build.rs", format!("fn main() {{ {script} }}"));
    racy_if(&sandbox, "base", "unlocked");
    sandbox.package(
        "user",
        "user",
        &format!("{}[build-dependencies]\n{}", base(features), base(host_features)),
    );
    sandbox.write("user/build.rs", "fn main() {}");
    sandbox.write("user/src/lib.rs", "");
    sandbox
}

fn base(features: &str) -> String {
    format!("base = {{ path = \"../base\", features = [{features}] }}\n")
}

const UNLOCKED_IF_FAST: &str = r#"if cfg!(feature = "fast") { println!("cargo::rustc-cfg=unlocked"); }"#;
const BOTH: [&str; 2] = ["Counter: proved", "Racy: refuted"];

#[test]
fn each_build_has_the_options_of_its_own_script_whichever_ends_last() {
    for last in ["fast", "slow"] {
        let wait = format!(
            "if cfg!(feature = {last:?}) {{ std::thread::sleep(std::time::Duration::from_secs(1)); }}"
        );
        for (features, host_features) in [("'fast'", "'slow'"), ("'slow'", "'fast'")] {
            let sandbox = built_twice(features, host_features, &format!("{wait} {UNLOCKED_IF_FAST}"));
            // The second time nothing is compiled, and cargo repeats its messages in an order of its own.
            for _ in 0..2 {
                let run = verify(&sandbox, &["--jobs=2"]).exits(1).says("2 builds of `base`");
                assert_eq!(sorted(run.says("feature=\"fast\", unlocked")), BOTH, "{last} ends last");
            }
        }
    }
}

#[test]
fn a_procedural_macro_has_a_build_of_its_own() {
    let sandbox = built_twice("'fast'", "'slow'", UNLOCKED_IF_FAST);
    sandbox.package("user", "user", &format!("{}derive.path = \"../derive\"\n", base("'fast'")));
    sandbox.package("derive", "derive", &format!("{}[lib]\nproc-macro = true\n", base("'slow'")));
    sandbox.write("derive/src/lib.rs", "");
    assert_eq!(sorted(verify(&sandbox, &["-p=base", "-p=user"]).exits(1)), BOTH);
}

#[test]
fn builds_with_the_same_features_can_differ() {
    let sandbox = built_twice("", "", "");
    assert_eq!(
        verify(&sandbox, &[]).exits(0).verdicts(),
        ["Counter: proved"],
        "builds that are alike are one"
    );

    // With a target named, `rustflags` do not reach the host.
    sandbox.write(".cargo/config.toml", "[build]\nrustflags = [\"--cfg\", \"configured\"]\n");
    racy_if(&sandbox, "base", "not(configured)");
    let config = cargo_config2::Config::load().unwrap();
    assert_eq!(sorted(verify(&sandbox, &["--target", config.host_triple().unwrap()]).exits(1)), BOTH);
}

/// Cargo gives the files of a `cdylib` no hash, so other commands write over them.
#[test]
fn a_build_by_another_command_is_not_taken_for_ours() {
    let sandbox = built_twice("", "'slow'", UNLOCKED_IF_FAST);
    let library = "[lib]\nname = \"unhashed\"\ncrate-type = [\"rlib\", \"cdylib\"]\n";
    sandbox.write("base/Cargo.toml", sandbox.read("base/Cargo.toml") + library);
    assert_eq!(sorted(verify(&sandbox, &[]).exits(0)), ["Counter: proved"; 2]);

    sandbox.write("user/Cargo.toml", replaced(&sandbox.read("user/Cargo.toml"), "'slow'", "'fast'"));
    Run::of(Command::new(env!("CARGO")).args(["check", "--offline", TARGET_DIR]).current_dir(sandbox.dir()))
        .exits(0);
    assert_eq!(sorted(verify(&sandbox, &[]).exits(1)), BOTH);
}

#[test]
fn a_name_means_the_dependency_that_this_build_was_given() {
    let source = "
        use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
        pub struct Total(u64);
        #[vislin::spec]
        impl Total {
            pub fn new() -> Self { Self(0) }
            pub fn bump(&mut self) { self.0 += 1; }
        }
        #[vislin::object(spec = Total)]
        #[vislin::invariant(abs.0 == self.count)]
        pub struct Locked { turn: locks::Mutex<()>, count: AtomicU64 }
        impl Locked {
            pub fn new() -> Self { Self { turn: locks::Mutex::new(()), count: AtomicU64::new(0) } }
            #[vislin::absolute]
            pub fn bump(&self) {
                let _turn = self.turn.lock();
                #[lin]
                self.count.store(self.count.load(SeqCst) + 1, SeqCst);
            }
        }";
    let sandbox = Sandbox::with("src/lib.rs", source);
    let no_lock = "pub struct Mutex<T>(pub T);
        impl<T> Mutex<T> { pub fn new(value: T) -> Self { Self(value) } pub fn lock(&self) {} }";
    sandbox.write("no_lock/src/lib.rs", no_lock);
    sandbox.write(
        "no_lock/Cargo.toml",
        "[package]\nname = \"no_lock\"\nedition = \"2024\"\n[lib]\nname = \"locks\"\n",
    );
    // The real lock is built either way, under another name if it is not `locks`.
    let real = "locks = { package = \"parking_lot\", version = \"0.12\" }\n";
    let other = "other = { path = \"other\" }\n";
    sandbox.package("other", "other", "parking_lot = \"0.12\"\n");
    sandbox.write("other/src/lib.rs", "");
    sandbox.package(".", "renames", &format!("{other}{real}"));
    assert_eq!(verify(&sandbox, &[]).exits(0).verdicts(), ["Locked: proved"]);

    let unused = format!("no_lock.path = \"no_lock\"\n[target.'cfg(any())'.dependencies]\n{real}");
    sandbox.package(".", "renames", &format!("{other}{unused}"));
    assert_eq!(verify(&sandbox, &[]).exits(2).verdicts(), ["Locked: unsupported"]);
}

#[cfg(unix)]
#[test]
fn the_users_own_wrappers_of_rustc_still_run() {
    let sandbox = Sandbox::new();
    sandbox.package(".", "wrapped", "");
    racy_if(&sandbox, ".", "all(outer, inner)");
    for name in ["outer", "inner"] {
        let body =
            format!(r#"if [ "$CARGO_PKG_NAME" = wrapped ]; then exec "$@" --cfg {name}; else exec "$@"; fi"#);
        sandbox.script(name, &body);
    }
    let wrappers = "[build]\nrustc-wrapper = \"./outer\"\nrustc-workspace-wrapper = \"./inner\"\n";
    sandbox.write(".cargo/config.toml", wrappers);
    assert_eq!(verify(&sandbox, &[]).exits(1).verdicts(), ["Racy: refuted"]);
}

#[test]
fn a_build_whose_record_is_lost_is_made_again() {
    let sandbox = Sandbox::new();
    sandbox.package(".", "forgotten", "");
    racy_if(&sandbox, ".", "true");
    assert_eq!(verify(&sandbox, &[]).exits(1).verdicts(), ["Racy: refuted"]);

    let pattern =
        glob::Pattern::escape(env!("CARGO_TARGET_TMPDIR")) + "/packages/debug/deps/forgotten-*.vislin";
    let removed = glob::glob(&pattern).unwrap().map(|record| std::fs::remove_file(record.unwrap()).unwrap());
    assert_ne!(removed.count(), 0);
    assert_eq!(verify(&sandbox, &[]).exits(1).verdicts(), ["Racy: refuted"]);
}
