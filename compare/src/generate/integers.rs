//! Integer literals, operators, methods and casts, with their panics.

use super::syntax::tight;
use super::ty::{Head, Int, Ty};
use super::{Generator, Rule};

pub const EXPRESSIONS: &[Rule] = &[
    (16, Ty::is_number, arithmetic),
    (3, Ty::is_int, shift),
    (2, Ty::is_int, negation),
    (14, Ty::is_int, cast),
    (8, Ty::is_int, binary_method),
    (4, Ty::is_int, unary_method),
    (2, Ty::is_int, method_of_another_type),
    (12, |ty| ty.is_option() && ty.inner().is_int(), checked),
    (25, Ty::is_bool, comparison),
    (4, Ty::is_bool, test),
];

impl Generator {
    /// Mostly small, so that most runs get to their end.
    pub fn literal(&mut self, int: Int) -> String {
        match self.rng.u32(..40) {
            0 => format!("{int}::MAX"),
            1 if int.is_signed() => format!("{int}::MIN"),
            2 => format!("{}{int}", self.rng.u8(100..128)),
            3..12 if int.is_signed() => format!("-{}{int}", self.rng.u8(1..6)),
            12 | 13 => format!("0{int}"),
            _ => format!("{}{int}", self.rng.u8(1..10)),
        }
    }

    /// An operator that also has a compound assignment.
    pub fn operator(&mut self, ty: &Ty) -> &'static str {
        self.word(if ty.is_int() { "+ + + + + * * - / % & | ^ ^" } else { "+ + + * - ^" })
    }
}

fn arithmetic(g: &mut Generator, ty: &Ty) -> Option<String> {
    Some(format!("{} {} {}", g.operand(ty), g.operator(ty), tight(&g.expected(ty))))
}

fn shift(g: &mut Generator, ty: &Ty) -> Option<String> {
    let amount = g.some_int().ty();
    Some(format!("{} {} {}", g.operand(ty), g.word("<< >>"), g.operand(&amount)))
}

fn negation(g: &mut Generator, ty: &Ty) -> Option<String> {
    Some(format!("{}{}", g.word(if ty.int()?.is_signed() { "- - !" } else { "!" }), g.operand(ty)))
}

fn cast(g: &mut Generator, ty: &Ty) -> Option<String> {
    let from = g.type_where(|ty| ty.is_int() || ty.is_bool())?;
    let is_lossless = from.is_bool() || (from.head == Head::Int(Int::U8) && ty.int()? != Int::I8);
    Some(match g.rng.u32(..10) {
        0..3 if is_lossless => format!("{ty}::from({})", g.expr(&from)),
        3 if from.is_int() => format!("{ty}::try_from({}).unwrap()", g.expr(&from)),
        _ => format!("{} as {ty}", g.operand(&from)),
    })
}

fn binary_method(g: &mut Generator, ty: &Ty) -> Option<String> {
    let (left, operation) = (g.operand(ty), g.word("add sub mul"));
    Some(match g.rng.u32(..12) {
        0..3 => format!("{left}.wrapping_{operation}({})", g.expected(ty)),
        3..6 => format!("{left}.saturating_{operation}({})", g.expected(ty)),
        6 => format!("{{ {left}.overflowing_{operation}({}).0 }}", g.expected(ty)),
        7 => format!("{left}.clamp({}, 100)", g.expected(ty)),
        8 => format!("{left}.rem_euclid({})", g.expected(ty)),
        9 if !ty.int()?.is_signed() => format!("{left}.{}({})", g.word("div_ceil abs_diff"), g.expected(ty)),
        10 => format!("{left}.{}({})", g.word("wrapping_shl wrapping_shr"), g.expected(&Int::U32.ty())),
        _ => format!("{left}.{}({})", g.word("rotate_left rotate_right"), g.rng.u32(..70)),
    })
}

fn unary_method(g: &mut Generator, ty: &Ty) -> Option<String> {
    if g.chance(20) {
        return Some(format!("2{ty}.pow({})", g.expr(&Int::U32.ty())));
    }
    let methods =
        if ty.int()?.is_signed() { "abs signum wrapping_neg" } else { "next_power_of_two wrapping_neg" };
    Some(format!("{}.{}()", g.operand(ty), g.word(methods)))
}

fn method_of_another_type(g: &mut Generator, ty: &Ty) -> Option<String> {
    let from = g.some_int();
    let method = match g.rng.u32(..3) {
        0 if from.is_signed() => g.word("unsigned_abs cast_unsigned"),
        0 => "cast_signed",
        _ => g.word("count_ones count_zeros leading_zeros trailing_zeros leading_ones trailing_ones ilog2"),
    };
    Some(format!("{}.{method}() as {ty}", g.operand(&from.ty())))
}

fn checked(g: &mut Generator, option: &Ty) -> Option<String> {
    let ty = option.inner();
    Some(match g.word("add sub sub mul div rem neg from") {
        "neg" => format!("{}.checked_neg()", g.operand(ty)),
        "from" => {
            let from = g.some_int().ty();
            format!("{ty}::try_from({}).ok()", g.expr(&from))
        }
        operation => format!("{}.checked_{operation}({})", g.operand(ty), g.expected(ty)),
    })
}

fn comparison(g: &mut Generator, _: &Ty) -> Option<String> {
    let ty = g.type_where(Ty::is_int)?;
    Some(format!("{} {} {}", g.operand(&ty), g.word("== != < <= > >="), tight(&g.expected(&ty))))
}

fn test(g: &mut Generator, _: &Ty) -> Option<String> {
    let int = g.some_int();
    let (ty, operand) = (int.ty(), g.operand(&int.ty()));
    Some(match g.rng.u32(..4) {
        0 => format!("{{ {operand}.overflowing_{}({}).1 }}", g.word("add sub mul"), g.expected(&ty)),
        1 => format!("{operand} >> {} == 0", g.rng.u32(..int.bits())),
        _ if int.is_signed() => format!("{operand}.{}()", g.word("is_negative is_positive")),
        2 => format!("{operand}.is_power_of_two()"),
        _ => format!("{operand}.is_multiple_of({})", g.expected(&ty)),
    })
}
