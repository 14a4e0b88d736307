//! Puts concrete types in place of generic parameters: which body a call runs, and what each type is like.
//!
//! [`Program::callee`] gives the [`Instance`] behind a function type. Each body is typed and built once, when it is
//! first needed.

mod handles;
mod info;
mod layout;
mod nodes;
mod regions;

pub use info::Info;
pub use nodes::Nodes;
pub use regions::Regions;

use crate::build::build;
use crate::check;
use crate::defs::{Defs, Memo};
use crate::mir::{Body, LocalId, TypeId};
use crate::solve::{Answer, Solver, Source};
use crate::subject::Subject;
use crate::ty::{Args, DefId, Head, TraitRef, Ty};
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;
use vislin_model::{Diagnostic, Span};

/// The traits whose hand-written impls would run inside derived ones, and inside the library's primitives.
const ONLY_DERIVED: &[&str] = &["Clone", "PartialEq", "PartialOrd", "Ord", "Hash"];

pub struct Program<'d, 'a> {
    pub defs: &'d Defs<'a>,
    /// A constant in a type has none.
    pub subject: Option<&'d Subject>,
    bodies: Memo<DefId, Rc<Body>>,
    /// The functions whose `impl Trait` is being worked out, each inside the last.
    open: RefCell<Vec<DefId>>,
    instances: Memo<(DefId, Args), Rc<Instance>>,
    callees: Memo<Ty, Result<Callee, Refusal>>,
    associated: Memo<Ty, Ty>,
    infos: Memo<Ty, Rc<Info>>,
    nodes: OnceCell<Option<Rc<Nodes>>>,
}

/// A body with its generic arguments.
pub struct Instance {
    pub body: Rc<Body>,
    pub args: Args,
    types: Vec<OnceCell<Rc<Info>>>,
}

#[derive(Clone)]
pub enum Callee {
    Body(Rc<Instance>),
    Intrinsic(DefId, Args),
}

/// An error that lacks only its place.
#[derive(Clone, Debug)]
pub struct Refusal {
    pub message: String,
    pub help: String,
    /// The item to blame, if not the code that is being lowered.
    pub culprit: Option<DefId>,
}

impl Refusal {
    pub fn unsupported(construct: &str, help: &str) -> Self {
        Self { message: format!("{construct} is not supported"), help: help.to_owned(), culprit: None }
    }

    /// The error, for the code at `span`.
    pub fn at(&self, defs: &Defs, span: Span) -> Diagnostic {
        Diagnostic::new(self.culprit.map_or(span, |def| defs.item(def).span), &self.message, &self.help)
    }

    pub fn not_derived(name: &str, ty: &str) -> Self {
        let help = format!("use it on plain data; a struct or an enum needs `#[derive({name})]`");
        Self { message: format!("`{name}` is not supported for `{ty}`"), help, culprit: None }
    }
}

impl Instance {
    pub fn new(body: Rc<Body>, args: Args) -> Rc<Self> {
        Rc::new(Self { types: vec![OnceCell::new(); body.types.len()], body, args })
    }
}

impl<'d, 'a> Program<'d, 'a> {
    pub fn new(defs: &'d Defs<'a>, subject: Option<&'d Subject>) -> Self {
        Self {
            defs,
            subject,
            bodies: Memo::default(),
            open: RefCell::default(),
            instances: Memo::default(),
            callees: Memo::default(),
            associated: Memo::default(),
            infos: Memo::default(),
            nodes: OnceCell::new(),
        }
    }

    pub fn report(&self, span: Span, refusal: &Refusal) {
        self.defs.report_user(refusal.at(self.defs, span));
    }

    /// That of a function or a constant, or the invariants of the object or of a handle.
    pub fn body(&self, def: DefId) -> Rc<Body> {
        self.bodies.get(&def, || {
            let (defs, subject) = (self.defs, self.subject);
            defs.mark_used(def);
            let typed = match subject.filter(|subject| subject.member(Head::Adt(def)).is_some()) {
                Some(subject) => check::invariants(defs, subject, def),
                None => check::function(defs, subject, def),
            };
            Rc::new(build(defs, &typed))
        })
    }

    pub fn instance(&self, def: DefId, args: &[Ty]) -> Rc<Instance> {
        self.instances.get(&(def, args.into()), || Instance::new(self.body(def), args.into()))
    }

    pub fn type_in(&self, instance: &Instance, id: TypeId) -> Rc<Info> {
        let work = || self.info(&self.concrete(&instance.body.types[id.0].substitute(&instance.args)));
        instance.types[id.0].get_or_init(work).clone()
    }

    pub fn local_type(&self, instance: &Instance, local: LocalId) -> Rc<Info> {
        self.type_in(instance, instance.body.locals[local.0].ty)
    }

    /// `ty`, which has no generic parameter, with each associated type and each `impl Trait` worked out.
    pub fn concrete(&self, ty: &Ty) -> Ty {
        if !ty.mentions(&|head| matches!(head, Head::Associated(_) | Head::Hidden(..))) {
            return ty.clone();
        }
        let ty = ty.map_args(|arg| self.concrete(arg));
        match ty.head {
            Head::Hidden(def, _)
                if self.open.borrow().len() > crate::limits::INLINING
                    || self.open.borrow().contains(&def) =>
            {
                Head::TooLarge.into()
            }
            Head::Hidden(def, position) => {
                let body = self.body(def);
                self.open.borrow_mut().push(def);
                let revealed = self.concrete(&body.types[body.hidden[position].0].substitute(&ty.args));
                self.open.borrow_mut().pop();
                revealed
            }
            Head::Associated(_) => self.associated.get(&ty, || {
                let mut solver = Solver::lenient(self.defs);
                let normalized = solver.normalize(&ty);
                solver.solve();
                solver.poison(std::slice::from_ref(&normalized));
                self.concrete(&solver.table.resolve(&normalized))
            }),
            _ => ty,
        }
    }

