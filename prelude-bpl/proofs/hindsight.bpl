// ---------- Proofs: hindsight

// definition
axiom (forall l: Label :: {Moment(Lin.empty, l)} Moment(Lin.empty, l) == Lin.empty);
// definition
axiom (forall q: Lin, o: Op, m: Label, l: Label :: {Moment(Lin.append(q, o, m), l)}
  Moment(Lin.append(q, o, m), l) == (if Reads(Lin.append(q, o, m), l) then Lin.append(q, o, m) else Moment(q, l)));

// definition
axiom (forall start: Lin, q: Lin, l: Label :: {Could(start, q, l)}
  Could(start, q, l) <==> Lin.prefix(start, Moment(q, l)) && Reads(Moment(q, l), l));

procedure {:decreases Lin.size(q)} Moment.past(q: Lin, l: Label)
  ensures Lin.prefix(Moment(q, l), q) && (Reads(q, l) ==> Moment(q, l) == q);
{
  if (q != Lin.empty) { call Moment.past(Lin.front(q), l); }
}

procedure Proof.could.now(start: Lin, q: Lin, l: Label)
  ensures Lemma.could.now(start, q, l);
{
  call Moment.past(q, l);
}

procedure Proof.could.later(start: Lin, q: Lin, o: Op, m: Label, l: Label)
  ensures Lemma.could.later(start, q, o, m, l);
{
  call Moment.past(q, l);
  call Prefix.transitive(start, Moment(q, l), q);
}

procedure Proof.could.moment(start: Lin, q: Lin, l: Label)
  ensures Lemma.could.moment(start, q, l);
{
  call Moment.past(q, l);
}
