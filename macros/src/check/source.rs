//! Finds an object's methods in its source.
//!
//! No attribute sees more than its own item, and an object's methods are items of their own. So the
//! one way to list them is to read the file.

use crate::expand::kind_of;
use proc_macro2::Ident;
use std::fs;
use std::path::{Path, PathBuf};
use syn::visit::Visit;
use syn::{Attribute, Expr, ImplItem, ImplItemFn, Item, ItemMod, ItemStruct, Lit, Type};
use vislin_syntax::{Annotation, Kind, ObjectArgs};

/// Modules nest no deeper in real code, but a `#[path]` can lead in a circle.
const MAX_DEPTH: usize = 16;

pub struct ObjectSource {
    pub definition: ItemStruct,
    pub args: ObjectArgs,
    /// The functions of its `impl` blocks, each also carrying the attributes of its block.
    pub functions: Vec<Member>,
}

pub struct Member {
    pub function: ImplItemFn,
    pub is_of_trait: bool,
}

/// Whether the file of `function` has one of its name, with a `#[requires]`, in the impl of a trait.
pub fn may_be_of_trait(function: &syn::ItemFn) -> bool {
    struct Finder<'f>(&'f Ident, bool);
    impl Visit<'_> for Finder<'_> {
        fn visit_item_impl(&mut self, block: &syn::ItemImpl) {
            let has_clause = |attr: &Attribute| kind_of(attr) == Some(Kind::Requires);
            let is_it = |member: &ImplItem| matches!(member, ImplItem::Fn(it) if it.sig.ident == *self.0 && it.attrs.iter().any(has_clause));
            self.1 |= block.trait_.is_some() && block.items.iter().any(is_it);
            syn::visit::visit_item_impl(self, block);
        }
    }
    let mut finder = Finder(&function.sig.ident, false);
    if let syn::Visibility::Inherited = function.vis
        && let Some(path) = function.sig.ident.span().unwrap().local_file()
        && let Some(file) = fs::read_to_string(path).ok().and_then(|text| syn::parse_file(&text).ok())
    {
        finder.visit_file(&file);
    }
    finder.1
}

pub fn read(file: &Path, name: &Ident) -> Result<ObjectSource, String> {
    let mut found = Found { name, objects: Vec::new(), functions: Vec::new() };
    found.in_file(file, 0)?;
    let place = file.display();
    match <[_; 1]>::try_from(found.objects) {
        Ok([(definition, args)]) => Ok(ObjectSource { definition, args, functions: found.functions }),
        Err(none) if none.is_empty() => Err(format!("`{name}` is not written out in a module of {place}")),
        Err(_) => Err(format!("several objects are called `{name}` in {place} and its modules")),
    }
}

struct Found<'a> {
    name: &'a Ident,
    objects: Vec<(ItemStruct, ObjectArgs)>,
    functions: Vec<Member>,
}

impl Found<'_> {
    fn in_file(&mut self, file: &Path, depth: usize) -> Result<(), String> {
        let unreadable = |error: &dyn std::error::Error| format!("cannot read {}: {error}", file.display());
        let text = fs::read_to_string(file).map_err(|error| unreadable(&error))?;
        let items = syn::parse_file(&text).map_err(|error| unreadable(&error))?.items;
        // The modules of `a.rs` are in `a/`, unless it is a crate's root or a `mod.rs`.
        let directories = [file.with_extension(""), file.with_file_name("")];
        self.in_items(items, &directories, depth)
    }

    fn in_items(&mut self, items: Vec<Item>, directories: &[PathBuf; 2], depth: usize) -> Result<(), String> {
        for item in items {
            match item {
                Item::Struct(it) if it.ident == *self.name => {
                    self.objects.extend(it.attrs.iter().find_map(object_args).map(|args| (it, args)));
                }
                Item::Impl(block) if self.is_object(&block.self_ty) => {
                    for member in block.items {
                        let ImplItem::Fn(mut function) = member else { continue };
                        function.attrs.extend_from_slice(&block.attrs);
                        self.functions.push(Member { function, is_of_trait: block.trait_.is_some() });
                    }
                }
                Item::Mod(ItemMod { ident, content: Some((_, items)), .. }) => {
                    let inner = directories.each_ref().map(|directory| directory.join(ident.to_string()));
                    self.in_items(items, &inner, depth)?;
                }
                Item::Mod(module) if depth < MAX_DEPTH => {
                    // A module that is configured away need not exist.
                    if let Some(file) = module_file(&module, directories) {
                        self.in_file(&file, depth + 1)?;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn is_object(&self, ty: &Type) -> bool {
        matches!(ty, Type::Path(ty) if ty.path.segments.last().is_some_and(|last| last.ident == *self.name))
    }
}

fn object_args(attr: &Attribute) -> Option<ObjectArgs> {
    match Annotation::parse(kind_of(attr).filter(|&kind| kind == Kind::Object)?, attr) {
        Ok(Annotation::Object(args)) => Some(args),
        _ => None,
    }
}

fn module_file(module: &ItemMod, directories: &[PathBuf; 2]) -> Option<PathBuf> {
    let explicit =
        module.attrs.iter().filter(|attr| attr.path().is_ident("path")).find_map(|attr| {
            match &attr.meta.require_name_value().ok()?.value {
                Expr::Lit(syn::ExprLit { lit: Lit::Str(path), .. }) => Some(path.value()),
                _ => None,
            }
        });
    let name = &module.ident;
    let names =
        explicit.map_or_else(|| vec![format!("{name}.rs"), format!("{name}/mod.rs")], |path| vec![path]);
    directories.iter().flat_map(|it| names.iter().map(|name| it.join(name))).find(|file| file.is_file())
}
