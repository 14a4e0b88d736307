//! The model's values as Rust. Nothing here needs the user's types to be `Debug` or `PartialEq`.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use vislin_explore::Value;
use vislin_model::{RecordType, Type};

/// Lets a check read any integer, `bool` or string, behind any number of references.
pub fn prelude() -> TokenStream {
    let types =
        "bool u8 u16 u32 u64 usize i8 i16 i32 i64 isize".split(' ').map(|name| format_ident!("{name}"));
    quote! {
        trait Number { fn number(&self) -> i128; }
        impl Number for str { fn number(&self) -> i128 { self.parse().unwrap() } }
        /// A closure's argument, as the model looks it up.
        trait Key<K> { fn key(self) -> K; }
        impl Key<u64> for u64 { fn key(self) -> u64 { self } }
        impl Key<(bool, u64)> for Option<u64> { fn key(self) -> (bool, u64) { (self.is_some(), self.unwrap_or(0)) } }
        #(impl Number for #types { fn number(&self) -> i128 { *self as i128 } })*
    }
}

pub fn literal(value: &Value, ty: &Type) -> TokenStream {
    match (value, ty) {
        (Value::Bool(value), _) => quote!(#value),
        (Value::Int(value), _) => {
            let value = Literal::i128_unsuffixed(*value);
            quote!((#value))
        }
        (Value::Seq(items), Type::Seq(ty)) => {
            let items = items.iter().map(|item| literal(item, ty));
            quote!([#(#items),*].into_iter().collect::<Vec<_>>().try_into().ok().unwrap())
        }
        (Value::Record(fields), Type::Record(record)) if &*record.name == "Thunk" => {
            let result = literal(&fields[0], &record.fields[0].ty);
            quote!(|| #result)
        }
        (Value::Record(fields), Type::Record(record)) if &*record.name == "Mapping" => {
            let (Value::Map(results), Type::Map(key_ty, ty)) = (&fields[0], &record.fields[0].ty) else {
                unreachable!()
            };
            let keys = results.keys().map(|key| literal(key, key_ty));
            let (results, otherwise) = (results.values().map(|it| literal(it, ty)), literal(&fields[1], ty));
            quote!(|given| match (crate::Key::key(given),) { #(#keys => #results,)* _ => #otherwise })
        }
        _ => {
            let (record, name, fields) = parts(value, ty);
            let values = fields.iter().zip(&record.fields).map(|(value, field)| literal(value, &field.ty));
            build(record, &name, values.collect())
        }
    }
}

/// A condition that says that `it`, a reference, has this value.
pub fn matches(value: &Value, ty: &Type) -> TokenStream {
    let within = |part: TokenStream, value: &Value, ty: &Type| {
        let test = matches(value, ty);
        quote!(({ let it = &#part; #test }))
    };
    let all = |length: usize, tests: Vec<TokenStream>| quote!(it.len() == #length #(&& #tests)*);
    match (value, ty) {
        (Value::Bool(value), _) => matches(&Value::Int((*value).into()), ty),
        (Value::Int(value), _) => quote!(it.number() == #value),
        (Value::Seq(items), Type::Seq(ty)) => all(
            items.len(),
            items.iter().enumerate().map(|(at, item)| within(quote!(it[#at]), item, ty)).collect(),
        ),
        (Value::Set(keys), Type::Set(ty)) => all(
            keys.len(),
            keys.iter().map(|key| literal(key, ty)).map(|key| quote!(it.contains(&#key))).collect(),
        ),
        (Value::Map(entries), Type::Map(key_ty, ty)) => {
            let entries = entries.iter().map(|(key, value)| (literal(key, key_ty), value));
            all(entries.len(), entries.map(|(key, value)| within(quote!(it[&#key]), value, ty)).collect())
        }
        _ => {
            let (record, name, fields) = parts(value, ty);
            let names = (0..fields.len()).map(|index| format_ident!("field_{index}"));
            let names: Vec<TokenStream> = names.map(|name| quote!(#name)).collect();
            let tests =
                (0..fields.len()).map(|at| within(names[at].clone(), &fields[at], &record.fields[at].ty));
            let pattern = build(record, &name, names.clone());
            quote!((match it { #pattern => true #(&& #tests)*, _ => false }))
        }
    }
}

/// Of a record or a variant: its type, its path, and its fields.
fn parts<'a>(value: &'a Value, ty: &'a Type) -> (&'a RecordType, String, &'a [Value]) {
    match (value, ty) {
        (Value::Record(fields), Type::Record(record)) => (record, record.name.to_string(), fields),
        (Value::Variant(variant, fields), Type::Enum(definition)) => {
            let record = &definition.variants[*variant];
            (record, format!("{}::{}", definition.name, record.name), fields)
        }
        _ => panic!("cannot write {value:?} as a {ty:?}"),
    }
}

/// An expression or a pattern. Braces suit every kind of struct and variant.
fn build(record: &RecordType, path: &str, fields: Vec<TokenStream>) -> TokenStream {
    if path.is_empty() {
        return quote!((#(#fields,)*));
    }
    let path: TokenStream = path.parse().unwrap();
    let names = record.fields.iter().map(|field| field.name.parse::<TokenStream>().unwrap());
    quote!(#path { #(#names: #fields),* })
}
