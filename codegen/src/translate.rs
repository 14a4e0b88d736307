//! The model's expressions, as Boogie terms.

use crate::arithmetic::{self, Operand};
use crate::bpl::{Scope, Sort, Term, Var};
use crate::context::{Context, Frame};
use crate::layout::{self, Value};
use crate::names::identifier;
use crate::state::known;
use crate::values::{self, Side};
use crate::{ghost, idioms, offers};
use vislin_model::{
    Binder, BoundId, Domain, Expr, IntType, LockMode, MethodId, Offer, Op, Place, Stake, Type,
};

/// Translates the expressions of one function.
pub struct Translator<'a> {
    cx: &'a Context<'a>,
    frame: &'a Frame,
    bound: Vec<(BoundId, Vec<Var>)>,
    /// Those of them that a quantifier keeps from being negative.
    naturals: Vec<BoundId>,
    /// Things that are true by definition, and give the solver terms that it needs: that each pointer
    /// whose reachability was spoken of is `known`, and what the terms of each sum are.
    pub marks: Vec<Term>,
}

impl<'a> Translator<'a> {
    pub fn new(cx: &'a Context<'a>, frame: &'a Frame) -> Self {
        Self { cx, frame, bound: Vec::new(), naturals: Vec::new(), marks: Vec::new() }
    }

    /// For a `bool`, an integer, a pointer or an operation.
    pub fn scalar(&mut self, expr: &Expr) -> Term {
        let [leaf] = <[Term; 1]>::try_from(self.value(expr)).expect("a scalar has one leaf");
        leaf
    }

    /// The node's pointer, if any, and the indices.
    pub fn operands(&mut self, place: &Place) -> Vec<Term> {
        place.operands().into_iter().flat_map(|operand| self.value(operand)).collect()
    }

    /// Translates `body` with `binder` standing for new variables, which it also returns.
    pub fn under(&mut self, binder: &Binder, body: &Expr) -> (Vec<Var>, Value) {
        let vars = values::bound_value(&binder.name, &binder.ty);
        self.bound.push((binder.id, vars.clone()));
        let value = self.value(body);
        self.bound.pop();
        (vars, value)
    }

    pub fn value(&mut self, expr: &Expr) -> Value {
        let (args, state) = (&expr.args[..], &self.cx.state);
        match &expr.op {
            Op::Unspecified | Op::Empty => values::zero(&expr.ty),
            Op::Local(local) => layout::terms(&self.frame.locals[local.0]),
            Op::Bound(id) => {
                layout::terms(&self.bound.iter().rfind(|(other, _)| other == id).expect("it is in scope").1)
            }
            Op::Object => layout::terms(&state.object),
            Op::Abs => layout::terms(&self.frame.abs),
            Op::View => layout::terms(&self.frame.view),
            Op::Node => state.node(&self.scalar(&args[0])),
            Op::Record => args.iter().flat_map(|field| self.value(field)).collect(),
            Op::Field(index) => self.value(&args[0])[layout::field_range(&args[0].ty, *index)].to_vec(),
            Op::Variant(variant) => {
                let mut leaves = values::zero(&expr.ty);
                leaves[0] = layout::tag(&expr.ty, *variant);
                let fields: Value = args.iter().flat_map(|field| self.value(field)).collect();
                leaves[layout::variant_range(&expr.ty, *variant)].clone_from_slice(&fields);
                leaves
            }
            Op::Payload { variant, field } => {
                self.value(&args[0])[layout::payload_range(&args[0].ty, *variant, *field)].to_vec()
            }
            Op::If => {
                let (condition, then, otherwise) =
                    (self.scalar(&args[0]), self.value(&args[1]), self.value(&args[2]));
                then.into_iter().zip(otherwise).map(|(a, b)| Term::ite(condition.clone(), a, b)).collect()
            }
            Op::Index => layout::element(&args[0].ty, &self.value(&args[0]), &self.value(&args[1])),
            Op::Insert | Op::Remove | Op::Push => self.changed_collection(expr),
            Op::Truncate => [vec![self.scalar(&args[1])], self.value(&args[0])[1..].to_vec()].concat(),
            Op::Tabulate(binder) => {
                let (length, (index, body)) = (self.scalar(&args[0]), self.under(binder, &args[1]));
                std::iter::once(length)
                    .chain(body.into_iter().map(|leaf| Term::lambda(&index[0], leaf)))
                    .collect()
            }
            Op::Argument(method, position) => self.cx.argument(*method, *position, &self.scalar(&args[0])),
            _ => vec![self.single_leaf(expr)],
        }
    }

