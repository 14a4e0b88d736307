//! Atomics, locks and fences.
//!
//! A cell that no other thread can reach yet, in a local or in an `Owned`, is plain local work. So is an atomic that
//! is reached through an exclusive guard.

use super::Call;
use crate::inline::value::{Place, Value};
use crate::inline::{Flow, Inliner, Role};
use vislin_model::{AccessKind, Expr, LockMode, Op, Order, Ordering, Span, StmtKind, Type};

impl Inliner<'_, '_> {
    pub(super) fn atomic_primitive(&mut self, call: &Call) -> Flow<Option<Value>> {
        Ok(Some(match (call.name, &call.args[..]) {
            ("load" | "store" | "update", [word, orderings @ ..]) => {
                let place = self.target(word)?;
                let Some(cell) = self.contended(&place) else {
                    return if call.name == "store" {
                        Ok(Some(Value::unit()))
                    } else {
                        self.read(&place).map(Some)
                    };
                };
                let kind = match (call.name, &self.orders(orderings)?[..]) {
                    (_, &[success, failure]) => AccessKind::Update { success, failure },
                    ("load", orders) => AccessKind::Load(orders[0]),
                    (_, orders) => AccessKind::Store(orders[0]),
                };
                self.note_weakness(kind);
                let into = (call.name != "store").then(|| self.local(None, cell.expr().ty.clone()));
                self.emit(StmtKind::Access { cell, into: into.as_ref().map(|(local, _)| *local), kind })?;
                into.map_or_else(Value::unit, |(_, value)| Value::Data(value))
            }
            ("set", [word, value]) => {
                let place = Place { hold: Some(LockMode::Exclusive), ..self.target(word)? };
                self.write(&place, value.clone()).map(|()| Value::unit())?
            }
            ("separate", orderings) => {
                let order = self.orders(orderings)?[0];
                if matches!(self.role, Role::Method(_)) && !self.mode.in_formula {
                    self.emit(StmtKind::Fence(order))?;
                }
                Value::unit()
            }
            (name @ ("acquire" | "release"), [lock, is_exclusive]) => {
                let mode = if self.flag(is_exclusive)? { LockMode::Exclusive } else { LockMode::Shared };
                let place = self.target(lock)?;
                match place.shared() {
                    Some(lock) if name == "acquire" => self.emit(StmtKind::Acquire { lock, mode })?,
                    Some(lock) => self.emit(StmtKind::Release { lock, mode })?,
                    None if name == "acquire" => self.check_not_held(&place, mode)?,
                    None => {}
                }
                Value::unit()
            }
            ("guarded", [lock, is_exclusive]) => {
                let place = self.target(lock)?;
                let mode = if self.flag(is_exclusive)? { LockMode::Exclusive } else { LockMode::Shared };
                Place { hold: place.hold.max(Some(mode)), ..place }.into()
            }
            _ => return Ok(None),
        }))
    }

    /// The cell, if using it is a shared access. Where writers are recorded, it is the access that does so.
    fn contended(&self, place: &Place) -> Option<vislin_model::Place> {
        let tracks_writers = self.program.subject.is_some_and(|subject| subject.tracks_writers);
        place.shared().filter(|cell| {
            place.hold != Some(LockMode::Exclusive) || cell.expr().ty == Type::Ptr || tracks_writers
        })
    }

    /// No other thread sees a constructor's accesses.
    fn note_weakness(&mut self, kind: AccessKind) {
        let orders = match kind {
            AccessKind::Update { success, failure } => vec![success, failure],
            AccessKind::Load(order) | AccessKind::Store(order) => vec![order],
            _ => Vec::new(),
        };
        self.tally.is_weak |=
            self.role != Role::Constructor && orders.iter().any(|order| order.ordering != Ordering::SeqCst);
    }

    /// The orderings of one operation, each with its word if that is written in the user's call.
    fn orders(&mut self, values: &[Value]) -> Flow<Vec<Order>> {
        let (mut orderings, mut floors) = (Vec::new(), Vec::new());
        for value in values {
            let value = self.data(value)?;
            let known = if let Op::Variant(variant) = value.op { Some(Ordering::ALL[variant]) } else { None };
            self.tally.has_unknown_ordering |= known.is_none();
            floors.push(known.is_none().then(|| self.weakest_allowed(&value)));
            orderings.push(known.unwrap_or(Ordering::SeqCst));
        }
        let is_inside = |(word, _): &&(Span, Ordering)| {
            word.file == self.at.file && (self.at.start..self.at.end).contains(&word.start)
        };
        let mut words: Vec<(Span, Ordering)> = self.out.orderings.iter().filter(is_inside).copied().collect();
        words.sort_by_key(|(word, _)| *word);
        words.dedup();
        // The orderings come last, or just before a closure. A read-modify-write with one has it twice here.
        let spells =
            |words: &&[(Span, Ordering)]| words.iter().map(|(_, it)| it).eq(&orderings[..words.len()]);
        let found = (1..=orderings.len())
            .rev()
            .find_map(|count| words.windows(count).rev().find(spells))
            .unwrap_or_default();
        let written = |position: usize| found.get(position).map(|(word, _)| *word);
        Ok(orderings
            .iter()
            .enumerate()
            .map(|(position, &ordering)| Order {
                ordering,
                chosen_from: floors[position],
                written: written(position),
            })
            .collect())
    }

    /// What all the orderings have in common that `#[requires]`, or the invariants of a handle, let `chosen` be.
    fn weakest_allowed(&self, chosen: &Expr) -> Ordering {
        let (chosen, clauses) =
            &self.own_field_with_clauses(chosen).unwrap_or_else(|| (chosen.clone(), self.requires.clone()));
        let is_allowed = |variant: usize| {
            let with_it =
                |part: &Expr| (part == chosen).then(|| Expr::leaf(Op::Variant(variant), chosen.ty.clone()));
            clauses.iter().all(|clause| clause.expr.replace(&with_it).simplified().as_bool() != Some(false))
        };
        let allowed = || (0..Ordering::ALL.len()).filter(|&it| is_allowed(it)).map(|it| Ordering::ALL[it]);
        match (allowed().all(Ordering::acquires), allowed().all(Ordering::releases)) {
            (true, true) => Ordering::AcqRel,
            (true, false) => Ordering::Acquire,
            (false, true) => Ordering::Release,
            (false, false) => Ordering::Relaxed,
        }
    }

    /// Remembers where the user's code names an ordering.
    pub(in crate::inline) fn note_ordering(&mut self, variant: usize) {
        let (ordering, sources) = (Ordering::ALL[variant], &self.program.defs.user().krate.sources);
        self.tally.has_weak_word |= ordering != Ordering::SeqCst;
        let name = ordering.to_string();
        if sources
            .file(self.at.file)
            .text
            .get(self.at.start..self.at.end)
            .is_some_and(|path| path.ends_with(&name))
        {
            self.out.orderings.push((Span { start: self.at.end - name.len(), ..self.at }, ordering));
        }
    }
}
