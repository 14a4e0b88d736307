//! What a type is made of.

use super::{Head, Origin, OriginRoot, Ty, Types};
use std::rc::Rc;
use vislin_model::Name;

/// A struct or an enum of this crate. Its field types use [`Head::Param`].
#[derive(Default)]
pub struct Adt {
    pub name: Name,
    pub is_enum: bool,
    /// A struct has one.
    pub variants: Vec<Variant>,
    /// The const parameters that are held after the fields, each with its position among the
    /// arguments. Only the object and its specification have any.
    pub consts: Vec<(Name, usize)>,
    /// The canonical paths of the traits that it derives.
    pub derives: Vec<String>,
}

#[derive(Clone)]
pub struct Variant {
    pub name: Name,
    pub fields: Vec<(Name, Ty)>,
}

impl Variant {
    fn positional(name: &str, types: impl IntoIterator<Item = Ty>) -> Self {
        let fields = types.into_iter().enumerate().map(|(index, ty)| (index.to_string().into(), ty));
        Self { name: name.into(), fields: fields.collect() }
    }

    pub fn position(&self, field: &str) -> Option<usize> {
        self.fields.iter().position(|(name, _)| &**name == field)
    }
}

fn substitute(ty: &Ty, args: &Ty) -> Ty {
    match ty.head {
        Head::Param(position) => args.arg(position),
        _ => ty.head.clone().of(ty.args.iter().map(|arg| substitute(arg, args))),
    }
}

impl Types {
    pub fn adt(&self, ty: &Ty) -> Option<Rc<Adt>> {
        let Head::Adt(item) = self.head(ty) else { return None };
        self.adts.get(&item).cloned()
    }

    pub fn is_enum(&self, ty: &Ty) -> bool {
        matches!(self.head(ty), Head::Option | Head::Result | Head::Comparison | Head::Entry)
            || self.adt(ty).is_some_and(|adt| adt.is_enum)
    }

    /// The variants of an enum, or the only one of a struct or a tuple. Other types have none.
    pub fn variants(&self, ty: &Ty) -> Vec<Variant> {
        let ty = self.resolve(ty);
        let variant = Variant::positional;
        let bare = |name| Variant::positional(name, []);
        match ty.head {
            Head::Tuple => vec![Variant::positional("", ty.args.iter().cloned())],
            Head::Option => vec![bare("None"), variant("Some", [ty.arg(0)])],
            Head::Result => vec![variant("Ok", [ty.arg(0)]), variant("Err", [ty.arg(1)])],
            Head::Comparison => vec![bare("Less"), bare("Equal"), bare("Greater")],
            Head::Entry => {
                let entry = |head: Head| [head.of(ty.args.iter().cloned())];
                vec![
                    variant("Vacant", entry(Head::VacantEntry)),
                    variant("Occupied", entry(Head::OccupiedEntry)),
                ]
            }
            Head::CasError => {
                let fields =
                    vec![("current".into(), Head::Shared.of([ty.arg(0)])), ("new".into(), ty.arg(1))];
                vec![Variant { name: "CompareExchangeError".into(), fields }]
            }
            _ => {
                let mut variants = self.adt(&ty).map(|adt| adt.variants.clone()).unwrap_or_default();
                for (_, field) in variants.iter_mut().flat_map(|variant| &mut variant.fields) {
                    *field = substitute(field, &ty);
                }
                variants
            }
        }
    }

    /// The types of what a value of `ty` owns directly.
    pub fn parts(&self, ty: &Ty) -> Vec<Ty> {
        let ty = self.resolve(ty);
        match ty.head {
            Head::Map(_) => ty.args.to_vec(),
            Head::Seq(_) | Head::Array | Head::Set(_) | Head::MaybeUninit | Head::Atomic | Head::Lock(_) => {
                vec![ty.arg(0)]
            }
            _ if ty.head.is_wrapper() => vec![ty.arg(0)],
            _ => {
                self.variants(&ty).into_iter().flat_map(|variant| variant.fields).map(|(_, ty)| ty).collect()
            }
        }
    }

    /// The first type that passes `test`, among `ty` and all that it owns.
    pub fn find(&self, ty: &Ty, test: &impl Fn(&Ty) -> bool) -> Option<Ty> {
        let ty = self.resolve(ty);
        if test(&ty) { Some(ty) } else { self.parts(&ty).iter().find_map(|part| self.find(part, test)) }
    }

    /// Like [`Self::find`], but it also looks behind references.
    pub fn find_reachable(&self, ty: &Ty, test: &impl Fn(&Ty) -> bool) -> Option<Ty> {
        let behind = |part: &Ty| part.head.is_reference().then(|| self.find_reachable(&part.arg(0), test))?;
        let found = self.find(ty, &|part| test(part) || behind(part).is_some())?;
        if test(&found) { Some(found) } else { behind(&found) }
    }

    pub fn holds(&self, ty: &Ty, test: impl Fn(&Head) -> bool) -> bool {
        self.find(ty, &|part| test(&part.head)).is_some()
    }

    pub fn holds_cell(&self, ty: &Ty) -> bool {
        self.holds(ty, Head::is_cell)
    }

    pub fn holds_guard(&self, ty: &Ty) -> bool {
        self.holds(ty, |head| matches!(head, Head::Guard(_)))
    }

    pub fn holds_static(&self, ty: &Ty) -> bool {
        self.mentions(ty, &|head| matches!(head, Head::Static(..)))
    }

    /// Whether it nests deeper than `depth`, as a recursive type does.
    pub fn is_deeper_than(&self, ty: &Ty, depth: usize) -> bool {
        let ty = self.resolve(ty);
        let parts = if ty.head.is_reference() { vec![ty.arg(0)] } else { self.parts(&ty) };
        depth == 0 || parts.iter().any(|part| self.is_deeper_than(part, depth - 1))
    }

    /// Whether `ty` is a reference that is held as a copy of its target. See [`Origin`].
    pub fn is_plain_reference(&self, ty: &Ty) -> bool {
        let ty = self.resolve(ty);
        match ty.head {
            Head::Ref => !self.holds_cell(&ty.arg(0)),
            Head::RefMut => matches!(self.head(&ty.arg(0)), Head::Static(..)),
            _ => false,
        }
    }

    /// The origin of a reference, a guard or an entry, with the types of its operands.
    pub fn origin(&self, ty: &Ty) -> Option<(Rc<Origin>, Vec<Ty>)> {
        let origin = self.resolve(&self.resolve(ty).arg(1));
        let Head::Origin(shape) = origin.head else { return None };
        Some((shape, origin.args.to_vec()))
    }

    /// Whether `ty` is `&Node`, which is held as a pointer.
    pub fn is_node_reference(&self, ty: &Ty) -> bool {
        self.head(ty) == Head::Ref
            && self.origin(ty).is_some_and(|(at, _)| at.root == OriginRoot::Node && at.path.is_empty())
    }

    /// Whether `ty` is `Option<&Node>`, which is held as a pointer too.
    pub fn is_nullable(&self, ty: &Ty) -> bool {
        let ty = self.resolve(ty);
        ty.head == Head::Option && self.is_node_reference(&ty.arg(0))
    }
}
