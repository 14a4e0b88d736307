//! The global variables: the object, its nodes, the specification's state, and the ghosts beside them.

use crate::bpl::{Scope, Sort, Term, Var};
use crate::layout::{self, Value};
use crate::names::identifier;
use crate::stakes::Stakes;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use vislin_model::{Expr, Level, LockMode, Object, Op, Program, Projection, Root, Shape, StmtKind, Type};

pub struct State {
    /// A leaf that no method writes is a constant.
    pub object: Vec<Var>,
    /// Maps from pointers. One that nothing writes is a constant: a new node is one that has the right value there.
    pub nodes: Vec<Var>,
    pub heap: Option<Heap>,
    pub abs: Vec<Var>,
    /// The watched call's view, if some method is `#[monotonic]`.
    pub view: Option<Vec<Var>>,
    /// Only the locks that some fact says are held. Any other may be taken at any time.
    pub locks: BTreeMap<Shape, Lock>,
    /// The call that last changed each cell, for the cells of which some fact speaks so.
    pub changers: BTreeMap<Shape, Var>,
    pub stakes: Stakes,
    /// The cells at which a call may wait for help.
    pub offer_cells: BTreeSet<Shape>,
    /// For each atomic and lock, the calls that wrote there. Empty unless the object needs them.
    pub writers: BTreeMap<Shape, Var>,
}

pub struct Heap {
    /// All null if nodes have no link.
    pub link: Var,
    pub allocated: Var,
    pub published: Var,
    /// None if no code retires a node.
    pub retired: Option<Var>,
    /// None if no code frees a node at once.
    pub freed: Option<Var>,
    /// The call that allocated each node.
    pub allocator: Var,
}

pub struct Lock {
    pub holder: Var,
    /// None if no code takes it for reading.
    pub readers: Option<Var>,
}

/// Where the places of one shape lie among the leaves of their root.
pub struct Location {
    pub leaves: Range<usize>,
    pub name: String,
    /// The sorts of its pointer and its indices.
    pub indices: Vec<Sort>,
}

pub fn locate(root: &Type, name: &str, path: &[Projection]) -> Location {
    let mut location =
        Location { leaves: 0..layout::leaves(root).len(), name: name.to_string(), indices: Vec::new() };
    let mut ty = root.clone();
    for &projection in path {
        let (range, name, inner) = match projection {
            Projection::Field(index) => (
                layout::field_range(&ty, index),
                identifier(&ty.fields()[index].name),
                ty.fields()[index].ty.clone(),
            ),
            Projection::Payload { variant, field } => {
                let inner = ty.variants()[variant].fields[field].ty.clone();
                (layout::payload_range(&ty, variant, field), format!("{variant}.{field}"), inner)
            }
            Projection::Index => {
                location.indices.extend(layout::sorts(&layout::key_type(&ty)));
                (layout::element_range(&ty), "at".to_string(), ty.element().expect("it is indexed").clone())
            }
        };
        location.leaves = location.leaves.start + range.start..location.leaves.start + range.end;
        location.name = format!("{}.{name}", location.name);
        ty = inner;
    }
    location
}

pub fn locate_shared(object: &Object, shape: &Shape) -> Location {
    match (shape.root, &object.node) {
        (Root::Node, Some(node)) => {
            let mut location = locate(&node.fields, "node", &shape.path);
            location.indices.insert(0, Sort::REF);
            location
        }
        _ => locate(&object.state, "self", &shape.path),
    }
}

/// A global with a value of `sort` for each place of `shape`.
pub fn ghost_beside(object: &Object, prefix: &str, shape: &Shape, sort: Sort) -> Var {
    let location = locate_shared(object, shape);
    Var::new(format!("{prefix}.{}", location.name), sort.indexed_by(&location.indices), Scope::Global)
}

