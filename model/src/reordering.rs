//! A change of one ordering, in the model and in the source.

use crate::{AccessKind, Memory, Object, Ordering, SourceMap, Span, StmtKind, Suggestion};

/// The ordering at `written` becomes another. A fence that becomes `Relaxed` is gone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reordering {
    pub written: Span,
    pub from: Ordering,
    pub to: Ordering,
    pub is_of_fence: bool,
}

impl Reordering {
    /// Each way to make one written ordering of a method a step weaker, in the order of the source.
    pub fn weakenings(object: &Object) -> Vec<Self> {
        use Ordering::{AcqRel, Acquire, Relaxed, Release, SeqCst};
        let mut all = Vec::new();
        for stmt in object.methods.iter().flat_map(|method| method.code.stmts()) {
            let below_seq_cst = match stmt.kind {
                StmtKind::Access { kind: AccessKind::Load(_), .. } => [Acquire; 2],
                StmtKind::Access { kind: AccessKind::Store(_), .. } => [Release; 2],
                _ => [AcqRel, Acquire],
            };
            for (order, below_seq_cst) in stmt.kind.orders().into_iter().zip(below_seq_cst) {
                let weaker = match order.ordering {
                    SeqCst => vec![below_seq_cst],
                    AcqRel => vec![Acquire, Release],
                    Acquire | Release => vec![Relaxed],
                    Relaxed => Vec::new(),
                };
                let (from, is_of_fence) = (order.ordering, matches!(stmt.kind, StmtKind::Fence(_)));
                all.extend(
                    weaker
                        .into_iter()
                        .filter_map(|to| Some(Self { written: order.written?, from, to, is_of_fence })),
                );
            }
        }
        // A word that serves both a load and an update takes what suits the load.
        all.sort_by_key(|change| (change.written, change.to as u8));
        all.dedup_by(|later, first| later == first || later.written == first.written && later.from == SeqCst);
        all
    }

    pub fn apply(self, stmt: &mut StmtKind) {
        let orders = stmt.orders_mut().into_iter().filter(|order| order.written == Some(self.written));
        orders.for_each(|order| order.ordering = self.to);
    }

    /// For a weakening. The object's runs are then those of weak memory.
    pub fn applied_to(self, mut object: Object) -> Object {
        let blocks = object.methods.iter_mut().flat_map(|method| &mut method.code.blocks);
        blocks.flat_map(|block| &mut block.stmts).for_each(|stmt| self.apply(&mut stmt.kind));
        Object { memory: Memory::Weak, ..object }
    }

    pub fn drops_fence(self) -> bool {
        self.is_of_fence && self.to == Ordering::Relaxed
    }

    /// None if the ordering is not written under its own name, or if no word can say the new one.
    pub fn suggestion(self, sources: &SourceMap, message: String) -> Option<Suggestion> {
        let (word, to) = (self.from.to_string(), self.to);
        sources.text(self.written).strip_suffix(&word).filter(|_| !self.drops_fence())?;
        let span = Span { start: self.written.end - word.len(), ..self.written };
        let text = &sources.file(span.file).text;
        // A bare name was imported, and the new one may not have been.
        let replacement = match text.get(..span.start)?.trim_end().ends_with("::") {
            true => to.to_string(),
            false if text.contains("core::sync") => format!("core::sync::atomic::Ordering::{to}"),
            false => format!("std::sync::atomic::Ordering::{to}"),
        };
        Some(Suggestion { span, replacement, message })
    }
}
