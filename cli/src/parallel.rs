//! Runs tasks side by side, and hands back their results in order.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

/// The front end and the prover recurse as deeply as the source nests. Only what is used is paid for.
const STACK_SIZE: usize = 256 << 20;
const TICK: Duration = Duration::from_millis(200);

/// What the calling thread hears of the tasks.
pub enum Update<'a, R> {
    /// The next result, in the order of the tasks.
    Done(R),
    /// What each running task last said that it was doing, by its index.
    Running { activities: &'a BTreeMap<usize, String>, finished: usize },
}

enum Message<R> {
    Activity(String),
    Finished(R),
}

/// Calls `work` on each task, on up to `threads` threads. `work` may say what it is doing.
pub fn run<T: Sync, R: Send>(
    tasks: &[T],
    threads: usize,
    work: impl Fn(&T, &(dyn Fn(String) + Sync)) -> R + Sync,
    mut listen: impl FnMut(Update<R>),
) {
    let next = AtomicUsize::new(0);
    let (sender, messages) = mpsc::channel();
    let worker = |sender: mpsc::Sender<_>| {
        loop {
            let index = next.fetch_add(1, SeqCst);
            let Some(task) = tasks.get(index) else { break };
            // Sending fails only if the listener has panicked.
            let send = |message| drop(sender.send((index, message)));
            send(Message::Finished(work(task, &|activity| send(Message::Activity(activity)))));
        }
    };
    thread::scope(|scope| {
        for sender in std::iter::repeat_n(sender, threads.min(tasks.len())) {
            spawn(scope, || worker(sender));
        }
        let (mut activities, mut waiting, mut delivered) = (BTreeMap::new(), BTreeMap::new(), 0);
        while delivered < tasks.len() {
            match messages.recv_timeout(TICK) {
                Ok((index, Message::Activity(activity))) => drop(activities.insert(index, activity)),
                Ok((index, Message::Finished(result))) => {
                    activities.remove(&index);
                    waiting.insert(index, result);
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
            while let Some(result) = waiting.remove(&delivered) {
                delivered += 1;
                listen(Update::Done(result));
            }
            listen(Update::Running { activities: &activities, finished: delivered + waiting.len() });
        }
    });
}

pub fn on_big_stack<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    thread::scope(|scope| spawn(scope, work).join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

fn spawn<'scope, R: Send + 'scope>(
    scope: &'scope thread::Scope<'scope, '_>,
    work: impl FnOnce() -> R + Send + 'scope,
) -> thread::ScopedJoinHandle<'scope, R> {
    thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, work).expect("could not start a thread")
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::Barrier;

    #[test]
    fn tasks_overlap_and_results_keep_their_order() {
        // The first task cannot end before the last has begun.
        let barrier = Barrier::new(2);
        let work = |&task: &usize, _: &(dyn Fn(String) + Sync)| {
            if task == 0 || task == 4 {
                barrier.wait();
            }
            task
        };
        let mut results = Vec::new();
        run(&[0, 1, 2, 3, 4], 2, work, |update| {
            if let Update::Done(result) = update {
                results.push(result);
            }
        });
        assert_eq!(results, [0, 1, 2, 3, 4]);
    }
}
