//! The entry point of every attribute.
//!
//! Whichever annotation of an item rustc expands first deals with all of them. So their order does
//! not matter, and the later ones need no import.

#[cfg(feature = "check")]
use crate::check::prepare_for_testing;
use crate::erase::erase;
use crate::mentions::Mentions;
use crate::{brackets, function, object, spec};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::parse::Parser;
use syn::visit::Visit;
use syn::{Attribute, Error, Item, parse_quote};
use vislin_syntax::{Annotation, Kind, Site};

pub fn expand(kind: Kind, args: TokenStream, tokens: TokenStream) -> TokenStream {
    let (name, tokens) = (quote::format_ident!("{}", kind.name()), brackets::make_visible(tokens));
    let own: Attribute = parse_quote!(#[vislin::#name(#args)]);
    let Ok(mut item @ (Item::Fn(_) | Item::Struct(_) | Item::Impl(_) | Item::Macro(_))) =
        syn::parse2(quote!(#own #tokens))
    else {
        // rustc explains a syntax error better. Anything else is a wrong place.
        let is_well_formed = syn::Block::parse_within.parse2(tokens.clone()).is_ok();
        let error = is_well_formed.then(|| kind.misplaced(&own).into_compile_error());
        return quote!(#error #tokens);
    };

    let errors = check(&item, kind);
    let erased = erase(&mut item);
    if !errors.is_empty() {
        // Keeping the plain item spares the user an error at each of its uses.
        let errors = errors.into_iter().map(Error::into_compile_error);
        return quote!(#(#errors)* #item);
    }

    let annotations: Vec<Annotation> =
        erased.iter().filter_map(|attr| Annotation::parse(kind_of(attr)?, attr).ok()).collect();
    let mentions = Mentions::new(&erased, &annotations);
    let for_testing = prepare_for_testing(&mut item, &annotations);
    let plain = match item {
        Item::Fn(item) => function::expand(item, &annotations, &mentions),
        Item::Struct(item) => object::expand(item, &annotations, &mentions),
        Item::Impl(item) => spec::expand(item),
        other => other.into_token_stream(),
    };
    quote!(#plain #for_testing)
}

#[cfg(not(feature = "check"))]
fn prepare_for_testing(_: &mut Item, _: &[Annotation]) -> Option<TokenStream> {
    None
}

pub fn kind_of(attr: &Attribute) -> Option<Kind> {
    Kind::from_path(attr.path())
}

fn check(item: &Item, kind: Kind) -> Vec<Error> {
    let mut strays = Strays(Vec::new());
    let attrs = match item {
        Item::Fn(it) => {
            return vislin_syntax::check_function(&it.attrs, &it.vis, &it.sig, &it.block, &kind_of);
        }
        Item::Struct(it) => {
            strays.visit_fields(&it.fields);
            &it.attrs
        }
        Item::Impl(it) => {
            // On any other `impl`, the annotations of the methods are in their right place.
            if kind == Kind::Spec {
                it.items.iter().for_each(|member| strays.visit_impl_item(member));
            }
            &it.attrs
        }
        Item::Macro(it) => &it.attrs,
        _ => return Vec::new(),
    };
    let mut errors = check_header(attrs, Site::of_item(item));
    errors.extend(strays.0);
    errors
}

/// The annotations on a struct, an `impl` or a macro call.
fn check_header(attrs: &[Attribute], site: Site) -> Vec<Error> {
    let mut seen = Vec::new();
    let mut check = |kind: Kind, attr| {
        Annotation::parse(kind, attr)?;
        kind.check_site(site, attr)?;
        match kind {
            Kind::Invariant => Ok(()),
            _ if seen.contains(&kind) => Err(Error::new_spanned(attr, format!("`{kind}` is given twice"))),
            _ => {
                seen.push(kind);
                Ok(())
            }
        }
    };
    attrs.iter().filter_map(|attr| check(kind_of(attr)?, attr).err()).collect()
}

/// Finds annotations in a part of an item that may hold none.
struct Strays(Vec<Error>);

impl Visit<'_> for Strays {
    fn visit_attribute(&mut self, attr: &Attribute) {
        if let Some(kind) = kind_of(attr) {
            let message = format!("`{kind}` cannot stand on a field or inside a specification");
            self.0.push(Error::new_spanned(attr, message));
        }
    }
}
