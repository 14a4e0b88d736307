//! Finds the handles of an object: the other structs with marked methods that it has, or that its functions return.

use super::header::{Header, marked_methods, spec_functions};
use super::state::{check_fields, check_plain};
use crate::concrete::{Info, Program, Refusal};
use crate::names::{Annotation, ItemId, ItemKind, Names};
use crate::solve::Solver;
use crate::subject::{Handle, HandleKind, Subject};
use crate::ty::{DefId, Head, Mutability, Ty};
use std::cell::Cell;
use vislin_model::Diagnostic;

/// Whether `ty` is a struct that is no object, and has marked methods.
fn is_handle(names: &Names, ty: &Ty) -> Option<DefId> {
    let Head::Adt(def @ DefId { is_library: false, item }) = ty.head else { return None };
    let has_marks = marked_methods(names, item).is_ok_and(|methods| !methods.is_empty());
    (matches!(names.item(item).kind, ItemKind::Struct(_)) && has_marks && !names.is_object(item))
        .then_some(def)
}

/// Whether a result may have handles in its arguments.
fn is_wrapper(program: &Program, ty: &Ty) -> bool {
    ty.head == Head::Tuple || ["Option", "Result"].iter().any(|name| program.defs.is_type(ty, name))
}

/// The handles in a result of this type.
pub fn inside(program: &Program, ty: &Ty) -> Vec<Ty> {
    match is_handle(program.defs.user(), ty) {
        Some(_) => vec![ty.clone()],
        None if is_wrapper(program, ty) => ty.args.iter().flat_map(|arg| inside(program, arg)).collect(),
        None => Vec::new(),
    }
}

/// A result as the specification has it: with `()` for each handle, and for a tuple of nothing else.
pub fn erased(program: &Program, subject: &Subject, ty: &Ty) -> Ty {
    let is_handle = |ty: &Ty| subject.handle_of(ty).is_some();
    match () {
        () if is_handle(ty) || ty.head == Head::Tuple && ty.args.iter().all(is_handle) => Ty::unit(),
        () if is_wrapper(program, ty) => ty.map_args(|arg| erased(program, subject, arg)),
        () => ty.clone(),
    }
}

/// The generic arguments with which a function returns handles that have `object` in an `Arc`.
pub fn arguments_of_maker(program: &Program, def: DefId, object: &Ty) -> Option<Vec<Ty>> {
    let (defs, mut solver) = (program.defs, Solver::new(program.defs));
    let args = solver.fresh_args(def);
    let first = inside(program, &defs.signature(def).output.substitute(&args)).into_iter().next()?;
    let arc = defs.lang_type("std::sync::Arc", [object.clone()]);
    let link = defs
        .field_types(&first, 0)
        .into_iter()
        .find(|field| field.head == arc.head && field.arg(0).head == object.head)?;
    solver.table.unify(&link, &arc).then_some(())?;
    let args: Vec<Ty> = args.iter().map(|arg| solver.table.resolve(arg)).collect();
    args.iter().all(|arg| !arg.mentions(&|head| matches!(head, Head::Var(_)))).then_some(args)
}

/// The functions with no `self` that return such handles, and that the specification has too.
pub fn makers(program: &Program, object: &Ty, spec: ItemId) -> Vec<ItemId> {
    let (names, specified) =
        (program.defs.user(), spec_functions(program.defs.user(), spec).unwrap_or_default());
    let is_specified = |name: &str| specified.iter().any(|&id| names.item(id).name == name);
    let functions = names.items().filter(|(_, item)| {
        matches!(item.kind, ItemKind::Fn(function) if function.sig.receiver().is_none())
            && is_specified(&item.name)
    });
    functions
        .map(|(id, _)| id)
        .filter(|&id| arguments_of_maker(program, DefId::user(id), object).is_some())
        .collect()
}

