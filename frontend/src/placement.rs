//! Finds where in the source a suggested attribute goes.

use std::ops::Range;
use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use syn::{Expr, Stmt};
use vislin_model::{SourceMap, Span};

/// The start of what an attribute is to be put on.
pub struct Placement {
    pub at: Span,
    /// The start of the function that this is in, if that needs `#[helper]` before it can have annotations.
    pub helper: Option<Span>,
}

/// For a clause of the struct that has this name. It comes after the struct's other attributes.
pub fn on_struct(sources: &SourceMap, name: Span) -> Option<Placement> {
    let file = syn::parse_file(&sources.file(name.file).text).ok()?;
    let start = Around::find(&file, name).definition?;
    Some(Placement { at: Span { start, end: start, ..name }, helper: None })
}

/// For a clause on the innermost statement that has `part`.
pub fn on_statement(sources: &SourceMap, part: Span) -> Option<Placement> {
    let file = syn::parse_file(&sources.file(part.file).text).ok()?;
    let around = Around::find(&file, part);
    Some(around.placement(range(around.statements.first()?).start))
}

/// For a `#[lin]` that is passed exactly when `write` has happened. None if there is no plain place for one.
pub fn after_write(sources: &SourceMap, write: Span) -> Option<Placement> {
    let file = syn::parse_file(&sources.file(write.file).text).ok()?;
    let around = Around::find(&file, write);
    let may_fail = |call: &&syn::ExprMethodCall| call.method.to_string().starts_with("compare_exchange");
    let Some(exchange) = around.call.filter(may_fail) else {
        return Some(around.placement(around.arm.or(around.statements.first().map(|it| range(it).start))?));
    };
    let exchange = range(exchange);
    let is_exchange = |expr: &Expr| range(expr) == exchange;
    let start = match around.statements {
        [Stmt::Local(syn::Local { pat: syn::Pat::Ident(name), init: Some(init), .. }), rest @ ..]
            if is_exchange(&init.expr) =>
        {
            let is_result = |expr: &Expr| matches!(expr, Expr::Path(it) if it.path.is_ident(&name.ident));
            (0..rest.len()).find_map(|skipped| on_success(&rest[skipped..], &is_result))
        }
        statements => on_success(statements, &is_exchange),
    };
    Some(around.placement(start?))
}

fn range(syntax: &impl Spanned) -> Range<usize> {
    syntax.span().byte_range()
}

/// Where the way on starts that the first of `statements` takes if a result is `Ok`.
fn on_success(statements: &[Stmt], is_result: &dyn Fn(&Expr) -> bool) -> Option<usize> {
    let is_ok = |pattern: &syn::Pat| matches!(pattern, syn::Pat::TupleStruct(it) if it.path.is_ident("Ok"));
    let asks = |test: &Expr| match test {
        Expr::MethodCall(it) if is_result(&it.receiver) && it.method == "is_ok" => Some(true),
        Expr::MethodCall(it) if is_result(&it.receiver) && it.method == "is_err" => Some(false),
        Expr::Let(it) if is_result(&it.expr) => Some(is_ok(&it.pat)),
        _ => None,
    };
    let succeeds = |mut test: &Expr| {
        while let Expr::Binary(syn::ExprBinary { op: syn::BinOp::And(_), right, .. }) = test {
            test = right;
        }
        asks(test) == Some(true)
    };
    let (first, next) = (statements.first()?, statements.get(1).map(|next| range(next).start));
    let expr = match first {
        Stmt::Expr(Expr::Return(it), _) => it.expr.as_deref()?,
        Stmt::Expr(expr, _) => expr,
        Stmt::Local(syn::Local { pat, init: Some(init), .. }) if is_result(&init.expr) && is_ok(pat) => {
            return next;
        }
        Stmt::Local(local) => &local.init.as_ref()?.expr,
        _ => return None,
    };
    match expr {
        Expr::Match(it) if is_result(&it.expr) => {
            it.arms.iter().find(|arm| is_ok(&arm.pat)).map(|arm| range(arm).start)
        }
        Expr::If(it) if succeeds(&it.cond) => Some(range(it).start),
        Expr::If(it) if asks(&it.cond) == Some(false) => {
            match it.else_branch.as_ref().map(|(_, branch)| &**branch) {
                Some(Expr::Block(branch)) => branch.block.stmts.first().map(|first| range(first).start),
                Some(_) => None,
                None => next,
            }
        }
        Expr::While(it) if asks(&it.cond) == Some(false) => Some(range(it).start),
        Expr::Try(it) if is_result(&it.expr) => Some(range(first).start),
        _ => None,
    }
}

