//! Literals, constructors, and what works on values of most types.

use super::scope::Use;
use super::syntax::tight;
use super::ty::{Bound, Head, Int, PAIR_FIELDS, Ty};
use super::{Generator, Rule, any_type};

pub const EXPRESSIONS: &[Rule] = &[
    (10, any_type, |g, ty| Some(g.leaf(ty))),
    (50, |ty| !ty.is_int() && !ty.is_bool(), |g, ty| Some(g.leaf(ty))),
    (3, any_type, replace),
    (2, Ty::has_default, take_or_default),
    (3, Ty::is_plain, |g, ty| Some(format!("{}.clone()", g.receiver(ty, Use::Read)?))),
    (2, any_type, either),
    (2, any_type, method_of_pair),
    (4, |ty| ty.head == Head::Pair, pair_from_pair),
    (1, Ty::is_ordered, |g, ty| Some(format!("{}.{}({})", g.operand(ty), g.word("min max"), g.expr(ty)))),
    (12, Ty::is_bool, comparison),
    (12, Ty::is_bool, logic),
    (3, Ty::is_int, measure),
];

impl Generator {
    /// A literal, a constructor applied to expressions, or a simple shared access.
    pub fn leaf(&mut self, ty: &Ty) -> String {
        match ty.head {
            Head::Bool | Head::Int(_) if self.chance(35) => self.simple_access(ty),
            Head::Bool => self.rng.bool().to_string(),
            Head::Int(int) => self.literal(int),
            _ => self.construct(ty, Self::expr),
        }
    }

    /// What is left of an expression that was edited away.
    pub fn simplest(&mut self, ty: &Ty) -> String {
        match ty.head {
            Head::Bool => "true".into(),
            Head::Int(int) => format!("1{int}"),
            _ => self.with_dice(0, 0, |g| g.construct(ty, Self::simplest)),
        }
    }

    fn construct(&mut self, ty: &Ty, part: fn(&mut Self, &Ty) -> String) -> String {
        let list =
            |g: &mut Self, types: &[Ty]| types.iter().map(|ty| part(g, ty)).collect::<Vec<_>>().join(", ");
        let elements = |g: &mut Self, length| list(g, &vec![ty.inner().clone(); length]);
        let path = ty.to_string().replacen('<', "::<", 1);
        let byte = Int::U8.ty();
        match ty.head {
            Head::Tuple => format!("({})", list(self, &ty.args)),
            Head::Pair => {
                let order = *self.pick(&[[0, 1], [0, 1], [1, 0]]);
                let fields =
                    order.map(|index| format!("{}: {}", PAIR_FIELDS[index], part(self, &ty.args[index])));
                format!("Pair {{ {} }}", fields.join(", "))
            }
            Head::Choice => match self.rng.u32(..5) {
                0 => format!("{path}::Neither"),
                1 | 2 => format!("{path}::One({})", part(self, ty.inner())),
                _ => format!(
                    "Choice::Both {{ second: {}, first: {} }}",
                    part(self, &ty.args[1]),
                    part(self, ty.inner())
                ),
            },
            Head::Option if self.chance(20) => format!("None::<{}>", ty.inner()),
            Head::Option => format!("Some({})", part(self, ty.inner())),
            Head::Result if self.chance(20) => format!("{path}::Err({})", part(self, &byte)),
            Head::Result => format!("{path}::Ok({})", part(self, ty.inner())),
            Head::Box => format!("Box::new({})", part(self, ty.inner())),
            Head::Array(length) if self.chance(25) && ty.is_copy() => {
                format!("[{}; {length}]", elements(self, 1))
            }
            Head::Array(length) => format!("[{}]", elements(self, length)),
            Head::Vec | Head::Deque if self.chance(4) => format!("{path}::new()"),
            Head::Vec if self.chance(20) && ty.is_plain() => format!("vec![{}; 3]", elements(self, 1)),
            Head::Vec => {
                let length = self.rng.usize(2..=3);
                format!("vec![{}]", elements(self, length))
            }
            Head::Deque => format!("VecDeque::from(vec![{}])", elements(self, 2)),
            Head::Map(_) | Head::Set(_) => {
                let (name, key) = (self.fresh_name("new"), self.rng.u8(..3));
                let value: String = ty.args.iter().map(|ty| format!(", {}", part(self, ty))).collect();
                format!("{{ let mut {name} = {path}::new(); {name}.insert({key}{value}); {name} }}")
            }
            Head::Atomic => format!("AtomicU32::new({})", part(self, &Int::U32.ty())),
            Head::Guard(lock) => self.acquire(lock),
            Head::Noisy => format!("Noisy {{ cell: &self.words[3], mark: {} }}", self.rng.u8(..)),
            Head::Param(Bound::Number) if self.chance(50) => format!("T::from({})", part(self, &byte)),
            Head::Param(_) => "make()".into(),
            _ => unreachable!("`{ty}` has no constructor"),
        }
    }
}

