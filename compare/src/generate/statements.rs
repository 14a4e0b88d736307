//! `let`, assignment, and statements that only drop or check something.

use super::places::Roots;
use super::scope::{Path, Use};
use super::syntax::braces;
use super::ty::{Bound, Head, Ty};
use super::{Generator, Statement};

pub const STATEMENTS: &[Statement] = &[
    (40, let_value),
    (10, let_pattern),
    (9, let_reference),
    (3, let_redirected),
    (3, let_extended),
    (2, let_slice),
    (2, let_later),
    (8, assign),
    (6, assign_again),
    (2, assign_fields),
    (12, compound_assign),
    (25, compound_assign_generic),
    (2, swap),
    (7, discard),
    (4, drop_variable),
    (1, assert),
];

fn let_value(g: &mut Generator) -> Option<String> {
    let ty = if g.chance(75) { g.new_type() } else { g.some_type() };
    let (annotation, value) =
        if g.chance(25) { (format!(": {ty}"), g.expected(&ty)) } else { (String::new(), g.expr(&ty)) };
    Some(format!("let mut {}{annotation} = {value};", g.declare(&ty, true)))
}

fn let_pattern(g: &mut Generator) -> Option<String> {
    let ty = g.type_where(|ty| matches!(ty.head, Head::Tuple | Head::Pair | Head::Array(_)))?;
    let (scrutinee, matched) = g.scrutinee(&ty)?;
    Some(format!("let {} = {scrutinee};", g.destructuring(&matched)))
}

fn let_reference(g: &mut Generator) -> Option<String> {
    let target = g.some_type();
    let ty = g.pick(&[Head::Ref, Head::Mut, Head::Mut]).around(&target);
    let reference = g.reference(&ty)?;
    Some(format!("let {} = {reference};", g.declare(&ty, false)))
}

/// A reference that ends up pointing to either of two places.
fn let_redirected(g: &mut Generator) -> Option<String> {
    let target = g.type_where(Ty::is_value)?;
    let borrow = |g: &mut Generator| g.place_from(&target, Use::Mutate, Roots::Variables);
    let (first, condition, second) = (borrow(g)?, g.condition(), borrow(g)?);
    let name = g.declare(&Head::Mut.around(&target), false);
    Some(format!("let mut {name} = &mut {first};\nif {condition} {{ {name} = &mut {second}; }}"))
}

/// A borrow inside a tuple, a struct or a block, whose temporary lives as long as the variable.
fn let_extended(g: &mut Generator) -> Option<String> {
    let (target, other) = (g.some_type(), g.some_type());
    let (reference, borrow) = (Head::Mut.around(&target), format!("&mut {}", g.place(&target, Use::Mutate)?));
    let fields = [reference.clone(), other.clone()];
    let (value, ty) = match g.rng.u32(..4) {
        0 => (format!("({borrow}, {})", g.expr(&other)), Head::Tuple.of(fields)),
        1 => (format!("Pair {{ left: {borrow}, right: {} }}", g.expr(&other)), Head::Pair.of(fields)),
        2 => (braces([borrow]), reference),
        _ => (format!("match () {{ () => {borrow} }}"), reference),
    };
    Some(format!("let {} = {value};", g.declare(&ty, false)))
}

/// A subslice, and a reference into it.
fn let_slice(g: &mut Generator) -> Option<String> {
    let ty = g.type_where(|ty| matches!(ty.head, Head::Vec | Head::Array(_)))?;
    let (whole, range, slice) = (g.receiver(&ty, Use::Mutate)?, g.index_range(), g.fresh_name("slice"));
    let write = format!("{slice}[0] = {};", g.expected(ty.inner()));
    let element = g.declare(&Head::Mut.around(ty.inner()), false);
    Some(format!("let {slice} = &mut {whole}[{range}];\n{write}\nlet {element} = &mut {slice}[0];"))
}

/// It is dropped in the order of this declaration, if it is ever assigned.
fn let_later(g: &mut Generator) -> Option<String> {
    let ty = g.new_type();
    g.scope.moved.push(Path::whole(g.scope.variables.len()));
    Some(format!("let mut {}: {ty};", g.declare(&ty, true)))
}

