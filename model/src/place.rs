//! Expressions that name storage.

use crate::{Expr, LocalId, Op};

/// A local, the object, the specification's state or a node, under any number of projections.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place(Expr);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Root {
    Local(LocalId),
    Object,
    Abs,
    Node,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Projection {
    Field(usize),
    Payload {
        variant: usize,
        field: usize,
    },
    /// An element that exists, of a sequence or a map.
    Index,
}

/// A place with its pointer and its indices left out: `self.table[_]`, or `_.next`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Shape {
    pub root: Root,
    pub path: Vec<Projection>,
}

impl Place {
    pub fn new(expr: Expr) -> Option<Self> {
        Shape::of(&expr).map(|_| Self(expr))
    }

    /// Reads the place.
    pub fn expr(&self) -> &Expr {
        &self.0
    }

    pub fn shape(&self) -> Shape {
        Shape::of(&self.0).expect("checked when the place was made")
    }

    pub fn is_shared(&self) -> bool {
        matches!(self.shape().root, Root::Object | Root::Node)
    }

    /// What its shape leaves out: the node's pointer, if any, and then each index.
    pub fn operands(&self) -> Vec<&Expr> {
        let mut operands = Vec::new();
        let mut part = &self.0;
        while let Some(base) = part.args.first() {
            if part.op == Op::Node {
                operands.push(base);
                break;
            }
            operands.extend(part.args.get(1));
            part = base;
        }
        operands.reverse();
        operands
    }

    /// The same shape, with each operand rewritten.
    pub fn map_operands(&self, rewrite: &impl Fn(&Expr) -> Expr) -> Self {
        fn map(part: &Expr, rewrite: &impl Fn(&Expr) -> Expr) -> Expr {
            let is_base = |position: usize| position == 0 && part.op != Op::Node;
            let args = part.args.iter().enumerate();
            let args =
                args.map(|(position, arg)| if is_base(position) { map(arg, rewrite) } else { rewrite(arg) });
            Expr::new(part.op.clone(), args, part.ty.clone())
        }
        Self(map(&self.0, rewrite))
    }

    /// The place that this one is a part of.
    pub fn parent(&self) -> Option<Self> {
        self.0.args.first().filter(|_| self.0.op != Op::Node).cloned().map(Self)
    }
}

impl Shape {
    /// The shape of `expr`, if it is a place.
    pub fn of(expr: &Expr) -> Option<Self> {
        let at_root = |root| Some(Self { root, path: Vec::new() });
        let projection = match expr.op {
            Op::Local(local) => return at_root(Root::Local(local)),
            Op::Object => return at_root(Root::Object),
            Op::Abs => return at_root(Root::Abs),
            Op::Node => return at_root(Root::Node),
            Op::Field(index) => Projection::Field(index),
            Op::Payload { variant, field } => Projection::Payload { variant, field },
            Op::Index => Projection::Index,
            _ => return None,
        };
        let mut shape = Self::of(&expr.args[0])?;
        shape.path.push(projection);
        Some(shape)
    }

    /// Whether `other` is this shape or a part of it.
    pub fn covers(&self, other: &Shape) -> bool {
        self.root == other.root && other.path.starts_with(&self.path)
    }
}
