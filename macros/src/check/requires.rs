//! Turns `#[requires]` into a function that the harness can call.
//!
//! A clause need not be Rust that compiles: its integers are unbounded and of no one type. So its
//! operators are evaluated on `i128`, with `bool` as 0 or 1, and only operands that are surely plain
//! Rust are kept. The function gives none where it meets anything else.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::visit::{self, Visit};
use syn::{BinOp, Expr, ExprBinary, ExprMethodCall, ItemFn, Lit, PatIdent, Type, UnOp, parse_quote};

/// Methods whose result needs no type annotation, and means in a clause what it means in Rust.
const PLAIN_METHODS: [&str; 14] = [
    "len",
    "is_empty",
    "iter",
    "contains",
    "contains_key",
    "is_some",
    "is_none",
    "is_ok",
    "is_err",
    "unwrap",
    "is_power_of_two",
    "count_ones",
    "abs",
    "enumerate",
];
const INTEGERS: [&str; 10] = ["u8", "u16", "u32", "u64", "usize", "i8", "i16", "i32", "i64", "isize"];

pub fn evaluator_name(function: &Ident) -> Ident {
    format_ident!("__vislin_requires_{}", function)
}

/// A sibling of `function`, with its parameters, that says whether all `clauses` hold.
pub fn evaluator(function: &ItemFn, clauses: &[&Expr]) -> TokenStream {
    let mut signature = function.sig.clone();
    signature.ident = evaluator_name(&signature.ident);
    signature.output = parse_quote!(-> ::core::option::Option<bool>);
    (signature.constness, signature.asyncness, signature.unsafety, signature.abi) = (None, None, None, None);

    let mut scope = Scope { variables: Vec::from_iter(signature.receiver().map(|_| "self".into())) };
    scope.visit_signature(&signature);
    let conditions: Vec<_> = clauses.iter().map(|clause| scope.condition(clause)).collect();
    let visibility = &function.vis;
    quote! {
        #[doc(hidden)]
        #[allow(warnings, unused, clippy::all)]
        #visibility #signature {
            use ::vislin::__private::{Exact as _, Opaque as _};
            ::core::option::Option::Some(#(#conditions)&&*)
        }
    }
}

#[derive(Clone)]
struct Scope {
    variables: Vec<String>,
}

impl Visit<'_> for Scope {
    fn visit_pat_ident(&mut self, binding: &PatIdent) {
        self.variables.push(binding.ident.to_string());
        visit::visit_pat_ident(self, binding);
    }
}

