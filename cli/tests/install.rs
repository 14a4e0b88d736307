//! Installs the command as a user would, and proves an object with the sources gone.

mod support;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use support::{COUNTER, Run, Sandbox, checkout};

/// A cargo that builds in one directory for both tests, so that dependencies are built once.
fn cargo(dir: &Path) -> Command {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(dir).env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("install"));
    // As in the workspace, whose profiles a package does not carry.
    cargo.env("CARGO_PROFILE_DEV_DEBUG", "false");
    cargo
}

fn git(dir: &Path, args: &[&str]) -> Run {
    let identity =
        ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"];
    Run::of(Command::new("git").args(identity).args(args).current_dir(dir)).exits(0)
}

/// Copies the working tree, less what git ignores, into a new repository.
fn clone(sandbox: &Sandbox) -> PathBuf {
    for name in
        git(checkout(), &["ls-files", "-z", "-co", "--exclude-standard"]).stdout.split_terminator('\0')
    {
        if let Ok(bytes) = fs::read(checkout().join(name)) {
            sandbox.write(&format!("clone/{name}"), bytes);
        }
    }
    let clone = sandbox.dir().join("clone");
    for args in [&["init", "-q"][..], &["add", "."], &["commit", "-qm", "Copy"]] {
        git(&clone, args);
    }
    clone
}

fn install(sandbox: &Sandbox) -> Command {
    let mut cargo = cargo(sandbox.dir());
    cargo.args(["install", "--debug", "--root", "installed"]);
    cargo
}

/// Writes a new crate with `vislin = dependency`.
fn write_user(sandbox: &Sandbox, dependency: &str) {
    let package = "[package]\nname = \"user\"\nversion = \"0.1.0\"\nedition = \"2024\"\n";
    sandbox.write("user/Cargo.toml", format!("{package}[dependencies]\nvislin = {dependency}\n"));
    sandbox.write("user/src/lib.rs", COUNTER);
}

fn assert_user_is_proved(sandbox: &Sandbox) {
    let path = std::env::var_os("PATH").unwrap();
    let path = [sandbox.dir().join("installed/bin")].into_iter().chain(std::env::split_paths(&path));
    let mut cargo = cargo(&sandbox.dir().join("user"));
    cargo.env("PATH", std::env::join_paths(path).unwrap()).args([
        "verify",
        "--no-cache",
        "--message-format=json",
    ]);
    assert_eq!(Run::of(&mut cargo).exits(0).verdicts(), ["Counter: proved"]);
}

#[test]
fn from_packages() {
    let sandbox = Sandbox::new();
    let clone = clone(&sandbox);
    let package = ["package", "--workspace", "--no-verify", "--allow-dirty", "--target-dir=../packed"];
    let unpublished = ["--exclude=vislin-cases", "--exclude=vislin-caught", "--exclude=vislin-compare"];
    Run::of(cargo(&clone).args(package).args(unpublished)).exits(0);
    fs::remove_dir_all(clone).unwrap();

    // The packages are in no registry, so a patch leads cargo to each.
    let mut patches = String::from("[patch.crates-io]\n");
    let packed = sandbox.dir().join("packed/package");
    let suffix = concat!("-", env!("CARGO_PKG_VERSION"));
    let archives: Vec<_> = fs::read_dir(&packed).unwrap().map(|entry| entry.unwrap().file_name()).collect();
    for unpacked in archives.iter().filter_map(|name| name.to_str()?.strip_suffix(".crate")) {
        Run::of(Command::new("tar").args(["xzf", &format!("{unpacked}.crate")]).current_dir(&packed))
            .exits(0);
        let dir = packed.join(unpacked);
        assert!(dir.join("LICENSE-MIT").is_file() && dir.join("LICENSE-APACHE").is_file(), "{unpacked}");
        patches += &format!("{} = {{ path = {dir:?} }}\n", unpacked.trim_end_matches(suffix));
    }
    sandbox.write(".cargo/config.toml", patches);
    let command = packed.join(format!("cargo-verify{suffix}"));
    Run::of(install(&sandbox).arg("--path").arg(&command)).exits(0);

    // Only the attributes' crates stay, as they would in cargo's own cache.
    for name in ["cargo-verify", "vislin-codegen", "vislin-prelude-bpl"] {
        fs::remove_dir_all(packed.join(format!("{name}{suffix}"))).unwrap();
    }
    let patches = sandbox.read(".cargo/config.toml");
    let is_needed = |line: &&str| {
        ["[", "vislin ", "vislin-macros ", "vislin-syntax ", "vislin-history "]
            .iter()
            .any(|name| line.starts_with(name))
    };
    sandbox.write(".cargo/config.toml", patches.lines().filter(is_needed).collect::<Vec<_>>().join("\n"));
    write_user(&sandbox, &format!("{:?}", env!("CARGO_PKG_VERSION")));
    assert_user_is_proved(&sandbox);
}

#[test]
#[cfg(unix)]
fn from_a_git_url() {
    let sandbox = Sandbox::new();
    let clone = clone(&sandbox);
    let url = format!("file://{}", clone.display()).replace('\\', "/").replace(' ', "%20");
    // Cargo takes a git checkout never to change, and would use what it built from an earlier one.
    // It builds our crates anew for each wrapper.
    sandbox.script("wrapper", r#"exec "$@""#);
    let mut install = install(&sandbox);
    install.env("RUSTC_WORKSPACE_WRAPPER", sandbox.dir().join("wrapper"));
    Run::of(install.args(["--locked", "--git", &url, "cargo-verify"])).exits(0);
    write_user(&sandbox, &format!("{{ git = {url:?} }}"));
    Run::of(cargo(&sandbox.dir().join("user")).arg("fetch")).exits(0);
    fs::remove_dir_all(clone).unwrap();
    assert_user_is_proved(&sandbox);
}
