//! What is left of a `#[spec]` impl.

use proc_macro2::TokenStream;
use quote::quote;
use syn::visit::{self, Visit};
use syn::{ExprStruct, ImplItem, ItemImpl, Member, Type, parse_quote};

/// Only the verifier calls a specification, and some of its fields may be read by clauses alone.
pub fn expand(mut spec: ItemImpl) -> TokenStream {
    // Its methods mirror the object's, whatever else a type with such methods would usually have.
    spec.attrs.push(parse_quote! {
        #[allow(dead_code, clippy::new_without_default, clippy::len_without_is_empty)]
    });
    for member in &mut spec.items {
        let ImplItem::Fn(function) = member else { continue };
        let mut built = BuiltFields { ty: &spec.self_ty, fields: Vec::new() };
        built.visit_block(&function.block);
        let fields = built.fields;
        if !fields.is_empty() {
            let reads = parse_quote!(let _ = |spec: &Self| { #(let _ = &raw const spec.#fields;)* };);
            function.block.stmts.insert(0, reads);
        }
    }
    quote!(#spec)
}

/// The fields that struct literals of the type `ty` name.
struct BuiltFields<'a> {
    ty: &'a Type,
    fields: Vec<Member>,
}

impl Visit<'_> for BuiltFields<'_> {
    fn visit_expr_struct(&mut self, literal: &ExprStruct) {
        let is_own_name = |ty: &syn::TypePath| {
            ty.path.segments.len() == 1 && literal.path.is_ident(&ty.path.segments[0].ident)
        };
        if literal.path.is_ident("Self") || matches!(self.ty, Type::Path(ty) if is_own_name(ty)) {
            // A field with an attribute may be configured away.
            let certain = literal.fields.iter().filter(|field| field.attrs.is_empty());
            self.fields.extend(certain.map(|field| field.member.clone()));
        }
        visit::visit_expr_struct(self, literal);
    }

    fn visit_item(&mut self, _: &syn::Item) {}
}
