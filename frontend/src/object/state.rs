//! The types of the object, of its specification and of its nodes, and what each may hold.

use super::handles;
use super::header::{Header, marked_methods, spec_functions};
use crate::concrete::{Info, Nodes, Program, Refusal};
use crate::defs::{Base, Defs};
use crate::limits;
use crate::names::{ItemId, ItemKind, Namespace};
use crate::solve::Solver;
use crate::subject::{Habits, Subject};
use crate::ty::{DefId, Head, Mutability, Predicate, TraitRef, Ty};
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;
use vislin_model::{Diagnostic, Level, NodeType, Type};

/// The three types as the model holds them.
pub struct Layouts {
    pub state: Type,
    pub spec_state: Type,
    pub node: Option<NodeType>,
}

/// The three types, and the specification's struct. It adds the methods of handles to `header`.
pub fn subject(
    defs: &Defs,
    object: DefId,
    header: &mut Header,
    habits: Habits,
) -> Result<(Subject, ItemId), Diagnostic> {
    let generic =
        header.instance.as_ref().and_then(|path| generic_alias(defs, object, path)).unwrap_or(object);
    let count = defs.generics(generic).params.len();
    let open: Vec<Ty> = (0..count).map(|position| Head::Abstract(generic, position).into()).collect();
    let args = match &header.instance {
        Some(path) => instance(defs, object, generic, path)?.substitute(&open).args.to_vec(),
        None => open.clone(),
    };
    let own = defs.accept(&Head::Adt(object).with(&args));
    defs.check_const_parameters(generic);

    // What a type is like depends on the subject, so this program's answers are not kept.
    let program = Program::new(defs, None);
    let (spec, spec_item) = specification(defs, object, generic, &header.spec)?;
    let (nodes, is_raw) = find_nodes(&program, &own);
    let handles = handles::find(&program, &own, header, spec_item)?;
    let has_exclusive_methods =
        header.methods.iter().any(|it| handles::takes_exclusive_self(&program, DefId::user(it.function)));
    for handle in &handles {
        header.methods.extend(marked_methods(defs.user(), handle.def.item)?);
    }
    let subject = Subject {
        object: own,
        spec: program.concrete(&spec.substitute(if generic == object { &args } else { &open })),
        handles,
        has_exclusive_methods,
        assume_no_wrap: header.assume_no_wrap,
        makes_defaults: habits.makes_defaults,
        nodes,
        has_plain_nodes: is_raw || habits.exposes_nodes,
        has_tags: habits.sets_tags,
        bounds: bounds(defs, object, &args),
        methods: header.methods.iter().map(|method| DefId::user(method.function)).collect(),
        tracks_writers: header.methods.iter().any(|method| method.level == Some(Level::MonotonicReads)),
    };
    Ok((subject, spec_item))
}

/// The types that the object's pointers lead to, and whether any of those is a raw pointer.
fn find_nodes(program: &Program, object: &Ty) -> (Vec<Ty>, bool) {
    let (mut reached, mut is_raw, mut next) = (vec![object.clone()], false, 0);
    let mut nodes: Vec<Ty> = Vec::new();
    while let Some(info) = reached.get(next).filter(|_| next <= limits::TYPE_DEPTH).map(|ty| program.info(ty))
    {
        is_raw |= info.find(&|part| matches!(part.ty.head, Head::RawPtr(_))).is_some();
        for ty in info.pointees() {
            if !nodes.contains(&ty) {
                nodes.push(ty.clone());
                reached.push(ty);
            }
        }
        next += 1;
    }
    // Reachability speaks of the first, so that should be one with a link.
    nodes.sort_by_key(|node| !program.info(node).pointees().contains(node));
    (nodes, is_raw)
}

/// What the object and its impls require of `args`, its own parameters.
fn bounds(defs: &Defs, object: DefId, args: &[Ty]) -> Vec<TraitRef> {
    let blocks = defs.user().impls_of(object.item).iter().map(|&block| DefId::user(block));
    let own = Head::Adt(object).with(args);
    let owners = blocks
        .filter_map(|block| Some((block, Solver::new(defs).arguments_for(block, &own)?)))
        .chain([(object, args.to_vec())]);
    let bounds = owners.flat_map(|(owner, args)| {
        defs.predicates(owner).iter().map(|it| it.substitute(&args)).collect::<Vec<_>>()
    });
    let holds = |bound| if let Predicate::Holds(holds) = bound { Some(holds) } else { None };
    defs.with_supertraits(bounds.collect()).into_iter().filter_map(holds).collect()
}

