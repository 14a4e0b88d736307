//! From the syntax of a type to a [`Ty`].

use super::generics::{Bounds, ParameterKind};
use super::{Base, Defs, Resolved, Site, path_advice};
use crate::limits;
use crate::names::{ItemKind, Namespace};
use crate::ty::{DefId, Head, Int, Mutability, Predicate, Ty};
use syn::spanned::Spanned;
use vislin_model::{Diagnostic, Span};

/// Reads the types that stand at one site.
pub struct Reader<'r, 'a> {
    pub(super) defs: &'r Defs<'a>,
    pub(super) site: Site,
    /// In a body, this makes a type that is to be inferred.
    fresh: Option<&'r mut dyn FnMut() -> Ty>,
    /// What is known of the types that `fresh` has made for `dyn Trait`.
    pub implied: Vec<Predicate>,
    /// A bound has named a trait that the library lacks, and that not every type has.
    pub(super) saw_unknown_bound: bool,
}

/// The arguments between `<` and `>`, less lifetimes and associated types.
pub fn written_arguments(arguments: &syn::PathArguments) -> Vec<&syn::GenericArgument> {
    let syn::PathArguments::AngleBracketed(list) = arguments else { return Vec::new() };
    list.args
        .iter()
        .filter(|it| matches!(it, syn::GenericArgument::Type(_) | syn::GenericArgument::Const(_)))
        .collect()
}

impl<'a> Defs<'a> {
    pub fn reader(&self, site: Site) -> Reader<'_, 'a> {
        Reader { defs: self, site, fresh: None, implied: Vec::new(), saw_unknown_bound: false }
    }

    pub fn inferring_reader<'r>(&'r self, site: Site, fresh: &'r mut dyn FnMut() -> Ty) -> Reader<'r, 'a> {
        Reader { fresh: Some(fresh), ..self.reader(site) }
    }

    /// The value of an integer expression that depends on no generic parameter.
    pub(super) fn constant(&self, site: Site, expr: &syn::Expr, ty: &Ty) -> Option<i128> {
        if let syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Int(number), .. }) = expr {
            return number.base10_parse().ok();
        }
        let key = (site.owner.is_library, self.names(site.owner).span(expr));
        self.constants.get(&key, || self.nested(|| (self.evaluator)(self, site, expr, ty)).flatten())
    }

    /// Runs `work` one level deeper in types and constants, unless that is too deep.
    pub(super) fn nested<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        let depth = self.depth.get();
        (depth < limits::INLINING).then(|| {
            self.depth.set(depth + 1);
            let result = work();
            self.depth.set(depth);
            result
        })
    }

    /// Reports each const parameter of `def` whose type is outside the subset.
    pub fn check_const_parameters(&self, def: DefId) {
        let generics = self.generics(def);
        generics
            .params
            .iter()
            .filter_map(|param| self.odd_const_parameter(def, param.kind))
            .for_each(|refused| drop(self.accept(&refused)));
    }

    fn odd_const_parameter(&self, def: DefId, parameter: ParameterKind) -> Option<Ty> {
        let (ParameterKind::Const(declared), mut inside) = (parameter, self.reader(self.site(def))) else {
            return None;
        };
        (inside.ty(&declared.ty) != Ty::usize())
            .then(|| inside.unsupported(declared, "a const parameter that is not a `usize`", "use a `usize`"))
    }

    /// What a type alias stands for, in terms of its parameters.
    pub fn aliased(&self, def: DefId) -> Ty {
        self.mark_used(def);
        let signature = self.signatures.get(&def, || {
            let ItemKind::Alias(_, aliased) = self.item(def).kind else { return self.signature(def) };
            super::Signature { inputs: Vec::new(), output: self.reader(self.site(def)).ty(aliased) }.into()
        });
        signature.output.clone()
    }
}

impl Reader<'_, '_> {
    pub(super) fn span(&self, syntax: &impl Spanned) -> Span {
        self.defs.names(self.site.owner).span(syntax)
    }

    pub(super) fn refuse(&self, syntax: &impl Spanned, message: String, help: &str) -> Ty {
        self.defs.refused(self.site.owner, Diagnostic::new(self.span(syntax), message, help))
    }

    fn unsupported(&self, syntax: &impl Spanned, construct: &str, help: &str) -> Ty {
        self.refuse(syntax, format!("{construct} is not supported"), help)
    }

    pub fn ty(&mut self, ty: &syn::Type) -> Ty {
        let read = self.defs.nested(|| self.read(ty));
        read.unwrap_or_else(|| {
            self.refuse(ty, format!("this nests more than {} deep", limits::INLINING), "flatten it")
        })
    }

