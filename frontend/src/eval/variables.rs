//! The variables in scope.

use super::prelude::*;

/// A list that shares its tail, so that a block or a closure can keep one for free.
#[derive(Clone, Default)]
pub struct Variables(Option<Rc<(String, Place, Variables)>>);

impl Variables {
    /// From the innermost outwards.
    fn iter(&self) -> impl Iterator<Item = (&str, &Place)> {
        std::iter::successors(self.0.as_deref(), |it| it.2.0.as_deref())
            .map(|(name, place, _)| (&**name, place))
    }
}

impl Lowerer<'_> {
    pub fn variable(&self, name: &str) -> Option<Place> {
        self.frame.variables.iter().find(|(known, _)| *known == name).map(|(_, place)| place.clone())
    }

    /// Goes into `block`. Variables are looked up before items, so its items may not hide any.
    pub(super) fn enter(&mut self, block: &syn::Block) -> Lowering<()> {
        let scope = self.names.enter(self.frame.scope, block)?;
        if std::mem::replace(&mut self.frame.scope, scope) != scope
            && let Some((name, _)) =
                self.frame.variables.iter().find(|(name, _)| self.names.declares_value(scope, name))
        {
            let message = format!("an item or an import in this block may hide the variable `{name}`");
            let span = self.names.span(&block.brace_token.span.open());
            return Err(Diagnostic::new(span, message, "rename one of them, or import by name").into());
        }
        Ok(())
    }

    pub fn bind_name(&mut self, name: &str, place: Place) {
        let outer = std::mem::take(&mut self.frame.variables);
        self.frame.variables = Variables(Some(Rc::new((name.to_owned(), place, outer))));
    }

    /// `let name = value`
    pub fn declare(&mut self, name: &str, mutable: bool, value: Value) -> Lowering<()> {
        let head = self.types.head(&value.ty);
        let never_changes =
            !mutable && !self.types.holds_cell(&value.ty) && !self.types.holds_guard(&value.ty);
        if !never_changes && !matches!(head, Head::Static(..)) {
            let variable = self.declare_unset(name, &value.ty, mutable)?;
            self.store(&variable.expr, value);
            return Ok(());
        }

        // A second local for the same value would only be one more fact to infer.
        self.check_storable(&value.ty)?;
        let layout = self.types.layout(&value.ty);
        let is_hidden = head.is_reference() && !self.types.is_node_reference(&value.ty);
        let expr = match value.expr.op {
            Op::Local(local) if !is_hidden => {
                self.locals[local.0].name.get_or_insert_with(|| name.into());
                value.expr
            }
            _ if head.is_reference() || value.expr.args.is_empty() || layout == Type::unit() => value.expr,
            _ => {
                let (local, expr) = self.temporary(layout);
                self.locals[local.0].name = Some(name.into());
                self.assign(&expr, value.expr);
                expr
            }
        };
        self.bind_name(name, Place::new(expr, value.ty, Access::Alias));
        Ok(())
    }

    /// `let name: ty;`
    pub fn declare_unset(&mut self, name: &str, ty: &Ty, mutable: bool) -> Lowering<Place> {
        // A guard is held as its lock's indices, which its name would not describe.
        let is_named = mutable || !self.types.holds_guard(ty);
        let variable = self.home(is_named.then(|| name.into()), ty)?;
        self.register_variable(&variable);
        self.bind_name(name, Place { access: Access::Owned { mutable }, ..variable.clone() });
        Ok(variable)
    }
}
