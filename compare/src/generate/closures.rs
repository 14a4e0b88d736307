//! Closures: their bodies, what they capture, and calls of them.

use super::control::Exits;
use super::patterns::Matched;
use super::scope::{Path, Use};
use super::syntax::before_block;
use super::ty::{Calls, Head, Ty};
use super::{Generator, Rule, Statement, any_type};
use vislin_frontend::Edition;

pub const EXPRESSIONS: &[Rule] =
    &[(14, any_type, |g, ty| Some(call_variable(g, Some(ty))?.0)), (3, any_type, call_at_once)];

pub const STATEMENTS: &[Statement] = &[(16, let_closure), (6, let_closure_on_holder), (14, call_statement)];

impl Generator {
    /// A closure whose parameters get their types from the bound that it is passed to.
    pub fn closure(&mut self, calls: Calls, params: &[Ty], result: &Ty) -> Option<String> {
        self.closure_with(calls, params, result, false)
    }

    /// A closure that decides about one item.
    pub fn predicate(&mut self, calls: Calls, item: &Ty) -> Option<String> {
        self.closure(calls, std::slice::from_ref(item), &Ty::bool())
    }

    /// A closure that has this type, and says so.
    pub fn closure_of(&mut self, ty: &Ty) -> Option<String> {
        let (Head::Closure(calls), Some((result, params))) = (ty.head, ty.args.split_last()) else {
            return None;
        };
        self.closure_with(calls, params, result, true)
    }

    pub fn some_closure_type(&mut self, result: Ty) -> Ty {
        let calls = *self.pick(&[Calls::Fn, Calls::FnMut, Calls::FnOnce, Calls::FnOnce]);
        let param = |g: &mut Self| {
            let ty = g.some_type();
            if g.chance(30) { g.pick(&[Head::Ref, Head::Mut]).around(&ty) } else { ty }
        };
        let count = *self.pick(&[0, 0, 1, 1, 2]);
        Head::Closure(calls).of((0..count).map(|_| param(self)).chain([result]))
    }

    /// An expression for a parameter of any type.
    pub fn argument(&mut self, ty: &Ty) -> Option<String> {
        match ty.head {
            Head::Ref | Head::Mut => self.reference(ty),
            Head::Closure(_) => self.closure_of(ty),
            Head::Iterator => self.iterator_of(ty.inner()),
            _ => Some(self.expr(ty)),
        }
    }

    pub fn arguments(&mut self, params: &[Ty]) -> Option<String> {
        Some(params.iter().map(|param| self.argument(param)).collect::<Option<Vec<_>>>()?.join(", "))
    }

    fn closure_with(&mut self, calls: Calls, params: &[Ty], result: &Ty, is_typed: bool) -> Option<String> {
        self.capturing(calls, |g| {
            let first = g.scope.variables.len();
            let param = |ty: &Ty| {
                let pattern = g.pattern(&Matched::value(ty));
                if is_typed { format!("{pattern}: {ty}") } else { pattern }
            };
            let params = params.iter().map(param).collect::<Vec<_>>().join(", ");
            Some(format!("|{params}| {}", g.closure_body(first, result)))
        })
    }

    /// Generates a closure as if it ran here, and then does to the scope only what its captures do.
    fn capturing(&mut self, calls: Calls, make: impl FnOnce(&mut Self) -> Option<String>) -> Option<String> {
        let (outside, is_move) = (self.scope.clone(), self.chance(25));
        self.scope.captures.clear();
        let text = self.scoped(|g| {
            g.exits = Exits::default();
            g.scope.fences.closure = g.scope.variables.len();
            if calls < Calls::FnOnce {
                g.start_repeating();
            }
            if calls < Calls::FnMut {
                g.scope.fences.read_only = g.scope.variables.len();
            }
            make(g)
        })?;
        let captures = std::mem::replace(&mut self.scope, outside).captures;
        self.capture(captures, is_move).map(|()| if is_move { format!("move {text}") } else { text })
    }

    fn closure_body(&mut self, first_param: usize, result: &Ty) -> String {
        if self.chance(40) || *result == Ty::unit() {
            self.exits = Exits::returning(result);
            return format!("-> {result} {}", self.body(first_param, result));
        }
        if result.is_bool() { self.test_of_latest(first_param) } else { self.expr(result) }
    }

