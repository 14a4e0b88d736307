//! Annotations: where each takes effect, and the expression that each clause is.

use super::scratch::Naming;
use super::value::Value;
use super::{Flow, Inliner, Role, Stop};
use crate::concrete::Info;
use crate::graph::Impurity;
use crate::mir::{self, Ghost, Head, Stmt};
use crate::ty::{self, Ty};
use vislin_model::{
    Clause, Diagnostic, Domain, Expr, Level, MethodId, Offer, Op, Place, Span, StmtKind, Type, terms,
};

/// The clauses of the statement that is being run, for its call to put at its loop's head.
#[derive(Clone)]
pub struct Fold {
    call: Span,
    head: Head,
    frame: usize,
    is_taken: bool,
}

/// Runs one turn of a loop.
pub type Turn<'t, 'i, 'a> = dyn Fn(&mut Inliner<'i, 'a>) -> Flow<()> + 't;

impl<'i, 'a> Inliner<'i, 'a> {
    /// The expression that a clause is, in `frame`. `given` gives its parameters.
    fn formula(
        &mut self,
        clause: &mir::Clause,
        frame: usize,
        given: impl FnOnce(&mut Self) -> Flow<Vec<Value>>,
    ) -> Flow<Result<Expr, Impurity>> {
        if matches!(self.role, Role::SpecConstructor | Role::SpecMethod) {
            self.at = clause.code.end;
            return self.error("a specification takes no annotations", "remove it");
        }
        if !clause.errors.is_empty() {
            self.errors.extend(clause.errors.iter().cloned());
            return Err(Stop::Failed);
        }
        let (outer, fold) = (self.mode.clone(), self.fold.take());
        let pure = self.scratch(&Type::Bool, |this| {
            let args = given(this)?;
            (this.current, this.mode.in_formula, this.mode.naming) = (frame, true, None);
            clause.code.params.iter().zip(args).for_each(|(param, arg)| this.put(*param, arg));
            this.run(&clause.code.stmts)?;
            this.take(clause.code.result)
        });
        (self.mode, self.fold) = (outer, fold);
        Ok(pure?.map(|pure| pure.value))
    }

    pub(super) fn clause(&mut self, clause: &mir::Clause, frame: usize, args: Vec<Value>) -> Flow<Clause> {
        match self.formula(clause, frame, |_| Ok(args))? {
            Ok(expr) => Ok(Clause { expr, span: clause.code.end }),
            Err(impurity) => self.refuse_impure(clause.code.end, impurity),
        }
    }

    fn refuse_impure<T>(&mut self, span: Span, impurity: Impurity) -> Flow<T> {
        let help = "in a clause an atomic reads as its value and a lock as its contents, with no call";
        let error =
            Diagnostic::new(span, format!("a clause must be pure, but this one {}", impurity.reason), help);
        self.errors.push(impurity.span.into_iter().fold(error, |error, span| error.also(span, "here")));
        Err(Stop::Failed)
    }

    /// Each clause that has no error.
    pub(super) fn each_clause(
        &mut self,
        clauses: &[mir::Clause],
        mut lower: impl FnMut(&mut Self, &mir::Clause) -> Flow<Clause>,
    ) -> Flow<Vec<Clause>> {
        let lowered = clauses.iter().filter_map(|clause| match lower(self, clause) {
            Err(Stop::Failed) => {
                self.note_failure();
                None
            }
            other => Some(other),
        });
        lowered.collect()
    }

    pub(super) fn state_invariants(&mut self, clauses: &[mir::Clause]) -> Flow<()> {
        let (at, frame) = (self.at, self.current);
        // An annotation makes a closure more than an expression, so this comes first.
        self.emit(StmtKind::Invariant(Vec::new()))?;
        let clauses = self.each_clause(clauses, |this, clause| this.clause(clause, frame, Vec::new()))?;
        self.out.blocks[self.way.block.0].stmts.pop();
        self.at = at;
        self.emit(StmtKind::Invariant(clauses))
    }

    /// A method that a constructor calls is no operation, and so its marks do nothing.
    pub(super) fn linearize(&mut self, partner: Option<&(mir::Clause, bool)>) -> Flow<()> {
        self.note_mark();
        match self.role {
            Role::Constructor => Ok(()),
            Role::SpecConstructor | Role::SpecMethod => {
                self.error("a specification takes no annotations", "remove it")
            }
            Role::Declaration | Role::Method(_) => match partner {
                None => self.emit(StmtKind::Lin),
                Some((waiting, comes_first)) => self.linearize_both(waiting, *comes_first),
            },
        }
    }

