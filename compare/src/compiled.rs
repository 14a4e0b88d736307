//! The real meaning of programs: compiles a batch with rustc, and runs it on the stand-ins.

use crate::object;
use crate::program::{ARGUMENTS, Options, Program};
use crate::trace::Trace;
use std::collections::BTreeMap;
use std::io;
use std::path::Path;
use std::process::Command;

/// A debug build's checks, and as little other work as can be.
const FLAGS: &str = "--cap-lints=allow --error-format=short -Copt-level=0 -Cdebug-assertions=on \
    -Coverflow-checks=on -Cdebuginfo=0 -Cpanic=abort -Ccodegen-units=1 -Cembed-bitcode=no -Cstrip=symbols";

/// For each program, a trace for each of [`ARGUMENTS`], or the error with which rustc rejects it.
pub fn run(programs: &[Program], options: Options) -> io::Result<Vec<Result<Vec<Trace>, String>>> {
    let directory = tempfile::tempdir()?;
    let executable = directory.path().join("batch");
    let mut rejected = BTreeMap::new();
    loop {
        let remaining = programs.iter().enumerate().filter(|(position, _)| !rejected.contains_key(position));
        let errors = compile(&Batch::new(remaining, options), options, &executable)?;
        if errors.is_empty() {
            break;
        }
        rejected.extend(errors);
    }
    let output = Command::new(&executable).output()?;
    let traces = Trace::parse_all(&String::from_utf8_lossy(&output.stdout))
        .filter(|traces| traces.len() == (programs.len() - rejected.len()) * ARGUMENTS.len())
        .ok_or_else(|| io::Error::other(format!("a compiled batch stopped early: {}", output.status)))?;
    let mut traces = traces.into_iter();
    let outcome = |position| match rejected.remove(&position) {
        Some(error) => Err(error),
        None => Ok(traces.by_ref().take(ARGUMENTS.len()).collect()),
    };
    Ok((0..programs.len()).map(outcome).collect())
}

struct Batch {
    source: String,
    /// From the line on which a program starts to its position.
    starts: BTreeMap<usize, usize>,
}

impl Batch {
    fn new<'a>(programs: impl Iterator<Item = (usize, &'a Program)> + Clone, options: Options) -> Self {
        let entry =
            |(position, _)| format!("|object, a, b| stand_ins::report(&object.run{position}(a, b)),\n");
        let name = |field: &object::Field| {
            format!(
                "for (i, cell) in object.{0}.iter_mut().enumerate() {{ cell.name = Some((\"{0}\", i)); }}\n",
                field.name
            )
        };
        let mut source = format!(
            "mod stand_ins {{\n{}}}\nuse stand_ins::*;\n{}{}\
             fn named_object() -> Object {{\nlet mut object = Object::new();\n{}object\n}}\n\
             const ARGUMENTS: &[(u32, u8)] = &{ARGUMENTS:?};\n\
             const PROGRAMS: &[fn(&Object, u32, u8)] = &[\n{}];\n",
            include_str!("../support/stand_ins.rs"),
            options.prelude(),
            object::definition(&object::FIELDS.each_ref()),
            object::FIELDS.iter().map(name).collect::<String>(),
            programs.clone().map(entry).collect::<String>(),
        );
        let (mut starts, mut line) = (BTreeMap::new(), 1 + source.lines().count());
        source += "impl Object {";
        for (position, program) in programs {
            let methods = program.methods(&format!("run{position}"));
            starts.insert(line, position);
            line += methods.lines().count();
            source += &methods;
        }
        Self { source: source + "}\n", starts }
    }

    /// Reads a line such as `batch.rs:12:5: error[E0382]: use of moved value`.
    fn blame(&self, message: &str) -> Option<(usize, String)> {
        let (line, rest) = message.strip_prefix("batch.rs:")?.split_once(':')?;
        let (_, position) = self.starts.range(..=line.parse::<usize>().ok()?).next_back()?;
        Some((*position, rest.split_once(' ')?.1.to_owned()))
    }
}

/// The first error of each program that has one. With none, the executable is there.
fn compile(batch: &Batch, options: Options, executable: &Path) -> io::Result<BTreeMap<usize, String>> {
    std::fs::write(executable.with_extension("rs"), &batch.source)?;
    let output = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()))
        .current_dir(executable.with_file_name(""))
        .args(["batch.rs", "--edition", options.year()])
        .args(FLAGS.split(' '))
        .output()?;
    let messages = String::from_utf8_lossy(&output.stderr);
    let errors: BTreeMap<usize, String> =
        messages.lines().rev().filter_map(|line| batch.blame(line)).collect();
    if errors.is_empty() && !output.status.success() {
        return Err(io::Error::other(format!("rustc failed on no program in particular:\n{messages}")));
    }
    Ok(errors)
}
