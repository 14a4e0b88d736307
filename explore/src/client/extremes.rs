//! Arguments that are likely to make a 64-bit addition overflow.

use super::{Palette, Runner};
use crate::Value;
use crate::machine::{Machine, Stop, World};
use fastrand::Rng;
use std::rc::Rc;
use vislin_model::{IntType, Owner, Type};

/// How often arguments are drawn before `#[requires]` is taken to reject them all.
const TRIES: u32 = 12;
/// No loop can count up to an integer above this.
const LARGE: u128 = 1 << 12;

pub struct Extremes<'a> {
    machine: &'a Machine<'a>,
    /// The ends and the middle of the parameters' types.
    ends: Vec<i128>,
    /// Those near the program's constants, and as far from an end.
    others: Vec<i128>,
    /// Parameters, one bit each, with which all large a run was too long or allocated too much.
    costly: Vec<(Owner, u64)>,
}

impl<'a> Extremes<'a> {
    pub fn new(machine: &'a Machine<'a>, notable: &[i128]) -> Self {
        let is_taken = |int: &IntType| {
            machine.program.object.code().any(|code| {
                code.params.iter().any(|param| code.locals[param.0].ty.contains(&|ty| *ty == Type::Int(*int)))
            })
        };
        let types =
            [8, 16, 32, 64].into_iter().flat_map(|bits| [IntType::Unsigned(bits), IntType::Signed(bits)]);
        let (mut ends, mut others) = (Vec::new(), notable.to_vec());
        for (min, max) in types.filter(is_taken).filter_map(IntType::bounds) {
            ends.extend([max, max, max - 1, max / 2 + 1]);
            others.extend([max / 2, max / 3, max / 4 + 1]);
            others.extend(notable.iter().map(|int| max - int).filter(|int| (0..max).contains(int)));
            if min < 0 {
                ends.extend([min, min, min + 1, min / 2]);
            }
        }
        Self { machine, ends, others, costly: Vec::new() }
    }

    /// The large integers of one run. Some have none, since `fetch_sub` makes the largest from zero.
    pub fn pick(&self, rng: &mut Rng) -> Vec<i128> {
        let count = [0, 1, 1, 1, 2, 2, 2, 3][rng.usize(..8)];
        let one = |_| {
            let from = if rng.u8(..4) == 0 { &self.others } else { &self.ends };
            rng.choice(from).copied()
        };
        (0..count).filter_map(one).collect()
    }

    /// Arguments that `owner` admits, each from `ints` or else small.
    pub fn arguments(
        &self,
        owner: Owner,
        ints: &[i128],
        world: &World,
        rng: &mut Rng,
    ) -> Option<Rc<[Value]>> {
        let function = &self.machine.program.routine(owner).function;
        (0..TRIES).find_map(|tried| {
            // Halving them finds about the largest that a `#[requires]` allows.
            let large = || ints.iter().map(|int| int >> (tried / 2));
            let draw = |ty: &Type| {
                let palette = match rng.u8(..5) {
                    _ if ints.is_empty() => Palette::small(3),
                    0 | 1 => Palette::small(4),
                    2 => Palette::of(large().chain([1])),
                    _ => Palette::of(large()),
                };
                rng.choice(palette.values(ty))
            };
            let types = function.params.iter().map(|param| &function.locals[param.0].ty);
            let args: Rc<[Value]> = types.map(draw).collect::<Option<_>>()?;
            let large = large_ones(&args);
            let is_costly = self.costly.iter().any(|&(other, mask)| other == owner && large & mask == mask);
            (!is_costly && self.machine.admits(owner, &args, world)).then_some(args)
        })
    }

    /// Keeps clear of the arguments for which `runner` was given up, so that it is not tried over and over.
    pub fn learn(&mut self, runner: &Runner<'_>) {
        if matches!(runner.stop, Some(Stop::GaveUp)) {
            let run = &runner.run;
            let last = run.turns.last().map(|turn| &run.calls[turn.op]);
            let call = last.map(|call| (Owner::Method(call.method), large_ones(&call.args)));
            let constructor = (Owner::Constructor(run.setup.constructor), large_ones(&run.setup.args));
            self.costly.extend(call.into_iter().chain([constructor]).find(|(_, mask)| *mask != 0));
        }
    }
}

/// One bit for each argument that is a large integer.
fn large_ones(args: &[Value]) -> u64 {
    let is_large = |arg: &Value| matches!(arg, Value::Int(int) if int.unsigned_abs() > LARGE);
    args.iter().zip(0..u64::BITS).fold(0, |mask, (arg, bit)| mask | u64::from(is_large(arg)) << bit)
}
