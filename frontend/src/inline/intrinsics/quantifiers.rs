//! Runs an iterator as a quantifier, when its closures have no effect.

use super::Call;
use crate::inline::arithmetic::range_of;
use crate::inline::scratch::Pure;
use crate::inline::value::Value;
use crate::inline::{Flow, Inliner, Role, Stop};
use crate::mir::BinaryOp;
use vislin_model::{Binder, Domain, Expr, IntType, Op, Panic, StmtKind, Type, terms};

/// The library's `Domain`.
pub enum Turns {
    Range { lo: Expr, hi: Expr, is_reversed: bool },
    Endless,
    Keys(Expr),
    Chain(Expr),
    Nodes,
    Operations,
}

impl Turns {
    pub fn leaves(&mut self) -> Vec<&mut Expr> {
        match self {
            Self::Range { lo, hi, .. } => vec![lo, hi],
            Self::Keys(only) | Self::Chain(only) => vec![only],
            Self::Endless | Self::Nodes | Self::Operations => Vec::new(),
        }
    }
}

/// A value for each turn.
struct Quantified<'q> {
    turns: &'q Turns,
    binder: Binder,
    domain: Domain,
    args: Vec<Expr>,
    body: Pure,
}

impl Quantified<'_> {
    fn all(&self, body: Expr) -> Expr {
        Expr::all(self.binder.clone(), self.domain, self.args.clone(), body)
    }

    fn any(&self, body: Expr) -> Expr {
        Expr::any(self.binder.clone(), self.domain, self.args.clone(), body)
    }

    fn sum(&self, body: Expr) -> Expr {
        Expr::new(Op::Sum(self.binder.clone()), self.args.iter().cloned().chain([body]), Type::INT)
    }
}

impl Inliner<'_, '_> {
    pub(super) fn quantifier(&mut self, call: &Call) -> Flow<Option<Value>> {
        let each = |this: &mut Self, index| this.apply(call, vec![index]);
        let result = match (call.name, &call.args[..]) {
            ("search", [domain, wanted, _]) => {
                let (turns, wanted) = (self.turns(domain)?, self.flag(wanted)?);
                self.search(&turns, wanted, each)?
            }
            ("always", [domain, _]) => {
                let (turns, in_formula) = (self.turns(domain)?, self.mode.in_formula);
                let quantified = self
                    .quantify(&turns, &Type::Bool, each)?
                    .filter(|it| it.body.checks.is_empty() || in_formula);
                quantified.map(|it| it.all(it.body.value.clone()))
            }
            ("first", [domain, _]) => self.turns(domain).and_then(|turns| self.first(&turns, each))?,
            ("total", [domain, _]) => self
                .turns(domain)
                .and_then(|turns| self.total(&turns, range_of(&call.generics[0].ty), each))?,
            ("tabulate", [length, _]) => {
                let layout = self
                    .layout(&self.program.info(&crate::ty::Head::Slice.of([call.generics[0].ty.clone()])))?;
                let turns = Turns::Range { lo: Expr::int(0), hi: self.data(length)?, is_reversed: false };
                let Some(it) = self.quantify(&turns, layout.element().unwrap_or(&layout), each)? else {
                    return Ok(Some(Value::option(None)));
                };
                self.check_turns(&it, None);
                Some(terms::tabulate(it.binder, it.args[1].clone(), it.body.value, layout))
            }
            ("may_exceed_usize", [domain]) => {
                // Only a range that takes in its end has a bound that is past its type.
                let may_exceed = matches!(self.turns(domain)?, Turns::Range { hi, .. } if hi.ty == Type::INT);
                return Ok(Some(Value::truth(may_exceed)));
            }
            _ => return Ok(None),
        };
        Ok(Some(Value::option(result.map(|result| self.computed(result)))))
    }

