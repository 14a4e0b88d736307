//! A run as one word: the object's name, a dot, and a list of numbers in letters.
//!
//! A number is written in base 26, lowest digit first. Its last digit is in lower case. A run under weak
//! memory has one more number at the end.

mod prefix;

use super::{Run, Turn, uses_build};
use crate::Value;
use crate::machine::{Call, Choices, Hashing, Machine, Mode, Platform, Setup};
use std::rc::Rc;
use vislin_model::{ConstructorId, Field, Function, MethodId, Program, Type};

const MODES: [Mode; 2] = [Mode::Code, Mode::Proof];
/// Whether debug assertions run, if that matters.
const BUILDS: [Option<bool>; 3] = [None, Some(false), Some(true)];

const WEAK_MEMORY: usize = 22;

/// A token that cannot be replayed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BadToken {
    #[error("the token is for `{0}`")]
    OtherObject(String),
    #[error(
        "the token is damaged, or the object's methods or their `#[requires]` have changed since it was printed"
    )]
    Malformed,
}

/// The name of the object whose run `token` describes.
pub fn object_of_token(token: &str) -> Option<&str> {
    Some(token.rsplit_once('.')?.0)
}

impl Run {
    pub fn to_token(&self, machine: &Machine<'_>) -> String {
        let Machine { program, mode, .. } = *machine;
        let mut writer = Writer(format!("{}.", program.object.name));
        let Platform { hashing, is_debug } = self.setup.platform;
        let hashing = Hashing::ALL.iter().position(|it| *it == hashing).expect("a search tries no other");
        let build = uses_build(program).then_some(is_debug);
        let build = BUILDS.iter().position(|it| *it == build).expect("all are listed");
        let start = hashing + Hashing::ALL.len() * (build + BUILDS.len() * self.setup.constructor.0);
        writer.index(mode as usize + MODES.len() * start);
        writer.values(&self.setup.args);
        writer.index(self.calls.len());
        for call in &self.calls {
            writer.index(call.method.0);
            writer.values(&call.args);
        }
        writer.index(self.turns.len());
        for turn in &self.turns {
            writer.index(turn.op + self.calls.len() * turn.choices as usize);
        }
        writer.prefix(self.setup.prefix.as_ref());
        if machine.is_weak {
            writer.index(WEAK_MEMORY);
        }
        writer.0
    }

    /// With the machine that it ran on.
    pub fn from_token<'a>(token: &str, program: &'a Program) -> Result<(Self, Machine<'a>), BadToken> {
        let (name, letters) = token.rsplit_once('.').ok_or(BadToken::Malformed)?;
        if name != &*program.object.name {
            return Err(BadToken::OtherObject(name.into()));
        }
        let mut reader = Reader(letters.bytes());
        reader.run(program).filter(|_| reader.0.len() == 0).ok_or(BadToken::Malformed)
    }
}

struct Writer(String);

impl Writer {
    fn number(&mut self, mut number: u128) {
        while number >= 26 {
            self.0.push(char::from(b'A' + (number % 26) as u8));
            number /= 26;
        }
        self.0.push(char::from(b'a' + number as u8));
    }

    fn index(&mut self, index: usize) {
        self.number(index as u128);
    }

    fn values(&mut self, values: &[Value]) {
        values.iter().for_each(|value| self.value(value));
    }

    fn value(&mut self, value: &Value) {
        match value {
            Value::Bool(value) => self.number(u128::from(*value)),
            Value::Int(value) => self.number(value.unsigned_abs() * 2 + u128::from(*value < 0)),
            Value::Record(fields) => self.values(fields),
            Value::Variant(variant, fields) => {
                self.index(*variant);
                self.values(fields);
            }
            Value::Seq(items) => {
                self.index(items.len());
                self.values(items);
            }
            Value::Set(keys) => {
                self.index(keys.len());
                keys.iter().for_each(|key| self.value(key));
            }
            Value::Map(entries) => {
                self.index(entries.len());
                entries.iter().flat_map(|(key, value)| [key, value]).for_each(|part| self.value(part));
            }
            Value::Unspecified | Value::Huge { .. } | Value::Null | Value::Node(_) => {
                unreachable!("no client passes {value:?}")
            }
        }
    }
}

struct Reader<'a>(std::str::Bytes<'a>);

