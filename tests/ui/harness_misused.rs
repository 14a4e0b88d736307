use vislin::check::harness;

#[vislin::object(spec = Spec)]
struct Object;

impl Object {
    fn new() -> Self {
        Self
    }
}

#[vislin::object(spec = Spec)]
struct NoConstructor;

fn main() {
    harness!(Object, with(get));
    harness!(Object, without(get));
    harness!(NoConstructor);
}
