snippets! {
    items {
        #[derive(Default)]
        pub struct State {}
        fn some(count: u8) -> Vec<u8> { (0..count % 6).map(|i| i * 7 % 5).collect() }
        fn evens(row: &[u8]) -> impl Iterator<Item = u8> + '_ { row.iter().copied().filter(|x| x % 2 == 0) }
    }
    pure searches(a, b) -> (bool, bool, bool) { let v = some(a); (v.iter().all(|x| *x < b), v.iter().any(|&x| x == b), evens(&v).any(|x| x > b)) }
    pure a_search_stops_before_a_panic(a, b) -> bool { let v = some(a); (0..6).any(|i| v[i] == b) }
    pure a_reversed_search_stops_too(a, b) -> bool { (0..4u8).rev().all(|i| 12 / i > a) }
    pure sums(a, b) -> (u8, usize, u32) { let v = some(a); (v.iter().map(|x| x * b).sum(), evens(&v).count(), (1..=a as u32 % 9).sum::<u32>()) }
    pure a_signed_sum_overflows_on_the_way(a, b) -> i8 { [a as i8, b as i8, -100].iter().sum() }
    pure slices_of_iterators(a, b) -> [Vec<u8>; 4] {
        let (v, n) = (some(a), b as usize);
        [v.iter().copied().skip(n).collect(), v.iter().copied().take(n).collect(), v.iter().rev().skip(n).copied().collect(), v.iter().rev().take(n).rev().cloned().collect()]
    }
    pure positions(a, b) -> [Vec<(usize, u8)>; 3] {
        let (v, n) = (some(a), b as usize);
        [v.iter().copied().enumerate().rev().collect(), v.iter().copied().rev().enumerate().skip(n).collect(), v.into_iter().skip(n).enumerate().collect()]
    }
    pure zips(a, b) -> (Vec<(u8, u8)>, Vec<(u8, u8)>) { (some(a).into_iter().zip(some(b).into_iter().rev()).collect(), (5..).zip(some(a)).collect()) }
    pure firsts(a, b) -> (Option<usize>, Option<u8>, Option<u8>, Option<usize>, Option<u8>) {
        let v = some(a);
        (v.iter().position(|x| *x >= b), v.iter().rev().copied().find(|x| *x > b), evens(&v).next(), v.iter().rev().position(|x| *x == b), v.iter().find_map(|x| x.checked_sub(b)))
    }
    pure equality(a, b) -> (bool, bool, bool) { (some(a).iter().eq(&some(b)), some(a).into_iter().ne(0..b), some(a % 3).iter().chain(&[4, 1]).eq(some(b).iter())) }
    pure chains(a, b) -> bool { some(a).into_iter().chain(5..8).map(|x| x + 1).any(|x| x == b) }
    pure repeats(a, b) -> (Vec<u8>, Vec<u8>, [usize; 3]) {
        (std::iter::repeat(a).take(2).collect(), std::iter::repeat_n(b, a as usize % 3).collect(), std::array::from_fn(|i| i * a as usize))
    }
    pure ranges(a, b) -> (bool, bool, usize, bool) { ((2..b).contains(&a), (..=b).contains(&a), (a..b).len(), (a..b).is_empty()) }
    pure flattening(a, b) -> u32 { [a.checked_sub(b), None, Some(a)].iter().flatten().map(|&x| x as u32).sum() }
    ;
    code folds(s, a, b) -> (u32, Option<u8>, Option<u8>, Option<u8>) {
        let v = some(a);
        (v.iter().enumerate().fold(b as u32, |sum, (i, x)| sum * 3 + i as u32 * *x as u32), v.iter().copied().max(), v.iter().skip(1).min().copied(), evens(&v).last())
    }
    code filtered_collect(s, a, b) -> (Vec<u8>, std::collections::BTreeSet<u8>) { let v = some(a); (v.iter().filter_map(|x| x.checked_sub(b)).collect(), evens(&v).collect()) }
    code closures_with_effects(s, a, b) -> (bool, u8, Vec<u8>, u8) {
        let mut calls = 0;
        let found = some(a).iter().any(|x| { calls += 1; *x > b });
        let seen = calls;
        let numbered = std::iter::repeat_with(|| { calls += 1; calls }).take(3).collect();
        some(a).iter().for_each(|x| calls += x);
        (found, seen, numbered, calls)
    }
    code mutable_iteration(s, a, b) -> Vec<u8> {
        let mut v = some(a);
        for (i, x) in v.iter_mut().enumerate().rev() { *x += i as u8; }
        for x in &mut v { *x *= 2; }
        for x in &mut v[b as usize..] { *x = 0; }
        v
    }
}
