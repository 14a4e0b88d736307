//! Failed obligations, in the user's terms.

use crate::run::Checked;
use crate::{Engine, arithmetic, orderings};
use vislin_codegen::{Claim, Kind, Obligation, PointerUse};
use vislin_model::{Diagnostic, Level, Owner, Panic, Program, Span, StmtKind};

const SAY_WHY: &str =
    "if it cannot happen, say why in an `#[invariant]` on the object, the loop or this statement";

/// One error for each obligation that is not a guess of ours.
pub fn failures(program: &Program, failed: &[Obligation]) -> Vec<Diagnostic> {
    let is_bookkeeping = |obligation: &&Obligation| {
        matches!(
            obligation.kind,
            Kind::Bookkeeping | Kind::Arrives(Claim::Bookkeeping, _) | Kind::Leaves(Claim::Bookkeeping, _)
        )
    };
    let (bookkeeping, own): (Vec<_>, Vec<_>) = failed.iter().partition(is_bookkeeping);
    let explained = |obligations: Vec<&Obligation>| -> Vec<Diagnostic> {
        obligations
            .into_iter()
            .filter_map(|it| Some(arithmetic::blame(program, it, failure(program, it)?)))
            .collect()
    };
    // Our records mostly go wrong because something of the user's did.
    let mut errors =
        Some(explained(own)).filter(|errors| !errors.is_empty()).unwrap_or_else(|| explained(bookkeeping));
    errors.sort_by_key(|error| {
        (error.primary.span, error.message.clone(), error.secondary.first().map(|label| label.span))
    });
    errors.dedup();
    errors
}

/// For a run that did not verify, and yet showed no obligation of the user's to fail.
pub fn undecided(program: &Program, checked: &Checked, engine: Engine) -> Vec<Diagnostic> {
    let object = &program.object;
    let error = match (engine, checked.undecided) {
        (Engine::Civl, 0) => Diagnostic::new(
            object.span,
            format!("CIVL did not confirm the proof of `{}`", object.name),
            "each step verified alone, so this is a weakness of the solver or of vislin: please report it with the files from `--emit`",
        ),
        _ if checked.is_out_of_memory => out_of_memory(program),
        _ => Diagnostic::new(
            object.span,
            format!("the solver gave up on `{}`", object.name),
            "raise `--timeout`, or simplify clauses that multiply variables or nest quantifiers",
        ),
    };
    let error = match checked.stuck.first() {
        Some(obligation) => arithmetic::blame(program, obligation, error),
        None => error,
    };
    let mut places: Vec<Span> =
        checked.stuck.iter().chain(&checked.failed).map(|obligation| obligation.span).collect();
    places.sort();
    places.dedup();
    vec![places.into_iter().fold(error, |error, place| error.also(place, "it did not get past this step"))]
}

pub fn out_of_memory(program: &Program) -> Diagnostic {
    Diagnostic::new(
        program.object.span,
        format!(
            "the solver needed more than its {} MB for `{}`",
            vislin_boogie::SOLVER_MEGABYTES,
            program.object.name
        ),
        "a claim that is false often does this; if not, simplify clauses that multiply variables or nest quantifiers",
    )
}

