//! A last check that a lowered object keeps the model's rules. The prover takes them for granted,
//! so a slip in lowering must end here and not in a proof.

use std::collections::BTreeSet;
use vislin_model::terms::agree;
use vislin_model::{
    Binder, Diagnostic, Domain, Expr, Function, Jump, Level, LockMode, Object, Offer, Op, Place, Root, Shape,
    Span, StmtKind, Type, graph,
};

type Check = Result<(), &'static str>;

pub fn validate(object: &Object) -> Result<(), Diagnostic> {
    let code = || object.methods.iter().map(|method| &method.code);
    let shapes = |pick: fn(&StmtKind) -> Option<&Place>| {
        code().flat_map(Function::stmts).filter_map(|stmt| pick(&stmt.kind)).map(Place::shape).collect()
    };
    let locks = shapes(|stmt| if let StmtKind::Acquire { lock, .. } = stmt { Some(lock) } else { None });
    let top = Validator { object, function: None, locks: &locks };
    object.invariants.iter().try_for_each(|clause| at(clause.span, top.condition(&clause.expr)))?;
    let within = |function| Validator { function: Some(function), ..top };
    object.code().try_for_each(|function| within(function).function(function))?;
    code().try_for_each(|function| top.locking(function))?;
    let specs = object.methods.iter().map(|method| (&method.spec, method.level == Level::Absolute));
    for (spec, may_change) in specs.chain(object.constructors.iter().map(|it| (&it.spec, false))) {
        within(spec).function(spec)?;
        spec.stmts().try_for_each(|stmt| at(stmt.span, in_specification(&stmt.kind, may_change)))?;
    }
    Ok(())
}

fn at(span: Span, check: Check) -> Result<(), Diagnostic> {
    check.map_err(|rule| {
        let help =
            "unless rustc refuses this too, it is a bug in vislin, and writing it another way may avoid it";
        Diagnostic::new(span, format!("internal error: {rule}"), help)
    })
}

fn require(holds: bool, rule: &'static str) -> Check {
    if holds { Ok(()) } else { Err(rule) }
}

fn in_specification(stmt: &StmtKind, may_change: bool) -> Check {
    let is_allowed = match stmt {
        StmtKind::Assign { place, .. } => {
            matches!(place.shape().root, Root::Local(_)) || (may_change && !place.is_shared())
        }
        other => matches!(
            other,
            StmtKind::Assert { .. } | StmtKind::NoOverflow(_) | StmtKind::NoWrap(_) | StmtKind::Reserve(_)
        ),
    };
    require(is_allowed, "a specification does more than compute")
}

#[derive(Clone, Copy)]
struct Validator<'o> {
    object: &'o Object,
    function: Option<&'o Function>,
    locks: &'o BTreeSet<Shape>,
}

