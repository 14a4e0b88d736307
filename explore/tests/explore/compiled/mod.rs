//! The model agrees with rustc: compiled code and specifications give the results that the model does.
//!
//! Each input gets a driver beside its object, with calls and results drawn from the model. All are
//! then compiled into one program, which must run to its end.

mod driver;
mod handles;
mod values;

use crate::support::Case;
use quote::{ToTokens, quote};
use std::fs;
use std::path::Path;
use std::process::Command;
use syn::{Item, ItemStruct};
use vislin_cases::{Suite, checkout};
use vislin_explore::{Value, sample};
use vislin_model::Assumption;

const CALLS: usize = 12;

#[test]
fn compiled_code_gives_the_results_of_the_model() {
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join("compiled");
    fs::create_dir_all(&directory).unwrap();
    let (mut modules, mut drivers) = (Vec::new(), 0);
    for (suite, samples) in [(Suite::Examples, 16), (Suite::Proved, 4)] {
        for path in suite.cases().iter().map(|it| it.file()) {
            let mut file = syn::parse_file(&fs::read_to_string(&path).unwrap()).unwrap();
            let signatures = driver::Signatures::of(&file);
            for Case { program, .. } in Case::all_in(&path) {
                let mut samples = sample(&program, 1, samples, CALLS);
                // The model takes a type argument's `default` as a last argument, and the driver's is zero.
                if program.object.assumptions.contains(&Assumption::EqualDefaults) {
                    samples = sample(&program, 1, 16, CALLS);
                    samples.retain(|sample| sample.args.last() == Some(&Value::Int(0)));
                }
                assert!(suite != Suite::Examples || !samples.is_empty(), "{} has no runs", path.display());
                let write =
                    |object: &ItemStruct| driver::write(drivers, &program, object, &signatures, &samples);
                assert!(add_beside(&mut file.items, &program.object.name, &write), "{}", path.display());
                drivers += 1;
            }
            let copy = directory.join(format!("{}_{}", modules.len(), path.file_name().unwrap().display()));
            fs::write(&copy, file.to_token_stream().to_string()).unwrap();
            let (copy, name) = (copy.to_str().unwrap(), quote::format_ident!("input_{}", modules.len()));
            modules.push(quote!(#[path = #copy] mod #name;));
        }
    }

    let (numbers, prelude) = (0..drivers, values::prelude());
    let program = quote! {
        #![allow(warnings)]
        #(#modules)*
        #prelude
        trait Driver<const NUMBER: usize> { fn run(); }
        fn main() { #(<() as Driver<#numbers>>::run();)* }
    };
    fs::write(directory.join("main.rs"), program.to_string()).unwrap();
    run_package(&directory);
}

/// Builds and runs the `main.rs` in `directory`, with the versions that the workspace has locked.
fn run_package(directory: &Path) {
    let manifest = format!(
        r#"
        package = {{ name = "compiled", edition = "2024" }}
        bin = [{{ name = "compiled", path = "main.rs" }}]
        profile.dev.debug = false
        [workspace]
        [dependencies]
        crossbeam-epoch = "*"
        crossbeam-utils = "*"
        event-listener = "*"
        parking_lot = "*"
        vislin.path = {:?}
        "#,
        checkout()
    );
    fs::write(directory.join("Cargo.toml"), manifest).unwrap();
    fs::copy(checkout().join("Cargo.lock"), directory.join("Cargo.lock")).unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    let output = cargo
        .args(["run", "--quiet", "--message-format=short", "--target-dir", "target"])
        .env("RUSTFLAGS", "--cfg vislin")
        .current_dir(directory)
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

/// Adds an item to the module of the struct called `name`, where private names can be used.
fn add_beside(items: &mut Vec<Item>, name: &str, write: &dyn Fn(&ItemStruct) -> Item) -> bool {
    let new = items.iter().find_map(|item| match item {
        Item::Struct(object) if driver::is_named(&object.ident, name) => Some(write(object)),
        _ => None,
    });
    if let Some(new) = new {
        items.push(new);
        return true;
    }
    items.iter_mut().any(|item| match item {
        Item::Mod(module) => module.content.as_mut().is_some_and(|(_, items)| add_beside(items, name, write)),
        _ => false,
    })
}
