//! What holds between steps: assumed where one begins, and checked where one ends.

use crate::bpl::{Sort, Term};
use crate::claims::Formula;
use crate::context::Context;
use crate::state::{Heap, known};
use crate::values::{self, Part, Side, bound};
use crate::{Kind, ghost, layout};
use vislin_model::{ConstructorId, Owner};

impl Context<'_> {
    /// Each part of the invariant, with what it means if a step does not keep it.
    pub fn invariant(&self) -> Vec<(Formula, Kind)> {
        let mut records = vec![ghost::replays(ghost::modifiers(), &self.state.abs)];
        records.extend(self.state.view.iter().map(|view| ghost::replays(ghost::seen().term(), view)));
        if self.object.tracks_writers() {
            records.push(Term::call("Lin.modifiers", [ghost::lin().term()]).and(self.labels_are_right()));
        }
        records.extend(self.has_offers().then(|| self.offers_are_in_order()));
        if let Some(heap) = &self.state.heap {
            records.extend(self.heap_is_in_order());
            let is_published =
                |root: &Term| root.clone().equals(Term::null()).or(heap.published.term().at(root.clone()));
            records.extend(self.roots().iter().map(|root| root.always(is_published(&root.leaves[0]))));
        }
        let mut parts: Vec<_> =
            records.into_iter().map(|term| (Formula::plain(term), Kind::Bookkeeping)).collect();

        // The clauses mention no local, so any call will do.
        let call = self.call(Owner::Constructor(ConstructorId(0)));
        let clauses = self.object.invariants.iter().flat_map(|clause| clause.conjuncts());
        parts.extend(clauses.map(|clause| (call.formula(&clause.expr), Kind::Invariant(clause.span))));
        let guesses = self.input.invariants.iter().enumerate();
        parts.extend(guesses.map(|(index, guess)| (call.formula(guess), Kind::Guess(index))));

        let Some(heap) = &self.state.heap else { return parts };
        for (gone, kind) in
            [(&heap.retired, Kind::RetiredStayUnlinked), (&heap.freed, Kind::FreedStayUnlinked)]
        {
            let Some(gone) = gone else { continue };
            let node = [bound("x", Sort::REF)];
            let is_gone = known(node[0].term()).and(gone.term().at(node[0].term()));
            let stays_unlinked = Term::forall(&node, is_gone.implies(self.is_unlinked(heap, node[0].term())));
            parts.push((Formula::plain(stays_unlinked), kind));
        }
        parts
    }

    /// What is true between steps without proof: types, the lemma on heaps, and what the specification gives now.
    pub fn background(&self) -> Vec<Term> {
        let state = &self.state;
        let mut facts = values::well_typed(&self.object.state, &layout::terms(&state.object), Side::Code);
        for leaves in std::iter::once(&state.abs).chain(&state.view) {
            facts.extend(values::well_typed(
                &self.object.spec_state,
                &layout::terms(leaves),
                Side::Specification,
            ));
        }
        if let (Some(heap), Some(node)) = (&state.heap, &self.object.node) {
            let pointer = [bound("x", Sort::REF)];
            for fact in values::well_typed(&node.fields, &state.node(&pointer[0].term()), Side::Code) {
                facts.push(Term::forall(&pointer, heap.allocated.term().at(pointer[0].term()).implies(fact)));
            }
            facts.extend([heap.lemma(), self.roots_are_known()]);
            facts.extend(self.suffix_marks());
        }
        facts.extend(self.define_reads());
        facts
    }

    /// The pointers in the object's own fields.
    fn roots(&self) -> Vec<Part> {
        values::pointers(&self.object.state, &layout::terms(&self.state.object))
    }

    pub fn roots_are_known(&self) -> Term {
        Term::all(self.roots().iter().map(|root| root.always(known(root.leaves[0].clone()))))
    }

    /// The pointers in `node` other than its link.
    fn side_pointers(&self, node: &Term) -> Vec<Part> {
        let Some(ty) = &self.object.node else { return Vec::new() };
        let mut leaves = self.state.node(node);
        if let Some(link) = ty.link {
            leaves[layout::field_range(&ty.fields, link).start] = Term::null();
        }
        values::pointers(&ty.fields, &leaves)
    }

    /// No root reaches `node`. `Reach` follows only links, so each other pointer of a published node counts
    /// as a root, until that node is retired or freed.
    pub fn is_unlinked(&self, heap: &Heap, node: Term) -> Term {
        let misses = |root: &Part| root.always(heap.reach(root.leaves[0].clone(), node.clone()).negated());
        let holder = [bound("y", Sort::REF)];
        let y = holder[0].term();
        let is_in_use =
            heap.published.term().at(y.clone()).and(heap.is_retired_or_freed(y.clone()).negated());
        let others_miss = Term::all(self.side_pointers(&y).iter().map(misses));
        Term::all(self.roots().iter().map(misses))
            .and(Term::forall(&holder, known(y).and(is_in_use).implies(others_miss)))
    }

    /// Only allocated nodes have any history, and only published ones are pointed to.
    pub fn heap_is_in_order(&self) -> Vec<Term> {
        let heap = self.state.heap();
        let node = [bound("x", Sort::REF)];
        let (x, next) = (node[0].term(), heap.link.term().at(node[0].term()));
        let is_free = |node: &Term| heap.allocated.term().at(node.clone()).negated();
        let has_history = heap.published.term().at(x.clone()).or(heap.is_retired_or_freed(x.clone()));
        let is_blank = has_history.negated().and(next.clone().equals(Term::null()));
        let has_link = self.object.node.as_ref().is_some_and(|node| node.link.is_some());
        let links_well =
            next.clone().equals(Term::null()).or(Term::Bool(has_link).and(heap.published.term().at(next)));
        let points_well = self.side_pointers(&x).into_iter().map(|part| {
            let pointer = part.leaves[0].clone();
            let is_well = pointer.clone().equals(Term::null()).or(heap.published.term().at(pointer));
            Term::forall(&node, known(x.clone()).and(is_free(&x).negated()).implies(part.always(is_well)))
        });
        let records = [
            is_free(&Term::null())
                .and(Term::forall(&node, known(x.clone()).and(is_free(&x)).implies(is_blank))),
            Term::forall(&node, known(x.clone()).implies(links_well)),
        ];
        records.into_iter().chain(points_well).collect()
    }

    /// Each linearized modifier is labelled with its own method, arguments and result.
    fn labels_are_right(&self) -> Term {
        let operation = [bound("o", Sort::OP)];
        let o = operation[0].term();
        let label = Term::call("Lin.label", [ghost::lin().term(), o.clone()]);
        let as_call_of = |method| {
            let arguments = self.arguments(method, &o);
            let results: Vec<Term> =
                self.results(method).iter().map(|leaf| leaf.term().at(o.clone())).collect();
            let is_labelled = label.clone().equals(self.label(method, &arguments, &results));
            self.calls(method, o.clone()).and(is_labelled).and(self.has_key(method, &label, &arguments))
        };
        Term::forall(
            &operation,
            ghost::modifiers().at(o.clone()).implies(Term::any(self.modifiers().into_iter().map(as_call_of))),
        )
    }
}