    fn linearize_both(&mut self, waiting: &mir::Clause, comes_first: bool) -> Flow<()> {
        if self.role != Role::Method(Level::Absolute) {
            return self.error("only an `#[absolute]` method can help another call", "use a plain `#[lin]`");
        }
        let (at, operation) = (self.at, Expr::bound(&self.binder("o", Type::Operation)));
        let waits = self.clause(waiting, self.current, vec![Value::Data(operation)])?.expr.simplified();
        self.at = at;
        let cell = waits.args.get(1).filter(|_| waits.op == Op::Offer(Offer::Waits));
        let Some(cell) = cell.cloned().and_then(Place::new) else {
            return self
                .error("this may be one of several cells", "name one field of the object or of a node");
        };
        let help = StmtKind::Help { cell, comes_first };
        let both = if comes_first { [help, StmtKind::Lin] } else { [StmtKind::Lin, help] };
        both.into_iter().try_for_each(|stmt| self.emit(stmt))
    }

    fn note_mark(&mut self) {
        *self.tally.marks.entry(self.at).or_default() |= self.role != Role::Constructor;
    }

    pub(super) fn see(&mut self, set: &mir::Clause) -> Flow<()> {
        self.note_mark();
        match self.role {
            Role::Constructor => Ok(()),
            Role::Method(Level::MonotonicReads) => {
                let operation = self.binder("o", Type::Operation);
                let member = self.clause(set, self.current, vec![Value::Data(Expr::bound(&operation))])?.expr;
                self.emit(StmtKind::See { operation, member })
            }
            _ => self.error(
                "`#[vis]` is only for a `#[monotonic(reads)]` method",
                "remove it, and the prover chooses what the call sees",
            ),
        }
    }

    /// A statement whose clauses stand before it, unless its call is a loop.
    pub(super) fn fold(
        &mut self,
        call: Span,
        before: &[mir::Clause],
        head: &Head,
        stmts: &[Stmt],
    ) -> Flow<()> {
        if self.mode.first_own().is_some() {
            return self.state_invariants(before);
        }
        let (start, position) = (self.way.clone(), self.out.blocks[self.way.block.0].stmts.len());
        // This stands in for them, so that nothing takes the block for an empty one.
        self.at = before.first().map_or(call, |first| first.code.end);
        self.emit(StmtKind::Invariant(Vec::new()))?;
        let outer =
            self.fold.replace(Fold { call, head: head.clone(), frame: self.current, is_taken: false });
        let result = self.run(stmts);
        let is_taken = std::mem::replace(&mut self.fold, outer).is_some_and(|fold| fold.is_taken);
        if !matches!(result, Ok(()) | Err(Stop::Left)) {
            return result;
        }
        let (block, end, frame) = (start.block, std::mem::replace(&mut self.way, start), self.current);
        match is_taken {
            true => drop(self.out.blocks[block.0].stmts.remove(position)),
            false => {
                let clauses =
                    self.each_clause(before, |this, clause| this.clause(clause, frame, Vec::new()))?;
                self.out.blocks[block.0].stmts[position].kind = StmtKind::Invariant(clauses);
            }
        }
        self.way = end;
        result
    }

    /// The user's clauses for the head of a loop, in the state that it has there.
    pub(super) fn head_clauses(&mut self, own: &Head, turn: &Turn<'_, 'i, 'a>) -> Flow<Vec<Clause>> {
        let (at, is_library) = (self.at, self.in_library());
        let fold = self.fold.as_mut().filter(|fold| is_library && fold.call == at).map(|fold| {
            fold.is_taken = true;
            (fold.head.clone(), fold.frame)
        });
        let (head, frame) = fold.unwrap_or((own.clone(), self.current));
        let owner = self.frames[frame].instance.body.owner;
        let naming = head
            .naming
            .map_or(Naming::Item(self.current), |number| Naming::Closure(ty::Head::Closure(owner, number)));
        self.each_clause(&head.clauses, |this, clause| {
            let mut unknown = Vec::new();
            for param in &clause.code.params {
                let layout = this.program.local_type(&this.frames[frame].instance, *param).layout.clone();
                unknown.push(Value::Data(terms::unspecified(layout.unwrap_or_else(Type::unit))));
            }
            let named = |this: &mut Self, with_item: bool| {
                let mut args = unknown.clone();
                if let (true, Some(place)) = (clause.names_so_far, &own.so_far) {
                    args[0] = this.place(place).map(|place| this.look(&place))?;
                }
                if with_item && let Some(item) = args.last_mut() {
                    *item = this.next_item(naming, turn)?;
                }
                Ok(args)
            };
            if clause.names_item
                && let Ok(expr) = this.formula(clause, frame, |this| named(this, true))?
            {
                return Ok(Clause { expr, span: clause.code.end });
            }
            // It may not need what could not be worked out.
            match this.formula(clause, frame, |this| named(this, false))? {
                Ok(expr) if unknown.is_empty() || !expr.mentions(&Op::Unspecified) => {
                    Ok(Clause { expr, span: clause.code.end })
                }
                Ok(_) => this.refuse_impure(
                    clause.code.end,
                    Impurity { span: Some(at), reason: "names an item that takes an effect to make" },
                ),
                Err(impurity) => this.refuse_impure(clause.code.end, impurity),
            }
        })
    }

