//! What the items of the user's crate and of the library declare: their generics, fields, signatures and impls.
//!
//! Each answer is read from the syntax when it is first asked for. Start at [`Defs::resolve`] for a path, and
//! [`Defs::reader`] for a type. A type outside the subset reads as [`Head::Refused`], which is an error only
//! once [`Defs::accept`] is given it.

mod adt;
mod advice;
mod bounds;
mod generics;
mod impls;
mod paths;
mod reader;
mod show;

pub use adt::{Adt, member_name};
pub use advice::{FLOATS, method_advice, path_advice};
pub use generics::{Generics, Signature};
pub use paths::{Base, Resolved};
pub use reader::{Reader, written_arguments};

use crate::names::{Item, ItemId, ItemKind, Names, ScopeId};
use crate::source::is_word;
use crate::ty::{DefId, Head, Predicate, TraitRef, Ty};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::hash::Hash;
use std::rc::Rc;
use vislin_model::{Diagnostic, Span};

/// Where a piece of syntax stands: in which item, and among which names.
#[derive(Clone, Copy)]
pub struct Site {
    pub owner: DefId,
    pub scope: ScopeId,
}

/// Works out an integer constant of the given type. That takes every later phase, so they lend it to this one.
pub type Evaluator = fn(&Defs, Site, &syn::Expr, &Ty) -> Option<i128>;

/// The declarations, as one object's code sees them.
pub struct Defs<'a> {
    user: &'a Names<'a>,
    library: &'a Names<'a>,
    evaluator: Evaluator,

    paths: Memo<String, Option<Resolved>>,
    generics: Memo<DefId, Rc<Generics<'a>>>,
    predicates: Memo<DefId, Rc<[Predicate]>>,
    bounds: Memo<Head, Rc<[Predicate]>>,
    signatures: Memo<DefId, Rc<Signature>>,
    adts: Memo<DefId, Rc<Adt>>,
    impls: Memo<DefId, Option<TraitRef>>,
    constants: Memo<(bool, Span), Option<i128>>,
    index: std::cell::OnceCell<impls::Index>,

    /// How many types and constants are being read inside one another.
    depth: Cell<usize>,
    refusals: RefCell<Vec<Diagnostic>>,
    accepted: RefCell<FxHashSet<DefId>>,
    errors: RefCell<Vec<Diagnostic>>,
    used: RefCell<BTreeSet<ItemId>>,
}

/// Answers that are worked out once. The work may ask for others.
pub struct Memo<K, V>(RefCell<FxHashMap<K, V>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(RefCell::default())
    }
}

impl<K: Eq + Hash + Clone, V: Clone> Memo<K, V> {
    pub fn get(&self, key: &K, work: impl FnOnce() -> V) -> V {
        if let Some(known) = self.0.borrow().get(key) {
            return known.clone();
        }
        let value = work();
        self.0.borrow_mut().insert(key.clone(), value.clone());
        value
    }

    pub fn keys(&self) -> Vec<K> {
        self.0.borrow().keys().cloned().collect()
    }
}

impl<'a> Defs<'a> {
    pub fn new(user: &'a Names<'a>, library: &'a Names<'a>, evaluator: Evaluator) -> Self {
        Self {
            user,
            library,
            evaluator,
            paths: Memo::default(),
            generics: Memo::default(),
            predicates: Memo::default(),
            bounds: Memo::default(),
            signatures: Memo::default(),
            adts: Memo::default(),
            impls: Memo::default(),
            constants: Memo::default(),
            index: Default::default(),
            depth: Cell::new(0),
            refusals: RefCell::default(),
            accepted: RefCell::default(),
            errors: RefCell::default(),
            used: RefCell::default(),
        }
    }

    pub fn user(&self) -> &'a Names<'a> {
        self.user
    }

    /// Those of the crate that `def` is in.
    pub fn names(&self, def: DefId) -> &'a Names<'a> {
        if def.is_library { self.library } else { self.user }
    }

    pub fn item(&self, def: DefId) -> &'a Item<'a> {
        self.names(def).item(def.item)
    }

