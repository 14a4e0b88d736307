// ---------- Masks

function Int.mask(m: int): bool;  // m is one less than a power of two

function {:inline} Lemma.mask.known(): bool {
  Int.mask(0) && Int.mask(1) && Int.mask(3) && Int.mask(7) && Int.mask(15) && Int.mask(31) && Int.mask(63)
  && Int.mask(127) && Int.mask(255) && Int.mask(511) && Int.mask(1023) && Int.mask(2047) && Int.mask(4095)
  && Int.mask(8191) && Int.mask(16383) && Int.mask(32767) && Int.mask(65535) && Int.mask(131071) && Int.mask(262143)
  && Int.mask(524287) && Int.mask(1048575) && Int.mask(2097151) && Int.mask(4194303) && Int.mask(8388607)
  && Int.mask(16777215) && Int.mask(33554431) && Int.mask(67108863) && Int.mask(134217727) && Int.mask(268435455)
  && Int.mask(536870911) && Int.mask(1073741823) && Int.mask(2147483647) && Int.mask(4294967295) && Int.mask(8589934591)
  && Int.mask(17179869183) && Int.mask(34359738367) && Int.mask(68719476735) && Int.mask(137438953471)
  && Int.mask(274877906943) && Int.mask(549755813887) && Int.mask(1099511627775) && Int.mask(2199023255551)
  && Int.mask(4398046511103) && Int.mask(8796093022207) && Int.mask(17592186044415) && Int.mask(35184372088831)
  && Int.mask(70368744177663) && Int.mask(140737488355327) && Int.mask(281474976710655) && Int.mask(562949953421311)
  && Int.mask(1125899906842623) && Int.mask(2251799813685247) && Int.mask(4503599627370495)
  && Int.mask(9007199254740991) && Int.mask(18014398509481983) && Int.mask(36028797018963967)
  && Int.mask(72057594037927935) && Int.mask(144115188075855871) && Int.mask(288230376151711743)
  && Int.mask(576460752303423487) && Int.mask(1152921504606846975) && Int.mask(2305843009213693951)
  && Int.mask(4611686018427387903) && Int.mask(9223372036854775807) && Int.mask(18446744073709551615)
}
// lemma
axiom Lemma.mask.known();

function {:inline} Lemma.mask.small(m: int): bool {
  Int.mask(m) ==> m == 0 || m == 1 || m == 3 || m == 7 || m >= 15
}
// lemma
axiom (forall m: int :: {Int.mask(m)} Lemma.mask.small(m));

function {:inline} Lemma.mask.shifted(m: int, k: int): bool { k >= 0 && m + 1 == Int.pow2(k) ==> Int.mask(m) }
// lemma
axiom (forall m: int, k: int :: {Int.mask(m), Int.pow2(k)} Lemma.mask.shifted(m, k));

function {:inline} Lemma.mask.tested(a: int, m: int): bool { m >= 0 && a == m + 1 && Int.and(a, m) == 0 ==> Int.mask(m) }
// lemma
axiom (forall a: int, m: int :: {Int.and(a, m)} Lemma.mask.tested(a, m));

function {:inline} Lemma.mask(a: int, m: int): bool { Int.mask(m) && a >= 0 ==> m >= 0 && Int.and(a, m) == Int.remainder(a, m + 1) }
// lemma
axiom (forall a: int, m: int :: {Int.and(a, m)} Lemma.mask(a, m));

// An index that has wrapped around at `size` is at the place where it would have been.
function {:inline} Int.wraps(a: int, b: int, m: int, size: int): bool {
  m < size ==> Int.turns(Int.and(a, m), Int.and(b, m), b + size - a, m + 1)
}

function {:inline} Lemma.mask.wraps(a: int, b: int, m: int): bool {
  Int.mask(m) && a >= 0 && b >= 0
    ==> Int.wraps(a, b, m, 256) && Int.wraps(a, b, m, 65536) && Int.wraps(a, b, m, 4294967296) && Int.wraps(a, b, m, 18446744073709551616)
}
// lemma
axiom (forall a: int, b: int, m: int :: {Int.and(a, m), Int.and(b, m)} Lemma.mask.wraps(a, b, m));
