// ---------- The heap and reachability

type Ref;
const null: Ref;

// Quantifiers over nodes are instantiated only for terms that are marked `known`.
function known(x: Ref): bool;
// definition
axiom (forall x: Ref :: {known(x)} known(x));

function Reach(f: [Ref]Ref, x: Ref, y: Ref): bool;  // following f from x arrives at y
function Length(f: [Ref]Ref, x: Ref): int;          // the nodes from x up to null
function Suffix(f: [Ref]Ref, x: Ref, n: int): Ref;  // the node after x whose length is n

// An object's program assumes the four lemmas below where it needs them. They hold of every f that
// takes null to null and has no other cycle, and the program proves that no write makes one.

function {:inline} Lemma.heap(f: [Ref]Ref): bool {
  known(null) && f[null] == null
  && (forall x: Ref :: {known(x)} Reach(f, x, x) && Reach(f, x, f[x]) && Reach(f, x, null))
  && (forall x: Ref :: {Length(f, x)} Length(f, x) >= 0 && (Length(f, x) == 0 <==> x == null))
  && (forall x: Ref :: {known(x)} Length(f, x) == (if x == null then 0 else 1 + Length(f, f[x])))
  && (forall x: Ref, y: Ref :: {known(x), known(y)} Reach(f, x, y) && x != y
    ==> x != null && Reach(f, f[x], y) && Length(f, x) > Length(f, y))
  && (forall x: Ref, y: Ref, z: Ref :: {Reach(f, x, y), Reach(f, y, z)} Reach(f, x, y) && Reach(f, y, z) ==> Reach(f, x, z))
  && (forall x: Ref, y: Ref, z: Ref :: {Reach(f, x, y), Reach(f, x, z)} Reach(f, x, y) && Reach(f, x, z)
    ==> Reach(f, y, z) || Reach(f, z, y))
}

function {:inline} Lemma.suffix(f: [Ref]Ref): bool {
  (forall x: Ref, n: int :: {Suffix(f, x, n)} 0 <= n && n <= Length(f, x)
    ==> Reach(f, x, Suffix(f, x, n)) && Length(f, Suffix(f, x, n)) == n)
}

// If every link leads into a set, so does every path.
function {:inline} Lemma.closed(f: [Ref]Ref, inside: [Ref]bool): bool {
  (forall x: Ref :: {known(x)} known(x) ==> f[x] == null || inside[f[x]])
    ==> (forall x: Ref, y: Ref :: {Reach(f, x, y)} Reach(f, x, y) && x != y && y != null ==> inside[y])
}

// This says all there is to know of g, so `Lemma.heap` is not needed of it.
// g is f after the link of u is set to v.
function {:inline} Lemma.link(f: [Ref]Ref, g: [Ref]Ref, u: Ref, v: Ref): bool {
  g == f[u := v] && u != null && !Reach(f, v, u) ==>
    (forall x: Ref, y: Ref :: {Reach(g, x, y)} Reach(g, x, y) <==>
      (if Reach(f, x, u) then (Reach(f, x, y) && Reach(f, y, u)) || Reach(f, v, y) else Reach(f, x, y)))
    && (forall x: Ref :: {Length(g, x)} Length(g, x) ==
      (if Reach(f, x, u) then Length(f, x) - Length(f, u) + 1 + Length(f, v) else Length(f, x)))
}
