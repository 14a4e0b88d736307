//! Parentheses and indentation for generated text.

/// Whether one of `wanted` occurs outside all brackets. An opening bracket is outside itself.
fn has_outermost(text: &str, wanted: &[char]) -> bool {
    let mut depth = 0;
    text.chars().any(|next| {
        let is_found = depth == 0 && wanted.contains(&next);
        depth += i32::from("([{".contains(next)) - i32::from(")]}".contains(next));
        is_found
    })
}

/// Fit to be an operand or a receiver.
pub fn tight(text: &str) -> String {
    let is_loose = text.starts_with(['*', '&', '!', '-']) || has_outermost(text, &[' ', '{']);
    if is_loose { format!("({text})") } else { text.to_owned() }
}

/// Fit to stand before the `{` of an `if`, a `match` or a loop.
pub fn before_block(text: &str) -> String {
    if has_outermost(text, &['{']) { format!("({text})") } else { text.to_owned() }
}

/// A place as the receiver of a method that no pointer has itself.
pub fn auto_deref(place: &str) -> String {
    tight(place.trim_start_matches('*'))
}

pub fn braces(lines: impl IntoIterator<Item = String>) -> String {
    let lines: String = lines.into_iter().filter(|line| !line.is_empty()).map(|line| line + "\n").collect();
    if lines.is_empty() { "{}".to_owned() } else { format!("{{\n{lines}}}") }
}

pub fn indented(text: &str) -> String {
    let mut depth = 0;
    let indent = |line: &str| {
        depth -= usize::from(line.starts_with('}'));
        let indented = format!("{}{line}\n", "    ".repeat(depth));
        depth += usize::from(line.ends_with('{'));
        indented
    };
    text.lines().map(indent).collect()
}
