//! Matches the arguments of a call against the left side of a rule. It never goes back, and says when rustc might differ.

use super::pattern::{Part, token_length, variables};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use std::collections::BTreeMap;
use syn::parse::{ParseStream, Parser};

#[derive(Clone)]
pub enum Capture {
    One(Vec<TokenTree>),
    /// One for each turn of a repetition.
    Many(Vec<Capture>),
}

pub type Captures = BTreeMap<String, Capture>;

/// Why rustc might come to another answer.
#[derive(Default)]
struct Doubts {
    /// syn and rustc may differ on a fragment.
    of_fragment: bool,
    /// A repetition took a turn, and with one fewer the rest might have fitted.
    of_turns: bool,
}

/// What the rule captures if it fits, and whether rustc surely agrees on whether it does.
pub fn attempt(parts: &[Part], stream: TokenStream) -> (Option<Captures>, bool) {
    let mut doubts = Doubts::default();
    let captures = whole(parts, stream, &mut doubts);
    let is_sure = !doubts.of_fragment && (captures.is_some() || !doubts.of_turns);
    (captures, is_sure)
}

fn whole(parts: &[Part], stream: TokenStream, doubts: &mut Doubts) -> Option<Captures> {
    let (tokens, mut captures): (Vec<TokenTree>, _) = (stream.into_iter().collect(), Captures::new());
    prefix(parts, &tokens, &mut captures, doubts)?.is_empty().then_some(captures)
}

/// Gives the tokens that are left.
fn prefix<'t>(
    parts: &[Part],
    mut tokens: &'t [TokenTree],
    captures: &mut Captures,
    doubts: &mut Doubts,
) -> Option<&'t [TokenTree]> {
    for part in parts {
        tokens = match (part, tokens.first()) {
            (Part::Token(token), _) => after(token, tokens)?,
            (Part::Group(own, parts), Some(TokenTree::Group(group)))
                if own.delimiter() == group.delimiter() =>
            {
                captures.extend(whole(parts, group.stream(), doubts)?);
                &tokens[1..]
            }
            (Part::Group(..), _) => return None,
            (Part::Variable(name, kind), _) => {
                let found = fragment(kind.as_deref()?, tokens);
                doubts.of_fragment |= !is_read_alike(kind.as_deref()?, tokens.first(), found.is_some());
                let (captured, length) = found?;
                captures.insert(name.to_string(), Capture::One(captured));
                &tokens[length..]
            }
            (Part::Repeat { parts, separator, is_optional, needs_one }, _) => {
                let (mut turns, mut rest): (Vec<Captures>, _) = (Vec::new(), tokens);
                while !rest.is_empty() && (turns.is_empty() || !is_optional) {
                    let start = if turns.is_empty() || separator.is_empty() {
                        Some(rest)
                    } else {
                        after(separator, rest)
                    };
                    let mut turn = Captures::new();
                    match start.and_then(|start| prefix(parts, start, &mut turn, doubts)) {
                        Some(next) if next.len() < rest.len() => rest = next,
                        _ => break,
                    }
                    turns.push(turn);
                    doubts.of_turns = true;
                }
                for name in variables(parts) {
                    let each = turns.iter_mut().filter_map(|turn| turn.remove(&name)).collect();
                    captures.insert(name, Capture::Many(each));
                }
                (!needs_one || !turns.is_empty()).then_some(rest)?
            }
        };
    }
    Some(tokens)
}

fn after<'t>(token: &[TokenTree], tokens: &'t [TokenTree]) -> Option<&'t [TokenTree]> {
    let is_same = |(a, b): (&TokenTree, &TokenTree)| {
        !matches!(b, TokenTree::Group(_)) && a.to_string() == b.to_string()
    };
    (token_length(tokens) == token.len() && token.iter().zip(tokens).all(is_same))
        .then(|| &tokens[token.len()..])
}

/// Whether rustc too finds, or fails to find, a fragment of this kind that starts with `first`.
fn is_read_alike(kind: &str, first: Option<&TokenTree>, is_found: bool) -> bool {
    match (kind, first) {
        ("ident" | "lifetime" | "tt", _) => true,
        // Only rustc knows what kind of fragment is inside.
        (_, Some(TokenTree::Group(group))) if group.delimiter() == Delimiter::None => false,
        ("vis", first) => matches!(first, Some(TokenTree::Ident(_))),
        (_, Some(TokenTree::Ident(word))) if word == "_" || word == "const" || word == "let" => false,
        ("literal", Some(TokenTree::Ident(_) | TokenTree::Group(_))) | (_, None) => true,
        _ => is_found,
    }
}

/// What a variable of this kind takes from the start of `tokens`, and how many of them that is.
fn fragment(kind: &str, tokens: &[TokenTree]) -> Option<(Vec<TokenTree>, usize)> {
    let parse: fn(ParseStream) -> syn::Result<()> = match (kind, tokens.first()) {
        ("ident", Some(TokenTree::Ident(word))) if word != "_" => return Some((tokens[..1].to_vec(), 1)),
        ("lifetime", Some(TokenTree::Punct(mark))) if mark.as_char() == '\'' => {
            return Some((tokens.get(..2)?.to_vec(), 2));
        }
        ("tt", Some(_)) => return Some((tokens[..token_length(tokens)].to_vec(), token_length(tokens))),
        ("vis", _) => |input| input.parse::<syn::Visibility>().map(drop),
        ("block", _) => |input| input.parse::<syn::Block>().map(drop),
        ("expr" | "expr_2021", _) => |input| input.parse::<syn::Expr>().map(drop),
        ("item", _) => |input| input.parse::<syn::Item>().map(drop),
        ("literal", _) => |input| input.parse::<syn::Lit>().map(drop),
        ("meta", _) => |input| input.parse::<syn::Meta>().map(drop),
        ("pat_param", _) => |input| syn::Pat::parse_single(input).map(drop),
        ("path", _) => |input| input.parse::<syn::Path>().map(drop),
        ("ty", _) => |input| input.parse::<syn::Type>().map(drop),
        _ => return None,
    };
    let rest = |input: ParseStream| parse(input).and_then(|()| input.parse::<TokenStream>());
    let length =
        tokens.len().checked_sub(rest.parse2(tokens.iter().cloned().collect()).ok()?.into_iter().count())?;
    let taken: TokenStream = tokens[..length].iter().cloned().collect();
    parse.parse2(taken.clone()).ok()?;
    // From here on it is one token: an operator cannot take it apart, and no other macro can look into it.
    let mut sealed = Group::new(Delimiter::None, taken);
    if let Some((first, last)) = tokens[..length].first().zip(tokens[..length].last()) {
        sealed.set_span(first.span().join(last.span()).unwrap_or(first.span()));
    }
    Some((vec![sealed.into()], length))
}

/// Whether each variable of `parts` is of a kind that [`attempt`] reads as rustc does, in every edition.
pub fn is_understood(parts: &[Part]) -> bool {
    parts.iter().all(|part| match part {
        Part::Token(_) => true,
        Part::Variable(_, kind) => !matches!(kind.as_deref(), Some("pat" | "stmt")),
        Part::Group(_, parts) | Part::Repeat { parts, .. } => is_understood(parts),
    })
}
