//! The life of a node: built, perhaps retired, and freed, after which another may get its address.
//!
//! A retired node is freed as early as it may be: when the last guard goes that was pinned at the time.

use super::step::Stepper;
use super::views::{UseKind, Views};
use super::{Address, Base, Effect, Fault, Mode, Node, Probe, Stop, World};
use crate::Value;
use std::rc::Rc;
use vislin_model::{Expr, LocalId, Ordering, Span};

impl<P: Probe> Stepper<'_, P> {
    pub fn allocate(&mut self, into: LocalId, fields: &Expr, span: Span) -> Result<(), Stop> {
        let (node, fields) = (self.world.nodes.len(), self.scope().value(fields));
        let address = self.reused_address().unwrap_or(node);
        self.probe.effect(span, || Effect::Allocate { node, address, fields: fields.clone() });
        self.world.publish(&fields);
        self.world.reuses_addresses |= address != node;
        let built = Node { fields, address, published: false, retired: false, freed: false };
        Rc::make_mut(&mut self.world.nodes).push(built);
        self.frame_mut().set(into, Value::Node(node));
        if self.machine.keeps_ghosts {
            self.frame_mut().allocated.push(node);
        }
        self.done.changed = true;
        if self.world.views.is_none() {
            return Ok(());
        }
        self.use_plainly(Rc::new(Address::of_node(node)), UseKind::Build, span)
    }

    /// Only an address that a call or the object still holds can be told from a new one.
    fn reused_address(&mut self) -> Option<usize> {
        let nodes = &self.world.nodes;
        if self.machine.mode != Mode::Code || !nodes.iter().any(|node| node.freed) {
            return None;
        }
        let mut vacant = Vec::new();
        for value in self.world.frames.iter().flat_map(|frame| &*frame.locals).chain([&self.world.object]) {
            value.for_each_node(&mut |node| vacant.extend(nodes[node].freed.then_some(nodes[node].address)));
        }
        vacant.retain(|&address| nodes.iter().all(|node| node.freed || node.address != address));
        vacant.sort_unstable();
        vacant.dedup();
        vacant.first()?;
        vacant.get(self.choices.pick(vacant.len() + 1).checked_sub(1)?).copied()
    }

    pub fn check_alive(&self, base: Base, span: Span) -> Result<(), Stop> {
        match base {
            Base::Node(node) if self.world.nodes[node].freed => {
                Err(Stop::fault(span, Fault::UsedAfterFree(node)))
            }
            _ => Ok(()),
        }
    }

    pub fn free_by_hand(&mut self, node: usize, span: Span) -> Result<(), Stop> {
        let Node { freed, retired, .. } = self.world.nodes[node];
        if freed || retired {
            return Err(Stop::fault(span, Fault::FreedTwice(node)));
        }
        self.probe.effect(span, || Effect::Free(node));
        self.close_access()?;
        self.move_out_of_node(node, span);
        self.free(node);
        Ok(())
    }

    pub fn retire(&mut self, pointer: &Expr, span: Span) -> Result<(), Stop> {
        let node = self.scope().node(pointer).flatten().ok_or(Stop::GaveUp)?;
        self.close_access()?;
        self.probe.effect(span, || Effect::Retire(node));
        if std::mem::replace(&mut self.world.node_mut(node).retired, true) {
            return Err(Stop::fault(span, Fault::RetiredTwice(node)));
        }
        if self.world.nodes[node].freed {
            return Err(Stop::fault(span, Fault::FreedTwice(node)));
        }
        (self.done.retired, self.done.changed) = (Some(span), true);
        if !self.machine.hazards.reclaims {
            return Ok(());
        }
        // The collector has a fence of its own, so a guard that is pinned too late to protect the node sees it unlinked.
        self.with_views(Views::show_to_later_fences);
        for frame in self.world.frames.iter_mut().filter(|frame| frame.guards > 0) {
            frame.protects.push((node, span));
        }
        self.reclaim(node, span)
    }

    /// A thread stays in the epoch of its first guard until its last one goes.
    pub fn pin(&mut self, span: Span) -> Result<(), Stop> {
        let guards = &mut self.frame_mut().guards;
        *guards = guards.checked_add(1).ok_or(Stop::GaveUp)?;
        if *guards == 1 { self.fence(Ordering::SeqCst, span) } else { Ok(()) }
    }

    pub fn unpin(&mut self, count: u8) -> Result<(), Stop> {
        let frame = self.frame_mut();
        frame.guards = frame.guards.saturating_sub(count);
        if frame.guards == 0 {
            frame.has_just_unpinned = true;
            self.close_access()?;
            for (node, retired_at) in std::mem::take(&mut self.frame_mut().protects) {
                self.reclaim(node, retired_at)?;
            }
        }
        Ok(())
    }

    fn reclaim(&mut self, node: usize, retired_at: Span) -> Result<(), Stop> {
        if !self.world.frames.iter().flat_map(|frame| &frame.protects).any(|(other, _)| *other == node) {
            self.probe.effect(retired_at, || Effect::Reclaim(node));
            self.drop_with_node(node, retired_at)?;
            self.free(node);
        }
        Ok(())
    }

    /// Its fields stay, since an expression may stand for a part that the code read while it could.
    fn free(&mut self, node: usize) {
        self.world.node_mut(node).freed = true;
        self.with_views(|views, _| views.forget_node(node));
        self.forget_values_in(&Address::of_node(node));
    }
}

impl World {
    /// `value` as `==` sees it: each pointer stands for its address.
    pub fn by_address(&self, value: Value) -> Value {
        let each = |parts: &[Value]| parts.iter().map(|part| self.by_address(part.clone())).collect();
        match value {
            Value::Node(node) => Value::Node(self.nodes[node].address),
            Value::Record(parts) => Value::Record(each(&parts)),
            Value::Variant(variant, parts) => Value::Variant(variant, each(&parts)),
            Value::Seq(parts) => Value::Seq(each(&parts)),
            other => other,
        }
    }
}
