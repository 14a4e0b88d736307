//! Asks the tools which versions they are.

use crate::find::cache_entry;
use crate::process::Process;
use crate::{Dialect, FindError, Tools};
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

const PATIENCE: Duration = Duration::from_secs(5);
const BANNER: &str = "Boogie program verifier version ";

impl Tools {
    /// Starts Boogie to ask.
    pub fn boogie_version(&self) -> Option<String> {
        let mut command = Command::new(self.boogie());
        match self.dialect() {
            // It has no `-version`, and prints its banner only when it is given a file.
            Dialect::V2 => command.arg("no-such-file.bpl"),
            Dialect::V3 => command.arg("-version"),
        };
        Process::ask(command, PATIENCE, version_in_banner)
    }

    /// Starts Z3 to ask.
    pub fn z3_version(&self) -> Option<String> {
        let mut command = Command::new(self.z3());
        command.arg("--version");
        Process::ask(command, PATIENCE, |line| {
            Some(line.strip_prefix("Z3 version ")?.split(' ').next()?.into())
        })
    }
}

/// Asks `boogie` the first time, and remembers its answer until the file changes.
pub(crate) fn dialect_of(boogie: &Path) -> Result<Dialect, FindError> {
    let memo = cache_entry("boogie-version", [boogie]);
    if let Some(Ok(dialect)) = memo.as_ref().and_then(|memo| fs::read_to_string(memo).ok()).map(dialect) {
        return Ok(dialect);
    }
    let mut command = Command::new(boogie);
    command.arg("-version");
    let answer = Process::ask(command, PATIENCE, |line| {
        version_in_banner(line).or_else(|| line.ends_with("unknown switch: -version").then(|| "2.4".into()))
    });
    // One that does not answer is broken, and its first real run will show how.
    let Some(version) = answer else { return Ok(Dialect::V2) };
    if let Some(memo) = memo {
        // If it cannot be remembered, we ask again next time.
        let _ = memo.parent().map(fs::create_dir_all);
        let _ = fs::write(memo, &version);
    }
    dialect(version)
}

fn version_in_banner(line: &str) -> Option<String> {
    Some(line.strip_prefix(BANNER)?.split(',').next()?.to_owned())
}

fn dialect(version: String) -> Result<Dialect, FindError> {
    match version.split('.').collect::<Vec<_>>()[..] {
        ["2", "4", ..] => Ok(Dialect::V2),
        ["3", ..] => Ok(Dialect::V3),
        _ => Err(FindError::UnsupportedVersion(version)),
    }
}
