//! The interpreter: it takes a world and one call in it, and gives the next world.

mod access;
mod address;
mod choices;
mod clauses;
mod collections;
mod deadlock;
mod drops;
mod eval;
mod fuel;
mod ghosts;
mod hazards;
mod hindsight;
mod nodes;
mod offers;
mod overflow;
mod platform;
mod probe;
mod spec;
mod step;
mod stop;
mod views;
mod world;

pub use address::{Address, Base};
pub use choices::Choices;
pub use deadlock::Wait;
pub use eval::Scope;
pub use platform::{Hashing, Platform};
pub use probe::{Action, Effect, Probe};
pub use spec::{Spec, SpecState};
pub use stop::{Breach, ClausePlace, Failure, FailureKind, Fault, Remedy, Stop};
pub use views::{Precedence, Serial, Start, Use, UseKind};
pub use world::{Call, Frame, Node, World};

use crate::Value;
use crate::client::{self, Palette};
use fuel::Fuel;
use hazards::Hazards;
use std::collections::BTreeSet;
use std::rc::Rc;
use step::{Done, Overflow, Stepper};
use views::Views;
use vislin_history::OpSet;
use vislin_model::{
    Block, ConstructorId, Field, Function, LocalId, Order, Ordering, Owner, PointId, PointKind, Program,
    Shape, Type,
};

/// A move of the code alone ends after this many steps, even if it met no shared access.
const MAX_STEPS_IN_MOVE: usize = 64;

/// What a run checks, and how finely it interleaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Clauses and marks count for nothing. A move is one shared access with all the local work around
    /// it, so a call begins as late and returns as early as it can, which is the hardest to explain.
    /// A 64-bit overflow in the code is followed.
    Code,
    /// A move is one step, and every clause and mark is checked.
    Proof,
}

pub struct Machine<'a> {
    pub program: &'a Program,
    pub mode: Mode,
    /// Orderings count as they are written. If not, all are `SeqCst`, and runs are interleavings.
    pub is_weak: bool,
    pub hazards: Hazards,
    pub fuel: Fuel,
    /// The hash functions to try, if the program uses one.
    pub hashings: &'static [Hashing],
    /// Only guesses speak of them.
    pub keeps_stakes: bool,
    offer_cells: BTreeSet<Shape>,
    keeps_ghosts: bool,
    keeps_ledger: bool,
    narrates: bool,
    link: Option<usize>,
    /// The fields of null: all unspecified but the link.
    null_node: Value,
    /// What a quantifier over a whole type tries.
    samples: Palette,
    /// Indexed by point, as is `dead_at`.
    steps: Vec<&'a [Block]>,
    dead_at: Vec<Vec<LocalId>>,
}

/// A constructor with its arguments, and what it runs on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Setup {
    pub constructor: ConstructorId,
    pub args: Rc<[Value]>,
    pub platform: Platform,
    /// Calls that follow the constructor. [`Machine::construct`] does not make them.
    pub prefix: Option<client::Prefix>,
}

/// Who makes a move.
#[derive(Clone, Copy)]
pub enum Mover<'a> {
    New(&'a Call),
    Pending(usize),
}

impl<'a> Machine<'a> {
    pub fn new(program: &'a Program, mode: Mode) -> Self {
        let node = program.object.node.as_ref();
        let link = node.and_then(|node| node.link);
        let fields = node.iter().flat_map(|node| node.fields.fields()).enumerate();
        let null_field = |(index, field): (usize, &Field)| match field.ty {
            _ if Some(index) != link => Value::Unspecified,
            Type::Ptr => Value::Null,
            _ => Value::Record([Value::Null, Value::Unspecified].into()),
        };

        let mut steps = vec![&[][..]; program.points.len()];
        for step in program.routines().flat_map(|(_, routine)| &routine.steps) {
            steps[step.from.0] = &step.blocks;
        }
        let dead_at = program.points.iter().map(|point| {
            let locals = (0..program.routine(point.owner).function.locals.len()).map(LocalId);
            locals.filter(|local| !point.live.contains(local)).collect()
        });

        let reads_ledger =
            program.object.tracks_writers() || client::any_expr(program, &|expr| expr.ty == Type::Operation);
        Self {
            program,
            mode,
            is_weak: false,
            hazards: Hazards::of(program),
            fuel: Fuel::default(),
            hashings: &Hashing::ALL,
            keeps_stakes: false,
            offer_cells: program.object.offer_cells(),
            keeps_ghosts: mode == Mode::Proof,
            keeps_ledger: mode == Mode::Proof && reads_ledger,
            narrates: false,
            link,
            null_node: Value::Record(fields.map(null_field).collect()),
            samples: Palette::small(7),
            steps,
            dead_at: dead_at.collect(),
        }
    }

