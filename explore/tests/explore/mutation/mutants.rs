//! Small mechanical changes to the code of an object. Specifications and clauses are left alone.

use std::ops::Range;
use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use syn::{Attribute, BinOp, Block, Expr, ExprMethodCall, ItemImpl, Lit, Stmt, UnOp};

/// Each method's name stands for the other's.
const OPPOSITES: [(&str, &str); 6] = [
    ("fetch_or", "fetch_and"),
    ("fetch_add", "fetch_sub"),
    ("is_ok", "is_err"),
    ("is_some", "is_none"),
    ("min", "max"),
    ("any", "all"),
];

/// A replacement for some bytes of a file.
pub struct Mutant {
    pub kind: String,
    pub range: Range<usize>,
    pub replacement: String,
}

impl Mutant {
    pub fn apply(&self, text: &str) -> String {
        [&text[..self.range.start], &self.replacement, &text[self.range.end..]].concat()
    }
}

pub fn of(text: &str) -> Vec<Mutant> {
    let mut finder = Finder { text, mutants: Vec::new() };
    finder.visit_file(&syn::parse_file(text).unwrap());
    finder.mutants
}

struct Finder<'a> {
    text: &'a str,
    mutants: Vec<Mutant>,
}

impl<'a> Finder<'a> {
    fn add(&mut self, kind: &'static str, syntax: &impl Spanned, replacement: impl Into<String>) {
        self.mutants.push(Mutant {
            kind: kind.into(),
            range: syntax.span().byte_range(),
            replacement: replacement.into(),
        });
    }

    fn text(&self, syntax: &impl Spanned) -> &'a str {
        &self.text[syntax.span().byte_range()]
    }

    /// It always succeeds and writes, whatever the cell held.
    fn exchange_to_store(&mut self, call: &ExprMethodCall) {
        let args: Vec<&str> = call.args.iter().map(|arg| self.text(arg)).collect();
        let [current, new, ordering, _, guard @ ..] = &args[..] else { return };
        let cell = self.text(&call.receiver);
        let store = match guard {
            [] => format!(
                "({{ {cell}.store({new}, {ordering}); if true {{ Ok({current}) }} else {{ Err({current}) }} }})"
            ),
            // No other way builds the error of a pointer's exchange, so read the cell just before.
            [guard, ..] => {
                format!(
                    "{cell}.compare_exchange({cell}.load({ordering}, {guard}), {new}, {ordering}, {ordering}, {guard})"
                )
            }
        };
        let start = call.receiver.span().byte_range().start;
        self.mutants.push(Mutant {
            kind: "exchange to store".into(),
            range: start..call.span().byte_range().end,
            replacement: store,
        });
    }
}

impl Visit<'_> for Finder<'_> {
    fn visit_item_impl(&mut self, block: &ItemImpl) {
        if block.trait_.is_none() && !block.attrs.iter().any(|attribute| attribute.path().is_ident("spec")) {
            visit::visit_item_impl(self, block);
        }
    }

    fn visit_attribute(&mut self, attribute: &Attribute) {
        if attribute.path().is_ident("monotonic") || attribute.path().is_ident("basic") {
            self.add("level", attribute, "#[vislin::absolute]");
        }
    }

    fn visit_block(&mut self, block: &Block) {
        let is_tail = |stmt: &Stmt| {
            matches!(stmt, Stmt::Expr(_, None)) && std::ptr::eq(stmt, block.stmts.last().unwrap())
        };
        for (index, stmt) in block.stmts.iter().enumerate() {
            if !matches!(stmt, Stmt::Local(local) if !matches!(local.pat, syn::Pat::Wild(_))) {
                self.add("dropped statement", stmt, "");
            }
            if let Some(next) = block.stmts.get(index + 1).filter(|next| !is_tail(next)) {
                let range = stmt.span().byte_range().start..next.span().byte_range().end;
                let replacement = format!("{}\n{}", self.text(next), self.text(stmt));
                self.mutants.push(Mutant { kind: "swapped statements".into(), range, replacement });
            }
        }
        visit::visit_block(self, block);
    }

    fn visit_bin_op(&mut self, operator: &BinOp) {
        let others: &[&str] = match self.text(operator) {
            "==" => &["!="],
            "!=" => &["=="],
            "<" => &["<=", ">"],
            "<=" => &["<", ">="],
            ">" => &[">=", "<"],
            ">=" => &[">", "<="],
            "+" => &["-"],
            "-" | "*" => &["+"],
            "%" => &["/"],
            "/" => &["%"],
            "&" => &["|"],
            "<<" => &[">>"],
            "+=" => &["-=", "="],
            "-=" => &["+="],
            "&&" => &["||"],
            "||" => &["&&"],
            _ => &[],
        };
        others.iter().for_each(|&other| self.add("operator", operator, other));
    }

    fn visit_lit(&mut self, literal: &Lit) {
        match literal {
            Lit::Bool(value) => self.add("constant", literal, (!value.value).to_string()),
            Lit::Int(int) => {
                let value: u128 = int.base10_parse().unwrap();
                for other in [value.checked_sub(1), Some(value + 1)].into_iter().flatten() {
                    self.add("constant", literal, format!("{other}{}", int.suffix()));
                }
            }
            _ => {}
        }
    }

    fn visit_expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Unary(unary) if matches!(unary.op, UnOp::Not(_)) => self.add("operator", &unary.op, ""),
            Expr::If(branch) if !self.text(&branch.cond).contains("let ") => {
                for constant in ["|| true", "&& false"] {
                    self.add("condition", &branch.cond, format!("({}) {constant}", self.text(&branch.cond)));
                }
            }
            Expr::MethodCall(call) => {
                let name = self.text(&call.method);
                if name.starts_with("compare_exchange") {
                    self.exchange_to_store(call);
                }
                for (one, other) in OPPOSITES.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]) {
                    if name == one {
                        self.add("operator", &call.method, other);
                    }
                }
            }
            _ => {}
        }
        visit::visit_expr(self, expr);
    }
}
