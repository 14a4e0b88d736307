// ---------- Sums over ranges

// f[lo] + ... + f[hi - 1]. No lemma makes a new sum, so none can trigger itself.
function Sum(f: [int]int, lo: int, hi: int): int;

function {:inline} Lemma.sum.sign(f: [int]int, lo: int, hi: int): bool {
  (Sum(f, lo, hi) > 0 ==> (exists i: int :: {f[i]} lo <= i && i < hi && f[i] > 0))
  && (Sum(f, lo, hi) < 0 ==> (exists i: int :: {f[i]} lo <= i && i < hi && f[i] < 0))
}
// lemma
axiom (forall f: [int]int, lo: int, hi: int :: {Sum(f, lo, hi)} Lemma.sum.sign(f, lo, hi));

function {:inline} Lemma.sum.term(f: [int]int, lo: int, hi: int): bool {
  (exists i: int :: {f[i]} lo <= i && i < hi && f[i] < 0)
  || (forall i: int :: {f[i]} lo <= i && i < hi ==> f[i] <= Sum(f, lo, hi))
}
// lemma
axiom (forall f: [int]int, lo: int, hi: int :: {Sum(f, lo, hi)} Lemma.sum.term(f, lo, hi));

// A count is no more than the length, and equals it just if all pass.
function {:inline} Lemma.sum.count(f: [int]int, lo: int, hi: int): bool {
  lo > hi || (exists i: int :: {f[i]} lo <= i && i < hi && f[i] > 1)
  || (Sum(f, lo, hi) <= hi - lo && (Sum(f, lo, hi) == hi - lo <==> (forall i: int :: {f[i]} lo <= i && i < hi ==> f[i] == 1)))
}
// lemma
axiom (forall f: [int]int, lo: int, hi: int :: {Sum(f, lo, hi)} Lemma.sum.count(f, lo, hi));

function {:inline} Lemma.sum.first(f: [int]int, lo: int, next: int, hi: int): bool {
  next == lo + 1 && lo < hi ==> Sum(f, lo, hi) == f[lo] + Sum(f, next, hi)
}
// lemma
axiom (forall f: [int]int, lo: int, next: int, hi: int :: {Sum(f, lo, hi), Sum(f, next, hi)} Lemma.sum.first(f, lo, next, hi));

function {:inline} Lemma.sum.last(f: [int]int, lo: int, hi: int, next: int): bool {
  next == hi + 1 && lo <= hi ==> Sum(f, lo, next) == Sum(f, lo, hi) + f[hi]
}
// lemma
axiom (forall f: [int]int, lo: int, hi: int, next: int :: {Sum(f, lo, hi), Sum(f, lo, next)} Lemma.sum.last(f, lo, hi, next));

// Sums that differ have terms that differ. If only one does, that is the whole difference.
function {:inline} Lemma.sum.change(f: [int]int, g: [int]int, lo: int, hi: int): bool {
  (Sum(f, lo, hi) == Sum(g, lo, hi) && (forall i: int :: {f[i]} {g[i]} lo <= i && i < hi ==> f[i] == g[i]))
  || (exists i: int :: {f[i]} {g[i]} lo <= i && i < hi && f[i] != g[i]
    && (Sum(f, lo, hi) - Sum(g, lo, hi) == f[i] - g[i]
      || (exists j: int :: {f[j]} {g[j]} lo <= j && j < hi && j != i && f[j] != g[j])))
}
// lemma
axiom (forall f: [int]int, g: [int]int, lo: int, hi: int :: {Sum(f, lo, hi), Sum(g, lo, hi)} Lemma.sum.change(f, g, lo, hi));