    /// Runs a turn as far as its item.
    fn next_item(&mut self, naming: Naming, turn: &Turn<'_, 'i, 'a>) -> Flow<Value> {
        let slots = self.way.slots.clone();
        self.mode.naming = Some(naming);
        match turn(self) {
            Err(Stop::Named(item)) => {
                self.way.slots = slots;
                Ok(item)
            }
            Ok(()) | Err(Stop::Left) => {
                Err(Stop::Impure(Impurity { span: None, reason: "has no item to name" }))
            }
            Err(stop) => Err(stop),
        }
    }

    pub(super) fn reach_item(&mut self, item: &mir::Place) -> Flow<()> {
        if !matches!(self.mode.naming, Some(Naming::Item(frame)) if frame == self.current) {
            return Ok(());
        }
        Err(Stop::Named(self.place(item).and_then(|place| self.read(&place))?))
    }

    /// On the way to an item, what stands for the result of a closure that is not to be run.
    pub(super) fn intercept(&mut self, closure: &Ty, args: &[Value]) -> Flow<Option<Value>> {
        match (self.mode.naming, closure.head, args.last()) {
            (Some(Naming::Closure(wanted)), own, Some(item)) if own == wanted => {
                Err(Stop::Named(item.clone()))
            }
            // The clauses hold at the turns that a `filter` skips too.
            (Some(_), ty::Head::Closure(owner, _), _)
                if !owner.is_library && closure.arg(1) == Ty::bool() =>
            {
                Ok(Some(Value::truth(true)))
            }
            _ => Ok(None),
        }
    }

    pub(super) fn ghost(&mut self, ghost: &Ghost, info: &Info) -> Flow<Value> {
        match ghost {
            Ghost::Abs | Ghost::View if self.role == Role::Constructor => {
                let message = "the specification's state does not exist until the object has been built";
                self.error(message, "say it in an `#[invariant]` on the struct")
            }
            Ghost::View if !matches!(self.role, Role::Method(_)) => {
                self.error("only a method has a `view`", "use `abs`")
            }
            Ghost::Abs | Ghost::View => {
                // An absolute call sees everything. So changing a method's level leaves its clauses well formed.
                let is_view = matches!(ghost, Ghost::View) && self.role != Role::Method(Level::Absolute);
                Ok(Value::pointer_to(Expr::leaf(
                    if is_view { Op::View } else { Op::Abs },
                    self.layout(info)?,
                )))
            }
            Ghost::Forall(pointer) => {
                let (place, closure) = self.callable(self.peek(*pointer), self.type_of(*pointer))?;
                let call = |this: &mut Self, args| this.call_at(place.clone(), &closure, args, true);
                self.forall(&closure.ty.arg(0).args, Vec::new(), &call).map(Value::Data)
            }
            Ghost::Calls(operation, method) => Ok(Value::Data(Expr::predicate(
                Op::Calls(MethodId(*method)),
                [self.data(&self.peek(*operation))?],
            ))),
            Ghost::Argument(operation, found) => {
                let (operation, layout) = (self.data(&self.peek(*operation))?, self.layout(info)?);
                let each = found.iter().map(|&(method, position)| {
                    let own = Expr::new(
                        Op::Argument(MethodId(method), position),
                        [operation.clone()],
                        layout.clone(),
                    );
                    (Expr::predicate(Op::Calls(MethodId(method)), [operation.clone()]), own)
                });
                let chosen =
                    each.reduce(|(_, rest), (calls, own)| (calls.clone(), terms::choose(calls, &own, &rest)));
                chosen.map(|(_, argument)| Value::Data(argument)).ok_or(Stop::Failed)
            }
        }
    }

    /// `body` for every value of each of `types`, after the arguments in `bound`.
    fn forall(
        &mut self,
        types: &[Ty],
        bound: Vec<Value>,
        body: &dyn Fn(&mut Self, Vec<Value>) -> Flow<Value>,
    ) -> Flow<Expr> {
        let Some((first, rest)) = types.split_first() else {
            return body(self, bound).and_then(|holds| self.data(&holds));
        };
        let Some(layout) = self.program.info(first).layout.clone().filter(Type::is_key) else {
            let help = "use integers, bools or a type parameter; for nodes write `nodes().all(..)`";
            return self.unsupported(&format!("`forall` over `{}`", self.show(first)), help);
        };
        let inner =
            |this: &mut Self, value| this.forall(rest, [bound, vec![value]].concat(), body).map(Value::Data);
        let (binder, pure) = self.for_each(("k", layout), &Type::Bool, inner)?.map_err(Stop::Impure)?;
        Ok(Expr::all(binder, Domain::Type, [], pure.value))
    }
}
