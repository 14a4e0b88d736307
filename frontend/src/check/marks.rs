//! The annotations on a function and in its body: `#[requires]`, `#[lin]`, `#[invariant]` and `#[vis]`.

use super::Checker;
use super::clauses::{Names as Named, Reading};
use crate::names::{AttributeKind, Names, ScopeId};
use crate::ty::{Head, Ty};
use crate::typed::{ClauseId, Expr, ExprKind, Lin, Marks};
use vislin_model::{Diagnostic, Span};
use vislin_syntax::Annotation;

const SEE_REFERENCE: &str = "see docs/annotations.md for each annotation and its place";

/// The folds whose own closure takes the next item, and those that build up what they return.
const TAKE_ITEMS: &[&str] = &["all", "any", "find_map", "fold", "for_each", "from_fn", "map"];
const ACCUMULATE: &[&str] =
    &["collect", "count", "fold", "from_fn", "from_iter", "last", "map", "max", "min", "sum"];

/// Parses those of `attrs` that are vislin's, and says where each is.
pub fn annotations(
    names: &Names,
    scope: ScopeId,
    attrs: &[syn::Attribute],
) -> Result<Vec<(Annotation, Span)>, Diagnostic> {
    let parsed = names.annotations(scope, attrs).map(|(kind, attr)| match Annotation::parse(kind, attr) {
        Ok(annotation) => Ok((annotation, names.span(attr))),
        Err(error) => Err(Diagnostic::new(names.span(&error.span()), error.to_string(), SEE_REFERENCE)),
    });
    parsed.collect()
}

impl Checker<'_, '_> {
    /// Refuses what the macros would, since a file on its own does not pass through them.
    pub(super) fn check_header(&mut self, signature: &syn::Signature, body: &syn::Block) {
        let (owner, names) = (self.site.owner, self.defs.user());
        if owner.is_library {
            return;
        }
        if signature.asyncness.is_some() || signature.variadic.is_some() {
            self.unsupported(self.span(signature), "an `async` function", "verify a blocking form");
        }
        let item = self.defs.item(owner);
        let kind_of = |attr: &syn::Attribute| match names.attribute(item.scope, attr) {
            AttributeKind::Vislin(kind) => Some(kind),
            _ => None,
        };
        let visibility = match item.visible_in {
            Some(_) => syn::Visibility::Inherited,
            None => syn::Visibility::Public(Default::default()),
        };
        for error in vislin_syntax::check_function(item.attrs, &visibility, signature, body, &kind_of) {
            self.errors.extend(names.krate.syntax_errors(error, SEE_REFERENCE));
        }
    }

    fn annotations(&mut self, attrs: &[syn::Attribute]) -> Vec<(Annotation, Span)> {
        if self.site.owner.is_library {
            return Vec::new();
        }
        annotations(self.defs.user(), self.site.scope, attrs)
            .map_err(|error| self.report(error))
            .unwrap_or_default()
    }

    /// The clauses on a function or on the object.
    pub(super) fn conditions(&mut self, attrs: &[syn::Attribute]) -> Vec<ClauseId> {
        let written = self.annotations(attrs).into_iter().filter_map(|(annotation, _)| match annotation {
            Annotation::Requires(clause) | Annotation::Invariant(clause) => Some(clause),
            _ => None,
        });
        written.map(|clause| self.defer(clause, Named::default(), false)).collect()
    }

    /// `invariant` places each `#[invariant]`.
    fn marks(
        &mut self,
        attrs: &[syn::Attribute],
        invariant: impl Fn(&mut Self, &mut Marks, syn::Expr),
    ) -> Marks {
        let mut marks = Marks::default();
        for (annotation, span) in self.annotations(attrs) {
            match annotation {
                Annotation::Lin(partner) => {
                    let partner =
                        partner.map(|it| (self.defer_as(Reading::OfferCell, it.cell), it.comes_first));
                    marks.lin = Some(Lin { span, partner });
                }
                Annotation::Invariant(clause) => invariant(self, &mut marks, clause),
                Annotation::Vis(set) => marks.vis.push(self.defer_as(Reading::Operations, set)),
                // `check_header` refuses these.
                Annotation::Spec | Annotation::Object(_) | Annotation::Helper | Annotation::Requires(_) => {}
                Annotation::Absolute
                | Annotation::Monotonic { .. }
                | Annotation::Basic
                | Annotation::Unverified => {}
            }
        }
        marks
    }

