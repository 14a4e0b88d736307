//! The types of the object, of its specification and of its nodes, and what each may hold.

use super::header::{Header, spec_functions};
use crate::concrete::{Info, Program, Refusal};
use crate::defs::Defs;
use crate::names::{ItemId, ItemKind};
use crate::subject::Subject;
use crate::ty::{DefId, Head, Mutability, Ty};
use vislin_model::{Diagnostic, Level, NodeType, Projection, Root, Shape, Type};

/// The three types as the model holds them.
pub struct Layouts {
    pub state: Type,
    pub spec_state: Type,
    pub node: Option<NodeType>,
}

/// The three types, and the specification's struct.
pub fn subject(defs: &Defs, object: DefId, header: &Header) -> Result<(Subject, ItemId), Diagnostic> {
    let count = defs.generics(object).params.len();
    let args: Vec<Ty> = (0..count).map(|position| Head::Abstract(object, position).into()).collect();
    let own = defs.accept(&Head::Adt(object).with(&args));
    defs.check_const_parameters(object);

    // What a type is like depends on the subject, so this program's answers are not kept.
    let program = Program::new(defs, None);
    let (spec, spec_item) = specification(defs, object, &header.spec)?;
    let address = program.info(&own).find(&|part| defs.is_type(&part.ty, "Address")).map(|it| it.ty.arg(0));
    let subject = Subject {
        object: own,
        spec: program.concrete(&spec.substitute(&args)),
        node: address,
        methods: header.methods.iter().map(|method| DefId::user(method.function)).collect(),
        assume_sc: header.assume_sc,
        tracks_writers: header.methods.iter().any(|method| method.level == Level::MonotonicReads),
    };
    Ok((subject, spec_item))
}

fn specification(defs: &Defs, object: DefId, path: &syn::TypePath) -> Result<(Ty, ItemId), Diagnostic> {
    let mut is_incomplete = false;
    let mut missing = || {
        is_incomplete = true;
        Ty::error()
    };
    let ty = defs.inferring_reader(defs.site(object), &mut missing).ty(&path.clone().into());
    let refuse = |message: &str, help| Err(Diagnostic::new(defs.user().span(path), message, help));
    match ty.head {
        Head::Refused(reason) => Err(defs.refusal(reason)),
        Head::Adt(spec) if !spec.is_library && spec_functions(defs.user(), spec.item).is_none() => refuse(
            &format!("`{}` has no `#[spec]` impl", defs.name(spec)),
            "put `#[spec]` on the impl that has its methods",
        ),
        _ if is_incomplete => refuse("the specification lacks its generic arguments", "write `spec = S<T>`"),
        Head::Adt(spec) if !spec.is_library && spec != object && !defs.adt(spec).is_enum => {
            Ok((defs.accept(&ty), spec.item))
        }
        _ => refuse("the specification must be another struct of this crate", "declare one"),
    }
}

/// Reports each field that its struct may not have. The layouts are missing only after an error.
pub fn check(program: &Program, subject: &Subject) -> Option<Layouts> {
    check_fields(program, &subject.spec, |field| check_plain(program, field, "a specification's state"));
    check_fields(program, &subject.object, |field| check_shared(program, subject, field));
    let node = subject.node.as_ref().map(|node| node_layout(program, subject, node));
    let layout = |ty| program.info(ty).layout.clone();
    Some(Layouts {
        state: layout(&subject.object)?,
        spec_state: layout(&subject.spec)?,
        node: node.map_or(Some(None), |node| node.map(Some))?,
    })
}

fn check_fields(program: &Program, ty: &Ty, mut check: impl FnMut(&Info) -> Result<(), Refusal>) {
    let (defs, info) = (program.defs, program.info(ty));
    let Head::Adt(def) = ty.head else { return };
    let ItemKind::Struct(definition) = defs.item(def).kind else { return };
    let before = defs.error_count();
    for (written, field) in definition.fields.iter().zip(info.all_parts()) {
        if let Err(refusal) = check(field) {
            program.report(defs.user().span(&written.ty), &refusal);
        }
    }
    if let Some(fault) = info.fault.as_ref().filter(|_| defs.error_count() == before) {
        program.report(defs.item(def).span, fault);
    }
}

/// The first type that passes `test`, among `info` and the types in it that a user can see.
fn find_visible<'i>(info: &'i Info, test: &dyn Fn(&Info) -> bool) -> Option<&'i Info> {
    /// The library's own fields are not among them, but the arguments of its types are.
    fn arguments<'i>(outer: &Ty, info: &'i Info) -> Vec<&'i Info> {
        let each = info
            .all_parts()
            .map(|part| if outer.args.contains(&part.ty) { vec![&**part] } else { arguments(outer, part) });
        each.flatten().collect()
    }
    let inside = match info.ty.head {
        _ if test(info) => return Some(info),
        Head::Adt(def) if def.is_library => arguments(&info.ty, info),
        _ => info.all_parts().map(|part| &**part).collect(),
    };
    inside.into_iter().find_map(|part| find_visible(part, test))
}

