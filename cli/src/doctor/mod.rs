//! `--doctor`: shows the tools, and tries them on a small object.

use crate::args::Args;
use crate::discover::Crate;
use crate::fatal::Fatal;
use crate::output::Printer;
use crate::pipeline::{Pipeline, Solvers};
use crate::verdict::Status;
use vislin_boogie::Tool;

const COUNTER: &str = include_str!("counter.rs");
const CLAUSE: &str = "abs.value == self.value";
/// No search gets far enough to break this, so only the solver can say no.
const FALSE_CLAUSE: &str = "abs.value == self.value && abs.value / 1000 < 1000";

pub fn run(args: &Args, printer: &mut Printer) -> Result<Status, Fatal> {
    let mut row = |name: &str, text: &str| printer.shell.out(&format!("{name:13} {text}"));
    row("cargo-verify", env!("CARGO_PKG_VERSION"));
    let solvers = Solvers::find(args).inspect_err(|_| {
        for (tool, given) in [(Tool::Boogie, &args.proof.boogie), (Tool::Z3, &args.proof.z3)] {
            let path = tool.locate(given.as_deref());
            row(&tool.to_string(), &path.map_or("not found".into(), |path| format!("at {}", path.display())));
        }
    })?;
    let tools = &solvers.tools;
    for (name, version, path) in
        [("Boogie", tools.boogie_version(), tools.boogie()), ("Z3", tools.z3_version(), tools.z3())]
    {
        row(
            name,
            &format!("{} at {}", version.as_deref().unwrap_or("of an unknown version"), path.display()),
        );
    }

    let pipeline = Pipeline::new(args, Some(solvers), None);
    for (name, source, expected) in [
        ("trial proof", COUNTER.to_owned(), Status::Proved),
        ("trial failure", COUNTER.replace(CLAUSE, FALSE_CLAUSE), Status::NotProved),
    ] {
        let krate = lower(&source)?;
        let found = krate.objects.first().ok_or_else(|| Fatal::new("the trial object was not found"))?;
        let report = pipeline.verify(&krate, found, &|_| {})?;
        if report.outcome.verdict.status() != expected {
            printer.report(&report);
            return Err(Fatal::new(format!("the {name} did not end as it must"))
                .help("check that these are Boogie 2.4 or 3 and a Z3 that it can start"));
        }
        printer.shell.out(&format!("{name:13} ok: {} {}", report.outcome.verdict.name(), report.means()));
    }
    Ok(Status::Proved)
}

fn lower(source: &str) -> Result<Crate, Fatal> {
    let dir = tempfile::tempdir().map_err(|error| Fatal::cannot_write(&std::env::temp_dir(), error))?;
    let file = dir.path().join("counter.rs");
    std::fs::write(&file, source).map_err(|error| Fatal::cannot_write(&file, error))?;
    Crate::from_file(&file)
}
