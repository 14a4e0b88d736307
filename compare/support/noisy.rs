// Joins the prelude when hand-written `Drop` is asked for.

pub struct Noisy<'s> {
    pub cell: &'s AtomicU32,
    pub mark: u32,
}

impl<'s> Drop for Noisy<'s> {
    fn drop(&mut self) {
        self.cell.store(self.mark, SeqCst);
    }
}
