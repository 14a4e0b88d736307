//! The macros of std that have a meaning here. Each becomes what it expands to.

use super::{Checker, Expect};
use crate::names::{Namespace, Res};
use crate::source::name_of;
use crate::ty::{Head, Mutability, Ty};
use crate::typed::{
    Adjustment, Arm, BinaryOp, Block, Deref, Expr, ExprKind, Literal, Marks, Pat, PatKind, Stmt, UnaryOp,
    VarId,
};
use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::visit::Visit;
use syn::{Token, token};
use vislin_model::{Panic, Span};

impl Checker<'_, '_> {
    pub(super) fn macro_call(&mut self, call: &syn::Macro, expect: &Expect, span: Span) -> Expr {
        let res =
            match self.defs.names(self.site.owner).resolve(self.site.scope, &call.path, Namespace::Macro) {
                Ok(res) => res,
                Err(error) => return self.report(error),
            };
        let expanded = match if let Res::External(path) = &res { path.strip_prefix("std::") } else { None } {
            Some("panic" | "unreachable" | "todo" | "unimplemented") => {
                self.argument_list(call).map(|_| self.panic(Panic::Unreachable, call.tokens.clone(), span))
            }
            Some(name @ ("ptr::addr_of" | "ptr::addr_of_mut")) => self
                .argument_list(call)
                .and_then(|mut all| all.pop())
                .map(|place| self.raw_borrow(&place, name.ends_with("mut"), span)),
            Some("vec") => self.vec_macro(call, expect, span),
            Some("matches") => self.matches_macro(call, span),
            Some(name @ ("assert" | "assert_eq" | "assert_ne")) => self.assertion(call, name, span),
            Some(name @ ("debug_assert" | "debug_assert_eq" | "debug_assert_ne")) => {
                self.maybe(|this| this.assertion(call, name, span)).map(|assertion| {
                    let block = Block {
                        label: None,
                        stmts: vec![Stmt::Expr(Marks::default(), assertion)],
                        tail: None,
                        end: span,
                    };
                    let block = self.node(ExprKind::Block(block), Ty::unit(), span);
                    self.node(ExprKind::Debug(Box::new(block)), Ty::unit(), span)
                })
            }
            _ => {
                let name = call.path.segments.last().map(|last| name_of(&last.ident)).unwrap_or_default();
                let help = "write it out, or use a private function; `vec!`, `matches!`, `panic!` and `assert!` work";
                Some(self.unsupported(span, &format!("the macro `{name}!`"), help))
            }
        };
        expanded.unwrap_or_else(|| self.failed(span))
    }

    fn parse_arguments<T>(&mut self, call: &syn::Macro, parser: impl Parser<Output = T>) -> Option<T> {
        call.parse_body_with(parser)
            .map_err(|error| self.error(self.span(call), error.to_string(), self.doubt()))
            .ok()
    }

    fn argument_list(&mut self, call: &syn::Macro) -> Option<Vec<syn::Expr>> {
        let all = self.parse_arguments(call, Punctuated::<syn::Expr, Token![,]>::parse_terminated)?;
        all.iter().all(|expr| self.has_no_attributes(expr)).then(|| all.into_iter().collect())
    }

