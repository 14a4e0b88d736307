//! Strings have equality and nothing else, so each is held as a number.

use crate::intrinsics::*;
use std::ops::Deref;

#[plain]
#[transparent]
#[derive(Clone, PartialEq, PartialOrd, Ord, Hash)]
pub struct String {
    text: str,
}

impl String {
    pub fn new() -> Self {
        Self { text: duplicate("") }
    }

    pub fn with_capacity(count: usize) -> Self {
        make_room(count);
        Self::new()
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }
}

impl Default for String {
    fn default() -> Self {
        Self::new()
    }
}

impl Deref for String {
    type Target = str;

    fn deref(&self) -> &str {
        &self.text
    }
}

impl From<&str> for String {
    fn from(text: &str) -> Self {
        assume_allocation();
        Self { text: duplicate(text) }
    }
}

impl From<&String> for String {
    fn from(text: &String) -> Self {
        text.clone()
    }
}

impl ToOwned for str {
    type Owned = String;

    fn to_owned(&self) -> String {
        String::from(self)
    }
}

impl str {
    pub fn to_string(&self) -> String {
        String::from(self)
    }
}
