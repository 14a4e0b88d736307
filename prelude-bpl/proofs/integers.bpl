// ---------- Proofs: machine integers

// A proof asserts `Int.unfold(a)` to use a recursive definition there, which would otherwise trigger itself.
function Int.unfold(a: int): bool;
// definition
axiom (forall a: int :: {Int.unfold(a)} Int.unfold(a));

// By repeated subtraction, so that no proof depends on the solver's luck with a product.
// definition
axiom (forall a: int, b: int :: {Int.quotient(a, b), Int.unfold(a)}
  a >= 0 && b > 0 ==> Int.quotient(a, b) == (if a < b then 0 else 1 + Int.quotient(a - b, b)));
// definition
axiom (forall a: int, b: int :: {Int.remainder(a, b), Int.unfold(a)}
  a >= 0 && b > 0 ==> Int.remainder(a, b) == (if a < b then a else Int.remainder(a - b, b)));

// `div` rounds down, so halving ends at 0, which has no bit set, or at -1, which has all.
// definition
axiom (forall a: int, b: int :: {Int.and(a, b), Int.unfold(a)} Int.and(a, b) ==
  (if a == 0 then 0 else if a == -1 then b
   else 2 * Int.and(a div 2, b div 2) + (if a mod 2 == 1 && b mod 2 == 1 then 1 else 0)));

// definition
axiom (forall n: int :: {Int.pow2(n), Int.unfold(n)} n >= 0 ==> Int.pow2(n) == (if n == 0 then 1 else 2 * Int.pow2(n - 1)));

procedure {:decreases a} Proof.quotient(a: int, b: int)
  ensures Lemma.quotient(a, b);
{
  assert Int.unfold(a);
  if (0 < b && b <= a) { call Proof.quotient(a - b, b); }
}

procedure {:decreases a} Proof.remainder(a: int, b: int)
  ensures Lemma.remainder(a, b);
{
  assert Int.unfold(a);
  if (0 < b && b <= a) { call Proof.remainder(a - b, b); }
}

procedure {:decreases a} Remainder.next(a: int, n: int)
  ensures a >= 0 && n > 0 ==> Int.remainder(a + 1, n) == (if Int.remainder(a, n) + 1 == n then 0 else Int.remainder(a, n) + 1);
{
  assert Int.unfold(a) && Int.unfold(a + 1) && Int.unfold(0);
  if (0 < n && n <= a) { call Remainder.next(a - n, n); }
}

procedure {:decreases b - a} Remainder.later(a: int, b: int, n: int)
  ensures 0 <= a && a <= b && b <= a + n && n > 0
    ==> Int.remainder(b, n) == Int.remainder(a, n) + b - a - (if Int.remainder(a, n) + b - a < n then 0 else n);
{
  call Proof.remainder(a, n);
  if (a < b) {
    call Remainder.later(a, b - 1, n);
    call Remainder.next(b - 1, n);
  }
}

procedure Proof.ring(a: int, b: int, n: int)
  ensures Lemma.ring(a, b, n);
{
  call Remainder.later(a, b, n);
  call Remainder.later(b, a, n);
}

// It is 0 for 0 and -1, and halving lowers it for all others.
function {:inline} Int.magnitude(a: int): int { if a >= 0 then a else -1 - a }

procedure {:decreases Int.magnitude(a) + Int.magnitude(b)} Proof.and(a: int, b: int)
  ensures Lemma.and(a, b);
{
  assert Int.unfold(a) && Int.unfold(b);
  if (Int.magnitude(a) + Int.magnitude(b) > 0) { call Proof.and(a div 2, b div 2); }
}

procedure And.halves(a: int, b: int)
  ensures Int.and(a, b) == 2 * Int.and(a div 2, b div 2) + (if a mod 2 == 1 && b mod 2 == 1 then 1 else 0);
{
  assert Int.unfold(a) && Int.unfold(a div 2);
}

procedure {:decreases n} Pow2.grows(m: int, n: int)
  ensures 0 <= m && m <= n ==> n < Int.pow2(n) && Int.pow2(m) <= Int.pow2(n);
{
  assert Int.unfold(n);
  if (n > 0) {
    call Pow2.grows(m, n - 1);
    call Pow2.grows(n - 1, n - 1);
  }
}

procedure Pow2.byte(n: int)
  requires n >= 8;
  ensures Int.pow2(n) == 256 * Int.pow2(n - 8);
{
  assert Int.unfold(n) && Int.unfold(n - 1) && Int.unfold(n - 2) && Int.unfold(n - 3);
  assert Int.unfold(n - 4) && Int.unfold(n - 5) && Int.unfold(n - 6) && Int.unfold(n - 7);
}

procedure Pow2.widths()
  ensures Int.pow2(8) == 256 && Int.pow2(16) == 65536 && Int.pow2(32) == 4294967296 && Int.pow2(64) == 18446744073709551616;
{
  assert Int.unfold(0);
  call Pow2.byte(8);
  call Pow2.byte(16);
  call Pow2.byte(24);
  call Pow2.byte(32);
  call Pow2.byte(40);
  call Pow2.byte(48);
  call Pow2.byte(56);
  call Pow2.byte(64);
}

procedure Proof.pow2(n: int)
  ensures Lemma.pow2(n);
{
  assert Int.unfold(0) && Int.unfold(8) && Int.unfold(16) && Int.unfold(32) && Int.unfold(64);
  call Pow2.widths();
  call Pow2.grows(n, n);
  call Pow2.grows(n, 7);
  call Pow2.grows(n, 15);
  call Pow2.grows(n, 31);
  call Pow2.grows(n, 63);
}
