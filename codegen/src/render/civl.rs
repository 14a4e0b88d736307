//! The CIVL rendering: each method yields between its steps, and refines one atomic action.

use super::parts::{Key, Part, Parts, Task, assertions, share};
use super::{
    Method, Writer, declarations, lower_methods, method_calls, names, sequential_checks, shared_key,
    stale_checks,
};
use crate::bpl::{Command, Printer, Procedure, Scope, Sort, Term, Var};
use crate::context::{Call, Context};
use crate::step::Lowered;
use crate::{Input, Kind, Obligation, Rendering, ghost, layout, offers, values};
use serde::Serialize;
use std::collections::BTreeSet;
use vislin_model::{Level, PointId};

#[derive(Serialize)]
struct MethodText {
    name: String,
    action: String,
    params: Vec<String>,
    /// The result, and the witnesses that justify it.
    outputs: Vec<String>,
    locals: Vec<String>,
    /// The action's condition on its outputs.
    justified: String,
    /// When the action appends to `lin`, if it ever does.
    modifies: Option<String>,
    label: String,
    /// Its action may follow another call's, or be followed by it.
    helps: bool,
    /// Another call may have taken its action for it.
    may_be_helped: bool,
    requires: Vec<String>,
    begin: Vec<String>,
    modified: String,
    turn: TurnText,
    rest: Option<RestText>,
}

/// CIVL wants a loop to be wholly before a method's action or wholly after it. So a call that has
/// steps left once it is a modifier takes them in a procedure of its own.
#[derive(Serialize)]
struct RestText {
    inputs: Vec<String>,
    args: Vec<String>,
    requires: Vec<String>,
    locals: Vec<String>,
    begin: Vec<String>,
    turn: TurnText,
}

/// Yields, and then takes the one step that is due. With one step a turn, the solver never has the
/// heaps of several steps in view at once, which it does not survive.
#[derive(Serialize)]
struct TurnText {
    /// None if one turn is all there is.
    invariants: Option<Vec<String>>,
    claims: Vec<String>,
    stops: Vec<StopText>,
    /// The hash of its steps.
    #[serde(skip)]
    key: Key,
    /// About how many assertions CIVL makes of it.
    #[serde(skip)]
    weight: usize,
}

#[derive(Serialize)]
struct StopText {
    number: String,
    about: String,
    step: Vec<String>,
}

/// Procedures of the rendering that a run can be told to verify.
struct Selection {
    patterns: Vec<String>,
    procedures: usize,
    key: Key,
    weight: usize,
}

pub fn civl(input: Input) -> Rendering {
    render(input).0
}

/// What is left of [`civl`] without the procedures that are known, in at most `ways` parts.
pub fn civl_left(input: Input, is_known: &dyn Fn(&Key) -> bool, ways: usize) -> Parts {
    let (rendering, selections) = render(input);
    let tasks = selections.len();
    let (known, left): (Vec<_>, Vec<_>) = selections.into_iter().partition(|it| is_known(&it.key));
    let part = |group: Vec<Selection>| Part {
        rendering: Rendering { procedures: group.iter().map(|it| it.procedures).sum(), ..rendering.clone() },
        only: group.iter().filter(|_| group.len() < tasks).flat_map(|it| it.patterns.clone()).collect(),
        tasks: group.iter().map(|it| Task { procedures: Vec::new(), keys: vec![it.key] }).collect(),
    };
    let parts = share(left, ways, |it| it.weight).into_iter().map(part).collect();
    Parts { parts, known: known.iter().map(|it| it.key).collect(), tasks }
}

/// Each method is checked against what all of them claim at their yields, but not against their steps.
fn selections(cx: &Context, methods: &[MethodText], checks: &[(PointId, Procedure)]) -> Vec<Selection> {
    let claimed = methods.iter().fold(shared_key(cx).and("civl"), |key, method| method.hash_into(key));
    let mut selections = Vec::new();
    for method in methods {
        let rest = method.rest.as_ref().map(|rest| ("Rest", &rest.turn));
        selections.extend([("Method", &method.turn)].into_iter().chain(rest).map(|(kind, turn)| {
            // CIVL names its copy of a procedure after the layer.
            let name = format!("{kind}.{}_1", method.name);
            Selection {
                key: claimed.and(&name).and(turn.key.0),
                patterns: vec![name],
                procedures: 1,
                weight: turn.weight,
            }
        }));
    }
    selections.push(Selection {
        patterns: checks.iter().map(|(_, it)| it.name.clone()).chain(["LinearityChecker_*".into()]).collect(),
        // CIVL adds a check of linearity for each atomic action: Call, Return, and one for each method.
        procedures: checks.len() + 2 + methods.len(),
        key: checks.iter().fold(claimed, |key, (_, check)| key.and_commands(&check.body)),
        weight: checks.iter().map(|(_, check)| assertions(&check.body)).sum(),
    });
    selections
}

