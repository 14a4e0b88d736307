//! Each test breaks an example in one place. The prover, with no help from the search for
//! counterexamples, must say what is wrong and where, and CIVL must reject the same program.

mod support;

use support::{options, program, tools};
use vislin_prove::{Engine, Prover, Verdict};

/// `place` is how the text of the error's primary span starts.
fn fails(example: &str, edits: &[(&str, &str)], message: &str, place: &str) {
    let mut source = support::example(example);
    for (from, to) in edits {
        assert!(source.contains(from), "{example} has no `{from}`");
        source = source.replacen(from, to, 1);
    }
    let dir = tempfile::tempdir().unwrap();
    let file = dir.path().join("broken.rs");
    std::fs::write(&file, source).unwrap();
    let (program, sources) = program(&file);
    let prover = Prover::new(&program, &sources);

    let verdict = prover.prove(&tools(), &options(Engine::Steps), &|_| {}).unwrap().verdict;
    let Verdict::Unproved(errors) = verdict else { panic!("expected errors, but got {verdict:?}") };
    let found: Vec<_> =
        errors.iter().map(|error| (&error.message, sources.text(error.primary.span))).collect();
    assert!(found.iter().any(|(said, at)| said.contains(message) && at.starts_with(place)), "{found:#?}");
    assert!(errors.iter().all(|error| !error.help.is_empty()));
    if !message.starts_with("no call of") {
        assert_ne!(
            prover.check_alone(&tools(), &options(Engine::Civl)).unwrap(),
            vislin_prove::Alone::Verifies,
            "CIVL verifies it"
        );
    }
}

macro_rules! cases {
    ($($name:ident: $example:literal, [$($from:literal => $to:literal),+] $message:literal at $place:literal;)+) => {
        $(#[test]
        fn $name() {
            fails($example, &[$(($from, $to)),+], $message, $place);
        })+
    };
}

