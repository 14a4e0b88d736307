//! Removes what `cfg` turns off, and expands `cfg_attr`.

use super::cfg::Reader;
use super::{Cfg, is_word};
use std::any::TypeId;
use syn::parse::ParseStream;
use syn::punctuated::Punctuated;
use syn::visit_mut::{self, VisitMut};
use syn::{Attribute, Expr, Meta, Token};

/// Attributes that change nothing that a proof is about, so it does not matter whether they apply.
const COSMETIC: &[&str] = &[
    "allow",
    "cold",
    "deny",
    "deprecated",
    "doc",
    "expect",
    "feature",
    "forbid",
    "inline",
    "must_use",
    "no_std",
    "track_caller",
    "warn",
];

/// The first `cfg` or `cfg_attr` here. Any that is left in a [`super::Crate`] could not be evaluated.
pub fn undecided(attrs: &[Attribute]) -> Option<&Attribute> {
    attrs.iter().find(|attr| is_word(attr.path(), "cfg") || is_word(attr.path(), "cfg_attr"))
}

/// Takes the place of a `cfg` that only vislin turns on. It means nothing to the other phases.
fn never_ships() -> Meta {
    syn::parse_quote!(allow(never_ships))
}

pub(super) fn is_only_for_vislin(attrs: &[Attribute]) -> bool {
    let is_mark =
        |list: &syn::MetaList| is_word(&list.path, "allow") && list.tokens.to_string() == "never_ships";
    attrs.iter().any(|attr| attr.meta.require_list().is_ok_and(is_mark))
}

pub(super) fn strip(file: &mut syn::File, cfg: &Cfg) {
    let mut strip = Strip(cfg);
    if !strip.configure(&mut file.attrs, true) {
        file.items.clear();
    }
    strip.visit_file_mut(file);
}

pub(super) fn strip_impl(block: &mut syn::ItemImpl, cfg: &Cfg) {
    Strip(cfg).visit_item_impl_mut(block);
}

struct Strip<'a>(&'a Cfg);

/// The value of a predicate.
#[derive(Clone, Copy)]
enum Truth {
    On,
    Off,
    /// It is on only because `vislin` is. That may add annotations and items, and change nothing that ships.
    ForVislin,
    Unknown,
}

impl Strip<'_> {
    /// Applies the `cfg`s and `cfg_attr`s among `attrs`. False if their owner is off.
    fn configure(&self, attrs: &mut Vec<Attribute>, is_item: bool) -> bool {
        let mut pending: Vec<_> = attrs.drain(..).rev().collect();
        while let Some(attr) = pending.pop() {
            if is_word(attr.path(), "cfg") {
                match attr.parse_args_with(|input: ParseStream| self.condition(input)) {
                    Ok(Truth::On) => {}
                    Ok(Truth::ForVislin) if is_item => attrs.push(Attribute { meta: never_ships(), ..attr }),
                    Ok(Truth::Off) => return false,
                    _ => attrs.push(attr),
                }
            } else if is_word(attr.path(), "cfg_attr") {
                let parsed = attr.parse_args_with(|input: ParseStream| {
                    Ok((self.condition(input)?, Punctuated::<Meta, Token![,]>::parse_terminated(input)?))
                });
                let cosmetic = |meta: &Meta| COSMETIC.iter().any(|name| is_word(meta.path(), name));
                let is_ours =
                    |meta: &Meta| cosmetic(meta) || vislin_syntax::Kind::from_path(meta.path()).is_some();
                match parsed {
                    Ok((Truth::Off, _)) => {}
                    Ok((Truth::Unknown, metas)) if metas.iter().all(cosmetic) => {}
                    Ok((truth, metas))
                        if matches!(truth, Truth::On)
                            || matches!(truth, Truth::ForVislin) && metas.iter().all(is_ours) =>
                    {
                        pending
                            .extend(metas.into_iter().rev().map(|meta| Attribute { meta, ..attr.clone() }));
                    }
                    _ => attrs.push(attr),
                }
            } else if is_word(attr.path(), "test") {
                return false;
            } else {
                attrs.push(attr);
            }
        }
        true
    }

    fn condition(&self, input: ParseStream) -> syn::Result<Truth> {
        let shipped = self.0.evaluate(&input.fork(), Reader::Rustc)?;
        let ours = self.0.evaluate(input, Reader::Vislin)?;
        input.parse::<Option<Token![,]>>()?;
        Ok(match (shipped, ours) {
            (Some(true), Some(true)) => Truth::On,
            (Some(false), Some(false)) => Truth::Off,
            (Some(false), Some(true)) => Truth::ForVislin,
            _ => Truth::Unknown,
        })
    }

    fn keeps<T: Attributed + 'static>(&self, node: &mut T) -> bool {
        let is_item = TypeId::of::<T>() == TypeId::of::<syn::Item>();
        node.attrs().is_none_or(|attrs| self.configure(attrs, is_item))
    }

    fn filter<T: Attributed + 'static, P: Default>(&self, list: &mut Punctuated<T, P>) {
        let pairs = std::mem::take(list).into_pairs();
        *list = pairs.filter_map(|mut pair| self.keeps(pair.value_mut()).then_some(pair)).collect();
    }
}

