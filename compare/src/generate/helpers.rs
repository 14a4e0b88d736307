//! Calls of helper methods, each generated for its call. Most are generic.

use super::control::Exits;
use super::ty::{Bound, Calls, Head, Int, Ty};
use super::{Generator, Rule, any_type};
use crate::program::HELPER;

pub const EXPRESSIONS: &[Rule] = &[(6, any_type, call_helper)];

const NUMBER: &str = "Copy + Ord + Default + From<u8> + Into<u64> + Add<Output = T> + Sub<Output = T> \
    + Mul<Output = T> + BitXor<Output = T> + AddAssign + SubAssign + MulAssign + BitXorAssign";

/// A helper's `T`, and the type that its caller gives for it.
struct Instance {
    bound: Bound,
    actual: Ty,
}

impl Instance {
    /// `T` stands for a part of the result if it can.
    fn choose(g: &mut Generator, result: &Ty) -> Self {
        let actual = if g.chance(60) { g.pick(&result.parts()).clone() } else { g.some_type() };
        let bound = match g.rng.u32(..10) {
            0..7 if matches!(actual.int(), Some(Int::U8 | Int::U32 | Int::U64)) => Bound::Number,
            0..8 if actual.has_measure() => Bound::Measure,
            0..9 if actual.is_plain() && actual.has_default() => Bound::Plain,
            _ if actual.is_silent() && result.parts().iter().any(Ty::is_sequence) => return Self::of_word(),
            _ => Bound::Nothing,
        };
        Self { bound, actual }
    }

    fn of_word() -> Self {
        Self { bound: Bound::Number, actual: Int::U32.ty() }
    }

    fn param(&self) -> Ty {
        Head::Param(self.bound).ty()
    }

    fn declaration(&self) -> String {
        match self.bound {
            Bound::Nothing => "T".into(),
            Bound::Plain => "T: Clone + Default + PartialEq".into(),
            Bound::Number => format!("T: {NUMBER}"),
            Bound::Measure => "T: Measure".into(),
        }
    }
}

fn some_parameter(g: &mut Generator, generic: &Ty) -> Ty {
    let base = if g.chance(70) { generic.clone() } else { g.some_type() };
    let ty = match g.rng.u32(..8) {
        0 | 1 if base.is_silent() => g.sequence_of(&base),
        2 => Head::Option.around(&base),
        3 => g.record_of(&base),
        _ => base.clone(),
    };
    match g.rng.u32(..10) {
        0 => Head::Ref.around(&ty),
        1..4 => Head::Mut.around(&ty),
        4 | 5 => g.some_closure_type(base),
        6 => Head::Iterator.around(&base),
        _ => ty,
    }
}

fn call_helper(g: &mut Generator, result: &Ty) -> Option<String> {
    if g.is_in_helper {
        return None;
    }
    let instance = Instance::choose(g, result);
    let (generic, actual) = (instance.param(), &instance.actual);
    let params: Vec<Ty> = (0..g.rng.usize(1..=2)).map(|_| some_parameter(g, &generic)).collect();
    // With this the helper can always make a `T`.
    let make = g.closure_of(&Head::Closure(Calls::Fn).around(actual))?;
    let arguments = g.arguments(&params.iter().map(|ty| ty.replace(&generic, actual)).collect::<Vec<_>>())?;
    let name = define(g, &instance, &params, &result.replace(actual, &generic));
    Some(format!("self.{name}(&{make}, {arguments})"))
}

fn define(g: &mut Generator, instance: &Instance, params: &[Ty], result: &Ty) -> String {
    let scope = std::mem::take(&mut g.scope);
    let exits = std::mem::replace(&mut g.exits, Exits::returning(result));
    g.is_in_helper = true;
    let params: Vec<String> = params.iter().map(|ty| format!("mut {}: {ty}", g.declare(ty, true))).collect();
    let (seed, statements) = (g.rng.u64(..), g.rng.usize(1..=2));
    let body = g.with_dice(seed, 2, |g| g.block_of(statements, result));
    (g.scope, g.exits, g.is_in_helper) = (scope, exits, false);

    let name = g.fresh_name(HELPER);
    let (generic, params) = (instance.declaration(), params.join(", "));
    g.helpers.push(format!(
        "fn {name}<'s, {generic}>(&'s self, make: &impl Fn() -> T, {params}) -> {result} {body}"
    ));
    name
}
