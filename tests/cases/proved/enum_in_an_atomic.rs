//! Enums and structs are values, and a clause may call a pure helper.

use std::sync::atomic::{AtomicU8, Ordering::SeqCst};
use vislin::{absolute, helper, object, spec};

#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(u8)]
pub enum Phase {
    Idle,
    Running = 4,
    Done,
}

#[derive(Debug, PartialEq)]
pub struct Refused {
    pub found: Phase,
}

fn decode(byte: u8) -> Phase {
    match byte {
        0 => Phase::Idle,
        4 => Phase::Running,
        5 => Phase::Done,
        _ => unreachable!("not a phase"),
    }
}

pub struct Machine(Phase);

#[spec]
impl Machine {
    pub fn new() -> Self {
        Self(Phase::Idle)
    }
    pub fn advance(&mut self, from: Phase) -> Result<Phase, Refused> {
        self.0 = match self.0 {
            found if found != from => return Err(Refused { found }),
            Phase::Idle => Phase::Running,
            Phase::Running | Phase::Done => Phase::Done,
        };
        Ok(self.0)
    }
}

#[object(spec = Machine)]
#[invariant(matches!(self.0, 0 | 4..=5) && decode(self.0) == abs.0)]
pub struct Task(AtomicU8);

impl Task {
    pub fn new() -> Self {
        Self(AtomicU8::new(Phase::Idle as u8))
    }

    #[absolute]
    pub fn advance(&self, from: Phase) -> Result<Phase, Refused> {
        let to = if from == Phase::Idle { Phase::Running } else { Phase::Done };
        self.exchange(from, to).map_err(|found| Refused { found })?;
        Ok(to)
    }

    #[helper]
    fn exchange(&self, from: Phase, to: Phase) -> Result<(), Phase> {
        #[lin]
        let Err(byte) = self.0.compare_exchange(from as u8, to as u8, SeqCst, SeqCst) else {
            #[lin]
            return Ok(());
        };
        Err(decode(byte))
    }
}
