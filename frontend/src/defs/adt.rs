//! Structs and enums.

use super::Defs;
use crate::names::{ItemKind, Res, ScopeId, is_understood};
use crate::source::{is_word, name_of};
use crate::ty::{DefId, Head, Int, Ty};
use std::rc::Rc;
use vislin_model::{Diagnostic, Name};

/// Its fields' types are in terms of its parameters.
pub struct Adt {
    pub is_enum: bool,
    /// It is held as its one field.
    pub is_transparent: bool,
    /// A struct has one.
    pub variants: Vec<Variant>,
    /// Those of std's traits that it derives.
    derives: Vec<String>,
}

pub struct Variant {
    pub name: Name,
    pub fields: Vec<(Name, Ty)>,
    /// The module that each field is private to.
    pub visible_in: Vec<Option<ScopeId>>,
    /// It is written with `(..)`, and so is a function too.
    pub is_callable: bool,
    pub is_default: bool,
}

impl Adt {
    pub fn derives(&self, name: &str) -> bool {
        self.derives.iter().any(|derived| derived == name)
    }

    pub fn variant_named(&self, name: &str) -> Option<usize> {
        self.variants.iter().position(|variant| self.is_enum && &*variant.name == name)
    }
}

impl Variant {
    pub fn position(&self, field: &str) -> Option<usize> {
        self.fields.iter().position(|(name, _)| &**name == field)
    }
}

pub fn member_name(member: &syn::Member) -> String {
    match member {
        syn::Member::Named(name) => name_of(name),
        syn::Member::Unnamed(position) => position.index.to_string(),
    }
}

impl Defs<'_> {
    pub fn adt(&self, def: DefId) -> Rc<Adt> {
        self.adts.get(&def, || {
            let (names, item) = (self.names(def), self.item(def));
            let written = match item.kind {
                ItemKind::Struct(it) => vec![(&it.ident, &it.fields, &[][..])],
                ItemKind::Enum(it) => {
                    it.variants.iter().map(|it| (&it.ident, &it.fields, &it.attrs[..])).collect()
                }
                _ => Vec::new(),
            };
            let mut reader = self.reader(self.site(def));
            let is_foreign = |ty| {
                names.is_object(def.item)
                    && matches!(names.head_of(item.scope, ty), Some(Res::External(path)) if !is_understood(&path))
            };
            let mut read = |ty| if is_foreign(ty) { self.lang_type("intrinsics::Foreign", []) } else { reader.ty(ty) };
            let variants = written.into_iter().map(|(name, fields, attrs)| Variant {
                name: name_of(name).into(),
                fields: fields
                    .members()
                    .zip(fields)
                    .map(|(it, field)| (member_name(&it).into(), read(&field.ty)))
                    .collect(),
                visible_in: fields.iter().map(|field| names.visible_in(item.scope, &field.vis)).collect(),
                is_callable: matches!(fields, syn::Fields::Unnamed(_)),
                is_default: attrs.iter().any(|attr| is_word(attr.path(), "default")),
            });
            let derives =
                names.derives(item.scope, item.attrs).into_iter().filter_map(|(written, path)| match path {
                    _ if def.is_library => written.get_ident().map(name_of),
                    path => Some(path?.strip_prefix("std::")?.rsplit("::").next()?.to_owned()),
                });
            Rc::new(Adt {
                is_enum: matches!(item.kind, ItemKind::Enum(_)),
                is_transparent: self.has_flag(def, "transparent"),
                variants: variants.collect(),
                derives: derives.collect(),
            })
        })
    }

    /// The types of the fields of one variant of `ty`, which is a struct, an enum or a tuple.
    pub fn field_types(&self, ty: &Ty, variant: usize) -> Vec<Ty> {
        let Head::Adt(def) = ty.head else { return ty.args.to_vec() };
        self.adt(def).variants[variant].fields.iter().map(|(_, field)| field.substitute(&ty.args)).collect()
    }

    pub fn is_packed(&self, def: DefId) -> bool {
        reprs(self.item(def).attrs).any(|word| word == "packed")
    }

    /// The integer that an enum's `repr` names.
    pub fn repr_of(&self, def: DefId) -> Option<Int> {
        reprs(self.item(def).attrs).find_map(|word| Int::named(&word))
    }

    /// The number of each variant of an enum.
    pub fn discriminants(&self, def: DefId) -> Result<Vec<i128>, Diagnostic> {
        let item = self.item(def);
        let ItemKind::Enum(definition) = item.kind else { return Ok(vec![0]) };
        let int = self.repr_of(def).unwrap_or(Int::ISIZE);
        let mut numbers: Vec<i128> = Vec::new();
        for variant in &definition.variants {
            numbers.push(match &variant.discriminant {
                Some((_, written)) => {
                    self.constant(self.site(def), written, &int.into()).ok_or_else(|| {
                        Diagnostic::new(
                            self.names(def).span(written),
                            "cannot work out this constant",
                            "write it as a number",
                        )
                    })?
                }
                None => numbers.last().map_or(0, |last| last + 1),
            });
        }
        Ok(numbers)
    }
}

/// The first word of each part of each `#[repr(..)]`.
fn reprs(attrs: &[syn::Attribute]) -> impl Iterator<Item = String> {
    let list = syn::punctuated::Punctuated::<syn::Meta, syn::Token![,]>::parse_terminated;
    let reprs = attrs.iter().filter(|attr| is_word(attr.path(), "repr"));
    let parts = reprs.flat_map(move |attr| attr.parse_args_with(list).unwrap_or_default());
    parts.filter_map(|meta| meta.path().get_ident().map(name_of))
}
