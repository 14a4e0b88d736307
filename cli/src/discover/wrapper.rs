//! Stands between cargo and rustc, as clippy does, to leave a [`Record`] of each build of a workspace member.
//!
//! Cargo's messages do not say which run of a build script, which flags or which dependencies went into
//! which build of a package. Only rustc's command line does.

use super::record::Record;
use cargo_config2::Config;
use std::error::Error;
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::{Command, ExitCode};
use std::{env, fs};

/// These hold the wrappers that the user had set, or nothing. The first also tells this program its role.
const OUTER: &str = "VISLIN_OUTER_RUSTC_WRAPPER";
const INNER: &str = "VISLIN_INNER_RUSTC_WRAPPER";

/// Makes `cargo` run this program for each member. It keeps such builds apart from those of other commands.
pub fn install(cargo: &mut Command) -> Result<(), Box<dyn Error>> {
    let (build, this) = (Config::load()?.build, env::current_exe()?);
    // Under another `cargo verify`, as from a build script, we would call ourselves for ever.
    let users = |wrapper: Option<PathBuf>| wrapper.filter(|it| *it != this).unwrap_or_default();
    let outer = users(build.rustc_wrapper);
    if !outer.as_os_str().is_empty() {
        // A cache such as sccache may never call what it wraps, so we go around it.
        cargo.env("RUSTC_WRAPPER", &this);
    }
    cargo.env(OUTER, outer).env(INNER, users(build.rustc_workspace_wrapper));
    cargo.env("RUSTC_WORKSPACE_WRAPPER", this);
    Ok(())
}

/// Does rustc's job, if that is why this program was started.
pub fn run_if_asked() -> Option<ExitCode> {
    let (outer, inner) = (env::var_os(OUTER)?, env::var_os(INNER).unwrap_or_default());
    let mut args = env::args_os().skip(1).peekable();
    args.peek().filter(|first| *first != "verify")?;
    // As both wrappers, we are named twice for a member and once for any other package.
    let this = env::var_os("RUSTC_WORKSPACE_WRAPPER");
    let is_member = args.next_if(|first| Some(first) == this.as_ref()).is_some() || outer.is_empty();
    let wrappers = [outer].into_iter().chain(is_member.then_some(inner)).filter(|it| !it.is_empty());
    let line: Vec<_> = wrappers.chain(args).collect();
    Some(compile(&line, is_member).unwrap_or_else(|error| {
        eprintln!("error: `cargo verify` could not follow a run of rustc: {error}");
        ExitCode::FAILURE
    }))
}

fn compile(line: &[OsString], is_member: bool) -> Result<ExitCode, Box<dyn Error>> {
    let (program, args) = line.split_first().ok_or("no compiler is named")?;
    // Only the front end turns this option on. rustc checks the code as it ships.
    let checks_cfg = is_member && args.iter().any(|arg| arg == "--check-cfg");
    let status =
        Command::new(program).args(args).args(checks_cfg.then_some("--check-cfg=cfg(vislin)")).status()?;
    if !status.success() {
        let code = status.code().ok_or_else(|| status.to_string())?;
        return Ok(u8::try_from(code).map_or(ExitCode::FAILURE, ExitCode::from));
    }
    let flags = Flags::new(args)?;
    if let Some(file) = flags.record_file().filter(|_| is_member) {
        let printed = Command::new(program).args(args).arg("--print=cfg").output()?;
        if !printed.status.success() {
            return Err(String::from_utf8_lossy(&printed.stderr).trim().into());
        }
        let cfg = String::from_utf8(printed.stdout)?.lines().map(str::to_owned).collect();
        Record { cfg, externs: flags.externs().collect() }.write(&file)?;
    }
    Ok(ExitCode::SUCCESS)
}

/// rustc's arguments, as cargo spells them.
struct Flags(Vec<String>);

impl Flags {
    fn new(args: &[OsString]) -> std::io::Result<Self> {
        let mut all = Vec::new();
        for arg in args.iter().map(|arg| arg.to_string_lossy()) {
            // Cargo moves a line that is too long for the system into a file.
            match arg.strip_prefix('@') {
                Some(file) => all.extend(fs::read_to_string(file)?.lines().map(str::to_owned)),
                None => all.push(arg.into_owned()),
            }
        }
        Ok(Self(all))
    }

    fn values(&self, flag: &'static str) -> impl Iterator<Item = &str> {
        self.0.iter().enumerate().filter_map(move |(index, arg)| match arg.strip_prefix(flag)? {
            "" => self.0.get(index + 1).map(String::as_str),
            joined => joined.strip_prefix('='),
        })
    }

    /// None if nothing is built for cargo: it asks rustc questions too, and so do build scripts.
    fn record_file(&self) -> Option<PathBuf> {
        self.values("--json").find(|kinds| kinds.contains("artifacts"))?;
        let hash = self.values("-C").find_map(|option| option.strip_prefix("extra-filename="));
        let stem = format!("{}{}", self.values("--crate-name").next()?, hash.unwrap_or_default());
        Some(Record::file(self.values("--out-dir").next()?.as_ref(), &stem))
    }

    /// Each is `[options:]name=file`. One with no file is in the sysroot.
    fn externs(&self) -> impl Iterator<Item = (String, String)> {
        let given = self.values("--extern").filter_map(|value| value.split_once('='));
        given.map(|(name, file)| (name.rsplit(':').next().unwrap_or(name).to_owned(), file.to_owned()))
    }
}
