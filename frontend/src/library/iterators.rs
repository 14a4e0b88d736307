//! An iterator is a source of indices, keys or nodes, and the stages that make an item from each.
//!
//! It never runs by itself. `quantify` turns it into a quantifier, and `turns` into a loop.

use super::windows::Window;
use crate::eval::Join;
use crate::eval::prelude::*;

#[derive(Clone)]
pub struct Iter {
    pub source: Source,
    pub stages: Vec<Stage>,
}

#[derive(Clone)]
pub enum Source {
    Range {
        lo: Expr,
        hi: Expr,
        ty: Ty,
        reversed: bool,
    },
    /// A range that lacks an end.
    Open {
        lo: Option<Expr>,
        hi: Option<Expr>,
        ty: Ty,
    },
    Keys {
        container: Expr,
        key: Ty,
    },
    Chain(Expr),
    Nodes,
    /// The operations of which the operator holds, given the operation and then the cell.
    Operations(Op, Option<Expr>),
    /// `first.chain(second)`, with none of this kind among them.
    Several(Rc<[Iter]>),
}

#[derive(Clone)]
pub enum Stage {
    Element(Rc<Window>, Lend),
    Entry(Place, Part, Lend),
    Repeat(Value),
    Generate(Value),
    /// Pairs each item with its position in this source, which may since have been cut or reversed.
    Enumerate(Source),
    /// Pairs each item with the one that has the same position in the other iterator.
    Zip(Source, Rc<Iter>),
    Map(Value),
    Filter(Value),
    FilterMap(Value),
    Flatten,
    Copied,
    /// Changes no item. It notes that `take` has cut off some that closures would have been run on.
    Shortened,
    /// Fits each item to a type, and copies it if that takes a reference off.
    Into(Ty),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lend {
    Shared,
    Mutable,
    Value,
}

#[derive(Clone, Copy)]
pub enum Part {
    Key,
    Value,
    Both,
}

impl Lend {
    pub fn reference(mutable: bool) -> Self {
        if mutable { Self::Mutable } else { Self::Shared }
    }
}

impl Source {
    pub fn length(&self) -> Option<Expr> {
        match self {
            Self::Range { lo, hi, .. } => Some(terms::distance(lo, hi)),
            Self::Keys { container, .. } => Some(container.clone().length()),
            Self::Chain(start) => Some(chain_length(start)),
            _ => None,
        }
    }

    /// How many come before `index`.
    pub fn position_of(&self, index: &Expr) -> Option<Expr> {
        match self {
            Self::Range { lo, reversed: false, .. } | Self::Open { lo: Some(lo), .. } => {
                Some(terms::sub(index, lo))
            }
            Self::Range { hi, .. } => Some(terms::sub(&terms::plus(hi, -1), index)),
            Self::Chain(start) => Some(terms::sub(&chain_length(start), &chain_length(index))),
            _ => None,
        }
    }

    /// The index that `position` others come before.
    pub fn index_at(&self, position: &Expr) -> Option<Expr> {
        match self {
            Self::Range { lo, reversed: false, .. } | Self::Open { lo: Some(lo), .. } => {
                Some(terms::add(lo, position))
            }
            Self::Range { hi, .. } => Some(terms::sub(&terms::plus(hi, -1), position)),
            _ => None,
        }
    }
}

fn chain_length(start: &Expr) -> Expr {
    Expr::new(Op::ChainLen, [start.clone()], Type::USIZE)
}

impl Stage {
    pub fn closure(&self) -> Option<&Value> {
        match self {
            Self::Generate(it) | Self::Map(it) | Self::Filter(it) | Self::FilterMap(it) => Some(it),
            _ => None,
        }
    }
}

impl From<Source> for Iter {
    fn from(source: Source) -> Self {
        Self { source, stages: Vec::new() }
    }
}

impl Iter {
    pub fn range(lo: Expr, hi: Expr, ty: Ty) -> Self {
        Source::Range { lo, hi, ty, reversed: false }.into()
    }

    pub fn endless(stage: Stage) -> Self {
        Self::from(Source::Open { lo: Some(Expr::int(0)), hi: None, ty: Ty::usize() }).then(stage)
    }

    pub fn elements(window: Window, lend: Lend) -> Self {
        Self::range(window.lo.clone(), window.hi.clone(), Ty::usize())
            .then(Stage::Element(Rc::new(window), lend))
    }

    pub fn then(mut self, stage: Stage) -> Self {
        self.stages.push(stage);
        self
    }

    /// The ends and their type, if it is a range as the user wrote it.
    pub fn bounds(&self) -> Option<(Option<Expr>, Option<Expr>, Ty)> {
        match self.source.clone() {
            _ if !self.stages.is_empty() => None,
            Source::Range { lo, hi, ty, reversed: false } => Some((Some(lo), Some(hi), ty)),
            Source::Open { lo, hi, ty } => Some((lo, hi, ty)),
            _ => None,
        }
    }

    /// Whether it is `..`.
    pub fn is_full_range(&self) -> bool {
        matches!(self.bounds(), Some((None, None, _)))
    }

    /// Whether some indices give no item.
    pub fn skips(&self) -> bool {
        matches!(self.source, Source::Operations(..))
            || self
                .stages
                .iter()
                .any(|stage| matches!(stage, Stage::Filter(_) | Stage::FilterMap(_) | Stage::Flatten))
    }