/// Each line names a visitor method, its node, and the list in it whose members `cfg` can remove.
macro_rules! filter_lists {
    ($($visit:ident($node:ident).$list:ident: $kind:ident;)*) => {$(
        fn $visit(&mut self, node: &mut syn::$node) {
            filter_lists!(@$kind self, node.$list);
            visit_mut::$visit(self, node);
        }
    )*};
    (@Vec $strip:ident, $list:expr) => { $list.retain_mut(|member| $strip.keeps(member)) };
    (@Punctuated $strip:ident, $list:expr) => { $strip.filter(&mut $list) };
}

impl VisitMut for Strip<'_> {
    filter_lists! {
        visit_file_mut(File).items: Vec;
        visit_item_impl_mut(ItemImpl).items: Vec;
        visit_item_trait_mut(ItemTrait).items: Vec;
        visit_item_foreign_mod_mut(ItemForeignMod).items: Vec;
        visit_block_mut(Block).stmts: Vec;
        visit_expr_match_mut(ExprMatch).arms: Vec;
        visit_item_enum_mut(ItemEnum).variants: Punctuated;
        visit_fields_named_mut(FieldsNamed).named: Punctuated;
        visit_fields_unnamed_mut(FieldsUnnamed).unnamed: Punctuated;
        visit_signature_mut(Signature).inputs: Punctuated;
        visit_generics_mut(Generics).params: Punctuated;
        visit_expr_struct_mut(ExprStruct).fields: Punctuated;
        visit_pat_struct_mut(PatStruct).fields: Punctuated;
        visit_expr_array_mut(ExprArray).elems: Punctuated;
        visit_expr_tuple_mut(ExprTuple).elems: Punctuated;
        visit_expr_call_mut(ExprCall).args: Punctuated;
        visit_expr_method_call_mut(ExprMethodCall).args: Punctuated;
    }

    fn visit_item_mod_mut(&mut self, module: &mut syn::ItemMod) {
        if let Some((_, items)) = &mut module.content {
            items.retain_mut(|item| self.keeps(item));
        }
        visit_mut::visit_item_mod_mut(self, module);
    }
}

trait Attributed {
    fn attrs(&mut self) -> Option<&mut Vec<Attribute>>;
}

macro_rules! attributed {
    ($($node:ident),*) => {$(
        impl Attributed for syn::$node {
            fn attrs(&mut self) -> Option<&mut Vec<Attribute>> {
                Some(&mut self.attrs)
            }
        }
    )*};
    ($node:ident: $($variant:ident)*) => {
        impl Attributed for syn::$node {
            fn attrs(&mut self) -> Option<&mut Vec<Attribute>> {
                #[allow(unreachable_patterns)]
                match self {
                    $(Self::$variant(node) => Some(&mut node.attrs),)*
                    _ => None,
                }
            }
        }
    };
}

attributed!(Arm, Field, FieldPat, FieldValue, Variant);
attributed!(FnArg: Receiver Typed);
attributed!(GenericParam: Const Lifetime Type);
attributed!(ForeignItem: Fn Macro Static Type);
attributed!(ImplItem: Const Fn Macro Type);
attributed!(TraitItem: Const Fn Macro Type);
attributed!(Item: Const Enum ExternCrate Fn ForeignMod Impl Macro Mod Static Struct Trait TraitAlias Type Union Use);
attributed!(Expr: Array Assign Async Await Binary Block Break Call Cast Closure Const Continue Field ForLoop Group
    If Index Infer Let Lit Loop Macro Match MethodCall Paren Path Range RawAddr Reference Repeat Return Struct Try
    TryBlock Tuple Unary Unsafe While Yield);

impl Attributed for syn::Stmt {
    fn attrs(&mut self) -> Option<&mut Vec<Attribute>> {
        match self {
            Self::Local(local) => Some(&mut local.attrs),
            Self::Item(item) => item.attrs(),
            Self::Macro(call) => Some(&mut call.attrs),
            Self::Expr(expr, _) => leftmost(expr).attrs(),
        }
    }
}

/// syn hangs the attributes of a statement such as `a = b` on `a`.
fn leftmost(expr: &mut Expr) -> &mut Expr {
    match expr {
        Expr::Assign(assign) => leftmost(&mut assign.left),
        Expr::Binary(binary) => leftmost(&mut binary.left),
        Expr::Cast(cast) => leftmost(&mut cast.expr),
        _ => expr,
    }
}
