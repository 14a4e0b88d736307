//! Writes a guess in the language of clauses.

use crate::routes::Route;
use vislin_model::{
    Binder, Domain, Expr, Function, IntType, Object, Op, Panic, SourceMap, Span, StmtKind, Type,
};

#[derive(Clone, Copy)]
pub struct Speller<'a> {
    pub object: &'a Object,
    pub sources: &'a SourceMap,
    pub routes: &'a [Route],
    /// The function whose locals it may name.
    pub code: Option<&'a Function>,
}

/// How tightly a piece of text holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Any,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Prefix,
    Atom,
}

impl Speller<'_> {
    /// None if it speaks of what has no name in the source.
    pub fn spell(&self, expr: &Expr) -> Option<String> {
        self.within(expr, Binding::Any, &[])
    }

    fn within(&self, expr: &Expr, least: Binding, bound: &[&Binder]) -> Option<String> {
        let (text, binding) = self.text(expr, bound)?;
        Some(if binding < least { format!("({text})") } else { text })
    }

    fn text(&self, expr: &Expr, bound: &[&Binder]) -> Option<(String, Binding)> {
        let at = |expr: &Expr, least: Binding| self.within(expr, least, bound);
        let infix = |[a, b]: [&Expr; 2], operator: &str, binding: Binding, right: Binding| {
            let left = if binding == Binding::Comparison { right } else { binding };
            Some((format!("{} {operator} {}", at(a, left)?, at(b, right)?), binding))
        };
        let compare =
            |a: &Expr, operator: &str, b: &Expr| infix([a, b], operator, Binding::Comparison, Binding::Sum);
        if let Some(written) = self.route(expr, bound) {
            let binding = if written.contains(' ') { Binding::Any } else { Binding::Atom };
            return Some((written, binding));
        }
        match (&expr.op, &expr.args[..]) {
            (Op::Or, [a, b]) => infix([a, b], "||", Binding::Or, Binding::Or),
            (Op::And, [a, b]) => infix([a, b], "&&", Binding::And, Binding::And),
            (Op::Eq, [a, b]) if b.op != Op::Null => compare(a, "==", b),
            (Op::Not, [it]) if it.op == Op::Eq && it.args[1].op != Op::Null => {
                compare(&it.args[0], "!=", &it.args[1])
            }
            (Op::Lt, [a, b]) if a.as_int().is_some() => compare(b, ">", a),
            (Op::Le, [a, b]) if a.as_int().is_some() => compare(b, ">=", a),
            (Op::Lt, [a, b]) => compare(a, "<", b),
            (Op::Le, [a, b]) => compare(a, "<=", b),
            (Op::Add, [a, b]) => infix([a, b], "+", Binding::Sum, Binding::Product),
            (Op::Sub, [a, b]) => infix([a, b], "-", Binding::Sum, Binding::Product),
            (Op::Mul, [a, b]) => infix([a, b], "*", Binding::Product, Binding::Prefix),
            (Op::Div, [a, b]) => infix([a, b], "/", Binding::Product, Binding::Prefix),
            (Op::Rem, [a, b]) => infix([a, b], "%", Binding::Product, Binding::Prefix),
            (Op::Not, [it]) => Some((format!("!{}", at(it, Binding::Prefix)?), Binding::Prefix)),
            (Op::Int(value), []) if *value > 1024 && value.count_ones() == 1 => {
                Some((format!("1 << {}", value.trailing_zeros()), Binding::Any))
            }
            (Op::If, [test, then, otherwise]) => {
                let [test, then, otherwise] = [test, then, otherwise].map(|it| at(it, Binding::Any));
                Some((format!("if {} {{ {} }} else {{ {} }}", test?, then?, otherwise?), Binding::Any))
            }
            _ => Some((self.atom(expr, bound)?, Binding::Atom)),
        }
    }

    fn atom(&self, expr: &Expr, bound: &[&Binder]) -> Option<String> {
        let (any, atom) = (
            |it: &Expr| self.within(it, Binding::Any, bound),
            |it: &Expr| self.within(it, Binding::Atom, bound),
        );
        Some(match (&expr.op, &expr.args[..]) {
            (Op::Bool(value), []) => value.to_string(),
            (Op::Int(value), []) => value.to_string(),
            (Op::Object, []) => "self".into(),
            (Op::Abs, []) => "abs".into(),
            (Op::View, []) => "view".into(),
            (Op::Local(local), []) => self.code?.locals[local.0].name.as_ref()?.to_string(),
            (Op::Bound(id), []) => bound.iter().find(|binder| binder.id == *id)?.name.to_string(),
            (Op::Node, [pointer]) => atom(pointer)?,
            // A tagged pointer is a record only in the model.
            (Op::Field(0), [pointer]) if pointer.ty.fields().get(1).is_some_and(|it| it.ty == Type::TAG) => {
                atom(pointer)?
            }
            (Op::Field(field), [record]) => {
                // So is a node that is no struct.
                let name = &*record.ty.fields()[*field].name;
                self.sources.files.iter().find(|file| file.text.contains(name))?;
                format!("{}.{name}", atom(record)?)
            }
            (Op::Eq, [pointer, _]) => format!("{}.is_null()", atom(pointer)?),
            (Op::Len, [collection]) => format!("{}.len()", atom(collection)?),
            (Op::Index, [map, key]) if matches!(map.ty, Type::Map(..)) => {
                format!("{}[&{}]", atom(map)?, atom(key)?)
            }
            (Op::Index, [cells, index]) => format!("{}[{}]", atom(cells)?, any(index)?),
            (Op::Contains, [set, key]) if matches!(set.ty, Type::Set(_)) => {
                format!("{}.contains(&{})", atom(set)?, atom(key)?)
            }
            (Op::Contains, [map, key]) => format!("{}.contains_key(&{})", atom(map)?, atom(key)?),
            (Op::IsVariant(variant), [option]) => {
                format!("{}.{}()", atom(option)?, ["is_none", "is_some"].get(*variant)?)
            }
            // The model has one type for both. A clause compares a `MaybeUninit` with its contents.
            (Op::Variant(1), [item]) if self.has_maybe_uninit() && item.mentions(&Op::Abs) => atom(item)?,
            (Op::Variant(1), [item]) => format!("Some({})", any(item)?),
            (Op::Reach, [from, to]) => format!("reach({}, {})", any(from)?, any(to)?),
            (Op::ChainLen, [start]) => format!("chain({}).count()", any(start)?),
            (Op::Sum(binder), [lo, hi, term]) => {
                let term = self.within(term, Binding::Any, &[bound, &[binder]].concat())?;
                format!("({}..{}).map(|{}| {term}).sum()", any(lo)?, any(hi)?, binder.name)
            }
            (Op::All(binder, domain) | Op::Any(binder, domain), [args @ .., body]) => {
                let (name, fold) = (&binder.name, if matches!(expr.op, Op::All(..)) { "all" } else { "any" });
                let body = self.within(body, Binding::Any, &[bound, &[binder]].concat())?;
                match (domain, args) {
                    (Domain::Range, [lo, hi]) => {
                        format!("({}..{}).{fold}(|{name}| {body})", any(lo)?, any(hi)?)
                    }
                    (Domain::Keys, [keys]) => {
                        let each = if matches!(keys.ty, Type::Set(_)) { "iter" } else { "keys" };
                        format!("{}.{each}().{fold}(|&{name}| {body})", atom(keys)?)
                    }
                    (Domain::Chain, [start]) => format!("chain({}).{fold}(|{name}| {body})", any(start)?),
                    (Domain::Nodes, []) => format!("nodes().{fold}(|{name}| {body})"),
                    _ => format!("forall(|{name}: {}| {body})", type_name(&binder.ty)?),
                }
            }
            _ => return None,
        })
    }

    /// The source's own words for the shard of a quantified key, if `index` is that.
    fn route(&self, index: &Expr, bound: &[&Binder]) -> Option<String> {
        let mut pairs = self.routes.iter().flat_map(|route| bound.iter().map(move |key| (route, key)));
        let (route, key) = pairs.find(|(route, key)| route.index_of(&Expr::bound(key)) == *index)?;
        let (parameter, function) = route.parameter.as_ref()?;
        let written = self.sources.text(route.indexing?).split_once('[')?.1.strip_suffix(']')?;
        let signature =
            self.sources.text(Span { end: self.sources.file(function.file).text.len(), ..*function });
        let is_borrowed = signature.split('{').next()?.contains(&format!("{parameter}: &"));
        with_key(
            written,
            parameter,
            &if is_borrowed { format!("(&{})", key.name) } else { key.name.to_string() },
        )
    }

    fn has_maybe_uninit(&self) -> bool {
        let mut stmts = self.object.code().flat_map(Function::stmts);
        stmts.any(|stmt| matches!(stmt.kind, StmtKind::Assert { panic: Panic::Uninitialized, .. }))
    }
}

