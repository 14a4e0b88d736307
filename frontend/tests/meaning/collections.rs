snippets! {
    items {
        use std::collections::btree_map::Entry;
        use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
        use std::hash::{DefaultHasher, Hash, Hasher};
        #[derive(Default)]
        pub struct State {}
        fn some(count: u8) -> Vec<u8> { (10..10 + count % 5).collect() }
        fn table() -> BTreeMap<u8, u8> { BTreeMap::from([(1, 10), (2, 20), (7, 70)]) }
        fn hash(key: (u8, bool)) -> u64 { let mut hasher = DefaultHasher::new(); key.hash(&mut hasher); hasher.finish() }
    }
    pure lookups(a, b) -> (usize, bool, Option<u8>, Option<u8>, Option<u8>, bool) {
        let v = some(a);
        (v.len(), v.is_empty(), v.get(b as usize).copied(), v.first().cloned(), v.last().copied(), v.contains(&(b % 8 + 10)))
    }
    pure indexing(a, b) -> Vec<u8> { let mut v = some(a); v[b as usize] += 1; if let Some(x) = v.last_mut() { *x = 0; } v }
    pure stack(a, b) -> (Option<u8>, Vec<u8>) { let mut v = some(a); let top = v.pop(); v.push(b); v.push(v.len() as u8); (top, v) }
    pure insert(a, b) -> Vec<u8> { let mut v = some(a); v.insert(b as usize, 1); v }
    pure remove(a, b) -> (u8, Vec<u8>) { let mut v = some(a); (v.remove(b as usize), v) }
    pure swap_remove(a, b) -> (u8, Vec<u8>) { let mut v = some(a); (v.swap_remove(b as usize), v) }
    pure split(a, b) -> (Vec<u8>, Vec<u8>) { let mut v = some(a); (v.split_off(b as usize), v) }
    pure rearrange(a, b) -> Vec<u8> { let mut v = vec![1, 2, 3, 4]; v.swap(0, a as usize); v[1..].reverse(); v[..b as usize].fill(0); v }
    pure resize(a, b) -> (Vec<u8>, Vec<u8>) { let (mut v, mut w) = (some(a), some(a)); v.resize(b as usize % 6, 1); w.truncate(b as usize); (v, w) }
    pure extend(a, b) -> (Vec<u8>, Vec<u8>) { let (mut v, mut w) = (some(a % 3), some(b % 3)); v.extend(&w); v.extend([1]); v.append(&mut w); (v, w) }
    pure drain(a, b) -> (Vec<u8>, Vec<u8>) { let mut v = some(a); (v.drain(..).rev().collect(), v) }
    pure subslices(a, b) -> (Vec<u8>, usize, Option<u8>, bool) {
        let v = vec![5, 6, 7, 8];
        let part = &v[a as usize..b as usize];
        (part.to_vec(), part.len(), part[..].last().copied(), part == &v[1..=1])
    }
    pure nested(a, b) -> Vec<Vec<u8>> { let mut grid = vec![vec![0; 2]; 2]; grid[a as usize][b as usize] = 1; grid[1].push(a); grid }
    pure deque(a, b) -> (Option<u8>, Option<u8>, Option<u8>, VecDeque<u8>) {
        let mut q = VecDeque::from(some(a));
        let ends = (q.pop_front(), q.pop_back());
        q.push_front(1);
        q.push_back(2);
        (ends.0, ends.1, q.remove(b as usize), q)
    }
    pure sets(a, b) -> (bool, bool, bool, usize, bool) {
        let mut set = HashSet::new();
        (set.insert(a), set.insert(b), set.remove(&1), set.len(), set.iter().any(|&k| k > 3) && set.contains(&a))
    }
    pure subsets(a, b) -> (bool, bool, bool) { let (s, t) = (BTreeSet::from([a, b]), BTreeSet::from([a, 1])); (s.is_subset(&t), s.is_superset(&t), s.is_disjoint(&BTreeSet::from([2]))) }
    pure maps(a, b) -> (Option<u8>, Option<u8>, Option<u8>, BTreeMap<u8, u8>) {
        let mut map = table();
        if let Some(x) = map.get_mut(&b) { *x += 1; }
        (map.insert(a, b), map.get(&b).copied(), map.remove(&2), map)
    }
    pure removed_entry(a, b) -> (Option<(u8, u8)>, usize) { let mut map = HashMap::with_capacity_and_hasher(1, std::hash::RandomState::new()); map.insert(a, 1); (map.remove_entry(&b), map.len()) }
    pure a_constant_slice_has_a_constant_length(a, b) -> [u8; 3] { const BOUNDS: &[u8] = &[1, 100]; let mut counts = [0; BOUNDS.len() + 1]; counts[BOUNDS.iter().filter(|&&bound| bound < a).count()] = b; counts }
    pure missing_key(a, b) -> u8 { table()[&a] }
    pure map_searches(a, b) -> (bool, bool, bool, usize) {
        let map: HashMap<_, _> = [(1, a), (b, 2)].into_iter().collect();
        (map.values().any(|v| *v == 3), map.keys().all(|k| *k < 3), map.iter().filter(|(k, _)| **k > 1).all(|(k, v)| k > v), map.values().count())
    }
    pure loops_that_search(a, b) -> u8 {
        for value in table().values() { if *value == a.wrapping_mul(10) { return 1; } }
        let mut found = 0;
        for (i, x) in some(a).iter().enumerate() { if i > 0 && *x == 10 + b % 8 { found = 2; break; } }
        found
    }
    pure entries(a, b) -> BTreeMap<u8, u8> {
        let mut map = table();
        *map.entry(a).or_default() += 1;
        map.entry(b).and_modify(|x| *x /= 2).or_insert_with(|| a);
        map
    }
    pure entry_variants(a, b) -> (u8, BTreeMap<u8, u8>) {
        let mut map = table();
        let old = match map.entry(a) {
            Entry::Occupied(entry) if *entry.get() > b => entry.remove(),
            Entry::Occupied(mut entry) => entry.insert(b),
            Entry::Vacant(entry) => { let key = *entry.key(); *entry.insert(key) }
        };
        (old, map)
    }
    pure keys_given_back(a, b) -> (Option<(u8, u8)>, u8, (u8, u8), Option<u8>, BTreeMap<u8, u8>) {
        let mut map = table();
        let found = map.get_key_value(&a).map(|(k, v)| (*k, *v));
        let made = *map.entry(a).or_insert_with_key(|k| k / 2);
        let removed = match map.entry(b) { Entry::Occupied(it) => it.remove_entry(), Entry::Vacant(it) => (it.into_key(), 0) };
        (found, made, removed, HashSet::from([a]).take(&b), map)
    }
    pure slice_patterns(a, b) -> (u8, u8, Vec<u8>) {
        let mut v = some(a);
        let read = match v[..] { [] => 0, [x] => x, [10, .., 12] => 1, [_, x, .., y] if b > 2 => x + y, [.., x, _] => x };
        let tail = if let [_, x] = &v[v.len().min(1)..] { *x } else { 0 };
        if let [first, .., last] = v.as_mut_slice() { *first = b; *last += 1; }
        (read, tail, v)
    }
    pure equal_keys_hash_alike(a, b) -> bool { hash((a, b > 1)) == hash((a, b >= 2)) }
    ;
    code retain(s, a, b) -> Vec<u8> { let mut v = some(a); v.retain(|x| x % 2 == b % 2); v }
    code a_later_use_gives_a_collection_its_type(s, a, b) -> Vec<u8> {
        let (mut found, mut best) = (Vec::new(), None);
        for i in 0..a % 5 {
            if let Some(last) = best { found.push(last); }
            best = Some(i + b);
        }
        found
    }
}
