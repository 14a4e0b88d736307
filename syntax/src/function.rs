//! The rules for all the annotations of one function.

use crate::{Annotation, Kind, Site, expr_attrs, statement_attrs};
use std::collections::HashSet;
use syn::visit::{self, Visit};
use syn::{Arm, Attribute, Block, Error, Expr, Item, Signature, Stmt, Type, Visibility};

/// Every malformed or misplaced annotation on a function and in its body, items nested in it aside.
/// `kind_of` says which annotation an attribute is, if any.
pub fn check_function(
    attrs: &[Attribute],
    visibility: &Visibility,
    signature: &Signature,
    body: &Block,
    kind_of: &dyn Fn(&Attribute) -> Option<Kind>,
) -> Vec<Error> {
    let mut checker = Checker { kind_of, role: None, checked: HashSet::new(), errors: Vec::new() };
    checker.header(attrs, Site::of_function(visibility, signature));
    checker.visit_signature(signature);
    checker.visit_block(body);
    checker.errors
}

struct Checker<'a> {
    kind_of: &'a dyn Fn(&Attribute) -> Option<Kind>,
    /// The function's level, or `Helper`.
    role: Option<Kind>,
    /// An attribute's site is that of the outermost node that claims it.
    checked: HashSet<*const Attribute>,
    errors: Vec<Error>,
}

impl Checker<'_> {
    fn header(&mut self, attrs: &[Attribute], site: Site) {
        let annotations: Vec<_> =
            attrs.iter().filter_map(|attr| Some(((self.kind_of)(attr)?, attr))).collect();
        for &(kind, attr) in annotations
            .iter()
            .filter(|(kind, _)| kind.is_level() || matches!(kind, Kind::Helper | Kind::Unverified))
        {
            if let Some(first) = self.role {
                let message = format!("this function is already marked `{first}`; keep one of the two");
                self.errors.push(Error::new_spanned(attr, message));
            }
            self.role.get_or_insert(kind);
        }
        let has_level = self.role.is_some_and(Kind::is_level);
        for (kind, attr) in annotations {
            let fits = match kind {
                Kind::Requires => has_level || matches!(site, Site::Constructor { .. }),
                _ => true,
            };
            self.annotation(kind, attr, if fits { site } else { Site::Other });
        }
    }

    fn body_attrs(&mut self, attrs: &[Attribute], site: Site) {
        let mut has_lin = false;
        for attr in attrs {
            let Some(kind) = (self.kind_of)(attr) else { continue };
            if !self.checked.insert(attr) {
                continue;
            }
            if kind == Kind::Lin && std::mem::replace(&mut has_lin, true) {
                self.errors.push(Error::new_spanned(attr, "this is already marked `#[lin]`"));
            } else if kind == Kind::Vis && self.role == Some(Kind::Absolute) {
                let message = "an `#[absolute]` method sees every operation, so `#[vis]` has none to add";
                self.errors.push(Error::new_spanned(attr, message));
            } else {
                // `new` may have loops to describe, but is not an operation.
                let fits = self.role.is_some() || kind == Kind::Invariant;
                self.annotation(kind, attr, if fits { site } else { Site::Other });
            }
        }
    }

    fn annotation(&mut self, kind: Kind, attr: &Attribute, site: Site) {
        self.errors.extend(Annotation::parse(kind, attr).and_then(|_| kind.check_site(site, attr)).err());
    }
}

pub fn takes_shared_self(signature: &Signature) -> bool {
    signature.receiver().is_some_and(|it| matches!(&*it.ty, Type::Reference(to) if to.mutability.is_none()))
}

impl<'ast> Visit<'ast> for Checker<'_> {
    fn visit_stmt(&mut self, statement: &'ast Stmt) {
        self.body_attrs(statement_attrs(statement), Site::Statement);
        visit::visit_stmt(self, statement);
    }

    fn visit_expr(&mut self, expr: &'ast Expr) {
        self.body_attrs(expr_attrs(expr), Site::of_operand(expr));
        visit::visit_expr(self, expr);
    }

    fn visit_arm(&mut self, arm: &'ast Arm) {
        self.body_attrs(&arm.attrs, Site::Branch);
        visit::visit_arm(self, arm);
    }

    fn visit_attribute(&mut self, attr: &'ast Attribute) {
        self.body_attrs(std::slice::from_ref(attr), Site::Other);
    }

    fn visit_item(&mut self, _: &'ast Item) {}
}
