//! Puts one `#[object]` together: its state, its invariants, and each function beside its specification.

mod function;
mod generics;
mod handles;
mod header;
mod implied;
mod loans;
mod marks;
mod orderings;
mod results;
mod state;
mod tags;

use crate::concrete::Program;
use crate::defs::Defs;
use crate::escape::Verified;
use crate::inline::{Loan, Role, Tally, evaluate_constant};
use crate::names::{ItemId, ItemKind, Names};
use crate::subject::{Habits, Subject};
use crate::ty::{DefId, Mutability};
use crate::validate::validate;
use function::{Callable, Source};
use header::{Header, spec_functions};
use heck::ToSnakeCase;
use std::collections::BTreeSet;
use vislin_model::{
    AccessKind, Assumption, Constructor, Diagnostic, Function, Level, Memory, Method, Note, Object, Stmt,
    StmtKind,
};

/// What lowering one object gave, and what it read on the way.
pub struct Outcome {
    pub object: Result<Object, Vec<Diagnostic>>,
    /// None if it did not get as far as the object's functions.
    pub verified: Option<Verified>,
}

struct Assembler<'p, 'a> {
    program: &'p Program<'p, 'a>,
    names: &'a Names<'a>,
    subject: &'p Subject,
    object: ItemId,
    spec: ItemId,
    tally: Tally,
    /// The object has fields that the model cannot hold, so its functions are only typed.
    is_unfit: bool,
}

/// `builders` are the functions that others can call, and that make an object in some way of their own.
pub fn lower_object<'a>(
    names: &'a Names<'a>,
    library: &'a Names<'a>,
    object: ItemId,
    builders: &[ItemId],
) -> Outcome {
    let mut habits = Habits::default();
    loop {
        match attempt(names, library, object, builders, habits) {
            Ok(outcome) => return outcome,
            Err(more) => habits = more,
        }
    }
}

/// Fails if the code has more habits than these, and gives them all.
fn attempt<'a>(
    names: &'a Names<'a>,
    library: &'a Names<'a>,
    object: ItemId,
    builders: &[ItemId],
    habits: Habits,
) -> Result<Outcome, Habits> {
    let defs = Defs::new(names, library, evaluate_constant);
    let read = Header::read(names, object).and_then(|mut header| {
        Ok((state::subject(&defs, DefId::user(object), &mut header, habits)?, header))
    });
    let ((subject, spec), header) = match read {
        Ok(read) => read,
        Err(error) => {
            return Ok(Outcome { object: Err([vec![error], defs.take_errors()].concat()), verified: None });
        }
    };
    let program = Program::new(&defs, Some(&subject));
    let tally = Tally::new(program.regions());
    let mut assembler =
        Assembler { program: &program, names, subject: &subject, object, spec, tally, is_unfit: false };
    let constructors = assembler.constructors(builders);
    let lowered = assembler.assemble(&header, &constructors);
    let exposes_nodes = habits.exposes_nodes || assembler.tally.exposes_nodes && !subject.has_plain_nodes;
    let seen = Habits {
        exposes_nodes,
        sets_tags: habits.sets_tags || assembler.tally.sets_tags,
        makes_defaults: habits.makes_defaults || assembler.tally.makes_defaults,
    };
    if seen != habits {
        return Err(seen);
    }
    program.check_the_rest();

    let errors = defs.take_errors();
    let lowered = lowered.filter(|_| errors.is_empty()).ok_or(errors);
    let lowered = lowered.and_then(|lowered| finish(lowered, &subject).map_err(|error| vec![error]));
    let written = constructors
        .iter()
        .filter_map(|source| if let Source::Written(id) = source { Some(*id) } else { None });
    let verified = Verified {
        object,
        spec,
        constructors: written.collect(),
        covers_derived_default: constructors.iter().any(|source| matches!(source, Source::DerivedDefault(_))),
        holders: state::holders(&program, &subject),
        handles: subject.handles.iter().map(|handle| handle.def.item).collect(),
        has_exclusive_methods: subject.has_exclusive_methods,
        foreign_fields: state::foreign_fields(&defs, DefId::user(object)),
        items: defs.used(),
    };
    Ok(Outcome { object: lowered, verified: Some(verified) })
}

fn finish(mut object: Object, subject: &Subject) -> Result<Object, Diagnostic> {
    marks::add_the_obvious(&mut object);
    results::settle(&mut object)?;
    if subject.has_tags {
        tags::split(&mut object);
    }
    validate(&object)?;
    Ok(vislin_views::with_guesses(object))
}

impl Assembler<'_, '_> {
    fn refuse<T>(&self, error: Diagnostic) -> Option<T> {
        self.program.defs.report_user(error);
        None
    }

