//! A second opinion on the front end.

pub mod generate;
pub mod object;
pub mod program;
