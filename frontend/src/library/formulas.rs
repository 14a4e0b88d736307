//! The functions that only clauses have: quantifiers, the heap's, and sets of operations.

use super::iterators::{Iter, Source, Stage};
use crate::eval::prelude::*;
use crate::eval::{Fragment, first_name};
use vislin_model::{Domain, MethodId};

impl Lowerer<'_> {
    pub fn clause_function(&mut self, call: &syn::ExprCall) -> Lowering<Option<Value>> {
        let name = match &*call.func {
            syn::Expr::Path(path) if self.frame.in_clause => {
                path.path.get_ident().map(name_of).unwrap_or_default()
            }
            _ => return Ok(None),
        };
        let reach = |from: &Expr, to: &Expr| Expr::predicate(Op::Reach, [from.clone(), to.clone()]);
        let args: Vec<&syn::Expr> = call.args.iter().collect();
        Ok(Some(match (&*name, &args[..]) {
            ("forall", [syn::Expr::Closure(closure)]) => self.forall(closure)?,
            ("forall", _) => return self.refuse("`forall` takes a closure", "write `forall(|k: T| ..)`"),
            ("writers", [cell]) => self.writers(cell)?,
            ("nodes", []) => self.node_type().map(|_| self.iterator(Source::Nodes.into()))?,
            ("chain", [start]) => {
                self.pointer_in(start).map(|start| self.iterator(Source::Chain(start).into()))?
            }
            ("reach", [from, to]) => Value::bool(reach(&self.pointer_in(from)?, &self.pointer_in(to)?)),
            ("between", [first, middle, last]) => {
                let (first, middle, last) =
                    (self.pointer_in(first)?, self.pointer_in(middle)?, self.pointer_in(last)?);
                Value::bool(reach(&first, &middle).and(reach(&middle, &last)))
            }
            ("nodes", _) => return self.wrong_arity(&name, 0),
            ("chain" | "writers", _) => return self.wrong_arity(&name, 1),
            ("reach", _) => return self.wrong_arity(&name, 2),
            ("between", _) => return self.wrong_arity(&name, 3),
            _ => return Ok(None),
        }))
    }

    /// An argument of `reach`, `between` or `chain`.
    fn pointer_in(&mut self, expr: &syn::Expr) -> Lowering<Expr> {
        let value = self.expr(expr)?;
        self.at(self.span(expr), |this| {
            let pointer = this.pointer(&value)?;
            this.link_of(pointer.clone()).map(|_| pointer)
        })
    }

    /// In a clause, any kind of pointer to a node.
    pub fn pointer(&mut self, value: &Value) -> Lowering<Expr> {
        let value = self.peeled(value)?;
        let expected = Head::Shared.of([self.node_type()?]);
        self.unify(&value.ty, &expected).map(|()| value.expr)
    }

    pub(super) fn link_of(&mut self, pointer: Expr) -> Lowering<Expr> {
        let node = self.node_place(pointer)?.expr;
        match node.ty.fields().iter().position(|field| field.ty == Type::Ptr) {
            Some(link) => Ok(terms::field(&node, link)),
            None => {
                self.refuse("the nodes of this object have no link to follow", "compare pointers with `==`")
            }
        }
    }

    fn forall(&mut self, closure: &syn::ExprClosure) -> Lowering<Value> {
        let (mut binders, mut args) = (Vec::new(), Vec::new());
        for input in &closure.inputs {
            let syn::Pat::Type(typed) = input else {
                return self.refuse("`forall` needs the type of each variable", "write `forall(|k: T| ..)`");
            };
            let ty = self.resolve_type(&typed.ty)?;
            let layout = self.types.layout(&ty);
            if !layout.is_key() {
                let help = "use integers, bools or a type parameter; for nodes write `nodes().all(..)`";
                return self.unsupported(&format!("`forall` over `{}`", self.types.show(&ty)), help);
            }
            let binder = self.binder(&first_name(input).unwrap_or_else(|| "k".into()), layout);
            args.push(Value::new(Expr::bound(&binder), ty));
            binders.push(binder);
        }
        let body = self.closure(closure)?;
        match self
            .fragment(|this| this.apply(&body, args).and_then(|value| this.coerce(value, &Ty::bool())))?
        {
            Fragment::Pure(body, _) => Ok(Value::bool(
                binders
                    .into_iter()
                    .rfold(body.expr, |body, binder| Expr::all(binder, Domain::Type, [], body)),
            )),
            Fragment::Impure(impurity) => self.impure_clause(impurity),
        }
    }

    /// `lin`, `vis` or `writers(cell)`
    pub fn operations(&mut self, member: Op, cell: Option<Expr>) -> Lowering<Value> {
        if !self.subject.tracks_writers || self.role == Role::Constructor {
            let help = "mark a method `#[monotonic(reads)]`, or speak of `abs` and `view`";
            return self.refuse(
                "operations are recorded only for an object with a `#[monotonic(reads)]` method",
                help,
            );
        }
        Ok(self.iterator(Source::Operations(member, cell).into()))
    }

    fn writers(&mut self, cell: &syn::Expr) -> Lowering<Value> {
        let mut place = self.place(cell)?;
        loop {
            let head = self.known(&place.ty)?.head;
            if head.is_cell() {
                return self.operations(Op::Wrote, Some(place.expr));
            }
            match if head == Head::Shared { None } else { self.deref(&place)? } {
                Some(inner) if matches!(head, Head::Guard(_)) => {
                    return self.operations(Op::Wrote, Some(inner.expr));
                }
                Some(inner) => place = inner,
                None => {
                    return self.refuse(
                        "`writers` takes an atomic or a lock",
                        "name a field of the object or of a node",
                    );
                }
            }
        }
    }

    /// `set.contains(operation)`
    pub fn has_operation(&mut self, set: &Value, operation: &Expr) -> Lowering<Expr> {
        let set = self.iter_of(set)?;
        self.is_among(&set, operation)
    }

    fn is_among(&mut self, set: &Iter, operation: &Expr) -> Lowering<Expr> {
        let exit = self.join(Ty::bool());
        for piece in set.pieces() {
            let only_filters = piece.stages.iter().all(|stage| matches!(stage, Stage::Filter(_)));
            if !matches!(piece.source, Source::Operations(..)) || !only_filters {
                return self.refuse(
                    "this is not a set of operations",
                    "use `lin`, `vis` or `writers(cell)`, with any `filter`",
                );
            }
            let skip = self.join(Ty::unit());
            self.item(&piece, operation, &skip)?;
            self.leave(&exit, Value::truth(true))?;
            self.arrive(&skip)?;
        }
        self.leave(&exit, Value::truth(false))?;
        Ok(self.arrive(&exit)?.expr)
    }

    pub(super) fn operations_method(&mut self, set: &Iter, call: &Call) -> Lowering<Option<Value>> {
        Ok(Some(Value::bool(match call.parts() {
            ("contains", [operation]) => {
                let operation = self.expect(operation, Head::Operation)?;
                self.is_among(set, &operation)?
            }
            ("is_empty", []) => self.search(set, false, None, &|_, _| Ok(Value::truth(false)))?.expr,
            ("before", [a, b])
                if matches!(set.source, Source::Operations(Op::InLin, _)) && set.stages.is_empty() =>
            {
                Expr::predicate(
                    Op::Before,
                    [self.expect(a, Head::Operation)?, self.expect(b, Head::Operation)?],
                )
            }
            _ => return Ok(None),
        })))
    }

    /// `operation.is(method)`
    pub fn operation_is(&mut self, operation: &Place, call: &syn::ExprMethodCall) -> Lowering<Value> {
        let name = match call.args.iter().collect::<Vec<_>>()[..] {
            [syn::Expr::Path(path)] => path.path.get_ident().map(name_of),
            _ => None,
        };
        match self
            .subject
            .methods
            .iter()
            .position(|&method| Some(&self.names.item(method).name) == name.as_ref())
        {
            Some(method) => {
                Ok(Value::bool(Expr::predicate(Op::Calls(MethodId(method)), [operation.expr.clone()])))
            }
            None => self.refuse("`is` takes the name of one of the object's methods", "write `o.is(put)`"),
        }
    }

    /// `operation.name`: its argument of that name, whichever method it is a call of.
    pub fn operation_argument(&mut self, operation: &Place, name: &str) -> Lowering<Value> {
        let mut found: Option<Value> = None;
        for (index, &method) in self.subject.methods.iter().enumerate() {
            let parameters = self.declared_parameters(method)?;
            let Some(position) = parameters.iter().position(|(known, _)| known.as_deref() == Some(name))
            else {
                continue;
            };
            let (id, ty) = (MethodId(index), parameters[position].1.clone());
            let own = Expr::new(Op::Argument(id, position), [operation.expr.clone()], self.types.layout(&ty));
            found = Some(match found {
                None => Value::new(own, ty),
                Some(other) if self.types.layout(&other.ty) == own.ty => {
                    let calls = Expr::predicate(Op::Calls(id), [operation.expr.clone()]);
                    Value::new(terms::choose(calls, &own, &other.expr), other.ty)
                }
                Some(_) => {
                    return self.refuse(
                        format!("the methods give `{name}` different types"),
                        "rename one of the parameters",
                    );
                }
            });
        }
        found.ok_or_else(|| {
            self.refusal(
                format!("no method has a parameter `{name}`"),
                "an operation's fields are its arguments",
            )
        })
    }
}