    fn name(&self, source: Source) -> &str {
        match source {
            Source::Written(id) => &self.names.item(id).name,
            Source::DerivedDefault(_) => "default",
        }
    }

    fn derived_default(&self, owner: ItemId) -> Option<Source> {
        let item = self.names.item(owner);
        let mut derives = self.names.derives(item.scope, item.attrs).into_iter();
        let (written, _) = derives.find(|(_, path)| path.as_deref() == Some("std::default::Default"))?;
        Some(Source::DerivedDefault(self.names.span(&written)))
    }

    fn handle_of(&self, source: Source) -> Option<usize> {
        let Source::Written(id) = source else { return None };
        self.subject
            .handles
            .iter()
            .position(|handle| self.names.functions_of(handle.def.item).any(|own| own == id))
    }

    /// What reports call it. A handle's method goes by its path, if another has its name.
    fn full_name(&self, source: Source) -> String {
        let (name, defs) = (self.name(source), self.program.defs);
        let has_namesake =
            self.subject.methods.iter().filter(|&&method| defs.name(method) == name).count() > 1;
        match self.handle_of(source).filter(|_| has_namesake) {
            Some(handle) => format!("{}::{name}", defs.name(self.subject.handles[handle].def)),
            None => name.to_owned(),
        }
    }

    /// The specification's functions for `source`. For `ReadGuard::drop`, a `read_guard_drop` comes before a `drop`.
    fn specifications(&self, source: Source) -> Vec<Source> {
        let handle =
            self.handle_of(source).map(|handle| self.program.defs.name(self.subject.handles[handle].def));
        let own = handle
            .map(|handle| self.counterparts(&format!("{}_{}", handle.to_snake_case(), self.name(source))));
        own.filter(|found| !found.is_empty()).unwrap_or_else(|| self.counterparts(self.name(source)))
    }

    /// The specification's functions of this name. Its `Default` stands in for one called `default`.
    fn counterparts(&self, name: &str) -> Vec<Source> {
        let is_named = |id: &ItemId| self.names.item(*id).name == name;
        let marked = spec_functions(self.names, self.spec).into_iter().flatten().filter(is_named);
        let mut found: Vec<Source> = marked.map(Source::Written).collect();
        if found.is_empty() && name == "default" {
            found.extend(self.derived_default(self.spec));
            found.extend(self.names.functions_of(self.spec).filter(is_named).map(Source::Written));
        }
        found
    }

    /// `new`, and then each other way to make an object that the specification has too.
    fn constructors(&self, builders: &[ItemId]) -> Vec<Source> {
        let new = self.names.inherent_items(self.object).find(|&id| self.names.is_new_of(id, self.object));
        let makers = handles::makers(self.program, &self.subject.object, self.spec);
        let others = builders
            .iter()
            .copied()
            .chain(makers)
            .filter(|&id| Some(id) != new)
            .map(Source::Written)
            .chain(self.derived_default(self.object));
        new.map(Source::Written)
            .into_iter()
            .chain(others.filter(|&other| !self.counterparts(self.name(other)).is_empty()))
            .collect()
    }

