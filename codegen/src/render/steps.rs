//! The step rendering: plain Boogie, one procedure a step, with interference spelled out.

use super::{Method, Writer, lower_methods, method_calls, sequential_checks, stale_checks};
use crate::bpl::{Command, Procedure, Scope, Sort, Term, Var};
use crate::claims::Formula;
use crate::context::{Call, Context};
use crate::step::Lowered;
use crate::{Claim, Input, Kind, Obligation, Rendering, ghost};
use std::collections::{BTreeMap, BTreeSet};
use vislin_model::PointId;

pub fn steps(input: Input) -> Rendering {
    some_steps(input, &|_| true)
}

/// Only the checks of the steps that start at the chosen points. Those of keys go with the first constructor's.
pub fn some_steps(input: Input, is_chosen: &dyn Fn(PointId) -> bool) -> Rendering {
    render(&Context::new(input), is_chosen, false)
}

/// Only the chosen steps, each followed by an assertion of `false`. A step whose [`Kind::Probe`]
/// does not fail can never be taken, so what was proved of it is empty.
pub fn probes(input: Input, is_chosen: &dyn Fn(PointId) -> bool) -> Rendering {
    render(&Context::new(input), is_chosen, true)
}

fn render(cx: &Context, is_chosen: &dyn Fn(PointId) -> bool, is_probed: bool) -> Rendering {
    let calls = method_calls(cx);
    let methods = lower_methods(&calls);
    let waiting: BTreeMap<PointId, Waiting> = methods
        .iter()
        .flat_map(|method| method.steps.iter().map(|step| (step.from, Waiting::new(method, step.from))))
        .collect();

    let mut checks: Vec<Check> = sequential_checks(cx)
        .into_iter()
        .chain(if is_probed { Vec::new() } else { stale_checks(&calls) })
        .map(|(from, procedure)| Check { from, procedure, step: None })
        .collect();
    for method in &methods {
        checks.extend(method.steps.iter().map(|step| Check {
            from: step.from,
            procedure: check(method, step, &waiting),
            step: Some(step),
        }));
    }
    checks.retain_mut(|check| {
        let from = check.from;
        let point = cx.program.point(from);
        let span = check.step.map_or(point.span, |step| step.span);
        let probe = Obligation { kind: Kind::Probe(from), owner: point.owner, span };
        check.procedure.body.extend(is_probed.then_some(Command::Assert(Term::Bool(false), probe)));
        is_chosen(from)
    });

    let mut writer = Writer::new(false);
    let mut context = tera::Context::new();
    let text = |check: &Check| {
        writer.procedure(
            &check.procedure,
            &check.step.map(|step| step.procedure.modifies()).unwrap_or_default(),
        )
    };
    context.insert("checks", &checks.iter().map(text).collect::<Vec<_>>());
    let called: Vec<&Procedure> = checks.iter().filter_map(|check| Some(&check.step?.procedure)).collect();
    writer.finish(cx, "steps", context, &called, checks.len())
}

struct Check<'a> {
    from: PointId,
    procedure: Procedure,
    step: Option<&'a Lowered>,
}

/// What holds of a call that waits at one point.
struct Waiting {
    method: String,
    given: Term,
    claims: Vec<(Formula, Claim)>,
}

impl Waiting {
    fn new(method: &Method, point: PointId) -> Self {
        Self {
            method: method.call.name(),
            given: Term::all(method.call.given(point)),
            claims: method.call.claims(point),
        }
    }

    /// The same, said of the other call. Its locals are constants, since it does not move.
    fn of_other(&self, term: &Term) -> Term {
        term.substitute(&|var| match var.scope {
            Scope::Local if *var == ghost::this() => Some(other()),
            Scope::Local => Some(var.copy(&format!("other.{}", self.method), Scope::Constant).term()),
            _ => None,
        })
    }
}

fn other() -> Term {
    Term::constant("other", Sort::OP)
}

fn is_at(at: Term, point: PointId) -> Term {
    at.equals(Term::Int(point.0 as i128))
}

fn check(method: &Method, step: &Lowered, waiting: &BTreeMap<PointId, Waiting>) -> Procedure {
    let (call, own) = (method.call, &waiting[&step.from].claims);
    let obligation = |kind: Kind| Obligation { kind, owner: call.owner, span: step.span };
    let (others_before, others_after) = interference(call, step, waiting);

    let mut body: Vec<Command> = own.iter().map(|(formula, _)| Command::Assume(formula.assumed())).collect();
    body.extend(others_before);
    body.push(step.procedure.call());
    let written: BTreeSet<Var> =
        step.procedure.modifies().into_iter().chain(step.procedure.outputs.iter().cloned()).collect();
    let is_unchanged = |formula: &Formula| {
        own.iter().any(|(before, _)| before.term == formula.term)
            && !formula.term.mentions_any(&|var| written.contains(var))
    };
    for &exit in &step.exits {
        let claims = waiting[&exit].claims.iter().filter(|(formula, _)| !is_unchanged(formula));
        let arrive = claims.map(|(formula, claim)| {
            Command::Assert(formula.asserted(), obligation(Kind::Arrives(*claim, Some(exit))))
        });
        body.push(Command::when(is_at(ghost::at().term(), exit), arrive.collect()));
    }
    body.extend(others_after);
    Procedure::around(
        format!("Check.{}.{}", call.name(), step.from.0),
        step.procedure.about.clone(),
        body,
        &[],
        &[],
    )
}

/// What to assume of another call before the step, and to prove of it afterwards. Only claims that
/// mention something that the step writes can be broken by it.
fn interference(
    call: &Call,
    step: &Lowered,
    waiting: &BTreeMap<PointId, Waiting>,
) -> (Vec<Command>, Vec<Command>) {
    let mut written = step.procedure.modifies();
    // It writes these only if it is the watched call, and then the other's claims on them are void.
    call.view_variables().iter().for_each(|var| _ = written.remove(var));
    let (mut before, mut after) = (Vec::new(), Vec::new());
    for (&point, other_call) in waiting {
        let at_risk = other_call
            .claims
            .iter()
            .filter(|(formula, _)| formula.term.mentions_any(&|var| written.contains(var)));
        let keep = |(formula, claim): &(Formula, Claim)| {
            let obligation =
                Obligation { kind: Kind::Leaves(*claim, point), owner: call.owner, span: step.span };
            Command::Assert(other_call.of_other(&formula.asserted()), obligation)
        };
        let kept: Vec<Command> = at_risk.map(keep).collect();
        if !kept.is_empty() {
            let is_there = is_at(Term::constant("other.at", Sort::Int), point);
            let held = other_call
                .claims
                .iter()
                .map(|(formula, _)| formula.assumed())
                .chain([other_call.given.clone()]);
            before.push(Command::Assume(is_there.clone().implies(other_call.of_other(&Term::all(held)))));
            after.push(Command::when(is_there, kept));
        }
    }
    if !before.is_empty() {
        before.splice(
            0..0,
            [
                Command::comment("Another call waits somewhere."),
                Command::Assume(other().differs(ghost::this().term())),
            ],
        );
        after.insert(0, Command::comment("What held of the other call still does."));
    }
    (before, after)
}
