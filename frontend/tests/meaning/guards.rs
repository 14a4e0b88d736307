snippets! {
    items {
        use parking_lot::{Mutex, MutexGuard, RwLock};
        #[derive(Default)]
        pub struct State { locks: [Mutex<u8>; 3], table: RwLock<Vec<u8>> }
        /// Stops if the lock is held.
        fn probe(s: &State, which: u8) -> u8 { *s.locks[which as usize % 3].lock() }
        /// Stops if the first lock is held, when `a` is `case`.
        fn at(s: &State, a: u8, case: u8) -> u8 { if a == case { probe(s, 0) } else { 0 } }
        fn first(s: &State) -> MutexGuard<'_, u8> { s.locks[0].lock() }
        fn consume(_: MutexGuard<'_, u8>, s: &State, a: u8) { at(s, a, 1); }
        fn both(s: &State, stop: bool) -> Option<(MutexGuard<'_, u8>, MutexGuard<'_, u8>)> { Some((first(s), { if stop { None? } s.locks[1].lock() })) }
        struct Held<'a> { guard: MutexGuard<'a, u8>, extra: u8 }
        struct Borrowed<'a>(&'a u8);
    }
    ;
    code blocks(s, a, b) -> u8 { { let mut g = first(s); *g = b; at(s, a, 1); } at(s, a, 2) }
    code underscores(s, a, b) -> u8 { let _ = first(s); at(s, a, 1); _ = first(s); at(s, a, 2); let g = first(s); let _ = g; at(s, a, 3) }
    code statements(s, a, b) -> u8 { let x = *first(s) + at(s, a, 1); at(s, a, 2); let g = first(s); g; at(s, a, 3) + x }
    code explicit_drop(s, a, b) -> u8 { let g = first(s); if b > 2 { drop(g); } at(s, a, 1) }
    code conditions(s, a, b) -> u8 { if *first(s) == 0 && at(s, a, 1) == 0 { at(s, a, 2); } while *first(s) < 1 { *first(s) += 1; } *first(s) = 0; 0 }
    code scrutinees(s, a, b) -> u8 { match *first(s) { _ => at(s, a, 1) }; at(s, a, 2) }
    code if_let(s, a, b) -> u8 { if let Some(_) = first(s).checked_sub(b) { at(s, a, 1) } else { at(s, a, 2) } }
    code while_let(s, a, b) -> u8 { let mut n = 0; while let Some(_) = first(s).checked_sub(n) { at(s, a, 1); n += 1; } at(s, a, 2) }
    code let_else(s, a, b) -> u8 { let Some(_) = first(s).checked_sub(b) else { return at(s, a, 1) }; let _g = first(s); at(s, a, 2) }
    code match_guards(s, a, b) -> u8 { match b { 0 if *first(s) == 0 => at(s, a, 1), 1 => *first(s) + at(s, a, 2), _ => at(s, a, 3) } }
    code tails(s, a, b) -> u8 { let x = { *first(s) } + at(s, a, 1); x + { first(s) }.clone() + at(s, a, 2) }
    code for_loops(s, a, b) -> u8 { for _ in 0..*first(s) + 1 { at(s, a, 1); } at(s, a, 2) }
    code extension(s, a, b) -> u8 { { let x = &mut *first(s); *x = b; at(s, a, 1); } { let _x = Borrowed(&first(s)); at(s, a, 2); } { let ref _x = *first(s); at(s, a, 3); } at(s, a, 7) }
    code no_extension(s, a, b) -> u8 { let _x = &first(s).clone(); at(s, a, 1); let _y = (&*first(s), 0); at(s, a, 2) }
    code jumps(s, a, b) -> u8 { for i in 0..3 { let _g = first(s); if i == b { continue; } if i + 1 == b { break; } at(s, a, 1); } at(s, a, 2) }
    code arguments(s, a, b) -> u8 { let g = first(s); consume(g, s, a); at(s, a, 2) }
    code results(s, a, b) -> u8 { let held = both(s, b > 2); probe(s, a) + held.map(|(x, y)| *x + *y).unwrap_or(0) + probe(s, 0) }
    code partial_moves(s, a, b) -> u8 { let pair = both(s, false).unwrap(); if b > 2 { drop(pair.0) } else { let (_, _second) = pair; } probe(s, a) }
    code fields(s, a, b) -> u8 { let mut held = Held { guard: first(s), extra: b }; *held.guard = held.extra; at(s, a, 1); held.guard = s.locks[1].lock(); probe(s, a) }
    code options(s, a, b) -> u8 { let mut held = None; if b > 0 { held = Some(first(s)); } if b > 3 { held.take(); } if let Some(g) = &mut held { **g = b; } if b == 3 { held = None; } probe(s, a) }
    code hand_over_hand(s, a, b) -> u8 { let mut g = first(s); for i in 1..=b as usize % 3 { let next = s.locks[i].lock(); *g = a; g = next; } probe(s, a) }
    code assignment_takes_the_new_lock_first(s, a, b) -> u8 { let mut g = first(s); g = s.locks[a as usize % 3].lock(); *g }
    code swaps(s, a, b) -> u8 { let mut g = first(s); { let mut h = s.locks[1].lock(); if b > 2 { std::mem::swap(&mut g, &mut h); } } probe(s, a) }
    code closures(s, a, b) -> u8 { let sum: u8 = s.locks.iter().map(|lock| lock.lock()).map(|g| *g + at(s, a, 1)).sum(); sum + at(s, a, 2) }
    code readers(s, a, b) -> usize { let x = s.table.read(); let n = x.len(); drop(x); let y = s.table.read(); if a > 1 { drop(y); } s.table.write().clear(); n }
    code a_type_is_known_before_it_is_named(s, a, b) -> u8 { { let held = if b > 2 { Some(Held { guard: first(s), extra: b }) } else { None }; at(s, a, 1); } at(s, a, 2) }
    code assertions(s, a, b) -> u8 { assert!(*first(s) == 0); at(s, a, 1) }
}
