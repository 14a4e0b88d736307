//! The CIVL rendering: each method yields between its steps, and refines one atomic action.

use super::{Method, Writer, declarations, lower_methods, method_calls, names, sequential_checks};
use crate::bpl::{Command, Printer, Procedure, Scope, Sort, Term, Var};
use crate::context::{Call, Context};
use crate::step::Lowered;
use crate::{Input, Kind, Obligation, Rendering, ghost, layout};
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
    requires: Vec<String>,
    begin: Vec<String>,
    main: BodyText,
    rest: Option<RestText>,
}

/// CIVL wants a loop to be wholly before a method's action or wholly after it. A call that goes
/// round again as a modifier moves on to a procedure of its own.
#[derive(Serialize)]
struct RestText {
    condition: String,
    inputs: Vec<String>,
    args: Vec<String>,
    requires: Vec<String>,
    locals: Vec<String>,
    begin: Vec<String>,
    body: BodyText,
}

#[derive(Serialize)]
struct BodyText {
    /// None if no step leads back to an earlier one.
    invariants: Option<Vec<String>>,
    stops: Vec<StopText>,
}

#[derive(Serialize)]
struct StopText {
    number: usize,
    about: String,
    claims: Vec<String>,
    step: Vec<String>,
}

pub fn civl(input: Input) -> Rendering {
    let cx = &Context::new(input);
    let (calls, checks) = (method_calls(cx), sequential_checks(cx));
    let methods = lower_methods(&calls);
    let mut writer = Writer::new(true);
    let texts: Vec<MethodText> = methods
        .iter()
        .map(|method| MethodWriter { writer: &mut writer, method, call: method.call }.write())
        .collect();
    // CIVL adds a check of linearity for each atomic action: Call, Return, and one for each method.
    let procedures =
        checks.len() + 2 + texts.iter().map(|text| 2 + usize::from(text.rest.is_some())).sum::<usize>();

    let mut context = tera::Context::new();
    context.insert("checks", &writer.procedures(&checks));
    context.insert("methods", &texts);
    let steps: Vec<&Procedure> =
        methods.iter().flat_map(|method| &method.steps).map(|step| &step.procedure).collect();
    writer.finish(cx, "civl", context, &steps, procedures)
}

struct MethodWriter<'a> {
    writer: &'a mut Writer,
    method: &'a Method<'a>,
    call: &'a Call<'a>,
}

fn is_at(point: PointId) -> Term {
    ghost::at().term().equals(Term::Int(point.0 as i128))
}

fn has_acted() -> Var {
    Var::local("has.acted", Sort::Bool)
}

