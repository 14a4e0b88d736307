//! Expands the crate's own `macro_rules!` where they write items. Call [`Rules::expand`].
//!
//! A call that is not expanded stays in the tree, and later phases allow for whatever it could write.

mod hygiene;
mod matcher;
mod pattern;

pub use hygiene::{Declared, SharedWords};

use matcher::{Capture, Captures};
use pattern::Part;
use proc_macro2::{Group, TokenStream, TokenTree};
use syn::visit_mut::{self, VisitMut};

#[derive(Clone)]
pub struct Rules(Vec<(Vec<Part>, Vec<Part>)>);

impl Rules {
    /// None unless all of them are understood.
    pub fn parse(body: TokenStream) -> Option<Self> {
        let sides = body
            .into_iter()
            .filter_map(|token| if let TokenTree::Group(group) = token { Some(group) } else { None });
        let rule = |sides: &[Group]| {
            let left =
                pattern::parse(sides[0].stream(), true).filter(|parts| matcher::is_understood(parts))?;
            Some((left, pattern::parse(sides.get(1)?.stream(), false)?))
        };
        sides.collect::<Vec<_>>().chunks(2).map(rule).collect::<Option<_>>().map(Self)
    }

    /// None unless it is sure which rule fits, or if `fuel` runs out.
    pub fn expand(
        &self,
        arguments: &TokenStream,
        shared: &mut SharedWords,
        fuel: &mut usize,
    ) -> Option<TokenStream> {
        let fits = |(position, (left, right)): (usize, &'_ (Vec<Part>, Vec<Part>))| {
            let (captures, is_sure) = matcher::attempt(left, arguments.clone());
            // The crate compiles, so the last rule fits if no other does.
            let is_sure = is_sure || position + 1 == self.0.len();
            (captures.is_some() || !is_sure)
                .then(|| captures.filter(|_| is_sure).map(|it| (it, right.clone())))
        };
        let (captures, right) = self.0.iter().enumerate().find_map(fits)??;
        shared.note(&right, &captures);
        write(&right, &captures, fuel)
    }
}

fn write(parts: &[Part], captures: &Captures, fuel: &mut usize) -> Option<TokenStream> {
    let mut written = TokenStream::new();
    for part in parts {
        *fuel = fuel.checked_sub(1)?;
        match part {
            Part::Token(token) => written.extend(token.iter().cloned()),
            Part::Group(own, parts) => {
                let mut group = Group::new(own.delimiter(), write(parts, captures, fuel)?);
                group.set_span(own.span());
                written.extend([TokenTree::Group(group)]);
            }
            Part::Variable(name, _) => {
                let Capture::One(tokens) = captures.get(&name.to_string())? else { return None };
                *fuel = fuel.checked_sub(size(tokens.iter().cloned(), *fuel))?;
                written.extend(tokens.iter().cloned());
            }
            Part::Repeat { parts, separator, .. } => {
                let repeating = |name: String| match captures.get(&name)? {
                    Capture::Many(turns) => Some((name, turns)),
                    Capture::One(_) => None,
                };
                let repeating: Vec<_> = pattern::variables(parts).into_iter().filter_map(repeating).collect();
                let mut inner = captures.clone();
                for turn in 0..repeating.first()?.1.len() {
                    for (name, turns) in &repeating {
                        inner.insert(name.clone(), turns.get(turn)?.clone());
                    }
                    written.extend(separator.iter().filter(|_| turn > 0).cloned());
                    written.extend(write(parts, &inner, fuel)?);
                }
            }
        }
    }
    Some(written)
}

/// It stops counting soon after `most`.
fn size(tokens: impl Iterator<Item = TokenTree>, most: usize) -> usize {
    tokens.fold(0, |count, token| match token {
        TokenTree::Group(group) if count <= most => {
            count + 1 + size(group.stream().into_iter(), most - count)
        }
        _ => count + 1,
    })
}

/// Takes the seals off captured expressions and types, once they have been parsed.
pub struct Unseal;

impl VisitMut for Unseal {
    fn visit_expr_mut(&mut self, expr: &mut syn::Expr) {
        while let syn::Expr::Group(group) = expr
            && group.attrs.is_empty()
        {
            *expr = (*group.expr).clone();
        }
        visit_mut::visit_expr_mut(self, expr);
    }

    fn visit_type_mut(&mut self, ty: &mut syn::Type) {
        while let syn::Type::Group(group) = ty {
            *ty = (*group.elem).clone();
        }
        visit_mut::visit_type_mut(self, ty);
    }
}
