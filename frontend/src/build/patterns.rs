//! Patterns. Each way to match one is a test of the scrutinee, and then a list of bindings.

use super::Builder;
use super::scopes::{Exit, Kind};
use crate::limits;
use crate::mir::{BinaryOp, Literal, LocalId, Place, Projection, Rvalue, StmtKind, Test};
use crate::ty::{Head, Mutability, Ty};
use crate::typed::{Expr, Pat, PatKind, VarId};
use vislin_model::{Panic, Span};

#[derive(Clone)]
struct Binding {
    local: LocalId,
    by_ref: Option<Mutability>,
    place: Place,
    span: Span,
}

/// One way for a pattern to match: which case of each `|` it takes, in the order in which they are met.
type Choices = Vec<usize>;

/// What one way asks and binds.
#[derive(Default)]
struct Way {
    tests: Vec<Test>,
    bindings: Vec<Binding>,
}

fn variables(pat: &Pat, found: &mut Vec<(VarId, Option<Mutability>)>) {
    if let PatKind::Bind { var, by_ref, .. } = pat.kind
        && !found.iter().any(|(known, _)| *known == var)
    {
        found.push((var, by_ref));
    }
    pat.parts().into_iter().for_each(|part| variables(part, found));
}

fn variables_of(pat: &Pat) -> Vec<(VarId, Option<Mutability>)> {
    let mut found = Vec::new();
    variables(pat, &mut found);
    found
}

/// Whether the cases of this `|` need ways of their own. rustc tries a guard once for each that matches.
fn is_split(pat: &Pat, has_guard: bool) -> bool {
    matches!(pat.kind, PatKind::Or(_)) && (has_guard || !variables_of(pat).is_empty())
}

/// Past the limit the list is cut short.
fn ways(pat: &Pat, has_guard: bool) -> Vec<Choices> {
    let parts = pat.parts().into_iter().map(|part| ways(part, has_guard));
    if is_split(pat, has_guard) {
        let cases = parts
            .enumerate()
            .flat_map(|(case, ways)| ways.into_iter().map(move |way| [vec![case], way].concat()));
        return cases.take(limits::ALTERNATIVES + 1).collect();
    }
    parts.fold(vec![Vec::new()], |before, next| {
        let both =
            before.iter().flat_map(|first| next.iter().map(move |second| [&first[..], &second[..]].concat()));
        both.take(limits::ALTERNATIVES + 1).collect()
    })
}

