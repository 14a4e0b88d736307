//! A handle is a record in the object's state. Its own fields are there, and its links lead back to the object.

use super::borrowing::{is_alive, is_busy};
use super::value::{Place, Spot, Step, Value, Window};
use super::{Flow, Inliner, Loan, Tally};
use crate::concrete::Program;
use crate::subject::HandleKind;
use crate::ty::{Head, Ty};
use vislin_model::{Clause, Domain, Expr, Op, Type, terms};

/// The handles in a result, each with its position and its fields.
pub type Made = Vec<(usize, Vec<Value>)>;

fn field_of(program: &Program, handle: usize) -> Option<Expr> {
    Some(program.state()?.field(program.handles_in_the_model().get(handle)?.field))
}

impl Tally {
    /// The invariants of the handles, as the object's.
    pub fn invariants_of_handles(&self, program: &Program) -> Vec<Clause> {
        let mut all = Vec::new();
        for (&handle, clauses) in &self.handle_clauses {
            let Some(field) = field_of(program, handle) else { continue };
            all.extend(clauses.iter().flat_map(Clause::conjuncts).map(|Clause { expr, span }| {
                let expr = if matches!(field.ty, Type::Map(..)) {
                    let body = is_busy(&field.clone().at(Expr::bound(&Loan::any_guard()))).or(expr);
                    Expr::all(Loan::any_guard(), Domain::Keys, [field.clone()], body)
                } else {
                    is_alive(&field).negated().or(is_busy(&field)).or(expr)
                };
                Clause { expr, span }
            }));
        }
        all
    }
}

impl Inliner<'_, '_> {
    pub(super) fn state(&mut self) -> Flow<Expr> {
        self.program.state().map_or_else(|| self.impossible("the model cannot hold this object"), Ok)
    }

    pub(super) fn field_of(&mut self, handle: usize) -> Flow<Expr> {
        field_of(self.program, handle)
            .map_or_else(|| self.impossible("the model cannot hold this handle"), Ok)
    }

    /// Of the one that this call uses or makes.
    pub(super) fn record_of(&mut self, handle: usize) -> Flow<Expr> {
        let field = self.field_of(handle)?;
        Ok(self.number_of(handle).into_iter().fold(field, Expr::at))
    }

    pub(super) fn alive(&mut self, handle: &Expr) -> Flow<Value> {
        let field = self.field_of(handle.as_int().unwrap_or_default() as usize)?;
        Ok(Value::Data(match field.ty {
            Type::Map(..) => field.length(),
            _ => Expr::ite(is_alive(&field), Expr::int(1), Expr::int(0)),
        }))
    }

    /// Where a field really is, if it is a handle or the link of one.
    pub(super) fn through_handles(&mut self, place: Place) -> Flow<Place> {
        let (handles, Spot::Memory(Expr { op: Op::Field(field), args, .. })) =
            (self.program.handles(), &place.spot)
        else {
            return Ok(place);
        };
        for (index, handle) in handles.iter().enumerate() {
            let record = self.record_of(index)?;
            if args[0].op == Op::Object && handle.kind == HandleKind::Part(*field) {
                return Ok(Place { hold: self.borrowed.hold_of(Some(index)), ..Spot::Memory(record).into() });
            }
            if args[0] == record {
                return match self.borrowed.copy_of(&record.field(*field)) {
                    _ if self.program.info(&handle.ty).parts[0][*field].is_link() => self.link(index, *field),
                    Some(copy) => Ok(Spot::Memory(copy).into()),
                    None => Ok(place),
                };
            }
        }
        Ok(place)
    }

    fn link(&mut self, handle: usize, field: usize) -> Flow<Place> {
        let (program, state) = (self.program, self.state()?);
        let spot = match program.handles()[handle].kind {
            HandleKind::Shared => Some(Spot::Memory(state)),
            // The first one's copy of what they share is the one that counts.
            HandleKind::Part(_) => program.handles().iter().find_map(|first| {
                let HandleKind::Part(position) = first.kind else { return None };
                let link = program.info(&first.ty).all_parts().position(|part| part.is_link())?;
                Some(Spot::Memory(state.clone().field(position).field(link)))
            }),
            HandleKind::Guard | HandleKind::Borrowed => {
                self.tally.links.get(&(handle, field)).cloned().map(Spot::Fixed)
            }
        };
        match spot {
            Some(spot) => Ok(spot.into()),
            None if self.program.defs.error_count() > 0 => Err(super::Stop::Failed),
            None => self.error(
                "no marked method ever returns this handle",
                "have one return it, or remove its marks",
            ),
        }
    }

