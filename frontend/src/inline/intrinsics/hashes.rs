//! Hashes, and the seeds of hashers.

use super::Call;
use crate::concrete::Info;
use crate::inline::value::Value;
use crate::inline::{Flow, Inliner, Role};
use crate::ty::Head;
use vislin_model::{Expr, IntType, Op, Type, terms};

impl Inliner<'_, '_> {
    pub(super) fn hash_primitive(&mut self, call: &Call) -> Flow<Option<Value>> {
        Ok(Some(match (call.name, &call.args[..]) {
            ("hash" | "hash_bytes", [state, key]) => {
                let info = &call.generics[0];
                if !info.layout.as_ref().is_some_and(Type::is_key) {
                    let help = "hash an integer, a string or a generic key";
                    return self.unsupported(&format!("hashing `{}`", self.show(&info.ty)), help);
                }
                let (state, key) = (self.data(state)?, self.contents(key, info)?);
                let hash = if call.name == "hash" {
                    apply(self.fingerprint(info), state, key)
                } else {
                    self.bytewise(state, key, info)
                };
                self.computed(hash)
            }
            ("seed", []) => Value::Data(self.seed()?),
            _ => return Ok(None),
        }))
    }

    /// std's hashers see only bytes: a struct is its fields in turn, and an integer is its bits.
    fn bytewise(&self, state: Expr, key: Expr, info: &Info) -> Expr {
        match (info.ty.head, &info.layout) {
            _ if (info.ty.head.is_reference() || info.is_transparent)
                && info.all_parts().next().is_some() =>
            {
                self.bytewise(state, key, info.inner())
            }
            (_, Some(Type::Record(_))) => info
                .all_parts()
                .enumerate()
                .fold(state, |state, (field, part)| self.bytewise(state, terms::field(&key, field), part)),
            (Head::Int(_), Some(Type::Int(IntType::Unsigned(bits)))) => apply(format!("u{bits}"), state, key),
            (Head::Int(_), Some(Type::Int(IntType::Signed(bits)))) => {
                apply(format!("u{bits}"), state, terms::wrap(key, IntType::Unsigned(*bits)))
            }
            _ => apply(self.fingerprint(info), state, key),
        }
    }

    /// A word that is the same for two key types only if every hasher takes their values alike.
    fn fingerprint(&self, info: &Info) -> String {
        let parts = || info.all_parts().map(|part| self.fingerprint(part)).collect::<Vec<_>>().join("_");
        match info.ty.head {
            _ if (info.ty.head.is_reference() || info.is_transparent)
                && info.all_parts().next().is_some() =>
            {
                parts()
            }
            Head::Abstract(_, position) => format!("generic{position}"),
            Head::Tuple => format!("tuple{}_{}", info.ty.args.len(), parts()),
            Head::Adt(def) => format!("type{}_{}_{}", u8::from(def.is_library), def.item.index(), parts()),
            _ => self.show(&info.ty).replace(|it: char| !it.is_alphanumeric(), ""),
        }
    }

    /// A constructor runs once, so there a seed is a function of where it is made, and needs no choice.
    /// A specification, which may have none, gets the same.
    fn seed(&mut self) -> Flow<Expr> {
        let is_once = !matches!(self.role, Role::Method(_)) && self.loops == 0;
        if !is_once || !self.mode.binders.iter().all(|binder| binder.ty.is_key()) {
            return self.choose(Type::USIZE);
        }
        self.tally.numbered += 1;
        Ok(Expr::new(
            Op::Hash(format!("seed{}", self.tally.numbered).into()),
            self.mode.binders.iter().map(Expr::bound),
            Type::USIZE,
        ))
    }
}

fn apply(name: String, state: Expr, key: Expr) -> Expr {
    Expr::new(
        Op::Hash(name.into()),
        [state, key].into_iter().filter(|key| key.ty != Type::unit()),
        Type::USIZE,
    )
}
