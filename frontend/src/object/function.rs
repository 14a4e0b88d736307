//! Lowers a constructor or a method, of the object or of its specification.

use super::implied::{self, Implied};
use super::state::check_plain;
use crate::check::{annotations, parameters};
use crate::concrete::{Info, Program};
use crate::inline::{Argument, Entry, Role, Tally};
use crate::names::{ItemId, ItemKind};
use crate::subject::Subject;
use crate::ty::{DefId, Head, Mutability, Ty};
use std::rc::Rc;
use vislin_model::{
    Assumption, Clause, Diagnostic, Expr, Function, Jump, Level, Name, Op, Span, Stmt, StmtKind, Type,
};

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
    pub output: Rc<Info>,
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
                let read = Self::written(program, DefId::user(id), owner, role)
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
                })
            }
        }
    }

    fn written(program: &Program, def: DefId, owner: &Ty, role: Role) -> Result<Self, Diagnostic> {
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
        let args = super::generics::arguments(program, def, owner)?;
        let (signature, concrete) =
            (defs.signature(def), |ty: &Ty| program.concrete(&defs.accept(&ty.substitute(&args))));
        let receiver = sig.receiver().map(|_| concrete(&signature.inputs[0]));
        let may_be = |mutability| receiver == Some(owner.borrowed(mutability));
        if receiver.is_some() == role.is_constructor() {
            let help =
                "a constructor takes no `self`; a method takes `&self`, or `&mut self` in a specification";
            return Err(Diagnostic::new(
                item.span,
                format!("`{}` has the wrong kind of `self`", item.name),
                help,
            ));
        } else if receiver.is_some()
            && !may_be(Mutability::Shared)
            && !(role.is_spec() && may_be(Mutability::Mutable))
        {
            return Err(Diagnostic::new(
                names.span(&sig.inputs[0]),
                "this kind of `self` is not supported",
                "take `&self`",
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
        let output = match role.is_constructor() {
            _ if !defs.generics(def).hidden.is_empty() => {
                return Err(Diagnostic::new(
                    at_result,
                    "`impl` or `dyn` in a result is not supported",
                    "name the type",
                ));
            }
            true if concrete(&signature.output) != *owner => {
                let (owner, found) = (defs.show(owner), defs.show(&signature.output));
                return Err(Diagnostic::new(
                    at_result,
                    format!("mismatched types: expected `{owner}`, found `{found}`"),
                    "return `Self`",
                ));
            }
            true => program.info(owner),
            false => checked(&signature.output, "a result", at_result),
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
        })
    }

    /// The operation's arguments.
    pub fn parameters(&self) -> impl Iterator<Item = &Info> {
        self.inputs.iter().flatten().map(|(_, info)| &**info)
    }

    pub fn lower(&self, program: &Program, subject: &Subject, tally: &mut Tally) -> Option<Function> {
        let (owner, root) =
            (self.role.owner(subject), if self.role.is_spec() { Op::Abs } else { Op::Object });
        let state = Expr::leaf(root, program.info(owner).layout.clone()?);
        let mut args: Vec<Argument> = self.receiver.iter().map(|_| Argument::State(state.clone())).collect();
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
        let (name, function, result) =
            (self.name.clone(), self.function.clone(), self.output.layout.clone()?);
        let entry = Entry { role: self.role, name, span: self.span, function, args: &args, result, consts };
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
        self.suit_role(&mut function).map_err(|error| program.defs.report_user(error)).ok()?;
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

    fn suit_role(&self, function: &mut Function) -> Result<(), Diagnostic> {
        let choice = function.stmts().find(|stmt| matches!(stmt.kind, StmtKind::Choose(_)));
        if let Some(choice) = choice.filter(|_| self.role.is_spec()) {
            let message = "a specification may not go either of two ways";
            return Err(Diagnostic::new(choice.span, message, "use plain data, and `assert!`"));
        }
        if self.role.is_monotonic() && !function.stmts().any(|stmt| matches!(stmt.kind, StmtKind::Lin)) {
            for block in &mut function.blocks {
                if let Jump::Return { span, .. } = block.jump {
                    block.stmts.push(Stmt { kind: StmtKind::Lin, span });
                }
            }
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
    let (item, state) =
        (program.defs.item(object), Expr::leaf(Op::Object, program.info(&subject.object).layout.clone()?));
    let values = program
        .const_fields(&subject.object, &state)
        .into_iter()
        .map(|(_, argument, field)| (argument, field));
    let implied = Implied { consts: values.collect(), numbered: &mut tally.numbered }
        .invariants(program, subject, item.span)?;
    let entry = Entry {
        role: Role::Declaration,
        name: item.name.as_str().into(),
        span: item.span,
        function: Head::Function(object).with(&subject.object.args),
        consts: held(program, &subject.object, &state),
        args: &[Argument::State(state)],
        result: Type::unit(),
    };
    Some([implied, entry.conditions(program, tally)?].concat())
}