    fn assemble(&mut self, header: &Header, constructors: &[Source]) -> Option<Object> {
        let (program, item) = (self.program, self.names.item(self.object));
        let layouts = state::check(program, self.subject);
        self.is_unfit = layouts.is_none();
        program.body(DefId::user(self.object));
        let invariants = layouts.as_ref().and_then(|_| {
            function::invariants(program, self.subject, DefId::user(self.object), &mut self.tally)
        });
        if constructors.is_empty() {
            let help = "add one, or give the specification a function named as one of its other constructors";
            self.refuse::<()>(Diagnostic::new(
                item.span,
                format!("`{}` has no constructor called `new`", item.name),
                help,
            ));
        }
        if header.methods.is_empty() {
            let help = "mark its methods `#[absolute]` or `#[monotonic]`";
            self.refuse::<()>(Diagnostic::new(
                item.span,
                format!("`{}` has no method to verify", item.name),
                help,
            ));
        }
        self.check_names(
            constructors.iter().copied().chain(header.methods.iter().map(|it| Source::Written(it.function))),
        );

        let constructors = constructors.iter().map(|&source| {
            self.pair(source, Role::Constructor).map(|(code, spec)| Constructor { code, spec })
        });
        let constructors: Vec<Option<Constructor>> = constructors.collect();
        let methods = header.methods.iter().map(|marked| {
            self.read_clauses_of(self.handle_of(Source::Written(marked.function)));
            let level = marked.level.unwrap_or_else(|| self.level_for_basic(marked.function));
            let (code, spec) = self.pair(Source::Written(marked.function), Role::Method(level))?;
            Some(Method { level, is_basic: marked.level.is_none(), level_span: marked.span, code, spec })
        });
        let (methods, layouts) = (methods.collect::<Vec<_>>(), layouts?);
        for (&span, _) in self
            .tally
            .marks
            .iter()
            .filter(|(_, in_method)| !**in_method && methods.iter().all(Option::is_some))
        {
            let help = "remove it: building the object is not an operation";
            self.refuse::<()>(Diagnostic::new(
                span,
                "only a constructor reaches this mark, so nothing checks it",
                help,
            ));
        }
        let mut object = Object {
            name: item.name.as_str().into(),
            span: item.span,
            state: layouts.state,
            spec_state: layouts.spec_state,
            node: layouts.node,
            memory: match (self.tally.has_weak_ordering(), header.assume_sc) {
                (false, _) => Memory::Sequential,
                (true, true) => Memory::AssumedSequential,
                (true, false) => Memory::Weak,
            },
            handles: program.handles_in_the_model(),
            invariants: [invariants?, self.tally.invariants_of_handles(program)].concat(),
            constructors: constructors.into_iter().collect::<Option<_>>()?,
            methods: methods.into_iter().collect::<Option<_>>()?,
            assumptions: self.tally.assumptions.clone(),
            instance: header.instance.as_ref().map(|_| program.defs.show(&self.subject.object).into()),
            unverified: Vec::new(),
        };
        drop_idle_notes(&mut object);
        if object.memory == Memory::Weak {
            object.assumptions.insert(Assumption::NoCausalCycle);
            object.assumptions.extend(header.assume_fresh.then_some(Assumption::FreshReads));
        }
        let has_address =
            |ty| program.info(ty).find(&|part| program.defs.is_type(&part.ty, "Address")).is_some();
        note_assumptions(
            &mut object,
            header.assume_sc,
            self.subject.nodes.iter().chain([&self.subject.object]).any(has_address),
        );
        Some(object)
    }

    /// A handle's clauses may follow its links, which are known once the object's own methods are lowered.
    fn read_clauses_of(&mut self, handle: Option<usize>) {
        if let Some(handle) =
            handle.filter(|it| !self.is_unfit && !self.tally.handle_clauses.contains_key(it))
        {
            let clauses = function::clauses_on(self.program, self.subject, Some(handle), &mut self.tally);
            self.tally.handle_clauses.insert(handle, clauses.unwrap_or_default());
        }
    }

    /// The weakest level of proof that suits the specification of a `#[basic]` method.
    fn level_for_basic(&self, method: ItemId) -> Level {
        let only_reads = |source: &Source| match *source {
            Source::Written(id) => match &self.names.item(id).kind {
                ItemKind::Fn(function) => vislin_syntax::takes_shared_self(function.sig),
                _ => false,
            },
            Source::DerivedDefault(_) => false,
        };
        let specs = self.specifications(Source::Written(method));
        if specs.iter().any(only_reads) { Level::Monotonic } else { Level::Absolute }
    }

    /// A function is known by its name alone: to its specification, to clauses and in reports.
    fn check_names(&self, entries: impl Iterator<Item = Source>) {
        let (names, mut seen) = (self.names, BTreeSet::new());
        for source in entries {
            let (name, is_new) = (self.name(source), seen.insert(self.full_name(source)));
            let owner = self.handle_of(source).map_or(self.object, |it| self.subject.handles[it].def.item);
            let is_overloaded =
                names.inherent_items(owner).filter(|&id| names.item(id).name == name).count() > 1;
            let span = match source {
                Source::Written(id) => names.item(id).span,
                Source::DerivedDefault(span) => span,
            };
            if is_overloaded || !is_new {
                let help = if is_overloaded {
                    "give each its own name"
                } else {
                    "mark only one, and have the other call it"
                };
                self.refuse::<()>(Diagnostic::new(
                    span,
                    format!("`{name}` is defined more than once for this type"),
                    help,
                ));
            }
        }
    }

