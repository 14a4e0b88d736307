//! The probe that the examples pass, in `cli/tests/cases`, does find a step from which `false` follows.

mod support;

use std::collections::BTreeSet;
use support::{example, options, program, tools};
use vislin_prove::{Engine, Prover};

#[test]
fn a_step_that_cannot_be_taken_is_found() {
    let source = example("array_map");
    let dir = tempfile::tempdir().unwrap();
    let file = dir.path().join("map.rs");
    std::fs::write(&file, source.replacen("key < self.table.len()", "key < self.table.len() && key < 0", 1))
        .unwrap();
    let (program, sources) = program(&file);
    let vacuous = Prover::new(&program, &sources).vacuous_steps(&tools(), &options(Engine::Steps)).unwrap();
    assert_eq!(vacuous, BTreeSet::from([program.point(program.methods[0].steps[0].from).span]));
}
