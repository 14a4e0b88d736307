// ---------- Machine integers

// The one of the `size` values from `min` up that has the same low bits as x.
function {:inline} Int.wrap(x: int, min: int, size: int): int {
  if min <= x && x < min + size then x else (x - min) mod size + min
}

// `a div b` and `a mod b`, for a >= 0 and b > 0. Hidden, because the solver may not return from
// a division by a variable.
function Int.quotient(a: int, b: int): int;
function Int.remainder(a: int, b: int): int;

function {:inline} Lemma.quotient(a: int, b: int): bool {
  a >= 0 && b > 0 ==> 0 <= Int.quotient(a, b) && Int.quotient(a, b) <= a && (a < b <==> Int.quotient(a, b) == 0)
}
// lemma
axiom (forall a: int, b: int :: {Int.quotient(a, b)} Lemma.quotient(a, b));

function {:inline} Lemma.remainder(a: int, b: int): bool {
  a >= 0 && b > 0 ==> 0 <= Int.remainder(a, b) && Int.remainder(a, b) < b
    && (a < b ==> Int.remainder(a, b) == a) && (b <= a && a < 2 * b ==> Int.remainder(a, b) == a - b)
}
// lemma
axiom (forall a: int, b: int :: {Int.remainder(a, b)} Lemma.remainder(a, b));

// Bitwise and, on two's complement of unlimited width. Or and xor follow from it.
function Int.and(a: int, b: int): int;

function {:inline} Lemma.and(a: int, b: int): bool {
  Int.and(a, b) == Int.and(b, a) && (a == b ==> Int.and(a, b) == a) && (a >= 0 ==> 0 <= Int.and(a, b) && Int.and(a, b) <= a)
}
// lemma
axiom (forall a: int, b: int :: {Int.and(a, b)} Lemma.and(a, b));

// Two to the power n, for n >= 0.
function Int.pow2(n: int): int;

function {:inline} Lemma.pow2(n: int): bool {
  (n == 0 ==> Int.pow2(n) == 1) && (n >= 0 ==> Int.pow2(n) > n) && (0 <= n && n < 64 ==> Int.pow2(n) <= 9223372036854775808)
}
// lemma
axiom (forall n: int :: {Int.pow2(n)} Lemma.pow2(n));
