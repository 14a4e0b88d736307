//! Evaluates `cfg` predicates in three values: on, off, and not known.

use super::name_of;
use std::collections::BTreeSet;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Ident, LitStr, Token};

/// The code that is proved is the code that ships, which is built with none of these.
const ALWAYS_OFF: &[&str] = &["test", "doc", "doctest"];
/// These differ between a debug and a release build, and a proof has to hold for both.
const NEVER_KNOWN: &[&str] = &["debug_assertions", "overflow_checks", "ub_checks", "panic"];

/// `cfg(vislin)` is on for us, and off in the build that ships.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reader {
    Vislin,
    Rustc,
}

/// What is known of the build's configuration.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Cfg {
    on: BTreeSet<(String, Option<String>)>,
    /// Whatever is not in `on` is off.
    complete: bool,
}

impl Cfg {
    /// For a file on its own: only `test` and `doc` are known, to be off.
    pub fn unknown() -> Self {
        Self::default()
    }

    /// For a package: exactly these options are on. Each is written as `rustc --print cfg` writes
    /// it, such as `unix` or `feature="std"`.
    pub fn exactly(options: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let split = |option: &str| match option.split_once('=') {
            Some((name, value)) => (name.trim().to_owned(), Some(value.trim().trim_matches('"').to_owned())),
            None => (option.trim().to_owned(), None),
        };
        Self { on: options.into_iter().map(|option| split(option.as_ref())).collect(), complete: true }
    }

    /// Whether cargo gave it, and so has just compiled the crate.
    pub fn is_of_a_build(&self) -> bool {
        self.complete
    }

    /// False only for a target that is known to have a narrower `usize`.
    pub fn may_be_64_bit(&self) -> bool {
        !self.on.iter().any(|(name, value)| name == "target_pointer_width" && value.as_deref() != Some("64"))
    }

    fn option(&self, name: String, value: Option<String>, reader: Reader) -> Option<bool> {
        if name == "vislin" && value.is_none() {
            Some(reader == Reader::Vislin)
        } else if ALWAYS_OFF.contains(&name.as_str()) {
            Some(false)
        } else if NEVER_KNOWN.contains(&name.as_str()) {
            None
        } else {
            self.complete.then(|| self.on.contains(&(name, value)))
        }
    }

    /// Parses one predicate, and gives its value if that is known.
    pub(super) fn evaluate(&self, input: ParseStream, reader: Reader) -> syn::Result<Option<bool>> {
        if input.peek(syn::LitBool) {
            return Ok(Some(input.parse::<syn::LitBool>()?.value));
        }
        let word = Ident::parse_any(input)?;
        let name = name_of(&word);
        if input.parse::<Option<Token![=]>>()?.is_some() {
            return Ok(self.option(name, Some(input.parse::<LitStr>()?.value()), reader));
        }
        if !input.peek(syn::token::Paren) {
            return Ok(self.option(name, None, reader));
        }
        let list;
        syn::parenthesized!(list in input);
        let mut values = Vec::new();
        while !list.is_empty() {
            values.push(self.evaluate(&list, reader)?);
            if !list.is_empty() {
                list.parse::<Token![,]>()?;
            }
        }
        let decided_by = |decisive: bool| match values.contains(&Some(decisive)) {
            true => Some(decisive),
            false => values.iter().all(Option::is_some).then_some(!decisive),
        };
        match (name.as_str(), values.as_slice()) {
            ("all", _) => Ok(decided_by(false)),
            ("any", _) => Ok(decided_by(true)),
            ("not", [value]) => Ok(value.map(|on| !on)),
            _ => Err(syn::Error::new(word.span(), "not a `cfg` predicate")),
        }
    }
}
