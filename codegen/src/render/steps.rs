//! The step rendering: plain Boogie, one procedure a step, with interference spelled out.

use super::parts::{Key, Part, Parts, Task, assertions, share};
use super::{Method, Writer, lower_methods, method_calls, sequential_checks, shared_key, stale_checks};
use crate::bpl::{Command, Procedure, Scope, Sort, Term, Var};
use crate::claims::Formula;
use crate::context::{Call, Context};
use crate::step::Lowered;
use crate::{Claim, Input, Kind, Obligation, Rendering, ghost};
use std::collections::{BTreeMap, BTreeSet};
use vislin_model::PointId;

pub fn steps(input: Input) -> Rendering {
    let cx = &Context::new(input);
    let calls = method_calls(cx);
    render(cx, &checks(cx, &lower_methods(&calls), stale_checks(&calls)))
}

/// What is left of [`steps`] without the claims that are known, in at most `ways` parts.
pub fn steps_left(input: Input, is_known: &dyn Fn(&Key) -> bool, ways: usize) -> Parts {
    let cx = &Context::new(input);
    let calls = method_calls(cx);
    let methods = lower_methods(&calls);
    let mut checks = checks(cx, &methods, stale_checks(&calls));
    let (tasks, known) = (checks.len(), checks.iter().flat_map(Check::keys).filter(is_known).collect());
    checks.retain_mut(|check| {
        check.others.retain(|other| !is_known(&other.key));
        !check.keys().all(|key| is_known(&key))
    });
    let part = |checks: Vec<Check>| Part {
        rendering: render(cx, &checks),
        only: Vec::new(),
        tasks: checks.iter().map(Check::task).collect(),
    };
    Parts { parts: share(checks, ways, Check::weight).into_iter().map(part).collect(), known, tasks }
}

/// Only the chosen steps, each followed by an assertion of `false`. A step whose [`Kind::Probe`]
/// does not fail can never be taken, so what was proved of it is empty.
pub fn probes(input: Input, is_chosen: &dyn Fn(PointId) -> bool) -> Rendering {
    let cx = &Context::new(input);
    let calls = method_calls(cx);
    let methods = lower_methods(&calls);
    let mut checks = checks(cx, &methods, Vec::new());
    checks.retain(|check| is_chosen(check.from));
    for check in &mut checks {
        let point = cx.program.point(check.from);
        let span = check.step.map_or(point.span, |step| step.span);
        let probe = Obligation { kind: Kind::Probe(check.from), owner: point.owner, span };
        check.own.body.push(Command::Assert(Term::Bool(false), probe));
        check.others.clear();
    }
    render(cx, &checks)
}

fn checks<'a>(cx: &Context, methods: &'a [Method], stale: Vec<(PointId, Procedure)>) -> Vec<Check<'a>> {
    let waiting: BTreeMap<PointId, Waiting> = methods
        .iter()
        .flat_map(|method| method.steps.iter().map(|step| (step.from, Waiting::new(method, step.from))))
        .collect();
    let shared = shared_key(cx);
    let alone = sequential_checks(cx).into_iter().chain(stale).map(|(from, own)| Check {
        from,
        keys: vec![shared.and_commands(&own.body)],
        own,
        step: None,
        others: Vec::new(),
    });
    let steps = methods.iter().flat_map(|method| method.steps.iter().map(move |step| (method.call, step)));
    alone.chain(steps.map(|(call, step)| Check::of_step(call, step, &waiting, shared))).collect()
}

fn render(cx: &Context, checks: &[Check]) -> Rendering {
    let mut writer = Writer::new(false);
    let mut context = tera::Context::new();
    let text = |check: &Check| {
        let also_modifies = check.step.map(|step| step.procedure.modifies()).unwrap_or_default();
        writer.procedure(&check.procedure(), &also_modifies)
    };
    context.insert("checks", &checks.iter().map(text).collect::<Vec<_>>());
    let called: Vec<&Procedure> = checks.iter().filter_map(|check| Some(&check.step?.procedure)).collect();
    writer.finish(cx, "steps", context, &called, checks.len())
}

struct Check<'a> {
    from: PointId,
    /// What there is to prove with no other call about.
    own: Procedure,
    keys: Vec<Key>,
    step: Option<&'a Lowered>,
    others: Vec<Interference>,
}

/// What to assume of another call at one point before a step, and to prove of it afterwards.
struct Interference {
    before: Command,
    after: Command,
    key: Key,
}

