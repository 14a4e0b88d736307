//! Crates as cargo downloads them, with lines added and none changed.

use crate::packages::verify;
use crate::support::*;
use std::fs;

const SPECIFICATION: &str = "
extern crate vislin;
#[derive(Default)]
pub struct Count(usize);
#[vislin::spec]
impl Count {
    fn new(start: usize) -> Self { Count(start) }
    fn add(&mut self, by: usize) -> usize { self.0 += by; self.0 - by }
    fn inc(&mut self) -> usize { self.add(1) }
    fn get(&self) -> usize { self.0 }
    fn reset(&mut self) -> usize { ::std::mem::take(&mut self.0) }
}
";

/// A copy of atomic-counter in which the struct `name` is an object, and `spec` is its specification.
fn atomic_counter(name: &str, spec: &str) -> Sandbox {
    let metadata = cargo_metadata::MetadataCommand::new().current_dir(checkout()).exec().unwrap();
    let package = metadata.packages.iter().find(|package| *package.name == "atomic-counter").unwrap();
    let (mut annotated, mut is_inside, mut is_in_method) = (String::new(), false, false);
    for line in fs::read_to_string(package.manifest_path.with_file_name("src/lib.rs")).unwrap().lines() {
        let words: Vec<&str> = line.split(|it: char| !it.is_alphanumeric()).collect();
        is_inside = (is_inside && line != "}")
            || (words[0] == "impl" && words.contains(&"for") && words.contains(&name));
        annotated += match () {
            () if line.trim_start().starts_with("//") => "",
            () if words.contains(&"struct") && words.contains(&name) => {
                "#[vislin::object(spec = Count)]\n#[invariant(abs.0 == self.0)]\n"
            }
            () if is_inside && line.contains("&self") => "#[vislin::absolute]\n",
            () if is_in_method && line.contains(".0.") => "#[lin]\n",
            () => "",
        };
        is_in_method = is_inside && line.contains("&self");
        annotated += &format!("{line}\n");
    }
    let sandbox = Sandbox::with("src/lib.rs", annotated + spec);
    sandbox.package(".", "counters", "");
    sandbox.write(
        "Cargo.toml",
        sandbox.read("Cargo.toml").replace("edition = \"2024\"\n", "edition = \"2015\"\n"),
    );
    sandbox
}

#[test]
fn the_consistent_counter_of_atomic_counter_is_proved() {
    let sandbox = atomic_counter("ConsistentCounter", SPECIFICATION);
    assert_eq!(verify(&sandbox, &[]).exits(0).verdicts(), ["ConsistentCounter: proved"]);
}

#[test]
fn it_is_not_proved_against_another_specification() {
    let sandbox = atomic_counter("ConsistentCounter", &SPECIFICATION.replace("self.add(1)", "self.add(2)"));
    verify(&sandbox, &[]).exits(1);
}
