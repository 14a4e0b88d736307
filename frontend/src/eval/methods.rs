//! Method calls: finds the receiver as Rust does, and passes the call to the code for its type.

use super::Callee;
use super::prelude::*;
use crate::names::ItemId;

/// A method call whose arguments have been evaluated.
pub struct Call {
    pub name: String,
    pub args: Vec<Value>,
    /// The arguments of `name::<..>`.
    pub generics: Vec<Ty>,
    /// The method's name.
    pub span: Span,
}

impl Call {
    /// What to match on.
    pub fn parts(&self) -> (&str, &[Value]) {
        (&self.name, &self.args)
    }
}

impl Lowerer<'_> {
    pub(super) fn method_call(&mut self, syntax: &syn::ExprMethodCall) -> Lowering<Value> {
        let (name, span) = (name_of(&syntax.method), self.span(&syntax.method));
        let receiver = self.place(&syntax.receiver)?;
        let mut receiver = self.find_receiver(receiver, &name)?;
        let written = syntax.turbofish.iter().flat_map(|list| &list.args);
        let written: Vec<_> = written.filter(|it| !matches!(it, syn::GenericArgument::Lifetime(_))).collect();
        if let Some(item) = self.inherent_item(&receiver.ty, &name)? {
            return self.user_method(item, &receiver, &written, syntax);
        }
        match self.types.head(&receiver.ty) {
            Head::Operation if name == "is" => return self.operation_is(&receiver, syntax),
            // These take `self` by value, before their arguments can change it.
            Head::Option
                if matches!(&*name, "insert" | "replace" | "take_if") || name.starts_with("get_or_") => {}
            Head::Option | Head::Result | Head::Bool | Head::Int(_) | Head::Var(_)
                if !syntax.args.is_empty() =>
            {
                receiver = self.take_receiver(&receiver)?.into();
            }
            Head::Adt(_) | Head::Tuple if matches!(&*name, "min" | "max") => {
                receiver = self.take_receiver(&receiver)?.into();
            }
            _ => {}
        }
        if !written.is_empty() && !matches!(&*name, "collect" | "sum") {
            return self
                .at(span, |this| this.unsupported(&format!("`{name}::<..>`"), "write the type on a `let`"));
        }
        let call =
            Call { name, args: self.exprs(&syntax.args)?, generics: self.type_arguments(&written)?, span };
        self.library_method(&receiver, &call)
    }

    fn take_receiver(&mut self, receiver: &Place) -> Lowering<Value> {
        if self.types.holds_cell(&receiver.ty)
            && !matches!(receiver.access, Access::Owned { .. } | Access::Temporary)
        {
            return self.refuse("cannot move this out from behind a reference", "call `as_ref` first");
        }
        self.read(receiver)
    }

    /// Derefs `place` until it reaches a type that could have a method called `name`.
    pub fn find_receiver(&mut self, mut place: Place, name: &str) -> Lowering<Place> {
        loop {
            let ty = self.known(&place.ty)?;
            let in_clause = self.frame.in_clause;
            let has_method = match ty.head {
                _ if in_clause && self.is_pointer(&ty) => {
                    ty.head == Head::Option || matches!(name, "is_null" | "deref" | "as_ref" | "clone")
                }
                // `&&T` clones to `&T`, which is held as a `T` is.
                Head::Ref if name == "clone" => {
                    matches!(place.access, Access::Shared) && self.types.is_plain_reference(&ty)
                }
                Head::Ref => name == "into",
                Head::Box => matches!(name, "clone" | "into" | "into_vec" | "as_ref" | "as_mut"),
                Head::Arc => matches!(name, "clone" | "to_owned" | "into" | "as_ref"),
                Head::CachePadded => matches!(name, "clone" | "into" | "into_inner"),
                Head::ManuallyDrop | Head::String => matches!(name, "clone" | "into"),
                Head::Owned => {
                    matches!(
                        name,
                        "into_shared"
                            | "into"
                            | "into_box"
                            | "tag"
                            | "with_tag"
                            | "as_ref"
                            | "as_mut"
                            | "clone"
                    )
                }
                _ => false,
            };
            match if has_method { None } else { self.deref(&place)? } {
                Some(inner) => place = inner,
                None => return Ok(place),
            }
        }
    }

    fn user_method(
        &mut self,
        item: ItemId,
        receiver: &Place,
        written: &[&syn::GenericArgument],
        syntax: &syn::ExprMethodCall,
    ) -> Lowering<Value> {
        let own = match self.function(item)?.0.receiver().map(|receiver| &*receiver.ty) {
            Some(syn::Type::Reference(to)) => self.borrow(receiver, to.mutability.is_some())?,
            Some(_) => self.read(receiver)?,
            None => {
                return self
                    .refuse(format!("`{}` is not a method", syntax.method), "call it as `Self::name(..)`");
            }
        };
        let generics = self.function_arguments(item, written)?;
        let args = std::iter::once(Ok(own)).chain(syntax.args.iter().map(|arg| self.expr(arg)));
        let args = args.collect::<Lowering<_>>()?;
        self.call(&Callee::Local { item, owner: Some(receiver.ty.clone()), generics }, args)
    }
}
