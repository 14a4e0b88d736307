//! What the derived `==` and `<` are, and which types have them.

use super::value::{Place, Step, Value, Window};
use super::{Flow, Inliner};
use crate::concrete::{Info, Refusal};
use crate::mir::BinaryOp;
use crate::ty::Head;
use vislin_model::{Domain, Expr, IntType, Op, Type, terms};

/// Of two integers or two bools. `==` and `!=` take any type.
pub fn comparison(op: BinaryOp, a: &Expr, b: &Expr) -> Expr {
    let (one, size) = (Expr::int(1), super::intrinsics::some_size());
    let [a, b] = [(a, b), (b, a)]
        .map(|(own, other)| if *own == size && other.as_int() == Some(0) { &one } else { own });
    let less = |a: &Expr, b: &Expr| {
        if a.ty == Type::Bool { a.clone().negated().and(b.clone()) } else { terms::less(a, b) }
    };
    let holds = match op {
        BinaryOp::Lt => less(a, b),
        BinaryOp::Gt => less(b, a),
        BinaryOp::Le => less(b, a).negated(),
        BinaryOp::Ge => less(a, b).negated(),
        BinaryOp::Ne => terms::equal(a, b).negated(),
        _ => terms::equal(a, b),
    };
    holds.simplified()
}

impl Inliner<'_, '_> {
    /// `left == right`, for two references.
    pub(super) fn same(&mut self, left: &Value, right: &Value, ours: &Info, theirs: &Info) -> Flow<Expr> {
        let (left, right) = (self.through_references(left, ours)?, self.through_references(right, theirs)?);
        if let (Value::Pointer(left), Value::Pointer(right), true) = (&left, &right, self.mode.in_formula)
            && let Some(equal) = self.same_windows(left, right)?
        {
            return Ok(equal);
        }
        // In a clause, one side may be a literal that has no width of its own.
        let is_vague =
            |info: &Info| info.layout.as_ref().is_some_and(|it| it.contains(&|part| *part == Type::INT));
        let info = if is_vague(ours) { theirs } else { ours };
        let (a, b) = (self.contents(&left, info)?, self.contents(&right, info)?);
        if !(a.op == Op::Null || b.op == Op::Null || self.mode.in_formula)
            && let Some(node) =
                info.pointees().iter().find(|node| self.program.may_have_no_size(&self.program.info(node)))
        {
            let construct = format!("comparing pointers to `{}`, which may have no size,", self.show(node));
            return self.unsupported(
                &construct,
                "all such nodes have one address: give the node a field that has a size",
            );
        }
        Ok(a.equals(b))
    }

    /// The last of a chain of references, of which `reference` is the first.
    fn through_references(&mut self, reference: &Value, target: &Info) -> Flow<Value> {
        match reference {
            Value::Pointer(place) if target.ty.head.is_reference() => {
                self.raw(place).and_then(|inner| self.through_references(&inner, target.inner()))
            }
            _ => Ok(reference.clone()),
        }
    }

    /// `a[i..j] == b[i..k]`, index by index: the solver does badly on shifted copies.
    fn same_windows(&mut self, left: &Place, right: &Place) -> Flow<Option<Expr>> {
        if ![left, right].iter().any(|side| matches!(side.window, Window::Part(..))) {
            return Ok(None);
        }
        let ((lo, hi), (their_lo, _)) = (self.bounds(left)?, self.bounds(right)?);
        let index = self.binder("i", Type::INT);
        let [ours, theirs] =
            [left, right].map(|side| self.look(&side.then(Step::Index(Expr::bound(&index)))));
        let (ours, theirs) = (self.data(&ours)?, self.data(&theirs)?);
        if lo != their_lo || !terms::agree(&ours.ty, &theirs.ty) {
            return Ok(None);
        }
        Ok(Some(self.length(left)?.equals(self.length(right)?).and(Expr::all(
            index,
            Domain::Range,
            [lo, hi],
            ours.equals(theirs),
        ))))
    }

    /// `a < b`
    pub(super) fn is_less(&mut self, a: &Expr, b: &Expr, info: &Info) -> Flow<Expr> {
        match info.ty.head {
            Head::Int(_) | Head::Bool => Ok(comparison(BinaryOp::Lt, a, b)),
            _ if (info.ty.head.is_reference() || info.is_transparent)
                && info.all_parts().next().is_some() =>
            {
                self.is_less(a, b, info.inner())
            }
            Head::Tuple => self.are_fields_less(a, b, info, 0),
            Head::Adt(def) if matches!(a.ty, Type::Enum(_)) => {
                let mut less = self.discriminant(def, a, IntType::Unbounded)?.less(self.discriminant(
                    def,
                    b,
                    IntType::Unbounded,
                )?);
                for variant in 0..info.parts.len() {
                    let both = a.clone().is_variant(variant).and(b.clone().is_variant(variant));
                    less = less.or(both.and(self.are_fields_less(a, b, info, variant)?));
                }
                Ok(less.simplified())
            }
            Head::Adt(_) if matches!(a.ty, Type::Record(_)) => self.are_fields_less(a, b, info, 0),
            _ => {
                let help = "order integers, bools, or tuples, structs and enums of those";
                self.unsupported(&format!("ordering `{}`", self.show(&info.ty)), help)
            }
        }
    }

    fn are_fields_less(&mut self, a: &Expr, b: &Expr, info: &Info, variant: usize) -> Flow<Expr> {
        let mut less = Expr::bool(false);
        for (field, part) in info.parts[variant].iter().enumerate().rev() {
            let [a, b] = [a, b].map(|side| super::places::part_of(side, &Step::Field { variant, field }));
            less = self.is_less(&a, &b, part)?.or(a.equals(b).and(less));
        }
        Ok(less)
    }

    /// Refuses a type that gets the trait `name` from anything but `#[derive]`.
    pub(super) fn require_derived(&mut self, info: &Info, name: &str) -> Flow<()> {
        match self.not_derived(info, name).filter(|_| !self.frame().in_clause) {
            Some(found) => self.refuse(&Refusal::not_derived(name, &found)),
            None => Ok(()),
        }
    }

    fn not_derived(&self, info: &Info, name: &str) -> Option<String> {
        let (defs, shown) = (self.program.defs, || Some(self.show(&info.ty)));
        match info.ty.head {
            Head::Ref(_) if name == "Clone" => None,
            // What is in an `Arc` is shared, not cloned, which comes to the same for plain data only.
            _ if name == "Clone" && defs.is_type(&info.ty, "Arc") => {
                shown().filter(|_| info.has_cell || info.needs_drop)
            }
            Head::Adt(def) if !def.is_library && !defs.adt(def).derives(name) => shown(),
            Head::Adt(def)
                if def.is_library
                    && (info.has_own_drop
                        || (info.has_cell
                            && defs.has_flag(def, "shared")
                            && !defs.adt(def).derives(name))) =>
            {
                shown()
            }
            _ => info.all_parts().find_map(|part| self.not_derived(part, name)),
        }
    }
}
