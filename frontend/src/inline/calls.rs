//! Calls of functions and closures. Each is inlined.

use super::value::{Place, Spot, Value};
use super::{Flow, Frame, Inliner, Stop, Way};
use crate::concrete::{Callee, Info, Instance};
use crate::limits;
use crate::mir::{self, Code, LocalId};
use crate::ty::{Head, Ty};
use std::rc::Rc;
use vislin_model::{Assumption, Span};

impl Inliner<'_, '_> {
    pub(super) fn call_with_locals(
        &mut self,
        callee: &mir::Callee,
        args: &[LocalId],
        in_clause: bool,
    ) -> Flow<Value> {
        let in_clause = in_clause || self.frame().in_clause;
        match callee {
            mir::Callee::Item(function) => {
                let function = self.info(*function);
                // A shared access and its write must be to one place, and a primitive needs to know which.
                if let Head::Function(def @ crate::ty::DefId { is_library: true, .. }) = function.ty.head {
                    let count = if self.program.defs.has_flag(def, "intrinsic") {
                        args.len()
                    } else {
                        args.len().min(1)
                    };
                    args[..count].iter().try_for_each(|arg| self.pin(*arg))?;
                }
                let may_free = |arg: &LocalId| {
                    self.type_of(*arg).has_live_reference || self.program.may_own(&self.type_of(*arg))
                };
                let is_check = matches!(function.ty.head, Head::Function(def) if self.program.defs.has_flag(def, "intrinsic"));
                let may_free =
                    self.out.has_aim && !self.in_library() && !is_check && args.iter().any(may_free);
                let args = self.take_all(args)?;
                if may_free {
                    self.check_none_kept(None)?;
                }
                self.call(&function.ty, args, in_clause)
            }
            mir::Callee::Pointer(pointer) => {
                let (place, info) = self.callable(self.peek(*pointer), self.type_of(*pointer))?;
                let args = self.take_all(args)?;
                self.call_at(place, &info, args, in_clause)
            }
        }
    }

    /// Splits the statement until `local`, if it is a reference, points to one kind of place.
    fn pin(&mut self, local: LocalId) -> Flow<()> {
        let value = self.peek(local);
        if !matches!(value, Value::Pointer(_)) && matches!(self.type_of(local).ty.head, Head::Ref(_)) {
            let place = self.target(&value)?;
            self.put(local, place.into());
        }
        Ok(())
    }

    /// The closure or the function behind any references and boxes.
    pub(super) fn callable(&mut self, pointer: Value, info: Rc<Info>) -> Flow<(Place, Rc<Info>)> {
        let (mut place, mut info) = (Place::from(Spot::Fixed(pointer)), info);
        while info.ty.head.is_reference() || info.is_transparent {
            if info.ty.head.is_reference() {
                place = self.raw(&place).and_then(|it| self.target(&it))?;
            }
            let inner = info.all_parts().next().cloned();
            info = inner.ok_or(Stop::Failed)?;
        }
        Ok((place, info))
    }

    /// Calls the closure or the function that is at `place`.
    pub(super) fn call_at(
        &mut self,
        place: Place,
        callee: &Info,
        mut args: Vec<Value>,
        in_clause: bool,
    ) -> Flow<Value> {
        let defs = self.program.defs;
        let of_library = |name: &str| Head::Function(defs.lang(name)).with(&callee.ty.args);
        if defs.is_type(&callee.ty, "Thunk") {
            return self.call(&of_library("std::ops::force"), vec![place.into()], in_clause);
        }
        if defs.is_type(&callee.ty, "Mapping") {
            let arguments = self.construct(&self.program.info(&callee.ty.arg(0)), 0, args)?;
            return self.call(&of_library("std::ops::look_up"), vec![place.into(), arguments], in_clause);
        }
        let Head::Closure(owner, number) = callee.ty.head else {
            return self.call(&callee.ty, args, in_clause);
        };
        if let Some(stand_in) = self.intercept(&callee.ty, &args)? {
            return Ok(stand_in);
        }
        let instance = self.program.instance(owner, &callee.ty.args[2..]);
        let Some(closure) = instance.body.closures.get(&number) else {
            return self.impossible("this closure cannot be lowered");
        };
        args.insert(0, place.into());
        self.inline(&instance, &closure.code, args, in_clause)
    }

