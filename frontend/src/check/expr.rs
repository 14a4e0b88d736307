//! Dispatch on each kind of expression, and those that only build a value.

use super::{Checker, Expect};
use crate::defs::member_name;
use crate::ty::{Head, Int, Mutability, Ty};
use crate::typed::{Adjustment, Expr, ExprKind, Literal};
use vislin_model::Span;

impl Checker<'_, '_> {
    pub(super) fn expr(&mut self, expr: &syn::Expr, expect: &Expect) -> Expr {
        let span = self.expr_span(expr);
        if self.is_too_large() {
            return self.failed(span);
        }
        self.solver.at = span;
        let typed = self.dispatch(expr, expect, span);
        self.flow.diverges |= self.ty(&typed).head == Head::Never;
        typed
    }

    fn dispatch(&mut self, expr: &syn::Expr, expect: &Expect, span: Span) -> Expr {
        use syn::Expr as E;
        match expr {
            E::Paren(syn::ExprParen { expr, .. }) | E::Group(syn::ExprGroup { expr, .. }) => {
                self.expr(expr, expect)
            }
            E::Lit(literal) => self.literal(&literal.lit, false, expect, span),
            E::Path(path) => self.path_expr(path.qself.as_ref(), &path.path, span),
            E::Field(field) => self.field(field, span),
            E::Index(index) => self.index(index, span),
            E::Reference(borrow) => self.borrow(borrow, expect, span),

            E::Unary(syn::ExprUnary { op: syn::UnOp::Deref(_), expr, .. }) => self.explicit_deref(expr, span),
            E::Unary(unary) => self.unary(unary, expect, span),
            E::Binary(binary) => self.binary(binary, span),
            E::Cast(cast) => self.cast(cast, span),
            E::Assign(assign) => self.assign(assign, span),

            E::Tuple(tuple) => self.tuple(tuple, expect, span),
            E::Struct(literal) => self.struct_literal(literal, expect, span),
            E::Array(array) => self.array(array.elems.iter().collect(), expect, span),
            E::Repeat(repeat) => self.repeat(repeat, expect, span),
            E::Range(range) => self.range(range, span),

            E::Call(call) => self.call(call, expect, span),
            E::MethodCall(call) => self.method_call(call, expect, span),
            E::Closure(closure) => self.closure(closure, expect, span),
            E::Macro(call) => self.macro_call(&call.mac, expect, span),

            E::Block(block) => self.block(&block.block, block.label.as_ref(), expect),
            E::Unsafe(syn::ExprUnsafe { block, .. }) | E::Const(syn::ExprConst { block, .. }) => {
                self.block(block, None, expect)
            }
            E::If(branch) => self.if_expr(branch, expect, span),
            E::Match(choice) => self.match_expr(choice, expect, span),
            E::Try(attempt) => self.try_expr(attempt, span),
            E::Loop(_) | E::While(_) | E::ForLoop(_) => self.loop_expr(expr, expect, span),
            E::Break(_) | E::Continue(_) | E::Return(_) => self.jump(expr, span),

            E::Let(_) => self.unsupported(
                span,
                "`let` in this position",
                "use it in the condition of an `if` or a `while`",
            ),
            E::Async(_) | E::Await(_) | E::Yield(_) => {
                self.unsupported(span, "`async` code", "verify a blocking form")
            }
            E::RawAddr(raw) => {
                self.raw_borrow(&raw.expr, matches!(raw.mutability, syn::PointerMutability::Mut(_)), span)
            }
            E::TryBlock(_) => self.unsupported(span, "a `try` block", "move it into a private function"),
            _ => self.unsupported(
                span,
                "this kind of expression",
                "see docs/subset.md for the supported forms",
            ),
        }
    }

    /// The expected type, with its head as far as it is known.
    pub(super) fn expected(&mut self, expect: &Expect) -> Option<Ty> {
        expect.ty().map(|ty| self.solved(ty))
    }

