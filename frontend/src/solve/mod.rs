//! Infers types, and finds the impl behind each use of a trait.
//!
//! Give what must hold to [`Solver::require`], and call [`Solver::solve`] to get as far as the types that are
//! known allow. [`Solver::select`] answers one question at once.

mod builtin;
mod likeness;
mod project;
mod table;

pub use table::Table;

use crate::defs::Defs;
use crate::limits;
use crate::ty::{Args, DefId, Head, Predicate, TraitRef, Ty};
use rustc_hash::FxHashMap;
use vislin_model::Span;

pub enum Answer<T> {
    Yes(T),
    No,
    /// It depends on types that are not known yet.
    Maybe,
}

/// Why a type has a trait.
#[derive(Clone)]
pub enum Source {
    /// An impl, with its generic arguments.
    Impl(DefId, Args),
    /// A bound that is in force.
    Bound,
    /// The language, or a `derive`. An operator or a call has this result.
    Builtin(Option<Ty>),
}

#[derive(Clone)]
pub struct Obligation {
    pub predicate: Predicate,
    pub span: Span,
    depth: usize,
    /// It is not worth trying again until one of these variables changes.
    waits_for: Option<Vec<(usize, bool)>>,
}

pub struct Solver<'d, 'a> {
    defs: &'d Defs<'a>,
    pub table: Table,
    /// The bounds in force.
    env: Vec<Predicate>,
    pending: Vec<Obligation>,
    /// What has been required or normalized already. Without it, a chain of adapters takes exponential time.
    seen: FxHashMap<Predicate, Ty>,
    seen_log: Vec<Predicate>,
    /// What new obligations are blamed on, and how many others they derive from.
    pub at: Span,
    depth: usize,
    /// In a clause, atomics and locks can be copied and compared.
    pub in_clause: bool,
    /// The closures that are known not to be `Copy`.
    pub owning_closures: Vec<Head>,
}

impl<'d, 'a> Solver<'d, 'a> {
    /// For types with no generic parameters.
    pub fn new(defs: &'d Defs<'a>) -> Self {
        Self {
            defs,
            table: Table::default(),
            env: Vec::new(),
            pending: Vec::new(),
            seen: FxHashMap::default(),
            seen_log: Vec::new(),
            at: Span::default(),
            depth: 0,
            in_clause: false,
            owning_closures: Vec::new(),
        }
    }

    /// The same, for types that may have come from a clause.
    pub fn lenient(defs: &'d Defs<'a>) -> Self {
        Self { in_clause: true, ..Self::new(defs) }
    }

    /// For the body of `owner`, where its bounds are in force.
    pub fn within(defs: &'d Defs<'a>, owner: DefId) -> Self {
        let mut solver = Self::new(defs);
        solver.assume(defs.predicates(owner).to_vec());
        solver
    }

    /// Puts more bounds in force. They mention no variable.
    pub fn assume(&mut self, bounds: Vec<Predicate>) {
        let env = [self.env.clone(), self.defs.with_supertraits(bounds)].concat();
        let mut scratch = Self { env: without_repeats(env), ..Self::new(self.defs) };
        for position in 0..scratch.env.len() {
            let normalized = scratch.env[position].clone().map(|ty| scratch.normalize(ty));
            scratch.solve();
            scratch.env[position] = normalized.map(|ty| scratch.resolve_or_error(ty));
        }
        self.env = without_repeats(scratch.env);
    }

    fn resolve_or_error(&mut self, ty: &Ty) -> Ty {
        self.poison(std::slice::from_ref(ty));
        self.table.resolve(ty)
    }

    pub fn fresh_args(&mut self, def: DefId) -> Vec<Ty> {
        self.defs.generics(def).params.iter().map(|_| self.table.fresh()).collect()
    }

    /// The generic arguments with which the impl `block` is for `ty`. None if it is for another type, or has
    /// parameters that `ty` does not decide.
    pub fn arguments_for(mut self, block: DefId, ty: &Ty) -> Option<Vec<Ty>> {
        let args = self.fresh_args(block);
        let own = self.normalize(&self.defs.self_type(block).substitute(&args));
        self.table.unify(&own, ty).then_some(())?;
        let args: Vec<Ty> = args.iter().map(|arg| self.table.resolve(arg)).collect();
        args.iter().all(|arg| !arg.mentions(&|head| matches!(head, Head::Var(_)))).then_some(args)
    }

    pub fn require(&mut self, predicate: Predicate) {
        let predicate = predicate.map(|ty| self.normalize(ty)).map(|ty| self.table.resolve(ty));
        if !self.seen.contains_key(&predicate) {
            self.remember(predicate.clone(), Ty::unit());
            self.postpone(predicate);
        }
    }

