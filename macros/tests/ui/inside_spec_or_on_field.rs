#[vislin::object(spec = Spec)]
struct Object {
    #[invariant(self.count > 0)]
    count: u8,
}

struct Spec;

#[vislin::spec]
impl Spec {
    #[absolute]
    fn get(&self) {}
}

fn main() {}
