//! The methods of sequences, sets and maps, and entries.

use super::scope::Use;
use super::syntax::{auto_deref, braces};
use super::ty::{Calls, Head, Int, Keyed, Ty};
use super::{Generator, Rule, Statement};

pub const EXPRESSIONS: &[Rule] = &[
    (4, Ty::is_int, length),
    (7, Ty::is_bool, contains),
    (1, Ty::is_silent, remove),
    (10, |ty| ty.is_option() && ty.is_silent(), pop),
    (8, |ty| ty.is_option() && ty.is_plain(), get),
    (10, |ty| ty.is_option() && ty.inner().int() == Some(Int::U32), method_of_map),
    (3, |ty| ty.int() == Some(Int::U32), |g, _| Some(format!("{{ *{} }}", g.entry()?))),
    (12, |ty| ty.head == Head::Vec, vec_from_vec),
    (15, |ty| matches!(ty.head, Head::Array(_)), array_from_closure),
];

pub const STATEMENTS: &[Statement] =
    &[(9, change_sequence), (3, change_entry), (2, match_entry), (2, change_element)];

impl Generator {
    fn collection(&mut self, ty: &Ty, usage: Use) -> Option<String> {
        Some(auto_deref(&self.place(ty, usage)?))
    }

    fn key(&mut self) -> String {
        if self.chance(70) {
            self.rng.u8(..3).to_string()
        } else {
            format!("({} % 3)", self.operand(&Int::U8.ty()))
        }
    }

    fn some_map(&mut self) -> Ty {
        self.type_where(|ty| matches!(ty.head, Head::Map(_))).unwrap_or_else(|| self.map_of(&Int::U32.ty()))
    }

    /// A `&mut u32` into a map.
    fn entry(&mut self) -> Option<String> {
        let (map, value) = (self.some_map(), Int::U32.ty());
        (*map.inner() == value).then_some(())?;
        let mut entry = format!("{}.entry({})", self.collection(&map, Use::Mutate)?, self.key());
        if self.chance(35) {
            entry += &format!(
                ".and_modify({})",
                self.closure(Calls::FnOnce, &[Head::Mut.around(&value)], &Ty::unit())?
            );
        }
        Some(match self.rng.u32(..3) {
            0 => format!("{entry}.or_default()"),
            1 => format!("{entry}.or_insert({})", self.expected(&value)),
            _ => format!("{entry}.or_insert_with({})", self.closure(Calls::FnOnce, &[], &value)?),
        })
    }
}

fn is_collection(ty: &Ty) -> bool {
    ty.is_sequence() || matches!(ty.head, Head::Map(_) | Head::Set(_))
}

fn length(g: &mut Generator, ty: &Ty) -> Option<String> {
    let collection = g.type_where(is_collection)?;
    Some(format!("{}.len() as {ty}", g.collection(&collection, Use::Read)?))
}

fn contains(g: &mut Generator, _: &Ty) -> Option<String> {
    let ty = g.type_where(is_collection)?;
    Some(match (ty.head, g.rng.u32(..4)) {
        (Head::Set(_), 0 | 1) => format!("{}.insert({})", g.collection(&ty, Use::Mutate)?, g.key()),
        (Head::Set(_), _) => {
            format!("{}.{}(&{})", g.collection(&ty, Use::Mutate)?, g.word("remove contains"), g.key())
        }
        (Head::Map(_), 1..) => format!("{}.contains_key(&{})", g.collection(&ty, Use::Read)?, g.key()),
        (_, 1..) if ty.is_plain() => {
            format!("{}.contains(&{})", g.collection(&ty, Use::Read)?, g.receiver(ty.inner(), Use::Read)?)
        }
        _ => format!("{}.is_empty()", g.collection(&ty, Use::Read)?),
    })
}

fn remove(g: &mut Generator, ty: &Ty) -> Option<String> {
    let vec = g.collection(&Head::Vec.around(ty), Use::Mutate)?;
    Some(format!("{vec}.{}({})", g.word("remove swap_remove"), g.index()))
}

fn pop(g: &mut Generator, ty: &Ty) -> Option<String> {
    let (head, methods) = if g.chance(75) { (Head::Vec, "pop") } else { (Head::Deque, "pop_front pop_back") };
    Some(format!("{}.{}()", g.collection(&head.around(ty.inner()), Use::Mutate)?, g.word(methods)))
}

fn get(g: &mut Generator, ty: &Ty) -> Option<String> {
    let sequence = g.sequence_of(ty.inner());
    let receiver = g.collection(&sequence, Use::Read)?;
    let ends = if sequence.head == Head::Deque { "front() back()" } else { "first() last()" };
    let method = if g.chance(50) { format!("get({})", g.index()) } else { g.word(ends).into() };
    Some(format!("{receiver}.{method}.{}()", if ty.is_copy() { "copied" } else { "cloned" }))
}

