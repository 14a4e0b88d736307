//! Turns each pointer that may have a tag into a record of its address and its tag.
//!
//! The later phases then need to know nothing of tags: an exchange compares records, and reachability follows
//! addresses.

use std::collections::BTreeSet;
use std::sync::Arc;
use vislin_model::{
    Clause, EnumType, Expr, Field, Function, Jump, LocalId, Note, Object, Op, Place, RecordType, StmtKind,
    Type,
};

const ADDRESS: usize = 0;
const TAG: usize = 1;

pub fn split(object: &mut Object) {
    object.state = split_type(&object.state);
    object.node.iter_mut().for_each(|node| node.fields = split_type(&node.fields));
    Splitter::default().clauses(&mut object.invariants);
    let constructors = object.constructors.iter_mut().map(|constructor| &mut constructor.code);
    for code in constructors.chain(object.methods.iter_mut().map(|method| &mut method.code)) {
        Splitter::of(code).function(code);
    }
}

fn split_type(ty: &Type) -> Type {
    let field = |name: &str, ty| Field { name: name.into(), ty };
    let record = |record: &RecordType| RecordType {
        name: record.name.clone(),
        fields: record.fields.iter().map(|it| field(&it.name, split_type(&it.ty))).collect(),
    };
    match ty {
        Type::Ptr => {
            let fields = vec![field("address", Type::Ptr), field("tag", Type::TAG)];
            Type::Record(Arc::new(RecordType { name: "Tagged".into(), fields }))
        }
        Type::Record(own) => Type::Record(Arc::new(record(own))),
        Type::Enum(own) => Type::Enum(Arc::new(EnumType {
            name: own.name.clone(),
            variants: own.variants.iter().map(record).collect(),
        })),
        Type::Seq(element) => Type::Seq(Arc::new(split_type(element))),
        Type::Map(key, value) => Type::Map(key.clone(), Arc::new(split_type(value))),
        Type::Bool | Type::Int(_) | Type::Opaque(_) | Type::Operation | Type::Set(_) => ty.clone(),
    }
}

#[derive(Default)]
struct Splitter {
    /// The locals that never have a tag, such as references to nodes. They stay bare addresses.
    bare: BTreeSet<LocalId>,
}

impl Splitter {
    fn of(code: &Function) -> Self {
        let pointers = (0..code.locals.len()).filter(|&local| code.locals[local].ty == Type::Ptr);
        let mut splitter = Self { bare: pointers.map(LocalId).collect() };
        while let Some(local) = code.stmts().find_map(|stmt| splitter.may_tag(&stmt.kind)) {
            splitter.bare.remove(&local);
        }
        splitter
    }

    /// The local that is taken to be bare, and to which `stmt` may give a tag.
    fn may_tag(&self, stmt: &StmtKind) -> Option<LocalId> {
        stmt.sets().filter(|local| self.bare.contains(local)).filter(|_| match stmt {
            StmtKind::Assign { value, .. } => self.tag(value).as_int() != Some(0),
            _ => !matches!(stmt, StmtKind::Allocate { .. }),
        })
    }

    fn function(&self, code: &mut Function) {
        code.result = split_type(&code.result);
        for (_, local) in
            code.locals.iter_mut().enumerate().filter(|(id, _)| !self.bare.contains(&LocalId(*id)))
        {
            local.ty = split_type(&local.ty);
        }
        self.clauses(&mut code.requires);
        for block in &mut code.blocks {
            block.stmts.iter_mut().for_each(|stmt| self.stmt(&mut stmt.kind));
            if let Jump::Branch { condition: expr, .. } | Jump::Return { value: expr, .. } = &mut block.jump {
                *expr = self.value(expr);
            }
        }
    }

    fn clauses(&self, clauses: &mut [Clause]) {
        clauses.iter_mut().for_each(|clause| clause.expr = self.value(&clause.expr));
    }

    fn stmt(&self, stmt: &mut StmtKind) {
        let is_bare = stmt.sets().is_some_and(|local| self.bare.contains(&local));
        match stmt {
            StmtKind::Assign { value, .. } if is_bare => *value = self.address(value),
            StmtKind::Assign { place, value } => (*place, *value) = (self.place(place), self.value(value)),
            StmtKind::Retire(pointer) | StmtKind::Note(Note::Deref(pointer)) => {
                *pointer = self.address(pointer)
            }
            StmtKind::Access { cell: place, .. }
            | StmtKind::Acquire { lock: place, .. }
            | StmtKind::Release { lock: place, .. }
            | StmtKind::Help { cell: place, .. }
            | StmtKind::NoWrap(place)
            | StmtKind::Note(Note::Touch(place) | Note::MoveOut { place, .. } | Note::DropIn(place)) => {
                *place = self.place(place);
            }
            StmtKind::Assert { condition: expr, .. }
            | StmtKind::NoOverflow(expr)
            | StmtKind::Await(expr)
            | StmtKind::Reserve(expr)
            | StmtKind::Allocate { fields: expr, .. }
            | StmtKind::See { member: expr, .. } => *expr = self.value(expr),
            StmtKind::Invariant(clauses) | StmtKind::LoopHead(clauses) => self.clauses(clauses),
            StmtKind::Note(Note::Pin | Note::Unpin | Note::Build | Note::Unwrap | Note::Forget)
            | StmtKind::Choose(_)
            | StmtKind::Fence(_)
            | StmtKind::Lin
            | StmtKind::LocalLoop(_) => {}
        }
    }

    fn place(&self, place: &Place) -> Place {
        Place::new(self.value(place.expr())).expect("a place that is not a bare local stays one")
    }

    fn address(&self, pointer: &Expr) -> Expr {
        self.value(pointer).field(ADDRESS).simplified()
    }

    fn tag(&self, pointer: &Expr) -> Expr {
        self.value(pointer).field(TAG).simplified()
    }

    /// `expr`, at its split type.
    fn value(&self, expr: &Expr) -> Expr {
        let (args, ty) = (&expr.args[..], split_type(&expr.ty));
        let tagged = |address, tag| Expr::new(Op::Record, [address, tag], ty.clone());
        match &expr.op {
            Op::Local(local) if self.bare.contains(local) => tagged(expr.clone(), Expr::int(0)),
            Op::Null | Op::Bound(_) if expr.ty == Type::Ptr => tagged(expr.clone(), Expr::int(0)),
            Op::WithTag => tagged(self.address(&args[0]), self.value(&args[1])),
            Op::Tag => self.tag(&args[0]),
            Op::Eq if args[0].ty == Type::Ptr => {
                let same = |part: fn(&Self, &Expr) -> Expr| part(self, &args[0]).equals(part(self, &args[1]));
                same(Self::address).and(same(Self::tag)).simplified()
            }
            Op::Node | Op::Reach | Op::ChainLen | Op::All(..) | Op::Any(..) => {
                let part = |arg: &Expr| if arg.ty == Type::Ptr { self.address(arg) } else { self.value(arg) };
                Expr::new(expr.op.clone(), args.iter().map(part), ty)
            }
            op => Expr::new(op.clone(), args.iter().map(|arg| self.value(arg)), ty),
        }
    }
}
