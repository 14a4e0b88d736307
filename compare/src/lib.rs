//! A second opinion on the front end. The prover and the search share one model, so neither can
//! tell when that model is not what the Rust means. rustc can.
//!
//! [`Program::new`] generates a program from a seed. [`read`] compiles and runs a batch of them,
//! and lowers them too. [`Readings::verdict`] runs the model, and compares the result, the panic,
//! and each lock, unlock and atomic access. [`shrink`] makes a program that went wrong smaller.

mod compiled;
mod generate;
mod interpret;
mod lowered;
mod object;
mod program;
mod shrink;
mod tally;
mod trace;
mod verdict;

pub use lowered::{NoModel, crate_text};
pub use program::{Options, Program};
pub use shrink::shrink;
pub use tally::{Reasons, Tally};
pub use trace::{Action, Ending, Event, Mismatch, Trace};
pub use verdict::{Difference, Readings, Verdict, read};
use vislin_frontend::Edition;

const EDITIONS: [Edition; 4] = [Edition::E2015, Edition::E2018, Edition::E2021, Edition::E2024];

/// The edition of a seed, unless one is asked for.
pub fn edition_of(seed: u64) -> Edition {
    EDITIONS[(seed % 4) as usize]
}

/// Splits seeds into batches of one edition, each of which is for one run of rustc.
pub fn batches(
    seeds: std::ops::Range<u64>,
    edition: Option<Edition>,
    size: usize,
) -> Vec<(Edition, Vec<u64>)> {
    let mut batches = Vec::new();
    for wanted in EDITIONS {
        let seeds: Vec<u64> =
            seeds.clone().filter(|&seed| edition.unwrap_or(edition_of(seed)) == wanted).collect();
        batches.extend(seeds.chunks(size).map(|seeds| (wanted, seeds.to_vec())));
    }
    batches
}
