//! What happens before what in a trace, where that is not simply what came first.

use super::{Link, LinkKind, Narrator, enumerate};
use crate::client::Runner;
use crate::machine::{Action, FailureKind, Fault, Serial};
use vislin_history::OpSet;

/// The axioms take cubic time. Only a long interleaving or a made-up token has more events than this.
const MAX_CHECKED: usize = 2500;

impl Narrator<'_> {
    /// Gives each call its thread, says which accesses were stale, and holds the run to the axioms.
    pub(super) fn conclude(&mut self, runner: &Runner<'_>) {
        let race = runner.failure().and_then(|failure| match &failure.kind {
            FailureKind::Fault(Fault::Race(uses)) => Some(uses),
            _ => None,
        });
        let predecessors = |op| runner.history.predecessors(op);
        if self.machine.is_weak {
            self.assign_threads(predecessors);
            self.trace
                .setting
                .push("calls on different threads are unordered, unless one says `after`".into());
            // The ghosts follow time, which says nothing here.
            self.trace.operations.iter_mut().for_each(|operation| operation.saw = None);
        }
        std::mem::take(&mut self.stale).iter().for_each(|action| _ = self.explain_stale(action));
        if self.told.is_empty() || self.recorder.size() > MAX_CHECKED {
            return;
        }

        let thread_of = |op: usize| self.trace.operations[op].thread;
        let execution =
            self.recorder.execution(thread_of, |first, second| predecessors(second).contains(first));
        assert_eq!(execution.broken_axiom(), None, "the search made a run that the memory model forbids");
        if let Some([Some(first), Some(second)]) =
            race.map(|uses| uses.each_ref().map(|it| self.recorder.event_of(it.serial)))
        {
            assert!(
                !execution.happens_before().has(first, second),
                "the search saw a race where there is none"
            );
        }
    }

    /// A call goes on the thread of the latest call that precedes it and is still its thread's last.
    fn assign_threads(&mut self, predecessors: impl Fn(usize) -> OpSet) {
        let (operations, mut lasts) = (&mut self.trace.operations, Vec::new());
        for op in 0..operations.len() {
            let earlier = predecessors(op);
            let free = (0..lasts.len()).filter(|&thread| earlier.contains(lasts[thread]));
            let thread =
                free.max_by_key(|&thread| operations[lasts[thread]].returned_at).unwrap_or(lasts.len());
            operations[op].thread = thread;
            lasts.resize(lasts.len().max(thread + 1), op);
            lasts[thread] = op;

            let implied = earlier.iter().fold(OpSet::EMPTY, |all, other| all | predecessors(other));
            let joined =
                (earlier - implied).iter().map(|other| &operations[other]).filter(|it| it.thread != thread);
            let joined: Vec<String> =
                joined.map(|it| format!("{} on thread {}", it.call, it.thread + 1)).collect();
            let remark = (!joined.is_empty()).then(|| format!("after {}", enumerate(&joined, "and")));
            self.trace.events[operations[op].called_at].remark.extend(remark);
        }
        self.trace.threads = lasts.len();
    }

    fn explain_stale(&mut self, action: &Action) -> Option<()> {
        let (to, missed) = (self.event_of(action.serial)?, action.missed?);
        let write = |serial: Serial| {
            let told = self.told.get(&serial)?;
            let event = &self.trace.events[told.event];
            let thread = self.trace.operations[event.operation].thread + 1;
            Some(format!("the {} from thread {thread}, line {}", told.value, event.line))
        };
        let newer = write(missed)?;
        let mut remark = Vec::new();
        remark.extend(
            action
                .read
                .map(|read| format!("stale: reads {}", write(read).unwrap_or("the first value".into()))),
        );
        remark.push(match action.after {
            Some(_) => format!("is overwritten by {newer}"),
            None => format!("misses {newer}"),
        });
        self.trace.events[to].remark.extend(remark);
        for (serial, kind) in [(action.read, LinkKind::Read), (Some(missed), LinkKind::Missed)] {
            let from = serial.and_then(|serial| self.event_of(serial));
            self.trace.links.extend(from.map(|from| Link { from, to, kind }));
        }
        Some(())
    }
}
