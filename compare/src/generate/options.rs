//! The methods of `Option` and `Result`.

use super::scope::Use;
use super::ty::{Calls, Head, Int, Ty};
use super::{Generator, Rule, any_type};

pub const EXPRESSIONS: &[Rule] = &[
    (6, any_type, unwrap),
    (5, any_type, map_or),
    (1, Ty::is_copy, get_or_insert),
    (16, Ty::is_fallible, map),
    (10, Ty::is_fallible, combine),
    (8, Ty::is_fallible, convert),
    (14, Ty::is_option, filter),
    (14, Ty::is_option, change_in_place),
    (8, Ty::is_option, build),
    (10, Ty::is_bool, test),
];

impl Generator {
    fn fallible(&mut self, inner: &Ty) -> Ty {
        self.pick(&[Head::Option, Head::Option, Head::Result]).around(inner)
    }

    fn once(&mut self, param: Option<&Ty>, result: &Ty) -> Option<String> {
        self.closure(Calls::FnOnce, param.cloned().as_slice(), result)
    }

    /// The receiver of a method that consumes it, and the type of what it holds: it may be `as_ref` or `as_mut`.
    fn viewed(&mut self, ty: &Ty) -> Option<(String, Ty)> {
        Some(match self.rng.u32(..5) {
            0 => (format!("{}.as_ref()", self.receiver(ty, Use::Read)?), Head::Ref.around(ty.inner())),
            1 => (format!("{}.as_mut()", self.receiver(ty, Use::Mutate)?), Head::Mut.around(ty.inner())),
            _ => (self.operand(ty), ty.inner().clone()),
        })
    }

    fn some_fallible(&mut self, head: Head) -> Ty {
        let ty = self.some_type();
        if ty.head == head { ty } else { head.around(&ty) }
    }
}

/// The parameter of a closure that runs on failure.
fn error_of(ty: &Ty) -> Option<Ty> {
    (ty.head == Head::Result).then(|| Int::U8.ty())
}

fn unwrap(g: &mut Generator, ty: &Ty) -> Option<String> {
    let fallible = g.fallible(ty);
    let receiver = g.operand(&fallible);
    Some(match g.rng.u32(..10) {
        0 => format!("{receiver}.{}", g.word("unwrap() expect(\"present\")")),
        1 | 2 if ty.has_default() => format!("{receiver}.unwrap_or_default()"),
        1..6 => format!("{receiver}.unwrap_or({})", g.expected(ty)),
        _ => format!("{receiver}.unwrap_or_else({})", g.once(error_of(&fallible).as_ref(), ty)?),
    })
}

fn map_or(g: &mut Generator, ty: &Ty) -> Option<String> {
    let from = g.some_fallible(Head::Option);
    let (receiver, item) = g.viewed(&from)?;
    let (method, default) =
        if g.chance(50) { ("map_or", g.expr(ty)) } else { ("map_or_else", g.once(None, ty)?) };
    Some(format!("{receiver}.{method}({default}, {})", g.once(Some(&item), ty)?))
}

fn get_or_insert(g: &mut Generator, ty: &Ty) -> Option<String> {
    let receiver = g.receiver(&Head::Option.around(ty), Use::Mutate)?;
    Some(match g.word("insert get_or_insert get_or_insert_with") {
        "get_or_insert_with" => format!("{{ *{receiver}.get_or_insert_with({}) }}", g.once(None, ty)?),
        method => format!("{{ *{receiver}.{method}({}) }}", g.expected(ty)),
    })
}

fn map(g: &mut Generator, ty: &Ty) -> Option<String> {
    let from = g.some_fallible(ty.head);
    // A borrowed `Result` has another type of error.
    let (receiver, item) =
        if ty.is_option() { g.viewed(&from)? } else { (g.operand(&from), from.inner().clone()) };
    let (method, result) = if g.chance(60) { ("map", ty.inner()) } else { ("and_then", ty) };
    Some(format!("{receiver}.{method}({})", g.once(Some(&item), result)?))
}

fn combine(g: &mut Generator, ty: &Ty) -> Option<String> {
    Some(match g.rng.u32(..4) {
        0 => {
            let first = g.some_fallible(ty.head);
            format!("{}.and({})", g.operand(&first), g.expr(ty))
        }
        1 => format!("{}.or({})", g.operand(ty), g.expr(ty)),
        2 => format!("{}.or_else({})", g.operand(ty), g.once(error_of(ty).as_ref(), ty)?),
        _ => format!(
            "{}.inspect({})",
            g.operand(ty),
            g.once(Some(&Head::Ref.around(ty.inner())), &Ty::unit())?
        ),
    })
}

fn convert(g: &mut Generator, ty: &Ty) -> Option<String> {
    let (option, error) = (Head::Option.around(ty.inner()), Int::U8.ty());
    Some(match g.rng.u32(..3) {
        0 if ty.is_option() => format!("{}.flatten()", g.operand(&Head::Option.around(ty))),
        _ if ty.is_option() => format!("{}.ok()", g.operand(&Head::Result.around(ty.inner()))),
        0 => format!("{}.ok_or({})", g.operand(&option), g.expr(&error)),
        1 => format!("{}.ok_or_else({})", g.operand(&option), g.once(None, &error)?),
        _ => format!("{}.map_err({})", g.operand(ty), g.once(Some(&error), &error)?),
    })
}

fn filter(g: &mut Generator, ty: &Ty) -> Option<String> {
    Some(format!("{}.filter({})", g.operand(ty), g.predicate(Calls::FnOnce, &Head::Ref.around(ty.inner()))?))
}

fn change_in_place(g: &mut Generator, ty: &Ty) -> Option<String> {
    let receiver = g.receiver(ty, Use::Mutate)?;
    Some(match g.rng.u32(..3) {
        0 => format!("{receiver}.take()"),
        1 => format!("{receiver}.replace({})", g.expected(ty.inner())),
        _ => format!("{receiver}.take_if({})", g.predicate(Calls::FnOnce, &Head::Mut.around(ty.inner()))?),
    })
}

fn build(g: &mut Generator, ty: &Ty) -> Option<String> {
    let inner = ty.inner();
    Some(match (inner.head, &inner.args[..], g.chance(50)) {
        (Head::Tuple, [first, second], true) => {
            format!(
                "{}.zip({})",
                g.operand(&Head::Option.around(first)),
                g.expr(&Head::Option.around(second))
            )
        }
        (.., true) => format!("{}.then_some({})", g.operand(&Ty::bool()), g.expr(inner)),
        _ => format!("{}.then({})", g.operand(&Ty::bool()), g.once(None, inner)?),
    })
}

fn test(g: &mut Generator, _: &Ty) -> Option<String> {
    let ty = g.type_where(Ty::is_fallible)?;
    let (plain, with_closure) = if ty.is_option() {
        ("is_some is_none", "is_some_and is_none_or")
    } else {
        ("is_ok is_err", "is_ok_and")
    };
    if g.chance(50) {
        return Some(format!("{}.{}()", g.receiver(&ty, Use::Read)?, g.word(plain)));
    }
    let (receiver, item) = g.viewed(&ty)?;
    Some(format!("{receiver}.{}({})", g.word(with_closure), g.predicate(Calls::FnOnce, &item)?))
}
