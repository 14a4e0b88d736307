//! The methods of `Option` and `Result`.

use super::lists;
use crate::eval::prelude::*;

/// The methods that drop no value themselves, and so are exact when the value is a lock guard.
const SAFE_FOR_GUARDS: &str = "unwrap expect unwrap_or_else ok map map_err and_then is_some is_none is_ok is_err \
    as_ref as_mut as_deref as_deref_mut take replace insert";

/// An `Option` or a `Result`.
struct Choice {
    place: Place,
    ty: Ty,
    is_option: bool,
    is_good: Expr,
}

impl Choice {
    /// `Some` or `Ok`.
    fn good(&self) -> usize {
        usize::from(self.is_option)
    }

    /// Its own type, with another in place of the good one.
    fn with(&self, good: Ty) -> Ty {
        self.ty.head.clone().of([good].into_iter().chain(self.ty.args.iter().skip(1).cloned()))
    }
}

impl Lowerer<'_> {
    fn choice(&mut self, place: Place) -> Lowering<Choice> {
        let ty = self.types.resolve(&place.ty);
        let is_option = ty.head == Head::Option;
        Ok(Choice { is_good: self.is_variant(&place, usize::from(is_option))?, place, ty, is_option })
    }

    fn good(&mut self, choice: &Choice) -> Lowering<Value> {
        self.read(&self.field_of(&choice.place, choice.good(), 0))
    }

    /// The error of a `Result`; nothing for an `Option`.
    fn bad(&mut self, choice: &Choice) -> Lowering<Vec<Value>> {
        (!choice.is_option).then(|| self.read(&self.field_of(&choice.place, 1, 0))).into_iter().collect()
    }

    /// `choice`, which is `None` or `Err`, as a value of the type `ty`.
    fn pass_on(&mut self, choice: &Choice, ty: &Ty) -> Lowering<Value> {
        let error = self.bad(choice)?;
        self.build(ty, 1 - choice.good(), error)
    }

    /// `choice`, which is `Some` or `Ok`, as the good variant of `ty`.
    fn keep(&mut self, choice: &Choice, ty: &Ty) -> Lowering<Value> {
        let good = self.good(choice)?;
        self.build(ty, usize::from(ty.head == Head::Option), vec![good])
    }

    fn apply_to_good(&mut self, choice: &Choice, function: &Value) -> Lowering<Value> {
        let good = self.good(choice)?;
        self.apply(function, vec![good])
    }

    fn apply_to_bad(&mut self, choice: &Choice, function: &Value) -> Lowering<Value> {
        let bad = self.bad(choice)?;
        self.apply(function, bad)
    }

    pub(super) fn option_method(&mut self, receiver: &Place, call: &Call) -> Lowering<Value> {
        let has_guard =
            call.args.iter().map(|arg| &arg.ty).chain([&receiver.ty]).any(|ty| self.types.holds_guard(ty));
        if has_guard && !lists(SAFE_FOR_GUARDS, &call.name) {
            return self.unsupported(&format!("`{}` with a lock guard", call.name), "use a `match`");
        }
        let it = &self.choice(receiver.clone())?;
        match (call.parts(), it.is_option) {
            (("is_some", []), true) | (("is_ok", []), false) => Ok(Value::bool(it.is_good.clone())),
            (("is_none", []), true) | (("is_err", []), false) => {
                Ok(Value::bool(it.is_good.clone().negated()))
            }
            ((name @ ("as_ref" | "as_mut" | "as_deref" | "as_deref_mut"), []), true) => {
                let mutable = name.ends_with("mut");
                let whole = if mutable { self.mutable(receiver)? } else { receiver.clone() };
                let mut inner = self.field_of(&whole, 1, 0);
                if name.contains("deref") {
                    inner = self.deref(&inner)?.map_or_else(|| self.no_method(receiver, call), Ok)?;
                }
                let inner = self.borrow(&inner, mutable)?;
                self.some_if(it.is_good.clone(), inner)
            }
            (("as_ref", []), false) if !has_guard => {
                let good = self.borrow(&self.field_of(receiver, 0, 0), false)?;
                let bad = self.borrow(&self.field_of(receiver, 1, 0), false)?;
                self.ok_if(it.is_good.clone(), good, bad)
            }
            (("take_if", [test]), true) => {
                let place = self.mutable(receiver)?;
                let passes = |this: &mut Self| {
                    let inner = this.borrow(&this.field_of(&place, 1, 0), true)?;
                    this.verdict(test, inner).map(Value::bool)
                };
                let takes = self.either(it.is_good.clone(), passes, |_| Ok(Value::truth(false)))?;
                let none = self.none(it.ty.arg(0))?;
                self.either(takes.expr, |this| this.replace(&place, none.clone()), |_| Ok(none.clone()))
            }
            (("take", []), true) => self.none(it.ty.arg(0)).and_then(|none| self.replace(receiver, none)),
            (("replace", [value]), true) => {
                self.some(value.clone()).and_then(|some| self.replace(receiver, some))
            }
            (
                ("insert" | "get_or_insert" | "get_or_insert_with", [_]) | ("get_or_insert_default", []),
                true,
            ) => {
                let place = self.mutable(receiver)?;
                let fills =
                    if call.name == "insert" { Expr::bool(true) } else { it.is_good.clone().negated() };
                self.when(fills, |this| {
                    let value = this.filler(call, &it.ty.arg(0))?;
                    let some = this.some(value)?;
                    this.write(&place, some)
                })?;
                self.borrow(&self.field_of(&place, 1, 0), true)
            }
            _ => {
                let value = self.read(receiver)?;
                let it = self.choice(value.into())?;
                self.unwrapping_method(&it, call)
            }
        }
    }

    /// The argument of `or_insert`, `or_insert_with` or `or_default`, and of their kin.
    pub(super) fn filler(&mut self, call: &Call, ty: &Ty) -> Lowering<Value> {
        let value = match &call.args[..] {
            [make] if call.name.ends_with("_with") => self.apply(make, Vec::new())?,
            [value] => value.clone(),
            _ => self.default_of(ty)?,
        };
        self.coerce(value, ty)
    }

    /// The methods that give something other than an `Option` or a `Result`.
    fn unwrapping_method(&mut self, it: &Choice, call: &Call) -> Lowering<Value> {
        let is_good = it.is_good.clone();
        match (call.parts(), it.is_option) {
            (("unwrap" | "unwrap_unchecked", []) | ("expect", [_]), _) => {
                self.assert(is_good, Panic::Unwrap);
                self.good(it)
            }
            (("unwrap_err", []) | ("expect_err", [_]), false) => {
                self.assert(is_good.negated(), Panic::Unwrap);
                Ok(self.bad(it)?.remove(0))
            }
            (("unwrap_or", [_]), _) => {
                let (good, default) = (self.good(it)?, self.filler(call, &it.ty.arg(0))?);
                Ok(Value::new(terms::choose(is_good, &good.expr, &default.expr), good.ty))
            }
            (("unwrap_or_default", []), _) => {
                self.either(is_good, |this| this.good(it), |this| this.default_of(&it.ty.arg(0)))
            }
            (("unwrap_or_else", [make]), _) => {
                self.either(is_good, |this| this.good(it), |this| this.apply_to_bad(it, make))
            }
            (("map_or", [default, function]), _) => {
                self.either(is_good, |this| this.apply_to_good(it, function), |_| Ok(default.clone()))
            }
            (("map_or_else", [make, function]), _) => self.either(
                is_good,
                |this| this.apply_to_good(it, function),
                |this| this.apply_to_bad(it, make),
            ),
            (("is_some_and" | "is_none_or", [test]), true) | (("is_ok_and", [test]), false) => {
                let otherwise = Value::truth(call.name == "is_none_or");
                self.either(is_good, |this| this.apply_to_good(it, test), |_| Ok(otherwise))
            }
            (("is_err_and", [test]), false) => {
                self.either(is_good, |_| Ok(Value::truth(false)), |this| this.apply_to_bad(it, test))
            }
            _ => self.combinator(it, call),
        }
    }

    fn combinator(&mut self, it: &Choice, call: &Call) -> Lowering<Value> {
        let is_good = it.is_good.clone();
        // The types that a combinator may give: with another good value, and with another error.
        let (mapped, with_error) = (&it.with(self.fresh()), &Head::Result.of([it.ty.arg(0), self.fresh()]));
        let pass_on = |this: &mut Self| this.pass_on(it, mapped);
        match (call.parts(), it.is_option) {
            (("map", [function]), _) => {
                let map = |this: &mut Self| {
                    this.apply_to_good(it, function).and_then(|new| this.build(mapped, it.good(), vec![new]))
                };
                self.either(is_good, map, pass_on)
            }
            (("and_then", [function]), _) => {
                self.either(is_good, |this| this.apply_to_good(it, function), pass_on)
            }
            (("and", [other]), _) => self.either(is_good, |_| Ok(other.clone()), pass_on),
            (("flatten", []), true) => self.either(is_good, |this| this.good(it), pass_on),
            ((name @ ("or" | "or_else"), [other]), _) => {
                let otherwise = |this: &mut Self| {
                    if name == "or" { Ok(other.clone()) } else { this.apply_to_bad(it, other) }
                };
                self.either(
                    is_good,
                    |this| this.keep(it, if it.is_option { &it.ty } else { with_error }),
                    otherwise,
                )
            }
            (("filter", [test]), true) => {
                let good = self.good(it)?;
                let passes = self.either(
                    is_good,
                    |this| this.passes(test, &good).map(Value::bool),
                    |_| Ok(Value::truth(false)),
                )?;
                self.some_if(passes.expr, good)
            }
            (("copied" | "cloned", []), true) => {
                let copy = self.good(it).and_then(|good| self.copy_of(&good))?;
                self.some_if(is_good, copy)
            }
            (("copied" | "cloned", []), false) => {
                let (copy, error) =
                    (self.good(it).and_then(|good| self.copy_of(&good))?, self.bad(it)?.remove(0));
                self.ok_if(is_good, copy, error)
            }
            (("inspect", [look]), _) | (("inspect_err", [look]), false) => {
                let variant = if call.name == "inspect" { it.good() } else { 1 };
                self.when(if call.name == "inspect" { is_good } else { is_good.negated() }, |this| {
                    let inner = this.borrow(&this.field_of(&it.place, variant, 0), false)?;
                    this.apply(look, vec![inner]).map(drop)
                })?;
                Ok(it.place.unread())
            }
            (("zip", [other]), true) => {
                let other = self.coerce(other.clone(), mapped).and_then(|other| self.choice(other.into()))?;
                let both = vec![self.good(it)?, self.good(&other)?];
                self.tuple(both).and_then(|both| self.some_if(is_good.and(other.is_good), both))
            }
            (("ok_or" | "ok_or_else", [error]), true) | (("map_err", [error]), false) => {
                let failed = |this: &mut Self| {
                    let error =
                        if call.name == "ok_or" { error.clone() } else { this.apply_to_bad(it, error)? };
                    this.build(with_error, 1, vec![error])
                };
                self.either(is_good, |this| this.keep(it, with_error), failed)
            }
            (("ok", []), false) if !self.types.holds_guard(&it.ty) => {
                self.good(it).and_then(|good| self.some_if(is_good, good))
            }
            (("ok", []), false) if !self.types.holds_guard(&it.ty.arg(1)) => self.either(
                is_good,
                |this| this.keep(it, &Head::Option.of([it.ty.arg(0)])),
                |this| this.none(it.ty.arg(0)),
            ),
            (("err", []), false) => {
                self.bad(it).and_then(|mut bad| self.some_if(is_good.negated(), bad.remove(0)))
            }
            _ => self.no_method(&it.place, call),
        }
    }
}
