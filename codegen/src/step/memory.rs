//! Reads, writes, locks, and the life of a node.

use super::StepLowering;
use crate::bpl::{Command, Scope, Sort, Term, Var};
use crate::spec::assignment;
use crate::state::{known, locate_shared};
use crate::values::{self, bound, zero_of};
use crate::{Kind, ghost, layout};
use vislin_model::{Expr, LocalId, LockMode, Place, Root, Span, Type};

impl StepLowering<'_> {
    pub(super) fn read(&self, cell: &Place, into: LocalId, span: Span) -> Vec<Command> {
        let into = &self.call.frame.locals[into.0];
        let mut commands = self.see_writers(cell, span);
        commands.push(Command::set_all(into, self.call.translator().value(cell.expr())));
        commands.extend(
            into.iter().filter(|var| var.sort == Sort::REF).map(|var| Command::Assume(known(var.term()))),
        );
        commands
    }

    pub(super) fn write(&self, place: &Place, value: &Expr, span: Span) -> Vec<Command> {
        let (state, shape, mut translator) = (&self.cx.state, place.shape(), self.call.translator());
        let (operands, leaves) = (translator.operands(place), translator.value(value));
        // The write comes last, since the operands may read what it changes.
        let mut commands = self.publish(&value.ty, &leaves);
        commands.extend(self.record_writer(place, span));
        if let Some(changer) = state.changers.get(&shape) {
            let is_change = values::equal(&value.ty, &translator.value(place.expr()), &leaves).negated();
            commands.push(Command::when(
                is_change,
                vec![Command::set(changer, changer.term().with(&operands, ghost::this().term()))],
            ));
        }
        let before = translator.value(place.expr());
        commands
            .extend(self.call.disturb_stores(place, values::equal(&value.ty, &before, &leaves).negated()));
        commands.extend(self.cx.move_stakes(place, &operands, &before, &leaves));
        commands.extend(self.call.move_offer(&shape, &operands));
        let range = locate_shared(self.cx.object, &shape).leaves;
        if shape.root != Root::Node {
            commands.push(assignment(&state.object, range, &operands, leaves));
            return commands;
        }
        let (links, others): (Vec<_>, Vec<_>) = state.nodes[range]
            .iter()
            .cloned()
            .zip(leaves)
            .partition(|(field, _)| *field == state.heap().link);
        let store = |(field, leaf): (Var, Term)| (field.clone(), field.term().with(&operands, leaf));
        let others: Vec<_> = others.into_iter().map(store).collect();
        match links.into_iter().next() {
            Some((_, next)) => commands.extend(self.link(operands[0].clone(), next, others, span)),
            None => commands.push(Command::Assign(others)),
        }
        commands
    }

    fn record_writer(&self, place: &Place, span: Span) -> Vec<Command> {
        let cells = std::iter::successors(Some(place.clone()), Place::parent)
            .filter(|_| !self.call.owner.is_constructor());
        let record = |cell: Place| {
            let writers = self.cx.state.writers.get(&cell.shape())?;
            let indices = [self.call.translator().operands(&cell), vec![ghost::this().term()]].concat();
            // Saying so gives the solver a witness for clauses that need the cell to have a writer.
            let is_writer = self.assert(writers.term().at_all(&indices), Kind::Bookkeeping, span);
            Some([Command::set(writers, writers.term().with(&indices, Term::Bool(true))), is_writer])
        };
        cells.filter_map(record).flatten().collect()
    }

    /// Marks each node that the value points to.
    pub(super) fn publish(&self, ty: &Type, value: &[Term]) -> Vec<Command> {
        let publish = |part: values::Part| {
            let (published, pointer) = (&self.cx.state.heap().published, part.leaves[0].clone());
            let is_there = part.guard.and(pointer.clone().differs(Term::null()));
            if part.bound.is_empty() {
                return Command::when(
                    is_there,
                    vec![Command::set(published, published.term().with(&[pointer], Term::Bool(true)))],
                );
            }
            let node = bound("x", Sort::REF);
            let is_among = Term::exists(&part.bound, is_there.and(pointer.equals(node.term())));
            Command::set(published, Term::lambda(&node, published.term().at(node.term()).or(is_among)))
        };
        values::pointers(ty, value).into_iter().map(publish).collect()
    }

    /// `others` are the other fields that the same write sets.
    fn link(&self, node: Term, next: Term, others: Vec<(Var, Term)>, span: Span) -> Vec<Command> {
        let heap = self.cx.state.heap();
        let (before, from, to) = (
            heap.link.copy("before", Scope::Local),
            Var::local("link.from", Sort::REF),
            Var::local("link.to", Sort::REF),
        );
        let is_safe = from.term().differs(Term::null()).and(heap.reach(to.term(), from.term()).negated());
        vec![
            Command::Assign(
                [vec![(before.clone(), heap.link.term()), (from.clone(), node), (to.clone(), next)], others]
                    .concat(),
            ),
            Command::Assume(known(from.term()).and(known(to.term()))),
            self.assert(is_safe, Kind::Acyclic, span),
            Command::set(&heap.link, heap.link.term().with(&[from.term()], to.term())),
            Command::Assume(Term::call(
                "Lemma.link",
                [before.term(), heap.link.term(), from.term(), to.term()],
            )),
        ]
    }

    pub(super) fn allocate(&self, into: LocalId, fields: &Expr, span: Span) -> Vec<Command> {
        let (state, heap, fresh) = (&self.cx.state, self.cx.state.heap(), Var::local("fresh", Sort::REF));
        let (node, leaves) = (fresh.term(), self.call.translator().value(fields));
        let at_node = |map: &Var| map.term().at(node.clone());
        let set =
            |map: &Var, value: Term| Command::set(map, map.term().with(std::slice::from_ref(&node), value));
        let is_free = known(node.clone())
            .and(node.clone().differs(Term::null()))
            .and(at_node(&heap.allocated).negated());
        let mut commands = vec![
            Command::Havoc(vec![fresh.clone()]),
            Command::Assume(is_free.and(at_node(&heap.allocator).equals(ghost::this().term()))),
            set(&heap.allocated, Term::Bool(true)),
        ];
        commands.extend(self.publish(&fields.ty, &leaves));
        commands.extend(state.stakes.allocate(&node));
        for (field, leaf) in state.nodes.iter().zip(leaves) {
            match field.scope {
                Scope::Constant => commands.push(Command::Assume(at_node(field).equals(leaf))),
                _ if *field != heap.link => commands.push(set(field, leaf)),
                // The link of a free node is null already.
                _ if leaf == Term::null() => {}
                _ => commands.extend(self.link(node.clone(), leaf, Vec::new(), span)),
            }
        }
        for (_, writers) in state.writers.iter().filter(|(shape, _)| shape.root == Root::Node) {
            commands.push(set(writers, zero_of(&writers.sort).at(node.clone())));
        }
        commands.push(Command::set_all(&self.call.frame.locals[into.0], [node]));
        commands
    }

    pub(super) fn retire(&self, node: &Expr, span: Span) -> Vec<Command> {
        let (heap, node) = (self.cx.state.heap(), self.condition_term(node));
        let retired = heap.retired.as_ref().expect("some code retires a node");
        // The constructor has no roots yet. What it returns is checked against the invariant.
        let is_unlinked = if self.call.owner.is_constructor() {
            Term::Bool(true)
        } else {
            self.cx.is_unlinked(heap, node.clone())
        };
        vec![
            self.assert(known(node.clone()).implies(is_unlinked), Kind::Unlinked, span),
            self.assert(
                known(node.clone()).implies(heap.is_retired(node.clone()).negated()),
                Kind::RetiredOnce,
                span,
            ),
            Command::set(retired, retired.term().with(&[node], Term::Bool(true))),
        ]
    }

    pub(super) fn acquire(&self, place: &Place, mode: LockMode) -> Vec<Command> {
        let Some(lock) = self.cx.state.locks.get(&place.shape()) else { return Vec::new() };
        let operands = self.call.translator().operands(place);
        let mut is_free = lock.holder.term().at_all(&operands).equals(ghost::nobody());
        if let (LockMode::Exclusive, Some(readers)) = (mode, &lock.readers) {
            let reader = [bound("o", Sort::OP)];
            is_free = is_free.and(Term::forall(
                &reader,
                readers.term().at_all(&operands).at_all(&layout::terms(&reader)).negated(),
            ));
        }
        [
            vec![Command::comment("It waits until the lock is free."), Command::Assume(is_free)],
            self.hold(place, mode, true),
        ]
        .concat()
    }

    pub(super) fn release(&self, place: &Place, mode: LockMode) -> Vec<Command> {
        self.hold(place, mode, false)
    }

    fn hold(&self, place: &Place, mode: LockMode, is_held: bool) -> Vec<Command> {
        let Some(lock) = self.cx.state.locks.get(&place.shape()) else { return Vec::new() };
        let (operands, this) = (self.call.translator().operands(place), ghost::this().term());
        let (var, indices, value) = match (mode, &lock.readers) {
            (LockMode::Shared, Some(readers)) => {
                (readers, [operands, vec![this]].concat(), Term::Bool(is_held))
            }
            _ if is_held => (&lock.holder, operands, this),
            // A call releases only what it holds. Put this way, no fact has to say so for the sake of other holders.
            _ => {
                let holder = lock.holder.term().at_all(&operands);
                (&lock.holder, operands, Term::ite(holder.clone().equals(this), ghost::nobody(), holder))
            }
        };
        vec![Command::set(var, var.term().with(&indices, value))]
    }
}
