//! Reads the arguments of std's macros as ordinary expressions.

use proc_macro2::{Punct, TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Expr, Token};

/// Those of `println!`, `assert!` or `vec!`; for `matches!`, the `match` that it stands for.
pub fn arguments(call: &syn::Macro) -> Option<Vec<Expr>> {
    if call.path.segments.last()?.ident == "matches" {
        let as_match = |input: ParseStream| {
            let (scrutinee, _, mut arm) = (input.parse::<Expr>()?, input.parse::<Token![,]>()?, Vec::new());
            arm.extend(input.parse::<TokenStream>()?);
            arm.pop_if(|last| is(last, ','));
            syn::parse2(quote::quote!(match (#scrutinee) { #(#arm)* => {} }))
        };
        return call.parse_body_with(as_match).ok().map(|choice| vec![choice]);
    }
    let comma = || Punct::new(',', proc_macro2::Spacing::Alone).into();
    let tokens = call.tokens.clone().into_iter().map(|token| if is(&token, ';') { comma() } else { token });
    let list = Punctuated::<Expr, Token![,]>::parse_terminated.parse2(tokens.collect()).ok()?;
    Some(list.into_iter().collect())
}

pub fn is(token: &TokenTree, punctuation: char) -> bool {
    matches!(token, TokenTree::Punct(it) if it.as_char() == punctuation)
}
