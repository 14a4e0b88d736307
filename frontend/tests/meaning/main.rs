//! Each construct means in the model what it means to rustc.
//!
//! A snippet is a function of two bytes. It is compiled into this program, and its text is also
//! lowered and interpreted. The two must give the same results, and stop on the same inputs.

/// Defines a test from items that include a `State`, and snippets of two kinds. A `pure` one is
/// also run in a specification, inside a quantifier. A `code` one may loop, and use the state.
macro_rules! snippets {
    (
        items { $($item:item)* }
        $(pure $pure:ident($pa:ident, $pb:ident) -> $pure_ty:ty $pure_body:block)*
        ;
        $(code $code:ident($cs:ident, $ca:ident, $cb:ident) -> $code_ty:ty $code_body:block)*
    ) => {
        #[allow(warnings, clippy::all, let_underscore_lock)]
        mod compiled {
            use crate::strict_locks as parking_lot;
            $($item)*
            $(pub fn $pure(_: &State, $pa: u8, $pb: u8) -> $pure_ty $pure_body)*
            $(pub fn $code($cs: &State, $ca: u8, $cb: u8) -> $code_ty $code_body)*
        }
        const ITEMS: &str = stringify!($($item)*);
        $(#[test] fn $pure() {
            let head = concat!("_: (), ", stringify!($pa: u8, $pb: u8));
            crate::compare::Snippet { items: ITEMS, head, result: stringify!($pure_ty), body: stringify!($pure_body), is_pure: true }
                .compare(compiled::$pure);
        })*
        $(#[test] fn $code() {
            let head = stringify!($cs: &State, $ca: u8, $cb: u8);
            crate::compare::Snippet { items: ITEMS, head, result: stringify!($code_ty), body: stringify!($code_body), is_pure: false }
                .compare(compiled::$code);
        })*
    };
}

mod collections;
mod compare;
mod control;
mod guards;
mod integers;
mod iterators;
mod macros;
mod pointers;
mod shared;
mod strict_locks;
mod types;
