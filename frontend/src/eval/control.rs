//! Branches, and jumps out of them.

use super::prelude::*;
use std::cell::Cell;
use vislin_model::{BlockId, Jump};

/// A place where several ways meet, each bringing a value.
pub struct Join {
    /// None for the end of the function that is being lowered.
    block: Option<BlockId>,
    slot: Expr,
    pub ty: Ty,
    /// How many scopes are open there.
    depth: usize,
    is_used: Cell<bool>,
}

/// Where `return`, `break` and `continue` lead.
#[derive(Default)]
pub struct Exits {
    pub result: Option<Rc<Join>>,
    pub(super) targets: Vec<Target>,
}

/// A loop or a labelled block.
pub(super) struct Target {
    pub label: Option<String>,
    pub exit: Rc<Join>,
    /// None for a block.
    pub next: Option<Rc<Join>>,
}

impl Exits {
    pub fn returning_to(exit: &Rc<Join>) -> Self {
        Self { result: Some(exit.clone()), targets: Vec::new() }
    }
}

impl Join {
    pub fn is_used(&self) -> bool {
        self.is_used.get()
    }
}

impl Lowerer<'_> {
    pub fn join(&mut self, ty: Ty) -> Rc<Join> {
        let layout = self.types.layout(&ty);
        let slot = if layout == Type::unit() { Expr::unit() } else { self.temporary(layout).1 };
        let block = Some(self.graph.block());
        Rc::new(Join { block, slot, ty, depth: self.drops.depth(), is_used: Cell::new(false) })
    }

    /// A join whose type is that of the values that reach it.
    #[track_caller]
    pub fn open_join(&mut self) -> Rc<Join> {
        let ty = self.fresh();
        self.join(ty)
    }

    pub fn function_exit(&self, ty: Ty) -> Rc<Join> {
        Rc::new(Join { block: None, slot: Expr::unit(), ty, depth: 0, is_used: Cell::new(false) })
    }

    /// Jumps to `join` with `value`, dropping all that goes out of scope.
    pub fn leave(&mut self, join: &Join, value: Value) -> Lowering<()> {
        let head = self.types.head(&value.ty);
        join.is_used.set(join.is_used() || head != Head::Never);
        if self.frame.in_clause && self.types.is_unknown(&join.ty) && self.types.is_integer(&value.ty) {
            let unbounded = self.clause_integer();
            self.unify(&unbounded, &join.ty)?;
        }
        let value = self.coerce(value, &join.ty)?;
        self.refuse_raw_pointer(&value.ty)?;
        self.disown(&value);
        let jump = match join.block {
            Some(block) => {
                if join.slot.op != Op::Record {
                    self.assign(&join.slot, value.expr);
                }
                Jump::Goto(block)
            }
            None => Jump::Return { value: self.snapshot(value.expr), span: self.at },
        };
        self.drop_down_to(join.depth)?;
        self.graph.jump(jump);
        Ok(())
    }

    /// Like [`Self::leave`], but a refusal does not hide those of the other ways to `join`.
    pub fn leave_with(&mut self, join: &Join, value: Lowering<Value>) {
        let left = value.and_then(|value| self.leave(join, value));
        if self.recover(left).is_none() {
            let _ = self.leave(join, Value::error());
        }
    }

    /// Goes on at `join`, once every way there has been lowered.
    pub fn arrive(&mut self, join: &Join) -> Lowering<Value> {
        self.graph.current = join.block.unwrap_or(self.graph.current);
        if !join.is_used() {
            return Ok(Value::never());
        }
        self.settle(Value::new(join.slot.clone(), join.ty.clone()))
    }

    /// Goes on if `condition` holds, and otherwise leaves for `join`.
    pub fn leave_unless(&mut self, condition: Expr, join: &Join) -> Lowering<()> {
        let otherwise = self.graph.fork(condition);
        let then = std::mem::replace(&mut self.graph.current, otherwise);
        let left = self.leave(join, Value::unit());
        self.graph.current = then;
        left
    }

    #[track_caller]
    pub fn either(
        &mut self,
        condition: Expr,
        then: impl FnOnce(&mut Self) -> Lowering<Value>,
        otherwise: impl FnOnce(&mut Self) -> Lowering<Value>,
    ) -> Lowering<Value> {
        let join = self.open_join();
        let other = self.graph.fork(condition);
        let value = then(self);
        self.leave_with(&join, value);
        self.graph.current = other;
        let value = otherwise(self);
        self.leave_with(&join, value);
        self.arrive(&join)
    }

    pub fn when(&mut self, condition: Expr, then: impl FnOnce(&mut Self) -> Lowering<()>) -> Lowering<()> {
        let onward = self.graph.fork(condition);
        let result = then(self);
        self.graph.go_on_in(onward);
        result
    }

    /// Evaluates a `bool`, and drops its temporaries.
    pub fn truth(&mut self, expr: &syn::Expr) -> Lowering<Expr> {
        Ok(self.scoped(ScopeKind::Temporaries, |this| this.expr_as(expr, &Ty::bool()))?.expr)
    }

    pub(super) fn short_circuit(&mut self, binary: &syn::ExprBinary) -> Lowering<Value> {
        let left = self.truth(&binary.left)?;
        let right = |this: &mut Self| this.truth(&binary.right).map(Value::bool);
        match binary.op {
            syn::BinOp::And(_) => self.either(left, right, |_| Ok(Value::truth(false))),
            _ => self.either(left, |_| Ok(Value::truth(true)), right),
        }
    }

    /// The condition of an `if`, a `while` or a match guard. It may bind variables.
    pub(super) fn condition(&mut self, expr: &syn::Expr, otherwise: &Join) {
        let lowered = match expr {
            syn::Expr::Binary(both) if matches!(both.op, syn::BinOp::And(_)) => {
                self.condition(&both.left, otherwise);
                return self.condition(&both.right, otherwise);
            }
            syn::Expr::Let(test) => {
                let matched =
                    self.place(&test.expr).and_then(|it| self.match_or_leave(&test.pat, it, otherwise));
                matched.inspect_err(|_| self.poison(&test.pat))
            }
            _ => self.truth(expr).and_then(|condition| self.leave_unless(condition, otherwise)),
        };
        if self.recover(lowered).is_none() {
            let _ = self.leave_unless(terms::unspecified(Type::Bool), otherwise);
        }
    }

    pub(super) fn if_expr(&mut self, branch: &syn::ExprIf) -> Lowering<Value> {
        let marks = self.marks(&branch.attrs)?;
        self.state_invariants(&marks);
        let (end, otherwise) = (self.open_join(), self.join(Ty::unit()));
        self.scoped_since_2024(|this| {
            this.scoped(ScopeKind::Variables, |this| {
                this.condition(&branch.cond, &otherwise);
                this.linearize(&marks);
                let value = this.body(&branch.then_branch);
                this.leave_with(&end, value);
                Ok(Value::never())
            })
        })?;
        self.arrive(&otherwise)?;
        let value = match &branch.else_branch {
            Some((_, other)) => self.full_expr(other),
            None => Ok(Value::unit()),
        };
        self.leave_with(&end, value);
        let value = self.arrive(&end)?;
        self.see(&marks);
        Ok(value)
    }

    pub(super) fn match_expr(&mut self, choice: &syn::ExprMatch) -> Lowering<Value> {
        let scrutinee = self.place(&choice.expr)?;
        let (end, mut failed) = (self.open_join(), Vec::new());
        for arm in &choice.arms {
            let next = self.join(Ty::unit());
            let lowered = self.scoped(ScopeKind::Temporaries, |this| {
                this.scoped(ScopeKind::Variables, |this| this.arm(arm, &scrutinee, &mut failed, &next, &end))
            });
            if self.recover(lowered).is_none() {
                self.leave(&end, Value::error())?;
            }
            self.arrive(&next)?;
        }
        // rustc has shown that the arms cover everything, unless this is a file on its own.
        self.panic(Panic::Unreachable);
        self.arrive(&end)
    }

    /// `failed` holds the conditions that earlier arms have ruled out.
    fn arm(
        &mut self,
        arm: &syn::Arm,
        scrutinee: &Place,
        failed: &mut Vec<Expr>,
        next: &Join,
        end: &Join,
    ) -> Lowering<Value> {
        let (matches, bindings) = self.destructure(&arm.pat, scrutinee.clone())?;
        let matches = matches.simplified();
        self.leave_unless(
            if is_all_that_is_left(&matches, failed) { Expr::bool(true) } else { matches.clone() },
            next,
        )?;
        failed.extend(arm.guard.is_none().then_some(matches));
        let moves_guard = self.declare_all(bindings)?;
        if let Some((_, guard)) = &arm.guard {
            if moves_guard {
                return self
                    .unsupported("an `if` on an arm that binds a lock guard", "move the `if` into the arm");
            }
            self.check_guarded(&arm.pat, guard)?;
            self.condition(guard, next);
        }
        let marks = self.marks(&arm.attrs)?;
        self.linearize(&marks);
        let value = self.full_expr(&arm.body);
        self.at(self.span(&arm.body), |this| this.leave_with(end, value));
        Ok(Value::never())
    }

    pub(super) fn try_expr(&mut self, attempt: &syn::ExprTry) -> Lowering<Value> {
        let place = Place::from(self.expr(&attempt.expr)?);
        let (ty, exit) = (self.known(&place.ty)?, self.result_exit()?);
        let converted = self.other_error(&ty, &exit.ty);
        let (good, bad, returned) = match ty.head {
            Head::Option => (1, 0, Head::Option.of([self.fresh()])),
            Head::Result => (0, 1, Head::Result.of([self.fresh(), converted.clone().unwrap_or(ty.arg(1))])),
            _ => return self.unsupported(&format!("`?` on `{}`", self.types.show(&ty)), "use a `match`"),
        };
        self.unify(&returned, &exit.ty)?;
        let failed = self.is_variant(&place, bad)?;
        self.when(failed, |this| {
            let error = (bad == 1).then(|| this.read(&this.field_of(&place, bad, 0))).transpose()?;
            let error = match (error, &converted) {
                (Some(error), Some(to)) => Some(this.convert(&error, to)?),
                (error, _) => error,
            };
            let value = this.build(&returned, bad, error.into_iter().collect())?;
            this.leave(&exit, value)
        })?;
        self.read(&self.field_of(&place, good, 0))
    }

    /// The error type of `returned`, if it is known to differ from that of `tried`.
    fn other_error(&self, tried: &Ty, returned: &Ty) -> Option<Ty> {
        let error = |ty: &Ty| {
            let result = Some(self.types.resolve(ty)).filter(|ty| ty.head == Head::Result)?;
            Some(self.types.resolve(&result.arg(1)))
                .filter(|ty| !matches!(ty.head, Head::Var(_) | Head::Error))
        };
        error(returned).filter(|to| error(tried).is_some_and(|from| from.head != to.head))
    }

    fn result_exit(&self) -> Lowering<Rc<Join>> {
        self.exits
            .result
            .clone()
            .ok_or_else(|| self.refusal("there is no function to return from", "use an `if`"))
    }

    /// `return`, `break` or `continue`
    pub(super) fn jump_expr(&mut self, expr: &syn::Expr) -> Lowering<Value> {
        let (join, operand) = match expr {
            syn::Expr::Break(jump) => {
                (self.target_of(jump.label.as_ref())?.exit.clone(), jump.expr.as_deref())
            }
            syn::Expr::Continue(jump) => match self.target_of(jump.label.as_ref())?.next.clone() {
                Some(next) => (next, None),
                None => return self.refuse("cannot `continue` a block", "name a loop"),
            },
            syn::Expr::Return(jump) => (self.result_exit()?, jump.expr.as_deref()),
            _ => return Err(Refusal::Unknown(self.at)),
        };
        let marks = self.marks(vislin_syntax::expr_attrs(expr))?;
        self.state_invariants(&marks);
        let value = operand.map_or(Ok(Value::unit()), |operand| self.expr(operand));
        self.see(&marks);
        self.linearize(&marks);
        self.leave_with(&join, value);
        Ok(Value::never())
    }

    fn target_of(&self, label: Option<&syn::Lifetime>) -> Lowering<&Target> {
        let label = label.map(|label| name_of(&label.ident));
        let is_meant =
            |target: &&Target| if label.is_some() { target.label == label } else { target.next.is_some() };
        let found = self.exits.targets.iter().rev().find(is_meant);
        found.ok_or_else(|| self.refusal("there is no such loop to leave", "check that this compiles"))
    }
}

/// Spares the prover the last test of a `match` on a `bool` or an enum.
fn is_all_that_is_left(condition: &Expr, failed: &[Expr]) -> bool {
    let Op::IsVariant(variant) = condition.op else {
        return failed.contains(&condition.clone().negated().simplified());
    };
    let mut others = (0..condition.args[0].ty.variants().len()).filter(|other| *other != variant);
    others.all(|other| failed.contains(&condition.args[0].clone().is_variant(other).simplified()))
}
