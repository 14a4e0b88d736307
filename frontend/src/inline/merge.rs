//! Joins the ways that meet. Where their values differ, the forms are put side by side, and the leaves merged.

use super::knowledge::negation;
use super::value::{Form, Place, Spot, Step, Value, Window};
use super::{Flow, Inliner, Slots, Stop, Way};
use crate::mir;
use std::collections::BTreeSet;
use std::rc::Rc;
use vislin_model::{BlockId, Expr, Jump, LocalId, Name, Note, Op, StmtKind, Type, terms};

/// The leaves at one position of two values. Either may lack it, by having another form.
pub struct Leaves<'l> {
    pub first: Option<&'l Expr>,
    pub second: Option<&'l Expr>,
    /// If the leaf is all of a local, that local's name and type.
    pub local: Option<Declared>,
}

type Declared = (Option<Name>, Option<Type>);

pub type Merger<'m, 'i, 'a> = dyn FnMut(&mut Inliner<'i, 'a>, Leaves) -> Expr + 'm;

pub fn is_older(expr: &Expr, first_new: LocalId) -> bool {
    !expr.contains(&|part| matches!(part.op, Op::Local(local) if local >= first_new))
}

/// The pointer, if all that the statement says is that it is followed.
fn followed_pointer(stmt: &StmtKind) -> Option<&Expr> {
    match stmt {
        StmtKind::Note(Note::Deref(pointer)) => Some(pointer),
        StmtKind::Note(Note::Touch(place)) => {
            place.operands().into_iter().find(|operand| operand.ty == Type::Ptr)
        }
        _ => None,
    }
}

/// How many branches two ways have taken together.
fn common_length(a: &Way, b: &Way) -> usize {
    a.path
        .iter()
        .zip(&b.path)
        .take_while(|(a, b)| (a.block, a.holds, &a.condition) == (b.block, b.holds, &b.condition))
        .count()
}

impl<'i, 'a> Inliner<'i, 'a> {
    /// Goes on where `ways` meet. They parted when `first_new` was the next local.
    ///
    /// A leaf that differs gets a local that each way sets, unless nothing at all was done on the way. With
    /// `prefers_choice`, it is an `If` on the condition that parted them wherever it can be.
    pub(super) fn join(&mut self, mut ways: Vec<Way>, first_new: LocalId, prefers_choice: bool) -> Flow<()> {
        while let Some(later) = (1..ways.len()).max_by_key(|&at| common_length(&ways[at - 1], &ways[at])) {
            let second = ways.remove(later);
            ways[later - 1] = self.merge(ways[later - 1].clone(), second, first_new, prefers_choice)?;
        }
        self.way = ways.pop().ok_or(Stop::Left)?;
        Ok(())
    }