impl MethodWriter<'_> {
    fn write(mut self) -> MethodText {
        let (call, entry) = (self.call, self.method.steps[0].from);
        let may_modify = call.cx.modifiers().contains(&call.method());
        let flags =
            [call.passed(), call.modified(), call.opened()].map(|flag| (flag.clone(), Term::Bool(false)));
        let begin =
            Command::Assign([vec![(ghost::at(), Term::Int(entry.0 as i128))], flags.to_vec()].concat());
        let has_flags_clear =
            |var: &Var| flags.iter().find(|(flag, _)| flag == var).map(|(_, value)| value.clone());
        let requires =
            Term::all(self.claims(entry).into_iter().map(|(term, _)| term.substitute(&has_flags_clear)));

        let given: Vec<Var> = [vec![ghost::this(), ghost::start()], call.params()].concat();
        let mut locals = self.variables();
        locals.retain(|var| !given.contains(var) && !self.outputs().contains(var));
        let is_past = Term::call("Lin.prefix", [ghost::my_point().term(), ghost::lin().term()]);
        let is_read_only = if may_modify { Term::Bool(true) } else { call.modifies().negated() };
        let loops_as_modifier = may_modify && self.heads().iter().any(|head| self.may_be_modifier(*head));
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
            modifies: may_modify.then(|| call.modifies().to_string()),
            label: call.label().to_string(),
            requires: vec![self.check("requires", &requires, Kind::Bookkeeping, entry)],
            begin: self.writer.lines(&[begin]),
            main: self.body(false),
            rest: loops_as_modifier.then(|| self.rest(&given)),
        }
    }

    fn outputs(&self) -> Vec<Var> {
        [self.call.expected(), &[ghost::my_point(), ghost::my_vis()]].concat()
    }

    fn variables(&self) -> BTreeSet<Var> {
        let points = self.method.steps.iter().map(|step| Some(self.call.cx.program.point(step.from)));
        points.flat_map(|point| self.call.carried(point)).chain([ghost::at(), has_acted()]).collect()
    }

    /// The points to which a step may lead back.
    fn heads(&self) -> BTreeSet<PointId> {
        let steps = &self.method.steps;
        let is_earlier = |exit: &PointId, index: usize| steps[..=index].iter().any(|step| step.from == *exit);
        steps
            .iter()
            .enumerate()
            .flat_map(|(index, step)| step.exits.iter().copied().filter(move |exit| is_earlier(exit, index)))
            .collect()
    }

    fn may_be_modifier(&self, point: PointId) -> bool {
        let is_unmodified = self.call.modified().term().negated();
        let is_denied = self.call.claims(point).iter().any(|(formula, _)| formula.term == is_unmodified);
        self.call.cx.program.point(point).may_have_passed && !is_denied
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
        claims
    }

    /// Says that the call waits at one of `points`, and what holds there.
    fn waits_at(&mut self, keyword: &str, points: &BTreeSet<PointId>, is_modifier: bool) -> Vec<String> {
        let modified = self.call.modified().term().equals(Term::Bool(is_modifier));
        let somewhere = Term::any(points.iter().copied().map(is_at)).and(modified);
        let mut lines = vec![self.check(keyword, &somewhere, Kind::Bookkeeping, self.method.steps[0].from)];
        for &point in points {
            for (term, kind) in self.claims(point) {
                lines.push(self.check(keyword, &is_at(point).implies(term), kind, point));
            }
        }
        lines
    }

    fn rest(&mut self, given: &[Var]) -> RestText {
        let mut locals = self.variables();
        locals.retain(|var| !given.contains(var));
        let inputs: Vec<Var> = locals.iter().map(|var| var.copy("in", Scope::Local)).collect();
        let locals: Vec<Var> = locals.into_iter().collect();
        let on_entry = |term: Term| {
            term.substitute(&|var| {
                locals.iter().position(|local| local == var).map(|index| inputs[index].term())
            })
        };
        let at_head = self
            .heads()
            .into_iter()
            .map(|head| is_at(head).and(Term::all(self.claims(head).into_iter().map(|(term, _)| term))));
        let requires = on_entry(self.call.modified().term().and(Term::any(at_head)));
        RestText {
            condition: self.call.modified().name.to_string(),
            inputs: declarations(&inputs),
            args: names(given.iter().chain(&locals)),
            requires: vec![self.check("requires", &requires, Kind::Bookkeeping, self.method.steps[0].from)],
            locals: declarations(&locals),
            begin: self.writer.lines(&[Command::set_all(&locals, layout::terms(&inputs))]),
            body: self.body(true),
        }
    }

    fn body(&mut self, is_modifier: bool) -> BodyText {
        let mut heads = self.heads();
        let loops = !heads.is_empty();
        heads.extend((!is_modifier).then_some(self.method.steps[0].from));
        let invariants = loops.then(|| self.waits_at("invariant", &heads, is_modifier));
        BodyText {
            invariants,
            stops: self.method.steps.iter().map(|step| self.stop(step, is_modifier)).collect(),
        }
    }

    fn stop(&mut self, step: &Lowered, is_modifier: bool) -> StopText {
        let call = self.call;
        let marks = call.claims(step.from).into_iter().map(|(formula, _)| formula.marks());
        let mut claims =
            self.writer.lines(&[Command::Assume(Term::all(call.given(step.from).into_iter().chain(marks)))]);
        for (term, kind) in self.claims(step.from) {
            claims.push(self.check("assert", &term, kind, step.from));
        }
        // A modifier's action is its `#[lin]`. A read-only call's waits until it has passed its last.
        let mut commands = vec![step.procedure.call()];
        if !is_modifier && (step.may_linearize || step.may_return) {
            let args =
                vec![ghost::this().term(), ghost::my_point().term(), ghost::my_vis().term(), call.label()];
            let record =
                Command::Call { procedure: "Execution.record".to_string(), args, results: Vec::new() };
            let acts = call.modified().term().or(ghost::at().term().equals(ghost::RETURNED));
            commands.insert(0, Command::set(&has_acted(), call.modified().term()));
            commands.push(Command::when(has_acted().term().negated().and(acts), vec![record]));
        }
        StopText {
            number: step.from.0,
            about: Printer::harmless(&step.procedure.about),
            claims,
            step: self.writer.lines(&commands),
        }
    }
}
