//! What a call could have returned, at some instant since it began, without changing anything.
//!
//! The prelude's `Could` keeps that as `lin` grows. All that a program adds is what the specification gives now,
//! which is said for all arguments at once, since another call's step may be the instant that counts.

use crate::bpl::{Command, Term, Var};
use crate::context::{Context, Frame};
use crate::spec::private_assignment;
use crate::translate::Translator;
use crate::{ghost, layout, values};
use std::collections::BTreeMap;
use vislin_model::{BlockId, Function, Jump, MethodId, Owner, StmtKind};

/// How many blocks the paths through one specification may visit. The rest are taken to give nothing.
const FUEL: usize = 400;

impl Context<'_> {
    /// That the call of `method` with `args` could have returned `result`.
    pub fn could_return(&self, method: MethodId, args: &[Term], result: &[Term]) -> Term {
        let result = values::canonical(&self.object.methods[method.0].code.result, result);
        Term::call("Could", [ghost::start().term(), ghost::lin().term(), self.label(method, args, &result)])
    }

    /// Where `State.reads` holds of `abs`, by definition, for each method that looks back.
    pub fn define_reads(&self) -> Vec<Term> {
        let methods = self.methods().filter(|(id, _)| self.program.methods[id.0].looks_back);
        methods.map(|(id, method)| self.define_reads_of(id, &method.spec)).collect()
    }

    fn define_reads_of(&self, method: MethodId, spec: &Function) -> Term {
        let frame = self.spec_frame(Owner::Method(method));
        let params = frame.all(&spec.params);
        let args: Vec<Var> = params.iter().map(|param| values::bound("arg", param.sort.clone())).collect();
        let (result, abs) = (values::bound_value("result", &spec.result), layout::terms(&self.state.abs));
        let (given, wanted) = (layout::terms(&args), layout::terms(&result));

        let values =
            params.into_iter().zip(given.clone()).chain(frame.abs.iter().cloned().zip(abs)).collect();
        let mut reading = Reading { cx: self, spec, frame: &frame, result: &wanted, fuel: FUEL };
        let reads = Term::call(
            "State.reads",
            [ghost::state_of(&self.state.abs), self.label(method, &given, &wanted)],
        );
        Term::forall(&[args, result].concat(), reading.gives(BlockId(0), 0, values).implies(reads))
    }
}

/// Runs a method of the specification on terms.
struct Reading<'a> {
    cx: &'a Context<'a>,
    spec: &'a Function,
    frame: &'a Frame,
    result: &'a [Term],
    fuel: usize,
}

/// What each variable of the specification holds.
type Values = BTreeMap<Var, Term>;

/// No run reads a variable before it is set.
fn evaluate(term: &Term, values: &Values) -> Term {
    term.substitute(&|var| {
        values.get(var).cloned().or_else(|| var.is_local().then(|| values::zero_of(&var.sort)))
    })
}

impl Reading<'_> {
    /// From this statement on it does not panic, returns the result, and ends in the state `abs`.
    fn gives(&mut self, block: BlockId, position: usize, values: Values) -> Term {
        let mut translator = Translator::new(self.cx, self.frame);
        let Some(stmt) = self.spec.blocks[block.0].stmts.get(position) else {
            return self.jump(block, values);
        };
        match &stmt.kind {
            StmtKind::Assign { place, value } => {
                let commands = private_assignment(self.cx, self.spec, self.frame, place, value);
                self.run(&commands, (block, position + 1), values)
            }
            StmtKind::Assert { condition, .. } => {
                evaluate(&translator.scalar(condition), &values).and(self.gives(block, position + 1, values))
            }
            StmtKind::NoOverflow(_) | StmtKind::NoWrap(_) | StmtKind::Reserve(_) => {
                self.gives(block, position + 1, values)
            }
            _ => Term::Bool(false),
        }
    }

    /// An assignment may choose a value, which its assumption then defines.
    fn run(&mut self, commands: &[Command], next: (BlockId, usize), mut values: Values) -> Term {
        let Some((command, rest)) = commands.split_first() else { return self.gives(next.0, next.1, values) };
        match command {
            Command::Comment(_) => self.run(rest, next, values),
            Command::Assign(pairs) => {
                let new: Vec<_> =
                    pairs.iter().map(|(var, term)| (var.clone(), evaluate(term, &values))).collect();
                values.extend(new);
                self.run(rest, next, values)
            }
            Command::Havoc(vars) => {
                let chosen: Vec<Var> =
                    vars.iter().map(|var| values::bound("chosen", var.sort.clone())).collect();
                values.extend(vars.iter().cloned().zip(layout::terms(&chosen)));
                Term::forall(&chosen, self.run(rest, next, values))
            }
            Command::Assume(definition) => {
                evaluate(definition, &values).implies(self.run(rest, next, values))
            }
            _ => Term::Bool(false),
        }
    }

    fn jump(&mut self, block: BlockId, values: Values) -> Term {
        let Some(fuel) = self.fuel.checked_sub(1) else { return Term::Bool(false) };
        self.fuel = fuel;
        let mut translator = Translator::new(self.cx, self.frame);
        let now = |terms: Vec<Term>| terms.iter().map(|term| evaluate(term, &values)).collect::<Vec<_>>();
        match &self.spec.blocks[block.0].jump {
            Jump::Goto(next) => self.gives(*next, 0, values),
            Jump::Branch { condition, then, otherwise } => {
                let condition = evaluate(&translator.scalar(condition), &values);
                let (then, otherwise) =
                    (self.gives(*then, 0, values.clone()), self.gives(*otherwise, 0, values));
                condition.clone().and(then).or(condition.negated().and(otherwise))
            }
            Jump::Return { value, .. } => {
                let (after, before) =
                    (now(layout::terms(&self.frame.abs)), layout::terms(&self.cx.state.abs));
                values::equal(&self.spec.result, &now(translator.value(value)), self.result)
                    .and(values::equal(&self.cx.object.spec_state, &after, &before))
            }
            Jump::Unreachable | Jump::Yield(_) => Term::Bool(false),
        }
    }
}
