//! Finds the item that `receiver.name(..)` or `Type::name` means, by rustc's rules.
//!
//! The library has only some of the methods of the real types. So where one that it lacks could win, the call
//! is refused.

use super::autoderef::Step;
use super::{Checker, Expect};
use crate::defs::method_advice;
use crate::solve::{Answer, Solver, Source};
use crate::source::{Edition, name_of};
use crate::ty::{DefId, Head, Mutability, Predicate, TraitRef, Ty};
use crate::typed::{Adjustment, Deref, Expr, ExprKind};
use vislin_model::{Diagnostic, Span};

/// The methods of std's blanket traits that the library lacks.
const BLANKET: &[&str] = &["borrow", "borrow_mut", "clone_from", "clone_into", "fmt", "to_string", "type_id"];

/// The methods of std's traits that a type of the user's can have without an impl that is written out.
const OF_ALL: &[&str] = &[
    "clamp",
    "clone",
    "cmp",
    "default",
    "eq",
    "ge",
    "gt",
    "hash",
    "into",
    "le",
    "lt",
    "max",
    "min",
    "ne",
    "partial_cmp",
];

/// The other methods of the prelude's traits that a cell or a reference may have.
const OF_PRELUDE: &[&str] =
    &["as_mut", "as_ref", "drop", "from", "into_future", "into_iter", "to_owned", "try_from", "try_into"];

/// Among the items that fit a receiver alike, the first kind wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Inherent,
    OfClauses,
    OfTrait,
}

/// Says whether an item fits, given fresh generic arguments for it.
type Fits<'f> = dyn Fn(&mut Solver, DefId, &[Ty]) -> bool + 'f;

impl Checker<'_, '_> {
    pub(super) fn method_call(&mut self, call: &syn::ExprMethodCall, expect: &Expect, span: Span) -> Expr {
        let receiver = self.expr(&call.receiver, &Expect::Nothing);
        let (name, at) = (name_of(&call.method), self.span(&call.method));
        let receiver = match self.clause_method(receiver, &name, call, span) {
            Ok(whole) => return whole,
            Err(receiver) if self.is_foreign(&self.ty(&receiver)) => {
                return self.foreign_method(receiver, call, span);
            }
            Err(receiver) => receiver,
        };
        let arguments =
            call.turbofish.clone().map_or(syn::PathArguments::None, syn::PathArguments::AngleBracketed);
        let segment = syn::PathSegment { ident: call.method.clone(), arguments };
        let Some((def, receiver)) = self.find_method(receiver, &name, at) else {
            call.args.iter().for_each(|arg| drop(self.expr(arg, &Expect::Type(Ty::error()))));
            return self.failed(span);
        };
        let inherited =
            self.defs.container(def).map(|container| self.solver.fresh_args(container)).unwrap_or_default();
        let callee = self.item(def, inherited, &segment, at);
        let shown = self.show(&self.without_references(&self.ty(&receiver)));
        self.apply(
            callee,
            Some((receiver, format!("`{name}` on `{shown}`"))),
            call.args.iter().collect(),
            expect,
            span,
        )
    }

    fn without_references(&self, ty: &Ty) -> Ty {
        let ty = self.shallow(ty);
        if ty.head.is_reference() { self.without_references(&ty.arg(0)) } else { ty }
    }

