//! Tries every execution of a shape against the axioms, and compares the machine with that.

use super::shape::{Behaviour, CELLS, Instruction, Shape, Template};
use fastrand::Rng;
use vislin_explore::axioms::{Event, Execution, Relation};
use vislin_model::Ordering::{self, AcqRel, Acquire, Relaxed, Release, SeqCst};

/// An event before its reads and its place are chosen.
#[derive(Clone, Copy, Default)]
struct Deed {
    /// None for the first write of a cell.
    thread: Option<usize>,
    event: Event,
    is_read: bool,
    /// What it reads must be this value, or else must not be.
    test: Option<(i128, bool)>,
    written: Option<i128>,
    /// If it is of the plain cell, whether it writes.
    plain: Option<bool>,
}

pub fn behaviour(shape: &Shape) -> Behaviour {
    let first = |cell| Deed {
        event: Event { cell: Some(cell), ..Event::default() },
        written: Some(0),
        ..Deed::default()
    };
    let mut found = Behaviour::default();
    for paths in product(shape.iter().enumerate().map(|(thread, code)| paths(thread, code))) {
        let deeds: Vec<Deed> = (0..CELLS).map(first).chain(paths.concat()).collect();
        let writes = |cell| -> Vec<usize> {
            (0..deeds.len())
                .filter(|&it| deeds[it].event.cell == cell && deeds[it].written.is_some())
                .collect()
        };
        let sources = product(deeds.iter().enumerate().map(|(index, deed)| {
            let fits = |&write: &usize| {
                write != index
                    && deed
                        .test
                        .is_none_or(|(value, is_equal)| (deeds[write].written == Some(value)) == is_equal)
            };
            if deed.is_read {
                writes(deed.event.cell).into_iter().filter(fits).map(Some).collect()
            } else {
                vec![None]
            }
        }));
        let size = deeds.len();
        let mut execution = Execution {
            events: deeds.iter().map(|deed| deed.event).collect(),
            sequenced: Relation::of(size, |a, b| {
                a < b && deeds[a].thread.is_some() && deeds[a].thread == deeds[b].thread
            }),
            synchronised: Relation::of(size, |_, _| false),
        };
        for orders in product((0..CELLS).map(|cell| permutations(&writes(Some(cell))[1..]))) {
            for (cell, order) in orders.iter().enumerate() {
                [cell]
                    .iter()
                    .chain(order)
                    .enumerate()
                    .for_each(|(place, &write)| execution.events[write].writes = Some(place));
            }
            let last = std::array::from_fn(|cell| {
                orders[cell].last().and_then(|&it| deeds[it].written).unwrap_or(0)
            });
            for sources in &sources {
                execution.events.iter_mut().zip(sources).for_each(|(event, source)| event.reads = *source);
                if execution.broken_axiom().is_none() {
                    found.races |= races(&deeds, &execution);
                    found.ends.insert((
                        sources.iter().filter_map(|&source| deeds[source?].written).collect(),
                        last,
                    ));
                }
            }
        }
    }
    found
}

fn races(deeds: &[Deed], execution: &Execution) -> bool {
    let before = execution.happens_before();
    let conflict = |a: usize, b: usize| deeds[a].plain.zip(deeds[b].plain).is_some_and(|(a, b)| a || b);
    (0..deeds.len()).any(|a| (0..a).any(|b| conflict(a, b) && !before.has(a, b) && !before.has(b, a)))
}

/// Each way through one thread.
fn paths(thread: usize, code: &[Instruction]) -> Vec<Vec<Deed>> {
    let Some((instruction, rest)) = code.split_first() else { return vec![Vec::new()] };
    let deed = |cell, ordering| Deed {
        thread: Some(thread),
        event: Event { cell, ordering, ..Event::default() },
        ..Deed::default()
    };
    let read = |cell, ordering, test| Deed { is_read: true, test, ..deed(Some(cell), Some(ordering)) };
    let ways = match *instruction {
        Instruction::Load { cell, ordering } => vec![(read(cell, ordering, None), rest)],
        Instruction::Await { cell, wanted, ordering } => {
            vec![
                (read(cell, ordering, Some((wanted, true))), rest),
                (read(cell, ordering, Some((wanted, false))), &[]),
            ]
        }
        Instruction::Store { cell, value, ordering } => {
            vec![(Deed { written: Some(value), ..deed(Some(cell), Some(ordering)) }, rest)]
        }
        Instruction::Update { cell, expected, value, success, failure } => {
            let succeeds =
                Deed { written: Some(value), ..read(cell, success, expected.map(|it| (it, true))) };
            let fails = expected.map(|it| read(cell, failure, Some((it, false))));
            fails.into_iter().chain([succeeds]).map(|deed| (deed, rest)).collect()
        }
        Instruction::Fence(ordering) => vec![(deed(None, Some(ordering)), rest)],
        Instruction::Plain { writes } => vec![(Deed { plain: Some(writes), ..deed(None, None) }, rest)],
    };
    let onward = |(deed, rest)| paths(thread, rest).into_iter().map(move |path| [vec![deed], path].concat());
    ways.into_iter().flat_map(onward).collect()
}

