//! The two sides of a rule of `macro_rules!`, as trees.

use proc_macro2::{Delimiter, Group, Spacing, TokenStream, TokenTree};

/// Rust's tokens of more than one character, longest first.
const OPERATORS: &[&str] = &[
    "<<=", ">>=", "...", "..=", "::", "->", "=>", "==", "!=", "<=", ">=", "&&", "||", "+=", "-=", "*=", "/=",
    "%=", "^=", "&=", "|=", "<<", ">>", "..", "<-",
];

#[derive(Clone)]
pub enum Part {
    /// One of Rust's tokens, which may be several of ours.
    Token(Vec<TokenTree>),
    Group(Group, Vec<Part>),
    /// `$name`, with its `:kind` on the left side of a rule.
    Variable(proc_macro2::Ident, Option<String>),
    Repeat {
        parts: Vec<Part>,
        separator: Vec<TokenTree>,
        is_optional: bool,
        needs_one: bool,
    },
}

/// How many of `tokens` make up the first of Rust's: an operator and a lifetime are several.
pub fn token_length(tokens: &[TokenTree]) -> usize {
    let mut joined = String::new();
    for token in tokens {
        let TokenTree::Punct(punct) = token else { break };
        joined.push(punct.as_char());
        if punct.spacing() == Spacing::Alone {
            break;
        }
    }
    let operator = OPERATORS.iter().find(|operator| joined.starts_with(**operator));
    if joined.starts_with('\'') { 2 } else { operator.map_or(1, |operator| operator.len()) }.min(tokens.len())
}

fn is_mark(token: Option<&TokenTree>, marks: &str) -> Option<char> {
    match token? {
        TokenTree::Punct(punct) => Some(punct.as_char()).filter(|mark| marks.contains(*mark)),
        _ => None,
    }
}

/// None if it is malformed, or has what only nightly Rust allows.
pub fn parse(stream: TokenStream, is_left_side: bool) -> Option<Vec<Part>> {
    let all: Vec<TokenTree> = stream.into_iter().collect();
    let (mut tokens, mut parts) = (&all[..], Vec::new());
    while let Some(first) = tokens.first() {
        let (part, length) = match (first, is_mark(Some(first), "$").and(tokens.get(1))) {
            (TokenTree::Group(group), _) => {
                (Part::Group(group.clone(), parse(group.stream(), is_left_side)?), 1)
            }
            (_, Some(TokenTree::Ident(name))) if name == "crate" => {
                (Part::Token(vec![name.clone().into()]), 2)
            }
            (_, Some(TokenTree::Ident(name))) if is_left_side => {
                is_mark(tokens.get(2), ":")?;
                (Part::Variable(name.clone(), Some(tokens.get(3)?.to_string())), 4)
            }
            (_, Some(TokenTree::Ident(name))) => (Part::Variable(name.clone(), None), 2),
            (_, Some(TokenTree::Group(group))) if group.delimiter() == Delimiter::Parenthesis => {
                let after = &tokens[2..];
                let is_bare = token_length(after) == 1 && is_mark(after.first(), "*+?").is_some();
                let separator = if is_bare { &[] } else { &after[..token_length(after)] };
                let count = is_mark(after.get(separator.len()), "*+?")?;
                let parts = parse(group.stream(), is_left_side)?;
                let (is_optional, needs_one) = (count == '?', count == '+');
                (
                    Part::Repeat { parts, separator: separator.to_vec(), is_optional, needs_one },
                    3 + separator.len(),
                )
            }
            (_, Some(_)) => return None,
            _ => (Part::Token(tokens[..token_length(tokens)].to_vec()), token_length(tokens)),
        };
        parts.push(part);
        tokens = &tokens[length..];
    }
    Some(parts)
}

/// The names of the variables in `parts`, at any depth.
pub fn variables(parts: &[Part]) -> Vec<String> {
    let of_part = |part: &Part| match part {
        Part::Token(_) => Vec::new(),
        Part::Variable(name, _) => vec![name.to_string()],
        Part::Group(_, parts) | Part::Repeat { parts, .. } => variables(parts),
    };
    parts.iter().flat_map(of_part).collect()
}
