//! Just enough typing of unverified code to tell the object's fields from their namesakes.

use super::Subject;
use crate::names::{ItemId, ItemKind, Namespace, Res, ScopeId};
use crate::source::name_of;
use syn::visit::{self, Visit};
use syn::{Expr, Member, Pat};

/// std's methods whose result holds nothing that the receiver does not.
const VIEWS: &[&str] = &[
    "as_mut",
    "as_ref",
    "borrow",
    "borrow_mut",
    "clone",
    "cloned",
    "copied",
    "deref",
    "drain",
    "enumerate",
    "expect",
    "filter",
    "find",
    "first",
    "get",
    "get_mut",
    "into_iter",
    "iter",
    "iter_mut",
    "last",
    "lock",
    "next",
    "pop",
    "read",
    "rev",
    "skip",
    "take",
    "unwrap",
    "values",
    "write",
];
/// std's methods that call a closure on what the receiver holds.
const VISITORS: &[&str] = &[
    "all",
    "and_then",
    "any",
    "filter",
    "filter_map",
    "find",
    "for_each",
    "is_some_and",
    "map",
    "max_by_key",
    "min_by_key",
    "position",
    "retain",
    "sort_by",
    "sort_by_key",
];
/// std's functions whose result holds just what their arguments do.
const WRAPPERS: &[&str] = &[
    "std::boxed::Box::new",
    "std::option::Option::Some",
    "std::rc::Rc::new",
    "std::sync::Arc::clone",
    "std::sync::Arc::new",
    "std::sync::Mutex::new",
    "std::sync::RwLock::new",
];
/// Aliases nest no deeper, unless they form a cycle.
const MOST_ALIASES: usize = 64;

/// The crate's own structs and enums that a type mentions: `Vec<(A, u8)>` holds `A`. `None` if it
/// could be any type.
pub type Holds = Option<Vec<ItemId>>;

fn union(parts: impl IntoIterator<Item = Holds>) -> Holds {
    let mut all = parts.into_iter().collect::<Option<Vec<_>>>()?.concat();
    all.sort();
    all.dedup();
    Some(all)
}

pub fn member_name(member: &Member) -> String {
    match member {
        Member::Named(ident) => name_of(ident),
        Member::Unnamed(index) => index.index.to_string(),
    }
}

/// The variables at one point of a function.
pub struct Typing<'s, 'a> {
    pub subject: &'s Subject<'s, 'a>,
    pub scope: ScopeId,
    /// The innermost is last.
    pub variables: Vec<(String, Holds)>,
}

