//! Places, and the four things that code does with one: read, write, borrow and deref.

use super::prelude::*;
use crate::ty::{Origin, OriginRoot};
use vislin_model::{LockMode, Root, Shape};

/// Where a value is. Every expression evaluates to one: a computed value is a temporary.
#[derive(Clone)]
pub struct Place {
    /// Reads it. Its pointer and indices are settled.
    pub expr: Expr,
    pub ty: Ty,
    /// The types of its pointer and indices.
    pub operands: Vec<Ty>,
    pub access: Access,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// A computed value. It gets a local only if it is to be changed or pointed at.
    Temporary,
    /// A variable that is just a name for a [`Value`].
    Alias,
    Owned {
        mutable: bool,
    },
    /// Behind a `&` or a read guard.
    Shared,
    /// Behind a `&mut` or an exclusive guard.
    Unique,
}

impl From<Value> for Place {
    fn from(value: Value) -> Self {
        Self::new(value.expr, value.ty, Access::Temporary)
    }
}

impl Place {
    pub fn new(expr: Expr, ty: Ty, access: Access) -> Self {
        Self { expr, ty, operands: Vec::new(), access }
    }

    pub fn part(&self, expr: Expr, ty: Ty) -> Self {
        Self { expr, ty, operands: self.operands.clone(), access: self.access }
    }

    /// Its value, for a use that comes before any other statement.
    pub fn unread(&self) -> Value {
        Value::new(self.expr.clone(), self.ty.clone())
    }

    pub fn retyped(&self, ty: Ty) -> Self {
        self.part(self.expr.clone(), ty)
    }

    /// An element of a sequence or a map.
    pub fn element(&self, index: &Value, ty: Ty) -> Self {
        let mut element = self.part(terms::element(&self.expr, &index.expr), ty);
        element.operands.push(index.ty.clone());
        element
    }

    /// Whether other threads can reach it.
    pub fn is_shared(&self) -> bool {
        Shape::of(&self.expr).is_some_and(|shape| matches!(shape.root, Root::Object | Root::Node))
    }
}

