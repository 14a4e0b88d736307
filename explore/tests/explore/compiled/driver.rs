//! Rust that makes the calls of some samples, and checks each result.

use super::handles::Handles;
use super::values::{literal, matches};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::visit::Visit;
use syn::{FnArg, Ident, ImplItem, Item, ItemImpl, ItemStruct, Signature, Type};
use vislin_explore::{Sample, Value};
use vislin_model::{Function, Program};

/// Every function and each derived `default`, with the name of its type.
#[derive(Default)]
pub struct Signatures(Vec<(Ident, Signature)>);

impl Signatures {
    pub fn of(file: &syn::File) -> Self {
        let mut signatures = Self::default();
        signatures.visit_file(file);
        signatures
    }

    /// The function, with its owner: `ty` if that has it, and otherwise anything but `other`.
    fn find(
        &self,
        ty: &vislin_model::Type,
        other: &vislin_model::Type,
        function: &Function,
    ) -> (Ident, Signature) {
        let [own, other] = [ty, other].map(|ty| match ty {
            vislin_model::Type::Record(record) => &*record.name,
            _ => panic!("{ty:?} is no struct"),
        });
        let (own, name) = function.name.split_once("::").unwrap_or((own, &function.name));
        let named = || self.0.iter().filter(|(_, signature)| is_named(&signature.ident, name));
        let found = named().find(|(owner, _)| is_named(owner, own));
        let found = found.or(named().find(|(owner, _)| !is_named(owner, other))).or(named().next());
        // A macro has written any other.
        let name = quote::format_ident!("{name}");
        found.cloned().unwrap_or_else(|| (quote::format_ident!("{own}"), syn::parse_quote!(fn #name(&self))))
    }
}

impl Visit<'_> for Signatures {
    fn visit_item_struct(&mut self, item: &ItemStruct) {
        let mut derives = item.attrs.iter().filter(|it| it.path().is_ident("derive"));
        if derives.any(|it| it.to_token_stream().to_string().contains("Default")) {
            self.0.push((item.ident.clone(), syn::parse_quote!(fn default() -> Self)));
        }
    }

    fn visit_item_fn(&mut self, function: &syn::ItemFn) {
        self.0.push((quote::format_ident!("module"), function.sig.clone()));
    }

    fn visit_item_impl(&mut self, block: &ItemImpl) {
        let Type::Path(owner) = &*block.self_ty else { return };
        for item in &block.items {
            if let ImplItem::Fn(function) = item {
                self.0.push((owner.path.segments.last().unwrap().ident.clone(), function.sig.clone()));
            }
        }
    }
}

pub fn is_named(ident: &Ident, name: &str) -> bool {
    ident.unraw() == name
}

pub fn write(
    number: usize,
    program: &Program,
    object: &ItemStruct,
    signatures: &Signatures,
    samples: &[Sample],
) -> Item {
    let (model, name) = (&program.object, &object.ident);
    let type_params = object.generics.type_params().map(|param| {
        let (name, ty) = (&param.ident, param.default.as_ref().map_or(quote!(u64), Type::to_token_stream));
        quote!(type #name = #ty;)
    });
    let const_params: Vec<_> = object.generics.const_params().collect();
    let (_, generics, _) = object.generics.split_for_impl();
    let spec = option_of(object, "spec").expect("an object names its specification");
    let instance = option_of(object, "of").map_or(quote!(#name #generics), |it| it.to_token_stream());

    let runs = samples.iter().map(|sample| {
        // The model takes each const parameter as a last argument of `new`.
        let consts = const_params.iter().rev().zip(sample.args.iter().rev()).map(|(param, value)| {
            let (name, ty, value) = (&param.ident, &param.ty, literal(value, &vislin_model::Type::USIZE));
            quote!(const #name: #ty = #value;)
        });
        let (new, handles) = (&model.constructors[sample.constructor.0], Handles(model));
        let (_, maker) = signatures.find(&model.state, &model.spec_state, &new.code);
        let new_code = call(&maker, &new.code, &sample.args);
        let new_spec = call(&signatures.find(&model.spec_state, &model.state, &new.spec).1, &new.spec, &sample.args);
        let mut maps = handles.made_by(&maker);
        // `Drop` is outside the model, so nothing is dropped.
        let new_code = match maps.is_empty() {
            true => quote!(Box::into_raw(Box::new(<#instance>::#new_code))),
            false => handles.keeping(&maker, new_code, &quote!(0)),
        };
        let mut checks = Vec::new();
        for (index, sampled) in sample.calls.iter().enumerate() {
            let method = &model.methods[sampled.method.0];
            let (owner, signature) = signatures.find(&model.state, &model.spec_state, &method.code);
            maps.extend(handles.made_by(&signature));
            // The model has more parameters: the number of a guard, and what is written through a `&mut`.
            let hidden = |name: &str| {
                let params = method.code.params.iter().map(|id| &method.code.locals[id.0]).zip(&sampled.args);
                let mut params = params.skip(signature.inputs.len() - 1).filter(|_| !model.handles.is_empty());
                params.find(|(it, _)| it.name.as_deref() == Some(name)).map(|(it, value)| literal(value, &it.ty))
            };
            let (number, written) = (hidden("guard").unwrap_or(quote!(0)), hidden("written"));
            let on_code = handles.call_on(&owner, &signature, call(&signature, &method.code, &sampled.args), &number);
            let on_spec = call(&signatures.find(&model.spec_state, &model.state, &method.spec).1, &method.spec, &sampled.args);
            let sides = [
                (handles.keeping(&signature, on_code, &number), Some(&sampled.result)),
                (quote!(spec.#on_spec), sampled.specified.as_ref()),
            ];
            checks.extend(sides.into_iter().filter_map(|(call, result)| {
                let (test, shown) = (matches(result?, &method.code.result), result?.show(&method.code.result));
                let context = format!("{name}: call {index}, {call}, gives {shown} only in the model");
                let written = written.iter();
                Some(quote!({ let result = &mut #call; let it = &*result; assert!(#test, "{}", #context); #(**result = #written;)* }))
            }));
        }
        maps.sort();
        maps.dedup();
        quote!({
            #(#consts)*
            #(let #maps = Box::leak(Box::new(::std::collections::BTreeMap::<u64, _>::new()));)*
            let code = #new_code;
            let mut spec = <#spec>::#new_spec;
            #(#checks)*
        })
    });
    Item::Verbatim(quote! {
        impl crate::Driver<#number> for () {
            fn run() {
                use crate::Number as _;
                #(#type_params)*
                #(#runs)*
            }
        }
    })
}

/// The type after `key =` in `#[object(..)]`, which may be under `cfg_attr(vislin, ..)`.
fn option_of(object: &ItemStruct, key: &str) -> Option<Type> {
    let written = object
        .attrs
        .iter()
        .map(|attr| attr.to_token_stream().to_string())
        .find(|it| it.contains("spec ="))?;
    let (_, rest) = written.split_once(&format!("{key} ="))?;
    (1..rest.len()).rev().find_map(|end| syn::parse_str(&rest[..end]).ok())
}

/// `name(arguments)`. The model has neither references nor guards, so those come from the signature.
fn call(signature: &Signature, function: &Function, args: &[Value]) -> TokenStream {
    let declared = signature.inputs.iter().filter_map(|input| match input {
        FnArg::Typed(param) => Some(&*param.ty),
        FnArg::Receiver(_) => None,
    });
    let mut modelled =
        function.params.iter().zip(args).map(|(id, value)| literal(value, &function.locals[id.0].ty));
    let args = declared.map(|ty| {
        let text = ty.to_token_stream().to_string();
        let borrow = matches!(ty, Type::Reference(_)).then(|| quote!(&));
        match text.rsplit(' ').next() {
            Some("Guard") => quote!(&::crossbeam_epoch::pin()),
            // The model has a number for each string.
            Some("str" | "String") => {
                modelled.next().map(|value| quote!(#borrow #value.to_string())).unwrap()
            }
            _ => modelled.next().map(|value| quote!(#borrow #value)).unwrap(),
        }
    });
    let name = &signature.ident;
    let stand_ins =
        signature.generics.type_params().map(|param| match param.bounds.to_token_stream().to_string() {
            bounds if bounds.contains("IntoIterator") => quote!(Vec<_>),
            bounds if bounds.contains("Fn") => quote!(_),
            _ => quote!(u64),
        });
    quote!(#name::<#(#stand_ins),*>(#(#args),*))
}