    pub fn result(&mut self, output: &syn::ReturnType) -> Ty {
        match output {
            syn::ReturnType::Default => Ty::unit(),
            syn::ReturnType::Type(_, ty) => self.ty(ty),
        }
    }

    fn read(&mut self, ty: &syn::Type) -> Ty {
        use syn::Type as T;
        match ty {
            T::Paren(syn::TypeParen { elem, .. }) | T::Group(syn::TypeGroup { elem, .. }) => self.read(elem),
            T::Infer(_) => self.inferred(ty),
            T::Never(_) => Head::Never.into(),
            T::Tuple(tuple) => Head::Tuple.of(tuple.elems.iter().map(|field| self.ty(field))),
            T::Slice(slice) => Head::Slice.of([self.ty(&slice.elem)]),
            T::Array(array) => Head::Array.of([self.ty(&array.elem), self.const_argument(&array.len)]),
            T::Reference(to) => self.ty(&to.elem).borrowed(Mutability::when(to.mutability.is_some())),
            T::Ptr(to) => Head::RawPtr(Mutability::when(to.mutability.is_some())).of([self.ty(&to.elem)]),
            T::ImplTrait(syn::TypeImplTrait { bounds, .. })
            | T::TraitObject(syn::TypeTraitObject { bounds, .. }) => self.anonymous(bounds),
            T::Path(syn::TypePath { qself: Some(qself), path }) => self.qualified(qself, path),
            T::Path(syn::TypePath { qself: None, path }) => {
                match self.defs.resolve(self.site, path, Namespace::Type) {
                    Ok(resolved) => self.path_type(&resolved, resolved.rest.len(), path, true),
                    Err(error) => self.defs.refused(self.site.owner, error),
                }
            }
            T::BareFn(_) => self.unsupported(ty, "a function pointer", "take an `impl Fn`"),
            _ => self.unsupported(ty, "this kind of type", "see docs/subset.md for the supported forms"),
        }
    }

    fn inferred(&mut self, syntax: &impl Spanned) -> Ty {
        match &mut self.fresh {
            Some(fresh) => fresh(),
            None => self.refuse(syntax, "this type lacks a generic argument".to_owned(), "write it out"),
        }
    }

    fn anonymous(&mut self, bounds: &Bounds) -> Ty {
        let (owner, generics) = (self.site.owner, self.defs.generics(self.site.owner));
        let is_it = |kind| matches!(kind, ParameterKind::Anonymous(known) if std::ptr::eq(known, bounds));
        if let Some(param) = generics.params.iter().find(|param| is_it(param.kind)) {
            return param.ty.clone();
        }
        if let Some(position) = generics.hidden.iter().position(|known| std::ptr::eq(*known, bounds)) {
            return Head::Hidden(owner, position).with(&generics.identity());
        }
        let Some(fresh) = &mut self.fresh else {
            return self.unsupported(
                bounds,
                "`dyn` outside a function",
                "name the type, or make it a parameter",
            );
        };
        let ty = fresh();
        let implied = self.bounds(&ty, bounds);
        self.implied.extend(implied);
        ty
    }

    /// The type that `path` names, up to `count` of the segments that are left over. Arguments that are left
    /// out are inferred, unless they have defaults and `use_defaults` is set.
    pub fn path_type(
        &mut self,
        resolved: &Resolved,
        count: usize,
        path: &syn::Path,
        use_defaults: bool,
    ) -> Ty {
        let base = self.base_type(resolved, path, use_defaults);
        let segments = path.segments.iter().skip(path.segments.len().saturating_sub(resolved.rest.len()));
        resolved.rest[..count].iter().zip(segments).fold(base, |owner, (name, segment)| {
            let associated = self.associated(&owner, &resolved.base, name, path);
            self.with_own_arguments(associated, segment)
        })
    }

    /// An associated type may have parameters beyond those of its trait.
    pub(super) fn with_own_arguments(&mut self, associated: Ty, segment: &syn::PathSegment) -> Ty {
        let Head::Associated(def) = associated.head else { return associated };
        let written = written_arguments(&segment.arguments);
        associated.head.of(self.arguments(def, associated.args.to_vec(), &written, false, segment))
    }

