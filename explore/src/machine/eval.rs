//! Evaluates expressions in three-valued logic: `None` stands for an unspecified value.

use super::{Frame, Machine, World};
use crate::Value;
use std::rc::Rc;
use vislin_history::OpId;
use vislin_model::{BoundId, Expr, Op, Stake, Type};

/// What an expression can read.
pub struct Scope<'a> {
    pub machine: &'a Machine<'a>,
    pub world: &'a World,
    pub frame: Option<&'a Frame>,
    pub locals: &'a [Value],
    pub abs: &'a Value,
    pub bound: Vec<(BoundId, Value)>,
    /// Whether a few values may stand for all of a type. If not, they can only give counterexamples.
    pub trusts_samples: bool,
}

impl<'a> Scope<'a> {
    pub fn new(machine: &'a Machine<'a>, world: &'a World, frame: Option<&'a Frame>) -> Self {
        let locals = frame.map_or(&[][..], |frame| &frame.locals);
        Self { machine, world, frame, locals, abs: &world.abs, bound: Vec::new(), trusts_samples: false }
    }

    pub fn value(&mut self, expr: &Expr) -> Value {
        self.evaluate(expr).unwrap_or_default()
    }

    pub fn known(&mut self, expr: &Expr) -> Option<Value> {
        self.evaluate(expr)?.known()
    }

    /// A key with an unspecified part might be equal to any other.
    pub fn key(&mut self, expr: &Expr) -> Option<Value> {
        self.evaluate(expr).filter(Value::is_specified)
    }

    pub fn truth(&mut self, expr: &Expr) -> Option<bool> {
        let args = &expr.args[..];
        match &expr.op {
            Op::Not => Some(!self.truth(&args[0])?),
            Op::And => self.connect(args, false),
            Op::Or => self.connect(args, true),
            Op::Eq if self.world.reuses_addresses => {
                let (left, right) = (self.evaluate(&args[0])?, self.evaluate(&args[1])?);
                self.world.by_address(left).equals(&self.world.by_address(right))
            }
            Op::Eq => self.evaluate(&args[0])?.equals(&self.evaluate(&args[1])?),
            Op::Lt => Some(self.evaluate(&args[0])?.compare(&self.evaluate(&args[1])?)?.is_lt()),
            Op::Le => Some(self.evaluate(&args[0])?.compare(&self.evaluate(&args[1])?)?.is_le()),
            _ => match self.evaluate(expr)? {
                Value::Bool(value) => Some(value),
                _ => None,
            },
        }
    }

    pub fn int(&mut self, expr: &Expr) -> Option<i128> {
        match self.evaluate(expr)? {
            Value::Int(value) => Some(value),
            _ => None,
        }
    }

    /// `Some(None)` is null.
    pub fn node(&mut self, expr: &Expr) -> Option<Option<usize>> {
        match self.evaluate(expr)? {
            Value::Null => Some(None),
            Value::Node(node) => Some(Some(node)),
            _ => None,
        }
    }

