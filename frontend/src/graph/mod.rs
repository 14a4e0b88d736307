//! Works on the model's expressions and control-flow graphs. Nothing here knows of Rust.

mod finish;
mod purify;

pub use finish::finish;
pub use purify::{Impurity, effect, purify};
