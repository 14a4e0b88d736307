//! Seeded objects over two or three cells, with random orderings, fences and levels.
//!
//! Nearly all are right in an interleaving, and have the clauses to prove it. So only orderings tell them apart.

use fastrand::Rng;

struct Author {
    rng: Rng,
    cells: usize,
    /// In percent: how often an ordering is the weakest.
    daring: u32,
    spec: String,
    code: String,
    methods: usize,
}

pub fn object(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let (cells, daring) = (rng.usize(2..=3), [3, 10, 20, 50][rng.usize(..4)]);
    let mut author = Author { rng, cells, daring, spec: String::new(), code: String::new(), methods: 0 };
    let invariant = match seed % 5 {
        0 | 1 => author.counters_in_a_row(),
        2 => author.registers(),
        3 => author.relayed_flag(),
        _ => author.guarded_data(),
    };
    let (Author { spec, code, .. }, fresh) = (&author, if seed % 7 < 2 { ", assume_fresh" } else { "" });
    format!(
        "use std::cell::UnsafeCell;
use std::sync::atomic::{{AtomicU64, Ordering::*, fence}};
pub struct Plain {{ v0: u64, v1: u64, v2: u64 }}
#[vislin::spec]
impl Plain {{
    pub fn new() -> Self {{ Self {{ v0: 0, v1: 0, v2: 0 }} }}
{spec}}}
#[vislin::object(spec = Plain{fresh})]
#[invariant({invariant})]
pub struct Random {{ c0: AtomicU64, c1: AtomicU64, c2: AtomicU64, data: UnsafeCell<u64> }}
impl Random {{
    pub fn new() -> Self {{
        Self {{ c0: AtomicU64::new(0), c1: AtomicU64::new(0), c2: AtomicU64::new(0), data: UnsafeCell::new(0) }}
    }}
{code}}}
"
    )
}

