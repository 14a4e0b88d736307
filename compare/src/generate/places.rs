//! Place expressions: a variable or a temporary, under fields, dereferences and indices.

use super::scope::{Path, Use};
use super::syntax::{braces, tight};
use super::ty::{Head, Int, PAIR_FIELDS, Ty};
use super::{Generator, shared};

pub struct Place {
    pub text: String,
    /// What using it uses. None in a temporary.
    pub path: Option<Path>,
    /// No dereference or index follows the path.
    pub is_exact: bool,
}

/// What a place may start from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Roots {
    /// For a borrow that outlives the temporaries around it.
    Variables,
    Any,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    Field(usize),
    Deref,
    Index,
}

/// A way from a variable or a temporary to a part of it.
#[derive(Clone)]
struct Route {
    /// Each with the type that it is applied to.
    steps: Vec<(Step, Head)>,
    ty: Ty,
    is_movable: bool,
    is_writable: bool,
}

pub fn reachable_types(root: &Ty) -> impl Iterator<Item = Ty> + use<> {
    routes(root, false).into_iter().map(|route| route.ty)
}

fn routes(root: &Ty, is_mut: bool) -> Vec<Route> {
    let mut found =
        vec![Route { steps: Vec::new(), ty: root.clone(), is_movable: true, is_writable: is_mut }];
    let mut done = 0;
    while let Some(route) = found.get(done) {
        found.extend(route.extensions());
        done += 1;
    }
    found
}

impl Route {
    fn extensions(&self) -> Vec<Route> {
        let Self { ty, is_movable, is_writable, steps } = self;
        let next = |step, part: &Ty, is_movable, is_writable| Route {
            steps: [&steps[..], &[(step, ty.head)]].concat(),
            ty: part.clone(),
            is_movable,
            is_writable,
        };
        match ty.head {
            Head::Tuple | Head::Pair => {
                let field = |(index, field)| next(Step::Field(index), field, *is_movable, *is_writable);
                ty.args.iter().enumerate().map(field).collect()
            }
            Head::Box => vec![next(Step::Deref, ty.inner(), *is_movable, *is_writable)],
            Head::Ref => vec![next(Step::Deref, ty.inner(), false, false)],
            Head::Mut => {
                vec![next(Step::Deref, ty.inner(), false, steps.iter().all(|step| step.1 != Head::Ref))]
            }
            Head::Guard(lock) => {
                vec![next(Step::Deref, &shared::contents(lock), false, *is_writable && lock.is_exclusive())]
            }
            _ if ty.is_sequence() => vec![next(Step::Index, ty.inner(), false, *is_writable)],
            _ => Vec::new(),
        }
    }

    fn suits(&self, ty: &Ty, usage: Use) -> bool {
        self.ty == *ty
            && match usage {
                Use::Read => true,
                Use::Mutate => self.is_writable,
                Use::Move => self.is_movable,
            }
    }

    fn path(&self, variable: usize) -> Path {
        let field =
            |(step, _): &(Step, Head)| if let Step::Field(index) = step { Some(*index) } else { None };
        Path { variable, fields: self.steps.iter().map_while(field).collect() }
    }
}

impl Generator {
    /// A place that is free for this use, which is not yet recorded.
    pub fn free_place(&mut self, ty: &Ty, usage: Use, roots: Roots) -> Option<Place> {
        let (prefers_variable, seed) = (self.chance(80) || roots == Roots::Variables, self.rng.u64(..));
        let found =
            prefers_variable.then(|| self.attempt(seed, |g| g.place_in_variable(ty, usage))).flatten();
        if found.is_none() && roots == Roots::Any { self.place_in_temporary(ty, usage) } else { found }
    }

    /// A place that is moved, or is borrowed until the enclosing expression ends.
    pub fn place_from(&mut self, ty: &Ty, usage: Use, roots: Roots) -> Option<String> {
        let place = self.free_place(ty, usage, roots)?;
        place.path.inspect(|path| self.scope.take(path, usage));
        Some(place.text)
    }

    pub fn place(&mut self, ty: &Ty, usage: Use) -> Option<String> {
        self.place_from(ty, usage, Roots::Any)
    }

    /// A borrowed place, as the receiver of a method.
    pub fn receiver(&mut self, ty: &Ty, usage: Use) -> Option<String> {
        Some(tight(&self.place(ty, usage)?))
    }

