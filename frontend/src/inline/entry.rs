//! Lowers one whole function, or the clauses on one.

use super::pack::Origins;
use super::value::Value;
use super::{Flow, Inliner, Loan, Output, Role, Stop, Tally, Way};
use crate::build::build;
use crate::check;
use crate::concrete::{Instance, Program};
use crate::defs::{Defs, Site};
use crate::graph::finish;
use crate::ty::{Head, Ty};
use std::rc::Rc;
use vislin_model::{BlockId, Clause, Diagnostic, Expr, Function, Name, Op, Span, Type, terms};

/// What a function is called with.
pub enum Argument {
    /// `self`, by reference or by value: the object or the specification's state.
    State(Expr),
    /// `self`: the handle that the [`Loan`] names.
    Handle,
    /// One of the operation's, with its name.
    Parameter(Name, Type),
    EpochGuard,
}

/// A function to lower.
pub struct Entry<'e> {
    pub role: Role,
    pub name: Name,
    pub span: Span,
    /// Its concrete `Function` type.
    pub function: Ty,
    pub args: &'e [Argument],
    pub result: Type,
    /// Each const argument of the object that it may use, and the field that holds it. A constructor has no
    /// object yet, and takes them as parameters.
    pub consts: Vec<(Name, Ty, Option<Expr>)>,
    /// The type arguments whose `default` it takes as a parameter.
    pub defaults: &'e [Ty],
    pub loan: &'e Loan,
}

impl Entry<'_> {
    /// The function, with its `#[requires]`. None if there was an error.
    pub fn lower(&self, program: &Program, tally: &mut Tally) -> Option<Function> {
        self.attempt(program, tally, |inliner, args, params| {
            inliner.whole(self, args)?;
            let Output { blocks, locals, .. } = std::mem::take(&mut inliner.out);
            let mut function = Function {
                name: self.name.clone(),
                span: self.span,
                locals,
                params,
                result: self.result.clone(),
                requires: std::mem::take(&mut inliner.requires),
                blocks,
            };
            finish(&mut function);
            inliner.errors.extend(inliner.unguarded_read(&function).map(super::internal_error));
            inliner.errors.extend(super::intrinsics::use_of_a_size(&function).map(|span| {
                Diagnostic::new(
                    span,
                    "this use of a type's size is not supported",
                    "only compare it with zero",
                )
            }));
            Ok(function)
        })
    }

    /// Only its clauses: the object's invariants.
    pub fn conditions(&self, program: &Program, tally: &mut Tally) -> Option<Vec<Clause>> {
        let Head::Function(def) = self.function.head else { return None };
        self.attempt(program, tally, |inliner, args, _| {
            inliner.speak_of_any_guard();
            let args = inliner.with_receiver(self.args, args)?;
            inliner.conditions(&program.instance(def, &self.function.args), &args)
        })
    }

    fn attempt<T>(
        &self,
        program: &Program,
        tally: &mut Tally,
        work: impl Fn(&mut Inliner, Vec<Value>, Vec<vislin_model::LocalId>) -> Flow<T>,
    ) -> Option<T> {
        let mut origins = Origins::default();
        let (result, errors) = loop {
            let mut inliner = Inliner::new(program, self.role, tally, &mut origins, self.span);
            let (args, params) = inliner.arguments(self);
            match work(&mut inliner, args, params) {
                Err(Stop::Restart) => {}
                result => break (result, inliner.errors),
            }
        };
        let defs = program.defs;
        let is_clean = errors.is_empty();
        errors.into_iter().for_each(|error| defs.report_user(error));
        defs.report_user(match result {
            Ok(lowered) => return is_clean.then_some(lowered),
            Err(Stop::TooLarge) => {
                let message = "this is too large to verify, with its helpers inlined";
                Diagnostic::new(self.span, message, "split it up, or call fewer helpers from it")
            }
            Err(_) if defs.error_count() > 0 => return None,
            Err(_) => super::internal_error(self.span),
        });
        None
    }
}

/// Works out an integer constant in a type.
pub fn evaluate_constant(defs: &Defs, site: Site, expr: &syn::Expr, ty: &Ty) -> Option<i128> {
    let body = Rc::new(build(defs, &check::constant(defs, site, expr, ty)));
    let (program, mut tally, mut origins) = (Program::new(defs, None), Tally::default(), Origins::default());
    let instance = Instance::new(body, defs.generics(site.owner).identity());
    let mut inliner =
        Inliner::new(&program, Role::Declaration, &mut tally, &mut origins, defs.item(site.owner).span);
    inliner.open_frame(&instance, false, false);
    let code = &instance.body.code;
    let pure =
        inliner.scratch(&Type::INT, |this| this.run(&code.stmts).and_then(|()| this.take(code.result)));
    for error in std::mem::take(&mut inliner.errors).into_iter().filter(|_| !site.owner.is_library) {
        defs.report(site.owner, error);
    }
    let pure = pure.ok()?.ok()?;
    let measured = |expr: &Expr| {
        expr.replace(&|part| (part.op == Op::Len).then(|| terms::length(&part.args[0]))).simplified()
    };
    let holds = pure
        .checks
        .iter()
        .flat_map(|check| check.kind.reads())
        .all(|it| measured(it).as_bool() == Some(true));
    measured(&pure.value).as_int().filter(|_| holds)
}