impl State {
    /// `claims` are all the clauses and facts.
    pub fn new(program: &Program, claims: &[&Expr]) -> Self {
        let object = &program.object;
        let stmts: Vec<&StmtKind> =
            object.code().flat_map(|function| function.stmts()).map(|stmt| &stmt.kind).collect();
        let mut written = BTreeSet::new();
        let mut cells = BTreeSet::new();
        let mut read_locks = BTreeSet::new();
        for stmt in &stmts {
            match stmt {
                StmtKind::Assign { place, .. } if place.is_shared() => {
                    written.extend(
                        locate_shared(object, &place.shape()).leaves.map(|leaf| (place.shape().root, leaf)),
                    );
                }
                StmtKind::Access { cell, .. } => drop(cells.insert(cell.shape())),
                StmtKind::Acquire { lock, mode } => {
                    cells.insert(lock.shape());
                    read_locks.extend((*mode == LockMode::Shared).then(|| lock.shape()));
                }
                _ => {}
            }
        }
        let leaves = |name: &str, root: Root, ty: &Type, indices: &[Sort]| -> Vec<Var> {
            let var = |(index, leaf): (usize, layout::Leaf)| {
                let is_written =
                    written.contains(&(root, index)) || (root == Root::Node && leaf.sort == Sort::REF);
                let scope = if is_written { Scope::Global } else { Scope::Constant };
                Var::new(format!("{name}{}", leaf.suffix), leaf.sort.indexed_by(indices), scope)
            };
            layout::leaves(ty).into_iter().enumerate().map(var).collect()
        };
        let nodes: Vec<Var> = object
            .node
            .iter()
            .flat_map(|node| leaves("node", Root::Node, &node.fields, &[Sort::REF]))
            .collect();
        let ghost = |prefix: &str, shape: &Shape, sort: Sort| ghost_beside(object, prefix, shape, sort);
        let (mut locks, mut changers) = (BTreeMap::new(), BTreeMap::new());
        for claim in claims {
            claim.visit(&mut |part| match (&part.op, part.args.first().and_then(Shape::of)) {
                (Op::Holds(_), Some(shape)) => {
                    let readers =
                        read_locks.contains(&shape).then(|| ghost("readers", &shape, Sort::op_set()));
                    locks.insert(shape.clone(), Lock { holder: ghost("holder", &shape, Sort::OP), readers });
                }
                (Op::LastChanged, Some(shape)) => {
                    drop(changers.insert(shape.clone(), ghost("changer", &shape, Sort::OP)))
                }
                _ => {}
            });
        }
        cells.retain(|_| object.tracks_writers());
        let has_view = object.methods.iter().any(|method| method.level == Level::Monotonic);
        Self {
            object: leaves("self", Root::Object, &object.state, &[]),
            heap: object.node.as_ref().map(|node| {
                let link = node.link.map(|link| nodes[layout::field_range(&node.fields, link).start].clone());
                Heap::new(link, object.retires(), program.contention.frees)
            }),
            nodes,
            abs: layout::variables("abs", &object.spec_state, Scope::Global),
            view: has_view.then(|| layout::variables("view", &object.spec_state, Scope::Global)),
            locks,
            changers,
            stakes: Stakes::new(object, claims),
            offer_cells: object.offer_cells(),
            writers: cells
                .into_iter()
                .map(|shape| (shape.clone(), ghost("writers", &shape, Sort::op_set())))
                .collect(),
        }
    }

    pub fn heap(&self) -> &Heap {
        self.heap.as_ref().expect("an object with pointers has a type of node")
    }

    /// The fields of the node that `pointer` points to.
    pub fn node(&self, pointer: &Term) -> Value {
        self.nodes.iter().map(|field| field.term().at(pointer.clone())).collect()
    }
}

impl Heap {
    fn new(link: Option<Var>, retires: bool, frees: bool) -> Self {
        let map = |name: &str, sort: Sort, scope| Var::new(name, sort.indexed_by(&[Sort::REF]), scope);
        Self {
            link: link.unwrap_or_else(|| map("Heap.link", Sort::REF, Scope::Global)),
            allocated: map("allocated", Sort::Bool, Scope::Global),
            published: map("published", Sort::Bool, Scope::Global),
            retired: retires.then(|| map("retired", Sort::Bool, Scope::Global)),
            freed: frees.then(|| map("freed", Sort::Bool, Scope::Global)),
            allocator: map("allocator", Sort::OP, Scope::Constant),
        }
    }

    pub fn reach(&self, from: Term, to: Term) -> Term {
        Term::call("Reach", [self.link.term(), from, to])
    }

    pub fn is_retired(&self, node: Term) -> Term {
        self.retired.as_ref().map_or(Term::Bool(false), |retired| retired.term().at(node))
    }

    pub fn is_freed(&self, node: Term) -> Term {
        self.freed.as_ref().map_or(Term::Bool(false), |freed| freed.term().at(node))
    }

    pub fn is_retired_or_freed(&self, node: Term) -> Term {
        self.is_retired(node.clone()).or(self.is_freed(node))
    }

    /// What is true of every heap without a cycle.
    pub fn lemma(&self) -> Term {
        Term::call("Lemma.heap", [self.link.term()])
            .and(Term::call("Lemma.closed", [self.link.term(), self.published.term()]))
    }
}

pub fn known(pointer: Term) -> Term {
    Term::call("known", [pointer])
}