    /// The method, and the receiver as it takes it. None if that is an error.
    fn find_method(&mut self, receiver: Expr, name: &str, at: Span) -> Option<(DefId, Expr)> {
        let mut steps = self.steps(&self.ty(&receiver));
        // A clause calls the methods of what a cell holds.
        if let Some(cell) = steps.iter().rposition(|step| self.reads_as(&step.ty).is_some()) {
            steps.drain(..=cell);
        }
        if let Some(last) = steps.last().filter(|last| last.ty.head == Head::Array) {
            steps.push(Step { ty: Head::Slice.of([last.ty.arg(0)]), adjustments: last.adjustments.clone() });
        }
        let mut candidates =
            self.candidates(name, &steps.iter().map(|step| step.ty.clone()).collect::<Vec<_>>());
        candidates.retain(|(_, def)| self.defs.is_method(*def));
        for (position, step) in steps.iter().enumerate() {
            if self.solver.table.is_free(&step.ty) || step.ty.head == Head::Error {
                break;
            }
            if self.lacks(&self.without_references(&step.ty), name) {
                return self.no_method(&self.without_references(&step.ty), name, at);
            }
            for autoref in [None, Some(Mutability::Shared), Some(Mutability::Mutable)] {
                let adjusted = autoref.map_or(step.ty.clone(), |mutability| step.ty.borrowed(mutability));
                let (defs, edition) = (self.defs, self.defs.names(self.site.owner).input.edition);
                let fits = |solver: &mut Solver, def: DefId, args: &[Ty]| {
                    let own = solver.normalize(&defs.signature(def).inputs[0].substitute(args));
                    solver.table.unify(&own, &adjusted) && !is_too_new(solver, defs, def, args, edition)
                };
                let Some(def) = self.choose(&candidates, &fits, name, at)? else { continue };
                if !def.is_library
                    && BLANKET.contains(&name)
                    && (position > 1 || adjusted.head != Head::Ref(Mutability::Shared))
                {
                    self.error(
                        at,
                        format!("a call of `{name}` could go to a trait of std instead"),
                        "rename this function",
                    );
                }
                self.refuse_rival(
                    def,
                    &steps[..=position].iter().map(|it| it.ty.clone()).collect::<Vec<_>>(),
                    at,
                );
                self.refuse_doubt(def, &candidates, at);
                if !step.adjustments.is_empty() || is_place(&receiver) {
                    self.refuse_spending(def, at);
                }
                return Some((def, self.pass_receiver(receiver, step, autoref)));
            }
        }
        if self.is_in_the_dark(&steps, at) {
            return None;
        }
        let own =
            steps.iter().map(|step| &step.ty).find(|ty| !ty.head.is_reference() && !self.is_wrapper(ty));
        self.no_method(&own.unwrap_or(&steps[0].ty).clone(), name, at)
    }

    fn is_wrapper(&self, ty: &Ty) -> bool {
        ["Box", "Held", "CachePadded", "ManuallyDrop"].iter().any(|name| self.defs.is_type(ty, name))
    }

    fn pass_receiver(&mut self, receiver: Expr, step: &Step, autoref: Option<Mutability>) -> Expr {
        let receiver = self.adjust(receiver, step.adjustments.clone());
        let own = self.ty(&receiver);
        match autoref {
            Some(mutability) if own.head != step.ty.head => {
                let array = self.autoref(receiver, mutability);
                self.adjust(array, [(Adjustment::Unsize, step.ty.borrowed(mutability))])
            }
            Some(mutability) => self.autoref(receiver, mutability),
            None if own.head == Head::Ref(Mutability::Mutable) => {
                let target = self.adjust(receiver, [(Adjustment::Deref(Deref::Reference), own.arg(0))]);
                self.autoref(target, Mutability::Mutable)
            }
            None => receiver,
        }
    }

    /// `owner::name`
    pub(super) fn associated_item(
        &mut self,
        owner: &Ty,
        name: &str,
        segment: &syn::PathSegment,
        span: Span,
    ) -> Expr {
        let (owner, defs) = (self.known(owner, span), self.defs);
        if owner.head == Head::Error {
            return self.failed(span);
        }
        let fits = |solver: &mut Solver, def: DefId, args: &[Ty]| {
            let own = defs.container(def).map_or_else(Ty::error, |container| defs.self_type(container));
            let own = solver.normalize(&own.substitute(args));
            solver.table.unify(&own, &owner)
        };
        let candidates = self.candidates(name, std::slice::from_ref(&owner));
        match self.choose(&candidates, &fits, name, span) {
            Some(Some(def)) if !self.lacks(&owner, name) => {
                self.refuse_rival(def, std::slice::from_ref(&owner), span);
                self.refuse_doubt(def, &candidates, span);
                self.refuse_spending(def, span);
                let args = defs
                    .container(def)
                    .map(|container| self.solver.fresh_args(container))
                    .unwrap_or_default();
                fits(&mut self.solver, def, &args);
                self.item(def, args, segment, span)
            }
            Some(_) => {
                let shown = self.show(&owner);
                let help =
                    method_advice(name, &shown).unwrap_or("see docs/subset.md for the supported functions");
                self.unsupported(span, &format!("the function `{shown}::{name}`"), help)
            }
            None => self.failed(span),
        }
    }

    pub(super) fn can_call(&self, def: DefId) -> bool {
        match self.defs.container(def) {
            Some(container) if self.defs.is_trait(container) => {
                self.site.owner.is_library || !self.defs.has_flag(def, "internal")
            }
            _ => {
                (self.in_clause() && !def.is_library)
                    || self.defs.can_see(self.site, def, self.defs.item(def).visible_in)
            }
        }
    }

