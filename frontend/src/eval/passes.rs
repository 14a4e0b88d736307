//! Lowers something again and again, until inference has nothing more to add.

use super::{Frame, Lowerer, Lowering, Refusal, Role};
use crate::limits;
use crate::names::{ItemId, Names};
use crate::ty::{Ty, Types};
use std::collections::BTreeSet;
use vislin_model::{Assumption, Diagnostic, Name, Span};

/// The object that is being lowered.
pub struct Subject {
    pub item: ItemId,
    pub spec: syn::TypePath,
    pub assume_sc: bool,
    /// Whether any method is `#[monotonic(reads)]`.
    pub tracks_writers: bool,
    /// In the order of their `MethodId`s.
    pub methods: Vec<ItemId>,
}

/// What the functions of one object add up between them.
#[derive(Clone, Default)]
pub struct Tally {
    pub binders: usize,
    /// A string literal is held as its position here.
    pub strings: Vec<Name>,
    pub assumptions: BTreeSet<Assumption>,
    /// Every function, type and constant that has been read.
    pub items: BTreeSet<ItemId>,
}

/// Runs `work` until its types are settled, and gives the outcome of the last run.
pub fn solve<T>(
    names: &Names,
    subject: &Subject,
    tally: &mut Tally,
    (role, span): (Role, Span),
    work: impl Fn(&mut Lowerer) -> Lowering<T>,
) -> Result<T, Vec<Diagnostic>> {
    let (mut types, mut looping) = (Types::default(), Default::default());
    let mut with_clauses = false;
    for _ in 0..limits::PASSES {
        types.start_pass();
        let mut lowerer = Lowerer {
            names,
            subject,
            role,
            types: &mut types,
            tally: tally.clone(),
            with_clauses,
            object: Ty::unit(),
            spec: Ty::unit(),
            node: None,
            cells: Vec::new(),
            consts: Vec::new(),
            graph: Default::default(),
            locals: Vec::new(),
            stable: Default::default(),
            homes: Default::default(),
            wrapped: Default::default(),
            drops: Default::default(),
            statics: Default::default(),
            closures: Default::default(),
            assigned: Vec::new(),
            signatures: Vec::new(),
            at: span,
            frame: Frame::new(names.item(subject.item).scope),
            exits: Default::default(),
            in_formula: false,
            looping: &mut looping,
            pending: None,
            made: Vec::new(),
            ordinals: Default::default(),
            depth: 0,
            work: 0,
            errors: Vec::new(),
            undetermined: None,
        };
        let outcome = work(&mut lowerer);
        let outcome = lowerer.recover(outcome);
        if lowerer.work > limits::LOWERED_SIZE || lowerer.types.is_exhausted() {
            break;
        }
        let Lowerer { mut errors, undetermined, closures, tally: new_tally, .. } = lowerer;
        tally.items.clone_from(&new_tally.items);
        if types.progressed || types.apply_fallbacks() || !std::mem::replace(&mut with_clauses, true) {
            continue;
        }
        errors.extend(undetermined.map(Refusal::Unknown));
        // Its body has not been read, yet it could take a guard or decide a type.
        if let Some((&span, _)) = closures.iter().find(|(_, is_inlined)| !**is_inlined && errors.is_empty()) {
            errors.push(
                Diagnostic::new(span, "a closure that is never called is not supported", "remove it").into(),
            );
        }
        *tally = new_tally;
        return outcome.filter(|_| errors.is_empty()).ok_or_else(|| diagnostics(errors));
    }
    let help = "split it up, call fewer helpers from it, or write out its types";
    Err(vec![Diagnostic::new(span, "this is too large to verify, with its helpers inlined", help)])
}

/// An unknown type is reported only if nothing else is to blame for it.
fn diagnostics(errors: Vec<Refusal>) -> Vec<Diagnostic> {
    let (mut found, mut unknown) = (Vec::new(), None);
    for error in errors {
        match error {
            Refusal::Final(diagnostic) => found.push(*diagnostic),
            Refusal::Unknown(span) => unknown = unknown.or(Some(span)),
        }
    }
    if let (true, Some(span)) = (found.is_empty(), unknown) {
        found.push(Diagnostic::new(span, "cannot infer a type here", "write the type on a `let`"));
    }
    found
}
