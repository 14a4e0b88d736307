//! The words that only clauses have. A variable of the same name hides one.

use super::patterns::first_name;
use super::{Checker, Expect};
use crate::defs::{Base, Defs};
use crate::names::{ItemKind, Namespace};
use crate::solve::Solver;
use crate::source::name_of;
use crate::subject::Subject;
use crate::ty::{DefId, Head, Mutability, Predicate, Ty};
use crate::typed::{Expr, ExprKind, Ghost, Literal};
use vislin_model::Span;

/// The arguments of a call of `function`, which are its parameters but `self` and any epoch guard. Each comes
/// with its position among all, and its name.
pub fn parameters(defs: &Defs, function: DefId) -> Vec<(usize, Option<String>)> {
    let ItemKind::Fn(written) = defs.item(function).kind else { return Vec::new() };
    let signature = defs.signature(function);
    let is_guard =
        |ty: &Ty| defs.is_type(&if ty.head.is_reference() { ty.arg(0) } else { ty.clone() }, "Guard");
    let params =
        written.sig.inputs.iter().zip(&signature.inputs).enumerate().filter_map(|(position, (input, ty))| {
            match input {
                syn::FnArg::Typed(typed) if !is_guard(ty) => Some((position, first_name(&typed.pat))),
                _ => None,
            }
        });
    params.collect()
}

