//! The arguments that `harness!` tries, by type.

use super::Args;
use std::fmt::Debug;

/// A type with a few values for [`harness!`](super::harness) to pass as arguments.
///
/// Unsigned integers have 0, 1 and 2, and signed ones have -1 too. Implement it for your own types:
///
/// ```
/// #[derive(Clone, Debug)]
/// enum End { Front, Back }
///
/// impl vislin::check::Sample for End {
///     fn samples() -> Vec<Self> { vec![End::Front, End::Back] }
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`harness!` has no values of type `{Self}` to try",
    note = "implement `vislin::check::Sample` for it, or give `harness!` the option `without(method)` or `new(arguments)`"
)]
pub trait Sample: Clone + Debug + Send + Sync + 'static {
    /// Two or three values work best: calls race only when they meet on the same one.
    fn samples() -> Vec<Self>;
}

macro_rules! listed {
    ($values:expr => $($ty:ty)*) => {$(
        impl Sample for $ty {
            fn samples() -> Vec<Self> {
                $values.into()
            }
        }
    )*};
}

listed!([0, 1, 2] => u8 u16 u32 u64 u128 usize);
listed!([0, 1, 2, -1] => i8 i16 i32 i64 i128 isize);
listed!([false, true] => bool);
listed!(['a', 'b', 'c'] => char);
listed!(["a", "b", "c"].map(String::from) => String);
listed!([()] => ());

impl<T: Sample> Sample for Option<T> {
    fn samples() -> Vec<Self> {
        T::samples().into_iter().map(Some).chain([None]).collect()
    }
}

impl<T: Sample> Sample for Vec<T> {
    fn samples() -> Vec<Self> {
        let items = T::samples();
        (0..=items.len()).map(|len| items[..len].to_vec()).collect()
    }
}

macro_rules! tuples {
    ($(($($ty:ident)*))*) => {$(
        impl<$($ty: Sample),*> Sample for ($($ty,)*) {
            fn samples() -> Vec<Self> {
                ($($ty::samples(),)*).values()
            }
        }
    )*};
}

tuples!((A) (A B) (A B C) (A B C D) (A B C D E) (A B C D E F));
