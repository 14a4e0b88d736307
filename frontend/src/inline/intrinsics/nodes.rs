//! Nodes, the notes on how memory is used, and what clauses can say of nodes and operations.

use super::Call;
use crate::inline::value::Value;
use crate::inline::{Flow, Inliner, Role};
use vislin_model::{AccessKind, Expr, Level, Note, Offer, Op, StmtKind, Type, terms};

impl Inliner<'_, '_> {
    pub(super) fn node_primitive(&mut self, call: &Call) -> Flow<Option<Value>> {
        let ty = || &call.generics[0].ty;
        Ok(Some(match (call.name, &call.args[..]) {
            ("null", []) => Value::Data(Expr::null()),
            ("is_null", [address]) => Value::Data(self.data(address)?.is_null().simplified()),
            ("is_node", []) => Value::truth(self.program.is_node(ty())),
            ("is_of_type", [address]) => {
                let (nodes, kind) = self.kind_of(ty())?;
                Value::Data(nodes.is_of_kind(self.data(address)?, kind))
            }
            ("allocate", _) if matches!(self.role, Role::SpecConstructor | Role::SpecMethod) => {
                return self.unsupported("a node in a specification", "use a `Vec` or a `VecDeque`");
            }
            ("allocate", [node]) => {
                let (nodes, kind) = self.kind_of(ty())?;
                let (value, (into, pointer)) =
                    (self.contents(node, &call.generics[0])?, self.local(None, Type::Ptr));
                self.emit(StmtKind::Allocate { into, fields: nodes.record(value, kind) })
                    .map(|()| Value::Data(pointer))?
            }
            ("node", [address]) => {
                let pointer = self.data(address)?;
                let node = self.node_at(pointer.clone(), ty())?;
                self.note(Note::Deref(pointer)).map(|()| Value::pointer_to(node))?
            }
            ("address_of", [reference]) => {
                self.kind_of(ty()).and_then(|_| self.pointer(reference)).map(Value::Data)?
            }
            ("retire", [address]) => {
                let pointer = self.kind_of(ty()).and_then(|_| self.data(address))?;
                self.emit(StmtKind::Retire(pointer)).map(|()| Value::unit())?
            }
            ("free", [address]) => {
                let (nodes, kind) = self.kind_of(ty())?;
                let cell = self.data(address).and_then(|pointer| self.model_place(&nodes.whole(pointer)))?;
                let (into, whole) = self.local(None, nodes.layout.clone());
                (self.tally.exposes_nodes, self.out.has_moved_out) = (true, true);
                self.emit(StmtKind::Access { cell, into: Some(into), kind: AccessKind::Free })?;
                self.computed(nodes.value(whole, kind))
            }
            ("require_lasting", [reference]) => self.check_lasting(reference).map(|()| Value::unit())?,
            ("expose_nodes", []) => {
                self.tally.exposes_nodes = true;
                Value::unit()
            }
            _ if self.note_primitive(call)? => Value::unit(),
            _ => return Ok(self.ghost_primitive(call)?.map(Value::Data)),
        }))
    }

    /// False if the call is not one of these.
    fn note_primitive(&mut self, call: &Call) -> Flow<bool> {
        let program = self.program;
        let may_own = || program.may_own(&call.generics[0]);
        let note = match (call.name, &call.args[..]) {
            ("note_pin", [is_taken]) => Some(if self.flag(is_taken)? { Note::Pin } else { Note::Unpin }),
            ("move_out", [pointer]) => {
                let (info, place) = (&call.generics[0], self.target(pointer)?.shared());
                let is_wrapped =
                    program.is_undropped(info) && program.may_own(&program.info(&info.ty.arg(0)));
                let note = place
                    .filter(|_| is_wrapped || may_own())
                    .map(|place| Note::MoveOut { place, is_wrapped });
                self.out.has_moved_out |= note.is_some();
                note
            }
            ("drop_where_it_is", [pointer]) => self
                .target(pointer)
                .and_then(|place| self.note_drop(&place, &call.generics[0]))
                .map(|()| None)?,
            ("note_built", []) => program.is_node(&call.generics[0].ty).then_some(Note::Build),
            ("note_unwrapped", []) => (self.out.has_moved_out && may_own()).then_some(Note::Unwrap),
            ("note_forgotten", []) => (self.out.has_moved_out && may_own()).then_some(Note::Forget),
            _ => return Ok(false),
        };
        note.map_or(Ok(()), |note| self.note(note)).map(|()| true)
    }

    fn link_of(&mut self, pointer: Expr, ty: &crate::ty::Ty) -> Flow<Expr> {
        let (nodes, kind) = self.kind_of(ty)?;
        match nodes.link().filter(|_| kind == 0) {
            Some(link) => Ok(terms::field(&nodes.whole(pointer), link)),
            None => self.error("the nodes of this type have no link to follow", "compare pointers with `==`"),
        }
    }

    /// A word that speaks of the result of this call.
    fn own_result(&mut self, call: &Call) -> Flow<Expr> {
        let op = match (call.name, self.role) {
            // A method that a constructor calls is no operation.
            (_, Role::Constructor) => return Ok(Expr::bool(true)),
            ("could_return", Role::Method(_)) => Op::CouldReturn,
            (_, Role::Method(Level::Absolute)) => Op::Offer(Offer::Gave),
            (_, Role::Method(_)) => {
                return self
                    .error("only an `#[absolute]` method can be helped", "mark where it takes effect");
            }
            _ => {
                return self.error("only a call has a result", "say it on a statement or a loop of a method");
            }
        };
        Ok(Expr::predicate(op, [self.contents(&call.args[0], &call.generics[0])?]))
    }

    fn ghost_primitive(&mut self, call: &Call) -> Flow<Option<Expr>> {
        let op = match call.name {
            "link" => {
                return self
                    .data(&call.args[0])
                    .and_then(|pointer| self.link_of(pointer, &call.generics[0].ty))
                    .map(Some);
            }
            "next_node" => {
                let first = self
                    .program
                    .subject
                    .and_then(|it| it.nodes.first())
                    .cloned()
                    .unwrap_or_else(crate::ty::Ty::error);
                return self.data(&call.args[0]).and_then(|pointer| self.link_of(pointer, &first)).map(Some);
            }
            "chain_length" => {
                return Ok(Some(Expr::new(Op::ChainLen, [self.data(&call.args[0])?], Type::USIZE)));
            }
            "reaches" => self.link_of(Expr::null(), &call.generics[0].ty).map(|_| Op::Reach)?,
            "is_visible" if self.role != Role::Method(Level::MonotonicReads) => {
                return self.error("only a `#[monotonic(reads)]` method has a `vis`", "use `view` or `abs`");
            }
            "could_return" | "was_helped" => return self.own_result(call).map(Some),
            "is_linearized" | "wrote" | "came_before" | "waits" if self.role == Role::Constructor => {
                return self.error(
                    "there are no operations until the object has been built",
                    "say it in an `#[invariant]` on the struct",
                );
            }
            "is_linearized" => Op::InLin,
            "is_visible" => Op::InVis,
            "wrote" => Op::Wrote,
            "came_before" => Op::Before,
            "waits" => Op::Offer(Offer::Waits),
            _ => return Ok(None),
        };
        let args = call.args.iter().map(|arg| self.data(arg)).collect::<Flow<Vec<_>>>()?;
        Ok(Some(Expr::predicate(op, args)))
    }
}
