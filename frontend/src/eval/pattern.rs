//! Patterns. Each becomes one condition, and then a list of bindings.

use super::Join;
use super::paths::Meaning;
use super::prelude::*;
use syn::visit::Visit;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Move,
    Ref { mutable: bool },
}

pub struct Binding {
    name: String,
    span: Span,
    mutable: bool,
    mode: Mode,
    place: Place,
}

impl Lowerer<'_> {
    /// Binds a pattern that cannot fail.
    pub fn bind(&mut self, pattern: &syn::Pat, place: Place) -> Lowering<()> {
        let (matches, bindings) = self.destructure(pattern, place)?;
        self.assert(matches, Panic::Unreachable);
        self.declare_all(bindings).map(drop)
    }

    pub(super) fn match_or_leave(
        &mut self,
        pattern: &syn::Pat,
        place: Place,
        otherwise: &Join,
    ) -> Lowering<()> {
        let (matches, bindings) = self.destructure(pattern, place)?;
        self.leave_unless(matches, otherwise)?;
        self.declare_all(bindings).map(drop)
    }

    pub(super) fn destructure(&mut self, pattern: &syn::Pat, place: Place) -> Lowering<(Expr, Vec<Binding>)> {
        let mut bindings = Vec::new();
        Ok((self.test(pattern, place, Mode::Move, &mut bindings)?, bindings))
    }

    /// True if it moved a lock guard.
    pub(super) fn declare_all(&mut self, bindings: Vec<Binding>) -> Lowering<bool> {
        let mut moves_guard = false;
        for binding in bindings {
            self.at(binding.span, |this| {
                let value = this.bound_value(&binding)?;
                moves_guard |= this.types.holds_guard(&value.ty);
                this.declare(&binding.name, binding.mutable, value)
            })?;
        }
        Ok(moves_guard)
    }

    fn bound_value(&mut self, binding: &Binding) -> Lowering<Value> {
        match binding.mode {
            Mode::Move => self.read(&binding.place),
            Mode::Ref { mutable } => self.borrow(&binding.place, mutable),
        }
    }

    /// Declares the variables of a pattern that was refused, so that their uses are no new errors.
    pub(super) fn poison(&mut self, pattern: &syn::Pat) {
        for variable in variables_of(pattern) {
            if !matches!(self.names.resolve_pattern(self.frame.scope, &variable.ident), Ok(Some(_))) {
                self.bind_name(&name_of(&variable.ident), Value::error().into());
            }
        }
    }

    fn test(
        &mut self,
        pattern: &syn::Pat,
        place: Place,
        mode: Mode,
        out: &mut Vec<Binding>,
    ) -> Lowering<Expr> {
        use syn::Pat as P;
        self.spend()?;
        self.at(self.span(pattern), |this| match pattern {
            P::Wild(_) => Ok(Expr::bool(true)),
            P::Paren(inner) => this.test(&inner.pat, place, mode, out),
            P::Type(typed) => {
                let ty = this.resolve_type(&typed.ty)?;
                let place = this.ascribe(place, &ty)?;
                this.test(&typed.pat, place, mode, out)
            }
            P::Or(choice) => this.alternatives(choice, &place, mode, out),
            P::Ident(variable)
                if this.names.resolve_pattern(this.frame.scope, &variable.ident)?.is_none() =>
            {
                let (mode, mutable) = match (variable.by_ref.is_some(), variable.mutability.is_some()) {
                    (true, mutable) => (Mode::Ref { mutable }, false),
                    (false, true) => (Mode::Move, true),
                    (false, false) => (mode, false),
                };
                out.push(Binding {
                    name: name_of(&variable.ident),
                    span: this.at,
                    mutable,
                    mode,
                    place: place.clone(),
                });
                variable
                    .subpat
                    .as_ref()
                    .map_or(Ok(Expr::bool(true)), |(_, inner)| this.test(inner, place, mode, out))
            }
            P::Reference(inner) => {
                let is_reference = this.known(&place.ty)?.head.is_reference();
                let target = match is_reference.then(|| this.deref(&place)).transpose()?.flatten() {
                    Some(target) => target,
                    None if this.frame.in_clause => place,
                    None => return this.refuse("this pattern needs a reference", "leave out the `&`"),
                };
                this.test(&inner.pat, target, Mode::Move, out)
            }
            _ => {
                let (place, mode) = this.through_references(place, mode)?;
                this.test_shape(pattern, &place, mode, out)
            }
        })
    }

    /// Rust's default binding modes.
    fn through_references(&mut self, mut place: Place, mut mode: Mode) -> Lowering<(Place, Mode)> {
        loop {
            let head = self.types.head(&place.ty);
            let is_read_through =
                self.frame.in_clause && matches!(head, Head::Atomic | Head::Lock(_) | Head::Guard(_));
            if head.is_reference() {
                mode = Mode::Ref { mutable: head == Head::RefMut && mode != (Mode::Ref { mutable: false }) };
            } else if !is_read_through {
                return Ok((place, mode));
            }
            place = self.deref(&place)?.ok_or(Refusal::Unknown(self.at))?;
        }
    }

    fn test_shape(
        &mut self,
        pattern: &syn::Pat,
        place: &Place,
        mode: Mode,
        out: &mut Vec<Binding>,
    ) -> Lowering<Expr> {
        use syn::Pat as P;
        let value = place.unread();
        let (variant, fields) = match pattern {
            P::Lit(literal) => {
                let constant = self.literal(&literal.lit, false)?;
                return self.equal(&value, &constant);
            }
            P::Range(range) => {
                let range = self.range(range)?;
                return self.range_contains(&range, &value);
            }
            P::Ident(name) => return self.test_path(None, &name.ident.clone().into(), place),
            P::Path(path) => return self.test_path(path.qself.as_ref(), &path.path, place),
            P::Tuple(tuple) => {
                if !tuple.elems.iter().any(|field| matches!(field, P::Rest(_))) {
                    let shape = Head::Tuple.of(tuple.elems.iter().map(|_| self.fresh()).collect::<Vec<_>>());
                    self.unify(&place.ty, &shape)?;
                }
                (0, self.positional(&tuple.elems, self.variant(&place.ty, 0)?.fields.len())?)
            }
            P::TupleStruct(it) => {
                let (ty, variant) = self.struct_path(it.qself.as_ref(), &it.path)?;
                self.unify(&place.ty, &ty)?;
                (variant, self.positional(&it.elems, self.variant(&ty, variant)?.fields.len())?)
            }
            P::Struct(it) => {
                let (ty, variant) = self.struct_path(it.qself.as_ref(), &it.path)?;
                self.unify(&place.ty, &ty)?;
                let definition = self.variant(&ty, variant)?;
                let fields =
                    it.fields.iter().map(|it| Ok((self.field_position(&definition, &it.member)?, &*it.pat)));
                (variant, fields.collect::<Lowering<_>>()?)
            }
            P::Rest(_) => {
                return self.unsupported("naming the rest of a slice", "write `..`, and take `&v[1..]`");
            }
            P::Slice(slice) => return self.test_slice(slice, place, mode, out),
            _ => {
                return self
                    .unsupported("this kind of pattern", "see docs/subset.md for the supported forms");
            }
        };
        let mut matches = self.is_variant(place, variant)?;
        for (index, field) in fields {
            matches = matches.and(self.test(field, self.field_of(place, variant, index), mode, out)?);
        }
        Ok(matches.simplified())
    }

    fn test_slice(
        &mut self,
        slice: &syn::PatSlice,
        place: &Place,
        mode: Mode,
        out: &mut Vec<Binding>,
    ) -> Lowering<Expr> {
        let Some(window) = self.window(place)? else {
            return self.refuse("this pattern needs an array or a slice", "check that this compiles");
        };
        let rest = slice.elems.iter().position(|pattern| matches!(pattern, syn::Pat::Rest(_)));
        let count = slice.elems.len() as i128;
        let mut matches = match rest {
            Some(_) => terms::at_most(&Expr::int(count - 1), &window.length),
            None => terms::equal(&Expr::int(count), &window.length),
        };
        for (position, pattern) in
            slice.elems.iter().enumerate().filter(|(position, _)| Some(*position) != rest)
        {
            let index = match rest {
                Some(rest) if position > rest => {
                    self.snapshot(terms::plus(&window.length, position as i128 - count))
                }
                _ => Expr::int(position as i128),
            };
            matches = matches.and(self.test(pattern, window.at(&index), mode, out)?);
        }
        Ok(matches.simplified())
    }

    /// A constant, or a variant with no fields.
    fn test_path(&mut self, qself: Option<&syn::QSelf>, path: &syn::Path, place: &Place) -> Lowering<Expr> {
        match self.meaning(qself, path)? {
            Meaning::Constructor(ty, variant) => {
                self.unify(&place.ty, &ty)?;
                self.is_variant(place, variant)
            }
            Meaning::Value(constant) => self.equal(&place.unread(), &constant),
            Meaning::Function(_) => self.refuse("a function cannot be a pattern", "check that this compiles"),
        }
    }

    /// Pairs each pattern with its field's position, around any `..`.
    fn positional<'p>(
        &self,
        patterns: impl IntoIterator<Item = &'p syn::Pat>,
        count: usize,
    ) -> Lowering<Vec<(usize, &'p syn::Pat)>> {
        let patterns: Vec<_> = patterns.into_iter().collect();
        match patterns.iter().position(|pattern| matches!(pattern, syn::Pat::Rest(_))) {
            None if patterns.len() == count => Ok(patterns.into_iter().enumerate().collect()),
            Some(rest) if patterns.len() <= count + 1 => {
                let position =
                    |index: usize| if index < rest { index } else { index + count - patterns.len() };
                let named = patterns.iter().enumerate().filter(|(index, _)| *index != rest);
                Ok(named.map(|(index, pattern)| (position(index), *pattern)).collect())
            }
            _ => self.refuse(format!("this pattern should have {count} fields"), "check that this compiles"),
        }
    }

    /// rustc tries a guard once for each alternative that matches, and the model only once. That is the
    /// same if at most one can match, or if they bind nothing and the guard has no effect.
    pub(super) fn check_guarded(&self, pattern: &syn::Pat, guard: &syn::Expr) -> Lowering<()> {
        struct Choices<'p>(Vec<&'p syn::PatOr>);
        impl<'p> Visit<'p> for Choices<'p> {
            fn visit_pat_or(&mut self, choice: &'p syn::PatOr) {
                self.0.push(choice);
                syn::visit::visit_pat_or(self, choice);
            }
        }
        let mut choices = Choices(Vec::new());
        choices.visit_pat(pattern);
        let last = |path: &syn::Path| path.segments.last().map(|last| name_of(&last.ident));
        let tag = |case: &syn::Pat| match case {
            syn::Pat::Lit(it) => Some(quote::quote!(#it).to_string()),
            syn::Pat::Ident(it)
                if matches!(self.names.resolve_pattern(self.frame.scope, &it.ident), Ok(Some(_))) =>
            {
                Some(name_of(&it.ident))
            }
            syn::Pat::Path(it) => last(&it.path),
            syn::Pat::Struct(it) => last(&it.path),
            syn::Pat::TupleStruct(it) => last(&it.path),
            _ => None,
        };
        for choice in choices.0 {
            let tags: std::collections::BTreeSet<_> = choice.cases.iter().filter_map(tag).collect();
            let binds =
                choice.cases.iter().flat_map(variables_of).any(|it| tag(&it.clone().into()).is_none());
            if tags.len() < choice.cases.len() && (binds || !has_no_effect(guard)) {
                let message = "an `if` on alternatives that may overlap is not supported";
                return Err(Diagnostic::new(self.span(choice), message, "write one arm for each").into());
            }
        }
        Ok(())
    }

    /// `a | b`: each variable takes its value from the first alternative that matches.
    fn alternatives(
        &mut self,
        choice: &syn::PatOr,
        place: &Place,
        mode: Mode,
        out: &mut Vec<Binding>,
    ) -> Lowering<Expr> {
        let mut merged: Vec<Binding> = Vec::new();
        let mut any = Expr::bool(false);
        for case in choice.cases.iter().rev() {
            let mut bindings = Vec::new();
            let matches = self.test(case, place.clone(), mode, &mut bindings)?;
            for binding in bindings {
                if binding.mode == Mode::Move && self.types.holds_guard(&binding.place.ty) {
                    return self.unsupported(
                        "binding a lock guard in an `|` pattern",
                        "write one arm for each case",
                    );
                }
                let mut value = self.bound_value(&binding)?;
                if let Some(index) = merged.iter().position(|other| other.name == binding.name) {
                    let other = merged.remove(index).place;
                    self.unify(&value.ty, &other.ty)?;
                    value.expr = self.snapshot(terms::choose(matches.clone(), &value.expr, &other.expr));
                }
                merged.push(Binding { mode: Mode::Move, place: value.into(), ..binding });
            }
            any = matches.or(any);
        }
        out.append(&mut merged);
        Ok(any)
    }
}

