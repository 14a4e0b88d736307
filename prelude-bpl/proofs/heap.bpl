// ---------- Proofs: the heap

// Null links to itself, and each other link leads to a node of lower rank. Ranks are below `height`.
function {:inline} Ranks(f: [Ref]Ref, rank: [Ref]int, height: int): bool {
  f[null] == null && (forall x: Ref :: {rank[x]} 0 <= rank[x] && rank[x] < height)
  && (forall x: Ref :: {f[x]} x != null ==> rank[f[x]] < rank[x])
}

// A heap is acyclic if it has ranks. `Rank` and `Height` choose some. A heap with no links is
// acyclic (`Acyclic.initially`), and each write that `Lemma.link` allows keeps it so (`Acyclic.link`).
function Acyclic(f: [Ref]Ref): bool;
function Rank(f: [Ref]Ref): [Ref]int;
function Height(f: [Ref]Ref): int;
function Ranked(f: [Ref]Ref, rank: [Ref]int, height: int): bool;
// definition
axiom (forall f: [Ref]Ref, rank: [Ref]int, height: int :: {Ranked(f, rank, height)}
  (Ranked(f, rank, height) <==> Ranks(f, rank, height)) && (Ranked(f, rank, height) ==> Acyclic(f)));
// definition
axiom (forall f: [Ref]Ref :: {Acyclic(f)} Acyclic(f) ==> Ranks(f, Rank(f), Height(f)));

// These recur on the rank. They unfold only where `f[x]` is named, so they do not trigger themselves.
// definition
axiom (forall f: [Ref]Ref, x: Ref, y: Ref :: {Reach(f, x, y), f[x]}
  Acyclic(f) ==> (Reach(f, x, y) <==> x == y || (x != null && Reach(f, f[x], y))));
// definition
axiom (forall f: [Ref]Ref, x: Ref :: {Length(f, x), f[x]}
  Acyclic(f) ==> Length(f, x) == (if x == null then 0 else 1 + Length(f, f[x])));
// definition
axiom (forall f: [Ref]Ref, x: Ref, k: int :: {Suffix(f, x, k), f[x]}
  Acyclic(f) ==> Suffix(f, x, k) == (if x == null || Length(f, x) <= k then x else Suffix(f, f[x], k)));

// Each induction is on n, and speaks of the nodes of a rank below n. At `Height(f)` that is all of them.
function Below(f: [Ref]Ref, x: Ref, n: int): bool;
// definition
axiom (forall f: [Ref]Ref, x: Ref, n: int :: {Below(f, x, n)} Below(f, x, n) <==> Rank(f)[x] < n);

procedure Below.step(f: [Ref]Ref, n: int)
  requires Acyclic(f);
  ensures (forall x: Ref :: {Below(f, x, n)} Below(f, x, n) ==> n > 0 && (x == null || Below(f, f[x], n - 1)));
{
}

procedure {:decreases n} Reach.ends(f: [Ref]Ref, n: int)
  requires Acyclic(f);
  ensures (forall x: Ref :: {Reach(f, x, x)} Below(f, x, n) ==> Reach(f, x, x));
  ensures (forall x: Ref :: {Reach(f, x, null)} Below(f, x, n) ==> Reach(f, x, null));
  ensures (forall x: Ref :: {Length(f, x)} Below(f, x, n) ==> Length(f, x) >= 0 && (Length(f, x) == 0 <==> x == null));
{
  if (n > 0) { call Reach.ends(f, n - 1); }
  call Below.step(f, n);
}

procedure {:decreases n} Reach.descends(f: [Ref]Ref, n: int)
  requires Acyclic(f);
  ensures (forall x: Ref, y: Ref :: {Reach(f, x, y)}
    Below(f, x, n) && Reach(f, x, y) && x != y ==> Length(f, x) > Length(f, y));
{
  if (n > 0) { call Reach.descends(f, n - 1); }
  call Below.step(f, n);
}

procedure {:decreases n} Reach.transitive(f: [Ref]Ref, n: int)
  requires Acyclic(f);
  ensures (forall x: Ref, y: Ref, z: Ref :: {Reach(f, x, y), Reach(f, y, z)}
    Below(f, x, n) && Reach(f, x, y) && Reach(f, y, z) ==> Reach(f, x, z));
{
  if (n > 0) { call Reach.transitive(f, n - 1); }
  call Below.step(f, n);
}

