//! Runs a lowered function directly, on one thread. It shares no code with the search.

mod memory;
mod value;

use crate::trace::{Action, Ending, Event, Trace};
use memory::{Cell, Memory};
use value::Value;
use vislin_model::{Expr, Function, Jump, LockMode, Object, Op, Place, StmtKind, Type};

/// Blocks that a run may pass. Generated loops take a few turns each.
const FUEL: usize = 200_000;

struct Machine<'a> {
    memory: Memory,
    events: Vec<Event>,
    /// The cell of the last event, if that is an access that has not written yet.
    accessed: Option<Cell>,
    choose: &'a mut dyn FnMut() -> bool,
}

/// Builds the object and calls its method. `choose` decides wherever the model may go either way.
pub fn run(object: &Object, (a, b): (u32, u8), choose: &mut dyn FnMut() -> bool) -> Trace {
    let mut machine = Machine { memory: Memory::default(), events: Vec::new(), accessed: None, choose };
    let method = &object.methods[0].code;
    let result = machine.call(&object.constructors[0].code, &[]).and_then(|state| {
        machine.memory.object = state;
        machine.call(method, &[Value::Int(a.into()), Value::Int(b.into())])
    });
    let ending = result.map_or_else(|ending| ending, |value| Ending::Return(value.show(&method.result)));
    Trace::new(machine.events, ending)
}

impl Machine<'_> {
    fn call(&mut self, function: &Function, arguments: &[Value]) -> Result<Value, Ending> {
        self.memory.locals = vec![Value::Unspecified; function.locals.len()];
        for (param, argument) in function.params.iter().zip(arguments) {
            self.memory.locals[param.0] = argument.clone();
        }
        let mut block = &function.blocks[0];
        for _ in 0..FUEL {
            block.stmts.iter().try_for_each(|stmt| self.execute(function, &stmt.kind))?;
            let next = match &block.jump {
                Jump::Goto(next) => next,
                Jump::Branch { condition, then, otherwise } => {
                    if self.decide(condition)? {
                        then
                    } else {
                        otherwise
                    }
                }
                Jump::Return { value, .. } => return Ok(self.memory.value(value)),
                Jump::Unreachable | Jump::Yield(_) => return Err(Ending::Stuck("a path just stops")),
            };
            block = &function.blocks[next.0];
        }
        Err(Ending::Stuck("a loop does not end"))
    }

    fn execute(&mut self, function: &Function, stmt: &StmtKind) -> Result<(), Ending> {
        match stmt {
            StmtKind::Assign { place, value } => self.assign(place, value)?,
            StmtKind::Choose(local) if function.locals[local.0].ty == Type::Bool => {
                self.memory.locals[local.0] = Value::Bool((self.choose)());
            }
            // No program depends on the seed of a hasher.
            StmtKind::Choose(seed) => self.memory.locals[seed.0] = Value::Int(0),
            StmtKind::Assert { condition, panic } if !panic.is_certain() => {
                (self.decide(condition)? || (self.choose)()).then_some(()).ok_or(Ending::Panic)?;
            }
            StmtKind::Assert { condition, .. }
            | StmtKind::NoOverflow(condition)
            | StmtKind::Await(condition) => {
                self.decide(condition)?.then_some(()).ok_or(Ending::Panic)?;
            }
            StmtKind::NoWrap(sum) => {
                self.assign(sum, &Expr::new(Op::Wrap, [sum.expr().clone()], sum.expr().ty.clone()))?;
            }
            StmtKind::Access { cell, into, .. } => {
                self.log(Action::Access, cell)?;
                self.accessed = Some(self.cell(cell)?);
                if let Some(into) = into {
                    self.memory.locals[into.0] = self.memory.value(cell.expr());
                }
            }
            StmtKind::Acquire { lock, mode } => self.acquire(lock, *mode)?,
            StmtKind::Release { lock, mode } => self.release(lock, *mode)?,
            StmtKind::Allocate { .. } | StmtKind::Retire(_) => {
                return Err(Ending::Stuck("programs have no nodes"));
            }
            StmtKind::Reserve(_)
            | StmtKind::Fence(_)
            | StmtKind::Note(_)
            | StmtKind::Lin
            | StmtKind::Help { .. }
            | StmtKind::See { .. }
            | StmtKind::Invariant(_)
            | StmtKind::LoopHead(_)
            | StmtKind::LocalLoop(_) => {}
        }
        Ok(())
    }

    fn assign(&mut self, place: &Place, value: &Expr) -> Result<(), Ending> {
        let value = self.memory.value(value);
        if place.is_shared() {
            let cell = self.cell(place)?;
            match self.events.last_mut() {
                Some(access) if self.accessed.take() == Some(cell) => {
                    access.value += &format!(" -> {}", value.show(&place.expr().ty));
                }
                _ if self.memory.held.contains(&(cell, LockMode::Exclusive)) => {}
                _ => return Err(Ending::Stuck("a write has no access and no lock")),
            }
        }
        *self.memory.place(place.expr()).ok_or(Ending::Stuck("a place that is written does not exist"))? =
            value;
        Ok(())
    }

    fn acquire(&mut self, lock: &Place, mode: LockMode) -> Result<(), Ending> {
        let cell = self.cell(lock)?;
        if self
            .memory
            .held
            .iter()
            .any(|&(held, other)| held == cell && mode.max(other) == LockMode::Exclusive)
        {
            return Err(Ending::Deadlock);
        }
        self.memory.held.push((cell, mode));
        self.log(if mode == LockMode::Shared { Action::ReadLock } else { Action::Lock }, lock)
    }

    fn release(&mut self, lock: &Place, mode: LockMode) -> Result<(), Ending> {
        let held = (self.cell(lock)?, mode);
        let position = self.memory.held.iter().position(|other| *other == held);
        let position = position.ok_or(Ending::Stuck("a lock that is released is not held"))?;
        self.log(if mode == LockMode::Shared { Action::ReadUnlock } else { Action::Unlock }, lock)?;
        self.memory.held.remove(position);
        Ok(())
    }

    fn log(&mut self, action: Action, place: &Place) -> Result<(), Ending> {
        let Cell { field, index } = self.cell(place)?;
        let value = self.memory.value(place.expr()).show(&place.expr().ty);
        self.events.push(Event { action, cell: format!("{field}[{index}]"), value });
        self.accessed = None;
        Ok(())
    }

    fn cell(&mut self, place: &Place) -> Result<Cell, Ending> {
        self.memory.cell(place.expr()).ok_or(Ending::Stuck("a shared place is unspecified"))
    }

    fn decide(&mut self, condition: &Expr) -> Result<bool, Ending> {
        self.memory.truth(condition).ok_or(Ending::Stuck("a condition is unspecified"))
    }
}
