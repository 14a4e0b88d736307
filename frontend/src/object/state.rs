//! The types of the object, of its specification and of its nodes.

use crate::eval::parameters;
use crate::eval::prelude::*;
use crate::names::{ItemId, ItemKind};
use vislin_model::{NodeType, Projection, Root, Shape};

pub struct Declared {
    pub state: Type,
    pub spec_state: Type,
    pub node: Option<NodeType>,
    pub spec: ItemId,
    /// All that is in the specification's `#[spec]` impls.
    pub spec_items: Vec<ItemId>,
}

impl Lowerer<'_> {
    /// Resolves the three types. Every pass starts with this.
    pub(super) fn declare_state(&mut self) -> Lowering<()> {
        let (id, item) = (self.subject.item, self.names.item(self.subject.item));
        let ItemKind::Struct(definition) = item.kind else { return Err(Refusal::Unknown(self.at)) };
        self.tally.items.insert(id);
        for parameter in parameters(&definition.generics) {
            let head = if parameter.is_const { Head::ConstParam } else { Head::Opaque };
            self.frame.generics.push((parameter.name.clone(), head(parameter.name.into()).into()));
        }
        self.require_usizes(definition.generics.const_params())?;
        self.object = Head::Adt(id).of(self.frame.generics.iter().map(|(_, ty)| ty.clone()));
        self.frame.self_ty = Some(self.object.clone());
        self.define(id, &definition.generics)?;
        self.spec = self.resolve_type(&self.subject.spec.clone().into())?;
        self.node = self.types.find(&self.object, &|ty| ty.head == Head::Link).map(|link| link.arg(0));

        for (root, ty) in [(Root::Object, Some(self.object.clone())), (Root::Node, self.node.clone())] {
            ty.iter().for_each(|ty| self.find_cells(ty, &Shape { root, path: Vec::new() }));
        }
        let state = if self.role == Role::Spec { self.spec_place(Op::Abs) } else { self.object_place() };
        for (argument, value) in self.held_consts(&state) {
            if let Head::ConstParam(name) = argument.head {
                self.consts.push((name, value));
            }
        }
        Ok(())
    }

    /// Each const argument of a state's type, and the field that holds it.
    pub(super) fn held_consts(&self, state: &Place) -> Vec<(Ty, Expr)> {
        let Some(adt) = self.types.adt(&state.ty) else { return Vec::new() };
        let first = adt.variants.first().map_or(0, |variant| variant.fields.len());
        let held = adt.consts.iter().zip(first..);
        held.map(|((_, position), field)| {
            (self.types.resolve(&state.ty.arg(*position)), terms::field(&state.expr, field))
        })
        .collect()
    }

    fn find_cells(&mut self, ty: &Ty, shape: &Shape) {
        let ty = self.types.resolve(ty);
        let inside =
            |step| Shape { root: shape.root, path: shape.path.iter().copied().chain([step]).collect() };
        match ty.head {
            _ if ty.head.is_cell() => self.cells.push(shape.clone()),
            _ if ty.head.is_wrapper() => self.find_cells(&ty.arg(0), shape),
            Head::Seq(_) | Head::Array => self.find_cells(&ty.arg(0), &inside(Projection::Index)),
            Head::Map(_) => self.find_cells(&ty.arg(1), &inside(Projection::Index)),
            Head::MaybeUninit => {
                self.find_cells(&ty.arg(0), &inside(Projection::Payload { variant: 1, field: 0 }))
            }
            _ => {
                for (variant, definition) in self.types.variants(&ty).iter().enumerate() {
                    for (field, (_, part)) in definition.fields.iter().enumerate() {
                        let step = if self.types.is_enum(&ty) {
                            Projection::Payload { variant, field }
                        } else {
                            Projection::Field(field)
                        };
                        self.find_cells(part, &inside(step));
                    }
                }
            }
        }
    }

    /// Checks the three types.
    pub(super) fn declared(&mut self) -> Lowering<Declared> {
        self.declare_state()?;
        let spec = self.at(self.span(&self.subject.spec), |this| this.spec_item())?;
        let spec_items =
            self.spec_impls(spec).flat_map(|block| self.names.item(block).children.clone()).collect();
        self.check_fields(&self.spec.clone(), |this, ty| this.check_plain(ty, "a specification's state"));
        self.check_fields(&self.object.clone(), Self::check_shared);
        let node = self.node.clone().map(|node| self.node_layout(&node)).transpose()?;
        let (state, spec_state) = (self.types.layout(&self.object), self.types.layout(&self.spec));
        Ok(Declared { state, spec_state, node, spec, spec_items })
    }

    fn spec_item(&self) -> Lowering<ItemId> {
        match self.types.head(&self.spec) {
            Head::Adt(spec) if self.spec_impls(spec).next().is_none() => {
                let message = format!("`{}` has no `#[spec]` impl", self.names.item(spec).name);
                self.refuse(message, "put `#[spec]` on the impl that has its methods")
            }
            _ if self.spec.args.iter().any(|argument| self.types.is_unknown(argument)) => {
                self.refuse("the specification lacks its generic arguments", "write `spec = S<T>`")
            }
            Head::Adt(spec) if spec != self.subject.item && !self.types.is_enum(&self.spec) => Ok(spec),
            _ => self.refuse("the specification must be another struct of this crate", "declare one"),
        }
    }

    /// Runs `check` on the type of each field of a struct, at that field.
    fn check_fields(&mut self, ty: &Ty, mut check: impl FnMut(&mut Self, &Ty) -> Lowering<()>) {
        let Head::Adt(id) = self.types.head(ty) else { return };
        let ItemKind::Struct(definition) = self.names.item(id).kind else { return };
        for (written, ty) in definition.fields.iter().zip(self.types.parts(ty)) {
            let checked = self
                .at(self.span(&written.ty), |this| this.check_storable(&ty).and_then(|()| check(this, &ty)));
            self.recover(checked);
        }
    }

    /// Refuses all but data that two threads, or the code and its specification, can hand each other.
    pub(super) fn check_plain(&mut self, ty: &Ty, what: &str) -> Lowering<()> {
        match self.types.find_reachable(ty, &|part| !is_plain(&part.head)) {
            Some(found) if self.types.is_unknown(&found) => self.unsupported(&format!("`impl`, `dyn` or `_` in {what}"), "name the type"),
            Some(found) => self.unsupported(
                &format!("`{}` in {what}", self.types.show(&found)),
                "use plain data: integers, bools, type parameters, collections, and structs and enums of them",
            ),
            None => Ok(()),
        }
    }

    fn check_shared(&mut self, ty: &Ty) -> Lowering<()> {
        let types = &self.types;
        let is_foreign = |part: &Ty| match part.head {
            Head::Ref => types.holds_cell(&part.arg(0)),
            ref head => {
                !is_plain(head) && !head.is_cell() && !matches!(head, Head::MaybeUninit | Head::RandomState)
            }
        };
        if let Some(found) = types.find_reachable(ty, &is_foreign) {
            let help = "own the data, and keep each pointer in a `crossbeam_epoch::Atomic`";
            return self.unsupported(&format!("`{}` in shared state", types.show(&found)), help);
        }
        let is_lock = |ty: &Ty| matches!(ty.head, Head::Lock(_));
        let contents = |lock: &Ty| {
            let inner = |outer: &Ty| types.resolve(&outer.arg(0));
            std::iter::successors(Some(inner(lock)), |it| it.head.is_wrapper().then(|| inner(it))).last()
        };
        if types.find(ty, &|part| is_lock(part) && contents(part).as_ref().is_some_and(is_lock)).is_some() {
            return self.unsupported("a lock directly inside another", "put the inner one in a struct");
        }
        let links = std::cell::RefCell::new(Vec::new());
        types.find(ty, &|part| {
            links.borrow_mut().extend((part.head == Head::Link).then(|| part.clone()));
            false
        });
        links.into_inner().iter().try_for_each(|link| self.node_of(link).map(drop))
    }

    fn node_layout(&mut self, node: &Ty) -> Lowering<NodeType> {
        if self.types.adt(node).is_none_or(|adt| adt.is_enum)
            || self.types.head(node) == self.types.head(&self.object)
        {
            return self.unsupported(
                &format!("`{}` as the type of a node", self.types.show(node)),
                "wrap it in a struct of its own",
            );
        }
        let fields = self.types.layout(node);
        let mut has_link = false;
        self.check_fields(node, |this, ty| match this.check_shared(ty).map(|()| this.types.layout(ty))? {
            Type::Ptr if !std::mem::replace(&mut has_link, true) => Ok(()),
            layout if layout.contains(&|part| *part == Type::Ptr) => this.unsupported(
                "a second link in a node, or one inside another type,",
                "give a node one field of type `Atomic<Node>`",
            ),
            _ => Ok(()),
        });
        Ok(NodeType { link: fields.fields().iter().position(|field| field.ty == Type::Ptr), fields })
    }
}

fn is_plain(head: &Head) -> bool {
    use Head::*;
    matches!(
        head,
        Bool | Int(_) | Str | String | Opaque(_) | Tuple | Adt(_) | Option | Result | Comparison | Ref
    ) || matches!(head, Seq(_) | Array | Set(_) | Map(_) | Box | Arc | CachePadded | ManuallyDrop)
}
