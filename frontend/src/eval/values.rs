//! Values, and the temporaries that keep them from changing.

use super::prelude::*;
use super::{Callee, Closure};
use crate::library::{Hasher, Iter, Window};
use crate::limits;
use vislin_model::{Local, LocalId, Root, Shape};

/// An expression larger than this goes into a temporary, so that repeating it cannot blow up.
const LARGEST_INLINE: usize = 24;

/// A value that has been computed. No later statement changes what `expr` evaluates to: it is
/// [settled](Lowerer::settle), or it is a `&T`, whose target the borrow checker holds still.
#[derive(Clone)]
pub struct Value {
    pub expr: Expr,
    pub ty: Ty,
}

/// A value that exists only while lowering. Its type names it, and the model holds nothing.
#[derive(Clone)]
pub enum Static {
    Closure(Rc<Closure>),
    Function(Callee),
    Iter(Rc<Iter>),
    Window(Rc<Window>),
    Hasher(Hasher),
}

impl Value {
    pub fn new(expr: Expr, ty: impl Into<Ty>) -> Self {
        Self { expr, ty: ty.into() }
    }

    pub fn unit() -> Self {
        Self::new(Expr::unit(), Ty::unit())
    }

    pub fn never() -> Self {
        Self::new(Expr::unit(), Head::Never)
    }

    /// Stands for something whose refusal has been noted.
    pub fn error() -> Self {
        Self::new(Expr::unit(), Head::Error)
    }

    pub fn bool(expr: Expr) -> Self {
        Self::new(expr, Head::Bool)
    }

    pub fn truth(value: bool) -> Self {
        Self::bool(Expr::bool(value))
    }

    pub fn usize(expr: Expr) -> Self {
        Self::new(expr, Int::USIZE)
    }
}