cases! {
    // Results
    get_reads_another_cell: "array_map", ["self.table[key].load(SeqCst)\n" => "self.table[0].load(SeqCst)\n"]
        "this result may differ from the specification's" at "self.table[0]";
    has_answers_the_opposite: "array_map", ["return true" => "return false"]
        "this result may differ" at "return false";
    has_marked_absolute: "array_map",
        ["#[monotonic]" => "#[absolute]", "return true" => "#[lin] return true", "        false\n" => "#[lin] false\n",
         "#[invariant(view.slots.len() == abs.slots.len())]" => "",
         "#[invariant((0..key).all(|i| view.slots[i] != value))]" => "#[invariant((0..key).all(|i| abs.slots[i] != value))]",
         "#[invariant((key..self.table.len()).all(|i| view.slots[i] == abs.slots[i]))]" => ""]
        "another thread's `put` can break this clause" at "(0..key)";
    len_marked_absolute: "linked_queue",
        ["#[monotonic]" => "#[absolute]", "view.items" => "abs.items", "return count" => "#[lin] return count"]
        "another thread's `pop` can break this clause" at "abs.items.len()";
    len_starts_at_one: "linked_queue", ["let mut count = 0" => "let mut count = 1"]
        "this clause may not hold when the call gets here" at "view.items.len()";
    len_without_its_clause: "linked_queue", ["#[invariant(view.items.len() == count + chain(node.next).count())]" => ""]
        "this result may differ" at "return count";
    pop_returns_the_sentinel: "linked_queue", ["Some(unsafe { next.deref() }" => "Some(unsafe { head.deref() }"]
        "this result may differ" at "return Some";
    sum_counts_twice: "striped_counter", ["sum += cell" => "sum += 2 * cell"]
        "this clause may not hold" at "view.total";
    len_does_not_look_again: "tickets", ["self.sent.load(SeqCst) == sent" => "received <= sent"]
        "this result may differ" at "return sent - received";

    // Marks
    put_has_no_mark: "array_map", ["#[lin]\n        self.table[key].swap" => "self.table[key].fetch_add(0, SeqCst); self.table[key].swap"]
        "this path returns without `#[lin]`" at "self.table[key].swap";
    empty_pop_has_no_mark_and_no_right_result: "linked_queue", ["#[lin]\n                return None" => "return Some(7)"]
        "this path returns without `#[lin]`" at "return Some(7)";
    send_has_two_marks: "tickets", ["self.sent.fetch_add(1, SeqCst);" => "self.sent.fetch_add(1, SeqCst); #[lin] self.sent.fetch_add(1, SeqCst);"]
        "may pass `#[lin]` twice" at "#[lin]";
    receive_reads_and_then_modifies: "tickets", ["let received = self.received.load(SeqCst);\n            if" => "#[lin] let received = self.received.load(SeqCst);\n            if"]
        "may pass `#[lin]` twice" at "#[lin]";
    mark_comes_before_the_write: "array_map", ["#[lin]\n        self.table[key].swap" => "#[lin] let _ = self.table[key].load(SeqCst); self.table[key].swap"]
        "this clause is not kept by this step" at "(0..self.table.len())";
    mark_comes_after_the_write: "tickets", ["#[lin]\n        self.sent.fetch_add(1, SeqCst);" => "self.sent.fetch_add(1, SeqCst); #[lin] let _ = self.sent.load(SeqCst);"]
        "this clause is not kept by this step" at "abs.waiting";
    mark_is_on_the_failed_exchange: "treiber_stack", ["#[lin]\n                Ok(_) => break,\n                Err" => "Ok(_) => break,\n #[lin] Err"]
        "this path returns without `#[lin]`" at "loop";

    // The object's clauses
    put_writes_another_value: "array_map", ["swap(value" => "swap(value / 2"]
        "this clause is not kept by this step" at "(0..self.table.len())";
    table_starts_full: "array_map", ["AtomicU64::new(0)" => "AtomicU64::new(1)"]
        "this clause does not hold after `new`" at "(0..self.table.len())";
    table_starts_short: "array_map", ["(0..size)" => "(1..size)"]
        "this clause does not hold after `new`" at "abs.slots.len()";
    tail_starts_null: "linked_queue", ["tail: Atomic::from(sentinel)" => "tail: Atomic::null()"]
        "this clause does not hold after `new`" at "!self.head.is_null()";
    invariant_is_unsatisfiable: "tickets", ["== self.sent)]" => "== self.sent && self.sent < self.received)]"]
        "this clause does not hold after `new`" at "abs.waiting";
    remove_forgets_to: "sharded_set", ["shard.remove(&key)" => "shard.contains(&key)"]
        "this clause is not kept by this step" at "forall";
    insert_takes_the_first_shard: "sharded_set", ["self.shards[self.index(key)].write().unwrap().insert" => "self.shards[0].write().unwrap().insert"]
        "this clause is not kept by this step" at "forall";

    // Panics
    key_may_be_the_length: "array_map", ["key < self.table.len()" => "key <= self.table.len()"]
        "this index may be out of bounds" at "self.table[key]";
    scan_runs_over: "array_map", ["for key in 0..self" => "for key in 0..=self"]
        "this index may be out of bounds" at "self.table[key]";
    len_starts_past_the_sentinel: "linked_queue", ["let mut node = self.head.load(SeqCst, guard);" => "let mut node = unsafe { self.head.load(SeqCst, guard).deref() }.next.load(SeqCst, guard);"]
        "this pointer may be null" at "node.deref()";
    len_subtracts_the_wrong_way: "tickets", ["return sent - received" => "return received - sent"]
        "this may underflow" at "received - sent";
    there_may_be_no_shard: "sharded_set", ["#[invariant(self.shards.len() > 0)]" => ""]
        "this may divide by zero" at "key % self";
    specification_panics: "array_map", ["self.slots[key]\n" => "self.slots[key + 1]\n"]
        "the specification may panic here" at "#[lin]";

    // The heap
    tail_is_left_on_the_retired_node: "linked_queue", ["let _ = self.tail.compare_exchange(head, next, SeqCst, SeqCst, guard);" => ""]
        "may still be reachable when it is retired" at "guard.defer_destroy(head)";
    the_wrong_node_is_retired: "treiber_stack", ["defer_destroy(top)" => "defer_destroy(self.top.load(Ordering::SeqCst, guard))"]
        "may still be reachable when it is retired" at "guard.defer_destroy";
    tail_is_stored_blindly: "linked_queue", ["let _ = self.tail.compare_exchange(tail, node, SeqCst, SeqCst, guard);" => "self.tail.store(node, SeqCst);"]
        "may make a retired node reachable" at "self.tail.store";
    node_links_to_itself: "linked_queue", ["link.compare_exchange(next, node" => "link.compare_exchange(next, tail"]
        "may make a cycle of nodes" at "link.compare_exchange";

    // Locks
    walk_lets_go_too_soon: "sorted_set", ["held = node.lock.lock().unwrap();" => "drop(held); held = node.lock.lock().unwrap();"]
        "may still be reachable when it is retired" at "guard.defer_destroy(next)";

    // Vacuity
    put_cannot_be_called: "array_map", ["key < self.table.len()" => "key < self.table.len() && self.table.len() == 0"]
        "no call of `put` can meet its `#[requires]`" at "key <";
    new_cannot_be_called: "sharded_set", ["#[requires(shards > 0)]" => "#[requires(shards > 0 && shards < 1)]"]
        "no call of `new` can meet its `#[requires]`" at "shards > 0";
}
