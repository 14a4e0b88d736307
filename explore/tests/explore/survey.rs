//! Dropping candidate facts.

use crate::support::Case;
use vislin_explore::{Effort, Survey, surviving};
use vislin_model::{ConstructorId, Expr, Fact, LocalId, MethodId, Op, Owner, PointId, PointKind};

fn survey(case: &Case) -> Survey {
    surviving(
        &case.program,
        vislin_infer::candidates(&case.program, vislin_infer::Retirement::Evident),
        Effort::default(),
    )
}

#[test]
fn a_longer_survey_drops_nothing_more_from_the_queue() {
    let case = Case::edited("examples/linked_queue.rs", &[]);
    let first = survey(&case);
    assert!(!first.suspicious);
    assert_eq!(first.called.len(), 4);
    assert!(
        first.facts.len() < vislin_infer::candidates(&case.program, vislin_infer::Retirement::Evident).len()
    );
    assert_eq!(
        surviving(&case.program, first.facts.clone(), Effort(Effort::default().0 * 10)).facts,
        first.facts
    );
}

#[test]
fn a_fact_must_outlast_the_steps_of_other_threads() {
    let code = "let seen = self.cell.fetch_add(1, SeqCst); self.cell.load(SeqCst); assert!(seen < u64::MAX); #[lin] return;";
    let program = Case::register("u64", &[("bump(&self)", "", code)]).program;
    let point = PointId(program.points.iter().position(|point| point.kind == PointKind::Access).unwrap());
    let function = &program.methods[0].function;
    let is_seen = |local: &&LocalId| function.locals[local.0].name.as_deref() == Some("seen");
    let seen = function.local(*program.point(point).live.iter().find(is_seen).unwrap());
    let cell = Expr::leaf(Op::Object, program.object.state.clone()).field(0);

    let stable = seen.clone().less(cell.clone());
    let unstable = Expr::arithmetic(Op::Add, seen.clone(), Expr::int(1)).equals(cell);
    let unspecified = Expr::arithmetic(Op::Div, seen, Expr::int(0)).equals(Expr::int(0));
    let facts = [unstable, stable, unspecified].map(|expr| Fact { point, expr });
    assert_eq!(surviving(&program, facts.to_vec(), Effort::default()).facts, facts[1..2]);
}

#[test]
fn a_false_clause_is_suspicious() {
    let edit = ("chain(self.tail).count() <= 2", "chain(self.tail).count() <= 1");
    assert!(survey(&Case::edited("examples/linked_queue.rs", &[edit])).suspicious);
}

#[test]
fn a_method_that_no_arguments_suit_is_not_called() {
    let edit = ("#[requires(key < self.table.len())]", "#[requires(key < key)]");
    let called = survey(&Case::edited("examples/array_map.rs", &[edit])).called;
    assert_eq!(Vec::from_iter(called), [Owner::Constructor(ConstructorId(0)), Owner::Method(MethodId(2))]);
}
