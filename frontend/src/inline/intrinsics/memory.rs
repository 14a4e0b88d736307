//! Atomics, locks and nodes, and what clauses can say of them.
//!
//! A cell that no other thread can reach yet, in a local or in an `Owned`, is plain local work. So is an atomic that
//! is reached through an exclusive guard.

use super::Call;
use crate::graph::terms;
use crate::inline::value::{Place, Value};
use crate::inline::{Flow, Inliner, Role};
use crate::ty::Ty;
use vislin_model::{Expr, Level, LockMode, Op, StmtKind, Type};

impl Inliner<'_, '_> {
    pub(super) fn memory_primitive(&mut self, call: &Call) -> Flow<Option<Value>> {
        Ok(Some(match (call.name, &call.args[..]) {
            (name @ ("load" | "access"), [word]) => {
                let place = self.target(word)?;
                let Some(cell) = self.contended(&place) else {
                    return if name == "load" {
                        self.read(&place).map(Some)
                    } else {
                        Ok(Some(Value::unit()))
                    };
                };
                let into = (name == "load").then(|| self.local(None, cell.expr().ty.clone()));
                self.emit(StmtKind::Access {
                    cell,
                    kind: vislin_model::AccessKind::Update {
                        success: vislin_model::Order::SEQ_CST,
                        failure: vislin_model::Order::SEQ_CST,
                    },
                    into: into.as_ref().map(|(local, _)| *local),
                })?;
                into.map_or_else(Value::unit, |(_, value)| Value::Data(value))
            }
            ("write", [word, value]) => self
                .target(word)
                .and_then(|place| self.write(&place, value.clone()))
                .map(|()| Value::unit())?,
            (name @ ("acquire" | "release"), [lock, is_exclusive]) => {
                let mode = if self.flag(is_exclusive)? { LockMode::Exclusive } else { LockMode::Shared };
                let place = self.target(lock)?;
                match place.shared() {
                    Some(lock) if name == "acquire" => self.emit(StmtKind::Acquire { lock, mode })?,
                    Some(lock) => self.emit(StmtKind::Release { lock, mode })?,
                    None if name == "acquire" => self.check_not_held(&place, mode)?,
                    None => {}
                }
                Value::unit()
            }
            ("guarded", [lock, is_exclusive]) => {
                let place = self.target(lock)?;
                Place { is_exclusive: place.is_exclusive || self.flag(is_exclusive)?, ..place }.into()
            }

            ("null", []) => Value::Data(Expr::null()),
            ("is_null", [address]) => Value::Data(self.data(address)?.is_null().simplified()),
            ("allocate", [node]) => {
                if matches!(self.role, Role::SpecConstructor | Role::SpecMethod) {
                    return self.unsupported("a node in a specification", "use a `Vec` or a `VecDeque`");
                }
                let layout = self.node_of(&call.generics[0].ty, Expr::null())?.ty;
                let (fields, (into, pointer)) = (self.pack(node, &layout)?, self.local(None, Type::Ptr));
                self.emit(StmtKind::Allocate { into, fields }).map(|()| Value::Data(pointer))?
            }
            ("node", [address]) => Value::pointer_to(
                self.data(address).and_then(|pointer| self.node_of(&call.generics[0].ty, pointer))?,
            ),
            ("address_of", [reference]) => Value::Data(self.pointer(reference)?),
            ("retire", [address]) => {
                let pointer = self.data(address)?;
                self.node_of(&call.generics[0].ty, pointer.clone())?;
                self.emit(StmtKind::Retire(pointer)).map(|()| Value::unit())?
            }
            _ => return Ok(self.ghost_primitive(call)?.map(Value::Data)),
        }))
    }

    /// The cell, if using it is a shared access. Where writers are recorded, it is the access that does so.
    fn contended(&self, place: &Place) -> Option<vislin_model::Place> {
        let tracks_writers = self.program.subject.is_some_and(|subject| subject.tracks_writers);
        place.shared().filter(|cell| !place.is_exclusive || cell.expr().ty == Type::Ptr || tracks_writers)
    }

    /// The node at `pointer`, whose type must be the object's one type of node.
    fn node_of(&mut self, ty: &Ty, pointer: Expr) -> Flow<Expr> {
        match self.program.subject.and_then(|subject| subject.node.as_ref()) {
            Some(node) if node != ty => self.refuse(&self.program.second_node(ty)),
            _ => self.node_at(pointer),
        }
    }

    fn link_of(&mut self, pointer: Expr) -> Flow<Expr> {
        let node = self.node_at(pointer)?;
        match node.ty.fields().iter().position(|field| field.ty == Type::Ptr) {
            Some(link) => Ok(terms::field(&node, link)),
            None => {
                self.error("the nodes of this object have no link to follow", "compare pointers with `==`")
            }
        }
    }

    fn ghost_primitive(&mut self, call: &Call) -> Flow<Option<Expr>> {
        let op = match call.name {
            "link" => return self.data(&call.args[0]).and_then(|pointer| self.link_of(pointer)).map(Some),
            "chain_length" => {
                return Ok(Some(Expr::new(Op::ChainLen, [self.data(&call.args[0])?], Type::USIZE)));
            }
            "reaches" => self.link_of(Expr::null()).map(|_| Op::Reach)?,
            "is_visible" if self.role != Role::Method(Level::MonotonicReads) => {
                return self.error("only a `#[monotonic(reads)]` method has a `vis`", "use `view` or `abs`");
            }
            "is_linearized" | "wrote" | "came_before" if self.role == Role::Constructor => {
                return self.error(
                    "there are no operations until the object has been built",
                    "say it in an `#[invariant]` on the struct",
                );
            }
            "is_linearized" => Op::InLin,
            "is_visible" => Op::InVis,
            "wrote" => Op::Wrote,
            "came_before" => Op::Before,
            _ => return Ok(None),
        };
        let args = call.args.iter().map(|arg| self.data(arg)).collect::<Flow<Vec<_>>>()?;
        Ok(Some(Expr::predicate(op, args)))
    }
}
