//! What it means when an assertion fails.

use vislin_model::{MethodId, Owner, Panic, PointId, Span, StmtKind};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Obligation {
    pub kind: Kind,
    /// The function whose step has to meet it.
    pub owner: Owner,
    /// The statement, or else the step's shared access.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The code does not go wrong in this way.
    Safe(Panic),
    /// The specification does not panic when the call takes effect.
    SpecificationDefined,
    /// The object's clause at this place holds when the step ends.
    Invariant(Span),
    /// The same of the inferred invariant with this index.
    Guess(usize),
    /// A claim holds when the call gets to it. The point is none if the call does not wait there.
    Arrives(Claim, Option<PointId>),
    /// The step keeps a claim of another call, which waits at this point.
    Leaves(Claim, PointId),
    /// A claim holds when the call gets to it, even if the step's read gave an older value.
    SurvivesStaleRead(Claim),
    /// The result is the specification's even then.
    ResultSurvivesStaleRead,
    /// A mark that follows a read which may be stale changes nothing.
    MarkedAtWrite,
    /// The call has taken effect when it returns, or else could have returned its result without changing anything.
    Linearized,
    /// Another call waits at the cell that `#[lin]` names.
    PartnerWaits,
    /// A call that changes the state passes `#[lin]` once.
    LinearizedOnce,
    /// The result is the specification's.
    Result,
    /// The node that is being retired cannot be reached from the object.
    Unlinked,
    /// It has not been retired before.
    RetiredOnce,
    /// No node that was retired before can be.
    RetiredStayUnlinked,
    /// The node is not freed when its pointer is used so.
    NotFreed(PointerUse),
    /// No node that was freed can be reached from the object.
    FreedStayUnlinked,
    /// The pointer that is used so was not loaded under an epoch guard that has gone.
    NotStale(PointerUse),
    /// The write makes no cycle of nodes.
    Acyclic,
    /// `#[vis]` adds only linearized modifiers.
    SeesModifiers,
    /// A lemma says what the operations that the call now sees do to its view.
    ViewFollows,
    /// This modifier of the specification treats keys separately.
    KeysSeparate(MethodId),
    /// `false`, which must fail: if it does not, the step is never taken.
    Probe(PointId),
    /// The encoding's own records are in order.
    Bookkeeping,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PointerUse {
    Follow,
    Compare,
    /// To free its node, now or later.
    Free,
    Publish,
}

/// Something that is said to hold at a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    /// The user's clause at this place.
    Clause(Span),
    /// The inferred fact with this index.
    Fact(usize),
    /// No other call makes an access that conflicts with the plain one at this place, which is next.
    Undisturbed(Span),
    Bookkeeping,
}

impl PointerUse {
    /// What `stmt` does with the pointer that it [follows](StmtKind::follows).
    pub(crate) fn of(stmt: &StmtKind) -> Self {
        if stmt.frees() || matches!(stmt, StmtKind::Retire(_)) { Self::Free } else { Self::Follow }
    }
}

impl Obligation {
    /// A few words for a reader of the Boogie program.
    pub(crate) fn summary(&self) -> &'static str {
        match self.kind {
            Kind::Safe(Panic::Relock) => "the call does not hold the lock yet",
            Kind::Safe(_) => "no panic",
            Kind::SpecificationDefined => "the specification does not panic",
            Kind::Invariant(_) => "the object's clause",
            Kind::Arrives(Claim::Clause(_), _) | Kind::Leaves(Claim::Clause(_), _) => "the user's clause",
            Kind::Arrives(Claim::Fact(_), _) | Kind::Leaves(Claim::Fact(_), _) | Kind::Guess(_) => "inferred",
            Kind::SurvivesStaleRead(_) | Kind::ResultSurvivesStaleRead => "a stale value does no harm",
            Kind::MarkedAtWrite => "a modifier takes effect at a write",
            Kind::PartnerWaits => "a call waits for help",
            Kind::RetiredOnce => "a node is retired once",
            Kind::Linearized => "the call has taken effect",
            Kind::LinearizedOnce => "a modifier passes #[lin] once",
            Kind::Result => "the specification's result",
            Kind::Unlinked | Kind::RetiredStayUnlinked => "retired nodes cannot be reached",
            Kind::Arrives(Claim::Undisturbed(_), _) | Kind::Leaves(Claim::Undisturbed(_), _) => {
                "no data race"
            }
            Kind::NotFreed(_) => "the node is not freed",
            Kind::FreedStayUnlinked => "freed nodes cannot be reached",
            Kind::NotStale(_) => "the pointer has not outlived its guard",
            Kind::Acyclic => "no cycle",
            Kind::SeesModifiers => "only linearized modifiers are seen",
            Kind::ViewFollows => "a lemma applies",
            Kind::KeysSeparate(_) => "keys are separate",
            Kind::Probe(_) => "must fail",
            Kind::Arrives(Claim::Bookkeeping, _)
            | Kind::Leaves(Claim::Bookkeeping, _)
            | Kind::Bookkeeping => "bookkeeping",
        }
    }
}
