//! What rustc was told in one build. It is kept beside that build's files, and lasts as long as they do.

use cargo_metadata::Artifact;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::{fs, io};

pub struct Record {
    /// Each option as `rustc --print cfg` writes it.
    pub cfg: BTreeSet<String>,
    /// From each name of another crate to its compiled file.
    pub externs: BTreeMap<String, String>,
}

impl Record {
    /// `stem` is the crate's name and cargo's hash, as in the names of the build's other files.
    pub fn file(directory: &Path, stem: &str) -> PathBuf {
        directory.join(format!("{stem}.vislin"))
    }

    pub fn write(&self, file: &Path) -> io::Result<()> {
        fs::write(file, serde_json::to_vec(&(&self.cfg, &self.externs))?)
    }

    /// None if it is lost, or may be that of an earlier build.
    pub fn of(artifact: &Artifact) -> Option<Self> {
        let name = artifact.target.name.replace('-', "_");
        outputs(artifact).find_map(|output| {
            let stem = output.file_stem()?.to_str()?;
            let stem = stem.strip_prefix("lib").filter(|rest| rest.starts_with(&name)).unwrap_or(stem);
            let file = Self::file(output.parent()?, stem);
            // A dynamic library has no hash, so a build that we did not see can write over it.
            let modified = |file: &Path| file.metadata().and_then(|it| it.modified()).ok();
            if stem == name && modified(&file)? < modified(&output)? {
                return None;
            }
            let (cfg, externs) = serde_json::from_slice(&fs::read(file).ok()?).ok()?;
            Some(Self { cfg, externs })
        })
    }
}

/// The files of a build. For some, cargo names only a link that it made, one directory above rustc's file.
pub fn outputs(artifact: &Artifact) -> impl Iterator<Item = PathBuf> {
    let named = artifact.filenames.iter().map(|file| file.as_std_path());
    named.flat_map(|file| {
        [file.to_owned(), file.with_file_name("deps").join(file.file_name().unwrap_or_default())]
    })
}
