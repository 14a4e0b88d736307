//! The specification's methods, as procedures from a state to a result and the next state.

use crate::bpl::{Command, Procedure, Scope, Sort, Term, Var};
use crate::context::{Context, Frame};
use crate::flow::{self, Lowering};
use crate::layout::{self, Value};
use crate::state::locate;
use crate::translate::Translator;
use crate::{ghost, values};
use vislin_model::{Expr, Function, Jump, MethodId, Op, Owner, Place, Root, Stmt, StmtKind};

/// One run of a method of the specification.
pub struct Run {
    pub call: Command,
    /// It did not panic.
    pub ok: Term,
    pub result: Value,
    pub after: Value,
}

fn ok() -> Var {
    Var::local("ok", Sort::Bool)
}

impl Context<'_> {
    pub fn spec_frame(&self, owner: Owner) -> Frame {
        Frame::new(
            self.object.spec_of(owner),
            layout::variables("state", &self.object.spec_state, Scope::Local),
            Vec::new(),
        )
    }

    /// The methods whose specification may change its state.
    pub fn modifiers(&self) -> Vec<MethodId> {
        self.methods().filter(|(_, method)| method.may_modify()).map(|(id, _)| id).collect()
    }

    pub fn spec_procedure(&self, owner: Owner) -> Procedure {
        let (spec, frame) = (self.object.spec_of(owner), self.spec_frame(owner));
        let result = layout::variables("result", &spec.result, Scope::Local);
        let mut body = vec![Command::set(&ok(), Term::Bool(true)), Command::Havoc(result.clone())];
        let mut lowering = SpecLowering { cx: self, spec, frame: &frame, result: &result };
        body.extend(flow::commands(&spec.blocks, &mut lowering));
        let available = [frame.abs.clone(), frame.all(&spec.params)].concat();
        let wanted = [vec![ok()], result, frame.abs].concat();
        Procedure::around(
            format!("Spec.{}", self.name(owner)),
            self.quote(spec.span),
            body,
            &available,
            &wanted,
        )
    }

    /// What the run gives is kept in new locals whose names start with `name`.
    pub fn run_spec(&self, owner: Owner, name: &str, state: &[Term], args: &[Term]) -> Run {
        let (spec, frame, procedure) =
            (self.object.spec_of(owner), self.spec_frame(owner), self.spec_procedure(owner));
        let formals =
            frame.abs.iter().cloned().zip(state).chain(frame.all(&spec.params).into_iter().zip(args));
        let actuals: Vec<(Var, &Term)> = formals.collect();
        let actual =
            |formal: &Var| actuals.iter().find(|(var, _)| var == formal).expect("it is passed").1.clone();
        let kept = |output: &Var| output.copy(name, Scope::Local);
        let after = frame.abs.iter().zip(state);
        Run {
            call: Command::Call {
                procedure: procedure.name.clone(),
                args: procedure.inputs.iter().map(actual).collect(),
                results: procedure.outputs.iter().map(kept).collect(),
            },
            ok: kept(&ok()).term(),
            result: layout::variables("result", &spec.result, Scope::Local)
                .iter()
                .map(|leaf| kept(leaf).term())
                .collect(),
            after: after
                .map(
                    |(leaf, before)| {
                        if procedure.outputs.contains(leaf) { kept(leaf).term() } else { before.clone() }
                    },
                )
                .collect(),
        }
    }

    /// What `State.admits` and `State.after` are, by definition, for the label of `method` with
    /// these arguments and `result`, in the state from which `run` was made.
    pub fn define_label(
        &self,
        method: MethodId,
        state: &[Var],
        args: &[Term],
        result: &[Term],
        run: &Run,
    ) -> Vec<Command> {
        let step = [ghost::state_of(state), self.label(method, args, result)];
        let gives_result = run.ok.clone().and(values::equal(
            &self.object.methods[method.0].spec.result,
            &run.result,
            result,
        ));
        let next = Term::call("State.of", run.after.iter().cloned());
        vec![
            Command::Assume(Term::call("State.admits", step.clone()).equals(gives_result)),
            Command::Assume(run.ok.clone().implies(Term::call("State.after", step).equals(next))),
        ]
    }
}

/// Sets the part of `root` that `place` names. `operands` are its indices.
pub fn assignment(root: &[Var], leaves: std::ops::Range<usize>, operands: &[Term], value: Value) -> Command {
    let vars = &root[leaves];
    Command::set_all(vars, vars.iter().zip(value).map(|(var, leaf)| var.term().with(operands, leaf)))
}

/// An assignment to a local, or to the specification's own state.
pub fn private_assignment(
    cx: &Context,
    function: &Function,
    frame: &Frame,
    place: &Place,
    value: &Expr,
) -> Vec<Command> {
    let (shape, mut translator) = (place.shape(), Translator::new(cx, frame));
    let (root, ty) = match shape.root {
        Root::Local(local) => (&frame.locals[local.0], &function.locals[local.0].ty),
        Root::Abs if frame.abs.iter().all(|leaf| leaf.scope == Scope::Local) => {
            (&frame.abs, &cx.object.spec_state)
        }
        Root::Abs | Root::Object | Root::Node => {
            unreachable!("code and specification keep to their own state")
        }
    };
    let (leaves, operands) = (locate(ty, "", &shape.path).leaves, translator.operands(place));
    let Op::Position(binder) = &value.op else {
        return vec![assignment(root, leaves, &operands, translator.value(value))];
    };
    let count = Var::local("position", Sort::Int);
    vec![
        Command::comment("By definition:"),
        Command::Havoc(vec![count.clone()]),
        Command::Assume(translator.is_position(count.term(), binder, &value.args)),
        assignment(root, leaves, &operands, vec![count.term()]),
    ]
}

struct SpecLowering<'a> {
    cx: &'a Context<'a>,
    spec: &'a Function,
    frame: &'a Frame,
    result: &'a [Var],
}

fn give_up() -> Vec<Command> {
    vec![Command::set(&ok(), Term::Bool(false)), Command::Return]
}

impl Lowering for SpecLowering<'_> {
    fn stmt(&mut self, stmt: &Stmt) -> Vec<Command> {
        match &stmt.kind {
            StmtKind::Assign { place, value } => {
                private_assignment(self.cx, self.spec, self.frame, place, value)
            }
            StmtKind::Assert { condition, .. } => {
                vec![Command::when(self.condition(condition).negated(), give_up())]
            }
            // The sum stays exact. An assumption here would also bind runs that a view only tries out.
            StmtKind::NoOverflow(_) | StmtKind::NoWrap(_) => Vec::new(),
            StmtKind::Reserve(_) | StmtKind::Fence(_) | StmtKind::Note(_) => Vec::new(),
            other => unreachable!("a specification has no {other:?}"),
        }
    }

    fn condition(&mut self, condition: &Expr) -> Term {
        Translator::new(self.cx, self.frame).scalar(condition)
    }

    fn exit(&mut self, jump: &Jump) -> Vec<Command> {
        match jump {
            Jump::Return { value, .. } => {
                vec![Command::set_all(self.result, Translator::new(self.cx, self.frame).value(value))]
            }
            _ => give_up(),
        }
    }
}
