//! Closures, and what they capture.
//!
//! The body is built as if it could reach the variables around it. Its uses of those then say what the closure
//! takes and how, by the Reference's rules, and are rewritten to go through the closure.

use super::Builder;
use super::calls::Calling;
use super::scopes::Kind;
use super::uses::{Use, Visitor, visit};
use crate::mir::{Closure, LocalId, Place, Projection, Rvalue, StmtKind, TypeId};
use crate::source::Edition;
use crate::ty::{Head, Mutability};
use crate::typed::{self, Expr};
use vislin_model::Span;

#[derive(Clone)]
struct Capture {
    place: Place,
    how: Use,
    /// Where its variable is first used.
    start: usize,
}

/// Finds the uses of what was there before the closure.
struct Finder {
    first_own: LocalId,
    declared: Vec<LocalId>,
    uses: Vec<Capture>,
}

impl Visitor for Finder {
    fn place(&mut self, place: &mut Place, how: Use, span: Span) {
        if place.local < self.first_own && !self.declared.contains(&place.local) {
            self.uses.push(Capture { place: place.clone(), how, start: span.start });
        }
    }

    fn declare(&mut self, local: LocalId) {
        self.declared.push(local);
    }
}

/// From each captured place to where it is inside the closure.
struct Rewriter(Vec<(Capture, Place)>);

impl Visitor for Rewriter {
    fn place(&mut self, place: &mut Place, how: Use, _: Span) {
        let serves = |capture: &Capture| {
            covers(&capture.place, place) && (capture.how != Use::Watch || how == Use::Watch)
        };
        if let Some((capture, inside)) = self.0.iter().find(|(capture, _)| serves(capture)) {
            let rest = &place.path[capture.place.path.len()..];
            *place = Place { local: inside.local, path: [&inside.path[..], rest].concat() };
        }
    }
}

fn covers(whole: &Place, part: &Place) -> bool {
    whole.local == part.local
        && whole.path.len() <= part.path.len()
        && whole.path.iter().zip(&part.path).all(|(a, b)| a.0 == b.0)
}

impl Builder<'_, '_> {
    pub(super) fn closure(&mut self, closure: &typed::Closure, expr: &Expr) -> Rvalue {
        let (ty, span) = (self.ty(expr.ty), expr.span);
        let mut finder =
            Finder { first_own: LocalId(self.locals.len()), declared: Vec::new(), uses: Vec::new() };
        let mut code =
            self.code(&closure.function.params.iter().collect::<Vec<_>>(), &closure.function.value);
        visit(&mut code.stmts, &mut finder);
        let most = finder.uses.iter().map(|it| it.how).max();
        let calling = match most {
            _ if closure.is_once && !self.in_clause => Calling::Once,
            Some(Use::Move) => Calling::Once,
            Some(Use::Change) => Calling::Mutable,
            _ => Calling::Shared,
        };

        let own = self.intern(ty.borrowed(Mutability::Mutable));
        let own = self.local(own);
        let whole = Place::from(own).then(Projection::Deref(Mutability::Mutable), expr.ty);
        let (mut fields, mut captures, mut rewriter) = (Vec::new(), Vec::new(), Rewriter(Vec::new()));
        for (field, capture) in self.captures(finder.uses, closure.is_move, span).into_iter().enumerate() {
            let (value, field_ty) = self.take(&capture, span);
            let mut inside = whole.then(Projection::Field { variant: 0, field }, field_ty);
            if capture.how != Use::Move {
                inside = inside.then(Projection::Deref(Mutability::Mutable), capture.place.ty(&self.locals));
            }
            if capture.how != Use::Watch && !self.has_trait("std::marker::Copy", vec![self.ty(field_ty)]) {
                self.solver.owning_closures.push(ty.head);
            }
            fields.push(value);
            captures.push(field_ty);
            rewriter.0.push((capture, inside));
        }
        visit(&mut code.stmts, &mut rewriter);
        code.params.insert(0, own);
        if let Head::Closure(_, number) = ty.head {
            self.closures.insert(number, (Closure { code, captures }, calling));
        }
        Rvalue::Construct(0, fields)
    }