impl<'a> Typing<'_, 'a> {
    pub fn of_type(&self, scope: ScopeId, ty: &syn::Type) -> Holds {
        let mut mentions =
            Mentions { subject: self.subject, scope, found: Some(Vec::new()), fuel: MOST_ALIASES };
        mentions.visit_type(ty);
        union([mentions.found])
    }

    /// The type that `path` names or constructs, or whose associated item it names, and the segments after it.
    pub fn head(&self, path: &syn::Path, namespace: Namespace) -> Option<Res> {
        let names = self.subject.names;
        let res = names.resolve(self.scope, path, namespace).ok()?;
        let (Res::Item(id, rest) | Res::SelfType(id, rest)) = res else { return Some(res) };
        let head = match names.item(id).kind {
            ItemKind::Alias(_, ty) => names.head_of(names.item(id).scope, ty)?,
            ItemKind::Impl(_) => names.self_type(id)?,
            _ => Res::Item(id, Vec::new()),
        };
        Some(if let Res::Item(id, _) = head { Res::Item(id, rest) } else { head })
    }

    /// The declared type of the field `name` of `owner`, if it has one that can be seen from here.
    pub fn field(&self, owner: ItemId, name: &str) -> Option<&'a syn::Type> {
        let names = self.subject.names;
        let ItemKind::Struct(definition) = names.item(owner).kind else { return None };
        let mut fields = definition.fields.iter().zip(definition.fields.members());
        let (field, _) = fields.find(|(_, member)| member_name(member) == name)?;
        let visible_in = names.visible_in(names.item(owner).scope, &field.vis);
        let certain = crate::source::undecided(&field.attrs).is_none();
        (certain && visible_in.is_none_or(|module| names.is_within(self.scope, module))).then_some(&field.ty)
    }

    pub fn inherent(&self, owner: ItemId, name: &str) -> Option<ItemId> {
        let names = self.subject.names;
        names
            .inherent_items(owner)
            .find(|&id| names.item(id).name == name && names.item(id).undecided.is_none())
    }

    /// What naming the constant or static, or calling the function, gives.
    fn of_item(&self, id: ItemId) -> Holds {
        let item = self.subject.names.item(id);
        match item.kind {
            ItemKind::Fn(function) => match &function.sig.output {
                syn::ReturnType::Default => Some(Vec::new()),
                syn::ReturnType::Type(_, ty) => self.of_type(item.scope, ty),
            },
            ItemKind::Const(ty, _) => self.of_type(item.scope, ty),
            ItemKind::Static(it) => self.of_type(item.scope, &it.ty),
            ItemKind::Struct(_) | ItemKind::Enum(_) => Some(vec![id]),
            _ => None,
        }
    }

    fn of_path(&self, path: &syn::Path, namespace: Namespace) -> Holds {
        let Res::Item(id, rest) = self.head(path, namespace)? else { return None };
        match rest.as_slice() {
            [] => self.of_item(id),
            [name] => self.of_item(self.inherent(id, name)?),
            _ => None,
        }
    }

    fn of_field(&self, base: Holds, member: &Member) -> Holds {
        let name = member_name(member);
        let of_one =
            |owner: ItemId| self.of_type(self.subject.names.item(owner).scope, self.field(owner, &name)?);
        // A number may as well index a tuple of them.
        let tuple = if let Member::Unnamed(_) = member { base.clone() } else { Some(Vec::new()) };
        union(base?.into_iter().map(of_one).chain([tuple]))
    }

    fn of_method_call(&self, call: &syn::ExprMethodCall) -> Holds {
        let (receiver, name) = (self.of(&call.receiver)?, name_of(&call.method));
        let own: Vec<_> = receiver.iter().filter_map(|&owner| self.inherent(owner, &name)).collect();
        let results = own.iter().map(|&method| self.of_item(method));
        if self.subject.words.trait_methods.contains_key(&name) {
            None
        } else if VIEWS.contains(&name.as_str()) {
            union(results.chain([self.unconverted(receiver)]))
        } else if own.is_empty() || VISITORS.contains(&name.as_str()) {
            None
        } else {
            union(results)
        }
    }

    pub fn of(&self, expr: &Expr) -> Holds {
        match expr {
            Expr::Lit(_) => Some(Vec::new()),
            Expr::Paren(it) => self.of(&it.expr),
            Expr::Reference(it) => self.of(&it.expr),
            Expr::Try(it) => self.inside(&it.expr),
            Expr::Unary(it) => self.inside(&it.expr),
            Expr::Index(it) => self.inside(&it.expr),
            Expr::Cast(it) => self.of_type(self.scope, &it.ty),
            Expr::Tuple(it) => union(it.elems.iter().map(|part| self.of(part))),
            Expr::Array(it) if !it.elems.is_empty() => self.of(&it.elems[0]),
            Expr::Range(it) => union(it.start.iter().chain(&it.end).map(|bound| self.of(bound))),
            Expr::Struct(it) if it.qself.is_none() => self.of_path(&it.path, Namespace::Type),
            Expr::Field(it) => self.of_field(self.of(&it.base), &it.member),
            Expr::MethodCall(it) => self.of_method_call(it),
            Expr::Path(it) if it.qself.is_none() => match self.variable(&it.path) {
                Some(holds) => holds.clone(),
                None => self.of_path(&it.path, Namespace::Value),
            },
            Expr::Call(call) => match &*call.func {
                Expr::Path(it)
                    if self.variable(&it.path).is_none()
                        && let Some(Res::External(path)) = self.head(&it.path, Namespace::Value) =>
                {
                    WRAPPERS
                        .contains(&path.as_str())
                        .then(|| union(call.args.iter().map(|arg| self.of(arg))))?
                }
                callee @ Expr::Path(_) => self.of(callee),
                _ => None,
            },
            _ => None,
        }
    }

    /// What dereferencing, indexing or iterating over `expr` gives.
    pub fn inside(&self, expr: &Expr) -> Holds {
        self.unconverted(self.of(expr)?)
    }

    /// `types`, unless a hand-written `Deref`, `Index` or `Iterator` could turn one into another.
    fn unconverted(&self, types: Vec<ItemId>) -> Holds {
        let converts = |&id: &ItemId| self.subject.words.converting.has_any(self.subject.spellings(id));
        (!types.iter().any(converts)).then_some(types)
    }

    /// Goes into a block, whose items hide the variables outside it.
    pub fn enter(&mut self, scope: ScopeId) {
        if std::mem::replace(&mut self.scope, scope) != scope {
            self.variables.retain(|(name, _)| !self.subject.names.declares_value(scope, name));
        }
    }

    pub fn variable(&self, path: &syn::Path) -> Option<&Holds> {
        let name = name_of(path.get_ident()?);
        self.variables.iter().rev().find(|(variable, _)| *variable == name).map(|(_, holds)| holds)
    }

    /// What the parameters of a closure that is passed to `call` hold.
    pub fn of_callback(&self, call: &syn::ExprMethodCall) -> Holds {
        let (receiver, name) = (self.inside(&call.receiver)?, name_of(&call.method));
        let is_std = !self.subject.words.trait_methods.contains_key(&name)
            && receiver.iter().all(|&owner| self.inherent(owner, &name).is_none());
        (is_std && VISITORS.contains(&name.as_str())).then_some(receiver)
    }

    /// Declares the variables of `pattern`, which matches a value that holds `holds`.
    pub fn bind(&mut self, pattern: &Pat, holds: Holds) {
        let all = |this: &mut Self, parts: &mut dyn Iterator<Item = &Pat>, holds: Holds| {
            parts.for_each(|part| this.bind(part, holds.clone()));
        };
        match pattern {
            Pat::Ident(it) => {
                all(self, &mut it.subpat.iter().map(|(_, part)| &**part), holds.clone());
                self.variables.push((name_of(&it.ident), holds));
            }
            Pat::Type(it) => self.bind(&it.pat, self.of_type(self.scope, &it.ty)),
            Pat::Paren(it) => self.bind(&it.pat, holds),
            Pat::Reference(it) => self.bind(&it.pat, holds),
            Pat::Or(it) => all(self, &mut it.cases.iter(), holds),
            Pat::Tuple(it) => all(self, &mut it.elems.iter(), holds),
            Pat::Slice(it) => all(self, &mut it.elems.iter(), holds),
            Pat::TupleStruct(it) => {
                let is_std = matches!(self.head(&it.path, Namespace::Value), Some(Res::External(_)));
                all(self, &mut it.elems.iter(), holds.filter(|_| is_std));
            }
            Pat::Struct(it) => {
                for field in &it.fields {
                    self.bind(
                        &field.pat,
                        self.of_field(self.of_path(&it.path, Namespace::Type), &field.member),
                    );
                }
            }
            Pat::Macro(it) => self.forget(&it.mac),
            _ => {}
        }
    }

    /// A macro may declare a variable anew under any name that it is given.
    pub fn forget(&mut self, call: &syn::Macro) {
        self.variables
            .extend(super::words::Words::of(&call.tokens).iter().map(|word| (word.to_owned(), None)));
    }
}

