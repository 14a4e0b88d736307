// ---------- Proofs: bits

// definition
axiom (forall a: int, k: int :: {Int.bit(a, k), Int.unfold(k)} k >= 0
  ==> (Int.bit(a, k) <==> (if k == 0 then a mod 2 == 1 else Int.bit(a div 2, k - 1))));

// definition
axiom (forall a: int :: {Int.ones(a), Int.unfold(a)} a >= 0 ==> Int.ones(a) == (if a == 0 then 0 else a mod 2 + Int.ones(a div 2)));

procedure {:decreases k} Proof.bit.test(a: int, k: int)
  ensures Lemma.bit.test(a, k);
{
  assert Int.unfold(k);
  call And.halves(a, Int.pow2(k));
  if (k > 0) {
    assert Int.pow2(k) div 2 == Int.pow2(k - 1);
    call Proof.bit.test(a div 2, k - 1);
  } else {
    call Proof.and(0, a div 2);
  }
}

procedure {:decreases a} Quotient.halves(a: int, n: int)
  ensures a >= 0 && n > 0 ==> Int.quotient(a, 2 * n) == Int.quotient(a div 2, n) && (n == 1 ==> Int.quotient(a, 2) == a div 2);
{
  assert Int.unfold(a) && Int.unfold(a div 2);
  if (0 < n && 2 * n <= a) {
    assert (a - 2 * n) div 2 == a div 2 - n;
    call Quotient.halves(a - 2 * n, n);
  }
}

procedure {:decreases k} Proof.bit.shift(a: int, k: int)
  ensures Lemma.bit.shift(a, k);
{
  assert Int.unfold(k);
  if (k > 0) {
    call Pow2.grows(0, k - 1);
    call Quotient.halves(a, Int.pow2(k - 1));
    call Proof.bit.shift(a div 2, k - 1);
  } else {
    call Quotient.halves(2 * a, 1);
  }
}

procedure {:decreases k} Proof.bit.zero(a: int, k: int)
  ensures Lemma.bit.zero(a, k);
{
  assert Int.unfold(k);
  if (k > 0) { call Proof.bit.zero(a, k - 1); }
}

procedure {:decreases k} Proof.bit.pow2(j: int, k: int)
  ensures Lemma.bit.pow2(j, k);
{
  assert Int.unfold(j) && Int.unfold(k);
  call Proof.bit.zero(0, k - 1);
  assert j > 0 ==> Int.pow2(j) div 2 == Int.pow2(j - 1);
  if (k > 0) { call Proof.bit.pow2(j - 1, k - 1); }
}

procedure Bitwise.halves(a: int, b: int)
  ensures Int.and(a, b) div 2 == Int.and(a div 2, b div 2) && (Int.and(a, b) mod 2 == 1 <==> a mod 2 == 1 && b mod 2 == 1);
  ensures Int.or(a, b) div 2 == Int.or(a div 2, b div 2) && (Int.or(a, b) mod 2 == 1 <==> a mod 2 == 1 || b mod 2 == 1);
  ensures Int.xor(a, b) div 2 == Int.xor(a div 2, b div 2) && (Int.xor(a, b) mod 2 == 1 <==> a mod 2 != b mod 2);
{
  call And.halves(a, b);
  assert Int.or(a, b) == 2 * Int.or(a div 2, b div 2) + (if a mod 2 == 1 || b mod 2 == 1 then 1 else 0);
  assert Int.xor(a, b) == 2 * Int.xor(a div 2, b div 2) + (if a mod 2 != b mod 2 then 1 else 0);
}

procedure {:decreases k} Proof.bit.and(a: int, b: int, k: int)
  ensures Lemma.bit.and(a, b, k);
{
  assert Int.unfold(k);
  call Bitwise.halves(a, b);
  if (k > 0) { call Proof.bit.and(a div 2, b div 2, k - 1); }
}

procedure {:decreases k} Proof.bit.or(a: int, b: int, k: int)
  ensures Lemma.bit.or(a, b, k);
{
  assert Int.unfold(k);
  call Bitwise.halves(a, b);
  if (k > 0) { call Proof.bit.or(a div 2, b div 2, k - 1); }
}

procedure {:decreases k} Proof.bit.xor(a: int, b: int, k: int)
  ensures Lemma.bit.xor(a, b, k);
{
  assert Int.unfold(k);
  call Bitwise.halves(a, b);
  if (k > 0) { call Proof.bit.xor(a div 2, b div 2, k - 1); }
}

