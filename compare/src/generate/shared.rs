//! Locks and atomics: those of the object, whose every use is logged, and atomics in locals.

use super::places::Roots;
use super::scope::Use;
use super::syntax::auto_deref;
use super::ty::{Calls, Head, Int, Keyed, Ty};
use super::{Generator, Rule, Statement};
use crate::object::{ATOMICS_PER_FIELD, LOCKS_PER_FIELD, Lock, RETRIED};

pub const EXPRESSIONS: &[Rule] = &[
    (22, |ty| field_of(ty).is_some(), access),
    (4, Ty::is_bool, compare_exchange),
    (2, |ty| ty.int() == Some(Int::U32), fetch_update),
    (
        2,
        |ty| ty.int() == Some(Int::U32),
        |g, _| Some(format!("{}.into_inner()", g.operand(&Head::Atomic.ty()))),
    ),
];

pub const STATEMENTS: &[Statement] = &[(8, store), (3, change_local_atomic)];

pub fn contents(lock: Lock) -> Ty {
    let word = Int::U32.ty();
    match lock {
        Lock::Count => word,
        Lock::List => Head::Vec.around(&word),
        Lock::Table => Head::Map(Keyed::BTree).around(&word),
        Lock::Slot => Head::Option.around(&word),
        Lock::ReadPair | Lock::WritePair => Head::Tuple.of([word, Int::U8.ty()]),
    }
}

/// The object's atomics that hold this type.
fn field_of(ty: &Ty) -> Option<&'static str> {
    match ty.head {
        Head::Bool => Some("flags"),
        Head::Int(Int::U8) => Some("bytes"),
        Head::Int(Int::U32) => Some("words"),
        Head::Int(Int::U64) => Some("wides"),
        Head::Int(Int::I32) => Some("signed"),
        _ => None,
    }
}

impl Generator {
    /// Each place in the program takes another lock, so that few runs end in a deadlock.
    pub fn acquire(&mut self, lock: Lock) -> String {
        self.locks_taken += 1;
        format!("self.{}[{}].{}().unwrap()", lock.field(), self.locks_taken % LOCKS_PER_FIELD, lock.method())
    }

    /// An access with no operands to generate, which shows when an integer or a `bool` is evaluated.
    pub fn simple_access(&mut self, ty: &Ty) -> String {
        let index = self.rng.usize(..ATOMICS_PER_FIELD);
        match field_of(ty) {
            Some("flags") => format!("self.flags[{index}].fetch_xor(true, SeqCst)"),
            Some(field) if self.chance(50) => format!("self.{field}[{index}].load(SeqCst)"),
            Some(field) => format!("self.{field}[{index}].fetch_add(1, SeqCst)"),
            None => format!("self.bytes[{index}].fetch_add(1, SeqCst) as {ty}"),
        }
    }

    fn atomic(&mut self, ty: &Ty) -> Option<String> {
        if ty.int() == Some(Int::U32) {
            let roots = if self.chance(10) { Roots::Any } else { Roots::Variables };
            if let Some(local) = self.place_from(&Head::Atomic.ty(), Use::Read, roots) {
                return Some(auto_deref(&local));
            }
        }
        Some(format!("self.{}[{}]", field_of(ty)?, self.index()))
    }
}

fn access(g: &mut Generator, ty: &Ty) -> Option<String> {
    let atomic = g.atomic(ty)?;
    let method = match g.rng.u32(..10) {
        0..2 => return Some(format!("{atomic}.load(SeqCst)")),
        2..8 if ty.is_int() => {
            g.word("fetch_add fetch_add fetch_add fetch_add fetch_sub fetch_min fetch_max")
        }
        _ => g.word("swap swap fetch_and fetch_or fetch_xor"),
    };
    Some(format!("{atomic}.{method}({}, SeqCst)", g.expected(ty)))
}

fn compare_exchange(g: &mut Generator, _: &Ty) -> Option<String> {
    let ty = g.some_int().ty();
    let (atomic, method) =
        (g.atomic(&ty)?, g.word("compare_exchange compare_exchange compare_exchange_weak"));
    Some(format!("{atomic}.{method}({}, {}, SeqCst, SeqCst).is_ok()", g.expected(&ty), g.expected(&ty)))
}

fn fetch_update(g: &mut Generator, ty: &Ty) -> Option<String> {
    // If the closure updated the same cell, the loop might never end.
    let cell = g.updates_made;
    g.updates_made += 1;
    let update = g.closure(Calls::FnMut, std::slice::from_ref(ty), &Head::Option.around(ty))?;
    (cell < ATOMICS_PER_FIELD).then(|| {
        format!("self.{RETRIED}[{cell}].fetch_update(SeqCst, SeqCst, {update}).unwrap_or_else(|old| old)")
    })
}

fn store(g: &mut Generator) -> Option<String> {
    let ty = g.some_int().ty();
    Some(format!("{}.store({}, SeqCst);", g.atomic(&ty)?, g.expected(&ty)))
}

fn change_local_atomic(g: &mut Generator) -> Option<String> {
    let atomic = g.place_from(&Head::Atomic.ty(), Use::Mutate, Roots::Variables)?;
    Some(format!("*{}.get_mut() ^= {};", auto_deref(&atomic), g.rng.u8(1..8)))
}
