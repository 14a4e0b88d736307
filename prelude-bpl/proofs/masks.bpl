// ---------- Proofs: masks

// definition
axiom (forall m: int :: {Int.mask(m), Int.unfold(m)} Int.mask(m) <==> m == 0 || (m > 0 && m mod 2 == 1 && Int.mask(m div 2)));

procedure Mask.wider(m: int)
  requires Int.mask(m);
  ensures Int.mask(2 * m + 1);
{
  assert Int.unfold(m) && Int.unfold(2 * m + 1);
}

procedure Mask.byte(m: int)
  requires Int.mask(m);
  ensures Int.mask(2 * m + 1) && Int.mask(4 * m + 3) && Int.mask(8 * m + 7) && Int.mask(16 * m + 15);
  ensures Int.mask(32 * m + 31) && Int.mask(64 * m + 63) && Int.mask(128 * m + 127) && Int.mask(256 * m + 255);
{
  call Mask.wider(m);
  call Mask.wider(2 * m + 1);
  call Mask.wider(4 * m + 3);
  call Mask.wider(8 * m + 7);
  call Mask.wider(16 * m + 15);
  call Mask.wider(32 * m + 31);
  call Mask.wider(64 * m + 63);
  call Mask.wider(128 * m + 127);
}

procedure Proof.mask.known()
  ensures Lemma.mask.known();
{
  assert Int.unfold(0);
  call Mask.byte(0);
  call Mask.byte(255);
  call Mask.byte(65535);
  call Mask.byte(16777215);
  call Mask.byte(4294967295);
  call Mask.byte(1099511627775);
  call Mask.byte(281474976710655);
  call Mask.byte(72057594037927935);
}

procedure Proof.mask.small(m: int)
  ensures Lemma.mask.small(m);
{
  assert Int.unfold(m) && Int.unfold(m div 2) && Int.unfold(m div 2 div 2);
}

procedure {:decreases k} Proof.mask.shifted(m: int, k: int)
  ensures Lemma.mask.shifted(m, k);
{
  assert Int.unfold(k) && Int.unfold(m);
  call Proof.pow2(k);
  if (k > 0) { call Proof.mask.shifted(m div 2, k - 1); }
}

procedure {:decreases m} Proof.mask.tested(a: int, m: int)
  ensures Lemma.mask.tested(a, m);
{
  assert Int.unfold(m);
  call And.halves(a, m);
  call Proof.and(a div 2, m div 2);
  if (m > 0) { call Proof.mask.tested(a div 2, m div 2); }
}

procedure {:decreases a} Remainder.halves(a: int, n: int)
  ensures a >= 0 && n > 0 ==> Int.remainder(a, 2 * n) == 2 * Int.remainder(a div 2, n) + a mod 2;
{
  assert Int.unfold(a) && Int.unfold(a div 2);
  if (0 < n && 2 * n <= a) {
    assert (a - 2 * n) div 2 == a div 2 - n;
    call Remainder.halves(a - 2 * n, n);
  }
}

procedure {:decreases m} Proof.mask(a: int, m: int)
  ensures Lemma.mask(a, m);
{
  assert Int.unfold(m);
  if (m > 0) {
    call And.halves(a, m);
    call Remainder.halves(a, m div 2 + 1);
    call Proof.mask(a div 2, m div 2);
  } else {
    call Proof.and(m, a);
    call Proof.remainder(a, 1);
  }
}

// A bit above all those of m changes nothing.
procedure {:decreases k} And.above(a: int, m: int, k: int)
  ensures 0 <= m && m < Int.pow2(k) && k >= 0 ==> Int.and(a + Int.pow2(k), m) == Int.and(a, m);
{
  assert Int.unfold(k);
  if (k > 0) {
    assert (a + Int.pow2(k)) div 2 == a div 2 + Int.pow2(k - 1);
    call And.halves(a, m);
    call And.halves(a + Int.pow2(k), m);
    call And.above(a div 2, m div 2, k - 1);
  } else {
    call Proof.and(m, a);
    call Proof.and(m, a + Int.pow2(k));
  }
}

procedure Mask.wraps(a: int, b: int, m: int, k: int)
  ensures Int.mask(m) && a >= 0 && b >= 0 && k >= 0 ==> Int.wraps(a, b, m, Int.pow2(k));
{
  call Proof.pow2(k);
  call And.above(b, m, k);
  call Proof.mask(a, m);
  call Proof.mask(b + Int.pow2(k), m);
  call Proof.ring(a, b + Int.pow2(k), m + 1);
}

procedure Proof.mask.wraps(a: int, b: int, m: int)
  ensures Lemma.mask.wraps(a, b, m);
{
  call Pow2.widths();
  call Mask.wraps(a, b, m, 8);
  call Mask.wraps(a, b, m, 16);
  call Mask.wraps(a, b, m, 32);
  call Mask.wraps(a, b, m, 64);
}
