//! Checks the user's clauses, and says with which values one is false.

use super::{Breach, ClausePlace, Scope, Stop};
use crate::Value;
use vislin_model::{Clause, Expr, Op, Type};

impl Scope<'_> {
    /// An unspecified value falsifies nothing.
    pub fn first_false<'c>(&mut self, clauses: &'c [Clause]) -> Option<&'c Clause> {
        clauses.iter().find(|clause| self.aside(&clause.expr) == Some(Some(false)))
    }

    /// Evaluates what is not code, so that running out of fuel here does not end the step.
    /// The outer `None` says that it ran out.
    pub fn aside(&mut self, expr: &Expr) -> Option<Option<bool>> {
        let fuel = &self.machine.fuel;
        fuel.on_the_side(|| Some(self.truth(expr)).filter(|truth| truth.is_some() || !fuel.ran_out()))
    }

    pub fn require(&mut self, clauses: &[Clause], place: ClausePlace) -> Result<(), Stop> {
        let Some(clause) = self.first_false(clauses) else { return Ok(()) };
        let mut values = Vec::new();
        if self.machine.narrates {
            self.machine.fuel.refill();
            self.explain(&clause.expr, &mut values);
        }
        Err(Stop::breach(clause.span, Breach::Clause { place, values }))
    }

    /// Goes down to the part of `expr` that is false, and lists what that part reads.
    fn explain(&mut self, expr: &Expr, values: &mut Vec<String>) -> Option<()> {
        match &expr.op {
            Op::And => {
                let part = expr.args.iter().find(|part| self.truth(part) == Some(false))?;
                self.explain(part, values)
            }
            Op::All(binder, domain) => {
                let (body, (candidates, _)) = (expr.args.last()?, self.domain(binder, *domain, &expr.args)?);
                let falsifies = |value: &Value| {
                    self.with(binder, value.clone(), |scope| scope.truth(body)) == Some(false)
                };
                let witness = candidates.into_iter().find(falsifies)?;
                if !binder.name.is_empty() {
                    values.push(format!("{} = {}", binder.name, witness.show(&binder.ty)));
                }
                self.with(binder, witness, |scope| scope.explain(body, values))
            }
            _ => {
                self.list_reads(expr, values);
                if expr.contains(&|part| part.ty == Type::Ptr) {
                    values.extend(self.world.show_nodes(&self.machine.program.object));
                }
                Some(())
            }
        }
    }

    fn list_reads(&mut self, expr: &Expr, values: &mut Vec<String>) {
        let Some(name) = self.name_of(expr) else {
            return expr.args.iter().for_each(|arg| self.list_reads(arg, values));
        };
        let line = format!("{name} = {}", self.value(expr).show(&expr.ty));
        if !values.contains(&line) {
            values.push(line);
        }
    }

    /// For a variable, and for the fields of one.
    fn name_of(&self, expr: &Expr) -> Option<String> {
        Some(match expr.op {
            Op::Object => "self".into(),
            Op::Abs => "abs".into(),
            Op::View => "view".into(),
            Op::Local(local) => self.machine.program.routine(self.frame?.owner).function.locals[local.0]
                .name
                .as_ref()?
                .to_string(),
            Op::Field(index) => {
                let whole = &expr.args[0];
                format!("{}.{}", self.name_of(whole)?, whole.ty.fields()[index].name)
            }
            _ => return None,
        })
    }
}
