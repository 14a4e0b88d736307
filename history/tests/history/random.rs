//! Seeded random histories.

use crate::map::{self, Answer, Call, History, Map, State};
use crate::naive::{has_explanation, is_explanation};
use fastrand::Rng;
use vislin_history::{Judge, Level, Replayed};

fn random_call(rng: &mut Rng) -> Call {
    let (key, value) = (rng.u8(..2), rng.u8(..2));
    let calls =
        [Call::Put(key, value), Call::Set(key, value), Call::Take(key), Call::Get(key), Call::Has(value)];
    rng.choice(calls.into_iter().chain([Call::Len]).collect::<Vec<_>>()).unwrap()
}

/// Each result comes from most of the earlier calls, so that many histories are nearly right.
fn random_history(rng: &mut Rng, length: usize) -> History {
    let mut history = History::new();
    for op in 0..length {
        let mut state = State::new();
        for earlier in history.operations().iter().filter(|_| rng.u8(..4) > 0) {
            map::run(&mut state, &earlier.call);
        }
        let call = random_call(rng);
        let result = map::run(&mut state, &call).filter(|_| rng.u8(..8) > 0);
        history.add(call, result, Level::ALL[rng.usize(..8).min(5)]);
        for earlier in (0..op).filter(|_| rng.bool()) {
            history.order(earlier, op).unwrap();
        }
    }
    history
}

#[test]
fn the_judge_agrees_with_the_definition() {
    let (mut rng, mut judge) = (Rng::with_seed(1), Judge::new(Map));
    let mut verdicts = [0, 0];
    for round in 0..30000 {
        let history = random_history(&mut rng, 2 + round % 5);
        match judge.explain(&history) {
            Some(execution) => assert!(is_explanation(&history, &execution.lin), "{history:?}"),
            None => assert!(!has_explanation(&history, &mut Vec::new()), "{history:?}"),
        }
        verdicts[usize::from(judge.explain(&history).is_some())] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 300), "{verdicts:?}");
}

#[test]
fn the_allowed_results_are_those_that_have_an_explanation() {
    let (mut rng, mut judge) = (Rng::with_seed(2), Judge::new(Map));
    let numbers = [None, Some(0), Some(1), Some(2)].map(Answer::Number);
    for _ in 0..500 {
        let mut history = random_history(&mut rng, 4);
        let op = rng.usize(..4);
        let allowed = judge.allowed(&history, op);
        for result in numbers.into_iter().chain([false, true].map(Answer::Bool)) {
            history.finish(op, result);
            assert_eq!(allowed.contains(&result), has_explanation(&history, &mut Vec::new()), "{history:?}");
        }
    }
}

#[test]
fn a_replayed_specification_agrees_on_linearizability() {
    let mut rng = Rng::with_seed(3);
    let mut replayed = Judge::new(Replayed::new(State::new, map::run, map::only_reads));
    let mut direct = Judge::new(Map);
    for _ in 0..300 {
        let mut history = random_history(&mut rng, 12);
        (0..12).for_each(|op| history.set_level(op, Level::Absolute));
        assert_eq!(replayed.explain(&history).is_some(), direct.explain(&history).is_some(), "{history:?}");
    }
}

#[test]
fn final_states_cover_each_order_of_overlapping_writes() {
    let mut history = History::new();
    let writes = [0, 1].map(|value| history.begin(Call::Set(0, value), Level::Absolute));
    writes.into_iter().for_each(|op| history.finish(op, Answer::Bool(true)));
    assert!(history.has_overlap());
    assert_eq!(Judge::new(Map).final_states(&history), [State::from([(0, 1)]), State::from([(0, 0)])]);
}