    /// `value`, with `()` for each handle in it, and for a tuple of nothing else.
    pub(super) fn without_handles(&mut self, value: &Value, ty: &Ty, made: &mut Made) -> Flow<Value> {
        let Some(subject) = self
            .program
            .subject
            .filter(|it| ty.mentions(&|head| it.handles.iter().any(|handle| handle.ty.head == head)))
        else {
            return Ok(value.clone());
        };
        let Value::Fields(variant, fields) = self.single(value)? else {
            return self.impossible("this handle is not known");
        };
        if let Some(handle) = subject.handle_of(ty) {
            made.push((handle, fields.to_vec()));
            return Ok(Value::unit());
        }
        let types = self.program.defs.field_types(ty, variant);
        let fields = fields.iter().zip(&types).map(|(field, ty)| self.without_handles(field, ty, made));
        let rest = Value::Fields(variant, fields.collect::<Flow<_>>()?);
        let is_only_handles =
            ty.head == Head::Tuple && types.iter().all(|ty| subject.handle_of(ty).is_some());
        Ok(if is_only_handles { Value::unit() } else { rest })
    }

    /// What a method's return does to handles: the one that it was called on is idle or gone, and those that it made exist.
    pub(super) fn leave_handles(&mut self, made: Made) -> Flow<()> {
        let loan = &self.borrowed.loan;
        let used_up = loan.handle.filter(|_| loan.uses_up_its_handle() && self.borrowed.is_holding());
        self.set_busy(false)?;
        if let Some(handle) = used_up {
            let field = self.field_of(handle)?;
            match self.number_of(handle) {
                Some(number) => self.assign(&field, terms::changed(Op::Remove, &field, [&number]))?,
                None => self.assign(&is_alive(&field), Expr::bool(false))?,
            }
        }
        for (handle, fields) in made {
            let (field, record) = (self.field_of(handle)?, self.new_record(handle, &fields)?);
            match self.number_of(handle) {
                Some(number) => {
                    self.assign(&field, terms::changed(Op::Insert, &field, [&number, &record]))?
                }
                None => self.assign(&field, record)?,
            }
        }
        Ok(())
    }

    /// That of a handle with these fields, which is alive and idle.
    pub(super) fn new_record(&mut self, handle: usize, fields: &[Value]) -> Flow<Expr> {
        let (ty, info) = (self.record_of(handle)?.ty, self.program.info(&self.program.handles()[handle].ty));
        let mut packed = Vec::new();
        for (position, (value, part)) in fields.iter().zip(info.all_parts()).enumerate() {
            if part.is_link() && !part.has_cell {
                self.check_kept(value, part)?;
                self.note_link((handle, position), value)?;
            }
            packed.push(if part.is_link() {
                Expr::unit()
            } else {
                self.pack_to_keep(value, &ty.fields()[position].ty)?
            });
        }
        Ok(Expr::new(Op::Record, packed.into_iter().chain([true, false].map(Expr::bool)), ty))
    }

    fn note_link(&mut self, field: (usize, usize), value: &Value) -> Flow<()> {
        match lasting(value)
            .filter(|link| self.tally.links.entry(field).or_insert_with(|| link.clone()) == link)
        {
            Some(_) => Ok(()),
            None => self.unsupported(
                "a handle that may point to one place or another",
                "keep a reference to the object, and an index beside it",
            ),
        }
    }

    /// The fields of a handle that is plain data.
    pub(super) fn fields_of(&self, handle: &Expr) -> Vec<Value> {
        let whole = Place::from(Spot::Fixed(Value::Data(handle.clone())));
        (0..handle.ty.fields().len())
            .map(|field| self.look(&whole.then(Step::Field { variant: 0, field })))
            .collect()
    }
}

/// `link` as a later call has it. None unless it means the same in every call.
fn lasting(link: &Value) -> Option<Value> {
    let is_fixed = |expr: &Expr| expr.locals().is_empty();
    match link {
        Value::Pointer(place) if let Spot::Memory(memory) = &place.spot => {
            let has_fixed_window = match &place.window {
                Window::All => true,
                Window::Array(length) => is_fixed(length),
                Window::Part(..) => false,
            };
            (is_fixed(memory) && has_fixed_window && place.shared().is_some())
                .then(|| Place { hold: None, ..Place::clone(place) }.into())
        }
        Value::Fields(variant, fields) => {
            Some(Value::Fields(*variant, fields.iter().map(lasting).collect::<Option<_>>()?))
        }
        Value::Data(constant) if is_fixed(constant) && !constant.mentions(&Op::Object) => Some(link.clone()),
        _ => None,
    }
}