    /// For a statement that evaluates `value`, and binds it to `result` if it is a `let`.
    pub(super) fn statement_marks(
        &mut self,
        attrs: &[syn::Attribute],
        value: Option<&Expr>,
        result: Option<&syn::Pat>,
    ) -> Marks {
        let fold = value.filter(|_| !attrs.is_empty()).and_then(|value| self.fold_names(value, result));
        let marks = self.marks(attrs, |this, marks, clause| {
            marks
                .at_head
                .extend(fold.as_ref().map(|(named, _)| this.defer(clause.clone(), named.clone(), true)));
            marks.invariants.push(this.defer(clause, Named::default(), fold.is_some()));
        });
        Marks { naming: fold.and_then(|(_, closure)| closure), ..marks }
    }

    /// A `for` loop has its pattern, the type of its items and that of its iterator.
    pub(super) fn loop_marks(
        &mut self,
        attrs: &[syn::Attribute],
        items: Option<(&syn::Pat, &Ty, &Ty)>,
    ) -> Marks {
        let items = items.filter(|_| !attrs.is_empty());
        let mapping = items.and_then(|(.., iterator)| self.first_mapping(iterator));
        let item = match &mapping {
            Some(closure) => self.last_parameter(closure),
            None => items.map(|(pat, item, _)| (pat.clone(), item.clone())),
        };
        let named = Named { item, so_far: None };
        let marks = self
            .marks(attrs, |this, marks, clause| marks.at_head.push(this.defer(clause, named.clone(), false)));
        Marks { naming: mapping.as_ref().and_then(|closure| self.own_closure(closure)), ..marks }
    }

    /// If `value` is a call of the library, which may turn out to be a loop: what its clauses would name there.
    fn fold_names(&mut self, mut value: &Expr, result: Option<&syn::Pat>) -> Option<(Named, Option<usize>)> {
        let whole = self.ty(value);
        while let ExprKind::Adjusted(_, inner) = &value.kind {
            value = inner;
        }
        let ExprKind::Call(callee, args) = &value.kind else { return None };
        let Head::Function(def) = self.ty(callee).head else { return None };
        let name = def.is_library.then(|| self.defs.name(def))?;
        let own = args
            .last()
            .map(|last| self.ty(last))
            .filter(|ty| TAKE_ITEMS.contains(&name) && self.own_closure(ty).is_some());
        let naming = args.iter().find_map(|arg| self.first_mapping(&self.ty(arg))).or(own.clone());
        let accumulator = own
            .filter(|_| name == "fold")
            .and_then(|own| self.closures[self.own_closure(&own)?].first().cloned());
        let so_far =
            accumulator.or(result.cloned()).filter(|_| ACCUMULATE.contains(&name)).map(|pat| (pat, whole));
        let item = naming.as_ref().and_then(|closure| self.last_parameter(closure));
        Some((Named { item, so_far }, naming.and_then(|closure| self.own_closure(&closure))))
    }

    /// The number of a closure that is written in this function.
    fn own_closure(&self, ty: &Ty) -> Option<usize> {
        match self.shallow(ty).head {
            Head::Closure(owner, number) if owner == self.site.owner => Some(number),
            _ => None,
        }
    }

    fn last_parameter(&self, closure: &Ty) -> Option<(syn::Pat, Ty)> {
        let types = self.shallow(&self.shallow(closure).arg(0)).args;
        Some((self.closures[self.own_closure(closure)?].last()?.clone(), types.last()?.clone()))
    }

    /// The first closure of this function that makes the items of `iterator` from others.
    fn first_mapping(&mut self, iterator: &Ty) -> Option<Ty> {
        let ty = self.solved(iterator);
        let is_adapter = ty.head.is_reference()
            || matches!(ty.head, Head::Adt(def) if def.is_library && !ty.args.is_empty());
        let inner = is_adapter.then(|| self.first_mapping(&ty.arg(0)))?;
        let maps = self.defs.is_type(&ty, "Map") || self.defs.is_type(&ty, "FilterMap");
        inner.or(Some(ty.arg(1)).filter(|function| maps && self.own_closure(function).is_some()))
    }
}
