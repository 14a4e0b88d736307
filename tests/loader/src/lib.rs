//! Finds the examples and the files of `tests/cases`, for every test that reads them.
//! `tests/cases/README.md` describes the files.

mod expectations;
pub mod twin;

pub use expectations::{Expectation, expectations, expected_fault};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::{fmt, fs};

pub fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).expect("this crate is in tests/loader")
}

/// A directory of cases that all get one verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Suite {
    Examples,
    Proved,
    Refuted,
    Unproved,
    /// Right code that is only searched, and so is `unproved`.
    Unrefuted,
    Unsupported,
}

impl Suite {
    pub const ALL: [Self; 6] =
        [Self::Examples, Self::Proved, Self::Refuted, Self::Unproved, Self::Unrefuted, Self::Unsupported];

    pub fn verdict(self) -> &'static str {
        match self {
            Self::Examples | Self::Proved => "proved",
            Self::Refuted => "refuted",
            Self::Unproved | Self::Unrefuted => "unproved",
            Self::Unsupported => "unsupported",
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Examples => "examples",
            Self::Unrefuted => "unrefuted",
            _ => self.verdict(),
        }
    }

    pub fn directory(self) -> PathBuf {
        checkout().join(if self == Self::Examples { "" } else { "tests/cases" }).join(self.name())
    }

    /// In the order of their names. A file that would go untested is an error.
    pub fn cases(self) -> Vec<Case> {
        let entries = fs::read_dir(self.directory()).unwrap_or_else(|error| panic!("{self:?}: {error}"));
        let mut cases = Vec::new();
        for stored in entries.map(|entry| entry.unwrap().path()) {
            let stem = stored.file_stem().unwrap().to_string_lossy().into_owned();
            if stored.extension().is_some_and(|it| it == "rs" || it == "twin") {
                cases.push(Case { suite: self, stem, stored });
            } else {
                let is_hidden = stem.starts_with('.');
                assert!(stored.is_dir() || is_hidden, "{} is neither `.rs` nor `.twin`", stored.display());
            }
        }
        cases.sort_by(|a, b| a.stem.cmp(&b.stem));
        assert!(!cases.is_empty(), "{self:?} has no cases");
        cases.windows(2).for_each(|pair| assert!(pair[0].stem != pair[1].stem, "{} is there twice", pair[0]));
        cases
    }
}

/// It is displayed as its name, such as `refuted/read_then_zero` or `examples/array_map`.
#[derive(Clone, Debug)]
pub struct Case {
    pub suite: Suite,
    pub stem: String,
    stored: PathBuf,
}

impl Case {
    pub fn all() -> impl Iterator<Item = Self> {
        Suite::ALL.into_iter().flat_map(Suite::cases)
    }

    /// The examples, and the cases of every verdict but `unsupported`. These are valid Rust.
    pub fn supported() -> impl Iterator<Item = Self> {
        Self::all().filter(|case| case.suite != Suite::Unsupported)
    }

    /// Takes a name, or the path of the stored file.
    pub fn find(name: &str) -> Result<Self, String> {
        let wanted = Path::new(name).with_extension("");
        let found = Self::all().find(|case| wanted.ends_with(case.to_string()));
        found.ok_or_else(|| format!("no case is called `{name}`; a name is like `refuted/read_then_zero`"))
    }

    #[track_caller]
    pub fn named(name: &str) -> Self {
        or_panic(Self::find(name))
    }

    pub fn is_twin(&self) -> bool {
        self.stored.extension().is_some_and(|it| it == "twin")
    }

    pub fn try_text(&self) -> Result<String, String> {
        let stored = read(&self.stored)?;
        if !self.is_twin() {
            return Ok(stored);
        }
        twin::expand(&stored, |original| read(&checkout().join(original)))
            .map_err(|error| format!("{}:{error}", self.stored.display()))
    }

    /// Its Rust source.
    #[track_caller]
    pub fn text(&self) -> String {
        or_panic(self.try_text())
    }

    pub fn try_file(&self) -> Result<PathBuf, String> {
        if !self.is_twin() {
            return Ok(self.stored.clone());
        }
        let file = checkout().join(format!("target/twins/{self}.rs"));
        write(&file, &self.try_text()?).map_err(|error| format!("{}: {error}", file.display()))?;
        Ok(file)
    }

    /// A file of the checkout that holds its Rust source. A twin is written out under `target/twins`.
    #[track_caller]
    pub fn file(&self) -> PathBuf {
        or_panic(self.try_file())
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.suite.name(), self.stem)
    }
}

#[track_caller]
fn or_panic<T>(result: Result<T, String>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}

fn read(file: &Path) -> Result<String, String> {
    fs::read_to_string(file).map_err(|error| format!("cannot read {}: {error}", file.display()))
}

/// Tests run side by side, so none may see half a file. One that is up to date keeps its time, for cargo.
fn write(file: &Path, text: &str) -> std::io::Result<()> {
    if fs::read(file).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(());
    }
    let directory = file.parent().expect("it is in a suite's directory");
    fs::create_dir_all(directory)?;
    let mut draft = tempfile::NamedTempFile::new_in(directory)?;
    draft.write_all(text.as_bytes())?;
    draft.persist(file)?;
    Ok(())
}

/// The examples that need none of their clauses and marks.
pub const PROVED_BARE: [&str; 12] = [
    "array_map",
    "linked_queue",
    "treiber_stack",
    "striped_counter",
    "tickets",
    "sharded_set",
    "sharded_map",
    "two_lock_queue",
    "queue_to_vec",
    "ms_queue",
    "spsc_ring",
    "once_cell",
];

/// `text` without each line that is an `#[invariant]` or a `#[lin]`, under `cfg_attr` or not.
pub fn without_clauses(text: &str) -> String {
    let is_annotation = |line: &&str| {
        let Some(attribute) = line.trim().strip_prefix("#[") else { return false };
        let attribute = attribute.strip_prefix("cfg_attr(vislin, ").unwrap_or(attribute);
        ["invariant(", "lin]", "lin)]"].iter().any(|start| attribute.starts_with(start))
    };
    text.split_inclusive('\n').filter(|line| !is_annotation(line)).collect()
}