impl MethodText {
    /// Adds all of it but its steps.
    fn hash_into(&self, key: Key) -> Key {
        // With no `..`, a new field cannot be forgotten.
        let Self {
            name,
            action,
            params,
            outputs,
            locals,
            justified,
            modifies,
            label,
            helps,
            may_be_helped,
            requires,
            begin,
            modified,
            turn,
            rest,
        } = self;
        let flags = format!("{modifies:?} {helps} {may_be_helped}");
        let mut lists = vec![params, outputs, locals, requires, begin, &turn.claims];
        lists.extend(&turn.invariants);
        if let Some(RestText { inputs, args, requires, locals, begin, turn }) = rest {
            lists.extend(
                [inputs, args, requires, locals, begin, &turn.claims].into_iter().chain(&turn.invariants),
            );
        }
        lists
            .into_iter()
            .fold(key.and_lines([name, action, justified, label, modified, &flags]), Key::and_lines)
    }
}

fn render(input: Input) -> (Rendering, Vec<Selection>) {
    let cx = &Context::new(input);
    let calls = method_calls(cx);
    let checks = [sequential_checks(cx), stale_checks(&calls)].concat();
    let methods = lower_methods(&calls);
    let mut writer = Writer::new(true);
    let texts: Vec<MethodText> = methods
        .iter()
        .map(|method| MethodWriter { writer: &mut writer, method, call: method.call }.write())
        .collect();
    let selections = selections(cx, &texts, &checks);
    let procedures = selections.iter().map(|it| it.procedures).sum();

    let mut context = tera::Context::new();
    context.insert("checks", &writer.procedures(checks.iter().map(|(_, check)| check)));
    context.insert("methods", &texts);
    let steps: Vec<&Procedure> =
        methods.iter().flat_map(|method| &method.steps).map(|step| &step.procedure).collect();
    (writer.finish(cx, "civl", context, &steps, procedures), selections)
}

struct MethodWriter<'a> {
    writer: &'a mut Writer,
    method: &'a Method<'a>,
    call: &'a Call<'a>,
}

impl<'a> MethodWriter<'a> {
    fn is_at(&self, point: PointId) -> Term {
        ghost::at().term().equals(self.call.cx.stop(point))
    }

    fn write(mut self) -> MethodText {
        let (call, entry) = (self.call, self.method.steps[0].from);
        let may_modify = call.cx.modifiers().contains(&call.method());
        let flags = [call.passed(), call.modified(), call.opened()].into_iter().cloned();
        let flags = flags.chain(offers::partner_flags().into_iter().filter(|_| call.helps()));
        let flags: Vec<(Var, Term)> = flags.map(|flag| (flag, Term::Bool(false))).collect();
        let begin = Command::Assign([vec![(ghost::at(), call.cx.stop(entry))], flags.clone()].concat());
        let has_flags_clear =
            |var: &Var| flags.iter().find(|(flag, _)| flag == var).map(|(_, value)| value.clone());
        let requires =
            Term::all(self.claims(entry).into_iter().map(|(term, _)| term.substitute(&has_flags_clear)));

        let given: Vec<Var> = [vec![ghost::this(), ghost::start()], call.params()].concat();
        let mut locals = self.variables();
        locals.retain(|var| !given.contains(var) && !self.outputs().contains(var));
        let is_past = Term::call("Lin.prefix", [ghost::my_point().term(), ghost::lin().term()]);
        let is_read_only = if may_modify { Term::Bool(true) } else { call.modifies().negated() };
        MethodText {
            name: call.name(),
            action: format!(
                "{}.{}",
                if call.level == Some(Level::Absolute) { "Absolute" } else { "Monotonic" },
                call.name()
            ),
            params: declarations(&call.params()),
            outputs: declarations(&self.outputs()),
            locals: declarations(&locals),
            justified: call.if_followed(is_past.and(call.is_justified()).and(is_read_only)).to_string(),
            modifies: may_modify.then(|| call.is_followed().and(call.modifies()).to_string()),
            label: call.label().to_string(),
            helps: call.helps(),
            may_be_helped: call.routine.may_be_helped,
            requires: vec![self.check("requires", &requires, Kind::Bookkeeping, entry)],
            begin: self.writer.lines(&[begin]),
            modified: call.modified().name.to_string(),
            turn: self.turn(false),
            rest: (!self.steps(true).is_empty()).then(|| self.rest(&given)),
        }
    }

