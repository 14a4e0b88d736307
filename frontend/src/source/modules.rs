//! Follows `mod` declarations to their files, by rustc's rules.

use super::expansion::{self, Expander};
use super::{Cfg, Crate, Input, is_word, name_of, strip, undecided};
use crate::limits;
use std::path::{Path, PathBuf};
use syn::visit_mut::{self, VisitMut};
use vislin_model::{Diagnostic, Span};

pub(super) fn load(krate: &mut Crate, input: &Input) {
    let directory = Directory::beside(&input.root, None);
    let (cfg, macros) = (&input.cfg, Expander::new(&input.cfg));
    let mut loader =
        Loader { krate, cfg, macros, is_in_body: false, directory, open: Vec::new(), depth: 0, full: false };
    let (root, expanded) = (loader.load(&input.root, None, None), loader.macros.expanded);
    krate.expanded = expanded.iter().map(|name| krate.span(name)).collect();
    if let Some(root) = root {
        krate.root = root;
    }
}

/// Where the files of a module's children are.
#[derive(Clone)]
struct Directory {
    /// What `#[path]` is relative to.
    base: PathBuf,
    /// In `a.rs`, unlike `a/mod.rs`, children without `#[path]` are one level further down.
    stem: Option<String>,
}

impl Directory {
    fn beside(file: &Path, stem: Option<String>) -> Self {
        Self { base: file.parent().unwrap_or(Path::new("")).to_owned(), stem }
    }

    fn child(&self, name: &str) -> PathBuf {
        self.stem.as_ref().map_or_else(|| self.base.join(name), |stem| self.base.join(stem).join(name))
    }
}

struct Loader<'a> {
    krate: &'a mut Crate,
    cfg: &'a Cfg,
    macros: Expander<'a>,
    /// A block may have macros of its own, so nothing in one is expanded.
    is_in_body: bool,
    directory: Directory,
    /// The files that enclose the current module.
    open: Vec<PathBuf>,
    depth: usize,
    /// A limit was passed, so nothing more is loaded.
    full: bool,
}

impl Loader<'_> {
    fn load(&mut self, path: &Path, stem: Option<String>, wanted_at: Option<Span>) -> Option<syn::File> {
        let identity = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if let Some(span) = wanted_at.filter(|_| self.open.contains(&identity)) {
            let message = format!("circular modules: `{}` contains itself", path.display());
            self.krate.errors.push(Diagnostic::new(span, message, "correct this module's name or `#[path]`"));
            return None;
        }
        let mut file = self.krate.parse_file(path, wanted_at)?;
        strip::strip(&mut file, self.cfg);
        self.open.push(identity);
        let outer = std::mem::replace(&mut self.directory, Directory::beside(path, stem));
        self.visit_items(&mut file.items);
        self.directory = outer;
        self.open.pop();
        Some(file)
    }

    /// Visits them in order, and each that a macro among them writes.
    fn visit_items(&mut self, items: &mut Vec<syn::Item>) {
        let mut pending: Vec<_> = items.drain(..).rev().map(|item| (item, 0)).collect();
        while let Some((mut item, depth)) = pending.pop() {
            match (!self.is_in_body && depth < expansion::DEPTH).then(|| self.macros.items(&item)).flatten() {
                Some(written) => pending.extend(written.into_iter().rev().map(|item| (item, depth + 1))),
                None => {
                    self.macros.define(&item);
                    self.visit_item_mut(&mut item);
                    items.push(item);
                }
            }
        }
    }

    fn fill(&mut self, module: &mut syn::ItemMod, span: Span) -> Result<(), Diagnostic> {
        let name = name_of(&module.ident);
        let (flat, nested) =
            (self.directory.child(&format!("{name}.rs")), self.directory.child(&name).join("mod.rs"));
        let both = format!("`{}` and `{}`", flat.display(), nested.display());
        let (path, stem) = match (path_attribute(module), flat.exists(), nested.exists()) {
            (Some(path), ..) => (self.directory.base.join(path), None),
            (None, true, true) => {
                let message = format!("module `{name}` has two files");
                return Err(Diagnostic::new(span, message, format!("remove one of {both}")));
            }
            (None, true, false) => (flat, Some(name)),
            (None, false, true) => (nested, None),
            // It may well be off. Left without contents, it could define any name.
            (None, false, false) if undecided(&module.attrs).is_some() => return Ok(()),
            (None, false, false) => {
                let message = format!("file not found for module `{name}`");
                return Err(Diagnostic::new(span, message, format!("create one of {both}")));
            }
        };
        if let Some(file) = self.load(&path, stem, Some(span)) {
            module.attrs.extend(file.attrs);
            module.content = Some((syn::token::Brace(module.ident.span()), file.items));
        }
        Ok(())
    }

    fn limit_passed(&self) -> Option<String> {
        let files = &self.krate.sources.files;
        if self.depth >= limits::NESTING {
            Some(format!("modules nest more than {} deep", limits::NESTING))
        } else if files.len() >= limits::FILES {
            Some(format!("the crate has more than {} files", limits::FILES))
        } else if files.iter().map(|file| file.text.len()).sum::<usize>() > limits::CRATE_BYTES {
            Some(format!("the crate is larger than {} MiB", limits::CRATE_BYTES >> 20))
        } else {
            None
        }
    }
}

impl VisitMut for Loader<'_> {
    fn visit_block_mut(&mut self, block: &mut syn::Block) {
        let (outer, entered) = (std::mem::replace(&mut self.is_in_body, true), self.macros.enter());
        visit_mut::visit_block_mut(self, block);
        self.macros.leave(entered, &[]);
        self.is_in_body = outer;
    }

    fn visit_item_impl_mut(&mut self, block: &mut syn::ItemImpl) {
        if !self.is_in_body {
            self.macros.fill(block);
        }
        visit_mut::visit_item_impl_mut(self, block);
    }

    fn visit_item_mod_mut(&mut self, module: &mut syn::ItemMod) {
        if self.full {
            return;
        }
        let span = self.krate.span(&module.ident);
        if let Some(message) = self.limit_passed() {
            self.full = true;
            self.krate.errors.push(Diagnostic::new(span, message, "move the object to a smaller crate"));
            return;
        }
        self.depth += 1;
        let entered = self.macros.enter();
        if module.content.is_some() {
            let base = match path_attribute(module) {
                Some(path) => self.directory.base.join(path),
                None => self.directory.child(&name_of(&module.ident)),
            };
            let outer = std::mem::replace(&mut self.directory, Directory { base, stem: None });
            module.content.iter_mut().for_each(|(_, items)| self.visit_items(items));
            self.directory = outer;
        } else if !may_be_elsewhere(module)
            && let Err(error) = self.fill(module, span)
        {
            self.krate.errors.push(error);
        }
        self.macros.leave(entered, &module.attrs);
        self.depth -= 1;
    }
}

/// Whether a `cfg_attr` that could not be evaluated might give the module a `#[path]`.
fn may_be_elsewhere(module: &syn::ItemMod) -> bool {
    let lists = module.attrs.iter().filter_map(|attr| attr.meta.require_list().ok());
    lists.filter(|list| is_word(&list.path, "cfg_attr")).any(|list| list.tokens.to_string().contains("path"))
}

fn path_attribute(module: &syn::ItemMod) -> Option<String> {
    let attr = module.attrs.iter().find(|attr| is_word(attr.path(), "path"))?;
    match &attr.meta.require_name_value().ok()?.value {
        syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(path), .. }) => Some(path.value()),
        _ => None,
    }
}
