//! The front end's reading of programs. Each is the one method of an object of its own, so that
//! refusing it hides no other.

use crate::object;
use crate::program::{Options, Program};
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use vislin_frontend::{Input, lower};
use vislin_model::{Diagnostic, Object};

/// Enough to spread the cost of a call of `lower`. Its checks of one object look at the whole crate.
const PROGRAMS_PER_CRATE: usize = 25;

const IMPORTS: &str = "extern crate vislin;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicU8, AtomicU32, AtomicU64};
use std::sync::{Mutex, MutexGuard, RwLock, RwLockReadGuard, RwLockWriteGuard};
use vislin::{absolute, object, spec};
";

/// Why there is no model of a program.
#[derive(Clone, Debug)]
pub enum NoModel {
    /// The message of the first error.
    Refused(String),
    /// The front end panicked, or reported an error of its own.
    Crashed(String),
}

/// A crate that `cargo verify` can read.
pub fn crate_text(programs: &[Program], options: Options) -> String {
    let module = |(position, program): (usize, &Program)| {
        let methods = program.methods("run");
        format!(
            "\nmod program{position} {{\nuse super::*;\npub struct Spec {{}}\n#[spec]\nimpl Spec {{\n    \
             pub fn new() -> Self {{ Spec {{}} }}\n    pub fn run(&self, a: u32, b: u8) -> {} {{ unreachable!() }}\n}}\n\
             #[object(spec = Spec)]\n{}impl Object {{\n#[absolute]\n{methods}}}\n}}\n",
            program.result,
            object::definition(&object::fields_used_by(&methods)),
        )
    };
    format!("{IMPORTS}{}{}", options.prelude(), programs.iter().enumerate().map(module).collect::<String>())
}

pub fn lower_all(programs: &[Program], options: Options) -> io::Result<Vec<Result<Object, NoModel>>> {
    let crates = programs.chunks(PROGRAMS_PER_CRATE).map(|programs| lower_together(programs, options));
    Ok(crates.collect::<io::Result<Vec<_>>>()?.into_iter().flatten().collect())
}

/// When the crate fails as a whole, its halves are tried, until the program to blame is alone.
fn lower_together(programs: &[Program], options: Options) -> io::Result<Vec<Result<Object, NoModel>>> {
    let file = tempfile::Builder::new().suffix(".rs").tempfile()?;
    std::fs::write(&file, crate_text(programs, options))?;
    let input = Input { edition: options.edition, ..Input::single_file(file.path()) };
    let failure = match catch_unwind(AssertUnwindSafe(|| lower(&input))) {
        Ok(mut lowered) if lowered.errors.is_empty() && lowered.objects.len() == programs.len() => {
            lowered.objects.sort_by_key(|found| found.span);
            let objects = lowered.objects.into_iter();
            return Ok(objects.map(|found| found.object.map_err(|errors| refusal(&errors))).collect());
        }
        Ok(lowered) => refusal(&lowered.errors),
        Err(_) => NoModel::Crashed("the front end panicked".into()),
    };
    if programs.len() == 1 {
        return Ok(vec![Err(failure)]);
    }
    let (first, second) = programs.split_at(programs.len() / 2);
    Ok(lower_together(first, options)?.into_iter().chain(lower_together(second, options)?).collect())
}

fn refusal(errors: &[Diagnostic]) -> NoModel {
    match errors.first().map(|error| error.message.clone()) {
        Some(message) if message.starts_with("internal error") => NoModel::Crashed(message),
        Some(message) => NoModel::Refused(message),
        None => NoModel::Crashed("the front end found no object".into()),
    }
}
