//! Finds Boogie and Z3.

use crate::mono::MonoBoogie;
use crate::{Dialect, version};
use std::path::{Path, PathBuf};
use std::{env, fmt, fs};

/// A Boogie and the Z3 that it will use.
#[derive(Clone, Debug)]
pub struct Tools {
    boogie: PathBuf,
    z3: PathBuf,
    dialect: Dialect,
    pub(crate) mono: Option<MonoBoogie>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tool {
    Boogie,
    Z3,
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum FindError {
    #[error("{0} is not installed, or not on the PATH")]
    Missing(Tool),
    #[error("`{}` was named as {tool}, but it is not a program", .path.display())]
    NotAProgram { tool: Tool, path: PathBuf },
    #[error("Boogie {0} is not supported: it is neither 2.4 nor 3")]
    UnsupportedVersion(String),
}

impl Tools {
    /// Takes each tool from the path given, or else from `BOOGIE_EXE` and `Z3_EXE`, or else from the
    /// `PATH`. It starts Boogie only to ask the version of one that it has not seen before.
    pub fn find(boogie: Option<&Path>, z3: Option<&Path>) -> Result<Self, FindError> {
        let (boogie, z3) = (Tool::Boogie.locate(boogie)?, Tool::Z3.locate(z3)?);
        let mono = MonoBoogie::behind(&boogie);
        let dialect = if mono.is_some() { Dialect::V2 } else { version::dialect_of(&boogie)? };
        Ok(Self { boogie, z3, dialect, mono })
    }

    pub fn boogie(&self) -> &Path {
        &self.boogie
    }

    pub fn z3(&self) -> &Path {
        &self.z3
    }

    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// A text that changes when either tool is replaced.
    pub fn fingerprint(&self) -> String {
        let assemblies = self.mono.iter().flat_map(|mono| &mono.assemblies);
        [&self.boogie, &self.z3].into_iter().chain(assemblies).map(|file| stamp(file)).collect()
    }
}

impl Tool {
    /// Finds this tool alone.
    pub fn locate(self, given: Option<&Path>) -> Result<PathBuf, FindError> {
        let from_environment = env::var_os(self.variable()).filter(|value| !value.is_empty());
        match given.map(Path::to_path_buf).or(from_environment.map(PathBuf::from)) {
            Some(path) => which::which(&path).map_err(|_| FindError::NotAProgram { tool: self, path }),
            None => which::which(self.program()).map_err(|_| FindError::Missing(self)),
        }
    }

    fn program(self) -> &'static str {
        match self {
            Self::Boogie => "boogie",
            Self::Z3 => "z3",
        }
    }

    fn variable(self) -> &'static str {
        match self {
            Self::Boogie => "BOOGIE_EXE",
            Self::Z3 => "Z3_EXE",
        }
    }
}

impl fmt::Display for Tool {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

impl FindError {
    /// How to get the tool.
    pub fn help(&self) -> String {
        let tool = match self {
            Self::Missing(tool) | Self::NotAProgram { tool, .. } => *tool,
            Self::UnsupportedVersion(_) => Tool::Boogie,
        };
        let elsewhere = match tool {
            Tool::Boogie => "dotnet tool install --global boogie",
            Tool::Z3 => "pip install z3-solver",
        };
        format!(
            "on Debian or Ubuntu, run `sudo apt-get install boogie z3`; elsewhere, `{elsewhere}`\n\
             if it is installed already, name it with `--{} PATH` or `{}`",
            tool.program(),
            tool.variable()
        )
    }
}

/// Where a file really is, how long it is and when it changed, as one line.
pub(crate) fn stamp(file: &Path) -> String {
    let metadata = fs::metadata(file).ok().map(|metadata| (metadata.len(), metadata.modified().ok()));
    format!("{:?} {metadata:?}\n", fs::canonicalize(file).ok())
}

/// The directory for what vislin remembers outside any project. It may not exist yet.
pub fn user_cache_dir() -> Option<PathBuf> {
    let dir = |variable| env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
    let home =
        || Some(dir("HOME")?.join(if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" }));
    Some(dir("XDG_CACHE_HOME").or_else(|| dir("LOCALAPPDATA")).or_else(home)?.join("vislin"))
}

/// A place in [`user_cache_dir`] for something that depends on `files`.
pub(crate) fn cache_entry<'a>(kind: &str, files: impl IntoIterator<Item = &'a Path>) -> Option<PathBuf> {
    use std::hash::{DefaultHasher, Hash, Hasher};
    let mut hasher = DefaultHasher::new();
    files.into_iter().for_each(|file| stamp(file).hash(&mut hasher));
    Some(user_cache_dir()?.join(format!("{kind}-{:016x}", hasher.finish())))
}
