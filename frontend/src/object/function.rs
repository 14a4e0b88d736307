//! Lowers a constructor or a method, of the object or of its specification.

use super::implied::{self, Implied};
use super::state::check_plain;
use super::{handles, loans};
use crate::check::{annotations, parameters};
use crate::concrete::{Info, Program};
use crate::inline::{Argument, Entry, Loan, Role, Tally};
use crate::names::{ItemId, ItemKind};
use crate::subject::Subject;
use crate::ty::{DefId, Head, Mutability, Ty};
use std::rc::Rc;
use vislin_model::{Assumption, Clause, Diagnostic, Expr, Function, Level, Name, Op, Span, StmtKind, Type};

#[derive(Clone, Copy)]
pub enum Source {
    Written(ItemId),
    /// `derive(Default)`, which stands here.
    DerivedDefault(Span),
}

/// A function whose signature suits its role.
pub struct Callable {
    pub name: Name,
    pub span: Span,
    role: Role,
    function: Ty,
    /// The type of `self`, if it has one.
    pub receiver: Option<Ty>,
    /// Those after `self`. An epoch guard is no argument of an operation, and is `None`.
    inputs: Vec<Option<(Name, Rc<Info>)>>,
    /// Without its handles.
    pub output: Rc<Info>,
    /// It returns a `&mut` of that.
    pub lends_mutably: bool,
    pub loan: Loan,
}

impl Role {
    fn is_spec(self) -> bool {
        matches!(self, Self::SpecConstructor | Self::SpecMethod)
    }

    pub(super) fn is_constructor(self) -> bool {
        matches!(self, Self::Constructor | Self::SpecConstructor)
    }

    pub(super) fn is_monotonic(self) -> bool {
        matches!(self, Self::Method(Level::Monotonic | Level::MonotonicReads))
    }

    fn owner(self, subject: &Subject) -> &Ty {
        if self.is_spec() { &subject.spec } else { &subject.object }
    }
}

impl Callable {
    /// None if it does not suit, which is reported.
    pub fn read(program: &Program, subject: &Subject, source: Source, role: Role) -> Option<Self> {
        let owner = role.owner(subject);
        match source {
            Source::Written(id) => {
                let before = program.defs.error_count();
                let read = Self::written(program, subject, DefId::user(id), role)
                    .map_err(|error| program.defs.report_user(error));
                let read = read.ok().filter(|_| program.defs.error_count() == before);
                // Its body may have other errors.
                program.body(DefId::user(id));
                read
            }
            Source::DerivedDefault(span) => {
                let function =
                    Head::Function(program.defs.lang("std::default::Default::default")).of([owner.clone()]);
                Some(Self {
                    name: "default".into(),
                    span,
                    role,
                    function,
                    receiver: None,
                    inputs: Vec::new(),
                    output: program.info(owner),
                    lends_mutably: false,
                    loan: Loan::default(),
                })
            }
        }
    }