/// The innermost syntax of each kind that has `target`.
struct Around<'f> {
    target: Span,
    /// Where a struct starts, after its attributes.
    definition: Option<usize>,
    /// The same for a function that has no annotation.
    plain_function: Option<usize>,
    /// The statement, and the rest of its block.
    statements: &'f [Stmt],
    /// Where the body of a match arm starts, if that is inside the statement and is no block.
    arm: Option<usize>,
    call: Option<&'f syn::ExprMethodCall>,
}

impl<'f> Around<'f> {
    fn find(file: &'f syn::File, target: Span) -> Self {
        let mut around =
            Self { target, definition: None, plain_function: None, statements: &[], arm: None, call: None };
        around.visit_file(file);
        around
    }

    fn is_in(&self, syntax: &impl Spanned) -> bool {
        let range = range(syntax);
        range.start <= self.target.start && self.target.end <= range.end
    }

    fn placement(&self, start: usize) -> Placement {
        let at = |start| Span { start, end: start, ..self.target };
        Placement { at: at(start), helper: self.plain_function.map(at) }
    }

    fn enter(&mut self, attrs: &[syn::Attribute], visibility: &syn::Visibility, signature: &syn::Signature) {
        let is_annotation = |attribute: &syn::Attribute| {
            let words = quote::quote!(#attribute).to_string();
            let mut words = words.split(|c: char| !c.is_alphanumeric());
            !attribute.path().is_ident("doc")
                && words.any(|word| ["absolute", "monotonic", "basic", "helper"].contains(&word))
        };
        self.plain_function = (!attrs.iter().any(is_annotation)).then(|| start_of(visibility, signature));
    }
}

fn start_of(visibility: &syn::Visibility, rest: &impl Spanned) -> usize {
    if matches!(visibility, syn::Visibility::Inherited) { range(rest).start } else { range(visibility).start }
}

impl<'f> Visit<'f> for Around<'f> {
    fn visit_item_struct(&mut self, item: &'f syn::ItemStruct) {
        if self.is_in(&item.ident) {
            self.definition = Some(start_of(&item.vis, &item.struct_token));
        }
    }

    fn visit_item_fn(&mut self, function: &'f syn::ItemFn) {
        if self.is_in(&function.block) {
            self.enter(&function.attrs, &function.vis, &function.sig);
            self.visit_block(&function.block);
        }
    }

    fn visit_impl_item_fn(&mut self, function: &'f syn::ImplItemFn) {
        if self.is_in(&function.block) {
            self.enter(&function.attrs, &function.vis, &function.sig);
            self.visit_block(&function.block);
        }
    }

    fn visit_block(&mut self, block: &'f syn::Block) {
        if let Some(position) = block.stmts.iter().position(|stmt| self.is_in(stmt)) {
            (self.statements, self.arm) = (&block.stmts[position..], None);
            self.visit_stmt(&block.stmts[position]);
        }
    }

    fn visit_arm(&mut self, arm: &'f syn::Arm) {
        self.arm = self.is_in(&arm.body).then(|| range(&arm.body).start).or(self.arm);
        visit::visit_arm(self, arm);
    }

    fn visit_expr_method_call(&mut self, call: &'f syn::ExprMethodCall) {
        if self.is_in(call) {
            self.call = Some(call);
            visit::visit_expr_method_call(self, call);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use vislin_model::SourceFile;

    /// `$` stands where the mark is to go.
    fn is_marked_at_the_dollar(body: &str, write: &str) -> bool {
        let marked = format!("#[absolute] fn f() {{ {body} }}");
        let (mut sources, text) = (SourceMap::default(), marked.replace('$', ""));
        let start = text.find(write).unwrap();
        let file = sources.add(SourceFile { path: "a.rs".into(), text });
        let placement = after_write(&sources, Span { file, start, end: start + write.len() });
        placement.map(|it| it.at.start) == marked.find('$')
    }

    #[test]
    fn a_mark_goes_where_an_exchange_has_succeeded() {
        for body in [
            "loop { a(); $if X.is_ok() { return; } }",
            "$if ready && X.is_ok() { return; }",
            "$if let Ok(old) = X { return; }",
            "match X { Err(_) => {} $Ok(_) => break }",
            "if X.is_err() { continue; } $done();",
            "if X.is_err() { a(); } else { $b(); }",
            "$while X.is_err() {}",
            "let Ok(old) = X else { continue }; $done();",
            "let outcome = X; a(); $if outcome.is_ok() { return; }",
            "$X?;",
            "X.is_ok()",
            "if other || X.is_ok() { return; }",
        ] {
            let write = "c.compare_exchange(a, b)";
            assert!(is_marked_at_the_dollar(&body.replace('X', write), write), "{body}");
        }
    }

    #[test]
    fn any_other_write_is_marked_itself() {
        assert!(is_marked_at_the_dollar("if a { b(); $let old = c.swap(1); }", "c.swap(1)"));
        assert!(is_marked_at_the_dollar("match a { 0 => $c.store(1), _ => {} }", "c.store(1)"));
    }
}
