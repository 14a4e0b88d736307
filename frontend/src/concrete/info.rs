//! What a concrete type is made of, and what follows from that.

use super::{Program, Refusal};
use crate::limits;
use crate::ty::{Head, Mutability, Ty};
use std::rc::Rc;
use vislin_model::{Projection, Type};

pub struct Info {
    pub ty: Ty,
    /// The fields of each variant. A struct, a tuple and a closure have one. So do a sequence and a table,
    /// for their elements and keys, and a reference, for its target.
    pub parts: Vec<Vec<Rc<Info>>>,
    /// How the model holds it, with each reference as its target. None if it cannot.
    pub layout: Option<Type>,
    /// Its values are always single expressions of the model.
    pub is_data: bool,
    pub is_transparent: bool,
    /// It can change behind a `&`.
    pub has_cell: bool,
    /// It has a reference whose target can change, and which a copy of that therefore cannot stand for.
    pub has_live_reference: bool,
    /// It owns a raw pointer to something other than a node.
    pub has_aim: bool,
    /// If it is a raw pointer or an address, the type that it leads to.
    pub pointee: Option<Ty>,
    pub has_own_drop: bool,
    pub needs_drop: bool,
    /// Why there can be no value of it.
    pub fault: Option<Refusal>,
    size: u32,
}

impl Info {
    pub fn all_parts(&self) -> impl Iterator<Item = &Rc<Info>> {
        self.parts.iter().flatten()
    }

    /// The first that passes `test`, among this type and all that it owns or refers to.
    pub fn find(&self, test: &dyn Fn(&Info) -> bool) -> Option<&Info> {
        if test(self) { Some(self) } else { self.all_parts().find_map(|part| part.find(test)) }
    }

    /// The types that the pointers in it lead to.
    pub fn pointees(&self) -> Vec<Ty> {
        self.pointee.iter().cloned().chain(self.all_parts().flat_map(|part| part.pointees())).collect()
    }

    /// What it is held as, if that is its one field.
    pub fn only_field(&self) -> Option<&Info> {
        self.all_parts().next().filter(|_| self.is_transparent).map(|field| &**field)
    }

