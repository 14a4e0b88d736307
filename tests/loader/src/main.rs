//! Writes out each twin that is named, and prints where its Rust file is.

use std::process::ExitCode;
use vislin_cases::Case;

fn main() -> ExitCode {
    let names: Vec<_> = std::env::args().skip(1).collect();
    let cases: Vec<_> = match names.is_empty() {
        true => Case::all().filter(Case::is_twin).map(Ok).collect(),
        false => names.iter().map(|name| Case::find(name)).collect(),
    };
    let mut status = ExitCode::SUCCESS;
    for case in cases {
        match case.and_then(|case| case.try_file()) {
            Ok(file) => println!("{}", file.display()),
            Err(error) => {
                eprintln!("error: {error}");
                status = ExitCode::FAILURE;
            }
        }
    }
    status
}
