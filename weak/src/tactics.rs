//! Arguments that some objects need. Each costs checks that other objects would fail, so none is used without need.

use std::collections::{BTreeMap, BTreeSet};
use vislin_model::{
    AccessKind, Expr, Function, Jump, LocalId, Object, Ordering, Shape, Span, StmtKind, graph,
};

#[derive(Clone, Debug, Default)]
pub struct Tactics {
    /// Prove that stores never race, even if there is only one cell.
    pub orders_stores: bool,
    /// An exchange that finds a value which the call has acquired, or null, reads that very write.
    pub trusts_values: bool,
    /// These atomics are proved free of races, as plain cells are.
    pub plain: BTreeSet<Shape>,
    /// An integer that is read and not acquired may be any.
    pub distrusts_relaxed: bool,
    /// Each of these places is only used by a call that has its turn at the cell beside it.
    pub turns: BTreeMap<Shape, Shape>,
    /// A result that no other rule covers is proved whatever stale values it rests on.
    pub bears_any_stale_value: bool,
}

impl Tactics {
    /// The cheapest first.
    pub fn all(object: &Object) -> Vec<Self> {
        let mut all = vec![Self::default()];
        let mut offer = |is_offered: bool, choose: &dyn Fn(&mut Self)| {
            let mut more = if is_offered { all.clone() } else { Vec::new() };
            more.iter_mut().for_each(choose);
            all.extend(more);
        };
        let plain = data_cells(object);
        offer(true, &|tactics| tactics.orders_stores = true);
        offer(true, &|tactics| tactics.trusts_values = true);
        offer(!plain.is_empty(), &|tactics| tactics.plain = plain.clone());
        offer(true, &|tactics| tactics.distrusts_relaxed = true);
        let with_turns = |tactics: &Self| {
            let turns = turns(&tactics.recast(object));
            (!turns.is_empty()).then(|| Self { turns, ..tactics.clone() })
        };
        let more: Vec<Self> = all.iter().filter_map(with_turns).collect();
        all.extend(more);
        let more: Vec<Self> =
            all.iter().map(|tactics| Self { bears_any_stale_value: true, ..tactics.clone() }).collect();
        [all, more].concat()
    }

    /// Whether right code may well fail the checks that these lead to.
    pub fn is_bold(&self) -> bool {
        !self.plain.is_empty() || self.distrusts_relaxed || self.bears_any_stale_value
    }

    /// Where a failure of the proof says more of these tactics than of the code.
    pub fn ventures(&self, object: &Object) -> Vec<Span> {
        let blocks = || object.methods.iter().flat_map(|method| &method.code.blocks);
        let recast = blocks().flat_map(|block| &block.stmts).filter(|stmt| self.recasts(&stmt.kind));
        let returns = blocks().filter_map(|block| match block.jump {
            Jump::Return { span, .. } if self.bears_any_stale_value => Some(span),
            _ => None,
        });
        recast.map(|stmt| stmt.span).chain(returns).collect()
    }

    pub fn is_turn(&self, cell: &Shape) -> bool {
        self.turns.values().any(|turn| turn == cell)
    }

    fn recasts(&self, stmt: &StmtKind) -> bool {
        matches!(stmt, StmtKind::Access { cell, .. } if self.plain.contains(&cell.shape()))
    }

    /// The object with its [`plain`](Self::plain) atomics made plain.
    pub fn recast(&self, object: &Object) -> Object {
        let mut object = object.clone();
        let blocks = object.methods.iter_mut().flat_map(|method| &mut method.code.blocks);
        for stmt in blocks.flat_map(|block| &mut block.stmts) {
            if self.recasts(&stmt.kind)
                && let StmtKind::Access { kind, .. } = &mut stmt.kind
            {
                *kind = if matches!(kind, AccessKind::Load(_)) {
                    AccessKind::PlainRead
                } else {
                    AccessKind::PlainWrite
                };
            }
        }
        object
    }
}

/// The cells that look like data: they are loaded and stored, and either only `Relaxed` or never branched on.
fn data_cells(object: &Object) -> BTreeSet<Shape> {
    let mut accesses: BTreeMap<Shape, Vec<(AccessKind, bool)>> = BTreeMap::new();
    for code in object.methods.iter().map(|method| &method.code) {
        let conditions = code.blocks.iter().filter(|block| matches!(block.jump, Jump::Branch { .. }));
        let tested: Vec<LocalId> =
            conditions.flat_map(|block| block.jump.reads()).flat_map(Expr::locals).collect();
        for stmt in code.stmts() {
            if let StmtKind::Access { cell, kind, into } = &stmt.kind {
                accesses
                    .entry(cell.shape())
                    .or_default()
                    .push((*kind, into.is_some_and(|it| tested.contains(&it))));
            }
        }
    }
    accesses.retain(|_, accesses| {
        let loads = accesses.iter().filter(|(kind, _)| matches!(kind, AccessKind::Load(_))).count();
        let stores = accesses.iter().filter(|(kind, _)| matches!(kind, AccessKind::Store(_))).count();
        let is_relaxed = |(kind, _): &(AccessKind, bool)| {
            matches!(kind, AccessKind::Load(order) | AccessKind::Store(order) if order.at_least() == Ordering::Relaxed)
        };
        let is_data = accesses.iter().all(is_relaxed) || accesses.iter().all(|(_, is_tested)| !is_tested);
        loads > 0 && stores > 0 && loads + stores == accesses.len() && is_data
    });
    accesses.into_keys().collect()
}

/// Each plain place that is followed by a store to a cell with the same operands. This is only a guess.
fn turns(object: &Object) -> BTreeMap<Shape, Shape> {
    let mut turns = BTreeMap::new();
    for Function { blocks, .. } in object.methods.iter().map(|method| &method.code) {
        let mut waiting = Vec::new();
        for stmt in graph::reverse_postorder(blocks).into_iter().flat_map(|block| &blocks[block.0].stmts) {
            match &stmt.kind {
                StmtKind::Access { cell, kind: AccessKind::PlainRead | AccessKind::PlainWrite, .. } => {
                    waiting.push(cell)
                }
                StmtKind::Access { cell, kind: AccessKind::Store(_), .. } => {
                    let beside = waiting.drain(..).filter(|place| place.operands() == cell.operands());
                    turns.extend(beside.map(|place| (place.shape(), cell.shape())));
                }
                _ => {}
            }
        }
    }
    turns
}