    fn merge(&mut self, a: Way, b: Way, first_new: LocalId, prefers_choice: bool) -> Flow<Way> {
        let common = common_length(&a, &b);
        let parting = a.path.get(common).filter(|ours| {
            b.path
                .get(common)
                .is_some_and(|theirs| (ours.block, &ours.condition) == (theirs.block, &theirs.condition))
        });
        let is_idle = |way: &Way| {
            self.out.blocks[way.block.0].stmts.iter().all(|stmt| followed_pointer(&stmt.kind).is_some())
        };
        let undone = parting.map(|it| it.block).filter(|block| {
            match self.out.blocks.get(block.0).map(|it| &it.jump) {
                Some(Jump::Branch { then, otherwise, .. }) => {
                    BTreeSet::from([*then, *otherwise]) == BTreeSet::from([a.block, b.block])
                        && is_idle(&a)
                        && is_idle(&b)
                }
                _ => false,
            }
        });
        let block = undone.unwrap_or_else(|| self.new_block());
        for from in undone.map_or(vec![a.block, b.block], |_| Vec::new()) {
            self.out.blocks[from.0].jump = Jump::Goto(block);
        }
        self.out.blocks[block.0].jump = Jump::Unreachable;
        if let (Some(_), Some(parting)) = (undone, parting) {
            for (way, holds) in [(&a, parting.holds), (&b, !parting.holds)] {
                self.hoist_notes(
                    way.block,
                    block,
                    &if holds { parting.condition.clone() } else { negation(&parting.condition) },
                );
            }
        }
        self.way = Way {
            block,
            slots: a.slots.clone(),
            path: a.path[..common].to_vec(),
            has_built_object: a.has_built_object || b.has_built_object,
        };

        let first_new = parting.map_or(first_new, |it| it.first_new);
        let mut merger = |this: &mut Self, leaves: Leaves| match (leaves.first, leaves.second, parting) {
            (Some(first), Some(second), _) if first == second => first.clone(),
            (Some(only), None, _) | (None, Some(only), _)
                if undone.is_some() || is_older(only, first_new) =>
            {
                only.clone()
            }
            (Some(first), Some(second), Some(parting))
                if undone.is_some()
                    || ((prefers_choice || first.as_bool().and(second.as_bool()).is_some())
                        && is_older(first, first_new)
                        && is_older(second, first_new)) =>
            {
                let (then, otherwise) = if parting.holds { (first, second) } else { (second, first) };
                this.snapshot(choice(&parting.condition, then, otherwise))
            }
            (first, second, _) => {
                let local = this.local_for(&leaves);
                for (way, leaf) in [(&a, first), (&b, second)] {
                    this.set_in(way.block, &local, leaf.cloned().unwrap_or_else(|| terms::filler(&local.ty)));
                }
                local
            }
        };
        self.way.slots = self.merge_slots(&a, &b, &mut merger)?;
        Ok(self.way.clone())
    }

    /// Moves the notes of a branch that is undone. Where `condition` fails they are about null, and say nothing.
    fn hoist_notes(&mut self, from: BlockId, to: BlockId, condition: &Expr) {
        for mut stmt in std::mem::take(&mut self.out.blocks[from.0].stmts) {
            stmt.kind.rewrite(&|operand| match operand.ty {
                Type::Ptr => choice(condition, operand, &Expr::null()),
                _ => operand.clone(),
            });
            self.out.blocks[to.0].stmts.push(stmt);
        }
    }

    /// A local that can hold either leaf.
    pub(super) fn local_for(&mut self, leaves: &Leaves) -> Expr {
        let types: Vec<&Type> = leaves.first.into_iter().chain(leaves.second).map(|leaf| &leaf.ty).collect();
        let (name, declared) = leaves.local.clone().unwrap_or_default();
        let ty = match (declared, &types[..]) {
            (Some(ty @ Type::Int(_)), [Type::Int(_), ..]) if self.mode.first_own().is_none() => ty,
            (_, [Type::Int(_), ..]) if types.len() == 1 || types[0] != types[1] => Type::INT,
            _ => types[0].clone(),
        };
        self.local(name, ty).1
    }

    pub(super) fn merge_slots(&mut self, a: &Way, b: &Way, merger: &mut Merger<'_, 'i, 'a>) -> Flow<Slots> {
        let mut merged = Vec::new();
        for (frame, (ours, theirs)) in a.slots.iter().zip(&b.slots).enumerate() {
            let locals: BTreeSet<mir::LocalId> = if Rc::ptr_eq(ours, theirs) {
                BTreeSet::new()
            } else {
                ours.keys().chain(theirs.keys()).copied().collect()
            };
            let mut slots = ours.clone();
            for local in locals {
                let [first, second] = [ours, theirs].map(|slots| slots.get(&local).unwrap_or(&Value::Gone));
                if first == second {
                    continue;
                }
                let (declared, is_scalar) = self.declaration(frame, local, [first, second]);
                let value = self.zip(Some(first), Some(second), &mut |this, leaves| {
                    // Any other `bool` says which form the value has.
                    let is_whole =
                        is_scalar || leaves.first.or(leaves.second).is_some_and(|it| it.ty != Type::Bool);
                    merger(this, Leaves { local: declared.clone().filter(|_| is_whole), ..leaves })
                })?;
                Rc::make_mut(&mut slots).insert(local, value);
            }
            merged.push(slots);
        }
        Ok(merged)
    }

