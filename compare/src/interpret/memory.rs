//! The state of a run, and the values of expressions in it. `None` stands for an unspecified value.

use super::value::Value;
use crate::object::Field;
use std::rc::Rc;
use vislin_model::{Binder, BoundId, Domain, Expr, LockMode, Op, Type};

/// No generated program has a longer range or sequence.
const LONGEST_RANGE: i128 = 10_000;

/// An element of a field of the object.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Cell {
    pub field: &'static str,
    pub index: usize,
}

#[derive(Default)]
pub struct Memory {
    pub object: Value,
    pub locals: Vec<Value>,
    pub held: Vec<(Cell, LockMode)>,
    pub bound: Vec<(BoundId, Value)>,
}

impl Memory {
    pub fn value(&mut self, expr: &Expr) -> Value {
        self.evaluate(expr).unwrap_or_default()
    }

    pub fn truth(&mut self, expr: &Expr) -> Option<bool> {
        if let Value::Bool(truth) = self.evaluate(expr)? { Some(truth) } else { None }
    }

    /// The cell that `place` is or lies in.
    pub fn cell(&mut self, place: &Expr) -> Option<Cell> {
        match field_of_element(place) {
            Some(field) => Some(Cell { field: field.name, index: self.index(&place.args[1])? }),
            None => self.cell(place.args.first()?),
        }
    }

    /// None if the place does not exist.
    pub fn place(&mut self, place: &Expr) -> Option<&mut Value> {
        let key = if place.op == Op::Index { self.known(&place.args[1])? } else { Value::Unspecified };
        let whole = match place.op {
            Op::Local(local) => return self.locals.get_mut(local.0),
            Op::Object => return Some(&mut self.object),
            _ => self.place(place.args.first()?)?,
        };
        if let (Value::Unspecified, Op::Field(_)) = (&whole, &place.op) {
            *whole = Value::list(place.args[0].ty.fields().iter().map(|_| Value::Unspecified));
        }
        match (whole, &place.op, key) {
            (Value::List(fields), Op::Field(index), _) => Rc::make_mut(fields).get_mut(*index),
            (Value::List(items), Op::Index, Value::Int(index)) => {
                Rc::make_mut(items).get_mut(usize::try_from(index).ok()?)
            }
            (Value::Map(entries), Op::Index, key) => Rc::make_mut(entries).get_mut(&key),
            (Value::Variant(actual, fields), Op::Payload { variant, field }, _) if actual == variant => {
                Rc::make_mut(fields).get_mut(*field)
            }
            _ => None,
        }
    }

    fn known(&mut self, expr: &Expr) -> Option<Value> {
        self.evaluate(expr).filter(Value::is_specified)
    }

    fn int(&mut self, expr: &Expr) -> Option<i128> {
        if let Value::Int(int) = self.evaluate(expr)? { Some(int) } else { None }
    }

    fn index(&mut self, expr: &Expr) -> Option<usize> {
        self.int(expr)?.try_into().ok()
    }

    fn evaluate(&mut self, expr: &Expr) -> Option<Value> {
        let args = &expr.args[..];
        Some(match &expr.op {
            Op::Bool(truth) => Value::Bool(*truth),
            Op::DebugBuild => Value::Bool(true),
            Op::Int(int) => Value::Int(*int),
            Op::Local(local) => self.locals.get(local.0)?.clone(),
            Op::Bound(id) => self.bound.iter().rfind(|(bound, _)| bound == id)?.1.clone(),
            Op::Object => self.object.clone(),
            Op::Record => Value::list(args.iter().map(|arg| self.value(arg))),
            Op::Variant(variant) => {
                Value::Variant(*variant, Rc::new(args.iter().map(|arg| self.value(arg)).collect()))
            }
            Op::Field(_) | Op::Payload { .. } | Op::IsVariant(_) | Op::Index => self.project(expr)?,
            Op::Not => Value::Bool(!self.truth(&args[0])?),
            Op::And | Op::Or => {
                let decisive = expr.op == Op::Or;
                Value::Bool(some_is(decisive, args.iter().map(|arg| self.truth(arg)))? == decisive)
            }
            Op::If => {
                let branch = if self.truth(&args[0])? { 1 } else { 2 };
                self.evaluate(&args[branch])?
            }
            Op::Eq => Value::Bool(self.known(&args[0])? == self.known(&args[1])?),
            Op::Lt => Value::Bool(self.int(&args[0])? < self.int(&args[1])?),
            Op::Le => Value::Bool(self.int(&args[0])? <= self.int(&args[1])?),
            Op::CountOnes => Value::Int(self.index(&args[0])?.count_ones().into()),
            Op::IsPowerOfTwo => Value::Bool(self.index(&args[0])?.is_power_of_two()),
            Op::Pow2 => Value::Int(1 << self.index(&args[0]).filter(|exponent| *exponent < 64)?),
            Op::Wrap => {
                let Type::Int(int) = expr.ty else { return None };
                Value::Int(int.wrap(self.low_bits(&args[0])?))
            }
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Rem | Op::BitAnd | Op::BitOr | Op::BitXor => {
                Value::Int(calculate(&expr.op, self.int(&args[0])?, self.int(&args[1])?)?)
            }
            Op::Empty if matches!(expr.ty, Type::Seq(_)) => Value::list([]),
            Op::Empty => Value::Map(Rc::default()),
            Op::Len | Op::Contains | Op::Insert | Op::Remove | Op::Push | Op::Truncate => {
                self.collection(expr)?
            }
            op => self.quantified(op.binder()?, expr)?,
        })
    }

