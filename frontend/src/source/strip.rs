//! Removes what `cfg` turns off, and expands `cfg_attr`.

use super::{Cfg, is_word};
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

pub(super) fn strip(file: &mut syn::File, cfg: &Cfg) {
    let mut strip = Strip(cfg);
    if !strip.configure(&mut file.attrs) {
        file.items.clear();
    }
    strip.visit_file_mut(file);
}

struct Strip<'a>(&'a Cfg);

impl Strip<'_> {
    /// Applies the `cfg`s and `cfg_attr`s among `attrs`. False if their owner is off.
    fn configure(&self, attrs: &mut Vec<Attribute>) -> bool {
        let mut pending: Vec<_> = attrs.drain(..).rev().collect();
        while let Some(attr) = pending.pop() {
            if is_word(attr.path(), "cfg") {
                match attr.parse_args_with(|input: ParseStream| self.condition(input)) {
                    Ok(Some(true)) => {}
                    Ok(Some(false)) => return false,
                    Ok(None) | Err(_) => attrs.push(attr),
                }
            } else if is_word(attr.path(), "cfg_attr") {
                let parsed = attr.parse_args_with(|input: ParseStream| {
                    Ok((self.condition(input)?, Punctuated::<Meta, Token![,]>::parse_terminated(input)?))
                });
                let cosmetic = |meta: &Meta| COSMETIC.iter().any(|name| is_word(meta.path(), name));
                match parsed {
                    Ok((Some(true), metas)) => {
                        pending
                            .extend(metas.into_iter().rev().map(|meta| Attribute { meta, ..attr.clone() }));
                    }
                    Ok((Some(false), _)) => {}
                    Ok((None, metas)) if metas.iter().all(cosmetic) => {}
                    Ok((None, _)) | Err(_) => attrs.push(attr),
                }
            } else if is_word(attr.path(), "test") {
                return false;
            } else {
                attrs.push(attr);
            }
        }
        true
    }

    fn condition(&self, input: ParseStream) -> syn::Result<Option<bool>> {
        let value = self.0.evaluate(input)?;
        input.parse::<Option<Token![,]>>()?;
        Ok(value)
    }

    fn keeps(&self, node: &mut impl Attributed) -> bool {
        node.attrs().is_none_or(|attrs| self.configure(attrs))
    }

    fn filter<T: Attributed, P: Default>(&self, list: &mut Punctuated<T, P>) {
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