    pub fn name(&self, def: DefId) -> &'a str {
        &self.item(def).name
    }

    pub fn site(&self, owner: DefId) -> Site {
        Site { owner, scope: self.item(owner).scope }
    }

    /// The impl or the trait that `def` is an item of.
    pub fn container(&self, def: DefId) -> Option<DefId> {
        let parent = DefId { item: self.item(def).parent?, ..def };
        matches!(self.item(parent).kind, ItemKind::Impl(_) | ItemKind::Trait(_)).then_some(parent)
    }

    pub fn is_trait(&self, def: DefId) -> bool {
        matches!(self.item(def).kind, ItemKind::Trait(_))
    }

    pub fn children(&self, def: DefId) -> impl Iterator<Item = DefId> + use<'a> {
        self.item(def).children.iter().map(move |&item| DefId { item, ..def })
    }

    pub fn child(&self, def: DefId, name: &str) -> Option<DefId> {
        self.children(def).find(|&child| self.name(child) == name)
    }

    /// One of the library's own attributes. Its root lists them.
    pub fn flag(&self, def: DefId, name: &str) -> Option<&'a syn::Attribute> {
        self.item(def).attrs.iter().find(|attr| def.is_library && is_word(attr.path(), name))
    }

    pub fn has_flag(&self, def: DefId, name: &str) -> bool {
        self.flag(def, name).is_some()
    }

    /// Whether `def` is the library's item of this name. No two that are asked about have the same.
    pub fn is(&self, def: DefId, name: &str) -> bool {
        def.is_library && self.name(def) == name
    }

    /// Whether `ty` is the library's struct or enum of this name.
    pub fn is_type(&self, ty: &Ty, name: &str) -> bool {
        matches!(ty.head, Head::Adt(def) if self.is(def, name))
    }

    /// Notes an error whose span is in the crate of `within`.
    pub fn report(&self, within: DefId, mut error: Diagnostic) {
        if within.is_library {
            let (sources, span) = (&self.library.krate.sources, error.primary.span);
            let (path, (line, _)) = (sources.file(span.file).path.display(), sources.position(span));
            let message = format!("internal error, in the library at {path}:{line}: {}", error.message);
            error = Diagnostic::new(
                Span::default(),
                message,
                "this is a bug in vislin; writing it another way may avoid it",
            );
        }
        self.errors.borrow_mut().push(error);
    }

    /// Notes an error in the user's code.
    pub fn report_user(&self, error: Diagnostic) {
        self.errors.borrow_mut().push(error);
    }

    /// Why a type is [`Head::Refused`].
    pub fn refusal(&self, reason: usize) -> Diagnostic {
        self.refusals.borrow()[reason].clone()
    }

    pub fn error_count(&self) -> usize {
        self.errors.borrow().len()
    }

    /// Notes that verified code depends on `def`.
    pub fn mark_used(&self, def: DefId) {
        if !def.is_library {
            self.used.borrow_mut().insert(def.item);
        }
    }

    pub fn used(&self) -> BTreeSet<ItemId> {
        self.used.borrow().clone()
    }

    pub fn take_errors(&self) -> Vec<Diagnostic> {
        self.errors.take()
    }

    /// The help for an error that rustc would have found, had it read the code as vislin does.
    pub fn compile_help(&self) -> &'static str {
        if self.user.input.cfg.is_of_a_build() {
            "rustc accepts this and vislin cannot follow it: write the types out on a `let`, or call it by its full path"
        } else {
            "check that this compiles; if it does, write the types out on a `let`"
        }
    }

    /// `ty`, for verified code to use. Whatever is refused in it, or in its fields, is reported.
    pub fn accept(&self, ty: &Ty) -> Ty {
        match ty.head {
            Head::Refused(reason) => {
                self.report_user(self.refusal(reason));
                return Ty::error();
            }
            Head::Adt(def) if !def.is_library && self.accepted.borrow_mut().insert(def) => {
                self.mark_used(def);
                for variant in &self.adt(def).variants {
                    variant.fields.iter().for_each(|(_, field)| drop(self.accept(field)));
                }
            }
            _ => {}
        }
        ty.map_args(|arg| self.accept(arg))
    }

    fn refused(&self, within: DefId, reason: Diagnostic) -> Ty {
        if within.is_library {
            self.report(within, reason);
            return Ty::error();
        }
        let mut refusals = self.refusals.borrow_mut();
        refusals.push(reason);
        Head::Refused(refusals.len() - 1).into()
    }
}
