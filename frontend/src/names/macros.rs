//! Bounds what a macro call in item position could declare, without expanding it.

use super::lookup::{Doubt, Stage};
use super::{ItemKind, Names, Namespace, Res, ScopeId, external, scope::Written, written};
use crate::source::name_of;
use proc_macro2::{TokenStream, TokenTree};
use rustc_hash::FxHashSet;

/// The words after which a name is being declared.
const DECLARING: &[&str] =
    &["const", "enum", "fn", "mod", "mut", "ref", "static", "struct", "trait", "type", "union", "crate"];

/// The names that some unexpanded code could declare.
pub(super) enum Definable {
    Only(FxHashSet<String>),
    Anything,
}

impl Definable {
    pub fn includes(&self, name: &str) -> bool {
        match self {
            Self::Only(names) => names.contains(name),
            Self::Anything => true,
        }
    }

    pub fn declared_in(tokens: TokenStream) -> Self {
        let mut scan = Scan::default();
        scan.scan(tokens, Context::default());
        Self::Only(scan.declared)
    }
}

#[derive(Clone, Copy, Default)]
struct Context {
    /// In the arguments of a macro call, from which a macro may take a name to declare.
    argument: bool,
    import: bool,
}

#[derive(Default)]
struct Scan {
    declared: FxHashSet<String>,
    arguments: FxHashSet<String>,
    /// A declared name is, or may be, a metavariable.
    declares_argument: bool,
    has_glob: bool,
    calls: Vec<Written>,
}

impl Scan {
    fn scan(&mut self, tokens: TokenStream, outer: Context) {
        let tokens: Vec<_> = tokens.into_iter().collect();
        let is = |index: Option<usize>, c: char| matches!(index.and_then(|index| tokens.get(index)), Some(TokenTree::Punct(p)) if p.as_char() == c);
        let (mut context, mut declaring, mut path) = (outer, false, Vec::new());
        // The body of a function or an impl declares nothing outside itself.
        let mut skip_body = false;
        for (index, token) in tokens.iter().enumerate() {
            let declares = std::mem::take(&mut declaring) || context.import;
            match token {
                TokenTree::Ident(ident) => {
                    let word = name_of(ident);
                    let is_fragment = is(index.checked_sub(1), ':') && is(index.checked_sub(3), '$');
                    let is_variable = is(index.checked_sub(1), '$') && word != "crate";
                    // Token trees can be put together into any declaration.
                    self.declares_argument |= is_fragment && word == "tt";
                    declaring = DECLARING.contains(&word.as_str()) && !is(index.checked_sub(1), '\'');
                    context.import |=
                        !is_variable && (word == "use" || word == "extern" && !is_abi(&tokens[index..]));
                    skip_body |= !is_variable && !context.argument && (word == "fn" || word == "impl");
                    if declares {
                        self.declared.insert(word.clone());
                    }
                    if context.argument {
                        self.arguments.insert(word.clone());
                    }
                    if !is(index.checked_sub(1), ':') {
                        path.clear();
                    }
                    path.push(if is_variable { "$".to_owned() } else { word });
                }
                TokenTree::Punct(punct) => match punct.as_char() {
                    '$' => self.declares_argument |= declares,
                    '*' => self.has_glob |= context.import && is(index.checked_sub(1), ':'),
                    ';' => (context, skip_body) = (outer, false),
                    _ => {}
                },
                TokenTree::Group(group) => {
                    let is_call = is(index.checked_sub(1), '!')
                        && matches!(index.checked_sub(2).map(|at| &tokens[at]), Some(TokenTree::Ident(_)));
                    let is_body = skip_body && group.delimiter() == proc_macro2::Delimiter::Brace;
                    if is_call {
                        self.calls.push(Written { global: false, segments: std::mem::take(&mut path) });
                    }
                    if is_body {
                        skip_body = false;
                    } else {
                        self.scan(
                            group.stream(),
                            Context { argument: context.argument || is_call, ..context },
                        );
                    }
                }
                TokenTree::Literal(_) => {}
            }
        }
    }
}

/// Whether these tokens, which start with `extern`, go on other than with `crate`.
fn is_abi(tokens: &[TokenTree]) -> bool {
    !matches!(tokens.get(1), Some(TokenTree::Ident(next)) if next == "crate")
}

impl Names<'_> {
    /// Records, in each scope with a macro call among its items, what that could declare. False if
    /// there is no such call.
    pub(super) fn note_item_macros(&mut self) -> bool {
        let mut noted = Vec::new();
        for (id, item) in self.items() {
            let in_impl = item.parent.is_some_and(|parent| {
                matches!(self.item(parent).kind, ItemKind::Impl(_) | ItemKind::Trait(_))
            });
            if let (ItemKind::MacroCall(call), Some(scope), false) =
                (item.kind, self.scopes[item.scope.0].parent, in_impl)
            {
                let definable = match self.definable(scope, call) {
                    Definable::Anything if self.is_unverified(id) => {
                        Definable::declared_in(call.tokens.clone())
                    }
                    definable => definable,
                };
                noted.push((scope, definable, Doubt::Macro(item.span)));
            }
        }
        let any = !noted.is_empty();
        for (scope, definable, doubt) in noted {
            self.scopes[scope.0].hidden.push((definable, doubt));
        }
        any
    }

    fn definable(&self, scope: ScopeId, call: &syn::Macro) -> Definable {
        let mut scan = Scan { calls: vec![written(&call.path)], ..Scan::default() };
        scan.scan(call.tokens.clone(), Context { argument: true, import: false });
        let mut seen = FxHashSet::default();
        while let Some(path) = scan.calls.pop() {
            if !seen.insert(path.segments.clone()) {
                continue;
            }
            match self.source_at(scope, &path) {
                MacroSource::Local(rules) => {
                    rules.into_iter().for_each(|body| scan.scan(body, Context::default()))
                }
                MacroSource::WellKnown => {}
                MacroSource::Unknown => return Definable::Anything,
            }
        }
        if scan.has_glob {
            return Definable::Anything;
        }
        if scan.declares_argument {
            scan.declared.extend(scan.arguments);
        }
        Definable::Only(scan.declared)
    }

    /// What can be seen of the macro at `path`.
    pub fn macro_source(&self, scope: ScopeId, path: &syn::Path) -> MacroSource {
        self.source_at(scope, &written(path))
    }

    fn source_at(&self, scope: ScopeId, path: &Written) -> MacroSource {
        match self.resolve_path(scope, path, Namespace::Macro, Stage::Early) {
            Ok(Some(Res::Item(id, _))) => {
                let namesakes = self.macro_rules.get(&self.item(id).name).into_iter().flatten();
                let bodies = namesakes.filter_map(|&id| match self.item(id).kind {
                    ItemKind::MacroRules(rules) => Some(rules.tokens.clone()),
                    _ => None,
                });
                MacroSource::Local(bodies.collect())
            }
            Ok(Some(Res::External(path))) if external::is_well_known(&path) && path != "std::include" => {
                MacroSource::WellKnown
            }
            // It can only have come through `#[macro_use]`.
            Ok(None)
                if path.segments != ["$"]
                    && !self.macro_crates.is_empty()
                    && self.macro_crates.iter().all(|(krate, _)| external::is_well_known(krate)) =>
            {
                MacroSource::WellKnown
            }
            _ => MacroSource::Unknown,
        }
    }
}

pub enum MacroSource {
    /// The rules of each `macro_rules!` of that name.
    Local(Vec<TokenStream>),
    /// It adds nothing of interest to what is written in the call.
    WellKnown,
    Unknown,
}
