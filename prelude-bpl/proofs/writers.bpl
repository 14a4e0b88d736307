// ---------- Proofs: seeing the writers of a cell

// definition
axiom Lin.length(Lin.empty) == 0;

// A label that changes some state.
function Label.modifier(l: Label): bool;
// definition
axiom (forall l: Label :: {Label.modifier(l)}
  Label.modifier(l) <==> (exists s: State :: {State.after(s, l)} State.changes(s, l)));

// This is what an object's program must show of its specification before it assumes `State.separate`.
// definition
axiom State.separate <==>
  (forall s: State, k: int :: {State.agree(s, s, k)} State.agree(s, s, k))
  && (forall s: State, t: State, k: int :: {State.agree(s, t, k)} State.agree(s, t, k) ==> State.agree(t, s, k))
  && (forall s: State, t: State, u: State, k: int :: {State.agree(s, t, k), State.agree(t, u, k)}
    State.agree(s, t, k) && State.agree(t, u, k) ==> State.agree(s, u, k))
  && (forall s: State, t: State, l: Label, k: int :: {State.agree(State.after(s, l), t, k)}
    Label.modifier(l) && State.admits(s, l) && k != Label.key(l) ==> State.agree(State.after(s, l), s, k))
  && (forall s: State, t: State, l: Label :: {State.admits(s, l), State.admits(t, l)}
    Label.modifier(l) && State.admits(s, l) && State.agree(s, t, Label.key(l))
      ==> State.admits(t, l) && State.agree(State.after(s, l), State.after(t, l), Label.key(l)));

procedure {:decreases Lin.size(q)} Proof.position.bound(q: Lin, o: Op)
  ensures Lemma.position.bound(q, o);
{
  if (q != Lin.empty) { call Proof.position.bound(Lin.front(q), o); }
}

procedure Proof.legal.within(q: Lin, seen: OpSet, o: Op)
  ensures Lemma.legal.within(q, seen, o);
{
}

procedure Proof.sees.more(seen: OpSet, more: OpSet, q: Lin)
  ensures Lemma.sees.more(seen, more, q);
{
}

procedure {:decreases Lin.size(q)} Proof.see.later(q: Lin, seen: OpSet, w: Op)
  ensures Lemma.see.later(q, seen, w);
{
  if (q == Lin.empty) { return; }
  if (Lin.last(q) == w) {
    call Replay.frame(Lin.front(q), seen, seen[w := true]);
  } else {
    // The last operation is later than w, so it is not seen.
    call Proof.position.bound(Lin.front(q), w);
    call Proof.see.later(Lin.front(q), seen, w);
  }
}

// `Lemma.see.key` for sets that may hold more than q does, so that they serve for each prefix of q.
procedure {:decreases Lin.size(q)} Key.replay(q: Lin, seen: OpSet, more: OpSet, all: OpSet, k: int)
  requires State.separate && Lin.distinct(q) && Lin.modifiers(q) && Replay.admitted(q, seen) && Replay.admitted(q, all);
  requires (forall o: Op :: {Lin.ops(q)[o]}
    Lin.ops(q)[o] ==> all[o] && (more[o] <==> seen[o] || Label.key(Lin.label(q, o)) == k));
  ensures Replay.admitted(q, more) && State.agree(Replay.state(q, more), Replay.state(q, all), k);
  ensures (forall j: int :: {State.agree(Replay.state(q, more), Replay.state(q, seen), j)}
    j != k ==> State.agree(Replay.state(q, more), Replay.state(q, seen), j));
{
  var p: Lin;
  var l: Label;
  if (q == Lin.empty) { return; }
  p, l := Lin.front(q), Lin.lastLabel(q);
  assert Lin.ops(q) == Lin.ops(p)[Lin.last(q) := true] && Lin.ops(q)[Lin.last(q)];
  assert Label.modifier(l);
  call Key.replay(p, seen, more, all, k);
  assert Label.key(l) != k ==> State.agree(Replay.state(p, more), Replay.state(p, seen), Label.key(l));
  assert Replay.admitted(q, more);
  // Naming the old agreement at j lets the solver use the induction hypothesis there.
  assert (forall j: int :: {State.agree(Replay.state(q, more), Replay.state(q, seen), j)} j != k
    ==> State.agree(Replay.state(p, more), Replay.state(p, seen), j)
      && (State.agree(Replay.state(q, more), Replay.state(p, seen), j) || j == Label.key(l))
      && (State.agree(Replay.state(q, seen), Replay.state(p, seen), j) || j == Label.key(l)));
  assert State.agree(Replay.state(q, all), Replay.state(p, all), k) || k == Label.key(l);
}

procedure Proof.see.key(q: Lin, seen: OpSet, more: OpSet, k: int)
  ensures Lemma.see.key(q, seen, more, k);
{
  if (State.separate && Lin.modifiers(q) && Replay.legal(q, seen) && Replay.legal(q, Lin.ops(q)) && Adds.key(q, seen, more, k)) {
    call Key.replay(q, seen, more, Lin.ops(q), k);
  }
}
