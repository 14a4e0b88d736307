//! Checks, refusals, and what can be done with a value of any type.

use super::Call;
use crate::concrete::Info;
use crate::inline::value::{Step, Value};
use crate::inline::{Flow, Inliner, Role};
use crate::ty::Head;
use vislin_model::{Assumption, Expr, Name, Op, Panic, StmtKind, Type, terms};

/// In the order of the library's `Fault`.
const FAULTS: [Panic; 12] = [
    Panic::IndexOutOfBounds,
    Panic::MissingKey,
    Panic::NullDereference,
    Panic::Unwrap,
    Panic::Overflow,
    Panic::Uninitialized,
    Panic::Assertion,
    Panic::Unreachable,
    Panic::InSomeOrder,
    Panic::UnknownMemory,
    Panic::LargeTag,
    Panic::InvalidOrdering,
];

impl Inliner<'_, '_> {
    pub(super) fn value_primitive(&mut self, call: &Call) -> Flow<Option<Value>> {
        let ty = || &call.generics[0];
        Ok(Some(match (call.name, &call.args[..]) {
            ("check", [holds, Value::Fields(fault, _)]) => {
                match self.data(holds)? {
                    holds if holds.as_bool() != Some(false) || FAULTS[*fault] == Panic::InSomeOrder => {
                        self.assert(holds, FAULTS[*fault])?
                    }
                    // A clause goes on with some value.
                    _ if call.in_clause && *fault == 0 => {}
                    _ => return self.panic(FAULTS[*fault]),
                }
                Value::unit()
            }
            ("refuse", [construct, help]) => {
                let (construct, help) =
                    (self.text(construct)?.replace("{T}", &self.show(&ty().ty)), self.text(help)?);
                return self.unsupported(&construct, &help);
            }
            ("require_derived", [name]) => {
                self.text(name).and_then(|name| self.require_derived(ty(), &name)).map(|()| Value::unit())?
            }
            ("assume_allocation", []) => self.assume(Assumption::Allocation),
            ("make_room", [count]) => {
                let count = self.data(count)?;
                self.emit(StmtKind::Reserve(count)).map(|()| self.assume(Assumption::Allocation))?
            }
            ("assume_lawful_hasher", []) if ty().needs_drop => {
                return self.unsupported("a hasher with a `Drop`", "remove that");
            }
            ("assume_lawful_hasher", []) if matches!(ty().ty.head, Head::Adt(def) if !def.is_library) => {
                self.assume(Assumption::LawfulHasher)
            }
            ("assume_lawful_hasher", []) => Value::unit(),
            ("assume_raw_move", []) => self.assume(Assumption::RawMoves),
            ("assume_raw_drop", []) => self.assume(Assumption::RawDrops),
            ("assume_foreign", []) => self.assume(Assumption::ForeignFields),
            ("is_shared_by_handles", []) => Value::truth(self.is_shared_by_handles(&ty().ty)),
            ("note_arc", []) => {
                self.note_arc(&ty().ty)?;
                Value::unit()
            }
            ("alive", [handle]) => self.data(handle).and_then(|handle| self.alive(&handle))?,
            ("choose", []) => Value::Data(self.choose(Type::Bool)?),
            ("is_pure", [closure]) => self.is_pure(call, closure)?,
            ("in_clause", []) => Value::truth(call.in_clause),
            ("in_constructor", []) => Value::truth(self.role == Role::Constructor),
            ("has_old_epoch", []) => Value::truth(self.program.defs.user().input.has_old_epoch),

            ("cast", [value]) => value.clone(),
            ("as_key", [value]) => {
                let (value, key) = (self.contents(value, ty())?, self.layout(&call.generics[1])?);
                self.computed(as_key(&value, &key))
            }
            ("variant_numbered", [number]) => self
                .data(number)
                .and_then(|number| self.variant_numbered(&number, &ty().ty, &call.generics[1]))?,
            ("leak", [_]) => Value::unit(),
            ("exchange", [pointer, value]) => {
                let place = self.target(pointer)?;
                if place.shared().is_some() && self.has_epoch_pointer(ty()) {
                    return self.refuse_shared_pointer();
                }
                let old = self.read(&place)?;
                self.write(&place, value.clone()).map(|()| old)?
            }
            ("overwrite", [pointer, value]) => self
                .target(pointer)
                .and_then(|place| self.write(&place, value.clone()))
                .map(|()| Value::unit())?,
            ("is_same", []) => Value::truth(ty().ty == call.generics[1].ty),
            ("may_own", []) => Value::truth(self.program.may_own(ty())),
            ("holds_lock_guard", []) => Value::truth(self.program.has_lock_guard(ty())),
            ("duplicate", [pointer]) => self.target(pointer).and_then(|place| self.read(&place))?,
            ("payload", [pointer]) => self.target(pointer)?.then(Step::Field { variant: 1, field: 0 }).into(),
            ("certain", [option]) => {
                let place =
                    crate::inline::value::Place::from(crate::inline::value::Spot::Fixed(option.clone()));
                match self.look(&place.then(Step::Field { variant: 1, field: 0 })) {
                    Value::Gone => return self.panic(Panic::Unreachable),
                    value => value,
                }
            }
            ("needs_drop", []) => Value::truth(ty().needs_drop),
            ("holds_cell", []) => Value::truth(ty().has_cell),
            ("blank", []) => {
                let option =
                    self.program.info(&self.program.defs.lang_type("std::option::Option", [ty().ty.clone()]));
                let blank = self.blank(ty())?;
                self.construct(&option, usize::from(blank.is_some()), blank.into_iter().collect())?
            }
            ("default_fields", []) => self.default_fields(ty())?,

            ("same", [left, right]) => {
                self.same(left, right, ty(), &call.generics[1]).map(|equal| self.computed(equal))?
            }
            ("precedes", [left, right, or_equal]) => {
                ["PartialEq", "PartialOrd"].iter().try_for_each(|name| self.require_derived(ty(), name))?;
                let (a, b) = (self.contents(left, ty())?, self.contents(right, ty())?);
                let holds = if self.flag(or_equal)? {
                    self.is_less(&b, &a, ty())?.negated()
                } else {
                    self.is_less(&a, &b, ty())?
                };
                self.computed(holds)
            }
            _ => return Ok(None),
        }))
    }

