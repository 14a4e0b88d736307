//! Which types a clause can take for one another.

use super::Solver;
use crate::ty::{Head, Ty};

impl Solver<'_, '_> {
    /// Whether values of the two are held alike. It sees through references, cells, guards and wrappers, and
    /// takes one kind of collection, pointer or integer for another. What is unknown of either is inferred.
    pub fn are_alike(&mut self, a: &Ty, b: &Ty) -> bool {
        let (a, b) = (self.bare(a), self.bare(b));
        let compared = match (a.head, b.head) {
            _ if self.table.unify(&a, &b) => 0,
            (Head::Int(_), Head::Int(_)) => 0,
            (Head::Array | Head::Slice, Head::Array | Head::Slice) => 1,
            // A helper names the object's parameters in its own way. The inliner compares what they stand for.
            (Head::Param(..), Head::Abstract(..)) | (Head::Abstract(..), Head::Param(..)) => 0,
            (Head::Tuple | Head::Adt(_), _) if a.head == b.head && a.args.len() == b.args.len() => {
                a.args.len()
            }
            _ => return false,
        };
        (0..compared).all(|position| self.are_alike(&a.arg(position), &b.arg(position)))
    }

    fn bare(&self, ty: &Ty) -> Ty {
        let ty = self.table.shallow(ty);
        match ty.head {
            Head::Ref(_) => self.bare(&ty.arg(0)),
            Head::Adt(def) if self.defs.adt(def).is_transparent => {
                self.defs.field_types(&ty, 0).first().map_or_else(Ty::unit, |field| self.bare(field))
            }
            _ => ty,
        }
    }
}
