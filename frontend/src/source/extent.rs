//! Where an expression starts and ends, without its attributes.
//!
//! syn finds a span by printing the whole expression. Asking that of each part of a long chain
//! would take cubic time, so this goes straight to the first and the last token.

use proc_macro2::{Span, TokenTree};
use quote::ToTokens;
use syn::Expr;

pub fn extent(expr: &Expr) -> Option<Span> {
    first(expr)?.join(last(expr)?)
}

/// The same for any syntax, in time that grows with its size.
pub fn extent_of(syntax: &impl ToTokens) -> Option<Span> {
    let tokens: Vec<TokenTree> = syntax.to_token_stream().into_iter().collect();
    let mut rest = &tokens[..];
    while let [TokenTree::Punct(hash), TokenTree::Group(_), after @ ..] = rest
        && hash.as_char() == '#'
    {
        rest = after;
    }
    rest.first()?.span().join(rest.last()?.span())
}

fn first(expr: &Expr) -> Option<Span> {
    let labelled = |label: &Option<syn::Label>, rest| label.as_ref().map_or(rest, |it| it.name.apostrophe);
    Some(match expr {
        Expr::Assign(syn::ExprAssign { left: inner, .. })
        | Expr::Binary(syn::ExprBinary { left: inner, .. })
        | Expr::Call(syn::ExprCall { func: inner, .. })
        | Expr::Cast(syn::ExprCast { expr: inner, .. })
        | Expr::Field(syn::ExprField { base: inner, .. })
        | Expr::Index(syn::ExprIndex { expr: inner, .. })
        | Expr::MethodCall(syn::ExprMethodCall { receiver: inner, .. })
        | Expr::Try(syn::ExprTry { expr: inner, .. }) => first(inner)?,
        Expr::Block(it) => labelled(&it.label, it.block.brace_token.span.open()),
        Expr::ForLoop(it) => labelled(&it.label, it.for_token.span),
        Expr::Loop(it) => labelled(&it.label, it.loop_token.span),
        Expr::While(it) => labelled(&it.label, it.while_token.span),
        Expr::Closure(it) if it.lifetimes.is_none() && it.asyncness.is_none() => {
            it.capture.map_or(it.or1_token.span, |capture| capture.span)
        }
        Expr::If(it) => it.if_token.span,
        Expr::Match(it) => it.match_token.span,
        Expr::Paren(it) => it.paren_token.span.open(),
        Expr::Reference(it) => it.and_token.span,
        Expr::Return(it) => it.return_token.span,
        Expr::Unary(it) => tokens(&it.op).next()?,

        _ => tokens(expr).nth(2 * outer_attributes(expr))?,
    })
}

fn last(expr: &Expr) -> Option<Span> {
    Some(match expr {
        Expr::Assign(syn::ExprAssign { right: inner, .. })
        | Expr::Binary(syn::ExprBinary { right: inner, .. })
        | Expr::Closure(syn::ExprClosure { body: inner, .. })
        | Expr::If(syn::ExprIf { else_branch: Some((_, inner)), .. })
        | Expr::Reference(syn::ExprReference { expr: inner, .. })
        | Expr::Return(syn::ExprReturn { expr: Some(inner), .. })
        | Expr::Unary(syn::ExprUnary { expr: inner, .. }) => last(inner)?,
        Expr::Block(syn::ExprBlock { block, .. })
        | Expr::ForLoop(syn::ExprForLoop { body: block, .. })
        | Expr::If(syn::ExprIf { then_branch: block, .. })
        | Expr::Loop(syn::ExprLoop { body: block, .. })
        | Expr::While(syn::ExprWhile { body: block, .. }) => block.brace_token.span.close(),
        Expr::Call(syn::ExprCall { paren_token, .. })
        | Expr::MethodCall(syn::ExprMethodCall { paren_token, .. })
        | Expr::Paren(syn::ExprParen { paren_token, .. }) => paren_token.span.close(),
        Expr::Cast(it) => tokens(&it.ty).last()?,
        Expr::Field(it) => tokens(&it.member).last()?,
        Expr::Index(it) => it.bracket_token.span.close(),
        Expr::Match(it) => it.brace_token.span.close(),
        Expr::Try(it) => it.question_token.span,
        _ => tokens(expr).last()?,
    })
}

fn tokens(syntax: &impl ToTokens) -> impl Iterator<Item = Span> {
    syntax.to_token_stream().into_iter().map(|token| token.span())
}

/// Each is two tokens: a `#` and a group.
fn outer_attributes(expr: &Expr) -> usize {
    vislin_syntax::expr_attrs(expr).iter().filter(|attr| matches!(attr.style, syn::AttrStyle::Outer)).count()
}
