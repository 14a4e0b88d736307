//! The macros of std that have a meaning here.

use super::Fragment;
use super::prelude::*;
use crate::names::{Namespace, Res};
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::visit::Visit;
use syn::{Token, token};

impl Lowerer<'_> {
    pub(super) fn macro_call(&mut self, call: &syn::Macro) -> Lowering<Value> {
        let res = self.names.resolve(self.frame.scope, &call.path, Namespace::Macro)?;
        let name = if let Res::External(path) = &res { path.strip_prefix("std::") } else { None };
        match name {
            Some("panic" | "unreachable" | "todo" | "unimplemented") => Ok(self.panic(Panic::Unreachable)),
            Some("vec") => self.vec_macro(call),
            Some("matches") => self.matches_macro(call),
            Some(name @ ("assert" | "assert_eq" | "assert_ne")) => self.assertion(call, name),
            Some(name @ ("debug_assert" | "debug_assert_eq" | "debug_assert_ne")) => {
                self.debug_assertion(call, name)
            }
            _ => {
                let name = call.path.segments.last().map(|last| name_of(&last.ident)).unwrap_or_default();
                let help = "write it out, or use a private function; `vec!`, `matches!`, `panic!` and `assert!` work";
                self.unsupported(&format!("the macro `{name}!`"), help)
            }
        }
    }

    fn parse_arguments<T>(&self, call: &syn::Macro, parser: impl Parser<Output = T>) -> Lowering<T> {
        call.parse_body_with(parser)
            .map_err(|error| self.refusal(error.to_string(), "check that this compiles"))
    }

    /// Attributes inside a macro call or a clause are neither applied nor checked by anything else.
    pub(super) fn refuse_attributes(&self, expr: &syn::Expr) -> Lowering<()> {
        struct Finder<'e>(Option<&'e syn::Attribute>);
        impl<'e> Visit<'e> for Finder<'e> {
            fn visit_attribute(&mut self, attr: &'e syn::Attribute) {
                self.0.get_or_insert(attr);
            }
        }
        let mut finder = Finder(None);
        finder.visit_expr(expr);
        let message = "an attribute inside a macro call or a clause is not supported";
        finder.0.map_or(Ok(()), |attr| {
            Err(Diagnostic::new(self.names.span(attr), message, "move it outside").into())
        })
    }

    /// Its first `count` arguments. A panic's message is never evaluated, since no panic happens.
    fn leading_arguments(&self, call: &syn::Macro, count: usize) -> Lowering<Vec<syn::Expr>> {
        let all = self.parse_arguments(call, Punctuated::<syn::Expr, Token![,]>::parse_terminated)?;
        let leading: Vec<_> = all.into_iter().take(count).collect();
        leading.iter().try_for_each(|expr| self.refuse_attributes(expr))?;
        Ok(leading)
    }

    fn assertion(&mut self, call: &syn::Macro, name: &str) -> Lowering<Value> {
        let is_comparison = !name.ends_with("assert");
        self.scoped(ScopeKind::Temporaries, |this| {
            let condition = match &this.leading_arguments(call, 1 + usize::from(is_comparison))?[..] {
                [condition] if !is_comparison => this.truth(condition)?,
                [left, right] => {
                    let (left, right) = (this.operand(left)?, this.operand(right)?);
                    let equal = this.equal(&left, &right)?;
                    if name.ends_with("_eq") { equal } else { equal.negated() }
                }
                _ => return this.wrong_arity(name, 1 + usize::from(is_comparison)),
            };
            this.assert(condition, Panic::Assertion);
            Ok(Value::unit())
        })
    }

    /// A release build leaves it out. If that makes a difference, the proof covers both builds.
    fn debug_assertion(&mut self, call: &syn::Macro, name: &str) -> Lowering<Value> {
        let is_debug = Expr::predicate(Op::DebugBuild, []);
        match self.fragment(|this| this.assertion(call, name))? {
            Fragment::Pure(_, checks) => {
                for mut check in checks {
                    check.kind.rewrite(&|condition| is_debug.clone().implies(condition.clone()));
                    self.graph.push(check);
                }
            }
            Fragment::Impure(_) => {
                self.when(is_debug, |this| this.assertion(call, name).map(drop))?;
            }
        }
        Ok(Value::unit())
    }

    /// A `bool` that may be either.
    pub fn choose(&mut self) -> Expr {
        let (local, choice) = self.temporary(Type::Bool);
        self.emit(StmtKind::Choose(local));
        choice
    }

    fn vec_macro(&mut self, call: &syn::Macro) -> Lowering<Value> {
        let repetition = |input: ParseStream| {
            Ok((input.parse::<syn::Expr>()?, input.parse::<Token![;]>()?, input.parse::<syn::Expr>()?))
        };
        let Ok((element, _, length)) = call.parse_body_with(repetition) else {
            let array = self.array(&self.leading_arguments(call, usize::MAX)?)?;
            return Ok(Value::new(array.expr, Head::Seq(SeqKind::Vec).of([array.ty.arg(0)])));
        };
        [&element, &length].into_iter().try_for_each(|expr| self.refuse_attributes(expr))?;
        let (element, length) = (self.expr(&element)?, self.expr_as(&length, &Ty::usize())?);
        self.require_derived(&element.ty, "Clone")?;
        let ty = Head::Seq(SeqKind::Vec).of([element.ty.clone()]);
        self.repeated(element, length.expr, ty)
    }

    fn matches_macro(&mut self, call: &syn::Macro) -> Lowering<Value> {
        let arguments = |input: ParseStream| {
            let (scrutinee, _) = (input.parse::<syn::Expr>()?, input.parse::<Token![,]>()?);
            let pattern = syn::Pat::parse_multi_with_leading_vert(input)?;
            let guard =
                input.parse::<Option<token::If>>()?.map(|_| input.parse::<syn::Expr>()).transpose()?;
            input.parse::<Option<Token![,]>>().map(|_| (scrutinee, pattern, guard))
        };
        let (scrutinee, pattern, guard) = self.parse_arguments(call, arguments)?;
        guard.iter().chain([&scrutinee]).try_for_each(|expr| self.refuse_attributes(expr))?;
        guard.iter().try_for_each(|guard| self.check_guarded(&pattern, guard))?;
        let scrutinee = self.place(&scrutinee)?;
        let (end, otherwise) = (self.join(Ty::bool()), self.join(Ty::unit()));
        self.scoped(ScopeKind::Variables, |this| {
            let (matches, bindings) = this.destructure(&pattern, scrutinee)?;
            this.leave_unless(matches, &otherwise)?;
            if this.declare_all(bindings)? {
                return this.unsupported("binding a lock guard in `matches!`", "use `ref`, or a `match`");
            }
            guard.iter().for_each(|guard| this.condition(guard, &otherwise));
            this.leave(&end, Value::truth(true)).map(|()| Value::never())
        })?;
        self.arrive(&otherwise)?;
        self.leave(&end, Value::truth(false))?;
        self.arrive(&end)
    }
}
