//! The types of generated expressions and variables, and what each can do.

use crate::object::Lock;
use std::fmt;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ty {
    pub head: Head,
    pub args: Rc<[Ty]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Head {
    Bool,
    Int(Int),
    Tuple,
    /// The prelude's struct.
    Pair,
    /// The prelude's enum.
    Choice,
    Option,
    /// Its error is a `u8`.
    Result,
    Box,
    Array(usize),
    Vec,
    Deque,
    /// Its keys are `u8`.
    Map(Keyed),
    /// Of `u8`.
    Set(Keyed),
    /// An `AtomicU32` in a local: it changes behind a `&`, and logs nothing.
    Atomic,
    Guard(Lock),
    /// The prelude's type with a hand-written `Drop`.
    Noisy,
    /// The `T` of a generic helper.
    Param(Bound),
    Ref,
    Mut,
    /// Its arguments are the parameters and then the result.
    Closure(Calls),
    /// Its argument is the item.
    Iterator,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Int {
    U8,
    U32,
    U64,
    Usize,
    I8,
    I32,
    I64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyed {
    Hash,
    BTree,
}

/// What a generic helper knows of its `T`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    Nothing,
    Plain,
    Number,
    Measure,
}

/// The trait that a closure must have. They are in order of what its body may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Calls {
    Fn,
    FnMut,
    FnOnce,
}

pub const PAIR_FIELDS: [&str; 2] = ["left", "right"];

impl Int {
    pub fn is_signed(self) -> bool {
        matches!(self, Self::I8 | Self::I32 | Self::I64)
    }

    pub fn bits(self) -> u32 {
        match self {
            Self::U8 | Self::I8 => 8,
            Self::U32 | Self::I32 => 32,
            Self::U64 | Self::Usize | Self::I64 => 64,
        }
    }

    pub fn ty(self) -> Ty {
        Head::Int(self).ty()
    }
}

impl Head {
    pub fn of(self, args: impl IntoIterator<Item = Ty>) -> Ty {
        Ty { head: self, args: args.into_iter().collect() }
    }

    pub fn ty(self) -> Ty {
        self.of([])
    }

    pub fn around(self, inner: &Ty) -> Ty {
        self.of([inner.clone()])
    }
}

impl Ty {
    pub fn unit() -> Self {
        Head::Tuple.ty()
    }

    pub fn bool() -> Self {
        Head::Bool.ty()
    }

    /// The first argument.
    pub fn inner(&self) -> &Ty {
        &self.args[0]
    }

    pub fn int(&self) -> Option<Int> {
        if let Head::Int(int) = self.head { Some(int) } else { None }
    }

    /// Itself, and every type inside it.
    pub fn parts(&self) -> Vec<Ty> {
        std::iter::once(self.clone()).chain(self.args.iter().flat_map(Ty::parts)).collect()
    }

    pub fn replace(&self, old: &Ty, new: &Ty) -> Ty {
        if self == old {
            new.clone()
        } else {
            self.head.of(self.args.iter().map(|arg| arg.replace(old, new)))
        }
    }

    fn all(&self, test: &impl Fn(Head) -> bool) -> bool {
        test(self.head) && self.args.iter().all(|arg| arg.all(test))
    }

    /// It borrows no local, so that an expression may have it. Other types are only those of variables.
    pub fn is_value(&self) -> bool {
        self.all(&|head| !matches!(head, Head::Ref | Head::Mut | Head::Closure(_) | Head::Iterator))
    }

    /// Dropping it logs nothing, so that a collection may hold it.
    pub fn is_silent(&self) -> bool {
        self.is_value()
            && self.all(&|head| !matches!(head, Head::Guard(_) | Head::Noisy | Head::Param(Bound::Nothing)))
    }

    /// It has `Clone` and `PartialEq`.
    pub fn is_plain(&self) -> bool {
        self.is_silent() && self.all(&|head| !matches!(head, Head::Atomic | Head::Param(Bound::Measure)))
    }

    pub fn is_copy(&self) -> bool {
        match self.head {
            Head::Bool | Head::Int(_) | Head::Ref | Head::Param(Bound::Number) => true,
            Head::Tuple | Head::Pair | Head::Choice | Head::Option | Head::Result | Head::Array(_) => {
                self.args.iter().all(Ty::is_copy)
            }
            _ => false,
        }
    }

    pub fn is_ordered(&self) -> bool {
        self.all(&|head| {
            matches!(
                head,
                Head::Bool
                    | Head::Int(_)
                    | Head::Tuple
                    | Head::Pair
                    | Head::Option
                    | Head::Param(Bound::Number)
            )
        })
    }

    pub fn has_default(&self) -> bool {
        match self.head {
            Head::Bool | Head::Int(_) | Head::Option | Head::Atomic => true,
            Head::Vec | Head::Deque | Head::Map(_) | Head::Set(_) => true,
            Head::Param(bound) => matches!(bound, Bound::Plain | Bound::Number),
            Head::Tuple | Head::Pair | Head::Box | Head::Array(_) => self.args.iter().all(Ty::has_default),
            _ => false,
        }
    }

    /// It has the prelude's trait.
    pub fn has_measure(&self) -> bool {
        self.all(&|head| {
            use Head::{Atomic, Bool, Option, Param};
            matches!(head, Bool | Head::Int(Int::U8 | Int::U32) | Atomic | Option | Param(Bound::Measure))
        })
    }

    pub fn is_bool(&self) -> bool {
        self.head == Head::Bool
    }

    pub fn is_int(&self) -> bool {
        self.int().is_some()
    }

    /// It has the arithmetic operators.
    pub fn is_number(&self) -> bool {
        self.is_int() || self.head == Head::Param(Bound::Number)
    }

    pub fn is_option(&self) -> bool {
        self.head == Head::Option
    }

    pub fn is_fallible(&self) -> bool {
        matches!(self.head, Head::Option | Head::Result)
    }

    pub fn is_sequence(&self) -> bool {
        matches!(self.head, Head::Array(_) | Head::Vec | Head::Deque)
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// As in a signature, where `'s` is the lifetime of `self`.
impl fmt::Display for Ty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = |types: &[Ty]| types.iter().map(Ty::to_string).collect::<Vec<_>>().join(", ");
        let args = list(&self.args);
        match self.head {
            Head::Bool => write!(f, "bool"),
            Head::Int(int) => write!(f, "{int}"),
            Head::Tuple => write!(f, "({args})"),
            Head::Pair | Head::Choice | Head::Option | Head::Box | Head::Vec => {
                write!(f, "{:?}<{args}>", self.head)
            }
            Head::Result => write!(f, "Result<{args}, u8>"),
            Head::Array(length) => write!(f, "[{args}; {length}]"),
            Head::Deque => write!(f, "VecDeque<{args}>"),
            Head::Map(keyed) => write!(f, "{keyed:?}Map<u8, {args}>"),
            Head::Set(keyed) => write!(f, "{keyed:?}Set<u8>"),
            Head::Atomic => write!(f, "AtomicU32"),
            Head::Guard(lock) => write!(f, "{}<'s, {}>", lock.guard(), super::shared::contents(lock)),
            Head::Noisy => write!(f, "Noisy<'s>"),
            Head::Param(_) => write!(f, "T"),
            Head::Ref => write!(f, "&{args}"),
            Head::Mut => write!(f, "&mut {args}"),
            Head::Closure(calls) => {
                let (params, result) = self.args.split_at(self.args.len() - 1);
                write!(f, "impl {calls:?}({}) -> {}", list(params), list(result))
            }
            Head::Iterator => write!(f, "impl Iterator<Item = {args}>"),
        }
    }
}