    /// How to declare a local of the model that is all of `local`, if one can be, and whether that is a scalar.
    fn declaration(
        &self,
        frame: usize,
        local: mir::LocalId,
        values: [&Value; 2],
    ) -> (Option<Declared>, bool) {
        let instance = &self.frames[frame].instance;
        let (info, name) =
            (self.program.local_type(instance, local), instance.body.locals[local.0].name.clone());
        let is_pointer = values.iter().any(|it| it.as_node().is_some() || nullable(it).is_some());
        let declared = match info.is_data {
            true => Some((name, info.layout.clone())),
            false => name.filter(|_| is_pointer).map(|name| (Some(name), None)),
        };
        (declared, info.ty.is_scalar())
    }

    /// A value with the forms of both, and merged leaves.
    fn zip(&mut self, a: Option<&Value>, b: Option<&Value>, merger: &mut Merger<'_, 'i, 'a>) -> Flow<Value> {
        let [mut ours, mut theirs] = [a, b].map(|value| value.map(Value::cases).unwrap_or_default());
        // What has been packed on one way is unpacked to meet what has not on the other.
        let unpacked = ours
            .iter()
            .chain(&theirs)
            .map(|(_, case)| case.clone())
            .find(|case| matches!(case, Value::Fields(..) | Value::Pointer(_)));
        if let Some(like) = unpacked {
            (ours, theirs) = (self.unpack_cases(ours, &like), self.unpack_cases(theirs, &like));
        }
        let forms: BTreeSet<Form> = ours.iter().chain(&theirs).map(|(_, case)| case.form()).collect();
        let node =
            ours.iter().chain(&theirs).find_map(|(_, case)| some_node(case)).map(|node| node.ty.clone());
        if let (Some(node), 2, [Some(first), Some(second)]) =
            (node, forms.len(), [a, b].map(|it| it.map_or(Some(None), |it| nullable(it).map(Some))))
        {
            // One pointer says all, since a reference is never null.
            let pointer =
                merger(self, Leaves { first: first.as_ref(), second: second.as_ref(), local: None });
            let some = Value::option(Some(Value::pointer_to(Expr::new(Op::Node, [pointer.clone()], node))));
            return Ok(Value::of_cases(vec![
                (pointer.clone().is_null(), Value::option(None)),
                (negation(&pointer.is_null()), some),
            ]));
        }

        let mut cases: Vec<(Expr, Value)> = Vec::new();
        for (position, form) in forms.iter().enumerate() {
            let [first, second] =
                [&ours, &theirs].map(|cases| cases.iter().find(|(_, case)| case.form() == *form));
            let when = if position + 1 == forms.len() {
                negation(&Expr::disjunction(cases.iter().map(|(when, _)| when.clone())))
            } else {
                let never = Expr::bool(false);
                let [first, second] = [(a, first), (b, second)]
                    .map(|(value, case)| value.map(|_| case.map_or(&never, |(when, _)| when)));
                merger(self, Leaves { first, second, local: None })
            };
            cases.push((
                when,
                self.zip_alike(first.map(|(_, case)| case), second.map(|(_, case)| case), merger)?,
            ));
        }
        Ok(Value::of_cases(cases))
    }

    /// For one value, or two of one form.
    fn zip_alike(
        &mut self,
        a: Option<&Value>,
        b: Option<&Value>,
        merger: &mut Merger<'_, 'i, 'a>,
    ) -> Flow<Value> {
        let Some(model) = a.or(b) else { return Ok(Value::Gone) };
        let [ours, theirs] = [a, b].map(|value| value.map(children).unwrap_or_default());
        if a.and(b).is_some() && (ours.0.len(), ours.1.len()) != (theirs.0.len(), theirs.1.len()) {
            return self.impossible("this may be values of two different types");
        }
        let leaves = (0..ours.0.len().max(theirs.0.len()))
            .map(|at| merger(self, Leaves { first: ours.0.get(at), second: theirs.0.get(at), local: None }));
        let leaves: Vec<Expr> = leaves.collect();
        let values = (0..ours.1.len().max(theirs.1.len()))
            .map(|at| self.zip(ours.1.get(at), theirs.1.get(at), merger));
        Ok(with_children(model, leaves, values.collect::<Flow<_>>()?))
    }
}