    /// The operators that `value` does not handle itself. Each has a scalar result.
    fn single_leaf(&mut self, expr: &Expr) -> Term {
        let args = &expr.args[..];
        match &expr.op {
            Op::Bool(value) => Term::Bool(*value),
            Op::Int(value) => Term::Int(*value),
            Op::Null => Term::null(),
            Op::DebugBuild => Term::constant("debug_assertions", Sort::Bool),
            Op::IsVariant(variant) => layout::is_variant(&args[0].ty, &self.value(&args[0]), *variant),
            Op::Not => self.scalar(&args[0]).negated(),
            Op::And => self.scalar(&args[0]).and(self.scalar(&args[1])),
            Op::Or if args[0].op == Op::Not => self.scalar(&args[0].args[0]).implies(self.scalar(&args[1])),
            Op::Or => self.scalar(&args[0]).or(self.scalar(&args[1])),
            Op::Eq => values::equal(&args[0].ty, &self.value(&args[0]), &self.value(&args[1])),
            Op::Lt => self.infix("<", args),
            Op::Le => self.infix("<=", args),
            Op::Add => self.infix("+", args),
            Op::Sub if self.cx.idioms.bits && idioms::complemented(expr).is_some() => {
                Term::call("Int.not", [self.scalar(&args[0]), self.scalar(&args[1])])
            }
            Op::Sub => self.infix("-", args),
            Op::Mul => self.infix("*", args),
            Op::Div => arithmetic::quotient(&self.operand(&args[0]), &self.operand(&args[1])),
            Op::Rem => arithmetic::remainder(&self.operand(&args[0]), &self.operand(&args[1])),
            Op::BitAnd => arithmetic::bit_and(self.scalar(&args[0]), self.scalar(&args[1])),
            Op::BitOr => arithmetic::bit_or(self.scalar(&args[0]), self.scalar(&args[1])),
            Op::BitXor => arithmetic::bit_xor(self.scalar(&args[0]), self.scalar(&args[1])),
            Op::Pow2 => Term::call("Int.pow2", [self.scalar(&args[0])]),
            Op::CountOnes => Term::call("Int.ones", [self.scalar(&args[0])]),
            Op::IsPowerOfTwo => Term::call("Int.mask", [self.scalar(&args[0]).infix("-", Term::Int(1))]),
            Op::Wrap => arithmetic::wrap(
                self.scalar(&args[0]),
                if let Type::Int(int) = expr.ty { int } else { IntType::Unbounded },
            ),
            Op::Hash(name) => {
                let sorts = args.iter().flat_map(|arg| layout::sorts(&arg.ty)).collect();
                let function = self.cx.hash_function(&identifier(name), sorts);
                Term::call(function, args.iter().flat_map(|arg| self.value(arg)).collect::<Value>())
            }
            Op::Len => self.value(&args[0]).swap_remove(0),
            Op::Contains => layout::has(&args[0].ty, &self.value(&args[0]), &self.value(&args[1])),
            Op::All(binder, domain) => {
                let (vars, guard, body) = self.quantified(binder, *domain, args);
                Term::forall(&vars, guard.implies(body))
            }
            Op::Any(binder, domain) => {
                let (vars, guard, body) = self.quantified(binder, *domain, args);
                Term::exists(&vars, guard.and(body))
            }
            Op::Sum(binder) => {
                let (lo, hi, (index, mut body)) =
                    (self.scalar(&args[0]), self.scalar(&args[1]), self.under(binder, &args[2]));
                let terms = Term::lambda(&index[0], body[0].clone());
                if self.bound.is_empty() && matches!(terms, Term::Bind(..)) {
                    let term = Term::Select([terms.clone(), index[0].term()].into());
                    self.marks.push(Term::forall(&index, term.equals(body.swap_remove(0))));
                }
                Term::call("Sum", [terms, lo, hi])
            }
            Op::Position(binder) => {
                let (index, lo) = (values::bound("i", Sort::Int), self.scalar(&args[0]));
                let is_past =
                    self.holds_within(binder, &args[2], lo.clone(), index.term().infix("+", Term::Int(1)));
                Term::call(
                    "Sum",
                    [
                        Term::lambda(&index, Term::ite(is_past, Term::Int(0), Term::Int(1))),
                        lo,
                        self.scalar(&args[1]),
                    ],
                )
            }
            _ => self.ghost(expr),
        }
    }

