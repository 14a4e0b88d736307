//! The state of a run between two steps.

use super::drops::{Copied, Moved};
use super::offers::Standing;
use super::views::Views;
use super::{Address, Hashing, Platform};
use crate::value::{MAX_SHOWN, Value};
use std::collections::BTreeMap;
use std::rc::Rc;
use vislin_history::{OpId, OpSet};
use vislin_model::{BlockId, LocalId, LockMode, MethodId, Object, Owner, PointId, Span, Stake, Type};

/// Threads have no identity: any idle one may make the next call.
#[derive(Clone, Debug, Default, Hash)]
pub struct World {
    pub platform: Platform,
    /// How many different seeds have been given out.
    pub seeds: u64,
    pub object: Value,
    pub nodes: Rc<Vec<Node>>,
    /// Some node has the address of an earlier one.
    pub reuses_addresses: bool,
    pub copied: Rc<Vec<Copied>>,
    /// None in an interleaving that can have no race, and in the constructor.
    pub views: Option<Box<Views>>,
    /// The pending calls, oldest first. An index into this is called a slot.
    pub frames: Vec<Frame>,
    /// Unspecified unless ghosts are kept.
    pub abs: Value,
    /// Empty unless something reads it.
    pub ledger: Rc<Ledger>,
}

#[derive(Clone, Debug, Hash)]
pub struct Node {
    pub fields: Value,
    /// The first node that was at this address.
    pub address: usize,
    pub published: bool,
    pub retired: bool,
    pub freed: bool,
}

/// A call in progress.
#[derive(Clone, Debug, Hash)]
pub struct Frame {
    pub owner: Owner,
    pub point: PointId,
    pub locals: Rc<[Value]>,
    /// The statement before which it waits, if that is inside the step from `point`.
    pub paused_at: Option<(BlockId, usize)>,
    pub locks: Vec<(Address, LockMode)>,
    /// How many epoch guards it has.
    pub guards: u8,
    /// It let go of its last guard in this move.
    pub has_just_unpinned: bool,
    /// The nodes that were retired while it had a guard, each with where that was.
    pub protects: Vec<(usize, Span)>,
    pub moved: Vec<Moved>,
    /// The nodes that it allocated, kept with the ghosts.
    pub allocated: Vec<usize>,
    /// The cells whose last change was its own, kept for the proof.
    pub changed: Vec<Address>,
    /// Its tickets and bits, each with the cell and the value or the position. They are kept for a survey.
    pub stakes: Vec<(Stake, Address, Value)>,
    /// What it could have returned without changing anything, in order.
    pub could_return: Vec<Value>,
    pub offer: Option<Rc<Standing>>,
    pub view: Value,
    /// This and `vis` are kept with the ledger.
    pub op: OpId,
    pub vis: OpSet,
    /// What a `#[monotonic(reads)]` call opened with. Its view is replayed from here.
    pub first_view: Value,
    pub first_vis: OpSet,
}

/// A method with its arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    pub method: MethodId,
    pub args: Rc<[Value]>,
}

/// What each operation did.
#[derive(Clone, Debug, Default, Hash)]
pub struct Ledger {
    pub calls: Vec<Call>,
    /// The linearized modifiers in order, each with its result.
    pub lin: Vec<(OpId, Value)>,
    /// Who assigned each place.
    pub writers: BTreeMap<Address, OpSet>,
}

impl World {
    /// The nodes from `start` up to null, or until one repeats, and whether null was reached.
    pub fn chain(&self, start: &Value, link: Option<usize>) -> (Vec<usize>, bool) {
        let mut chain = Vec::new();
        let mut next = start;
        while let Value::Node(node) = *next {
            if chain.contains(&node) {
                break;
            }
            chain.push(node);
            next = self.link_of(node, link);
        }
        (chain, matches!(next, Value::Null))
    }

    pub fn link_of(&self, node: usize, link: Option<usize>) -> &Value {
        match (&self.nodes[node].fields, link) {
            (Value::Record(fields), Some(link)) => match &fields[link] {
                Value::Record(tagged) => &tagged[0],
                pointer => pointer,
            },
            (_, None) => &Value::Null,
            _ => &Value::Unspecified,
        }
    }

    /// Seeds are all zero, so that they change no hash, unless hashes are arbitrary. Then no two are alike.
    pub fn fresh_seed(&mut self) -> u64 {
        self.seeds += u64::from(matches!(self.platform.hashing, Hashing::Scrambled | Hashing::Keyed(_)));
        self.seeds << 32
    }

    /// Those that have a pending call, and under weak memory those that the client has not joined.
    pub fn threads(&self) -> usize {
        self.frames.len() + self.views.as_ref().map_or(0, |views| views.idle_threads())
    }

    pub fn node_mut(&mut self, node: usize) -> &mut Node {
        &mut Rc::make_mut(&mut self.nodes)[node]
    }

    pub fn publish(&mut self, value: &Value) {
        value.for_each_node(&mut |node| self.node_mut(node).published = true);
    }

    /// A retired node that can be reached from the object.
    pub fn dangling(&self, link: Option<usize>) -> Option<usize> {
        self.nodes.iter().find(|node| node.retired)?;
        let mut found = None;
        self.object.for_each_node(&mut |root| {
            let (chain, _) = self.chain(&Value::Node(root), link);
            found = found.or(chain.into_iter().find(|&node| self.nodes[node].retired));
        });
        found
    }

    /// Each as `n1 = Node { .. }`. If there are many, only the few that are nearest to the object.
    pub fn show_nodes(&self, object: &Object) -> Vec<String> {
        let Some(ty) = &object.node else { return Vec::new() };
        let show = |(id, node): (usize, &Node)| {
            format!("{} = {}", Value::Node(id).show(&Type::Ptr), node.fields.show(&ty.fields))
        };
        let mut shown = match self.nodes.len() {
            few @ ..=MAX_SHOWN => (0..few).collect(),
            _ => self.nearest_nodes(),
        };
        shown.sort_unstable();
        shown.into_iter().map(|id| show((id, &self.nodes[id]))).collect()
    }

    fn nearest_nodes(&self) -> Vec<usize> {
        let (mut found, mut next) = (Vec::new(), Some(&self.object));
        let mut visited = 0;
        while let Some(value) = next {
            value.for_each_node(&mut |node| {
                if found.len() < MAX_SHOWN && !found.contains(&node) {
                    found.push(node);
                }
            });
            next = found.get(visited).map(|&node| &self.nodes[node].fields);
            visited += 1;
        }
        found
    }

    /// Whether a call could take the lock now. One that holds it already waits for ever.
    pub fn is_free(&self, lock: &Address, mode: LockMode) -> bool {
        let mut held = self.frames.iter().flat_map(|frame| &frame.locks);
        held.all(|(other, other_mode)| other != lock || mode.max(*other_mode) == LockMode::Shared)
    }
}

impl Frame {
    pub fn set(&mut self, local: LocalId, value: Value) {
        Rc::make_mut(&mut self.locals)[local.0] = value;
    }

    pub fn is_set(&self, flag: LocalId) -> bool {
        matches!(self.locals[flag.0], Value::Bool(true))
    }
}

impl Ledger {
    pub fn modifiers(&self) -> OpSet {
        self.lin.iter().map(|(op, _)| *op).collect()
    }

    /// Those that assigned the cell, a part of it, or something that contains it.
    pub fn writers_of(&self, cell: &Address) -> OpSet {
        let overlapping = self.writers.iter().filter(|(place, _)| cell.covers(place) || place.covers(cell));
        overlapping.fold(OpSet::EMPTY, |all, (_, &writers)| all | writers)
    }
}
