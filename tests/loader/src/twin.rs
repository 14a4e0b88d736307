//! Turns a `.twin` file and its original into Rust source.

use std::ops::Range;

/// One `@@` and the lines under it.
struct Edit<'a> {
    /// Where the `@@` is in the twin, for errors.
    line: usize,
    at_end: bool,
    old: Vec<&'a str>,
    new: Vec<&'a str>,
}

/// `read` gives the text of the original, by its path. An error starts with its line in the twin.
pub fn expand(twin: &str, read: impl FnOnce(&str) -> Result<String, String>) -> Result<String, String> {
    let mut lines = (1..).zip(twin.trim_end().lines()).peekable();
    let mut result = Vec::new();
    while let Some((_, reason)) = lines.next_if(|(_, text)| text.starts_with("//!")) {
        result.push(reason);
    }
    if result.is_empty() {
        return Err("1: start with a `//!` comment that says what is wrong".into());
    }
    let (line, text) = lines.next().unwrap_or((result.len() + 1, ""));
    let Some(path) = text.strip_prefix("original: ").filter(|path| path.ends_with(".rs")) else {
        return Err(format!("{line}: expected `original: PATH.rs`"));
    };
    let edits = edits(lines)?;
    if edits.is_empty() {
        return Err(format!("{line}: no edit follows"));
    }

    let original = read(path).map_err(|error| format!("{line}: {error}"))?;
    // The original's own opening comment is not true of the twin.
    let is_opening = |text: &&str| text.starts_with("//!") || text.is_empty();
    let original: Vec<_> = original.lines().skip_while(is_opening).collect();
    result.push("");
    let mut done = 0;
    for edit in edits {
        let place = edit.place(&original).map_err(|error| format!("{}: {error} {path}", edit.line))?;
        if place.start < done {
            return Err(format!("{}: this edit must come after the one above it in {path}", edit.line));
        }
        result.extend(&original[done..place.start]);
        result.extend(edit.new);
        done = place.end;
    }
    result.extend(&original[done..]);
    Ok(result.join("\n") + "\n")
}

fn edits<'a>(lines: impl Iterator<Item = (usize, &'a str)>) -> Result<Vec<Edit<'a>>, String> {
    let mut edits = Vec::new();
    for (line, text) in lines {
        if let "@@" | "@@ end" = text {
            edits.push(Edit { line, at_end: text != "@@", old: Vec::new(), new: Vec::new() });
            continue;
        }
        let Some(edit) = edits.last_mut() else { return Err(format!("{line}: expected `@@`")) };
        // Editors strip the space of an empty line that is kept.
        match text.split_at_checked(text.len().min(1)) {
            Some(("-", rest)) if !edit.at_end => edit.old.push(rest),
            Some(("+", rest)) => edit.new.push(rest),
            Some((" " | "", rest)) if !edit.at_end => {
                edit.old.push(rest);
                edit.new.push(rest);
            }
            _ if edit.at_end => return Err(format!("{line}: a line under `@@ end` starts with `+`")),
            _ => return Err(format!("{line}: a line of an edit starts with `-`, `+` or a space")),
        }
    }
    match edits.iter().find(|edit| edit.old == edit.new) {
        Some(edit) => Err(format!("{}: this edit changes nothing", edit.line)),
        None => Ok(edits),
    }
}

impl Edit<'_> {
    /// The lines that it replaces.
    fn place(&self, original: &[&str]) -> Result<Range<usize>, String> {
        if self.at_end {
            return Ok(original.len()..original.len());
        }
        let starts = (0..original.len()).filter(|&start| original[start..].starts_with(&self.old));
        match starts.collect::<Vec<_>>()[..] {
            [start] => Ok(start..start + self.old.len()),
            [] => Err("the lines of this edit are not in".into()),
            ref several => {
                Err(format!("this edit needs more context, as it fits {} places in", several.len()))
            }
        }
    }
}
