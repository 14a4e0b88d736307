//! A generated program, and the text that rustc and the front end both get.

use crate::generate::{Edits, generate};
use vislin_frontend::Edition;

/// Each program runs once with each of these for `a` and `b`.
pub const ARGUMENTS: [(u32, u8); 3] = [(1, 2), (4, 0), (7, 201)];
/// How the name of each helper method starts.
pub const HELPER: &str = "helper_";

/// All but the seed that decides which program is generated.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub edition: Edition,
    /// Use a type with a hand-written `Drop`.
    pub has_drop: bool,
}

/// A method of the object, and its helpers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    pub seed: u64,
    /// The type that it returns.
    pub result: String,
    pub body: String,
    pub helpers: String,
}

impl Options {
    pub fn year(self) -> &'static str {
        match self.edition {
            Edition::E2015 => "2015",
            Edition::E2018 => "2018",
            Edition::E2021 => "2021",
            Edition::E2024 => "2024",
        }
    }

    /// The items that all programs share.
    pub(crate) fn prelude(self) -> String {
        let noisy = if self.has_drop { include_str!("../support/noisy.rs") } else { "" };
        format!("{}{noisy}", include_str!("../support/prelude.rs"))
    }
}

impl Program {
    pub fn new(seed: u64, options: Options) -> Self {
        generate(seed, options, &Edits::default()).0
    }

    /// Its methods, of which the first is the one to run and is called `name`.
    pub fn methods(&self, name: &str) -> String {
        let Self { result, body, helpers, .. } = self;
        // rustc gets one object for a whole batch, on which the helpers' names must not clash.
        format!("pub fn {name}<'s>(&'s self, a: u32, b: u8) -> {result} {body}{helpers}")
            .replace(HELPER, &format!("{name}_"))
    }

    pub(crate) fn size(&self) -> usize {
        self.body.split_whitespace().chain(self.helpers.split_whitespace()).map(str::len).sum()
    }
}
