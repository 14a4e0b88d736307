//! What each operation of the core language gives.

use super::merge::nullable;
use super::value::{Place, Spot, Value, Window};
use super::{Flow, Inliner};
use crate::concrete::Info;
use crate::mir::{self, Literal, LocalId, Rvalue, Test};
use crate::ty::{Head, Mutability, Ty};
use std::rc::Rc;
use vislin_model::{Expr, Op, Ordering, Type, terms};

impl Inliner<'_, '_> {
    /// `into` is the local that it is for.
    pub(super) fn rvalue(&mut self, rvalue: &Rvalue, into: LocalId) -> Flow<Value> {
        Ok(match rvalue {
            Rvalue::Copy(place) => self.place(place).and_then(|place| self.read(&place))?,
            Rvalue::Move(written) => {
                let place = self.place(written)?;
                let value = self.read(&place)?;
                // Only what has something to drop need be marked. A clause may still name the rest.
                if !matches!(value, Value::Data(_))
                    && self.type_at(written).needs_drop
                    && !self.mode.in_formula
                {
                    self.write(&place, Value::Gone)?;
                }
                value
            }
            Rvalue::Borrow(mutability, written) => {
                let place = self.place(written)?;
                self.borrow(place, *mutability, &self.type_at(written))
            }
            Rvalue::Watch(place) => self.place(place)?.into(),
            Rvalue::Literal(Literal::Bool(value)) => Value::truth(*value),
            Rvalue::Literal(Literal::Int(value)) => Value::Data(Expr::int(*value)),
            Rvalue::Literal(Literal::Str(text)) => Value::Data(self.string(text)),
            Rvalue::Constant(constant) => self.call(&self.info(*constant).ty, Vec::new(), false)?,
            Rvalue::ConstParam(param) => Value::Data(self.const_value(&self.info(*param).ty)?),

            Rvalue::Construct(variant, fields) => {
                let fields = self.take_all(fields)?;
                self.construct(&self.type_of(into), *variant, fields)?
            }
            Rvalue::Array(elements) => {
                let (layout, elements) = (self.layout(&self.type_of(into))?, self.take_all(elements)?);
                let mut array = Expr::leaf(Op::Empty, layout.clone());
                for element in &elements {
                    let element = self.pack_to_keep(element, layout.element().unwrap_or(&layout))?;
                    array = self.snapshot(terms::changed(Op::Push, &array, [&element]));
                }
                Value::Data(array)
            }
            Rvalue::Repeat(element) => {
                let (info, element) = (self.type_of(into), self.take(*element)?);
                let (layout, length) = (self.layout(&info)?, self.const_value(&info.ty.arg(1))?);
                let (element, index) = (
                    self.pack_to_keep(&element, layout.element().unwrap_or(&layout))?,
                    self.binder("i", Type::INT),
                );
                Value::Data(self.snapshot(terms::tabulate(index, length, element, layout)))
            }

            Rvalue::Unary { op, operand, is_exact } => {
                let value = self.data(&self.peek(*operand))?;
                Value::Data(self.unary(*op, &value, &self.type_of(*operand).ty, *is_exact)?)
            }
            Rvalue::Binary { op, left, right, is_exact } => {
                let (a, b) = (self.data(&self.peek(*left))?, self.data(&self.peek(*right))?);
                Value::Data(self.binary(*op, &a, &b, &self.type_of(*left).ty, *is_exact)?)
            }
            Rvalue::Cast { operand, is_exact } => {
                let (from, to) = (self.type_of(*operand), self.type_of(into));
                let value = self.contents(&self.peek(*operand), &from)?;
                Value::Data(self.cast(&value, &from.ty, &to.ty, *is_exact)?)
            }
            Rvalue::Unsize(array) => {
                let (place, ty) = (self.target(&self.peek(*array))?, self.type_of(*array).ty.arg(0));
                Place { window: Window::Array(self.const_value(&ty.arg(1))?), ..place }.into()
            }
            Rvalue::Conform(pointer) => self.conform(*pointer, &self.type_of(into))?,
            Rvalue::Pointer(reference) => Value::Data(self.pointer(&self.peek(*reference))?),
            Rvalue::Test(test) => {
                let holds = self.test(test)?;
                Value::Data(self.snapshot(holds))
            }

            Rvalue::Call { callee, args, in_clause } => self.call_with_locals(callee, args, *in_clause)?,
            Rvalue::Ghost(ghost) => self.ghost(ghost, &self.type_of(into))?,
        })
    }

    fn type_at(&self, place: &mir::Place) -> Rc<Info> {
        self.info(place.ty(&self.frame().instance.body.locals))
    }

    pub(super) fn take_all(&mut self, locals: &[LocalId]) -> Flow<Vec<Value>> {
        locals.iter().map(|local| self.take(*local)).collect()
    }

    /// The value of an array's length, or of another const argument.
    pub(super) fn const_value(&mut self, argument: &Ty) -> Flow<Expr> {
        match (argument.head, self.consts.iter().find(|(known, _)| known == argument)) {
            (Head::Const(value), _) => Ok(Expr::int(value)),
            (_, Some((_, value))) => Ok(value.clone()),
            (Head::Abstract(..), None) => {
                let message =
                    format!("the specification does not have the const parameter `{}`", self.show(argument));
                self.error(message, "give it the same const parameters as the object")
            }
            _ => self.impossible("this constant is not known"),
        }
    }

