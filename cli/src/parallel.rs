//! Runs tasks side by side, and hands back their results in order.

use std::collections::BTreeMap;
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

/// The prover recurses as deeply as the source nests. Only what is used is paid for.
const STACK_SIZE: usize = 256 << 20;
const TICK: Duration = Duration::from_millis(200);

pub struct Pool {
    pub threads: usize,
    /// A task that takes longer is no longer waited for. Its thread ends with the process.
    pub patience: Duration,
}

/// What the calling thread hears of the tasks.
pub enum Update<'a, T, R> {
    /// The next task in order, and its result unless it was given up.
    Done(T, Option<R>),
    /// What each running task last said that it was doing.
    Running { activities: Vec<&'a str>, finished: usize },
}

enum Message<R> {
    Activity(String),
    Finished(R),
}

struct Running {
    since: Instant,
    activity: String,
}

impl Pool {
    /// Calls `work` on each task, with a way to say what it is doing.
    pub fn run<T: Copy + Send + 'static, R: Send + 'static>(
        &self,
        tasks: &[T],
        work: impl Fn(T, &dyn Fn(String)) -> R + Send + Sync + 'static,
        mut listen: impl FnMut(Update<T, R>),
    ) {
        let (work, (sender, messages)) = (Arc::new(work), mpsc::channel());
        let mut unstarted = tasks.iter().copied().enumerate();
        let (mut running, mut finished, mut delivered) = (BTreeMap::new(), BTreeMap::new(), 0);
        while delivered < tasks.len() {
            for (index, task) in unstarted.by_ref().take(self.threads - running.len()) {
                let (work, sender) = (work.clone(), sender.clone());
                // Sending fails only if the task was given up.
                let send = move |message| drop(sender.send((index, message)));
                spawn(move || send(Message::Finished(work(task, &|text| send(Message::Activity(text))))));
                running.insert(index, Running { since: Instant::now(), activity: String::new() });
            }
            match messages.recv_timeout(TICK) {
                Ok((index, Message::Activity(text))) => {
                    running.entry(index).and_modify(|task| task.activity = text);
                }
                Ok((index, Message::Finished(result))) => {
                    finished.extend(running.remove(&index).map(|_| (index, Some(result))));
                }
                // Only when nothing is waiting: a slow listener must not make a task seem late.
                Err(_) => {
                    let overdue = running.extract_if(.., |_, task| task.since.elapsed() > self.patience);
                    finished.extend(overdue.map(|(index, _)| (index, None)));
                }
            }
            while let Some(result) = finished.remove(&delivered) {
                listen(Update::Done(tasks[delivered], result));
                delivered += 1;
            }
            let activities = running.values().map(|task| task.activity.as_str()).collect();
            listen(Update::Running { activities, finished: delivered + finished.len() });
        }
    }
}

pub fn spawn<R: Send + 'static>(work: impl FnOnce() -> R + Send + 'static) -> thread::JoinHandle<R> {
    thread::Builder::new().stack_size(STACK_SIZE).spawn(work).expect("could not start a thread")
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::Barrier;

    fn results(pool: Pool, work: impl Fn(usize) + Send + Sync + 'static) -> Vec<(usize, bool)> {
        let mut results = Vec::new();
        let listen = |update: Update<usize, ()>| {
            if let Update::Done(task, result) = update {
                results.push((task, result.is_some()));
            }
        };
        pool.run(&[0, 1, 2], move |task, _| work(task), listen);
        results
    }

    #[test]
    fn tasks_overlap_and_results_keep_their_order() {
        // The first task cannot end before the last has begun.
        let barrier = Barrier::new(2);
        let work = move |task| _ = (task != 1).then(|| barrier.wait());
        assert_eq!(
            results(Pool { threads: 2, patience: Duration::MAX }, work),
            [(0, true), (1, true), (2, true)]
        );
    }

    #[test]
    fn a_task_that_never_ends_is_given_up() {
        let work = |task| _ = (task == 1).then(|| Barrier::new(2).wait());
        let pool = Pool { threads: 1, patience: Duration::from_secs(2) };
        assert_eq!(results(pool, work), [(0, true), (1, false), (2, true)]);
    }
}
