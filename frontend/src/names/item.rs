//! The things that a crate declares.

use super::ScopeId;
use vislin_model::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ItemId(pub(super) usize);

impl ItemId {
    /// Its position in [`super::Names::items`].
    pub fn index(self) -> usize {
        self.0
    }
}

pub struct Item<'a> {
    /// Without `r#`. It is empty for an impl, a macro call and the crate's root.
    pub name: String,
    /// Its name; for an impl its self type, and for a macro call the macro's path.
    pub span: Span,
    pub kind: ItemKind<'a>,
    pub attrs: &'a [syn::Attribute],
    /// Where the paths in it are resolved. It holds the item's generic parameters.
    pub scope: ScopeId,
    /// The item that it is written in: a module, impl, trait or function. Only the root has none.
    pub parent: Option<ItemId>,
    /// The items whose parent this is.
    pub children: Vec<ItemId>,
    /// The module inside which it can be named, or `None` if it is `pub`.
    pub visible_in: Option<ScopeId>,
    /// A `cfg` that could not be evaluated, on it or on an item around it.
    pub undecided: Option<Span>,
}

impl Item<'_> {
    pub fn is_function(&self, name: &str) -> bool {
        matches!(self.kind, ItemKind::Fn(_)) && self.name == name
    }
}

#[derive(Clone, Copy)]
pub enum ItemKind<'a> {
    /// [`Item::scope`] is its inside.
    Module,
    Struct(&'a syn::ItemStruct),
    Enum(&'a syn::ItemEnum),
    Union(&'a syn::ItemUnion),
    /// `type A = B;`, free or associated.
    Alias(&'a syn::Generics, &'a syn::Type),
    /// Free or associated: its type and value.
    Const(&'a syn::Type, &'a syn::Expr),
    /// A trait's constant with no default: its type.
    RequiredConst(&'a syn::Type),
    /// A trait's associated type.
    RequiredType(&'a syn::TraitItemType),
    Static(&'a syn::ItemStatic),
    /// Free or associated.
    Fn(Function<'a>),
    Trait(&'a syn::ItemTrait),
    Impl(&'a syn::ItemImpl),
    MacroRules(&'a syn::Macro),
    /// A macro call where an item or an associated item could be.
    MacroCall(&'a syn::Macro),
    /// A declaration with nothing to look into, such as one in an `extern` block.
    Opaque,
}

#[derive(Clone, Copy)]
pub struct Function<'a> {
    pub sig: &'a syn::Signature,
    /// A trait's method may have none.
    pub body: Option<&'a syn::Block>,
}