impl Builder<'_, '_> {
    /// Evaluates what `patterns` are matched against.
    pub(super) fn scrutinee<'p>(
        &mut self,
        expr: &Expr,
        patterns: impl IntoIterator<Item = &'p Pat>,
    ) -> Place {
        let changes = patterns
            .into_iter()
            .flat_map(variables_of)
            .any(|(_, by_ref)| by_ref == Some(Mutability::Mutable));
        let place = self.place(expr, Mutability::when(changes));
        self.emit(StmtKind::Mention(place.clone()), expr.span);
        place
    }

    /// Brings the variables of `pat` into scope, with no values yet.
    pub(super) fn declare(&mut self, pat: &Pat) -> Vec<LocalId> {
        let locals: Vec<LocalId> = variables_of(pat).into_iter().map(|(var, _)| LocalId(var.0)).collect();
        for &local in &locals {
            self.emit(StmtKind::Declare(local), pat.span);
            self.schedule(Kind::Variables, local);
        }
        locals
    }

    /// Binds a pattern that cannot fail.
    pub(super) fn bind(&mut self, pat: &Pat, place: &Place) {
        if let PatKind::Bind { var, by_ref, inner: None } = pat.kind {
            self.declare(pat);
            return self.set(&Binding {
                local: LocalId(var.0),
                by_ref,
                place: place.clone(),
                span: pat.span,
            });
        }
        self.labelled(pat.span, |this, matched| {
            this.labelled(pat.span, |this, failed| {
                this.match_or_leave(pat, place, None, failed);
                this.leave(matched, pat.span);
            });
            this.emit(StmtKind::Panic(Panic::Unreachable, Vec::new()), pat.span);
        });
    }

    /// Goes on with the variables bound if `pat` matches and the guard holds, and otherwise leaves for `failed`.
    pub(super) fn match_or_leave(&mut self, pat: &Pat, place: &Place, guard: Option<&Expr>, failed: Exit) {
        let (ways, span) = (ways(pat, guard.is_some()), pat.span);
        self.declare(pat);
        if ways.len() > limits::ALTERNATIVES {
            return self.error(span, "this pattern has too many alternatives", "split it into several arms");
        }
        let Some((last, others)) = ways.split_last() else { return };
        if others.is_empty() {
            return self.try_way(pat, place, last, guard, failed);
        }
        self.labelled(span, |this, matched| {
            for way in others {
                let earlier = this.variables_in_scope().len();
                this.labelled(span, |this, next| {
                    this.try_way(pat, place, way, guard, next);
                    this.leave(matched, span);
                });
                // What a guard that failed has made.
                this.variables_in_scope()[earlier..]
                    .iter()
                    .rev()
                    .for_each(|local| this.emit(StmtKind::End(*local), span));
            }
            this.try_way(pat, place, last, guard, failed);
        });
    }

    fn try_way(&mut self, pat: &Pat, place: &Place, choices: &Choices, guard: Option<&Expr>, failed: Exit) {
        let mut way = Way::default();
        self.follow(pat, place, &mut choices.iter().copied(), guard.is_some(), &mut way);
        if !way.tests.is_empty() {
            self.scoped(Kind::Operands, pat.span, |this| {
                let matches =
                    this.hold(Kind::Operands, Ty::bool(), Rvalue::Test(Test::All(way.tests)), pat.span);
                this.leave_unless(matches, failed, pat.span);
            });
        }
        let (moved, borrowed): (Vec<Binding>, Vec<Binding>) =
            way.bindings.into_iter().partition(|it| it.by_ref.is_none());
        borrowed.iter().for_each(|binding| self.set(binding));
        if let Some(guard) = guard {
            self.aliases.extend(moved.iter().map(|binding| (binding.local, binding.place.clone())));
            self.condition(guard, failed);
            moved.iter().for_each(|binding| drop(self.aliases.remove(&binding.local)));
        }
        moved.iter().for_each(|binding| self.set(binding));
    }

    fn set(&mut self, binding: &Binding) {
        let rvalue = match binding.by_ref {
            Some(mutability) => self.borrow(&binding.place, mutability, binding.span),
            None => self.read(binding.place.clone(), binding.span),
        };
        self.emit(StmtKind::Set(binding.local, rvalue), binding.span);
    }

    fn follow(
        &mut self,
        pat: &Pat,
        place: &Place,
        choices: &mut dyn Iterator<Item = usize>,
        has_guard: bool,
        way: &mut Way,
    ) {
        match &pat.kind {
            PatKind::Wild => {}
            PatKind::Bind { var, by_ref, inner } => {
                // What is inside is copied out before the whole is moved.
                inner.iter().for_each(|inner| self.follow(inner, place, choices, has_guard, way));
                way.bindings.push(Binding {
                    local: LocalId(var.0),
                    by_ref: *by_ref,
                    place: place.clone(),
                    span: pat.span,
                });
            }
            PatKind::Deref(how, inner) => {
                let target = self.deref(*how, place, Mutability::Shared, inner.ty, pat.span);
                self.follow(inner, &target, choices, has_guard, way);
            }
            PatKind::Fields(variant, fields) => {
                if matches!(self.ty(pat.ty).head, Head::Adt(def) if self.defs.adt(def).variants.len() > 1) {
                    way.tests.push(Test::Variant(place.clone(), *variant));
                }
                for (field, inner) in fields {
                    self.follow(
                        inner,
                        &self.field_of(place, *variant, *field, inner.ty),
                        choices,
                        has_guard,
                        way,
                    );
                }
            }
            PatKind::Equal(value) => {
                way.tests.push(Test::Compare(BinaryOp::Eq, place.clone(), self.operand(value)))
            }
            PatKind::Range { lo, hi, is_inclusive } => {
                for (op, end) in
                    [(BinaryOp::Ge, lo), (if *is_inclusive { BinaryOp::Le } else { BinaryOp::Lt }, hi)]
                {
                    way.tests
                        .extend(end.as_ref().map(|end| Test::Compare(op, place.clone(), self.operand(end))));
                }
            }
            PatKind::Slice { before, after } => {
                for (inner, element) in self.elements(pat, place, before, after.as_deref(), way) {
                    self.follow(inner, &place.then(element, inner.ty), choices, has_guard, way);
                }
            }
            PatKind::Or(cases) if is_split(pat, has_guard) => {
                let case = &cases[choices.next().unwrap_or(0)];
                self.follow(case, place, choices, has_guard, way);
            }
            PatKind::Or(cases) => {
                let cases = cases.iter().map(|case| {
                    let mut own = Way::default();
                    self.follow(case, place, choices, has_guard, &mut own);
                    Test::All(own.tests)
                });
                way.tests.push(Test::Any(cases.collect()));
            }
        }
    }

    /// Tests the length of a slice, and says which element each pattern is for.
    fn elements<'p>(
        &mut self,
        whole: &Pat,
        place: &Place,
        before: &'p [Pat],
        after: Option<&'p [Pat]>,
        way: &mut Way,
    ) -> Vec<(&'p Pat, Projection)> {
        let ty = self.ty(whole.ty);
        let count = before.len() + after.map_or(0, <[Pat]>::len);
        let length = match (ty.head, ty.arg(1).head) {
            (Head::Array, Head::Const(length)) => {
                usize::try_from(length).ok().filter(|length| *length >= count)
            }
            _ => None,
        };
        if length.is_none() && (count > 0 || after.is_none()) {
            let count = self.hold(
                Kind::Operands,
                Ty::usize(),
                Rvalue::Literal(Literal::Int(count as i128)),
                whole.span,
            );
            way.tests.push(Test::Length(
                if after.is_some() { BinaryOp::Ge } else { BinaryOp::Eq },
                place.clone(),
                count,
            ));
        }
        let first = before
            .iter()
            .enumerate()
            .map(|(offset, pat)| (pat, Projection::Element { offset, is_from_end: false }));
        let last = after.into_iter().flatten().enumerate().map(|(position, pat)| {
            let offset = count - before.len() - position;
            (
                pat,
                length.map_or(Projection::Element { offset, is_from_end: true }, |length| {
                    Projection::Element { offset: length - offset, is_from_end: false }
                }),
            )
        });
        first.chain(last).collect()
    }
}
