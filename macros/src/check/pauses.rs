//! Puts a pause on both sides of each shared access.

use syn::visit_mut::{self, VisitMut};
use syn::{Expr, ExprMethodCall, ItemFn, parse_quote};

/// Methods of atomics and locks, besides `fetch_*`. A macro has only names to go by; a pause too
/// many costs only time.
const ACCESSES: [&str; 11] = [
    "load",
    "store",
    "swap",
    "compare_exchange",
    "compare_exchange_weak",
    "lock",
    "read",
    "write",
    "try_lock",
    "try_read",
    "try_write",
];

pub fn insert_pauses(function: &mut ItemFn) {
    if function.sig.constness.is_none() {
        Pauses.visit_block_mut(&mut function.block);
    }
}

struct Pauses;

impl VisitMut for Pauses {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        match expr {
            // No pause may go where a constant is needed.
            Expr::Const(_) => return,
            Expr::Repeat(array) => return self.visit_expr_mut(&mut array.expr),
            _ => visit_mut::visit_expr_mut(self, expr),
        }
        if let Expr::MethodCall(call) = expr
            && is_access(call)
        {
            let attrs = std::mem::take(&mut call.attrs);
            *expr =
                parse_quote!(#(#attrs)* ::vislin::__private::accessed(::vislin::__private::pause(), #call));
        }
    }

    fn visit_item_mut(&mut self, _: &mut syn::Item) {}
    fn visit_type_mut(&mut self, _: &mut syn::Type) {}
    fn visit_generic_argument_mut(&mut self, _: &mut syn::GenericArgument) {}
    fn visit_attribute_mut(&mut self, _: &mut syn::Attribute) {}
}

/// A call on the object or on a part of it may hide accesses, in a private method or another crate.
fn is_access(call: &ExprMethodCall) -> bool {
    let name = call.method.to_string();
    ACCESSES.contains(&name.as_str()) || name.starts_with("fetch_") || is_part_of_self(&call.receiver)
}

fn is_part_of_self(expr: &Expr) -> bool {
    match expr {
        Expr::Path(path) => path.path.is_ident("self"),
        Expr::Field(field) => is_part_of_self(&field.base),
        Expr::Index(index) => is_part_of_self(&index.expr),
        _ => false,
    }
}
