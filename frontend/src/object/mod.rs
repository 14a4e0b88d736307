//! Puts one `#[object]` together: its state, its invariants, and each function beside its specification.

mod function;
mod invariants;
mod scans;
mod state;
mod views;

use crate::eval::{Lowerer, Lowering, Role, Subject, Tally, annotations, solve};
use crate::names::{ItemId, ItemKind, Names};
use crate::validate::validate;
use function::Lowered;
use state::Declared;
use std::collections::BTreeSet;
use vislin_model::{Assumption, Diagnostic, Function, Level, Method, Object, Span, StmtKind};
use vislin_syntax::{Annotation, Kind, Site};

/// What lowering one object gave, and what it read on the way.
pub struct Outcome {
    pub object: Result<Object, Vec<Diagnostic>>,
    pub spec: Option<ItemId>,
    pub items: BTreeSet<ItemId>,
}

struct Assembler<'a> {
    names: &'a Names<'a>,
    subject: Subject,
    tally: Tally,
    errors: Vec<Diagnostic>,
}

pub fn is_object(names: &Names, id: ItemId) -> bool {
    let item = names.item(id);
    matches!(item.kind, ItemKind::Struct(_))
        && names.annotations(item.scope, item.attrs).any(|(kind, _)| kind == Kind::Object)
}

pub fn lower_object(names: &Names, id: ItemId) -> Outcome {
    let (subject, levels) = match read_header(names, id) {
        Ok(header) => header,
        Err(error) => return Outcome { object: Err(vec![error]), spec: None, items: BTreeSet::new() },
    };
    let mut assembler = Assembler { names, subject, tally: Tally::default(), errors: Vec::new() };
    let declared = assembler.solve(Role::Declaration, names.item(id).span, |lowerer| lowerer.declared());
    let spec = declared.as_ref().map(|declared| declared.spec);
    let object = declared.and_then(|declared| assembler.assemble(declared, &levels));
    let Assembler { errors, tally, .. } = assembler;
    let object = object.filter(|_| errors.is_empty()).ok_or(errors);
    let object = object.and_then(|object| validate(&object).map(|()| object).map_err(|error| vec![error]));
    let object = object.map(views::with_guesses);
    Outcome { object, spec, items: tally.items }
}

/// The object's own annotations, and the level of each of its methods.
fn read_header(names: &Names, id: ItemId) -> Result<(Subject, Vec<(Level, Span)>), Diagnostic> {
    let item = names.item(id);
    for (kind, attr) in names.annotations(item.scope, item.attrs) {
        let misplaced =
            |error: syn::Error| Diagnostic::new(names.span(attr), error.to_string(), "move it there");
        kind.check_site(Site::Struct, attr).map_err(misplaced)?;
    }
    let mut arguments =
        annotations(names, item.scope, item.attrs)?.into_iter().filter_map(|(annotation, span)| {
            match annotation {
                Annotation::Object(arguments) => Some((arguments, span)),
                _ => None,
            }
        });
    let arguments = match (arguments.next(), arguments.next()) {
        (Some((arguments, _)), None) => arguments,
        (_, second) => {
            let span = second.map_or(item.span, |(_, span)| span);
            return Err(Diagnostic::new(span, "a struct takes one `#[object]`", "remove the other"));
        }
    };
    let (mut methods, mut levels) = (Vec::new(), Vec::new());
    for method in names.inherent_items(id).filter(|&it| matches!(names.item(it).kind, ItemKind::Fn(_))) {
        let found = annotations(names, names.item(method).scope, names.item(method).attrs)?;
        let level = found.into_iter().find_map(|(annotation, span)| match annotation {
            Annotation::Absolute => Some((Level::Absolute, span)),
            Annotation::Monotonic { reads } => {
                Some((if reads { Level::MonotonicReads } else { Level::Monotonic }, span))
            }
            _ => None,
        });
        methods.extend(level.map(|_| method));
        levels.extend(level);
    }
    let tracks_writers = levels.iter().any(|(level, _)| *level == Level::MonotonicReads);
    Ok((
        Subject { item: id, spec: arguments.spec, assume_sc: arguments.assume_sc, tracks_writers, methods },
        levels,
    ))
}

