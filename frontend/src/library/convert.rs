//! Constructors and conversions.

use crate::eval::prelude::*;
use crate::eval::{Callee, widens};
use crate::names::ItemKind;
use vislin_model::IntType;

/// `size_of::<T>` is taken for a function of `T`, under a name that no path can have.
pub const SIZE_OF: &str = "size_of()";

impl Lowerer<'_> {
    /// `ty::name(args)`
    pub fn associated(&mut self, ty: &Ty, name: &str, mut args: Vec<Value>) -> Lowering<Value> {
        let ty = self.known(ty)?;
        let is_collection = matches!(ty.head, Head::Seq(_) | Head::Set(_) | Head::Map(_) | Head::String);
        match (&ty.head, name, &args[..]) {
            (_, "default", []) => self.default_of(&ty),
            (Head::Backoff | Head::RandomState, "new", []) | (Head::Link | Head::Shared, "null", []) => {
                self.default_of(&ty)
            }
            (_, "new", []) if is_collection => self.default_of(&ty),
            (_, "with_capacity", [capacity]) if is_collection => {
                let count = self.expect(capacity, Int::USIZE)?;
                self.emit(StmtKind::Reserve(count));
                self.default_of(&ty)
            }
            (Head::Set(_) | Head::Map(_), "with_hasher", [_]) => self.default_of(&ty),
            (Head::Set(_) | Head::Map(_), "with_capacity_and_hasher", [capacity, _]) => {
                self.associated(&ty, "with_capacity", vec![capacity.clone()])
            }
            (_, SIZE_OF, []) => match self.int_range(&ty) {
                IntType::Signed(bits) | IntType::Unsigned(bits) => {
                    Ok(Value::usize(Expr::int((bits / 8).into())))
                }
                IntType::Unbounded => {
                    self.unsupported("`size_of` anything but an integer", "write the number")
                }
            },
            (Head::MaybeUninit, "uninit", []) => {
                Ok(Value::new(Expr::leaf(Op::Variant(0), self.types.layout(&ty)), ty))
            }
            (Head::MaybeUninit, "new", [value]) => {
                let value = self.wrap(value, &ty)?;
                Ok(Value::new(Expr::new(Op::Variant(1), [value.expr], self.types.layout(&ty)), ty))
            }
            (Head::Link, "new", [node]) => {
                self.coerce(node.clone(), &ty.arg(0)).and_then(|node| self.link_to(&node, &ty))
            }
            (head, "new", [value]) if head.is_wrapper() || head.is_cell() => self.wrap(value, &ty),
            (Head::ManuallyDrop, "into_inner", [value]) => {
                Ok(Value::new(self.expect(value, ty.clone())?, ty.arg(0)))
            }
            (_, "from", [value]) => self.convert(value, &ty),
            (Head::Int(_), "try_from", [value]) => self.try_convert(value, &ty),
            (_, "from_iter", [items]) => self.iter_of(items).and_then(|items| self.collect(&items, &ty)),
            (_, _, []) => self.no_function(&format!("{}::{name}", self.types.show(&ty))),
            _ => {
                let mut receiver = Place::from(args.remove(0));
                while self.known(&receiver.ty)?.head.is_reference() {
                    receiver = self.deref(&receiver)?.ok_or(Refusal::Unknown(self.at))?;
                }
                if self.types.unify(&receiver.ty, &ty).is_err() {
                    return self.no_function(&format!("{}::{name}", self.types.show(&ty)));
                }
                self.library_method(&receiver, &self.call_of(name, args))
            }
        }
    }

    /// `Box::new`, `Mutex::new` and the like, which leave the value as it is.
    fn wrap(&mut self, value: &Value, ty: &Ty) -> Lowering<Value> {
        let inner = self.coerce(value.clone(), &ty.arg(0))?;
        self.check_storable(ty)?;
        Ok(Value::new(inner.expr, ty.clone()))
    }

    pub(super) fn default_of(&mut self, ty: &Ty) -> Lowering<Value> {
        self.spend()?;
        if self.types.is_unknown(ty) {
            return Ok(self.undetermined(ty));
        }
        let ty = self.known(ty)?;
        let expr = match &ty.head {
            _ if self.types.is_integer(&ty) => Expr::int(0),
            Head::Bool => Expr::bool(false),
            Head::String => self.string(""),
            Head::Link | Head::Shared => Expr::null(),
            Head::Backoff | Head::RandomState => Expr::unit(),
            Head::Seq(_) | Head::Set(_) | Head::Map(_) => Expr::leaf(Op::Empty, self.types.layout(&ty)),
            Head::Box | Head::Arc | Head::CachePadded | Head::ManuallyDrop | Head::Atomic | Head::Lock(_) => {
                self.default_of(&ty.arg(0))?.expr
            }
            Head::Option => return self.none(ty.arg(0)),
            Head::Array => {
                let (element, length) = (self.default_of(&ty.arg(0))?, self.const_value(&ty.arg(1))?);
                return self.repeated(element, length, ty);
            }
            Head::Adt(item) if let Some(block) = self.trait_impl(*item, "std::default::Default") => {
                let item = *self.names.item(block).children.first().ok_or(Refusal::Unknown(self.at))?;
                return self.call(&Callee::Local { item, owner: Some(ty), generics: Vec::new() }, Vec::new());
            }
            Head::Tuple | Head::Adt(_) => return self.derived_default(&ty),
            _ => {
                return self.unsupported(
                    &format!("`Default` for `{}`", self.types.show(&ty)),
                    "write the value out",
                );
            }
        };
        Ok(Value::new(expr, ty))
    }

    fn derived_default(&mut self, ty: &Ty) -> Lowering<Value> {
        if self.types.adt(ty).is_some_and(|adt| !adt.derives.iter().any(|it| it == "std::default::Default")) {
            return self.refuse(format!("`{}` has no `Default`", self.types.show(ty)), "derive it");
        }
        let variant = match ty.head {
            Head::Adt(item) if let ItemKind::Enum(definition) = self.names.item(item).kind => {
                let is_default =
                    |it: &syn::Variant| it.attrs.iter().any(|attr| attr.path().is_ident("default"));
                definition.variants.iter().position(is_default).ok_or(Refusal::Unknown(self.at))?
            }
            _ => 0,
        };
        let fields = self.variant(ty, variant)?.fields;
        let values = fields.iter().map(|(_, field)| self.default_of(field)).collect::<Lowering<_>>()?;
        self.build(ty, variant, values)
    }

    /// `From` and `Into`.
    pub fn convert(&mut self, value: &Value, to: &Ty) -> Lowering<Value> {
        if self.types.is_unknown(to) {
            return Ok(self.undetermined(to));
        }
        let (from, to) = (self.known(&value.ty)?, self.known(to)?);
        let bare = |ty: &Ty| {
            if matches!(ty.head, Head::Box | Head::Ref) { self.types.resolve(&ty.arg(0)) } else { ty.clone() }
        };
        let (bare_from, bare_to) = (bare(&from), bare(&to));
        let same = Value::new(value.expr.clone(), to.clone());
        if from.head != to.head
            && [&from, &to].iter().any(|ty| matches!(ty.head, Head::Adt(_)))
            && !(to.head.is_wrapper() || to.head.is_cell() || to.head == Head::Option)
            && let Some(converted) = self.own_conversion(value, &to)?
        {
            return Ok(converted);
        }
        match (&from.head, &to.head) {
            (Head::Var(_) | Head::Int(_), Head::Var(_)) | (Head::Var(_), Head::Int(_)) => {
                Ok(self.undetermined(&to))
            }
            (Head::Int(a), Head::Int(b)) if widens(a.range, b.range) => Ok(same),
            (Head::Bool, Head::Int(_)) => {
                Ok(Value::new(terms::choose(same.expr, &Expr::int(1), &Expr::int(0)), to))
            }
            (_, Head::String) if matches!(bare_from.head, Head::Str | Head::String) => Ok(same),
            _ if bare_from.head.is_sequence() && matches!(bare_to.head, Head::Seq(_)) => {
                if from.head == Head::Ref {
                    self.require_derived(&bare_from, "Clone")?;
                }
                self.unify(&bare_from.arg(0), &bare_to.arg(0))?;
                Ok(Value::new(self.snapshot(same.expr), to))
            }
            (a, b) if a == b => self.coerce(value.clone(), &to),
            (Head::Box, Head::Owned) => self.unify(&from.arg(0), &to.arg(0)).map(|()| same),
            (_, Head::Link) => self.link_to(value, &to),
            (_, Head::Option) => self.build(&to, 1, vec![value.clone()]),
            (_, Head::Box | Head::Arc | Head::Owned | Head::CachePadded | Head::Atomic | Head::Lock(_)) => {
                self.wrap(value, &to)
            }
            (Head::Array, Head::Set(_) | Head::Map(_)) => {
                self.iter_of(value).and_then(|items| self.collect(&items, &to))
            }
            _ => {
                let (from, to) = (self.types.show(&from), self.types.show(&to));
                self.unsupported(
                    &format!("converting `{from}` into `{to}`"),
                    "use `as`, `map_err`, a private function, or an `impl From` that is not generic",
                )
            }
        }
    }

    pub(super) fn try_convert(&mut self, value: &Value, to: &Ty) -> Lowering<Value> {
        let value = self.integer(value)?;
        if self.types.is_unknown(to) {
            self.undetermined(to);
        } else if !self.types.is_integer(to) {
            return self.unsupported(
                &format!("`try_into` to `{}`", self.types.show(to)),
                "convert between integers",
            );
        }
        let fits = terms::fits(&value.expr, self.int_range(to));
        self.ok_if(fits, Value::new(value.expr, to.clone()), Value::unit())
    }

    pub fn string(&mut self, text: &str) -> Expr {
        let strings = &mut self.tally.strings;
        let position = strings.iter().position(|known| &**known == text).unwrap_or(strings.len());
        strings.extend((position == strings.len()).then(|| text.into()));
        Expr::int(position as i128)
    }
}
