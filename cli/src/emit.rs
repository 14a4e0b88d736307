//! Writes the Boogie programs for `--emit`.

use crate::fatal::Fatal;
use crate::verdict::Report;
use std::collections::HashMap;
use std::fs;
use std::path::Path;

pub struct Emitter<'a> {
    dir: &'a Path,
    /// How many objects so far had each name, in lower case as some file systems see it.
    seen: HashMap<String, usize>,
}

impl<'a> Emitter<'a> {
    /// Makes the directory, so that a bad path fails before the proofs and not after them.
    pub fn new(dir: &'a Path) -> Result<Self, Fatal> {
        fs::create_dir_all(dir).map_err(|error| Fatal::cannot_write(dir, error))?;
        Ok(Self { dir, seen: HashMap::new() })
    }

    /// The second object called `Queue` gets `Queue-2.steps.bpl`.
    pub fn write(&mut self, report: &Report) -> Result<(), Fatal> {
        let count =
            self.seen.entry(report.found.name.to_lowercase()).and_modify(|count| *count += 1).or_insert(1);
        for (name, text) in &report.outcome.files {
            let unique =
                if *count == 1 { name.clone() } else { name.replacen('.', &format!("-{count}."), 1) };
            // The command in the header names the file.
            let (path, text) = (self.dir.join(&unique), text.replace(name, &unique));
            fs::write(&path, text).map_err(|error| Fatal::cannot_write(&path, error))?;
        }
        Ok(())
    }
}
