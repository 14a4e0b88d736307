//! Remembers which objects were proved, and which checks of each.
//!
//! An entry is an empty file, named by a hash of all that can change the verdict. It is there or
//! it is not, so neither a second run nor a kill can leave half of one. Failures are not kept:
//! their messages point into the source, and the key ignores where things are in the source.

use sha2::{Digest, Sha256};
use std::path::{Path, PathBuf};
use std::{env, fs, io};
use vislin_model::Object;
use vislin_prove::Key;

pub struct Cache {
    dir: PathBuf,
    /// The hash so far of what all entries of this run depend on.
    context: Sha256,
}

pub struct Entry<'a> {
    dir: &'a Path,
    key: String,
}

/// The checks of one object that its last run proved or relied on. Each is a hash of what it says, so bytes that
/// have been spoiled name no check.
pub struct Checks<'a> {
    dir: &'a Path,
    name: String,
}

impl Cache {
    /// `context` describes the solvers and the options. There is no cache if we cannot tell which
    /// build of this program is running.
    pub fn new(target_dir: &Path, context: &str) -> Option<Self> {
        let program = env::current_exe().ok()?;
        let metadata = fs::metadata(&program).ok()?;
        let build = (env!("CARGO_PKG_VERSION"), program, metadata.len(), metadata.modified().ok()?);
        let context = Sha256::new_with_prefix(format!("{build:?} {context:?}\n"));
        Some(Self { dir: target_dir.join("vislin"), context })
    }

    pub fn entry(&self, object: &Object) -> Entry<'_> {
        let mut hasher = self.context.clone();
        // The derived `Debug` prints every field, so a new one in the model cannot be forgotten here.
        without_spans(&format!("{object:?}")).for_each(|part| hasher.update(part));
        Entry { dir: &self.dir, key: hex(hasher) }
    }

    pub fn checks(&self, file: &Path, object: &str) -> Checks<'_> {
        let hasher = self.context.clone().chain_update(format!("{:?}", (file, object)));
        Checks { dir: &self.dir, name: hex(hasher) + ".checks" }
    }
}

impl Entry<'_> {
    pub fn is_proved(&self) -> bool {
        self.dir.join(&self.key).is_file()
    }

    pub fn record_proof(&self) -> io::Result<()> {
        write(self.dir, &self.key, &[])
    }
}

impl Checks<'_> {
    pub fn read(&self) -> Vec<Key> {
        let bytes = fs::read(self.dir.join(&self.name)).unwrap_or_default();
        bytes.as_chunks().0.iter().copied().map(Key).collect()
    }

    /// A run that checked nothing leaves those of the one before.
    pub fn write(&self, keys: &[Key]) -> io::Result<()> {
        let bytes: Vec<u8> = keys.iter().flat_map(|key| key.0).collect();
        if keys.is_empty() { Ok(()) } else { write(self.dir, &self.name, &bytes) }
    }
}

fn write(dir: &Path, name: &str, bytes: &[u8]) -> io::Result<()> {
    fs::create_dir_all(dir)?;
    // A lone file may be verified in a repository that does not ignore `target`.
    fs::write(dir.join(".gitignore"), "*\n")?;
    fs::write(dir.join(name), bytes)
}

fn hex(hasher: Sha256) -> String {
    hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Leaves out each `Span { .. }`. No Rust name can contain that text.
fn without_spans(debug: &str) -> impl Iterator<Item = &str> {
    let mut parts = debug.split("Span { file: FileId(");
    let first = parts.next();
    first.into_iter().chain(parts.map(|part| part.split_once('}').map_or(part, |(_, rest)| rest)))
}

#[cfg(test)]
mod tests {
    use super::without_spans;
    use vislin_model::{Clause, Expr, FileId, Op, Span, Type};

    fn key(value: bool, start: usize) -> String {
        let span = Span { file: FileId(start), start, end: start + 5 };
        let clause = Clause { expr: Expr::new(Op::Bool(value), [], Type::Bool), span };
        without_spans(&format!("{:?}", (&clause, value, &clause))).collect()
    }

    #[test]
    fn the_key_ignores_places_and_nothing_else() {
        assert_eq!(key(true, 0), key(true, 100));
        assert_ne!(key(true, 0), key(false, 0));
        assert_eq!(key(true, 0).matches("true").count(), 3);
    }
}