    pub(super) fn literal(
        &mut self,
        literal: &syn::Lit,
        is_negated: bool,
        expect: &Expect,
        span: Span,
    ) -> Expr {
        let (literal, ty) = match literal {
            syn::Lit::Bool(value) => (Literal::Bool(value.value), Ty::bool()),
            syn::Lit::Byte(byte) => (Literal::Int(byte.value().into()), Int::U8.into()),
            syn::Lit::Str(text) => {
                (Literal::Str(text.value().into()), Ty::from(Head::Str).borrowed(Mutability::Shared))
            }
            syn::Lit::Int(number) => {
                let expected =
                    expect.ty().map(|ty| self.shallow(ty)).filter(|ty| matches!(ty.head, Head::Int(_)));
                let ty = match (number.suffix(), Int::named(number.suffix())) {
                    ("", _) => expected.unwrap_or_else(|| self.solver.table.integer()),
                    (_, Some(int)) => int.into(),
                    (suffix, None) => {
                        return self.unsupported(
                            span,
                            &format!("`{suffix}`"),
                            "use integers of up to 64 bits",
                        );
                    }
                };
                let Some(value) =
                    number.base10_parse::<i128>().ok().filter(|value| value.unsigned_abs() <= 1 << 64)
                else {
                    return self.error(span, "this number does not fit 64 bits", "use a smaller one");
                };
                (Literal::Int(if is_negated { -value } else { value }), ty)
            }
            syn::Lit::Float(_) => {
                return self.unsupported(span, "a floating-point number", crate::defs::FLOATS);
            }
            _ => {
                return self.unsupported(
                    span,
                    "this kind of literal",
                    "use an integer, a `bool` or a string",
                );
            }
        };
        self.node(ExprKind::Literal(literal), ty, span)
    }

    fn borrow(&mut self, borrow: &syn::ExprReference, expect: &Expect, span: Span) -> Expr {
        let target = self.expected(expect).filter(|ty| matches!(ty.head, Head::Ref(_) | Head::RawPtr(_)));
        let inner = target.map_or(Expect::Nothing, |ty| self.expect_of(&ty.arg(0)));
        let (operand, mutability) =
            (self.expr(&borrow.expr, &inner), Mutability::when(borrow.mutability.is_some()));
        let ty = self.ty(&operand).borrowed(mutability);
        self.node(ExprKind::Borrow(mutability, Box::new(operand)), ty, span)
    }

    /// `&raw const place` or `&raw mut place`
    pub(super) fn raw_borrow(&mut self, place: &syn::Expr, is_mutable: bool, span: Span) -> Expr {
        let (place, mutability) = (self.expr(place, &Expect::Nothing), Mutability::when(is_mutable));
        let ty = self.ty(&place);
        // This follows nothing, so the pointer may be null.
        if let ExprKind::Deref(crate::typed::Deref::Raw, pointer) = place.kind {
            return self.adjust(*pointer, [(Adjustment::Retype, Head::RawPtr(mutability).of([ty]))]);
        }
        let reference =
            self.node(ExprKind::Borrow(mutability, Box::new(place)), ty.borrowed(mutability), span);
        self.adjust(reference, [(Adjustment::Raw, Head::RawPtr(mutability).of([ty]))])
    }

    /// A value that is to become a slice is an array or a `Vec` until then. One that is to become a raw pointer
    /// stays a reference for as long as it can.
    pub(super) fn expect_of(&self, ty: &Ty) -> Expect {
        if matches!(self.shallow(ty).head, Head::Slice | Head::Str | Head::RawPtr(_)) {
            Expect::Hint(ty.clone())
        } else {
            Expect::Type(ty.clone())
        }
    }

    pub(super) fn construct(&mut self, ty: Ty, variant: usize, fields: Vec<Expr>, span: Span) -> Expr {
        self.node(
            ExprKind::Construct { variant, fields: fields.into_iter().enumerate().collect(), base: None },
            ty,
            span,
        )
    }

    fn tuple(&mut self, tuple: &syn::ExprTuple, expect: &Expect, span: Span) -> Expr {
        let expected =
            self.expected(expect).filter(|ty| ty.head == Head::Tuple && matches!(expect, Expect::Type(_)));
        let fields = tuple.elems.iter().enumerate().map(|(position, field)| {
            match expected.as_ref().and_then(|ty| ty.args.get(position)) {
                Some(ty) => self.expr_as(field, ty),
                None => self.expr(field, &Expect::Nothing),
            }
        });
        let fields: Vec<Expr> = fields.collect();
        self.construct(Head::Tuple.of(fields.iter().map(|field| self.ty(field))), 0, fields, span)
    }

