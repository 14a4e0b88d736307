//! Corners of Rust in which a model could part from rustc. Each block is compiled into this test and
//! also lowered and interpreted. The two give the same number, or both panic.
//!
//! `m` is a lock in the object. Taking it again shows that its guard was dropped in time.
#![allow(
    unused,
    unconditional_panic,
    arithmetic_overflow,
    non_upper_case_globals,
    path_statements,
    let_underscore_lock,
    const_item_interior_mutations
)]
#![allow(clippy::all)]

mod common;

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque, hash_map::Entry};
use std::sync::atomic::{AtomicBool, AtomicI8, AtomicU8, AtomicU64, Ordering::SeqCst};
use std::sync::{Mutex, MutexGuard};
use vislin_explore::{Value, sample};

const TEMPLATE: &str = "
    use std::collections::{BTreeMap, HashMap, HashSet, VecDeque, hash_map::Entry};
    use std::sync::atomic::{AtomicBool, AtomicI8, AtomicU8, AtomicU64, Ordering::SeqCst};
    use std::sync::{Mutex, MutexGuard};
    struct Spec;
    #[vislin::spec]
    impl Spec { fn new() -> Self { Self } fn run(&self) -> u64 { 0 } }
    #[vislin::object(spec = Spec)]
    struct Object { m: Mutex<u64> }
    impl Object {
        fn new() -> Self { Self { m: Mutex::new(7) } }
        #[vislin::absolute]
        fn run(&self) -> u64 { #[lin] block(&self.m) }
    }
    fn block(m: &Mutex<u64>) -> u64";

type Block = (&'static str, fn(&Mutex<u64>) -> u64);

macro_rules! blocks {
    ($m:ident; $($block:tt)*) => { [$((stringify!($block), (|$m| $block) as fn(&Mutex<u64>) -> u64)),*] };
}

/// The block's value in the model, `None` if it panics or waits for ever, or why it is refused.
fn interpret(text: &str) -> Result<Option<u64>, Vec<String>> {
    let mut lowered = common::lower_text(format!("{TEMPLATE}{text}"));
    let messages = common::messages(&lowered);
    let object = lowered.objects.pop().and_then(|found| found.object.ok()).ok_or(messages.clone())?;
    let program = vislin_model::Program::new(object);
    Ok(sample(&program, 0, 1, 1).first().map(|run| match run.calls[0].result {
        Value::Int(number) => number.try_into().unwrap(),
        ref other => panic!("{text} gives {other:?}"),
    }))
}

fn check(blocks: &[Block], refused: bool) {
    let differs = |(text, compiled): &Block| {
        let (expected, found) = (std::panic::catch_unwind(|| compiled(&Mutex::new(7))).ok(), interpret(text));
        let is_right = if refused { found.is_err() } else { found == Ok(expected) };
        (!is_right).then(|| format!("{text}\n  rustc: {expected:?}, model: {found:?}"))
    };
    let failures: Vec<_> = blocks.iter().filter_map(differs).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
#[rustfmt::skip]
fn order_of_evaluation() {
    check(&blocks! { m;
        { let mut x = 1; x + { x = 10; x } }
        { let mut x = 1; x += { x = 10; 2 }; x }
        { let mut i = 0; let mut v = [0, 0]; v[i] = { i = 1; 5 }; v[1] }
        { let mut i = 0; let mut v = vec![0, 0]; v[i] += { i = 1; 5 }; v[1] }
        { let mut x = 1u64; x.wrapping_add({ x = 10; 1 }) }
        { let mut x = 1; let t = (x, { x = 2; x }); t.0 * 10 + t.1 }
        { let (a, b) = (vec![1], vec![2]); let mut r = &a; r[{ r = &b; 0 }] }
        { struct P { a: u64, b: u64 } let mut n = 0; let p = P { b: { n += 1; n }, a: { n += 1; n } }; p.a * 10 + p.b }
        { struct P { a: u64, b: u64 } let mut q = P { a: 0, b: 1 }; let p = P { a: { q.b = 5; 2 }, ..q }; p.b }
        { let (mut a, mut b) = (1, 2); (a, b) = (b, a); a * 10 + b }
        { let (mut a, mut b) = (1, 2); ((a, b)) = (b, a); a * 10 + b }
        { let mut n = 0; let o = Some(1).unwrap_or({ n += 1; n }); o + n }
        { let mut n = 0; let _ = false && { n += 1; true }; let _ = false & { n += 10; true }; n }
        { let mut v = vec![1]; v.push(v.len() as u64 + 5); v[1] }
        { let mut n = 0; let v = vec![{ n += 1; n }; 3]; v[2] + n }
        { let v = vec![1]; let _ = v[1]; 0 }
    }, false);
}

#[test]
#[rustfmt::skip]
fn variables_references_and_closures() {
    check(&blocks! { m;
        { let x = 1; let f = || x; let x = 2; f() * 10 + x }
        { let mut x = 1; let f = move || x; x = 2; f() * 10 + x }
        { let mut n = 0; let mut f = || { n = n + 1; n }; f() * 10 + f() }
        { let mut v = vec![1]; let mut f = || v = vec![v[0] + 1]; f(); f(); v[0] }
        { let mut x = 1; let y = *&x; x = 2; y }
        { let mut x = 1; let r = &mut x; let y = *r; *r = 2; y * 10 + x }
        { let mut t = (1, 2); let (a, b) = &mut t; *a += *b; t.0 }
        { let mut t = (1, 2); let (mut a, ref mut b) = t; a += 1; *b += 1; t.0 * 10 + t.1 }
        { let mut x = 1; *&mut { x } = 2; x }
        { let (mut a, mut i) = ([1, 2], 0); let r = &mut a[i]; i = 1; *r = 9; a[0] * 10 + a[1] }
        { let mut a = [1, 2]; let mut sum = 0; for x in a { a[1] = 9; sum += x } sum }
        { let mut n = 3; let mut turns = 0; for _ in 0..n { n = 1; turns += 1 } turns }
        { let mut last = None; let mut sum = 0; for i in 1..4 { sum += last.unwrap_or(0); last = Some(i) } sum }
        { const C: AtomicU64 = AtomicU64::new(1); C.store(2, SeqCst); C.load(SeqCst) }
        { fn bump(mut x: u64) -> u64 { x += 1; x } let x = 1; bump(x) * 10 + x }
        { let x = 'a: loop { loop { break 'a 3 } }; x + 'b: { if x == 3 { break 'b 1 } 2 } }
        { let f = |x: u64| { if x > 0 { return 1 } 2 }; f(1) * 10 + f(0) }
    }, false);
}

