// ---------- Proofs: sums

// A proof asserts `Sum.unfold(hi)` to use the definition there, which would otherwise trigger itself.
function Sum.unfold(hi: int): bool;
// definition
axiom (forall hi: int :: {Sum.unfold(hi)} Sum.unfold(hi));

// definition
axiom (forall f: [int]int, lo: int, hi: int :: {Sum(f, lo, hi), Sum.unfold(hi)}
  Sum(f, lo, hi) == (if hi <= lo then 0 else Sum(f, lo, hi - 1) + f[hi - 1]));

procedure {:decreases hi - lo} Proof.sum.sign(f: [int]int, lo: int, hi: int)
  ensures Lemma.sum.sign(f, lo, hi);
{
  assert Sum.unfold(hi);
  if (lo < hi) { call Proof.sum.sign(f, lo, hi - 1); }
}

procedure {:decreases hi - lo} Proof.sum.term(f: [int]int, lo: int, hi: int)
  ensures Lemma.sum.term(f, lo, hi);
{
  assert Sum.unfold(hi);
  if (lo < hi) {
    call Proof.sum.sign(f, lo, hi - 1);
    call Proof.sum.term(f, lo, hi - 1);
  }
}

procedure {:decreases hi - lo} Proof.sum.count(f: [int]int, lo: int, hi: int)
  ensures Lemma.sum.count(f, lo, hi);
{
  assert Sum.unfold(hi);
  if (lo < hi) { call Proof.sum.count(f, lo, hi - 1); }
}

procedure {:decreases hi - lo} Proof.sum.first(f: [int]int, lo: int, next: int, hi: int)
  ensures Lemma.sum.first(f, lo, next, hi);
{
  assert Sum.unfold(hi) && Sum.unfold(lo);
  if (lo < hi) { call Proof.sum.first(f, lo, next, hi - 1); }
}

procedure Proof.sum.last(f: [int]int, lo: int, hi: int, next: int)
  ensures Lemma.sum.last(f, lo, hi, next);
{
  assert Sum.unfold(next);
}

procedure {:decreases hi - lo} Proof.sum.change(f: [int]int, g: [int]int, lo: int, hi: int)
  ensures Lemma.sum.change(f, g, lo, hi);
{
  assert Sum.unfold(hi);
  if (lo < hi) { call Proof.sum.change(f, g, lo, hi - 1); }
}
