// ---------- Machine integers

// Hidden, so that the solver meets a `mod` only where a value may be far out of range.
function Int.modulo(x: int, size: int): int;
// definition
axiom (forall x: int, size: int :: {Int.modulo(x, size)} Int.modulo(x, size) == x mod size);

// The one of the `size` values from `min` up that has the same low bits as x.
function {:inline} Int.wrap(x: int, min: int, size: int): int {
  if min <= x && x < min + size then x
  else if min - size <= x && x < min then x + size
  else if min + size <= x && x < min + 2 * size then x - size
  else Int.modulo(x - min, size) + min
}

// Gives the solver a term to instantiate quantifiers with.
function Int.known(a: int): bool;
// definition
axiom (forall a: int :: {Int.known(a)} Int.known(a));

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

// x and y are places in a ring of n. If d is no more than one turn either way, y is d places on from x.
function {:inline} Int.turns(x: int, y: int, d: int, n: int): bool {
  -n <= d && d <= n ==> y - x == d || y - x == d - n || y - x == d + n
}

function {:inline} Lemma.ring(a: int, b: int, n: int): bool {
  a >= 0 && b >= 0 && n > 0 ==> Int.turns(Int.remainder(a, n), Int.remainder(b, n), b - a, n)
}
// lemma
axiom (forall a: int, b: int, n: int :: {Int.remainder(a, n), Int.remainder(b, n)} Lemma.ring(a, b, n));

// Bitwise and, on two's complement of unlimited width.
function Int.and(a: int, b: int): int;

function Int.or(a: int, b: int): int;
// definition
axiom (forall a: int, b: int :: {Int.or(a, b)} Int.or(a, b) == a + b - Int.and(a, b));

function Int.xor(a: int, b: int): int;
// definition
axiom (forall a: int, b: int :: {Int.xor(a, b)} Int.xor(a, b) == a + b - 2 * Int.and(a, b));

function {:inline} Lemma.and(a: int, b: int): bool {
  Int.and(a, b) == Int.and(b, a) && (a == b ==> Int.and(a, b) == a) && (a >= 0 ==> 0 <= Int.and(a, b) && Int.and(a, b) <= a)
}
// lemma
axiom (forall a: int, b: int :: {Int.and(a, b)} Lemma.and(a, b));

// Two to the power n, for n >= 0.
function Int.pow2(n: int): int;

function {:inline} Lemma.pow2(n: int): bool {
  (n == 0 ==> Int.pow2(n) == 1) && (n >= 0 ==> Int.pow2(n) > n) && (0 <= n && n < 64 ==> Int.pow2(n) <= 9223372036854775808)
  && (0 <= n && n < 32 ==> Int.pow2(n) <= 2147483648) && (0 <= n && n < 16 ==> Int.pow2(n) <= 32768)
  && (0 <= n && n < 8 ==> Int.pow2(n) <= 128)
}
// lemma
axiom (forall n: int :: {Int.pow2(n)} Lemma.pow2(n));
