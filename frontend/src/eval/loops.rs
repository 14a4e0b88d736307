//! `loop`, `while` and `for`, and the heads of all loops.

use super::control::Target;
use super::prelude::*;
use super::{Join, Written};
use crate::library::Iter;
use vislin_model::{BlockId, Clause, Jump};

/// What the user says holds at a loop's head.
#[derive(Default)]
pub struct HeadClauses {
    pub written: Vec<Written>,
    /// In `let total = items.sum()`, the pattern that names the sum so far.
    pub result: Option<syn::Pat>,
}

impl Lowerer<'_> {
    pub(super) fn loop_expr(&mut self, expr: &syn::Expr) -> Lowering<Value> {
        let marks = self.marks(vislin_syntax::expr_attrs(expr))?;
        let clauses = HeadClauses { written: marks.invariants.clone(), result: None };
        let exit = if let syn::Expr::Loop(_) = expr { self.open_join() } else { self.join(Ty::unit()) };
        match expr {
            syn::Expr::Loop(it) => self.plain_loop(&it.label, None, &it.body, &clauses, &exit)?,
            syn::Expr::While(it) => self.plain_loop(&it.label, Some(&it.cond), &it.body, &clauses, &exit)?,
            syn::Expr::ForLoop(it) => self.for_loop(it, &clauses, &exit)?,
            _ => return Err(Refusal::Unknown(self.at)),
        }
        let value = self.arrive(&exit)?;
        self.see(&marks);
        self.linearize(&marks);
        Ok(value)
    }

    fn plain_loop(
        &mut self,
        label: &Option<syn::Label>,
        condition: Option<&syn::Expr>,
        body: &syn::Block,
        clauses: &HeadClauses,
        exit: &Rc<Join>,
    ) -> Lowering<()> {
        let head = self.loop_head(clauses, Vec::new(), &|_| Ok(()))?;
        let next = self.join(Ty::unit());
        self.within(label, exit, Some(&next), |this| {
            this.turn(&next, |this| {
                condition.into_iter().for_each(|condition| this.condition(condition, exit));
                this.body(body)
            });
        });
        self.graph.jump(Jump::Goto(head));
        Ok(())
    }

    fn for_loop(
        &mut self,
        syntax: &syn::ExprForLoop,
        clauses: &HeadClauses,
        exit: &Rc<Join>,
    ) -> Lowering<()> {
        let source = self.expr(&syntax.expr)?;
        let iter = self.at(self.span(&syntax.expr), |this| this.iter_of(&source))?;
        if let (false, true, Some(test)) =
            (self.can_loop_over(&iter), clauses.written.is_empty(), only_test(&syntax.body))
        {
            return self.search_loop(syntax, &iter, test, exit);
        }
        self.for_each_item(&iter, clauses, (Some(&syntax.pat), None), &mut |this, item, next| {
            this.bind(&syntax.pat, item.into())?;
            this.within(&syntax.label, exit, Some(next), |this| this.body(&syntax.body))
        })?;
        self.leave(exit, Value::unit())
    }

    /// `for x in items { if test { leave } }` is `if items.any(|x| test) { leave }`, which needs no
    /// order and no loop, as long as `leave` does not use `x`.
    fn search_loop(
        &mut self,
        syntax: &syn::ExprForLoop,
        iter: &Iter,
        test: &syn::ExprIf,
        exit: &Rc<Join>,
    ) -> Lowering<()> {
        let marks = self.marks(&test.attrs)?;
        let found = self.search(iter, true, None, &|this, item| {
            this.bind(&syntax.pat, item.into())?;
            this.truth(&test.cond).map(Value::bool)
        })?;
        self.leave_unless(found.expr, exit)?;
        let (next, errors) = (self.join(Ty::unit()), self.errors.len());
        self.linearize(&marks);
        self.turn(&next, |this| {
            this.poison(&syntax.pat);
            this.within(&syntax.label, exit, Some(&next), |this| this.body(&test.then_branch))
        });
        if next.is_used() || self.errors.len() > errors || !marks.is_only_lin() {
            let help = "let its `if` leave the loop without using the item, or use `all`, `any`, `sum` or `position`";
            return self.unsupported(
                "a loop over a set or a map, or in a specification, that does more than search",
                help,
            );
        }
        Ok(())
    }

    /// Lowers one turn of a loop in scopes of its own, and goes on at `next`.
    pub fn turn(&mut self, next: &Join, body: impl FnOnce(&mut Self) -> Lowering<Value>) {
        let value = self.scoped(ScopeKind::Temporaries, |this| this.scoped(ScopeKind::Variables, body));
        self.leave_with(next, value);
        let _ = self.arrive(next);
    }

    pub fn is_loop_free(&self) -> bool {
        self.role == Role::Spec || self.in_formula
    }

    /// Starts a loop. `bind` declares any variables that only the user's clauses can name.
    pub fn loop_head(
        &mut self,
        clauses: &HeadClauses,
        mut known: Vec<Clause>,
        bind: &dyn Fn(&mut Self) -> Lowering<()>,
    ) -> Lowering<BlockId> {
        if self.is_loop_free() {
            let owner = if self.in_formula { "a clause" } else { "a specification" };
            let help = "use `all`, `any`, `sum`, `count`, `position` or `collect`, with closures that change nothing";
            return self.unsupported(&format!("a loop with no constant bound in {owner}"), help);
        }
        let head = self.graph.block();
        self.graph.go_on_in(head);
        known.extend(self.clauses(&clauses.written, bind));
        self.emit(StmtKind::LoopHead(known));
        Ok(head)
    }

    /// Notes that the call being lowered is a loop, and takes the clauses of its statement.
    pub fn clauses_of_call(&mut self) -> HeadClauses {
        let site = self.written_site(self.at);
        self.types.progressed |= self.looping.insert(site);
        self.pending.take_if(|(span, _)| *span == self.at).map(|(_, clauses)| clauses).unwrap_or_default()
    }

    pub(super) fn labelled_block(&mut self, block: &syn::ExprBlock) -> Lowering<Value> {
        if block.label.is_none() {
            return self.block(&block.block);
        }
        let exit = self.open_join();
        let value = self.within(&block.label, &exit, None, |this| this.block(&block.block));
        self.leave_with(&exit, value);
        self.arrive(&exit)
    }

    fn within<T>(
        &mut self,
        label: &Option<syn::Label>,
        exit: &Rc<Join>,
        next: Option<&Rc<Join>>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let label = label.as_ref().map(|label| name_of(&label.name.ident));
        self.exits.targets.push(Target { label, exit: exit.clone(), next: next.cloned() });
        let result = work(self);
        self.exits.targets.pop();
        result
    }
}

/// The `if` with no `else` that is all of `body`.
fn only_test(body: &syn::Block) -> Option<&syn::ExprIf> {
    match &body.stmts[..] {
        [syn::Stmt::Expr(syn::Expr::If(test), _)] if test.else_branch.is_none() => Some(test),
        _ => None,
    }
}
