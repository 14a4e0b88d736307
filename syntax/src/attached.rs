//! Where syn keeps the attributes of a statement.

use syn::{Attribute, Expr, Stmt};

/// The attributes written before a statement or a tail expression. An item's are not among them.
///
/// syn hangs them on the leftmost operand: in `#[lin] a = b + c`, on `a`. They mark the whole statement.
pub fn statement_attrs(statement: &Stmt) -> &[Attribute] {
    match statement {
        Stmt::Local(local) => &local.attrs,
        Stmt::Macro(call) => &call.attrs,
        Stmt::Expr(expr, _) => expr_attrs(leftmost(expr)),
        Stmt::Item(_) => &[],
    }
}

fn leftmost(mut expr: &Expr) -> &Expr {
    loop {
        expr = match expr {
            Expr::Assign(assign) => &assign.left,
            Expr::Binary(binary) => &binary.left,
            Expr::Cast(cast) => &cast.expr,
            _ => return expr,
        };
    }
}

/// The attributes that syn keeps on this very node.
pub fn expr_attrs(expr: &Expr) -> &[Attribute] {
    macro_rules! attrs_of {
        ($($variant:ident)*) => {
            match expr {
                $(Expr::$variant(node) => &node.attrs,)*
                _ => &[],
            }
        };
    }
    attrs_of!(
        Array Assign Async Await Binary Block Break Call Cast Closure Const Continue Field ForLoop Group If
        Index Infer Let Lit Loop Macro Match MethodCall Paren Path Range RawAddr Reference Repeat Return
        Struct Try TryBlock Tuple Unary Unsafe While Yield
    )
}
