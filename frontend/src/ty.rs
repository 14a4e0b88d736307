//! Rust's types, as far as the subset has them. There are no lifetimes.

use crate::limits;
use crate::names::ItemId;
use std::rc::Rc;
use vislin_model::IntType;

/// An item of the user's crate, or of the library.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DefId {
    pub is_library: bool,
    pub item: ItemId,
}

/// A type constructor and its arguments. A const argument counts as a type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Ty {
    pub head: Head,
    pub args: Args,
    /// How many constructors it has in all.
    size: u32,
}

pub type Args = Rc<[Ty]>;

/// Each comment starts with the arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    /// Yet to be inferred.
    Var(usize),
    /// The type of something whose error has been reported. It fits everywhere, so that one mistake is one error.
    Error,
    /// Outside the subset, for the reason with this number. That is an error only if verified code uses it.
    Refused(usize),
    /// Past [`limits::TYPE_SIZE`].
    TooLarge,
    Never,
    Bool,
    Int(Int),
    Str,
    Const(i128),
    /// The generic parameter of this item at this position.
    Param(DefId, usize),
    /// The same for the object, whose parameters are never substituted.
    Abstract(DefId, usize),
    /// `[fields..]`
    Tuple,
    /// `[target]`
    Ref(Mutability),
    /// `[target]`
    RawPtr(Mutability),
    /// `[element]`
    Slice,
    /// `[element, length]`
    Array,
    /// `[generics..]`: a struct or an enum.
    Adt(DefId),
    /// `[generics..]`
    Function(DefId),
    /// `[generics..]`: a tuple struct or a tuple variant, as a function.
    Constructor(DefId, usize),
    /// `[parameters as a tuple, result, the function's generics..]`: a closure in this function.
    Closure(DefId, usize),
    /// `[generics..]`: an `impl Trait` in this function's result.
    Hidden(DefId, usize),
    /// `[the trait's generics.., its own..]`: an associated type, by its declaration.
    Associated(DefId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Mutability {
    Shared,
    Mutable,
}

/// An integer type. To Rust `usize` is not `u64`, though the model holds them alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Int {
    pub range: IntType,
    is_size: bool,
}

/// `args[0]: Trait<args[1..]>`
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TraitRef {
    pub def: DefId,
    pub args: Args,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Predicate {
    Holds(TraitRef),
    /// An associated type, and what it is.
    Equals(Ty, Ty),
}

impl DefId {
    pub fn user(item: ItemId) -> Self {
        Self { is_library: false, item }
    }
}

impl Mutability {
    pub fn when(is_mutable: bool) -> Self {
        if is_mutable { Self::Mutable } else { Self::Shared }
    }
}

impl Int {
    pub const U8: Self = Self::sized(IntType::Unsigned(8));
    pub const I32: Self = Self::sized(IntType::Signed(32));
    pub const USIZE: Self = Self { range: IntType::Unsigned(64), is_size: true };
    pub const ISIZE: Self = Self { range: IntType::Signed(64), is_size: true };
    /// The integers of clauses, and of the library's own sums.
    pub const UNBOUNDED: Self = Self::sized(IntType::Unbounded);

    const fn sized(range: IntType) -> Self {
        Self { range, is_size: false }
    }

    pub fn all() -> impl Iterator<Item = Self> {
        let sized =
            [8, 16, 32, 64].into_iter().flat_map(|bits| [IntType::Unsigned(bits), IntType::Signed(bits)]);
        sized.map(Self::sized).chain([Self::USIZE, Self::ISIZE])
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|int| int.name() == name)
    }

    pub fn name(self) -> String {
        let width = |bits: u32| if self.is_size { "size".to_owned() } else { bits.to_string() };
        match self.range {
            IntType::Unsigned(bits) => format!("u{}", width(bits)),
            IntType::Signed(bits) => format!("i{}", width(bits)),
            IntType::Unbounded => "{integer}".to_owned(),
        }
    }

    /// Whether std has `From<Self> for wider`. It counts on only 16 bits in a `usize`.
    pub fn converts_to(self, wider: Self) -> bool {
        let least = match wider {
            Self::USIZE => IntType::Unsigned(16),
            Self::ISIZE => IntType::Signed(16),
            _ => wider.range,
        };
        self != wider && !self.is_size && is_within(self.range, least)
    }
}

