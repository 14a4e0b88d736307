//! Fills the templates. What both renderings share is here.

mod civl;
mod parts;
mod steps;

pub use civl::{civl, civl_left};
pub use parts::{Key, Part, Parts, Task};
pub use steps::{probes, steps, steps_left};

use crate::bpl::{Command, Printer, Procedure, Scope, Sort, Var, obligation_marker};
use crate::context::{Call, Context};
use crate::stale::StaleUses;
use crate::step::{self, Lowered};
use crate::{Rendering, ghost, layout};
use serde::Serialize;
use std::collections::BTreeSet;
use std::sync::LazyLock;
use tera::Tera;
use vislin_model::{Owner, PointId};
use vislin_prelude_bpl::Theory;

static TEMPLATES: LazyLock<Tera> = LazyLock::new(|| {
    let mut tera = Tera::default();
    let templates = [
        ("file", include_str!("../../templates/file.bpl.tera")),
        ("parts", include_str!("../../templates/parts.bpl.tera")),
        ("object", include_str!("../../templates/object.bpl.tera")),
        ("steps", include_str!("../../templates/steps.bpl.tera")),
        ("civl", include_str!("../../templates/civl.bpl.tera")),
    ];
    tera.add_raw_templates(templates).expect("the templates are well formed");
    tera
});

/// A method with its steps.
struct Method<'a> {
    call: &'a Call<'a>,
    steps: Vec<Lowered>,
}

fn lower_methods<'a>(calls: &'a [Call<'a>]) -> Vec<Method<'a>> {
    let lower = |call: &'a Call<'a>| {
        let stale = StaleUses::of(call.cx.object, call.routine);
        Method {
            call,
            steps: call.routine.steps.iter().map(|each| step::lower(call, each, &stale)).collect(),
        }
    };
    calls.iter().map(lower).collect()
}

fn method_calls<'a>(cx: &'a Context<'a>) -> Vec<Call<'a>> {
    cx.methods().map(|(method, _)| cx.call(Owner::Method(method))).collect()
}

/// The checks that need no other thread: of each constructor, and of keys. Each comes with its entry,
/// and those of keys with the first constructor's.
fn sequential_checks(cx: &Context) -> Vec<(PointId, Procedure)> {
    let constructors =
        cx.program.routines().filter(|(owner, _)| owner.is_constructor()).map(|(owner, routine)| {
            (
                routine.steps[0].from,
                step::lower(&cx.call(owner), &routine.steps[0], &StaleUses::default()).procedure,
            )
        });
    let first = cx.program.constructors[0].steps[0].from;
    let keys = cx.modifiers().into_iter().filter(|_| cx.uses_keys());
    constructors.chain(keys.map(|method| (first, cx.separation_check(method)))).collect()
}

/// The checks of stale reads, each with the point that its step starts at. They need no other thread either.
fn stale_checks(calls: &[Call]) -> Vec<(PointId, Procedure)> {
    let mut checks = Vec::new();
    for call in calls.iter().filter(|call| call.follows_stale_reads()) {
        let uses = StaleUses::of(call.cx.object, call.routine);
        checks.extend(
            call.routine.steps.iter().filter_map(|step| Some((step.from, call.stale_check(step, &uses)?))),
        );
    }
    checks
}

/// What every check rests on, besides the prelude: the types, the specification and the invariant.
fn shared_key(cx: &Context) -> Key {
    let specs = cx.program.routines().map(|(owner, _)| cx.spec_procedure(owner));
    let assumed =
        cx.background().into_iter().chain(cx.invariant().into_iter().map(|(part, _)| part.assumed()));
    let start = Key::default().and([u8::from(cx.uses_keys())]);
    specs
        .fold(start, |key, spec| key.and(&spec.name).and_commands(&[vec![spec.call()], spec.body].concat()))
        .and_commands(&assumed.map(Command::Assume).collect::<Vec<_>>())
}

#[derive(Serialize)]
struct ProcedureText {
    name: String,
    about: String,
    inputs: Vec<String>,
    outputs: Vec<String>,
    modifies: Vec<String>,
    locals: Vec<String>,
    body: Vec<String>,
}

/// Prints the pieces of one file, and notes the globals and constants that they use.
struct Writer {
    printer: Printer,
    is_civl: bool,
    used: BTreeSet<Var>,
}

fn declarations<'a>(vars: impl IntoIterator<Item = &'a Var>) -> Vec<String> {
    vars.into_iter().map(Var::to_string).collect()
}

fn names<'a>(vars: impl IntoIterator<Item = &'a Var>) -> Vec<String> {
    vars.into_iter().map(|var| var.name.to_string()).collect()
}

impl Writer {
    fn new(is_civl: bool) -> Self {
        Self { printer: Printer::new(is_civl), is_civl, used: BTreeSet::new() }
    }

    fn lines(&mut self, commands: &[Command]) -> Vec<String> {
        self.used.extend(Command::used(commands));
        self.printer.lines(commands)
    }

