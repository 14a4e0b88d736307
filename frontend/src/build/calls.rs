//! Calls of functions and of closures.

use super::Builder;
use super::scopes::Kind;
use crate::mir::{Callee, LocalId, Rvalue, StmtKind};
use crate::ty::{DefId, Head, Mutability, Ty};
use crate::typed::{Expr, ExprKind};
use vislin_model::Span;

/// How a call takes the closure: as `Fn`, `FnMut` or `FnOnce` does.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Calling {
    Shared,
    Mutable,
    Once,
}

impl Builder<'_, '_> {
    pub(super) fn library_call(&mut self, path: &str, generics: Vec<Ty>, args: Vec<LocalId>) -> Rvalue {
        let callee = Callee::Item(self.intern(Head::Function(self.defs.lang(path)).of(generics)));
        Rvalue::Call { callee, args, in_clause: self.in_clause }
    }

    /// Notes the item that a type names, if it is a function or a constant.
    pub(super) fn mention(&mut self, ty: &Ty) {
        if let Head::Function(def @ DefId { is_library: false, .. }) = ty.head {
            self.mentions.push(def);
        }
    }

    pub(super) fn call(&mut self, into: LocalId, callee: &Expr, args: &[Expr], span: Span) {
        let ty = self.ty(callee.ty);
        self.mention(&ty);
        let callee = match callee.kind {
            ExprKind::Item => Callee::Item(callee.ty),
            _ => Callee::Pointer(self.callee_pointer(callee, args)),
        };
        let args = args.iter().map(|arg| self.operand(arg)).collect();
        self.emit(StmtKind::Set(into, Rvalue::Call { callee, args, in_clause: self.in_clause }), span);
    }

    /// A closure that is called once is moved to an operand, and so what is left of it is dropped right after the call.
    fn callee_pointer(&mut self, callee: &Expr, args: &[Expr]) -> LocalId {
        let (ty, inputs) = (self.ty(callee.ty), Head::Tuple.of(args.iter().map(|arg| self.ty(arg.ty))));
        let calling = match ty.head {
            Head::Closure(_, number) if let Some((_, calling)) = self.closures.get(&number) => *calling,
            // The closure is written in the callee, so only building that tells how it is called.
            Head::Closure(_, number) => {
                let mut place = self.place(callee, Mutability::Mutable);
                if matches!(self.closures.get(&number), Some((_, Calling::Once))) {
                    let moved = self.read(place, callee.span);
                    place = self.hold(Kind::Operands, ty, moved, callee.span).into();
                }
                return self.pointer_to(&place, Mutability::Mutable, Kind::Operands, callee.span);
            }
            _ if self.has_trait("std::ops::Fn", vec![ty.clone(), inputs.clone()]) => Calling::Shared,
            _ if self.has_trait("std::ops::FnMut", vec![ty.clone(), inputs]) => Calling::Mutable,
            _ => Calling::Once,
        };
        let (place, mutability) = match calling {
            Calling::Shared => (self.place(callee, Mutability::Shared), Mutability::Shared),
            Calling::Mutable => (self.place(callee, Mutability::Mutable), Mutability::Mutable),
            Calling::Once => (self.operand(callee).into(), Mutability::Mutable),
        };
        self.pointer_to(&place, mutability, Kind::Operands, callee.span)
    }
}
