//! Rust's types, as far as the subset has them.
//!
//! A value of any of these types is held in one model expression: [`Types::layout`] says how.

mod layout;
mod origins;
mod show;
mod solver;
mod structure;

pub use solver::{Mismatch, Site, SiteKey, Types};
pub use structure::{Adt, Variant};

use crate::names::ItemId;
use std::rc::Rc;
use vislin_model::{IntType, LockMode, Name, Projection};

/// A type constructor and its arguments. Call [`Types::resolve`] before looking at the head.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ty {
    pub head: Head,
    pub args: Rc<[Ty]>,
}

/// Each comment starts with the arguments.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Head {
    /// Yet to be inferred.
    Var(Site),
    /// The type of something that was refused. It fits everywhere, so that one mistake is one error.
    Error,
    Never,
    Bool,
    Int(Int),
    /// Strings have equality and nothing else, so each is held as a number.
    Str,
    String,
    /// A type parameter of the object.
    Opaque(Name),
    /// A const parameter of the object.
    ConstParam(Name),
    /// An array's length, or any other const argument.
    Const(i128),
    /// In the definition of a struct or an enum, its own parameter at this position.
    Param(usize),
    /// A closure, an iterator or the like, which exists only while lowering, and the word for it.
    Static(Site, &'static str),
    /// `[operands..]`: where a reference points. See [`Origin`].
    Origin(Rc<Origin>),
    /// `[origins..]`: any of several, held as an enum.
    Origins,
    /// `[fields..]`
    Tuple,
    /// `[type and const arguments..]`: a struct or an enum of this crate.
    Adt(ItemId),
    /// `[target, origin]`
    Ref,
    /// `[target, origin]`
    RefMut,
    /// `[target]`
    RawPtr,
    Option,
    Result,
    /// `std::cmp::Ordering`
    Comparison,
    /// `[element]`
    Seq(SeqKind),
    /// `[element, length]`
    Array,
    /// `[key]`
    Set(Search),
    /// `[key, value]`
    Map(Search),
    /// `[value, origin]`, as are the next two. The origin is that of the map's element.
    Entry,
    OccupiedEntry,
    VacantEntry,
    Box,
    /// Held as its contents: one that holds a cell cannot be cloned, and any other never changes.
    Arc,
    CachePadded,
    ManuallyDrop,
    MaybeUninit,
    /// `[integer or bool]`
    Atomic,
    /// `std::sync::atomic::Ordering`
    MemoryOrder,
    /// `[contents]`
    Lock(LockKind),
    /// `[contents, origin]`
    Guard(LockMode),
    /// `PoisonError`. It has no values, because panics are proved absent.
    Poison,
    /// `[node]`: `crossbeam_epoch::Atomic`
    Link,
    /// `[node]`
    Shared,
    /// `[node]`
    Owned,
    /// `[node, the pointer handed back]`
    CasError,
    EpochGuard,
    Backoff,
    RandomState,
    /// One call of a method. Only in clauses.
    Operation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SeqKind {
    Vec,
    VecDeque,
    Slice,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Search {
    Hash,
    BTree,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LockKind {
    pub has_readers: bool,
    /// std's locks wrap their guards in a `Result`, and parking_lot's do not.
    pub poisons: bool,
}

/// An integer type. To Rust `usize` is not `u64`, though the model holds them alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Int {
    pub name: &'static str,
    pub range: IntType,
}

/// A place with its pointer and indices left out.
///
/// A `&T` whose target cannot change is held as a copy of the target. Any other reference, and any
/// lock guard, has an origin in its type and is held as just the operands that the origin leaves
/// out. So references can be stored, returned and reassigned like any other value, as long as
/// those that meet have one origin, or point to atomics.
#[derive(Debug, PartialEq, Eq)]
pub struct Origin {
    pub root: OriginRoot,
    pub path: Vec<Projection>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OriginRoot {
    Local(Site),
    Object,
    Abs,
    Node,
}

impl Int {
    pub const USIZE: Self = Self { name: "usize", range: IntType::Unsigned(64) };
    pub const ISIZE: Self = Self { name: "isize", range: IntType::Signed(64) };
    pub const U32: Self = Self { name: "u32", range: IntType::Unsigned(32) };
    pub const U64: Self = Self { name: "u64", range: IntType::Unsigned(64) };
    pub const I32: Self = Self { name: "i32", range: IntType::Signed(32) };
    /// The integers of clauses.
    pub const UNBOUNDED: Self = Self { name: "{integer}", range: IntType::Unbounded };

    pub fn all() -> [Self; 10] {
        [
            Self { name: "u8", range: IntType::Unsigned(8) },
            Self { name: "u16", range: IntType::Unsigned(16) },
            Self::U32,
            Self::U64,
            Self::USIZE,
            Self { name: "i8", range: IntType::Signed(8) },
            Self { name: "i16", range: IntType::Signed(16) },
            Self::I32,
            Self { name: "i64", range: IntType::Signed(64) },
            Self::ISIZE,
        ]
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().into_iter().find(|int| int.name == name)
    }
}

impl Head {
    pub fn of(self, args: impl IntoIterator<Item = Ty>) -> Ty {
        Ty { head: self, args: args.into_iter().collect() }
    }

    pub fn is_reference(&self) -> bool {
        matches!(self, Self::Ref | Self::RefMut)
    }

    pub fn is_sequence(&self) -> bool {
        matches!(self, Self::Seq(_) | Self::Array)
    }

    /// Whether it can change behind a `&`.
    pub fn is_cell(&self) -> bool {
        matches!(self, Self::Atomic | Self::Link | Self::Lock(_))
    }

    /// Whether it owns one value, and derefs to it.
    pub fn is_wrapper(&self) -> bool {
        matches!(self, Self::Box | Self::Arc | Self::CachePadded | Self::ManuallyDrop | Self::Owned)
    }
}

impl From<Head> for Ty {
    fn from(head: Head) -> Self {
        head.of([])
    }
}

impl From<Int> for Ty {
    fn from(int: Int) -> Self {
        Head::Int(int).into()
    }
}

impl Ty {
    pub fn unit() -> Self {
        Head::Tuple.into()
    }

    pub fn bool() -> Self {
        Head::Bool.into()
    }

    pub fn usize() -> Self {
        Int::USIZE.into()
    }

    pub fn arg(&self, position: usize) -> Ty {
        self.args.get(position).cloned().unwrap_or_else(|| Head::Error.into())
    }
}
