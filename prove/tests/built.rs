//! Objects that are put together in the model: with several constructors, seeds or open values.

#[expect(dead_code, reason = "the other tests use the rest")]
mod support;

use support::{options, program, tools};
use vislin_explore::{Bounds, Finding, replay, search};
use vislin_model::{
    Constructor, Expr, Function, Jump, Object, Op, Panic, Program, SourceMap, Stmt, StmtKind, Type,
};
use vislin_prove::{Engine, Prover, Verdict};

const REGISTER: &str = "
    use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
    use vislin::{absolute, object, spec};
    pub struct Plain { value: u64 }
    #[spec] impl Plain {
        pub fn new() -> Self { Self { value: 0 } }
        pub fn swap(&mut self, value: u64) -> u64 { std::mem::replace(&mut self.value, value) }
    }
    #[object(spec = Plain)] #[invariant(abs.value == self.cell)]
    pub struct Register { cell: AtomicU64 }
    impl Register {
        pub fn new() -> Self { Self { cell: AtomicU64::new(0) } }
        #[absolute] pub fn swap(&self, value: u64) -> u64 { #[lin] self.cell.swap(value, SeqCst) }
    }";

fn register() -> (Object, SourceMap) {
    let file = tempfile::Builder::new().suffix(".rs").tempfile().unwrap();
    std::fs::write(file.path(), REGISTER).unwrap();
    let (program, sources) = program(file.path());
    (program.object, sources)
}

/// The register, with a second constructor that starts its code and its specification at these values.
fn with_second(name: &str, code: i128, spec: i128) -> (Program, SourceMap) {
    let (mut object, sources) = register();
    let starting_at = |function: &Function, start: i128| {
        let mut function = Function { name: name.into(), ..function.clone() };
        for block in &mut function.blocks {
            if let Jump::Return { value, .. } = &mut block.jump {
                *value = Expr::new(Op::Record, [Expr::int(start)], value.ty.clone());
            }
        }
        function
    };
    let new = &object.constructors[0];
    let second = Constructor { code: starting_at(&new.code, code), spec: starting_at(&new.spec, spec) };
    object.constructors.push(second);
    (Program::new(object), sources)
}

/// The register, whose method draws two seeds and asserts `claim` of them.
fn with_seeds(claim: impl Fn(Expr, Expr) -> Expr) -> (Program, SourceMap) {
    let (mut object, sources) = register();
    let code = &mut object.methods[0].code;
    let [first, second] = [(); 2].map(|()| code.add_local(None, Type::USIZE));
    let condition = claim(code.local(first), code.local(second));
    let kinds = [
        StmtKind::Choose(first),
        StmtKind::Choose(second),
        StmtKind::Assert { condition, panic: Panic::Assertion },
    ];
    let span = code.span;
    code.blocks[0].stmts.splice(..0, kinds.map(|kind| Stmt { kind, span }));
    (Program::new(object), sources)
}

/// A key that is fed after a seed, which is fed to a hasher that starts from nothing.
fn hash(seed: Expr) -> Expr {
    let feed = |name: &str, keys: Vec<Expr>| Expr::new(Op::Hash(name.into()), keys, Type::USIZE);
    feed("key", vec![feed("seed", vec![feed("start", Vec::new()), seed]), Expr::int(1)])
}

fn verdict((program, sources): &(Program, SourceMap)) -> Verdict {
    Prover::new(program, sources).prove(&tools(), &options(Engine::Civl), &|_| {}).unwrap().verdict
}

fn finding((program, sources): &(Program, SourceMap)) -> Finding {
    search(program, sources, &Bounds { time: std::time::Duration::from_secs(3600), ..Bounds::default() })
        .finding
}

#[test]
fn a_right_second_constructor_is_proved_whatever_its_name() {
    for name in ["default", "new", "swap"] {
        let case = with_second(name, 7, 7);
        assert!(matches!(verdict(&case), Verdict::Proved { .. }), "{name}");
    }
}

#[test]
fn a_wrong_second_constructor_is_not_proved() {
    let case = with_second("default", 7, 8);
    let Verdict::Unproved(errors) = verdict(&case) else { panic!("it is proved") };
    assert_eq!(errors[0].message, "this clause does not hold after `default`");
    let prover = Prover::new(&case.0, &case.1);
    assert!(prover.suspicious());
    assert_ne!(prover.check_alone(&tools(), &options(Engine::Civl)).unwrap(), vislin_prove::Alone::Verifies);
}

#[test]
fn a_wrong_second_constructor_is_refuted_and_replayed() {
    let case = with_second("default", 7, 8);
    let Finding::WrongCode(found) = finding(&case) else { panic!("it is not refuted") };
    assert_eq!(found.trace.constructor, "Register::default()");
    assert_eq!(replay(&case.0, &case.1, &found.token).unwrap().trace, found.trace);
    assert!(replay(&Program::new(register().0), &case.1, &found.token).is_err());
}

#[test]
fn seeds_and_nested_hashes_are_in_range() {
    let in_range = |value: Expr| Expr::int(0).at_most(value.clone()).and(value.less(Expr::int(1 << 64)));
    let case = with_seeds(|first, second| in_range(first).and(in_range(hash(second))));
    assert!(matches!(verdict(&case), Verdict::Proved { .. }));
}

#[test]
fn two_seeds_need_not_hash_alike() {
    let case = with_seeds(|first, second| hash(first).equals(hash(second)));
    assert!(matches!(verdict(&case), Verdict::Unproved(_)));
    assert!(finding(&case).refutes());
}

#[test]
fn a_value_that_the_model_leaves_open_refutes_nothing() {
    let open = || Expr::leaf(Op::Unspecified, Type::USIZE);
    let pair = |first| Expr::new(Op::Record, [first, Expr::int(0)], Type::tuple([Type::USIZE, Type::USIZE]));
    let set = Type::Set(pair(open()).ty.into());
    let keys = Expr::new(Op::Insert, [Expr::leaf(Op::Empty, set.clone()), pair(Expr::int(1))], set);
    let as_a_key = with_seeds(|_, _| Expr::predicate(Op::Contains, [keys.clone(), pair(open())]));
    assert!(!finding(&as_a_key).refutes());

    let (mut object, sources) = register();
    for block in &mut object.methods[0].spec.blocks {
        if let Jump::Return { value, .. } = &mut block.jump {
            *value = open();
        }
    }
    assert!(!finding(&(Program::new(object), sources)).refutes());
}
