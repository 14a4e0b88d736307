// What the compiled programs have for std's locks and atomics, and the loop that runs them.
// It prints the lines that `Trace::parse_all` reads, and must compile in every edition.

use std::cell::{Cell, UnsafeCell};
use std::fmt::Debug;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicUsize, Ordering};

/// A field of the object and an index into it. A cell in a local has none, and logs nothing.
pub type Name = Option<(&'static str, usize)>;

fn log(action: &str, name: Name, value: &dyn Debug) {
    if let Some((field, index)) = name {
        println!("{} {}[{}] {:?}", action, field, index, value);
    }
}

macro_rules! atomic {
    ($name:ident, $ty:ty $(, $method:ident = $combine:expr)*) => {
        #[derive(Default)]
        pub struct $name {
            pub name: Name,
            value: Cell<$ty>,
        }

        impl $name {
            pub fn new(value: $ty) -> Self {
                $name { name: None, value: Cell::new(value) }
            }

            pub fn into_inner(self) -> $ty {
                self.value.get()
            }

            pub fn get_mut(&mut self) -> &mut $ty {
                self.value.get_mut()
            }

            pub fn swap(&self, new: $ty, _: Ordering) -> $ty {
                let old = self.value.replace(new);
                log("access", self.name, &format_args!("{} -> {}", old, new));
                old
            }

            pub fn load(&self, _: Ordering) -> $ty {
                log("access", self.name, &self.value.get());
                self.value.get()
            }

            pub fn store(&self, new: $ty, order: Ordering) {
                self.swap(new, order);
            }

            pub fn compare_exchange(&self, old: $ty, new: $ty, order: Ordering, _: Ordering) -> Result<$ty, $ty> {
                if self.value.get() == old { Ok(self.swap(new, order)) } else { Err(self.load(order)) }
            }

            pub fn compare_exchange_weak(&self, old: $ty, new: $ty, order: Ordering, _: Ordering) -> Result<$ty, $ty> {
                self.compare_exchange(old, new, order, order)
            }

            pub fn fetch_update<F>(&self, order: Ordering, _: Ordering, mut update: F) -> Result<$ty, $ty>
            where
                F: FnMut($ty) -> Option<$ty>,
            {
                let mut old = self.load(order);
                while let Some(new) = update(old) {
                    match self.compare_exchange(old, new, order, order) {
                        Ok(_) => return Ok(old),
                        Err(now) => old = now,
                    }
                }
                Err(old)
            }

            $(pub fn $method(&self, operand: $ty, order: Ordering) -> $ty {
                self.swap($combine(self.value.get(), operand), order)
            })*
        }
    };
}

macro_rules! atomic_integers {
    ($($name:ident: $ty:ty),*) => {$(
        atomic!(
            $name, $ty, fetch_add = <$ty>::wrapping_add, fetch_sub = <$ty>::wrapping_sub,
            fetch_min = <$ty>::min, fetch_max = <$ty>::max,
            fetch_and = |a, b| a & b, fetch_or = |a, b| a | b, fetch_xor = |a, b| a ^ b
        );
    )*};
}

atomic_integers!(AtomicU8: u8, AtomicU32: u32, AtomicU64: u64, AtomicI32: i32);
atomic!(AtomicBool, bool, fetch_and = |a, b| a & b, fetch_or = |a, b| a | b, fetch_xor = |a, b| a ^ b);

pub struct RwLock<T> {
    pub name: Name,
    readers: Cell<usize>,
    has_writer: Cell<bool>,
    value: UnsafeCell<T>,
}

pub struct RwLockReadGuard<'a, T: Debug>(&'a RwLock<T>);
pub struct RwLockWriteGuard<'a, T: Debug>(&'a RwLock<T>);
pub type Mutex<T> = RwLock<T>;
pub type MutexGuard<'a, T> = RwLockWriteGuard<'a, T>;

#[derive(Debug)]
pub struct Poisoned;

impl<T: Debug> RwLock<T> {
    pub fn new(value: T) -> Self {
        RwLock {
            name: None,
            readers: Cell::new(0),
            has_writer: Cell::new(false),
            value: UnsafeCell::new(value),
        }
    }

    pub fn lock(&self) -> Result<MutexGuard<'_, T>, Poisoned> {
        self.write()
    }

    pub fn write(&self) -> Result<RwLockWriteGuard<'_, T>, Poisoned> {
        if self.readers.get() > 0 || self.has_writer.replace(true) {
            abandon("deadlock");
        }
        self.log("lock");
        Ok(RwLockWriteGuard(self))
    }

    pub fn read(&self) -> Result<RwLockReadGuard<'_, T>, Poisoned> {
        if self.has_writer.get() {
            abandon("deadlock");
        }
        self.readers.set(self.readers.get() + 1);
        self.log("read-lock");
        Ok(RwLockReadGuard(self))
    }

    fn log(&self, action: &str) {
        log(action, self.name, unsafe { &*self.value.get() });
    }
}

impl<T: Debug> Deref for RwLockReadGuard<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        unsafe { &*self.0.value.get() }
    }
}

impl<T: Debug> Deref for RwLockWriteGuard<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        unsafe { &*self.0.value.get() }
    }
}

impl<T: Debug> DerefMut for RwLockWriteGuard<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        unsafe { &mut *self.0.value.get() }
    }
}

impl<T: Debug> Drop for RwLockReadGuard<'_, T> {
    fn drop(&mut self) {
        self.0.readers.set(self.0.readers.get() - 1);
        self.0.log("read-unlock");
    }
}

impl<T: Debug> Drop for RwLockWriteGuard<'_, T> {
    fn drop(&mut self) {
        self.0.has_writer.set(false);
        self.0.log("unlock");
    }
}

pub fn report(result: &dyn Debug) {
    println!("return {:?}", result);
}

static NEXT_RUN: AtomicUsize = AtomicUsize::new(0);

fn run_the_rest() -> ! {
    loop {
        let run = NEXT_RUN.fetch_add(1, Ordering::SeqCst);
        let program =
            super::PROGRAMS.get(run / super::ARGUMENTS.len()).unwrap_or_else(|| std::process::exit(0));
        let (a, b) = super::ARGUMENTS[run % super::ARGUMENTS.len()];
        program(&super::named_object(), a, b);
    }
}

/// Code that need not unwind compiles much faster, so a run that cannot go on just keeps its thread.
fn abandon(ending: &str) -> ! {
    println!("{}", ending);
    let _ = std::thread::spawn(|| run_the_rest()).join();
    std::process::exit(1)
}

pub fn main() {
    std::panic::set_hook(Box::new(|_| abandon("panic")));
    run_the_rest()
}
