//! Finds the writes at which the methods that have no `#[lin]` take effect.

use std::collections::{BTreeMap, BTreeSet};
use vislin_explore::WentWrong;
use vislin_model::{
    Clause, Expr, Function, Level, MethodId, Object, Offer, Op, Program, Span, Stmt, StmtKind, graph,
};

/// The most writes of one method that are tried together, each on a path of its own.
const MOST_MARKS: usize = 3;
const MOST_WRITES: usize = 12;
/// Each costs a few runs, or a few hundred if it is nearly right.
const MOST_TRIALS: usize = 200;
const MOST_COMBINATIONS: usize = 100_000;

/// A method takes effect at this write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mark {
    pub method: MethodId,
    pub write: Span,
}

/// For each method that may lack marks, the sets of writes that could have them. The likeliest come first.
pub struct Choices<'a> {
    object: &'a Object,
    open: Vec<(MethodId, Vec<Vec<Span>>)>,
}

/// What a handle has to itself is seen by no other call.
fn is_write(object: &Object, stmt: &Stmt) -> bool {
    matches!(&stmt.kind, StmtKind::Assign { place, .. } if place.is_shared() && object.handle_at(&place.shape()).is_none())
}

/// Whether some path passes both a write and a mark.
fn marks_a_write(object: &Object, code: &Function) -> bool {
    let is_mark = |stmt: &Stmt| matches!(stmt.kind, StmtKind::Lin);
    let follows = |first: &dyn Fn(&Stmt) -> bool, second: &dyn Fn(&Stmt) -> bool| {
        let mut passed = vec![false; code.blocks.len()];
        graph::reverse_postorder(&code.blocks).into_iter().any(|id| {
            let block = &code.blocks[id.0];
            let start = if passed[id.0] { Some(0) } else { block.stmts.iter().position(first) };
            block.jump.successors().into_iter().for_each(|next| passed[next.0] |= start.is_some());
            start.is_some_and(|start| block.stmts[start..].iter().any(second))
        })
    };
    // A write that only helps another call may come before a mark that is for a path which changes nothing.
    follows(&is_mark, &|stmt| is_write(object, stmt))
        || code.blocks.iter().any(|block| {
            let after_write = block.stmts.iter().skip_while(|stmt| !is_write(object, stmt));
            after_write.take_while(|stmt| !matches!(stmt.kind, StmtKind::Access { .. })).any(is_mark)
        })
}

fn subsets(writes: &[Span], size: usize) -> Vec<Vec<Span>> {
    let with = |(position, first): (usize, &Span)| {
        subsets(&writes[position + 1..], size - 1)
            .into_iter()
            .map(|rest| [vec![*first], rest].concat())
            .collect::<Vec<_>>()
    };
    if size == 0 { vec![Vec::new()] } else { writes.iter().enumerate().flat_map(with).collect() }
}

impl<'a> Choices<'a> {
    pub fn of(object: &'a Object) -> Self {
        let mut open = Vec::new();
        for (id, method) in (0..).map(MethodId).zip(&object.methods) {
            let code = &method.code;
            let is_helped = code.has_clause_on(&Op::Offer(Offer::Gave));
            if method.level != Level::Absolute
                || !method.may_modify()
                || is_helped
                || marks_a_write(object, code)
            {
                continue;
            }
            let in_order =
                graph::reverse_postorder(&code.blocks).into_iter().flat_map(|id| &code.blocks[id.0].stmts);
            let mut seen = BTreeSet::new();
            let writes = in_order.filter(|stmt| is_write(object, stmt)).map(|stmt| stmt.span);
            let writes: Vec<Span> = writes.filter(|span| seen.insert(*span)).take(MOST_WRITES).collect();
            open.push((id, (0..=MOST_MARKS).flat_map(|size| subsets(&writes, size)).collect()));
        }
        Self { object, open }
    }

    pub fn is_settled(&self) -> bool {
        self.open.iter().all(|(_, sets)| sets.len() == 1)
    }

    /// Each choice that `trial` accepts, with what that found. A run that goes wrong rules out every choice
    /// that is the same in the methods which it called.
    pub fn passing<T>(
        self,
        trial: impl Fn(&Program) -> Result<T, WentWrong>,
    ) -> impl Iterator<Item = (Vec<Mark>, T)> {
        let mut ruled_out: Vec<BTreeMap<usize, usize>> = Vec::new();
        let mut next = Some(vec![0; self.open.len()]);
        let mut combinations = 0;
        std::iter::from_fn(move || {
            while let Some(choice) =
                next.take().filter(|_| ruled_out.len() < MOST_TRIALS && combinations < MOST_COMBINATIONS)
            {
                combinations += 1;
                if let Some(known) =
                    ruled_out.iter().find(|known| known.iter().all(|(at, set)| choice[*at] == *set))
                {
                    next = known.last_key_value().and_then(|(&last, _)| self.after(&choice, last + 1));
                    continue;
                }
                next = self.after(&choice, choice.len());
                let marks = self.marks(&choice);
                match trial(&Program::new(with_only_absolute_calls(applied(self.object, &marks)))) {
                    Ok(found) => return Some((marks, found)),
                    Err(WentWrong { methods }) => {
                        let called = (0..choice.len()).filter(|&at| methods.contains(&self.open[at].0));
                        ruled_out.push(called.map(|at| (at, choice[at])).collect());
                    }
                }
            }
            None
        })
    }

    /// The next choice that differs from `choice` in one of its first `length` methods.
    fn after(&self, choice: &[usize], length: usize) -> Option<Vec<usize>> {
        let moved = (0..length).rev().find(|&at| choice[at] + 1 < self.open[at].1.len())?;
        let digit = |at: usize| if at > moved { 0 } else { choice[at] + usize::from(at == moved) };
        Some((0..choice.len()).map(digit).collect())
    }

    fn marks(&self, choice: &[usize]) -> Vec<Mark> {
        let chosen = self.open.iter().zip(choice);
        chosen
            .flat_map(|(&(method, ref sets), &set)| {
                sets[set].iter().map(move |&write| Mark { method, write })
            })
            .collect()
    }
}

/// What any other call sees depends on clauses that are still to be found.
fn with_only_absolute_calls(mut object: Object) -> Object {
    for method in object.methods.iter_mut().filter(|method| method.level != Level::Absolute) {
        method.code.requires.push(Clause { expr: Expr::bool(false), span: method.level_span });
    }
    object
}

pub fn applied(object: &Object, marks: &[Mark]) -> Object {
    let mut marked = object.clone();
    for &Mark { method, write } in marks {
        for block in &mut marked.methods[method.0].code.blocks {
            if let Some(last) =
                block.stmts.iter().rposition(|stmt| stmt.span == write && is_write(object, stmt))
            {
                block.stmts.insert(last + 1, Stmt { kind: StmtKind::Lin, span: write });
            }
        }
    }
    marked
}
