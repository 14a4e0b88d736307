//! What every part of the generator needs to know of the program.

use crate::Input;
use crate::bpl::{Scope, Sort, Term, Var};
use crate::claims::can_check;
use crate::idioms::Idioms;
use crate::layout::{self, Value};
use crate::names::{self, identifier};
use crate::state::State;
use crate::translate::Translator;
use crate::values::bound;
use crate::{ghost, offers};
use std::cell::RefCell;
use vislin_model::{
    Expr, Function, Level, LocalId, Method, MethodId, Object, Owner, Point, Program, Routine, Span,
};

pub struct Context<'a> {
    pub input: Input<'a>,
    pub program: &'a Program,
    pub object: &'a Object,
    pub state: State,
    pub idioms: Idioms,
    /// The hash functions met so far, with the sorts of their arguments.
    pub hashes: RefCell<Vec<(String, Vec<Sort>)>>,
}

/// The variables that one function's expressions stand for.
pub struct Frame {
    pub locals: Vec<Vec<Var>>,
    pub abs: Vec<Var>,
    pub view: Vec<Var>,
    /// None unless the function is the code of a method.
    pub method: Option<MethodId>,
}

/// One call of a constructor or of a method.
pub struct Call<'a> {
    pub cx: &'a Context<'a>,
    pub owner: Owner,
    pub routine: &'a Routine,
    /// None for a constructor.
    pub level: Option<Level>,
    pub frame: Frame,
}

impl<'a> Context<'a> {
    pub fn new(input: Input<'a>) -> Self {
        assert!(input.facts.iter().all(|fact| can_check(input.program, fact)), "a fact would go unchecked");
        let claims: Vec<&Expr> = input.facts.iter().map(|fact| &fact.expr).chain(input.invariants).collect();
        let (program, object) = (input.program, &input.program.object);
        Self {
            input,
            program,
            object,
            state: State::new(program, &claims),
            idioms: Idioms::of(object),
            hashes: RefCell::default(),
        }
    }

