//! Which accesses of two calls may conflict with no lock to keep them apart.
//!
//! A plain access that has no such rival commutes with all that other threads do, so it is local work and
//! needs no proof. Any other is a shared access, as an atomic is.

use super::{AccessSite, Weakness, graph};
use crate::{
    AccessKind, Function, LockMode, MethodId, Mutable, Note, Object, Op, Place, Root, Shape, Span, Stmt,
    StmtKind,
};
use std::collections::{BTreeMap, BTreeSet};

/// All the accesses of one kind to the places of one shape.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Usage {
    pub shape: Shape,
    pub kind: UsageKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum UsageKind {
    AtomicRead,
    /// An exchange that fails counts too.
    AtomicWrite,
    PlainRead,
    PlainWrite,
    Free,
    /// Making a reference to a node, which only has to be there.
    Deref,
}

#[derive(Clone, Debug, Default)]
pub struct Contention {
    rivals: BTreeMap<Usage, BTreeSet<Usage>>,
    /// The atomic accesses that no lock keeps apart from every write of their cell, each with those writes.
    exposed: BTreeMap<AccessSite, BTreeSet<Span>>,
    /// The cells whose stores have to be proved free of races, as if they were plain.
    ordered_stores: BTreeSet<Shape>,
    /// A plain access that may touch a lock, or what it guards, from outside. What the lock's holder does
    /// is not made of accesses, so nothing here sees such a conflict.
    pub bypassed_lock: Option<Span>,
    /// Some code frees a node at once.
    pub frees: bool,
}

/// One access in the code.
struct Site {
    method: MethodId,
    usage: Usage,
    span: Span,
    /// The locks that it surely holds, and that its place determines: their operands are its first ones.
    locks: Vec<(Shape, LockMode)>,
}

impl Usage {
    pub fn of(stmt: &StmtKind) -> Option<Self> {
        let (shape, kind) = match stmt {
            StmtKind::Access { cell, kind, .. } => (cell.shape(), UsageKind::of(*kind)),
            StmtKind::Note(Note::Deref(_)) => {
                (Shape { root: Root::Node, path: Vec::new() }, UsageKind::Deref)
            }
            _ => return None,
        };
        Some(Self { shape, kind })
    }

    fn conflicts_with(&self, other: &Self) -> bool {
        use UsageKind::{AtomicRead, AtomicWrite, Free, PlainRead, PlainWrite};
        let clashes = |a, b| {
            matches!(
                (a, b),
                (Free, _)
                    | (PlainWrite, AtomicRead | AtomicWrite | PlainRead | PlainWrite)
                    | (PlainRead, AtomicWrite)
            )
        };
        overlap(&self.shape, &other.shape)
            && (clashes(self.kind, other.kind) || clashes(other.kind, self.kind))
    }
}

impl UsageKind {
    fn of(kind: AccessKind) -> Self {
        match kind {
            AccessKind::Load(_) => Self::AtomicRead,
            AccessKind::Store(_) | AccessKind::Update { .. } => Self::AtomicWrite,
            AccessKind::PlainRead => Self::PlainRead,
            AccessKind::PlainWrite => Self::PlainWrite,
            AccessKind::Free => Self::Free,
        }
    }

    fn is_plain_cell(self) -> bool {
        matches!(self, Self::PlainRead | Self::PlainWrite)
    }
}

impl Contention {
    pub(super) fn of(object: &Object, mutable: &Mutable, weakness: &Weakness) -> Self {
        let code = || object.methods.iter().map(|method| &method.code);
        let sites: Vec<Site> =
            code().zip((0..).map(MethodId)).flat_map(|(code, method)| sites(method, code, mutable)).collect();
        let mut rivals: BTreeMap<Usage, BTreeSet<Usage>> = BTreeMap::new();
        for site in &sites {
            for other in sites.iter().filter(|it| site.usage.conflicts_with(&it.usage) && !site.excludes(it))
            {
                rivals.entry(site.usage.clone()).or_default().insert(other.usage.clone());
            }
        }
        let lock = |stmt: &Stmt| match &stmt.kind {
            StmtKind::Acquire { lock, .. } => Some(lock.shape()),
            _ => None,
        };
        let locks: BTreeSet<Shape> = code().flat_map(Function::stmts).filter_map(lock).collect();
        let bypassed_lock = sites.iter().find(|site| locks.iter().any(|lock| site.bypasses(lock)));
        let frees = object.code().flat_map(Function::stmts).any(|stmt| stmt.kind.frees());
        let mut exposed: BTreeMap<_, BTreeSet<Span>> = BTreeMap::new();
        for site in &sites {
            let write = Usage { shape: site.usage.shape.clone(), kind: UsageKind::AtomicWrite };
            for other in sites.iter().filter(|other| other.usage == write && !site.excludes(other)) {
                exposed
                    .entry(AccessSite { method: site.method, span: site.span, shape: write.shape.clone() })
                    .or_default()
                    .insert(other.span);
            }
        }
        let ordered_stores = weakness.ordered_stores.keys().cloned().collect();
        Self { rivals, exposed, ordered_stores, bypassed_lock: bypassed_lock.map(|site| site.span), frees }
    }

