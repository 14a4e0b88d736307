//! Decides what makes a proof about interleavings hold under weak orderings. Internal to `cargo verify`:
//! no stable API.
//!
//! This is trusted. docs/orderings.md has the argument for each rule. Call [`cover`]: it picks [`Tactics`],
//! has [`walk`] follow every path and note what each call knows, has [`judge`] weigh those notes, and has
//! [`instrument`] add the checks that they rest on.

mod causes;
mod errors;
mod findings;
mod instrument;
mod judge;
mod separation;
mod tactics;
mod unread;
mod walk;

pub use separation::Apart;

use findings::Need;
use std::collections::BTreeSet;
use tactics::Tactics;
use vislin_model::{Diagnostic, Fact, Memory, Object, Order, Program, Span};

/// A check may add a step, and so call for another check. It seldom does.
const MOST_PASSES: usize = 4;

/// If `program` is proved, and with no fact that `apart` forbids, then the object is right under its orderings.
#[derive(Clone, Debug)]
pub struct Cover {
    pub program: Program,
    pub apart: Vec<Apart>,
    /// Facts that the added checks may need. They have to be proved, as any guess has.
    pub guesses: Vec<Fact>,
    /// What stood in the way of plainer tactics, if this cover's ask more of the code than it has to keep.
    alternatives: Vec<Diagnostic>,
    /// Where they ask that.
    ventured: Vec<Span>,
}

impl Cover {
    /// Equal for two covers of one object if the proof of either is a proof of the other.
    pub fn task(&self) -> String {
        let mut object = Object { memory: Memory::Weak, ..self.program.object.clone() };
        let blocks = object.methods.iter_mut().flat_map(|method| &mut method.code.blocks);
        let orders = blocks.flat_map(|block| &mut block.stmts).flat_map(|stmt| stmt.kind.orders_mut());
        orders.for_each(|order| *order = Order::SEQ_CST);
        format!("{:?}", (object, &self.program.weakness, &self.apart))
    }

    /// For a program that needs nothing added.
    pub fn as_it_is(program: &Program) -> Self {
        Self {
            program: program.clone(),
            apart: Vec::new(),
            guesses: Vec::new(),
            alternatives: Vec::new(),
            ventured: Vec::new(),
        }
    }

    /// What to tell the user if the proof fails with these errors.
    pub fn explain(&self, mut errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
        errors.retain(|error| self.alternatives.is_empty() || !self.ventured.contains(&error.primary.span));
        [self.alternatives.clone(), errors].concat()
    }
}

/// Takes the first tactics that do. If none do, it gives the errors of those that came closest.
pub fn cover(program: &Program) -> Result<Cover, Vec<Diagnostic>> {
    let object = unread::without_unread_cells(program.object.clone());
    let mut fewest: Option<Vec<Diagnostic>> = None;
    for tactics in Tactics::all(&object) {
        match cover_with(&object, &tactics) {
            Ok(cover) if !tactics.is_bold() => return Ok(cover),
            Ok(cover) => {
                let ventured = tactics.ventures(&object);
                return Ok(Cover { alternatives: fewest.unwrap_or_default(), ventured, ..cover });
            }
            Err(errors) if fewest.as_ref().is_none_or(|fewest| errors.len() < fewest.len()) => {
                fewest = Some(errors)
            }
            Err(_) => {}
        }
    }
    Err(fewest.unwrap_or_default())
}

/// The last pass is over the very program that is proved, and finds each of its needs met.
fn cover_with(original: &Object, tactics: &Tactics) -> Result<Cover, Vec<Diagnostic>> {
    let object = tactics.recast(original);
    let mut met: BTreeSet<Need> = BTreeSet::new();
    let mut cells = causes::Cells::default();
    for _ in 0..MOST_PASSES {
        let program = instrument::program(object.clone(), &met, &cells);
        let findings =
            walk::walk(&program, tactics, &mut cells).ok_or_else(|| vec![errors::too_many_paths(&object)])?;
        let ruling = judge::judge(&program, tactics, &findings)?;
        if ruling.needs.is_subset(&met) {
            let unmet = errors::unmet(&ruling);
            let guesses = instrument::guesses(&program);
            let cover = Cover {
                program,
                apart: ruling.apart,
                guesses,
                alternatives: Vec::new(),
                ventured: Vec::new(),
            };
            return if unmet.is_empty() { Ok(cover) } else { Err(unmet) };
        }
        met.extend(ruling.needs);
    }
    Err(vec![errors::too_many_paths(&object)])
}
