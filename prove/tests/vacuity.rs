//! `false` cannot be derived in any procedure that is generated for an example.

mod support;

use std::collections::BTreeSet;
use support::{examples, options, program, tools};
use vislin_prove::{Engine, Prover};

#[test]
fn every_step_of_every_example_can_be_taken() {
    let files = std::fs::read_dir(examples()).unwrap().map(|entry| entry.unwrap().path());
    let files: Vec<_> =
        files.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect();
    assert!(files.len() >= 12);
    for file in files {
        let (program, sources) = program(&file);
        let vacuous =
            Prover::new(&program, &sources).vacuous_steps(&tools(), &options(Engine::Steps)).unwrap();
        assert_eq!(vacuous, BTreeSet::new(), "in {}", file.display());
    }
}

#[test]
fn a_step_that_cannot_be_taken_is_found() {
    let source = std::fs::read_to_string(examples().join("array_map.rs")).unwrap();
    let dir = tempfile::tempdir().unwrap();
    let file = dir.path().join("map.rs");
    std::fs::write(&file, source.replacen("key < self.table.len()", "key < self.table.len() && key < 0", 1))
        .unwrap();
    let (program, sources) = program(&file);
    let vacuous = Prover::new(&program, &sources).vacuous_steps(&tools(), &options(Engine::Steps)).unwrap();
    assert_eq!(vacuous, BTreeSet::from([program.methods[0].steps[0].from]));
}