fn is_plain(defs: &Defs, ty: &Ty) -> bool {
    match ty.head {
        Head::Adt(def) => !def.is_library || defs.has_flag(def, "plain"),
        Head::Bool
        | Head::Int(_)
        | Head::Str
        | Head::Abstract(..)
        | Head::Tuple
        | Head::Slice
        | Head::Array => true,
        Head::Ref(mutability) => mutability == Mutability::Shared,
        // These have been reported.
        head => matches!(head, Head::Error | Head::Refused(_)),
    }
}

/// Refuses all but data that two threads, or the code and its specification, can hand each other.
pub fn check_plain(program: &Program, info: &Info, place: &str) -> Result<(), Refusal> {
    info.fault.clone().map_or(Ok(()), Err)?;
    let Some(found) = find_visible(info, &|part| !is_plain(program.defs, &part.ty)) else { return Ok(()) };
    let help = "use plain data: integers, bools, type parameters, collections, and structs and enums of them";
    Err(Refusal::unsupported(&format!("`{}` in {place}", program.defs.show(&found.ty)), help))
}

fn check_shared(program: &Program, subject: &Subject, info: &Info) -> Result<(), Refusal> {
    let defs = program.defs;
    info.fault.clone().map_or(Ok(()), Err)?;
    let is_foreign = |part: &Info| match part.ty.head {
        Head::Ref(_) => part.has_live_reference,
        Head::Adt(def) if defs.has_flag(def, "shared") => false,
        _ => !is_plain(defs, &part.ty),
    };
    if let Some(found) = find_visible(info, &is_foreign) {
        let help = "own the data, and keep each pointer in a `crossbeam_epoch::Atomic`";
        return Err(Refusal::unsupported(&format!("`{}` in shared state", defs.show(&found.ty)), help));
    }
    let is_lock = |part: &Info| defs.is_type(&part.ty, "Lock");
    let holds_lock =
        |lock: &Info| std::iter::successors(Some(lock), |it| it.only_field()).skip(1).any(is_lock);
    if info.find(&|part| is_lock(part) && holds_lock(part)).is_some() {
        return Err(Refusal::unsupported("a lock directly inside another", "put the inner one in a struct"));
    }
    let is_stranger =
        |part: &Info| defs.is_type(&part.ty, "Address") && subject.node.as_ref() != Some(&part.ty.arg(0));
    info.find(&is_stranger).map_or(Ok(()), |address| Err(program.second_node(&address.ty.arg(0))))
}

fn node_layout(program: &Program, subject: &Subject, node: &Ty) -> Option<NodeType> {
    let defs = program.defs;
    let is_struct = matches!(node.head, Head::Adt(def) if !def.is_library && !defs.adt(def).is_enum);
    if !is_struct || node.head == subject.object.head {
        let refusal = Refusal::unsupported(
            &format!("`{}` as the type of a node", defs.show(node)),
            "wrap it in a struct of its own",
        );
        let has_address = |field: &Info| field.find(&|part| defs.is_type(&part.ty, "Address")).is_some();
        let is_reported = matches!(node.head, Head::Error | Head::Refused(_));
        check_fields(program, &subject.object, |field| {
            if has_address(field) && !is_reported { Err(refusal.clone()) } else { Ok(()) }
        });
        return None;
    }
    let mut has_link = false;
    check_fields(program, node, |field| {
        match check_shared(program, subject, field).map(|()| &field.layout)? {
            Some(Type::Ptr) if !std::mem::replace(&mut has_link, true) => Ok(()),
            Some(layout) if layout.contains(&|part| *part == Type::Ptr) => Err(Refusal::unsupported(
                "a second link in a node, or one inside another type,",
                "give a node one field of type `Atomic<Node>`",
            )),
            _ => Ok(()),
        }
    });
    let fields = program.info(node).layout.clone()?;
    Some(NodeType {
        link: fields.fields().iter().position(|field| field.ty == Type::Ptr),
        fields,
        owned: Vec::new(),
    })
}

/// The atomics and locks of the object and of its nodes.
pub fn cells(program: &Program, subject: &Subject) -> Vec<Shape> {
    let mut found = Vec::new();
    for (root, ty) in [(Root::Object, Some(&subject.object)), (Root::Node, subject.node.as_ref())] {
        ty.into_iter().for_each(|ty| {
            find_cells(program.defs, &program.info(ty), Shape { root, path: Vec::new() }, &mut found)
        });
    }
    found
}

fn find_cells(defs: &Defs, info: &Info, shape: Shape, found: &mut Vec<Shape>) {
    if matches!(info.ty.head, Head::Adt(def) if defs.has_flag(def, "cell")) {
        return found.push(shape);
    }
    for (step, part) in info.steps().into_iter().filter(|(_, part)| part.has_cell) {
        let path: Vec<Projection> = shape.path.iter().copied().chain(step).collect();
        find_cells(defs, part, Shape { root: shape.root, path }, found);
    }
}
