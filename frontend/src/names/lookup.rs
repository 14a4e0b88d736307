//! Looks names up through scopes, imports and globs.

use super::scope::{Import, Written};
use super::{ItemId, ItemKind, Names, Namespace, Res, ScopeId, external};
use crate::source::{Edition, name_of};
use rustc_hash::FxHashSet;
use vislin_model::{Diagnostic, Span};

/// Each round follows every chain of re-exports at least one link further.
const ROUNDS: usize = 64;
/// Only imports that feed each other grow a path this long.
const LONGEST_PATH: usize = 512;

/// Why a name's meaning is not known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Doubt {
    Cfg(Span),
    Glob(Span),
    Macro(Span),
    MacroUse(Span),
    Import(Span),
}

impl Doubt {
    pub fn diagnostic(self, at: Span, name: &str) -> Diagnostic {
        let (cause, label, help) = match self {
            Self::Cfg(span) => (
                span,
                "it depends on a `cfg` that cannot be evaluated",
                "remove the `cfg`, or verify the package, where features and the target are known",
            ),
            Self::Glob(span) => (span, "this glob could bring in another", "import what you need by name"),
            Self::Macro(span) => {
                (span, "this macro could define another", "move the macro call to a module of its own")
            }
            Self::MacroUse(span) => {
                (span, "this crate could define another", "replace `#[macro_use]` with imports by name")
            }
            Self::Import(span) => (span, "this has no single meaning", "define or import the name once"),
        };
        Diagnostic::new(at, format!("cannot tell what `{name}` refers to"), help).also(cause, label)
    }
}

pub(super) type Lookup = Result<Option<Res>, Doubt>;

/// rustc resolves imports and attributes early. If a glob or a macro then shadows an outer name, it
/// reports an ambiguity, so in a crate that compiles the outer name stands. Later, they shadow it silently.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    /// Resolving the import with this index, which does not see itself.
    Import(usize),
    Early,
    Late,
}

/// One search for one name.
struct Search<'s> {
    name: &'s str,
    namespace: Namespace,
    stage: Stage,
    /// Globs may form cycles.
    visited: FxHashSet<(ScopeId, ScopeId)>,
}

impl<'s> Search<'s> {
    fn new(name: &'s str, namespace: Namespace, stage: Stage) -> Self {
        Self { name, namespace, stage, visited: FxHashSet::default() }
    }
}

