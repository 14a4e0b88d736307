//! Iterators: a source, some adapters, and a fold or a `for` loop.

use super::patterns::Matched;
use super::places::Roots;
use super::scope::{Path, Use};
use super::syntax::{auto_deref, before_block, tight};
use super::ty::{Calls, Head, Int, Ty};
use super::{Generator, Rule, Statement, any_type};
use vislin_frontend::Edition;

pub const EXPRESSIONS: &[Rule] = &[
    (2, any_type, fold),
    (5, Ty::is_int, sum_or_count),
    (7, Ty::is_bool, search),
    (12, Ty::is_option, find),
    (25, |ty| matches!(ty.head, Head::Vec | Head::Deque), collect),
];

pub const STATEMENTS: &[Statement] = &[(11, for_loop), (2, for_each), (2, let_iterator)];

/// An iterator so far, and what may still follow it, both in Rust and in the subset.
struct Chain {
    text: String,
    item: Ty,
    can_reverse: bool,
    /// `skip` and `zip` may follow.
    is_indexed: bool,
    /// It is a variable, which must be consumed and not advanced.
    is_stored: bool,
}

impl Chain {
    fn new(text: String, item: Ty) -> Self {
        Self { text, item, can_reverse: true, is_indexed: true, is_stored: false }
    }

    fn then(self, call: &str, item: Ty) -> Self {
        Self { text: format!("{}.{call}", self.text), item, ..self }
    }

    /// Itself, if a method may take it by `&mut`.
    fn advanceable(self) -> Option<Self> {
        (!self.is_stored).then_some(self)
    }

    fn keeping_item(self, call: &str) -> Self {
        let item = self.item.clone();
        self.then(call, item)
    }
}

impl Generator {
    pub fn iterator_of(&mut self, item: &Ty) -> Option<String> {
        Some(self.chain_of(item)?.text)
    }

    fn chain_of(&mut self, item: &Ty) -> Option<Chain> {
        let chain = self.chain(Roots::Any)?;
        if chain.item == *item { Some(chain) } else { self.mapped(chain, item) }
    }

    fn chain(&mut self, roots: Roots) -> Option<Chain> {
        let source = self.source(roots)?;
        (0..*self.pick(&[0, 0, 1, 1, 1, 2, 3])).try_fold(source, |chain, _| self.adapted(chain, roots))
    }

    fn source(&mut self, roots: Roots) -> Option<Chain> {
        if let Some(stored) = self.stored_iterator() {
            return Some(stored);
        }
        if self.chance(30) {
            return Some(self.range());
        }
        let ty = self.type_where(Ty::is_sequence)?;
        let (element, borrowed) = (ty.inner().clone(), Head::Ref.around(ty.inner()));
        let edition = self.options.edition;
        let by_value_from = |first| if edition >= first { element.clone() } else { borrowed.clone() };
        Some(match (ty.head, self.rng.u32(..10)) {
            (Head::Array(_), 0 | 1) if roots == Roots::Any => {
                let array = tight(&self.temporary(&ty));
                Chain::new(format!("{array}.into_iter()"), by_value_from(Edition::E2021))
            }
            (Head::Vec, 0) if roots == Roots::Any => Chain::new(
                format!("{}.into_boxed_slice().into_iter()", self.operand(&ty)),
                by_value_from(Edition::E2024),
            ),
            (Head::Vec | Head::Deque, 1 | 2) => {
                Chain::new(format!("{}.into_iter()", self.operand(&ty)), element)
            }
            (_, 3..6) => Chain::new(
                format!("{}.iter_mut()", self.slice(&ty, Use::Mutate, roots)?),
                Head::Mut.around(&element),
            ),
            _ => Chain::new(format!("{}.iter()", self.slice(&ty, Use::Read, roots)?), borrowed),
        })
    }

    fn slice(&mut self, ty: &Ty, usage: Use, roots: Roots) -> Option<String> {
        let whole = auto_deref(&self.place_from(ty, usage, roots)?);
        Some(if self.chance(20) && ty.head != Head::Deque {
            format!("{whole}[{}]", self.index_range())
        } else {
            whole
        })
    }

    fn range(&mut self) -> Chain {
        let int = *self.pick(&[Int::U32, Int::U32, Int::U8, Int::Usize, Int::I32]);
        let (start, dots) = (self.rng.u8(..2), self.word(".. .. ..="));
        let end = if self.chance(50) {
            self.rng.u8(1..4).to_string()
        } else {
            format!("{} % 4", self.operand(&int.ty()))
        };
        // Not every range knows its length, which `rev` needs after some adapters.
        Chain { can_reverse: dots == "..", ..Chain::new(format!("({start}{int}{dots}{end})"), int.ty()) }
    }

    fn stored_iterator(&mut self) -> Option<Chain> {
        let is_free = |&it: &usize| {
            self.scope.variables[it].ty.head == Head::Iterator
                && self.scope.allows(&Path::whole(it), Use::Move)
        };
        let position = (0..self.scope.variables.len()).rfind(is_free)?;
        self.scope.touch(&Path::whole(position), Use::Move);
        let variable = &self.scope.variables[position];
        let (text, item) = (variable.name.clone(), variable.ty.inner().clone());
        Some(Chain { text, item, can_reverse: false, is_indexed: false, is_stored: true })
    }

    fn mapped(&mut self, chain: Chain, item: &Ty) -> Option<Chain> {
        let (method, result) =
            if self.chance(80) { ("map", item.clone()) } else { ("filter_map", Head::Option.around(item)) };
        let call =
            format!("{method}({})", self.closure(Calls::FnMut, std::slice::from_ref(&chain.item), &result)?);
        Some(Chain {
            is_indexed: false,
            can_reverse: chain.can_reverse && method == "map",
            ..chain.then(&call, item.clone())
        })
    }

