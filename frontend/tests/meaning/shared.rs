snippets! {
    items {
        use crossbeam_epoch::{self as epoch, Atomic, CompareExchangeError, Guard, Owned, Shared};
        use crossbeam_utils::{Backoff, CachePadded};
        use std::collections::HashMap;
        use std::sync::atomic::Ordering::{self, SeqCst};
        use std::sync::atomic::{AtomicBool, AtomicI8, AtomicU8, AtomicU64};
        use std::sync::{Mutex, PoisonError, RwLock};
        #[derive(Default)]
        pub struct State {
            byte: AtomicU8,
            signed: CachePadded<AtomicI8>,
            wide: AtomicU64,
            flag: AtomicBool,
            row: [AtomicU8; 3],
            top: Atomic<Node>,
            log: Mutex<Vec<u8>>,
            counters: RwLock<HashMap<u8, AtomicU8>>,
        }
        struct Node { value: u8, next: Atomic<Node> }
        fn read(cell: &AtomicU8, order: Ordering) -> u8 { cell.load(order) }
        fn top<'g>(s: &State, guard: &'g Guard) -> Option<&'g Node> { unsafe { s.top.load(SeqCst, guard).as_ref() } }
    }
    ;
    code arithmetic(s, a, b) -> [u8; 5] { [s.byte.fetch_add(a, SeqCst), s.byte.fetch_sub(b, SeqCst), s.byte.fetch_max(a, SeqCst), s.byte.fetch_min(200, SeqCst), read(&s.byte, SeqCst)] }
    code bits(s, a, b) -> [i8; 5] {
        let (cell, a, b) = (&s.signed, a as i8, b as i8);
        [cell.fetch_or(a, SeqCst), cell.fetch_xor(b, SeqCst), cell.fetch_nand(a, SeqCst), cell.fetch_and(b, SeqCst), cell.fetch_add(a, SeqCst)]
    }
    code a_wide_counter_wraps_when_it_is_meant_to(s, a, b) -> (u64, u64) { s.wide.store(a as u64, SeqCst); (s.wide.fetch_add(b as i8 as u64, SeqCst), s.wide.fetch_sub(2, SeqCst)) }
    code bools(s, a, b) -> [bool; 4] { [s.flag.fetch_or(a > b, SeqCst), s.flag.fetch_not(SeqCst), s.flag.fetch_nand(a > 2, SeqCst), s.flag.swap(b > 2, SeqCst)] }
    code exchanges(s, a, b) -> Result<u8, u8> { s.byte.compare_exchange(a, b, SeqCst, SeqCst) }
    code weak_exchanges(s, a, b) -> u8 {
        let (mut seen, backoff) = (b, Backoff::new());
        while let Err(now) = s.byte.compare_exchange_weak(seen, seen ^ a, SeqCst, SeqCst) { seen = now; backoff.spin(); std::hint::spin_loop(); }
        seen
    }
    code updates(s, a, b) -> (Result<u8, u8>, u8) { (s.byte.fetch_update(SeqCst, SeqCst, |x| x.checked_add(a)), s.byte.update(SeqCst, SeqCst, |x| x / b)) }
    code an_update_that_reads(s, a, b) -> Result<u8, u8> { s.row[0].store(a, SeqCst); s.byte.fetch_update(SeqCst, SeqCst, |x| (x != b).then(|| s.row[0].load(SeqCst))) }
    code atomics_under_a_write_guard(s, a, b) -> (u8, u8) {
        let mut counters = s.counters.write().unwrap();
        let counter = counters.entry(a).or_default();
        (counter.fetch_add(b, SeqCst) / 2 + counter.swap(a, SeqCst) / 2, counter.load(SeqCst))
    }
    code a_reference_to_one_of_several_atomics(s, a, b) -> [u8; 5] {
        let pick = |n: u8| if n > 2 { &s.byte } else { &s.row[n as usize] };
        let (first, mut second) = (pick(a), &s.row[1]);
        if b > 3 { second = &s.byte; }
        [first.fetch_add(b, SeqCst), second.swap(a, SeqCst), read(first, SeqCst), s.byte.load(SeqCst), s.row[1].load(SeqCst)]
    }
    code a_reference_to_a_root_or_a_link(s, a, b) -> u8 {
        let (guard, mut link, mut count) = (&epoch::pin(), &s.top, 0);
        while let Some(node) = unsafe { link.load(SeqCst, guard).as_ref() } && count < a % 4 { link = &node.next; count += 1; }
        link.store(Owned::new(Node { value: b, next: Atomic::null() }), SeqCst);
        count
    }
    code rows(s, a, b) -> (u32, Option<usize>, Vec<u8>, Option<u8>) {
        s.row[a as usize].store(b, SeqCst);
        let cells = || s.row.iter().map(|cell| cell.load(SeqCst));
        (cells().map(u32::from).sum(), s.row.iter().position(|cell| cell.load(SeqCst) == 7), cells().collect(), s.row.get(b as usize).map(|cell| cell.swap(1, SeqCst)))
    }
    code local_atomics(s, a, b) -> u8 { let mut cell = AtomicU8::new(a); cell.fetch_add(b, SeqCst); *cell.get_mut() /= 2; cell.into_inner() }
    code nodes(s, a, b) -> (u8, Option<u8>) {
        let guard = &epoch::pin();
        let mut node = Owned::new(Node { value: a, next: Atomic::null() });
        let mut expected = Shared::null();
        let pushed = loop {
            node.next.store(expected, SeqCst);
            match s.top.compare_exchange(expected, node, SeqCst, SeqCst, guard) {
                Ok(written) => break written,
                Err(CompareExchangeError { current, new }) => { (expected, node) = (current, new); node.value ^= b; }
            }
        };
        let mut cursor = top(s, guard);
        for _ in 0..b % 4 { cursor = cursor.and_then(|node| unsafe { node.next.load(SeqCst, guard).as_ref() }); }
        (unsafe { pushed.deref() }.value ^ cursor.is_some_and(|node| std::ptr::eq(node, unsafe { pushed.deref() })) as u8, cursor.map(|node| node.value))
    }
    code swaps(s, a, b) -> Option<u8> {
        let guard = epoch::pin();
        let old = s.top.swap(Owned::new(Node { value: a, next: Atomic::null() }), SeqCst, &guard);
        let value = unsafe { old.as_ref() }?.value;
        unsafe { guard.defer_destroy(old) };
        Some(value)
    }
    code poisoning_is_handled_in_many_ways(s, a, b) -> (usize, usize, Option<u8>) {
        s.log.lock().expect("not poisoned").push(a);
        if let Ok(mut log) = s.log.lock() { log.truncate(b as usize); }
        let first = match s.log.lock() { Ok(log) => log, Err(poisoned) => poisoned.into_inner() }.len();
        let second = s.log.lock().map(|log| log.len()).unwrap_or(0);
        let last = s.log.lock().unwrap_or_else(PoisonError::into_inner).pop();
        (first, second, last)
    }
    code atomics_under_a_lock(s, a, b) -> u8 {
        if let Some(counter) = s.counters.read().unwrap().get(&a) { return counter.fetch_add(b, SeqCst); }
        s.counters.write().unwrap().entry(a).or_insert_with(|| AtomicU8::new(7)).fetch_add(b, SeqCst)
    }
}
