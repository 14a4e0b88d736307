//! Type inference by unification.
//!
//! A function is lowered several times over. Each pass starts from what the earlier ones found out,
//! so the last knows every type from its first line on. For that, a variable is named by the place
//! that makes it.

use super::{Adt, Head, Int, Ty};
use crate::limits;
use crate::names::ItemId;
use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::panic::Location;
use std::rc::Rc;
use vislin_model::Span;

/// Names one thing that lowering makes, and is the same in every pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site(usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SiteKey {
    /// The inlined call that it is in.
    pub call: Option<Site>,
    pub span: Span,
    /// The line of the front end that made it, if the span does not tell it from others.
    pub maker: Option<&'static Location<'static>>,
}

#[derive(Clone)]
enum Slot {
    Free,
    /// Some integer type, and this one if nothing says which.
    Integer(Int),
    Bound(Ty),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mismatch {
    Types,
    /// Rust would accept it, but two references point to different kinds of place.
    Origins,
    /// Rust may accept it, but they are two different closures, iterators or the like.
    Statics(&'static str),
}

#[derive(Default)]
pub struct Types {
    sites: FxHashMap<(SiteKey, usize), Site>,
    slots: Vec<Slot>,
    /// Whether this pass has found out anything new.
    pub progressed: bool,
    work: Cell<usize>,
    /// Kept from pass to pass, since a variable may be bound to a type before any code names it.
    pub adts: FxHashMap<ItemId, Rc<Adt>>,
}

impl Types {
    pub fn start_pass(&mut self) {
        self.progressed = false;
        self.work.set(0);
    }

    /// `ordinal` counts the earlier uses of `key` in this pass.
    pub fn site(&mut self, key: SiteKey, ordinal: usize) -> Site {
        *self.sites.entry((key, ordinal)).or_insert_with(|| {
            self.slots.push(Slot::Free);
            Site(self.slots.len() - 1)
        })
    }

    pub fn integer(&mut self, site: Site, fallback: Int) -> Ty {
        if let slot @ Slot::Free = &mut self.slots[site.0] {
            *slot = Slot::Integer(fallback);
        }
        Head::Var(site).into()
    }

    /// Gives each integer variable its fallback. False if there was none.
    pub fn apply_fallbacks(&mut self) -> bool {
        let mut any = false;
        for slot in &mut self.slots {
            if let Slot::Integer(fallback) = *slot {
                (*slot, any) = (Slot::Bound(fallback.into()), true);
            }
        }
        any
    }

    /// Types can grow exponentially. Past the limit each resolves to `Error`, which ends every walk.
    pub fn is_exhausted(&self) -> bool {
        self.work.get() > limits::TYPE_WORK
    }

    /// `ty` with its head as far as it is known.
    pub fn resolve(&self, ty: &Ty) -> Ty {
        self.work.set(self.work.get() + 1);
        match ty.head {
            _ if self.is_exhausted() => Head::Error.into(),
            Head::Var(site) if let Slot::Bound(bound) = &self.slots[site.0] => self.resolve(bound),
            _ => ty.clone(),
        }
    }

    pub fn head(&self, ty: &Ty) -> Head {
        self.resolve(ty).head
    }

    pub fn is_integer(&self, ty: &Ty) -> bool {
        match self.head(ty) {
            Head::Var(site) => matches!(self.slots[site.0], Slot::Integer(_)),
            head => matches!(head, Head::Int(_)),
        }
    }

    pub fn is_unknown(&self, ty: &Ty) -> bool {
        matches!(self.head(ty), Head::Var(_)) && !self.is_integer(ty)
    }

    pub fn unify(&mut self, a: &Ty, b: &Ty) -> Result<(), Mismatch> {
        let (a, b) = (self.resolve(a), self.resolve(b));
        match (&a.head, &b.head) {
            (Head::Error | Head::Never, _) | (_, Head::Error | Head::Never) => Ok(()),
            (Head::Var(x), Head::Var(y)) if x == y => Ok(()),
            (Head::Var(site), _) if self.is_unknown(&a) => self.bind(*site, b),
            (_, Head::Var(site)) if self.is_unknown(&b) => self.bind(*site, a),
            (Head::Var(site), _) if self.is_integer(&b) => self.bind(*site, b),
            (_, Head::Var(site)) if self.is_integer(&a) => self.bind(*site, a),
            (Head::Ref, Head::Ref) => {
                self.unify(&a.arg(0), &b.arg(0))?;
                match self.unify(&a.arg(1), &b.arg(1)) {
                    Err(Mismatch::Origins) if self.is_atomic(&a.arg(0)) => {
                        self.merge_origins(&a.arg(1), &b.arg(1))
                    }
                    other => other,
                }
            }
            (x, y) if x == y && a.args.len() == b.args.len() => {
                a.args.iter().zip(b.args.iter()).try_for_each(|(a, b)| self.unify(a, b))
            }
            (Head::Origin(_) | Head::Origins, Head::Origin(_) | Head::Origins) => Err(Mismatch::Origins),
            (Head::Static(_, kind), Head::Static(..)) => Err(Mismatch::Statics(kind)),
            _ => Err(Mismatch::Types),
        }
    }

    fn bind(&mut self, site: Site, ty: Ty) -> Result<(), Mismatch> {
        if self.mentions(&ty, &|head| *head == Head::Var(site)) {
            return Err(Mismatch::Types);
        }
        self.rebind(site, ty);
        Ok(())
    }

    pub(super) fn rebind(&mut self, site: Site, ty: Ty) {
        self.slots[site.0] = Slot::Bound(ty);
        self.progressed = true;
    }

    /// Whether `ty` or any of its arguments, however deep, passes `test`.
    pub fn mentions(&self, ty: &Ty, test: &impl Fn(&Head) -> bool) -> bool {
        let ty = self.resolve(ty);
        test(&ty.head) || ty.args.iter().any(|arg| self.mentions(arg, test))
    }

    /// Whether values of the two types are held alike, and so can be compared. Unlike
    /// [`Self::unify`] it sees through wrappers, cells and plain references, and takes one kind of
    /// collection for another.
    pub fn alike(&mut self, a: &Ty, b: &Ty) -> bool {
        let (a, b) = (self.resolve(a), self.resolve(b));
        if self.is_unknown(&a) || self.is_unknown(&b) {
            return self.unify(&a, &b).is_ok();
        }
        let compared = match (&a.head, &b.head) {
            _ if a.head == b.head && self.is_see_through(&a) && self.is_see_through(&b) => 1,
            _ if self.is_see_through(&a) => return self.alike(&a.arg(0), &b),
            _ if self.is_see_through(&b) => return self.alike(&a, &b.arg(0)),
            (Head::Str | Head::String, Head::Str | Head::String) => 0,
            (Head::Link | Head::Shared, Head::Link | Head::Shared) | (Head::Set(_), Head::Set(_)) => 1,
            (x, y) if x.is_sequence() && y.is_sequence() => 1,
            (Head::Map(_), Head::Map(_)) => 2,
            (x @ (Head::Tuple | Head::Option | Head::Result), y)
                if x == y && a.args.len() == b.args.len() =>
            {
                a.args.len()
            }
            _ => return self.unify(&a, &b).is_ok(),
        };
        (0..compared).all(|position| self.alike(&a.arg(position), &b.arg(position)))
    }

    /// Whether it is held exactly as its first argument is.
    pub(super) fn is_see_through(&self, ty: &Ty) -> bool {
        ty.head.is_wrapper()
            || matches!(ty.head, Head::Atomic | Head::Lock(_) | Head::RawPtr)
            || self.is_plain_reference(ty)
    }
}
