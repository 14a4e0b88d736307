//! Whether the specification treats keys separately, as `Lemma.see.key` needs.
//!
//! The key of a modifier is guessed from where it writes. Boogie then checks the guess.

use crate::bpl::{Command, Procedure, Scope, Sort, Term, Var};
use crate::context::Context;
use crate::translate::Translator;
use crate::values::{self, Side};
use crate::{Kind, Obligation, layout, state};
use vislin_model::{Expr, Function, MethodId, Op, Owner, Root, StmtKind, Type};

/// The first index into its state that `spec` works out from its arguments alone.
fn key_of(spec: &Function) -> Option<&Expr> {
    let is_key = |key: &&Expr| {
        let is_from_arguments =
            !key.mentions(&Op::Abs) && key.locals().iter().all(|local| spec.params.contains(local));
        is_from_arguments && matches!(key.ty, Type::Int(_) | Type::Opaque(_))
    };
    spec.stmts().find_map(|stmt| match &stmt.kind {
        StmtKind::Assign { place, value } if place.shape().root == Root::Abs => {
            let changed = matches!(value.op, Op::Insert | Op::Remove).then(|| &value.args[1]);
            place.operands().into_iter().chain(changed).next().filter(is_key)
        }
        _ => None,
    })
}

impl Context<'_> {
    pub fn uses_keys(&self) -> bool {
        let has_key = |method: &MethodId| key_of(&self.object.methods[method.0].spec).is_some();
        self.input.try_keys && self.object.tracks_writers() && self.modifiers().iter().all(has_key)
    }

    fn key(&self, method: MethodId, args: &[Term]) -> Term {
        let (spec, frame) = (&self.object.methods[method.0].spec, self.spec_frame(Owner::Method(method)));
        let key = Translator::new(self, &frame).scalar(key_of(spec).expect("every modifier has a key"));
        let params = frame.all(&spec.params);
        key.substitute(&|var| {
            params.iter().position(|param| param == var).map(|position| args[position].clone())
        })
    }

    /// What `Label.key` is, by definition, for a modifier's label.
    pub fn has_key(&self, method: MethodId, label: &Term, args: &[Term]) -> Term {
        if self.uses_keys() {
            Term::call("Label.key", [label.clone()]).equals(self.key(method, args))
        } else {
            Term::Bool(true)
        }
    }

    /// What `State.agree` is: the same element at `key` in each collection, and the same in each
    /// field that no modifier writes.
    pub fn agree(&self, a: &[Term], b: &[Term], key: &Term) -> Term {
        let ty = &self.object.spec_state;
        let stmts = self.object.methods.iter().flat_map(|method| method.spec.stmts());
        let written: Vec<_> = stmts
            .filter_map(|stmt| match &stmt.kind {
                StmtKind::Assign { place, .. } if place.shape().root == Root::Abs => {
                    Some(state::locate(ty, "", &place.shape().path).leaves)
                }
                _ => None,
            })
            .collect();
        Term::all(ty.fields().iter().enumerate().map(|(index, field)| {
            let range = layout::field_range(ty, index);
            let is_written =
                written.iter().any(|leaves| leaves.start < range.end && range.start < leaves.end);
            let (a, b) = (&a[range.clone()], &b[range]);
            let at_key = || values::equal_at(&field.ty, a, b, std::slice::from_ref(key));
            match &field.ty {
                _ if !is_written => values::equal(&field.ty, a, b),
                Type::Seq(_) => a[0].clone().equals(b[0].clone()).and(at_key()),
                Type::Set(of) | Type::Map(of, _) if layout::sorts(of) == [Sort::Int] => at_key(),
                _ => Term::Bool(true),
            }
        }))
    }

    /// Checks that a modifier leaves other keys alone, and depends on nothing but its own.
    pub fn separation_check(&self, method: MethodId) -> Procedure {
        let (owner, ty, spec) =
            (Owner::Method(method), &self.object.spec_state, &self.object.methods[method.0].spec);
        let frame = self.spec_frame(owner);
        let args = layout::terms(&frame.all(&spec.params));
        let [one, two] = ["one", "two"].map(|name| layout::terms(&layout::variables(name, ty, Scope::Local)));
        let (first, second) =
            (self.run_spec(owner, "first", &one, &args), self.run_spec(owner, "second", &two, &args));
        let (key, another) = (self.key(method, &args), Var::local("another", Sort::Int).term());

        let typed_states =
            [&one, &two].into_iter().flat_map(|state| values::well_typed(ty, state, Side::Specification));
        let typed_args = spec.params.iter().flat_map(|param| {
            values::well_typed(&spec.locals[param.0].ty, &layout::terms(&frame.locals[param.0]), Side::Code)
        });
        let leaves_others =
            another.clone().differs(key.clone()).implies(self.agree(&first.after, &one, &another));
        let does_the_same = second.ok.and(values::equal(&spec.result, &first.result, &second.result));
        let ends_the_same = self.agree(&first.after, &second.after, &key);
        let obligation = Obligation { kind: Kind::KeysSeparate(method), owner, span: spec.span };
        let body = vec![
            Command::Assume(Term::all(typed_states.chain(typed_args))),
            first.call,
            second.call,
            Command::Assume(first.ok),
            Command::Assert(leaves_others, obligation.clone()),
            Command::Assert(
                self.agree(&one, &two, &key).implies(does_the_same.and(ends_the_same)),
                obligation,
            ),
        ];
        let about = format!("`{}` treats keys separately.", spec.name);
        Procedure::around(format!("Keys.{}", self.name(owner)), about, body, &[], &[])
    }
}
