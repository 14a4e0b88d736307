//! Litmus tests in a notation of their own, and what the machine makes of them.
//!
//! `|` parts threads, and `;` their instructions. The atomics are `x`, `y` and `z`, and start at 0.
//!
//! | | |
//! | --- | --- |
//! | `load x acq`, `store x 1 rel`, `swap x 1 rlx`, `fence sc` | As in Rust |
//! | `cas x 0 1 ar rlx` | From 0 to 1, with the orderings of success and failure |
//! | `await x 1 acq` | A load. The thread stops unless it reads 1. |
//! | `read`, `write` | Of the one plain cell |

use crate::support::Case;
use std::collections::BTreeSet;
use vislin_explore::{FaultKind, Value, outcomes};
use vislin_model::{
    AccessKind, Block, BlockId, Expr, Function, Jump, MethodId, Object, Op, Order, Ordering, Place, Program,
    Span, Stmt, StmtKind, Type,
};

pub const CELLS: usize = 3;

#[derive(Clone, Copy, Debug)]
pub enum Instruction {
    Load {
        cell: usize,
        ordering: Ordering,
    },
    Await {
        cell: usize,
        wanted: i128,
        ordering: Ordering,
    },
    Store {
        cell: usize,
        value: i128,
        ordering: Ordering,
    },
    /// A swap expects nothing.
    Update {
        cell: usize,
        expected: Option<i128>,
        value: i128,
        success: Ordering,
        failure: Ordering,
    },
    Fence(Ordering),
    Plain {
        writes: bool,
    },
}

pub type Shape = Vec<Vec<Instruction>>;

/// The value of each atomic read, thread by thread, and the last value of each atomic.
pub type End = (Vec<i128>, [i128; CELLS]);

#[derive(Debug, Default, PartialEq)]
pub struct Behaviour {
    pub ends: BTreeSet<End>,
    pub races: bool,
}

pub fn parse(text: &str) -> Shape {
    let instruction = |text: &str| {
        let words: Vec<&str> = text.split_whitespace().collect();
        let cell = || "xyz".find(words[1]).unwrap();
        let int = |at: usize| words[at].parse().unwrap();
        let order = |at: usize| {
            Ordering::ALL[["rlx", "rel", "acq", "ar", "sc"].iter().position(|it| *it == words[at]).unwrap()]
        };
        let update = |expected, value, success, failure| Instruction::Update {
            cell: cell(),
            expected,
            value,
            success,
            failure,
        };
        match words[0] {
            "load" => Instruction::Load { cell: cell(), ordering: order(2) },
            "await" => Instruction::Await { cell: cell(), wanted: int(2), ordering: order(3) },
            "store" => Instruction::Store { cell: cell(), value: int(2), ordering: order(3) },
            "swap" => update(None, int(2), order(3), order(3)),
            "cas" => update(Some(int(2)), int(3), order(4), order(5)),
            "fence" => Instruction::Fence(order(1)),
            "read" | "write" => Instruction::Plain { writes: words[0] == "write" },
            other => panic!("no instruction is called `{other}`"),
        }
    };
    text.split('|').map(|thread| thread.split(';').map(instruction).collect()).collect()
}

/// An object whose one method is a pattern for threads. It returns what it read.
pub struct Template(Object);

impl Template {
    pub fn new() -> Self {
        let source = "
            use std::sync::atomic::AtomicU64;
            use vislin::{absolute, object, spec};
            pub struct Nothing {}
            #[spec] impl Nothing { pub fn new() -> Self { Self {} } pub fn run(&self) -> Vec<u64> { Vec::new() } }
            #[object(spec = Nothing)] pub struct Cells { x: AtomicU64, y: AtomicU64, z: AtomicU64, plain: AtomicU64 }
            impl Cells {
                pub fn new() -> Self {
                    Self { x: AtomicU64::new(0), y: AtomicU64::new(0), z: AtomicU64::new(0), plain: AtomicU64::new(0) }
                }
                #[absolute] pub fn run(&self) -> Vec<u64> { #[lin] return Vec::new(); }
            }";
        Self(Case::from_text(source).program.object)
    }

