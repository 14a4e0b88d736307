//! Compares generated programs, and prints the counts and each fault.

use clap::Parser;
use std::io;
use std::process::ExitCode;
use vislin_compare::{Options, Program, Tally, Verdict, batches, crate_text, edition_of, read, shrink};
use vislin_frontend::Edition;

/// Compares the front end's reading of generated programs with rustc's.
#[derive(Parser)]
struct Args {
    /// The seed of the first program. The others count up from it.
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// How many programs to compare.
    #[arg(long, default_value_t = 1000)]
    count: u64,
    /// 2015, 2018, 2021 or 2024. Without it, the seeds take turns.
    #[arg(long, value_parser = parse_edition)]
    edition: Option<Edition>,
    /// Also use a type with a hand-written `Drop`.
    #[arg(long)]
    with_drop: bool,
    /// Print the crate of the first program, and compare nothing.
    #[arg(long)]
    print: bool,
    /// How many of the faults to shrink. Each takes some seconds.
    #[arg(long, default_value_t = 3, value_name = "FAULTS")]
    shrink: usize,
    /// Show and shrink refused programs as faults are.
    #[arg(long)]
    show_refused: bool,
    /// Programs for each run of rustc.
    #[arg(long, default_value_t = 500, value_parser = clap::value_parser!(u16).range(1..))]
    batch: u16,
}

fn parse_edition(year: &str) -> Result<Edition, &'static str> {
    match year {
        "2015" => Ok(Edition::E2015),
        "2018" => Ok(Edition::E2018),
        "2021" => Ok(Edition::E2021),
        "2024" => Ok(Edition::E2024),
        _ => Err("the editions are 2015, 2018, 2021 and 2024"),
    }
}

fn main() -> ExitCode {
    let args = Args::parse();
    if args.print {
        let options =
            Options { edition: args.edition.unwrap_or(edition_of(args.seed)), has_drop: args.with_drop };
        print!("// Edition {}\n{}", options.year(), crate_text(&[Program::new(args.seed, options)], options));
        return ExitCode::SUCCESS;
    }
    match compare(&args) {
        Ok(tally) => {
            print!("{tally}");
            ExitCode::from(u8::from(tally.faults() > 0))
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

fn compare(args: &Args) -> io::Result<Tally> {
    let (mut tally, mut shown) = (Tally::default(), 0);
    let seeds = args.seed..args.seed.saturating_add(args.count);
    for (edition, seeds) in batches(seeds, args.edition, args.batch.into()) {
        let options = Options { edition, has_drop: args.with_drop };
        let programs: Vec<Program> = seeds.iter().map(|&seed| Program::new(seed, options)).collect();
        for (readings, program) in read(&programs, options)?.into_iter().zip(programs) {
            let verdict = readings.verdict();
            tally.add(program.seed, &verdict);
            match verdict {
                Verdict::Agrees(_) => continue,
                Verdict::Refused(_) if !args.show_refused => continue,
                _ if shown < args.shrink => {
                    let (program, verdict) = shrink(program.seed, options, &verdict)?;
                    show(&program, options, &verdict);
                }
                _ => show(&program, options, &verdict),
            }
            shown += 1;
        }
    }
    Ok(tally)
}

fn show(program: &Program, options: Options, verdict: &Verdict) {
    println!("--- seed {}, edition {}\n{}", program.seed, options.year(), program.methods("run"));
    match verdict {
        Verdict::Agrees(_) => {}
        Verdict::Differs(difference) => println!("{difference}"),
        Verdict::Refused(message) => println!("refused: {message}\n"),
        Verdict::Crashed(message) => println!("crashed: {message}\n"),
        Verdict::Invalid(message) => println!("rustc rejects it: {message}\n"),
    }
}
