//! Which long runs are made: how long, on which objects, and in which patterns.

use crate::Value;
use crate::client::{Lockstep, Menu, Palette, Pattern, Prefix, Series, uses_hash};
use crate::machine::{Call, Hashing, Machine, Setup, Spec, World};
use std::collections::BTreeSet;
use std::rc::Rc;
use vislin_model::{Owner, Type};

/// Sizes and occupancies up to this are all tried.
const SMALL: usize = 4;
/// Of the others, only so many are.
const MAX_LANDMARKS: usize = 4;

/// One long run to make.
pub struct Plan {
    pub setup: Setup,
    pub pattern: Rc<Pattern>,
    /// The methods that change nothing. They are called on the side.
    pub readers: Rc<[Series]>,
}

/// Early plans differ in every respect, since the work may end at any of them. Each is to go on
/// until its first method has been called `horizon` times.
pub fn plans(machine: &Machine<'_>, landmarks: &BTreeSet<usize>, horizon: usize) -> Vec<Plan> {
    let landmarks: Vec<usize> = landmarks.range(..horizon).rev().take(MAX_LANDMARKS).copied().collect();
    let menu = Menu { machine, size: SMALL, values: 2 };
    let only_reads = Spec::new(machine).only_reads;
    let mut ranked = Vec::new();
    for (setup_rank, setup) in setups(menu, &landmarks) {
        let Ok(Lockstep { world, .. }) = Lockstep::new(machine, &setup, &mut ()) else { continue };
        let firsts = menu.calls(&world).into_iter().filter_map(|calls| calls.into_iter().next());
        let (readers, modifiers): (Vec<Series>, Vec<Series>) = firsts
            .map(|first| counting(machine, &world, first))
            .partition(|series| only_reads[series.first.method.0]);
        let readers: Rc<[Series]> = readers.into();
        for (rank, pattern) in patterns(&modifiers, &landmarks, horizon) {
            let plan = Plan { setup: setup.clone(), pattern: Rc::new(pattern), readers: readers.clone() };
            ranked.push((setup_rank + rank, plan));
        }
    }
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.into_iter().map(|(_, plan)| plan).collect()
}

/// For each constructor: the small sizes from the largest down, and then those at the landmarks.
fn setups(menu: Menu<'_>, landmarks: &[usize]) -> Vec<(usize, Setup)> {
    let large = Palette::of(landmarks.iter().map(|&landmark| landmark as i128 + 1));
    let mut ranked = Vec::new();
    for constructor in menu.constructors() {
        let mut setups = menu.setups_from(constructor, &menu.sizes());
        setups.reverse();
        for setup in menu.setups_from(constructor, &large) {
            if !setups.contains(&setup) {
                setups.push(setup);
            }
        }
        // A run that only made-up collisions allow would hide a real one.
        let is_hashed = uses_hash(menu.machine.program);
        setups.retain(|setup| !is_hashed || setup.platform.hashing == Hashing::Scrambled);
        ranked.extend(setups.into_iter().take(2 * (SMALL + MAX_LANDMARKS)).enumerate());
    }
    ranked
}

/// Nothing says which method adds and which removes, so each takes each part. Lower ranks come first.
fn patterns(modifiers: &[Series], landmarks: &[usize], horizon: usize) -> Vec<(usize, Pattern)> {
    // Each shape is a lead, and the calls of the two methods in a round.
    let steady = |occupancy| (occupancy, 1, 1);
    let batches = |size| (0, size, size);
    let mut shapes = vec![steady(1), steady(0), batches(horizon), steady(2), (0, 2, 1)];
    shapes.extend((3..=SMALL).flat_map(|size| [steady(size), batches(size)]));
    shapes.extend(landmarks.iter().flat_map(|&size| [steady(size - 1), batches(size), steady(size)]));

    let mut ranked = Vec::new();
    for (index, first) in modifiers.iter().enumerate() {
        ranked.push((0, Pattern { lead: 0, round: vec![(first.clone(), 1)] }));
        let others = || modifiers.iter().cycle().skip(index + 1).take(modifiers.len() - 1);
        for second in others() {
            ranked.extend(shapes.iter().enumerate().map(|(rank, &(lead, up, down))| {
                (rank, Pattern { lead, round: vec![(first.clone(), up), (second.clone(), down)] })
            }));
        }
        if modifiers.len() > 2 {
            let round = [first].into_iter().chain(others()).map(|series| (series.clone(), 1)).collect();
            ranked.push((1, Pattern { lead: 0, round }));
        }
    }
    let repeating = |(rank, pattern): &(usize, Pattern)| {
        let mut same = pattern.clone();
        same.round.iter_mut().for_each(|(series, _)| series.periods.fill(1));
        (same != *pattern).then_some((2 * rank + 1, same))
    };
    let repeating: Vec<_> = ranked.iter().filter_map(repeating).collect();
    ranked.extend(repeating);
    ranked
}

/// Each integer argument counts as far as its type and the `#[requires]` allow.
fn counting(machine: &Machine<'_>, world: &World, mut first: Call) -> Series {
    let function = &machine.program.methods[first.method.0].function;
    let mut periods = vec![1; first.args.len()];
    for (index, param) in function.params.iter().enumerate() {
        let Value::Int(start) = first.args[index] else { continue };
        let with = |int: i128| {
            let mut args = first.args.to_vec();
            args[index] = Value::Int(int);
            args
        };
        let is_allowed = |int: i128| {
            !matches!(function.locals[param.0].ty, Type::Int(ty) if ty.wrap(int) != int)
                && machine.admits(Owner::Method(first.method), &with(int), world)
        };
        let (mut allowed, mut refused) = (start, start + Prefix::MAX_LENGTH as i128 / 2);
        let is_bounded = !is_allowed(refused);
        while allowed + 1 < refused {
            let middle = allowed.midpoint(refused);
            *(if !is_bounded || is_allowed(middle) { &mut allowed } else { &mut refused }) = middle;
        }
        // A bounded one is likely an index, of which zero is one like any other.
        let is_index = is_bounded && start == 1 && !function.requires.is_empty() && is_allowed(0);
        let start = if is_index { 0 } else { start };
        periods[index] = (refused - start) as usize;
        first.args = with(start).into();
    }
    Series { first, periods }
}