    fn adapted(&mut self, chain: Chain, roots: Roots) -> Option<Chain> {
        let item = chain.item.clone();
        let with = |first: Ty, second: Ty| Head::Tuple.of([first, second]);
        Some(match self.rng.u32(..16) {
            0 | 1 if chain.can_reverse => chain.keeping_item("rev()"),
            2 | 3 => chain.then("enumerate()", with(Int::Usize.ty(), item)),
            4 => {
                let call = format!("take({} + 1)", self.index());
                Chain { can_reverse: chain.can_reverse && chain.is_indexed, ..chain.keeping_item(&call) }
            }
            5 if chain.is_indexed => chain.keeping_item(&format!("skip({})", self.index())),
            6 if chain.is_indexed => {
                let other = self.source(roots).filter(|other| other.is_indexed)?;
                let can_reverse = chain.can_reverse && other.can_reverse;
                Chain { can_reverse, ..chain.then(&format!("zip({})", other.text), with(item, other.item)) }
            }
            // An open range overflows when it is asked for its last number.
            7 if chain.is_indexed => {
                let text = format!("({}u8..).zip({})", self.pick(&[0, 252, 253, 254]), chain.text);
                Chain { text, item: with(Int::U8.ty(), item), can_reverse: false, ..chain }
            }
            8..11 if item.head == Head::Ref && item.inner().is_plain() => {
                chain.then(if item.inner().is_copy() { "copied()" } else { "cloned()" }, item.inner().clone())
            }
            8..11 if item.is_option() => Chain {
                can_reverse: false,
                is_indexed: false,
                ..chain.then("flatten()", item.inner().clone())
            },
            8..13 => {
                let call = format!("filter({})", self.predicate(Calls::FnMut, &Head::Ref.around(&item))?);
                Chain { can_reverse: false, is_indexed: false, ..chain.keeping_item(&call) }
            }
            _ => {
                let mapped = self.some_type();
                self.mapped(chain, &mapped)?
            }
        })
    }
}

fn fold(g: &mut Generator, ty: &Ty) -> Option<String> {
    let Chain { text, item, .. } = g.chain(Roots::Any)?;
    Some(format!("{text}.fold({}, {})", g.expr(ty), g.closure(Calls::FnMut, &[ty.clone(), item], ty)?))
}

fn sum_or_count(g: &mut Generator, ty: &Ty) -> Option<String> {
    Some(match g.rng.u32(..4) {
        0 => format!("{}.count() as {ty}", g.chain(Roots::Any)?.text),
        1 => {
            let Chain { text, item, .. } = g.chain(Roots::Any)?.advanceable()?;
            format!("{text}.position({}).unwrap_or(9) as {ty}", g.predicate(Calls::FnMut, &item)?)
        }
        _ => format!("{}.sum::<{ty}>()", g.iterator_of(ty)?),
    })
}

fn search(g: &mut Generator, _: &Ty) -> Option<String> {
    let mut chain = g.chain(Roots::Any)?.advanceable()?;
    if g.chance(25) && chain.item.is_int() {
        let other = g.chain_of(&chain.item)?.advanceable()?.text;
        if g.chance(50) {
            return Some(format!("{}.eq({other})", chain.text));
        }
        chain = chain.keeping_item(&format!("chain({other})"));
    }
    Some(format!("{}.{}({})", chain.text, g.word("all any"), g.predicate(Calls::FnMut, &chain.item)?))
}

fn find(g: &mut Generator, ty: &Ty) -> Option<String> {
    if g.chance(25) {
        let Chain { text, item, .. } = g.chain(Roots::Any)?.advanceable()?;
        return Some(format!("{text}.find_map({})", g.closure(Calls::FnMut, &[item], ty)?));
    }
    let Chain { text, item, .. } = g.chain_of(ty.inner())?.advanceable()?;
    Some(match g.rng.u32(..4) {
        0 if item.is_ordered() => format!("{text}.{}()", g.word("min max")),
        0 | 1 => format!("{text}.{}()", g.word("next last")),
        _ => format!("{text}.find({})", g.predicate(Calls::FnMut, &Head::Ref.around(&item))?),
    })
}

fn collect(g: &mut Generator, ty: &Ty) -> Option<String> {
    Some(format!("{}.collect::<{ty}>()", g.iterator_of(ty.inner())?))
}

fn for_each(g: &mut Generator) -> Option<String> {
    let Chain { text, item, .. } = g.chain(Roots::Any)?;
    Some(format!("{text}.for_each({});", g.closure(Calls::FnMut, &[item], &Ty::unit())?))
}

fn for_loop(g: &mut Generator) -> Option<String> {
    let text = g.scoped(|g| {
        let (text, item) = if g.chance(20) {
            let (sequence, head) = (g.type_where(Ty::is_sequence)?, *g.pick(&[Head::Ref, Head::Mut]));
            (g.reference(&head.around(&sequence))?, head.around(sequence.inner()))
        } else {
            g.chain(Roots::Any).map(|chain| (chain.text, chain.item))?
        };
        g.start_repeating();
        let first = g.scope.variables.len();
        let (label, pattern) = (g.enter_loop(None), g.pattern(&Matched::value(&item)));
        Some(format!("{label}: for {pattern} in {} {}", before_block(&text), g.body(first, &Ty::unit())))
    })?;
    // As an operand, it shows whether its temporaries last longer than the loop.
    Some(if g.chance(15) { format!("({text}, {});", g.simple_access(&Ty::bool())) } else { text })
}

fn let_iterator(g: &mut Generator) -> Option<String> {
    let Chain { text, item, .. } = g.chain(Roots::Variables)?;
    Some(format!("let {} = {text};", g.declare(&Head::Iterator.around(&item), false)))
}
