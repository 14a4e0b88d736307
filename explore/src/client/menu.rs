//! The arguments that a search tries.

use super::Palette;
use super::constants::{near_constants, uses_build, uses_hash};
use crate::Value;
use crate::machine::{Call, Machine, Platform, Setup, World};
use std::collections::BTreeSet;
use std::rc::Rc;
use vislin_model::{ConstructorId, MethodId, Owner};

#[derive(Clone, Copy)]
pub struct Menu<'a> {
    pub machine: &'a Machine<'a>,
    /// The largest integer given to the constructor.
    pub size: usize,
    /// How many integers are given to methods.
    pub values: usize,
}

impl Menu<'_> {
    /// Those of each constructor in turn, smallest first.
    pub fn setups(&self) -> Vec<Setup> {
        self.constructors().flat_map(|constructor| self.setups_from(constructor, &self.sizes())).collect()
    }

    pub fn constructors(&self) -> impl Iterator<Item = ConstructorId> + use<> {
        (0..self.machine.program.constructors.len()).map(ConstructorId)
    }

    /// Whether some function has more combinations of arguments than are tried.
    pub fn is_sampled(&self) -> bool {
        self.machine.program.routines().any(|(owner, routine)| {
            let palette = if owner.is_constructor() { self.sizes() } else { Palette::small(self.values) };
            palette.arguments(&routine.function).len() >= Palette::MAX_COMBINATIONS
        })
    }

    pub fn setups_from(&self, constructor: ConstructorId, palette: &Palette) -> Vec<Setup> {
        let mut lists = self.admitted(Owner::Constructor(constructor), palette, &World::default());
        lists.sort_by_key(|args| args.iter().map(magnitude).max());
        let platforms = self.platforms();
        let on_each = |args: Rc<[Value]>| {
            platforms.iter().map(move |&platform| Setup {
                constructor,
                args: args.clone(),
                platform,
                prefix: None,
            })
        };
        let setups = lists.into_iter().flat_map(on_each);
        setups.filter(|setup| self.machine.admits_setup(setup)).collect()
    }

    fn platforms(&self) -> Vec<Platform> {
        let (program, hashings) = (self.machine.program, self.machine.hashings);
        let hashings = if uses_hash(program) { hashings } else { &hashings[..1] };
        let builds: &[bool] = if uses_build(program) { &[false, true] } else { &[false] };
        let in_each = |&hashing| builds.iter().map(move |&is_debug| Platform { hashing, is_debug });
        hashings.iter().flat_map(in_each).collect()
    }

    /// For each method, the calls of it that may be made on the object of `world`.
    pub fn calls(&self, world: &World) -> Vec<Vec<Call>> {
        let palette = Palette::small(self.values);
        let calls = |method| {
            let lists = self.admitted(Owner::Method(method), &palette, world);
            lists.into_iter().map(|args| Call { method, args }).collect()
        };
        (0..self.machine.program.methods.len()).map(MethodId).map(calls).collect()
    }

    pub fn sizes(&self) -> Palette {
        Palette::of(-1..=self.size as i128)
    }

    /// If `#[requires]` rejects all of the palette, takes about as many from near what it speaks of.
    fn admitted(&self, owner: Owner, palette: &Palette, world: &World) -> Vec<Rc<[Value]>> {
        let function = &self.machine.program.routine(owner).function;
        let admits = |args: &Rc<[Value]>| self.machine.admits(owner, args, world);
        let mut lists = palette.arguments(function);
        let count = lists.len();
        lists.retain(admits);
        if lists.is_empty() {
            let mut ints = near_constants(function.requires.iter().map(|clause| &clause.expr));
            add_fields(&world.object, &mut ints);
            let farther: Vec<i128> =
                ints.iter().flat_map(|&int| [int.saturating_sub(1), int.saturating_add(1)]).collect();
            let palette = Palette::of(ints.into_iter().chain(farther).chain(-1..=4));
            lists.extend(palette.arguments(function).into_iter().filter(admits).take(count));
        }
        lists
    }
}

/// The integers and the lengths in an object's fields.
fn add_fields(value: &Value, ints: &mut BTreeSet<i128>) {
    match value {
        Value::Int(int) => _ = ints.insert(*int),
        Value::Seq(items) => _ = ints.insert(items.len() as i128),
        Value::Record(fields) => fields.iter().for_each(|field| add_fields(field, ints)),
        _ => {}
    }
}

fn magnitude(value: &Value) -> u128 {
    match value {
        Value::Int(int) => int.unsigned_abs(),
        Value::Seq(items) => items.len() as u128,
        _ => 0,
    }
}
