//! What stands for the generic parameters of a verified function. Each stand-in can do all that its bounds allow.

use crate::concrete::{Program, Refusal};
use crate::defs::Defs;
use crate::solve::Solver;
use crate::ty::{DefId, Head, Predicate, TraitRef, Ty};
use vislin_model::Diagnostic;

/// The bounds that a value of an unknown type meets in the model.
const OF_VALUES: &[&str] = &["Clone", "Copy", "Eq"];
const OF_CLOSURES: &[&str] = &["Fn", "FnMut", "FnOnce"];

/// The arguments with which `def` is a function of `owner`.
pub fn arguments(program: &Program, def: DefId, owner: &Ty) -> Result<Vec<Ty>, Diagnostic> {
    let defs = program.defs;
    if let Some(args) =
        super::handles::arguments_of_maker(program, def, owner).filter(|_| !defs.is_method(def))
    {
        return Ok(args);
    }
    let mut args = defs
        .container(def)
        .and_then(|block| Solver::new(defs).arguments_for(block, owner))
        .ok_or_else(|| {
            let message =
                format!("`{}` is not one function for every `{}`", defs.name(def), defs.show(owner));
            Diagnostic::new(
                defs.item(def).span,
                message,
                "give its impl the same generic parameters as the struct",
            )
        })?;
    let (generics, bounds) = (defs.generics(def), defs.predicates(def));
    let own = generics.params.iter().enumerate().skip(args.len());
    let mut stand_ins = Vec::new();
    for (position, param) in own {
        let stand_in = stand_in(defs, &param.ty, &bounds).filter(|_| !param.is_const());
        let refusal = || {
            let help = "bound it by one `Fn` trait, by `IntoIterator<Item = ..>`, or by no more than `Clone` and `Eq`";
            Refusal::unsupported(
                &format!("the generic parameter `{}` of a verified function", param.name),
                help,
            )
            .at(defs, defs.item(def).span)
        };
        stand_ins.push(stand_in.ok_or_else(refusal)?);
        args.push(Head::Abstract(def, position).into());
    }
    // A closure's result may mention the other parameters, but not another closure.
    let (inherited, unknown) = (generics.inherited, args.clone());
    for (arg, stand_in) in args[inherited..].iter_mut().zip(&stand_ins) {
        *arg = stand_in.substitute(&unknown);
    }
    let is_replaced =
        |head| matches!(head, Head::Abstract(of, position) if of == def && args[position].head != head);
    if args.iter().any(|arg| arg.mentions(&is_replaced)) {
        let refusal = Refusal::unsupported("a bound that names another closure or iterator", "name the type");
        return Err(refusal.at(defs, defs.item(def).span));
    }
    Ok(args)
}

/// In terms of the function's parameters. One that is only a value stands for itself.
fn stand_in(defs: &Defs, param: &Ty, bounds: &[Predicate]) -> Option<Ty> {
    let is_on_it = |bound: &'_ Predicate| match bound {
        Predicate::Holds(holds)
            if holds.args.contains(param) && !OF_VALUES.contains(&name_in_std(defs, holds)) =>
        {
            Some(holds.clone())
        }
        _ => None,
    };
    let given = |name: &str| {
        bounds.iter().find_map(|bound| match bound {
            Predicate::Equals(Ty { head: Head::Associated(def), args, .. }, ty)
                if args[0] == *param && defs.name(*def) == name =>
            {
                Some(ty.clone())
            }
            _ => None,
        })
    };
    match &bounds.iter().filter_map(is_on_it).collect::<Vec<_>>()[..] {
        [] => Some(param.clone()),
        [holds] if holds.args[0] != *param => None,
        [holds] if name_in_std(defs, holds) == "IntoIterator" => {
            let deque = defs.lang_type("std::vec::Stack", []);
            Some(defs.lang_type("std::vec::Sequence", [given("Item")?, deque]))
        }
        [holds] if OF_CLOSURES.contains(&name_in_std(defs, holds)) => {
            Some(match holds.args[1].args.is_empty() {
                true => defs.lang_type("std::ops::Thunk", [given("Output")?]),
                false => defs.lang_type(
                    "std::ops::Mapping",
                    [holds.args[1].clone(), given("Output")?, key_for(defs, &holds.args[1])],
                ),
            })
        }
        _ => None,
    }
}

/// A table cannot be keyed by an `Option`, so a `bool` and a value stand for each.
fn key_for(defs: &Defs, ty: &Ty) -> Ty {
    match ty.head {
        Head::Tuple => ty.map_args(|field| key_for(defs, field)),
        _ if defs.is_type(ty, "Option") => Head::Tuple.of([Ty::bool(), key_for(defs, &ty.arg(0))]),
        _ => ty.clone(),
    }
}

fn name_in_std<'d>(defs: &'d Defs, holds: &TraitRef) -> &'d str {
    if holds.def.is_library { defs.name(holds.def) } else { "" }
}
