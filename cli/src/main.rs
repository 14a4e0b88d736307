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
mod verdict;

use args::Args;
use discover::Project;
use emit::Emitter;
use fatal::Fatal;
use output::Printer;
use parallel::Update;
use pipeline::{Pipeline, Solvers};
use std::process::ExitCode;
use std::thread;
use std::time::Instant;
use verdict::{Report, Status};

fn main() -> ExitCode {
    let args = Args::from_command_line();
    panics::install_hook();
    let mut printer = Printer::new(&args.output);
    let command = if args.doctor { doctor::run } else { verify };
    // Even printing or dropping a model recurses as deeply as the source nests.
    let result = panics::catch(|| parallel::on_big_stack(|| command(&args, &mut printer)));
    let result = result.unwrap_or_else(|message| Err(Fatal::new(message).help(panics::HELP)));
    let status = result.unwrap_or_else(|error| {
        printer.fatal(&error);
        Status::CouldNotTell
    });
    ExitCode::from(status as u8)
}

fn verify(args: &Args, printer: &mut Printer) -> Result<Status, Fatal> {
    let start = Instant::now();
    args.output.report.as_deref().map(report::check_path).transpose()?;
    let project = Project::discover(args, &mut printer.shell)?;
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
    let reports = verify_objects(args, &project, &pipeline, printer)?;

    if let Some(path) = &args.output.report {
        report::write(path, &project, &reports)?;
        printer.shell.status("Wrote", &path.display().to_string());
    }
    let seconds = start.elapsed().as_secs_f64();
    printer.shell.status("Finished", &format!("{} in {seconds:.2} s", verdict::tally(&reports)));
    let worst = reports.iter().map(|report| report.outcome.verdict.status()).max();
    Ok(worst.filter(|_| !project.has_errors()).unwrap_or(Status::CouldNotTell))
}

/// Prints each report as soon as those before it are printed.
fn verify_objects<'a>(
    args: &Args,
    project: &'a Project,
    pipeline: &Pipeline,
    printer: &mut Printer,
) -> Result<Vec<Report<'a>>, Fatal> {
    let mut emitter = args.proof.emit.as_deref().map(Emitter::new).transpose()?;
    let objects: Vec<_> = project.objects().collect();
    let threads = args.jobs.or(thread::available_parallelism().ok()).map_or(1, usize::from);
    let (start, mut reports) = (Instant::now(), Vec::new());
    let listen = |update: Update<Result<Report<'a>, Fatal>>| match update {
        Update::Done(report) => reports.push(report.and_then(|report| {
            printer.report(&report);
            emitter.as_mut().map(|emitter| emitter.write(&report)).transpose()?;
            Ok(report)
        })),
        Update::Running { activities, finished } => {
            let activities: Vec<_> = activities.values().map(String::as_str).collect();
            let (total, seconds) = (objects.len(), start.elapsed().as_secs());
            printer.shell.progress(&format!("[{finished}/{total}, {seconds} s] {}", activities.join("; ")));
        }
    };
    parallel::run(
        &objects,
        threads,
        |&(krate, found), progress| pipeline.verify(krate, found, progress),
        listen,
    );
    printer.shell.clear_progress();
    reports.into_iter().collect()
}
