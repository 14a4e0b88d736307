//! The operator traits. The solver knows their impls for integers and `bool`.

use crate::intrinsics::{Table, as_key, contains, duplicate, element};
pub use crate::std::iter::ranges::*;

#[builtin]
pub trait Add<Rhs = Self> {
    type Output;

    #[intrinsic]
    fn add(self, right: Rhs) -> Self::Output;
}

#[builtin]
pub trait AddAssign<Rhs = Self> {
    #[intrinsic]
    fn add_assign(&mut self, right: Rhs);
}

#[builtin]
pub trait Sub<Rhs = Self> {
    type Output;

    #[intrinsic]
    fn sub(self, right: Rhs) -> Self::Output;
}

#[builtin]
pub trait SubAssign<Rhs = Self> {
    #[intrinsic]
    fn sub_assign(&mut self, right: Rhs);
}

#[builtin]
pub trait Mul<Rhs = Self> {
    type Output;

    #[intrinsic]
    fn mul(self, right: Rhs) -> Self::Output;
}

#[builtin]
pub trait MulAssign<Rhs = Self> {
    #[intrinsic]
    fn mul_assign(&mut self, right: Rhs);
}

#[builtin]
pub trait Div<Rhs = Self> {
    type Output;

    #[intrinsic]
    fn div(self, right: Rhs) -> Self::Output;
}

#[builtin]
pub trait DivAssign<Rhs = Self> {
    #[intrinsic]
    fn div_assign(&mut self, right: Rhs);
}

#[builtin]
pub trait Rem<Rhs = Self> {
    type Output;

    #[intrinsic]
    fn rem(self, right: Rhs) -> Self::Output;
}

#[builtin]
pub trait RemAssign<Rhs = Self> {
    #[intrinsic]
    fn rem_assign(&mut self, right: Rhs);
}

#[builtin]
pub trait BitAnd<Rhs = Self> {
    type Output;

    #[intrinsic]
    fn bitand(self, right: Rhs) -> Self::Output;
}

#[builtin]
pub trait BitAndAssign<Rhs = Self> {
    #[intrinsic]
    fn bitand_assign(&mut self, right: Rhs);
}

#[builtin]
pub trait BitOr<Rhs = Self> {
    type Output;

    #[intrinsic]
    fn bitor(self, right: Rhs) -> Self::Output;
}

#[builtin]
pub trait BitOrAssign<Rhs = Self> {
    #[intrinsic]
    fn bitor_assign(&mut self, right: Rhs);
}

#[builtin]
pub trait BitXor<Rhs = Self> {
    type Output;

    #[intrinsic]
    fn bitxor(self, right: Rhs) -> Self::Output;
}

#[builtin]
pub trait BitXorAssign<Rhs = Self> {
    #[intrinsic]
    fn bitxor_assign(&mut self, right: Rhs);
}

#[builtin]
pub trait Shl<Rhs = Self> {
    type Output;

    #[intrinsic]
    fn shl(self, right: Rhs) -> Self::Output;
}

#[builtin]
pub trait ShlAssign<Rhs = Self> {
    #[intrinsic]
    fn shl_assign(&mut self, right: Rhs);
}

#[builtin]
pub trait Shr<Rhs = Self> {
    type Output;

    #[intrinsic]
    fn shr(self, right: Rhs) -> Self::Output;
}

#[builtin]
pub trait ShrAssign<Rhs = Self> {
    #[intrinsic]
    fn shr_assign(&mut self, right: Rhs);
}

#[builtin]
pub trait Neg {
    type Output;

    #[intrinsic]
    fn neg(self) -> Self::Output;
}

#[builtin]
pub trait Not {
    type Output;

    #[intrinsic]
    fn not(self) -> Self::Output;
}

pub trait Deref {
    type Target;

    fn deref(&self) -> &Self::Target;
}

pub trait DerefMut: Deref {
    fn deref_mut(&mut self) -> &mut Self::Target;
}

impl<T> Deref for &T {
    type Target = T;

    fn deref(&self) -> &T {
        *self
    }
}

impl<T> Deref for &mut T {
    type Target = T;

    fn deref(&self) -> &T {
        &**self
    }
}

impl<T> DerefMut for &mut T {
    fn deref_mut(&mut self) -> &mut T {
        &mut **self
    }
}

pub trait Index<I> {
    type Output;

    fn index(&self, index: I) -> &Self::Output;
}

pub trait IndexMut<I>: Index<I> {
    fn index_mut(&mut self, index: I) -> &mut Self::Output;
}

pub trait Drop {
    fn drop(&mut self);
}

#[builtin]
pub trait FnOnce<Args> {
    type Output;
}

#[builtin]
pub trait FnMut<Args>: FnOnce<Args> {}

#[builtin]
pub trait Fn<Args>: FnMut<Args> {}

/// Stands for a closure with no parameters that an operation is given.
#[data]
#[plain]
#[derive(Clone)]
pub struct Thunk<R> {
    result: R,
}

/// The same for one whose parameters are the tuple `A`, which `K` stands for. Any run calls it with finitely many.
#[data]
#[plain]
#[derive(Clone)]
pub struct Mapping<A, R, K> {
    results: Table<K, R>,
    otherwise: R,
}

pub fn force<R>(thunk: &Thunk<R>) -> R {
    duplicate(&thunk.result)
}

pub fn look_up<A, R, K>(mapping: &Mapping<A, R, K>, arguments: A) -> R {
    let key: K = as_key(arguments);
    let result: &R = if contains(&mapping.results, &key) { element(&mapping.results, key) } else { &mapping.otherwise };
    duplicate(result)
}

/// What `?` does: it goes on with the `Ok`, or returns what it makes of the `Err`.
pub trait Try {
    type Output;
    type Residual;

    fn branch(self) -> Result<Self::Output, Self::Residual>;
}

pub trait FromResidual<R> {
    fn from_residual(residual: R) -> Self;
}
