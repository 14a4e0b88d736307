//! An object whose methods and specification are spread over modules.

mod reading;

use std::sync::atomic::{AtomicU8, Ordering::SeqCst};
use vislin::check::harness;

#[vislin::object(spec = self::reading::Last)]
pub struct Register(AtomicU8);

impl Register {
    fn new() -> Self {
        Self(AtomicU8::new(0))
    }

    #[vislin::absolute]
    fn set(&self, value: u8) {
        #[lin]
        self.0.store(value, SeqCst);
    }

    #[cfg(false)]
    #[vislin::absolute]
    fn configured_away(&self) {}
}

#[test]
fn every_annotated_method_is_found() {
    use {Register as Renamed, reading::Last};
    let found = harness!(Renamed).controlled().clients(4).classify().unwrap();
    assert_eq!(found.methods.iter().map(|method| &method.name).collect::<Vec<_>>(), ["get", "set"]);
}