impl Assembler<'_> {
    fn solve<T>(&mut self, role: Role, span: Span, work: impl Fn(&mut Lowerer) -> Lowering<T>) -> Option<T> {
        let solved = solve(self.names, &self.subject, &mut self.tally, (role, span), work);
        solved.map_err(|errors| self.errors.extend(errors)).ok()
    }

    fn refuse<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.errors.push(error);
        None
    }

    fn assemble(&mut self, declared: Declared, levels: &[(Level, Span)]) -> Option<Object> {
        let (names, item) = (self.names, self.names.item(self.subject.item));
        let invariants = self.solve(Role::Declaration, item.span, |lowerer| lowerer.invariants());
        let constructors =
            match names.inherent_items(self.subject.item).find(|&it| names.item(it).name == "new") {
                Some(new) => self.pair(new, Role::Constructor, &declared),
                None => {
                    let message = format!("`{}` has no constructor called `new`", item.name);
                    self.refuse(Diagnostic::new(
                        item.span,
                        message,
                        "add one: the proof starts from what it returns",
                    ))
                }
            };
        if levels.is_empty() {
            let message = format!("`{}` has no method to verify", item.name);
            self.errors.push(Diagnostic::new(
                item.span,
                message,
                "mark its methods `#[absolute]` or `#[monotonic]`",
            ));
        }
        let methods =
            self.subject.methods.clone().into_iter().zip(levels).map(|(method, &(level, level_span))| {
                let (code, spec) = self.pair(method, Role::Method(level), &declared)?;
                Some(Method { level, level_span, code, spec })
            });
        let methods: Vec<Option<Method>> = methods.collect();
        let (code, spec) = constructors?;
        let mut object = Object {
            name: item.name.as_str().into(),
            span: item.span,
            state: declared.state,
            spec_state: declared.spec_state,
            node: declared.node,
            invariants: invariants?,
            constructors: vec![vislin_model::Constructor { code, spec }],
            methods: methods.into_iter().collect::<Option<_>>()?,
            assumptions: self.tally.assumptions.clone(),
        };
        note_assumptions(&mut object, self.subject.assume_sc);
        Some(object)
    }

    /// A function of the object, and the specification's function of the same name.
    fn pair(&mut self, id: ItemId, role: Role, declared: &Declared) -> Option<(Function, Function)> {
        let (names, item) = (self.names, self.names.item(id));
        if names.inherent_items(self.subject.item).filter(|&it| names.item(it).name == item.name).count() > 1
        {
            let message = format!("`{}` is defined more than once for this type", item.name);
            return self.refuse(Diagnostic::new(item.span, message, "give each its own name"));
        }
        let code = self.solve(role, item.span, |lowerer| lowerer.entry_point(id));
        let found: Vec<ItemId> =
            declared.spec_items.iter().copied().filter(|&it| names.item(it).name == item.name).collect();
        let [spec_id] = found[..] else {
            let spec = names.item(declared.spec);
            let count = if found.is_empty() { "no" } else { "more than one" };
            let message = format!("the specification `{}` has {count} `{}`", spec.name, item.name);
            let help = "its `#[spec]` impl needs one function of this name, with the same parameters";
            return self
                .refuse(Diagnostic::new(item.span, message, help).also(spec.span, "the specification"));
        };
        let spec = self.solve(Role::Spec, names.item(spec_id).span, |lowerer| lowerer.entry_point(spec_id));
        let (code, spec) = (code?, spec?);
        match disagreement(&code, &spec, role) {
            Some((message, help)) => {
                let error = Diagnostic::new(code.function.span, message, help);
                self.refuse(error.also(spec.function.span, "in the specification"))
            }
            None => Some((code.function, spec.function)),
        }
    }
}

fn disagreement(code: &Lowered, spec: &Lowered, role: Role) -> Option<(String, &'static str)> {
    let types = |it: &Function| it.params.iter().map(|&param| it.local(param).ty).collect::<Vec<_>>();
    let name = &code.function.name;
    if types(&code.function) != types(&spec.function) {
        let message = format!(
            "`{name}` takes `({})`, but its specification takes `({})`",
            code.parameters, spec.parameters
        );
        return Some((message, "give both the same parameters, apart from an epoch guard"));
    }
    if role != Role::Constructor && code.function.result != spec.function.result {
        let message =
            format!("`{name}` returns `{}`, but its specification returns `{}`", code.result, spec.result);
        return Some((message, "give both the same result type"));
    }
    let is_monotonic = matches!(role, Role::Method(Level::Monotonic | Level::MonotonicReads));
    (is_monotonic && spec.changes_self).then(|| {
        (
            format!("`{name}` is monotonic, but its specification takes `&mut self`"),
            "take `&self` there, or mark it `#[absolute]`",
        )
    })
}

fn note_assumptions(object: &mut Object, assume_sc: bool) {
    let used =
        object.code().chain(object.specs()).flat_map(Function::stmts).filter_map(|stmt| match stmt.kind {
            StmtKind::Access { .. } if !assume_sc => Some(Assumption::SequentialConsistency),
            StmtKind::NoOverflow(_) | StmtKind::NoWrap(_) => Some(Assumption::NoOverflow),
            StmtKind::Retire(_) => Some(Assumption::RetiredOnce),
            _ => None,
        });
    let mut used: BTreeSet<Assumption> = used.chain([Assumption::DropAndTermination]).collect();
    used.extend(assume_sc.then_some(Assumption::WeakMemoryIgnored));
    used.extend(object.node.is_some().then_some(Assumption::EpochReclamation));
    object.assumptions.append(&mut used);
}
