//! Makes one ordering a step weaker, or drops one fence.

use super::mutants::Mutant;
use crate::support::Case;
use vislin_model::{Memory, Reordering};

pub fn mutants(text: &str) -> Vec<Mutant> {
    let Case { program, sources } = Case::from_text(text);
    let mutant = |change: Reordering| match change.suggestion(&sources, String::new()) {
        Some(edit) => Mutant {
            kind: format!("{} to {}", change.from, change.to),
            range: edit.span.start..edit.span.end,
            replacement: edit.replacement,
        },
        None => {
            let start = text[..change.written.start].rfind("fence(").unwrap();
            let replacement = "std::sync::atomic::compiler_fence".into();
            Mutant { kind: "dropped fence".into(), range: start..start + "fence".len(), replacement }
        }
    };
    let changes = Reordering::weakenings(&program.object).into_iter();
    changes.filter(|_| program.object.memory == Memory::Weak).map(mutant).collect()
}