// `all` has its lowest `width` bits set, or is -1.
function {:inline} Int.full(all: int, width: int): bool { width >= 0 && (all == -1 || all + 1 == Int.pow2(width)) }

procedure Fills.width(all: int, k: int) returns (width: int)
  ensures Int.fills(all, k) ==> Int.full(all, width) && 0 <= k && k < width;
{
  call Pow2.widths();
  width := if all == 255 then 8 else if all == 65535 then 16 else if all == 4294967295 then 32 else if all == -1 then k + 1 else 64;
}

procedure {:decreases k} Bit.not(all: int, width: int, a: int, k: int)
  ensures Int.full(all, width) && 0 <= k && k < width ==> (Int.bit(all - a, k) <==> !Int.bit(a, k));
{
  assert Int.unfold(k) && Int.unfold(width);
  if (Int.full(all, width) && 0 < k && k < width) {
    assert all == 2 * (all div 2) + 1;
    assert (all - a) div 2 == all div 2 - a div 2;
    call Bit.not(all div 2, width - 1, a div 2, k - 1);
  }
}

procedure Proof.bit.not(all: int, a: int, k: int)
  ensures Lemma.bit.not(all, a, k);
{
  var width: int;
  call width := Fills.width(all, k);
  call Bit.not(all, width, a, k);
}

// b is a with bit k flipped.
procedure {:decreases k} Ones.flip(a: int, b: int, k: int)
  ensures a >= 0 && k >= 0 && b == (if Int.bit(a, k) then a - Int.pow2(k) else a + Int.pow2(k))
    ==> b >= 0 && Int.ones(b) == Int.ones(a) + (if Int.bit(a, k) then -1 else 1);
{
  assert Int.unfold(k) && Int.unfold(a) && Int.unfold(b) && Int.unfold(0);
  if (k > 0) { call Ones.flip(a div 2, b div 2, k - 1); }
}

procedure Proof.ones.set(a: int, k: int)
  ensures Lemma.ones.set(a, k);
{
  call Proof.and(a, Int.pow2(k));
  call Proof.bit.test(a, k);
  call Ones.flip(a, Int.or(a, Int.pow2(k)), k);
}

procedure Proof.ones.flip(a: int, k: int)
  ensures Lemma.ones.flip(a, k);
{
  call Proof.bit.test(a, k);
  call Ones.flip(a, Int.xor(a, Int.pow2(k)), k);
}

// Each bit of a is in b or in its complement.
procedure {:decreases a} And.not(all: int, width: int, a: int, b: int)
  ensures Int.full(all, width) && 0 <= a && (a <= all || all == -1) ==> Int.and(a, b) + Int.and(a, all - b) == a;
{
  var rest: int;
  assert Int.unfold(0) && Int.unfold(width);
  if (Int.full(all, width) && 0 < a && (a <= all || all == -1)) {
    assert all == 2 * (all div 2) + 1;
    assert (all - b) div 2 == all div 2 - b div 2;
    call And.halves(a, b);
    call And.halves(a, all - b);
    rest := if all == -1 then width else width - 1;
    call And.not(all div 2, rest, a div 2, b div 2);
  }
}

procedure Proof.ones.clear(all: int, a: int, k: int)
  ensures Lemma.ones.clear(all, a, k);
{
  var width: int;
  call width := Fills.width(all, k);
  call And.not(all, width, a, Int.pow2(k));
  call Proof.bit.test(a, k);
  call Ones.flip(a, Int.and(a, Int.not(all, Int.pow2(k))), k);
}

procedure {:decreases a} Ones.bounds(a: int, width: int)
  ensures a >= 0 ==> 0 <= Int.ones(a) && Int.ones(a) <= a && (Int.ones(a) == 0 <==> a == 0);
  ensures 0 <= a && a < Int.pow2(width) && width >= 0 ==> Int.ones(a) <= width;
{
  assert Int.unfold(a) && Int.unfold(width);
  if (a > 0) { call Ones.bounds(a div 2, width - 1); }
}

procedure Proof.ones(a: int)
  ensures Lemma.ones(a);
{
  call Pow2.widths();
  call Ones.bounds(a, 8);
  call Ones.bounds(a, 16);
  call Ones.bounds(a, 32);
  call Ones.bounds(a, 64);
}
