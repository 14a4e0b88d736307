// ---------- Sets and sequences of operations

type Op;                // one call of a method
type OpSet = [Op]bool;
type Label;             // a method, with its arguments and its result
const nobody: Op;       // no call is this one

// A linearization: labelled operations in order, none of them twice.
type Lin;
const Lin.empty: Lin;
function Lin.append(q: Lin, o: Op, l: Label): Lin;
function Lin.ops(q: Lin): OpSet;
function Lin.prefix(p: Lin, q: Lin): bool;

// definition
axiom (forall o: Op :: {Lin.ops(Lin.empty)[o]} !Lin.ops(Lin.empty)[o]);
// definition
axiom (forall q: Lin, o: Op, l: Label :: {Lin.append(q, o, l)} Lin.ops(Lin.append(q, o, l)) == Lin.ops(q)[o := true]);
// definition
axiom (forall p: Lin, q: Lin, o: Op, l: Label :: {Lin.prefix(p, Lin.append(q, o, l))}
  Lin.prefix(p, Lin.append(q, o, l)) <==> p == Lin.append(q, o, l) || Lin.prefix(p, q));

function {:inline} Lemma.prefix.self(q: Lin): bool { Lin.prefix(q, q) }
// lemma
axiom (forall q: Lin :: {Lin.prefix(q, q)} Lemma.prefix.self(q));
