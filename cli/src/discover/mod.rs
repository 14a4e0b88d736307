//! From the command line to the crates that it names, and the objects in them.

mod builds;
mod cargo;
mod record;
mod selection;
pub mod wrapper;

use crate::args::Args;
use crate::fatal::Fatal;
use crate::output::Shell;
use crate::panics;
use serde_json::{Value, json};
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::{env, path};
use vislin_frontend::{Found, Input};
use vislin_model::{Diagnostic, SourceMap};

/// What to verify.
pub struct Project {
    pub crates: Vec<Crate>,
    /// Where the cache goes.
    pub target_dir: PathBuf,
}

pub struct Crate {
    pub origin: Origin,
    /// Paths are as the user gave them, or relative to the workspace, as cargo prints them.
    pub sources: SourceMap,
    /// For each file, the length of the byte-order mark that its text leaves out.
    pub mark_lengths: Vec<usize>,
    /// Errors that belong to no one object.
    pub errors: Vec<Diagnostic>,
    pub objects: Vec<Found>,
}

/// How cargo's JSON messages name a crate.
pub struct Origin {
    pub package_id: String,
    pub manifest_path: String,
    pub target: Value,
}

impl Project {
    pub fn discover(args: &Args, shell: &mut Shell) -> Result<Self, Fatal> {
        let mut project = if args.files.is_empty() {
            cargo::discover(args, shell)?
        } else {
            let crates = args.files.iter().map(|file| Crate::from_file(file)).collect::<Result<_, _>>()?;
            Self { crates, target_dir: args.target_dir.clone().unwrap_or_else(target_dir_for_files) }
        };
        if args.objects.is_empty() {
            project.expect_objects(&args.files)?;
        } else {
            project.keep_only(&args.objects)?;
        }
        if let Some(token) = &args.search.replay {
            let name = vislin_explore::object_of_token(token)
                .ok_or_else(|| Fatal::bad_token("it names no object"))?;
            project.keep_only(&[name.to_owned()])?;
        }
        Ok(project)
    }

    /// Each object, with its crate.
    pub fn objects(&self) -> impl Iterator<Item = (&Crate, &Found)> {
        self.crates.iter().flat_map(|krate| krate.objects.iter().map(move |found| (krate, found)))
    }

    pub fn has_errors(&self) -> bool {
        self.crates.iter().any(|krate| !krate.errors.is_empty())
    }

    /// Silence must not pass for a proof: there has to be an object, and one in each file named.
    fn expect_objects(&self, files: &[PathBuf]) -> Result<(), Fatal> {
        let is_empty = |krate: &Crate| krate.objects.is_empty() && krate.errors.is_empty();
        let place = match files.iter().zip(&self.crates).find(|(_, krate)| is_empty(krate)) {
            Some((file, _)) => format!("`{}`", file.display()),
            None if self.crates.iter().all(is_empty) => "the selected packages and targets".to_owned(),
            None => return Ok(()),
        };
        Err(Fatal::new(format!("no `#[object]` in {place}"))
            .help("mark a struct with `#[vislin::object(spec = ..)]`, outside any `cfg` that is off"))
    }

    fn keep_only(&mut self, wanted: &[String]) -> Result<(), Fatal> {
        let is_called = |found: &Found, name: &str| found.name == name.trim_start_matches("r#");
        let missing = wanted.iter().find(|name| !self.objects().any(|(_, found)| is_called(found, name)));
        // An error in a crate may be why the object was not found, and says more.
        if let Some(name) = missing.filter(|_| !self.has_errors()) {
            let names: Vec<_> = self.objects().map(|(_, found)| format!("`{}`", found.name)).collect();
            let help = match names.is_empty() {
                true => "there is no `#[object]` here at all".to_owned(),
                false => format!("the objects here are {}", names.join(", ")),
            };
            return Err(Fatal::new(format!("no object named `{name}`")).help(help));
        }
        for krate in &mut self.crates {
            krate.objects.retain(|found| wanted.iter().any(|name| is_called(found, name)));
        }
        Ok(())
    }
}

impl Crate {
    pub fn from_file(file: &Path) -> Result<Self, Fatal> {
        let unreadable = |error| Fatal::new(format!("cannot read `{}`: {error}", file.display()));
        if file.metadata().map_err(unreadable)?.is_dir() || file.ends_with("Cargo.toml") {
            return Err(Fatal::new(format!("`{}` is not a Rust file", file.display()))
                .help("to verify a package, use `--manifest-path` with its Cargo.toml"));
        }
        // Editors want a package and a target, so the file stands in for both, as a cargo script does.
        let absolute = path::absolute(file).map_err(unreadable)?.to_string_lossy().into_owned();
        let name = file.file_stem().unwrap_or_default().to_string_lossy();
        let target = json!({
            "kind": ["lib"], "crate_types": ["lib"], "name": name, "src_path": absolute,
            "edition": "2024", "doc": false, "doctest": false, "test": false,
        });
        let origin =
            Origin { package_id: format!("path+file://{absolute}#0.0.0"), manifest_path: absolute, target };
        Self::lower(&Input::single_file(file), origin)
    }

    fn lower(input: &Input, origin: Origin) -> Result<Self, Fatal> {
        let lowered = panics::catch(|| vislin_frontend::lower(input)).map_err(|message| {
            Fatal::new(format!("{message}, while reading `{}`", input.root.display())).help(panics::HELP)
        })?;
        let mark_lengths = lowered.sources.files.iter().map(|file| mark_length(&file.path)).collect();
        Ok(Self {
            origin,
            mark_lengths,
            sources: lowered.sources,
            errors: lowered.errors,
            objects: lowered.objects,
        })
    }
}

fn mark_length(file: &Path) -> usize {
    let mut start = [0; 3];
    // Opening a pipe could wait for ever.
    let was_read =
        file.is_file() && File::open(file).and_then(|mut file| file.read_exact(&mut start)).is_ok();
    if was_read && start == "\u{feff}".as_bytes() { start.len() } else { 0 }
}

/// The target directory of the project that we stand in, or else `./target`. Asking cargo would
/// take longer than a whole answer from the cache.
fn target_dir_for_files() -> PathBuf {
    let here = env::current_dir().unwrap_or_default();
    let configured = cargo_config2::Config::load().ok().and_then(|config| config.build.target_dir);
    let holding = |file| here.ancestors().find(|dir| dir.join(file).is_file());
    let project = holding("Cargo.lock").or_else(|| holding("Cargo.toml"));
    configured.unwrap_or_else(|| project.unwrap_or(&here).join("target"))
}