struct Mentions<'s, 'a> {
    subject: &'s Subject<'s, 'a>,
    scope: ScopeId,
    found: Holds,
    fuel: usize,
}

impl Mentions<'_, '_> {
    fn mention(&mut self, path: &syn::Path) -> Option<()> {
        let names = self.subject.names;
        let id = match names.resolve(self.scope, path, Namespace::Type).ok()? {
            Res::External(_) => return Some(()),
            Res::Item(id, rest) | Res::SelfType(id, rest) if rest.is_empty() => id,
            _ => return None,
        };
        let meaning = match names.item(id).kind {
            ItemKind::Struct(_) | ItemKind::Enum(_) => {
                return self.found.as_mut().map(|found| found.push(id));
            }
            ItemKind::Alias(_, ty) => ty,
            ItemKind::Impl(block) => &block.self_ty,
            _ => return None,
        };
        self.fuel = self.fuel.checked_sub(1)?;
        let outer = std::mem::replace(&mut self.scope, names.item(id).scope);
        match names.self_type(id) {
            // Its parameters do not matter: a field of such a type could be anything anyway.
            Some(Res::Item(owner, _)) => self.found.as_mut()?.push(owner),
            _ => self.visit_type(meaning),
        }
        self.scope = outer;
        Some(())
    }
}

impl<'t> Visit<'t> for Mentions<'_, '_> {
    fn visit_type(&mut self, ty: &'t syn::Type) {
        use syn::Type::{Array, Paren, Path, Ptr, Reference, Slice, Tuple};
        let known = match ty {
            Path(it) => it.qself.is_none() && self.mention(&it.path).is_some(),
            _ => matches!(ty, Array(_) | Paren(_) | Ptr(_) | Reference(_) | Slice(_) | Tuple(_)),
        };
        if known {
            visit::visit_type(self, ty);
        } else {
            self.found = None;
        }
    }

    fn visit_expr(&mut self, _: &'t Expr) {}
}
