//! Keeps an expression whole that a `macro_rules!` has put into the item.
//!
//! It comes in invisible brackets, which rustc ignores in what an attribute gives back. With `1 + 1` for `$e`,
//! `2 * $e` would then be 3.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use syn::Expr;

pub fn make_visible(tokens: TokenStream) -> TokenStream {
    let rewrite = |token| match token {
        TokenTree::Group(group) => {
            let (delimiter, span) = match group.delimiter() {
                // No lint speaks of the brackets that a macro writes.
                Delimiter::None if has_operator(&group) => {
                    (Delimiter::Parenthesis, Span::mixed_site().located_at(group.span()))
                }
                _ if !has_invisible(&group) => return group.into(),
                own => (own, group.span()),
            };
            let mut group = Group::new(delimiter, make_visible(group.stream()));
            group.set_span(span);
            group.into()
        }
        other => other,
    };
    tokens.into_iter().map(rewrite).collect()
}

fn has_invisible(group: &Group) -> bool {
    group.delimiter() == Delimiter::None
        || group
            .stream()
            .into_iter()
            .any(|token| matches!(token, TokenTree::Group(inner) if has_invisible(&inner)))
}

/// A type or a pattern may pass too, and means the same in brackets.
fn has_operator(group: &Group) -> bool {
    use Expr::{Binary, Cast, Closure, Lit, Range, RawAddr, Reference, Unary};
    match syn::parse2(group.stream()) {
        Ok(Binary(_) | Cast(_) | Closure(_) | Range(_) | RawAddr(_) | Reference(_) | Unary(_)) => true,
        Ok(Lit(_)) => group.stream().to_string().starts_with('-'),
        _ => false,
    }
}
