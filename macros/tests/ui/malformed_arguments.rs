struct Object;

impl Object {
    #[vislin::monotonic(writes)]
    #[requires(key <)]
    #[requires(key > 0, key < 9)]
    fn get(&self, _key: u8) {
        #[invariant]
        #[lin(here)]
        return;
    }
}

fn main() {}
