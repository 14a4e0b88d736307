//! The user's names, as Boogie identifiers.
//!
//! None is ever a whole identifier. A variable of theirs starts with `$`, and any other name follows
//! a prefix of ours and a dot, so no name can be a keyword or clash with the prelude.

use std::collections::HashMap;
use std::fmt::Write;
use vislin_model::Function;

/// Only letters, digits, `_` and `'`. Different names stay different.
pub fn identifier(name: &str) -> String {
    let mut escaped = String::new();
    for c in name.strip_prefix("r#").unwrap_or(name).chars() {
        if c.is_ascii_alphanumeric() || c == '_' {
            escaped.push(c);
        } else {
            write!(escaped, "'{:x}'", u32::from(c)).expect("writing to a string cannot fail");
        }
    }
    escaped
}

/// A different name for each local: `$next`, then `$next~2` for its namesake, and `$7` for a temporary.
pub fn locals(function: &Function) -> Vec<String> {
    let mut uses: HashMap<String, usize> = HashMap::new();
    let mut unique = |base: String| {
        let count = uses.entry(base.clone()).or_default();
        *count += 1;
        if *count == 1 { format!("${base}") } else { format!("${base}~{count}") }
    };
    let locals = function.locals.iter().enumerate();
    locals
        .map(|(index, local)| unique(local.name.as_deref().map_or_else(|| index.to_string(), identifier)))
        .collect()
}