    /// Calls a function or a constructor, or evaluates a constant.
    pub(super) fn call(&mut self, function: &Ty, args: Vec<Value>, in_clause: bool) -> Flow<Value> {
        if let Head::Constructor(def, variant) = function.head {
            return self.construct(&self.program.info(&Head::Adt(def).with(&function.args)), variant, args);
        }
        if function.mentions(&|head| matches!(head, Head::Error | Head::Refused(_) | Head::TooLarge)) {
            return self.impossible("this has a type that is not known, or is too large");
        }
        if let Some(value) = self.default_of_an_argument(function) {
            return Ok(value);
        }
        match self.program.callee(function).or_else(|refusal| self.refuse(&refusal))? {
            Callee::Intrinsic(def, generics) => self.intrinsic(def, &generics, args, in_clause),
            Callee::Body(instance) => {
                let owner = instance.body.owner;
                if !owner.is_library
                    && self
                        .frames
                        .iter()
                        .any(|frame| frame.is_function && Rc::ptr_eq(&frame.instance, &instance))
                {
                    return self.unsupported(
                        &format!("recursion, here in `{}`,", self.program.defs.name(owner)),
                        "write it as a loop",
                    );
                }
                self.inline(&instance, &instance.body.code, args, in_clause)
            }
        }
    }

    /// If `function` is the `default` of a type argument, the constructor's parameter that stands for its result.
    fn default_of_an_argument(&mut self, function: &Ty) -> Option<Value> {
        let (default, ty) = (self.program.defs.lang("std::default::Default::default"), function.arg(0));
        let is_it = function.head == Head::Function(default) && matches!(ty.head, Head::Abstract(..));
        if !is_it || self.program.callee(function).is_ok() {
            return None;
        }
        self.tally.makes_defaults = true;
        let (_, value) = self.defaults.iter().find(|(known, _)| *known == ty)?;
        self.tally.assumptions.insert(Assumption::EqualDefaults);
        Some(Value::Data(value.clone()))
    }

    fn inline(
        &mut self,
        instance: &Rc<Instance>,
        code: &Code,
        args: Vec<Value>,
        in_clause: bool,
    ) -> Flow<Value> {
        let own = self.frames.iter().filter(|frame| !frame.instance.body.owner.is_library).count();
        if own > limits::INLINING || self.frames.len() > 16 * limits::INLINING {
            return self.error(format!("this nests more than {} deep", limits::INLINING), "flatten it");
        }
        let (caller, depth, at, first_new) = (self.current, self.frames.len(), self.at, self.next_local());
        let ways = self.enter(instance, code, args, in_clause);
        let result = ways.and_then(|ways| {
            self.at = at;
            self.join(ways.into_iter().map(|(way, _)| way).collect(), first_new, self.in_library())?;
            self.take(code.result)
        });
        self.frames.truncate(depth);
        self.way.slots.truncate(depth);
        (self.current, self.at) = (caller, at);
        result
    }

    /// Runs `code` in a new frame, which is left open. It gives the ways that return.
    pub(super) fn enter(
        &mut self,
        instance: &Rc<Instance>,
        code: &Code,
        args: Vec<Value>,
        in_clause: bool,
    ) -> Flow<Vec<(Way, Span)>> {
        self.open_frame(instance, std::ptr::eq(code, &instance.body.code), in_clause);
        if args.len() != code.params.len() {
            return self.impossible("this call has the wrong number of arguments");
        }
        self.way.slots[self.current] = Rc::new(code.params.iter().copied().zip(args).collect());
        self.gather(None, code.end, |this| this.run(&code.stmts))
    }

    pub(super) fn open_frame(&mut self, instance: &Rc<Instance>, is_function: bool, in_clause: bool) {
        // The body of a helper keeps Rust's meaning, wherever it is called from.
        self.frames.push(Frame {
            instance: instance.clone(),
            is_function,
            in_clause: in_clause && instance.body.owner.is_library,
        });
        self.way.slots.push(Rc::default());
        self.current = self.frames.len() - 1;
    }
}
