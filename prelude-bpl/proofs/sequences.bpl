// ---------- Proofs: sequences
//
// `Lin` is the free datatype of `Lin.empty` and `Lin.append`. The axioms marked as definitions, here
// and in the other proofs, say what the theories' hidden functions are. No object's program has them.
//
// Boogie does not check termination. So a proof calls only earlier ones, or itself with a smaller
// `{:decreases}` measure: the tests put that assertion before each recursive call.

function Lin.front(q: Lin): Lin;
function Lin.last(q: Lin): Op;
function Lin.lastLabel(q: Lin): Label;
function Lin.size(q: Lin): int;

// definition
axiom (forall q: Lin, o: Op, l: Label :: {Lin.append(q, o, l)}
  Lin.front(Lin.append(q, o, l)) == q && Lin.last(Lin.append(q, o, l)) == o && Lin.lastLabel(Lin.append(q, o, l)) == l
  && Lin.size(Lin.append(q, o, l)) == Lin.size(q) + 1);
// definition
axiom (forall q: Lin :: {Lin.front(q)} q == Lin.empty || q == Lin.append(Lin.front(q), Lin.last(q), Lin.lastLabel(q)));
// definition
axiom Lin.size(Lin.empty) == 0 && (forall q: Lin :: {Lin.size(q)} Lin.size(q) >= 0);

// definition
axiom (forall p: Lin :: {Lin.prefix(p, Lin.empty)} Lin.prefix(p, Lin.empty) <==> p == Lin.empty);

// No operation occurs twice.
function Lin.distinct(q: Lin): bool;
// definition
axiom Lin.distinct(Lin.empty) && (forall q: Lin, o: Op, l: Label :: {Lin.distinct(Lin.append(q, o, l))}
  Lin.distinct(Lin.append(q, o, l)) <==> Lin.distinct(q) && !Lin.ops(q)[o]);

function {:inline} Subset(a: OpSet, b: OpSet): bool { (forall o: Op :: {a[o]} {b[o]} a[o] ==> b[o]) }

procedure {:decreases Lin.size(q)} Proof.prefix.self(q: Lin)
  ensures Lemma.prefix.self(q);
{
  if (q != Lin.empty) { call Proof.prefix.self(Lin.front(q)); }
}

procedure {:decreases Lin.size(q)} Prefix.holds.less(p: Lin, q: Lin)
  ensures Lin.prefix(p, q) ==> Subset(Lin.ops(p), Lin.ops(q)) && (Lin.distinct(q) ==> Lin.distinct(p));
{
  if (q != Lin.empty) { call Prefix.holds.less(p, Lin.front(q)); }
}

procedure {:decreases Lin.size(q)} Prefix.transitive(o: Lin, p: Lin, q: Lin)
  ensures Lin.prefix(o, p) && Lin.prefix(p, q) ==> Lin.prefix(o, q);
{
  if (q != Lin.empty) { call Prefix.transitive(o, p, Lin.front(q)); }
}
