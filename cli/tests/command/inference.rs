//! Objects with no clause and no mark, and `--suggest`.

use crate::support::*;
use serde_json::Value;
use std::fs;

fn example(name: &str) -> String {
    fs::read_to_string(checkout().join(format!("examples/{name}.rs"))).unwrap()
}

fn bare(name: &str) -> String {
    vislin_cases::without_clauses(&example(name))
}

/// Each edit that `--suggest` gives for `text`: where it starts, and what it puts there.
fn suggestions(text: &str) -> Vec<(usize, String)> {
    let run = Sandbox::with("object.rs", text).json(&["object.rs", "--suggest", "--engine=boogie"]).exits(0);
    let edit = |warning: &Value| {
        let children = warning["message"]["children"].as_array().unwrap();
        let span = &children.last().unwrap()["spans"][0];
        let start = span["byte_start"].as_u64().unwrap_or_else(|| panic!("a warning has no edit\n{run}"));
        (start as usize, span["suggested_replacement"].as_str().unwrap().to_owned())
    };
    run.messages("compiler-message").iter().map(edit).collect()
}

fn pasted(text: &str, edits: &[(usize, String)]) -> String {
    let (mut text, mut edits) = (text.to_owned(), edits.to_vec());
    edits.sort_by_key(|(start, _)| *start);
    edits.iter().rev().for_each(|(start, attribute)| text.insert_str(*start, attribute));
    text
}

#[test]
fn the_examples_are_proved_with_every_clause_and_mark_taken_out() {
    for name in vislin_cases::PROVED_BARE {
        assert_ne!(bare(name), example(name));
        Sandbox::with("object.rs", bare(name)).verify(&["object.rs", "--no-cache"]).exits(0).says("by CIVL");
    }
}

#[test]
fn what_is_suggested_can_be_pasted_and_leaves_nothing_to_infer() {
    for (name, clauses, marks) in [("linked_queue", 6, 2), ("sharded_map", 3, 0), ("treiber_stack", 1, 0)] {
        let (text, edits) = (bare(name), suggestions(&bare(name)));
        let count = |start: &str| edits.iter().filter(|(_, attribute)| attribute.starts_with(start)).count();
        assert_eq!((count("#[invariant("), count("#[lin]")), (clauses, marks), "{name}: {edits:?}");
        assert_eq!(suggestions(&pasted(&text, &edits)), [], "{name}");
    }
}

#[test]
fn what_is_written_is_kept_and_the_rest_is_filled_in() {
    let text = replaced(&example("two_lock_queue"), "#[invariant(reach(self.head, self.tail))]\n", "");
    let edits: Vec<String> = suggestions(&text).into_iter().map(|(_, attribute)| attribute).collect();
    assert_eq!(edits, ["#[invariant(reach(self.head, self.tail))]\n"]);

    let wrong = replaced(COUNTER, "abs.value == self.value", "self.value < 2");
    Sandbox::with("object.rs", wrong).verify(&["object.rs"]).exits(1).says("self.value < 2");
}

#[test]
fn a_proof_that_fails_shows_the_guesses_that_held() {
    let text =
        replaced(&bare("tickets"), "return sent - received;", "return sent - received + sent / 1000 / 1000;");
    let run = Sandbox::with("object.rs", text).verify(&["object.rs", "--timeout=10"]).exits(1);
    run.says("these guesses held").says("#[invariant(abs.waiting + self.received == self.sent)]");
}