    fn struct_literal(&mut self, literal: &syn::ExprStruct, expect: &Expect, span: Span) -> Expr {
        let Some((ty, variant)) = self.struct_path(literal.qself.as_ref(), &literal.path) else {
            literal.fields.iter().for_each(|field| drop(self.expr(&field.expr, &Expect::Type(Ty::error()))));
            return self.failed(span);
        };
        let types: Vec<Ty> =
            self.defs.field_types(&ty, variant).iter().map(|field| self.accept(field)).collect();
        let hints = self.expected_inputs(&types, &ty, expect);
        let mut fields = Vec::new();
        for field in &literal.fields {
            let Some(position) = self.member_position(&ty, variant, &field.member) else {
                return self.failed(span);
            };
            fields.push((position, self.argument(&field.expr, &hints[position], &types[position])));
        }
        let base = literal.rest.as_ref().map(|base| Box::new(self.expr_as(base, &ty)));
        if base.is_none()
            && !(0..types.len())
                .all(|position| fields.iter().filter(|(given, _)| *given == position).count() == 1)
        {
            return self.error(span, "each field needs one value", self.doubt());
        }
        self.node(ExprKind::Construct { variant, fields, base }, ty, span)
    }

    pub(super) fn member_position(&mut self, ty: &Ty, variant: usize, member: &syn::Member) -> Option<usize> {
        let (Head::Adt(def), name) = (ty.head, member_name(member)) else { return None };
        let position = self.defs.adt(def).variants[variant].position(&name);
        if position.is_none() {
            self.error(self.span(member), format!("`{}` has no field `{name}`", self.show(ty)), self.doubt());
        }
        position
    }

    fn element_type(&mut self, expect: &Expect) -> (Ty, Expect) {
        match self.expected(expect) {
            Some(ty) if matches!(ty.head, Head::Array | Head::Slice) => {
                self.branch_type(&Expect::Type(ty.arg(0)))
            }
            _ => self.branch_type(&Expect::Nothing),
        }
    }

    pub(super) fn array(&mut self, written: Vec<&syn::Expr>, expect: &Expect, span: Span) -> Expr {
        let ((mut element, _), mut elements) = (self.element_type(expect), Vec::new());
        for expr in written {
            let expr = self.expr(expr, &Expect::Type(element.clone()));
            self.join(&mut elements, &mut element, expr);
        }
        let ty = Head::Array.of([element, Head::Const(elements.len() as i128).into()]);
        self.node(ExprKind::Array(elements), ty, span)
    }

    fn repeat(&mut self, repeat: &syn::ExprRepeat, expect: &Expect, span: Span) -> Expr {
        let (element, _) = self.element_type(expect);
        let length = self.reading(|reader| reader.const_argument(&repeat.len));
        let (length, value) = (self.accept(&length), self.expr_as(&repeat.expr, &element));
        self.node(ExprKind::Repeat(Box::new(value)), Head::Array.of([element, length]), span)
    }

    fn range(&mut self, range: &syn::ExprRange, span: Span) -> Expr {
        let is_closed = matches!(range.limits, syn::RangeLimits::Closed(_));
        let name = match (range.start.is_some(), range.end.is_some()) {
            (true, true) => {
                if is_closed {
                    "RangeInclusive"
                } else {
                    "Range"
                }
            }
            (false, true) => {
                if is_closed {
                    "RangeToInclusive"
                } else {
                    "RangeTo"
                }
            }
            (true, false) => "RangeFrom",
            (false, false) => "RangeFull",
        };
        let end = if self.in_clause() { self.solver.table.integer() } else { self.fresh() };
        let ends = [&range.start, &range.end].into_iter().flatten().map(|written| {
            if !self.in_clause() {
                return self.expr_as(written, &end);
            }
            let number = self.integer_operand(written);
            self.adjust(number, [(Adjustment::Retype, end.clone())])
        });
        let ends: Vec<Expr> = ends.collect();
        let ty = self.defs.lang_type(&format!("std::ops::{name}"), ends.first().map(|_| end));
        self.construct(ty, 0, ends, span)
    }
}