    fn project(&mut self, expr: &Expr) -> Option<Value> {
        // What a lock guards is anyone's to change while it is not held.
        if field_of_element(expr).is_some_and(Field::is_lock) {
            let cell = self.cell(expr)?;
            self.held.iter().find(|(held, _)| *held == cell)?;
        }
        match (self.evaluate(&expr.args[0])?, &expr.op) {
            (Value::List(fields), Op::Field(index)) => fields.get(*index).cloned(),
            (Value::List(items), Op::Index) => items.get(self.index(&expr.args[1])?).cloned(),
            (Value::Map(entries), Op::Index) => entries.get(&self.known(&expr.args[1])?).cloned(),
            (Value::Variant(actual, _), Op::IsVariant(variant)) => Some(Value::Bool(actual == *variant)),
            (Value::Variant(actual, fields), Op::Payload { variant, field }) if actual == *variant => {
                fields.get(*field).cloned()
            }
            _ => None,
        }
    }

    /// Right modulo 2^128, which a product of two `u64` needs.
    fn low_bits(&mut self, expr: &Expr) -> Option<i128> {
        let operator = match expr.op {
            Op::Add => i128::wrapping_add,
            Op::Sub => i128::wrapping_sub,
            Op::Mul => i128::wrapping_mul,
            _ => return self.int(expr),
        };
        Some(operator(self.low_bits(&expr.args[0])?, self.low_bits(&expr.args[1])?))
    }

    fn collection(&mut self, expr: &Expr) -> Option<Value> {
        let (args, mut whole) = (&expr.args[..], self.evaluate(&expr.args[0])?);
        match (&expr.op, &mut whole) {
            (Op::Len, Value::List(items)) => return Some(Value::Int(items.len() as i128)),
            (Op::Len, Value::Map(entries)) => return Some(Value::Int(entries.len() as i128)),
            (Op::Contains, Value::Map(entries)) => {
                return Some(Value::Bool(entries.contains_key(&self.known(&args[1])?)));
            }
            (Op::Insert, Value::Map(entries)) => {
                let value = args.get(2).map_or(Value::Bool(true), |value| self.value(value));
                Rc::make_mut(entries).insert(self.known(&args[1])?, value);
            }
            (Op::Remove, Value::Map(entries)) => _ = Rc::make_mut(entries).remove(&self.known(&args[1])?),
            (Op::Push, Value::List(items)) => Rc::make_mut(items).push(self.value(&args[1])),
            (Op::Truncate, Value::List(items)) => {
                *items = Rc::new(items.get(..self.index(&args[1])?)?.to_vec())
            }
            _ => return None,
        }
        Some(whole)
    }

    fn quantified(&mut self, binder: &Binder, expr: &Expr) -> Option<Value> {
        let (body, bounds) = expr.args.split_last()?;
        let range = |low: i128, high: i128| {
            (high.saturating_sub(low) <= LONGEST_RANGE).then(|| (low..high).map(Value::Int).collect())
        };
        let domain: Vec<Value> = match (&expr.op, bounds) {
            (Op::Tabulate(_), [length]) => range(0, self.int(length).filter(|length| *length >= 0)?)?,
            (Op::All(_, Domain::Keys) | Op::Any(_, Domain::Keys), [map]) => {
                let Value::Map(entries) = self.evaluate(map)? else { return None };
                entries.keys().cloned().collect()
            }
            (_, [low, high]) => range(self.int(low)?, self.int(high)?)?,
            _ => return None,
        };
        let mut values = domain.into_iter().map(|value| {
            self.bound.push((binder.id, value));
            let value = self.value(body);
            self.bound.pop();
            value
        });
        let truth = |value| if let Value::Bool(truth) = value { Some(truth) } else { None };
        Some(match expr.op {
            Op::Tabulate(_) => Value::list(values),
            Op::All(..) => Value::Bool(!some_is(false, values.map(truth))?),
            Op::Any(..) => Value::Bool(some_is(true, values.map(truth))?),
            Op::Sum(_) => Value::Int(values.try_fold(0, |sum: i128, value| match value {
                Value::Int(int) => sum.checked_add(int),
                _ => None,
            })?),
            Op::Position(_) => {
                let before = values.map(truth).take_while(|truth| *truth != Some(true));
                Value::Int(before.map(|truth| truth.map(|_| 1)).sum::<Option<i128>>()?)
            }
            _ => return None,
        })
    }
}

/// The field, if `expr` is an element of a field of the object.
fn field_of_element(expr: &Expr) -> Option<&'static Field> {
    let array = expr.args.first().filter(|_| expr.op == Op::Index)?;
    match array.op {
        Op::Field(field) if array.args[0].op == Op::Object => {
            Some(Field::named(&array.args[0].ty.fields()[field].name))
        }
        _ => None,
    }
}

/// Whether one of `truths` is `wanted`. If one is, the unspecified ones do not matter.
fn some_is(wanted: bool, truths: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let mut answer = Some(false);
    for truth in truths {
        match truth {
            Some(truth) if truth == wanted => return Some(true),
            Some(_) => {}
            None => answer = None,
        }
    }
    answer
}

/// A product that saturates is still out of every type's range, which is all that is then asked of it.
fn calculate(op: &Op, left: i128, right: i128) -> Option<i128> {
    match op {
        Op::Add => left.checked_add(right),
        Op::Sub => left.checked_sub(right),
        Op::Mul => Some(left.saturating_mul(right)),
        Op::Div => left.checked_div(right),
        Op::Rem => left.checked_rem(right),
        Op::BitAnd => Some(left & right),
        Op::BitOr => Some(left | right),
        Op::BitXor => Some(left ^ right),
        _ => None,
    }
}
