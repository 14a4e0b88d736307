//! rustc keeps a macro's own variables and labels apart from its caller's, and we do not. So a word that a rule and
//! its arguments share may not name one.

use super::matcher::{Capture, Captures};
use super::pattern::Part;
use crate::source::name_of;
use proc_macro2::{TokenStream, TokenTree};
use std::collections::BTreeSet;
use syn::visit::{self, Visit};

/// The words that a rule has shared with its arguments. One macro may hand them on to another, so none is dropped.
#[derive(Default)]
pub struct SharedWords(BTreeSet<String>);

impl SharedWords {
    pub(super) fn note(&mut self, right: &[Part], captures: &Captures) {
        let (mut own, mut given) = (Words::default(), Words::default());
        own.of_rule(right);
        captures.values().for_each(|capture| given.of_capture(capture));
        self.0.extend(own.0.intersection(&given.0).cloned());
    }

    /// Whether the code that `visit` goes through may declare one of them.
    pub fn are_declared(&self, visit: impl FnOnce(&mut Declared)) -> bool {
        let mut declared = Declared::default();
        visit(&mut declared);
        !declared.0.0.is_disjoint(&self.0)
    }
}

#[derive(Default)]
struct Words(BTreeSet<String>);

impl Words {
    fn of_tokens(&mut self, tokens: impl IntoIterator<Item = TokenTree>) {
        for token in tokens {
            match token {
                TokenTree::Group(group) => self.of_tokens(group.stream()),
                // `self` is hygienic too, but code that mixes two of them does not compile.
                TokenTree::Ident(word)
                    if syn::parse2::<syn::Ident>(TokenTree::from(word.clone()).into()).is_ok() =>
                {
                    self.0.insert(name_of(&word));
                }
                _ => {}
            }
        }
    }

    fn of_capture(&mut self, capture: &Capture) {
        match capture {
            Capture::One(tokens) => self.of_tokens(tokens.iter().cloned()),
            Capture::Many(turns) => turns.iter().for_each(|turn| self.of_capture(turn)),
        }
    }

    fn of_rule(&mut self, parts: &[Part]) {
        for part in parts {
            match part {
                Part::Token(token) => self.of_tokens(token.iter().cloned()),
                Part::Group(_, parts) => self.of_rule(parts),
                Part::Repeat { parts, separator, .. } => {
                    self.of_rule(parts);
                    self.of_tokens(separator.iter().cloned());
                }
                Part::Variable(..) => {}
            }
        }
    }
}

/// The words that may be declared as variables or labels. In a macro that is called inside a function, any may.
#[derive(Default)]
pub struct Declared(Words);

impl Visit<'_> for Declared {
    fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
        self.0.0.insert(name_of(&pattern.ident));
        visit::visit_pat_ident(self, pattern);
    }

    fn visit_label(&mut self, label: &syn::Label) {
        self.0.0.insert(name_of(&label.name.ident));
    }

    fn visit_expr_macro(&mut self, call: &syn::ExprMacro) {
        self.0.of_tokens(TokenStream::clone(&call.mac.tokens));
    }

    fn visit_stmt_macro(&mut self, call: &syn::StmtMacro) {
        self.0.of_tokens(TokenStream::clone(&call.mac.tokens));
    }
}