    /// Whether each item's position follows from its index.
    pub fn is_counted(&self) -> bool {
        !self.skips() && self.source.position_of(&Expr::int(0)).is_some()
    }

    pub fn has_closure(&self) -> bool {
        self.stages.iter().any(|stage| {
            stage.closure().is_some() || matches!(stage, Stage::Zip(_, other) if other.has_closure())
        })
    }

    /// The iterators that `chain` has joined, each with the stages that came after.
    pub fn pieces(&self) -> Vec<Iter> {
        let Source::Several(pieces) = &self.source else { return vec![self.clone()] };
        pieces.iter().map(|piece| self.stages.iter().cloned().fold(piece.clone(), Iter::then)).collect()
    }
}

impl Lowerer<'_> {
    /// Makes the item for `index`, or leaves for `skip` if there is none.
    pub(super) fn item(&mut self, iter: &Iter, index: &Expr, skip: &Join) -> Lowering<Value> {
        let ty = match &iter.source {
            Source::Range { ty, .. } | Source::Open { ty, .. } | Source::Keys { key: ty, .. } => ty.clone(),
            Source::Chain(_) | Source::Nodes => Head::Shared.of([self.node_type()?]),
            Source::Operations(op, cell) => {
                self.leave_unless(
                    Expr::predicate(op.clone(), [index].into_iter().chain(cell).cloned()),
                    skip,
                )?;
                Head::Operation.into()
            }
            Source::Several(_) => {
                return self.unsupported("`chain` here", "go over the two iterators one after the other");
            }
        };
        iter.stages
            .iter()
            .try_fold(Value::new(index.clone(), ty), |item, stage| self.stage(stage, index, item, skip))
    }

    fn stage(&mut self, stage: &Stage, index: &Expr, item: Value, skip: &Join) -> Lowering<Value> {
        self.spend()?;
        let at = self.at;
        let position = |source: &Source| source.position_of(index).ok_or(Refusal::Unknown(at));
        match stage {
            Stage::Element(window, lend) => self.lend(&window.absolute(index), *lend),
            Stage::Entry(container, part, lend) => {
                let key = self.lend(
                    &item.clone().into(),
                    if *lend == Lend::Value { Lend::Value } else { Lend::Shared },
                )?;
                let value = |this: &mut Self| this.lend(&this.value_at(container, &item), *lend);
                match part {
                    Part::Key => Ok(key),
                    Part::Value => value(self),
                    Part::Both => value(self).and_then(|value| self.tuple(vec![key, value])),
                }
            }
            Stage::Repeat(value) => self.require_derived(&value.ty, "Clone").map(|()| value.clone()),
            Stage::Generate(make) => self.apply(make, Vec::new()),
            Stage::Enumerate(source) => self.tuple(vec![Value::usize(position(source)?), item]),
            Stage::Zip(source, other) => {
                let index = other.source.index_at(&position(source)?).ok_or(Refusal::Unknown(at))?;
                let other = self.item(other, &index, skip)?;
                self.tuple(vec![item, other])
            }
            Stage::Map(function) => self.apply(function, vec![item]),
            Stage::Filter(test) => {
                let passes = self.passes(test, &item)?;
                self.leave_unless(passes, skip).map(|()| item)
            }
            Stage::FilterMap(function) => {
                self.apply(function, vec![item]).and_then(|it| self.unwrap_or_skip(it, skip))
            }
            Stage::Flatten => self.unwrap_or_skip(item, skip),
            Stage::Copied => self.copy_of(&item),
            Stage::Shortened => Ok(item),
            Stage::Into(ty) => {
                let copies = self.known(&item.ty)?.head == Head::Ref && !self.types.head(ty).is_reference();
                let item = if copies { self.copy_of(&item)? } else { item };
                self.coerce(item, ty)
            }
        }
    }

    /// `test(&item)`
    pub(super) fn passes(&mut self, test: &Value, item: &Value) -> Lowering<Expr> {
        let reference = self.borrow(&item.clone().into(), false)?;
        self.verdict(test, reference)
    }

    /// `test(item)`
    pub(super) fn verdict(&mut self, test: &Value, item: Value) -> Lowering<Expr> {
        let verdict = self.apply(test, vec![item])?;
        self.expect(&verdict, Head::Bool)
    }

    fn lend(&mut self, place: &Place, lend: Lend) -> Lowering<Value> {
        if lend == Lend::Value { self.read(place) } else { self.borrow(place, lend == Lend::Mutable) }
    }

    fn unwrap_or_skip(&mut self, option: Value, skip: &Join) -> Lowering<Value> {
        let is_lent = self.known(&option.ty)?.head == Head::Ref;
        let place = if is_lent { self.peel(option.into())? } else { option.into() };
        if self.known(&place.ty)?.head != Head::Option {
            return self.unsupported("flattening anything but an `Option`", "nest two loops");
        }
        let is_some = self.is_variant(&place, 1)?;
        self.leave_unless(is_some, skip)?;
        self.lend(&self.field_of(&place, 1, 0), if is_lent { Lend::Shared } else { Lend::Value })
    }
}
