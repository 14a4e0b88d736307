//! One specification serves objects in two modules. A constructor may loop, or change a local.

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
            for _ in 0..size {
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

pub mod locked {
    use super::model::Flags;
    use std::sync::Mutex;

    #[derive(Default)]
    struct Inner {
        flags: Vec<bool>,
    }

    #[vislin::object(spec = Flags)]
    #[vislin::invariant(abs.set == self.inner.flags)]
    pub struct LockedFlags {
        inner: Mutex<Inner>,
    }

    impl LockedFlags {
        pub fn new(size: usize) -> Self {
            let mut inner = Inner::default();
            inner.flags.resize(size, false);
            Self { inner: inner.into() }
        }

        #[vislin::absolute]
        pub fn set(&self, index: usize) -> Option<bool> {
            let Inner { flags } = &mut *self.inner.lock().unwrap();
            #[lin]
            (index < flags.len()).then(|| std::mem::replace(&mut flags[index], true))
        }
    }
}
