//! Reads the library, whose files are built into the program.

use super::{Crate, name_of};
use proc_macro2::TokenStream;
use vislin_model::SourceFile;

macro_rules! embedded {
    ($($path:literal)*) => { &[$(($path, include_str!(concat!("../../library/", $path)))),*] };
}

const FILES: &[(&str, &str)] = embedded!(
    "clause.rs"
    "crossbeam_epoch.rs"
    "crossbeam_utils.rs"
    "intrinsics.rs"
    "lib.rs"
    "parking_lot.rs"
    "std/alloc.rs"
    "std/array.rs"
    "std/boxed.rs"
    "std/cell.rs"
    "std/cmp.rs"
    "std/collections/entry.rs"
    "std/collections/map.rs"
    "std/collections/mod.rs"
    "std/collections/set.rs"
    "std/convert.rs"
    "std/hash.rs"
    "std/iter/adapters.rs"
    "std/iter/mod.rs"
    "std/iter/ranges.rs"
    "std/iter/turns.rs"
    "std/mem.rs"
    "std/mod.rs"
    "std/num.rs"
    "std/ops.rs"
    "std/option.rs"
    "std/ptr.rs"
    "std/result.rs"
    "std/slice.rs"
    "std/string.rs"
    "std/sync/atomic.rs"
    "std/sync/locks.rs"
    "std/sync/mod.rs"
    "std/vec.rs"
);

impl Crate {
    /// What vislin knows of std and of the other crates that it understands.
    pub fn library() -> Self {
        let mut krate = Self::empty();
        krate.root.items = krate.library_items("lib.rs", "");
        krate
    }

    fn library_items(&mut self, path: &str, directory: &str) -> Vec<syn::Item> {
        let (_, text) = FILES.iter().find(|(known, _)| *known == path).expect("each module has a file");
        let file = self.sources.add(SourceFile { path: path.into(), text: (*text).to_owned() });
        let tokens: TokenStream = text.parse().expect("the library is Rust");
        self.anchors.extend(tokens.clone().into_iter().next().map(|token| (token.span(), file)));
        let parsed = syn::parse2::<syn::File>(tokens);
        let mut items =
            parsed.unwrap_or_else(|error| panic!("{path}:{}: {error}", error.span().start().line)).items;
        for item in &mut items {
            if let syn::Item::Mod(module @ syn::ItemMod { content: None, .. }) = item {
                let stem = format!("{directory}{}", name_of(&module.ident));
                let flat = format!("{stem}.rs");
                let path = if FILES.iter().any(|(known, _)| *known == flat) {
                    flat
                } else {
                    format!("{stem}/mod.rs")
                };
                let inner = self.library_items(&path, &format!("{stem}/"));
                module.content = Some((syn::token::Brace(module.ident.span()), inner));
            }
        }
        items
    }
}
