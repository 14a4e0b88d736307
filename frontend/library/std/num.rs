//! The methods of integers. Each works out the exact result, and then fits it to the type.

use crate::intrinsics::*;

#[inherent]
pub trait Integer: Copy + Ord {
    #[internal]
    type Signed: Integer;
    #[internal]
    type Unsigned: Integer;

    const MIN: Self = cast(lowest::<Self>());
    const MAX: Self = cast(highest::<Self>());
    const BITS: u32 = cast(width::<Self>());

    fn wrapping_add(self, other: Self) -> Self {
        if is_taken_not_to_wrap(self, other) { atomic_sum(self, other, true) } else { wrap(exact(self) + exact(other)) }
    }

    fn checked_add(self, other: Self) -> Option<Self> {
        checked(exact(self) + exact(other))
    }

    fn saturating_add(self, other: Self) -> Self {
        saturated(exact(self) + exact(other))
    }

    fn overflowing_add(self, other: Self) -> (Self, bool) {
        overflowing(exact(self) + exact(other))
    }

    fn wrapping_sub(self, other: Self) -> Self {
        wrap(exact(self) - exact(other))
    }

    fn checked_sub(self, other: Self) -> Option<Self> {
        checked(exact(self) - exact(other))
    }

    fn saturating_sub(self, other: Self) -> Self {
        saturated(exact(self) - exact(other))
    }

    fn overflowing_sub(self, other: Self) -> (Self, bool) {
        overflowing(exact(self) - exact(other))
    }

    fn wrapping_mul(self, other: Self) -> Self {
        wrap(exact(self) * exact(other))
    }

    fn checked_mul(self, other: Self) -> Option<Self> {
        checked(exact(self) * exact(other))
    }

    fn saturating_mul(self, other: Self) -> Self {
        saturated(exact(self) * exact(other))
    }

    fn overflowing_mul(self, other: Self) -> (Self, bool) {
        overflowing(exact(self) * exact(other))
    }

    fn wrapping_add_signed(self, other: Self::Signed) -> Self {
        wrap(exact(self) + exact(other))
    }

    fn checked_add_signed(self, other: Self::Signed) -> Option<Self> {
        checked(exact(self) + exact(other))
    }

    fn saturating_add_signed(self, other: Self::Signed) -> Self {
        saturated(exact(self) + exact(other))
    }

    fn overflowing_add_signed(self, other: Self::Signed) -> (Self, bool) {
        overflowing(exact(self) + exact(other))
    }

    fn wrapping_sub_signed(self, other: Self::Signed) -> Self {
        wrap(exact(self) - exact(other))
    }

    fn checked_sub_signed(self, other: Self::Signed) -> Option<Self> {
        checked(exact(self) - exact(other))
    }

    fn saturating_sub_signed(self, other: Self::Signed) -> Self {
        saturated(exact(self) - exact(other))
    }

    fn overflowing_sub_signed(self, other: Self::Signed) -> (Self, bool) {
        overflowing(exact(self) - exact(other))
    }

    fn wrapping_neg(self) -> Self {
        wrap(-exact(self))
    }

    fn checked_neg(self) -> Option<Self> {
        checked(-exact(self))
    }

    fn checked_div(self, other: Self) -> Option<Self> {
        if divides(self, other) { Some(cast(exact(self) / exact(other))) } else { None }
    }

    fn checked_rem(self, other: Self) -> Option<Self> {
        if divides(self, other) { Some(cast(exact(self) % exact(other))) } else { None }
    }

    fn rem_euclid(self, other: Self) -> Self
    where
        Self: std::ops::Rem<Output = Self>,
    {
        let remainder = exact(self % other);
        cast(if remainder < 0 { remainder + magnitude(exact(other)) } else { remainder })
    }

    fn div_ceil(self, other: Self) -> Self
    where
        Self: std::ops::Div<Output = Self>,
    {
        let quotient = exact(self / other);
        cast(if exact(self) % exact(other) == 0 { quotient } else { quotient + 1 })
    }

    fn is_multiple_of(self, other: Self) -> bool {
        let (value, divisor) = (exact(self), exact(other));
        (if divisor == 0 { value } else { value % divisor }) == 0
    }

