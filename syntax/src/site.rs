//! Which annotation may stand where.

use crate::Kind;
use syn::{Attribute, Error, Expr, Item, Result, ReturnType, Signature, Type, Visibility};

/// What an attribute stands on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Site {
    /// An `impl` of no trait.
    InherentImpl,
    Struct,
    /// A call of a macro, among items.
    MacroCall,
    /// A function that takes `self`.
    Method {
        public: bool,
    },
    /// A function that takes no `self`, and is called `new` or may return the object.
    Constructor {
        /// It is not `new`, and no other module can call it.
        may_be_helper: bool,
    },
    /// Any other function.
    Function {
        public: bool,
    },
    /// A statement or a tail expression, be it a loop, an `if` or a `return`.
    Statement,
    /// A loop inside a larger expression.
    Loop,
    /// An `if` or a `return` inside a larger expression, or a match arm.
    Branch,
    Other,
}

impl Site {
    pub fn of_item(item: &Item) -> Self {
        match item {
            Item::Impl(block) if block.trait_.is_none() => Self::InherentImpl,
            Item::Struct(_) => Self::Struct,
            Item::Macro(call) if call.ident.is_none() => Self::MacroCall,
            Item::Fn(function) => Self::of_function(&function.vis, &function.sig),
            _ => Self::Other,
        }
    }

    pub fn of_function(visibility: &Visibility, signature: &Signature) -> Self {
        let public = !matches!(visibility, Visibility::Inherited);
        match signature.receiver() {
            Some(_) => Self::Method { public },
            None if signature.ident == "new" => Self::Constructor { may_be_helper: false },
            None if may_return_object(signature) => Self::Constructor { may_be_helper: !public },
            None => Self::Function { public },
        }
    }

    /// For an expression that is not a statement by itself.
    pub fn of_operand(expr: &Expr) -> Self {
        match expr {
            Expr::Loop(_) | Expr::While(_) | Expr::ForLoop(_) => Self::Loop,
            Expr::If(_) | Expr::Return(_) => Self::Branch,
            _ => Self::Other,
        }
    }
}

/// A macro does not see the impl around a function, and so knows only that a struct's name has a capital.
fn may_return_object(signature: &Signature) -> bool {
    let ReturnType::Type(_, result) = &signature.output else { return false };
    let is_struct = |ty: &Type| {
        let last = if let Type::Path(ty) = ty { ty.path.segments.last() } else { None };
        last.is_some_and(|last| last.ident.to_string().starts_with(char::is_uppercase))
    };
    is_struct(result) || matches!(&**result, Type::Tuple(handles) if handles.elems.iter().any(is_struct))
}

impl Kind {
    pub fn may_stand_on(self, site: Site) -> bool {
        match self {
            Self::Spec => site == Site::InherentImpl,
            Self::Object => site == Site::Struct,
            Self::Absolute | Self::Monotonic | Self::Basic => matches!(site, Site::Method { .. }),
            Self::Requires => matches!(site, Site::Method { .. } | Site::Constructor { .. }),
            Self::Helper => matches!(
                site,
                Site::Method { public: false }
                    | Site::Function { public: false }
                    | Site::Constructor { may_be_helper: true }
            ),
            Self::Invariant => matches!(site, Site::Struct | Site::Statement | Site::Loop),
            Self::Lin => matches!(site, Site::Statement | Site::Branch),
            Self::Vis => site == Site::Statement,
            Self::Unverified => {
                matches!(
                    site,
                    Site::Method { .. } | Site::Function { .. } | Site::Constructor { .. } | Site::MacroCall
                )
            }
        }
    }

    /// Fails, pointing at `attr`, unless this annotation may stand on `site`.
    pub fn check_site(self, site: Site, attr: &Attribute) -> Result<()> {
        if self.may_stand_on(site) { Ok(()) } else { Err(self.misplaced(attr)) }
    }

    /// The error that says where this annotation belongs.
    pub fn misplaced(self, attr: &Attribute) -> Error {
        let place = match self {
            Self::Spec => "the specification's own `impl` block",
            Self::Object => "a struct",
            Self::Absolute | Self::Monotonic | Self::Basic => "a method",
            Self::Requires => "a constructor, or on a method marked `#[absolute]` or `#[monotonic]`",
            Self::Helper => "a private function",
            Self::Invariant => "an `#[object]` struct or one of its handles, or on a loop or a statement",
            Self::Lin => "a statement, a tail expression, a `return`, an `if` or a match arm",
            Self::Vis => "a statement",
            Self::Unverified => "a function, or on a macro call among items",
        };
        let within = match self {
            Self::Invariant | Self::Lin | Self::Vis => {
                " in a function marked `#[absolute]`, `#[monotonic]` or `#[helper]`"
            }
            _ => "",
        };
        Error::new_spanned(attr, format!("`{self}` belongs on {place}{within}"))
    }
}
