//! Diagnostics, colours and pipes.

use crate::support::*;
use cargo_metadata::Message;
use std::process::Stdio;

#[test]
fn a_diagnostic_shows_the_source_and_a_hint_but_no_boogie() {
    let sandbox = Sandbox::with("bare.rs", counter_without_invariant());
    let run = sandbox.verify(&["bare.rs"]).exits(1).says("--> bare.rs:").says("= help: ");
    assert!(run.stdout.starts_with("unproved: Counter"), "{run}");
    assert!(!run.stderr.contains(".bpl") && !run.stderr.contains('\x1b'), "{run}");
}

#[test]
fn json_diagnostics_are_cargos_and_keep_their_columns() {
    let plain = unsupported_counter().replace("self.value.load", "/* é */ self.value.load");
    let saved_on_windows = format!("\u{feff}{}", plain.replace("    ", "\t").replace('\n', "\r\n"));
    for source in [plain, saved_on_windows] {
        let run = Sandbox::with("refused.rs", &source).json(&["refused.rs"]).exits(2);
        let Message::CompilerMessage(first) =
            Message::parse_stream(run.stdout.as_bytes()).next().unwrap().unwrap()
        else {
            panic!("cargo's own types cannot read it\n{run}");
        };
        let span = &first.message.spans[0];
        let line = source.lines().nth(span.line_start - 1).unwrap();
        let marked: String = line.chars().take(span.column_end - 1).skip(span.column_start - 1).collect();
        assert!(marked.ends_with("isqrt"), "{marked}");
        assert_eq!(source[span.byte_start as usize..span.byte_end as usize], marked);
        let place = format!("refused.rs:{}:{}", span.line_start, span.column_start);
        assert!(first.message.rendered.unwrap().contains(&place), "{run}");
    }
}

#[test]
fn colours_follow_the_flag_and_then_the_environment() {
    let sandbox = Sandbox::with("refused.rs", unsupported_counter());
    let is_colored = |flags: &[&str], variables: &[(&str, &str)]| {
        let run = Run::of(sandbox.command(flags).arg("refused.rs").envs(variables.iter().copied())).exits(2);
        assert_eq!(run.stdout.contains('\x1b'), run.stderr.contains('\x1b'), "{run}");
        run.stderr.contains('\x1b')
    };
    assert!(!is_colored(&[], &[]));
    assert!(is_colored(&[], &[("CLICOLOR_FORCE", "1")]));
    assert!(!is_colored(&[], &[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
    assert!(is_colored(&["--color=always"], &[("NO_COLOR", "1")]));
    assert!(is_colored(&[], &[("CARGO_TERM_COLOR", "always")]));
    assert!(!is_colored(&["--color=never"], &[("CARGO_TERM_COLOR", "always")]));
}

#[test]
fn quiet_drops_the_log_and_verbose_adds_to_it() {
    let sandbox = Sandbox::with("counter.rs", COUNTER);
    sandbox.verify(&["counter.rs", "-v"]).exits(0).says("z3").says("Finished");
    let run = sandbox.verify(&["counter.rs", "-q"]).exits(0).says("proved: Counter");
    assert_eq!(run.stderr, "");
}

#[test]
fn closed_pipes_do_not_change_the_exit_status() {
    let sandbox = Sandbox::with("racy.rs", racy_counter());
    for format in ["human", "json"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = sandbox.command(&["racy.rs", "--message-format", format]);
        command.stdin(Stdio::null()).stdout(writer.try_clone().unwrap()).stderr(writer);
        assert_eq!(command.status().unwrap().code(), Some(1));
    }
}
