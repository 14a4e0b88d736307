// ---------- Seeing the writers of a cell

function Lin.length(q: Lin): int;
function Lin.position(q: Lin, o: Op): int;
function Lin.label(q: Lin, o: Op): Label;
function {:inline} Lin.before(q: Lin, a: Op, b: Op): bool {
  Lin.ops(q)[a] && Lin.ops(q)[b] && Lin.position(q, a) < Lin.position(q, b)
}

// definition
axiom (forall q: Lin, o: Op, l: Label :: {Lin.append(q, o, l)} Lin.length(Lin.append(q, o, l)) == Lin.length(q) + 1);
// definition
axiom (forall q: Lin, o: Op, l: Label, p: Op :: {Lin.position(Lin.append(q, o, l), p)}
  Lin.position(Lin.append(q, o, l), p) == (if p == o then Lin.length(q) else Lin.position(q, p)));
// definition
axiom (forall q: Lin, o: Op, l: Label, p: Op :: {Lin.label(Lin.append(q, o, l), p)}
  Lin.label(Lin.append(q, o, l), p) == (if p == o then l else Lin.label(q, p)));

function {:inline} Lemma.position.bound(q: Lin, o: Op): bool { Lin.ops(q)[o] ==> Lin.position(q, o) < Lin.length(q) }
// lemma
axiom (forall q: Lin, o: Op :: {Lin.position(q, o)} Lemma.position.bound(q, o));

function {:inline} Lemma.legal.within(q: Lin, seen: OpSet, o: Op): bool { Replay.legal(q, seen) && seen[o] ==> Lin.ops(q)[o] }
// lemma
axiom (forall q: Lin, seen: OpSet, o: Op :: {Replay.legal(q, seen), seen[o]} Lemma.legal.within(q, seen, o));

// Each operation of q changed the state. That holds of `lin`, which leaves out the read-only ones.
function Lin.modifiers(q: Lin): bool;
// definition
axiom Lin.modifiers(Lin.empty);
// definition
axiom (forall q: Lin, o: Op, l: Label :: {Lin.modifiers(Lin.append(q, o, l))}
  Lin.modifiers(Lin.append(q, o, l)) <==> Lin.modifiers(q) && Modifies(q, Lin.ops(q), l));

// An object's program assumes the three lemmas below where it needs them.

function {:inline} Lemma.sees.more(seen: OpSet, more: OpSet, q: Lin): bool {
  Sees(seen, q) && (forall o: Op :: {seen[o]} {more[o]} seen[o] ==> more[o]) ==> Sees(more, q)
}

// Seeing an operation that is later than all those seen so far applies it to the view.
function {:inline} Lemma.see.later(q: Lin, seen: OpSet, w: Op): bool {
  Lin.ops(q)[w] && (forall o: Op :: {seen[o]} seen[o] ==> Lin.before(q, o, w)) && Explains(q, seen, Lin.label(q, w))
    ==> Replays(q, seen[w := true], State.after(Replay.state(q, seen), Lin.label(q, w)))
}

// A specification may treat keys separately. Then `State.agree(s, t, k)` is an equivalence for each
// k, a modifier leaves every key but its own alone, and all that it does depends on its own alone.
const State.separate: bool;
function Label.key(l: Label): int;
function State.agree(s: State, t: State, k: int): bool;

// `more` is `seen` and all of the modifiers of key k.
function {:inline} Adds.key(q: Lin, seen: OpSet, more: OpSet, k: int): bool {
  (forall o: Op :: {more[o]} {seen[o]} {Lin.ops(q)[o]} more[o] <==> seen[o] || (Lin.ops(q)[o] && Label.key(Lin.label(q, o)) == k))
}

// Seeing all of one key's modifiers makes the view agree with `abs` at that key, and changes no other.
function {:inline} Lemma.see.key(q: Lin, seen: OpSet, more: OpSet, k: int): bool {
  State.separate && Lin.modifiers(q) && Replay.legal(q, seen) && Replay.legal(q, Lin.ops(q)) && Adds.key(q, seen, more, k)
    ==> Replay.legal(q, more) && State.agree(Replay.state(q, more), Replay.state(q, Lin.ops(q)), k)
      && (forall j: int :: {State.agree(Replay.state(q, more), Replay.state(q, seen), j)}
        j != k ==> State.agree(Replay.state(q, more), Replay.state(q, seen), j))
}