fn failure(program: &Program, obligation: &Obligation) -> Option<Diagnostic> {
    let (span, function) = (obligation.span, &program.routine(obligation.owner).function);
    let name = &function.name;
    let error = |message: &str, help: &str| Diagnostic::new(span, message, help);
    Some(match obligation.kind {
        Kind::Safe(Panic::Relock) => error(
            panic_message(Panic::Relock),
            "drop the first guard before, or compare the indices or nodes; if they always differ, say why in an `#[invariant]`",
        ),
        Kind::Safe(Panic::Protocol(protocol)) => orderings::broken_protocol(protocol, span),
        Kind::SurvivesStaleRead(Claim::Clause(clause)) => orderings::stale_clause(clause, span),
        Kind::ResultSurvivesStaleRead => orderings::stale_result(span),
        Kind::MarkedAtWrite => orderings::mark_at_read(span),
        Kind::Leaves(Claim::Undisturbed(store), _) if orderings::is_store(program, store) => {
            orderings::racing_store(store, span)
        }
        Kind::Safe(panic) => error(panic_message(panic), SAY_WHY),
        Kind::SpecificationDefined => {
            let help = "rule these arguments out with `#[requires]`, or tie `abs` to the object's fields in an `#[invariant]`";
            error("the specification may panic here", help)
                .also(program.object.spec_of(obligation.owner).span, "when it runs this")
        }
        Kind::Invariant(clause) if obligation.owner.is_constructor() => {
            let help =
                format!("make `{name}` and the specification's `{name}` start alike, or weaken the clause");
            Diagnostic::new(clause, format!("this clause does not hold after `{name}`"), help)
                .also(span, "the constructor")
        }
        Kind::Invariant(clause) => {
            let help = "the step that changes what a clause speaks of has to be the one marked `#[lin]`; \
                        if it is, the proof needs another clause to rule out the state that it fails in";
            Diagnostic::new(clause, "this clause is not kept by this step", help)
                .also(span, format!("this step of `{name}`"))
        }
        Kind::Arrives(Claim::Clause(clause), _) => {
            let help = "correct the clause, or add one that says what this step relies on";
            Diagnostic::new(clause, "this clause may not hold when the call gets here", help)
                .also(span, "coming from this step")
        }
        Kind::Leaves(Claim::Clause(clause), _) => {
            let help = "weaken the clause to what stays true whatever other threads do, or add one that rules this step out";
            Diagnostic::new(clause, format!("another thread's `{name}` can break this clause"), help)
                .also(span, format!("another thread's `{name}`, here"))
        }
        Kind::Linearized => error(
            "this path returns without `#[lin]`",
            "if the call changes the state, mark the access at which it does; if not, say with `could_return` in an \
             `#[invariant]` when its result was right",
        ),
        Kind::PartnerWaits => error(
            "no other call may be waiting at the cell that this mark names",
            "say in an `#[invariant]` on the object when one is, with `waiting(cell).any(|o| ..)`",
        ),
        Kind::RetiredOnce => error(
            "this node may be retired twice",
            "retire a node only in the call that took it out of the object; if that is so, say why in an `#[invariant]`",
        ),
        Kind::LinearizedOnce => error(
            "this path may pass `#[lin]` twice",
            "only a call that changes nothing may do so: put the mark on the branch in which the change succeeds",
        ),
        Kind::Result => wrong_result(program, obligation),
        Kind::Unlinked => error(
            "this node may still be reachable when it is retired",
            "first move every pointer of the object past it; if they are, say why in an `#[invariant]`",
        ),
        Kind::RetiredStayUnlinked => error("this step may make a retired node reachable", SAY_WHY),
        Kind::Leaves(Claim::Undisturbed(plain), _) => race(plain, span),
        Kind::NotFreed(usage) => freed(usage, span),
        Kind::FreedStayUnlinked => error(
            "a freed node may still be reachable after this step",
            "move every pointer of the object past a node before it is freed; if they are, say why in an `#[invariant]`",
        ),
        Kind::NotStale(usage) => stale(usage, span),
        Kind::Acyclic => error(
            "this write may make a cycle of nodes",
            "only lists without cycles are supported; if this is one, say why in an `#[invariant]`",
        ),
        Kind::SeesModifiers => error(
            "this set may hold an operation that is not a linearized modifier",
            "narrow it with `.filter(|o| lin.contains(o))`",
        ),
        Kind::ViewFollows => error(
            "no lemma says what the operations seen here do to the view",
            "state in clauses that they are all the modifiers of one key, or that there is at most one new one, \
             later than all in `vis`; or use plain `#[monotonic]`",
        ),
        Kind::Bookkeeping
        | Kind::Arrives(Claim::Bookkeeping | Claim::Undisturbed(_), _)
        | Kind::SurvivesStaleRead(Claim::Bookkeeping | Claim::Undisturbed(_))
        | Kind::Leaves(Claim::Bookkeeping, _) => error(
            "the proof lost track of a node or of `#[lin]` in this step",
            "keep pointers in plain locals, and `#[lin]` out of loops that have no shared access",
        ),
        Kind::Arrives(Claim::Fact(_), _)
        | Kind::Leaves(Claim::Fact(_), _)
        | Kind::SurvivesStaleRead(Claim::Fact(_))
        | Kind::Guess(_)
        | Kind::KeysSeparate(_)
        | Kind::Probe(_) => return None,
    })
}