    /// The left side of an assignment.
    pub fn target(&mut self, ty: &Ty) -> Option<String> {
        let place =
            self.free_place(ty, Use::Mutate, Roots::Any).filter(|it| it.path.is_some() || !it.is_exact)?;
        place.path.inspect(|path| self.scope.take(path, Use::Mutate));
        Some(place.text)
    }

    pub fn value_of_place(&mut self, ty: &Ty) -> Option<String> {
        let roots = if self.depth == 0 { Roots::Variables } else { Roots::Any };
        self.place_from(ty, if ty.is_copy() { Use::Read } else { Use::Move }, roots)
    }

    /// An expression of the type `&T` or `&mut T`. In a `let`, its temporaries are extended.
    pub fn reference(&mut self, ty: &Ty) -> Option<String> {
        let (usage, sign) = if ty.head == Head::Mut { (Use::Mutate, "&mut ") } else { (Use::Read, "&") };
        let borrow = |g: &mut Self, roots| Some(format!("{sign}{}", g.place_from(ty.inner(), usage, roots)?));
        let named = |g: &mut Self| borrow(g, Roots::Variables);
        match self.rng.u32(..12) {
            0 => Some(format!(
                "if {} {} else {}",
                self.condition(),
                braces([named(self)?]),
                braces([named(self)?])
            )),
            1 => Some(format!("either({}, {}, {})", self.expr(&Ty::bool()), named(self)?, named(self)?)),
            _ => borrow(self, Roots::Any),
        }
    }

    /// A `usize` that is seldom more than one.
    pub fn index(&mut self) -> String {
        match self.rng.u32(..20) {
            0..5 if self.depth > 0 => format!("{} % 2", self.operand(&Int::Usize.ty())),
            0..3 => format!("{} % 2", self.simple_access(&Int::Usize.ty())),
            5 => "2".into(),
            _ => self.word("0 0 1").into(),
        }
    }

    pub fn index_range(&mut self) -> String {
        match self.rng.u32(..5) {
            0 => "..".into(),
            1 => format!("{}..", self.index()),
            2 => format!("..={}", self.index()),
            3 => format!("{}..2", self.index()),
            _ => "..2".into(),
        }
    }

    fn place_in_variable(&mut self, ty: &Ty, usage: Use) -> Option<Place> {
        let mut choices = Vec::new();
        for (position, variable) in self.scope.variables.iter().enumerate() {
            let is_free =
                |route: &Route| route.suits(ty, usage) && self.scope.allows(&route.path(position), usage);
            let free = routes(&variable.ty, variable.is_mut).into_iter().filter(is_free);
            choices.extend(free.map(|route| (position, (position, route))));
        }
        let (position, route) = self.pick_by_variable(choices)?;
        let (path, name) = (route.path(position), self.scope.variables[position].name.clone());
        let text = self.scoped(|g| {
            // An index must leave alone what it indexes.
            g.scope.loans.push((path.clone(), usage));
            g.follow(name, &route)
        });
        Some(Place { text, is_exact: path.fields.len() == route.steps.len(), path: Some(path) })
    }

    fn place_in_temporary(&mut self, ty: &Ty, usage: Use) -> Option<Place> {
        let (root, route) = (0..8).find_map(|_| {
            let root = match self.rng.u32(..12) {
                0..6 => self.some_guard(),
                6 if ty.is_silent() => self.sequence_of(ty),
                7 => self.record_of(ty),
                8 if self.chance(40) => Head::Box.around(ty),
                _ => ty.clone(),
            };
            let mut suitable = routes(&root, true);
            suitable.retain(|route| route.suits(ty, usage));
            Some((root, self.rng.choice(suitable)?))
        })?;
        let temporary = tight(&self.temporary(&root));
        Some(Place { text: self.follow(temporary, &route), path: None, is_exact: route.steps.is_empty() })
    }

    fn follow(&mut self, root: String, route: &Route) -> String {
        route.steps.iter().fold(root, |text, &(step, head)| {
            let base = if self.chance(75) { tight(text.trim_start_matches('*')) } else { tight(&text) };
            match step {
                Step::Deref => format!("*{text}"),
                Step::Field(index) if head == Head::Pair => format!("{base}.{}", PAIR_FIELDS[index]),
                Step::Field(index) => format!("{base}.{index}"),
                Step::Index if head != Head::Deque && self.chance(20) => {
                    format!("{base}[{}][0]", self.index_range())
                }
                Step::Index => format!("{base}[{}]", self.index()),
            }
        })
    }
}
