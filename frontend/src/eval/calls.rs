//! Calls of the user's functions and closures. Each is inlined.

use super::prelude::*;
use super::types::parameters;
use super::{Exits, Frame};
use crate::names::{Function, ItemId, ItemKind};
use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use std::collections::BTreeSet;
use vislin_model::LocalId;

/// A path that can be called.
#[derive(Clone)]
pub enum Callee {
    /// `owner` is the type whose impl it is in, and `generics` any arguments written after `::`.
    Local {
        item: ItemId,
        owner: Option<Ty>,
        generics: Vec<Ty>,
    },
    Constructor(Ty, usize),
    /// A function of a library type, or a derived one.
    Associated(Ty, String),
    /// Any other function of another crate, by its canonical path.
    Library(String),
}

pub struct Closure {
    pub syntax: syn::ExprClosure,
    frame: Frame,
    /// How many entries `Lowerer::assigned` had when it was made.
    assigned: usize,
}

impl<'a> Lowerer<'a> {
    pub(super) fn call_expr(&mut self, call: &syn::ExprCall) -> Lowering<Value> {
        if let Some(value) = self.clause_function(call)? {
            return Ok(value);
        }
        let callee = self.expr(&call.func)?;
        if let Some(Static::Function(Callee::Library(path))) = self.static_of(&callee.ty) {
            // An unknown function says more than whatever is wrong with its arguments.
            self.at(self.span(&call.func), |this| this.require_library_function(&path))?;
        }
        let args = self.exprs(&call.args)?;
        self.apply(&callee, args)
    }

    /// Calls a closure or a function.
    pub fn apply(&mut self, callee: &Value, mut args: Vec<Value>) -> Lowering<Value> {
        let mut ty = self.known(&callee.ty)?;
        while ty.head.is_reference() || ty.head == Head::Box {
            ty = self.known(&ty.arg(0))?;
        }
        let bound = self.bounded(&ty);
        for (arg, expected) in args.iter_mut().zip(bound.iter().flat_map(|(parameters, _)| parameters)) {
            *arg = self.coerce(arg.clone(), expected)?;
        }
        let result = match self.static_of(&ty) {
            Some(Static::Closure(closure)) => self.inline_closure(&closure, args)?,
            Some(Static::Function(callee)) => self.call(&callee, args)?,
            _ => {
                let help = "call a private function, or a closure that is written in the verified code";
                return self.refuse(format!("cannot call `{}`", self.types.show(&ty)), help);
            }
        };
        let result = self.settle(result)?;
        bound.map_or(Ok(result.clone()), |(_, expected)| self.coerce(result, &expected))
    }

    pub fn call(&mut self, callee: &Callee, args: Vec<Value>) -> Lowering<Value> {
        match callee {
            Callee::Local { item, owner, generics } => self.inline(*item, owner.clone(), generics, args),
            Callee::Constructor(ty, variant) => self.build(ty, *variant, args),
            Callee::Associated(ty, name) => self.associated(ty, name, args),
            Callee::Library(path) => self.library_function(path, &args),
        }
    }

    pub fn wrong_arity<T>(&self, name: &str, expected: usize) -> Lowering<T> {
        let plural = if expected == 1 { "" } else { "s" };
        self.refuse(format!("`{name}` takes {expected} argument{plural}"), "check that this compiles")
    }

    pub fn function(&self, item: ItemId) -> Lowering<(&'a syn::Signature, &'a syn::Block)> {
        let ItemKind::Fn(Function { sig, body: Some(body) }) = self.names.item(item).kind else {
            return self.unsupported("a function with no body", "call one that is written out in this crate");
        };
        if sig.asyncness.is_some() || sig.variadic.is_some() {
            let diagnostic = Diagnostic::new(
                self.span(sig),
                "an `async` function is not supported",
                "verify a blocking form",
            );
            return Err(diagnostic.into());
        }
        Ok((sig, body))
    }

    /// The arguments of `item::<..>`.
    pub(super) fn function_arguments(
        &mut self,
        item: ItemId,
        written: &[&syn::GenericArgument],
    ) -> Lowering<Vec<Ty>> {
        let parameters = parameters(&self.function(item)?.0.generics);
        written
            .iter()
            .zip(parameters)
            .map(|(argument, it)| self.generic_argument(argument, it.is_const))
            .collect()
    }