impl Validator<'_> {
    fn function(&self, function: &Function) -> Result<(), Diagnostic> {
        function.requires.iter().try_for_each(|clause| at(clause.span, self.condition(&clause.expr)))?;
        function.stmts().try_for_each(|stmt| at(stmt.span, self.stmt(function, &stmt.kind)))?;
        for block in &function.blocks {
            match &block.jump {
                Jump::Branch { condition, .. } => at(function.span, self.condition(condition))?,
                Jump::Return { value, span } => at(*span, self.value(value, &function.result))?,
                Jump::Unreachable => {
                    let panics = block.stmts.iter().any(|it| matches!(&it.kind, StmtKind::Assert { condition, .. } if condition.as_bool() == Some(false)));
                    at(function.span, require(panics, "a path just stops"))?;
                }
                Jump::Goto(_) | Jump::Yield(_) => {}
            }
        }
        let has_head = |head: &vislin_model::BlockId| {
            matches!(function.blocks[head.0].stmts.first().map(|it| &it.kind), Some(StmtKind::LoopHead(_)))
        };
        at(function.span, require(graph::loops(&function.blocks).keys().all(has_head), "a loop has no head"))
    }

    fn stmt(&self, function: &Function, stmt: &StmtKind) -> Check {
        require(
            stmt.sets().is_none_or(|local| !function.params.contains(&local)),
            "a parameter is assigned",
        )?;
        let is_set_to = |ty: &Type| {
            require(
                stmt.sets().is_none_or(|it| agree(&function.locals[it.0].ty, ty)),
                "a local gets the wrong type",
            )
        };
        match stmt {
            StmtKind::Assign { place, value } => {
                self.expr(place.expr(), &[]).and(self.value(value, &place.expr().ty))
            }
            StmtKind::Access { cell: place, .. }
            | StmtKind::Acquire { lock: place, .. }
            | StmtKind::Help { cell: place, .. }
            | StmtKind::Release { lock: place, .. } => {
                require(place.is_shared(), "a shared access is to a local")?;
                self.expr(place.expr(), &[]).and(is_set_to(&place.expr().ty))
            }
            StmtKind::Allocate { fields, .. } => self
                .value(fields, &self.object.node.as_ref().ok_or("there is no type of node")?.fields)
                .and(is_set_to(&Type::Ptr)),
            StmtKind::NoWrap(_) | StmtKind::Reserve(_) => Ok(()),
            StmtKind::Note(note) => note.reads().map_or(Ok(()), |read| self.expr(read, &[])),
            StmtKind::Retire(pointer) => self.value(pointer, &Type::Ptr),
            StmtKind::Choose(_) => is_set_to(&Type::Bool).or(is_set_to(&Type::USIZE)),
            StmtKind::See { operation, member } => self.expr(member, &[operation]),
            _ => stmt.reads().into_iter().try_for_each(|condition| self.condition(condition)),
        }
    }

    /// Shared memory is written only just after an access to it, or under a lock, and what a lock
    /// guards is touched only where some lock of that shape may be held.
    fn locking(&self, function: &Function) -> Result<(), Diagnostic> {
        #[derive(Clone, Default, PartialEq)]
        struct State {
            /// For each kind of lock, the most that may be held, up to a few.
            held: std::collections::BTreeMap<(Shape, LockMode), u8>,
            last_access: Option<Place>,
        }
        const MANY: u8 = 8;
        let transfer = |state: &mut State, stmt: &StmtKind| match stmt {
            StmtKind::Access { cell, .. } => state.last_access = Some(cell.clone()),
            StmtKind::Acquire { lock, mode } | StmtKind::Release { lock, mode } => {
                let count = state.held.entry((lock.shape(), *mode)).or_default();
                let is_acquire = matches!(stmt, StmtKind::Acquire { .. });
                *count = if *count == MANY {
                    MANY
                } else if is_acquire {
                    *count + 1
                } else {
                    count.saturating_sub(1)
                };
                state.last_access = None;
            }
            _ => {}
        };
        let meet = |state: &mut State, other: &State| {
            for (lock, count) in &other.held {
                let own = state.held.entry(lock.clone()).or_default();
                *own = (*own).max(*count);
            }
            state.last_access.take_if(|cell| other.last_access.as_ref() != Some(cell));
        };
        let entries = graph::flow_forward(&function.blocks, State::default(), transfer, meet);
        for (block, entry) in function.blocks.iter().zip(entries) {
            let mut state = entry.unwrap_or_default();
            for stmt in &block.stmts {
                let holds = |part: &Shape, modes: &[LockMode]| {
                    state
                        .held
                        .iter()
                        .any(|((lock, mode), count)| *count > 0 && modes.contains(mode) && lock.covers(part))
                };
                if let StmtKind::Assign { place, value } = &stmt.kind {
                    let may_write = !place.is_shared()
                        || self.object.handle_at(&place.shape()).is_some()
                            && state.held.values().any(|count| *count > 0)
                        || state.last_access.as_ref() == Some(place)
                        || holds(&place.shape(), &[LockMode::Exclusive]);
                    at(stmt.span, require(may_write, "shared memory is written with no access and no lock"))?;
                    let is_unguarded = |read: &Expr| {
                        Shape::of(read).is_some_and(|read| {
                            self.locks.contains(&read)
                                && !holds(&read, &[LockMode::Shared, LockMode::Exclusive])
                        })
                    };
                    at(
                        stmt.span,
                        require(!value.contains(&is_unguarded), "what a lock guards is read without it"),
                    )?;
                }
                transfer(&mut state, &stmt.kind);
            }
        }
        Ok(())
    }

    fn condition(&self, expr: &Expr) -> Check {
        self.value(expr, &Type::Bool)
    }

    fn value(&self, expr: &Expr, ty: &Type) -> Check {
        self.expr(expr, &[]).and(require(agree(&expr.ty, ty), "a value has the wrong type"))
    }

    fn expr(&self, expr: &Expr, bound: &[&Binder]) -> Check {
        for (position, arg) in expr.args.iter().enumerate() {
            match expr.op.binder().filter(|_| position + 1 == expr.args.len()) {
                Some(binder) => self.expr(arg, &[bound, &[binder]].concat())?,
                None => self.expr(arg, bound)?,
            }
        }
        require(self.is_well_typed(expr, bound), "an expression is ill-typed")
    }

    fn is_well_typed(&self, expr: &Expr, bound: &[&Binder]) -> bool {
        use Type::{Bool, Int, Map, Operation, Ptr, Seq, Set};
        let (ty, types) = (&expr.ty, expr.args.iter().map(|arg| &arg.ty).collect::<Vec<_>>());
        let is = |other: Option<&Type>| other.is_some_and(|other| agree(ty, other));
        let fill = |fields: &[vislin_model::Field]| {
            fields.len() == types.len() && fields.iter().zip(&types).all(|(field, ty)| agree(&field.ty, ty))
        };
        match (&expr.op, &types[..], ty) {
            (Op::Bool(_) | Op::DebugBuild, [], Bool)
            | (Op::Int(_), [], Int(_))
            | (Op::Null, [], Ptr)
            | (Op::Unspecified, [], _) => true,
            (Op::Local(local), [], _) => {
                is(self.function.and_then(|it| it.locals.get(local.0)).map(|it| &it.ty))
            }
            (Op::Bound(id), [], _) => {
                is(bound.iter().find(|binder| binder.id == *id).map(|binder| &binder.ty))
            }
            (Op::Object, [], _) => *ty == self.object.state,
            (Op::Abs | Op::View, [], _) => *ty == self.object.spec_state,
            (Op::Node, [Ptr], _) => is(self.object.node.as_ref().map(|node| &node.fields)),
            (Op::Record, _, Type::Record(record)) => fill(&record.fields),
            (Op::Field(index), [record], _) => is(record.fields().get(*index).map(|field| &field.ty)),
            (Op::Variant(index), _, _) => {
                ty.variants().get(*index).is_some_and(|variant| fill(&variant.fields))
            }
            (Op::IsVariant(index), [value], Bool) => *index < value.variants().len(),
            (Op::Payload { variant, field }, [value], _) => {
                is(value.variants().get(*variant).and_then(|it| it.fields.get(*field)).map(|field| &field.ty))
            }
            (Op::Not, [Bool], Bool)
            | (Op::And | Op::Or, [Bool, Bool], Bool)
            | (Op::Lt | Op::Le, [Int(_), Int(_)], Bool) => true,
            (Op::If, [Bool, then, otherwise], _) => agree(then, ty) && agree(otherwise, ty),
            (Op::Eq, [a, b], Bool) => agree(a, b),
            (
                Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Rem | Op::BitAnd | Op::BitOr | Op::BitXor,
                [Int(_), Int(_)],
                Int(_),
            ) => true,
            (Op::Pow2 | Op::CountOnes, [Int(_)], Int(_)) | (Op::Len, [Seq(_) | Set(_) | Map(..)], Int(_)) => {
                true
            }
            (Op::IsPowerOfTwo, [Int(_)], Bool) => true,
            (Op::Wrap, [Int(_)], Int(int)) => int.bounds().is_some(),
            (Op::Hash(_), keys, Int(_)) => {
                keys.iter().all(|key| key.is_key() || key.contains(&|it| *it == Ptr))
            }
            (Op::Empty, [], Seq(_) | Set(_) | Map(..)) => true,
            (Op::Index, [Seq(element), Int(_)], _) => agree(element, ty),
            (Op::Index, [Map(key, value), given], _) => agree(key, given) && agree(value, ty),
            (Op::Contains, [Set(key) | Map(key, _), given], Bool) => agree(key, given),
            (Op::Insert, [whole @ Map(key, value), a, b], _) => {
                *whole == ty && agree(key, a) && agree(value, b)
            }
            (Op::Insert, [whole @ Set(part), given], _)
            | (Op::Remove, [whole @ (Set(part) | Map(part, _)), given], _)
            | (Op::Push, [whole @ Seq(part), given], _) => *whole == ty && agree(part, given),
            (Op::Truncate, [whole @ Seq(_), Int(_)], _) => *whole == ty,
            (Op::Tabulate(_), [Int(_), body], Seq(element)) => agree(element, body),
            (Op::All(binder, domain) | Op::Any(binder, domain), [args @ .., Bool], Bool) => {
                match (domain, args, &binder.ty) {
                    (Domain::Range, [Int(_), Int(_)], Int(_))
                    | (Domain::Chain, [Ptr], Ptr)
                    | (Domain::Nodes, [], Ptr) => true,
                    (Domain::Keys, [Set(key) | Map(key, _)], own) => **key == *own,
                    (Domain::Type, [], own) => own.is_key() || *own == Operation,
                    _ => false,
                }
            }
            (Op::Sum(_), [Int(_), Int(_), Int(_)], Int(_))
            | (Op::Position(_), [Int(_), Int(_), Bool], Int(_))
            | (Op::Reach, [Ptr, Ptr], Bool)
            | (Op::ChainLen, [Ptr], Int(_)) => true,
            (Op::InLin | Op::InVis | Op::Calls(_), [Operation], Bool)
            | (Op::Before, [Operation, Operation], Bool) => true,
            (Op::CouldReturn | Op::Offer(Offer::Gave), [result], Bool) => {
                self.function.is_some_and(|function| agree(&function.result, result))
            }
            (Op::Wrote | Op::Offer(Offer::Waits), [Operation, _], Bool) => {
                Place::new(expr.args[1].clone()).is_some_and(|cell| cell.is_shared())
            }
            (Op::Argument(method, position), [Operation], _) => {
                let code = self.object.methods.get(method.0).map(|method| &method.code);
                is(code.and_then(|code| Some(&code.locals[code.params.get(*position)?.0].ty)))
            }
            _ => false,
        }
    }
}