    /// The items of this name that code here can call on one of `types`.
    fn candidates(&mut self, name: &str, types: &[Ty]) -> Vec<(Rank, DefId)> {
        let defs = self.defs;
        self.doubtful.clear();
        let params = types.iter().filter(|ty| matches!(ty.head, Head::Param(..)));
        let bounds: Vec<Predicate> = params.flat_map(|ty| self.solver.bounds_on(ty)).collect();
        let rank = |def: DefId| {
            let container = defs.container(def).filter(|_| self.can_call(def))?;
            if !defs.is_trait(container) {
                return types
                    .iter()
                    .any(|ty| ty.head == defs.self_type(container).head)
                    .then_some(Rank::Inherent);
            }
            if defs.is(container, "ClauseIterator") {
                return self.in_clause().then_some(Rank::OfClauses);
            }
            let is_bound =
                bounds.iter().any(|bound| matches!(bound, Predicate::Holds(holds) if holds.def == container));
            let is_own = defs.container(self.site.owner).is_some_and(|own| {
                own == container || defs.implemented(own).is_some_and(|holds| holds.def == container)
            });
            match is_bound || defs.has_flag(container, "inherent") {
                true => Some(Rank::Inherent),
                false => (is_own || defs.is_in_scope(self.site, container)).then_some(Rank::OfTrait),
            }
        };
        defs.items_named(name).iter().filter_map(|&def| Some((rank(def)?, def))).collect()
    }

    /// The best candidate that `fits`, if there is one. None if that is an error.
    fn choose(
        &mut self,
        candidates: &[(Rank, DefId)],
        fits: &Fits,
        name: &str,
        at: Span,
    ) -> Option<Option<DefId>> {
        let defs = self.defs;
        let mut applicable = Vec::new();
        for &(rank, def) in candidates {
            let container = defs.container(def).unwrap_or(def);
            let applies = self.solver.is_possible(|solver| {
                let args = solver.fresh_args(def);
                let applies = fits(solver, def, &args);
                if applies {
                    solver.require_bounds(container, &args);
                }
                applies
            });
            applicable.extend(applies.then_some((rank, def)));
            if !def.is_library && self.rests_on_library(def, applies, fits) {
                self.doubtful.push(def);
            }
        }
        applicable.sort();
        match applicable[..] {
            [(best, first), (next, second), ..] if best == next => {
                let message = format!("`{name}` is defined more than once for this type");
                let error =
                    Diagnostic::new(at, message, "give each its own name, or call it by its full path");
                let own = [first, second].into_iter().filter(|def| !def.is_library);
                self.report(own.fold(error, |error, def| error.also(defs.item(def).span, "here")));
                None
            }
            _ => Some(applicable.first().map(|(_, def)| *def)),
        }
    }

    /// Whether a bound decides if the user's item `def` `applies`, and rustc may judge that bound otherwise. The
    /// library lacks some of std's traits, and some impls of those that it has.
    fn rests_on_library(&mut self, def: DefId, applies: bool, fits: &Fits) -> bool {
        let (defs, container) = (self.defs, self.defs.container(def).unwrap_or(def));
        let blocks =
            if defs.is_trait(container) { defs.impls_of_trait(container).to_vec() } else { vec![container] };
        let is_doubtful = |block: &DefId| {
            if applies { defs.has_unknown_bound(*block) } else { !defs.predicates(*block).is_empty() }
        };
        blocks.into_iter().filter(is_doubtful).any(|block| {
            self.solver.probe(|solver| {
                let (args, own) = (solver.fresh_args(def), solver.fresh_args(block));
                let is_its = block == container
                    || solver.table.unify(&args[0], &defs.self_type(block).substitute(&own));
                // Inside the impl, its bounds hold.
                is_its && fits(solver, def, &args) && defs.container(self.site.owner) != Some(block)
            })
        })
    }

    /// Refuses a choice of `chosen` among `candidates` that a doubtful one could overturn.
    fn refuse_doubt(&mut self, chosen: DefId, candidates: &[(Rank, DefId)], at: Span) {
        let doubtful = std::mem::take(&mut self.doubtful);
        let has_rival = || candidates.iter().any(|(_, other)| *other != chosen && !other.is_library);
        if let Some(&def) = doubtful
            .iter()
            .find(|&&def| def != chosen || has_rival() || OF_ALL.contains(&self.defs.name(def)))
        {
            let message =
                format!("cannot tell whether this is the `{}` of an impl with bounds", self.defs.name(def));
            let error =
                Diagnostic::new(at, message, "give each its own name, or call it by its trait's path");
            self.report(error.also(self.defs.item(def).span, "this one"));
        }
    }