impl<'a> Check<'a> {
    fn of_step(call: &Call, step: &'a Lowered, waiting: &BTreeMap<PointId, Waiting>, shared: Key) -> Self {
        let own = &waiting[&step.from].claims;
        let mut body: Vec<Command> =
            own.iter().map(|(formula, _)| Command::Assume(formula.assumed())).collect();
        body.push(step.procedure.call());
        let of_step = shared.and_commands(&body).and_commands(&step.procedure.body);
        let mut keys = vec![of_step];

        let written: BTreeSet<Var> =
            step.procedure.modifies().into_iter().chain(step.procedure.outputs.iter().cloned()).collect();
        let is_unchanged = |formula: &Formula| {
            own.iter().any(|(before, _)| before.term == formula.term)
                && !formula.term.mentions_any(&|var| written.contains(var))
        };
        for &exit in &step.exits {
            let is_there = ghost::at().term().equals(call.cx.stop(exit));
            let claims = waiting[&exit].claims.iter().filter(|(formula, _)| !is_unchanged(formula));
            let arrive = claims.map(|(formula, claim)| {
                keys.push(of_step.and(is_there.clone().implies(formula.asserted()).to_string()));
                let kind = Kind::Arrives(*claim, Some(exit));
                Command::Assert(formula.asserted(), Obligation { kind, owner: call.owner, span: step.span })
            });
            let arrive = arrive.collect();
            body.push(Command::when(is_there, arrive));
        }
        let name = format!("Check.{}", call.step_name(step.from));
        Self {
            from: step.from,
            own: Procedure::around(name, step.procedure.about.clone(), body, &[], &[]),
            keys,
            step: Some(step),
            others: interference(call, step, waiting, of_step),
        }
    }

    fn keys(&self) -> impl Iterator<Item = Key> {
        self.keys.iter().copied().chain(self.others.iter().map(|other| other.key))
    }

    fn task(&self) -> Task {
        let procedures = self.step.map(|step| &step.procedure).into_iter().chain([&self.own]);
        Task { procedures: procedures.map(|it| it.name.clone()).collect(), keys: self.keys().collect() }
    }

    fn weight(&self) -> usize {
        assertions(&self.procedure().body) + self.step.map_or(0, |step| assertions(&step.procedure.body))
    }

    fn procedure(&self) -> Procedure {
        let mut procedure = self.own.clone();
        let call = procedure.body.iter().position(|command| matches!(command, Command::Call { .. }));
        if let Some(call) = call.filter(|_| !self.others.is_empty()) {
            let is_another = Command::Assume(other().differs(ghost::this().term()));
            let before = [Command::comment("Another call waits somewhere."), is_another].into_iter();
            procedure.body.splice(call..call, before.chain(self.others.iter().map(|it| it.before.clone())));
            procedure.body.push(Command::comment("What held of the other call still does."));
            procedure.body.extend(self.others.iter().map(|it| it.after.clone()));
        }
        procedure
    }
}

/// What holds of a call that waits at one point.
struct Waiting {
    method: String,
    claims: Vec<(Formula, Claim)>,
    /// Those and what is given, said of the other call.
    held: Term,
    key: Key,
}

impl Waiting {
    fn new(method: &Method, point: PointId) -> Self {
        let (name, claims) = (method.call.name(), method.call.claims(point));
        let given = Term::all(method.call.given(point));
        let held =
            of_other(&name, &Term::all(claims.iter().map(|(formula, _)| formula.assumed()).chain([given])));
        let each = claims.iter().map(|(formula, _)| formula.asserted()).chain([held.clone()]);
        let key = Key::default().and_commands(&each.map(Command::Assume).collect::<Vec<_>>());
        Self { method: name, claims, held, key }
    }
}

/// `term`, said of another call of `method`. Its locals are constants, since it does not move.
fn of_other(method: &str, term: &Term) -> Term {
    term.substitute(&|var| match var.scope {
        Scope::Local if *var == ghost::this() => Some(other()),
        Scope::Local => Some(var.copy(&format!("other.{method}"), Scope::Constant).term()),
        _ => None,
    })
}

fn other() -> Term {
    Term::constant("other", Sort::OP)
}

/// Only claims that mention something that the step writes can be broken by it.
fn interference(
    call: &Call,
    step: &Lowered,
    waiting: &BTreeMap<PointId, Waiting>,
    of_step: Key,
) -> Vec<Interference> {
    let mut written = step.procedure.modifies();
    // It writes these only if it is the watched call, and then the other's claims on them are void.
    call.view_variables().iter().for_each(|var| _ = written.remove(var));
    let of_step = of_step.and_lines(&super::names(&written));
    let at_point = |(&point, other): (&PointId, &Waiting)| {
        let at_risk =
            other.claims.iter().filter(|(it, _)| it.term.mentions_any(&|var| written.contains(var)));
        let keep = |(formula, claim): &(Formula, Claim)| {
            let obligation =
                Obligation { kind: Kind::Leaves(*claim, point), owner: call.owner, span: step.span };
            Command::Assert(of_other(&other.method, &formula.asserted()), obligation)
        };
        let kept: Vec<Command> = at_risk.map(keep).collect();
        let is_there = Term::constant("other.at", Sort::Int).equals(Term::Int(point.0 as i128));
        (!kept.is_empty()).then(|| Interference {
            before: Command::Assume(is_there.clone().implies(other.held.clone())),
            after: Command::when(is_there, kept),
            key: of_step.and(other.key.0),
        })
    };
    waiting.iter().filter_map(at_point).collect()
}
