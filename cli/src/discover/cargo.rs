//! Runs `cargo check`, so that rustc's errors come first, and reads the crates that it checked.

use super::{Crate, Origin, Project, cfg, selection};
use crate::args::{Args, CargoArgs, MessageFormat};
use crate::fatal::Fatal;
use crate::output::Shell;
use cargo_metadata::{Artifact, Message, Metadata, Package, PackageId};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::io::{self, BufRead, BufReader};
use std::process::{Command, Stdio};
use std::{env, thread};
use vislin_frontend::{Cfg, Edition, Input};

/// What `cargo check` reported.
#[derive(Default)]
struct Checked {
    artifacts: Vec<Artifact>,
    /// The `cfg` options that each package's build script set.
    build_cfgs: HashMap<PackageId, Vec<String>>,
}

pub fn discover(args: &Args, shell: &mut Shell) -> Result<Project, Fatal> {
    let metadata = metadata(&args.cargo)?;
    let (checked, platform) = thread::scope(|scope| {
        let platform = scope.spawn(|| cfg::of_platform(args.cargo.target.as_deref()));
        (check(args, shell), platform.join().expect("asking rustc does not panic"))
    });
    let (checked, platform) = (checked?, platform?);
    let mut crates = Vec::new();
    for package in selection::packages(&args.cargo, &metadata)? {
        for artifact in checked.targets_of(package, &args.cargo) {
            let mut krate = Crate::lower(&checked.input(package, artifact, &platform), origin(artifact))?;
            for file in &mut krate.sources.files {
                file.path = file.path.strip_prefix(&metadata.workspace_root).unwrap_or(&file.path).to_owned();
            }
            // What we cannot read in a package that has nothing to do with us is no concern of ours.
            let uses_vislin = package.dependencies.iter().any(|dependency| dependency.name == "vislin");
            if uses_vislin || package.name == "vislin" || !krate.objects.is_empty() {
                crates.push(krate);
            }
        }
    }
    Ok(Project { crates, target_dir: args.target_dir.clone().unwrap_or(metadata.target_directory.into()) })
}

/// A cargo command, with the flags that every one of them takes.
fn cargo(subcommand: &str, args: &CargoArgs) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    command.arg(subcommand).stdin(Stdio::null());
    command.args(switches([
        ("--locked", args.locked),
        ("--offline", args.offline),
        ("--frozen", args.frozen),
    ]));
    if let Some(path) = &args.manifest_path {
        command.arg("--manifest-path").arg(path);
    }
    command
}

