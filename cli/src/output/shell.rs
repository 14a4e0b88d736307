//! The two output streams, their colours, and the progress line on a terminal.

use crate::args::Color;
use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use std::env;
use std::io::{self, IsTerminal, Write};

pub const GOOD: Style = AnsiColor::BrightGreen.on_default().bold();
pub const BAD: Style = AnsiColor::BrightRed.on_default().bold();
pub const DOUBTFUL: Style = AnsiColor::Yellow.on_default().bold();
pub const BUSY: Style = AnsiColor::BrightCyan.on_default().bold();

/// Text may carry colours; they are taken out where they are not wanted. Errors in writing are
/// ignored: when a reader closes its pipe, the exit status and the files still matter.
pub struct Shell {
    out: AutoStream<io::Stdout>,
    err: AutoStream<io::Stderr>,
    quiet: bool,
    shows_progress: bool,
    /// How many columns the progress line takes up now.
    progress_width: usize,
}

impl Shell {
    pub fn new(color: Color, quiet: bool) -> Self {
        // `Auto` heeds `NO_COLOR` and `CLICOLOR_FORCE`.
        let choice = match color {
            Color::Auto => ColorChoice::Auto,
            Color::Always => ColorChoice::Always,
            Color::Never => ColorChoice::Never,
        };
        let is_terminal = io::stderr().is_terminal() && env::var_os("TERM").is_none_or(|term| term != "dumb");
        Self {
            out: AutoStream::new(io::stdout(), choice),
            err: AutoStream::new(io::stderr(), choice),
            quiet,
            shows_progress: is_terminal && !quiet,
            progress_width: 0,
        }
    }

    /// Whether standard error is coloured.
    pub fn has_color(&self) -> bool {
        self.err.current_choice() != ColorChoice::Never
    }

    /// Prints a result.
    pub fn out(&mut self, text: &str) {
        self.clear_progress();
        let _ = writeln!(self.out, "{text}");
    }

    /// Prints a diagnostic.
    pub fn err(&mut self, text: &str) {
        self.clear_progress();
        let _ = writeln!(self.err, "{text}");
    }

    /// Prints a line of the log, as cargo does.
    pub fn status(&mut self, verb: &str, text: &str) {
        if !self.quiet {
            self.err(&format!("{GOOD}{verb:>12}{GOOD:#} {text}"));
        }
    }

    /// Replaces the progress line. It must fit on one row, or it could not be erased.
    pub fn progress(&mut self, text: &str) {
        if self.shows_progress {
            let columns =
                terminal_size::terminal_size_of(io::stderr()).map_or(80, |(width, _)| width.0.into());
            let room = usize::saturating_sub(columns, 14);
            let _ = write!(self.err, "\r{BUSY}{:>12}{BUSY:#} {text:room$.room$}", "Verifying");
            self.progress_width = 13 + room;
        }
    }

    pub fn clear_progress(&mut self) {
        let width = std::mem::take(&mut self.progress_width);
        if width > 0 {
            let _ = write!(self.err, "\r{:width$}\r", "");
        }
    }
}
