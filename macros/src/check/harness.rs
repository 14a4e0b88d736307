//! `harness!`, in three hops.
//!
//! `#[object]` defines a macro with the struct's own name, so that it goes wherever the struct is
//! imported. `harness!` calls that carrier, which adds the struct's file and calls
//! `harness_from_source!`, which writes the harness.

use super::requires::evaluator_name;
use super::source::{self, Member, ObjectSource};
use crate::expand::kind_of;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Error, Expr, FnArg, GenericParam, ImplItemFn, ItemStruct, LitStr, Path, PathArguments};
use syn::{Result, Token, Type, Visibility, parenthesized};
use vislin_syntax::Kind;

pub fn carrier(object: &ItemStruct) -> TokenStream {
    // Exported macros share the crate's root, where two objects of one name must not clash.
    static CARRIERS: AtomicUsize = AtomicUsize::new(0);
    let (name, visibility) = (&object.ident, &object.vis);
    let carrier = format_ident!("__vislin_{}_{}", name, CARRIERS.fetch_add(1, Relaxed));
    let export = matches!(visibility, Visibility::Public(_)).then(|| quote!(#[macro_export]));
    let file = name.span().unwrap().local_file().and_then(|file| std::path::absolute(file).ok());
    let file = file.unwrap_or_default().display().to_string();
    quote! {
        #[doc(hidden)]
        #[allow(unused, non_local_definitions)]
        #export
        macro_rules! #carrier {
            ($($request:tt)*) => { ::vislin::__private::harness_from_source!(#file #name $($request)*) };
        }
        #[doc(hidden)]
        #[allow(unused)]
        #visibility use #carrier as #name;
    }
}

pub fn harness(input: TokenStream) -> Result<TokenStream> {
    let (carrier, _) = syn::parse2::<Request>(input.clone())?.split_object();
    Ok(quote!(#carrier!(#input)))
}

pub fn harness_from_source(input: ParseStream) -> Result<TokenStream> {
    let (file, name, request): (LitStr, Ident, Request) = (input.parse()?, input.parse()?, input.parse()?);
    let refuse =
        |why| Error::new_spanned(&request.object, format!("{why}; build this harness with `Harness::new`"));
    let source = source::read(file.value().as_ref(), &name).map_err(refuse)?;
    let new = source.functions.iter().find(|it| it.function.sig.ident == "new" && !it.is_of_trait);
    let new = new.ok_or_else(|| refuse(format!("`{name}` has no `new`")))?;

    let operations: Vec<_> =
        source.functions.iter().filter_map(|it| Some((it, level(&it.function)?))).collect();
    let is_operation = |name: &Ident| operations.iter().any(|(it, _)| it.function.sig.ident == *name);
    if let Some(unknown) = request.without.iter().find(|name| !is_operation(name)) {
        return Err(Error::new(unknown.span(), format!("`{name}` has no annotated method `{unknown}`")));
    }
    let kept = operations.iter().filter(|(it, _)| !request.without.contains(&it.function.sig.ident));
    if let Some((it, _)) = kept.clone().find(|(it, _)| !vislin_syntax::takes_shared_self(&it.function.sig)) {
        let message = format!(
            "a harness calls only methods that take `&self`; add `without({})`",
            it.function.sig.ident
        );
        return Err(Error::new_spanned(&request.object, message));
    }
    let methods = kept.map(|(function, level)| method(function, level));
    let (types, constructor) = (types(&request, &source), constructor(new, &request));
    Ok(quote!({
        #types
        #[allow(unused_mut)]
        let mut harness = #constructor;
        #(#methods)*
        harness
    }))
}

/// `Object<Args>, new(args), without(methods)`
struct Request {
    object: Path,
    new: Option<Punctuated<Expr, Token![,]>>,
    without: Vec<Ident>,
}

impl Parse for Request {
    fn parse(input: ParseStream) -> Result<Self> {
        let mut request = Self { object: input.parse()?, new: None, without: Vec::new() };
        while input.parse::<Option<Token![,]>>()?.is_some() && !input.is_empty() {
            let (option, list): (Ident, _);
            option = input.parse()?;
            parenthesized!(list in input);
            if option == "new" {
                request.new = Some(Punctuated::parse_terminated(&list)?);
            } else if option == "without" {
                request.without.extend(list.parse_terminated(Ident::parse, Token![,])?);
            } else {
                return Err(Error::new(option.span(), "expected `new(arguments)` or `without(methods)`"));
            }
        }
        Ok(request)
    }
}

impl Request {
    /// The object's path, and its generic arguments.
    fn split_object(&self) -> (Path, Vec<TokenStream>) {
        let mut path = self.object.clone();
        let args = match path.segments.last_mut().map(|last| std::mem::take(&mut last.arguments)) {
            Some(PathArguments::AngleBracketed(it)) => {
                it.args.iter().map(ToTokens::to_token_stream).collect()
            }
            _ => Vec::new(),
        };
        (path, args)
    }
}

/// Defines `__Object` and `__Spec`. The struct's generic parameters become aliases and constants, so
/// that the specification's type can stand as it was written.
fn types(request: &Request, source: &ObjectSource) -> TokenStream {
    let (object, given) = request.split_object();
    let mut given = given.into_iter();
    let (mut definitions, mut args) = (Vec::new(), Vec::new());
    for param in &source.definition.generics.params {
        let (name, definition) = match param {
            GenericParam::Type(syn::TypeParam { ident, default, .. }) => {
                let ty = given.next().or(default.as_ref().map(|it| quote!(#it))).unwrap_or(quote!(u8));
                (ident, quote!(type #ident = #ty;))
            }
            GenericParam::Const(syn::ConstParam { ident, ty, default, .. }) => {
                let value = given.next().or(default.as_ref().map(|it| quote!(#it))).unwrap_or(quote!(2));
                (ident, quote!(const #ident: #ty = #value;))
            }
            GenericParam::Lifetime(_) => {
                return quote!(::core::compile_error!("an object under test cannot borrow"););
            }
        };
        definitions.push(definition);
        args.push(name);
    }

    let mut spec = source.args.spec.path.clone();
    // Such a path is relative to the object's module, which need not be this one.
    if ["crate", "super", "self"].iter().any(|root| spec.segments[0].ident == root) {
        spec.segments = spec.segments.last().cloned().into_iter().collect();
    }
    let (root, modules) = (object.leading_colon, object.segments.iter().rev().skip(1).rev());
    let import =
        (object.segments.len() > 1).then(|| quote!(#[allow(unused_imports)] use #root #(#modules::)* *;));
    quote! {
        #import
        #(#definitions)*
        type __Object = #object<#(#args),*>;
        type __Spec = #spec;
    }
}

fn constructor(new: &Member, request: &Request) -> TokenStream {
    if let Some(args) = &request.new {
        return quote!(::vislin::check::Harness::new(|| __Object::new(#args), || __Spec::new(#args)));
    }
    let Parameters { pattern, args } = Parameters::of(&new.function);
    let is_allowed = precondition(new, &args);
    quote! {
        ::vislin::__private::sampled_harness(
            |#pattern| __Object::new(#args), |#pattern| __Spec::new(#args), |#pattern| #is_allowed,
        )
    }
}

fn method(member: &Member, level: &TokenStream) -> TokenStream {
    let (function, name) = (&member.function, &member.function.sig.ident);
    let text = syn::ext::IdentExt::unraw(name).to_string();
    let Parameters { pattern, args } = Parameters::of(function);
    let is_allowed = precondition(member, &quote!(_object, #args));
    let conditions = function.attrs.iter().filter(|attr| attr.path().is_ident("cfg"));
    quote! {
        #(#conditions)*
        ::vislin::__private::sampled_method(
            &mut harness,
            #text,
            ::vislin::check::Level::#level,
            |object, #pattern| __Object::#name(object, #args),
            |spec, #pattern| __Spec::#name(spec, #args),
            |_object, #pattern| #is_allowed,
        );
    }
}

fn level(function: &ImplItemFn) -> Option<TokenStream> {
    function.attrs.iter().find_map(|attr| match kind_of(attr)? {
        Kind::Absolute => Some(quote!(Absolute)),
        Kind::Monotonic => Some(quote!(Monotonic)),
        Kind::Basic => Some(quote!(Basic)),
        _ => None,
    })
}

fn precondition(Member { function, is_of_trait }: &Member, args: &TokenStream) -> TokenStream {
    let evaluator = evaluator_name(&function.sig.ident);
    match function.attrs.iter().any(|attr| kind_of(attr) == Some(Kind::Requires)) {
        false => quote!(::core::option::Option::Some(true)),
        true if *is_of_trait => quote!(::core::option::Option::None),
        true => quote!(__Object::#evaluator(#args)),
    }
}

/// How a closure takes one tuple of samples, and passes it on. rustc infers the types, whose names
/// need not be in scope here.
struct Parameters {
    pattern: TokenStream,
    args: TokenStream,
}

impl Parameters {
    fn of(function: &ImplItemFn) -> Self {
        let (mut names, mut types, mut args) = (Vec::new(), Vec::new(), Vec::new());
        for (index, input) in function.sig.inputs.iter().enumerate() {
            let FnArg::Typed(param) = input else { continue };
            let name = format_ident!("_{}", index, span = Span::mixed_site());
            let referent =
                if let Type::Reference(reference) = &*param.ty { Some(&*reference.elem) } else { None };
            types.push(match referent {
                Some(Type::Path(ty)) if ty.path.is_ident("str") => quote!(::std::string::String),
                Some(Type::Slice(_)) => quote!(::std::vec::Vec<_>),
                _ => quote!(_),
            });
            args.push(if referent.is_some() { quote!(&#name) } else { quote!(#name) });
            names.push(name);
        }
        Self { pattern: quote!((#(#names,)*): (#(#types,)*)), args: quote!(#(#args),*) }
    }
}
