//! Dispatch on each kind of expression.

use super::aggregates::member_name;
use super::prelude::*;
use crate::limits;
use vislin_model::{Root, Shape};

impl Lowerer<'_> {
    pub fn expr(&mut self, expr: &syn::Expr) -> Lowering<Value> {
        self.evaluate(expr, |this, place| this.read(&place))
    }

    pub fn place(&mut self, expr: &syn::Expr) -> Lowering<Place> {
        self.evaluate(expr, |_, place| Ok(place))
    }

    fn evaluate<T>(
        &mut self,
        expr: &syn::Expr,
        then: impl FnOnce(&mut Self, Place) -> Lowering<T>,
    ) -> Lowering<T> {
        self.spend()?;
        self.at(self.expr_span(expr), |this| {
            let place = this.locate(expr)?;
            if this.types.head(&place.ty) == Head::Error {
                return Err(Refusal::Unknown(this.at));
            }
            then(this, place)
        })
    }

    /// Counts one unit of work against the limit.
    pub fn spend(&mut self) -> Lowering<()> {
        self.work += 1;
        if self.work > limits::LOWERED_SIZE { Err(Refusal::Unknown(self.at)) } else { Ok(()) }
    }

    fn locate(&mut self, expr: &syn::Expr) -> Lowering<Place> {
        match expr {
            syn::Expr::Paren(inner) => self.place(&inner.expr),
            syn::Expr::Group(inner) => self.place(&inner.expr),
            syn::Expr::Path(path) => self.path_expr(path),
            syn::Expr::Field(field) => {
                let base = self.place(&field.base)?;
                self.field(base, &member_name(&field.member))
            }
            syn::Expr::Index(index) => {
                let mut base = self.place(&index.expr)?;
                // The index may point the reference elsewhere, but by then it has been followed.
                if self.types.head(&base.ty).is_reference() {
                    base = self.deref(&base)?.unwrap_or(base);
                }
                let key = self.expr(&index.index)?;
                self.index(base, &key)
            }
            syn::Expr::Unary(syn::ExprUnary { op: syn::UnOp::Deref(_), expr, .. }) => {
                let pointer = self.place(expr)?;
                self.explicit_deref(pointer)
            }
            _ => {
                let value = self.compute(expr)?;
                let value = self.settle(value)?;
                Ok(self.extend(expr, value)?.into())
            }
        }
    }

    fn explicit_deref(&mut self, pointer: Place) -> Lowering<Place> {
        let ty = self.known(&pointer.ty)?;
        match self.deref(&pointer)? {
            Some(target) => Ok(target),
            // A clause has read through it already.
            None if self.frame.in_clause => Ok(pointer),
            None => self.refuse(
                format!("cannot dereference `{}`", self.types.show(&ty)),
                "`*` works on references, lock guards, `Box`, `Arc`, `Owned`, `CachePadded` and `ManuallyDrop`",
            ),
        }
    }

    fn compute(&mut self, expr: &syn::Expr) -> Lowering<Value> {
        use syn::Expr as E;
        match expr {
            E::Lit(literal) => self.literal(&literal.lit, false),
            E::Unary(unary) => self.unary(unary),
            E::Binary(binary) => self.binary(binary),
            E::Cast(cast) => self.cast(cast),
            E::Assign(assign) => {
                let value = self.place(&assign.right)?;
                self.assign_to(&assign.left, value).map(|()| Value::unit())
            }
            E::Reference(borrow) => {
                let place = self.place(&borrow.expr)?;
                self.borrow(&place, borrow.mutability.is_some())
            }
            E::Tuple(tuple) => {
                let values = self.exprs(&tuple.elems)?;
                self.tuple(values)
            }
            E::Struct(literal) => self.struct_literal(literal),
            E::Array(array) => self.array(&array.elems),
            E::Repeat(repeat) => {
                let (value, length) = (self.expr(&repeat.expr)?, self.const_argument(&repeat.len)?);
                let (count, ty) = (self.const_value(&length)?, Head::Array.of([value.ty.clone(), length]));
                self.repeated(value, count, ty)
            }
            E::Range(range) => self.range(range),
            E::Call(call) => self.call_expr(call),
            E::MethodCall(call) => self.method_call(call),
            E::Closure(closure) => self.closure(closure),
            E::Macro(call) => self.macro_call(&call.mac),

            E::Block(block) => self.labelled_block(block),
            E::Unsafe(syn::ExprUnsafe { block, .. }) | E::Const(syn::ExprConst { block, .. }) => {
                self.block(block)
            }
            E::If(branch) => self.if_expr(branch),
            E::Match(choice) => self.match_expr(choice),
            E::Try(attempt) => self.try_expr(attempt),
            E::Loop(_) | E::While(_) | E::ForLoop(_) => self.loop_expr(expr),
            E::Break(_) | E::Continue(_) | E::Return(_) => self.jump_expr(expr),

            E::Let(_) => {
                self.unsupported("`let` in this position", "use it in the condition of an `if` or a `while`")
            }
            E::Async(_) | E::Await(_) | E::Yield(_) => {
                self.unsupported("`async` code", "verify a blocking form")
            }
            E::RawAddr(_) => self.unsupported("`&raw`", "use a reference or a `Shared`"),
            E::TryBlock(_) => self.unsupported("a `try` block", "move it into a private function"),
            _ => self.unsupported("this kind of expression", "see docs/subset.md for the supported forms"),
        }
    }

    pub fn exprs<'e>(&mut self, exprs: impl IntoIterator<Item = &'e syn::Expr>) -> Lowering<Vec<Value>> {
        exprs.into_iter().map(|expr| self.expr(expr)).collect()
    }

    /// `target = source`, where `target` may be `_` or a tuple of targets.
    fn assign_to(&mut self, target: &syn::Expr, source: Place) -> Lowering<()> {
        match target {
            syn::Expr::Infer(_) => return Ok(()),
            syn::Expr::Paren(inner) => return self.assign_to(&inner.expr, source),
            syn::Expr::Array(_) | syn::Expr::Call(_) | syn::Expr::Struct(_) => {
                return self.unsupported(
                    "assigning to the parts of an array or a struct",
                    "use a `let`, or a tuple",
                );
            }
            _ => {}
        }
        let value = self.read(&source)?;
        let syn::Expr::Tuple(targets) = target else {
            let place = self.place(target)?;
            if let Some(Shape { root: Root::Local(local), .. }) = Shape::of(&place.expr) {
                self.assigned.push((local, self.at));
            }
            return self.write(&place, value);
        };
        let shape = Head::Tuple.of(targets.elems.iter().map(|_| self.fresh()).collect::<Vec<_>>());
        let source = Place::from(self.coerce(value, &shape)?);
        let mut targets = targets.elems.iter().enumerate();
        targets.try_for_each(|(index, target)| self.assign_to(target, self.field_of(&source, 0, index)))
    }

    pub(super) fn literal(&mut self, literal: &syn::Lit, negated: bool) -> Lowering<Value> {
        match literal {
            syn::Lit::Bool(value) => Ok(Value::bool(Expr::bool(value.value))),
            syn::Lit::Byte(byte) => Ok(Value::new(Expr::int(byte.value().into()), Int::all()[0])),
            syn::Lit::Int(number) => self.integer_literal(number, negated),
            syn::Lit::Str(text) => {
                Ok(Value::new(self.string(&text.value()), Head::Ref.of([Head::Str.into(), self.fresh()])))
            }
            syn::Lit::Float(_) => self.unsupported("a floating-point number", "keep its bits in an integer"),
            _ => self.unsupported("this kind of literal", "use an integer, a `bool` or a string"),
        }
    }

    fn integer_literal(&mut self, number: &syn::LitInt, negated: bool) -> Lowering<Value> {
        let ty = match (number.suffix(), Int::named(number.suffix())) {
            ("", _) => {
                let site = self.written_site(self.span(number));
                self.types.integer(site, if self.frame.in_clause { Int::UNBOUNDED } else { Int::I32 })
            }
            (_, Some(int)) => int.into(),
            (suffix, None) => {
                return self.unsupported(&format!("`{suffix}`"), "use integers of up to 64 bits");
            }
        };
        let bounds = self.int_range(&ty).bounds().filter(|_| !self.frame.in_clause);
        let (min, max) = bounds.unwrap_or((-(1 << 64), 1 << 64));
        match number.base10_parse::<i128>().map(|value| if negated { -value } else { value }) {
            Ok(value) if (min..=max).contains(&value) => Ok(Value::new(Expr::int(value), ty)),
            _ => self.refuse(
                format!("this number does not fit `{}`", self.types.show(&ty)),
                "give it a wider type",
            ),
        }
    }
}
