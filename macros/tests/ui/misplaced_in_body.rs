struct Object;

impl Object {
    #[vislin::absolute]
    fn get(&self) -> u8 {
        let one = #[lin] 1;
        #[requires(one > 0)]
        let two = one + one;
        #[vis(all)]
        two
    }
}

fn main() {}
