//! Notes on memory must cost a proof nothing unless they matter to it. This needs no solver.

use vislin_cases::{Case, Suite};
use vislin_codegen::Input;
use vislin_model::{Note, Object, Program, SourceMap, StmtKind};

/// The guesses, and how many obligations there are without them.
fn cost(object: Object, sources: &SourceMap) -> (Vec<vislin_model::Fact>, usize) {
    let program = Program::new(object);
    let facts = vislin_infer::candidates(&program, vislin_infer::Retirement::Evident);
    let input =
        Input { program: &program, sources, facts: &[], invariants: &[], try_keys: false, command: "" };
    let count = vislin_codegen::steps(input).obligations.len();
    (facts, count)
}

#[test]
fn notes_add_no_guess_and_no_obligation() {
    let mut compared = 0;
    for case in Case::all().filter(|case| matches!(case.suite, Suite::Examples | Suite::Proved)) {
        if !case.text().contains("crossbeam_epoch") {
            continue;
        }
        let lowered = vislin_frontend::lower(&vislin_frontend::Input::single_file(case.try_file().unwrap()));
        for object in lowered.objects.into_iter().map(|found| found.object.unwrap()) {
            if object.code().flat_map(|code| code.stmts()).any(|stmt| stmt.kind.frees()) {
                continue;
            }
            let mut bare = object.clone();
            for block in bare.methods.iter_mut().flat_map(|method| &mut method.code.blocks) {
                // Without these two, no pointer would be loaded under a guard.
                block.stmts.retain(|stmt| match &stmt.kind {
                    StmtKind::Note(note) => matches!(note, Note::Pin | Note::Unpin),
                    _ => true,
                });
            }
            let (noted, bare) = (cost(object, &lowered.sources), cost(bare, &lowered.sources));
            assert!(noted == bare, "{case}: {} and {} guesses", noted.0.len(), bare.0.len());
            compared += 1;
        }
    }
    assert!(compared > 0);
}