/// `written` with `key` for `parameter`. None if it has another variable.
fn with_key(written: &str, parameter: &str, key: &str) -> Option<String> {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    let (mut text, mut rest) = (String::new(), written);
    while let Some(start) = rest.find(is_in_word) {
        let length = rest[start..].find(|c| !is_in_word(c)).unwrap_or(rest.len() - start);
        let (word, after) = rest[start..].split_at(length);
        text.push_str(&rest[..start]);
        let is_variable = word.starts_with(char::is_lowercase)
            && !["self", "as"].contains(&word)
            && !text.ends_with(['.', ':'])
            && !text.ends_with(" as ")
            && !after.starts_with(['(', ':']);
        text.push_str(if is_variable { (word == parameter).then_some(key)? } else { word });
        rest = after;
    }
    Some(text + rest)
}

fn type_name(ty: &Type) -> Option<String> {
    Some(match ty {
        Type::Bool => "bool".into(),
        Type::Int(IntType::Unsigned(bits)) => format!("u{bits}"),
        Type::Int(IntType::Signed(bits)) => format!("i{bits}"),
        Type::Opaque(name) => name.to_string(),
        Type::Enum(definition) => definition.name.to_string(),
        Type::Record(record) if !record.name.is_empty() => record.name.to_string(),
        Type::Record(tuple) => {
            let fields: Option<Vec<String>> = tuple.fields.iter().map(|field| type_name(&field.ty)).collect();
            format!("({},)", fields?.join(", "))
        }
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::with_key;

    #[test]
    fn only_the_parameter_is_renamed() {
        assert_eq!(with_key("self.key(key) as usize % N", "key", "k").unwrap(), "self.key(k) as usize % N");
        assert_eq!(with_key("hash % self.shards.len()", "key", "k"), None);
    }
}
