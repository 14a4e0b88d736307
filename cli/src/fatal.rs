//! An error that ends the command before it can give verdicts.

use std::path::Path;
use vislin_boogie::FindError;

#[derive(Debug)]
pub struct Fatal {
    pub message: String,
    pub help: Option<String>,
}

impl Fatal {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), help: None }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub fn bad_token(reason: impl std::fmt::Display) -> Self {
        Self::new(format!("cannot replay this token: {reason}"))
            .help("copy the whole token from a counterexample; `--explore` looks for a new one")
    }

    pub fn cannot_write(path: &Path, error: std::io::Error) -> Self {
        Self::new(format!("could not write `{}`: {error}", path.display()))
    }
}

impl From<FindError> for Fatal {
    fn from(error: FindError) -> Self {
        Self::new(error.to_string()).help(error.help())
    }
}