    /// The frame for the body of a function or a constant, in which its generics stand for the
    /// types of this one use.
    pub fn frame_of(&mut self, id: ItemId, owner: Option<Ty>, written: &[Ty]) -> Lowering<Frame> {
        let item = self.names.item(id);
        if self.frame.callers.contains(&id) {
            return self.unsupported(&format!("recursion, here in `{}`,", item.name), "write it as a loop");
        }
        self.tally.items.insert(id);
        let mut frame = Frame { call: Some(self.written_site(self.at)), ..Frame::new(item.scope) };
        frame.callers = self.frame.callers.iter().copied().chain([id]).collect();
        let block = item.parent.and_then(|parent| match self.names.item(parent).kind {
            ItemKind::Impl(block) => Some(block),
            _ => None,
        });
        let own = if let ItemKind::Fn(function) = item.kind { Some(&function.sig.generics) } else { None };
        for (generics, written) in [(block.map(|it| &it.generics), &[][..]), (own, written)] {
            for (position, parameter) in generics.into_iter().flat_map(parameters).enumerate() {
                let ty = written.get(position).cloned().unwrap_or_else(|| self.fresh());
                frame.generics.push((parameter.name, ty));
            }
        }
        if let (Some(block), Some(owner)) = (block, &owner) {
            let declared = self.in_frame(frame.clone(), |this| this.resolve_type(&block.self_ty))?;
            self.unify(owner, &declared)?;
        }
        let consts =
            block.map(|it| &it.generics).into_iter().chain(own).flat_map(syn::Generics::const_params);
        self.in_frame(frame.clone(), |this| this.require_usizes(consts))?;
        frame.self_ty = owner;
        if let Some(generics) = own {
            self.in_frame(frame.clone(), |this| this.note_generic_bounds(generics))?;
            self.check_annotations(id);
        }
        Ok(frame)
    }

    fn note_generic_bounds(&mut self, generics: &syn::Generics) -> Lowering<()> {
        for parameter in generics.type_params() {
            let ty = self.generic(&name_of(&parameter.ident))?;
            self.note_bounds(&ty, &parameter.bounds)?;
        }
        for predicate in generics.where_clause.iter().flat_map(|clause| &clause.predicates) {
            if let syn::WherePredicate::Type(predicate) = predicate
                && let Ok(ty) = self.resolve_type(&predicate.bounded_ty)
            {
                self.note_bounds(&ty, &predicate.bounds)?;
            }
        }
        Ok(())
    }

    /// The type of each parameter, `self` included.
    pub fn parameter_types(&mut self, signature: &syn::Signature) -> Lowering<Vec<Ty>> {
        self.resolve_types(signature.inputs.iter().map(|input| match input {
            syn::FnArg::Receiver(receiver) => &*receiver.ty,
            syn::FnArg::Typed(typed) => &*typed.ty,
        }))
    }

    pub fn bind_parameters(&mut self, signature: &syn::Signature, args: &[Value]) -> Lowering<()> {
        for (input, arg) in signature.inputs.iter().zip(args) {
            let arg = self.receive(arg.clone())?;
            match input {
                syn::FnArg::Typed(typed) => self.bind(&typed.pat, arg.into())?,
                syn::FnArg::Receiver(it) => {
                    self.declare("self", it.mutability.is_some() && it.reference.is_none(), arg)?
                }
            }
        }
        Ok(())
    }

    /// A guard that is passed to a function is dropped there, even if no variable takes it.
    fn receive(&mut self, arg: Value) -> Lowering<Value> {
        if self.types.holds_guard(&arg.ty) { self.own(arg) } else { Ok(arg) }
    }

    fn inline(
        &mut self,
        item: ItemId,
        owner: Option<Ty>,
        generics: &[Ty],
        args: Vec<Value>,
    ) -> Lowering<Value> {
        let (signature, body) = self.function(item)?;
        let frame = self.frame_of(item, owner, generics)?;
        let (parameters, result) = self.in_frame(frame.clone(), |this| {
            Lowering::Ok((this.parameter_types(signature)?, this.result_type(&signature.output)?))
        })?;
        if parameters.len() != args.len() {
            let count = parameters.len() - usize::from(signature.receiver().is_some());
            return self.wrong_arity(&name_of(&signature.ident), count);
        }
        let args = args.into_iter().zip(&parameters).map(|(arg, ty)| self.coerce(arg, ty));
        let args = args.collect::<Lowering<Vec<_>>>()?;
        self.run(frame, Some(result), |this| {
            this.bind_parameters(signature, &args)?;
            this.body(body)
        })
    }

    /// A constant is evaluated afresh wherever it is named.
    pub(super) fn inline_constant(
        &mut self,
        item: ItemId,
        owner: Option<Ty>,
        ty: &syn::Type,
        value: &syn::Expr,
    ) -> Lowering<Value> {
        let frame = self.frame_of(item, owner, &[])?;
        let ty = self.in_frame(frame.clone(), |this| this.resolve_type(ty))?;
        self.run(frame, Some(ty), |this| this.expr(value))
    }