    fn lacks(&self, ty: &Ty, name: &str) -> bool {
        let Head::Adt(def) = ty.head else { return false };
        let list = syn::punctuated::Punctuated::<syn::Ident, syn::Token![,]>::parse_terminated;
        let lacked = self.defs.flag(def, "lacks").and_then(|attr| attr.parse_args_with(list).ok());
        lacked.is_some_and(|lacked| lacked.iter().any(|known| known == name))
    }

    /// Refuses a method of the user's trait that a real method of one of the `passed` types could beat.
    fn refuse_rival(&mut self, def: DefId, passed: &[Ty], at: Span) {
        let defs = self.defs;
        let Some(container) = defs.container(def).filter(|it| !it.is_library && defs.is_trait(*it)) else {
            return;
        };
        let is_ours = |ty: &Ty| match ty.head {
            Head::Adt(def) => !def.is_library || defs.has_flag(def, "lacks") || self.is_wrapper(ty),
            head => matches!(
                head,
                Head::Ref(_) | Head::Param(..) | Head::Hidden(..) | Head::Associated(_) | Head::Tuple
            ),
        };
        let is_vague = |block: &DefId| {
            matches!(defs.self_type(*block).head, Head::Param(..)) && defs.has_unknown_bound(*block)
        };
        let is_for_std = passed
            .last()
            .is_some_and(|ty| matches!(self.without_references(ty).head, Head::Adt(def) if def.is_library));
        // Of these the library has or lists every method, and none of std's traits in the prelude has the name.
        let is_fully_known = |ty: &Ty| {
            let name = defs.name(def);
            matches!(self.without_references(ty).head, Head::Adt(def) if def.is_library && defs.has_flag(def, "complete"))
                && ![BLANKET, OF_ALL, OF_PRELUDE].iter().any(|names| names.contains(&name))
        };
        if is_for_std && !passed.last().is_some_and(is_fully_known)
            || !passed.iter().all(|ty| is_ours(&self.without_references(ty)))
            || defs.impls_of_trait(container).iter().any(is_vague)
        {
            let (name, owner) = (defs.name(def), defs.name(container));
            let message =
                format!("this call of `{name}` could go to a trait of this crate, or to a method of std");
            let error =
                Diagnostic::new(at, message, format!("call it by its path, as `{owner}::{name}(..)`"));
            self.report(error.also(defs.item(def).span, "the trait's method"));
        }
    }

    pub(super) fn refuse_spending(&mut self, def: DefId, at: Span) {
        if self.defs.has_flag(def, "spends") && !self.site.owner.is_library && !self.in_clause() {
            self.unsupported(
                at,
                "advancing an iterator that is kept in a variable",
                "make it and use it in one expression",
            );
        }
    }

    fn no_method<T>(&mut self, ty: &Ty, name: &str, at: Span) -> Option<T> {
        let shown = self.show(ty);
        let is_iterator =
            self.solver.may_hold(&TraitRef::new(self.defs.lang("std::iter::Iterator"), [ty.clone()]));
        let help = method_advice(name, &shown).unwrap_or(match (name, ty.head) {
            ("load" | "lock" | "read", _) if self.in_clause() => {
                "in a clause an atomic reads as its value and a lock as its contents, with no call"
            }
            (_, Head::Param(..)) => {
                "a generic value has `==`, `clone`, `hash`, and the methods of this crate's traits"
            }
            (_, Head::Adt(def)) if !def.is_library => {
                "put it in an inherent `impl`, or in a trait of this crate"
            }
            _ if is_iterator => "write a `for` loop over indices",
            _ => "see docs/subset.md for the supported methods",
        });
        self.unsupported(at, &format!("`{name}` on `{shown}`"), help);
        None
    }
}

/// Whether the impl that a method would come from is hidden from the method calls of this edition.
fn is_too_new(
    solver: &mut Solver,
    defs: &crate::defs::Defs,
    method: DefId,
    args: &[Ty],
    edition: Edition,
) -> bool {
    let Some(def) =
        defs.container(method).filter(|it| edition < Edition::E2024 && defs.is(*it, "IntoIterator"))
    else {
        return false;
    };
    let Answer::Yes(Source::Impl(block, _)) = solver.select(&TraitRef::new(def, [args[0].clone()])) else {
        return false;
    };
    let year = defs.flag(block, "by_method_since").and_then(|attr| attr.parse_args::<syn::LitInt>().ok());
    year.is_some_and(|year| year.base10_digits() == "2024" || edition < Edition::E2021)
}

fn is_place(expr: &Expr) -> bool {
    use ExprKind::*;
    matches!(expr.kind, Variable(_) | Field(..) | Deref(..) | Index(..) | OverloadedIndex(..) | Borrow(..))
}
