//! Evaluates operators on collections, and those that bind a variable. All of them use up fuel.

use super::Scope;
use crate::Value;
use std::ops::Range;
use std::rc::Rc;
use vislin_model::{Binder, Domain, Expr, Op, Type};

impl Scope<'_> {
    pub fn collection(&mut self, expr: &Expr) -> Option<Value> {
        let args = &expr.args[..];
        let Some(first) = args.first() else {
            return Some(match expr.ty {
                Type::Set(_) => Value::Set(Rc::default()),
                Type::Map(..) => Value::Map(Rc::default()),
                _ => Value::Seq(Rc::default()),
            });
        };
        let mut collection = self.known(first)?;
        let length = match &collection {
            Value::Seq(items) => items.len(),
            Value::Set(keys) => keys.len(),
            Value::Map(entries) => entries.len(),
            _ => return None,
        };
        match (&expr.op, &mut collection) {
            (Op::Len, _) => return Some(Value::Int(length as i128)),
            (Op::Contains, Value::Set(keys)) => {
                return Some(Value::Bool(keys.contains(&self.key(&args[1])?)));
            }
            (Op::Contains, Value::Map(entries)) => {
                return Some(Value::Bool(entries.contains_key(&self.key(&args[1])?)));
            }
            (Op::Insert, Value::Set(keys)) => _ = Rc::make_mut(keys).insert(self.key(&args[1])?),
            (Op::Insert, Value::Map(entries)) => {
                Rc::make_mut(entries).insert(self.key(&args[1])?, self.value(&args[2]));
            }
            (Op::Remove, Value::Set(keys)) => _ = Rc::make_mut(keys).remove(&self.key(&args[1])?),
            (Op::Remove, Value::Map(entries)) => _ = Rc::make_mut(entries).remove(&self.key(&args[1])?),
            (Op::Push, Value::Seq(items)) => {
                *items = items.iter().cloned().chain([self.value(&args[1])]).collect()
            }
            (Op::Truncate, Value::Seq(items)) => {
                *items = items.get(..usize::try_from(self.int(&args[1])?).ok()?)?.into();
            }
            _ => return None,
        }
        // Copying an element is much cheaper than running a statement.
        self.machine.fuel.spend(length as i128 / 8)?;
        Some(collection)
    }

    pub fn tabulate(&mut self, binder: &Binder, args: &[Expr]) -> Option<Value> {
        let length = self.int(&args[0]).filter(|&length| length >= 0)?;
        self.machine.fuel.spend(length)?;
        let element = |index| self.with(binder, Value::Int(index), |scope| scope.value(&args[1]));
        Some(Value::Seq((0..length).map(element).collect()))
    }

    pub fn sum(&mut self, binder: &Binder, args: &[Expr]) -> Option<i128> {
        self.range(args)?.try_fold(0, |total: i128, index| {
            total.checked_add(self.with(binder, Value::Int(index), |scope| scope.int(&args[2]))?)
        })
    }

    pub fn position(&mut self, binder: &Binder, args: &[Expr]) -> Option<i128> {
        let mut count = 0;
        for index in self.range(args)? {
            if self.with(binder, Value::Int(index), |scope| scope.truth(&args[2]))? {
                break;
            }
            count += 1;
        }
        Some(count)
    }

    /// Whether the body is `wanted` for some value in the domain.
    pub fn exists(&mut self, binder: &Binder, domain: Domain, args: &[Expr], wanted: bool) -> Option<bool> {
        let (body, (values, mut is_certain)) = (args.last()?, self.domain(binder, domain, args)?);
        for value in values {
            match self.with(binder, value, |scope| scope.truth(body)) {
                Some(truth) if truth == wanted => return Some(true),
                Some(_) => {}
                None => is_certain = false,
            }
        }
        is_certain.then_some(false)
    }

    /// The values that a quantifier tries, and whether they stand for all.
    pub fn domain(&mut self, binder: &Binder, domain: Domain, args: &[Expr]) -> Option<(Vec<Value>, bool)> {
        let world = self.world;
        let (values, is_whole): (Vec<Value>, bool) = match domain {
            Domain::Range => return Some((self.range(args)?.map(Value::Int).collect(), true)),
            Domain::Keys => match self.known(&args[0])? {
                Value::Set(keys) => (keys.iter().cloned().collect(), true),
                Value::Map(entries) => (entries.keys().cloned().collect(), true),
                _ => return None,
            },
            Domain::Chain => {
                let (chain, ends) = world.chain(&self.known(&args[0])?, self.machine.link);
                (chain.into_iter().map(Value::Node).collect(), ends)
            }
            Domain::Nodes => (
                (0..world.nodes.len()).filter(|&node| world.nodes[node].published).map(Value::Node).collect(),
                true,
            ),
            // The last stands for all that have not begun.
            Domain::Type if binder.ty == Type::Operation => {
                ((0..=world.ledger.calls.len() as i128).map(Value::Int).collect(), true)
            }
            Domain::Type => {
                let is_large = |ty: &Type| matches!(ty, Type::Int(_) | Type::Opaque(_));
                let is_whole = self.trusts_samples || !binder.ty.contains(&is_large);
                (self.machine.samples.values(&binder.ty), is_whole)
            }
        };
        self.machine.fuel.spend(values.len() as i128)?;
        Some((values, is_whole))
    }

    /// Runs `body` with the variable bound to `value`.
    pub fn with<T>(&mut self, binder: &Binder, value: Value, body: impl FnOnce(&mut Self) -> T) -> T {
        self.bound.push((binder.id, value));
        let result = body(self);
        self.bound.pop();
        result
    }

    fn range(&mut self, args: &[Expr]) -> Option<Range<i128>> {
        let (low, high) = (self.int(&args[0])?, self.int(&args[1])?);
        self.machine.fuel.spend(high.saturating_sub(low).max(0))?;
        Some(low..high)
    }
}