#[test]
#[rustfmt::skip]
fn patterns() {
    check(&blocks! { m;
        { const limit: u64 = 1; match 2 { limit => 5, _ => 6 } }
        { match (1, 2) { (x, 3) | (_, x) => x } }
        { match 3u8 { 1 | 3 if true => 1, _ => 2 } }
        { enum E { A(u64), B(u64) } match E::B(2) { E::A(x) | E::B(x) if x == 2 => x, _ => 0 } }
        { match -1i8 { i8::MIN..-1 => 1, -1..=0 => 2, 1.. => 3 } }
        { let (a, .., b) = (1, 2, 3, 4); a * 10 + b }
        { match Some(4) { whole @ Some(x @ 1..=5) => whole.unwrap() + x, _ => 0 } }
        { let mut x = 1; match x { y => { x = 2; y } } }
        { let mut o = Some(1); if let Some(x) = o { o = None; x } else { 0 } }
    }, false);
}

#[test]
#[rustfmt::skip]
fn integers() {
    check(&blocks! { m;
        { (200u8 as i8 as u64) >> 60 }
        { (-7i32 / 2 + 10) as u64 * 10 + (-7i32 % 2 + 5) as u64 }
        { ((-7i32 >> 1) + 10) as u64 }
        { (200u8 << 1) as u64 }
        { (1u8 << 8) as u64 }
        { (!0 >> 1) as u64 }
        { let x = 200; let y = x + x; let _z: u8 = x; y as u64 }
        { let x = 200; (x + x) as u8 as u64 }
        { u64::MAX.wrapping_mul(u64::MAX) }
        { let x = *m.lock().unwrap(); (u64::MAX - x).wrapping_mul(u64::MAX - 1) }
        { (u64::MAX << 63) >> 1 }
        { i8::MIN.abs() as u64 }
        { (i8::MIN % -1) as u64 }
        { (-7i8).rem_euclid(-3) as u64 }
        { (-128i8).abs_diff(127) as u64 + 3u8.saturating_sub(5) as u64 }
        { (-2i8 & 7) as u64 + (-2i8 ^ 1) as u8 as u64 }
        { let a = AtomicU8::new(255); a.fetch_add(2, SeqCst); a.into_inner() as u64 }
        { let a = AtomicU64::new(1); a.fetch_add(u64::MAX, SeqCst); a.fetch_sub(1, SeqCst); a.into_inner() }
        { let a = AtomicI8::new(5); a.fetch_nand(3, SeqCst); a.fetch_max(-9, SeqCst); a.into_inner() as u64 }
        { [200u8, 100].iter().sum::<u8>() as u64 }
        { enum E { A = -1, B } E::A as u8 as u64 + E::B as u64 }
        { (0..=255u8).count() as u64 }
        { (250u8..).take(10).last().unwrap() as u64 }
        { [0; 10].iter().zip(250u8..).last().unwrap().1 as u64 }
    }, false);
}