    fn evaluate(&mut self, expr: &Expr) -> Option<Value> {
        if let Some(stored) = self.stored(expr) {
            return stored.cloned();
        }
        let args = &expr.args[..];
        Some(match &expr.op {
            Op::Bool(value) => Value::Bool(*value),
            Op::Int(value) => Value::Int(*value),
            Op::Null => Value::Null,
            Op::DebugBuild => Value::Bool(self.world.platform.is_debug),
            Op::Unspecified | Op::Local(_) | Op::Object | Op::Abs | Op::View | Op::Node => return None,
            Op::Bound(id) => self.bound.iter().rfind(|(bound, _)| bound == id)?.1.clone(),

            Op::Record => Value::Record(self.values(args)),
            Op::Variant(variant) => Value::Variant(*variant, self.values(args)),
            Op::Field(_) | Op::Payload { .. } | Op::Index => {
                let whole = self.evaluate(&args[0])?;
                self.project(&whole, expr)?.clone()
            }
            Op::IsVariant(wanted) => match self.evaluate(&args[0])? {
                Value::Variant(variant, _) => Value::Bool(variant == *wanted),
                _ => return None,
            },

            Op::Not | Op::And | Op::Or | Op::Eq | Op::Lt | Op::Le => Value::Bool(self.truth(expr)?),
            Op::If => match self.truth(&args[0]) {
                Some(condition) => self.evaluate(&args[if condition { 1 } else { 2 }])?,
                None => self.evaluate(&args[1]).filter(|then| *then == self.value(&args[2]))?,
            },

            Op::Mul => multiply(self.int(&args[0])?, self.int(&args[1])?),
            Op::Add | Op::Sub | Op::Div | Op::Rem | Op::BitAnd | Op::BitOr | Op::BitXor => {
                Value::Int(calculate(&expr.op, self.int(&args[0])?, self.int(&args[1])?)?)
            }
            Op::Pow2 => Value::Int(1 << self.int(&args[0]).filter(|exponent| (0..64).contains(exponent))?),
            Op::CountOnes => Value::Int(self.int(&args[0]).filter(|bits| *bits >= 0)?.count_ones().into()),
            Op::IsPowerOfTwo => {
                Value::Bool(self.int(&args[0]).map(|value| value > 0 && value.count_ones() == 1)?)
            }
            Op::Wrap => match expr.ty {
                Type::Int(int) => Value::Int(int.wrap(self.low_bits(&args[0])?)),
                _ => return None,
            },
            Op::Hash(function) => {
                let keys: Option<Vec<Value>> = args.iter().map(|key| self.key(key)).collect();
                Value::Int(self.world.platform.hashing.apply(function, &keys?).into())
            }

            Op::Empty | Op::Len | Op::Contains | Op::Insert | Op::Remove | Op::Push | Op::Truncate => {
                self.collection(expr)?
            }
            Op::Tabulate(binder) => self.tabulate(binder, args)?,
            Op::All(binder, domain) => Value::Bool(!self.exists(binder, *domain, args, false)?),
            Op::Any(binder, domain) => Value::Bool(self.exists(binder, *domain, args, true)?),
            Op::Position(binder) => Value::Int(self.position(binder, args)?),
            Op::Sum(binder) => Value::Int(self.sum(binder, args)?),

            Op::Reach => Value::Bool(self.reaches(&args[0], &args[1])?),
            Op::ChainLen => {
                let (chain, ends) = self.world.chain(&self.known(&args[0])?, self.machine.link);
                ends.then_some(Value::Int(chain.len() as i128))?
            }
            Op::Published => {
                Value::Bool(self.node(&args[0])?.is_some_and(|node| self.world.nodes[node].published))
            }
            Op::Private => Value::Bool(self.node(&args[0])?.is_some_and(|node| self.is_private(node))),
            Op::Retired => {
                Value::Bool(self.node(&args[0])?.is_some_and(|node| self.world.nodes[node].retired))
            }
            Op::Stake(stake @ (Stake::Ticket | Stake::Bit)) => Value::Bool(self.frame?.stakes.contains(&(
                *stake,
                self.address(&args[0])?,
                self.known(&args[1])?,
            ))),
            Op::Stake(_) | Op::Freed | Op::Tag | Op::WithTag => return None,
            Op::IsFresh => Value::Bool(true),
            Op::CouldReturn => Value::Bool(self.frame?.could_return(&self.value(&args[0]))?),
            Op::Offer(word) => Value::Bool(self.offer(*word, args)?),
            Op::LastChanged => Value::Bool(self.frame?.changed.contains(&self.address(&args[0])?)),
            Op::Holds(mode) => Value::Bool(self.frame?.locks.contains(&(self.address(&args[0])?, *mode))),

            Op::HasWritten => {
                let op = self.frame?.op;
                Value::Bool(self.world.ledger.writers.values().any(|writers| writers.contains(op)))
            }
            Op::InLin | Op::InVis | Op::Wrote | Op::Before | Op::Calls(_) | Op::Argument(..) => {
                self.ledger(expr)?
            }
        })
    }

