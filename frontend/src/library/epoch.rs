//! crossbeam-epoch's `Shared`, `Owned` and `Guard`.
//!
//! An `Owned` is a record in a local until it is turned into a pointer, which allocates its node.

use crate::eval::prelude::*;

impl Lowerer<'_> {
    pub fn node_type(&self) -> Lowering<Ty> {
        self.node.clone().ok_or_else(|| {
            self.refusal("the object has no nodes", "give it a field of type `crossbeam_epoch::Atomic<Node>`")
        })
    }

    /// What `pointer` points to, which must be the object's one type of node.
    pub fn node_of(&mut self, pointer: &Ty) -> Lowering<Ty> {
        let (node, target) = (self.node_type()?, self.types.resolve(pointer).arg(0));
        if self.types.unify(&target, &node).is_err() {
            let help = format!("point only to `{}`", self.types.show(&node));
            return self
                .unsupported(&format!("a second type of node, `{}`,", self.types.show(&target)), &help);
        }
        Ok(node)
    }

    pub(super) fn epoch_guard(&mut self, guard: &Value) -> Lowering<()> {
        let expected = Head::Ref.of([Head::EpochGuard.into(), self.fresh()]);
        self.expect(guard, expected).map(drop)
    }

    pub(super) fn allocate(&mut self, node: &Value) -> Lowering<Expr> {
        if self.role == Role::Spec {
            return self.unsupported("a node in a specification", "use a `Vec` or a `VecDeque`");
        }
        let (into, pointer) = self.temporary(Type::Ptr);
        self.emit(StmtKind::Allocate { into, fields: node.expr.clone() });
        Ok(pointer)
    }

    /// `Atomic::from(value)`
    pub(super) fn link_to(&mut self, value: &Value, ty: &Ty) -> Lowering<Value> {
        let (node, from) = (self.node_of(ty)?, self.known(&value.ty)?);
        let is_pointer = matches!(from.head, Head::Shared | Head::Owned | Head::Box);
        self.unify(&if is_pointer { from.arg(0) } else { from.clone() }, &node)?;
        Ok(Value::new(
            if from.head == Head::Shared { value.expr.clone() } else { self.allocate(value)? },
            ty.clone(),
        ))
    }

    pub(super) fn epoch_method(&mut self, receiver: &Place, call: &Call) -> Lowering<Value> {
        let ty = self.types.resolve(&receiver.ty);
        match (&ty.head, call.parts()) {
            (Head::Shared, ("is_null", [])) => Ok(Value::bool(receiver.expr.clone().is_null())),
            (Head::Shared, (name @ ("deref" | "as_ref"), [])) => {
                self.node_of(&ty)?;
                let pointer = self.read(receiver)?.expr;
                let node = self.borrow(&self.node_place(pointer.clone())?, false)?;
                let exists = pointer.is_null().negated();
                match name {
                    "deref" => {
                        self.assert(exists, Panic::NullDereference);
                        Ok(node)
                    }
                    // As an `Option<&Node>` is held, null is already `None`.
                    _ if self.types.is_node_reference(&node.ty) => self.some(node),
                    _ => self.some_if(exists, node),
                }
            }
            (Head::Owned, ("into_shared", [guard])) => {
                self.epoch_guard(guard)?;
                let (node, fields) = (self.node_of(&ty)?, self.read(receiver)?);
                Ok(Value::new(self.allocate(&fields)?, Head::Shared.of([node])))
            }
            // With an unprotected guard, this would free the node at once.
            (Head::EpochGuard, ("defer_destroy", [_])) if self.role == Role::Constructor => self.unsupported(
                "`defer_destroy` in `new`",
                "allocate only the nodes that the object starts with",
            ),
            (Head::EpochGuard, ("defer_destroy", [pointer])) => {
                let pointer = self.expect(pointer, Head::Shared.of([self.node_type()?]))?;
                self.assert(pointer.clone().is_null().negated(), Panic::NullDereference);
                self.emit(StmtKind::Retire(pointer));
                Ok(Value::unit())
            }
            (Head::EpochGuard, ("flush", [])) => Ok(Value::unit()),
            _ => self.wrapper_method(receiver, call),
        }
    }
}
