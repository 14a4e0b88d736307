//! What is left of an annotated function.

use crate::mentions::Mentions;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::visit::{self, Visit};
use syn::{FnArg, ItemFn, Pat, PatIdent, Signature, Stmt, Type, parse_quote};
use vislin_syntax::Annotation;

/// `function` has had its annotations erased.
pub fn expand(mut function: ItemFn, annotations: &[Annotation], mentions: &Mentions) -> TokenStream {
    if annotations.iter().any(|annotation| matches!(annotation, Annotation::Helper)) {
        function.attrs.push(parse_quote!(#[allow(dead_code)]));
    }
    let mut locals = MentionedLocals { mentions, found: false };
    locals.visit_item_fn(&function);
    if locals.found {
        function.attrs.push(parse_quote!(#[allow(unused_variables, unused_assignments)]));
    }

    let (signature, names) = (&function.sig, mentions.use_names());
    let calls = signature.receiver().and_then(|_| mentions.use_calls(|name| is_reference(signature, name)));
    let uses: Vec<Stmt> = parse_quote!(#names #calls);
    function.block.stmts.splice(..0, uses);
    quote!(#function)
}

fn is_reference(signature: &Signature, name: &Ident) -> bool {
    signature.inputs.iter().any(|input| match input {
        FnArg::Typed(param) => {
            matches!((&*param.pat, &*param.ty), (Pat::Ident(it), Type::Reference(_)) if it.ident == *name)
        }
        FnArg::Receiver(_) => false,
    })
}

/// Whether a clause may name one of the function's variables.
struct MentionedLocals<'a> {
    mentions: &'a Mentions,
    found: bool,
}

impl Visit<'_> for MentionedLocals<'_> {
    fn visit_pat_ident(&mut self, binding: &PatIdent) {
        self.found |= self.mentions.has_name(&binding.ident);
        visit::visit_pat_ident(self, binding);
    }
}