    fn base_type(&mut self, resolved: &Resolved, path: &syn::Path, use_defaults: bool) -> Ty {
        let defs = self.defs;
        let def = match &resolved.base {
            Base::Primitive(ty) => return ty.clone(),
            Base::Generic(name) => return self.generic(name, path),
            Base::SelfType(owner) => return defs.self_type(*owner),
            Base::Unknown(full) => {
                return self.unsupported(path, &format!("the type `{full}`"), path_advice(full, true));
            }
            Base::Def(def) => *def,
        };
        let segment = path.segments.iter().rev().nth(resolved.rest.len());
        let written = segment.map(|it| written_arguments(&it.arguments)).unwrap_or_default();
        let mut arguments =
            || self.arguments(def, Vec::new(), &written, use_defaults || !written.is_empty(), path);
        match defs.item(def).kind {
            ItemKind::Struct(_) if defs.is(def, "int") => Int::UNBOUNDED.into(),
            // Nothing of its argument is ever made, so that may be any type.
            ItemKind::Struct(_) if defs.is(def, "PhantomData") => {
                let is_refused = |ty: &Ty| ty.mentions(&|head| matches!(head, Head::Refused(_)));
                Head::Adt(def)
                    .of(arguments().into_iter().map(|ty| if is_refused(&ty) { Ty::unit() } else { ty }))
            }
            ItemKind::Struct(_) | ItemKind::Enum(_) => Head::Adt(def).of(arguments()),
            ItemKind::Alias(..) => defs.aliased(def).substitute(&arguments()),
            ItemKind::Union(_) => self.unsupported(path, "a `union`", "use an enum"),
            _ => {
                self.unsupported(path, &format!("`{}` as a type", defs.name(def)), "name a struct or an enum")
            }
        }
    }

    fn generic(&self, name: &str, path: &syn::Path) -> Ty {
        match self.defs.generics(self.site.owner).params.iter().rfind(|param| param.name == name) {
            Some(param) => param.ty.clone(),
            None => self.refuse(path, format!("`{name}` belongs to an outer item"), self.defs.compile_help()),
        }
    }

    /// All the generic arguments of `def`: those in `args`, then the `written` ones, and then the rest.
    pub fn arguments(
        &mut self,
        def: DefId,
        mut args: Vec<Ty>,
        written: &[&syn::GenericArgument],
        use_defaults: bool,
        at: &impl Spanned,
    ) -> Vec<Ty> {
        let (generics, given) = (self.defs.generics(def), args.len());
        for (position, param) in generics.params.iter().skip(given).enumerate() {
            args.push(match (written.get(position), param.kind) {
                (Some(argument), _) => self.argument(argument, param.is_const()),
                (None, ParameterKind::Type { default: Some(default) }) if use_defaults => {
                    self.defs.reader(self.defs.site(def)).ty(default).substitute(&args)
                }
                (None, _) => self.inferred(at),
            });
            if let Some(refused) = self.defs.odd_const_parameter(def, param.kind) {
                args[given + position] = refused;
            }
        }
        if let Some(extra) = written.get(args.len() - given) {
            let message = format!("`{}` has too many generic arguments", self.defs.name(def));
            self.defs.accept(&self.refuse(extra, message, "leave this one out"));
        }
        args
    }

    fn argument(&mut self, argument: &syn::GenericArgument, is_const: bool) -> Ty {
        match argument {
            // syn cannot tell a constant's name from a type's.
            syn::GenericArgument::Type(syn::Type::Path(syn::TypePath { qself, path })) if is_const => {
                let path = syn::ExprPath { attrs: Vec::new(), qself: qself.clone(), path: path.clone() };
                self.const_argument(&syn::Expr::Path(path))
            }
            syn::GenericArgument::Type(ty) => self.ty(ty),
            syn::GenericArgument::Const(value) => self.const_argument(value),
            _ => self.unsupported(argument, "this generic argument", "pass a type or a constant"),
        }
    }

    /// An array's length, or the argument of a const parameter.
    pub fn const_argument(&mut self, expr: &syn::Expr) -> Ty {
        match expr {
            syn::Expr::Infer(_) => self.inferred(expr),
            syn::Expr::Block(it) if let [syn::Stmt::Expr(inner, None)] = &it.block.stmts[..] => {
                self.const_argument(inner)
            }
            syn::Expr::Path(it)
                if let Ok(Resolved { base: Base::Generic(name), rest }) =
                    self.defs.resolve(self.site, &it.path, Namespace::Value)
                    && rest.is_empty() =>
            {
                self.generic(&name, &it.path)
            }
            _ => match self.defs.constant(self.site, expr, &Ty::usize()) {
                Some(value) => Head::Const(value).into(),
                None => self.refuse(expr, "cannot work out this constant".to_owned(), "write it as a number"),
            },
        }
    }
}
