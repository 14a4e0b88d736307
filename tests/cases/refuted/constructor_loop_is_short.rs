//! The constructor makes one flag too few.

pub mod model {
    pub struct Flags {
        pub set: Vec<bool>,
    }

    #[vislin::spec]
    impl Flags {
        pub fn new(size: usize) -> Self {
            Self { set: vec![false; size] }
        }
        pub fn set(&mut self, index: usize) -> Option<bool> {
            Some(std::mem::replace(self.set.get_mut(index)?, true))
        }
    }
}

pub mod atomic {
    use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

    #[vislin::object(spec = super::model::Flags)]
    #[vislin::invariant(abs.set == self.flags)]
    pub struct AtomicFlags {
        flags: Box<[AtomicBool]>,
    }

    impl AtomicFlags {
        pub fn new(size: usize) -> Self {
            let mut flags = Vec::with_capacity(size);
            for _ in 1..size {
                flags.push(AtomicBool::new(false));
            }
            Self { flags: flags.into_boxed_slice() }
        }

        #[vislin::absolute]
        pub fn set(&self, index: usize) -> Option<bool> {
            #[lin]
            self.flags.get(index).map(|flag| flag.swap(true, SeqCst))
        }
    }
}
