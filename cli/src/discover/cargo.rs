//! Runs `cargo check`, so that rustc's errors come first, and reads the crates that it checked.

use super::builds::Build;
use super::{Crate, Origin, Project, record, selection, wrapper};
use crate::args::{Args, CargoArgs, MessageFormat};
use crate::fatal::Fatal;
use crate::output::Shell;
use cargo_metadata::{Artifact, Message, Metadata, Package};
use std::io::{self, BufRead, BufReader};
use std::process::{Command, Stdio};
use std::{env, fs};

pub fn discover(args: &Args, shell: &mut Shell) -> Result<Project, Fatal> {
    let metadata = metadata(&args.cargo)?;
    let mut artifacts = check(args, shell)?;
    let packages = selection::packages(&args.cargo, &metadata)?;
    let wanted = packages.iter().flat_map(|package| targets_of(package, &artifacts, &args.cargo));
    let unrecorded: Vec<_> = wanted.filter(|artifact| record::Record::of(artifact).is_none()).collect();
    if !unrecorded.is_empty() {
        // Cargo builds again what is missing. A file that stays is reported below.
        unrecorded.into_iter().flat_map(record::outputs).for_each(|file| drop(fs::remove_file(file)));
        artifacts = check(args, shell)?;
    }

    let mut crates = Vec::new();
    for package in packages {
        let builds = targets_of(package, &artifacts, &args.cargo)
            .map(|artifact| Build::new(artifact, &artifacts).ok_or_else(|| unknown_build(package)));
        for builds in Build::distinct(builds.collect::<Result<_, _>>()?).chunk_by(Build::has_root_of) {
            let lower = |build: &Build| Crate::lower(&build.input(&artifacts)?, origin(build.artifact));
            let mut lowered = builds.iter().map(lower).collect::<Result<Vec<_>, _>>()?;
            if builds.len() > 1 && lowered.iter().any(|krate| !krate.objects.is_empty()) {
                let (count, name) = (builds.len(), &builds[0].artifact.target.name);
                let each: Vec<_> = builds.iter().map(|build| build.describe(builds)).collect();
                shell.status("Verifying", &format!("{count} builds of `{name}`: {}", each.join(", then ")));
            }
            // What we cannot read in a package that has nothing to do with us is no concern of ours.
            let uses_vislin = package.dependencies.iter().any(|dependency| dependency.name == "vislin");
            lowered.retain(|krate| uses_vislin || package.name == "vislin" || !krate.objects.is_empty());
            crates.append(&mut lowered);
        }
    }
    for file in crates.iter_mut().flat_map(|krate| &mut krate.sources.files) {
        file.path = file.path.strip_prefix(&metadata.workspace_root).unwrap_or(&file.path).to_owned();
    }
    Ok(Project { crates, target_dir: args.target_dir.clone().unwrap_or(metadata.target_directory.into()) })
}

/// Each build of each target of `package` that the flags ask for.
fn targets_of<'a>(
    package: &Package,
    all: &'a [Artifact],
    flags: &CargoArgs,
) -> impl Iterator<Item = &'a Artifact> {
    all.iter().filter(|it| it.package_id == package.id && selection::wants_target(flags, &it.target))
}

fn unknown_build(package: &Package) -> Fatal {
    Fatal::new(format!("could not tell with which options cargo built `{}`", package.name))
        .help("try a new `--target-dir`, which no other command is building in")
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

fn check(args: &Args, shell: &mut Shell) -> Result<Vec<Artifact>, Fatal> {
    let mut command = check_command(args, shell.has_color());
    wrapper::install(&mut command).map_err(|error| Fatal::new(format!("could not set cargo up: {error}")))?;
    let mut child = command.stdout(Stdio::piped()).spawn().map_err(cannot_run)?;
    let mut artifacts = Vec::new();
    for line in BufReader::new(child.stdout.take().expect("it is piped")).split(b'\n') {
        let line = line.map_err(cannot_run)?;
        let line = String::from_utf8_lossy(&line);
        match serde_json::from_str(&line) {
            Ok(Message::CompilerArtifact(artifact)) => artifacts.push(artifact),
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
    Ok(artifacts)
}

fn origin(artifact: &Artifact) -> Origin {
    Origin {
        package_id: artifact.package_id.repr.clone(),
        manifest_path: artifact.manifest_path.to_string(),
        target: serde_json::json!(artifact.target),
    }
}