fn switches<const N: usize>(all: [(&'static str, bool); N]) -> impl Iterator<Item = &'static str> {
    all.into_iter().filter_map(|(flag, on)| on.then_some(flag))
}

fn cannot_run(error: io::Error) -> Fatal {
    Fatal::new(format!("could not run cargo: {error}")).help("name a FILE.rs to verify it without cargo")
}

fn metadata(args: &CargoArgs) -> Result<Metadata, Fatal> {
    let mut command = cargo("metadata", args);
    let output =
        command.args(["--no-deps", "--format-version=1", "--color=never"]).output().map_err(cannot_run)?;
    if !output.status.success() {
        let message = String::from_utf8_lossy(&output.stderr);
        return Err(Fatal::new(message.trim().trim_start_matches("error: "))
            .help("run `cargo verify` in a package, or name a file: `cargo verify FILE.rs`"));
    }
    serde_json::from_slice(&output.stdout).map_err(|error| cannot_run(error.into()))
}

fn check_command(args: &Args, color: bool) -> Command {
    let flags = &args.cargo;
    let mut command = cargo("check", flags);
    command.args(switches([
        ("--workspace", flags.workspace),
        ("--lib", flags.lib),
        ("--bins", flags.bins),
        ("--examples", flags.examples),
        ("--tests", flags.tests),
        ("--benches", flags.benches),
        ("--all-targets", flags.all_targets),
        ("--all-features", flags.all_features),
        ("--no-default-features", flags.no_default_features),
        ("--release", flags.release),
        ("--quiet", args.output.quiet),
        ("--verbose", args.output.verbose > 1),
    ]));
    for (flag, values) in [
        ("--package", &flags.package[..]),
        ("--exclude", &flags.exclude),
        ("--bin", &flags.bin),
        ("--example", &flags.example),
        ("--test", &flags.test),
        ("--bench", &flags.bench),
        ("--features", &flags.features),
        ("--profile", flags.profile.as_slice()),
        ("--target", flags.target.as_slice()),
    ] {
        command.args(values.iter().map(|value| format!("{flag}={value}")));
    }
    command.args(args.jobs.map(|jobs| format!("--jobs={jobs}")));
    if let Some(dir) = &args.target_dir {
        command.arg("--target-dir").arg(dir);
    }
    command.arg(if color { "--color=always" } else { "--color=never" });
    command.arg(match args.output.message_format {
        MessageFormat::Human => "--message-format=json-render-diagnostics",
        MessageFormat::Short => "--message-format=json-render-diagnostics,json-diagnostic-short",
        MessageFormat::Json => "--message-format=json",
    });
    command
}

fn check(args: &Args, shell: &mut Shell) -> Result<Checked, Fatal> {
    let mut child =
        check_command(args, shell.has_color()).stdout(Stdio::piped()).spawn().map_err(cannot_run)?;
    let mut checked = Checked::default();
    for line in BufReader::new(child.stdout.take().expect("it is piped")).split(b'\n') {
        let line = line.map_err(cannot_run)?;
        let line = String::from_utf8_lossy(&line);
        match serde_json::from_str(&line) {
            Ok(Message::CompilerArtifact(artifact)) => checked.artifacts.push(artifact),
            Ok(Message::BuildScriptExecuted(run)) => {
                drop(checked.build_cfgs.insert(run.package_id, run.cfgs))
            }
            Ok(Message::CompilerMessage(_)) => shell.out(&line),
            // A crate that we failed to hear of would go unverified without a word.
            Err(error) if line.starts_with(r#"{"reason":"compiler-artifact""#) => {
                return Err(Fatal::new(format!("could not read cargo's output: {error}")));
            }
            // A procedural macro may print anything.
            _ => {}
        }
    }
    if !child.wait().map_err(cannot_run)?.success() {
        return Err(Fatal::new("nothing was verified, because `cargo check` failed"));
    }
    Ok(checked)
}

impl Checked {
    /// The targets of `package` that the flags ask for, each once, in a fixed order.
    fn targets_of(&self, package: &Package, flags: &CargoArgs) -> Vec<&Artifact> {
        let mut artifacts: Vec<_> =
            self.artifacts.iter().filter(|artifact| artifact.package_id == package.id).collect();
        artifacts.retain(|artifact| selection::wants_target(flags, &artifact.target));
        // A library is checked again as a test, or with other features for a build script.
        let identity = |artifact: &&Artifact| (artifact.target.src_path.clone(), artifact.features.clone());
        artifacts.sort_by_key(identity);
        artifacts.dedup_by_key(|artifact| identity(artifact));
        artifacts
    }

    fn input(&self, package: &Package, artifact: &Artifact, platform: &BTreeSet<String>) -> Input {
        let features = artifact.features.iter().map(|feature| format!("feature=\"{feature}\""));
        let from_script = self.build_cfgs.get(&package.id).into_iter().flatten();
        Input {
            root: artifact.target.src_path.clone().into(),
            cfg: Cfg::exactly(platform.iter().chain(from_script).cloned().chain(features)),
            edition: match artifact.target.edition {
                cargo_metadata::Edition::E2015 => Edition::E2015,
                cargo_metadata::Edition::E2018 => Edition::E2018,
                cargo_metadata::Edition::E2021 => Edition::E2021,
                _ => Edition::E2024,
            },
            externs: self.externs(package),
            has_old_epoch: self
                .artifacts
                .iter()
                .any(|artifact| selection::is_old_epoch(&artifact.package_id.repr)),
        }
    }

    /// From each crate name that `package` can use to the package behind it.
    fn externs(&self, package: &Package) -> BTreeMap<String, String> {
        let declared =
            package.dependencies.iter().filter(|it| it.kind != cargo_metadata::DependencyKind::Build);
        let declared = declared.map(|dependency| (dependency.name.as_str(), dependency.rename.as_ref()));
        let in_code = |(name, rename): (&str, Option<&String>)| {
            // A library need not be named after its package.
            let library = self.artifacts.iter().find(|artifact| {
                selection::is_library(&artifact.target)
                    && selection::package_name(&artifact.package_id.repr) == name
            })?;
            Some((rename.unwrap_or(&library.target.name).replace('-', "_"), name.to_owned()))
        };
        [(package.name.as_str(), None)].into_iter().chain(declared).filter_map(in_code).collect()
    }
}

fn origin(artifact: &Artifact) -> Origin {
    Origin {
        package_id: artifact.package_id.repr.clone(),
        manifest_path: artifact.manifest_path.to_string(),
        target: serde_json::json!(artifact.target),
    }
}
