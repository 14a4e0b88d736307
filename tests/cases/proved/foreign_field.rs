//! A field of another crate's type, a generic associated type, and a type argument's `default`.

use std::sync::Mutex;
use vislin::{absolute, object, spec};

#[derive(Default)]
pub struct Last<T>(T);

#[spec]
impl<T> Last<T> {
    pub fn replace(&mut self, value: T) -> T {
        std::mem::replace(&mut self.0, value)
    }
}

pub trait Storage {
    type Cell<T>;
}

pub struct Locked;

impl Storage for Locked {
    type Cell<T> = Mutex<T>;
}

#[object(spec = Last<T>)]
#[invariant(abs.0 == self.value)]
pub struct Watched<T> {
    value: <Locked as Storage>::Cell<T>,
    event: event_listener::Event,
}

impl<T: Default> Default for Watched<T> {
    fn default() -> Self {
        Self { value: Mutex::new(T::default()), event: event_listener::Event::new() }
    }
}

impl<T> Watched<T> {
    #[absolute]
    pub fn replace(&self, value: T) -> T {
        let old = std::mem::replace(&mut *self.value.lock().unwrap(), value);
        self.event.notify(1);
        old
    }
}