    pub fn behaviour(&self, shape: &Shape) -> Behaviour {
        let mut object = self.0.clone();
        let pattern = object.methods.remove(0);
        for thread in shape {
            let mut method = pattern.clone();
            compile(thread, &mut method.code, &object.state);
            object.methods.push(method);
        }
        let threads: Vec<_> = (0..shape.len()).map(|thread| vec![(MethodId(thread), Vec::new())]).collect();
        let found = outcomes(&Program::new(object), &threads);
        assert!(
            !found.is_incomplete && found.faults.iter().all(|&it| it == FaultKind::Race),
            "{shape:?}: {found:?}"
        );
        let end = |(results, object): &(Vec<Vec<Value>>, Value)| {
            (
                results.iter().flatten().flat_map(ints).collect(),
                std::array::from_fn(|cell| ints(object)[cell]),
            )
        };
        Behaviour { ends: found.ends.iter().map(end).collect(), races: !found.faults.is_empty() }
    }
}

fn ints(value: &Value) -> Vec<i128> {
    match value {
        Value::Int(int) => vec![*int],
        Value::Seq(parts) | Value::Record(parts) => parts.iter().flat_map(ints).collect(),
        other => panic!("{other:?}"),
    }
}

/// Instruction `i` has blocks `2i + 1` and `2i + 2`. The second is what a compare-exchange does if it succeeds.
fn compile(thread: &[Instruction], code: &mut Function, state: &Type) {
    code.locals.clear();
    let (reads, old) = (code.add_local(None, code.result.clone()), code.add_local(None, Type::USIZE));
    let (reads, into, old) = (code.local(reads), Some(old), code.local(old));
    let place = |cell| Place::new(Expr::leaf(Op::Object, state.clone()).field(cell)).unwrap();
    let order = |ordering| Order { ordering, ..Order::SEQ_CST };
    let access = |cell, into, kind| StmtKind::Access { cell: place(cell), into, kind };
    let assign = |cell, value| StmtKind::Assign { place: place(cell), value: Expr::int(value) };
    let set_reads = |op, args: Vec<Expr>| StmtKind::Assign {
        place: Place::new(reads.clone()).unwrap(),
        value: Expr::new(op, args, reads.ty.clone()),
    };
    let read =
        |cell, kind| vec![access(cell, into, kind), set_reads(Op::Push, vec![reads.clone(), old.clone()])];
    let block = |kinds: Vec<StmtKind>, jump| Block {
        stmts: kinds.into_iter().map(|kind| Stmt { kind, span: Span::default() }).collect(),
        jump,
    };

    code.blocks = vec![block(vec![set_reads(Op::Empty, Vec::new())], Jump::Goto(BlockId(1)))];
    for (index, instruction) in thread.iter().enumerate() {
        let [second, next, end] = [2 * index + 2, 2 * index + 3, 2 * thread.len() + 1].map(BlockId);
        let unless = |wanted, otherwise| Jump::Branch {
            condition: old.clone().equals(Expr::int(wanted)),
            then: second,
            otherwise,
        };
        let (first, jump, then) = match *instruction {
            Instruction::Load { cell, ordering } => {
                (read(cell, AccessKind::Load(order(ordering))), None, None)
            }
            Instruction::Await { cell, wanted, ordering } => {
                (read(cell, AccessKind::Load(order(ordering))), Some(unless(wanted, end)), None)
            }
            Instruction::Store { cell, value, ordering } => (
                vec![access(cell, None, AccessKind::Store(order(ordering)))],
                None,
                Some(assign(cell, value)),
            ),
            Instruction::Update { cell, expected, value, success, failure } => {
                let kind = AccessKind::Update { success: order(success), failure: order(failure) };
                (read(cell, kind), expected.map(|expected| unless(expected, next)), Some(assign(cell, value)))
            }
            Instruction::Fence(ordering) => (vec![StmtKind::Fence(order(ordering))], None, None),
            Instruction::Plain { writes: false } => {
                (vec![access(CELLS, into, AccessKind::PlainRead)], None, None)
            }
            Instruction::Plain { writes: true } => {
                (vec![access(CELLS, None, AccessKind::PlainWrite)], None, Some(assign(CELLS, 1)))
            }
        };
        code.blocks.push(block(first, jump.unwrap_or(Jump::Goto(second))));
        code.blocks.push(block(then.into_iter().collect(), Jump::Goto(next)));
    }
    code.blocks.push(block(Vec::new(), Jump::Return { value: reads.clone(), span: Span::default() }));
}