#[test]
#[rustfmt::skip]
fn iterators_and_collections() {
    check(&blocks! { m;
        { let (i, x) = [5, 6, 7].iter().enumerate().rev().next().unwrap(); i as u64 * 10 + x }
        { let (i, x) = [5, 6, 7].iter().rev().enumerate().last().unwrap(); i as u64 * 10 + x }
        { (0..9u32).skip(2).take(3).rev().fold(0, |n, x| n * 10 + x) as u64 }
        { (0..5u32).zip(7..9u32).rev().fold(0, |n, (x, y)| n * 100 + x * 10 + y) as u64 }
        { let mut n = 0; (0..5).any(|x| { n += 1; x == 2 }); n }
        { let mut n = 0; let _ = (0..5).map(|x| { n += 1; x }).take(2).count(); n }
        { [1u64, 0].iter().any(|x| 1 / x == 1) as u64 }
        { let mut v = vec![1, 2, 3]; v.swap_remove(0) * 100 + v[0] * 10 + v[1] }
        { let mut v = vec![1, 2, 3, 4]; v[1..].reverse(); v.resize(5, 9); v.iter().fold(0, |n, x| n * 10 + x) }
        { let mut q = VecDeque::from([1, 2]); q.push_front(3); q.insert(1, 4); q.remove(2); q.iter().fold(0, |n, x| n * 10 + x) }
        { let mut v = vec![1, 2]; for x in &mut v { *x += 1 } v[0] * 10 + v[1] }
        { let mut h = HashMap::from([(1, 2)]); *h.entry(1).and_modify(|v| *v *= 2).or_insert(9) += 1; h.insert(1, 0).unwrap() }
        { let mut h: HashMap<u8, u64> = HashMap::new(); match h.entry(1) { Entry::Vacant(e) => *e.insert(4), Entry::Occupied(_) => 0 } }
    }, false);
}

#[test]
#[rustfmt::skip]
fn guards_end_where_rust_drops_them() {
    check(&blocks! { m;
        { let _ = m.lock().unwrap(); *m.lock().unwrap() }
        { let g = m.lock().unwrap(); g; *m.lock().unwrap() }
        { let g = m.lock().unwrap(); { let _h = g; } *m.lock().unwrap() }
        { let (x, _) = (1, m.lock().unwrap()); x + *m.lock().unwrap() }
        { if *m.lock().unwrap() == 7 { *m.lock().unwrap() } else { 0 } }
        { (*m.lock().unwrap() == 7 && *m.lock().unwrap() == 7) as u64 }
        { if let 0 = *m.lock().unwrap() { 0 } else { *m.lock().unwrap() } }
        { let 0 = *m.lock().unwrap() else { return *m.lock().unwrap() }; 0 }
        { ({ *m.lock().unwrap() }) + *m.lock().unwrap() }
        { fn eat(_: MutexGuard<u64>) -> u64 { 1 } eat(m.lock().unwrap()) + *m.lock().unwrap() }
        { Some(m.lock().unwrap()).map(|g| *g).unwrap() + *m.lock().unwrap() }
        { let mut o = Some(m.lock().unwrap()); o = None; *m.lock().unwrap() }
        { let mut o = Some(m.lock().unwrap()); o.take(); *m.lock().unwrap() }
        { let g = m.lock().unwrap(); if *g == 7 { drop(g) } *m.lock().unwrap() }
        { for _ in 0..2 { let _g = m.lock().unwrap(); continue } *m.lock().unwrap() }
        { while *m.lock().unwrap() < 9 { *m.lock().unwrap() += 1 } *m.lock().unwrap() }
        { match 1 { _ if *m.lock().unwrap() == 0 => 0, _ => *m.lock().unwrap() } }
        { (0..2).map(|_| m.lock().unwrap()).map(|g| *g).sum() }
        { let (g, v) = (m.lock().unwrap(), vec![1]); (move || { let _seen = *g; v })().len() as u64 + *m.lock().unwrap() }
        { struct H<'a> { g: MutexGuard<'a, u64>, n: u64 } let H { n, .. } = H { g: m.lock().unwrap(), n: 1 }; n + *m.lock().unwrap() }
    }, false);
}

