//! Values of any type, built from a few integers.

use crate::Value;
use std::rc::Rc;
use vislin_model::{Field, Function, IntType, Type};

/// The elements of a collection come from this many values.
const ELEMENTS: usize = 2;

#[derive(Clone, Debug)]
pub struct Palette {
    /// Each integer type takes the first `count` of these that it has.
    ints: Vec<i128>,
    count: usize,
}

impl Palette {
    /// Past this many combinations, a seeded sample is taken.
    pub const MAX_COMBINATIONS: usize = 2048;

    /// The `count` integers nearest to zero. Zero comes last, since a run is easier to read without it.
    pub fn small(count: usize) -> Self {
        Self {
            ints: (1..count as i128).flat_map(|int| [int, -int]).collect(),
            count: count.saturating_sub(1),
        }
    }

    /// All of `ints`, and zero.
    pub fn of(ints: impl IntoIterator<Item = i128>) -> Self {
        let mut ints: Vec<i128> = ints.into_iter().filter(|&int| int != 0).collect();
        ints.sort_unstable_by_key(|&int| (int.unsigned_abs(), int < 0));
        ints.dedup();
        Self { count: ints.len(), ints }
    }

    /// Never empty, but for a type that has no value.
    pub fn values(&self, ty: &Type) -> Vec<Value> {
        let elements = |ty| self.values(ty).into_iter().take(ELEMENTS).collect::<Vec<_>>();
        match ty {
            Type::Bool => vec![Value::Bool(false), Value::Bool(true)],
            Type::Int(int) => self.ints(*int),
            Type::Opaque(_) => self.ints(IntType::Unsigned(32)),
            Type::Ptr | Type::Operation => Vec::new(),
            Type::Record(record) => self.fields(&record.fields).map(Value::Record).collect(),
            Type::Enum(definition) => {
                let variants = definition.variants.iter().enumerate();
                let values = variants.flat_map(|(index, variant)| {
                    self.fields(&variant.fields).map(move |fields| Value::Variant(index, fields))
                });
                values.collect()
            }
            Type::Seq(element) => {
                let of_length = |length| product(vec![elements(element); length]);
                (0..=ELEMENTS).flat_map(of_length).map(Value::Seq).collect()
            }
            Type::Set(key) => {
                let keys = elements(key);
                (0..=keys.len())
                    .map(|length| Value::Set(Rc::new(keys[..length].iter().cloned().collect())))
                    .collect()
            }
            Type::Map(key, value) => {
                let entries: Vec<_> = elements(key).into_iter().zip(elements(value)).collect();
                let first = |length| Value::Map(Rc::new(entries[..length].iter().cloned().collect()));
                (0..=entries.len()).map(first).collect()
            }
        }
    }

    /// Lists of arguments for `function`.
    pub fn arguments(&self, function: &Function) -> Vec<Rc<[Value]>> {
        product(function.params.iter().map(|param| self.values(&function.locals[param.0].ty)).collect())
    }

    fn ints(&self, int: IntType) -> Vec<Value> {
        let fitting = self.ints.iter().copied().filter(|&value| int.wrap(value) == value);
        fitting.take(self.count).chain([0]).map(Value::Int).collect()
    }

    fn fields(&self, fields: &[Field]) -> impl Iterator<Item = Rc<[Value]>> + use<> {
        product(fields.iter().map(|field| self.values(&field.ty)).collect()).into_iter()
    }
}

/// Each way to take one value from each of `factors`.
fn product(factors: Vec<Vec<Value>>) -> Vec<Rc<[Value]>> {
    let total = factors.iter().fold(1, |total: usize, factor| total.saturating_mul(factor.len()));
    if total > Palette::MAX_COMBINATIONS {
        let mut rng = fastrand::Rng::with_seed(0);
        let mut draw = |_| factors.iter().map(|factor| factor[rng.usize(..factor.len())].clone()).collect();
        return (0..Palette::MAX_COMBINATIONS).map(&mut draw).collect();
    }
    let numbered = |mut number: usize| {
        let digit = |factor: &Vec<Value>| {
            let value = factor[number % factor.len()].clone();
            number /= factor.len();
            value
        };
        factors.iter().map(digit).collect()
    };
    (0..total).map(numbered).collect()
}
