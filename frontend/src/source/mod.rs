//! From files on disk to one syntax tree, with modules loaded, `cfg` applied, and macros among items expanded.

mod additions;
mod cfg;
mod expansion;
mod extent;
mod file;
mod library;
mod macros;
mod modules;
mod strip;

pub use cfg::Cfg;
pub use extent::{extent, extent_of};
pub use strip::undecided;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use syn::spanned::Spanned;
use unicode_normalization::UnicodeNormalization;
use vislin_model::{Diagnostic, FileId, SourceMap, Span};

/// The crate to read.
#[derive(Clone, Debug)]
pub struct Input {
    /// `lib.rs`, `main.rs`, or a file on its own.
    pub root: PathBuf,
    pub cfg: Cfg,
    pub edition: Edition,
    /// From a dependency's name in the code to its package's name. A name that is not here is
    /// taken for the package of that name.
    pub externs: BTreeMap<String, String>,
    /// The build has a crossbeam-epoch from before 0.9.19, whose `fetch_update` returns the new pointer.
    pub has_old_epoch: bool,
}

impl Input {
    /// A file with no cargo project around it.
    pub fn single_file(path: impl Into<PathBuf>) -> Self {
        Self {
            root: path.into(),
            cfg: Cfg::unknown(),
            edition: Edition::E2024,
            externs: BTreeMap::new(),
            has_old_epoch: false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Edition {
    E2015,
    E2018,
    E2021,
    E2024,
}

/// A parsed crate. Its spans mean something only on the thread that read it.
pub struct Crate {
    pub sources: SourceMap,
    /// Every `mod m;` has been given its file's items. What `cfg` turns off is gone, and so are the
    /// `cfg`s that hold. One that cannot be evaluated is still there: see [`undecided`].
    pub root: syn::File,
    /// If there are any, `root` is incomplete.
    pub errors: Vec<Diagnostic>,
    /// The names of the `macro_rules!` that were expanded at least once.
    pub expanded: BTreeSet<Span>,
    /// A token of each file, by which to tell which file another token is from.
    anchors: Vec<(proc_macro2::Span, FileId)>,
}

impl Crate {
    pub fn read(input: &Input) -> Self {
        let mut krate = Self::empty();
        modules::load(&mut krate, input);
        if krate.errors.is_empty() {
            krate.errors = additions::check(&krate);
        }
        krate
    }

    pub(crate) fn empty() -> Self {
        let root = syn::File { shebang: None, attrs: Vec::new(), items: Vec::new() };
        Self {
            sources: SourceMap::default(),
            root,
            errors: Vec::new(),
            expanded: BTreeSet::new(),
            anchors: Vec::new(),
        }
    }

    /// Where a piece of syntax, or a `proc_macro2::Span`, is. It takes time in proportion to the piece.
    pub fn span(&self, syntax: &impl Spanned) -> Span {
        let span = syntax.span();
        let range = span.byte_range();
        // Spans join only within a file.
        let anchor = self.anchors.iter().find(|(anchor, _)| anchor.join(span).is_some());
        anchor.map_or_else(Span::default, |&(_, file)| Span { file, start: range.start, end: range.end })
    }

    /// One diagnostic for each message in `error`.
    pub fn syntax_errors(&self, error: syn::Error, help: &str) -> Vec<Diagnostic> {
        error.into_iter().map(|one| Diagnostic::new(self.span(&one.span()), one.to_string(), help)).collect()
    }
}

/// An identifier's text, without `r#`, and in NFC as rustc has it.
pub fn name_of(ident: &syn::Ident) -> String {
    let mut text = ident.to_string();
    if text.starts_with("r#") {
        text.drain(..2);
    }
    if text.is_ascii() { text } else { text.nfc().collect() }
}

/// Whether `path` is the one word `name`, raw or not.
pub fn is_word(path: &syn::Path, name: &str) -> bool {
    path.get_ident().is_some_and(|ident| name_of(ident) == name)
}