    fn postpone(&mut self, predicate: Predicate) {
        self.pending.push(Obligation { predicate, span: self.at, depth: self.depth + 1, waits_for: None });
    }

    fn remember(&mut self, key: Predicate, ty: Ty) {
        self.seen_log.push(key.clone());
        self.seen.insert(key, ty);
    }

    /// Requires the bounds of `def`, with these generic arguments.
    pub fn require_bounds(&mut self, def: DefId, args: &[Ty]) {
        self.defs.predicates(def).iter().for_each(|predicate| self.require(predicate.substitute(args)));
    }

    pub fn pending(&self) -> &[Obligation] {
        &self.pending
    }

    pub fn take_pending(&mut self) -> Vec<Obligation> {
        std::mem::take(&mut self.pending)
    }

    /// Discharges what it can, and gives what cannot hold.
    pub fn solve(&mut self) -> Vec<Obligation> {
        let (outer, mut failed) = ((self.at, self.depth), Vec::new());
        let mut has_progressed = true;
        while std::mem::take(&mut has_progressed) {
            for mut obligation in self.take_pending() {
                if obligation
                    .waits_for
                    .as_ref()
                    .is_some_and(|vars| vars.iter().all(|var| self.table.is_unchanged(*var)))
                {
                    self.pending.push(obligation);
                    continue;
                }
                has_progressed = true;
                (self.at, self.depth) = (obligation.span, obligation.depth);
                match self.discharge(&obligation.predicate) {
                    Answer::Yes(()) => {}
                    Answer::No => failed.push(obligation),
                    Answer::Maybe => {
                        let mut vars = Vec::new();
                        obligation.predicate.args().iter().for_each(|ty| self.table.unknowns(ty, &mut vars));
                        obligation.waits_for = Some(vars);
                        self.pending.push(obligation);
                    }
                }
            }
        }
        (self.at, self.depth) = outer;
        failed
    }

    fn discharge(&mut self, predicate: &Predicate) -> Answer<()> {
        match predicate {
            _ if self.depth > 4 * limits::INLINING => Answer::No,
            Predicate::Holds(holds) => self.select(holds).then(|_| Some(())),
            Predicate::Equals(associated, ty) => {
                self.project(associated).then(|found| self.table.unify(&found, ty).then_some(()))
            }
        }
    }

