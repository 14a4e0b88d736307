// ---------- Proofs: replaying

// definition
axiom (forall seen: OpSet :: {Replay.state(Lin.empty, seen)} Replay.state(Lin.empty, seen) == State.initial);
// definition
axiom (forall q: Lin, o: Op, l: Label, seen: OpSet :: {Replay.state(Lin.append(q, o, l), seen)}
  Replay.state(Lin.append(q, o, l), seen)
    == (if seen[o] then State.after(Replay.state(q, seen), l) else Replay.state(q, seen)));

// Each operation that is replayed gets the result that its label records.
function Replay.admitted(q: Lin, seen: OpSet): bool;
// definition
axiom (forall seen: OpSet :: {Replay.admitted(Lin.empty, seen)} Replay.admitted(Lin.empty, seen));
// definition
axiom (forall q: Lin, o: Op, l: Label, seen: OpSet :: {Replay.admitted(Lin.append(q, o, l), seen)}
  Replay.admitted(Lin.append(q, o, l), seen)
    <==> Replay.admitted(q, seen) && (seen[o] ==> State.admits(Replay.state(q, seen), l)));

// definition
axiom (forall q: Lin, seen: OpSet :: {Replay.legal(q, seen)}
  Replay.legal(q, seen) <==> Lin.distinct(q) && Subset(seen, Lin.ops(q)) && Replay.admitted(q, seen));

// definition
axiom (forall seen: OpSet, q: Lin :: {Sees(seen, q)} Sees(seen, q) <==> Subset(Lin.ops(q), seen));

function {:inline} Replay.same(p: Lin, a: OpSet, q: Lin, b: OpSet): bool {
  Replay.state(p, a) == Replay.state(q, b) && (Replay.admitted(p, a) <==> Replay.admitted(q, b))
}

// Only the operations of q matter.
procedure {:decreases Lin.size(q)} Replay.frame(q: Lin, a: OpSet, b: OpSet)
  ensures (forall o: Op :: {Lin.ops(q)[o]} Lin.ops(q)[o] ==> (a[o] <==> b[o])) ==> Replay.same(q, a, q, b);
{
  if (q != Lin.empty) {
    assert Lin.ops(q) == Lin.ops(Lin.front(q))[Lin.last(q) := true] && Lin.ops(q)[Lin.last(q)];
    call Replay.frame(Lin.front(q), a, b);
  }
}

// A replay stays as it is when more is linearized.
procedure {:decreases Lin.size(q)} Replay.extend(p: Lin, q: Lin, seen: OpSet)
  ensures Lin.prefix(p, q) && Lin.distinct(q) && Replay.legal(p, seen) ==> Replays(q, seen, Replay.state(p, seen));
{
  if (q != Lin.empty) { call Replay.extend(p, Lin.front(q), seen); }
}

procedure Proof.replay.empty()
  ensures Lemma.replay.empty();
{
}

procedure Proof.replay.overlook(q: Lin, o: Op, l: Label, seen: OpSet)
  ensures Lemma.replay.overlook(q, o, l, seen);
{
}

procedure Proof.replay.see(q: Lin, o: Op, l: Label, seen: OpSet)
  ensures Lemma.replay.see(q, o, l, seen);
{
  call Replay.frame(q, seen, seen[o := true]);
}

procedure Proof.sees.prefix(p: Lin, q: Lin)
  ensures Lemma.sees.prefix(p, q);
{
  call Prefix.holds.less(p, q);
}

procedure Proof.sees.another(seen: OpSet, o: Op, q: Lin)
  ensures Lemma.sees.another(seen, o, q);
{
}