fn assign(g: &mut Generator) -> Option<String> {
    let ty = g.type_where(Ty::is_value)?;
    let value = g.expected(&ty);
    Some(format!("{} = {value};", g.target(&ty)?))
}

/// Assigns a variable that may have been moved, so that only a flag tells whether to drop the old value.
fn assign_again(g: &mut Generator) -> Option<String> {
    let scope = &g.scope;
    let is_candidate = |&position: &usize| {
        let (variable, path) = (&scope.variables[position], Path::whole(position));
        variable.is_mut
            && variable.ty.is_value()
            && scope.is_moved(&path)
            && !scope.is_lent(&path, Use::Mutate)
    };
    let candidates: Vec<_> =
        (scope.fences.closure..scope.variables.len()).filter(is_candidate).map(|it| (it, it)).collect();
    let position = g.pick_by_variable(candidates)?;
    let variable = g.scope.variables[position].clone();
    let value = g.expected(&variable.ty);
    if position >= g.scope.fences.block {
        g.scope.moved.retain(|path| path.variable != position);
    }
    Some(format!("{} = {value};", variable.name))
}

fn assign_fields(g: &mut Generator) -> Option<String> {
    let (first, second) = (g.type_where(Ty::is_value)?, g.some_type());
    let value = g.expr(&Head::Tuple.of([first.clone(), second.clone()]));
    let left = g.target(&first)?;
    Some(format!("({left}, {}) = {value};", if g.chance(60) { g.target(&second)? } else { "_".into() }))
}

/// On a primitive type, the right side goes first.
fn compound_assign(g: &mut Generator) -> Option<String> {
    let ty = g.type_where(Ty::is_int)?;
    let value = g.expected(&ty);
    Some(format!("{} {}= {value};", g.target(&ty)?, g.operator(&ty)))
}

/// On a `T` the left side goes first, whatever `T` turns out to be.
fn compound_assign_generic(g: &mut Generator) -> Option<String> {
    let ty = g.type_where(|ty| ty.head == Head::Param(Bound::Number))?;
    Some(format!("{} {}= {};", g.target(&ty)?, g.operator(&ty), g.expr(&ty)))
}

fn swap(g: &mut Generator) -> Option<String> {
    let ty = g.type_where(Ty::is_value)?;
    let first = g.place_from(&ty, Use::Mutate, Roots::Variables)?;
    Some(format!("mem::swap(&mut {first}, &mut {});", g.place(&ty, Use::Mutate)?))
}

fn discard(g: &mut Generator) -> Option<String> {
    let ty = g.some_type();
    let value = g.expr(&ty);
    Some(match g.rng.u32(..20) {
        0..5 => format!("let _ = {value};"),
        5..7 => format!("_ = {value};"),
        7..12 => format!("drop({value});"),
        12 => format!("mem::forget({value});"),
        _ => format!("{value};"),
    })
}

/// Closures and iterators too.
fn drop_variable(g: &mut Generator) -> Option<String> {
    let is_droppable =
        |&it: &usize| !g.scope.variables[it].ty.is_copy() && g.scope.allows(&Path::whole(it), Use::Move);
    let candidates: Vec<_> = (0..g.scope.variables.len()).filter(is_droppable).map(|it| (it, it)).collect();
    let position = g.pick_by_variable(candidates)?;
    g.scope.touch(&Path::whole(position), Use::Move);
    Some(format!("drop({});", g.scope.variables[position].name))
}

fn assert(g: &mut Generator) -> Option<String> {
    if g.chance(50) {
        let ty = g.some_int().ty();
        return Some(format!("assert_ne!({}, {});", g.place(&ty, Use::Read)?, g.place(&ty, Use::Read)?));
    }
    Some(format!(
        "{}!({} || {});",
        g.word("assert debug_assert"),
        g.operand(&Ty::bool()),
        g.operand(&Ty::bool())
    ))
}