    /// A string literal of the library's.
    fn text(&mut self, literal: &Value) -> Flow<Name> {
        let position = self.data(literal)?.as_int().and_then(|position| usize::try_from(position).ok());
        Ok(position
            .and_then(|position| self.tally.strings.get(position).cloned())
            .expect("the library passes a literal"))
    }

    /// What a specification or a clause does is not done.
    fn assume(&mut self, assumption: Assumption) -> Value {
        if matches!(self.role, Role::Constructor | Role::Method(_)) && !self.mode.in_formula {
            self.tally.assumptions.insert(assumption);
        }
        Value::unit()
    }

    fn is_pure(&mut self, call: &Call, closure: &Value) -> Flow<Value> {
        let pointer = self.program.info(&call.generics[2].ty.borrowed(crate::ty::Mutability::Mutable));
        let ((place, closure), over) =
            (self.callable(closure.clone(), pointer)?, self.layout(&call.generics[0])?);
        let run = |this: &mut Self, any| {
            this.call_at(place, &closure, vec![any], call.in_clause).map(|_| Value::unit())
        };
        Ok(Value::truth(self.for_each(("x", over), &Type::unit(), run)?.is_ok()))
    }

    fn blank(&mut self, info: &Info) -> Flow<Option<Value>> {
        let defs = self.program.defs;
        Ok(Some(match info.ty.head {
            _ if defs.is_type(&info.ty, "MaybeUninit") => {
                let inner = self.blank(&self.program.info(&info.ty.arg(0)))?;
                self.construct(info.inner(), usize::from(inner.is_some()), inner.into_iter().collect())?
            }
            Head::Array if info.ty.arg(1).head == Head::Const(0) => {
                Value::Data(Expr::leaf(Op::Empty, self.layout(info)?))
            }
            Head::Array => {
                let Some(element) = self.blank(info.inner())? else { return Ok(None) };
                let (layout, length, index) =
                    (self.layout(info)?, self.const_value(&info.ty.arg(1))?, self.binder("i", Type::INT));
                let element = self.pack(&element, layout.element().unwrap_or(&layout))?;
                self.computed(terms::tabulate(index, length, element, layout))
            }
            Head::Tuple | Head::Adt(_) if info.parts.len() == 1 && self.is_just_its_fields(info) => {
                let fields =
                    info.all_parts().map(|field| self.blank(field)).collect::<Flow<Option<Vec<_>>>>()?;
                let Some(fields) = fields else { return Ok(None) };
                self.construct(info, 0, fields)?
            }
            _ => return Ok(None),
        }))
    }

    fn is_just_its_fields(&self, info: &Info) -> bool {
        let is_wrapper = |name: &&str| self.program.defs.is_type(&info.ty, name);
        !matches!(info.ty.head, Head::Adt(def) if def.is_library)
            || ["ManuallyDrop", "CachePadded", "PhantomData"].iter().any(is_wrapper)
    }

    fn default_fields(&mut self, info: &Info) -> Flow<Value> {
        let defs = self.program.defs;
        let variant = match info.ty.head {
            Head::Bool => return Ok(Value::truth(false)),
            Head::Int(_) => return Ok(Value::Data(Expr::int(0))),
            Head::Adt(def) => {
                defs.adt(def).variants.iter().position(|variant| variant.is_default).unwrap_or(0)
            }
            _ => 0,
        };
        self.check_type(info)?;
        let default =
            |ty: &Info| Head::Function(defs.lang("std::default::Default::default")).of([ty.ty.clone()]);
        let fields = info
            .parts
            .get(variant)
            .into_iter()
            .flatten()
            .map(|field| self.call(&default(field), Vec::new(), false));
        let fields = fields.collect::<Flow<_>>()?;
        self.construct(info, variant, fields)
    }
}

/// `value`, with a `bool` and a value in place of each `Option`.
fn as_key(value: &Expr, key: &Type) -> Expr {
    let fields = match (&value.ty, key.fields()) {
        _ if terms::agree(&value.ty, key) => return value.clone(),
        (Type::Enum(_), [_, some]) => {
            let (is_some, payload) =
                (value.clone().is_variant(1), as_key(&terms::payload(value, 1, 0), &some.ty));
            vec![is_some.clone(), terms::choose(is_some, &payload, &terms::pointless(&some.ty))]
        }
        (_, fields) => {
            fields.iter().enumerate().map(|(at, it)| as_key(&terms::field(value, at), &it.ty)).collect()
        }
    };
    Expr::new(Op::Record, fields, key.clone()).simplified()
}
