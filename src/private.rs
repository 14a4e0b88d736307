//! What the macros' output refers to. Not public API.
//!
//! All that `#[object]` and the method attributes refer to exists without the feature `check` too:
//! cargo may build one copy of the macros, with it, for two copies of this crate, one without.

#[cfg(feature = "check")]
pub use crate::check::{annotated::*, pause};
#[cfg(feature = "check")]
pub use vislin_macros::harness_from_source;

#[cfg(not(feature = "check"))]
pub fn pause() {}

/// `accessed(pause(), access)` pauses on both sides of `access`, and leaves its temporaries alone.
pub fn accessed<T>((): (), value: T) -> T {
    pause();
    value
}

/// A value in a `#[requires]` clause. `(&Operand(&x)).integer()` compiles whatever the type of `x`,
/// since method lookup tries [`Exact`] before [`Opaque`].
pub struct Operand<'a, T: ?Sized>(pub &'a T);

pub trait Exact {
    fn integer(&self) -> Option<i128>;
}

impl<T: Integer> Exact for Operand<'_, T> {
    fn integer(&self) -> Option<i128> {
        self.0.widen()
    }
}

pub trait Opaque {
    fn integer(&self) -> Option<i128> {
        None
    }
}

impl<T: ?Sized> Opaque for &Operand<'_, T> {}

pub trait Integer {
    fn widen(&self) -> Option<i128>;
}

impl<T: Integer> Integer for &T {
    fn widen(&self) -> Option<i128> {
        T::widen(self)
    }
}

macro_rules! integers {
    ($($ty:ty)*) => {$(
        impl Integer for $ty {
            fn widen(&self) -> Option<i128> {
                i128::try_from(*self).ok()
            }
        }
    )*};
}

integers!(bool u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);
