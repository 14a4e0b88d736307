//! Atomic integers, bools and pointers.
//!
//! An atomic that no other thread can reach yet, in a local or in an `Owned`, is plain local work.
//! So is one that is reached through an exclusive guard.

use crate::eval::prelude::*;
use crate::eval::{Arithmetic, Fragment, exact};
use vislin_model::Jump;

/// An ordering is held as its position here.
const ORDERINGS: [&str; 5] = ["Relaxed", "Release", "Acquire", "AcqRel", "SeqCst"];
const NOT_FOR_LOADS: &[i128] = &[1, 3];
const NOT_FOR_STORES: &[i128] = &[2, 3];
pub(super) const NOT_FOR_FENCES: &[i128] = &[0];

pub fn memory_order(lowerer: &Lowerer, name: &str) -> Lowering<Value> {
    let Some(position) = ORDERINGS.iter().position(|known| *known == name) else {
        return lowerer.refuse(format!("`Ordering` has no variant `{name}`"), "use `SeqCst`");
    };
    if name != "SeqCst" && !lowerer.subject.assume_sc {
        return lowerer.refuse(
            format!("the ordering `{name}` is not supported, since proofs assume sequential consistency"),
            "use `SeqCst`, or write `#[object(spec = .., assume_sc)]` to leave weak memory out of the proof",
        );
    }
    Ok(Value::new(Expr::int(position as i128), Head::MemoryOrder))
}

