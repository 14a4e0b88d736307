//! Published crates, as cargo downloads them, with the lines of `corpus/` added. `scripts/corpus` runs them all,
//! and any other run only the quick ones.

mod entry;
#[path = "../support/mod.rs"]
mod support;

use entry::Entry;
use libtest_mimic::{Arguments, Failed, Trial};
use serde_json::Value;
use std::fs;
use std::path::{Path, PathBuf};
use support::{Run, checkout};

fn main() {
    let mut files: Vec<PathBuf> =
        fs::read_dir(checkout().join("corpus")).unwrap().map(|it| it.unwrap().path()).collect();
    files.retain(|file| file.extension().is_some_and(|extension| extension == "lines"));
    files.sort();
    let trial = |entry: Entry| {
        let is_slow = entry.setting("quick").is_empty();
        Trial::test(entry.name.clone(), move || check(&entry)).with_ignored_flag(is_slow)
    };
    libtest_mimic::run(&Arguments::from_args(), files.iter().map(|file| trial(Entry::read(file))).collect())
        .exit();
}

/// Prints the entry's row of the table in docs/crates.md.
fn check(entry: &Entry) -> Result<(), Failed> {
    entry.check_nothing_ships()?;
    let verdict = verify(entry, false, entry.setting("verdict"))?;
    if verdict["verdict"] == "proved" {
        entry.has_twin().then_some(()).ok_or("a proved object needs a twin with a fault")?;
        verify(entry, true, "refuted")?;
    }
    println!("{} | {} lines | {verdict}", entry.setting("crate"), entry.lines_added());
    Ok(())
}

fn verify(entry: &Entry, with_fault: bool, expected: &str) -> Result<Value, Failed> {
    let work = checkout().join("target/corpus");
    let copy = work.join(if with_fault { format!("{}.twin", entry.name) } else { entry.name.clone() });
    let original = download(entry, &work.join(format!("{}.download", entry.name)))?;
    _ = fs::remove_dir_all(&copy);
    copy_tree(&original, &copy)?;
    entry.add_to(&copy, with_fault);
    // It is no member of our workspace.
    fs::write(copy.join("Cargo.toml"), fs::read_to_string(copy.join("Cargo.toml"))? + "\n[workspace]\n")?;

    let mut command = support::command(&copy);
    command
        .args(["--lib", "--no-cache", "--message-format=json"])
        .args(entry.setting("flags").split_whitespace());
    // Cargo does the same when the crate is a dependency.
    let run =
        Run::of(command.arg("--target-dir").arg(work.join("target")).env("RUSTFLAGS", "--cap-lints=allow"));
    match &run.messages("verdict")[..] {
        [verdict] if verdict["verdict"] == expected => Ok(verdict.clone()),
        _ => {
            let messages = run.messages("compiler-message");
            let rendered: String =
                messages.iter().filter_map(|it| it["message"]["rendered"].as_str()).collect();
            Err(format!("expected `{expected}`, but got {:?}\n{rendered}{}", run.verdicts(), run.stderr)
                .into())
        }
    }
}

/// Has cargo fetch the crate, and says where it put it.
fn download(entry: &Entry, scratch: &Path) -> Result<PathBuf, Failed> {
    let (name, version) = entry.setting("crate").split_once(' ').ok_or("write `crate: NAME VERSION`")?;
    let manifest = format!(
        "[package]\nname = \"download\"\nedition = \"2024\"\n[lib]\npath = \"Cargo.toml\"\n[workspace]\n\
         [dependencies]\n{name} = {{ version = \"={version}\", default-features = false }}\n"
    );
    fs::create_dir_all(scratch)?;
    fs::write(scratch.join("Cargo.toml"), manifest)?;
    let metadata = cargo_metadata::MetadataCommand::new().current_dir(scratch).exec()?;
    let package =
        metadata.packages.iter().find(|package| *package.name == name).ok_or("cargo did not fetch it")?;
    Ok(package.manifest_path.parent().ok_or("a manifest is in a directory")?.into())
}

fn copy_tree(from: &Path, to: &Path) -> std::io::Result<()> {
    fs::create_dir_all(to)?;
    fs::read_dir(from)?.try_for_each(|entry| {
        let (source, target) = entry.map(|entry| (entry.path(), to.join(entry.file_name())))?;
        if source.is_dir() { copy_tree(&source, &target) } else { fs::write(target, fs::read(source)?) }
    })
}