/// Whether each value of `inner` is one of `outer`.
pub fn is_within(inner: IntType, outer: IntType) -> bool {
    matches!((inner.bounds(), outer.bounds()), (Some(inner), Some(outer)) if outer.0 <= inner.0 && inner.1 <= outer.1)
}

impl Head {
    pub fn of(self, args: impl IntoIterator<Item = Ty>) -> Ty {
        let (mut size, mut all) = (1, Vec::new());
        for arg in args {
            size += arg.size;
            // Stopping at once keeps a walk over a type that doubles at each level short.
            if arg.head == Self::TooLarge || size > limits::TYPE_SIZE {
                return Self::TooLarge.into();
            }
            all.push(arg);
        }
        Ty { head: self, args: all.into(), size }
    }

    pub fn with(self, args: &[Ty]) -> Ty {
        self.of(args.iter().cloned())
    }

    pub fn is_reference(self) -> bool {
        matches!(self, Self::Ref(_))
    }
}

impl From<Head> for Ty {
    fn from(head: Head) -> Self {
        Self { head, args: Rc::default(), size: 1 }
    }
}

impl From<Int> for Ty {
    fn from(int: Int) -> Self {
        Head::Int(int).into()
    }
}

impl Ty {
    pub fn unit() -> Self {
        Head::Tuple.into()
    }

    pub fn bool() -> Self {
        Head::Bool.into()
    }

    pub fn usize() -> Self {
        Int::USIZE.into()
    }

    pub fn error() -> Self {
        Head::Error.into()
    }

    pub fn borrowed(&self, mutability: Mutability) -> Self {
        Head::Ref(mutability).of([self.clone()])
    }

    pub fn arg(&self, position: usize) -> Ty {
        self.args.get(position).cloned().unwrap_or_else(Self::error)
    }

    /// Whether it is an integer or a `bool`.
    pub fn is_scalar(&self) -> bool {
        matches!(self.head, Head::Int(_) | Head::Bool)
    }

    pub fn map_args(&self, change: impl FnMut(&Ty) -> Ty) -> Ty {
        if self.args.is_empty() { self.clone() } else { self.head.of(self.args.iter().map(change)) }
    }

    /// Whether the head of this type, or of any inside it, passes `test`.
    pub fn mentions(&self, test: &impl Fn(Head) -> bool) -> bool {
        test(self.head) || self.args.iter().any(|arg| arg.mentions(test))
    }

    /// Puts `args` in place of the generic parameters.
    pub fn substitute(&self, args: &[Ty]) -> Ty {
        match self.head {
            Head::Param(_, position) => args.get(position).cloned().unwrap_or_else(Self::error),
            _ => self.map_args(|arg| arg.substitute(args)),
        }
    }
}

impl TraitRef {
    pub fn new(def: DefId, args: impl IntoIterator<Item = Ty>) -> Self {
        Self { def, args: args.into_iter().collect() }
    }

    pub fn map(&self, change: impl FnMut(&Ty) -> Ty) -> Self {
        Self::new(self.def, self.args.iter().map(change))
    }
}

impl Predicate {
    pub fn map(&self, mut change: impl FnMut(&Ty) -> Ty) -> Self {
        match self {
            Self::Holds(holds) => Self::Holds(holds.map(change)),
            Self::Equals(associated, ty) => Self::Equals(associated.map_args(&mut change), change(ty)),
        }
    }

    pub fn substitute(&self, args: &[Ty]) -> Self {
        self.map(|ty| ty.substitute(args))
    }

    /// The trait's arguments, of which the first is the type that it is about.
    pub fn args(&self) -> &[Ty] {
        match self {
            Self::Holds(holds) => &holds.args,
            Self::Equals(associated, _) => &associated.args,
        }
    }
}
