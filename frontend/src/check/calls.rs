//! Calls, and closures.

use super::{Checker, Expect};
use crate::ty::{Head, Predicate, TraitRef, Ty};
use crate::typed::{Closure, Expr, ExprKind, Function};
use vislin_model::Span;

/// What bounds say of a closure, before it is typed.
#[derive(Default)]
struct Deduced {
    inputs: Option<Ty>,
    output: Option<Ty>,
    is_once: bool,
}

impl Checker<'_, '_> {
    pub(super) fn call(&mut self, call: &syn::ExprCall, expect: &Expect, span: Span) -> Expr {
        if let Some(word) =
            self.clause_function(call, span).or_else(|| self.foreign_value(call, expect, span))
        {
            return word;
        }
        let callee = self.expr(&call.func, &Expect::Nothing);
        self.apply(callee, None, call.args.iter().collect(), expect, span)
    }

    /// The callee with any references followed, and the types of its parameters and of its result.
    fn callable(&mut self, callee: Expr, span: Span) -> Option<(Expr, Vec<Ty>, Ty)> {
        let steps = self.steps(&self.ty(&callee));
        for step in &steps {
            self.solver.at = span;
            let once = TraitRef::new(self.defs.lang("std::ops::FnOnce"), [step.ty.clone(), self.fresh()]);
            let (inputs, output) = match self.solver.call_signature(&step.ty) {
                Some(signature) => signature,
                None if matches!(step.ty.head, Head::Param(..) | Head::Hidden(..) | Head::Associated(_))
                    && self.solver.may_hold(&once) =>
                {
                    (
                        once.args[1].clone(),
                        self.solver.associated("std::ops::FnOnce::Output", once.args.iter().cloned()),
                    )
                }
                None => continue,
            };
            let inputs = self.known(&inputs, span).args.to_vec();
            return Some((self.adjust(callee, step.adjustments.clone()), inputs, output));
        }
        if !self.is_in_the_dark(&steps, span) {
            let help = "call a private function, or a closure that is written in the verified code";
            self.error(span, format!("cannot call `{}`", self.show(&self.ty(&callee))), help);
        }
        None
    }

    /// A method call has its receiver, and words for the method.
    pub(super) fn apply(
        &mut self,
        callee: Expr,
        receiver: Option<(Expr, String)>,
        written: Vec<&syn::Expr>,
        expect: &Expect,
        span: Span,
    ) -> Expr {
        let skipped = usize::from(receiver.is_some());
        let callable = self.callable(callee, span).filter(|(_, inputs, _)| {
            let count = inputs.len().saturating_sub(skipped);
            if inputs.len() != written.len() + skipped {
                let what = receiver.as_ref().map_or("this", |(_, words)| words);
                self.error(
                    span,
                    format!("{what} takes {count} argument{}", if count == 1 { "" } else { "s" }),
                    self.doubt(),
                );
            }
            inputs.len() == written.len() + skipped
        });
        let Some((callee, inputs, output)) = callable else {
            written.into_iter().for_each(|arg| drop(self.expr(arg, &Expect::Type(Ty::error()))));
            return self.failed(span);
        };
        let mut args: Vec<Expr> =
            receiver.map(|(receiver, _)| self.coerce(receiver, &inputs[0])).into_iter().collect();
        args.extend(self.arguments(&written, &inputs[skipped..], &output, expect));
        match self.ty(&callee) {
            ty @ Ty { head: Head::Constructor(def, variant), .. }
                if matches!(callee.kind, ExprKind::Item) =>
            {
                self.construct(Head::Adt(def).with(&ty.args), variant, args, span)
            }
            _ => self.node(ExprKind::Call(Box::new(callee), args), output, span),
        }
    }

    /// Closures come last, so that the other arguments can decide their parameters' types.
    fn arguments(
        &mut self,
        written: &[&syn::Expr],
        inputs: &[Ty],
        output: &Ty,
        expect: &Expect,
    ) -> Vec<Expr> {
        let hints = self.expected_inputs(inputs, output, expect);
        let mut args: Vec<Option<Expr>> = written.iter().map(|_| None).collect();
        for wants_closures in [false, true] {
            self.solve();
            for (position, arg) in written.iter().enumerate() {
                if matches!(arg, syn::Expr::Closure(_)) == wants_closures {
                    args[position] = Some(self.argument(arg, &hints[position], &inputs[position]));
                }
            }
        }
        args.into_iter().flatten().collect()
    }

