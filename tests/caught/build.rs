//! Makes a module of each case that `refuted.rs` runs. `harness!` needs a real file to read.

use std::path::PathBuf;
use std::{env, fs};
use vislin_cases::{Case, Suite};

const CASES: [&str; 4] =
    ["count_after_the_fact", "create_without_second_look", "len_underflows", "read_then_zero"];

fn main() {
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap());
    let mut modules = String::new();
    for name in CASES {
        let file = out.join(format!("{name}.rs"));
        fs::write(&file, Case::named(&format!("refuted/{name}")).text()).unwrap();
        modules += &format!("#[allow(unused, clippy::all)] #[path = {file:?}] mod {name};\n");
    }
    fs::write(out.join("modules.rs"), modules).unwrap();
    for suite in Suite::ALL {
        println!("cargo::rerun-if-changed={}", suite.directory().display());
    }
}
