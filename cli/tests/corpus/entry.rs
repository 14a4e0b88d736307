//! One file of `corpus/`: which crate it is about, and the lines that it adds.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use syn::parse::Parser;

pub struct Entry {
    pub name: String,
    settings: BTreeMap<String, String>,
    additions: Vec<Addition>,
}

struct Addition {
    file: String,
    /// The line that they go before, counting from 1. None for the end of the file.
    before: Option<usize>,
    /// They are only in the twin.
    is_fault: bool,
    text: String,
}

impl Entry {
    pub fn read(path: &Path) -> Self {
        let (mut settings, mut additions) = (BTreeMap::new(), Vec::<Addition>::new());
        for line in fs::read_to_string(path).unwrap().lines().filter(|line| !line.starts_with("//!")) {
            if let Some(place) = line.strip_prefix("@ ") {
                let (is_fault, place) =
                    place.strip_prefix("fault ").map_or((false, place), |rest| (true, rest));
                let (file, number) = place.split_once(':').unwrap();
                let before = (number != "end").then(|| number.parse().unwrap());
                additions.push(Addition { file: file.into(), before, is_fault, text: String::new() });
            } else if let Some(addition) = additions.last_mut() {
                addition.text += &format!("{line}\n");
            } else {
                let (key, value) = line.split_once(": ").unwrap();
                settings.insert(key.to_owned(), value.to_owned());
            }
        }
        Self { name: path.file_stem().unwrap().to_string_lossy().into_owned(), settings, additions }
    }

    /// Empty if it is not given.
    pub fn setting(&self, key: &str) -> &str {
        self.settings.get(key).map_or("", String::as_str)
    }

    pub fn has_twin(&self) -> bool {
        self.additions.iter().any(|addition| addition.is_fault)
    }

    pub fn lines_added(&self) -> usize {
        let own = self.additions.iter().filter(|addition| !addition.is_fault);
        own.flat_map(|addition| addition.text.lines()).filter(|line| !line.is_empty()).count()
    }

    /// Fails unless rustc drops all that is added, so that the crate ships as it did.
    pub fn check_nothing_ships(&self) -> Result<(), String> {
        let is_under_vislin = |attr: &syn::Attribute, word: &str| {
            let first = attr.meta.require_list().ok().and_then(|list| list.tokens.clone().into_iter().next());
            attr.path().is_ident(word) && first.is_some_and(|first| first.to_string() == "vislin")
        };
        let starts_under_vislin = |item: &syn::Item| {
            let attrs = |input: syn::parse::ParseStream| {
                Ok((syn::Attribute::parse_outer(input)?, input.parse::<proc_macro2::TokenStream>()?).0)
            };
            attrs
                .parse2(quote::quote!(#item))
                .is_ok_and(|attrs| attrs.iter().any(|attr| is_under_vislin(attr, "cfg")))
        };
        for Addition { file, before, text, .. } in self.additions.iter().filter(|addition| !addition.is_fault)
        {
            let is_dropped = match before {
                Some(_) => (syn::Attribute::parse_outer.parse_str(text))
                    .is_ok_and(|attrs| attrs.iter().all(|attr| is_under_vislin(attr, "cfg_attr"))),
                None => syn::parse_file(text).is_ok_and(|file| file.items.iter().all(starts_under_vislin)),
            };
            if !is_dropped {
                return Err(format!(
                    "{file}: this is neither an annotation nor under `cfg(vislin)`:\n{text}"
                ));
            }
        }
        Ok(())
    }

    /// Adds the lines to the crate in `directory`. It has no way to change or remove one.
    pub fn add_to(&self, directory: &Path, with_fault: bool) {
        let mut by_file: BTreeMap<&str, Vec<&Addition>> = BTreeMap::new();
        for addition in self.additions.iter().filter(|addition| with_fault || !addition.is_fault) {
            by_file.entry(&addition.file).or_default().push(addition);
        }
        for (file, additions) in by_file {
            let original = fs::read_to_string(directory.join(file)).unwrap();
            let added =
                |before| additions.iter().filter(move |it| it.before == before).map(|it| it.text.as_str());
            let lines = original.split_inclusive('\n').zip(1..);
            let text: String = lines.flat_map(|(line, number)| added(Some(number)).chain([line])).collect();
            fs::write(directory.join(file), text + "\n" + &added(None).collect::<String>()).unwrap();
        }
    }
}