/// The alias that `of = ..` names, if it has parameters. The annotation then speaks of those, and not of the struct's.
fn generic_alias(defs: &Defs, object: DefId, path: &syn::TypePath) -> Option<DefId> {
    let Base::Def(def) = defs.resolve(defs.site(object), &path.path, Namespace::Type).ok()?.base else {
        return None;
    };
    let is_beside_it =
        defs.user().module_of(defs.item(def).scope) == defs.user().module_of(defs.item(object).scope);
    (!def.is_library
        && is_beside_it
        && matches!(defs.item(def).kind, ItemKind::Alias(..))
        && !defs.generics(def).params.is_empty())
    .then_some(def)
}

/// What `of = ..` names. Each of the struct's parameters either stays as it is, or is given a type with none in it.
fn instance(defs: &Defs, object: DefId, generic: DefId, path: &syn::TypePath) -> Result<Ty, Diagnostic> {
    let mut missing = Ty::error;
    let ty = defs.inferring_reader(defs.site(generic), &mut missing).ty(&path.clone().into());
    let is_open = |head| matches!(head, Head::Param(..) | Head::Error | Head::Const(_));
    let own = if generic == object { defs.self_type(object) } else { defs.aliased(generic) };
    let is_fit = |(arg, param): (&Ty, &Ty)| {
        (arg == param && !matches!(arg.head, Head::Const(_))) || !arg.mentions(&is_open)
    };
    match ty.head {
        Head::Refused(reason) => Err(defs.refusal(reason)),
        Head::Adt(def) if def == object && ty.args.iter().zip(own.args.iter()).all(is_fit) => Ok(ty),
        _ => {
            let message = format!(
                "`of` must name `{}` with each of its parameters kept, or given a type",
                defs.name(object)
            );
            Err(Diagnostic::new(defs.user().span(path), message, "leave it out to verify every instance"))
        }
    }
}

fn specification(
    defs: &Defs,
    object: DefId,
    generic: DefId,
    path: &syn::TypePath,
) -> Result<(Ty, ItemId), Diagnostic> {
    let mut is_incomplete = false;
    let mut missing = || {
        is_incomplete = true;
        Ty::error()
    };
    let ty = defs.inferring_reader(defs.site(generic), &mut missing).ty(&path.clone().into());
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
    check_fields(program, &subject.object, |field| check_shared(program, field));
    subject.nodes.iter().for_each(|node| check_node(program, subject, node));
    let before = program.defs.error_count();
    handles::check(program, subject);
    if program.defs.error_count() > before {
        return None;
    }
    let node = |nodes: Rc<Nodes>| NodeType {
        fields: nodes.layout.clone(),
        link: nodes.link(),
        owned: program.regions().owned,
    };
    let layout = |ty| program.info(ty).layout.clone();
    Some(Layouts {
        state: program.state()?.ty,
        spec_state: layout(&subject.spec)?,
        node: if subject.nodes.is_empty() { None } else { Some(node(program.nodes()?)) },
    })
}

