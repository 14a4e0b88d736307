//! `cargo verify` proves that a concurrent Rust object behaves like its sequential specification.
//!
//! [`discover`] finds the objects, [`pipeline`] gives each its verdict, and [`output`] prints them.

mod args;
mod cache;
mod discover;
mod doctor;
mod emit;
mod fatal;
mod output;
mod panics;
mod parallel;
mod pipeline;
mod report;
mod suggest;
mod verdict;

use args::Args;
use discover::Project;
use emit::Emitter;
use fatal::Fatal;
use output::Printer;
use parallel::{Pool, Update};
use pipeline::{Pipeline, Solvers};
use std::process::ExitCode;
use std::thread;
use std::time::{Duration, Instant};
use verdict::{Outcome, Report, Status};
use vislin_frontend::Found;

/// The solvers and the search heed `--timeout` themselves. Any other work is given up this much later.
const GRACE: Duration = Duration::from_secs(5);

fn main() -> ExitCode {
    if let Some(status) = discover::wrapper::run_if_asked() {
        return status;
    }
    // Threads that are given up outlive their caller, so what they borrow is never freed.
    let args: &Args = Box::leak(Box::new(Args::from_command_line()));
    panics::install_hook();
    // Even dropping a model recurses as deeply as the source nests, so this needs a large stack too.
    let status = parallel::spawn(move || {
        let mut printer = Printer::new(&args.output);
        let command =
            || if args.doctor { doctor::run(args, &mut printer) } else { verify(args, &mut printer) };
        let result = panics::catch(command);
        let result = result.unwrap_or_else(|message| Err(Fatal::new(message).help(panics::HELP)));
        result.inspect_err(|error| printer.fatal(error)).ok()
    });
    ExitCode::from(status.join().ok().flatten().unwrap_or(Status::CouldNotTell) as u8)
}

fn verify(args: &'static Args, printer: &mut Printer) -> Result<Status, Fatal> {
    let start = Instant::now();
    args.output.report.as_deref().map(report::check_path).transpose()?;
    let project: &Project = Box::leak(Box::new(Project::discover(args, &mut printer.shell)?));
    for krate in &project.crates {
        krate.errors.iter().for_each(|error| printer.diagnostic(error, krate));
    }

    let only_searches = args.search.explore || args.search.replay.is_some();
    let needs_solvers = !only_searches && project.objects().any(|(_, found)| found.object.is_ok());
    let solvers = needs_solvers.then(|| Solvers::find(args)).transpose()?;
    if let Some(Solvers { tools, .. }) = &solvers {
        printer.detail("Using", &format!("{} and {}", tools.boogie().display(), tools.z3().display()));
    }
    let pipeline = Pipeline::new(args, solvers, (!args.proof.no_cache).then_some(&project.target_dir));
    let reports = verify_objects(args, project, pipeline, printer)?;

    if let Some(path) = &args.output.report {
        report::write(path, project, &reports)?;
        printer.shell.status("Wrote", &path.display().to_string());
    }
    let seconds = start.elapsed().as_secs_f64();
    printer.shell.status("Finished", &format!("{} in {seconds:.2} s", verdict::tally(&reports)));
    let worst = reports.iter().map(|report| report.outcome.verdict.status()).max();
    Ok(worst.filter(|_| !project.has_errors()).unwrap_or(Status::CouldNotTell))
}

/// Prints each report as soon as those before it are printed.
fn verify_objects(
    args: &Args,
    project: &'static Project,
    pipeline: Pipeline<'static>,
    printer: &mut Printer,
) -> Result<Vec<Report<'static>>, Fatal> {
    let mut emitter = args.proof.emit.as_deref().map(Emitter::new).transpose()?;
    let objects: Vec<_> = project.objects().collect();
    let threads = args.jobs.or(thread::available_parallelism().ok()).map_or(1, usize::from);
    let pool = Pool { threads, patience: args.timeout + GRACE };
    let (start, mut reports) = (Instant::now(), Vec::new());
    let listen = |update: Update<(_, &'static Found), Result<_, _>>| match update {
        Update::Done((krate, found), report) => {
            let report = report.unwrap_or_else(|| {
                let outcome = Outcome::timed_out(&found.name, found.span, args.timeout);
                Ok(Report { krate, found, outcome, stages: Vec::new(), elapsed: pool.patience })
            });
            reports.push(report.and_then(|report| {
                printer.report(&report);
                emitter.as_mut().map(|emitter| emitter.write(&report)).transpose()?;
                Ok(report)
            }));
        }
        Update::Running { activities, finished } => {
            let (total, seconds) = (objects.len(), start.elapsed().as_secs());
            printer.shell.progress(&format!("[{finished}/{total}, {seconds} s] {}", activities.join("; ")));
        }
    };
    pool.run(&objects, move |(krate, found), progress| pipeline.verify(krate, found, progress), listen);
    printer.shell.clear_progress();
    reports.into_iter().collect()
}