fn product<T: Clone>(factors: impl Iterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    factors.fold(vec![Vec::new()], |all, factor| {
        all.iter()
            .flat_map(|some| factor.iter().map(|one| [&some[..], std::slice::from_ref(one)].concat()))
            .collect()
    })
}

fn permutations(items: &[usize]) -> Vec<Vec<usize>> {
    let starting_with = |index: usize| {
        let rest = permutations(&[&items[..index], &items[index + 1..]].concat());
        rest.into_iter().map(move |rest| [vec![items[index]], rest].concat())
    };
    if items.is_empty() { vec![Vec::new()] } else { (0..items.len()).flat_map(starting_with).collect() }
}

/// Two or three threads with six atomic accesses in all, of which up to four write, each a value of its own.
fn random_shape(rng: &mut Rng, orderings: &[Ordering], fences: &[Ordering]) -> Shape {
    let (threads, has_plain, mut written) = (rng.usize(2..=3), rng.u8(..3) == 0, 0);
    let mut shape = vec![Vec::new(); threads];
    for index in 0..6 {
        let mut pick = |valid: &[Ordering]| {
            rng.choice(orderings.iter().copied().filter(|it| valid.contains(it)).collect::<Vec<_>>()).unwrap()
        };
        let (load, store, success) =
            (pick(&[Relaxed, Acquire, SeqCst]), pick(&[Relaxed, Release, SeqCst]), pick(&Ordering::ALL));
        let (cell, value, seen) = (rng.usize(..2), written + 1, rng.i128(0..=written));
        let kind = rng.u8(if written < 4 { 0 } else { 5 }..9);
        written += i128::from(kind < 5);
        let thread = &mut shape[index * threads / 6];
        if !thread.is_empty() && rng.u8(..3) == 0 {
            thread.extend(rng.choice(fences).copied().map(Instruction::Fence));
        }
        thread.push(match kind {
            0..3 => Instruction::Store { cell, value, ordering: store },
            3 => Instruction::Update { cell, expected: None, value, success, failure: success },
            4 => Instruction::Update { cell, expected: Some(seen), value, success, failure: load },
            _ if has_plain => Instruction::Await { cell, wanted: seen, ordering: load },
            _ => Instruction::Load { cell, ordering: load },
        });
    }
    if has_plain {
        shape[0].insert(0, Instruction::Plain { writes: true });
        shape[threads - 1].push(Instruction::Plain { writes: rng.bool() });
    }
    shape
}

/// Checks that the machine invents nothing, and gives the shapes of which it leaves something out.
fn incomplete(orderings: &[Ordering], fences: &[Ordering]) -> Vec<Shape> {
    let (template, mut rng) = (Template::new(), Rng::with_seed(12));
    let count = std::env::var("SHAPES").map_or(SHAPES, |count| count.parse().unwrap());
    let mut shapes: Vec<Shape> = (0..count).map(|_| random_shape(&mut rng, orderings, fences)).collect();
    shapes.retain(|shape| {
        let (machine, axioms) = (template.behaviour(shape), behaviour(shape));
        let invented: Vec<_> = machine.ends.difference(&axioms.ends).collect();
        assert!(
            invented.is_empty() && machine.races <= axioms.races,
            "{shape:?} invents {invented:?}, or a race"
        );
        // The machine ends a run at a race.
        if axioms.races { !machine.races } else { machine != axioms }
    });
    println!("{} of {count} shapes lack some outcome", shapes.len());
    shapes
}

const SHAPES: usize = 250;

#[test]
fn the_machine_has_exactly_the_runs_of_the_axioms_without_seq_cst() {
    let lacking = incomplete(&[Relaxed, Release, Acquire, AcqRel], &[Release, Acquire, AcqRel]);
    assert!(lacking.is_empty(), "{:?}", lacking[0]);
}

#[test]
fn the_machine_has_exactly_the_runs_of_the_axioms_with_only_seq_cst() {
    let lacking = incomplete(&[SeqCst], &[SeqCst]);
    assert!(lacking.is_empty(), "{:?}", lacking[0]);
}

#[test]
fn the_machine_invents_no_run_where_seq_cst_is_mixed_in() {
    for fences in [&[SeqCst][..], &[Release, Acquire, AcqRel, SeqCst]] {
        incomplete(&[Relaxed, Release, Acquire, AcqRel, SeqCst, SeqCst], fences);
    }
}