pub fn check_fields(program: &Program, ty: &Ty, mut check: impl FnMut(&Info) -> Result<(), Refusal>) {
    let (defs, info) = (program.defs, program.info(ty));
    let Head::Adt(def) = ty.head else { return };
    let (ItemKind::Struct(definition), false) = (defs.item(def).kind, def.is_library) else { return };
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

/// A `Drop` would run where no verified code is.
fn check_data(program: &Program, info: &Info, place: &str) -> Result<(), Refusal> {
    info.fault.clone().map_or(Ok(()), Err)?;
    // The model would give it a value.
    if info.find(&|part| matches!(part.ty.head, Head::Adt(_)) && part.parts.is_empty()).is_some() {
        return Err(Refusal::unsupported(&format!("an enum with no variants in {place}"), "use `()`"));
    }
    let has_drop = |part: &Info| matches!(part.ty.head, Head::Adt(def) if !def.is_library && program.defs.drop_impl(&part.ty).is_some());
    let Some(found) = info.find(&has_drop) else { return Ok(()) };
    let construct = format!("`{}`, which has a `Drop`, in {place}", program.defs.show(&found.ty));
    Err(Refusal::unsupported(&construct, "keep it in a variable, or do this work in the object's own `Drop`"))
}

/// Refuses all but data that two threads, or the code and its specification, can hand each other.
pub fn check_plain(program: &Program, info: &Info, place: &str) -> Result<(), Refusal> {
    check_data(program, info, place)?;
    let Some(found) = find_visible(info, &|part| !is_plain(program.defs, &part.ty)) else { return Ok(()) };
    let help = "use plain data: integers, bools, type parameters, collections, and structs and enums of them";
    Err(Refusal::unsupported(&format!("`{}` in {place}", program.defs.show(&found.ty)), help))
}

fn check_shared(program: &Program, info: &Info) -> Result<(), Refusal> {
    let defs = program.defs;
    check_data(program, info, "shared state")?;
    let is_foreign = |part: &Info| match part.ty.head {
        Head::Ref(_) => part.has_live_reference,
        Head::RawPtr(_) => !part.is_data,
        Head::Adt(def) if defs.has_flag(def, "shared") => false,
        _ => !is_plain(defs, &part.ty),
    };
    if let Some(found) = find_visible(info, &is_foreign) {
        let help = "own the data, and keep each pointer as a raw one, or in an `Atomic`";
        return Err(Refusal::unsupported(&format!("`{}` in shared state", defs.show(&found.ty)), help));
    }
    let is_lock = |part: &Info| defs.is_type(&part.ty, "Lock");
    let holds_lock =
        |lock: &Info| std::iter::successors(Some(lock), |it| it.only_field()).skip(1).any(is_lock);
    if info.find(&|part| is_lock(part) && holds_lock(part)).is_some() {
        return Err(Refusal::unsupported("a lock directly inside another", "put the inner one in a struct"));
    }
    let is_plain_cell = |part: &Info| defs.is_type(&part.ty, "UnsafeCell");
    let nests = |outer: &Info| match () {
        () if is_plain_cell(outer) => outer.inner().has_cell,
        () => is_lock(outer) && outer.find(&is_plain_cell).is_some(),
    };
    if info.find(&nests).is_some() {
        return Err(Refusal::unsupported(
            "an `UnsafeCell` inside a lock, or around another cell,",
            "make it a field of its own",
        ));
    }
    Ok(())
}

fn check_node(program: &Program, subject: &Subject, node: &Ty) {
    let (defs, info) = (program.defs, program.info(node));

    let unfit =
        |help| Err(Refusal::unsupported(&format!("`{}` as the type of a node", defs.show(node)), help));
    let checked = match node.head {
        head if head == subject.object.head || matches!(head, Head::Slice | Head::Str) => {
            unfit("wrap it in a struct of its own")
        }
        Head::Adt(def)
            if !def.is_library
                && let Some(block) = defs.drop_impl(node) =>
        {
            let message = format!("`{}` is a node, but has a hand-written `Drop`", defs.name(def));
            return defs.report_user(Diagnostic::new(
                defs.item(block).span,
                message,
                "do this work where the node is freed",
            ));
        }
        Head::Adt(def) if !def.is_library && !defs.adt(def).is_enum => {
            return check_fields(program, node, |field| check_shared(program, field));
        }
        _ => check_shared(program, &info),
    };
    // It is blamed on the field that leads to it.
    for owner in [&subject.object].into_iter().chain(&subject.nodes) {
        check_fields(
            program,
            owner,
            |field| if field.pointees().contains(node) { checked.clone() } else { Ok(()) },
        );
    }
}

/// The user's types in the object that have a cell or a pointer in them.
pub fn holders(program: &Program, subject: &Subject) -> Vec<ItemId> {
    let found = RefCell::new(BTreeSet::new());
    program.info(&subject.object).find(&|part| {
        if let Head::Adt(DefId { is_library: false, item }) = part.ty.head
            && (part.has_cell || !part.pointees().is_empty())
        {
            found.borrow_mut().insert(item);
        }
        false
    });
    found.into_inner().into_iter().collect()
}

pub fn foreign_fields(defs: &Defs, object: DefId) -> Vec<String> {
    let adt = defs.adt(object);
    let fields = adt.variants.iter().flat_map(|variant| &variant.fields);
    fields.filter(|(_, ty)| defs.is_type(ty, "Foreign")).map(|(name, _)| name.to_string()).collect()
}