/// Two plain accesses each fail against the other. In a fixed order, they are one error.
fn race(plain: Span, other: Span) -> Diagnostic {
    let help = "hold one lock around both, or make the cell atomic; if the two cannot meet, say in an \
                `#[invariant]` what each knows of the atomics that keep them apart";
    let error = Diagnostic::new(plain.min(other), "this access may be part of a data race", help);
    if plain == other {
        return error.label("two calls may be here at once, for the same place");
    }
    error.also(plain.max(other), "another call may be about to make this one")
}

fn freed(usage: PointerUse, span: Span) -> Diagnostic {
    let (message, help) = match usage {
        PointerUse::Follow | PointerUse::Publish => (
            "this node may have been freed",
            "hold a lock that keeps the node in the object while it is used, or retire nodes with crossbeam-epoch",
        ),
        PointerUse::Free => (
            "this node may be freed twice",
            "free a node only in the call that took it out of the object, and only once",
        ),
        PointerUse::Compare => (
            "this may compare a pointer to a freed node, whose address may have been given out again",
            "compare before the node can be freed, or retire nodes with crossbeam-epoch",
        ),
    };
    Diagnostic::new(span, message, help)
}

fn stale(usage: PointerUse, span: Span) -> Diagnostic {
    let verb = match usage {
        PointerUse::Follow => "follow",
        PointerUse::Compare => "compare",
        PointerUse::Free => "free or retire",
        PointerUse::Publish => "publish",
    };
    Diagnostic::new(
        span,
        format!("this may {verb} a pointer that has outlived its epoch guard"),
        "its node may be freed once the call has no guard: keep one guard from the load to here, or load the pointer again",
    )
}

fn wrong_result(program: &Program, obligation: &Obligation) -> Diagnostic {
    let is_absolute = matches!(obligation.owner, Owner::Method(method) if program.object.methods[method.0].level == Level::Absolute);
    let help = if is_absolute {
        "check where `#[lin]` is, and that an `#[invariant]` ties `abs` to what was read; \
         a method that reads several cells at different times may only be `#[monotonic]`"
    } else {
        "say in an `#[invariant]` on the loop, or between the reads, how `view` stands to what has been read so far"
    };
    let error = Diagnostic::new(obligation.span, "this result may differ from the specification's", help)
        .also(program.object.spec_of(obligation.owner).span, "the specification");
    let marks =
        program.routine(obligation.owner).function.stmts().filter(|stmt| matches!(stmt.kind, StmtKind::Lin));
    match marks.collect::<Vec<_>>()[..] {
        [mark] if mark.span != obligation.span => error.also(mark.span, "the call takes effect here"),
        _ => error,
    }
}

fn panic_message(panic: Panic) -> &'static str {
    match panic {
        Panic::IndexOutOfBounds => "this index may be out of bounds",
        Panic::MissingKey => "this key may be missing",
        Panic::NullDereference => "this pointer may be null",
        Panic::Unwrap => "this `unwrap` may fail",
        Panic::Underflow => "this may underflow",
        Panic::Overflow => "this may overflow",
        Panic::DivisionByZero => "this may divide by zero",
        Panic::Uninitialized => "this value may be uninitialized",
        Panic::InvalidOrdering => "this may be given an ordering that it cannot have",
        Panic::InvalidVariant => "this number may be that of no variant",
        Panic::Assertion => "this assertion may fail",
        Panic::Unreachable | Panic::Protocol(_) => "this code may be reached",
        Panic::UnknownMemory => {
            "this pointer may lead past the last element, or to what has not been written as a whole"
        }
        Panic::LargeTag => "this tag may not fit the node's alignment, or may be kept in an `Owned`",
        Panic::InSomeOrder => "this may panic, depending on the order of the keys, or on what `zip` asks for",
        Panic::Relock => "this call may already hold this lock",
    }
}