impl Reader<'_> {
    /// No search makes a longer schedule or argument.
    const MAX_LENGTH: usize = 1 << 14;

    fn run<'a>(&mut self, program: &'a Program) -> Option<(Run, Machine<'a>)> {
        let bases = [MODES.len(), Hashing::ALL.len(), BUILDS.len(), program.constructors.len()];
        let mut kind = self.below(bases.iter().product())?;
        let [mode, hashing, build, constructor] = bases.map(|base| {
            let digit = kind % base;
            kind /= base;
            digit
        });
        let args = self.arguments(&program.constructors[constructor].function)?;
        let calls: Vec<Call> = self.list(Run::MAX_CALLS, |reader| {
            let method = reader.below(program.methods.len())?;
            Some(Call {
                method: MethodId(method),
                args: reader.arguments(&program.methods[method].function)?,
            })
        })?;
        let turns: Vec<Turn> = self.list(Self::MAX_LENGTH, |reader| {
            let turn = reader.below(calls.len().saturating_mul(Choices::LIMIT))?;
            Some(Turn { op: turn % calls.len(), choices: (turn / calls.len()) as u32 })
        })?;
        // A token that names no build may have chosen to run a debug assertion in one of its turns.
        let is_debug = BUILDS[build]
            .unwrap_or_else(|| uses_build(program) && turns.iter().any(|turn| turn.choices != 0));
        let platform = Platform { hashing: Hashing::ALL[hashing], is_debug };
        let prefix = self.prefix(program)?;
        let setup = Setup { constructor: ConstructorId(constructor), args, platform, prefix };
        let machine = match (self.0.len(), MODES[mode]) {
            (0, mode) => Machine::new(program, mode),
            (_, Mode::Code) if self.number()? == WEAK_MEMORY as u128 => Machine::weak(program),
            _ => return None,
        };
        Some((Run { setup, calls, turns }, machine))
    }

    fn number(&mut self) -> Option<u128> {
        let (mut number, mut weight) = (0u128, 1u128);
        loop {
            let letter = self.0.next().filter(u8::is_ascii_alphabetic)?;
            number =
                number.checked_add(weight.checked_mul(u128::from(letter.to_ascii_lowercase() - b'a'))?)?;
            if letter.is_ascii_lowercase() {
                return Some(number);
            }
            weight = weight.checked_mul(26)?;
        }
    }

    fn below(&mut self, limit: usize) -> Option<usize> {
        usize::try_from(self.number()?).ok().filter(|&number| number < limit)
    }

    fn list<T, C: FromIterator<T>>(
        &mut self,
        most: usize,
        item: impl Fn(&mut Self) -> Option<T>,
    ) -> Option<C> {
        (0..self.below(most + 1)?).map(|_| item(self)).collect()
    }

    fn arguments(&mut self, function: &Function) -> Option<Rc<[Value]>> {
        function.params.iter().map(|param| self.value(&function.locals[param.0].ty)).collect()
    }

    fn fields(&mut self, fields: &[Field]) -> Option<Rc<[Value]>> {
        fields.iter().map(|field| self.value(&field.ty)).collect()
    }

    fn int(&mut self) -> Option<i128> {
        let number = self.number()?;
        Some((number / 2) as i128 * if number % 2 == 1 { -1 } else { 1 })
    }

    fn value(&mut self, ty: &Type) -> Option<Value> {
        Some(match ty {
            Type::Bool => Value::Bool(self.below(2)? == 1),
            Type::Int(int) => Value::Int(self.int().filter(|&value| int.wrap(value) == value)?),
            Type::Opaque(_) => Value::Int(self.int()?),
            Type::Ptr | Type::Operation => return None,
            Type::Record(record) => Value::Record(self.fields(&record.fields)?),
            Type::Enum(definition) => {
                let variant = self.below(definition.variants.len())?;
                Value::Variant(variant, self.fields(&definition.variants[variant].fields)?)
            }
            Type::Seq(element) => Value::Seq(self.list(Self::MAX_LENGTH, |reader| reader.value(element))?),
            Type::Set(key) => Value::Set(Rc::new(self.list(Self::MAX_LENGTH, |reader| reader.value(key))?)),
            Type::Map(key, value) => {
                let entry = |reader: &mut Self| Some((reader.value(key)?, reader.value(value)?));
                Value::Map(Rc::new(self.list(Self::MAX_LENGTH, entry)?))
            }
        })
    }
}