    /// The operators that speak of the heap, of locks and of the abstract execution.
    fn ghost(&mut self, expr: &Expr) -> Term {
        let (args, state, this) = (&expr.args[..], &self.cx.state, ghost::this().term());
        let place = |arg: &Expr| Place::new(arg.clone()).expect("a lock or a cell is a place");
        match &expr.op {
            Op::Reach => state.heap().reach(self.pointer(&args[0]), self.pointer(&args[1])),
            Op::ChainLen => Term::call("Length", [state.heap().link.term(), self.pointer(&args[0])]),
            Op::Published => state.heap().published.term().at(self.pointer(&args[0])),
            Op::Freed => state.heap().is_freed(self.pointer(&args[0])),
            Op::Retired => state.heap().is_retired(self.pointer(&args[0])),
            Op::CouldReturn => {
                let (method, result) = (self.method(), self.value(&args[0]));
                let params = self.frame.all(&self.cx.object.methods[method.0].code.params);
                self.cx.could_return(method, &layout::terms(&params), &result)
            }
            Op::Offer(word) => self.offer(*word, args),
            Op::Private => {
                let (heap, node) = (state.heap(), self.pointer(&args[0]));
                let is = |flag: &Var| flag.term().at(node.clone());
                let is_mine = is(&heap.allocated).and(is(&heap.allocator).equals(this));
                is_mine.and(is(&heap.published).negated()).and(heap.is_retired_or_freed(node).negated())
            }
            Op::Holds(mode) => {
                let (lock, operands) =
                    (&state.locks[&place(&args[0]).shape()], self.operands(&place(&args[0])));
                let holder = lock.holder.term().at_all(&operands);
                match (mode, &lock.readers) {
                    (LockMode::Exclusive, _) => holder.equals(this),
                    (LockMode::Shared, Some(readers)) => {
                        readers.term().at_all(&operands).at(this).and(holder.equals(ghost::nobody()))
                    }
                    (LockMode::Shared, None) => Term::Bool(false),
                }
            }
            Op::LastChanged => {
                let cell = place(&args[0]);
                state.changers[&cell.shape()].term().at_all(&self.operands(&cell)).equals(this)
            }
            Op::Stake(Stake::Node) => state.stakes.has_node(state.heap(), self.pointer(&args[0])),
            Op::Stake(Stake::Ticket) => {
                let cell = place(&args[0]);
                state.stakes.has_ticket(&cell.shape(), &self.operands(&cell), self.scalar(&args[1]))
            }
            Op::Stake(Stake::Bit) => {
                let (cell, word) = (place(&args[0]), self.scalar(&args[0]));
                state.stakes.has_bit(&cell.shape(), &self.operands(&cell), word, self.scalar(&args[1]))
            }
            Op::Stake(stake @ (Stake::Share(_) | Stake::RootShare)) => {
                let cell = place(&args[0]);
                state.stakes.has_share(*stake, &cell.shape(), &self.operands(&cell), self.scalar(&args[0]))
            }
            Op::InLin => ghost::modifiers().at(self.scalar(&args[0])),
            Op::InVis => ghost::gathered().term().at(self.scalar(&args[0])),
            Op::Wrote => {
                let (operation, operands) = (self.scalar(&args[0]), self.operands(&place(&args[1])));
                let writers = state.writers.get(&place(&args[1]).shape());
                writers.map_or(Term::Bool(false), |writers| writers.term().at_all(&operands).at(operation))
            }
            Op::IsFresh => crate::ghost::is_watched(),
            Op::HasWritten => self.cx.has_written(),
            Op::Before => {
                Term::call("Lin.before", [ghost::lin().term(), self.scalar(&args[0]), self.scalar(&args[1])])
            }
            Op::Calls(method) => self.cx.calls(*method, self.scalar(&args[0])),
            other => unreachable!("{other:?} is translated before it gets here"),
        }
    }

    fn method(&self) -> MethodId {
        self.frame.method.expect("only a method speaks of its result")
    }

    fn offer(&mut self, word: Offer, args: &[Expr]) -> Term {
        let this = ghost::this().term();
        match word {
            Offer::IsOpen => offers::open().term().at(this),
            Offer::WasTaken => offers::taken().term().at(this),
            Offer::Gave => {
                let is_result =
                    values::equal(&args[0].ty, &self.cx.own_result(self.method()), &self.value(&args[0]));
                offers::taken().term().at(this).and(is_result)
            }
            Offer::IsAt | Offer::Waits => {
                let cell = args.last().cloned().and_then(Place::new).expect("a cell is a place");
                let call = if word == Offer::IsAt { this } else { self.scalar(&args[0]) };
                self.cx.waits(call, &cell.shape(), &self.operands(&cell))
            }
        }
    }

    /// Whether `body` holds of some index in `lo..hi`.
    fn holds_within(&mut self, binder: &Binder, body: &Expr, lo: Term, hi: Term) -> Term {
        let (index, mut body) = self.under(binder, body);
        Term::exists(&index, index[0].term().within(lo, hi).and(body.swap_remove(0)))
    }

    /// That `count` is the value of an [`Op::Position`]. The solver does more with this than with its sum.
    pub fn is_position(&mut self, count: Term, binder: &Binder, args: &[Expr]) -> Term {
        let (lo, hi, (index, mut body)) =
            (self.scalar(&args[0]), self.scalar(&args[1]), self.under(binder, &args[2]));
        let stop = lo.clone().infix("+", count.clone());
        let is_found = stop
            .clone()
            .infix("<", hi.clone())
            .and(Term::lambda(&index[0], body.swap_remove(0)).at(stop.clone()));
        let is_end = stop.clone().equals(Term::ite(lo.clone().at_most(hi.clone()), hi, lo.clone()));
        Term::Int(0)
            .at_most(count)
            .and(is_found.or(is_end))
            .and(self.holds_within(binder, &args[2], lo, stop).negated())
    }