fn method_of_map(g: &mut Generator, ty: &Ty) -> Option<String> {
    let map = g.map_of(ty.inner());
    let (receiver, key) = (g.collection(&map, Use::Mutate)?, g.key());
    Some(match g.rng.u32(..8) {
        0..3 => format!("{receiver}.insert({key}, {})", g.expected(ty.inner())),
        3 | 4 => format!("{receiver}.remove(&{key})"),
        5 => format!("Some({receiver}[&{key}])"),
        _ => format!("{receiver}.get(&{key}).copied()"),
    })
}

fn vec_from_vec(g: &mut Generator, ty: &Ty) -> Option<String> {
    let receiver = g.collection(ty, Use::Mutate)?;
    Some(match g.rng.u32(..3) {
        0 if ty.is_plain() => format!("{receiver}[{}].to_vec()", g.index_range()),
        1 => format!("{receiver}.drain(..).collect::<Vec<_>>()"),
        _ => format!("{receiver}.split_off({})", g.index()),
    })
}

fn array_from_closure(g: &mut Generator, ty: &Ty) -> Option<String> {
    let Head::Array(length) = ty.head else { return None };
    if g.chance(50) {
        let make = g.closure(Calls::FnMut, &[Int::Usize.ty()], ty.inner())?;
        return Some(format!("std::array::from_fn::<_, {length}, _>({make})"));
    }
    let from = g.type_where(Ty::is_silent)?;
    Some(format!(
        "{}.map({})",
        g.operand(&ty.head.around(&from)),
        g.closure(Calls::FnMut, &[from], ty.inner())?
    ))
}

fn change_sequence(g: &mut Generator) -> Option<String> {
    let ty = g.type_where(Ty::is_sequence)?;
    let (receiver, element) = (g.collection(&ty, Use::Mutate)?, ty.inner());
    let call = match (ty.head, g.rng.u32(..16)) {
        (_, 0) => format!("swap({}, {})", g.index(), g.index()),
        (Head::Deque, 1..10) => format!("{}({})", g.word("push_front push_back"), g.expected(element)),
        (Head::Vec | Head::Array(_), 1) => "reverse()".into(),
        (Head::Vec | Head::Array(_), 2) if ty.is_plain() => format!("fill({})", g.expected(element)),
        (Head::Array(_), _) => return None,
        (Head::Vec, 2..7) => format!("push({})", g.expected(element)),
        (_, 7) => format!("insert({}, {})", g.index(), g.expected(element)),
        (_, 8) => format!("append(&mut {})", g.place(&ty, Use::Mutate)?),
        (_, 9) if ty.is_plain() => format!("resize({}, {})", g.rng.usize(1..5), g.expected(element)),
        (_, 10) => format!("resize_with({}, {})", g.rng.usize(1..5), g.closure(Calls::FnMut, &[], element)?),
        (_, 11) => format!("truncate({} + 1)", g.index()),
        (_, 12 | 13) => format!("extend({})", g.iterator_of(element)?),
        _ => format!("retain({})", g.predicate(Calls::FnMut, &Head::Ref.around(element))?),
    };
    Some(format!("{receiver}.{call};"))
}

fn change_element(g: &mut Generator) -> Option<String> {
    let ty = g.type_where(|ty| matches!(ty.head, Head::Vec | Head::Array(_) | Head::Map(_)))?;
    g.scoped(|g| {
        let receiver = g.collection(&ty, Use::Mutate)?;
        let method = match g.rng.u32(..3) {
            _ if !ty.is_sequence() => format!("get_mut(&{})", g.key()),
            0 => g.word("first_mut() last_mut()").into(),
            _ => format!("get_mut({})", g.index()),
        };
        let (value, name) = (g.expected(ty.inner()), g.declare(&Head::Mut.around(ty.inner()), false));
        let body = braces([format!("*{name} = {value};"), g.block(&Ty::unit())]);
        Some(format!("if let Some({name}) = {receiver}.{method} {body}"))
    })
}

fn change_entry(g: &mut Generator) -> Option<String> {
    let value = g.expected(&Int::U32.ty());
    Some(format!("*{} += {value};", g.entry()?))
}

fn match_entry(g: &mut Generator) -> Option<String> {
    let map = g.some_map();
    let module = if map.head == Head::Map(Keyed::Hash) { "hash_map" } else { "btree_map" };
    let (receiver, key, entry) = (g.collection(&map, Use::Mutate)?, g.key(), g.fresh_name("entry"));
    let occupied = match g.rng.u32(..3) {
        0 => format!("{entry}.remove();"),
        1 => format!("{entry}.insert({});", g.expected(map.inner())),
        _ => format!("*{entry}.get_mut() = {};", g.expected(map.inner())),
    };
    let vacant = format!("{entry}.insert({});", g.expected(map.inner()));
    let arms = [("Occupied", occupied), ("Vacant", vacant)]
        .map(|(variant, body)| format!("{module}::Entry::{variant}(mut {entry}) => {}", braces([body])));
    Some(format!("match {receiver}.entry({key}) {}", braces(arms)))
}
