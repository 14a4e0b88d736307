//! The primitives. Each function here is a case in `src/inline/intrinsics`.

use crate::std::iter::turns::Domain;
use std::sync::atomic::Ordering;

/// An integer with no bounds. Its operators are exact and never panic.
pub struct int;

/// A value whose type has been forgotten.
pub struct Erased;

/// Null, or where a node is.
#[data]
pub struct Address<T>;

/// A map, or a set if `V` is [`NoValue`].
#[data]
#[derive(Clone, PartialEq)]
pub struct Table<K, V>;

#[data]
#[derive(Clone, PartialEq)]
pub struct NoValue;

/// What an atomic holds.
#[cell]
#[transparent]
pub struct Word<T> {
    pub value: T,
}

impl<T> Word<T> {
    /// The write of the access that has just been made.
    #[intrinsic]
    pub fn set(&self, value: T) {}
}

/// What a lock guards.
#[cell]
#[transparent]
pub struct Lock<T> {
    pub value: T,
}

/// Stands for a field of the object whose type is another crate's.
#[shared]
#[transparent]
pub struct Foreign;

impl Default for Foreign {
    fn default() -> Self {
        call_foreign(())
    }
}

pub fn call_foreign<T>(_arguments: T) -> Foreign {
    assume_foreign();
    Foreign
}

/// A type parameter of the object.
#[builtin]
pub trait Abstract {}

/// `Self` is an integer type that has `From<T>`, for another integer type `T`.
#[builtin]
pub trait Widens<T> {}

/// The model's `Panic`.
pub enum Fault {
    IndexOutOfBounds,
    MissingKey,
    NullDereference,
    Unwrap,
    Overflow,
    Uninitialized,
    Assertion,
    Unreachable,
    /// A panic that std may or may not have.
    Perhaps,
    UnknownMemory,
    LargeTag,
    InvalidOrdering,
}

/// The program goes wrong unless `holds`.
#[intrinsic]
pub fn check(holds: bool, fault: Fault) {}

pub fn fail(fault: Fault) -> ! {
    check(false, fault);
    unreachable!()
}

/// Refuses the user's call, if this is reached once constants are folded. `{T}` in `construct` shows `T`.
#[intrinsic]
pub fn refuse<T>(construct: &str, help: &str) -> ! {}

/// Refuses `T` unless all of it derives the trait of this name.
#[intrinsic]
pub fn require_derived<T>(name: &str) {}

#[intrinsic]
pub fn assume_allocation() {}

/// The same, for room that is asked for by number.
#[intrinsic]
pub fn make_room(count: usize) {}

/// Says so in the verdict, if `S` is written by hand.
#[intrinsic]
pub fn assume_lawful_hasher<S>() {}

#[intrinsic]
pub fn assume_raw_move() {}

#[intrinsic]
pub fn assume_raw_drop() {}

#[intrinsic]
pub fn assume_foreign() {}

/// Whether this is a constructor, and the object's handles have an `Arc` of this type.
#[intrinsic]
pub fn is_shared_by_handles<A>() -> bool {}

/// One of this type is made.
#[intrinsic]
pub fn note_arc<A>() {}

/// How many handles there are of the type at this position.
#[intrinsic]
pub fn alive(handle: usize) -> usize {}

/// Either value.
#[intrinsic]
pub fn choose() -> bool {}

/// Whether `test` would have no effect on anything outside it, whatever its argument. It is not run.
#[intrinsic]
pub fn is_pure<A, R, F: FnMut(A) -> R>(test: &mut F) -> bool {}

#[intrinsic]
pub fn in_clause() -> bool {}

#[intrinsic]
pub fn in_constructor() -> bool {}

#[intrinsic]
pub fn has_old_epoch() -> bool {}

// Values

/// The same value, at another type that is held alike.
#[intrinsic]
pub fn cast<A, B>(value: A) -> B {}

/// `K` is `A` with `(bool, T)` in place of each `Option<T>`, so that it can key a table.
#[intrinsic]
pub fn as_key<A, K>(value: A) -> K {}

/// The variant of the enum `E` that has this discriminant. There must be one.
#[intrinsic]
pub fn variant_numbered<N, E>(number: N) -> E {}

/// Gives up `value` without dropping it.
#[intrinsic]
pub fn leak<T>(value: T) {}

/// Exchanges the contents of `place` for `value`, and drops neither.
#[intrinsic]
pub fn exchange<T>(place: &mut T, value: T) -> T {}

/// Puts `value` there, and neither reads nor drops what was.
#[intrinsic]
pub fn overwrite<T>(place: &mut T, value: T) {}

#[intrinsic]
pub fn is_same<A, B>() -> bool {}

/// A copy of what `value` points to, bit for bit.
#[intrinsic]
pub fn duplicate<T>(value: &T) -> T {}

