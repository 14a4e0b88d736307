//! The values of a run of the model.

use std::collections::BTreeMap;
use std::rc::Rc;
use vislin_model::Type;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    /// It may be copied around, but no run may depend on it.
    #[default]
    Unspecified,
    Bool(bool),
    Int(i128),
    /// A record or a sequence.
    List(Rc<Vec<Value>>),
    Variant(usize, Rc<Vec<Value>>),
    /// A set maps its keys to `true`.
    Map(Rc<BTreeMap<Value, Value>>),
}

impl Value {
    pub fn list(items: impl IntoIterator<Item = Value>) -> Self {
        Self::List(Rc::new(items.into_iter().collect()))
    }

    pub fn is_specified(&self) -> bool {
        match self {
            Self::Unspecified => false,
            Self::Bool(_) | Self::Int(_) => true,
            Self::List(parts) | Self::Variant(_, parts) => parts.iter().all(Self::is_specified),
            Self::Map(entries) => entries.values().all(Self::is_specified),
        }
    }

    /// As `Debug` prints the types that programs return and that locks hold.
    pub fn show(&self, ty: &Type) -> String {
        let join = |parts: Vec<String>| parts.join(", ");
        let fields = |values: &[Value], fields: &[vislin_model::Field]| {
            join(values.iter().zip(fields).map(|(value, field)| value.show(&field.ty)).collect())
        };
        match (self, ty) {
            (Self::Bool(value), _) => value.to_string(),
            (Self::Int(value), _) => value.to_string(),
            (Self::List(items), Type::Seq(ty)) => {
                format!("[{}]", join(items.iter().map(|it| it.show(ty)).collect()))
            }
            (Self::List(values), _) => format!("({})", fields(values, ty.fields())),
            (Self::Variant(index, values), Type::Enum(definition)) => match &definition.variants[*index] {
                variant if values.is_empty() => variant.name.to_string(),
                variant => format!("{}({})", variant.name, fields(values, &variant.fields)),
            },
            (Self::Map(entries), Type::Map(key_ty, ty)) => {
                let entry =
                    |(key, value): (&Value, &Value)| format!("{}: {}", key.show(key_ty), value.show(ty));
                format!("{{{}}}", join(entries.iter().map(entry).collect()))
            }
            _ => "unspecified".into(),
        }
    }
}
