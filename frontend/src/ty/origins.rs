//! References to an atomic that may be in any of several fields, as `&self.head` and `&node.next`.
//!
//! When two such references meet, both get a [`Head::Origins`] with the origins of each, and the
//! function is lowered again.

use super::{Head, Mismatch, OriginRoot, Ty, Types};

impl Types {
    /// The origins that a reference's second argument stands for, if it is known.
    pub fn origins(&self, argument: &Ty) -> Vec<Ty> {
        let resolved = self.resolve(argument);
        match resolved.head {
            Head::Origin(_) => vec![resolved],
            Head::Origins => resolved.args.to_vec(),
            _ => Vec::new(),
        }
    }

    /// Only these pointees will do: a part of anything else could be taken for a local.
    pub(super) fn is_atomic(&self, ty: &Ty) -> bool {
        let ty = self.resolve(ty);
        matches!(ty.head, Head::Atomic | Head::Link)
            || (ty.head == Head::CachePadded && self.is_atomic(&ty.arg(0)))
    }

    /// Gives each of two origin arguments the origins of both.
    pub(super) fn merge_origins(&mut self, a: &Ty, b: &Ty) -> Result<(), Mismatch> {
        let mut merged = self.origins(a);
        for origin in self.origins(b) {
            match merged.iter().find(|known| known.head == origin.head) {
                Some(known) => self.unify(&known.clone(), &origin)?,
                None => merged.push(origin),
            }
        }
        let key = |ty: &Ty| match &ty.head {
            Head::Origin(origin) if matches!(origin.root, OriginRoot::Object | OriginRoot::Node) => {
                Some((origin.root == OriginRoot::Node, origin.path.clone()))
            }
            _ => None,
        };
        merged.sort_by_key(key);
        let (Head::Var(a), Head::Var(b), Some(_)) = (&a.head, &b.head, merged.first().and_then(key)) else {
            return Err(Mismatch::Origins);
        };
        for site in [*a, *b] {
            self.rebind(site, Head::Origins.of(merged.clone()));
        }
        Ok(())
    }
}