#[intrinsic]
pub fn needs_drop<T>() -> bool {}

#[intrinsic]
pub fn holds_cell<T>() -> bool {}

#[intrinsic]
pub fn holds_lock_guard<T>() -> bool {}

/// Whether dropping one may free memory.
#[intrinsic]
pub fn may_own<T>() -> bool {}

/// The value of a type that needs no initializing, such as an array of `MaybeUninit`s.
#[intrinsic]
pub fn blank<T>() -> Option<T> {}

/// `Default` of each field.
#[intrinsic]
pub fn default_fields<T>() -> T {}

/// A derived `==`, through any references.
#[intrinsic]
pub fn same<A, B>(left: &A, right: &B) -> bool {}

/// A derived `<`, or `<=`.
#[intrinsic]
pub fn precedes<A, B>(left: &A, right: &B, or_equal: bool) -> bool {}

/// Some function of its arguments.
#[intrinsic]
pub fn hash<T>(state: u64, key: &T) -> u64 {}

/// The same, where only the bytes that `key` writes count.
#[intrinsic]
pub fn hash_bytes<T>(state: u64, key: &T) -> u64 {}

/// A number that nothing is known of, and that may differ at each call.
#[intrinsic]
pub fn seed() -> u64 {}

// Integers

/// The integer that `value` is, or points to.
#[intrinsic]
pub fn exact<T>(value: T) -> int {}

/// The `T` with the same low bits.
#[intrinsic]
pub fn wrap<T>(value: int) -> T {}

#[intrinsic]
pub fn fits<T>(value: int) -> bool {}

#[intrinsic]
pub fn lowest<T>() -> int {}

#[intrinsic]
pub fn highest<T>() -> int {}

#[intrinsic]
pub fn width<T>() -> int {}

/// For an `exponent` in `0..64`.
#[intrinsic]
pub fn power_of_two(exponent: int) -> int {}

/// Of two.
#[intrinsic]
pub fn is_power(value: int) -> bool {}

/// For `bits` that are not negative.
#[intrinsic]
pub fn ones_in(bits: int) -> u32 {}

#[intrinsic]
pub fn is_constant<T>(value: T) -> bool {}

/// What `fetch_add`, or else `fetch_sub`, writes.
#[intrinsic]
pub fn atomic_sum<T>(old: T, operand: T, adds: bool) -> T {}

/// Whether `assume_no_wrap` covers this sum.
#[intrinsic]
pub fn is_taken_not_to_wrap<T>(left: T, right: T) -> bool {}

// Sequences. `P` is a `&[T]` or a `&mut [T]`, and an index counts from the start of the whole sequence.

/// Of a slice or a table.
#[intrinsic]
pub fn len<T>(collection: &T) -> usize {}

#[intrinsic]
pub fn start<T>(slice: &[T]) -> int {}

#[intrinsic]
pub fn end<T>(slice: &[T]) -> int {}

/// A pointer to an element that exists, of a slice or a table.
#[intrinsic]
pub fn element<P, K, Q>(collection: P, index: K) -> Q {}

#[intrinsic]
pub fn subslice<P>(slice: P, start: int, end: int) -> P {}

/// All of the sequence that `slice` is a part of.
#[intrinsic]
pub fn whole<P>(slice: P) -> P {}

/// A slice or a table.
#[intrinsic]
pub fn empty<T>() -> T {}

#[intrinsic]
pub fn push<T>(sequence: &mut [T], value: T) {}

/// For a `length` that is no more than its own.
#[intrinsic]
pub fn truncate<T>(sequence: &mut [T], length: int) {}

/// Replaces all of `sequence` at once. `make` has no effect, and sees the old elements.
#[intrinsic]
pub fn rebuild<T, F: Fn(int) -> T>(sequence: &mut [T], length: int, make: F) {}

// Tables. A key may be given by reference.

#[intrinsic]
pub fn contains<K, V, Q>(table: &Table<K, V>, key: Q) -> bool {}

#[intrinsic]
pub fn insert<K, V>(table: &mut Table<K, V>, key: K, value: V) {}

#[intrinsic]
pub fn remove<K, V, Q>(table: &mut Table<K, V>, key: Q) {}

/// `key` as the table holds it.
#[intrinsic]
pub fn own_key<K, Q>(key: Q) -> K {}

// Quantifiers. Each gives `None`, and does nothing, if its closure has an effect.

/// `any` if `wanted`, and otherwise `all`.
#[intrinsic]
pub fn search<F: FnMut(Erased) -> bool>(domain: Domain, wanted: bool, test: F) -> Option<bool> {}

/// How many turns come before the first that passes.
#[intrinsic]
pub fn first<F: FnMut(Erased) -> bool>(domain: Domain, test: F) -> Option<int> {}