    fn abs(self) -> Self {
        fitted(magnitude(exact(self)))
    }

    fn unsigned_abs(self) -> Self::Unsigned {
        cast(magnitude(exact(self)))
    }

    fn abs_diff(self, other: Self) -> Self::Unsigned {
        cast(magnitude(exact(self) - exact(other)))
    }

    fn signum(self) -> Self {
        cast(exact(self).min(1).max(-1))
    }

    fn is_negative(self) -> bool {
        exact(self) < 0
    }

    fn is_positive(self) -> bool {
        exact(self) > 0
    }

    fn cast_signed(self) -> Self::Signed {
        wrap(exact(self))
    }

    fn cast_unsigned(self) -> Self::Unsigned {
        wrap(exact(self))
    }

    fn pow(self, exponent: u32) -> Self {
        if !is_constant(self) || exact(self) != 2 {
            refuse::<()>("`pow` of anything but the constant 2", "multiply");
        }
        let power = power_of_two(exact(exponent));
        check((exponent < 64) & fits::<Self>(power), Fault::Overflow);
        cast(power)
    }

    fn is_power_of_two(self) -> bool {
        is_power(exact(self))
    }

    fn next_power_of_two(self) -> Self {
        fitted(power_from(exact(self)))
    }

    fn checked_next_power_of_two(self) -> Option<Self> {
        checked(power_from(exact(self)))
    }

    fn ilog2(self) -> u32 {
        check(exact(self) > 0, Fault::Assertion);
        logarithm(exact(self))
    }

    fn checked_ilog2(self) -> Option<u32> {
        let exponent = logarithm(exact(self));
        if exact(self) > 0 { Some(exponent) } else { None }
    }

    fn count_ones(self) -> u32 {
        ones_in(bits_of(self))
    }

    fn trailing_zeros(self) -> u32 {
        count_bits(self, |bits, place| bits % (place * 2) == 0)
    }

    fn leading_zeros(self) -> u32 {
        count_bits(self, |bits, place| bits < place)
    }

    fn count_zeros(self) -> u32 {
        flipped(self).count_ones()
    }

    fn trailing_ones(self) -> u32 {
        flipped(self).trailing_zeros()
    }

    fn leading_ones(self) -> u32 {
        flipped(self).leading_zeros()
    }

    fn wrapping_shl(self, amount: u32) -> Self {
        wrap(bits_of(self) << exact(amount) % width::<Self>())
    }

    fn wrapping_shr(self, amount: u32) -> Self {
        wrap(exact(self) >> exact(amount) % width::<Self>())
    }

    fn rotate_left(self, amount: u32) -> Self {
        rotated(self, exact(amount) % width::<Self>())
    }

    fn rotate_right(self, amount: u32) -> Self {
        let width = width::<Self>();
        rotated(self, (width - exact(amount) % width) % width)
    }
}

impl Integer for u8 {
    type Signed = i8;
    type Unsigned = u8;
}

impl Integer for u16 {
    type Signed = i16;
    type Unsigned = u16;
}

impl Integer for u32 {
    type Signed = i32;
    type Unsigned = u32;
}

impl Integer for u64 {
    type Signed = i64;
    type Unsigned = u64;
}

impl Integer for usize {
    type Signed = isize;
    type Unsigned = usize;
}

impl Integer for i8 {
    type Signed = i8;
    type Unsigned = u8;
}

impl Integer for i16 {
    type Signed = i16;
    type Unsigned = u16;
}

impl Integer for i32 {
    type Signed = i32;
    type Unsigned = u32;
}

impl Integer for i64 {
    type Signed = i64;
    type Unsigned = u64;
}

impl Integer for isize {
    type Signed = isize;
    type Unsigned = usize;
}

impl Integer for int {
    type Signed = int;
    type Unsigned = int;
}

pub fn fitted<T>(value: int) -> T {
    check(fits::<T>(value), Fault::Overflow);
    cast(value)
}

fn checked<T>(value: int) -> Option<T> {
    // It refuses an integer that has no bounds.
    width::<T>();
    if fits::<T>(value) { Some(cast(value)) } else { None }
}

fn saturated<T>(value: int) -> T {
    let (least, most) = (lowest::<T>(), highest::<T>());
    cast(if value < least { least } else if most < value { most } else { value })
}