impl Author {
    fn ordering(&mut self, usual: &[&'static str]) -> &'static str {
        if self.rng.u32(..100) < self.daring { "Relaxed" } else { usual[self.rng.usize(..usual.len())] }
    }

    fn load(&mut self, cell: usize) -> String {
        format!("self.c{cell}.load({})", self.ordering(&["Acquire", "Acquire", "SeqCst"]))
    }

    fn store(&mut self, cell: usize, value: &str) -> String {
        format!("self.c{cell}.store({value}, {})", self.ordering(&["Release", "Release", "SeqCst"]))
    }

    fn update(&mut self, cell: usize, name: &str, value: &str) -> String {
        let ordering = self.ordering(&["AcqRel", "AcqRel", "AcqRel", "SeqCst", "Release", "Acquire"]);
        format!("self.c{cell}.{name}({value}, {ordering})")
    }

    fn exchange(&mut self, cell: usize, old: &str, new: &str) -> String {
        let success = self.ordering(&["AcqRel", "AcqRel", "Release", "Acquire"]);
        format!("self.c{cell}.compare_exchange({old}, {new}, {success}, {})", self.ordering(&["Acquire"]))
    }

    /// Often nothing.
    fn fence(&mut self) -> String {
        let ordering = ["Acquire", "Release", "AcqRel", "SeqCst"][self.rng.usize(..4)];
        if self.rng.u32(..100) < self.daring { format!("fence({ordering}); ") } else { String::new() }
    }

    /// The method returns a `u64`.
    fn method(&mut self, only_reads: bool, spec: &str, code: &str) {
        let only_reads = only_reads && self.rng.bool();
        let level = ["basic", "basic", "absolute", if only_reads { "monotonic" } else { "absolute" }]
            [self.rng.usize(..4)];
        let (name, receiver) = (format!("m{}", self.methods), if only_reads { "&self" } else { "&mut self" });
        self.methods += 1;
        self.spec += &format!("    pub fn {name}({receiver}) -> u64 {{ {spec} }}\n");
        self.code += &format!("    #[vislin::{level}]\n    pub fn {name}(&self) -> u64 {{ {code} }}\n");
    }

    /// Each cell is at most the one before. Calls count up the first, pass values on, and assert what they see.
    fn counters_in_a_row(&mut self) -> String {
        for method in 0..self.rng.usize(2..=3) {
            // Each local is at most the cell with this number.
            let (mut code, mut bounds) = (String::new(), Vec::new());
            if method == 0 {
                code += &format!("#[lin] let x0 = {} + 1; ", self.update(0, "fetch_add", "1"));
                bounds.push(0);
            }
            let mut result = (method == 0).then_some(0);
            for _ in 0..self.rng.usize(2..=3) {
                code += &self.fence();
                let local = bounds.len();
                let movable = self.rng.choice(0..local).filter(|&it| bounds[it] + 1 < self.cells);
                if let Some(moved) = movable.filter(|_| method == 0 || self.rng.bool()) {
                    bounds[moved] += 1;
                    code += &format!("{}; ", self.update(bounds[moved], "fetch_max", &format!("x{moved}")));
                    continue;
                }
                let cell =
                    if local == 0 { self.rng.usize(1..self.cells) } else { self.rng.usize(..self.cells) };
                let is_result = cell == 0 && result.is_none() && self.rng.bool();
                result = result.or(is_result.then_some(local));
                code += &format!(
                    "{}let x{local} = {}; ",
                    if is_result { "#[lin] " } else { "" },
                    self.load(cell)
                );
                for earlier in (0..local).filter(|&earlier| bounds[earlier] >= cell) {
                    code += &format!("assert!(x{earlier} <= x{local}); ");
                }
                bounds.push(cell);
            }
            let spec = if method == 0 { "self.v0 += 1; self.v0" } else { result.map_or("0", |_| "self.v0") };
            self.method(method > 0, spec, &(code + &result.map_or("0".into(), |local| format!("x{local}"))));
        }
        "abs.v0 == self.c0 && self.c1 <= self.c0 && self.c2 <= self.c1".into()
    }

    /// Each call writes or reads one cell, and may have a needless access beside that.
    fn registers(&mut self) -> String {
        for method in 0..self.rng.usize(3..=4) {
            let (cell, value) =
                (if method < 2 { method } else { self.rng.usize(..self.cells) }, (method + 1).to_string());
            let old = format!("let old = self.v{cell};");
            let (spec, access) = match self.rng.u8(..4) {
                _ if method >= 2 && self.rng.u8(..3) > 0 => (String::new(), self.load(cell)),
                0 => (format!("self.v{cell} = {value}; 0"), format!("{{ {}; 0 }}", self.store(cell, &value))),
                1 => (format!("{old} self.v{cell} = {value}; old"), self.update(cell, "swap", &value)),
                2 => (format!("{old} self.v{cell} += 1; old"), self.update(cell, "fetch_add", "1")),
                _ => (
                    format!("{old} if old == 0 {{ self.v{cell} = {value}; }} old"),
                    format!("{}.unwrap_or_else(|old| old)", self.exchange(cell, "0", &value)),
                ),
            };
            let other = self.rng.usize(..self.cells);
            let before =
                if self.rng.u8(..4) == 0 { format!("{}; ", self.load(other)) } else { String::new() };
            let code = format!("{before}{}#[lin] let x = {access}; {}x", self.fence(), self.fence());
            self.method(
                spec.is_empty(),
                &if spec.is_empty() { format!("self.v{cell}") } else { spec },
                &code,
            );
        }
        "abs.v0 == self.c0 && abs.v1 == self.c1 && abs.v2 == self.c2".into()
    }

    /// One call claims a plain cell, fills it and raises a flag. Others may pass the flag on before it is read.
    fn relayed_flag(&mut self) -> String {
        let raise = |author: &mut Self, cell| match author.rng.u8(..3) {
            0 if cell == 1 => author.store(cell, "1"),
            1 => author.update(cell, "swap", "1"),
            _ => author.update(cell, "fetch_max", "1"),
        };
        let (claim, fence, raised) = (self.exchange(0, "0", "1"), self.fence(), raise(self, 1));
        let code = format!("if {claim}.is_ok() {{ unsafe {{ *self.data.get() = 7 }}; {fence}{raised}; }} 0");
        self.method(false, "0", &code);
        if self.cells == 3 {
            let (seen, fence, raised) = (self.load(1), self.fence(), raise(self, 2));
            self.method(false, "0", &format!("if {seen} == 1 {{ {fence}{raised}; }} 0"));
        }
        let (seen, fence) = (self.load(self.cells - 1), self.fence());
        self.method(
            true,
            "0",
            &format!("if {seen} == 1 {{ {fence}assert!(unsafe {{ *self.data.get() }} == 7); }} 0"),
        );
        "self.c2 <= self.c1 && self.c1 <= self.c0 && self.c0 <= 1 && (self.c1 == 0 || self.data == 7)".into()
    }

    /// A count in a plain cell, under a lock of one cell or of tickets. Another cell counts the calls.
    fn guarded_data(&mut self) -> String {
        let has_tickets = self.rng.bool();
        for changes in [true, self.rng.bool()] {
            let (lock, unlock) = match has_tickets {
                true => (
                    format!(
                        "let turn = {}; while {} != turn {{}}",
                        self.update(0, "fetch_add", "1"),
                        self.load(1)
                    ),
                    self.store(1, "turn + 1"),
                ),
                false => (
                    format!("while {}.is_err() {{}}", self.exchange(0, "0", "1")),
                    if self.rng.bool() { self.store(0, "0") } else { self.update(0, "swap", "0") },
                ),
            };
            let (spec, work) = match changes {
                true => (
                    "self.v0 += 1; self.v0",
                    "let x = unsafe { *self.data.get() } + 1; #[lin] unsafe { *self.data.get() = x };",
                ),
                false => ("self.v0", "#[lin] let x = unsafe { *self.data.get() };"),
            };
            let mut stmts = vec![lock, self.fence(), work.into(), self.fence(), unlock + ";"];
            if self.cells == 3 || !has_tickets {
                let (position, count) = (self.rng.usize(..=stmts.len()), self.update(2, "fetch_add", "1"));
                stmts.insert(position, count + ";");
            }
            self.method(!changes, spec, &(stmts.join(" ") + " x"));
        }
        format!("abs.v0 == self.data && {}", if has_tickets { "self.c1 <= self.c0" } else { "self.c0 <= 1" })
    }
}