impl<'i, 'a> Inliner<'i, 'a> {
    fn new(
        program: &'i Program<'i, 'a>,
        role: Role,
        tally: &'i mut Tally,
        origins: &'i mut Origins,
        at: Span,
    ) -> Self {
        let mut inliner = Self {
            program,
            role,
            tally,
            consts: Vec::new(),
            requires: Vec::new(),
            borrowed: Default::default(),
            defaults: Vec::new(),
            origins,
            out: Output::default(),
            way: Way { block: BlockId(0), slots: Vec::new(), path: Vec::new(), has_built_object: false },
            frames: Vec::new(),
            current: 0,
            arrivals: Vec::new(),
            mode: Default::default(),
            loops: 0,
            fold: None,
            at,
            errors: Vec::new(),
            failures: 0,
            work: 0,
        };
        inliner.new_block();
        inliner
    }

    /// The value of each argument, and the locals that a caller sets.
    fn arguments(&mut self, entry: &Entry) -> (Vec<Value>, Vec<vislin_model::LocalId>) {
        let mut params = Vec::new();
        let mut parameter = |this: &mut Self, name: &Name, ty: &Type| {
            let (local, value) = this.local(Some(name.clone()), ty.clone());
            params.push(local);
            value
        };
        let args = entry.args.iter().map(|argument| match argument {
            Argument::State(state) => Value::pointer_to(state.clone()),
            Argument::Parameter(name, ty) => Value::Data(parameter(self, name, ty)),
            Argument::EpochGuard | Argument::Handle => Value::unit(),
        });
        let args = args.collect();
        for (name, argument, held) in &entry.consts {
            let value = held.clone().unwrap_or_else(|| parameter(self, name, &Type::USIZE));
            self.consts.push((argument.clone(), value));
        }
        for ty in entry.defaults {
            let name: Name = self.show(ty).into();
            let value = parameter(self, &format!("default of {name}").into(), &Type::Opaque(name));
            self.defaults.push((ty.clone(), value));
        }
        let hidden = entry.loan.parameters(self.program, &entry.result);
        let hidden = hidden.iter().map(|(name, ty)| parameter(self, name, ty)).collect();
        self.borrowed = super::borrowing::Borrowed::new(entry.loan, hidden);
        (args, params)
    }

    fn conditions(&mut self, instance: &Rc<Instance>, args: &[Value]) -> Flow<Vec<Clause>> {
        self.open_frame(instance, false, false);
        let clauses = self
            .each_clause(&instance.body.conditions, |this, clause| this.clause(clause, 0, args.to_vec()))?;
        self.frames.clear();
        self.way.slots.clear();
        Ok(clauses)
    }

    /// Its `#[requires]` and its body.
    fn whole(&mut self, entry: &Entry, args: Vec<Value>) -> Flow<()> {
        let crate::concrete::Callee::Body(instance) =
            self.program.callee(&entry.function).or_else(|it| self.refuse(&it))?
        else {
            return self.impossible("this has no body");
        };
        self.borrow_receiver()?;
        let args = self.with_receiver(entry.args, args)?;
        let requires = self.conditions(&instance, &args)?;
        for clause in requires.iter().filter(|clause| !self.never_changes(&clause.expr)).collect::<Vec<_>>() {
            let help =
                "speak of the arguments and of fields that never change; return an `Option` for the rest";
            self.errors.push(Diagnostic::new(
                clause.span,
                "`#[requires]` may not speak of what other threads can change",
                help,
            ));
        }
        (self.at, self.requires) = (entry.span, requires);
        let code = &instance.body.code;
        for (way, span) in self.enter(&instance, code, args, false)? {
            let span = if instance.body.owner.is_library { entry.span } else { span };
            (self.way, self.at) = (way, span);
            let value = self.take(code.result)?;
            self.onward(|this| {
                this.give_back(
                    &value,
                    &entry.result,
                    if instance.body.owner.is_library { span } else { code.end },
                )
            })?;
        }
        Ok(())
    }
}