    fn written(program: &Program, subject: &Subject, def: DefId, role: Role) -> Result<Self, Diagnostic> {
        let (defs, names, item) = (program.defs, program.defs.user(), program.defs.item(def));
        let ItemKind::Fn(crate::names::Function { sig, .. }) = item.kind else {
            unreachable!("only functions are chosen")
        };
        if let Some((_, span)) =
            annotations(names, item.scope, item.attrs)?.first().filter(|_| role.is_spec())
        {
            let help = "put it on the object's function of this name";
            return Err(Diagnostic::new(*span, "a specification takes no annotations", help));
        }
        let handle = defs
            .container(def)
            .filter(|_| !role.is_constructor())
            .and_then(|block| subject.member(defs.self_type(block).head));
        let owner = handle.unwrap_or(role.owner(subject));
        let args = super::generics::arguments(program, def, owner)?;
        let (signature, concrete) =
            (defs.signature(def), |ty: &Ty| program.concrete(&defs.accept(&ty.substitute(&args))));
        let receiver = sig.receiver().map(|_| concrete(&signature.inputs[0]));
        let may_be = |mutability| receiver == Some(owner.borrowed(mutability));
        let is_handle = receiver.as_ref().is_some_and(|own| subject.handle_of(own).is_some());
        if receiver.is_some() == role.is_constructor() {
            let help = "a constructor takes no `self`; a method takes `&self` or `&mut self`";
            return Err(Diagnostic::new(
                item.span,
                format!("`{}` has the wrong kind of `self`", item.name),
                help,
            ));
        } else if receiver.is_some()
            && !may_be(Mutability::Shared)
            && !may_be(Mutability::Mutable)
            && !is_handle
        {
            return Err(Diagnostic::new(
                names.span(&sig.inputs[0]),
                "this kind of `self` is not supported",
                "take `&self` or `&mut self`",
            ));
        }

        let checked = |ty: &Ty, place, span| {
            let info = program.info(&concrete(ty));
            check_plain(program, &info, place).unwrap_or_else(|refusal| program.report(span, &refusal));
            info
        };
        let mut inputs = vec![None; sig.inputs.len()];
        for (position, name) in parameters(defs, def) {
            let info = checked(&signature.inputs[position], "a parameter", names.span(&sig.inputs[position]));
            inputs[position] = Some((name.as_deref().unwrap_or("_").into(), info));
        }
        let at_result =
            if matches!(sig.output, syn::ReturnType::Default) { item.span } else { names.span(&sig.output) };
        let result = concrete(&signature.output);
        let loan = if role.is_spec() {
            Loan::default()
        } else {
            loans::of(program, subject, def, receiver.as_ref(), &result)?
        };
        let (lends_mutably, bare) =
            (result.head == Head::Ref(Mutability::Mutable), handles::erased(program, subject, &result));
        let output = match role.is_constructor() {
            _ if !defs.generics(def).hidden.is_empty() => {
                return Err(Diagnostic::new(
                    at_result,
                    "`impl` or `dyn` in a result is not supported",
                    "name the type",
                ));
            }
            true if result != *owner && (loan.makes.is_empty() || bare != Ty::unit()) => {
                let (owner, found) = (defs.show(owner), defs.show(&signature.output));
                return Err(Diagnostic::new(
                    at_result,
                    format!("mismatched types: expected `{owner}`, found `{found}`"),
                    "return `Self`",
                ));
            }
            true => program.info(owner),
            false => checked(&if lends_mutably { bare.arg(0) } else { bare }, "a result", at_result),
        };
        inputs.drain(..usize::from(receiver.is_some()));
        let function = Head::Function(def).of(args.iter().cloned());
        Ok(Self {
            name: item.name.as_str().into(),
            span: item.span,
            role,
            function,
            receiver,
            inputs,
            output,
            lends_mutably,
            loan,
        })
    }

    /// The operation's arguments.
    pub fn parameters(&self) -> impl Iterator<Item = &Info> {
        self.inputs.iter().flatten().map(|(_, info)| &**info)
    }

    pub fn lower(&self, program: &Program, subject: &Subject, tally: &mut Tally) -> Option<Function> {
        let owner = self.role.owner(subject);
        let state = if self.role.is_spec() {
            Expr::leaf(Op::Abs, program.info(owner).layout.clone()?)
        } else {
            program.state()?
        };
        let own = |_| {
            if self.loan.handle.is_some() && !self.role.is_spec() {
                Argument::Handle
            } else {
                Argument::State(state.clone())
            }
        };
        let mut args: Vec<Argument> = self.receiver.iter().map(own).collect();
        for input in &self.inputs {
            args.push(match input {
                Some((name, info)) => Argument::Parameter(name.clone(), info.layout.clone()?),
                None => Argument::EpochGuard,
            });
        }
        let consts = match self.role.is_constructor() {
            true => program
                .held_consts(&subject.object)
                .into_iter()
                .map(|(name, argument)| (name, argument, None))
                .collect(),
            false => held(program, owner, &state),
        };
        let has_defaults = subject.makes_defaults && self.role.is_constructor() && &*self.name == "default";
        let is_type = |arg: &&Ty| matches!(arg.head, Head::Abstract(def, at) if !program.defs.generics(def).params[at].is_const());
        let defaults: Vec<Ty> =
            subject.object.args.iter().filter(|arg| has_defaults && is_type(arg)).cloned().collect();
        let entry = Entry {
            role: self.role,
            name: self.name.clone(),
            span: self.span,
            function: self.function.clone(),
            args: &args,
            result: if self.role.is_constructor() { state.ty.clone() } else { self.output.layout.clone()? },
            consts,
            defaults: &defaults,
            loan: &self.loan,
        };
        let mut function = entry.lower(program, tally)?;
        let is_closure =
            |info: &Info| ["Thunk", "Mapping"].iter().any(|name| program.defs.is_type(&info.ty, name));
        tally.assumptions.extend(
            self.parameters().any(|it| it.find(&is_closure).is_some()).then_some(Assumption::PureClosures),
        );
        if !self.role.is_spec() {
            let is_ordering = |info: &Info| program.defs.is_type(&info.ty, "Ordering");
            tally.has_weak_word |= self.parameters().any(|it| it.find(&is_ordering).is_some());
            let valid = super::orderings::required(&function);
            tally.assumptions.extend((!valid.is_empty()).then_some(Assumption::ValidOrderings));
            function.requires.extend(valid);
            tally.assumptions.extend(self.takes_iterator(program).then_some(Assumption::PlainIterators));
            let implied = self.implied_requires(&entry, &function, tally);
            function.requires.splice(..0, implied);
        }
        self.suit_role(&function).map_err(|error| program.defs.report_user(error)).ok()?;
        Some(function)
    }

