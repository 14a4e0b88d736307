//! What one run of a client showed.

use super::client::Steps;
use std::any::Any;
use std::fmt::{self, Debug};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// One entry for each step of the client; none for a step that was never begun.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Record(pub Vec<Option<Event>>);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Event {
    /// The steps known to have returned before this one began.
    pub predecessors: Steps,
    pub ending: Ending,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Ending {
    Returned(Value),
    /// It returned, but its result is with a thread that hangs.
    Unrecorded,
    Panicked,
    Never,
}

impl Record {
    pub fn events(&self) -> impl Iterator<Item = (usize, &Event)> + Clone {
        self.0.iter().enumerate().filter_map(|(step, event)| Some((step, event.as_ref()?)))
    }

    /// The steps that were neither before nor after some other.
    pub fn overlapping(&self) -> Steps {
        let mut overlapping = Steps::NONE;
        for (a, first) in self.events() {
            for (b, second) in self.events().take_while(|&(b, _)| b < a) {
                if !first.predecessors.contains(b) && !second.predecessors.contains(a) {
                    overlapping = overlapping.with(a).with(b);
                }
            }
        }
        overlapping
    }
}

/// A result of any type.
#[derive(Clone)]
pub(super) struct Value(Arc<dyn Datum>);

impl Value {
    pub fn new(value: impl Eq + Hash + Debug + Send + Sync + 'static) -> Self {
        Self(Arc::new(value))
    }

    pub fn is_unit(&self) -> bool {
        self.0.equals(&())
    }
}

trait Datum: Any + Debug + Send + Sync {
    fn equals(&self, other: &dyn Any) -> bool;
    fn feed(&self, hasher: &mut dyn Hasher);
}

impl<T: Eq + Hash + Debug + Send + Sync + 'static> Datum for T {
    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }

    fn feed(&self, mut hasher: &mut dyn Hasher) {
        self.hash(&mut hasher);
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.0.equals(&*other.0)
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.feed(hasher);
    }
}

impl Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
