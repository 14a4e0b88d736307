snippets! {
    items {
        #[derive(Default)]
        pub struct State {}
        const MASK: u8 = (1 << 3) - 1;
        const WIDE: u64 = !0 >> 8;
        fn halve<T: Into<u64>>(value: T) -> u64 { value.into() / 2 }
        fn twice(f: impl Fn(u8) -> u8) -> u64 { let x = f(0); (x + x) as u64 }
    }
    pure add(a, b) -> u8 { a + b }
    pure subtract(a, b) -> u8 { a - b }
    pure multiply(a, b) -> u8 { a * b }
    pure divide(a, b) -> (u8, u8) { (a / b, a % b) }
    pure signed_add(a, b) -> i8 { a as i8 + b as i8 }
    pure signed_subtract(a, b) -> i8 { a as i8 - b as i8 }
    pure signed_divide(a, b) -> i8 { a as i8 / b as i8 }
    pure signed_remainder(a, b) -> i8 { a as i8 % b as i8 }
    pure euclid(a, b) -> i8 { (a as i8).rem_euclid(b as i8) }
    pure negate(a, b) -> (i8, i8) { (-(a as i8), -128) }
    pure absolute(a, b) -> (i8, u8, u8) { ((a as i8).abs(), (b as i8).unsigned_abs(), (a as i8).abs_diff(b as i8)) }
    pure bits(a, b) -> (u8, u8, u8, u8, u8) { (a & b, a | b, a ^ b, !a, a & MASK) }
    pure signed_bits(a, b) -> (i8, i8, i8, i8, i8) { let (a, b) = (a as i8, b as i8); (a & b, a | b, a ^ b, !a, a & 7) }
    pure shifts(a, b) -> (u8, u8, i8, i8) { (a << b, a >> b, (a as i8) << b, (a as i8) >> b) }
    pure bools(a, b) -> (bool, bool, bool, u8) { let (p, q) = (a > 2, b <= 7); (p & q, p | q, p ^ q, p as u8 + u8::from(!q)) }
    pure casts(a, b) -> (i64, u64, u16, i8, u32) { (a as i8 as i64, b as i8 as u64, (a as i8 as i32) as u16, (b as u32 * 3) as i8, -1i8 as u32) }
    pure wrapping(a, b) -> (u8, u8, u8, u8, i8) { (a.wrapping_add(b), a.wrapping_sub(b), a.wrapping_mul(b), a.wrapping_neg(), (a as i8).wrapping_add(b as i8)) }
    pure wide_wrapping(a, b) -> (u64, u64) { ((a as u64).wrapping_sub(b as u64), (a as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 60) }
    pure checked(a, b) -> (Option<u8>, Option<u8>, Option<u8>, Option<u8>) { (a.checked_add(b), a.checked_sub(b), a.checked_mul(b), a.checked_add_signed(b as i8)) }
    pure saturating(a, b) -> (u8, u8, i8, (u8, bool)) { (a.saturating_add(b), a.saturating_sub(b), (a as i8).saturating_mul(b as i8), a.overflowing_add(b)) }
    pure order(a, b) -> (u8, u8, u8, std::cmp::Ordering, bool) { (a.min(b), std::cmp::max(a, b), *(&a).max(&b), a.cmp(&b), a.cmp(&b).is_le()) }
    pure clamp(a, b) -> u8 { 7u8.clamp(a, b) }
    pure powers(a, b) -> (bool, bool, u32) { (a.is_power_of_two(), a.is_multiple_of(b), 2u32.pow(b as u32)) }
    pure rounding(a, b) -> (u8, u8) { (a.div_ceil(b), a.next_power_of_two()) }
    pure checked_rounding(a, b) -> (Option<u8>, Option<u64>) { (a.checked_next_power_of_two(), (u64::MAX >> (b % 3)).checked_next_power_of_two()) }
    pure non_zero(a, b) -> (Option<u8>, bool) { use std::num::{NonZero, NonZeroU8}; (NonZeroU8::new(a).map(NonZero::get), NonZeroU8::new(a) < NonZeroU8::new(b)) }
    pure bit_counts(a, b) -> [u32; 5] { [a.trailing_zeros(), a.leading_zeros(), a.count_ones(), (b as i8 as i64).count_ones(), (b as u64).trailing_zeros()] }
    pure rotations(a, b) -> (u8, i8, u64, i8, i8) { let n = b as u32; (a.rotate_left(n), (a as i8).rotate_right(n), (a as u64).rotate_right(n), (a as i8).wrapping_shl(n), (a as i8).wrapping_shr(n)) }
    pure more_bit_counts(a, b) -> [u32; 4] { [a.trailing_ones(), (b as i8).leading_ones(), a.count_zeros(), (b as u64).count_zeros()] }
    pure logarithms(a, b) -> (u32, Option<u32>, u32) { (a.ilog2(), (b as i8).checked_ilog2(), (u64::MAX >> (b % 3)).ilog2()) }
    pure checked_division(a, b) -> ([Option<i8>; 3], Option<u8>, i8) { let (x, y) = (a as i8, b as i8); ([x.checked_div(y), x.checked_rem(y), x.checked_neg()], a.checked_neg(), y.signum()) }
    pure packing(a, b) -> (u32, u8, i8, i16) { ((a as u32) << 16 | (b as u32) << 8 | a as u32, b | a << 3, (a as i8) << 2 | b as i8, (a as i8 as i16) << 8 | b as i16) }
    pure limits(a, b) -> (u64, i16, u32, u64, usize) { (u64::MAX, i16::MIN, usize::BITS, WIDE, size_of::<u16>()) }
    pure conversions(a, b) -> (u64, Option<i8>, bool, u64, i8) { (u64::from(a), i8::try_from(a).ok(), { let n: Result<u8, _> = (a as u32 + b as u32).try_into(); n.is_ok() }, halve(a), b.cast_signed()) }
    pure a_negative_addend_overflows(a, b) -> u64 { a as u64 + (b as i8 as u64) }
    pure compound(a, b) -> u8 { let mut x = a; x /= 2; x |= 1; x <<= 1; x ^= b; x %= 100; x += 100; x -= a; x }
    pure a_later_use_gives_a_literal_its_type(a, b) -> u8 { let mut x = 200; if b > 3 { x += 100; x -= 100; } if a > 3 { x } else { a } }
    pure a_literal_falls_back_to_i32(a, b) -> i64 { let mut x = 1 << 30; if a > 2 { x += x; } x as i64 }
    pure a_bound_gives_a_literal_its_type(a, b) -> u64 { twice(|_| if a > 3 { 200 } else { 100 }) }
    pure operands_are_read_in_order(a, b) -> (u8, u8, u8) {
        let mut x = a / 2;
        let y = x + { x = b / 2; x };
        let z = x.max({ x = 0; 1 });
        x += { x = 5; 1 };
        (x, y, z)
    }
    ;
}
