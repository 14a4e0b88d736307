//! What the annotations on an object say, and which of its functions they mark.

use crate::check::annotations;
use crate::names::{ItemId, Names};
use vislin_model::{Diagnostic, Level, Span};
use vislin_syntax::{Annotation, Kind, Site};

pub struct Header {
    pub spec: syn::TypePath,
    pub instance: Option<syn::TypePath>,
    pub assume_sc: bool,
    pub assume_fresh: bool,
    pub assume_no_wrap: bool,
    pub methods: Vec<Marked>,
}

/// A method with a level, in any impl of the object or of a handle.
#[derive(Clone, Copy)]
pub struct Marked {
    pub function: ItemId,
    /// None for `#[basic]`, whose proof depends on its specification.
    pub level: Option<Level>,
    pub span: Span,
}

impl Header {
    pub fn read(names: &Names, id: ItemId) -> Result<Self, Diagnostic> {
        let item = names.item(id);
        for (kind, attr) in names.annotations(item.scope, item.attrs) {
            let misplaced =
                |error: syn::Error| Diagnostic::new(names.span(attr), error.to_string(), "move it there");
            kind.check_site(Site::Struct, attr).map_err(misplaced)?;
        }
        let mut arguments =
            annotations(names, item.scope, item.attrs)?.into_iter().filter_map(|(annotation, span)| {
                if let Annotation::Object(arguments) = annotation { Some((arguments, span)) } else { None }
            });
        let arguments = match (arguments.next(), arguments.next()) {
            (Some((arguments, _)), None) => arguments,
            (_, second) => {
                let span = second.map_or(item.span, |(_, span)| span);
                return Err(Diagnostic::new(span, "a struct takes one `#[object]`", "remove the other"));
            }
        };
        Ok(Self {
            spec: arguments.spec,
            instance: arguments.instance,
            assume_sc: arguments.assume_sc,
            assume_fresh: arguments.assume_fresh,
            assume_no_wrap: arguments.assume_no_wrap,
            methods: marked_methods(names, id)?,
        })
    }
}

pub fn marked_methods(names: &Names, owner: ItemId) -> Result<Vec<Marked>, Diagnostic> {
    names.functions_of(owner).filter_map(|function| marked(names, function).transpose()).collect()
}

fn marked(names: &Names, function: ItemId) -> Result<Option<Marked>, Diagnostic> {
    let item = names.item(function);
    Ok(annotations(names, item.scope, item.attrs)?.into_iter().find_map(|(annotation, span)| {
        let level = match annotation {
            Annotation::Absolute => Some(Level::Absolute),
            Annotation::Monotonic { reads: false } => Some(Level::Monotonic),
            Annotation::Monotonic { reads: true } => Some(Level::MonotonicReads),
            Annotation::Basic => None,
            _ => return None,
        };
        Some(Marked { function, level, span })
    }))
}

/// The functions in the `#[spec]` impls of a struct. None if it has no such impl.
pub fn spec_functions(names: &Names, spec: ItemId) -> Option<Vec<ItemId>> {
    let is_marked = |block: &&ItemId| {
        let block = names.item(**block);
        names.annotations(block.scope, block.attrs).any(|(kind, _)| kind == Kind::Spec)
    };
    let blocks: Vec<&ItemId> = names.impls_of(spec).iter().filter(is_marked).collect();
    let is_inside =
        |function: &ItemId| names.item(*function).parent.is_some_and(|block| blocks.contains(&&block));
    (!blocks.is_empty()).then(|| names.functions_of(spec).filter(is_inside).collect())
}