/// Whether `expr` is made of nothing but names, literals and operators that do not assign.
fn has_no_effect(expr: &syn::Expr) -> bool {
    match expr {
        syn::Expr::Binary(it) => {
            !super::operators::assigns(it.op) && has_no_effect(&it.left) && has_no_effect(&it.right)
        }
        syn::Expr::Field(syn::ExprField { base: inner, .. })
        | syn::Expr::Cast(syn::ExprCast { expr: inner, .. })
        | syn::Expr::Paren(syn::ExprParen { expr: inner, .. })
        | syn::Expr::Unary(syn::ExprUnary { expr: inner, .. }) => has_no_effect(inner),
        other => matches!(other, syn::Expr::Lit(_) | syn::Expr::Path(_)),
    }
}

fn variables_of(pattern: &syn::Pat) -> Vec<&syn::PatIdent> {
    struct Finder<'p>(Vec<&'p syn::PatIdent>);
    impl<'p> Visit<'p> for Finder<'p> {
        fn visit_pat_ident(&mut self, variable: &'p syn::PatIdent) {
            self.0.push(variable);
            syn::visit::visit_pat_ident(self, variable);
        }
    }
    let mut finder = Finder(Vec::new());
    finder.visit_pat(pattern);
    finder.0
}

pub fn binds_by_ref(pattern: &syn::Pat) -> bool {
    variables_of(pattern).iter().any(|variable| variable.by_ref.is_some())
}

/// The first variable that `pattern` binds.
pub fn first_name(pattern: &syn::Pat) -> Option<String> {
    variables_of(pattern).first().map(|variable| name_of(&variable.ident))
}