/// The plain reading of each of these is not rustc's.
#[test]
#[rustfmt::skip]
fn what_is_easily_misread() {
    check(&blocks! { m;
        { let (mut a, mut b, mut c) = (1, 1, 2); *(&mut a).clamp(&mut b, &mut c) = 5; a * 10 + b }
        { struct W(u64); impl std::iter::Sum<u64> for W { fn sum<I: Iterator<Item = u64>>(items: I) -> W { W(items.count() as u64) } }
          (5..7).sum::<W>().0 }
        { struct Count<'a>(&'a Mutex<u64>); impl Drop for Count<'_> { fn drop(&mut self) { *self.0.lock().unwrap() += 1 } }
          enum D<'a> { Before(&'a Mutex<u64>), After(Count<'a>) }
          impl Drop for D<'_> { fn drop(&mut self) { if let D::Before(m) = *self { std::mem::forget(std::mem::replace(self, D::After(Count(m)))) } } }
          drop(D::Before(m)); *m.lock().unwrap() }
        { let x = 3u64; unsafe { *std::ptr::NonNull::from(&x).as_ptr() } }
        { let mut x = 3u64; unsafe { *std::ptr::NonNull::from(&mut x).as_ptr() = 4 }; x }
        { let p = std::ptr::null::<u8>(); (&raw const *p).is_null() as u64 }
        { use std::hash::{DefaultHasher, Hash, Hasher}; let (mut a, mut b) = (DefaultHasher::new(), DefaultHasher::new());
          (1u64, -1i8).hash(&mut a); 1usize.hash(&mut b); 255u8.hash(&mut b); (a.finish() == b.finish()) as u64 }
        { let (mut a, mut b) = (1, 2); [a, b] = [b, a]; a }
        { let mut i = 0; let mut v = [0u64, 0]; v[i] += &{ i = 1; 5 }; v[1] }
        { match (1, 2) { (x, _) | (_, x) if x == 2 => x, _ => 0 } }
        { matches!((1, 2), (x, _) | (_, x) if x == 2) as u64 }
        { let mut n = 0; match 1 { 1 | _ if { n += 1; false } => 0, _ => n } }
        { let mut v = vec![1]; let f = || { let w = v; w[0] }; v = vec![2]; f() }
        { let g = m.lock().unwrap(); let _ = || drop(g); *m.lock().unwrap() }
        { let mut t = ([1, 2], 0); let r = &mut t; for x in r.0.into_iter() { r.0[1] = 9; r.1 += x } r.1 }
        { #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)] struct K(u64);
          impl K { fn max(&self, _: K) -> K { K(0) } } K(1).max(K(2)).0 }
        { trait T { fn get(&self) -> u64 { 1 } } struct K; impl T for K {} impl K { fn get(&self) -> u64 { 2 } }
          fn through(k: impl T) -> u64 { k.get() } through(K) }
        { trait T { fn make() -> u64 { 1 } } struct K; impl T for K {} impl K { fn make() -> u64 { 2 } }
          fn through<X: T>() -> u64 { X::make() } through::<K>() }
    }, false);
}

/// So is that of these, which are outside the subset.
#[test]
#[rustfmt::skip]
fn what_would_be_misread_is_refused() {
    check(&blocks! { m;
        { struct W<T>(T); trait F { fn f(&self) -> u64 { 1 } } impl<T> F for W<T> {}
          impl<T: std::fmt::Display> W<T> { fn f(&self) -> u64 { 2 } } W(()).f() }
        { struct W<T>(T); trait F { const C: u64 = 1; } impl<T> F for W<T> {}
          impl<T: Default> W<T> { const C: u64 = 2; } W::<&str>::C }
        { struct W<T>(T); trait Shown {} impl<T: std::fmt::Display> Shown for T {}
          trait A { fn f(&self) -> u64 { 1 } } impl<T: Shown> A for W<T> {}
          trait B { fn f(&self) -> u64 { 2 } } impl<T> B for &W<T> {} (&W(())).f() }
        { let (g, other) = (m.lock().unwrap(), Mutex::new(1)); let h = other.lock().unwrap();
          (0..1).map(move |x| x + *g).fold(0, move |all, x| all + x + *h) }
        { #[derive(Clone)] struct G; impl Drop for G { fn drop(&mut self) {} } std::iter::repeat_n(G, 2).count() as u64 }
        { fn longer<'a>(x: &u64) -> &'a u64 { unsafe { &*(x as *const u64) } } let x = 1; *longer(&x) }
        { struct P { a: u64 } let mut a = 1; P { a } = P { a: 2 }; a }
        { struct W(u64); let mut a = 1; W(a) = W(2); a }
        { let f = || 1; f() + { fn f() -> u64 { 2 } f() } }
        { let mut r = 0..3u64; (&mut r).take(2).count(); r.sum() }
        { let mut n = 0; (0..5).map(|x| { n += 1; x }).take(1).rev().count(); n }
        { fn flip<const N: u8>() -> u64 { !N as u64 } flip::<1>() }
        { #[derive(PartialEq)] struct K(u64); impl PartialEq<&K> for K { fn eq(&self, _: &&K) -> bool { false } }
          (K(1) == &K(1)) as u64 }
    }, true);
}
