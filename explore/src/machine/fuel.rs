//! Bounds the work of one step or clause, since a sequence may be huge and a loop endless.

use std::cell::Cell;

/// Roughly in statements.
const TANK: u64 = 1 << 16;

#[derive(Default)]
pub struct Fuel {
    /// None once something was refused.
    left: Cell<Option<u64>>,
    spent: Cell<u64>,
}

impl Fuel {
    pub fn refill(&self) {
        self.left.set(Some(TANK));
    }

    /// Does `work` on a full tank of its own.
    pub fn on_the_side<T>(&self, work: impl FnOnce() -> T) -> T {
        let left = self.left.replace(Some(TANK));
        self.spend(1);
        let result = work();
        self.left.set(left);
        result
    }

    /// None if there is not that much left.
    pub fn spend(&self, amount: i128) -> Option<()> {
        let amount = u64::try_from(amount).unwrap_or(u64::MAX);
        self.left.set(self.left.get()?.checked_sub(amount));
        self.left.get().map(|_| self.spent.set(self.spent.get() + amount))
    }

    /// Whether anything was refused since the last refill.
    pub fn ran_out(&self) -> bool {
        self.left.get().is_none()
    }

    /// All that was ever spent: a clock that reads the same on every machine.
    pub fn spent(&self) -> u64 {
        self.spent.get()
    }
}