/// `If`, which knows that a pointer that is null otherwise is just that pointer.
fn choice(condition: &Expr, then: &Expr, otherwise: &Expr) -> Expr {
    let is_null_test = |condition: &Expr, null: &Expr, pointer: &Expr| {
        null.op == Op::Null && *condition == pointer.clone().is_null()
    };
    match () {
        () if is_null_test(condition, then, otherwise) => otherwise.clone(),
        () if is_null_test(&negation(condition), otherwise, then) => then.clone(),
        () => terms::choose(condition.clone(), then, otherwise),
    }
}

/// The node, if this is `Some(&node)`.
fn some_node(value: &Value) -> Option<&Expr> {
    let Value::Fields(1, fields) = value else { return None };
    let [only @ Value::Pointer(place)] = &fields[..] else { return None };
    let Spot::Memory(node) = &place.spot else { return None };
    only.as_node().map(|_| node)
}

/// An `Option<&Node>`, as a pointer that may be null.
pub fn nullable(value: &Value) -> Option<Expr> {
    let mut pointer = Expr::null();
    let cases = value.cases();
    for (when, case) in &cases {
        match some_node(case) {
            Some(node) => pointer = choice(when, &node.args[0], &Expr::null()).simplified(),
            None if *case == Value::option(None) => {}
            None => return None,
        }
    }
    Some(pointer)
}

/// The leaves and the values directly inside one that is not a `OneOf`.
pub fn children(value: &Value) -> (Vec<Expr>, Vec<Value>) {
    let place = match value {
        Value::Data(expr) => return (vec![expr.clone()], Vec::new()),
        Value::Fields(_, fields) => return (Vec::new(), fields.to_vec()),
        Value::Pointer(place) => place,
        Value::Gone | Value::Home(_) | Value::OneOf(_) => return Default::default(),
    };
    let (mut leaves, values): (Vec<Expr>, _) = match &place.spot {
        Spot::Memory(expr) => (terms::operands(expr), Vec::new()),
        Spot::Slot { path, .. } => (
            path.iter()
                .filter_map(|step| if let Step::Index(index) = step { Some(index.clone()) } else { None })
                .collect(),
            Vec::new(),
        ),
        Spot::Fixed(value) => (Vec::new(), vec![value.clone()]),
    };
    match &place.window {
        Window::All => {}
        Window::Array(length) => leaves.push(length.clone()),
        Window::Part(lo, hi) => leaves.extend([lo.clone(), hi.clone()]),
    }
    (leaves, values)
}

/// A value of the form of `model`, with these [`children`].
fn with_children(model: &Value, leaves: Vec<Expr>, mut values: Vec<Value>) -> Value {
    let mut leaves = leaves.into_iter();
    let mut next = || leaves.next().unwrap_or_else(Expr::unit);
    let place = match model {
        Value::Data(_) => return Value::Data(next()),
        Value::Fields(variant, _) => return Value::Fields(*variant, values.into()),
        Value::Pointer(place) => place,
        Value::Gone | Value::Home(_) | Value::OneOf(_) => return model.clone(),
    };
    let spot = match &place.spot {
        Spot::Memory(expr) => Spot::Memory(terms::with_operands(expr, &mut next)),
        Spot::Slot { frame, local, path } => {
            let path = path
                .iter()
                .map(|step| if let Step::Index(_) = step { Step::Index(next()) } else { step.clone() });
            Spot::Slot { frame: *frame, local: *local, path: path.collect() }
        }
        Spot::Fixed(_) => Spot::Fixed(values.pop().unwrap_or(Value::Gone)),
    };
    let window = match place.window {
        Window::All => Window::All,
        Window::Array(_) => Window::Array(next()),
        Window::Part(..) => Window::Part(next(), next()),
    };
    Place { spot, window, hold: place.hold }.into()
}
