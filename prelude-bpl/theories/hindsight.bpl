// ---------- Hindsight

// In s, the specification gives the label's result and changes nothing.
function State.reads(s: State, l: Label): bool;
// definition
axiom (forall s: State, l: Label :: {State.reads(s, l)} State.reads(s, l) <==> State.admits(s, l) && !State.changes(s, l));

function {:inline} Reads(q: Lin, l: Label): bool { Replay.legal(q, Lin.ops(q)) && State.reads(Replay.state(q, Lin.ops(q)), l) }

function Could(start: Lin, q: Lin, l: Label): bool;  // it did so at some prefix of q, from `start` on
function Moment(q: Lin, l: Label): Lin;              // the last prefix at which it did

function {:inline} Lemma.could.now(start: Lin, q: Lin, l: Label): bool { Lin.prefix(start, q) && Reads(q, l) ==> Could(start, q, l) }
// lemma
axiom (forall start: Lin, q: Lin, l: Label :: {Could(start, q, l)} Lemma.could.now(start, q, l));

function {:inline} Lemma.could.later(start: Lin, q: Lin, o: Op, m: Label, l: Label): bool {
  Could(start, q, l) ==> Could(start, Lin.append(q, o, m), l)
}
// lemma
axiom (forall start: Lin, q: Lin, o: Op, m: Label, l: Label :: {Could(start, Lin.append(q, o, m), l)}
  Lemma.could.later(start, q, o, m, l));

function {:inline} Lemma.could.moment(start: Lin, q: Lin, l: Label): bool {
  Could(start, q, l) ==> Lin.prefix(start, Moment(q, l)) && Lin.prefix(Moment(q, l), q) && Reads(Moment(q, l), l)
}
// lemma
axiom (forall start: Lin, q: Lin, l: Label :: {Could(start, q, l), Moment(q, l)} Lemma.could.moment(start, q, l));
