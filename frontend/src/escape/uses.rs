//! Finds, in one function or constant, each use of the object's insides and of private functions.

use super::arguments::arguments;
use super::carriers::Carriers;
use super::consuming::consumed_fields;
use super::typing::{Holds, Typing, member_name};
use super::words::Words;
use super::{Subject, walk};
use crate::names::{ItemId, ItemKind, MacroSource, Namespace, Res};
use crate::source::{name_of, undecided};
use quote::quote;
use rustc_hash::FxHashMap;

use syn::Expr;
use syn::visit::{self, Visit};
use vislin_model::Span;

/// With `unsafe`, these can make, copy, destroy or look into a value of any type.
const RAW: &[&str] = &[
    "assume_init",
    "assume_init_drop",
    "assume_init_read",
    "cast",
    "copy_nonoverlapping",
    "drop_in_place",
    "from_raw_parts",
    "ManuallyDrop",
    "ptr",
    "transmute",
    "transmute_copy",
    "uninitialized",
    "write_bytes",
    "zeroed",
];

/// The macros that only format their arguments.
const SHOWING: &[&str] = &["write", "writeln", "format", "print", "println", "eprint", "eprintln"];

#[derive(Clone)]
pub enum Use {
    Field(String),
    /// A field of that name, of a value whose type is not known.
    PossibleField(String),
    Builds,
    Destructures,
    /// Unsafe code that may get round privacy.
    Raw,
    /// A macro that could expand to anything.
    Unreadable,
    /// A private function or constant.
    Item(ItemId),
}

/// The private functions and constants that could lead to the object's insides, under each spelling.
pub type Privates = FxHashMap<String, Vec<ItemId>>;