    /// Whether other threads may have to run just before `stmt`.
    pub fn is_shared_access(&self, stmt: &StmtKind) -> bool {
        match stmt {
            StmtKind::Acquire { .. } => true,
            StmtKind::Access { kind, .. } if kind.is_atomic() => true,
            _ => self.has_rival(stmt),
        }
    }

    pub(super) fn has_rival(&self, stmt: &StmtKind) -> bool {
        Usage::of(stmt).is_some_and(|usage| self.rivals.contains_key(&usage))
    }

    /// All that may conflict with `usage`, with no lock in between.
    pub fn rivals_of(&self, usage: &Usage) -> impl Iterator<Item = &Usage> {
        self.rivals.get(usage).into_iter().flatten()
    }

    /// The writes that another call may make to the cell of this atomic access at the same time.
    pub fn writes_beside(&self, site: &AccessSite) -> impl Iterator<Item = Span> {
        self.exposed.get(site).into_iter().flatten().copied()
    }

    /// The plain reads and writes that `usage` may race with. A race with a free needs no rule of its own:
    /// in one of the two orders, it is a use of freed memory.
    pub fn disturbed_by(&self, usage: &Usage) -> impl Iterator<Item = &Usage> {
        let rivals = self.rivals.get(usage).filter(|_| usage.kind != UsageKind::Free);
        rivals.into_iter().flatten().filter(|rival| rival.kind.is_plain_cell())
    }

    /// The plain reads and writes that some access may race with.
    pub fn racy(&self) -> BTreeSet<&Usage> {
        self.rivals.keys().flat_map(|usage| self.disturbed_by(usage)).collect()
    }

    /// Whether `stmt` is one of those, or a store that is treated alike. A call always waits just before it.
    pub fn may_race(&self, stmt: &StmtKind) -> bool {
        self.is_ordered_store(stmt) || Usage::of(stmt).is_some_and(|usage| self.racy().contains(&usage))
    }

    pub fn is_ordered_store(&self, stmt: &StmtKind) -> bool {
        matches!(stmt, StmtKind::Access { cell, kind: AccessKind::Store(_), .. } if self.ordered_stores.contains(&cell.shape()))
    }
}

impl Site {
    fn excludes(&self, other: &Self) -> bool {
        self.locks.iter().any(|(lock, mode)| {
            let keeps_out = |theirs: &LockMode| [mode, theirs].contains(&&LockMode::Exclusive);
            other.locks.iter().any(|(same, theirs)| same == lock && keeps_out(theirs))
        })
    }

    fn bypasses(&self, lock: &Shape) -> bool {
        let is_inside = lock.covers(&self.usage.shape) && self.locks.iter().any(|(held, _)| held == lock);
        match self.usage.kind {
            UsageKind::Free => overlap(lock, &self.usage.shape),
            kind => kind.is_plain_cell() && overlap(lock, &self.usage.shape) && !is_inside,
        }
    }
}

fn overlap(a: &Shape, b: &Shape) -> bool {
    a.covers(b) || b.covers(a)
}

fn sites(method: MethodId, code: &Function, mutable: &Mutable) -> Vec<Site> {
    type Held = Vec<(Place, LockMode)>;
    let transfer = |held: &mut Held, stmt: &StmtKind| match stmt {
        StmtKind::Acquire { lock, mode } if lock.operands().iter().all(|it| mutable.never_changes(it)) => {
            held.push((lock.clone(), *mode));
        }
        // It may be any of that shape, under another name.
        StmtKind::Release { lock, .. } => held.retain(|(other, _)| other.shape() != lock.shape()),
        _ => {
            held.retain(|(lock, _)| !stmt.sets().is_some_and(|local| lock.expr().mentions(&Op::Local(local))))
        }
    };
    let meet = |held: &mut Held, other: &Held| held.retain(|lock| other.contains(lock));
    let mut sites = Vec::new();
    for (block, entry) in
        code.blocks.iter().zip(graph::flow_forward(&code.blocks, Held::new(), transfer, meet))
    {
        let Some(mut held) = entry else { continue };
        for stmt in &block.stmts {
            let operands = match &stmt.kind {
                StmtKind::Access { cell, .. } => cell.operands(),
                _ => Vec::new(),
            };
            let locks = held.iter().filter(|(lock, _)| operands.starts_with(&lock.operands()));
            let locks = locks.map(|(lock, mode)| (lock.shape(), *mode));
            sites.extend(Usage::of(&stmt.kind).map(|usage| Site {
                method,
                usage,
                span: stmt.span,
                locks: locks.collect(),
            }));
            transfer(&mut held, &stmt.kind);
        }
    }
    sites
}
