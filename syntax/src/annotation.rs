//! What each annotation holds.

use crate::Kind;
use syn::parse::ParseStream;
use syn::{AttrStyle, Attribute, Error, Expr, Ident, MacroDelimiter, Meta, Result, Token, TypePath};

#[derive(Clone)]
pub enum Annotation {
    Spec,
    Object(ObjectArgs),
    Absolute,
    /// `reads` is set by `#[monotonic(reads)]`.
    Monotonic {
        reads: bool,
    },
    Basic,
    Lin(Option<Partner>),
    Requires(Expr),
    Invariant(Expr),
    Helper,
    Vis(Expr),
    Unverified,
}

/// The arguments of `#[object(spec = S, assume_sc)]`.
#[derive(Clone)]
pub struct ObjectArgs {
    pub spec: TypePath,
    /// `of = T`: the one instance of a generic struct that is verified.
    pub instance: Option<TypePath>,
    pub assume_sc: bool,
    pub assume_fresh: bool,
    pub assume_no_wrap: bool,
}

/// The argument of `#[lin(after = cell)]` or `#[lin(before = cell)]`.
#[derive(Clone)]
pub struct Partner {
    /// Where the other call waits.
    pub cell: Expr,
    /// Whether that call takes effect before this one.
    pub comes_first: bool,
}

impl Annotation {
    /// Reads `attr`, which the caller knows to be of this `kind`.
    pub fn parse(kind: Kind, attr: &Attribute) -> Result<Self> {
        let misspelled = || Error::new_spanned(attr, format!("write this annotation as {}", usage(kind)));
        if let AttrStyle::Inner(_) = attr.style {
            return Err(Error::new_spanned(attr, format!("`{kind}` goes before what it marks, with no `!`")));
        }
        let has_arguments = match &attr.meta {
            Meta::Path(_) => false,
            Meta::List(list) if matches!(list.delimiter, MacroDelimiter::Paren(_)) => !list.tokens.is_empty(),
            _ => return Err(misspelled()),
        };
        Ok(match (kind, has_arguments) {
            (Kind::Spec, false) => Self::Spec,
            (Kind::Absolute, false) => Self::Absolute,
            (Kind::Monotonic, false) => Self::Monotonic { reads: false },
            (Kind::Basic, false) => Self::Basic,
            (Kind::Lin, false) => Self::Lin(None),
            (Kind::Lin, true) => Self::Lin(Some(attr.parse_args_with(partner).map_err(|_| misspelled())?)),
            (Kind::Unverified, false) => Self::Unverified,
            (Kind::Helper, false) => Self::Helper,
            (Kind::Object, true) => Self::Object(attr.parse_args_with(object_args)?),
            (Kind::Monotonic, true) => match attr.parse_args::<Ident>() {
                Ok(word) if word == "reads" => Self::Monotonic { reads: true },
                _ => return Err(misspelled()),
            },
            (Kind::Requires, true) => Self::Requires(attr.parse_args_with(clause)?),
            (Kind::Invariant, true) => Self::Invariant(attr.parse_args_with(clause)?),
            (Kind::Vis, true) => Self::Vis(attr.parse_args_with(clause)?),
            _ => return Err(misspelled()),
        })
    }

    /// The expression that it holds, if any.
    pub fn clause(&self) -> Option<&Expr> {
        match self {
            Self::Requires(clause) | Self::Invariant(clause) | Self::Vis(clause) => Some(clause),
            Self::Lin(partner) => partner.as_ref().map(|partner| &partner.cell),
            _ => None,
        }
    }
}

fn usage(kind: Kind) -> String {
    match kind {
        Kind::Spec | Kind::Absolute | Kind::Basic | Kind::Helper | Kind::Unverified => {
            format!("`{kind}`, with no arguments")
        }
        Kind::Lin => "`#[lin]`, `#[lin(after = cell)]` or `#[lin(before = cell)]`".into(),
        Kind::Object => "`#[object(spec = S)]`, where `S` has the `#[spec]` impl".into(),
        Kind::Monotonic => "`#[monotonic]` or `#[monotonic(reads)]`".into(),
        Kind::Requires | Kind::Invariant => format!("`#[{}(condition)]`", kind.name()),
        Kind::Vis => "`#[vis(operations)]`".into(),
    }
}

fn clause(input: ParseStream) -> Result<Expr> {
    let clause = input.parse()?;
    input.parse::<Option<Token![,]>>()?;
    if !input.is_empty() {
        return Err(input.error("an annotation holds one expression; give each clause its own annotation"));
    }
    Ok(clause)
}

fn partner(input: ParseStream) -> Result<Partner> {
    let order: Ident = input.parse()?;
    if order != "after" && order != "before" {
        return Err(input.error("expected `after` or `before`"));
    }
    input.parse::<Token![=]>()?;
    Ok(Partner { cell: clause(input)?, comes_first: order == "after" })
}

fn object_args(input: ParseStream) -> Result<ObjectArgs> {
    const EXPECTED: &str = "expected `spec = S`, `of = T`, `assume_fresh`, `assume_sc` or `assume_no_wrap`";
    let (start, mut instance) = (input.span(), None);
    let (mut spec, mut assume_sc, mut assume_fresh, mut assume_no_wrap) = (None, false, false, false);
    while !input.is_empty() {
        let key: Ident = input.parse().map_err(|error| Error::new(error.span(), EXPECTED))?;
        let repeated = if key == "spec" {
            input.parse::<Token![=]>()?;
            spec.replace(input.parse()?).is_some()
        } else if key == "of" {
            input.parse::<Token![=]>()?;
            instance.replace(input.parse()?).is_some()
        } else if key == "assume_sc" {
            std::mem::replace(&mut assume_sc, true)
        } else if key == "assume_fresh" {
            std::mem::replace(&mut assume_fresh, true)
        } else if key == "assume_no_wrap" {
            std::mem::replace(&mut assume_no_wrap, true)
        } else {
            return Err(Error::new(key.span(), EXPECTED));
        };
        if assume_sc && assume_fresh {
            return Err(Error::new(key.span(), "`assume_sc` includes `assume_fresh`: keep one of them"));
        }
        if repeated {
            return Err(Error::new(key.span(), format!("`{key}` is given twice")));
        }
        if !input.is_empty() {
            input.parse::<Token![,]>()?;
        }
    }
    let spec = spec.ok_or_else(|| Error::new(start, "name the specification: add `spec = S`"))?;
    Ok(ObjectArgs { spec, instance, assume_sc, assume_fresh, assume_no_wrap })
}
