//! A derived `Debug` of the object hands each field to that field's own `fmt`, which is not verified.

use super::Subject;
use super::arguments::arguments;
use crate::names::{Function, ItemKind, MacroSource, ScopeId};
use crate::source::name_of;
use syn::visit::{self, Visit};
use vislin_model::Diagnostic;

/// The methods of std that only read, or only format.
const HARMLESS: &[&str] = &[
    "debug_list",
    "debug_map",
    "debug_set",
    "debug_struct",
    "debug_tuple",
    "entries",
    "entry",
    "field",
    "finish",
    "finish_non_exhaustive",
    "fmt",
    "is_empty",
    "is_null",
    "iter",
    "len",
    "load",
    "pad",
    "write_fmt",
    "write_str",
];

pub fn check(subject: &Subject) -> Vec<Diagnostic> {
    let (names, object) = (subject.names, subject.names.item(subject.guarded));
    if !names
        .derives(object.scope, object.attrs)
        .iter()
        .any(|(_, path)| path.as_deref() == Some("std::fmt::Debug"))
    {
        return Vec::new();
    }
    let mut errors = Vec::new();
    for &holder in subject.verified.holders.iter().filter(|&&id| !subject.is_object_or_handle(id)) {
        let is_formatting =
            |block| subject.external_trait(block).is_some_and(|path| path.starts_with("std::fmt::"));
        for item in names
            .functions_of(holder)
            .map(|id| names.item(id))
            .filter(|item| item.parent.is_some_and(is_formatting))
        {
            let mut finder = Finder { subject, scope: item.scope, may_write: false };
            if let ItemKind::Fn(Function { body: Some(body), .. }) = item.kind {
                finder.visit_block(body);
            }
            if finder.may_write {
                let message = format!(
                    "`derive(Debug)` on `{}` runs this, which is not verified and may change it",
                    subject.name
                );
                errors.push(Diagnostic::new(item.span, message, "only `load` and format here, or derive it"));
            }
        }
    }
    errors
}

struct Finder<'s, 'a> {
    subject: &'s Subject<'s, 'a>,
    scope: ScopeId,
    may_write: bool,
}

impl<'t> Visit<'t> for Finder<'_, '_> {
    fn visit_expr(&mut self, expr: &'t syn::Expr) {
        self.may_write |= match expr {
            syn::Expr::MethodCall(call) => {
                let name = name_of(&call.method);
                let (names, holders) = (self.subject.names, &self.subject.verified.holders);
                let mut functions = holders
                    .iter()
                    .filter(|&&id| id != self.subject.verified.object)
                    .flat_map(|&id| names.functions_of(id));
                let is_own = (name != "fmt" && functions.any(|id| names.item(id).name == name))
                    || self.subject.words.trait_methods.contains_key(&name);
                is_own || !HARMLESS.contains(&name.as_str())
            }
            syn::Expr::Call(call) => {
                !matches!(&*call.func, syn::Expr::Path(path) if path.path.is_ident("Ok"))
            }
            other => matches!(other, syn::Expr::Unsafe(_)),
        };
        visit::visit_expr(self, expr);
    }

    fn visit_macro(&mut self, call: &'t syn::Macro) {
        match (self.subject.names.macro_source(self.scope, &call.path), arguments(call)) {
            (MacroSource::WellKnown, Some(arguments)) => arguments.iter().for_each(|it| self.visit_expr(it)),
            _ => self.may_write = true,
        }
    }
}
