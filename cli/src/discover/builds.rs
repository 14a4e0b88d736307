//! Turns each build of a target into the front end's input.
//!
//! Cargo builds a library again for build scripts and procedural macros, and for each `--target`.
//! All of those run somewhere, so each that differs is verified.

use super::record::{self, Record};
use super::selection;
use crate::fatal::Fatal;
use cargo_metadata::Artifact;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use vislin_frontend::{Cfg, Edition, Input};

/// The front end does not take these from the build: `test` is off, and a proof holds for any profile.
const IGNORED: [&str; 5] = ["test", "debug_assertions", "overflow_checks", "ub_checks", "panic"];

pub struct Build<'a> {
    pub artifact: &'a Artifact,
    cfg: BTreeSet<String>,
    /// From each name of another crate to the id of its package. That is empty if cargo did not build it.
    externs: BTreeMap<String, &'a str>,
}

impl<'a> Build<'a> {
    /// `all` is everything that cargo built.
    pub fn new(artifact: &'a Artifact, all: &'a [Artifact]) -> Option<Self> {
        let Record { mut cfg, externs } = Record::of(artifact)?;
        cfg.retain(|option| !IGNORED.contains(&option.split('=').next().unwrap_or(option)));
        let package_of = |file: &Path| {
            let maker = all.iter().find(|other| record::outputs(other).any(|output| output == file));
            maker.map_or("", |maker| maker.package_id.repr.as_str())
        };
        let externs = externs.into_iter().map(|(name, file)| (name, package_of(file.as_ref()))).collect();
        Some(Self { artifact, cfg, externs })
    }

    /// Leaves out each build that reads as another does, and orders the rest whatever order cargo had.
    pub fn distinct(mut builds: Vec<Self>) -> Vec<Self> {
        builds.sort_by(|a, b| a.order().cmp(&b.order()));
        let mut kept: Vec<Self> = Vec::new();
        for build in builds {
            if !kept.iter().any(|earlier| build.repeats(earlier)) {
                kept.push(build);
            }
        }
        kept
    }

    fn order(&self) -> impl Ord {
        let target = &self.artifact.target;
        (&target.src_path, &self.cfg, self.artifact.profile.test, &self.externs, &target.name)
    }

    /// The build of a target's unit tests has the dev-dependencies too, which the rest of it cannot use.
    fn repeats(&self, earlier: &Self) -> bool {
        let has_its_externs = earlier.externs.iter().all(|(name, id)| self.externs.get(name) == Some(id));
        self.has_root_of(earlier)
            && self.artifact.target.edition == earlier.artifact.target.edition
            && self.cfg == earlier.cfg
            && (self.externs == earlier.externs || self.artifact.profile.test && has_its_externs)
    }

    pub fn has_root_of(&self, other: &Self) -> bool {
        self.artifact.target.src_path == other.artifact.target.src_path
    }

    /// What sets it apart among `builds`, for a reader who gets a verdict for each.
    pub fn describe(&self, builds: &[Self]) -> String {
        let options = self.cfg.iter().filter(|option| builds.iter().any(|it| !it.cfg.contains(*option)));
        let options: Vec<_> = options.map(String::as_str).collect();
        format!("cfg({})", options.join(", "))
    }

    pub fn input(&self, all: &[Artifact]) -> Result<Input, Fatal> {
        if !self.cfg.contains(r#"target_pointer_width="64""#) {
            return Err(Fatal::new("the target's `usize` does not have 64 bits, as the proof would assume")
                .help("verify for a 64-bit `--target`"));
        }
        let package = |(name, id): (&String, &&str)| (name.clone(), selection::package_name(id).to_owned());
        Ok(Input {
            root: self.artifact.target.src_path.clone().into(),
            cfg: Cfg::exactly(&self.cfg),
            edition: match self.artifact.target.edition {
                cargo_metadata::Edition::E2015 => Edition::E2015,
                cargo_metadata::Edition::E2018 => Edition::E2018,
                cargo_metadata::Edition::E2021 => Edition::E2021,
                _ => Edition::E2024,
            },
            externs: self.externs.iter().map(package).collect(),
            has_old_epoch: self.has_old_epoch(all),
        })
    }

    fn has_old_epoch(&self, all: &[Artifact]) -> bool {
        // Which one `crossbeam` re-exports is not known.
        let is_indirect = self.externs.values().any(|id| selection::package_name(id) == "crossbeam");
        self.externs.values().any(|id| selection::is_old_epoch(id))
            || is_indirect && all.iter().any(|artifact| selection::is_old_epoch(&artifact.package_id.repr))
    }
}
