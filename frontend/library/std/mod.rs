pub mod alloc;
pub mod array;
pub mod boxed;
pub mod cell;
pub mod cmp;
pub mod collections;
pub mod convert;
pub mod hash;
pub mod iter;
pub mod mem;
pub mod num;
pub mod ops;
pub mod option;
pub mod ptr;
pub mod result;
pub mod slice;
pub mod string;
pub mod sync;
pub mod vec;

pub mod marker {
    #[builtin]
    pub trait Copy: Clone {}

    #[plain]
    #[transparent]
    #[derive(Clone, Copy, Default, PartialEq, PartialOrd, Ord, Hash)]
    pub struct PhantomData<T>;
}

pub mod clone {
    use crate::intrinsics::*;

    #[builtin]
    pub trait Clone {
        fn clone(&self) -> Self {
            require_derived::<Self>("Clone");
            duplicate(self)
        }
    }
}

pub mod default {
    #[builtin]
    pub trait Default {
        fn default() -> Self {
            crate::intrinsics::default_fields()
        }
    }
}

pub mod borrow {
    /// The bounds of collections use it, and they read a key through any reference.
    pub trait Borrow<T> {
        fn borrow(&self) -> &T {
            crate::intrinsics::refuse::<Self>("`borrow` of `{T}`", "use `&` or `&*`")
        }
    }

    impl<T> Borrow<T> for T {
        fn borrow(&self) -> &T {
            self
        }
    }

    impl<T, const N: usize> Borrow<[T]> for [T; N] {
        fn borrow(&self) -> &[T] {
            self
        }
    }

    impl<T> Borrow<T> for &T {}
    impl<T> Borrow<T> for Box<T> {}
    impl<T> Borrow<T> for std::sync::Arc<T> {}
    impl Borrow<str> for String {}

    pub trait ToOwned {
        type Owned;

        fn to_owned(&self) -> Self::Owned;
    }

    impl<T: Clone> ToOwned for T {
        type Owned = T;

        fn to_owned(&self) -> T {
            self.clone()
        }
    }
}

pub mod hint {
    use crate::intrinsics::*;

    pub fn spin_loop() {}

    pub fn cold_path() {}

    pub fn black_box<T>(value: T) -> T {
        value
    }

    pub unsafe fn unreachable_unchecked() -> ! {
        fail(Fault::Unreachable)
    }
}

pub mod thread {
    pub fn yield_now() {}
}
