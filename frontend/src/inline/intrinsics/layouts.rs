//! `Layout`, and nodes that `alloc_zeroed` makes.

use super::Call;
use crate::concrete::Info;
use crate::inline::value::Value;
use crate::inline::{Flow, Inliner};
use crate::ty::Head;
use vislin_model::{Expr, Function, Note, Op, Span, StmtKind, Type, terms};

/// These are all zero if what they hold is.
const WRAPPERS: &[&str] = &["Atomic", "Word", "UnsafeCell", "ManuallyDrop", "CachePadded", "PhantomData"];

/// Stands for the size of a type that has one. Code may only compare it with zero.
pub fn some_size() -> Expr {
    Expr::leaf(Op::Hash("size of a type".into()), Type::USIZE)
}

/// The first place at which `function` does more with such a size.
pub fn use_of_a_size(function: &Function) -> Option<Span> {
    let has_it = |expr: &Expr| expr.mentions(&some_size().op);
    let in_stmt =
        function.stmts().find(|stmt| stmt.kind.reads().into_iter().any(has_it)).map(|stmt| stmt.span);
    in_stmt.or_else(|| {
        function.blocks.iter().filter_map(|block| block.jump.reads()).any(has_it).then_some(function.span)
    })
}

impl Inliner<'_, '_> {
    pub(super) fn layout_primitive(&mut self, call: &Call) -> Flow<Option<Value>> {
        let nodes = self.program.nodes();
        Ok(Some(Value::Data(match (call.name, &call.args[..]) {
            ("kind_of_node", []) => {
                let (info, kind) =
                    (&call.generics[0], nodes.and_then(|nodes| nodes.kind_of(&call.generics[0].ty)));
                match kind.filter(|_| !self.program.may_have_no_size(info)) {
                    Some(kind) => Expr::int(kind as i128),
                    None => {
                        return self.unsupported(
                            &format!("allocating `{}` by hand", self.show(&info.ty)),
                            "use a `Box`",
                        );
                    }
                }
            }
            ("some_size", []) => some_size(),
            ("allocate_zeroed", [kind]) => {
                let (Some(nodes), Some(kind)) = (nodes, self.data(kind)?.as_int()) else {
                    return self.unsupported(
                        "a `Layout` that is chosen at run time",
                        "write `Layout::new::<Node>()` here",
                    );
                };
                let (info, (into, pointer)) =
                    (nodes.kinds[kind as usize].clone(), self.local(None, Type::Ptr));
                let Some(zero) = self.zeroed(&info)? else {
                    let help = "keep to integers, `bool`s, raw pointers, atomics and `MaybeUninit`";
                    return self.unsupported(&format!("a `{}` of zero bytes", self.show(&info.ty)), help);
                };
                let fields = nodes.record(self.contents(&zero, &info)?, kind as usize);
                self.note(Note::Build)?;
                self.emit(StmtKind::Allocate { into, fields }).map(|()| pointer)?
            }
            _ => return Ok(None),
        })))
    }

    /// None unless zero bytes are surely a value of the type.
    fn zeroed(&mut self, info: &Info) -> Flow<Option<Value>> {
        let defs = self.program.defs;
        let is_its_fields = match info.ty.head {
            Head::Adt(def) if def.is_library => WRAPPERS.contains(&defs.name(def)),
            Head::Adt(def) => !defs.adt(def).is_enum,
            head => head == Head::Tuple,
        };
        Ok(Some(match info.ty.head {
            Head::Bool => Value::truth(false),
            Head::Int(_) => Value::Data(Expr::int(0)),
            Head::RawPtr(_) if info.is_data => Value::Data(Expr::null()),
            Head::Array => {
                let Some(element) = self.zeroed(info.inner())? else { return Ok(None) };
                let (layout, length, index) =
                    (self.layout(info)?, self.const_value(&info.ty.arg(1))?, self.binder("i", Type::INT));
                let element = self.pack(&element, layout.element().unwrap_or(&layout))?;
                self.computed(terms::tabulate(index, length, element, layout))
            }
            _ if defs.is_type(&info.ty, "MaybeUninit") => {
                let inner = self.zeroed(&self.program.info(&info.ty.arg(0)))?;
                self.construct(info.inner(), usize::from(inner.is_some()), inner.into_iter().collect())?
            }
            _ if is_its_fields => {
                let fields =
                    info.all_parts().map(|field| self.zeroed(field)).collect::<Flow<Option<Vec<_>>>>()?;
                let Some(fields) = fields else { return Ok(None) };
                self.construct(info, 0, fields)?
            }
            _ => return Ok(None),
        }))
    }
}
