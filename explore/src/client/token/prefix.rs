//! The part of a token that stands for a [`Prefix`]. Its size does not grow with the number of calls.

use super::{Reader, Writer};
use crate::Value;
use crate::client::{Pattern, Prefix, Series};
use crate::machine::Call;
use std::rc::Rc;
use vislin_model::{MethodId, Program, Type};

/// It begins that part, which a run with no prefix lacks.
const MARK: u8 = b'_';

impl Writer {
    pub(super) fn prefix(&mut self, prefix: Option<&Prefix>) {
        let Some(Prefix { pattern, length }) = prefix else { return };
        self.0.push(MARK.into());
        [*length, pattern.lead, pattern.round.len()].into_iter().for_each(|number| self.index(number));
        for (Series { first, periods }, count) in &pattern.round {
            self.index(first.method.0);
            self.values(&first.args);
            periods.iter().chain([count]).for_each(|number| self.index(number - 1));
        }
    }
}

impl Reader<'_> {
    /// The outer option is none if the token is damaged.
    pub(super) fn prefix(&mut self, program: &Program) -> Option<Option<Prefix>> {
        if self.0.clone().next() != Some(MARK) {
            return Some(None);
        }
        self.0.next();
        let (length, lead) = (self.below(Prefix::MAX_LENGTH)?, self.below(Prefix::MAX_LENGTH)?);
        let round: Vec<_> =
            self.list(program.methods.len(), |reader| Some((reader.series(program)?, reader.count()?)))?;
        (!round.is_empty()).then(|| Some(Prefix { pattern: Rc::new(Pattern { lead, round }), length }))
    }

    fn series(&mut self, program: &Program) -> Option<Series> {
        let method = self.below(program.methods.len())?;
        let function = &program.methods[method].function;
        let args = self.arguments(function)?;
        let periods = function.params.iter().zip(args.iter()).map(|(param, arg)| {
            let period = self.count()?;
            let Value::Int(first) = arg else { return Some(period) };
            let last = first.checked_add(period as i128 - 1)?;
            let is_too_large =
                matches!(function.locals[param.0].ty, Type::Int(int) if int.wrap(last) != last);
            (!is_too_large).then_some(period)
        });
        let periods = periods.collect::<Option<_>>()?;
        Some(Series { first: Call { method: MethodId(method), args }, periods })
    }

    fn count(&mut self) -> Option<usize> {
        Some(self.below(Prefix::MAX_LENGTH)? + 1)
    }
}
