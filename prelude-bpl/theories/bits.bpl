// ---------- Bits at a variable position

function Int.bit(a: int, k: int): bool;  // for k >= 0
function Int.ones(a: int): int;          // how many are set, for a >= 0

// `!a`, at the type in which `all` has every bit set.
function Int.not(all: int, a: int): int;
// definition
axiom (forall all: int, a: int :: {Int.not(all, a)} Int.not(all, a) == all - a);

// That type has a bit k.
function {:inline} Int.fills(all: int, k: int): bool {
  k >= 0 && (all == -1 || (all == 255 && k < 8) || (all == 65535 && k < 16) || (all == 4294967295 && k < 32)
    || (all == 18446744073709551615 && k < 64))
}

function {:inline} Lemma.bit.test(a: int, k: int): bool {
  k >= 0 ==> Int.and(a, Int.pow2(k)) == (if Int.bit(a, k) then Int.pow2(k) else 0)
}
// lemma
axiom (forall a: int, k: int :: {Int.and(a, Int.pow2(k))} Lemma.bit.test(a, k));

function {:inline} Lemma.bit.shift(a: int, k: int): bool {
  a >= 0 && k >= 0 ==> (Int.quotient(a, Int.pow2(k)) mod 2 == 1 <==> Int.bit(a, k))
}
// lemma
axiom (forall a: int, k: int :: {Int.quotient(a, Int.pow2(k))} Lemma.bit.shift(a, k));

function {:inline} Lemma.bit.zero(a: int, k: int): bool { k >= 0 && a == 0 ==> !Int.bit(a, k) }
// lemma
axiom (forall a: int, k: int :: {Int.bit(a, k)} Lemma.bit.zero(a, k));

function {:inline} Lemma.bit.pow2(j: int, k: int): bool { j >= 0 && k >= 0 ==> (Int.bit(Int.pow2(j), k) <==> j == k) }
// lemma
axiom (forall j: int, k: int :: {Int.bit(Int.pow2(j), k)} Lemma.bit.pow2(j, k));

function {:inline} Lemma.bit.and(a: int, b: int, k: int): bool {
  k >= 0 ==> (Int.bit(Int.and(a, b), k) <==> Int.bit(a, k) && Int.bit(b, k))
}
// lemma
axiom (forall a: int, b: int, k: int :: {Int.bit(Int.and(a, b), k)} Lemma.bit.and(a, b, k));

function {:inline} Lemma.bit.or(a: int, b: int, k: int): bool {
  k >= 0 ==> (Int.bit(Int.or(a, b), k) <==> Int.bit(a, k) || Int.bit(b, k))
}
// lemma
axiom (forall a: int, b: int, k: int :: {Int.bit(Int.or(a, b), k)} Lemma.bit.or(a, b, k));

function {:inline} Lemma.bit.xor(a: int, b: int, k: int): bool {
  k >= 0 ==> (Int.bit(Int.xor(a, b), k) <==> Int.bit(a, k) != Int.bit(b, k))
}
// lemma
axiom (forall a: int, b: int, k: int :: {Int.bit(Int.xor(a, b), k)} Lemma.bit.xor(a, b, k));

function {:inline} Lemma.bit.not(all: int, a: int, k: int): bool {
  Int.fills(all, k) ==> (Int.bit(Int.not(all, a), k) <==> !Int.bit(a, k))
}
// lemma
axiom (forall all: int, a: int, k: int :: {Int.bit(Int.not(all, a), k)} Lemma.bit.not(all, a, k));

function {:inline} Lemma.ones.set(a: int, k: int): bool {
  a >= 0 && k >= 0 ==> Int.ones(Int.or(a, Int.pow2(k))) == Int.ones(a) + (if Int.bit(a, k) then 0 else 1)
    && Int.or(Int.pow2(k), a) == Int.or(a, Int.pow2(k))
}
// lemma
axiom (forall a: int, k: int :: {Int.ones(Int.or(a, Int.pow2(k)))} {Int.ones(Int.or(Int.pow2(k), a))} Lemma.ones.set(a, k));

function {:inline} Lemma.ones.flip(a: int, k: int): bool {
  a >= 0 && k >= 0 ==> Int.ones(Int.xor(a, Int.pow2(k))) == Int.ones(a) + (if Int.bit(a, k) then -1 else 1)
}
// lemma
axiom (forall a: int, k: int :: {Int.ones(Int.xor(a, Int.pow2(k)))} Lemma.ones.flip(a, k));

function {:inline} Lemma.ones.clear(all: int, a: int, k: int): bool {
  Int.fills(all, k) && 0 <= a && (a <= all || all == -1)
    ==> Int.ones(Int.and(a, Int.not(all, Int.pow2(k)))) == Int.ones(a) - (if Int.bit(a, k) then 1 else 0)
}
// lemma
axiom (forall all: int, a: int, k: int :: {Int.ones(Int.and(a, Int.not(all, Int.pow2(k))))} Lemma.ones.clear(all, a, k));

function {:inline} Lemma.ones(a: int): bool {
  a >= 0 ==> 0 <= Int.ones(a) && Int.ones(a) <= a && (Int.ones(a) == 0 <==> a == 0)
    && (a <= 255 ==> Int.ones(a) <= 8) && (a <= 65535 ==> Int.ones(a) <= 16)
    && (a <= 4294967295 ==> Int.ones(a) <= 32) && (a <= 18446744073709551615 ==> Int.ones(a) <= 64)
}
// lemma
axiom (forall a: int :: {Int.ones(a)} Lemma.ones(a));
