//! The parts of the two states that a guess can relate.

use crate::guess::variable;
use vislin_model::{Expr, Function, Mutable, Object, Op, Root, Shape, StmtKind, Type, terms};

/// Guesses grow with the cube of this.
const MOST_PARTS: usize = 16;

pub struct Parts<'a> {
    pub object: &'a Object,
    /// The object's fields, with each record taken apart. Those of a node that is no list's count too.
    pub concrete: Vec<Expr>,
    pub abstracts: Vec<Expr>,
    mutable: Mutable,
}

impl<'a> Parts<'a> {
    pub fn of(object: &'a Object) -> Self {
        let mut concrete = leaves(&Expr::leaf(Op::Object, object.state.clone()));
        concrete.retain(|part| Shape::of(part).is_none_or(|shape| object.handle_at(&shape).is_none()));
        let roots =
            concrete.iter().filter(|part| part.ty == Type::Ptr && object.link_of(Expr::null()).is_none());
        let in_nodes: Vec<Expr> =
            roots.filter_map(|root| object.node_at(root.clone())).flat_map(|it| leaves(&it)).collect();
        concrete.extend(in_nodes.into_iter().filter(|part| part.ty != Type::Ptr));
        concrete.truncate(MOST_PARTS);
        let mut abstracts = leaves(&Expr::leaf(Op::Abs, object.spec_state.clone()));
        abstracts.truncate(MOST_PARTS);
        Self { object, concrete, abstracts, mutable: Mutable::of(object) }
    }

    /// Whether what it reads of the object can change.
    pub fn may_change(&self, expr: &Expr) -> bool {
        !self.mutable.never_changes(&expr.replace(&|part| (part.op == Op::Abs).then(Expr::unit)))
    }

    /// Whether it can change, on either side.
    pub fn varies(&self, part: &Expr) -> bool {
        let Some(shape) = Shape::of(if part.op == Op::Len { &part.args[0] } else { part })
            .filter(|it| it.root == Root::Abs)
        else {
            return self.may_change(part);
        };
        let changes = |stmt: &StmtKind| matches!(stmt, StmtKind::Assign { place, .. } if place.shape().covers(&shape) || part.op != Op::Len && shape.covers(&place.shape()));
        self.object.methods.iter().flat_map(|method| method.spec.stmts()).any(|stmt| changes(&stmt.kind))
    }

    pub fn roots(&self) -> impl Iterator<Item = &Expr> {
        self.concrete.iter().filter(|part| part.ty == Type::Ptr)
    }

    /// The integers that the code mentions, in order.
    pub fn constants(&self) -> Vec<i128> {
        let mut found = Vec::new();
        let in_jumps =
            self.object.code().flat_map(|code| &code.blocks).filter_map(|block| block.jump.reads());
        let is_plain = |stmt: &&StmtKind| matches!(stmt, StmtKind::Assign { .. });
        let in_stmts = self.object.code().flat_map(Function::stmts).map(|stmt| &stmt.kind).filter(is_plain);
        for expr in in_stmts.flat_map(StmtKind::reads).chain(in_jumps) {
            expr.visit(&mut |part| found.extend(part.as_int()));
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}

/// `value`, or each field of it that is no record.
pub fn leaves(value: &Expr) -> Vec<Expr> {
    match &value.ty {
        Type::Record(record) => {
            (0..record.fields.len()).flat_map(|field| leaves(&value.clone().field(field))).collect()
        }
        _ => vec![value.clone()],
    }
}

pub fn is_integer(value: &Expr) -> bool {
    matches!(value.ty, Type::Int(_)) && value.ty != Type::TAG
}

/// The numbers in `part`: itself, its length, and the sums over its elements.
pub fn numbers(part: &Expr) -> Vec<Expr> {
    let mut found: Vec<Expr> = size(part).into_iter().collect();
    if let Type::Seq(_) = part.ty {
        let (index, i) = variable('i', Type::INT);
        let sum = |term: Expr| {
            Expr::new(Op::Sum(index.clone()), [Expr::int(0), terms::length(part), term], Type::INT)
        };
        found.extend(leaves(&part.clone().at(i)).iter().filter_map(size).map(sum));
    }
    found
}

fn size(value: &Expr) -> Option<Expr> {
    match value.ty {
        Type::Seq(_) | Type::Set(_) | Type::Map(..) => Some(terms::length(value)),
        _ => is_integer(value).then(|| value.clone()),
    }
}

/// What it holds, if `value` is an `Option` or a `MaybeUninit`.
pub fn contents(value: &Expr) -> Option<Expr> {
    let is_option =
        matches!(value.ty.variants(), [none, some] if none.fields.is_empty() && some.fields.len() == 1);
    is_option.then(|| terms::payload(value, 1, 0))
}

/// That the cell `stored` holds `item`, as it is or in an `Option`.
pub fn holds(stored: &Expr, item: &Expr) -> Option<Expr> {
    if terms::agree(&stored.ty, &item.ty) && !stored.ty.contains(&|ty| *ty == Type::Ptr) {
        return Some(terms::equal(item, stored));
    }
    contents(stored).filter(|inner| inner.ty == item.ty)?;
    Some(stored.clone().equals(Expr::new(Op::Variant(1), [item.clone()], stored.ty.clone())))
}
