// ---------- The abstract execution

// The sequential specification. An object's program says what these are for its own.
type State;
const State.initial: State;
function State.after(s: State, l: Label): State;
function State.admits(s: State, l: Label): bool;  // in s, the specification gives the label's result
function {:inline} State.changes(s: State, l: Label): bool { State.after(s, l) != s }

// Run the operations of q that are in `seen`, in order, from the initial state. The run is legal
// if `seen` holds nothing else, and each of them gets the result that its label records.
function Replay.state(q: Lin, seen: OpSet): State;
function Replay.legal(q: Lin, seen: OpSet): bool;
function {:inline} Replays(q: Lin, seen: OpSet, s: State): bool { Replay.legal(q, seen) && Replay.state(q, seen) == s }

// `seen` holds every operation of q.
function Sees(seen: OpSet, q: Lin): bool;

// The levels. `start` is the modifiers that had been linearized when the call began, and `point`
// is those that come before it in the end. All that had returned by then, and all that those saw,
// is in `start`.
function {:inline} Level.absolute(start: Lin, point: Lin, seen: OpSet): bool {
  Lin.prefix(start, point) && seen == Lin.ops(point)
}
function {:inline} Level.monotonic(start: Lin, point: Lin, seen: OpSet): bool {
  Lin.prefix(start, point) && Sees(seen, start)
}

// What a call sees explains its result.
function {:inline} Explains(point: Lin, seen: OpSet, l: Label): bool {
  Replay.legal(point, seen) && State.admits(Replay.state(point, seen), l)
}
function {:inline} Modifies(point: Lin, seen: OpSet, l: Label): bool { State.changes(Replay.state(point, seen), l) }

function {:inline} Lemma.replay.empty(): bool { Replays(Lin.empty, Lin.ops(Lin.empty), State.initial) }
// lemma
axiom Lemma.replay.empty();

function {:inline} Lemma.replay.overlook(q: Lin, o: Op, l: Label, seen: OpSet): bool {
  !Lin.ops(q)[o] && Replay.legal(q, seen) ==> Replays(Lin.append(q, o, l), seen, Replay.state(q, seen))
}
// lemma
axiom (forall q: Lin, o: Op, l: Label, seen: OpSet :: {Lin.append(q, o, l), Replay.legal(q, seen)}
  Lemma.replay.overlook(q, o, l, seen));

function {:inline} Lemma.replay.see(q: Lin, o: Op, l: Label, seen: OpSet): bool {
  !Lin.ops(q)[o] && Explains(q, seen, l)
    ==> Replays(Lin.append(q, o, l), seen[o := true], State.after(Replay.state(q, seen), l))
}
// lemma
axiom (forall q: Lin, o: Op, l: Label, seen: OpSet :: {Lin.append(q, o, l), Replay.legal(q, seen)}
  Lemma.replay.see(q, o, l, seen));

function {:inline} Lemma.sees.prefix(p: Lin, q: Lin): bool { Lin.prefix(p, q) ==> Sees(Lin.ops(q), p) }
// lemma
axiom (forall p: Lin, q: Lin :: {Sees(Lin.ops(q), p)} Lemma.sees.prefix(p, q));

function {:inline} Lemma.sees.another(seen: OpSet, o: Op, q: Lin): bool { Sees(seen, q) ==> Sees(seen[o := true], q) }
// lemma
axiom (forall seen: OpSet, o: Op, q: Lin :: {Sees(seen[o := true], q)} Lemma.sees.another(seen, o, q));
