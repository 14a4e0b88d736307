//! What kind of memory each part of the object and of its nodes is.

use super::{Info, Program};
use crate::ty::{Head, TraitRef};
use vislin_model::{Projection, Root, Shape};

#[derive(Default)]
pub struct Regions {
    /// What can change: atomics, locks, and all that is `plain`.
    pub cells: Vec<Shape>,
    /// What can change with no atomic and no lock, so that each use of it is an access.
    pub plain: Vec<Shape>,
    /// What a raw pointer may not outlast a statement in: a lock's contents, or what a write can move or free.
    pub fleeting: Vec<Shape>,
    /// The parts that dropping a node drops, and that may own memory.
    pub owned: Vec<Shape>,
}

fn inside(shape: &Shape, step: Option<Projection>) -> Shape {
    Shape { root: shape.root, path: shape.path.iter().copied().chain(step).collect() }
}

impl Program<'_, '_> {
    pub fn regions(&self) -> Regions {
        let (mut regions, Some(subject)) = (Regions::default(), self.subject) else {
            return Regions::default();
        };
        self.divide(
            &self.info(&subject.object),
            Shape { root: Root::Object, path: Vec::new() },
            false,
            &mut regions,
        );
        for handle in self.handles_in_the_model() {
            let shape = Shape { root: Root::Object, path: vec![Projection::Field(handle.field)] };
            regions.cells.push(shape.clone());
            regions.fleeting.push(shape);
        }
        for (nodes, (kind, info)) in
            self.nodes().iter().flat_map(|nodes| nodes.kinds.iter().enumerate().map(move |it| (nodes, it)))
        {
            let whole = Shape {
                root: Root::Node,
                path: nodes.field_of(kind).map(Projection::Field).into_iter().collect(),
            };
            self.find_owned(info, &whole, &mut regions.owned);
            match whole.path.is_empty() && nodes.kinds.len() > 1 {
                // The whole record has the other kinds in it too.
                true => info.steps().into_iter().for_each(|(step, part)| {
                    self.divide(part, inside(&whole, step), subject.has_plain_nodes, &mut regions)
                }),
                false => self.divide(info, whole, subject.has_plain_nodes, &mut regions),
            }
        }
        regions
    }

    /// With `is_exposed`, raw pointers can change all of it.
    fn divide(&self, info: &Info, shape: Shape, is_exposed: bool, regions: &mut Regions) {
        let is = |name| self.defs.is_type(&info.ty, name);
        if is("UnsafeCell") || (is_exposed && !info.has_cell) {
            self.find_movable(info, &shape, &mut regions.fleeting);
            regions.plain.push(shape.clone());
        } else if is("Lock") {
            regions.fleeting.push(shape.clone());
        } else if !is("Word") {
            let parts = info.steps().into_iter().filter(|(_, part)| part.has_cell || is_exposed);
            return parts
                .for_each(|(step, part)| self.divide(part, inside(&shape, step), is_exposed, regions));
        }
        regions.cells.push(shape);
    }

    fn find_movable(&self, info: &Info, shape: &Shape, found: &mut Vec<Shape>) {
        if self.defs.is_type(&info.ty, "Box") {
            return found.push(shape.clone());
        }
        for (step, part) in info.steps() {
            match step {
                // The `Option` in a `MaybeUninit` is only how the model says that it has been written.
                _ if self.defs.is_type(&info.ty, "MaybeUninit") => {
                    part.steps().into_iter().for_each(|(payload, it)| {
                        self.find_movable(it, &inside(&inside(shape, step), payload), found)
                    })
                }
                Some(Projection::Payload { .. }) => found.push(inside(shape, step)),
                Some(Projection::Index) if info.ty.head != Head::Array => found.push(inside(shape, step)),
                _ => self.find_movable(part, &inside(shape, step), found),
            }
        }
    }

    fn find_owned(&self, info: &Info, shape: &Shape, found: &mut Vec<Shape>) {
        match () {
            () if !self.may_own(info) => {}
            () if self.is_owner(info) => found.push(shape.clone()),
            () => info
                .steps()
                .into_iter()
                .for_each(|(step, part)| self.find_owned(part, &inside(shape, step), found)),
        }
    }

    /// Whether it is a `ManuallyDrop` or a `MaybeUninit`, which never drops what it holds.
    pub fn is_undropped(&self, info: &Info) -> bool {
        ["ManuallyDrop", "MaybeUninit"].iter().any(|name| self.defs.is_type(&info.ty, name))
    }

    /// Whether dropping a value of the type may free memory.
    pub fn may_own(&self, info: &Info) -> bool {
        let is_borrowed = matches!(info.ty.head, Head::Ref(_) | Head::RawPtr(_));
        self.is_owner(info)
            || !(is_borrowed || self.is_undropped(info)) && info.all_parts().any(|part| self.may_own(part))
    }

    fn is_owner(&self, info: &Info) -> bool {
        match info.ty.head {
            Head::Abstract(..) => {
                !self.is_required(&TraitRef::new(self.defs.lang("std::marker::Copy"), [info.ty.clone()]))
            }
            _ => ["Box", "Arc", "String", "Sequence", "Table"]
                .iter()
                .any(|name| self.defs.is_type(&info.ty, name)),
        }
    }
}