    /// Runs the code alone, under the memory model of C++20.
    pub fn weak(program: &'a Program) -> Self {
        Self { is_weak: true, ..Self::new(program, Mode::Code) }
    }

    /// Runs as this one does, and also works out what a report shows.
    pub fn narrator(&self) -> Self {
        let plain = Self { is_weak: self.is_weak, ..Self::new(self.program, self.mode) };
        Self { keeps_ghosts: true, keeps_ledger: true, narrates: true, ..plain }
    }

    fn ordering(&self, order: Order) -> Ordering {
        if self.is_weak { order.ordering } else { Ordering::SeqCst }
    }

    /// Whether `args` surely meet the `#[requires]` of `owner`.
    pub fn admits(&self, owner: Owner, args: &[Value], world: &World) -> bool {
        let function = &self.program.routine(owner).function;
        function.requires.is_empty() || {
            let locals = locals_at_entry(function, args);
            let mut scope = Scope { locals: &locals, ..Scope::new(self, world, None) };
            function.requires.iter().all(|clause| scope.aside(&clause.expr) == Some(Some(true)))
        }
    }

    /// A `#[requires]` may speak of a hash, so it is met or not on one platform.
    pub fn admits_setup(&self, setup: &Setup) -> bool {
        let world = World { platform: setup.platform, ..World::default() };
        self.admits(Owner::Constructor(setup.constructor), &setup.args, &world)
    }

    /// Runs the constructor, and the specification's.
    pub fn construct(&self, setup: &Setup, probe: &mut impl Probe) -> Result<(World, SpecState), Stop> {
        let mut world = World { platform: setup.platform, ..World::default() };
        let fields = self.first_spec_state(setup, &world);
        if self.keeps_ghosts {
            world.abs = fields.clone().unwrap_or_default();
        }
        self.enter(&mut world, Owner::Constructor(setup.constructor), &setup.args, probe);
        let entered = world.clone();
        let built = self.step(&mut world, 0, false, &mut Choices::new(0), probe);
        if let Err(Stop::Failed(failure)) = &built
            && let FailureKind::Fault(fault) = &failure.kind
        {
            let is_excused = matches!(fields, Err(Stop::Excluded))
                || matches!(fault, Fault::Overflow)
                    && (matches!(fields, Err(Stop::GaveUp)) || self.is_too_large(entered));
            // A panic in the code says more than one in the specification.
            return Err(if is_excused { Stop::Excluded } else { Stop::Failed(failure.clone()) });
        }
        let fields = fields?;
        built?;
        self.order_before_all(&mut world);
        Ok((world, SpecState { platform: setup.platform, fields }))
    }

    /// Makes all that has been done so far happen before every later call. None may be pending.
    pub fn order_before_all(&self, world: &mut World) {
        if self.is_weak || self.hazards.has_plain_accesses() {
            world.views = Some(Box::new(Views::new(self.is_weak)));
        }
    }

    /// Whether a constructor whose sums were exact would go on to a huge allocation, as with
    /// `vec![0; size + 1]` for the largest `size`.
    fn is_too_large(&self, mut entered: World) -> bool {
        let (mut choices, mut probe) = (Choices::new(0), ());
        let stepper = self.stepper(&mut entered, 0, &mut choices, &mut probe);
        matches!(Stepper { overflow: Overflow::Exact, ..stepper }.run(), Err(Stop::GaveUp | Stop::Excluded))
    }

    /// Makes one move. Gives the next world, and the call's result if it returned.
    pub fn advance(
        &self,
        world: &World,
        mover: Mover<'_>,
        choices: &mut Choices,
        probe: &mut impl Probe,
    ) -> Result<(World, Option<Value>), Stop> {
        let mut world = world.clone();
        let slot = match mover {
            Mover::Pending(slot) => slot,
            Mover::New(call) => {
                let slot = self.enter(&mut world, Owner::Method(call.method), &call.args, probe);
                world.views.iter_mut().for_each(|views| views.begin(choices));
                if self.keeps_ledger {
                    Rc::make_mut(&mut world.ledger).calls.push(call.clone());
                }
                slot
            }
        };
        let (mut accessed, mut returned) = (false, None);
        for _ in 0..MAX_STEPS_IN_MOVE {
            let done = self.step(&mut world, slot, accessed, choices, probe)?;
            (accessed, returned) = (done.accessed, done.returned);
            if returned.is_some()
                || self.mode == Mode::Proof
                || world.frames[slot].paused_at.is_some()
                || accessed && self.is_about_to_access(&world, slot, *choices)
            {
                break;
            }
        }
        if returned.is_none() {
            world.frames[slot].has_just_unpinned = false;
            self.check_deadlock(&world, slot)?;
        }
        world.views.iter_mut().for_each(|views| views.tidy(self.narrates));
        Ok((world, returned))
    }