    /// Attributes inside a macro call or a clause are neither applied nor checked by anything else, so one is an error.
    pub(super) fn has_no_attributes(&mut self, expr: &syn::Expr) -> bool {
        struct Finder<'e>(Option<&'e syn::Attribute>);
        impl<'e> Visit<'e> for Finder<'e> {
            fn visit_attribute(&mut self, attr: &'e syn::Attribute) {
                self.0.get_or_insert(attr);
            }
        }
        let mut finder = Finder(None);
        finder.visit_expr(expr);
        let at = finder.0.map(|attr| self.defs.names(self.site.owner).span(attr));
        at.map(|at| self.unsupported(at, "an attribute inside a macro call or a clause", "move it outside"))
            .is_none()
    }

    /// Its message is never evaluated, since no panic happens. A closure would still capture what that mentions.
    fn panic(&mut self, panic: Panic, message: TokenStream, span: Span) -> Expr {
        let (mut pending, mut mentioned): (_, Vec<VarId>) = (vec![message], Vec::new());
        while let Some(tokens) = pending.pop() {
            for token in tokens {
                match token {
                    TokenTree::Group(group) => pending.push(group.stream()),
                    TokenTree::Ident(word) => mentioned.extend(self.scope.find(&name_of(&word))),
                    TokenTree::Literal(text) => {
                        let text = text.to_string();
                        let names =
                            text.split('{').skip(1).filter_map(|field| field.split(['}', ':']).next());
                        mentioned.extend(
                            names.filter(|name| !name.is_empty()).filter_map(|name| self.scope.find(name)),
                        );
                    }
                    TokenTree::Punct(_) => {}
                }
            }
        }
        self.node(ExprKind::Panic(panic, mentioned), Head::Never.into(), span)
    }

    fn assertion(&mut self, call: &syn::Macro, name: &str, span: Span) -> Option<Expr> {
        let count = if name.ends_with("assert") { 1 } else { 2 };
        let arguments = self.argument_list(call)?;
        let Some((operands, message)) = arguments.split_at_checked(count) else {
            return Some(self.error(
                span,
                format!("`{name}!` takes {count} or more arguments"),
                self.doubt(),
            ));
        };
        let check = |this: &mut Self, holds: Expr| {
            let condition =
                Box::new(this.node(ExprKind::Unary(UnaryOp::Not, Box::new(holds)), Ty::bool(), span));
            let then = Box::new(this.panic(
                Panic::Assertion,
                message.iter().map(ToTokens::to_token_stream).collect(),
                span,
            ));
            this.node(
                ExprKind::If { condition, then, otherwise: None, marks: Marks::default() },
                Ty::unit(),
                span,
            )
        };
        if let [condition] = operands {
            let holds = self.expr_as(condition, &Ty::bool());
            return Some(check(self, holds));
        }

        // `match (&a, &b) { (left, right) => if !(*left == *right) { panic!() } }`
        let (mut borrowed, mut bindings, mut sides) = (Vec::new(), Vec::new(), Vec::new());
        for operand in operands {
            let operand = self.expr(operand, &Expect::Nothing);
            let (ty, reference) = (self.ty(&operand), self.autoref(operand, Mutability::Shared));
            let var = self.variable("", &self.ty(&reference), false, span);
            bindings.push((
                bindings.len(),
                Pat { kind: PatKind::Bind { var, by_ref: None, inner: None }, ty: reference.ty, span },
            ));
            let side = self.node(ExprKind::Variable(var), self.ty(&reference), span);
            sides.push(self.adjust(side, [(Adjustment::Deref(Deref::Reference), ty)]));
            borrowed.push(reference);
        }
        let (right, left, op) =
            (sides.pop()?, sides.pop()?, if name.ends_with("_eq") { BinaryOp::Eq } else { BinaryOp::Ne });
        let holds = self.operate(op, false, left, span, |this, ty| {
            this.unify(&this.ty(&right), ty, span);
            right
        });
        let pair = self.construct(Head::Tuple.of(borrowed.iter().map(|it| self.ty(it))), 0, borrowed, span);
        let arm = Arm {
            pat: Pat { kind: PatKind::Fields(0, bindings), ty: pair.ty, span },
            guard: None,
            body: check(self, holds),
            lin: None,
        };
        Some(self.node(ExprKind::Match(Box::new(pair), vec![arm]), Ty::unit(), span))
    }

    fn vec_macro(&mut self, call: &syn::Macro, expect: &Expect, span: Span) -> Option<Expr> {
        let expected = self.expected(expect).filter(|ty| self.defs.is_type(ty, "Sequence"));
        let element = expected.map_or_else(|| self.fresh(), |ty| ty.arg(0));
        let repetition = |input: ParseStream| {
            Ok((input.parse::<syn::Expr>()?, input.parse::<Token![;]>()?, input.parse::<syn::Expr>()?))
        };
        let Ok((value, _, count)) = call.parse_body_with(repetition) else {
            let listed = self.argument_list(call)?;
            let array = self.array(listed.iter().collect(), &Expect::Hint(Head::Slice.of([element])), span);
            return Some(self.call_library("std::vec::listed", vec![array], span));
        };
        (self.has_no_attributes(&value) && self.has_no_attributes(&count)).then_some(())?;
        let args = vec![self.expr_as(&value, &element), self.expr_as(&count, &Ty::usize())];
        Some(self.call_library("std::vec::repeated", args, span))
    }

    fn matches_macro(&mut self, call: &syn::Macro, span: Span) -> Option<Expr> {
        let arguments = |input: ParseStream| {
            let (scrutinee, _) = (input.parse::<syn::Expr>()?, input.parse::<Token![,]>()?);
            let pattern = syn::Pat::parse_multi_with_leading_vert(input)?;
            let guard =
                input.parse::<Option<token::If>>()?.map(|_| input.parse::<syn::Expr>()).transpose()?;
            input.parse::<Option<Token![,]>>().map(|_| (scrutinee, pattern, guard))
        };
        let (scrutinee, pattern, guard) = self.parse_arguments(call, arguments)?;
        guard.iter().chain([&scrutinee]).all(|expr| self.has_no_attributes(expr)).then_some(())?;
        let scrutinee = self.expr(&scrutinee, &Expect::Nothing);
        let (pat, guard) = self.scoped(|this| {
            (
                this.pattern(&pattern, &this.ty(&scrutinee)),
                guard.map(|guard| this.maybe(|this| this.condition(&guard))),
            )
        });
        let [yes, no] =
            [true, false].map(|truth| self.node(ExprKind::Literal(Literal::Bool(truth)), Ty::bool(), span));
        let rest = Arm {
            pat: Pat { kind: PatKind::Wild, ty: scrutinee.ty, span },
            guard: None,
            body: no,
            lin: None,
        };
        let arms = vec![Arm { pat, guard, body: yes, lin: None }, rest];
        Some(self.node(ExprKind::Match(Box::new(scrutinee), arms), Ty::bool(), span))
    }
}