    pub fn methods(&self) -> impl Iterator<Item = (MethodId, &'a Method)> + use<'a> {
        self.object.methods.iter().enumerate().map(|(index, method)| (MethodId(index), method))
    }

    /// Different for each function, though those of two traits may have one name in Rust.
    pub fn name(&self, owner: Owner) -> String {
        let name = &self.program.routine(owner).function.name;
        let earlier = self.program.routines().take_while(|(other, _)| *other != owner);
        match earlier.filter(|(_, routine)| routine.function.name == *name).count() {
            0 => identifier(name),
            namesakes => format!("{}~{}", identifier(name), namesakes + 1),
        }
    }

    pub fn call(&'a self, owner: Owner) -> Call<'a> {
        let routine = self.program.routine(owner);
        let method = match owner {
            Owner::Constructor(_) => None,
            Owner::Method(method) => Some(method),
        };
        let level = method.map(|method| self.object.methods[method.0].level);
        let view = match level {
            Some(Level::MonotonicReads) => {
                layout::variables("my.view", &self.object.spec_state, Scope::Local)
            }
            _ => self.state.view.clone().unwrap_or_default(),
        };
        Call {
            cx: self,
            owner,
            routine,
            level,
            frame: Frame { method, ..Frame::new(&routine.function, self.state.abs.clone(), view) },
        }
    }

    /// The line of the user's code on which `span` starts, for a comment.
    pub fn quote(&self, span: Span) -> String {
        let (line, _) = self.input.sources.position(span);
        let text = self.input.sources.file(span.file).text.lines().nth(line - 1).unwrap_or_default();
        format!("line {line}: {}", text.trim().chars().take(100).collect::<String>())
    }

    pub fn hash_function(&self, name: &str, sorts: Vec<Sort>) -> String {
        let shape: String = sorts.iter().map(|sort| format!(".{sort}").replace(['[', ']'], "~")).collect();
        let function = (format!("Hash.{name}{shape}"), sorts);
        let mut hashes = self.hashes.borrow_mut();
        if !hashes.contains(&function) {
            hashes.push(function.clone());
        }
        function.0
    }

    /// Whether `operation` is a call of `method`.
    pub fn calls(&self, method: MethodId, operation: Term) -> Term {
        Term::call("Op.method", [operation]).equals(Term::Int(method.0 as i128))
    }

    /// The functions that give each leaf of an argument of a call.
    pub fn argument_functions(&self, method: MethodId, position: usize) -> Vec<Var> {
        let code = &self.object.methods[method.0].code;
        let param = code.params[position];
        let name = format!("Op.{}.{}", self.name(Owner::Method(method)), names::locals(code)[param.0]);
        layout::variables(&name, &code.locals[param.0].ty, Scope::Constant)
    }

    pub fn argument(&self, method: MethodId, position: usize, operation: &Term) -> Value {
        self.argument_functions(method, position)
            .iter()
            .map(|leaf| Term::call(&leaf.name, [operation.clone()]))
            .collect()
    }

    pub fn arguments(&self, method: MethodId, operation: &Term) -> Value {
        let count = self.object.methods[method.0].code.params.len();
        (0..count).flat_map(|position| self.argument(method, position, operation)).collect()
    }

    /// For each leaf of a method's result, a map from its linearized modifiers to what they return.
    pub fn results(&self, method: MethodId) -> Vec<Var> {
        let name = format!("results.{}", self.name(Owner::Method(method)));
        let leaves = layout::variables(&name, &self.object.methods[method.0].code.result, Scope::Global);
        leaves.into_iter().map(|leaf| Var { sort: leaf.sort.indexed_by(&[Sort::OP]), ..leaf }).collect()
    }

    /// This call's entry there.
    pub fn own_result(&self, method: MethodId) -> Value {
        self.results(method).iter().map(|leaf| leaf.term().at(ghost::this().term())).collect()
    }

    /// Whether the method and the arguments of another call can be spoken of.
    pub fn names_operations(&self) -> bool {
        self.object.tracks_writers() || self.has_offers()
    }

    pub fn label_function(&self, method: MethodId) -> String {
        format!("Label.of.{}", self.name(Owner::Method(method)))
    }

    pub fn label(&self, method: MethodId, args: &[Term], result: &[Term]) -> Term {
        Term::call(self.label_function(method), args.iter().chain(result).cloned())
    }

    /// Whether this call is among the writers of any cell.
    pub fn has_written(&self) -> Term {
        Term::any(self.state.writers.iter().map(|(shape, writers)| {
            let sorts = crate::state::locate_shared(self.object, shape).indices;
            let cell: Vec<Var> = sorts.into_iter().map(|sort| bound("i", sort)).collect();
            Term::exists(&cell, writers.term().at_all(&layout::terms(&cell)).at(ghost::this().term()))
        }))
    }
}

impl Frame {
    pub fn new(function: &Function, abs: Vec<Var>, view: Vec<Var>) -> Self {
        let locals = names::locals(function).into_iter().zip(&function.locals);
        Self {
            locals: locals.map(|(name, local)| layout::variables(&name, &local.ty, Scope::Local)).collect(),
            abs,
            view,
            method: None,
        }
    }

    pub fn all(&self, locals: &[LocalId]) -> Vec<Var> {
        locals.iter().flat_map(|local| self.locals[local.0].clone()).collect()
    }
}

impl<'a> Call<'a> {
    pub fn translator(&'a self) -> Translator<'a> {
        Translator::new(self.cx, &self.frame)
    }

    pub fn method(&self) -> MethodId {
        match self.owner {
            Owner::Method(method) => method,
            Owner::Constructor(_) => unreachable!("the constructor has no linearization point"),
        }
    }

    pub fn name(&self) -> String {
        self.cx.name(self.owner)
    }

    pub fn params(&self) -> Vec<Var> {
        self.frame.all(&self.routine.function.params)
    }

    pub fn passed(&self) -> &Var {
        &self.frame.locals[self.routine.ghosts.passed.0][0]
    }

    pub fn modified(&self) -> &Var {
        &self.frame.locals[self.routine.ghosts.modified.0][0]
    }

    pub fn opened(&self) -> &Var {
        &self.frame.locals[self.routine.ghosts.opened.0][0]
    }

    pub fn expected(&self) -> &[Var] {
        &self.frame.locals[self.routine.ghosts.expected.0]
    }

    /// Its method, its arguments, and the result that the specification gave it.
    pub fn label(&self) -> Term {
        self.cx.label(self.method(), &layout::terms(&self.params()), &layout::terms(self.expected()))
    }

    /// `claim`, about the view or the result. Of `#[monotonic]` calls, only the watched one has a view.
    pub fn if_followed(&self, claim: Term) -> Term {
        self.is_followed().implies(claim)
    }

    /// What the level asks of where the call took effect and of what it saw, and that this explains its result.
    pub fn is_justified(&self) -> Term {
        let (point, vis) = (ghost::my_point().term(), ghost::my_vis().term());
        let level = if self.level == Some(Level::Absolute) { "Level.absolute" } else { "Level.monotonic" };
        let meets_level = Term::call(level, [ghost::start().term(), point.clone(), vis.clone()]);
        meets_level.and(Term::call("Explains", [point, vis, self.label()]))
    }

    /// Whether it changes the state that it saw.
    pub fn modifies(&self) -> Term {
        Term::call("Modifies", [ghost::my_point().term(), ghost::my_vis().term(), self.label()])
    }

    /// The variables that keep their values while the call waits at `point`, or once it has returned.
    pub fn carried(&self, point: Option<&Point>) -> Vec<Var> {
        let ghosts = self.routine.ghosts;
        let mut carried = vec![ghost::this(), ghost::start()];
        carried.extend(
            self.frame
                .all(point.map_or(&[ghosts.passed, ghosts.modified, ghosts.expected], |point| &point.used)),
        );
        carried.extend([ghost::my_point(), ghost::my_vis()]);
        carried.extend(self.acted_for());
        if self.helps() {
            carried.extend([offers::partner(), offers::partner_label(), offers::partner_point()]);
            carried.extend(offers::partner_flags());
        }
        if self.level == Some(Level::MonotonicReads) {
            carried.extend(self.frame.view.iter().cloned().chain([ghost::gathered()]));
        }
        carried
    }

    /// The watched call's copy of one of its locals, which the other calls' steps can read.
    pub fn watched_copy(&self, local: &Var) -> Var {
        local.copy(&format!("watched.{}", self.name()), Scope::Global)
    }

    /// The globals that hold the view of a `#[monotonic]` call, and where it waits, when it is the watched one.
    pub fn view_variables(&self) -> Vec<Var> {
        if self.level != Some(Level::Monotonic) {
            return Vec::new();
        }
        let copies = self.frame.locals.iter().flatten().map(|local| self.watched_copy(local));
        copies.chain(self.frame.view.iter().cloned()).chain([ghost::seen(), ghost::watched_at()]).collect()
    }

    /// The locals that the view clauses in force at `point` mention.
    pub fn viewed_locals(&self, point: &Point) -> Vec<Var> {
        let clauses = Expr::conjunction(point.view_clauses.iter().map(|clause| clause.expr.clone()));
        self.frame.all(&clauses.locals())
    }
}