    /// Whether a sequence stands for one of its own generic parameters.
    fn takes_iterator(&self, program: &Program) -> bool {
        let Head::Function(def) = self.function.head else { return false };
        let own = &self.function.args[program.defs.generics(def).inherited..];
        own.iter().any(|stand_in| program.defs.is_type(stand_in, "Sequence"))
    }

    fn implied_requires(&self, entry: &Entry, function: &Function, tally: &mut Tally) -> Vec<Clause> {
        let mut given = function.params.iter().map(|&param| function.local(param));
        let arguments: Vec<(&Info, Expr)> = self.parameters().zip(&mut given).collect();
        let consts = entry.consts.iter().filter_map(|(_, argument, held)| {
            Some((argument.clone(), held.clone().or_else(|| given.next())?))
        });
        let mut implied = Implied { consts: consts.collect(), numbered: &mut tally.numbered };
        implied::clauses(
            arguments.iter().map(|(info, value)| implied.lengths(info, value)).collect(),
            self.span,
        )
    }

    fn suit_role(&self, function: &Function) -> Result<(), Diagnostic> {
        let choice = function.stmts().find(|stmt| matches!(stmt.kind, StmtKind::Choose(_)));
        if let Some(choice) = choice.filter(|_| self.role.is_spec()) {
            let message = "a specification may not go either of two ways";
            return Err(Diagnostic::new(choice.span, message, "use plain data, and `assert!`"));
        }
        Ok(())
    }
}

fn held(program: &Program, owner: &Ty, state: &Expr) -> Vec<(Name, Ty, Option<Expr>)> {
    program
        .const_fields(owner, state)
        .into_iter()
        .map(|(name, argument, field)| (name, argument, Some(field)))
        .collect()
}

/// The object's invariants: those that its types imply, and then the user's.
pub fn invariants(
    program: &Program,
    subject: &Subject,
    object: DefId,
    tally: &mut Tally,
) -> Option<Vec<Clause>> {
    let values = program.const_fields(&subject.object, &program.state()?);
    let consts = values.into_iter().map(|(_, argument, field)| (argument, field)).collect();
    let implied = Implied { consts, numbered: &mut tally.numbered }.invariants(
        program,
        subject,
        program.defs.item(object).span,
    )?;
    Some([implied, clauses_on(program, subject, None, tally)?].concat())
}

/// Those on the struct of a handle, or else of the object.
pub fn clauses_on(
    program: &Program,
    subject: &Subject,
    handle: Option<usize>,
    tally: &mut Tally,
) -> Option<Vec<Clause>> {
    let (owner, state) = (handle.map_or(&subject.object, |it| &subject.handles[it].ty), program.state()?);
    let Head::Adt(def) = owner.head else { return None };
    let entry = Entry {
        role: Role::Declaration,
        name: program.defs.name(def).into(),
        span: program.defs.item(def).span,
        function: Head::Function(def).with(&owner.args),
        consts: held(program, &subject.object, &state),
        args: &[if handle.is_some() { Argument::Handle } else { Argument::State(state) }],
        result: Type::unit(),
        defaults: &[],
        loan: &Loan { handle, ..Loan::default() },
    };
    entry.conditions(program, tally)
}