    /// `also_modifies` is what the procedures that it calls do.
    fn procedure(&mut self, procedure: &Procedure, also_modifies: &BTreeSet<Var>) -> ProcedureText {
        // Boogie's parameters cannot be assigned.
        let written = Command::written(&procedure.body);
        let param = |input: &Var| {
            if written.contains(input) {
                Var::local(format!("{}.in", input.name), input.sort.clone())
            } else {
                input.clone()
            }
        };
        let params: Vec<Var> = procedure.inputs.iter().map(param).collect();
        let body =
            [vec![Command::set_all(&procedure.inputs, layout::terms(&params))], procedure.body.clone()]
                .concat();
        let is_declared = |var: &Var| params.contains(var) || procedure.outputs.contains(var);
        ProcedureText {
            name: procedure.name.clone(),
            about: Printer::harmless(&procedure.about),
            inputs: declarations(&params),
            outputs: declarations(&procedure.outputs),
            modifies: names(procedure.modifies().union(also_modifies)),
            locals: declarations(
                Command::used(&body).iter().filter(|var| var.scope == Scope::Local && !is_declared(var)),
            ),
            body: self.lines(&body),
        }
    }

    fn procedures<'a>(&mut self, procedures: impl IntoIterator<Item = &'a Procedure>) -> Vec<ProcedureText> {
        procedures.into_iter().map(|procedure| self.procedure(procedure, &BTreeSet::new())).collect()
    }

    /// Renders `template`, which extends `object`, with its own variables in `context`.
    fn finish(
        mut self,
        cx: &Context,
        template: &str,
        mut context: tera::Context,
        steps: &[&Procedure],
        procedures: usize,
    ) -> Rendering {
        let specs: Vec<Procedure> =
            cx.program.routines().map(|(owner, _)| cx.spec_procedure(owner)).collect();
        context.insert("specs", &self.procedures(&specs));
        context.insert("steps", &self.procedures(steps.iter().copied()));
        for (name, terms) in [
            ("background", cx.background()),
            ("invariant", cx.invariant().iter().map(|(part, _)| part.assumed()).collect()),
        ] {
            terms.iter().for_each(|term| term.collect_vars(&mut self.used));
            context.insert(name, &terms.iter().map(ToString::to_string).collect::<Vec<_>>());
        }
        self.declare(cx, &mut context);
        context.insert("layer", if self.is_civl { "{:layer 1} " } else { "" });
        let program = TEMPLATES.render(template, &context).expect("the template has its variables");

        let needs = [
            (Theory::Sequences, true),
            (Theory::Execution, true),
            (Theory::Writers, cx.names_operations()),
            (Theory::Hindsight, program.contains("State.reads") || program.contains("Could(")),
            (Theory::Heap, cx.state.heap.is_some()),
            (Theory::Sums, program.contains("Sum(")),
            (Theory::Integers, program.contains("Int.") || cx.idioms.masks || cx.idioms.bits),
            (Theory::Masks, cx.idioms.masks),
            (Theory::Bits, cx.idioms.bits),
            (Theory::Atomic, self.is_civl),
        ];
        context.insert(
            "theories",
            &needs.iter().filter(|(_, needed)| *needed).map(|(theory, _)| theory.text()).collect::<Vec<_>>(),
        );
        context.insert("program", &program);
        context.insert("object", &Printer::harmless(&cx.object.name));
        context.insert("command", &Printer::harmless(cx.input.command));
        let text = TEMPLATES.render("file", &context).expect("the template has its variables");
        let marked = text.lines().zip(1..).filter_map(|(line, number)| {
            Some((number, self.printer.obligations[obligation_marker(line)?].clone()))
        });
        Rendering { obligations: marked.collect(), text, procedures }
    }

    fn declare(&self, cx: &Context, context: &mut tera::Context) {
        let sorts = |sorts: Vec<Sort>| sorts.iter().map(Sort::to_string).collect::<Vec<_>>().join(", ");
        let is_in_prelude = |var: &Var| {
            ["null", "nobody", "Lin.empty", "State.initial", "called", "acted"].contains(&&*var.name)
                || *var == ghost::lin()
        };
        let in_scope = |scope: Scope| {
            declarations(self.used.iter().filter(|var| var.scope == scope && !is_in_prelude(var)))
        };
        context.insert("constants", &in_scope(Scope::Constant));
        context.insert("globals", &in_scope(Scope::Global));
        context.insert("separate", &cx.uses_keys());

        let mut functions = vec![format!("State.of({}): State", sorts(layout::sorts(&cx.object.spec_state)))];
        functions.extend(cx.names_operations().then(|| "Op.method(Op): int".to_string()));
        for (id, method) in cx.methods() {
            let code = &method.code;
            let types = code.params.iter().map(|param| &code.locals[param.0].ty).chain([&code.result]);
            functions.push(format!(
                "{}({}): Label",
                cx.label_function(id),
                sorts(types.flat_map(layout::sorts).collect())
            ));
            let arguments = (0..code.params.len())
                .filter(|_| cx.names_operations())
                .flat_map(|position| cx.argument_functions(id, position));
            functions.extend(arguments.map(|leaf| format!("{}(Op): {}", leaf.name, leaf.sort)));
        }
        context.insert("functions", &functions);
        let hashes = cx.hashes.borrow();
        let hash = |(name, sorts): &(String, Vec<Sort>)| {
            let params: Vec<Var> = sorts
                .iter()
                .enumerate()
                .map(|(index, sort)| Var::local(format!("x{index}"), sort.clone()))
                .collect();
            HashText { name: name.clone(), params: declarations(&params), args: names(&params) }
        };
        context.insert("hashes", &hashes.iter().map(hash).collect::<Vec<_>>());
    }
}

#[derive(Serialize)]
struct HashText {
    name: String,
    params: Vec<String>,
    args: Vec<String>,
}