impl<'d> Checker<'d, '_> {
    fn subject(&self) -> Option<&'d Subject> {
        self.subject.filter(|_| self.in_clause())
    }

    /// One of the subject's types, in the words of this function's impl, if that is of the object or of a handle.
    pub(super) fn here(&self, ty: &Ty) -> Ty {
        /// What stands in `own` where `wanted` does in `given`.
        fn counterpart(wanted: &Ty, given: &Ty, own: &Ty) -> Option<Ty> {
            let mut args = given.args.iter().zip(own.args.iter()).filter(|_| given.head == own.head);
            (given == wanted)
                .then(|| own.clone())
                .or_else(|| args.find_map(|(given, own)| counterpart(wanted, given, own)))
        }
        let own = self.defs.self_type(self.defs.container(self.site.owner).unwrap_or(self.site.owner));
        match (ty.head, self.subject.and_then(|subject| subject.member(own.head))) {
            (Head::Abstract(..), Some(given)) => counterpart(ty, given, &own).unwrap_or_else(|| ty.clone()),
            _ => ty.map_args(|arg| self.here(arg)),
        }
    }

    /// A clause may call any function of the object or of its specification, whatever bounds their impls have.
    pub(super) fn bounds_of_the_object(&self) -> Vec<Predicate> {
        let (defs, mut bounds) = (self.defs, Vec::new());
        for owner in
            self.subject.iter().flat_map(|subject| [&subject.object, &subject.spec]).map(|ty| self.here(ty))
        {
            let Head::Adt(def) = owner.head else { continue };
            for block in defs.user().impls_of(def.item).iter().map(|&block| DefId::user(block)) {
                let args = Solver::new(defs).arguments_for(block, &owner);
                bounds.extend(args.iter().flat_map(|args| {
                    defs.predicates(block).iter().map(|it| it.substitute(args)).collect::<Vec<_>>()
                }));
            }
        }
        bounds.retain(|bound| matches!(bound.args()[0].head, Head::Param(..)));
        bounds
    }

    /// `abs`, `view`, `lin` or `vis`
    pub(super) fn clause_word(&mut self, name: &str, span: Span) -> Option<Expr> {
        let spec = self.here(&self.subject()?.spec);
        match name {
            "abs" => Some(self.node(ExprKind::Ghost(Ghost::Abs), spec, span)),
            "view" => Some(self.node(ExprKind::Ghost(Ghost::View), spec, span)),
            "lin" | "vis" => Some(self.operations(name, Vec::new(), span)),
            _ => None,
        }
    }

    fn operations(&mut self, name: &str, args: Vec<Expr>, span: Span) -> Expr {
        if self.subject().is_some_and(|subject| subject.tracks_writers) {
            return self.call_library(&format!("clause::{name}"), args, span);
        }
        let message = match name {
            "vis" => "only a `#[monotonic(reads)]` method has a `vis`",
            _ => "operations are recorded only for an object with a `#[monotonic(reads)]` method",
        };
        self.error(span, message, "speak of `abs` and `view`")
    }

    pub(super) fn clause_function(&mut self, call: &syn::ExprCall, span: Span) -> Option<Expr> {
        let (subject, syn::Expr::Path(path)) = (self.subject()?, &*call.func) else { return None };
        let (name, args) = (name_of(path.path.get_ident()?), call.args.iter().collect::<Vec<_>>());
        Some(match (&*name, &args[..], subject.nodes.first()) {
            ("forall", [syn::Expr::Closure(closure)], _)
                if closure.inputs.iter().all(|it| matches!(it, syn::Pat::Type(_))) =>
            {
                let body = self.closure(closure, &Expect::Nothing, span);
                let body = self.truth_valued(body);
                self.node(ExprKind::Ghost(Ghost::Forall(Box::new(body))), Ty::bool(), span)
            }
            ("forall", ..) => self.error(
                span,
                "`forall` takes a closure, with the type of each variable",
                "write `forall(|k: T| ..)`",
            ),
            ("could_return" | "was_helped" | "waiting" | "alive", ..)
                if self.is_users_word(&name, &path.path) =>
            {
                return None;
            }
            ("could_return" | "was_helped", ..) => {
                let (word, own) = (self.defs.lang(&format!("intrinsics::{name}")), self.site.owner);
                // A helper may serve methods with different results.
                let result = match subject.methods.contains(&own) {
                    true => vec![self.defs.signature(own).output.clone()],
                    false => self.solver.fresh_args(word).to_vec(),
                };
                let callee = self.instance(word, &result, span);
                self.apply(callee, None, args, &Expect::Nothing, span)
            }
            ("alive", ..) => self.alive(subject, &args, span),
            ("waiting", [cell], _) => self.waiting(cell, span),
            ("writers", [cell], _) => match self.cell_named(cell, "writers", span) {
                Ok(cell) => self.operations("writers", vec![cell], span),
                Err(error) => error,
            },
            ("nodes" | "chain" | "reach" | "between", _, None) => self.error(
                span,
                "the object has no nodes",
                "give it an `AtomicPtr` or a `crossbeam_epoch::Atomic`",
            ),
            ("nodes" | "chain" | "reach" | "between", _, Some(node)) => {
                let callee =
                    self.instance(self.defs.lang(&format!("clause::{name}")), &[self.here(node)], span);
                self.apply(callee, None, args, &Expect::Nothing, span)
            }
            ("writers" | "waiting", ..) => self.error(
                span,
                format!("`{name}` takes 1 argument"),
                "name a field of the object or of a node",
            ),
            _ => return None,
        })
    }

    /// `alive(Guard)`: how many handles of that type there are.
    fn alive(&mut self, subject: &Subject, args: &[&syn::Expr], span: Span) -> Expr {
        let named = match args {
            [syn::Expr::Path(it)] => self.defs.resolve(self.site, &it.path, Namespace::Type).ok(),
            _ => None,
        };
        let is_named =
            |def| named.as_ref().is_some_and(|it| matches!(it.base, Base::Def(found) if found == def));
        let Some(handle) = subject.handles.iter().position(|handle| is_named(handle.def)) else {
            return self.error(
                span,
                "`alive` takes the name of one of the object's handles",
                "write `alive(Guard)`",
            );
        };
        let handle = self.node(ExprKind::Literal(Literal::Int(handle as i128)), Ty::usize(), span);
        self.call_library("intrinsics::alive", vec![handle], span)
    }

    /// A function or a variable of the user's keeps its name.
    fn is_users_word(&self, name: &str, path: &syn::Path) -> bool {
        let resolved = self.defs.resolve(self.site, path, Namespace::Value);
        self.scope.find(name).is_some() || resolved.is_ok_and(|it| matches!(it.base, Base::Def(_)))
    }

    fn truth_valued(&mut self, closure: Expr) -> Expr {
        let result = self.ty(&closure).arg(1);
        if self.solver.are_alike(&result, &Ty::bool()) {
            closure
        } else {
            self.mismatch(&result, &Ty::bool(), closure.span)
        }
    }

    pub(super) fn waiting(&mut self, cell: &syn::Expr, span: Span) -> Expr {
        match self.cell_named(cell, "waiting", span) {
            Ok(cell) => self.call_library("clause::waiting", vec![cell], span),
            Err(error) => error,
        }
    }

    /// A reference to the atomic or the lock that `word` is given.
    fn cell_named(&mut self, cell: &syn::Expr, word: &str, span: Span) -> Result<Expr, Expr> {
        let place = self.expr(cell, &Expect::Nothing);
        let steps = self.steps(&self.ty(&place));
        let cell = steps.iter().enumerate().find_map(|(position, step)| match self.reads_as(&step.ty) {
            Some(_) => Some(step),
            None => steps.get(position + 1).filter(|_| self.defs.is_type(&step.ty, "Held")),
        });
        let Some(cell) = cell else {
            let message = format!("`{word}` takes an atomic or a lock");
            return Err(self.error(span, message, "name a field of the object or of a node"));
        };
        let place = self.adjust(place, cell.adjustments.clone());
        Ok(self.autoref(place, Mutability::Shared))
    }

    /// `operation.is(method)`, or `is_null` of any pointer. For any other call it hands the receiver back.
    pub(super) fn clause_method(
        &mut self,
        receiver: Expr,
        name: &str,
        call: &syn::ExprMethodCall,
        span: Span,
    ) -> Result<Expr, Expr> {
        let Some(subject) = self.subject().filter(|_| matches!(name, "is" | "is_null")) else {
            return Err(receiver);
        };
        let receiver = self.peel(receiver);
        if name != "is" || !self.defs.is_type(&self.ty(&receiver), "Operation") {
            return Err(receiver);
        }
        let wanted = match call.args.iter().collect::<Vec<_>>()[..] {
            [syn::Expr::Path(path)] => path.path.get_ident().map(name_of),
            _ => None,
        };
        Ok(
            match subject.methods.iter().position(|&method| Some(self.defs.name(method)) == wanted.as_deref())
            {
                Some(method) => {
                    self.node(ExprKind::Ghost(Ghost::Calls(Box::new(receiver), method)), Ty::bool(), span)
                }
                None => self.error(
                    span,
                    "`is` takes the name of one of the object's methods",
                    "write `o.is(put)`",
                ),
            },
        )
    }

    /// `operation.name`: its argument of that name, whichever method it is a call of.
    pub(super) fn operation_argument(&mut self, operation: Expr, name: &str, span: Span) -> Expr {
        let (defs, mut found, mut types) = (self.defs, Vec::new(), Vec::new());
        for (index, &method) in self.subject().iter().flat_map(|subject| subject.methods.iter()).enumerate() {
            let mut params = parameters(defs, method).into_iter().enumerate();
            let Some((argument, (position, _))) =
                params.find(|(_, (_, known))| known.as_deref() == Some(name))
            else {
                continue;
            };
            let (args, block) = (self.solver.fresh_args(method), defs.container(method).unwrap_or(method));
            let object = self.subject().map_or_else(Ty::error, |subject| self.here(&subject.object));
            self.solver.table.unify(&defs.self_type(block).substitute(&args), &object);
            types.push(self.accept(&defs.signature(method).inputs[position].substitute(&args)));
            found.push((index, argument));
        }
        match types.split_first() {
            None => self.error(
                span,
                format!("no method has a parameter `{name}`"),
                "an operation's fields are its arguments",
            ),
            Some((ty, others)) if others.iter().all(|other| self.solver.are_alike(ty, other)) => {
                self.node(ExprKind::Ghost(Ghost::Argument(Box::new(operation), found)), ty.clone(), span)
            }
            Some(_) => self.error(
                span,
                format!("the methods give `{name}` different types"),
                "rename one of the parameters",
            ),
        }
    }
}