    pub(super) fn construct(&mut self, info: &Info, variant: usize, mut fields: Vec<Value>) -> Flow<Value> {
        self.check_type(info)?;
        self.check_never_dropped(info)?;
        let defs = self.program.defs;
        self.out.has_aim |= defs.is_type(&info.ty, "Aim");
        if defs.is_type(&info.ty, "Ordering") && info.parts.len() == Ordering::ALL.len() && !self.in_library()
        {
            self.note_ordering(variant);
        }
        if info.is_transparent {
            return Ok(fields.pop().unwrap_or_else(Value::unit));
        }
        for (_, argument) in self.program.held_consts(&info.ty) {
            fields.push(Value::Data(self.const_value(&argument)?));
        }
        let value = Value::Fields(variant, fields.into());
        if !info.is_data {
            return Ok(value);
        }
        let packed = self.layout(info).and_then(|layout| self.pack(&value, &layout))?;
        Ok(Value::Data(self.snapshot(packed)))
    }

    /// In a clause, what `pointer` points to as a value of a type that is alike.
    fn conform(&mut self, pointer: LocalId, to: &Info) -> Flow<Value> {
        let (value, from) = (self.peek(pointer), self.type_of(pointer));
        if self.is_nullable(to) {
            let reference = self.target(&value).and_then(|place| self.read(&place))?;
            let (pointer, some) = (self.pointer(&reference)?, Value::option(Some(reference)));
            return Ok(Value::of_cases(vec![
                (pointer.clone().is_null(), Value::option(None)),
                (pointer.is_null().negated(), some),
            ]));
        }
        // A reference keeps its place, so that a subslice stays one.
        if to.ty.head.is_reference()
            && !to.inner().ty.head.is_reference()
            && to.inner().is_data
            && from.inner().is_data
            && from.layout == to.layout
        {
            return Ok(value);
        }
        let contents = self.contents(&value, to)?;
        Ok(Value::Data(self.snapshot(contents)))
    }

    fn is_nullable(&self, info: &Info) -> bool {
        let held = info.ty.arg(0);
        self.program.defs.is_type(&info.ty, "Option")
            && held.head == Head::Ref(Mutability::Shared)
            && self.program.is_node(&held.arg(0))
    }

    /// A `&Node`, an `Option<&Node>` or a raw pointer to a node, as a pointer of the model.
    pub(super) fn pointer(&mut self, reference: &Value) -> Flow<Expr> {
        let direct = match reference {
            Value::Data(pointer) if pointer.ty == Type::Ptr => Some(pointer.clone()),
            Value::Pointer(place) if let Spot::Memory(part) = &place.spot => {
                self.program.nodes().and_then(|nodes| nodes.pointer_to(part))
            }
            _ => None,
        };
        match direct.or_else(|| nullable(reference)) {
            Some(pointer) => Ok(pointer),
            None => self.unsupported(
                "the address of anything but a node that a pointer leads to",
                "use indices, or make it a node first, with `Box::into_raw` or `into_shared`",
            ),
        }
    }

    fn test(&mut self, test: &Test) -> Flow<Expr> {
        Ok(match test {
            Test::Variant(place, variant) => {
                let place = self.place(place)?;
                is_variant(&self.raw(&place)?, *variant)
            }
            Test::Compare(op, written, constant) => {
                let (place, info) = (self.place(written)?, self.type_at(written));
                let (ours, theirs) =
                    (self.contents(&place.into(), &info)?, self.contents(&self.peek(*constant), &info)?);
                self.binary(*op, &ours, &theirs, &info.ty, true)?
            }
            Test::Length(op, written, count) => {
                let (place, ty) = (self.place(written)?, self.type_at(written).ty.clone());
                let length =
                    if ty.head == Head::Array { self.const_value(&ty.arg(1))? } else { self.length(&place)? };
                let count = self.data(&self.peek(*count))?;
                super::compare::comparison(*op, &length, &count)
            }
            // What a later test looks at may be there only if the earlier ones hold.
            Test::All(tests) | Test::Any(tests) => {
                let decisive = matches!(test, Test::Any(_));
                let mut so_far = Expr::bool(!decisive);
                for test in tests {
                    if self.decide(&so_far) == Some(decisive) {
                        break;
                    }
                    let next = self.test(test)?;
                    so_far = if decisive { so_far.or(next) } else { so_far.and(next) }.simplified();
                }
                so_far
            }
        })
    }
}

pub fn is_variant(value: &Value, variant: usize) -> Expr {
    let mut cases = value.cases();
    cases.retain(|(_, case)| *case != Value::Gone);
    let is_only = cases.len() == 1;
    let holds = cases.into_iter().map(|(when, case)| {
        let own = match case {
            Value::Data(expr) if variant < expr.ty.variants().len() => expr.is_variant(variant),
            other => Expr::bool(matches!(other, Value::Fields(own, _) if own == variant)),
        };
        if is_only { own } else { when.and(own) }
    });
    Expr::disjunction(holds).simplified()
}