impl Lowerer<'_> {
    /// Copies or moves the value out of `place`.
    pub fn read(&mut self, place: &Place) -> Lowering<Value> {
        let value = place.unread();
        let is_borrowed = matches!(place.access, Access::Shared | Access::Unique);
        if is_borrowed && !self.frame.in_clause && self.types.holds_cell(&place.ty) {
            let message = format!("cannot move `{}` out from behind a reference", self.types.show(&place.ty));
            return self
                .refuse(message, "borrow it with `&`, and use `load` or `lock` to get at its contents");
        }
        match place.access {
            _ if self.frame.in_clause && self.types.holds_guard(&place.ty) => {
                let contents = self.peel(place.clone())?;
                if self.types.holds_guard(&contents.ty) {
                    return self
                        .unsupported("moving a lock guard in a clause", "name one part of it, or borrow it");
                }
                self.read(&contents)
            }
            Access::Temporary if self.types.holds_guard(&place.ty) => Ok(value),
            _ if self.types.holds_guard(&place.ty) => self.move_guards(place),
            Access::Temporary | Access::Alias => self.settle(value),
            _ => Ok(Value::new(self.snapshot(value.expr), value.ty)),
        }
    }

    /// Gives a temporary a local of its own.
    pub fn pinned(&mut self, place: &Place) -> Lowering<Place> {
        if place.access != Access::Temporary || matches!(self.types.head(&place.ty), Head::Static(..)) {
            return Ok(place.clone());
        }
        if self.drops.is_owned(&place.expr) {
            return Ok(Place { access: Access::Owned { mutable: true }, ..place.clone() });
        }
        let local = self.home(None, &place.ty)?;
        self.assign(&local.expr, place.expr.clone());
        Ok(local)
    }

    /// A new local that references may point into.
    pub fn home(&mut self, name: Option<Name>, ty: &Ty) -> Lowering<Place> {
        self.check_storable(ty)?;
        let (id, expr) = self.local(name, self.types.layout(ty));
        let site = self.site();
        self.homes.insert(site, id);
        Ok(Place::new(expr, ty.clone(), Access::Owned { mutable: true }))
    }

    /// `place`, which is about to be changed.
    pub fn mutable(&mut self, place: &Place) -> Lowering<Place> {
        match place.access {
            _ if matches!(self.types.head(&place.ty), Head::Static(..)) => Ok(place.clone()),
            Access::Shared if self.role == Role::Spec => {
                self.refuse("cannot change what is behind a `&`", "take it by `&mut`")
            }
            Access::Shared => self.refuse(
                "cannot change what is behind a `&` or a read guard",
                "keep what changes in an atomic, or take a `Mutex` or a write lock on it",
            ),
            Access::Alias | Access::Owned { mutable: false } => self.refuse(
                "cannot change a variable that is not `mut`, or that a `move` closure has captured",
                "declare it with `let mut`, and leave out any `move`",
            ),
            _ if place.is_shared() && self.types.holds(&place.ty, |head| *head == Head::Link) => self
                .unsupported(
                    "changing a shared `Atomic` pointer through `&mut`",
                    "use its `store`, `swap` or `compare_exchange`",
                ),
            Access::Temporary | Access::Owned { mutable: true } | Access::Unique => self.pinned(place),
        }
    }

    /// `place = value`
    pub fn write(&mut self, place: &Place, value: Value) -> Lowering<()> {
        let value = self.coerce(value, &place.ty)?;
        let place = self.mutable(place)?;
        self.drop_place(&place.expr)?;
        self.overwrite(&place, value)
    }

    /// Like [`Self::write`], for a place that is known to be mutable and to own no guard now.
    pub fn overwrite(&mut self, place: &Place, value: Value) -> Lowering<()> {
        if self.types.holds_static(&place.ty) {
            let help = "give each its own `let`, or loop over indices";
            return self.unsupported("storing a closure, an iterator or a subslice", help);
        }
        self.store(&place.expr, value);
        Ok(())
    }

    /// `mem::replace`
    pub fn replace(&mut self, place: &Place, value: Value) -> Lowering<Value> {
        let value = self.coerce(value, &place.ty)?;
        let place = self.mutable(place)?;
        let old = self.take_out(&place)?;
        self.overwrite(&place, value)?;
        Ok(old)
    }

    /// Moves the value out of a mutable place that is about to be refilled or removed.
    pub fn take_out(&mut self, place: &Place) -> Lowering<Value> {
        let value = place.unread();
        if self.types.holds_guard(&place.ty) {
            return self.own(value);
        }
        Ok(Value::new(self.snapshot(value.expr), value.ty))
    }

    pub fn borrow(&mut self, place: &Place, mutable: bool) -> Lowering<Value> {
        let head = if mutable { Head::RefMut } else { Head::Ref };
        let ty = head.of([place.ty.clone(), self.fresh()]);
        if self.types.is_plain_reference(&ty) {
            return Ok(Value::new(place.expr.clone(), ty));
        }
        let place = if mutable { self.mutable(place)? } else { self.pinned(place)? };
        self.point_at(&place, ty)
    }

    /// A value of `ty`, whose second argument is an origin, that points to `place`.
    pub fn point_at(&mut self, place: &Place, ty: Ty) -> Lowering<Value> {
        if place.expr.op == Op::If {
            return self.unsupported(
                "borrowing again through a reference to one of several fields",
                "pass the reference itself",
            );
        }
        let target = self.model_place(&place.expr)?;
        let shape = target.shape();
        let root = match shape.root {
            Root::Local(local) => {
                let home = self.homes.iter().find(|(_, home)| **home == local);
                OriginRoot::Local(*home.ok_or(Refusal::Unknown(self.at))?.0)
            }
            Root::Object => OriginRoot::Object,
            Root::Abs => OriginRoot::Abs,
            Root::Node => OriginRoot::Node,
        };
        let origin = Head::Origin(Rc::new(Origin { root, path: shape.path })).of(place.operands.clone());
        let known = self.types.origins(&ty.arg(1));
        let variant = known.iter().position(|it| it.head == origin.head).filter(|_| known.len() > 1);
        self.unify(&origin, &variant.map_or(ty.arg(1), |variant| known[variant].clone()))?;
        let mut expr = match target.operands()[..] {
            [only] => only.clone(),
            ref operands => {
                Expr::new(Op::Record, operands.iter().copied().cloned(), self.types.layout(&origin))
            }
        };
        if let Some(variant) = variant {
            expr = Expr::new(Op::Variant(variant), [expr], self.types.layout(&ty));
        }
        Ok(Value::new(expr, ty))
    }

    /// The place that a value made by [`Self::point_at`] points to. With several origins it is an `If`
    /// of places, which only the methods of atomics take apart.
    pub fn target(&mut self, pointer: &Expr, ty: &Ty, access: Access) -> Lowering<Place> {
        let ty = &self.types.resolve(ty);
        if let origins @ [_, _, ..] = &self.types.origins(&ty.arg(1))[..] {
            let mut chosen = None;
            for (variant, origin) in origins.iter().enumerate().rev() {
                let own = Head::Ref.of([ty.arg(0), origin.clone()]);
                let place = self.target(&terms::payload(pointer, variant, 0), &own, access)?.expr;
                let is_it = pointer.clone().is_variant(variant);
                chosen = Some(chosen.map_or(place.clone(), |rest| terms::choose(is_it, &place, &rest)));
            }
            return chosen.map(|expr| Place::new(expr, ty.arg(0), access)).ok_or(Refusal::Unknown(self.at));
        }
        let (origin, operands) = self.types.origin(ty).ok_or(Refusal::Unknown(self.at))?;
        let operand =
            |index| if operands.len() == 1 { pointer.clone() } else { terms::field(pointer, index) };
        let mut values = (0..operands.len()).map(operand);
        let mut next = || values.next().unwrap_or_else(Expr::unit);
        let root = match origin.root {
            OriginRoot::Local(site) => {
                let local = *self.homes.get(&site).ok_or(Refusal::Unknown(self.at))?;
                Expr::local(local, self.locals[local.0].ty.clone())
            }
            OriginRoot::Object => self.object_place().expr,
            OriginRoot::Abs => self.spec_place(Op::Abs).expr,
            OriginRoot::Node => self.node_place(next())?.expr,
        };
        let expr = origin.path.iter().fold(root, |base, step| terms::project(base, *step, &mut next));
        Ok(Place { expr, ty: self.types.resolve(ty).arg(0), operands, access })
    }

    pub fn object_place(&self) -> Place {
        Place::new(
            Expr::leaf(Op::Object, self.types.layout(&self.object)),
            self.object.clone(),
            Access::Shared,
        )
    }

    /// `root` is `Abs` or `View`.
    pub fn spec_place(&self, root: Op) -> Place {
        Place::new(Expr::leaf(root, self.types.layout(&self.spec)), self.spec.clone(), Access::Shared)
    }

    pub fn node_place(&self, pointer: Expr) -> Lowering<Place> {
        let node = self.node_type()?;
        let expr = Expr::new(Op::Node, [pointer], self.types.layout(&node));
        Ok(Place { expr, operands: vec![Head::Shared.of([node.clone()])], ty: node, access: Access::Shared })
    }

    /// `*place`, if its type derefs. In a clause, so do atomics, locks and pointers.
    pub fn deref(&mut self, place: &Place) -> Lowering<Option<Place>> {
        let ty = self.known(&place.ty)?;
        let in_clause = self.frame.in_clause;
        Ok(Some(match ty.head {
            _ if self.types.is_plain_reference(&ty) => {
                Place::new(self.read(place)?.expr, ty.arg(0), Access::Shared)
            }
            Head::Ref | Head::RefMut | Head::Guard(_) => {
                let is_unique = matches!(ty.head, Head::RefMut | Head::Guard(LockMode::Exclusive));
                let access =
                    if is_unique && place.access != Access::Shared { Access::Unique } else { Access::Shared };
                let pointer = self.snapshot(place.expr.clone());
                self.target(&pointer, &ty, access)?
            }
            Head::String => place.retyped(Head::Str.into()),
            Head::Arc if matches!(place.access, Access::Owned { .. } | Access::Unique) => {
                Place { access: Access::Shared, ..place.retyped(ty.arg(0)) }
            }
            _ if ty.head.is_wrapper() => place.retyped(ty.arg(0)),
            Head::Atomic | Head::Lock(_) if in_clause => place.retyped(ty.arg(0)),
            _ if in_clause && self.is_pointer(&ty) => self.node_place(place.expr.clone())?,
            _ => return Ok(None),
        }))
    }

    /// Whether the model holds a `ty` as a pointer to a node.
    pub fn is_pointer(&self, ty: &Ty) -> bool {
        matches!(self.types.head(ty), Head::Link | Head::Shared)
            || self.types.is_node_reference(ty)
            || self.types.is_nullable(ty)
    }

    /// What an operator sees: `place` without its references. In a clause it also loses its cells,
    /// guards and wrappers, and every kind of pointer becomes a `Shared`.
    pub fn peel(&mut self, mut place: Place) -> Lowering<Place> {
        loop {
            if self.frame.in_clause && self.is_pointer(&place.ty) {
                return Ok(place.retyped(Head::Shared.of([self.node_type()?])));
            }
            let peels = self.frame.in_clause || self.types.head(&place.ty).is_reference();
            if !peels || self.types.is_unknown(&place.ty) || self.types.head(&place.ty) == Head::Never {
                return Ok(place);
            }
            match self.deref(&place)? {
                Some(inner) => place = inner,
                None => return Ok(place),
            }
        }
    }

    pub fn peeled(&mut self, value: &Value) -> Lowering<Value> {
        let place = self.peel(value.clone().into())?;
        self.read(&place)
    }
}
