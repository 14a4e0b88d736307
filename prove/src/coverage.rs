//! Which program the solver is given. An object that no proof would cover gets errors instead.

use vislin_model::{Diagnostic, Memory, Program};
use vislin_weak::Cover;

pub fn cover(program: &Program) -> Result<Cover, Vec<Diagnostic>> {
    match bypassed_lock(program) {
        Some(error) => Err(vec![error]),
        None if program.object.memory == Memory::Weak => vislin_weak::cover(program),
        None => Ok(Cover::as_it_is(program)),
    }
}

fn bypassed_lock(program: &Program) -> Option<Diagnostic> {
    Some(Diagnostic::new(
        program.contention.bypassed_lock?,
        "freeing or copying a lock along with its node cannot be proved yet",
        "retire such a node with `defer_destroy`, or keep the lock in the object",
    ))
}
