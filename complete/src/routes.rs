//! How the code picks a shard for a key.

use vislin_model::{Expr, Function, Name, Object, Op, Panic, Span, StmtKind};
use vislin_views::Definitions;

pub struct Route {
    /// The sequence of shards.
    pub cells: Expr,
    /// The parameter that is the key.
    pub key: Expr,
    index: Expr,
    /// That parameter's name, and the function that has it.
    pub parameter: Option<(Name, Span)>,
    /// Where the source indexes the sequence.
    pub indexing: Option<Span>,
}

impl Route {
    pub fn index_of(&self, key: &Expr) -> Expr {
        self.index.replace(&|part| (part.op == self.key.op).then(|| key.clone()))
    }
}

/// Each index of a locked or atomic element that depends on one parameter, and on no other local.
pub fn of(object: &Object) -> Vec<Route> {
    let mut routes: Vec<Route> = Vec::new();
    for code in object.methods.iter().map(|method| &method.code) {
        let definitions = Definitions::of(code);
        for stmt in code.stmts() {
            let (StmtKind::Access { cell, .. } | StmtKind::Acquire { lock: cell, .. }) = &stmt.kind else {
                continue;
            };
            definitions.expand(cell.expr()).visit(&mut |part| {
                let route = route(code, &definitions, part);
                let is_new = |new: &Route| {
                    !routes.iter().any(|it| it.cells == new.cells && it.index_of(&new.key) == new.index)
                };
                routes.extend(route.filter(is_new).into_iter().collect::<Vec<_>>());
            });
        }
    }
    routes
}

fn route(code: &Function, definitions: &Definitions, element: &Expr) -> Option<Route> {
    let (Op::Index, [cells, index]) = (&element.op, &element.args[..]) else { return None };
    let [key] = index.locals()[..] else { return None };
    let checks_it = |condition: &Expr| definitions.expand(condition).contains(&|part| part == index);
    let indexing = code.stmts().find(|stmt| {
        matches!(&stmt.kind, StmtKind::Assert { condition, panic: Panic::IndexOutOfBounds } if checks_it(condition))
    });
    (code.params.contains(&key) && cells.locals().is_empty()).then(|| Route {
        cells: cells.clone(),
        key: code.local(key),
        index: index.clone(),
        parameter: code.locals[key.0].name.clone().map(|name| (name, code.span)),
        indexing: indexing.map(|stmt| stmt.span),
    })
}