fn replace(g: &mut Generator, ty: &Ty) -> Option<String> {
    Some(format!("mem::replace(&mut {}, {})", g.place(ty, Use::Mutate)?, g.expected(ty)))
}

fn take_or_default(g: &mut Generator, ty: &Ty) -> Option<String> {
    Some(if g.chance(65) {
        format!("mem::take(&mut {})", g.place(ty, Use::Mutate)?)
    } else {
        format!("<{ty}>::default()")
    })
}

fn either(g: &mut Generator, ty: &Ty) -> Option<String> {
    Some(format!("either({}, {}, {})", g.expr(&Ty::bool()), g.expr(ty), g.expected(ty)))
}

fn method_of_pair(g: &mut Generator, ty: &Ty) -> Option<String> {
    let other = g.some_type();
    Some(if g.chance(50) {
        format!("{}.into_left()", g.operand(&Head::Pair.of([ty.clone(), other])))
    } else {
        let pair = g.receiver(&Head::Pair.of([other, ty.clone()]), Use::Mutate)?;
        format!("{pair}.replace_right({})", g.expected(ty))
    })
}

fn pair_from_pair(g: &mut Generator, ty: &Ty) -> Option<String> {
    if g.chance(30) {
        return Some(format!("{}.flipped()", g.operand(&Head::Pair.of(ty.args.iter().rev().cloned()))));
    }
    let index = g.rng.usize(..2);
    Some(format!("Pair {{ {}: {}, ..{} }}", PAIR_FIELDS[index], g.expr(&ty.args[index]), g.operand(ty)))
}

fn comparison(g: &mut Generator, _: &Ty) -> Option<String> {
    let ty = g.type_where(Ty::is_plain)?;
    let operator = g.word(if ty.is_ordered() { "== != < <= > >=" } else { "== !=" });
    // Except on primitive types, a comparison borrows its operands.
    Some(format!("{} {operator} {}", g.receiver(&ty, Use::Read)?, g.receiver(&ty, Use::Read)?))
}

fn logic(g: &mut Generator, ty: &Ty) -> Option<String> {
    Some(match g.word("&& && && || || || & | ^ !") {
        "!" => format!("!{}", g.operand(ty)),
        operator => format!("{} {operator} {}", g.operand(ty), g.operand(ty)),
    })
}

fn measure(g: &mut Generator, ty: &Ty) -> Option<String> {
    let measured = g.type_where(Ty::has_measure)?;
    Some(match g.rng.u32(..4) {
        0 => format!("<{measured} as Measure>::SCALE as {ty}"),
        1 => format!("Into::<u64>::into(Measure::measure(&{})) as {ty}", g.place(&measured, Use::Read)?),
        _ => format!("{}.scaled() as {ty}", tight(&g.place(&measured, Use::Read)?)),
    })
}