    fn inline_closure(&mut self, closure: &Closure, args: Vec<Value>) -> Lowering<Value> {
        let syntax = &closure.syntax;
        if syntax.inputs.len() != args.len() {
            let message = format!("this closure should take {} arguments", args.len());
            return Err(Diagnostic::new(self.span(syntax), message, "check that this compiles").into());
        }
        self.closures.insert(self.span(syntax), true);
        self.check_captures(closure)?;
        let frame = Frame { first_own: LocalId(self.locals.len()), ..closure.frame.clone() };
        let result = match &syntax.output {
            syn::ReturnType::Default => None,
            syn::ReturnType::Type(_, ty) => Some(self.in_frame(frame.clone(), |this| this.resolve_type(ty))?),
        };
        self.run(frame, result, |this| {
            for (pattern, arg) in syntax.inputs.iter().zip(args) {
                let arg = this.receive(arg)?;
                this.bind(pattern, arg.into())?;
            }
            this.full_expr(&syntax.body)
        })
    }

    /// Lowers a body that `return` leaves. Most have no `return`, and then need no join.
    fn run(
        &mut self,
        frame: Frame,
        result: Option<Ty>,
        body: impl FnOnce(&mut Self) -> Lowering<Value>,
    ) -> Lowering<Value> {
        let exit = match result.clone() {
            Some(ty) => self.join(ty),
            None => self.open_join(),
        };
        let outer = std::mem::replace(&mut self.exits, Exits::returning_to(&exit));
        let value = self.in_frame(frame, |this| {
            let value = this.nested(|this| {
                this.scoped(ScopeKind::Temporaries, |this| this.scoped(ScopeKind::Variables, body))
            });
            if exit.is_used() {
                this.leave_with(&exit, value);
                return this.arrive(&exit);
            }
            match result {
                Some(ty) => this.coerce(value?, &ty),
                None => value,
            }
        });
        self.exits = outer;
        value
    }

    pub fn closure(&mut self, syntax: &syn::ExprClosure) -> Lowering<Value> {
        if syntax.asyncness.is_some() || syntax.constness.is_some() || syntax.movability.is_some() {
            return self.unsupported("this kind of closure", "use a plain one");
        }
        if !self.frame.in_clause {
            self.closures.entry(self.span(syntax)).or_insert(false);
        }
        let outer = self.frame.clone();
        let captured = if syntax.capture.is_some() { self.capture_copies(&syntax.body) } else { Ok(()) };
        let frame = std::mem::replace(&mut self.frame, outer);
        captured.map(|()| {
            self.make_static(Static::Closure(Rc::new(Closure {
                syntax: syntax.clone(),
                frame,
                assigned: self.assigned.len(),
            })))
        })
    }

    /// A closure is lowered as if it borrowed. One that consumes a variable takes it when it is made,
    /// which shows only if the variable is assigned before the call.
    fn check_captures(&mut self, closure: &Closure) -> Lowering<()> {
        let own = self.span(&closure.syntax);
        let is_outside = |at: &Span| at.file != own.file || !(own.start..own.end).contains(&at.start);
        let since: Vec<_> =
            self.assigned[closure.assigned..].iter().filter(|(_, at)| is_outside(at)).copied().collect();
        if since.is_empty() {
            return Ok(());
        }
        let captured = self.in_frame(closure.frame.clone(), |this| {
            let variables =
                words_of(&closure.syntax.body).into_iter().filter_map(|name| this.variable(&name));
            let may_move = |it: &Place| {
                !this.types.is_integer(&it.ty)
                    && !matches!(this.types.head(&it.ty), Head::Bool | Head::Shared)
            };
            variables.filter(may_move).map(|it| it.expr.op).collect::<Vec<_>>()
        });
        let Some(&(_, at)) = since.iter().find(|(local, _)| captured.contains(&Op::Local(*local))) else {
            return Ok(());
        };
        let message = "assigning to a variable that a closure may have taken is not supported";
        Err(Diagnostic::new(at, message, "pass it to the closure as an argument")
            .also(own, "the closure")
            .into())
    }

    /// Shadows each variable that a `move` closure may capture with a copy of it.
    fn capture_copies(&mut self, body: &syn::Expr) -> Lowering<()> {
        for name in words_of(body) {
            let Some(variable) = self.variable(&name).filter(|it| matches!(it.access, Access::Owned { .. }))
            else {
                continue;
            };
            if self.types.holds_guard(&variable.ty) {
                return self
                    .unsupported("a `move` closure that captures a lock guard", "leave out the `move`");
            }
            let value = self.read(&variable)?;
            self.declare(&name, false, value)?;
        }
        Ok(())
    }
}

fn words_of(body: &syn::Expr) -> BTreeSet<String> {
    let (mut pending, mut found): (Vec<TokenStream>, _) = (vec![body.to_token_stream()], BTreeSet::new());
    while let Some(tokens) = pending.pop() {
        for token in tokens {
            match token {
                TokenTree::Group(group) => pending.push(group.stream()),
                TokenTree::Ident(word) => drop(found.insert(name_of(&word))),
                TokenTree::Punct(_) | TokenTree::Literal(_) => {}
            }
        }
    }
    found
}