impl Lowerer<'_> {
    pub fn local(&mut self, name: Option<Name>, ty: Type) -> (LocalId, Expr) {
        let id = LocalId(self.locals.len());
        self.locals.push(Local { name, ty: ty.clone() });
        (id, Expr::local(id, ty))
    }

    /// A local that is not set again while any value mentions it.
    pub fn temporary(&mut self, ty: Type) -> (LocalId, Expr) {
        let (id, expr) = self.local(None, ty);
        self.stable.insert(id);
        (id, expr)
    }

    pub fn model_place(&self, expr: &Expr) -> Lowering<vislin_model::Place> {
        // Only a pass that has a type wrong can get this far with something else.
        vislin_model::Place::new(expr.clone()).ok_or(Refusal::Unknown(self.at))
    }

    /// Emits an assignment, with no regard to ownership.
    pub fn assign(&mut self, place: &Expr, value: Expr) {
        let result = self.model_place(place);
        let Some(place) = self.recover(result) else { return };
        if let (Root::Local(local), true) = (place.shape().root, self.looks_negative(&value)) {
            self.wrapped.insert(local);
        }
        self.emit(StmtKind::Assign { place, value: value.simplified() });
    }

    /// What `expr` evaluates to now, in a form that later statements leave alone.
    pub fn snapshot(&mut self, expr: Expr) -> Expr {
        let expr = expr.simplified();
        let is_small = expr.size() <= LARGEST_INLINE && !expr.contains(&|part| part.op.binder().is_some());
        if is_small && self.is_stable(&expr) {
            return expr;
        }
        let (_, temporary) = self.temporary(expr.ty.clone());
        self.assign(&temporary, expr);
        temporary
    }

    /// `expr`, or a snapshot if it has grown large.
    pub fn abridged(&mut self, expr: Expr) -> Expr {
        if expr.size() <= LARGEST_INLINE { expr } else { self.snapshot(expr) }
    }

    /// Makes good the promise of [`Value`], and gives an owner to any guard in it.
    pub fn settle(&mut self, value: Value) -> Lowering<Value> {
        if self.types.holds_guard(&value.ty) {
            return if self.drops.is_owned(&value.expr) { Ok(value) } else { self.own(value) };
        }
        let is_borrowed = self.types.is_plain_reference(&value.ty);
        Ok(Value {
            expr: if is_borrowed { self.abridged(value.expr) } else { self.snapshot(value.expr) },
            ty: value.ty,
        })
    }

    pub fn is_stable(&self, expr: &Expr) -> bool {
        match expr.op {
            Op::Local(local) => self.stable.contains(&local),
            Op::Abs => self.role != Role::Spec,
            Op::Len => self.is_stable_part(&expr.args[0], false),
            _ => self.is_stable_part(expr, true),
        }
    }

    /// The length of a table of atomics never changes, though its contents do.
    fn is_stable_part(&self, expr: &Expr, with_contents: bool) -> bool {
        match vislin_model::Place::new(expr.clone()).filter(vislin_model::Place::is_shared) {
            Some(place) => {
                let read = place.shape();
                let overlaps = |cell: &Shape| cell.covers(&read) || (with_contents && read.covers(cell));
                !self.cells.iter().any(overlaps) && place.operands().iter().all(|it| self.is_stable(it))
            }
            None if with_contents => expr.args.iter().all(|arg| self.is_stable(arg)),
            None => self.is_stable(expr),
        }
    }

    pub(super) fn check_depth(&self, ty: &Ty) -> Lowering<()> {
        if self.types.is_deeper_than(ty, limits::TYPE_DEPTH) {
            let help = "link nodes through `crossbeam_epoch::Atomic`, and keep other types shallow";
            return self.unsupported("a type that is recursive or nested this deep", help);
        }
        Ok(())
    }

    /// The borrow checker does not watch a raw pointer, which could so outlive its target.
    pub(super) fn refuse_raw_pointer(&self, ty: &Ty) -> Lowering<()> {
        if self.types.mentions(ty, &|head| *head == Head::RawPtr) {
            return self
                .unsupported("keeping a raw pointer", "pass it straight to `ptr::read`, or use a reference");
        }
        Ok(())
    }

    /// Refuses the types that Rust can write and the model cannot hold.
    pub fn check_storable(&self, ty: &Ty) -> Lowering<()> {
        self.check_depth(ty)?;
        self.refuse_raw_pointer(ty)?;
        let has_bad_key = |part: &Ty| {
            matches!(part.head, Head::Set(_) | Head::Map(_)) && !self.types.layout(&part.arg(0)).is_key()
        };
        if let Some(found) = self.types.find(ty, &has_bad_key) {
            let help = "key it by integers, bools, strings, a type parameter, or tuples and structs of them";
            return self.unsupported(&format!("a key of type `{}`", self.types.show(&found.arg(0))), help);
        }
        let hides_guard =
            |part: &Ty| self.types.variants(part).is_empty() && !matches!(part.head, Head::Guard(_));
        match self.types.find(ty, &|part| hides_guard(part) && self.types.holds_guard(part)) {
            Some(found) => self.unsupported(
                &format!("a lock guard inside `{}`", self.types.show(&found)),
                "keep each guard in a variable, a tuple, a struct or an `Option`",
            ),
            None => Ok(()),
        }
    }

    #[track_caller]
    pub fn make_static(&mut self, thing: Static) -> Value {
        let kind = match thing {
            Static::Closure(_) => "closure",
            Static::Function(_) => "function",
            Static::Iter(_) => "iterator",
            Static::Window(_) => "subslice",
            Static::Hasher(_) => "hasher",
        };
        let site = self.site();
        self.statics.insert(site, thing);
        Value::new(Expr::unit(), Head::Static(site, kind))
    }

    pub fn static_of(&self, ty: &Ty) -> Option<Static> {
        let Head::Static(site, _) = self.types.head(ty) else { return None };
        self.statics.get(&site).cloned()
    }

    /// The result of a call that cannot be lowered until its result type `ty` is known.
    pub fn undetermined(&mut self, ty: &Ty) -> Value {
        self.undetermined.get_or_insert(self.at);
        Value::new(terms::unspecified(self.types.layout(ty)), ty.clone())
    }
}