pub fn find(
    program: &Program,
    object: &Ty,
    header: &Header,
    spec: ItemId,
) -> Result<Vec<Handle>, Diagnostic> {
    let defs = program.defs;
    let parts = defs.field_types(object, 0).into_iter().enumerate();
    let mut found: Vec<(Ty, HandleKind)> = parts.map(|(field, ty)| (ty, HandleKind::Part(field))).collect();
    let mut add = |def: DefId, args: &[Ty], kind| {
        let output = defs.signature(def).output.substitute(args);
        found.extend(inside(program, &program.concrete(&output)).into_iter().map(|ty| (ty, kind)));
    };
    for def in makers(program, object, spec).into_iter().map(DefId::user) {
        add(def, &arguments_of_maker(program, def, object).unwrap_or_default(), HandleKind::Shared);
    }
    for def in header.methods.iter().map(|method| DefId::user(method.function)) {
        let kind = if takes_exclusive_self(program, def) { HandleKind::Borrowed } else { HandleKind::Guard };
        super::generics::arguments(program, def, object).iter().for_each(|args| add(def, args, kind));
    }

    let mut handles: Vec<Handle> = Vec::new();
    for (ty, kind) in found {
        let Some(def) = is_handle(defs.user(), &ty) else { continue };
        let (item, ty) = (defs.item(def), defs.accept(&program.concrete(&ty)));
        let has_invariants =
            defs.user().annotations(item.scope, item.attrs).any(|(kind, _)| kind == Annotation::Invariant);
        match handles.iter().find(|known| known.def == def) {
            None => handles.push(Handle { def, ty, kind, has_invariants }),
            Some(known) if known.ty == ty && known.kind == kind => {}
            Some(_) => {
                let message = format!("a `{}` is made in more than one way", item.name);
                return Err(Diagnostic::new(
                    item.span,
                    message,
                    "give each kind of handle a type of its own",
                ));
            }
        }
    }
    Ok(handles)
}

pub fn takes_exclusive_self(program: &Program, method: DefId) -> bool {
    program
        .defs
        .signature(method)
        .inputs
        .first()
        .is_some_and(|own| own.head == Head::Ref(Mutability::Mutable))
}

/// Reports each field that a handle may not have.
pub fn check(program: &Program, subject: &Subject) {
    let (defs, arc) = (program.defs, program.shared_arc());
    let count = |info: &Info, ty: &Ty| {
        let count = Cell::new(0);
        info.find(&|part| count.replace(count.get() + usize::from(part.ty == *ty)) == usize::MAX);
        count.get()
    };
    let object = program.info(&subject.object);
    let parts = subject.handles.iter().filter(|handle| matches!(handle.kind, HandleKind::Part(_))).count();
    for handle in &subject.handles {
        let (info, has_arc) =
            (program.info(&handle.ty), matches!(handle.kind, HandleKind::Shared | HandleKind::Part(_)));
        check_fields(program, &handle.ty, |field| match field.is_link() {
            true if has_arc && Some(&field.ty) == arc.as_ref() && defs.is_type(&field.ty, "Arc") => Ok(()),
            true if !has_arc && !field.has_cell && !field.needs_drop => Ok(()),
            true => {
                let help = "keep plain data in it, and references to the object or one `Arc` that all its handles share";
                Err(Refusal::unsupported(&format!("`{}` in a handle", defs.show(&field.ty)), help))
            }
            false => check_plain(program, field, "a handle"),
        });
        let has_one_arc = info.all_parts().filter(|part| part.is_link()).count() == 1
            && arc.as_ref().is_some_and(|arc| count(&object, arc) == parts)
            && count(&object, &handle.ty) <= 1;
        if has_arc && !has_one_arc {
            let message = format!("`{}` does not share the object through one `Arc`", defs.name(handle.def));
            let help = "give each handle one field with the same `Arc`, and keep that nowhere else";
            defs.report_user(Diagnostic::new(defs.item(handle.def).span, message, help));
        }
    }
}
