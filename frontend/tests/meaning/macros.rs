snippets! {
    items {
        #[derive(Default)]
        pub struct State {}
        macro_rules! constants { ($($name:ident: $ty:ty = $value:expr),* $(,)?) => { $(const $name: $ty = $value * 2;)* }; }
        constants!(SIX: u8 = 1 + 2, TEN: u8 = 5,);
        macro_rules! first_fit {
            ($name:ident, 0) => { fn $name() -> u8 { 1 } };
            ($name:ident, $other:literal) => { fn $name() -> u8 { 2 } };
            ($name:ident, $other:expr) => { fn $name() -> u8 { 3 } };
        }
        first_fit!(of_zero, 0);
        first_fit!(of_literal, -7);
        first_fit!(of_path, SIX);
        macro_rules! sealed { ($name:ident, $value:expr) => { constants!($name: u8 = $value + 1); }; }
        sealed!(SEALED, SIX >> 1);
        macro_rules! chain {
            ($last:ident) => { const $last: u8 = 0; };
            ($first:ident $second:ident $($rest:ident)*) => { const $first: u8 = $second + 1; chain!($second $($rest)*); };
        }
        chain!(TOP MIDDLE BOTTOM);
        macro_rules! tables { ($($name:ident [$($entry:tt)=>+])*) => { $(fn $name() -> u8 { 0 $(+ $entry)+ })* }; }
        tables!(short [1] long [2 => 3 => (4 * 2)]);
        macro_rules! version { ($name:ident) => { const $name: u8 = 1; }; }
        version!(EARLY);
        macro_rules! version { ($name:ident) => { const $name: u8 = 2; }; }
        version!(LATE);
        struct Level(u8);
        macro_rules! steps { ($($vis:vis $name:ident $op:tt)*) => { $($vis fn $name(&self, by: u8) -> u8 { self.0 $op by })* }; }
        impl Level { steps!(pub up + down -); }
    }
    pure an_expression_stays_whole(a, b) -> (u8, u8) { (a + SIX, b + TEN) }
    pure the_first_rule_that_fits(a, b) -> [u8; 5] { [of_zero(), of_literal(), of_path(), SEALED, a & b] }
    pure recursion_and_nested_repetition(a, b) -> [u8; 5] { [TOP, MIDDLE, short(), long(), a | b] }
    pure the_latest_definition_counts(a, b) -> (u8, u8) { (a / EARLY, b / LATE) }
    ;
    code methods_of_an_impl(_state, a, b) -> (u8, u8) { (Level(a).up(b), Level(a).down(b)) }
}