    /// Whether this is a bound on the object's parameters.
    fn is_required(&self, holds: &TraitRef) -> bool {
        self.subject.is_some_and(|subject| subject.bounds.contains(holds))
    }

    /// What a call of a concrete `Function` type runs.
    pub fn callee(&self, function: &Ty) -> Result<Callee, Refusal> {
        self.callees.get(function, || {
            let Head::Function(def) = function.head else {
                return Err(Refusal::unsupported(
                    &format!("calling `{}`", self.defs.show(function)),
                    "call a private function",
                ));
            };
            let (def, args) = self.implementation(def, &function.args)?;
            Ok(match self.defs.has_flag(def, "intrinsic") {
                true => Callee::Intrinsic(def, args.into()),
                false => Callee::Body(self.instance(def, &args)),
            })
        })
    }

    /// For a trait's item, that of the impl, or else the default.
    fn implementation(&self, def: DefId, args: &[Ty]) -> Result<(DefId, Vec<Ty>), Refusal> {
        let defs = self.defs;
        let Some(container) = defs.container(def).filter(|it| defs.is_trait(*it)) else {
            return Ok((def, args.to_vec()));
        };
        let (inherited, own) = args.split_at(defs.generics(def).inherited);
        let (name, subject) = (defs.name(container), defs.show(&args[0]));
        // A clause may have used a cell as its contents. Code that did has been refused already.
        let mut solver = Solver::lenient(defs);
        let holds = TraitRef::new(container, inherited.iter().cloned());
        let mut answer = solver.select(&holds);
        // A blanket impl of std's need not be the one that meets a bound of the object's.
        if matches!(answer, Answer::Yes(Source::Impl(block, _)) if block.is_library)
            && name != "BuildHasher"
            && matches!(args[0].head, Head::Abstract(..))
            && self.is_required(&holds)
        {
            answer = Answer::No;
        }
        match answer {
            Answer::Yes(Source::Impl(block, _))
                if !block.is_library && container.is_library && ONLY_DERIVED.contains(&name) =>
            {
                Err(Refusal::not_derived(name, &subject))
            }
            Answer::Yes(Source::Impl(block, found)) if let Some(item) = defs.child(block, defs.name(def)) => {
                solver.solve();
                let found: Vec<Ty> =
                    found.iter().map(|ty| self.concrete(&solver.table.resolve(ty))).collect();
                Ok((item, [&found[..], own].concat()))
            }
            Answer::Yes(_) => Ok((def, args.to_vec())),
            _ if matches!(args[0].head, Head::Abstract(..)) => Err(Refusal::unsupported(
                &format!("`{}` of the type parameter `{subject}`", defs.name(def)),
                "a value of the object's type parameter has only `==`, `clone` and `hash`; take one as an argument",
            )),
            _ if name == "DerefMut" || name == "IndexMut" => Err(Refusal {
                message: format!("cannot change what is behind `{subject}`"),
                help: "keep what changes in an atomic or behind a lock".to_owned(),
                culprit: None,
            }),
            _ => Err(Refusal::unsupported(
                &format!("`{name}` for `{subject}`"),
                "see docs/subset.md for the supported traits",
            )),
        }
    }

    /// Types every function of the user's that those so far mention, whether or not a call of it was reached.
    pub fn check_the_rest(&self) {
        let (mut pending, mut seen): (Vec<DefId>, _) = (self.bodies.keys(), rustc_hash::FxHashSet::default());
        pending.sort();
        while let Some(def) = pending.pop() {
            let has_body = !matches!(
                self.defs.item(def).kind,
                crate::names::ItemKind::Fn(crate::names::Function { body: None, .. })
                    | crate::names::ItemKind::RequiredConst(_)
            );
            if !def.is_library && has_body && seen.insert(def) {
                pending.extend(&self.body(def).mentions);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::names::{ItemKind, Names};
    use crate::source::{Crate, Input};

    #[test]
    fn every_function_of_the_library_is_well_typed() {
        let errors = crate::limits::on_big_stack(|| {
            let (library, input) = (Crate::library(), Input::single_file("lib.rs"));
            let names = Names::new(&library, &input);
            let nothing = Crate::empty();
            let user = Names::new(&nothing, &input);
            let defs = Defs::new(&user, &names, crate::inline::evaluate_constant);
            let program = Program::new(&defs, None);
            for (item, written) in names.items() {
                let def = DefId { is_library: true, item };
                let has_body = matches!(written.kind, ItemKind::Fn(it) if it.body.is_some());
                if (has_body || matches!(written.kind, ItemKind::Const(..)))
                    && !defs.has_flag(def, "intrinsic")
                {
                    program.body(def);
                }
            }
            names
                .errors
                .iter()
                .cloned()
                .chain(defs.take_errors())
                .map(|error| error.message)
                .collect::<Vec<_>>()
        });
        assert!(errors.is_empty(), "{errors:#?}");
    }
}