    fn outputs(&self) -> Vec<Var> {
        let mut outputs = [self.call.expected(), &[ghost::my_point(), ghost::my_vis()]].concat();
        outputs.extend(self.call.follows_stale_reads().then(|| self.call.passed().clone()));
        if self.call.helps() {
            outputs.extend(
                [offers::partner(), offers::partner_label()].into_iter().chain(offers::partner_flags()),
            );
        }
        outputs
    }

    fn variables(&self) -> BTreeSet<Var> {
        let points = self.method.steps.iter().map(|step| Some(self.call.cx.program.point(step.from)));
        points.flat_map(|point| self.call.carried(point)).chain([ghost::at()]).collect()
    }

    /// The steps that a call may take when it is a modifier already, or when it is not.
    fn steps(&self, is_modifier: bool) -> Vec<&'a Lowered> {
        let call = self.call;
        let may_modify = call.helps() || call.cx.modifiers().contains(&call.method());
        let denial = call.modified().term().equals(Term::Bool(!is_modifier));
        let is_possible = |step: &&Lowered| {
            let is_denied = call.claims(step.from).iter().any(|(formula, _)| formula.term == denial);
            !is_denied && (!is_modifier || may_modify && call.cx.program.point(step.from).may_have_passed)
        };
        self.method.steps.iter().filter(is_possible).collect()
    }

    fn check(&mut self, keyword: &str, term: &Term, kind: Kind, point: PointId) -> String {
        term.collect_vars(&mut self.writer.used);
        let span = self.call.cx.program.point(point).span;
        self.writer.printer.check(keyword, term, &Obligation { kind, owner: self.call.owner, span })
    }

    /// The claims of the step rendering, and that a read-only call still has what justifies it.
    fn claims(&self, point: PointId) -> Vec<(Term, Kind)> {
        let call = self.call;
        let claims = call.claims(point).into_iter();
        let mut claims: Vec<_> =
            claims.map(|(formula, claim)| (formula.asserted(), Kind::Arrives(claim, Some(point)))).collect();
        if call.cx.program.point(point).may_have_passed {
            let is_past = Term::call("Lin.prefix", [ghost::my_point().term(), ghost::lin().term()]);
            let has_witness =
                call.if_followed(is_past.and(call.is_justified()).and(call.modifies().negated()));
            claims.push((
                call.passed().term().and(call.modified().term().negated()).implies(has_witness),
                Kind::Bookkeeping,
            ));
        }
        claims.extend(call.cx.has_offers().then(|| (self.offers_are_pending(), Kind::Bookkeeping)));
        claims
    }

    /// A call with an open offer has been called and has not acted, so another may act for it.
    fn offers_are_pending(&self) -> Term {
        let is_in =
            |set: &str, call: &Term| Var::new(set, Sort::op_set(), Scope::Global).term().at(call.clone());
        let is_pending = |call: &Term| is_in("called", call).and(is_in("acted", call).negated());
        let operation = [values::bound("o", Sort::OP)];
        let (o, call) = (operation[0].term(), self.call);
        let may_offer = Term::Bool(call.routine.may_be_helped)
            .and(call.modified().term().or(call.was_helped()).negated());
        may_offer
            .implies(is_pending(&ghost::this().term()))
            .and(Term::forall(&operation, offers::open().term().at(o.clone()).implies(is_pending(&o))))
    }

    /// Says that the call waits before one of its steps, and what holds there.
    fn waits(
        &mut self,
        keyword: &str,
        is_modifier: bool,
        rename: &dyn Fn(&Var) -> Option<Term>,
    ) -> Vec<String> {
        let points: Vec<PointId> = self.steps(is_modifier).iter().map(|step| step.from).collect();
        let modified = self.call.modified().term().equals(Term::Bool(is_modifier));
        let somewhere = Term::any(points.iter().map(|&point| self.is_at(point))).and(modified);
        let mut lines =
            vec![self.check(keyword, &somewhere.substitute(rename), Kind::Bookkeeping, points[0])];
        for point in points {
            for (term, kind) in self.claims(point).into_iter().filter(|(term, _)| *term != Term::Bool(true)) {
                let claim = self.is_at(point).implies(term).substitute(rename);
                lines.push(self.check(keyword, &claim, kind, point));
            }
        }
        lines
    }

    fn rest(&mut self, given: &[Var]) -> RestText {
        let locals: Vec<Var> = self.variables().into_iter().filter(|var| !given.contains(var)).collect();
        let inputs: Vec<Var> = locals.iter().map(|var| var.copy("in", Scope::Local)).collect();
        let on_entry =
            |var: &Var| locals.iter().position(|local| local == var).map(|index| inputs[index].term());
        RestText {
            inputs: declarations(&inputs),
            args: names(given.iter().chain(&locals)),
            requires: self.waits("requires", true, &on_entry),
            locals: declarations(&locals),
            begin: self.writer.lines(&[Command::set_all(&locals, layout::terms(&inputs))]),
            turn: self.turn(true),
        }
    }

    fn turn(&mut self, is_modifier: bool) -> TurnText {
        let steps = self.steps(is_modifier);
        let repeats = steps.iter().any(|step| steps.iter().any(|next| step.exits.contains(&next.from)));
        let given = steps.iter().map(|step| {
            Command::Assume(self.is_at(step.from).implies(Term::all(self.call.given(step.from))))
        });
        let given = self.writer.lines(&given.collect::<Vec<_>>());
        let invariants = repeats.then(|| self.waits("invariant", is_modifier, &|_| None));
        let claims = [given, self.waits("assert", is_modifier, &|_| None)].concat();
        let stops: Vec<StopText> = steps.iter().map(|step| self.stop(step, is_modifier)).collect();
        let key = stops.iter().zip(&steps).fold(Key::default(), |key, (stop, step)| {
            key.and(&stop.number).and_lines(&stop.step).and_commands(&step.procedure.body)
        });
        let of_others = if steps.iter().all(|it| it.procedure.modifies().is_empty()) {
            0
        } else {
            self.call.cx.input.facts.len()
        };
        let own: usize = steps.iter().map(|step| assertions(&step.procedure.body)).sum();
        TurnText { weight: own + 2 * claims.len() + of_others, invariants, claims, stops, key }
    }

    fn stop(&mut self, step: &Lowered, is_modifier: bool) -> StopText {
        let call = self.call;
        let mut commands = vec![step.procedure.call()];
        // A modifier acts at its `#[lin]`. A read-only call waits until it has passed its last.
        if !is_modifier && (step.may_linearize || step.may_return) {
            let record = |when: Term, args: [Term; 4]| {
                let procedure = "Execution.record".to_string();
                Command::when(when, vec![Command::Call { procedure, args: args.into(), results: Vec::new() }])
            };
            let partner = |comes_first: bool| {
                let point = offers::partner_point().term();
                let sees = Term::call("Lin.ops", [point.clone()]);
                let args = [offers::partner().term(), point, sees, offers::partner_label().term()];
                call.helps().then(|| record(offers::partner_modified(comes_first).term(), args))
            };
            let returns = ghost::at().term().equals(ghost::RETURNED).and(call.acts_itself());
            let own = [ghost::this().term(), ghost::my_point().term(), ghost::my_vis().term(), call.label()];
            commands.extend(partner(true));
            commands.push(record(call.modified().term().or(returns), own));
            commands.extend(partner(false));
        }
        StopText {
            number: call.cx.stop(step.from).to_string(),
            about: Printer::harmless(&step.procedure.about),
            step: self.writer.lines(&commands),
        }
    }
}
