use crate::clause::ReadsAs;
use crate::intrinsics::*;
use crate::std::num::Integer;
use std::ops::{BitAnd, BitOr, BitXor, Not};

#[data]
#[plain]
#[derive(Clone, Copy, PartialEq)]
pub enum Ordering {
    Relaxed,
    Release,
    Acquire,
    AcqRel,
    SeqCst,
}

pub fn check_load(order: Ordering) {
    check(!matches!(order, Ordering::Release | Ordering::AcqRel), Fault::InvalidOrdering);
}

pub fn check_store(order: Ordering) {
    check(!matches!(order, Ordering::Acquire | Ordering::AcqRel), Fault::InvalidOrdering);
}

pub fn compiler_fence(order: Ordering) {
    check(!matches!(order, Ordering::Relaxed), Fault::InvalidOrdering);
}

pub fn spin_loop_hint() {}

pub fn fence(order: Ordering) {
    compiler_fence(order);
    separate(order);
}

pub type AtomicBool = Atomic<bool>;
pub type AtomicU8 = Atomic<u8>;
pub type AtomicU16 = Atomic<u16>;
pub type AtomicU32 = Atomic<u32>;
pub type AtomicU64 = Atomic<u64>;
pub type AtomicUsize = Atomic<usize>;
pub type AtomicI8 = Atomic<i8>;
pub type AtomicI16 = Atomic<i16>;
pub type AtomicI32 = Atomic<i32>;
pub type AtomicI64 = Atomic<i64>;
pub type AtomicIsize = Atomic<isize>;
pub type AtomicPtr<T> = Atomic<*mut T>;

#[shared]
#[transparent]
#[complete]
// The names from `add` on are portable-atomic's.
#[lacks(as_ptr, compare_and_swap, fetch_byte_add, fetch_byte_sub, fetch_ptr_add, fetch_ptr_sub, from_mut, from_mut_slice,
    from_ptr, get_mut_slice, add, and, bit_clear, bit_set, bit_toggle, byte_add, byte_sub, fetch_neg, neg, not, or,
    ptr_add, ptr_sub, sub, xor, is_lock_free, is_always_lock_free)]
pub struct Atomic<T> {
    word: Word<T>,
}

impl<T> ReadsAs for Atomic<T> {
    type Contents = T;
}

impl<T> Atomic<T> {
    pub fn new(value: T) -> Self {
        Self { word: Word { value } }
    }

    pub fn get_mut(&mut self) -> &mut T {
        &mut self.word.value
    }

    pub fn into_inner(self) -> T {
        self.word.value
    }

    pub fn load(&self, order: Ordering) -> T {
        check_load(order);
        load(&self.word, order)
    }

    pub fn store(&self, value: T, order: Ordering) {
        check_store(order);
        store(&self.word, order);
        self.word.set(value);
    }

    pub fn swap(&self, value: T, order: Ordering) -> T {
        self.change(order, |_| value)
    }

    pub fn compare_exchange(&self, current: T, new: T, success: Ordering, failure: Ordering) -> Result<T, T> {
        self.exchange(current, new, success, failure, false)
    }

    pub fn compare_exchange_weak(&self, current: T, new: T, success: Ordering, failure: Ordering) -> Result<T, T> {
        self.exchange(current, new, success, failure, true)
    }

    pub fn fetch_update<F: FnMut(T) -> Option<T>>(&self, success: Ordering, failure: Ordering, propose: F) -> Result<T, T> {
        update_word(&self.word, success, failure, propose)
    }

    pub fn try_update(&self, success: Ordering, failure: Ordering, propose: impl FnMut(T) -> Option<T>) -> Result<T, T> {
        update_word(&self.word, success, failure, propose)
    }

    pub fn update(&self, success: Ordering, failure: Ordering, mut propose: impl FnMut(T) -> T) -> T {
        let (Ok(old) | Err(old)) = update_word(&self.word, success, failure, |old| Some(propose(old)));
        old
    }

    fn change<F: FnOnce(T) -> T>(&self, order: Ordering, new: F) -> T {
        let old = update(&self.word, order, order);
        self.word.set(new(old));
        old
    }

    fn exchange(&self, current: T, new: T, success: Ordering, failure: Ordering, is_weak: bool) -> Result<T, T> {
        check_load(failure);
        let old = update(&self.word, success, failure);
        let succeeds = same(&old, &current) & (!is_weak || choose());
        if succeeds {
            self.word.set(new);
        }
        if succeeds { Ok(old) } else { Err(old) }
    }
}

impl<T: BitAnd<Output = T> + BitOr<Output = T> + BitXor<Output = T> + Not<Output = T>> Atomic<T> {
    pub fn fetch_and(&self, operand: T, order: Ordering) -> T {
        self.change(order, |old| old & operand)
    }

    pub fn fetch_or(&self, operand: T, order: Ordering) -> T {
        self.change(order, |old| old | operand)
    }

    pub fn fetch_xor(&self, operand: T, order: Ordering) -> T {
        self.change(order, |old| old ^ operand)
    }

    pub fn fetch_nand(&self, operand: T, order: Ordering) -> T {
        self.change(order, |old| !(old & operand))
    }
}

impl Atomic<bool> {
    pub fn fetch_not(&self, order: Ordering) -> bool {
        self.change(order, |old| !old)
    }
}

impl<T: Integer> Atomic<T> {
    pub fn fetch_add(&self, operand: T, order: Ordering) -> T {
        self.change(order, |old| atomic_sum(old, operand, true))
    }

    pub fn fetch_sub(&self, operand: T, order: Ordering) -> T {
        self.change(order, |old| atomic_sum(old, operand, false))
    }

    pub fn fetch_min(&self, operand: T, order: Ordering) -> T {
        self.change(order, |old| old.min(operand))
    }

    pub fn fetch_max(&self, operand: T, order: Ordering) -> T {
        self.change(order, |old| old.max(operand))
    }
}

pub fn update_word<T, F: FnMut(T) -> Option<T>>(word: &Word<T>, success: Ordering, failure: Ordering, mut propose: F) -> Result<T, T> {
    check_load(failure);
    // Only the last turn of the loop has any effect, so it is one step.
    if is_pure(&mut propose) {
        let last = update(word, success, failure);
        let proposal = propose(last);
        let writes = proposal.is_some();
        if let Some(new) = proposal {
            word.set(new);
        }
        return if writes { Ok(last) } else { Err(last) };
    }
    let mut last = load(word, failure);
    loop {
        let Some(new) = propose(last) else { return Err(last) };
        let old = update(word, success, failure);
        if same(&old, &last) & choose() {
            word.set(new);
            return Ok(last);
        }
        last = old;
    }
}

impl<T: Default> Default for Atomic<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

impl<T> From<T> for Atomic<T> {
    fn from(value: T) -> Self {
        Self::new(value)
    }
}
