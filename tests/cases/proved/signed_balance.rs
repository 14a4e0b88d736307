//! Signed amounts, under a lock and in an atomic, that stop at the ends of their type.

use std::sync::Mutex;
use std::sync::atomic::{AtomicI64, Ordering::SeqCst};
use vislin::{absolute, object, spec};

pub struct Books {
    balance: i64,
    credit: i64,
}

#[spec]
impl Books {
    pub fn new(credit: i64) -> Self {
        Self { balance: 0, credit }
    }
    pub fn withdraw(&mut self, amount: i64) -> i64 {
        self.balance = self.balance.saturating_sub(amount);
        self.balance
    }
    pub fn spend(&mut self) -> bool {
        let had_any = self.credit > 0;
        self.credit = self.credit.saturating_sub(1);
        had_any
    }
}

#[object(spec = Books)]
#[invariant(abs.balance == self.balance && abs.credit == self.credit)]
pub struct Account {
    balance: Mutex<i64>,
    credit: AtomicI64,
}

impl Account {
    pub fn new(credit: i64) -> Self {
        Self { balance: Mutex::new(0), credit: AtomicI64::new(credit) }
    }

    #[absolute]
    pub fn withdraw(&self, amount: i64) -> i64 {
        let mut balance = self.balance.lock().unwrap();
        *balance = balance.saturating_sub(amount);
        #[lin]
        *balance
    }

    #[absolute]
    pub fn spend(&self) -> bool {
        #[lin]
        let before = self.credit.update(SeqCst, SeqCst, |credit| credit.saturating_sub(1));
        before > 0
    }
}
