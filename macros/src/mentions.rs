//! Keeps rustc from calling something unused when only an annotation used it.
//!
//! A clause is not Rust that compiles, so it cannot simply stay in dead code. What stays must build
//! whether a name turns out to be an import, a local, or a word of the clause language.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use std::collections::BTreeSet;
use syn::ext::IdentExt;
use syn::visit::{self, Visit};
use syn::{Attribute, Expr, ExprCall, ExprMethodCall};
use vislin_syntax::Annotation;

#[derive(Default)]
pub struct Mentions {
    /// Each name that could resolve in the item's scope, those of the annotations themselves included.
    names: BTreeSet<String>,
    /// The calls of the object's own functions.
    calls: Vec<OwnCall>,
}

struct OwnCall {
    /// `self.name` or `Self::name`
    callee: TokenStream,
    args: Vec<Expr>,
}

impl Mentions {
    pub fn new(erased: &[Attribute], annotations: &[Annotation]) -> Self {
        let mut mentions = Self::default();
        let bare_names = erased.iter().filter_map(|attr| attr.path().get_ident());
        mentions.names.extend(bare_names.map(Ident::to_string));
        for annotation in annotations {
            if let Annotation::Object(args) = annotation {
                mentions.add_names(args.spec.to_token_stream());
            } else if let Some(clause) = annotation.clause() {
                mentions.add_names(clause.to_token_stream());
                mentions.visit_expr(clause);
            }
        }
        mentions
    }

    /// Goes by tokens, so as to see into macro calls too. A name too many does no harm.
    fn add_names(&mut self, tokens: TokenStream) {
        for token in tokens {
            match token {
                TokenTree::Group(group) => self.add_names(group.stream()),
                TokenTree::Ident(name) if syn::parse2::<Ident>(name.to_token_stream()).is_ok() => {
                    // `$crate` is an identifier to a macro, but cannot be defined.
                    self.names.extend(Some(name.unraw().to_string()).filter(|name| name != "$crate"));
                }
                _ => {}
            }
        }
    }

    pub fn has_name(&self, name: &Ident) -> bool {
        self.names.contains(&name.unraw().to_string())
    }

    /// An item that uses whatever the enclosing module has by these names.
    ///
    /// `use self::x` imports `x` from each namespace that has it, and fails only if none does. So a
    /// dummy type lets it reach for a value or a macro, and a dummy function for a type.
    pub fn use_names(&self) -> Option<TokenStream> {
        let names: Vec<_> = self.names.iter().map(|name| Ident::new_raw(name, Span::call_site())).collect();
        (!names.is_empty()).then(|| {
            quote! {
                #[allow(unused, nonstandard_style, deprecated)]
                const _: () = {
                    mod __vislin_values { use super::*; #(enum #names {} use self::#names as _;)* }
                    mod __vislin_types { use super::*; #(fn #names() {} use self::#names as _;)* }
                };
            }
        })
    }

    /// Statements, for a method's body, that use the object's functions and never run.
    ///
    /// A function that takes a reference or a closure is often generic, and its type could not be
    /// inferred here. Such calls are left out; `is_reference` says which variables hold one.
    pub fn use_calls(&self, is_reference: impl Fn(&Ident) -> bool) -> Option<TokenStream> {
        let is_plain = |arg: &Expr| match arg {
            Expr::Reference(_) | Expr::Closure(_) => false,
            Expr::Path(path) => !path.path.get_ident().is_some_and(&is_reference),
            _ => true,
        };
        let calls = self.calls.iter().filter(|call| call.args.iter().all(is_plain));
        let calls: Vec<_> = calls
            .map(|OwnCall { callee, args }| {
                let args = args.iter().map(|_| quote!(::core::unreachable!()));
                quote!(if false { let _ = #callee(#(#args),*); })
            })
            .collect();
        (!calls.is_empty()).then(|| quote!(#[allow(unused, clippy::all)] let () = { #(#calls)* };))
    }
}

impl Visit<'_> for Mentions {
    fn visit_expr_method_call(&mut self, call: &ExprMethodCall) {
        let ExprMethodCall { receiver, method, turbofish, args, .. } = call;
        if matches!(&**receiver, Expr::Path(path) if path.path.is_ident("self")) {
            let callee = quote!(#receiver.#method #turbofish);
            self.calls.push(OwnCall { callee, args: args.iter().cloned().collect() });
        }
        visit::visit_expr_method_call(self, call);
    }

    fn visit_expr_call(&mut self, call: &ExprCall) {
        if matches!(&*call.func, Expr::Path(it) if it.qself.is_none() && it.path.segments[0].ident == "Self")
        {
            let callee = call.func.to_token_stream();
            self.calls.push(OwnCall { callee, args: call.args.iter().cloned().collect() });
        }
        visit::visit_expr_call(self, call);
    }
}
