#[vislin::object(spec = S)]
enum NotAStruct {}

#[vislin::spec]
struct NotAnImpl;

#[vislin::spec]
impl Drop for NotAnImpl {
    fn drop(&mut self) {}
}

#[vislin::invariant(true)]
enum NotAStruct {}

#[vislin::lin]
fn not_a_statement() {}

trait NoBody {
    #[vislin::absolute]
    fn get(&self);
}

fn main() {}