impl Lowerer<'_> {
    /// std panics on the `invalid` orderings.
    pub(super) fn ordering(&mut self, order: &Value, invalid: &[i128]) -> Lowering<()> {
        let order = self.expect(order, Head::MemoryOrder)?;
        let valid = invalid.iter().map(|bad| terms::equal(&order, &Expr::int(*bad)).negated());
        self.assert(Expr::conjunction(valid), Panic::Assertion);
        Ok(())
    }

    pub(super) fn atomic_method(&mut self, cell: &Place, call: &Call) -> Lowering<Value> {
        if let (Op::If, Access::Shared, [condition, then, otherwise]) =
            (&cell.expr.op, cell.access, &cell.expr.args[..])
        {
            let on = |this: &mut Self, side: &Expr| {
                this.atomic_method(&cell.part(side.clone(), cell.ty.clone()), call)
            };
            return self.either(condition.clone(), |this| on(this, then), |this| on(this, otherwise));
        }
        let (cell, ty) = (&self.pinned(cell)?, self.types.resolve(&cell.ty));
        let is_pointer = ty.head == Head::Link;
        let content = if is_pointer { Head::Shared.of([self.node_of(&ty)?]) } else { ty.arg(0) };

        // The methods of a pointer are those of an integer, with an epoch guard added.
        let mut args = call.args.clone();
        if is_pointer
            && matches!(
                &*call.name,
                "load" | "swap" | "compare_exchange" | "compare_exchange_weak" | "fetch_update"
            )
        {
            let position = args.len().checked_sub(if call.name == "fetch_update" { 2 } else { 1 });
            position.into_iter().try_for_each(|position| self.epoch_guard(&args.remove(position)))?;
        }
        match (&*call.name, &args[..]) {
            ("load", [order]) => {
                self.ordering(order, NOT_FOR_LOADS)?;
                Ok(Value::new(self.load(cell)?, content))
            }
            ("store", [new, order]) => {
                self.ordering(order, NOT_FOR_STORES)?;
                let new = self.storable(new, &content)?;
                if self.is_contended(cell) {
                    self.emit(StmtKind::Access { cell: self.model_place(&cell.expr)?, into: None });
                }
                self.put(cell, &new).map(|_| Value::unit())
            }
            ("swap", [new, order]) => {
                self.ordering(order, &[])?;
                let (new, old) = (self.storable(new, &content)?, self.load(cell)?);
                self.put(cell, &new).map(|_| Value::new(old, content))
            }
            ("compare_exchange" | "compare_exchange_weak", [current, new, success, failure]) => {
                self.ordering(success, &[])?;
                self.ordering(failure, NOT_FOR_LOADS)?;
                let (current, new) = (self.coerce(current.clone(), &content)?, self.storable(new, &content)?);
                self.compare_exchange(cell, &current, &new, call.name.ends_with("weak"))
            }
            ("fetch_update", _) if is_pointer && self.names.input.has_old_epoch => self.unsupported(
                "`Atomic::fetch_update` of crossbeam-epoch before 0.9.19",
                "it returns the new pointer and not the old: run `cargo update crossbeam-epoch`",
            ),
            ("fetch_update" | "try_update" | "update", [success, failure, update]) => {
                self.ordering(success, &[])?;
                self.ordering(failure, NOT_FOR_LOADS)?;
                self.fetch_update(cell, &content, update, call.name == "update")
            }
            _ if is_pointer => self.no_method(cell, call),
            ("fetch_not", [order]) => {
                self.ordering(order, &[])?;
                let old = Value::new(self.load(cell)?, content);
                let new = self.expect(&old, Head::Bool)?.negated();
                self.put(cell, &Value::bool(new)).map(|_| old)
            }
            (name, [operand, order]) if let Some(name) = name.strip_prefix("fetch_") => {
                self.ordering(order, &[])?;
                let operand = self.coerce(operand.clone(), &content)?;
                let old = Value::new(self.load(cell)?, content.clone());
                let Some(new) = self.combine(name, &old, &operand)? else {
                    return self.no_method(cell, call);
                };
                self.put(cell, &Value::new(new, content)).map(|_| old)
            }
            ("into_inner", []) => Ok(Value::new(self.read(cell)?.expr, content)),
            ("get_mut", []) => self.borrow(&cell.retyped(content), true),
            _ => self.no_method(cell, call),
        }
    }

    /// Whether using `cell` is a shared access. Where writers are recorded, it is the access that does so.
    fn is_contended(&self, cell: &Place) -> bool {
        let is_exclusive = cell.access == Access::Unique && self.types.head(&cell.ty) == Head::Atomic;
        cell.is_shared() && (!is_exclusive || self.subject.tracks_writers)
    }

    fn load(&mut self, cell: &Place) -> Lowering<Expr> {
        if !self.is_contended(cell) {
            return Ok(self.snapshot(cell.expr.clone()));
        }
        let (into, value) = self.temporary(self.types.layout(&cell.ty));
        self.emit(StmtKind::Access { cell: self.model_place(&cell.expr)?, into: Some(into) });
        Ok(value)
    }

    /// `new` as an argument of `store`, `swap` or `compare_exchange`. An `Owned` stays one.
    fn storable(&mut self, new: &Value, content: &Ty) -> Lowering<Value> {
        let is_owned = content.head == Head::Shared && self.known(&new.ty)?.head == Head::Owned;
        self.coerce(new.clone(), &if is_owned { Head::Owned.of([content.arg(0)]) } else { content.clone() })
    }

    /// The write that follows an access. It gives what was written.
    fn put(&mut self, cell: &Place, new: &Value) -> Lowering<Expr> {
        let new =
            if self.types.head(&new.ty) == Head::Owned { self.allocate(new)? } else { new.expr.clone() };
        self.assign(&cell.expr, new.clone());
        Ok(new)
    }

    /// What `fetch_{name}` writes.
    fn combine(&mut self, name: &str, old: &Value, operand: &Value) -> Lowering<Option<Expr>> {
        let (a, b, range) = (&old.expr, &operand.expr, self.int_range(&old.ty));
        Ok(Some(match name {
            "and" => self.arithmetic(Arithmetic::And, old, operand)?.expr,
            "or" => self.arithmetic(Arithmetic::Or, old, operand)?.expr,
            "xor" => self.arithmetic(Arithmetic::Xor, old, operand)?.expr,
            "nand" => self.arithmetic(Arithmetic::And, old, operand).and_then(|both| self.not(&both))?.expr,
            _ if !self.types.is_integer(&old.ty) => return Ok(None),
            "min" => terms::min(a, b),
            "max" => terms::max(a, b),
            "add" | "sub" => {
                let op = if name == "add" { Arithmetic::Add } else { Arithmetic::Sub };
                let result = exact(op, a, b, range);
                if !self.assumes_no_overflow(op, a, b, range) {
                    return Ok(Some(terms::wrap(result, range)));
                }
                let (_, sum) = self.temporary(Type::Int(range));
                self.assign(&sum, result);
                self.emit(StmtKind::NoWrap(self.model_place(&sum)?));
                sum
            }
            _ => return Ok(None),
        }))
    }

    /// The condition under which a compare-exchange that read `old` succeeds.
    fn succeeds(&mut self, old: &Expr, current: &Expr, is_weak: bool) -> Expr {
        let equal = terms::equal(old, current);
        if is_weak { equal.and(self.choose()) } else { equal }
    }

    fn compare_exchange(
        &mut self,
        cell: &Place,
        current: &Value,
        new: &Value,
        is_weak: bool,
    ) -> Lowering<Value> {
        let old = Value::new(self.load(cell)?, current.ty.clone());
        let succeeds = self.succeeds(&old.expr, &current.expr, is_weak);
        let written = if self.types.head(&new.ty) == Head::Owned {
            let put = |this: &mut Self| Ok(Value::new(this.put(cell, new)?, old.ty.clone()));
            self.either(succeeds.clone(), put, |_| Ok(Value::new(Expr::null(), old.ty.clone())))?
        } else {
            self.when(succeeds.clone(), |this| this.put(cell, new).map(drop))?;
            new.clone()
        };
        if self.types.head(&cell.ty) == Head::Atomic {
            return self.ok_if(succeeds, old.clone(), old);
        }
        // crossbeam gives the pointer that it wrote, or else hands `new` back.
        let error = Head::CasError.of([self.node_type()?, new.ty.clone()]);
        let error = self.build(&error, 0, vec![old, new.clone()])?;
        self.ok_if(succeeds, written, error)
    }

    /// `is_total` is set for `update`, whose closure gives a plain value.
    fn fetch_update(
        &mut self,
        cell: &Place,
        content: &Ty,
        update: &Value,
        is_total: bool,
    ) -> Lowering<Value> {
        let optional = Head::Option.of([content.clone()]);
        let propose = |this: &mut Self, old: &Value| {
            let new = this.apply(update, vec![old.clone()])?;
            let new = if is_total { this.some(new)? } else { new };
            this.coerce(new, &optional)
        };
        let old = Value::new(self.load(cell)?, content.clone());
        let (old, wrote) = match self.fragment(|this| propose(this, &old))? {
            // Only the last turn of std's loop has any effect, so it is one step.
            Fragment::Pure(new, checks) => {
                checks.into_iter().for_each(|check| self.graph.push(check));
                let wrote = self.snapshot(new.expr.clone().is_variant(1));
                let new = Value::new(terms::payload(&new.expr, 1, 0), content.clone());
                self.when(wrote.clone(), |this| this.put(cell, &new).map(drop))?;
                (old, wrote)
            }
            Fragment::Impure(_) => self.retry_update(cell, old, &propose)?,
        };
        if is_total { Ok(old) } else { self.ok_if(wrote, old.clone(), old) }
    }

    /// The loop of `fetch_update`: the value that it read last, and whether it wrote.
    fn retry_update(
        &mut self,
        cell: &Place,
        first: Value,
        propose: &dyn Fn(&mut Self, &Value) -> Lowering<Value>,
    ) -> Lowering<(Value, Expr)> {
        let (last, exit) = (self.home(None, &first.ty)?, self.join(Ty::bool()));
        self.assign(&last.expr, first.expr);
        let clauses = self.clauses_of_call();
        let head = self.loop_head(&clauses, Vec::new(), &|_| Ok(()))?;
        let current = self.read(&last)?;
        let new = propose(self, &current)?.expr;
        self.when(new.clone().is_variant(0), |this| this.leave(&exit, Value::truth(false)))?;
        let old = self.load(cell)?;
        let succeeds = self.succeeds(&old, &current.expr, true);
        self.when(succeeds, |this| {
            this.assign(&cell.expr, terms::payload(&new, 1, 0));
            this.leave(&exit, Value::truth(true))
        })?;
        self.assign(&last.expr, old);
        self.graph.jump(Jump::Goto(head));
        let wrote = self.arrive(&exit)?.expr;
        Ok((self.read(&last)?, wrote))
    }
}
