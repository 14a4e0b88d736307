//! Objects and workspaces of any size.

use crate::support::Sandbox;
use std::path::Path;
use vislin_frontend::Input;
use vislin_model::Program;

const OBJECTS_IN_A_PACKAGE: usize = 5;

/// The specification and the code of each kind of method. `$` stands for its register.
const METHODS: [(&str, &str); 3] = [
    (
        "pub fn add_$(&mut self, amount: u64) { self.$ += amount; }",
        "pub fn add_$(&self, amount: u64) {
            loop {
                let seen = self.$.load(SeqCst);
                #[lin]
                if self.$.compare_exchange(seen, seen + amount, SeqCst, SeqCst).is_ok() { return; }
            }
        }",
    ),
    ("pub fn get_$(&self) -> u64 { self.$ }", "pub fn get_$(&self) -> u64 { #[lin] self.$.load(SeqCst) }"),
    (
        "pub fn swap_$(&mut self, value: u64) -> u64 { std::mem::replace(&mut self.$, value) }",
        "pub fn swap_$(&self, value: u64) -> u64 { #[lin] self.$.swap(value, SeqCst) }",
    ),
];

/// A bank of registers, each with a compare-and-swap loop, a load and a swap.
pub fn object(name: &str, methods: usize) -> String {
    let on_register = |text: &str, register: usize| text.replace('$', &format!("r{register}")) + "\n";
    let registers =
        |text| (0..methods.div_ceil(METHODS.len())).map(|r| on_register(text, r)).collect::<String>();
    let (specs, code): (String, String) = (0..methods)
        .map(|index| {
            let ((spec, code), register) = (METHODS[index % METHODS.len()], index / METHODS.len());
            (on_register(spec, register), on_register(&format!("#[absolute] {code}"), register))
        })
        .collect();
    format!(
        "use std::sync::atomic::{{AtomicU64, Ordering::SeqCst}};
        use vislin::{{absolute, object, spec}};
        pub struct Values {{ {} }}
        #[spec] impl Values {{ pub fn new() -> Self {{ Self {{ {} }} }} {specs} }}
        #[object(spec = Values)] {} pub struct {name} {{ {} }}
        impl {name} {{ pub fn new() -> Self {{ Self {{ {} }} }} {code} }}",
        registers("$: u64,"),
        registers("$: 0,"),
        registers("#[invariant(abs.$ == self.$)]"),
        registers("$: AtomicU64,"),
        registers("$: AtomicU64::new(0),"),
    )
}

/// The numbers of steps and of yield points in the one object of `file`.
pub fn size(file: &Path) -> (usize, usize) {
    let found = vislin_frontend::lower(&Input::single_file(file)).objects.remove(0);
    let program = Program::new(found.object.unwrap());
    (program.routines().map(|(_, routine)| routine.steps.len()).sum(), program.points.len())
}

/// Objects of three methods, each under a name of its own.
pub fn workspace(objects: usize) -> Sandbox {
    let sandbox = Sandbox::with("Cargo.toml", "[workspace]\nresolver = \"3\"\nmembers = [\"member*\"]\n");
    for package in 0..objects / OBJECTS_IN_A_PACKAGE {
        let name = format!("member{package}");
        let module =
            |index| format!("pub mod m{index} {{ {} }}\n", object(&format!("Bank{package}x{index}"), 3));
        sandbox.package(&name, &name, "");
        sandbox
            .write(&format!("{name}/src/lib.rs"), (0..OBJECTS_IN_A_PACKAGE).map(module).collect::<String>());
    }
    sandbox
}