    pub(in crate::inline) fn turns(&mut self, domain: &Value) -> Flow<Turns> {
        let Value::Fields(variant, fields) = domain else {
            return self.impossible("this depends on a choice between iterators");
        };
        Ok(match (variant, &fields[..]) {
            (0, [lo, hi, is_reversed]) => {
                Turns::Range { lo: self.data(lo)?, hi: self.data(hi)?, is_reversed: self.flag(is_reversed)? }
            }
            (1, _) => Turns::Endless,
            (2, [table]) => Turns::Keys(self.data(table)?),
            (3, [start]) => Turns::Chain(self.data(start)?),
            (4, _) => Turns::Nodes,
            _ => Turns::Operations,
        })
    }

    /// `each` of every turn, unless that has an effect.
    fn quantify<'q>(
        &mut self,
        turns: &'q Turns,
        ty: &Type,
        each: impl FnOnce(&mut Self, Value) -> Flow<Value>,
    ) -> Flow<Option<Quantified<'q>>> {
        let (domain, args, over) = match turns {
            Turns::Range { lo, hi, .. } => (Domain::Range, vec![lo.clone(), hi.clone()], ("i", Type::INT)),
            Turns::Keys(table @ Expr { ty: Type::Set(key) | Type::Map(key, _), .. }) => {
                (Domain::Keys, vec![table.clone()], ("k", Type::clone(key)))
            }
            Turns::Chain(start) => (Domain::Chain, vec![start.clone()], ("n", Type::Ptr)),
            Turns::Nodes => (Domain::Nodes, Vec::new(), ("n", Type::Ptr)),
            Turns::Operations => (Domain::Type, Vec::new(), ("o", Type::Operation)),
            Turns::Endless | Turns::Keys(_) => {
                return self.unsupported("a fold over an endless range", "give it an end, or use `forall`");
            }
        };
        match self.for_each(over, ty, each)? {
            Ok((binder, body)) => Ok(Some(Quantified { turns, binder, domain, args, body })),
            // A loop would have the same effect, unless all that it does is to change a variable of the clause's.
            Err(impurity)
                if self.mode.in_formula && impurity.reason != "changes something outside itself" =>
            {
                Err(Stop::Impure(impurity))
            }
            Err(_) => Ok(None),
        }
    }

    /// `any` if `wanted`, and otherwise `all`.
    pub(in crate::inline) fn search(
        &mut self,
        turns: &Turns,
        wanted: bool,
        test: impl FnOnce(&mut Self, Value) -> Flow<Value>,
    ) -> Flow<Option<Expr>> {
        let Some(it) = self.quantify(turns, &Type::Bool, test)? else { return Ok(None) };
        let holds = it.body.value.clone();
        self.check_turns(&it, Some(&if wanted { holds.clone() } else { holds.clone().negated() }));
        Ok(Some(if wanted { it.any(holds) } else { it.all(holds) }))
    }

    fn first(
        &mut self,
        turns: &Turns,
        passes: impl FnOnce(&mut Self, Value) -> Flow<Value>,
    ) -> Flow<Option<Expr>> {
        // Backwards it is a sum of searches, of which the solver can make less than of a loop.
        let may_loop = !self.mode.in_formula && matches!(self.role, Role::Constructor | Role::Method(_));
        if !matches!(turns, Turns::Range { is_reversed, .. } if !(*is_reversed && may_loop)) {
            return Ok(None);
        }
        let Some(it) = self.quantify(turns, &Type::Bool, passes)? else { return Ok(None) };
        let stops = &it.body.value;
        self.check_turns(&it, Some(stops));
        Ok(match turns {
            _ if stops.as_bool() == Some(true) => Some(Expr::int(0)),
            Turns::Range { is_reversed: false, .. } => Some(Expr::new(
                Op::Position(it.binder.clone()),
                it.args.iter().chain([stops]).cloned(),
                Type::INT,
            )),
            _ => self
                .some_earlier(&it, stops, true)
                .map(|stopped| it.sum(terms::choose(stopped, &Expr::int(0), &Expr::int(1)))),
        })
    }

    fn total(
        &mut self,
        turns: &Turns,
        range: IntType,
        term: impl FnOnce(&mut Self, Value) -> Flow<Value>,
    ) -> Flow<Option<Expr>> {
        let Some(it) = self.quantify(turns, &Type::INT, term)? else { return Ok(None) };
        let Turns::Range { lo, hi, is_reversed } = turns else {
            let help =
                "sum over a range or a sequence; a set or a map has `len`, and a whole chain has `count`";
            return self.unsupported("a sum or a filtered count over keys, nodes or operations", help);
        };
        let (term, sum) = (&it.body.value, it.sum(it.body.value.clone()));
        if self.mode.in_formula {
            return Ok(Some(sum));
        }
        self.check_turns(&it, None);
        let mut fits = terms::fits(&sum, range);
        // Signed terms can overflow on the way to a total that fits.
        if let IntType::Signed(_) = range {
            let cut = self.binder("j", Type::INT);
            let args = if *is_reversed {
                vec![Expr::bound(&cut), hi.clone()]
            } else {
                vec![lo.clone(), Expr::bound(&cut)]
            };
            let partial =
                Expr::new(Op::Sum(it.binder.clone()), args.into_iter().chain([term.clone()]), Type::INT);
            fits = fits.and(Expr::all(
                cut,
                Domain::Range,
                [lo.clone(), terms::plus(hi, 1)],
                terms::fits(&partial, range),
            ));
        }
        match self.assumes_no_overflow(BinaryOp::Add, term, term, range) {
            true => self.emit(StmtKind::NoOverflow(fits))?,
            false => self.assert(fits, Panic::Overflow)?,
        }
        Ok(Some(sum))
    }

    /// Emits the checks of every turn that is taken. A turn of which `stops` holds is the last.
    fn check_turns(&mut self, it: &Quantified, stops: Option<&Expr>) {
        if it.body.checks.is_empty() || self.mode.in_formula {
            return;
        }
        let stopped = stops.and_then(|stops| self.some_earlier(it, stops, false));
        for mut check in it.body.checks.iter().cloned() {
            // In no known order, a turn is sure to be taken only if no turn stops.
            let unordered = stops.filter(|_| stopped.is_none());
            if let (Some(stops), StmtKind::Assert { condition, .. }) = (unordered, &check.kind) {
                // A turn that panics does not stop.
                let condition =
                    it.all(condition.clone()).or(it.any(condition.clone().and(stops.clone())).negated());
                let kind = StmtKind::Assert { condition, panic: Panic::InSomeOrder };
                self.out.blocks[self.way.block.0].stmts.push(vislin_model::Stmt { kind, span: check.span });
            }
            let excuse = unordered
                .filter(|_| matches!(check.kind, StmtKind::NoOverflow(_)))
                .map(|stops| it.any(stops.clone()));
            check.kind.rewrite(&|condition| {
                let always = it.all(stopped.iter().cloned().fold(condition.clone(), Expr::or));
                excuse.iter().cloned().fold(always, Expr::or)
            });
            self.out.blocks[self.way.block.0].stmts.push(check);
        }
    }

    /// Whether `holds`, which is about a turn, is true of one that comes before it. With `or_own`, that turn counts too.
    fn some_earlier(&mut self, it: &Quantified, holds: &Expr, or_own: bool) -> Option<Expr> {
        let Turns::Range { lo, hi, is_reversed } = it.turns else { return None };
        let (own, earlier) = (Expr::bound(&it.binder), self.binder("j", Type::INT));
        let range = match is_reversed {
            false => [lo.clone(), terms::plus(&own, or_own.into())],
            true => [terms::plus(&own, (!or_own).into()), hi.clone()],
        };
        let body = terms::substitute(holds, &it.binder, &Expr::bound(&earlier));
        Some(Expr::any(earlier, Domain::Range, range, body))
    }
}
