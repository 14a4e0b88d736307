//! Clients: which calls are made, in what order their moves come, and how to write that down.

mod constants;
mod extremes;
mod menu;
mod palette;
mod prefix;
mod random;
mod run;
mod shrink;
mod token;

pub use constants::{any_expr, landmarks, uses_build, uses_hash};
pub use menu::Menu;
pub use palette::Palette;
pub use prefix::{Halt, Lockstep, Pattern, Prefix, Series};
pub use random::Walker;
pub use run::{Run, Runner, Turn};
pub use shrink::shrink;
pub use token::{BadToken, object_of_token};