fn overflowing<T>(value: int) -> (T, bool) {
    (wrap(value), !fits::<T>(value))
}

fn divides<T>(value: T, divisor: T) -> bool {
    (exact(divisor) != 0) & fits::<T>(exact(value) / exact(divisor))
}

/// The least power of two that is at least `value`, which has at most 64 bits.
fn power_from(value: int) -> int {
    let (mut least, mut power): (int, int) = (1 << 63 << 1, 1 << 63);
    #[unrolled]
    while power > 0 {
        least = if value <= power { power } else { least };
        power /= 2;
    }
    least
}

fn magnitude(value: int) -> int {
    value.max(-value)
}

pub fn flipped<T>(value: T) -> T {
    cast(lowest::<T>() + highest::<T>() - exact(value))
}

/// Its bits, read as a number with no sign.
fn bits_of<T: Integer>(value: T) -> int {
    if lowest::<T>() == 0 { exact(value) } else { exact(wrap::<T::Unsigned>(exact(value))) }
}

/// `counts` takes all the bits, and what one of them is worth.
fn count_bits<T: Integer, F: Fn(int, int) -> bool>(value: T, counts: F) -> u32 {
    let (bits, mut count, mut bit): (int, int, int) = (bits_of(value), 0, 0);
    #[unrolled]
    while bit < width::<T>() {
        count += if counts(bits, 1 << bit) { 1 } else { 0 };
        bit += 1;
    }
    cast(count)
}

fn logarithm(value: int) -> u32 {
    let (mut exponent, mut bit): (int, int) = (63, 63);
    #[unrolled]
    while bit > 0 {
        exponent = if value < 1 << bit { bit - 1 } else { exponent };
        bit -= 1;
    }
    cast(exponent)
}

fn rotated<T: Integer>(value: T, left: int) -> T {
    let bits = bits_of(value);
    // In two steps, since the whole distance may be the width itself.
    let carried = bits / 2 / power_of_two(width::<T>() - 1 - left);
    wrap((bits << left) + carried)
}

impl<A, B: Widens<A>> From<A> for B {
    fn from(value: A) -> B {
        cast(value)
    }
}

impl<T: Integer> From<bool> for T {
    fn from(value: bool) -> T {
        cast::<int, T>(if value { 1 } else { 0 })
    }
}

#[data]
#[derive(Clone, Copy, PartialEq)]
pub struct TryFromIntError {
    unit: (),
}

impl<A: Integer, B: Integer> TryFrom<A> for B {
    type Error = TryFromIntError;

    fn try_from(value: A) -> Result<B, TryFromIntError> {
        if fits::<B>(exact(value)) { Ok(cast(value)) } else { Err(TryFromIntError { unit: () }) }
    }
}

impl bool {
    pub fn then<T, F: FnOnce() -> T>(self, make: F) -> Option<T> {
        if self { Some(make()) } else { None }
    }

    pub fn then_some<T>(self, value: T) -> Option<T> {
        if self { Some(value) } else { None }
    }
}

/// It is no parameter and no state, since nothing there would say that it is not zero.
#[data]
#[transparent]
#[derive(Clone, Copy, PartialEq, PartialOrd, Ord)]
pub struct NonZero<T> {
    value: T,
}

impl<T: Integer> NonZero<T> {
    pub fn new(value: T) -> Option<Self> {
        if exact(value) == 0 { None } else { Some(Self { value }) }
    }

    pub unsafe fn new_unchecked(value: T) -> Self {
        check(exact(value) != 0, Fault::Assertion);
        Self { value }
    }

    pub fn get(self) -> T {
        self.value
    }
}

pub type NonZeroU8 = NonZero<u8>;
pub type NonZeroU16 = NonZero<u16>;
pub type NonZeroU32 = NonZero<u32>;
pub type NonZeroU64 = NonZero<u64>;
pub type NonZeroUsize = NonZero<usize>;
pub type NonZeroI8 = NonZero<i8>;
pub type NonZeroI16 = NonZero<i16>;
pub type NonZeroI32 = NonZero<i32>;
pub type NonZeroI64 = NonZero<i64>;
pub type NonZeroIsize = NonZero<isize>;
