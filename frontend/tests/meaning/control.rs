snippets! {
    items {
        #[derive(Default)]
        pub struct State {}
        const SEVEN: u8 = 7;
        fn half(x: u8) -> Option<u8> { if x % 2 == 1 { return None; } Some(x / 2) }
        fn small(x: u8) -> Result<u8, bool> { if x < 100 { Ok(x) } else { Err(x == 255) } }
        fn bump(x: &mut u8) -> u8 { *x = x.wrapping_add(1); *x }
        fn apply<F>(mut f: F) -> u8 where F: FnMut(u8) -> u8 { f(1); f(2) }
        fn adder(n: u8) -> impl Fn(u8) -> u8 { move |x| x.wrapping_add(n) }
        fn give_up() -> ! { panic!("no") }
    }
    pure branches(a, b) -> u8 { if a < 2 && b < 2 { 0 } else if a == 3 || b == 3 { 1 } else if !(a > b) { 2 } else { 3 } }
    pure short_circuits(a, b) -> (bool, u8) { let mut n = 0; let p = a > 2 && bump(&mut n) > 0 || b > 2 && bump(&mut n) > 1; (p, n) }
    pure guarded_division(a, b) -> bool { b != 0 && a / b > 1 || a == 0 }
    pure patterns(a, b) -> u8 {
        match (a, half(b)) {
            (0, _) | (_, Some(0)) => 1,
            (n @ 1..=2, None) => n,
            (SEVEN, Some(h)) if h > 1 => h,
            (..128, Some(h)) => h + 1,
            (200.., ..) => 9,
            _ => 10,
        }
    }
    pure negative_patterns(a, b) -> u8 { match a as i8 { -128 => 0, ..-1 => 1, -1 | 1 => 2, _ => 3 } }
    pure or_patterns_bind(a, b) -> u8 { let r: Result<u8, u8> = if a > b { Ok(a) } else { Err(b) }; let (Ok(x) | Err(x)) = r; x }
    pure an_or_pattern_is_retried_for_its_guard(a, b) -> u8 { match (a, b) { (0, _) | (_, 0) if a + 1 > b => 1, _ => 2 } }
    pure binding_modes(a, b) -> (u8, u8, u8) {
        let mut pair = (Some(a), b);
        if let (Some(x), y) = &mut pair { std::mem::swap(x, y); }
        let (ref first, ref mut second) = pair;
        *second /= 2;
        let &Some(x) = first else { unreachable!() };
        (x, pair.1, match &pair { (Some(x), _) => *x, (None, y) => *y })
    }
    pure let_chains(a, b) -> u8 { if let Some(x) = half(a) && x > 0 && let Ok(y) = small(b) { x + y } else { 0 } }
    pure let_else(a, b) -> u8 { let Some(a) = half(a) else { return a }; let Ok(b) = small(b) else { give_up() }; a + b }
    pure question_marks(a, b) -> (Option<u8>, Result<u8, bool>) { ((|| Some(half(a)? + half(b)?))(), (|| -> Result<u8, bool> { Ok(small(a)? + small(b)?) })()) }
    pure labelled_block(a, b) -> u8 { 'found: { if a == 1 { break 'found 10; } if b == 1 { break 'found 20; } 30 } }
    pure shadowing(a, b) -> (u8, u8) { let x = a; let y = { let x = b; x }; let late; if a > b { late = x } else { late = y } (x, late) }
    pure destructuring_assignment(a, b) -> (u8, u8) { let (mut x, mut y) = (a, b); (x, y) = (y, x); (x, _) = (x / 2, 0); (x, y) }
    pure closures(a, b) -> (u8, u8, u8) {
        let mut seen = 0u8;
        let last = apply(|x| { seen += x; if a > 3 { return 0; } seen });
        let mut n = b;
        let early = move || n;
        n = 0;
        (last, early() + n, adder(a)(adder(b)(1)))
    }
    pure macros(a, b) -> bool { assert!(a != 1, "one {a}"); assert_ne!(a, 2); debug_assert_eq!(b == 3, false); if b == 7 { todo!() } matches!(half(a), Some(0 | 64) | None if b > 1) }
    pure unwraps(a, b) -> u8 { half(a).unwrap() / 2 + small(b).expect("small") }
    pure option_values(a, b) -> (u8, u8, u8, u8, u8, bool, bool) {
        let o = half(a);
        (o.unwrap_or(b), o.unwrap_or_default(), o.unwrap_or_else(|| b / 2), o.map_or(1, |x| x / 2), o.map_or_else(|| b, |x| x), o.is_some_and(|x| x > 1), o.is_none_or(|x| x > 1))
    }
    pure option_combinators(a, b) -> [Option<u8>; 8] {
        let (o, p) = (half(a), half(b));
        [o.map(|x| x + 1), o.and_then(half), o.and(p), o.or(p), o.or_else(|| Some(b)), o.filter(|x| *x > 0), Some(o).flatten(), o.as_ref().copied()]
    }
    pure option_conversions(a, b) -> (Option<(u8, u8)>, Result<u8, u8>, Result<u8, u8>, Option<u8>, Option<u8>) {
        (half(a).zip(half(b)), half(a).ok_or(b), half(a).ok_or_else(|| b), (a > b).then_some(a), (a > b).then(|| a - b))
    }
    pure option_updates(a, b) -> [Option<u8>; 5] {
        let (mut o, mut p, mut q) = (half(a), half(b), half(a));
        let (taken, replaced) = (o.take(), p.replace(9));
        *q.get_or_insert_with(|| b) /= 2;
        if let Some(x) = p.as_mut() { *x += *o.insert(1); }
        [o, p, q, taken, replaced]
    }
    pure result_combinators(a, b) -> (Result<u8, u8>, Result<u8, bool>, Option<bool>, u8, bool, Result<u8, bool>) {
        let r = small(a);
        (r.map(|x| x + 1).map_err(u8::from), r.and_then(|_| small(b)), r.err(), r.unwrap_or_else(|e| e as u8), r.is_err_and(|e| e), r.or_else(|_| small(b)))
    }
    pure functions_as_values(a, b) -> (Option<Option<u8>>, Option<u64>, bool) { (half(a).map(Some), half(b).map(u64::from), [half(a), half(b)].iter().all(Option::is_some)) }
    pure loops_of_constant_length(a, b) -> u8 { let mut n = 0; for bit in 0..8 { if bit == b { continue; } if bit > 6 { break; } n += (a >> bit) & 1; } n }
    ;
    code loops(s, a, b) -> (u8, u8, u8) {
        let (mut x, mut turns) = (a, 0);
        while let Some(h) = half(x) && h > 0 { x = h; turns += 1; }
        let mut y = b;
        while y > 10 { y /= 3; }
        (x, turns, loop { y += 1; if y % 4 == 0 { break y; } })
    }
    code labels(s, a, b) -> u32 {
        let mut total = 0;
        'outer: for i in 0..a.min(5) {
            for j in (1..=b.min(4)).rev() {
                if i == j { continue 'outer; }
                if i + j > 6 { break 'outer; }
                total = total * 2 % 1000 + (i * j) as u32;
            }
        }
        total
    }
    code a_range_may_end_at_the_maximum(s, a, b) -> u8 { let mut last = 0; for i in a.max(250)..=b { last = i; } last }
    code a_range_is_evaluated_once(s, a, b) -> u8 { let mut n = a.min(4); let mut turns = 0; for mut i in 0..n { n += 1; i += 1; turns += i; } turns + n }
    code a_reference_can_move_along(s, a, b) -> [u8; 4] {
        let mut cells = [0; 4];
        let mut cursor = &mut cells[0];
        for i in 1..a.min(4) { *cursor += i; cursor = &mut cells[i as usize]; }
        *cursor = b;
        cells
    }
}
