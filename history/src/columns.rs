//! A run as plain text, with one column a thread and time going down.

use std::fmt;

/// Longer lines are wrapped at a space.
const MAX_WIDTH: usize = 60;

/// Rows of free text, each in the column of one thread.
///
/// ```
/// let mut run = vislin_history::Columns::default();
/// run.row(0, "take()");
/// run.row(1, "add(1)");
/// run.row(0, "returns 0");
/// assert_eq!(run.to_string(), "\
/// thread 1  | thread 2
/// ----------+---------
/// take()    |
///           | add(1)
/// returns 0 |");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Columns {
    lines: Vec<(usize, String)>,
}

impl Columns {
    /// Threads count from 0 here, and from 1 in the heading. The text may have several lines.
    pub fn row(&mut self, thread: usize, text: impl AsRef<str>) {
        self.lines.extend(text.as_ref().lines().flat_map(wrap).map(|line| (thread, line)));
    }
}

impl fmt::Display for Columns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let threads = self.lines.iter().map(|(thread, _)| thread + 1).max().unwrap_or(1);
        let headings: Vec<String> = (1..=threads).map(|thread| format!("thread {thread}")).collect();
        let mut widths: Vec<usize> = headings.iter().map(String::len).collect();
        for (thread, line) in &self.lines {
            widths[*thread] = widths[*thread].max(line.chars().count());
        }
        let join = |cell: &dyn Fn(usize) -> String, separator| {
            let cells = widths.iter().enumerate().map(|(column, &width)| format!("{:width$}", cell(column)));
            cells.collect::<Vec<_>>().join(separator).trim_end().to_owned()
        };
        writeln!(f, "{}", join(&|column| headings[column].clone(), " | "))?;
        write!(f, "{}", join(&|column| "-".repeat(widths[column]), "-+-"))?;
        for (thread, line) in &self.lines {
            let cell = |column| if column == *thread { line.clone() } else { String::new() };
            write!(f, "\n{}", join(&cell, " | "))?;
        }
        Ok(())
    }
}

/// Later lines are indented a little more than the first.
fn wrap(line: &str) -> Vec<String> {
    let text = line.trim_start_matches(' ');
    let indent = &line[..line.len() - text.len()];
    let mut words = text.split(' ');
    let mut current = format!("{indent}{}", words.next().unwrap_or_default());
    let mut lines = Vec::new();
    for word in words {
        if current.chars().count() + 1 + word.chars().count() > MAX_WIDTH {
            lines.push(std::mem::replace(&mut current, format!("{indent}    {word}")));
        } else {
            current = format!("{current} {word}");
        }
    }
    lines.push(current);
    lines
}