    /// Runs `work`, and undoes all that it finds out.
    pub fn probe<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (before, seen, pending) = (self.table.snapshot(), self.seen_log.len(), self.take_pending());
        let result = work(self);
        self.table.roll_back(before);
        for key in self.seen_log.drain(seen..) {
            self.seen.remove(&key);
        }
        self.pending = pending;
        result
    }

    /// False if `work` fails, or requires what cannot hold. It changes nothing.
    pub fn is_possible(&mut self, work: impl FnOnce(&mut Self) -> bool) -> bool {
        self.probe(|this| work(this) && this.solve().is_empty())
    }

    pub fn may_hold(&mut self, holds: &TraitRef) -> bool {
        self.is_possible(|this| !matches!(this.select(holds), Answer::No))
    }

    /// Finds the one reason why `holds`, and requires whatever that rests on.
    pub fn select(&mut self, holds: &TraitRef) -> Answer<Source> {
        let subject = self.table.shallow(&holds.args[0]);
        if holds
            .args
            .iter()
            .any(|ty| self.table.resolve(ty).mentions(&|head| matches!(head, Head::Error | Head::TooLarge)))
        {
            self.poison(&holds.args);
            return Answer::Yes(Source::Builtin(Some(Ty::error())));
        }
        if self.table.is_free(&subject) {
            let is_bound = |known: &Predicate| matches!(known, Predicate::Holds(it) if it.def == holds.def);
            if self.defs.is(holds.def, "Integer") && !self.env.iter().any(is_bound) {
                let integer = self.table.integer();
                self.table.unify(&subject, &integer);
            }
            return Answer::Maybe;
        }

        let mut bounds = self.bounds_on(&subject);
        bounds.retain(|bound| matches!(bound, Predicate::Holds(it) if it.def == holds.def && self.could_unify(&it.args, &holds.args)));
        match &bounds[..] {
            [] => {}
            [only] => return Answer::when(self.unify_all(only.args(), &holds.args), Source::Bound),
            _ => return Answer::Maybe,
        }

        let defs = self.defs;
        let mut impls: Vec<DefId> = defs.impls_of_trait(holds.def).to_vec();
        impls.retain(|&block| {
            let head = defs.self_type(block).head;
            (head == subject.head
                || matches!(head, Head::Param(..) | Head::Associated(_))
                || matches!(subject.head, Head::Var(_)))
                && self.probe(|this| this.match_header(block, holds).is_some())
        });
        if defs.has_flag(holds.def, "builtin") {
            let is_possible = |this: &mut Self| !matches!(this.builtin(holds), Answer::No);
            match (impls.is_empty(), impls.is_empty() || self.is_possible(is_possible)) {
                (true, _) => return self.builtin(holds).then(|output| Some(Source::Builtin(output))),
                (false, true) => return Answer::Maybe,
                (false, false) => {}
            }
        }
        if impls.len() > 1 {
            impls.retain(|&block| self.is_possible(|this| this.confirm(block, holds).is_some()));
        }
        match impls[..] {
            [] => Answer::No,
            [only] if self.depends_on_instance(only, holds) => Answer::No,
            [only] => Answer::Yes(()).then(|()| Some(Source::Impl(only, self.confirm(only, holds)?))),
            _ => Answer::Maybe,
        }
    }

    /// Whether some type in place of a parameter of the object could have another impl than `block`. A parameter
    /// is taken to meet any bound that it may, so a bound cannot tell two impls apart.
    fn depends_on_instance(&self, block: DefId, holds: &TraitRef) -> bool {
        let (defs, head) = (self.defs, self.defs.self_type(block).head);
        let is_abstract =
            |ty: &Ty| self.table.resolve(ty).mentions(&|head| matches!(head, Head::Abstract(..)));
        let is_rival = |other: &DefId| *other != block && defs.self_type(*other).head == head;
        !block.is_library
            && holds.args.iter().any(is_abstract)
            && (!defs.predicates(block).is_empty() || defs.has_unknown_bound(block))
            && (matches!(head, Head::Param(..)) || defs.impls_of_trait(holds.def).iter().any(is_rival))
    }

    /// Gives up on the variables in `types`, since an error that they depend on has been reported.
    pub fn poison(&mut self, types: &[Ty]) {
        let mut vars = Vec::new();
        types.iter().for_each(|ty| self.table.unknowns(ty, &mut vars));
        for (var, _) in vars {
            self.table.unify(&Head::Var(var).into(), &Ty::error());
        }
    }

    /// The bounds in force that may be about `subject`.
    pub fn bounds_on(&mut self, subject: &Ty) -> Vec<Predicate> {
        let mut found: Vec<Predicate> =
            self.env.iter().filter(|it| it.args()[0].head == subject.head).cloned().collect();
        if let Head::Hidden(..) | Head::Associated(_) = subject.head {
            let declared = self
                .defs
                .declared_bounds(subject.head)
                .iter()
                .map(|it| it.substitute(&subject.args))
                .collect();
            for bound in self.defs.with_supertraits(declared) {
                let bound = bound.map(|ty| if ty == subject { ty.clone() } else { self.normalize(ty) });
                if !found.contains(&bound) {
                    found.push(bound);
                }
            }
        }
        found
    }

    fn unify_all(&mut self, a: &[Ty], b: &[Ty]) -> bool {
        self.table.unify(&Head::Tuple.with(a), &Head::Tuple.with(b))
    }

    fn could_unify(&mut self, a: &[Ty], b: &[Ty]) -> bool {
        self.probe(|this| this.unify_all(a, b))
    }

    /// The generic arguments with which the impl `block` is of `holds`.
    fn match_header(&mut self, block: DefId, holds: &TraitRef) -> Option<Args> {
        let args = self.fresh_args(block);
        let own = self.defs.implemented(block)?.map(|ty| self.normalize(&ty.substitute(&args)));
        self.unify_all(&own.args, &holds.args).then(|| args.into())
    }

    fn confirm(&mut self, block: DefId, holds: &TraitRef) -> Option<Args> {
        let args = self.match_header(block, holds)?;
        self.require_bounds(block, &args);
        Some(args)
    }
}

/// Two bounds that are the same would make a choice between them.
fn without_repeats(bounds: Vec<Predicate>) -> Vec<Predicate> {
    let mut seen = rustc_hash::FxHashSet::default();
    bounds.into_iter().filter(|bound| seen.insert(bound.clone())).collect()
}

impl<T> Answer<T> {
    fn when(holds: bool, value: T) -> Self {
        if holds { Self::Yes(value) } else { Self::No }
    }

    fn then<U>(self, next: impl FnOnce(T) -> Option<U>) -> Answer<U> {
        match self {
            Self::Yes(value) => next(value).map_or(Answer::No, Answer::Yes),
            Self::No => Answer::No,
            Self::Maybe => Answer::Maybe,
        }
    }
}