    fn enter(&self, world: &mut World, owner: Owner, args: &[Value], probe: &mut impl Probe) -> usize {
        let routine = self.program.routine(owner);
        let mut locals = locals_at_entry(&routine.function, args);
        for flag in [routine.ghosts.passed, routine.ghosts.modified, routine.ghosts.opened] {
            locals[flag.0] = Value::Bool(false);
        }
        let mut frame = Frame {
            owner,
            point: routine.steps[0].from,
            locals: locals.into(),
            paused_at: None,
            locks: Vec::new(),
            guards: 0,
            has_just_unpinned: false,
            protects: Vec::new(),
            moved: Vec::new(),
            allocated: Vec::new(),
            changed: Vec::new(),
            stakes: Vec::new(),
            could_return: Vec::new(),
            offer: None,
            view: Value::Unspecified,
            op: world.ledger.calls.len(),
            vis: OpSet::EMPTY,
            first_view: Value::Unspecified,
            first_vis: OpSet::EMPTY,
        };
        self.look_back(&mut frame, world);
        probe.at_point(frame.point, &mut Scope::new(self, world, Some(&frame)));
        world.frames.push(frame);
        world.frames.len() - 1
    }

    fn stepper<'s, P>(
        &'s self,
        world: &'s mut World,
        slot: usize,
        choices: &'s mut Choices,
        probe: &'s mut P,
    ) -> Stepper<'s, P> {
        let overflow = if self.mode == Mode::Code { Overflow::Real } else { Overflow::Excluded };
        Stepper {
            machine: self,
            world,
            slot,
            choices,
            probe,
            done: Done::default(),
            open: None,
            is_dry_run: false,
            overflow,
        }
    }

    /// `accessed` says that an earlier step of this move has.
    fn step(
        &self,
        world: &mut World,
        slot: usize,
        accessed: bool,
        choices: &mut Choices,
        probe: &mut impl Probe,
    ) -> Result<Done, Stop> {
        let mut stepper = self.stepper(world, slot, choices, probe);
        stepper.done.accessed = accessed;
        stepper.run()?;
        let done = stepper.done;
        if self.mode == Mode::Proof {
            self.check_clauses(world, slot, &done, probe)?;
        }
        if done.returned.is_some() {
            world.frames.remove(slot);
            world.views.iter_mut().for_each(|views| views.finish(slot));
        }
        Ok(done)
    }

    /// Checks each clause that the step of the call in `mover` can have made false.
    fn check_clauses(
        &self,
        world: &World,
        mover: usize,
        done: &Done,
        probe: &mut impl Probe,
    ) -> Result<(), Stop> {
        if done.changed {
            Scope::new(self, world, None).require(&self.program.object.invariants, ClausePlace::Object)?;
            probe.at_state(&mut Scope::new(self, world, None));
        }
        let is_affected = |slot| if slot == mover { done.returned.is_none() } else { done.changed };
        let affected = || world.frames.iter().enumerate().filter(|(slot, _)| is_affected(*slot));
        for (slot, frame) in affected() {
            let place = if slot == mover { ClausePlace::Own } else { ClausePlace::Waiting(slot) };
            Scope::new(self, world, Some(frame)).require(&self.program.point(frame.point).clauses, place)?;
        }
        for (_, frame) in affected() {
            probe.at_point(frame.point, &mut Scope::new(self, world, Some(frame)));
        }
        Ok(())
    }

    fn is_about_to_access(&self, world: &World, slot: usize, mut choices: Choices) -> bool {
        self.program.point(world.frames[slot].point).kind == PointKind::Access || {
            let (mut world, mut probe) = (world.clone(), ());
            let mut trial =
                Stepper { is_dry_run: true, ..self.stepper(&mut world, slot, &mut choices, &mut probe) };
            // What came before must still be seen by others if the next step never ends.
            matches!(trial.run(), Err(Stop::Blocked | Stop::GaveUp | Stop::Excluded))
        }
    }

    fn step_from(&self, point: PointId) -> &'a [Block] {
        self.steps[point.0]
    }

    /// None for a constructor.
    fn call_of(&self, frame: &Frame) -> Option<Call> {
        let Owner::Method(method) = frame.owner else { return None };
        let params = &self.program.routine(frame.owner).function.params;
        Some(Call { method, args: params.iter().map(|param| frame.locals[param.0].clone()).collect() })
    }

    /// Whether clauses decide what the call sees while it waits.
    fn follows_view(&self, frame: &Frame) -> bool {
        !self.program.point(frame.point).view_clauses.is_empty()
    }
}

fn locals_at_entry(function: &Function, args: &[Value]) -> Vec<Value> {
    let mut locals = vec![Value::Unspecified; function.locals.len()];
    for (param, arg) in function.params.iter().zip(args) {
        locals[param.0] = arg.clone();
    }
    locals
}
