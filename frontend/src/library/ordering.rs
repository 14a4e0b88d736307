//! The derived order of tuples, structs, `Option`s and enums with no fields.

use crate::eval::prelude::*;
use vislin_model::IntType;

impl Lowerer<'_> {
    /// `left < right`, or `left <= right`.
    pub fn precedes(&mut self, left: &Value, right: &Value, or_equal: bool) -> Lowering<Expr> {
        let (left, right) = (self.peeled(left)?, self.peeled(right)?);
        if [&left, &right].iter().any(|side| self.types.is_integer(&side.ty)) {
            let (a, b, _) = self.integers(&left, &right)?;
            return Ok(if or_equal { a.at_most(b) } else { a.less(b) });
        }
        self.unify(&right.ty, &left.ty)?;
        let less = self.is_less(&left.ty, &left.expr, &right.expr)?;
        ["PartialEq", "PartialOrd"].iter().try_for_each(|name| self.require_derived(&left.ty, name))?;
        Ok(if or_equal { less.or(left.expr.equals(right.expr)) } else { less })
    }

    /// `min`, `max` and `cmp`.
    pub(super) fn order_method(&mut self, this: &Value, name: &str, other: &Value) -> Lowering<Value> {
        let less = self.precedes(this, other, false)?;
        let (a, b) = (self.peeled(this)?, self.peeled(other)?);
        self.require_derived(&a.ty, "Ord")?;
        Ok(match name {
            // On two references these give a reference.
            "min" => Value::new(terms::choose(less, &a.expr, &b.expr), other.ty.clone()),
            "max" => Value::new(terms::choose(less, &b.expr, &a.expr), other.ty.clone()),
            _ => {
                let ty = Ty::from(Head::Comparison);
                let [below, equal, above] =
                    [0, 1, 2].map(|it| Expr::leaf(Op::Variant(it), self.types.layout(&ty)));
                let not_less = terms::choose(terms::equal(&a.expr, &b.expr), &equal, &above);
                Value::new(terms::choose(less, &below, &not_less), ty)
            }
        })
    }

    fn is_less(&mut self, ty: &Ty, a: &Expr, b: &Expr) -> Lowering<Expr> {
        self.spend()?;
        let ty = self.known(ty)?;
        let variants = self.types.variants(&ty);
        Ok(match ty.head {
            _ if self.types.is_integer(&ty) => terms::less(a, b),
            _ if self.types.is_plain_reference(&ty) => self.is_less(&ty.arg(0), a, b)?,
            Head::Bool => a.clone().negated().and(b.clone()),
            Head::Option if !self.is_pointer(&ty) => {
                let inside = self.is_less(&ty.arg(0), &terms::payload(a, 1, 0), &terms::payload(b, 1, 0))?;
                b.clone().is_variant(1).and(a.clone().is_variant(0).or(inside))
            }
            Head::Tuple | Head::Adt(_) if !self.types.is_enum(&ty) => {
                let mut less = Expr::bool(false);
                for (index, (_, field)) in variants.iter().flat_map(|it| it.fields.iter().enumerate()).rev() {
                    let (a, b) = (terms::field(a, index), terms::field(b, index));
                    less = self.is_less(field, &a, &b)?.or(a.equals(b).and(less));
                }
                less
            }
            Head::Adt(item) if variants.iter().all(|variant| variant.fields.is_empty()) => {
                let mut rank = |it: &Expr| {
                    self.discriminant(item, &Value::new(it.clone(), ty.clone()), IntType::Unbounded)
                };
                rank(a)?.less(rank(b)?)
            }
            _ => {
                let help =
                    "order integers, bools, enums with no fields, or tuples, structs and `Option`s of those";
                return self.unsupported(&format!("ordering `{}`", self.types.show(&ty)), help);
            }
        })
    }
}