    /// What `inputs` would be, were `output` just what is expected. It may yet be coerced, so nothing is decided.
    pub(super) fn expected_inputs(&mut self, inputs: &[Ty], output: &Ty, expect: &Expect) -> Vec<Ty> {
        let Expect::Type(expected) = expect else { return inputs.to_vec() };
        if self.in_clause() {
            return inputs.to_vec();
        }
        self.solver.probe(|solver| {
            solver.table.unify(output, expected);
            inputs.iter().map(|input| solver.table.resolve(input)).collect()
        })
    }

    pub(super) fn argument(&mut self, written: &syn::Expr, hint: &Ty, formal: &Ty) -> Expr {
        // A closure's bounds are on the parameter's own type.
        let is_vague = self.solver.table.is_free(hint);
        let expect = self.expect_of(if is_vague { formal } else { hint });
        let arg = self.expr(written, &expect);
        let Expect::Type(hint) = expect else { return self.coerce(arg, formal) };
        let arg = self.coerce(arg, &hint);
        if self.unify(&hint, formal, arg.span) { arg } else { self.failed(arg.span) }
    }

    /// A call of the library's function at `path`.
    pub(super) fn call_library(&mut self, path: &str, args: Vec<Expr>, span: Span) -> Expr {
        let def = self.defs.lang(path);
        let generics = self.solver.fresh_args(def);
        let callee = self.instance(def, &generics, span);
        let Some((callee, inputs, output)) = self.callable(callee, span) else { return self.failed(span) };
        let args = args.into_iter().zip(&inputs).map(|(arg, ty)| self.coerce(arg, ty)).collect();
        self.node(ExprKind::Call(Box::new(callee), args), output, span)
    }

    pub(super) fn closure(&mut self, syntax: &syn::ExprClosure, expect: &Expect, span: Span) -> Expr {
        if syntax.asyncness.is_some() || syntax.constness.is_some() || syntax.movability.is_some() {
            return self.unsupported(span, "this kind of closure", "use a plain one");
        }
        let deduced = self.expected(expect).map(|expected| self.deduce(&expected)).unwrap_or_default();
        let is_poisoned = self.expected(expect).is_some_and(|ty| ty.head == Head::Error);
        let inputs = Head::Tuple
            .of(syntax.inputs.iter().map(|_| if is_poisoned { Ty::error() } else { self.fresh() }));
        if deduced.inputs.is_some_and(|deduced| !self.solver.table.unify(&deduced, &inputs)) {
            return self.error(span, "this closure takes the wrong number of arguments", self.doubt());
        }
        let output = match &syntax.output {
            syn::ReturnType::Type(_, ty) => self.written_type(ty),
            syn::ReturnType::Default => deduced.output.unwrap_or_else(|| self.fresh()),
        };
        let (owner, number) = (self.site.owner, self.closures.len());
        self.closures.push(syntax.inputs.iter().cloned().collect());
        let outer = std::mem::take(&mut self.flow);
        self.flow.result = Some(output.clone());
        let function = self.scoped(|this| {
            let params =
                syntax.inputs.iter().zip(inputs.args.iter()).map(|(pat, ty)| this.pattern(pat, ty)).collect();
            Function { params, value: this.expr_as(&syntax.body, &output) }
        });
        self.flow = outer;
        let ty = Head::Closure(owner, number)
            .of([inputs, output].into_iter().chain(self.defs.generics(owner).identity().iter().cloned()));
        let closure = Closure { function, is_move: syntax.capture.is_some(), is_once: deduced.is_once };
        self.node(ExprKind::Closure(Box::new(closure)), ty, span)
    }

    fn deduce(&mut self, expected: &Ty) -> Deduced {
        let (mut deduced, mut repeats) = (Deduced::default(), false);
        for obligation in self.solver.pending() {
            match &obligation.predicate {
                predicate if self.shallow(&predicate.args()[0]) != *expected => {}
                Predicate::Holds(holds)
                    if ["Fn", "FnMut", "FnOnce"].iter().any(|name| self.defs.is(holds.def, name)) =>
                {
                    deduced.inputs = Some(holds.args[1].clone());
                    repeats |= !self.defs.is(holds.def, "FnOnce");
                }
                Predicate::Equals(associated, ty)
                    if associated.head == Head::Associated(self.defs.lang("std::ops::FnOnce::Output")) =>
                {
                    deduced.output.get_or_insert_with(|| ty.clone());
                }
                _ => {}
            }
        }
        Deduced { is_once: deduced.inputs.is_some() && !repeats, ..deduced }
    }
}