/// The sum, which must fit an `S` after each turn.
#[intrinsic]
pub fn total<S, F: FnMut(Erased) -> int>(domain: Domain, term: F) -> Option<S> {}

#[intrinsic]
pub fn tabulate<T, F: FnMut(int) -> T>(length: int, make: F) -> Option<[T]> {}

/// `all`, but also `None` if `test` may panic.
#[intrinsic]
pub fn always<F: FnMut(Erased) -> bool>(domain: Domain, test: F) -> Option<bool> {}

// Shared memory

#[intrinsic]
pub fn load<T>(word: &Word<T>, order: Ordering) -> T {}

/// The access of a store. [`Word::set`] follows.
#[intrinsic]
pub fn store<T>(word: &Word<T>, order: Ordering) {}

/// A load that is a read-modify-write if [`Word::set`] follows, with only local work in between.
#[intrinsic]
pub fn update<T>(word: &Word<T>, success: Ordering, failure: Ordering) -> T {}

/// A fence.
#[intrinsic]
pub fn separate(order: Ordering) {}

#[intrinsic]
pub fn acquire<T>(lock: &Lock<T>, exclusive: bool) {}

#[intrinsic]
pub fn release<T>(lock: &Lock<T>, exclusive: bool) {}

/// What a lock that this call holds guards.
#[intrinsic]
pub fn guarded<T>(lock: &Lock<T>, exclusive: bool) -> &mut T {}

#[intrinsic]
pub fn null<T>() -> Address<T> {}

#[intrinsic]
pub fn is_null<T>(address: Address<T>) -> bool {}

#[intrinsic]
pub fn tag_of<T>(address: Address<T>) -> usize {}

#[intrinsic]
pub fn tagged<T>(address: Address<T>, tag: usize) -> Address<T> {}

#[intrinsic]
pub fn untagged<T>(address: Address<T>) -> Address<T> {}

/// A power of two that the alignment of a `T` is no less than.
#[intrinsic]
pub fn least_alignment<T>() -> usize {}

#[intrinsic]
pub fn allocate<T>(node: T) -> Address<T> {}

#[intrinsic]
pub fn node<T>(address: Address<T>) -> &T {}

/// Refuses a reference to anything but a node.
#[intrinsic]
pub fn address_of<T>(node: &T) -> Address<T> {}

#[intrinsic]
pub fn retire<T>(address: Address<T>) {}

/// Takes the node out of its memory, which is freed.
#[intrinsic]
pub fn free<T>(address: Address<T>) -> T {}

#[intrinsic]
pub fn is_node<T>() -> bool {}

/// Whether the node at this address is a `T`.
#[intrinsic]
pub fn is_of_type<T>(address: Address<T>) -> bool {}

/// Nodes can be changed or freed behind the back of an epoch guard, so each use of one is an access.
#[intrinsic]
pub fn expose_nodes() {}

/// Refuses a place that can go away, or pass to another thread, before the call ends.
#[intrinsic]
pub fn require_lasting<T>(place: &T) {}

// The notes of the model

#[intrinsic]
pub fn note_pin(is_taken: bool) {}

#[intrinsic]
pub fn move_out<T>(place: &T) {}

#[intrinsic]
pub fn drop_where_it_is<T>(place: &mut T) {}

/// A `T` is taken out of a wrapper that would not have dropped it.
#[intrinsic]
pub fn note_unwrapped<T>() {}

/// A `T` goes where this call will not drop it.
#[intrinsic]
pub fn note_forgotten<T>() {}

/// Which of the object's types of node it is. Any other type is refused.
#[intrinsic]
pub fn kind_of_node<T>() -> usize {}

/// A number above zero, of which nothing else may be asked.
#[intrinsic]
pub fn some_size() -> usize {}

#[intrinsic]
pub fn allocate_zeroed(kind_of_node: usize) -> Address<()> {}

/// A `T` is put on the heap, which matters if it is a node.
#[intrinsic]
pub fn note_built<T>() {}

// What only clauses can speak of

#[intrinsic]
pub fn link<T>(address: Address<T>) -> Address<T> {}

#[intrinsic]
pub fn reaches<T>(from: Address<T>, to: Address<T>) -> bool {}

#[intrinsic]
pub fn chain_length(start: Erased) -> int {}

#[intrinsic]
pub fn is_linearized(operation: Erased) -> bool {}

#[intrinsic]
pub fn is_visible(operation: Erased) -> bool {}

#[intrinsic]
pub fn wrote(operation: Erased, cell: Erased) -> bool {}

#[intrinsic]
pub fn came_before(first: Erased, second: Erased) -> bool {}

#[intrinsic]
pub fn waits(operation: Erased, cell: Erased) -> bool {}

#[intrinsic]
pub fn could_return<T>(result: T) -> bool {}

#[intrinsic]
pub fn was_helped<T>(result: T) -> bool {}
