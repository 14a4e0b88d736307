//! Lowers `new` or one method, of the object or of its specification.

use crate::eval::prelude::*;
use crate::eval::{Exits, Frame, annotations, first_name, parameters, split_tail};
use crate::graph::finish;
use crate::names::ItemId;
use vislin_model::{Clause, Domain, Function, Jump, Level, LocalId, Stmt};
use vislin_syntax::Annotation;

pub struct Lowered {
    pub function: Function,
    /// As the user would write them.
    pub parameters: String,
    pub result: String,
    /// It takes `&mut self`.
    pub changes_self: bool,
}

impl Lowerer<'_> {
    pub(super) fn entry_point(&mut self, id: ItemId) -> Lowering<Lowered> {
        self.declare_state()?;
        let (signature, body) = self.function(id)?;
        let owner = if self.role == Role::Spec { self.spec_place(Op::Abs) } else { self.object_place() };
        let is_new = self.names.item(id).name == "new" && !matches!(self.role, Role::Method(_));
        if !parameters(&signature.generics).is_empty() {
            let help = "make it a parameter of the struct, or name the type";
            return self.at(self.span(&signature.generics), |this| {
                this.unsupported("a generic parameter on a verified function", help)
            });
        }
        if signature.receiver().is_some() == is_new {
            let help = "`new` takes no `self`; every other function takes `&self`, or `&mut self` in a specification";
            return self.refuse(format!("`{}` has the wrong kind of `self`", signature.ident), help);
        }
        let consts = if is_new { self.const_parameters() } else { Vec::new() };
        self.frame = self.frame_of(id, Some(owner.ty.clone()), &[])?;

        let (args, params) = self.arguments(signature, &owner)?;
        let shown = args
            .iter()
            .skip(usize::from(!is_new))
            .map(|arg| self.types.show(&arg.ty))
            .collect::<Vec<_>>()
            .join(", ");
        let changes_self =
            !is_new && args.first().is_some_and(|own| self.types.head(&own.ty) == Head::RefMut);
        let result = self.result_type(&signature.output)?;
        self.at(self.span(&signature.output), |this| match is_new {
            true => this.unify(&result, &owner.ty),
            false => this.check_storable(&result).and_then(|()| this.check_plain(&result, "a result")),
        })?;
        let requires = self.requires(id, signature, &args)?;

        let exit = self.function_exit(result.clone());
        self.exits = Exits::returning_to(&exit);
        let value = self.scoped(ScopeKind::Temporaries, |this| {
            this.scoped(ScopeKind::Variables, |this| {
                this.bind_parameters(signature, &args).and_then(|()| this.body(body))
            })
        });
        let end = split_tail(body)
            .0
            .map_or_else(|| self.names.span(&body.brace_token.span.close()), |tail| self.span(tail));
        self.at(end, |this| this.leave_with(&exit, value));

        let mut function = Function {
            name: name_of(&signature.ident).into(),
            span: self.names.item(id).span,
            locals: std::mem::take(&mut self.locals),
            params: [params, consts].concat(),
            result: self.types.layout(&result),
            requires,
            blocks: std::mem::take(&mut self.graph).blocks,
        };
        if self.may_be_last_pass() {
            finish(&mut function, &self.drops.flags());
            self.suit_role(&mut function)?;
        }
        Ok(Lowered { function, parameters: shown, result: self.types.show(&result), changes_self })
    }

    /// The object's const parameters are arguments of `new`, after those that are written.
    fn const_parameters(&mut self) -> Vec<LocalId> {
        let mut locals = Vec::new();
        self.consts.clear();
        for argument in self.object.args.clone().iter() {
            if let Head::ConstParam(name) = &argument.head {
                let (local, value) = self.parameter(Some(name), &Ty::usize());
                self.consts.push((name.clone(), value));
                locals.push(local);
            }
        }
        locals
    }

    fn parameter(&mut self, name: Option<&str>, ty: &Ty) -> (LocalId, Expr) {
        let (local, value) = self.temporary(self.types.layout(ty));
        self.locals[local.0].name = Some(name.unwrap_or("_").into());
        (local, value)
    }

    /// The value of each parameter as the body sees it, and the locals that a caller sets.
    fn arguments(
        &mut self,
        signature: &syn::Signature,
        owner: &Place,
    ) -> Lowering<(Vec<Value>, Vec<LocalId>)> {
        let (mut args, mut params) = (Vec::new(), Vec::new());
        for (input, ty) in signature.inputs.iter().zip(self.parameter_types(signature)?) {
            let arg = self.at(self.span(input), |this| match (input, this.types.head(&ty)) {
                (syn::FnArg::Receiver(_), Head::Ref) => this.borrow(owner, false),
                (syn::FnArg::Receiver(_), Head::RefMut) if this.role == Role::Spec => {
                    this.borrow(&Place { access: Access::Unique, ..owner.clone() }, true)
                }
                (syn::FnArg::Receiver(_), _) => this.unsupported("this kind of `self`", "take `&self`"),
                (syn::FnArg::Typed(_), _) if this.is_epoch_guard(&ty) => Ok(Value::new(Expr::unit(), ty)),
                (syn::FnArg::Typed(typed), _) => {
                    this.check_storable(&ty)?;
                    this.check_plain(&ty, "a parameter")?;
                    let (local, value) = this.parameter(first_name(&typed.pat).as_deref(), &ty);
                    params.push(local);
                    Ok(Value::new(value, ty))
                }
            })?;
            args.push(arg);
        }
        Ok((args, params))
    }

    /// An epoch guard is no argument of an operation.
    fn is_epoch_guard(&self, ty: &Ty) -> bool {
        let ty = self.types.resolve(ty);
        ty.head == Head::EpochGuard || (ty.head == Head::Ref && self.is_epoch_guard(&ty.arg(0)))
    }

    /// The name and the type of each argument of a call of `method`.
    pub fn declared_parameters(&mut self, method: ItemId) -> Lowering<Vec<(Option<String>, Ty)>> {
        let (signature, _) = self.function(method)?;
        let (outside, span, owner) =
            (Frame::new(self.frame.scope), self.span(signature), self.object.clone());
        let frame =
            self.in_frame(outside, |this| this.at(span, |this| this.frame_of(method, Some(owner), &[])))?;
        let types = self.in_frame(frame, |this| this.parameter_types(signature))?;
        let declared = signature.inputs.iter().zip(types).filter_map(|(input, ty)| match input {
            syn::FnArg::Typed(typed) if !self.is_epoch_guard(&ty) => Some((first_name(&typed.pat), ty)),
            _ => None,
        });
        Ok(declared.collect())
    }

    fn requires(&mut self, id: ItemId, signature: &syn::Signature, args: &[Value]) -> Lowering<Vec<Clause>> {
        let item = self.names.item(id);
        let mut written = Vec::new();
        for (annotation, span) in annotations(self.names, item.scope, item.attrs)? {
            if self.role == Role::Spec {
                let help = "put it on the object's function of this name";
                return Err(Diagnostic::new(span, "a specification takes no annotations", help).into());
            }
            if let Annotation::Requires(clause) = annotation {
                written.push(self.written(clause));
            }
        }
        if self.role == Role::Spec {
            return Ok(Vec::new());
        }
        let given = args.iter().skip(usize::from(signature.receiver().is_some()));
        let lengths = given.map(|arg| self.array_lengths(&arg.clone().into())).collect::<Lowering<_>>()?;
        let mut clauses = self.implied_clauses(lengths);
        for clause in self.clauses(&written, &|this| this.bind_parameters(signature, args)) {
            if !self.is_stable(&clause.expr) || clause.expr.contains(&|part| is_ghost(&part.op)) {
                let message = "`#[requires]` may not speak of what other threads can change";
                let help =
                    "speak of the arguments and of fields that never change; return an `Option` for the rest";
                self.recover::<()>(Err(Diagnostic::new(clause.span, message, help).into()));
            }
            clauses.push(clause);
        }
        Ok(clauses)
    }

    fn suit_role(&self, function: &mut Function) -> Lowering<()> {
        let choice = function.stmts().find(|stmt| matches!(stmt.kind, StmtKind::Choose(_)));
        if let (Role::Spec, Some(choice)) = (self.role, choice) {
            let message = "a specification may not go either of two ways";
            return Err(Diagnostic::new(choice.span, message, "use plain data, and `assert!`").into());
        }
        let is_monotonic = matches!(self.role, Role::Method(Level::Monotonic | Level::MonotonicReads));
        if is_monotonic && !function.stmts().any(|stmt| matches!(stmt.kind, StmtKind::Lin)) {
            for block in &mut function.blocks {
                if let Jump::Return { span, .. } = block.jump {
                    block.stmts.push(Stmt { kind: StmtKind::Lin, span });
                }
            }
        }
        Ok(())
    }
}

fn is_ghost(op: &Op) -> bool {
    use Domain::{Chain, Nodes};
    matches!(
        op,
        Op::Abs | Op::View | Op::Reach | Op::ChainLen | Op::InLin | Op::InVis | Op::Wrote | Op::Before
    ) || matches!(op, Op::All(_, Chain | Nodes) | Op::Any(_, Chain | Nodes))
}