impl Scope {
    /// A `bool` expression. Only here is `!` known not to flip the bits of an integer.
    fn condition(&self, expr: &Expr) -> TokenStream {
        match expr {
            Expr::Paren(inner) => self.condition(&inner.expr),
            Expr::Unary(syn::ExprUnary { op: UnOp::Not(_), expr, .. }) => {
                let operand = self.condition(expr);
                quote!(!#operand)
            }
            _ => {
                let term = self.term(expr);
                quote!((#term != 0))
            }
        }
    }

    /// An `i128` expression in parentheses, which may leave the function with `?`.
    fn term(&self, expr: &Expr) -> TokenStream {
        let term = self.translate(expr).unwrap_or_else(|| quote!(::core::option::Option::<i128>::None?));
        quote!((#term))
    }

    fn translate(&self, expr: &Expr) -> Option<TokenStream> {
        match expr {
            Expr::Paren(inner) => self.translate(&inner.expr),
            Expr::Group(inner) => self.translate(&inner.expr),
            Expr::Lit(literal) => {
                let value = match &literal.lit {
                    Lit::Int(int) => int.base10_parse::<i128>().ok()?,
                    Lit::Bool(bool) => bool.value.into(),
                    _ => return None,
                };
                Some(quote!(#value))
            }
            Expr::Binary(binary) => self.binary(binary),
            Expr::Unary(syn::ExprUnary { op: UnOp::Neg(_), expr, .. }) => {
                let operand = self.term(expr);
                Some(quote!(-#operand))
            }
            Expr::Cast(cast) => {
                let (operand, ty) = (self.term(&cast.expr), &cast.ty);
                let is_integer =
                    matches!(&**ty, Type::Path(it) if INTEGERS.iter().any(|int| it.path.is_ident(int)));
                is_integer.then(|| quote!(#operand as #ty as i128))
            }
            Expr::MethodCall(call) if call.method == "all" || call.method == "any" => self.quantifier(call),
            Expr::MethodCall(call)
                if (call.method == "min" || call.method == "max") && call.args.len() == 1 =>
            {
                let (left, method, right) =
                    (self.term(&call.receiver), &call.method, self.term(&call.args[0]));
                Some(quote!(::core::cmp::#method(#left, #right)))
            }
            // A bare `None` or `Empty` may have a type that nothing here determines.
            Expr::Path(path) if !self.is_variable(&path.path) && !is_constant(&path.path) => None,
            _ => self.is_plain(expr).then(|| quote!((&::vislin::__private::Operand(&(#expr))).integer()?)),
        }
    }

    fn binary(&self, ExprBinary { left, op, right, .. }: &ExprBinary) -> Option<TokenStream> {
        if matches!(op, BinOp::And(_) | BinOp::Or(_)) {
            let (left, right) = (self.condition(left), self.condition(right));
            return Some(quote!((#left #op #right) as i128));
        }
        let (left, right) = (self.term(left), self.term(right));
        Some(match op {
            BinOp::Eq(_) | BinOp::Ne(_) | BinOp::Lt(_) | BinOp::Le(_) | BinOp::Gt(_) | BinOp::Ge(_) => {
                quote!((#left #op #right) as i128)
            }
            BinOp::BitAnd(_) | BinOp::BitOr(_) | BinOp::BitXor(_) => quote!(#left #op #right),
            BinOp::Add(_) => quote!(#left.checked_add(#right)?),
            BinOp::Sub(_) => quote!(#left.checked_sub(#right)?),
            BinOp::Mul(_) => quote!(#left.checked_mul(#right)?),
            BinOp::Div(_) => quote!(#left.checked_div(#right)?),
            BinOp::Rem(_) => quote!(#left.checked_rem(#right)?),
            BinOp::Shl(_) => quote!(#left.checked_mul(2i128.checked_pow(#right as u32)?)?),
            BinOp::Shr(_) => quote!(#left.checked_shr(#right as u32)?),
            _ => return None,
        })
    }

    fn quantifier(&self, call: &ExprMethodCall) -> Option<TokenStream> {
        let (items, Expr::Closure(closure)) = (&call.receiver, call.args.first()?) else { return None };
        let pattern = closure.inputs.first().filter(|it| !matches!(it, syn::Pat::Type(_)))?;
        let mut inner = self.clone();
        inner.visit_pat(pattern);
        let body = inner.condition(&closure.body);
        let unless_found = i128::from(call.method == "all");
        let verdict = Ident::new("verdict", proc_macro2::Span::mixed_site());
        self.is_plain(items).then(|| {
            quote!({
                let mut #verdict = #unless_found;
                for #pattern in #items {
                    #verdict = #body as i128;
                    if #verdict != #unless_found { break; }
                }
                #verdict
            })
        })
    }

    fn is_variable(&self, path: &syn::Path) -> bool {
        self.variables.iter().any(|variable| path.is_ident(variable))
    }

    fn is_plain(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Lit(_) => true,
            Expr::Path(path) => self.is_variable(&path.path) || is_constant(&path.path),
            Expr::Paren(inner) => self.is_plain(&inner.expr),
            Expr::Group(inner) => self.is_plain(&inner.expr),
            Expr::Field(field) => self.is_plain(&field.base),
            Expr::Reference(reference) => self.is_plain(&reference.expr),
            Expr::Unary(unary) => !matches!(*unary.expr, Expr::Lit(_)) && self.is_plain(&unary.expr),
            Expr::Cast(cast) => self.is_plain(&cast.expr),
            Expr::Index(index) => self.is_plain(&index.expr) && self.is_plain(&index.index),
            Expr::Range(range) => {
                [&range.start, &range.end].into_iter().flatten().all(|it| self.is_plain(it))
            }
            Expr::MethodCall(call) => {
                let is_own = matches!(&*call.receiver, Expr::Path(path) if path.path.is_ident("self"));
                (is_own || PLAIN_METHODS.iter().any(|name| call.method == name))
                    && self.is_plain(&call.receiver)
                    && call.args.iter().all(|arg| self.is_plain(arg))
            }
            _ => false,
        }
    }
}

/// By the naming convention, as in `N` and `u8::MAX`.
fn is_constant(path: &syn::Path) -> bool {
    path.segments.last().is_some_and(|last| !last.ident.to_string().contains(char::is_lowercase))
}