impl Names<'_> {
    /// Imports depend on each other in any order, so this repeats until nothing changes.
    pub(super) fn resolve_imports(&mut self) {
        let mut changed = None;
        for _ in 0..ROUNDS {
            changed = None;
            for index in 0..self.imports.len() {
                let import = &self.imports[index];
                let targets = Namespace::ALL.map(|namespace| match namespace {
                    _ if import.types_only && namespace != Namespace::Type => Ok(None),
                    _ => self.resolve_path(import.scope, &import.path, namespace, Stage::Import(index)),
                });
                if targets != import.targets {
                    changed = Some(import.span);
                    self.imports[index].targets = targets;
                }
            }
            if changed.is_none() {
                return;
            }
        }
        let message = format!("this import is circular, or passes through more than {ROUNDS} others");
        self.errors.extend(
            changed.map(|span| Diagnostic::new(span, message, "import the item from where it is defined")),
        );
    }

    pub(super) fn resolve_path(
        &self,
        scope: ScopeId,
        path: &Written,
        namespace: Namespace,
        stage: Stage,
    ) -> Lookup {
        let Some((first, rest)) = path.segments.split_first() else { return Ok(None) };
        let namespace_at = |left: usize| if left == 0 { namespace } else { Namespace::Type };
        let (outermost, is_import) = (namespace_at(rest.len()), matches!(stage, Stage::Import(_)));
        let may_be_crate = outermost == Namespace::Type && (is_import || !rest.is_empty());
        let mut found = match first.as_str() {
            "crate" => self.module_res(Some(ScopeId::ROOT)),
            "self" => self.module_res(Some(self.module_of(scope))),
            "super" => self.module_res(self.parent_module(scope)),
            _ if self.input.edition == Edition::E2015 && (path.global || is_import) => {
                self.lookup_lexical(ScopeId::ROOT, first, outermost, stage)?
            }
            _ if path.global => self.extern_crates.get(first).cloned().transpose()?,
            _ => match self.lookup_lexical(scope, first, outermost, stage) {
                Err(Doubt::Glob(_) | Doubt::Macro(_)) if stage != Stage::Late && self.is_crate(first) => None,
                found => found?,
            },
        };
        if found.is_none() && may_be_crate {
            found = Some(self.external_crate(first));
        }
        for (index, segment) in rest.iter().enumerate() {
            let Some(res) = found else { break };
            found = self.member(res, segment, namespace_at(rest.len() - index - 1), scope, stage)?;
        }
        match (found, stage) {
            (Some(Res::External(path)), Stage::Import(index)) if path.len() > LONGEST_PATH => {
                Err(Doubt::Import(self.imports[index].span))
            }
            (Some(Res::External(path)), _) if !external::may_be_in(&path, namespace) => Ok(None),
            // Only variants can be imported from a type.
            (Some(Res::Item(_, rest)), Stage::Import(_)) if rest.len() > 1 => Ok(None),
            (found, _) => Ok(found),
        }
    }

    fn module_res(&self, module: Option<ScopeId>) -> Option<Res> {
        Some(Res::Item(self.scopes[module?.0].module?, Vec::new()))
    }

    fn is_crate(&self, name: &str) -> bool {
        self.input.externs.contains_key(name) || external::is_understood(&external::crate_path(name))
    }

    pub(super) fn external_crate(&self, name: &str) -> Res {
        let package = self.input.externs.get(name).map_or(name, String::as_str);
        Res::External(external::crate_path(&package.replace('-', "_")))
    }

    /// `owner::name`
    fn member(
        &self,
        mut owner: Res,
        name: &str,
        namespace: Namespace,
        from: ScopeId,
        stage: Stage,
    ) -> Lookup {
        match &mut owner {
            Res::External(path) => *path = external::join(path, name),
            Res::Item(id, _) if matches!(self.item(*id).kind, ItemKind::Module) => {
                let module = self.item(*id).scope;
                if name == "super" {
                    return Ok(self.module_res(self.parent_module(module)));
                }
                let found = self.lookup_in(module, from, &mut Search::new(name, namespace, stage));
                // `#[macro_export]` puts a macro in the root.
                let exported = self.local_macro(name, namespace).filter(|_| module == ScopeId::ROOT);
                return if exported.is_some() { Ok(exported) } else { found };
            }
            Res::Item(_, rest) | Res::Generic(_, rest) | Res::SelfType(_, rest) => rest.push(name.to_owned()),
        }
        Ok(Some(owner))
    }

    /// The scope of a `macro_rules!` follows the text. Taking it for the whole crate errs on the
    /// safe side, since a local macro is never understood.
    fn local_macro(&self, name: &str, namespace: Namespace) -> Option<Res> {
        let rules = self.macro_rules.get(name).filter(|_| namespace == Namespace::Macro)?;
        Some(Res::Item(*rules.first()?, Vec::new()))
    }

    /// A path's first segment: in the blocks around it, then its module, then the preludes.
    pub(super) fn lookup_lexical(
        &self,
        from: ScopeId,
        name: &str,
        namespace: Namespace,
        stage: Stage,
    ) -> Lookup {
        if let Some(local) = self.local_macro(name, namespace) {
            return Ok(Some(local));
        }
        let mut search = Search::new(name, namespace, stage);
        let mut overlooked = None;
        for scope in self.outwards(from) {
            match self.lookup_in(scope, from, &mut search) {
                Ok(None) => {}
                Err(doubt @ (Doubt::Glob(_) | Doubt::Macro(_))) if stage != Stage::Late => {
                    overlooked = Some(doubt)
                }
                found => return found,
            }
            if self.scopes[scope.0].module.is_some() {
                break;
            }
        }
        match (self.lookup_prelude(name, namespace)?, overlooked) {
            (None, Some(doubt)) => Err(doubt),
            (found, _) => Ok(found),
        }
    }

    /// Whether the block `scope` itself may declare a value `name`, which hides any variable outside it.
    pub fn declares_value(&self, scope: ScopeId, name: &str) -> bool {
        self.lookup_in(scope, scope, &mut Search::new(name, Namespace::Value, Stage::Late)) != Ok(None)
    }

    /// Whether the methods of a local trait called `name` could be called in `from`. It has no `id`
    /// if a macro declares it.
    pub fn may_be_in_scope(&self, from: ScopeId, name: &str, id: Option<ItemId>) -> bool {
        let (module, spellings) = (self.module_of(from), self.spellings(name));
        self.outwards(from).take_while(|&scope| self.is_within(scope, module)).any(|scope| {
            spellings.iter().any(|name| {
                match self.lookup_in(scope, from, &mut Search::new(name, Namespace::Type, Stage::Late)) {
                    Ok(found) => id.is_some_and(|id| found == Some(Res::Item(id, Vec::new()))),
                    Err(_) => true,
                }
            })
        })
    }

    fn lookup_prelude(&self, name: &str, namespace: Namespace) -> Lookup {
        if let Some(krate) = self.extern_crates.get(name).filter(|_| namespace == Namespace::Type) {
            return krate.clone().map(Some);
        }
        for (krate, span) in &self.macro_crates {
            if namespace == Namespace::Attribute
                && krate == "vislin"
                && external::exports(krate, name) == Some(true)
            {
                return Ok(Some(Res::External(external::join(krate, name))));
            }
            let shadows = namespace == Namespace::Macro && external::prelude(name, namespace).is_some();
            if shadows && !external::is_well_known(krate) {
                return Err(Doubt::MacroUse(*span));
            }
        }
        Ok(external::prelude(name, namespace).map(Res::External))
    }

    /// What `scope` itself holds under the name, of the things that can be seen from `from`.
    fn lookup_in(&self, scope: ScopeId, from: ScopeId, search: &mut Search) -> Lookup {
        if !search.visited.insert((scope, from)) {
            return Ok(None);
        }
        let sees = |visible_in: Option<ScopeId>| visible_in.is_none_or(|module| self.is_within(from, module));
        let here = &self.scopes[scope.0];
        if let Some(definitions) = here.defined.get(&(search.name.to_owned(), search.namespace)) {
            return match definitions.iter().find_map(|definition| definition.undecided) {
                Some(span) => Err(Doubt::Cfg(span)),
                None => match definitions.as_slice() {
                    [only] => Ok(sees(only.visible_in).then(|| only.res.clone())),
                    [.., super::scope::Definition { res: Res::Item(id, _), .. }] => {
                        Err(Doubt::Import(self.item(*id).span))
                    }
                    _ => Ok(None),
                },
            };
        }

        let stage = search.stage;
        let others = |indices: &[usize]| -> Vec<&Import> {
            let indices = indices.iter().filter(|&&index| stage != Stage::Import(index));
            indices.map(|&index| &self.imports[index]).collect()
        };
        let mut named: Option<(Res, &Import)> = None;
        for import in others(here.imports.get(search.name).map_or(&[], Vec::as_slice)) {
            let settled = !matches!(stage, Stage::Import(_));
            if settled && import.targets.iter().all(|target| *target == Ok(None)) {
                return Err(Doubt::Import(import.span));
            }
            let Some(res) = import.targets[search.namespace as usize].clone()? else { continue };
            if let Some(span) = import.undecided {
                return Err(Doubt::Cfg(span));
            }
            if named.as_ref().is_some_and(|(other, _)| *other != res) {
                return Err(Doubt::Import(import.span));
            }
            named = Some((res, import));
        }
        if let Some((res, import)) = named {
            return Ok(sees(import.visible_in).then_some(res));
        }

        let hidden = here.hidden.iter().find(|(definable, _)| definable.includes(search.name));
        if let Some(&(_, doubt)) = hidden.filter(|_| stage == Stage::Late) {
            return Err(doubt);
        }
        // Two globs that give different things are an error in rustc, so one that is known settles it.
        let (mut found, mut doubt) = (None, hidden.map(|&(_, doubt)| doubt));
        for glob in others(&here.globs).into_iter().filter(|glob| sees(glob.visible_in)) {
            // A glob passes on only what its own module can see as well.
            let both =
                self.outwards(scope).find(|&outer| self.is_within(from, outer)).unwrap_or(ScopeId::ROOT);
            match (self.lookup_through(glob, both, search), glob.undecided) {
                (Ok(None), _) => {}
                (Ok(Some(_)), Some(span)) => doubt = Some(Doubt::Cfg(span)),
                (Ok(res), None) if found.is_none() || found == res => found = res,
                (Ok(_), None) => return Err(Doubt::Import(glob.span)),
                (Err(cause), _) => doubt = doubt.or(Some(cause)),
            }
        }
        doubt.filter(|_| found.is_none()).map_or(Ok(found), Err)
    }

    fn lookup_through(&self, glob: &Import, from: ScopeId, search: &mut Search) -> Lookup {
        let unknown = Err(Doubt::Glob(glob.span));
        match &glob.targets[Namespace::Type as usize] {
            Ok(Some(Res::Item(id, _))) => match self.item(*id).kind {
                ItemKind::Module => self.lookup_in(self.item(*id).scope, from, search),
                ItemKind::Enum(item) => {
                    let is_variant = matches!(search.namespace, Namespace::Type | Namespace::Value)
                        && item.variants.iter().any(|variant| name_of(&variant.ident) == search.name);
                    Ok(is_variant.then(|| Res::Item(*id, vec![search.name.to_owned()])))
                }
                _ => unknown,
            },
            Ok(Some(Res::External(module))) => {
                let Some(exported) = external::exports(module, search.name) else { return unknown };
                let path = external::join(module, search.name);
                Ok((exported && external::may_be_in(&path, search.namespace)).then_some(Res::External(path)))
            }
            Ok(None) if matches!(search.stage, Stage::Import(_)) => Ok(None),
            _ => unknown,
        }
    }
}
