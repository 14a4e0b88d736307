//! Reads from a signature what a call borrows, and for how long.

use super::handles;
use crate::concrete::Program;
use crate::inline::{Loan, Passing};
use crate::names::{ItemKind, Names, Namespace, Res, ScopeId};
use crate::subject::Subject;
use crate::ty::{DefId, Head, Mutability, Ty};
use syn::visit::{self, Visit};
use vislin_model::Diagnostic;

/// The loan of `def`, a constructor or a marked method, whose `self` and result have these types.
pub fn of(
    program: &Program,
    subject: &Subject,
    def: DefId,
    receiver: Option<&Ty>,
    output: &Ty,
) -> Result<Loan, Diagnostic> {
    let (defs, item) = (program.defs, program.defs.item(def));
    let refuse = |message: &str, help| Err(Diagnostic::new(item.span, message, help));
    let made = handles::inside(program, output);
    let makes: Vec<usize> = made.iter().filter_map(|ty| subject.handle_of(ty)).collect();
    if makes.iter().enumerate().any(|(position, handle)| makes[..position].contains(handle)) {
        return refuse(
            "a result with two handles of one type is not supported",
            "give each a type of its own",
        );
    }
    let loan = Loan { output: (!makes.is_empty()).then(|| output.clone()), makes, ..Loan::default() };
    let Some(receiver) = receiver else { return Ok(loan) };

    let is_drop = defs
        .container(def)
        .and_then(|block| defs.implemented(block))
        .is_some_and(|it| defs.is(it.def, "Drop"));
    let (owner, passing) = match receiver.head {
        Head::Ref(Mutability::Shared) => (receiver.arg(0), Passing::Shared),
        Head::Ref(Mutability::Mutable) => {
            (receiver.arg(0), if is_drop { Passing::Dropping } else { Passing::Mutable })
        }
        _ => (receiver.clone(), Passing::Value),
    };
    let loan = Loan {
        handle: subject.handle_of(&owner),
        passing,
        lends_mutably: output.head == Head::Ref(Mutability::Mutable),
        is_tied: passing != Passing::Value && is_tied(program, subject, def, output),
        ..loan
    };
    match loan.handle {
        None if owner != subject.object || matches!(passing, Passing::Dropping | Passing::Value) => refuse(
            "this kind of `self` is not supported",
            "take `&self` or `&mut self`; what consumes the object needs no mark",
        ),
        Some(_) if !loan.makes.is_empty() => {
            refuse("a handle's method that returns a handle is not supported", "mark it `#[unverified]`")
        }
        _ if !loan.makes.is_empty() && output.mentions(&|head| head.is_reference()) => refuse(
            "a result with both a handle and a reference is not supported",
            "give the reference from a method of the handle",
        ),
        _ if !loan.makes.is_empty() && !loan.is_tied => refuse(
            "this handle may outlive its borrow of the object",
            "give it a lifetime, and write that as `'_`",
        ),
        _ if loan.lends_mutably && !(loan.is_tied && passing == Passing::Mutable) => refuse(
            "this `&mut` does not keep `self` borrowed by `&mut`",
            "take `&mut self`, and leave the lifetimes out",
        ),
        _ => Ok(loan),
    }
}

/// Whether each reference and handle in the result plainly has the lifetime of `self`. Types have lost their
/// lifetimes, so the syntax has to show as many of them as there are.
fn is_tied(program: &Program, subject: &Subject, def: DefId, output: &Ty) -> bool {
    fn count(subject: &Subject, ty: &Ty) -> usize {
        let own = ty.head.is_reference() || subject.handle_of(ty).is_some();
        usize::from(own) + ty.args.iter().map(|arg| count(subject, arg)).sum::<usize>()
    }
    let item = program.defs.item(def);
    let ItemKind::Fn(function) = item.kind else { return false };
    let own = function
        .sig
        .receiver()
        .and_then(|own| if let syn::Type::Reference(own) = &*own.ty { own.lifetime.as_ref() } else { None });
    let mut shown =
        Borrows { names: program.defs.user(), scope: item.scope, subject, own, count: 0, has_other: false };
    shown.visit_return_type(&function.sig.output);
    let hides_one = |part: &crate::concrete::Info| {
        matches!(part.ty.head, Head::Adt(def) if !def.is_library)
            && part.find(&|inner| inner.ty.head.is_reference()).is_some()
    };
    !shown.has_other
        && shown.count == count(subject, output)
        && program.info(&handles::erased(program, subject, output)).find(&hides_one).is_none()
}

struct Borrows<'b, 'a> {
    names: &'b Names<'a>,
    scope: ScopeId,
    subject: &'b Subject,
    own: Option<&'b syn::Lifetime>,
    count: usize,
    /// There is a lifetime that is not that of `self`.
    has_other: bool,
}

impl Visit<'_> for Borrows<'_, '_> {
    fn visit_lifetime(&mut self, lifetime: &syn::Lifetime) {
        self.has_other |= lifetime.ident != "_" && Some(lifetime) != self.own;
    }

    fn visit_type_reference(&mut self, reference: &syn::TypeReference) {
        self.count += 1;
        visit::visit_type_reference(self, reference);
    }

    /// An alias or an associated type may ignore its arguments, so nothing in those counts.
    fn visit_type_path(&mut self, ty: &syn::TypePath) {
        match self.names.resolve(self.scope, &ty.path, Namespace::Type).ok().filter(|_| ty.qself.is_none()) {
            Some(Res::External(_)) => {}
            Some(Res::Item(id, rest)) if rest.is_empty() => match self.names.item(id).kind {
                ItemKind::Struct(it) if self.subject.handles.iter().any(|handle| handle.def.item == id) => {
                    let scope = self.names.item(id).scope;
                    self.count +=
                        usize::from(it.fields.iter().any(|field| is_a_loan(self.names, scope, &field.ty)))
                }
                ItemKind::Struct(_) | ItemKind::Enum(_) => {}
                _ => return,
            },
            _ => return,
        }
        visit::visit_type_path(self, ty);
    }
}

/// Whether a field of this type keeps its struct from outliving a lifetime parameter. One in `fn(&'a T)` does not.
fn is_a_loan(names: &Names, scope: ScopeId, ty: &syn::Type) -> bool {
    match ty {
        syn::Type::Reference(it) => it.lifetime.as_ref().is_some_and(|lifetime| lifetime.ident != "static"),
        syn::Type::Path(syn::TypePath { qself: None, path }) => {
            let is_wrapper = |it: &str| ["std::marker::PhantomData", "std::option::Option"].contains(&it);
            let arguments = path.segments.last().map(|last| crate::defs::written_arguments(&last.arguments));
            matches!(names.resolve(scope, path, Namespace::Type), Ok(Res::External(it)) if is_wrapper(&it))
                && matches!(arguments.as_deref(), Some([syn::GenericArgument::Type(inner)]) if is_a_loan(names, scope, inner))
        }
        _ => false,
    }
}
