snippets! {
    items {
        use crossbeam_utils::CachePadded;
        use std::mem::{ManuallyDrop, MaybeUninit};
        #[derive(Default)]
        pub struct State {}
        #[derive(Clone, Copy, Debug, Default, PartialEq)]
        pub struct Point { x: u8, y: u8 }
        impl Point {
            const ORIGIN: Self = Self { x: 0, y: 0 };
            fn new(x: u8, y: u8) -> Self { Self { x, y } }
            fn flip(&mut self) { (self.x, self.y) = (self.y, self.x); }
            fn moved(mut self, by: u8) -> Self { self.x += by; self }
            fn larger(&self) -> &u8 { if self.x > self.y { &self.x } else { &self.y } }
        }
        #[derive(Clone, Debug, Default, PartialEq)]
        pub enum Shape { #[default] Empty, Dot(Point), Line { from: Point, length: u8 } }
        use Shape::Dot;
        #[derive(Clone, Copy)]
        #[repr(u8)]
        enum Phase { Idle, Busy = 1 << 2, Done }
        #[derive(Debug, PartialEq)]
        pub struct Pair<A, B = bool>(A, B);
        impl<A: Copy, B> Pair<A, B> { fn with<C>(&self, c: C) -> Pair<A, C> { Pair(self.0, c) } }
        type Row<T> = [T; WIDTH];
        const WIDTH: usize = 12 / 4;
        fn last<T: Copy, const N: usize>(row: &[T; N]) -> (T, usize) { (row[N - 1], N) }
        fn total(row: &[u8]) -> u32 { row.iter().map(|&x| x as u32).sum() }
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Rank { High = 9, Low = -1, Middle }
        impl From<u8> for Rank { fn from(n: u8) -> Self { match n { 0 => Self::High, 1..8 => Self::Low, _ => Self::Middle } } }
        impl From<bool> for Rank { fn from(_: bool) -> Self { Self::Middle } }
        impl From<Rank> for u16 { fn from(rank: Rank) -> u16 { rank as u16 / 2 } }
        impl From<f32> for Rank { fn from(_: f32) -> Self { Self::Low } }
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub struct Stamp { rank: Rank, tie: Option<u8> }
        fn ranked(result: Result<u8, u8>) -> Result<u8, Rank> { Ok(result? / 2) }
        struct Cursor<'a> { target: &'a mut u8, step: u8 }
    }
    pure transmuted(a, b) -> (u8, bool) { let phase: Phase = unsafe { std::mem::transmute([0u8, 4, 5][a as usize % 3]) }; (phase as u8 + b % 2, matches!(phase, Phase::Busy)) }
    pure structs(a, b) -> (Point, Point, u8, bool) {
        let mut p = Point::new(a, b);
        let before = p;
        p.flip();
        let Point { x, y: _ } = p;
        (Point { y: x, ..before }, Point::ORIGIN.moved(a).moved(1), *p.larger(), p == before)
    }
    pure enums(a, b) -> (Shape, u8, bool) {
        let mut shape = match a { 0 => Shape::default(), 1 => Dot(Point::new(a, b)), _ => Shape::Line { length: b, from: Point::default() } };
        let copy = shape.clone();
        let size = match &mut shape { Shape::Empty => 0, Dot(Point { x, .. }) => *x, Shape::Line { length, .. } => { *length /= 2; *length } };
        let same = shape == copy;
        (shape, size, same)
    }
    pure discriminants(a, b) -> (u8, i64) { let phase = if a == 0 { Phase::Idle } else if a < b { Phase::Busy } else { Phase::Done }; (phase as u8, Phase::Done as i64) }
    pure generics(a, b) -> (Pair<u8>, Pair<u8, Option<u8>>) { (Pair(a, ()).with(b > 2), Pair::<u8, u8>(b, 0).with::<Option<u8>>(None::<u8>)) }
    pure arrays(a, b) -> ((u8, usize), u32, u32, Row<u8>) { let mut row: Row<u8> = [a; WIDTH]; row[b as usize] = 1; (last(&row), total(&row), total(&row[1..]), row.map(|x| x / 2)) }
    pure wrappers(a, b) -> (u8, u8, u8, u8) {
        let (mut boxed, padded, kept) = (Box::new(Point::new(a, b)), CachePadded::new(a), ManuallyDrop::new(b));
        boxed.flip();
        (boxed.x, *padded, *kept / 2 + ManuallyDrop::into_inner(kept) / 2, padded.into_inner())
    }
    pure uninit(a, b) -> u8 { let mut slot = MaybeUninit::uninit(); *slot.write(a) /= 2; unsafe { *slot.assume_init_ref() / 2 + slot.assume_init() / 2 } }
    pure defaults(a, b) -> (u8, (bool, Option<u8>), [u8; 2], u8) { let mut x = a; (std::mem::take(&mut x) + x, Default::default(), <[u8; 2]>::default(), Point::default().x) }
    pure references_in_structs(a, b) -> u8 { let mut x = a; let cursor = Cursor { target: &mut x, step: b }; *cursor.target += cursor.step; x }
    pure a_shared_reference_keeps_its_target(a, b) -> (u8, u8) { let mut r = &a; let s = r; r = &b; (*s, *r) }
    pure derived_order(a, b) -> ([bool; 6], Stamp, Option<u8>, std::cmp::Ordering) {
        let [x, y] = [a, b].map(|n| Stamp { rank: n.into(), tie: n.checked_sub(3) });
        ([x < y, x <= y, x.rank > y.rank, x.tie >= y.tie, (a > 2, b) < (b > 2, a), &x > &y], x.max(y), std::cmp::min(x.tie, y.tie), x.cmp(&y))
    }
    pure own_conversions(a, b) -> (Rank, Rank, u16, Result<u8, Rank>) { (Rank::from(a), (a > b).into(), Rank::from(b).into(), ranked(a.checked_sub(b).ok_or(b))) }
    pure shared_values(a, b) -> (u8, bool, u8) {
        let mut first = std::sync::Arc::new(Pair(a, b));
        let second = std::sync::Arc::clone(&first);
        first = Pair(b, a).into();
        (second.clone().0, first == second, first.as_ref().1)
    }
    pure declared_together(a, b) -> (u8, u8) { let (low, high); if a < b { low = a; high = b; } else { high = a; low = b; } (low, high) }
    pure more_combinators(a, b) -> (Option<u8>, Option<u8>, Result<u8, u8>, u8) {
        let (mut slot, mut seen) = (a.checked_sub(2), 0);
        let result = b.checked_sub(a).ok_or(a).inspect(|n| seen = *n).inspect_err(|_| seen = 1);
        let taken = slot.take_if(|n| { *n /= 2; *n < b });
        (taken, slot.inspect(|_| seen /= 2), result.as_ref().copied().map_err(|e| *e), seen)
    }
    pure strings(a, b) -> (bool, bool, bool) {
        let name = if a > b { "left" } else { "right" };
        let owned = name.to_string();
        (owned == "left", matches!(owned.as_str(), "right"), String::from(name) == String::new())
    }
    ;
}
