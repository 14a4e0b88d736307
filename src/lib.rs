//! Attributes that mark a concurrent Rust object for `cargo verify`.
