//! Values and places, as far as they are known while lowering.

use crate::mir::LocalId;
use std::rc::Rc;
use vislin_model::{Expr, LockMode, Op, Shape};

/// No later statement changes what its expressions evaluate to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// It has been moved, or was never set.
    Gone,
    /// Anything that the model can hold. If it is a reference, this is its target.
    Data(Expr),
    /// A variable that is kept in this local of the model, as the user would expect to see it.
    Home(Expr),
    /// A struct, a tuple or a closure, which is variant 0, or a variant of an enum.
    Fields(usize, Rc<[Value]>),
    Pointer(Rc<Place>),
    /// Two or more that differ in form, each with the condition under which it is the one.
    OneOf(Rc<[(Expr, Value)]>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    pub spot: Spot,
    pub window: Window,
    /// The strongest lock guard that it was reached through.
    pub hold: Option<LockMode>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Spot {
    /// A place of the model. Its pointer and its indices do not change.
    Memory(Expr),
    Slot {
        frame: usize,
        local: LocalId,
        path: Vec<Step>,
    },
    /// Something that cannot change for as long as it is borrowed, and so needs no address.
    Fixed(Value),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    Field {
        variant: usize,
        field: usize,
    },
    /// Of a sequence or a map.
    Index(Expr),
}

/// Which part of a sequence a slice is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Window {
    All,
    /// All of an array, which has this length.
    Array(Expr),
    Part(Expr, Expr),
}

/// Two values of one form differ only in their leaves.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Form {
    Gone,
    Data,
    Home(Option<Shape>),
    Variant(usize),
    Pointer(SpotForm, u8, Option<LockMode>),
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum SpotForm {
    /// Without its operands. `view` is not a place of the model, and so has no shape.
    Memory(Option<Shape>),
    Slot(usize, LocalId, Vec<Option<(usize, usize)>>),
    Fixed,
}

impl From<Spot> for Place {
    fn from(spot: Spot) -> Self {
        Self { spot, window: Window::All, hold: None }
    }
}

impl From<Place> for Value {
    fn from(place: Place) -> Self {
        Self::Pointer(Rc::new(place))
    }
}

impl Value {
    pub fn unit() -> Self {
        Self::Data(Expr::unit())
    }

    pub fn truth(value: bool) -> Self {
        Self::Data(Expr::bool(value))
    }

    /// An `Option` that is known while lowering.
    pub fn option(value: Option<Value>) -> Self {
        Self::Fields(usize::from(value.is_some()), value.into_iter().collect())
    }

    pub fn pointer_to(memory: Expr) -> Self {
        Place::from(Spot::Memory(memory)).into()
    }

    /// The ones that it may be.
    pub fn cases(&self) -> Vec<(Expr, Value)> {
        match self {
            Self::OneOf(cases) => cases.to_vec(),
            _ => vec![(Expr::bool(true), self.clone())],
        }
    }

    pub fn of_cases(mut cases: Vec<(Expr, Value)>) -> Self {
        match cases.len() {
            0 | 1 => cases.pop().map_or(Self::Gone, |(_, only)| only),
            _ => Self::OneOf(cases.into()),
        }
    }

    /// For one that is not a `OneOf`.
    pub fn form(&self) -> Form {
        match self {
            Self::Gone | Self::OneOf(_) => Form::Gone,
            Self::Data(_) => Form::Data,
            Self::Home(local) => Form::Home(Shape::of(local)),
            Self::Fields(variant, _) => Form::Variant(*variant),
            Self::Pointer(place) => place.form(),
        }
    }

    /// The pointer, if this is a reference to a whole node.
    pub fn as_node(&self) -> Option<&Expr> {
        match self {
            Self::Pointer(place) if let Spot::Memory(node @ Expr { op: Op::Node, .. }) = &place.spot => {
                Some(&node.args[0])
            }
            _ => None,
        }
    }
}

impl Place {
    fn form(&self) -> Form {
        let spot = match &self.spot {
            Spot::Memory(expr) => SpotForm::Memory(Shape::of(expr)),
            Spot::Slot { frame, local, path } => {
                let steps = path.iter().map(|step| match step {
                    Step::Field { variant, field } => Some((*variant, *field)),
                    Step::Index(_) => None,
                });
                SpotForm::Slot(*frame, *local, steps.collect())
            }
            Spot::Fixed(_) => SpotForm::Fixed,
        };
        let window = match self.window {
            Window::All => 0,
            Window::Array(_) => 1,
            Window::Part(..) => 2,
        };
        Form::Pointer(spot, window, self.hold)
    }
}
