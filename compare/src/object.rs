//! The object that every program is a method of. Each field is an array of locks or of atomics.

pub const LOCKS_PER_FIELD: usize = 12;
pub const ATOMICS_PER_FIELD: usize = 4;
/// The field that only `fetch_update` uses.
pub const RETRIED: &str = "retried";

/// A way to get a guard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lock {
    Count,
    List,
    Table,
    Slot,
    ReadPair,
    WritePair,
}

pub struct Field {
    pub name: &'static str,
    /// The type of an element, less its argument.
    wrapper: &'static str,
    /// The argument of a lock's type.
    contents: Option<&'static str>,
    /// The first value of the element at the index `i`.
    first_value: &'static str,
}

const fn atomics(name: &'static str, wrapper: &'static str, first_value: &'static str) -> Field {
    Field { name, wrapper, contents: None, first_value }
}

const fn locks(
    name: &'static str,
    wrapper: &'static str,
    contents: &'static str,
    first_value: &'static str,
) -> Field {
    Field { name, wrapper, contents: Some(contents), first_value }
}

pub static FIELDS: [Field; 12] = [
    atomics("shown", "AtomicU32", "0"),
    atomics("flags", "AtomicBool", "i == 1"),
    atomics("bytes", "AtomicU8", "i as u8"),
    atomics("words", "AtomicU32", "i as u32"),
    atomics("wides", "AtomicU64", "i as u64"),
    atomics("signed", "AtomicI32", "-2"),
    atomics(RETRIED, "AtomicU32", "3"),
    locks("counts", "Mutex", "u32", "i as u32"),
    locks("lists", "Mutex", "Vec<u32>", "vec![3, 1, 2]"),
    locks("tables", "Mutex", "BTreeMap<u8, u32>", "BTreeMap::new()"),
    locks("slots", "Mutex", "Option<u32>", "Some(2)"),
    locks("pairs", "RwLock", "(u32, u8)", "(4, 5)"),
];

impl Lock {
    /// With repeats, so that two guards often have one type.
    pub const FAVOURED: [Self; 10] = {
        use Lock::{Count, List, ReadPair, Slot, Table, WritePair};
        [Count, Count, Count, Count, List, List, Table, Slot, ReadPair, WritePair]
    };

    pub fn field(self) -> &'static str {
        match self {
            Self::Count => "counts",
            Self::List => "lists",
            Self::Table => "tables",
            Self::Slot => "slots",
            Self::ReadPair | Self::WritePair => "pairs",
        }
    }

    pub fn method(self) -> &'static str {
        match self {
            Self::ReadPair => "read",
            Self::WritePair => "write",
            _ => "lock",
        }
    }

    pub fn guard(self) -> &'static str {
        match self {
            Self::ReadPair => "RwLockReadGuard",
            Self::WritePair => "RwLockWriteGuard",
            _ => "MutexGuard",
        }
    }

    pub fn is_exclusive(self) -> bool {
        self != Self::ReadPair
    }
}

impl Field {
    pub fn named(name: &str) -> &'static Self {
        FIELDS.iter().find(|field| field.name == name).expect("the object has no other fields")
    }

    pub fn is_lock(&self) -> bool {
        self.contents.is_some()
    }

    fn declaration(&self) -> String {
        let Self { name, wrapper, .. } = self;
        match self.contents {
            Some(contents) => format!("    {name}: [{wrapper}<{contents}>; {LOCKS_PER_FIELD}],\n"),
            None => format!("    {name}: [{wrapper}; {ATOMICS_PER_FIELD}],\n"),
        }
    }

    fn initializer(&self) -> String {
        format!("    {}: std::array::from_fn(|i| {}::new({})),\n", self.name, self.wrapper, self.first_value)
    }
}

/// The fields that `code` uses. Lowering the others would take longer than lowering the code.
pub fn fields_used_by(code: &str) -> Vec<&'static Field> {
    FIELDS.iter().filter(|field| code.contains(&format!("self.{}[", field.name))).collect()
}

/// The struct `Object` with these fields, and its `new`.
pub fn definition(fields: &[&Field]) -> String {
    let declarations: String = fields.iter().map(|field| field.declaration()).collect();
    let initializers: String = fields.iter().map(|field| field.initializer()).collect();
    format!(
        "pub struct Object {{\n{declarations}}}\nimpl Object {{ pub fn new() -> Self {{ Self {{\n{initializers}}} }} }}\n"
    )
}
