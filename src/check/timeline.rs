//! Draws a record with one column a thread.

use super::client::{Client, Lane, Steps};
use super::record::{Ending, Event, Record};
use super::subject::Subject;
use vislin_history::Columns;

/// A client with its calls in words.
#[derive(Clone)]
pub(super) struct Script {
    pub client: Client,
    pub constructor: Option<String>,
    pub calls: Vec<String>,
}

impl Script {
    pub fn new<O, S>(subject: &Subject<O, S>, client: &Client) -> Self {
        Self {
            client: client.clone(),
            constructor: subject.constructors[client.constructor].text.clone(),
            calls: client.steps.iter().map(|step| subject.calls[step.call].text.clone()).collect(),
        }
    }

    /// Each call returns as late as the record allows.
    pub fn draw(&self, record: &Record) -> String {
        let mut columns = Columns::default();
        self.constructor.iter().for_each(|text| columns.row(0, text));
        let mut events: Vec<_> = record.events().collect();
        events.sort_by_key(|(_, event)| event.predecessors.iter().count());

        // The calls that have begun and not ended. The newest ends first, to stay beside its beginning.
        let mut open: Vec<(usize, &Event)> = Vec::new();
        let (mut ended, mut is_exact) = (Steps::NONE, true);
        for (step, event) in events {
            for (earlier, event) in open.extract_if(.., |(it, _)| event.predecessors.contains(*it)) {
                columns.row(self.column(earlier), ending(event));
                ended = ended.with(earlier);
            }
            // Threads learn of each other's returns with a delay, so not every record fits a timeline.
            is_exact &= ended == event.predecessors;
            columns.row(self.column(step), &self.calls[step]);
            open.insert(0, (step, event));
        }
        open.into_iter().for_each(|(step, event)| columns.row(self.column(step), ending(event)));
        let caveat = "\n\nSome calls that are drawn one after the other may have overlapped.";
        format!("{columns}{}", if is_exact { "" } else { caveat })
    }

    /// What runs outside the race is drawn on the first thread.
    fn column(&self, step: usize) -> usize {
        match self.client.steps[step].lane {
            Lane::Thread(thread) => thread,
            Lane::Before | Lane::After => 0,
        }
    }
}

fn ending(event: &Event) -> String {
    match &event.ending {
        Ending::Returned(value) if !value.is_unit() => format!("  returns {value:?}"),
        Ending::Returned(_) | Ending::Unrecorded => "  returns".into(),
        Ending::Panicked => "  panics".into(),
        Ending::Never => "  never returns".into(),
    }
}