    fn infix(&mut self, operator: &'static str, args: &[Expr]) -> Term {
        self.scalar(&args[0]).infix(operator, self.scalar(&args[1]))
    }

    fn operand(&mut self, expr: &Expr) -> Operand {
        Operand { term: self.scalar(expr), is_natural: self.is_natural(expr) }
    }

    /// Whether it is plainly not negative, wherever its value is specified.
    fn is_natural(&self, expr: &Expr) -> bool {
        match expr.op {
            Op::Int(value) => value >= 0,
            Op::Bound(id) => self.naturals.contains(&id),
            Op::Add | Op::Mul | Op::Div | Op::Rem => expr.args.iter().all(|arg| self.is_natural(arg)),
            Op::Pow2 | Op::CountOnes => true,
            // An exact result may be given its operands' type before it is checked.
            Op::Sub | Op::If | Op::Sum(_) => false,
            _ => matches!(expr.ty, Type::Int(IntType::Unsigned(_))),
        }
    }

    fn pointer(&mut self, expr: &Expr) -> Term {
        let pointer = self.scalar(expr);
        // Marking a term that is made from a quantified node would instantiate that quantifier again.
        let is_made_from_node =
            pointer.mentions_any(&|var| matches!(var.scope, Scope::Bound(_)) && var.sort == Sort::REF);
        if !is_made_from_node && !self.marks.contains(&known(pointer.clone())) {
            self.marks.push(known(pointer.clone()));
        }
        pointer
    }

    /// The variables of a quantifier, the condition that they are in its domain, and its body.
    fn quantified(&mut self, binder: &Binder, domain: Domain, args: &[Expr]) -> (Vec<Var>, Term, Term) {
        let (body, args) = args.split_last().expect("a quantifier has a body");
        let is_natural = match domain {
            Domain::Range => self.is_natural(&args[0]),
            _ => matches!(binder.ty, Type::Int(IntType::Unsigned(_))),
        };
        let outer = self.naturals.clone();
        self.naturals.retain(|id| *id != binder.id);
        self.naturals.extend(is_natural.then_some(binder.id));
        let (vars, mut body) = self.under(binder, body);
        self.naturals = outer;
        let member = layout::terms(&vars);
        let guard = match domain {
            Domain::Range => {
                let first = self.scalar(&args[0]);
                self.marks.extend(arithmetic::first_place(&body[0], &vars[0], &first));
                member[0].clone().within(first, self.scalar(&args[1]))
            }
            Domain::Keys => layout::has(&args[0].ty, &self.value(&args[0]), &member),
            Domain::Chain => {
                let is_on_chain = self.cx.state.heap().reach(self.pointer(&args[0]), member[0].clone());
                known(member[0].clone()).and(is_on_chain).and(member[0].clone().differs(Term::null()))
            }
            Domain::Nodes => {
                known(member[0].clone()).and(self.cx.state.heap().published.term().at(member[0].clone()))
            }
            Domain::Type => Term::all(values::well_typed(&binder.ty, &member, Side::Code)),
        };
        let is_inside = |mark: &mut Term| vars.iter().any(|var| mark.mentions(var));
        let marks = Term::all(self.marks.extract_if(.., is_inside));
        (vars, guard.and(marks), body.swap_remove(0))
    }

    fn changed_collection(&mut self, expr: &Expr) -> Value {
        let (ty, args) = (&expr.ty, &expr.args[..]);
        let mut leaves = self.value(&args[0]);
        let length = leaves[0].clone();
        let plus = |amount: &'static str| length.clone().infix(amount, Term::Int(1));
        let key = if expr.op == Op::Push { vec![length.clone()] } else { self.value(&args[1]) };
        if expr.op == Op::Push {
            leaves[0] = plus("+");
        } else {
            let (had, has) = (layout::has(ty, &leaves, &key), expr.op == Op::Insert);
            leaves[0] = if has {
                Term::ite(had, length.clone(), plus("+"))
            } else {
                Term::ite(had, plus("-"), length.clone())
            };
            leaves[1] = leaves[1].clone().with(&key, Term::Bool(has));
        }
        if ty.element().is_some() && expr.op != Op::Remove {
            let element = self.value(&args[args.len() - 1]);
            for (leaf, new) in leaves[layout::element_range(ty)].iter_mut().zip(element) {
                *leaf = leaf.clone().with(&key, new);
            }
        }
        leaves
    }
}