    /// Evaluates one capture.
    fn take(&mut self, capture: &Capture, span: Span) -> (LocalId, TypeId) {
        let (place, target) = (capture.place.clone(), self.type_of(&capture.place));
        let (ty, rvalue) = match capture.how {
            Use::Move => (target, self.read(place, span)),
            Use::Change => (target.borrowed(Mutability::Mutable), Rvalue::Borrow(Mutability::Mutable, place)),
            Use::Watch => (target.borrowed(Mutability::Mutable), Rvalue::Watch(place)),
            _ => (target.borrowed(Mutability::Shared), Rvalue::Borrow(Mutability::Shared, place)),
        };
        let local = self.hold(Kind::Operands, ty, rvalue, span);
        (local, self.locals[local.0].ty)
    }

    /// The fewest places that serve all the `uses`, in the order in which they are dropped.
    fn captures(&mut self, uses: Vec<Capture>, is_move: bool, span: Span) -> Vec<Capture> {
        let (mut captures, mut watched): (Vec<Capture>, Vec<Capture>) = (Vec::new(), Vec::new());
        let is_precise = self.edition() >= Edition::E2021;
        for mut capture in uses {
            match capture.how {
                Use::Message => self.emit(StmtKind::MayCapture(self.locals[capture.place.local.0].ty), span),
                Use::Mention if is_precise => {}
                Use::Watch => watched.push(capture),
                _ => {
                    capture.how =
                        if is_move && !self.in_clause { Use::Move } else { capture.how.max(Use::Read) };
                    let length = if is_precise { self.capturable_length(&capture) } else { 0 };
                    capture.place.path.truncate(length);
                    add(&mut captures, capture);
                }
            }
        }
        let starts: Vec<(LocalId, usize)> = captures.iter().map(|it| (it.place.local, it.start)).collect();
        captures.sort_by_key(|it| {
            let start =
                starts.iter().filter(|(local, _)| *local == it.place.local).map(|(_, start)| *start).min();
            (start, it.place.local, it.place.path.iter().map(|(step, _)| *step).collect::<Vec<_>>())
        });
        for mut capture in watched {
            if !captures.iter().any(|known| covers(&known.place, &capture.place)) {
                capture.place.path.clear();
                captures.push(capture);
            }
        }
        captures
    }

    /// How much of its path a capture keeps.
    fn capturable_length(&mut self, capture: &Capture) -> usize {
        let is_moved = capture.how == Use::Move;
        let steps = &capture.place.path;
        let ends = |(step, _): &(Projection, TypeId)| match step {
            Projection::Field { .. } => false,
            Projection::Inner | Projection::Deref(_) => is_moved,
            Projection::Node | Projection::Index(_) | Projection::Element { .. } => true,
        };
        let length = steps.iter().position(ends).unwrap_or(steps.len());
        let type_at = |length: usize| {
            self.type_of(&Place { local: capture.place.local, path: steps[..length].to_vec() })
        };
        // Nothing is moved out of a type that has a `Drop`, and a clause may name the fields of a variant that is not there.
        let is_whole = |ty: &crate::ty::Ty| {
            self.in_clause && matches!(ty.head, Head::Adt(def) if self.defs.adt(def).is_enum)
        };
        let length = (0..length).find(|&before| is_whole(&type_at(before))).unwrap_or(length);
        let (dropped, ty) =
            ((0..length).find(|&before| self.defs.drop_impl(&type_at(before)).is_some()), type_at(length));
        dropped.filter(|_| is_moved && !self.has_trait("std::marker::Copy", vec![ty])).unwrap_or(length)
    }
}

/// A place takes in the captures of its parts.
fn add(captures: &mut Vec<Capture>, mut capture: Capture) {
    captures.retain(|known| {
        let overlaps = covers(&known.place, &capture.place) || covers(&capture.place, &known.place);
        if overlaps {
            capture.place.path.truncate(known.place.path.len());
            (capture.how, capture.start) = (capture.how.max(known.how), capture.start.min(known.start));
        }
        !overlaps
    });
    captures.push(capture);
}
