//! What is left of an `#[object]` struct.

use crate::mentions::Mentions;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::visit::{self, Visit};
use syn::{Expr, ExprField, ExprMethodCall, GenericArgument, ItemStruct, Member, Pat, PathArguments};
use syn::{PathSegment, TypePath, parse_quote};
use vislin_syntax::Annotation;

/// `object` has had its annotations erased.
pub fn expand(mut object: ItemStruct, annotations: &[Annotation], mentions: &Mentions) -> TokenStream {
    // The clause that reads a field may be on any method, out of this macro's sight.
    for field in &mut object.fields {
        field.attrs.push(parse_quote!(#[allow(dead_code)]));
    }

    // The methods of a generic struct may need bounds that the struct itself lacks.
    let is_generic = object.generics.type_params().next().is_some();
    let calls = if is_generic { None } else { mentions.use_calls(|_| false) };
    let node_fields = use_node_fields(&object, annotations);
    let members = (calls.is_some() || node_fields.is_some()).then(|| {
        let (name, (params, args, bounds)) = (&object.ident, object.generics.split_for_impl());
        quote! {
            impl #params #name #args #bounds {
                #[allow(unused)]
                fn __vislin_mentions(&self) { #calls #node_fields }
            }
        }
    });
    let names = mentions.use_names();
    quote!(#object #names #members)
}

/// A statement that reads the fields that clauses such as `nodes().all(|n| n.key > 0)` read.
fn use_node_fields(object: &ItemStruct, annotations: &[Annotation]) -> Option<TokenStream> {
    let mut nodes = Nodes::default();
    nodes.visit_fields(&object.fields);
    let node = nodes.ty.take()?;
    annotations.iter().filter_map(Annotation::clause).for_each(|clause| nodes.visit_expr(clause));
    let fields = nodes.fields;
    (!fields.is_empty()).then(|| quote!(let _ = |node: &#node| { #(let _ = &raw const node.#fields;)* };))
}

#[derive(Default)]
struct Nodes<'a> {
    /// What the object's `Atomic` pointers point to.
    ty: Option<&'a TypePath>,
    /// The closure parameters in scope that stand for a node.
    variables: Vec<&'a Ident>,
    fields: Vec<&'a Member>,
}

impl<'a> Visit<'a> for Nodes<'a> {
    fn visit_path_segment(&mut self, segment: &'a PathSegment) {
        if segment.ident == "Atomic"
            && let PathArguments::AngleBracketed(generics) = &segment.arguments
            && let Some(GenericArgument::Type(syn::Type::Path(node))) = generics.args.first()
            // A clause sees through a lock, and Rust does not.
            && node.path.segments.iter().all(|it| it.ident != "Mutex" && it.ident != "RwLock")
        {
            self.ty = Some(node);
        }
        visit::visit_path_segment(self, segment);
    }

    fn visit_expr_method_call(&mut self, call: &'a ExprMethodCall) {
        self.visit_expr(&call.receiver);
        let outer = self.variables.len();
        if yields_nodes(&call.receiver)
            && let Some(Expr::Closure(closure)) = call.args.first()
            && let Some(Pat::Ident(parameter)) = closure.inputs.first()
        {
            self.variables.push(&parameter.ident);
        }
        call.args.iter().for_each(|arg| self.visit_expr(arg));
        self.variables.truncate(outer);
    }

    fn visit_expr_field(&mut self, field: &'a ExprField) {
        if matches!(&*field.base, Expr::Path(base) if self.variables.iter().any(|it| base.path.is_ident(*it)))
        {
            self.fields.push(&field.member);
        }
        visit::visit_expr_field(self, field);
    }
}

fn yields_nodes(iterator: &Expr) -> bool {
    match iterator {
        Expr::Call(call) => {
            matches!(&*call.func, Expr::Path(it) if it.path.is_ident("nodes") || it.path.is_ident("chain"))
        }
        Expr::MethodCall(call) => call.method == "filter" && yields_nodes(&call.receiver),
        _ => false,
    }
}