    /// A function of the object, and the specification's function of the same name.
    fn pair(&mut self, source: Source, role: Role) -> Option<(Function, Function)> {
        let full_name = self.full_name(source).into();
        let code = Callable::read(self.program, self.subject, source, role).map(|code| self.lower(code));
        let (name, found) = (self.name(source), self.specifications(source));
        let [counterpart] = found[..] else {
            let (spec, Source::Written(id)) = (self.names.item(self.spec), source) else { return None };
            let count = if found.is_empty() { "no" } else { "more than one" };
            let message = format!("the specification `{}` has {count} `{name}`", spec.name);
            let help = "its `#[spec]` impl needs one function of this name, with the same parameters";
            return self.refuse(
                Diagnostic::new(self.names.item(id).span, message, help).also(spec.span, "the specification"),
            );
        };
        let spec_role = if role.is_constructor() { Role::SpecConstructor } else { Role::SpecMethod };
        let spec = Callable::read(self.program, self.subject, counterpart, spec_role).map(|mut spec| {
            let loan = code.as_ref().map(|(code, _)| code.loan.clone()).unwrap_or_default();
            spec.loan = Loan { lends_mutably: spec.lends_mutably, ..loan };
            self.lower(spec)
        });
        let ((code, lowered), (spec, specified)) = (code?, spec?);
        match self.disagreement(&code, &spec, role) {
            Some((message, help)) => {
                self.refuse(Diagnostic::new(code.span, message, help).also(spec.span, "in the specification"))
            }
            None => lowered.map(|code| Function { name: full_name, ..code }).zip(specified),
        }
    }

    fn lower(&mut self, callable: Callable) -> (Callable, Option<Function>) {
        let lowered =
            if self.is_unfit { None } else { callable.lower(self.program, self.subject, &mut self.tally) };
        (callable, lowered)
    }

    fn disagreement(&self, code: &Callable, spec: &Callable, role: Role) -> Option<(String, &'static str)> {
        let (defs, name) = (self.program.defs, &code.name);
        let layouts = |it: &Callable| it.parameters().map(|info| info.layout.clone()).collect::<Vec<_>>();
        let shown =
            |it: &Callable| defs.show_all(&it.parameters().map(|info| info.ty.clone()).collect::<Vec<_>>());
        if layouts(code) != layouts(spec) {
            let message = format!(
                "`{name}` takes `({})`, but its specification takes `({})`",
                shown(code),
                shown(spec)
            );
            return Some((message, "give both the same parameters, apart from an epoch guard"));
        }
        if !role.is_constructor()
            && (code.output.layout != spec.output.layout || code.lends_mutably != spec.lends_mutably)
        {
            let [ours, theirs] = [code, spec].map(|it| {
                format!("{}{}", if it.lends_mutably { "&mut " } else { "" }, defs.show(&it.output.ty))
            });
            return Some((
                format!("`{name}` returns `{ours}`, but its specification returns `{theirs}`"),
                if code.loan.makes.is_empty() {
                    "give both the same result type"
                } else {
                    "give both the same result type, with `()` for handles"
                },
            ));
        }
        let changes_self = spec.receiver == Some(self.subject.spec.borrowed(Mutability::Mutable));
        (role.is_monotonic() && changes_self).then(|| {
            (
                format!("`{name}` is monotonic, but its specification takes `&mut self`"),
                "take `&self` there, or mark it `#[absolute]`",
            )
        })
    }
}

/// Leaves out the notes on which no fault of this object can depend.
fn drop_idle_notes(object: &mut Object) {
    let has_moves = object.assumptions.contains(&Assumption::RawMoves);
    let is_weak = object.memory != Memory::Sequential;
    let is_free = |stmt: &Stmt| matches!(stmt.kind, StmtKind::Access { kind: AccessKind::Free, .. });
    let frees = object.code().flat_map(Function::stmts).any(is_free);
    for block in object.methods.iter_mut().flat_map(|method| &mut method.code.blocks) {
        block.stmts.retain(|stmt| match stmt.kind {
            StmtKind::Note(Note::Touch(_)) => is_weak || frees,
            StmtKind::Note(Note::Build) => is_weak,
            StmtKind::Note(Note::DropIn(_) | Note::Unwrap | Note::Forget) => has_moves,
            _ => true,
        });
    }
}

fn note_assumptions(object: &mut Object, assume_sc: bool, uses_epochs: bool) {
    let used =
        object.code().chain(object.specs()).flat_map(Function::stmts).filter_map(|stmt| match stmt.kind {
            StmtKind::Access { .. } if object.memory == Memory::Sequential && !assume_sc => {
                Some(Assumption::SequentialConsistency)
            }
            StmtKind::NoOverflow(_) | StmtKind::NoWrap(_) => Some(Assumption::NoOverflow),
            _ => None,
        });
    let mut used: BTreeSet<Assumption> = used.chain([Assumption::DropAndTermination]).collect();
    let is_plain_write =
        |stmt: &Stmt| matches!(stmt.kind, StmtKind::Access { kind: AccessKind::PlainWrite, .. });
    used.extend(object.code().flat_map(Function::stmts).any(is_plain_write).then_some(Assumption::Aliasing));
    used.extend(assume_sc.then_some(Assumption::WeakMemoryIgnored));
    used.extend(uses_epochs.then_some(Assumption::EpochReclamation));
    object.assumptions.append(&mut used);
}