    /// Reads a place without copying what it lies in. The outer `None` says that `expr` is no place.
    fn stored(&mut self, expr: &Expr) -> Option<Option<&'a Value>> {
        Some(match expr.op {
            Op::Local(local) => self.locals.get(local.0),
            Op::Object => Some(&self.world.object),
            Op::Abs => Some(self.abs),
            Op::View => self.frame.map(|frame| &frame.view),
            Op::Node => self.node(&expr.args[0]).map(|node| match node {
                Some(node) => &self.world.nodes[node].fields,
                None => &self.machine.null_node,
            }),
            Op::Field(_) | Op::Payload { .. } | Op::Index => {
                self.stored(&expr.args[0])?.and_then(|whole| self.project(whole, expr))
            }
            _ => return None,
        })
    }

    fn project<'v>(&mut self, whole: &'v Value, projection: &Expr) -> Option<&'v Value> {
        match (whole, &projection.op) {
            (Value::Record(fields), Op::Field(index)) => fields.get(*index),
            (Value::Variant(actual, fields), Op::Payload { variant, field }) if actual == variant => {
                fields.get(*field)
            }
            (Value::Seq(items), Op::Index) => {
                items.get(usize::try_from(self.int(&projection.args[1])?).ok()?)
            }
            (Value::Map(entries), Op::Index) => entries.get(&self.key(&projection.args[1])?),
            _ => None,
        }
    }

    fn values(&mut self, args: &[Expr]) -> Rc<[Value]> {
        args.iter().map(|arg| self.value(arg)).collect()
    }

    /// `decisive` is the value that settles the connective: `false` for `&&`.
    fn connect(&mut self, args: &[Expr], decisive: bool) -> Option<bool> {
        let left = self.truth(&args[0]);
        if left == Some(decisive) {
            return left;
        }
        self.truth(&args[1]).filter(|&right| right == decisive || left.is_some())
    }

    /// Right modulo 2^128, even where the exact value does not fit.
    fn low_bits(&mut self, expr: &Expr) -> Option<i128> {
        let operator = match expr.op {
            Op::Add => i128::wrapping_add,
            Op::Sub => i128::wrapping_sub,
            Op::Mul => i128::wrapping_mul,
            _ => {
                let (Value::Int(low) | Value::Huge { low, .. }) = self.evaluate(expr)? else { return None };
                return Some(low);
            }
        };
        Some(operator(self.low_bits(&expr.args[0])?, self.low_bits(&expr.args[1])?))
    }

    fn reaches(&mut self, from: &Expr, to: &Expr) -> Option<bool> {
        let Some(to) = self.node(to)? else { return Some(true) };
        let start = self.known(from)?;
        let mut next = &start;
        // A longer walk has gone round a cycle.
        for _ in 0..self.world.nodes.len() {
            match *next {
                Value::Node(node) if node == to => return Some(true),
                Value::Node(node) => next = self.world.link_of(node, self.machine.link),
                Value::Null => break,
                _ => return None,
            }
        }
        Some(false)
    }

    fn is_private(&self, node: usize) -> bool {
        let state = &self.world.nodes[node];
        !state.published && !state.retired && self.frame.is_some_and(|frame| frame.allocated.contains(&node))
    }

    fn ledger(&mut self, expr: &Expr) -> Option<Value> {
        let ledger = &*self.world.ledger;
        let op = self.int(&expr.args[0])? as OpId;
        let position = |op: OpId| ledger.lin.iter().position(|(modifier, _)| *modifier == op);
        Some(Value::Bool(match expr.op {
            Op::InLin => position(op).is_some(),
            Op::InVis => self.frame?.vis.contains(op),
            Op::Wrote => ledger.writers_of(&self.address(&expr.args[1])?).contains(op),
            Op::Before => {
                let later = position(self.int(&expr.args[1])? as OpId);
                position(op).zip(later).is_some_and(|(earlier, later)| earlier < later)
            }
            Op::Calls(method) => ledger.calls.get(op)?.method == method,
            Op::Argument(method, index) => {
                return ledger.calls.get(op).filter(|call| call.method == method)?.args.get(index).cloned();
            }
            _ => return None,
        }))
    }
}

fn multiply(left: i128, right: i128) -> Value {
    match left.overflowing_mul(right) {
        (product, false) => Value::Int(product),
        (low, true) => Value::Huge { is_negative: (left < 0) != (right < 0), low },
    }
}

fn calculate(op: &Op, left: i128, right: i128) -> Option<i128> {
    match op {
        Op::Add => left.checked_add(right),
        Op::Sub => left.checked_sub(right),
        Op::Div => left.checked_div(right),
        Op::Rem => left.checked_rem(right),
        Op::BitAnd => Some(left & right),
        Op::BitOr => Some(left | right),
        Op::BitXor => Some(left ^ right),
        _ => None,
    }
}
