//! The ghosts behind each [`Stake`]. They give a thing one holder, so two calls that both claim it are one.
//!
//! Nothing is assumed of them. How writes move them decides only which facts can be proved.

use crate::bpl::{Command, Scope, Sort, Term, Var};
use crate::context::Context;
use crate::state::{Heap, ghost_beside, known};
use crate::{arithmetic, ghost, layout, values};
use std::collections::{BTreeMap, BTreeSet};
use vislin_model::{Expr, Object, Op, Place, Shape, Stake, Type};

/// Only those of which some fact speaks.
#[derive(Default)]
pub struct Stakes {
    /// For each value of a cell, the call that last moved the cell on from it.
    takers: BTreeMap<Shape, Var>,
    /// The last call to write a cell while a bit of it was clear: that at one constant position, or else each.
    setters: BTreeMap<(Shape, Option<i128>), Var>,
    /// By the size of a share.
    shares: BTreeMap<(Shape, i128), Shares>,
    /// The counts in nodes of which the object has a share. It comes and goes with the pointer to the node.
    counts_of_owners: BTreeSet<Shape>,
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

impl Shares {
    /// For a count in a node.
    fn place(&self, node: &Term, owner: Term, position: Term) -> Command {
        let store = |map: &Var, index: &Term, value: &Term| {
            (map.clone(), map.term().with(&[node.clone(), index.clone()], value.clone()))
        };
        Command::Assign(vec![
            store(&self.position, &owner, &position),
            store(&self.holder, &position, &owner),
        ])
    }
}

/// Any lower bits of a count are there for something else.
fn units(count: Term, amount: i128) -> Term {
    if amount == 1 { count } else { count.infix("div", Term::Int(amount)) }
}

/// Its size, and who has it. The object goes by a name that no call has.
fn share_of(stake: Stake) -> (i128, Term) {
    match stake {
        Stake::Share(amount) => (amount, this()),
        _ => (1, ghost::nobody()),
    }
}

impl Stakes {
    pub fn new(object: &Object, claims: &[&Expr]) -> Self {
        let mut stakes = Self::default();
        let by_value = || Sort::OP.indexed_by(&[Sort::Int]);
        let mut add = |part: &Expr| match (&part.op, part.args.first().and_then(Shape::of)) {
            (Op::Stake(Stake::Ticket), Some(cell)) => {
                let takers = Sort::OP.indexed_by(&layout::sorts(&part.args[1].ty));
                stakes.takers.insert(cell.clone(), ghost_beside(object, "taker", &cell, takers));
            }
            (Op::Stake(stake @ (Stake::Share(_) | Stake::RootShare)), Some(cell)) => {
                let (amount, _) = share_of(*stake);
                stakes.counts_of_owners.extend((*stake == Stake::RootShare).then(|| cell.clone()));
                let ghost = |name, sort| ghost_beside(object, &format!("share{amount}.{name}"), &cell, sort);
                let position = ghost("position", Sort::Int.indexed_by(&[Sort::OP]));
                stakes
                    .shares
                    .insert((cell.clone(), amount), Shares { position, holder: ghost("holder", by_value()) });
            }
            (Op::Stake(Stake::Bit), Some(cell)) => {
                let position = part.args[1].as_int();
                let setters = match position {
                    Some(position) => ghost_beside(object, &format!("setter{position}"), &cell, Sort::OP),
                    None => ghost_beside(object, "setter", &cell, by_value()),
                };
                stakes.setters.insert((cell, position), setters);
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

    /// `word` is the cell's value.
    pub fn has_bit(&self, cell: &Shape, operands: &[Term], word: Term, position: Term) -> Term {
        let constant = if let Term::Int(position) = position { Some(position) } else { None };
        let setter = self.setters[&(cell.clone(), constant)].term().at_all(operands);
        let setter = if constant.is_some() { setter } else { setter.at(position.clone()) };
        setter.equals(this()).and(arithmetic::bit(word, position))
    }

    /// `count` is the cell's value.
    pub fn has_share(&self, stake: Stake, cell: &Shape, operands: &[Term], count: Term) -> Term {
        let (amount, owner) = share_of(stake);
        let Shares { position, holder } = &self.shares[&(cell.clone(), amount)];
        let position = position.term().at_all(operands).at(owner.clone());
        let is_mine = holder.term().at_all(operands).at(position.clone()).equals(owner);
        position.within(Term::Int(0), units(count, amount)).and(is_mine)
    }

    fn owners(&self) -> impl Iterator<Item = &Shares> {
        self.counts_of_owners.iter().map(|cell| &self.shares[&(cell.clone(), 1)])
    }

    /// The call that makes a node has the first share of it.
    pub fn allocate(&self, node: &Term) -> Vec<Command> {
        self.owners().map(|shares| shares.place(node, this(), Term::Int(0))).collect()
    }

    /// The object's share of each node in `value` goes to this call, or else this call's to the object.
    pub fn hand_over(&self, ty: &Type, value: &[Term], to_call: bool) -> Vec<Command> {
        let (from, to) = if to_call { (ghost::nobody(), this()) } else { (this(), ghost::nobody()) };
        let mut commands = Vec::new();
        for part in values::pointers(ty, value).into_iter().filter(|part| part.bound.is_empty()) {
            commands.extend(self.owners().map(|shares| {
                let node = &part.leaves[0];
                let position = shares.position.term().at(node.clone()).at(from.clone());
                let has_share =
                    shares.holder.term().at(node.clone()).at(position.clone()).equals(from.clone());
                Command::when(
                    part.guard.clone().and(has_share),
                    vec![shares.place(node, to.clone(), position)],
                )
            }));
        }
        commands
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
        for ((_, position), setters) in stakes.setters.iter().filter(|(key, _)| key.0 == shape) {
            let now = setters.term().at_all(operands);
            let setter = |position: Term, last: Term| {
                Term::ite(arithmetic::bit(old[0].clone(), position), last, this())
            };
            let any = values::bound("k", Sort::Int);
            let next = match position {
                Some(position) => setter(Term::Int(*position), now),
                None => Term::lambda(&any, setter(any.term(), now.at(any.term()))),
            };
            commands.push(Command::set(setters, setters.term().with(operands, next)));
        }
        for ((_, amount), Shares { position, holder }) in
            stakes.shares.iter().filter(|(key, _)| key.0 == shape)
        {
            let (old, new) = (units(old[0].clone(), *amount), units(new[0].clone(), *amount));
            let has_moved = |way| new.clone().equals(old.clone().infix(way, Term::Int(1)));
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
        commands.extend(stakes.hand_over(&place.expr().ty, old, true));
        commands.extend(stakes.hand_over(&place.expr().ty, new, false));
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
