//! Keeps the handles that a driver's calls return, and finds the one that a call is on.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::{Ident, ReturnType, Signature};
use vislin_model::{Object, Type};

pub struct Handles<'a>(pub &'a Object);

impl Handles<'_> {
    fn has(&self, name: &str) -> bool {
        self.0.handles.iter().any(|handle| &*self.0.state.fields()[handle.field].name == name)
    }

    /// The maps for the handles in this function's result, in order.
    pub fn made_by(&self, signature: &Signature) -> Vec<Ident> {
        let output = signature.output.to_token_stream().to_string();
        let words = output.split(|c: char| !c.is_alphanumeric());
        words.filter(|word| self.has(word)).map(|name| format_ident!("all_{name}")).collect()
    }

    /// `call`, with each handle in its result put away under `number`.
    pub fn keeping(&self, signature: &Signature, call: TokenStream, number: &TokenStream) -> TokenStream {
        let maps = self.made_by(signature);
        let (ReturnType::Type(_, output), false) = (&signature.output, maps.is_empty()) else { return call };
        let names: Vec<Ident> = (0..maps.len()).map(|position| format_ident!("handle_{position}")).collect();
        // One that the model has given up is forgotten, as its `Drop` would be a call.
        let keep = quote!(|(#(#names),*)| { #(::std::mem::forget(#maps.insert(#number, #names));)* });
        let is_wrapped =
            ["Option", "Result"].iter().any(|it| output.to_token_stream().to_string().starts_with(it));
        if is_wrapped { quote!(#call.map(#keep)) } else { quote!(Some(#call).map(#keep).unwrap()) }
    }

    /// Makes `call` on the object, or on the handle of type `owner` that has this number.
    pub fn call_on(
        &self,
        owner: &Ident,
        signature: &Signature,
        call: TokenStream,
        number: &TokenStream,
    ) -> TokenStream {
        let is_part = |ty: &Type| matches!(ty, Type::Record(record) if *owner == *record.name);
        let own_fields = &self.0.state.fields()[..self.0.state.fields().len() - self.0.handles.len()];
        let map = format_ident!("all_{owner}");
        match own_fields.iter().find(|field| is_part(&field.ty)) {
            _ if !self.has(&owner.to_string()) => quote!((*unsafe { &mut *code }).#call),
            Some(part) => {
                let part = format_ident!("{}", &*part.name);
                quote!(unsafe { &mut *code }.#part.#call)
            }
            None if signature.ident == "drop" => quote!(drop(#map.remove(&#number).unwrap())),
            None if signature.receiver().is_some_and(|it| it.reference.is_none()) => {
                quote!(#map.remove(&#number).unwrap().#call)
            }
            None => quote!((*#map.get_mut(&#number).unwrap()).#call),
        }
    }
}
