//! The ghosts behind each [`Stake`]. They give a thing one holder, so two calls that both claim it are one.
//!
//! Nothing is assumed of them. How writes move them decides only which facts can be proved.

use crate::bpl::{Command, Scope, Sort, Term, Var};
use crate::context::Context;
use crate::state::{Heap, ghost_beside, known};
use crate::{ghost, values};
use std::collections::BTreeMap;
use vislin_model::{Expr, Object, Op, Place, Shape, Stake};

/// Only those of which some fact speaks.
#[derive(Default)]
pub struct Stakes {
    /// For each value of a cell, the call that last moved the cell on from it.
    takers: BTreeMap<Shape, Var>,
    /// By the size of a share.
    shares: BTreeMap<(Shape, i128), Shares>,
    /// For each node, the call that last overwrote a pointer to it while it could be reached.
    unlinker: Option<Var>,
    /// Whether that goes for the nodes after it too. It costs a lambda, so only a fact about a chain gets it.
    takes_chains: bool,
}

/// The shares of a counter lie in a stack as high as its value, so two holders show that it is at least two.
/// When one is given back, the top one fills the gap. That counts them with no lemma on sums.
struct Shares {
    position: Var,
    holder: Var,
}

impl Stakes {
    pub fn new(object: &Object, claims: &[&Expr]) -> Self {
        let mut stakes = Self::default();
        let by_value = || Sort::OP.indexed_by(&[Sort::Int]);
        let mut add = |part: &Expr| match (&part.op, part.args.first().and_then(Shape::of)) {
            (Op::Stake(Stake::Ticket), Some(cell)) => {
                stakes.takers.insert(cell.clone(), ghost_beside(object, "taker", &cell, by_value()));
            }
            (Op::Stake(Stake::Share(amount)), Some(cell)) => {
                let ghost = |name, sort| ghost_beside(object, &format!("share{amount}.{name}"), &cell, sort);
                let position = ghost("position", Sort::Int.indexed_by(&[Sort::OP]));
                stakes.shares.insert(
                    (cell.clone(), *amount),
                    Shares { position, holder: ghost("holder", by_value()) },
                );
            }
            (Op::Stake(Stake::Node), _) => {
                stakes.takes_chains |= matches!(part.args[0].op, Op::Bound(_));
                stakes.unlinker =
                    Some(Var::new("unlinker", Sort::OP.indexed_by(&[Sort::REF]), Scope::Global));
            }
            _ => {}
        };
        claims.iter().for_each(|claim| claim.visit(&mut add));
        stakes
    }

    pub fn has_ticket(&self, cell: &Shape, operands: &[Term], ticket: Term) -> Term {
        self.takers[cell].term().at_all(operands).at(ticket).equals(this())
    }

    /// `count` is the cell's value.
    pub fn has_share(&self, cell: &Shape, amount: i128, operands: &[Term], count: Term) -> Term {
        let Shares { position, holder } = &self.shares[&(cell.clone(), amount)];
        let position = position.term().at_all(operands).at(this());
        let above = count.clone().infix("-", position.clone());
        let is_aligned = above.infix("mod", Term::Int(amount)).equals(Term::Int(0));
        let is_mine = holder.term().at_all(operands).at(position.clone()).equals(this());
        position.within(Term::Int(0), count).and(is_aligned).and(is_mine)
    }

    pub fn has_node(&self, heap: &Heap, node: Term) -> Term {
        let unlinker = self.unlinker.as_ref().expect("a fact speaks of it");
        unlinker.term().at(node.clone()).equals(this()).and(heap.is_freed(node).negated())
    }
}

impl Context<'_> {
    /// What a write of `new` over `old` does to them. It comes before the write.
    pub fn move_stakes(&self, place: &Place, operands: &[Term], old: &[Term], new: &[Term]) -> Vec<Command> {
        let (stakes, shape) = (&self.state.stakes, place.shape());
        let store = |map: &Var, index: Term, value: Term| {
            (map.clone(), map.term().with(&[operands, &[index]].concat(), value))
        };
        let when = |condition: Term, stores| Command::when(condition, vec![Command::Assign(stores)]);
        let mut commands = Vec::new();
        if let Some(taker) = stakes.takers.get(&shape) {
            commands.push(when(
                old[0].clone().differs(new[0].clone()),
                vec![store(taker, old[0].clone(), this())],
            ));
        }
        for ((_, amount), Shares { position, holder }) in
            stakes.shares.iter().filter(|(key, _)| key.0 == shape)
        {
            let (old, new) = (old[0].clone(), new[0].clone());
            let has_moved = |way| new.clone().equals(old.clone().infix(way, Term::Int(*amount)));
            let (gap, top) =
                (position.term().at_all(operands).at(this()), holder.term().at_all(operands).at(new.clone()));
            commands.extend([
                when(
                    has_moved("+"),
                    vec![store(position, this(), old.clone()), store(holder, old.clone(), this())],
                ),
                when(
                    has_moved("-"),
                    vec![store(position, top.clone(), gap.clone()), store(holder, gap, top)],
                ),
            ]);
        }
        if let Some(unlinker) = &stakes.unlinker {
            for part in
                values::pointers(&place.expr().ty, old).into_iter().filter(|part| part.bound.is_empty())
            {
                let was_linked = self.is_unlinked(self.state.heap(), part.leaves[0].clone()).negated();
                let taken = if stakes.takes_chains {
                    let node = values::bound("x", Sort::REF);
                    let is_taken = self.state.heap().reach(part.leaves[0].clone(), node.term());
                    Term::lambda(&node, Term::ite(is_taken, this(), unlinker.term().at(node.term())))
                } else {
                    unlinker.term().with(&part.leaves, this())
                };
                commands.push(Command::Assume(known(part.leaves[0].clone())));
                commands.push(when(part.guard.and(was_linked), vec![(unlinker.clone(), taken)]));
            }
        }
        commands
    }
}

fn this() -> Term {
    ghost::this().term()
}