pub fn uses_in<'s>(
    subject: &'s Subject<'s, '_>,
    carriers: &Carriers,
    privates: &Privates,
    id: ItemId,
) -> Vec<(Span, Use)> {
    let names = subject.names;
    let item = names.item(id);
    let mut tokens = match item.kind {
        ItemKind::Fn(crate::names::Function { sig, body }) => quote!(#sig #body),
        ItemKind::Const(ty, value) => quote!(#ty #value),
        ItemKind::Static(it) => quote!(#it),
        ItemKind::MacroCall(call) => quote!(#call),
        _ => return Vec::new(),
    };
    match item.parent.map(|parent| names.item(parent).kind) {
        Some(ItemKind::Impl(syn::ItemImpl { generics, trait_, self_ty, .. })) => {
            let (bounds, path) = (&generics.where_clause, trait_.as_ref().map(|(_, path, _)| path));
            tokens.extend(quote!(#generics #bounds #path #self_ty));
        }
        Some(ItemKind::Trait(syn::ItemTrait { ident, .. })) => tokens.extend(quote!(#ident)),
        _ => {}
    }
    let words = subject.words.expand(&tokens);
    let is_beside_it = names.is_within(item.scope, names.module_of(names.item(subject.guarded).scope));
    let involved = carriers.occur_in(&words) && (is_beside_it || carriers.reach(subject, id));
    let typing = Typing { subject, scope: item.scope, variables: Vec::new() };
    // Unsafe code in other modules is trusted, whether or not it can see a field.
    let is_raw = involved && is_beside_it && words.has("unsafe");
    let mut finder = Finder { typing, carriers, privates, id, involved, is_raw, found: Vec::new() };
    walk(&mut finder, item);
    // The proof counts on borrows then, and any `unsafe` can make one last longer.
    if is_raw && (subject.verified.has_exclusive_methods || !subject.verified.handles.is_empty()) {
        finder.found.push((item.span, Use::Raw));
    }
    // Code that names a guard's type may make one, and so may run its `drop`.
    let drops = subject
        .verified
        .items
        .iter()
        .filter(|&&drop| drop != id)
        .filter_map(|&drop| Some((drop, subject.guard_dropped_by(drop)?)));
    finder.found.extend(
        drops
            .filter(|(_, guard)| words.has_any(subject.spellings(*guard)))
            .map(|(drop, _)| (item.span, Use::Item(drop))),
    );
    if let Some(own) = consumed_fields(subject, id).filter(|_| !is_raw) {
        finder.found.retain(|(span, what)| matches!(what, Use::Item(_)) || !own.contains(span));
    }
    finder.found
}

struct Finder<'s, 'a, 'c> {
    typing: Typing<'s, 'a>,
    carriers: &'c Carriers,
    privates: &'c Privates,
    id: ItemId,
    /// There could be an object somewhere in this item.
    involved: bool,
    /// And there is `unsafe` too.
    is_raw: bool,
    found: Vec<(Span, Use)>,
}

impl Finder<'_, '_, '_> {
    fn note(&mut self, at: &impl syn::spanned::Spanned, what: Use) {
        self.found.push((self.typing.subject.names.span(at), what));
    }

    fn object(&self) -> ItemId {
        self.typing.subject.guarded
    }

    fn field_names(&self) -> Vec<String> {
        let subject = self.typing.subject;
        let all = subject.definition.fields.members().map(|member| member_name(&member));
        all.filter(|name| subject.is_handle() || !subject.verified.foreign_fields.contains(name)).collect()
    }

    /// Whether a literal with these fields could be of the object.
    fn has_fields<'m>(&self, mut fields: impl Iterator<Item = &'m syn::FieldValue>) -> bool {
        let own = || self.typing.subject.definition.fields.members();
        fields.all(|field| {
            undecided(&field.attrs).is_some()
                || own().any(|own| member_name(&own) == member_name(&field.member))
        })
    }

    fn is_carrier(&self, id: ItemId) -> bool {
        self.carriers.has(&self.typing.subject.names.item(id).name)
    }

    /// Runs `visit`, then forgets the variables that it declared.
    fn scoped(&mut self, visit: impl FnOnce(&mut Self)) {
        let outer = (self.typing.variables.clone(), self.typing.scope);
        visit(self);
        (self.typing.variables, self.typing.scope) = outer;
    }

    fn bind(&mut self, pattern: &syn::Pat, holds: Holds) {
        self.visit_pat(pattern);
        self.typing.bind(pattern, holds);
    }

    /// Notes each private item called `name` that can be named here and that `fits`.
    fn note_privates(
        &mut self,
        at: &impl syn::spanned::Spanned,
        name: &str,
        fits: impl Fn(&Self, ItemId) -> bool,
    ) {
        let names = self.typing.subject.names;
        for &id in self.privates.get(name).into_iter().flatten() {
            let visible =
                names.item(id).visible_in.is_none_or(|module| names.is_within(self.typing.scope, module));
            if visible && fits(self, id) {
                self.note(at, Use::Item(id));
            }
        }
    }

    /// The declared type of `expr`, if that is a field of `&self` in an impl of the object. Unless
    /// the type has interior mutability, the field cannot be changed through it.
    fn shared_field(&self, expr: &Expr) -> Option<(Option<Res>, &syn::Type)> {
        let subject = self.typing.subject;
        let Expr::Field(field) = expr else { return None };
        let ItemKind::Fn(function) = subject.names.item(self.id).kind else { return None };
        let receiver = function.sig.receiver()?;
        let is_shared = receiver.reference.is_some() && receiver.mutability.is_none();
        let on_self = matches!(&*field.base, Expr::Path(base) if base.path.is_ident("self"));
        if !is_shared || !on_self || self.is_raw || subject.owner(self.id) != Some(self.object()) {
            return None;
        }
        let ty = self.typing.field(self.object(), &member_name(&field.member))?;
        Some((subject.names.head_of(subject.names.item(self.object()).scope, ty), ty))
    }

    /// Whether `expr` only reads what never changes: a plain number, or the length of a table.
    fn reads_constant(&self, expr: &Expr) -> bool {
        let Expr::MethodCall(call) = expr else {
            return matches!(self.shared_field(expr), Some((Some(Res::External(path)), _)) if !path.contains("::"));
        };
        let is_table = match self.shared_field(&call.receiver) {
            Some((Some(Res::External(path)), ty)) => {
                let last = if let syn::Type::Path(ty) = ty { ty.path.segments.last() } else { None };
                let boxes_slice = || {
                    let arguments = last
                        .filter(|last| last.ident == "Box")
                        .map(|last| crate::defs::written_arguments(&last.arguments));
                    matches!(arguments.as_deref(), Some([syn::GenericArgument::Type(syn::Type::Slice(_))]))
                };
                path == "std::vec::Vec" || path == "std::boxed::Box" && boxes_slice()
            }
            Some((_, ty)) => matches!(ty, syn::Type::Array(_)),
            None => false,
        };
        let name = name_of(&call.method);
        is_table
            && matches!(name.as_str(), "len" | "is_empty")
            && !super::shadowing::has_rival(self.typing.subject, self.typing.scope, &name)
    }

    /// If `expr` loads one of the object's atomics, the other expressions in it.
    fn only_loads<'e>(&self, expr: &'e Expr, is_only_shown: bool) -> Option<Vec<&'e Expr>> {
        let subject = self.typing.subject;
        let is_in_method = subject.owner(self.id) == Some(self.object()) && !self.is_raw;
        super::loads::operands(subject, expr, is_only_shown)
            .filter(|_| is_in_method && !super::shadowing::has_rival(subject, self.typing.scope, "load"))
    }

    /// A struct literal or pattern, or the name of a tuple struct's constructor.
    fn constructor(&mut self, qself: bool, path: &syn::Path, namespace: Namespace, what: Use) {
        let is_object = match self.typing.head(path, namespace).filter(|_| !qself) {
            Some(Res::Item(id, rest)) if rest.is_empty() => id == self.object(),
            Some(Res::External(_)) => false,
            Some(Res::Item(id, _))
                if matches!(self.typing.subject.names.item(id).kind, ItemKind::Enum(_)) =>
            {
                false
            }
            // Only braces can follow an associated type.
            _ if namespace == Namespace::Type => self.involved,
            _ => {
                let last = path.segments.last().map(|segment| name_of(&segment.ident)).unwrap_or_default();
                self.involved
                    && (last == "Self"
                        || self.typing.subject.names.spellings(self.typing.subject.name).contains(&last))
            }
        };
        if is_object {
            self.note(path, what);
        }
    }

    fn closure(&mut self, closure: &syn::ExprClosure, parameters: &Holds) {
        self.scoped(|this| {
            closure.inputs.iter().for_each(|input| this.bind(input, parameters.clone()));
            this.visit_expr(&closure.body);
        });
    }

    /// A macro that is not understood may put the words that it has together in any way.
    fn opaque_macro(&mut self, call: &syn::Macro, source: &MacroSource) {
        let subject = self.typing.subject;
        let words = subject.words.expand(call);
        let item = subject.names.item(self.id);
        let among_items = matches!(item.kind, ItemKind::MacroCall(_));
        if words.has("include") || self.involved && among_items && matches!(source, MacroSource::Unknown) {
            return self.note(&call.path, Use::Unreadable);
        }
        if let Some(field) = self.field_names().into_iter().find(|field| self.involved && words.has(field)) {
            self.note(&call.path, Use::PossibleField(field));
        }
        let is_tuple = matches!(subject.definition.fields, syn::Fields::Unnamed(_));
        let names_it = words.has("Self") || words.has_any(subject.names.spellings(subject.name));
        if self.involved && is_tuple && names_it {
            self.note(&call.path, Use::Builds);
        }
        if self.is_raw && words.has_any(RAW) {
            self.note(&call.path, Use::Raw);
        }
        let mut named: Vec<_> = self.privates.keys().filter(|name| words.has(name)).collect();
        named.sort();
        for name in named {
            self.note_privates(&call.path, name, |this, id| this.could_have_receiver(id));
        }
        self.typing.forget(call);
    }

    fn could_have_receiver(&self, method: ItemId) -> bool {
        self.involved || self.typing.subject.owner(method).is_none_or(|owner| !self.is_carrier(owner))
    }
}

impl<'t> Visit<'t> for Finder<'_, '_, '_> {
    fn visit_item(&mut self, _: &'t syn::Item) {}

    fn visit_signature(&mut self, signature: &'t syn::Signature) {
        for input in &signature.inputs {
            match input {
                syn::FnArg::Receiver(it) => {
                    let holds = self.typing.of_type(self.typing.scope, &it.ty);
                    self.typing.variables.push(("self".to_owned(), holds));
                }
                syn::FnArg::Typed(it) => self.bind(&it.pat, self.typing.of_type(self.typing.scope, &it.ty)),
            }
        }
    }

    fn visit_block(&mut self, block: &'t syn::Block) {
        self.scoped(|this| match this.typing.subject.names.enter(this.typing.scope, block) {
            Ok(scope) => {
                this.typing.enter(scope);
                visit::visit_block(this, block);
            }
            Err(_) if this.involved => this.note(block, Use::Unreadable),
            Err(_) => visit::visit_block(this, block),
        });
    }

    fn visit_local(&mut self, local: &'t syn::Local) {
        let holds = local.init.as_ref().and_then(|init| self.typing.of(&init.expr));
        local.init.iter().for_each(|init| self.visit_local_init(init));
        let first = self.typing.variables.len();
        self.bind(&local.pat, holds);
        if undecided(&local.attrs).is_some() {
            self.typing.variables[first..].iter_mut().for_each(|(_, holds)| *holds = None);
        }
    }

    fn visit_expr(&mut self, expr: &'t Expr) {
        match expr {
            _ if self.reads_constant(expr) => {}
            _ if let Some(operands) = self.only_loads(expr, false) => {
                operands.into_iter().for_each(|it| self.visit_expr(it))
            }
            Expr::Let(it) => {
                self.visit_expr(&it.expr);
                self.bind(&it.pat, self.typing.of(&it.expr));
            }
            Expr::If(it) => {
                self.scoped(|this| {
                    this.visit_expr(&it.cond);
                    this.visit_block(&it.then_branch);
                });
                it.else_branch.iter().for_each(|(_, branch)| self.visit_expr(branch));
            }
            Expr::While(it) => self.scoped(|this| visit::visit_expr_while(this, it)),
            Expr::ForLoop(it) => self.scoped(|this| {
                this.visit_expr(&it.expr);
                this.bind(&it.pat, this.typing.inside(&it.expr));
                this.visit_block(&it.body);
            }),
            Expr::Match(it) => {
                self.visit_expr(&it.expr);
                let holds = self.typing.of(&it.expr);
                for arm in &it.arms {
                    self.scoped(|this| {
                        this.bind(&arm.pat, holds.clone());
                        arm.guard.iter().for_each(|(_, guard)| this.visit_expr(guard));
                        this.visit_expr(&arm.body);
                    });
                }
            }
            Expr::Closure(it) => self.closure(it, &None),
            Expr::Cast(it) if self.is_raw && matches!(*it.ty, syn::Type::Ptr(_)) => self.note(expr, Use::Raw),
            _ => visit::visit_expr(self, expr),
        }
    }

    fn visit_expr_field(&mut self, access: &'t syn::ExprField) {
        self.visit_expr(&access.base);
        let name = member_name(&access.member);
        if !self.involved || !self.field_names().contains(&name) {
            return;
        }
        // A carrier without such a field may dereference to the object.
        let is_other = |&owner: &ItemId| !self.is_carrier(owner) || self.typing.field(owner, &name).is_some();
        match self.typing.of(&access.base) {
            Some(holds) if holds.contains(&self.object()) => self.note(&access.member, Use::Field(name)),
            Some(holds) if holds.iter().all(is_other) => {}
            _ => self.note(&access.member, Use::PossibleField(name)),
        }
    }

    fn visit_expr_method_call(&mut self, call: &'t syn::ExprMethodCall) {
        self.visit_expr(&call.receiver);
        for argument in &call.args {
            match argument {
                Expr::Closure(closure) => self.closure(closure, &self.typing.of_callback(call)),
                _ => self.visit_expr(argument),
            }
        }
        let name = name_of(&call.method);
        if self.is_raw && RAW.contains(&name.as_str()) {
            self.note(&call.method, Use::Raw);
        }
        self.note_privates(&call.method, &name, |this, method| {
            let Some(owner) = this.typing.subject.owner(method) else { return false };
            let leads_there = |&held: &ItemId| {
                held == owner || this.typing.inherent(held, &name).is_none() && this.is_carrier(held)
            };
            match this.typing.of(&call.receiver) {
                Some(holds) => holds.iter().any(leads_there),
                None => this.could_have_receiver(method),
            }
        });
    }

    fn visit_expr_path(&mut self, expr: &'t syn::ExprPath) {
        let Some(last) = expr.path.segments.last().filter(|_| self.typing.variable(&expr.path).is_none())
        else {
            return;
        };
        if matches!(self.typing.subject.definition.fields, syn::Fields::Unnamed(_)) {
            self.constructor(expr.qself.is_some(), &expr.path, Namespace::Value, Use::Builds);
        }
        let head = self.typing.head(&expr.path, Namespace::Value).filter(|_| expr.qself.is_none());
        let is_raw = match &head {
            Some(Res::External(path)) => path.split("::").any(|segment| RAW.contains(&segment)),
            _ => Words::of(&expr.path).has_any(RAW),
        };
        if self.is_raw && is_raw {
            self.note(expr, Use::Raw);
        }
        self.note_privates(expr, &name_of(&last.ident), |this, id| match &head {
            Some(Res::Item(named, rest)) if rest.is_empty() => *named == id,
            Some(Res::Item(owner, rest)) if rest.len() == 1 => {
                this.typing.subject.owner(id).is_none_or(|it| it == *owner)
            }
            Some(Res::External(_)) => false,
            _ => true,
        });
    }

    fn visit_expr_struct(&mut self, literal: &'t syn::ExprStruct) {
        if self.has_fields(literal.fields.iter()) {
            self.constructor(literal.qself.is_some(), &literal.path, Namespace::Type, Use::Builds);
        }
        visit::visit_expr_struct(self, literal);
    }

    fn visit_pat_struct(&mut self, pattern: &'t syn::PatStruct) {
        if !pattern.fields.is_empty() {
            self.constructor(pattern.qself.is_some(), &pattern.path, Namespace::Type, Use::Destructures);
        }
        visit::visit_pat_struct(self, pattern);
    }

    fn visit_pat_tuple_struct(&mut self, pattern: &'t syn::PatTupleStruct) {
        self.constructor(pattern.qself.is_some(), &pattern.path, Namespace::Value, Use::Destructures);
        visit::visit_pat_tuple_struct(self, pattern);
    }

    fn visit_macro(&mut self, call: &'t syn::Macro) {
        let source = self.typing.subject.names.macro_source(self.typing.scope, &call.path);
        let declares = Words::of(&call.tokens).has_any(["fn", "impl", "const", "static", "offset_of"]);
        match (&source, arguments(call)) {
            (MacroSource::WellKnown, Some(arguments)) if !declares => {
                let shows =
                    call.path.segments.last().is_some_and(|last| SHOWING.iter().any(|it| last.ident == it));
                for argument in &arguments {
                    let operands = self.only_loads(argument, shows).unwrap_or_else(|| vec![argument]);
                    operands.into_iter().for_each(|it| self.visit_expr(it));
                }
            }
            _ => self.opaque_macro(call, &source),
        }
    }
}