procedure {:decreases n} Reach.linear(f: [Ref]Ref, n: int)
  requires Acyclic(f);
  ensures (forall x: Ref, y: Ref, z: Ref :: {Reach(f, x, y), Reach(f, x, z)}
    Below(f, x, n) && Reach(f, x, y) && Reach(f, x, z) ==> Reach(f, y, z) || Reach(f, z, y));
{
  if (n > 0) { call Reach.linear(f, n - 1); }
  call Below.step(f, n);
}

procedure Proof.heap(f: [Ref]Ref)
  requires Acyclic(f);
  ensures Lemma.heap(f);
{
  call Reach.ends(f, Height(f));
  call Reach.descends(f, Height(f));
  call Reach.transitive(f, Height(f));
  call Reach.linear(f, Height(f));
}

procedure {:decreases n} Reach.closed(f: [Ref]Ref, inside: [Ref]bool, n: int)
  requires Acyclic(f) && (forall x: Ref :: {f[x]} f[x] == null || inside[f[x]]);
  ensures (forall x: Ref, y: Ref :: {Reach(f, x, y)} Below(f, x, n) && Reach(f, x, y) && x != y && y != null ==> inside[y]);
{
  if (n > 0) { call Reach.closed(f, inside, n - 1); }
  call Below.step(f, n);
}

procedure Proof.closed(f: [Ref]Ref, inside: [Ref]bool)
  requires Acyclic(f);
  ensures Lemma.closed(f, inside);
{
  if ((forall x: Ref :: {f[x]} known(x) ==> f[x] == null || inside[f[x]])) {
    call Reach.closed(f, inside, Height(f));
  }
}

procedure {:decreases n} Reach.suffix(f: [Ref]Ref, n: int)
  requires Acyclic(f);
  ensures (forall x: Ref, k: int :: {Suffix(f, x, k)} Below(f, x, n) && 0 <= k && k <= Length(f, x)
    ==> Reach(f, x, Suffix(f, x, k)) && Length(f, Suffix(f, x, k)) == k);
{
  if (n > 0) { call Reach.suffix(f, n - 1); }
  call Below.step(f, n);
}

procedure Proof.suffix(f: [Ref]Ref)
  requires Acyclic(f);
  ensures Lemma.suffix(f);
{
  call Reach.suffix(f, Height(f));
}

procedure Acyclic.initially(f: [Ref]Ref)
  requires (forall x: Ref :: {f[x]} f[x] == null);
  ensures Acyclic(f);
{
  assert Ranked(f, (lambda x: Ref :: if x == null then 0 else 1), 2);
}

// The nodes that reach u are lifted above all others.
procedure Acyclic.link(f: [Ref]Ref, u: Ref, v: Ref)
  requires Acyclic(f) && u != null && !Reach(f, v, u);
  ensures Acyclic(f[u := v]);
{
  call Reach.ends(f, Height(f));
  assert Ranked(f[u := v], (lambda x: Ref :: Rank(f)[x] + (if Reach(f, x, u) then Height(f) else 0)), 2 * Height(f));
}

procedure {:decreases n} Reach.link(f: [Ref]Ref, g: [Ref]Ref, u: Ref, v: Ref, n: int)
  requires Acyclic(f) && Acyclic(g) && g == f[u := v] && u != null && !Reach(f, v, u);
  ensures (forall x: Ref, y: Ref :: {Reach(g, x, y)} Below(g, x, n) ==> (Reach(g, x, y) <==>
    (if Reach(f, x, u) then (Reach(f, x, y) && Reach(f, y, u)) || Reach(f, v, y) else Reach(f, x, y))));
  ensures (forall x: Ref :: {Length(g, x)} Below(g, x, n) ==> Length(g, x) ==
    (if Reach(f, x, u) then Length(f, x) - Length(f, u) + 1 + Length(f, v) else Length(f, x)));
{
  if (n > 0) { call Reach.link(f, g, u, v, n - 1); }
  call Reach.ends(f, Height(f));
  call Reach.descends(f, Height(f));
  call Below.step(g, n);
}

procedure Proof.link(f: [Ref]Ref, g: [Ref]Ref, u: Ref, v: Ref)
  requires Acyclic(f);
  ensures Lemma.link(f, g, u, v);
{
  if (g == f[u := v] && u != null && !Reach(f, v, u)) {
    call Acyclic.link(f, u, v);
    call Reach.link(f, g, u, v, Height(g));
  }
}
