//! Runs `cargo verify` as a user would, on files and packages in temporary directories.

mod builds;
mod cache;
mod files;
mod inference;
mod output;
mod packages;
mod published;
mod search;
#[path = "../support/mod.rs"]
mod support;
#[cfg(unix)]
mod tools;
mod weaken;