    /// Each part that has a place in its layout, and the step to there. One that is held as the whole is has none.
    pub fn steps(&self) -> Vec<(Option<Projection>, &Info)> {
        let parts = self.parts.iter().enumerate().flat_map(|(variant, fields)| {
            fields.iter().enumerate().map(move |(field, part)| (variant, field, &**part))
        });
        match &self.layout {
            _ if self.is_transparent || self.ty.head.is_reference() => {
                parts.map(|(.., part)| (None, part)).take(1).collect()
            }
            Some(Type::Seq(_) | Type::Map(..)) => {
                parts.map(|(.., part)| (Some(Projection::Index), part)).next_back().into_iter().collect()
            }
            Some(Type::Enum(_)) => parts
                .map(|(variant, field, part)| (Some(Projection::Payload { variant, field }), part))
                .collect(),
            Some(Type::Record(_)) => {
                parts.map(|(_, field, part)| (Some(Projection::Field(field)), part)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// A reference's target, an element, or the one field.
    pub fn inner(&self) -> &Info {
        self.all_parts().next().map_or(self, |part| part)
    }
}

impl Program<'_, '_> {
    pub fn info(&self, ty: &Ty) -> Rc<Info> {
        self.info_within(ty, &mut Vec::new())
    }

    /// `around` are the types whose parts are being worked out.
    fn info_within(&self, ty: &Ty, around: &mut Vec<Ty>) -> Rc<Info> {
        let own = around.iter().filter(|outer| !matches!(outer.head, Head::Adt(def) if def.is_library));
        if around.contains(ty) || own.count() > limits::TYPE_DEPTH || around.len() > 8 * limits::TYPE_DEPTH {
            let help = "link nodes through pointers, and keep other types shallow";
            let culprit = around.iter().rev().find_map(|ty| {
                if let Head::Adt(def) = ty.head { Some(def).filter(|it| !it.is_library) } else { None }
            });
            let fault = Refusal {
                culprit,
                ..Refusal::unsupported("a type that is recursive or nested this deep", help)
            };
            return Rc::new(Info { fault: Some(fault), ..self.describe(&Ty::error(), Vec::new()) });
        }
        self.infos.get(ty, || {
            around.push(ty.clone());
            let mut has_failed = false;
            let mut part = |ty: &Ty| {
                // One fault is enough, and a type that grows as it recurs has very many.
                let info =
                    self.info_within(&if has_failed { Ty::error() } else { self.concrete(ty) }, around);
                has_failed |= info.fault.is_some();
                info
            };
            let parts =
                self.part_types(ty).iter().map(|variant| variant.iter().map(&mut part).collect()).collect();
            around.pop();
            Rc::new(self.describe(ty, parts))
        })
    }

    fn part_types(&self, ty: &Ty) -> Vec<Vec<Ty>> {
        match ty.head {
            Head::Tuple => vec![ty.args.to_vec()],
            Head::Ref(_) | Head::Slice | Head::Array => vec![vec![ty.arg(0)]],
            Head::Adt(def) if self.defs.is(def, "Table") => vec![ty.args.to_vec()],
            Head::Adt(def) => (0..self.defs.adt(def).variants.len())
                .map(|variant| self.defs.field_types(ty, variant))
                .collect(),
            Head::Closure(owner, number) => {
                let body = self.body(owner);
                let captures = body.closures.get(&number).into_iter().flat_map(|closure| &closure.captures);
                vec![captures.map(|capture| body.types[capture.0].substitute(&ty.args[2..])).collect()]
            }
            _ => Vec::new(),
        }
    }

    fn describe(&self, ty: &Ty, parts: Vec<Vec<Rc<Info>>>) -> Info {
        let defs = self.defs;
        let adt = if let Head::Adt(def) = ty.head { Some(def) } else { None };
        let any = |test: fn(&Info) -> bool| parts.iter().flatten().any(|part| test(part));
        let is_pointer = ty.head.is_reference();
        let is_raw = matches!(ty.head, Head::RawPtr(_));
        let is_collection = matches!(ty.head, Head::Slice | Head::Array) || defs.is_type(ty, "Table");
        // The object's `Drop` runs when no call is left, and a node's is refused elsewhere.
        let is_state = |subject: &crate::subject::Subject| {
            [&subject.object, &subject.spec].into_iter().chain(&subject.nodes).any(|it| it.head == ty.head)
        };
        let drops = defs.drop_impl(ty).is_some();
        let has_own_drop =
            drops && adt.is_some_and(|def| def.is_library || self.subject.is_some_and(|it| !is_state(it)));
        let is_transparent = adt.is_some_and(|def| defs.adt(def).is_transparent);
        let is_record = adt.map_or(ty.head == Head::Tuple, |def| {
            !def.is_library || is_transparent || defs.has_flag(def, "data")
        });
        let mut info = Info {
            ty: ty.clone(),
            layout: None,
            is_data: match ty.head {
                Head::Bool
                | Head::Int(_)
                | Head::Str
                | Head::Abstract(..)
                | Head::Never
                | Head::Function(_)
                | Head::Constructor(..) => true,
                Head::Error | Head::Refused(_) => true,
                Head::RawPtr(_) => self.is_node(&ty.arg(0)),
                _ => is_collection || (is_record && !has_own_drop && !any(|part| !part.is_data)),
            },
            is_transparent,
            has_aim: (is_raw && !self.is_node(&ty.arg(0))) || (!is_pointer && any(|part| part.has_aim)),
            pointee: (is_raw || defs.is_type(ty, "Address")).then(|| ty.arg(0)),
            has_cell: !is_pointer
                && (any(|part| part.has_cell) || adt.is_some_and(|def| defs.has_flag(def, "cell"))),
            has_live_reference: ty.head == Head::Ref(Mutability::Mutable)
                || (is_pointer && any(|part| part.has_cell))
                || any(|part| part.has_live_reference),
            has_own_drop,
            needs_drop: has_own_drop || (!is_pointer && any(|part| part.needs_drop)),
            fault: parts.iter().flatten().find_map(|part| part.fault.clone()),
            size: parts.iter().flatten().fold(1, |size: u32, part| size.saturating_add(part.size)),
            parts,
        };
        if info.fault.is_none() && (info.size > limits::TYPE_SIZE || ty.head == Head::TooLarge) {
            info.fault = Some(Refusal {
                message: "this type is too large to verify".to_owned(),
                help: "split it up".to_owned(),
                culprit: None,
            });
        }
        if info.fault.is_none() {
            info.layout = self.lay_out(&info, &mut |part| part.layout.clone());
            info.fault = self.own_fault(&info, is_collection);
        }
        info
    }

    fn own_fault(&self, info: &Info, is_collection: bool) -> Option<Refusal> {
        let shown = |info: &Info| self.defs.show(&info.ty);
        let is_known = |part: &&Rc<Info>| {
            part.find(&|inner| matches!(inner.ty.head, Head::Error | Head::Refused(_))).is_none()
        };
        let element = info.all_parts().last().filter(|_| is_collection).filter(is_known)?;
        if element.needs_drop {
            let kind = if self.has_lock_guard(element) { "lock guard" } else { "guard" };
            let help = "keep each guard in a variable, a tuple, a struct or an `Option`";
            return Some(Refusal::unsupported(
                &format!("a {kind} inside a collection of `{}`", shown(element)),
                help,
            ));
        }
        if element.layout.is_none() {
            let help = "give each its own `let`, or loop over indices";
            return Some(Refusal::unsupported(&format!("a collection of `{}`", shown(element)), help));
        }
        let key =
            info.all_parts().next().filter(|_| self.defs.is_type(&info.ty, "Table")).filter(is_known)?;
        let help = "key it by integers, bools, strings, a type parameter, or tuples and structs of them";
        (key.has_live_reference || !key.layout.as_ref().is_some_and(Type::is_key))
            .then(|| Refusal::unsupported(&format!("a key of type `{}`", shown(key)), help))
    }

    pub fn has_lock_guard(&self, info: &Info) -> bool {
        info.needs_drop
            && (self.defs.is_type(&info.ty, "Held") || info.all_parts().any(|part| self.has_lock_guard(part)))
    }

    /// Whether a value of the type may take no memory, so that two allocations of it have one address.
    pub fn may_have_no_size(&self, info: &Info) -> bool {
        let has_own_size = |name: &&str| self.defs.is_type(&info.ty, name);
        match info.ty.head {
            Head::Abstract(..) | Head::Never => true,
            Head::Array if !matches!(info.ty.arg(1).head, Head::Const(1..)) => true,
            _ if ["Box", "Arc", "Address", "AnyLock", "Table", "Sequence"].iter().any(has_own_size) => false,
            _ if self.defs.is_type(&info.ty, "MaybeUninit") => {
                self.may_have_no_size(&self.info(&info.ty.arg(0)))
            }
            Head::Array | Head::Tuple | Head::Adt(_) => {
                info.parts.len() == 1 && info.all_parts().all(|part| self.may_have_no_size(part))
            }
            _ => false,
        }
    }
}
