//! Patterns, with Rust's default binding modes spelled out.

use super::{Checker, Expect};
use crate::source::name_of;
use crate::ty::{Head, Mutability, Ty};
use crate::typed::{Deref, Expr, ExprKind, Pat, PatKind, VarId};
use syn::visit::Visit;
use vislin_model::Span;

/// How a variable binds, if not by value.
type Mode = Option<Mutability>;

impl Checker<'_, '_> {
    /// Types a pattern that matches a `ty`, and brings its variables into scope.
    pub(super) fn pattern(&mut self, pattern: &syn::Pat, ty: &Ty) -> Pat {
        let mut bound = Vec::new();
        let typed = self.subpattern(pattern, ty, None, &mut bound);
        bound.into_iter().for_each(|var| self.bring_into_scope(var));
        typed
    }

    fn subpattern(&mut self, pattern: &syn::Pat, ty: &Ty, mode: Mode, bound: &mut Vec<VarId>) -> Pat {
        use syn::Pat as P;
        let span = self.span(pattern);
        self.solver.at = span;
        let kind = match pattern {
            P::Wild(_) => PatKind::Wild,
            P::Paren(inner) => return self.subpattern(&inner.pat, ty, mode, bound),
            P::Type(typed) => {
                let written = self.written_type(&typed.ty);
                if !(self.in_clause() && self.solver.are_alike(ty, &written)) {
                    self.unify(ty, &written, span);
                }
                return self.subpattern(&typed.pat, &written, mode, bound);
            }
            P::Or(choice) => {
                PatKind::Or(choice.cases.iter().map(|case| self.subpattern(case, ty, mode, bound)).collect())
            }
            P::Ident(variable) if self.is_variable(variable) => self.bind(variable, ty, mode, bound, span),
            P::Reference(inner) if self.in_clause() && !self.solved(ty).head.is_reference() => {
                return self.subpattern(&inner.pat, ty, None, bound);
            }
            P::Reference(inner) => {
                let target = self.fresh();
                let reference = target.borrowed(Mutability::when(inner.mutability.is_some()));
                self.expect_shape(ty, &reference, span);
                PatKind::Deref(Deref::Reference, Box::new(self.subpattern(&inner.pat, &target, None, bound)))
            }
            _ => return self.through_references(pattern, ty, mode, bound, span),
        };
        Pat { kind, ty: self.intern(ty.clone(), span), span }
    }

    fn is_variable(&mut self, variable: &syn::PatIdent) -> bool {
        let meaning = self.defs.names(self.site.owner).resolve_pattern(self.site.scope, &variable.ident);
        meaning.map_err(|error| self.report(error)).map_or(true, |meaning| meaning.is_none())
    }

    fn bind(
        &mut self,
        syntax: &syn::PatIdent,
        ty: &Ty,
        mode: Mode,
        bound: &mut Vec<VarId>,
        span: Span,
    ) -> PatKind {
        let (by_ref, is_mutable) = match (syntax.by_ref.is_some(), syntax.mutability.is_some()) {
            (true, is_mutable) => (Some(Mutability::when(is_mutable)), false),
            (false, true) => (None, true),
            (false, false) => (mode, false),
        };
        let (name, own) =
            (name_of(&syntax.ident), by_ref.map_or(ty.clone(), |mutability| ty.borrowed(mutability)));
        // Each alternative of an `|` binds the same variables.
        let var =
            bound.iter().copied().find(|var| *self.variables[var.0].name == name).unwrap_or_else(|| {
                bound.push(self.variable(&name, &own, is_mutable, span));
                bound[bound.len() - 1]
            });
        self.unify(&own, &self.type_of_variable(var), span);
        let inner =
            syntax.subpat.as_ref().map(|(_, inner)| Box::new(self.subpattern(inner, ty, mode, bound)));
        PatKind::Bind { var, by_ref, inner }
    }

