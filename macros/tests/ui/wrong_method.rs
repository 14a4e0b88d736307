use vislin::{absolute, helper, monotonic, requires};

struct Object;

impl Object {
    #[absolute]
    fn with_no_self() {}

    #[absolute]
    #[monotonic]
    fn two_levels(&self) {}

    #[requires(true)]
    fn no_level(&self) {}

    #[helper]
    pub fn public(&self) {}
}

fn main() {}
