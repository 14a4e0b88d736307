//! The text of both renderings, with no solver. Run with `BLESS=1` to accept a change.

use std::path::Path;
use vislin_codegen::{Input, Kind, Rendering};
use vislin_model::Program;

fn render(example: &str, rendering: fn(Input) -> Rendering) -> Rendering {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../examples/{example}.rs"));
    let mut lowered = vislin_frontend::lower(&vislin_frontend::Input::single_file(&path));
    let program = Program::new(lowered.objects.remove(0).object.unwrap());
    rendering(Input {
        program: &program,
        sources: &lowered.sources,
        facts: &[],
        invariants: &[],
        try_keys: true,
        command: "boogie",
    })
}

/// The prelude is left out, since it has its own files.
fn compare(name: &str, rendering: &Rendering) {
    let text = &rendering.text[rendering.text.find("// ---------- The object").unwrap()..];
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden").join(name);
    if std::env::var_os("BLESS").is_some() {
        std::fs::write(&path, text).unwrap();
    }
    let golden = std::fs::read_to_string(&path).unwrap();
    let difference = golden.lines().zip(text.lines()).find(|(old, new)| old != new);
    assert!(golden == text, "{name} changed: {difference:#?}");
}

#[test]
fn map_as_steps() {
    compare("ArrayMap.steps.bpl", &render("array_map", vislin_codegen::steps));
}

#[test]
fn map_in_civl() {
    compare("ArrayMap.civl.bpl", &render("array_map", vislin_codegen::civl));
}

#[test]
fn every_assertion_has_an_obligation() {
    for example in ["linked_queue", "paper_map", "sorted_set"] {
        for rendering in [render(example, vislin_codegen::steps), render(example, vislin_codegen::civl)] {
            let is_check = |line: &str| {
                ["assert ", "requires ", "invariant "].iter().any(|word| line.trim_start().starts_with(word))
            };
            let checks = (1..).zip(rendering.text.lines()).filter(|(_, line)| is_check(line));
            // The template's own: a method's loop ends only when it has returned.
            for (number, line) in checks.filter(|(_, line)| !line.ends_with("at == -1;")) {
                assert!(rendering.obligations.contains_key(&number), "{example}: {line}");
            }
            assert!(rendering.obligations.values().any(|obligation| obligation.kind == Kind::Result));
        }
    }
}
