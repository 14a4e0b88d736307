//! Splits what is left to check of a rendering into parts that can run side by side.
//!
//! Each claim has a [`Key`], which is a hash of all the text that its truth rests on. So a claim whose key has been
//! proved before need not be checked again, whatever else has changed.

use crate::Rendering;
use crate::bpl::{Command, Printer, without_comment};
use sha2::{Digest, Sha256};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Key(pub [u8; 32]);

impl Key {
    pub(super) fn and(self, more: impl AsRef<[u8]>) -> Self {
        Self(Sha256::new_with_prefix(self.0).chain_update(more).finalize().into())
    }

    /// Comments quote the source and number the obligations, so they are left out.
    pub(super) fn and_lines<'a>(self, lines: impl IntoIterator<Item = &'a String>) -> Self {
        self.and(lines.into_iter().filter_map(|line| without_comment(line)).collect::<Vec<_>>().join("\n"))
    }

    pub(super) fn and_commands(self, commands: &[Command]) -> Self {
        let declarations = super::declarations(&Command::used(commands));
        self.and_lines(&declarations).and_lines(&Printer::new(false).lines(commands))
    }
}

/// Procedures that verify or fail together.
#[derive(Clone, Debug)]
pub struct Task {
    /// Each one whose text is this task's alone.
    pub procedures: Vec<String>,
    /// What is proved if it verifies.
    pub keys: Vec<Key>,
}

/// The work of one run of Boogie.
#[derive(Clone, Debug)]
pub struct Part {
    pub rendering: Rendering,
    /// Patterns for the procedures to verify. With none, all are.
    pub only: Vec<String>,
    pub tasks: Vec<Task>,
}

pub struct Parts {
    /// The heaviest first.
    pub parts: Vec<Part>,
    /// The keys that they leave out.
    pub known: Vec<Key>,
    /// How many tasks the whole rendering has.
    pub tasks: usize,
}

/// Work on fewer assertions than this is done sooner than a second Boogie starts.
const WORTH_SHARING: usize = 250;

/// At most `ways` groups of about equal weight, in assertions. Each keeps the order of `items`.
pub(super) fn share<T>(items: Vec<T>, ways: usize, weight: impl Fn(&T) -> usize) -> Vec<Vec<T>> {
    let mut items: Vec<(usize, usize, T)> =
        items.into_iter().enumerate().map(|(position, item)| (weight(&item), position, item)).collect();
    let total: usize = items.iter().map(|(weight, ..)| weight).sum();
    let ways = if total < WORTH_SHARING { 1 } else { ways };
    let mut groups: Vec<(usize, Vec<(usize, T)>)> = (0..ways).map(|_| (0, Vec::new())).collect();
    items.sort_by_key(|(weight, ..)| std::cmp::Reverse(*weight));
    for (weight, position, item) in items {
        if let Some((load, group)) = groups.iter_mut().min_by_key(|(load, _)| *load) {
            *load += weight;
            group.push((position, item));
        }
    }
    groups.retain(|(_, group)| !group.is_empty());
    groups.sort_by_key(|(load, _)| std::cmp::Reverse(*load));
    let in_order = |(_, mut group): (usize, Vec<(usize, T)>)| {
        group.sort_by_key(|(position, _)| *position);
        group.into_iter().map(|(_, item)| item).collect()
    };
    groups.into_iter().map(in_order).collect()
}

pub(super) fn assertions(commands: &[Command]) -> usize {
    let count = |command: &Command| match command {
        Command::Assert(..) => 1,
        Command::If(_, then, otherwise) => assertions(then) + assertions(otherwise),
        _ => 0,
    };
    commands.iter().map(count).sum()
}

impl Part {
    /// The position of the task that has this line of the text. None for a line that tasks share.
    pub fn task_at(&self, line: usize) -> Option<usize> {
        let lines = self.rendering.text.lines().take(line);
        let heading = lines.filter(|line| line.starts_with("procedure ")).last()?;
        let name = heading.split('(').next()?.rsplit(' ').next()?;
        self.tasks.iter().position(|task| task.procedures.iter().any(|own| own == name))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sharing_loses_nothing_and_evens_the_load() {
        assert_eq!(share(vec![100, 300, 150, 40], 2, |it| *it), [vec![300], vec![100, 150, 40]]);
        assert_eq!(share(vec![10, 30], 2, |it| *it), [[10, 30]]);
        assert_eq!(share(vec![900], 2, |it| *it), [[900]]);
        assert!(share(Vec::new(), 2, |it: &usize| *it).is_empty());
    }
}