    /// A pattern that looks at the value, and so first follows any references.
    fn through_references(
        &mut self,
        pattern: &syn::Pat,
        ty: &Ty,
        mode: Mode,
        bound: &mut Vec<VarId>,
        span: Span,
    ) -> Pat {
        let ty = self.solved(ty);
        let contents = self.reads_as(&ty).map(|contents| (Deref::Inner, contents));
        let guarded =
            (self.in_clause() && self.defs.is_type(&ty, "Held")).then(|| (Deref::Overloaded, ty.arg(0)));
        let kind = match (ty.head, contents.or(guarded)) {
            (Head::Ref(own), _) => {
                let mode = Some(mode.map_or(own, |outer| outer.min(own)));
                PatKind::Deref(
                    Deref::Reference,
                    Box::new(self.through_references(pattern, &ty.arg(0), mode, bound, span)),
                )
            }
            (_, Some((how, inner))) => {
                PatKind::Deref(how, Box::new(self.through_references(pattern, &inner, mode, bound, span)))
            }
            _ => self
                .shape(pattern, &ty, mode, bound, span)
                .unwrap_or_else(|| self.poisoned(pattern, bound, span)),
        };
        Pat { kind, ty: self.intern(ty, span), span }
    }

    /// Declares the variables of a pattern that was refused, so that their uses are no new errors.
    fn poisoned(&mut self, pattern: &syn::Pat, bound: &mut Vec<VarId>, span: Span) -> PatKind {
        for variable in variables_of(pattern) {
            if self.is_variable(variable) {
                bound.push(self.variable(&name_of(&variable.ident), &Ty::error(), true, span));
            }
        }
        PatKind::Equal(Box::new(self.failed(span)))
    }

    fn expect_shape(&mut self, ty: &Ty, shape: &Ty, span: Span) -> bool {
        let fits = self.unify(ty, shape, span) && self.shallow(ty).head != Head::Error;
        if !fits {
            self.solver.poison(std::slice::from_ref(shape));
        }
        fits
    }

    /// None if it is an error.
    fn shape(
        &mut self,
        pattern: &syn::Pat,
        ty: &Ty,
        mode: Mode,
        bound: &mut Vec<VarId>,
        span: Span,
    ) -> Option<PatKind> {
        use syn::Pat as P;
        let (shape, variant, fields) = match pattern {
            P::Lit(literal) => {
                let value = self.literal(&literal.lit, false, &Expect::Nothing, span);
                return self.value_pattern(value, ty);
            }
            P::Ident(name) => {
                let value = self.item_path(None, &name.ident.clone().into(), span);
                return self.value_pattern(value, ty);
            }
            P::Path(path) => {
                let value = self.item_path(path.qself.as_ref(), &path.path, span);
                return self.value_pattern(value, ty);
            }
            P::Range(range) => {
                let mut end =
                    |end: &Option<Box<syn::Expr>>| end.as_ref().map(|end| Box::new(self.expr_as(end, ty)));
                let is_inclusive = matches!(range.limits, syn::RangeLimits::Closed(_));
                return Some(PatKind::Range { lo: end(&range.start), hi: end(&range.end), is_inclusive });
            }
            P::Slice(slice) => return self.slice_pattern(slice, ty, mode, bound, span),
            P::Tuple(tuple) => {
                let has_rest = tuple.elems.iter().any(|field| matches!(field, P::Rest(_)));
                let count = if has_rest { self.known(ty, span).args.len() } else { tuple.elems.len() };
                (
                    Head::Tuple.of((0..count).map(|_| self.fresh())),
                    0,
                    self.positional(&tuple.elems, count, span)?,
                )
            }
            P::TupleStruct(it) => {
                let (shape, variant) = self.struct_path(it.qself.as_ref(), &it.path)?;
                let count = self.defs.field_types(&shape, variant).len();
                (shape, variant, self.positional(&it.elems, count, span)?)
            }
            P::Struct(it) => {
                let (shape, variant) = self.struct_path(it.qself.as_ref(), &it.path)?;
                let fields = it
                    .fields
                    .iter()
                    .map(|it| Some((self.member_position(&shape, variant, &it.member)?, &*it.pat)));
                let fields = fields.collect::<Option<_>>()?;
                (shape, variant, fields)
            }
            P::Rest(_) => {
                return self.refuse_pattern(
                    span,
                    "naming the rest of a slice",
                    "write `..`, and take `&v[1..]`",
                );
            }
            _ => {
                return self.refuse_pattern(
                    span,
                    "this kind of pattern",
                    "see docs/subset.md for the supported forms",
                );
            }
        };
        self.expect_shape(ty, &shape, span).then_some(())?;
        let types = self.defs.field_types(&shape, variant);
        let fields = fields.into_iter().map(|(position, field)| {
            let ty = self.accept(&types[position]);
            (position, self.subpattern(field, &ty, mode, bound))
        });
        Some(PatKind::Fields(variant, fields.collect()))
    }

