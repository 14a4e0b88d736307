//! The generic parameters of an item, and the signatures of functions and constants.

use super::Defs;
use crate::names::ItemKind;
use crate::source::name_of;
use crate::ty::{Args, DefId, Head, Ty};
use std::rc::Rc;
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};

pub(super) type Bounds = Punctuated<syn::TypeParamBound, syn::Token![+]>;

/// An item's parameters come after those of its impl or trait. A trait's first is `Self`.
#[derive(Default)]
pub struct Generics<'a> {
    pub params: Vec<Parameter<'a>>,
    /// How many belong to its impl or trait.
    pub inherited: usize,
    /// Each `impl Trait` or `dyn Trait` in a function's result.
    pub hidden: Vec<&'a Bounds>,
}

#[derive(Clone)]
pub struct Parameter<'a> {
    pub name: String,
    /// The parameter, as a type.
    pub ty: Ty,
    pub kind: ParameterKind<'a>,
}

#[derive(Clone, Copy)]
pub enum ParameterKind<'a> {
    Type {
        default: Option<&'a syn::Type>,
    },
    Const(&'a syn::ConstParam),
    /// An `impl Trait` among a function's parameters. Each call is inlined, so a `dyn Trait` there is one too.
    Anonymous(&'a Bounds),
}

/// A constant's has no parameters.
pub struct Signature {
    pub inputs: Vec<Ty>,
    pub output: Ty,
}

impl Generics<'_> {
    /// The arguments that leave each parameter as it is.
    pub fn identity(&self) -> Args {
        self.params.iter().map(|param| param.ty.clone()).collect()
    }
}

impl Parameter<'_> {
    pub fn is_const(&self) -> bool {
        matches!(self.kind, ParameterKind::Const(_))
    }
}

fn anonymous_types<'a>(types: impl IntoIterator<Item = &'a syn::Type>) -> Vec<&'a Bounds> {
    struct Finder<'a>(Vec<&'a Bounds>);
    impl<'a> Visit<'a> for Finder<'a> {
        fn visit_type(&mut self, ty: &'a syn::Type) {
            if let syn::Type::ImplTrait(syn::TypeImplTrait { bounds, .. })
            | syn::Type::TraitObject(syn::TypeTraitObject { bounds, .. }) = ty
            {
                self.0.push(bounds);
            }
            visit::visit_type(self, ty);
        }
    }
    let mut finder = Finder(Vec::new());
    types.into_iter().for_each(|ty| finder.visit_type(ty));
    finder.0
}

fn input_types(signature: &syn::Signature) -> impl Iterator<Item = &syn::Type> {
    signature.inputs.iter().map(|input| match input {
        syn::FnArg::Receiver(receiver) => &*receiver.ty,
        syn::FnArg::Typed(typed) => &*typed.ty,
    })
}

impl<'a> Defs<'a> {
    /// What stands between the item's own `<` and `>`, with its `where` clause.
    pub(super) fn written_generics(&self, def: DefId) -> Option<&'a syn::Generics> {
        Some(match self.item(def).kind {
            ItemKind::Struct(it) => &it.generics,
            ItemKind::Enum(it) => &it.generics,
            ItemKind::Trait(it) => &it.generics,
            ItemKind::Impl(it) => &it.generics,
            ItemKind::Alias(generics, _) => generics,
            ItemKind::RequiredType(it) => &it.generics,
            ItemKind::Fn(function) => &function.sig.generics,
            _ => return None,
        })
    }

    pub fn generics(&self, def: DefId) -> Rc<Generics<'a>> {
        self.generics.get(&def, || {
            let mut params =
                self.container(def).map(|it| self.generics(it).params.clone()).unwrap_or_default();
            let (inherited, mut hidden) = (params.len(), Vec::new());
            let mut add = |name: String, kind| {
                params.push(Parameter { name, ty: Head::Param(def, params.len()).into(), kind });
            };
            if self.is_trait(def) {
                add("Self".to_owned(), ParameterKind::Type { default: None });
            }
            for param in self.written_generics(def).iter().flat_map(|generics| &generics.params) {
                match param {
                    syn::GenericParam::Type(it) => {
                        add(name_of(&it.ident), ParameterKind::Type { default: it.default.as_ref() });
                    }
                    syn::GenericParam::Const(it) => add(name_of(&it.ident), ParameterKind::Const(it)),
                    syn::GenericParam::Lifetime(_) => {}
                }
            }
            if let ItemKind::Fn(function) = self.item(def).kind {
                for bounds in anonymous_types(input_types(function.sig)) {
                    add("impl Trait".to_owned(), ParameterKind::Anonymous(bounds));
                }
                if let syn::ReturnType::Type(_, result) = &function.sig.output {
                    hidden = anonymous_types([&**result]);
                }
            }
            Rc::new(Generics { params, inherited, hidden })
        })
    }

    pub fn signature(&self, def: DefId) -> Rc<Signature> {
        self.signatures.get(&def, || {
            let mut reader = self.reader(self.site(def));
            Rc::new(match self.item(def).kind {
                ItemKind::Fn(function) => Signature {
                    inputs: input_types(function.sig).map(|ty| reader.ty(ty)).collect(),
                    output: reader.result(&function.sig.output),
                },
                ItemKind::Const(ty, _) | ItemKind::RequiredConst(ty) => {
                    Signature { inputs: Vec::new(), output: reader.ty(ty) }
                }
                _ => Signature { inputs: Vec::new(), output: Ty::error() },
            })
        })
    }

    /// Whether `def` is a function that takes `self`.
    pub fn is_method(&self, def: DefId) -> bool {
        matches!(self.item(def).kind, ItemKind::Fn(function) if function.sig.receiver().is_some())
    }
}