    fn capture(&mut self, mut captures: Vec<(Path, Use)>, is_move: bool) -> Option<()> {
        let mentioned: Vec<Path> = captures.iter().map(|(path, _)| path.clone()).collect();
        for (path, usage) in &mut captures {
            // rustc captures a field as part of any place around it that the closure also uses.
            let around =
                mentioned.iter().filter(|other| other.overlaps(path)).map(|other| other.fields.len());
            path.fields.truncate(around.min().unwrap_or(0));
            if self.options.edition < Edition::E2021 {
                path.fields.clear();
            }
            if is_move {
                *usage = if self.scope.type_of(path).is_copy() { Use::Read } else { Use::Move };
            }
            self.scope.allows(path, *usage).then_some(())?;
        }
        for (path, usage) in &captures {
            if is_move { self.scope.touch(path, *usage) } else { self.scope.take(path, *usage) }
        }
        Some(())
    }
}

/// A call of a closure in scope, and the type of its result.
fn call_variable(g: &mut Generator, result: Option<&Ty>) -> Option<(String, Ty)> {
    let callable = g.scope.variables.iter().enumerate().filter_map(|(position, variable)| {
        let usage = match variable.ty.head {
            Head::Closure(Calls::Fn) => Use::Read,
            Head::Closure(Calls::FnMut) => Use::Mutate,
            Head::Closure(Calls::FnOnce) => Use::Move,
            _ => return None,
        };
        let fits = result.is_none_or(|result| variable.ty.args.last() == Some(result));
        (fits && g.scope.allows(&Path::whole(position), usage)).then_some((position, (position, usage)))
    });
    let (position, usage) = g.pick_by_variable(callable.collect::<Vec<_>>())?;
    let closure = g.scope.variables[position].clone();
    let (result, params) = closure.ty.args.split_last()?;
    g.scope.take(&Path::whole(position), usage);
    Some((format!("{}({})", closure.name, g.arguments(params)?), result.clone()))
}

fn call_at_once(g: &mut Generator, result: &Ty) -> Option<String> {
    let ty = g.some_closure_type(result.clone());
    Some(format!("({})({})", g.closure_of(&ty)?, g.arguments(&ty.args[..ty.args.len() - 1])?))
}

fn call_statement(g: &mut Generator) -> Option<String> {
    let (call, result) = g.scoped(|g| call_variable(g, None))?;
    Some(if g.chance(50) {
        format!("{call};")
    } else {
        format!("let mut {} = {call};", g.declare(&result, true))
    })
}

fn let_closure(g: &mut Generator) -> Option<String> {
    let result = if g.chance(40) { Ty::unit() } else { g.some_type() };
    let ty = g.some_closure_type(result);
    let closure = g.closure_of(&ty)?;
    Some(bind_and_call(g, &closure, &ty))
}

/// A closure that matches on a holder of a guard. The edition and the pattern decide whether it
/// captures the guard.
fn let_closure_on_holder(g: &mut Generator) -> Option<String> {
    let beside = if g.chance(50) { Head::Atomic.ty() } else { g.some_type() };
    let mut fields = [g.some_guard(), beside];
    g.rng.shuffle(&mut fields);
    let record = g.pick(&[Head::Tuple, Head::Pair]).of(fields);
    let holder = if g.chance(40) { Head::Option.around(&record) } else { record };
    let value = g.expr(&holder);
    let name = g.declare(&holder, true);
    let closure = g.capturing(Calls::FnOnce, |g| {
        let (scrutinee, matched) = g.scrutinee(&holder)?;
        let pattern = g.destructuring(&matched.refutably());
        Some(format!("|| if let {pattern} = {} {}", before_block(&scrutinee), g.block(&Ty::unit())))
    })?;
    let ty = Head::Closure(Calls::FnOnce).around(&Ty::unit());
    Some(format!("let mut {name} = {value};\n{}", bind_and_call(g, &closure, &ty)))
}

/// Binds a closure to a variable, and mostly goes on to call it.
fn bind_and_call(g: &mut Generator, closure: &str, ty: &Ty) -> String {
    let mut lines = vec![format!("let mut {} = {closure};", g.declare(ty, true))];
    if g.chance(75) {
        // Something in between shows whether a capture is dropped with the call or before it.
        if g.chance(40) {
            lines.push(g.statement());
        }
        let seed = g.rng.u64(..);
        lines.extend(g.at_site(None, |g| g.attempt(seed, call_statement).unwrap_or_default()));
    }
    lines.retain(|line| !line.is_empty());
    lines.join("\n")
}