    fn refuse_pattern(&mut self, span: Span, construct: &str, help: &str) -> Option<PatKind> {
        self.unsupported(span, construct, help);
        None
    }

    /// A literal, a constant, or a variant with no fields. One that is a reference is compared through it.
    fn value_pattern(&mut self, value: Expr, ty: &Ty) -> Option<PatKind> {
        let mut own = self.ty(&value);
        while own.head.is_reference() && !self.solver.table.is_free(ty) {
            own = self.shallow(&own.arg(0));
        }
        if !(self.in_clause() && self.solver.are_alike(ty, &own)) {
            self.expect_shape(ty, &own, value.span).then_some(())?;
        }
        Some(match value.kind {
            ExprKind::Construct { variant, .. } => PatKind::Fields(variant, Vec::new()),
            _ => PatKind::Equal(Box::new(value)),
        })
    }

    fn slice_pattern(
        &mut self,
        slice: &syn::PatSlice,
        ty: &Ty,
        mode: Mode,
        bound: &mut Vec<VarId>,
        span: Span,
    ) -> Option<PatKind> {
        let is_rest = |pattern: &&syn::Pat| matches!(pattern, syn::Pat::Rest(_));
        if self.solver.table.is_free(ty) && !slice.elems.iter().any(|it| is_rest(&it)) {
            let array = Head::Array.of([self.fresh(), Head::Const(slice.elems.len() as i128).into()]);
            self.unify(ty, &array, span);
        }
        let ty = self.known(ty, span);
        if !matches!(ty.head, Head::Array | Head::Slice) && !self.defs.is_type(&ty, "Sequence") {
            (ty.head != Head::Error)
                .then(|| self.error(span, "this pattern needs an array or a slice", self.doubt()));
            return None;
        }
        let (mut before, mut after) = (Vec::new(), None);
        for pattern in &slice.elems {
            match is_rest(&pattern) {
                true => after = Some(Vec::new()),
                false => after.as_mut().unwrap_or(&mut before).push(self.subpattern(
                    pattern,
                    &ty.arg(0),
                    mode,
                    bound,
                )),
            }
        }
        Some(PatKind::Slice { before, after })
    }

    /// Pairs each pattern with its field's position, around any `..`.
    fn positional<'p>(
        &mut self,
        patterns: impl IntoIterator<Item = &'p syn::Pat>,
        count: usize,
        span: Span,
    ) -> Option<Vec<(usize, &'p syn::Pat)>> {
        let patterns: Vec<_> = patterns.into_iter().collect();
        match patterns.iter().position(|pattern| matches!(pattern, syn::Pat::Rest(_))) {
            None if patterns.len() == count => Some(patterns.into_iter().enumerate().collect()),
            Some(rest) if patterns.len() <= count + 1 => {
                let position =
                    |index: usize| if index < rest { index } else { index + count - patterns.len() };
                let named = patterns.iter().enumerate().filter(|(index, _)| *index != rest);
                Some(named.map(|(index, pattern)| (position(index), *pattern)).collect())
            }
            _ => {
                self.error(span, format!("this pattern should have {count} fields"), self.doubt());
                None
            }
        }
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
