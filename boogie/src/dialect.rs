//! The flags that each version of Boogie takes.

use std::ffi::OsString;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dialect {
    /// Boogie 2.4, as Debian ships it.
    V2,
    /// Boogie 3. Its CIVL is another language, so it checks only the step rendering.
    V3,
}

/// Boogie 2.4 gives Z3 these by itself. Without them the lists take up to twice as long.
const SET_BY_BOOGIE_2: [&str; 10] = [
    "-proverOpt:O:auto_config=false",
    "-proverOpt:O:nnf.sk_hack=true",
    "-proverOpt:O:smt.case_split=3",
    "-proverOpt:O:smt.qi.eager_threshold=100",
    "-proverOpt:O:smt.mbqi=false",
    "-proverOpt:O:smt.phase_selection=0",
    "-proverOpt:O:smt.restart_strategy=0",
    "-proverOpt:O:smt.restart_factor=1.5",
    "-proverOpt:O:smt.delay_units=true",
    "-proverOpt:O:smt.arith.random_initial_value=true",
];

impl Dialect {
    /// The flags that decide what a program means and whether it verifies.
    pub(crate) fn flags(self, civl: bool) -> Vec<&'static str> {
        let mut flags = match self {
            Self::V2 => vec!["-nologo", "-noinfer", "-typeEncoding:m", "-useArrayTheory"],
            // Those four are the defaults in Boogie 3, which has dropped three of them.
            Self::V3 => SET_BY_BOOGIE_2.to_vec(),
        };
        // To tell two maps apart, Z3 makes up a key. A clause about every key then names more maps,
        // and so on without end. No proof needs this, as clauses compare collections key by key.
        flags.push("-proverOpt:O:smt.array.extensional=false");
        if civl {
            // Layer 0 holds the atomic accesses, which have no body to check.
            flags.push("-trustLayersUpto:0");
        }
        flags
    }

    /// The flag that names the solver.
    pub(crate) fn solver_flag(self, z3: &Path) -> OsString {
        // Boogie 2 knows `PROVER_PATH` too, but would then ask another Z3 for its version.
        // Debian's launcher passes a `/z3exe` of its own first; the last one counts.
        let mut flag = OsString::from(match self {
            Self::V2 => "-z3exe:",
            Self::V3 => "-proverOpt:PROVER_PATH=",
        });
        flag.push(z3);
        flag
    }
}

/// The command that verifies an emitted file, without the file's name.
pub fn command_line(dialect: Dialect, civl: bool) -> String {
    [vec!["boogie"], dialect.flags(civl)].concat().join(" ")
}
